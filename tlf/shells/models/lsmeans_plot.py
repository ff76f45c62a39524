"""A figure of a linear model's LS means, or of their differences, with confidence intervals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, Self

import polars as pl
from pydantic import model_validator

from adam.errors import AdamError
from tlf.analysis.variables import GROUP
from tlf.render.model import Section
from tlf.shells.figures import axes
from tlf.shells.figures.chart import Mark, style
from tlf.shells.figures.figure import Content, Figure, Sketch, with_error_bars
from tlf.shells.figures.references import References
from tlf.shells.models.linear import Analysis, LinearShell
from tlf.shells.models.model import percent
from tlf.shells.tables import layout


class LsmeansPlot(LinearShell, Figure):
    estimates: Literal["means", "differences"] = "means"
    at: str | None = None
    """A numeric variable whose mean places each visit. Without it, visits are evenly spaced."""

    @model_validator(mode="after")
    def _plottable(self) -> Self:
        if self.at and not self.model.repeated:
            raise ValueError("at places visits, so the model needs repeated")
        if self.estimates == "differences" and not self.model.reference:
            raise ValueError("a plot of differences needs the model's reference")
        if any(line.average for line in self.lines):
            raise ValueError("a plot of a model has no lines with average")
        return self

    def show(self, analysis: Analysis) -> Iterable[Section]:
        page, model = analysis.page, self.model
        layout.keep_sizes(page)
        if self.estimates == "means":
            analysis.keep_means()
            found, what = analysis.means, "LS Mean"
        else:
            analysis.keep_differences(p=False)
            found, what = analysis.differences, f"Difference from {model.reference} in"
        if found.is_empty():
            return [page.no_data()]
        across = model.repeated or GROUP
        names = found[across].unique(maintain_order=True)
        headings = {group.label: group.heading for group in page.groups}
        if self.at:
            page.numeric(self.at)
            places = analysis.fit.data.group_by(across).agg(_x=pl.col(self.at).sort().mean())
            if places["_x"].has_nulls():
                raise AdamError(
                    f"no record of a visit has {self.at}",
                    records=places.filter(pl.col("_x").is_null()).select(across).sort(across),
                    remedy="Name another variable in at, or remove it.",
                )
            axis = axes.numeric(places["_x"])
        else:
            places = names.to_frame().with_row_index("_x")
            axis = axes.named([name if model.repeated else headings[name] for name in names])
        found = found.join(places, on=across, maintain_order="left").rename({"estimate": "_y"})
        parts = found.partition_by(GROUP)
        marks: list[Mark] = []
        legend = []
        for place, part in enumerate(parts):
            look = style(part[GROUP].to_physical()[0])
            if model.repeated:
                marks += with_error_bars(part, look, place, len(parts))
                legend.append((headings[part[GROUP][0]].replace("\n", " "), look))
            else:
                marks += with_error_bars(part, replace(look, dashes=None), 0, 1)
        notes = analysis.notes()
        if (missing := found.filter(pl.col("_y").is_null())).height:
            cells = [" at ".join(row) for row in missing.select(GROUP, *model.by).rows()]
            notes.append(f"Not estimable, and so not shown: {'; '.join(cells)}.")
        y_label = f"{what} {page.variables.label(model.response)} ({percent(model.level)} CI)"
        content = Content("", marks, legend, analysis.fit.data, found["_y"])
        sketch = Sketch([content], axis, page.variables.label(self.at or across), y_label, notes)
        return self.finish(page, sketch, References(self.lines, page, model.response))
