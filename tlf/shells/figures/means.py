"""An average with error bars, as lines over time or as bars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, Self

import polars as pl
from pydantic import Field, model_validator

from adam.errors import AdamError
from adam.spec.document import Many
from tlf import stats
from tlf.keys.options import Level
from tlf.shells.figures.chart import Counts, Mark, Spans, Style, fill
from tlf.shells.figures.figure import Sketch, column, counted, with_error_bars
from tlf.shells.figures.panels import CELL, Panelled, Points, XScale, along, value_label
from tlf.shells.tables import statistics as st

Bars = Literal["sd", "se", "ci", "quartiles", "range", "none"]
_NAMES = {"mean": "Mean", "median": "Median", "geomean": "Geometric Mean"}
_ALLOWED: dict[str, tuple[Bars, ...]] = {
    "mean": ("sd", "se", "ci", "range", "none"),
    "median": ("quartiles", "range", "none"),
    "geomean": ("ci", "range", "none"),
}


class Averages(Panelled):
    x: Many[str] = Field(["AVISIT"], min_length=1)
    statistic: Literal["mean", "median", "geomean"] = "mean"
    bars: Bars | None = None
    """By default sd for a mean, quartiles for a median and ci for a geometric mean."""
    level: Level = 0.95

    @model_validator(mode="after")
    def _bars_fit(self) -> Self:
        if self.bars and self.bars not in _ALLOWED[self.statistic]:
            raise ValueError(f"with {self.statistic}, bars is one of {', '.join(_ALLOWED[self.statistic])}")
        return self

    def averages(self, points: Points) -> tuple[pl.DataFrame, str, list[str]]:
        """A row a cell, with `_y` and any lower and upper; what they are, in words; and footnotes."""
        self.one_each(points)
        bars = self.bars or _ALLOWED[self.statistic][0]
        parts, words = {
            "sd": (["sd"], " ± SD"),
            "se": (["se"], " ± SE"),
            "ci": (
                ["geo_lower", "geo_upper"] if self.statistic == "geomean" else ["lower", "upper"],
                f" ({100 * self.level:g}% CI)",
            ),
            "quartiles": (["q1", "q3"], " (Q1, Q3)"),
            "range": (["min", "max"], " (Min., Max.)"),
            "none": ([], ""),
        }[bars]
        kept = ["n", self.statistic, *parts]
        found = points.cells(points.describe(CELL, kept, self.level))
        points.keep(st.with_text(found, kept, pl.col("_places")), st.texts(kept))
        centre = pl.col(self.statistic)
        if len(parts) == 1:
            found = found.with_columns(lower=centre - pl.col(parts[0]), upper=centre + pl.col(parts[0]))
        elif parts:
            found = found.with_columns(lower=pl.col(parts[0]), upper=pl.col(parts[1]))
        notes = []
        if count := found[self.statistic].null_count():
            notes.append(f"With a value of zero or less, and so no geometric mean: {counted(count)}.")
        return found.with_columns(_y=centre), _NAMES[self.statistic] + words, notes


class Means(Averages):
    x_scale: XScale = "linear"
    at: str | None = None
    """A numeric variable, such as the actual time, whose mean places each point."""
    show_n: bool = False
    """Rows of n under the axis."""

    @model_validator(mode="after")
    def _one_panel(self) -> Self:
        if self.show_n and (self.panel_by or self.scale == "both" or self.at):
            raise ValueError("show_n needs a single panel, and no at")
        if self.at and self.x_scale == "even":
            raise ValueError("at places the points, so x_scale cannot be even")
        return self

    def across(self) -> tuple[Sequence[str], XScale]:
        return self.x, "even" if self.at else self.x_scale

    def sketch(self, points: Points) -> Sketch:
        found, words, notes = self.averages(points)
        if self.at:
            points, found = self._moved(points, found, self.at)
        sketch = self.assemble(points, found, with_error_bars)
        rows = [
            (points.series[part["_series"][0]], list(zip(part["_x"], part["n"].cast(pl.String), strict=True)))
            for part in found.partition_by("_series")
        ]
        return replace(
            sketch,
            y_label=f"{sketch.y_label}: {words}",
            notes=[*sketch.notes, *notes],
            counts=Counts("n", [(name.partition(" (N=")[0], cells) for name, cells in rows])
            if self.show_n
            else None,
        )

    def _moved(self, points: Points, found: pl.DataFrame, at: str) -> tuple[Points, pl.DataFrame]:
        page = points.page
        page.numeric(at)
        places = points.records.group_by(CELL).agg(x=pl.col(at).cast(pl.Float64).sort().mean())
        found = found.join(places, on=CELL, nulls_equal=True, maintain_order="left")
        if found["x"].has_nulls():
            raise AdamError(
                f"no record of a point has {at}",
                records=found.filter(pl.col("x").is_null())
                .select(pl.col("_x_row").alias(self.x[0]))
                .unique(),
                remedy=f"Leave them out with where: {at} IS NOT NULL.",
            )
        points.keep(found, {"x": stats.format_column("x", 2)})
        axis, notes = along(found["x"], self.x_scale == "log")
        notes.append(f"Each point is placed at the mean {page.variables.label(at)} of its records.")
        moved = replace(
            points, x=axis, x_label=value_label(page, points.records, at), notes=[*points.notes, *notes]
        )
        return moved, found.with_columns(_x="x").sort("_panel", "_series", "_x")


class Bar(Averages):
    def across(self) -> tuple[Sequence[str], XScale]:
        return self.x, "even"

    def sketch(self, points: Points) -> Sketch:
        found, words, notes = self.averages(points)

        def marks(part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
            x, width = side_by_side(part, place, count)
            drawn: list[Mark] = [Spans(x, [0.0] * len(x), column(part, "_y"), look, width=width)]
            if "lower" in part.schema:
                drawn.append(Spans(x, column(part, "lower"), column(part, "upper"), Style()))
            return drawn

        sketch = self.assemble(points, found, marks, fill)
        individual = (found["n"] == 1).all() and {"USUBJID", "SUBJID"} & {
            *self.series,
            *self.x,
            *self.panel_by,
        }
        label = sketch.y_label if individual else f"{sketch.y_label}: {words}"
        return replace(sketch, y_label=label, notes=[*sketch.notes, *notes])


def side_by_side(part: pl.DataFrame, place: int, count: int) -> tuple[list[float], float]:
    """The centres and width of the `place`th of `count` bars or boxes in each category."""
    step = 0.8 / count
    return [x + (place - (count - 1) / 2) * step for x in part["_x"]], 0.85 * step
