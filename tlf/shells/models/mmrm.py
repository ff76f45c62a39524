"""The table of a mixed model for repeated measures: a row for each visit and group."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self

import polars as pl
from pydantic import model_validator

from tlf.analysis.sets import OF, of
from tlf.analysis.variables import GROUP
from tlf.render.model import Column, Section
from tlf.shells.models.linear import Analysis, LinearShell
from tlf.shells.models.model import interval, ne_note, percent, shown, shown_p
from tlf.shells.tables import layout


class Mmrm(LinearShell):
    p_values: bool = True

    @model_validator(mode="after")
    def _repeated(self) -> Self:
        if not self.model.repeated:
            raise ValueError("the model needs repeated, such as repeated: AVISIT")
        return self

    def show(self, analysis: Analysis) -> Iterable[Section]:
        page, model, places = analysis.page, self.model, analysis.places
        keys, limits = [*model.by, GROUP], f"{percent(model.level)} CI"
        rows = analysis.means.select(
            *keys,
            "N",
            "n",
            OF,
            of("N"),
            of("n"),
            mean=shown("estimate", places),
            se=shown("se", places + 1),
            ci=interval(places),
        )
        headings = {"mean": "LS Mean", "se": "SE", "ci": limits}
        columns = [
            *layout.stubs(page, keys),
            Column("n", "n", "right", stub=True, suppress_repeats=True),
            *(Column(key, heading, "decimal") for key, heading in headings.items()),
        ]
        notes = [*analysis.notes(), "n: subjects analysed at the visit."]
        found = analysis.differences
        if found.height:
            compared = found.select(
                *keys,
                "reference",
                difference=shown("estimate", places),
                limits=interval(places),
                p=shown_p(found["p"]),
            )
            rows = rows.join(compared, on=keys, how="left", maintain_order="left_right")
            span = f"Compared with {model.reference}" if model.reference else "Comparison"
            more = {"difference": "Difference", "limits": limits} | (
                {"p": "p-value"} if self.p_values else {}
            )
            columns += [] if model.reference else [Column("reference", "With", span=span)]
            columns += [Column(key, heading, "decimal", span) for key, heading in more.items()]
            headings |= more
            notes.append("Comparisons are not adjusted for multiplicity.")
        layout.keep_sizes(page)
        analysis.keep_means()
        analysis.keep_differences(p=self.p_values)
        table = layout.table(columns, rows.with_columns(_block=pl.col(model.by[0]).rle_id()))
        yield page.section(table, notes + ne_note(rows, list(headings)))
