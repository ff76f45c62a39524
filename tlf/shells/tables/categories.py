"""Subjects in each category of a variable, by visit or at their worst."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

import polars as pl
from pydantic import Field

from adam.spec.document import Many
from tlf.analysis.conditions import require
from tlf.analysis.doubts import check_blank_flag, check_denominator
from tlf.analysis.outcomes import in_period
from tlf.analysis.rows import lines
from tlf.analysis.subset import with_tally
from tlf.analysis.variables import GROUP
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.tables import counts, layout


class Categories(Shell):
    page_by: Many[str] = ["PARAM"]
    value: Many[str] = Field(["AVALC"], min_length=1)
    """Each has its own pages."""
    rows: counts.Rows = ["AVISIT"]
    worst: counts.Worst | None = None
    """A subject with several records in a row counts under the one at this end of the order."""
    percent_of: Literal["n", "N"] = "n"
    """The subjects with a value in the row, or all in the group."""
    zero_rows: bool = True

    def build(self, whole: Page) -> Iterable[Section]:
        if self.percent_of == "N":
            check_denominator(whole, [*self.page_by, *self.rows])
        return super().build(whole)

    def sections(self, page: Page) -> Iterable[Section]:
        for value, part in layout.measures(page, self.value):
            yield self._section(part, value)

    def _section(self, page: Page, value: str) -> Section:
        rows = layout.unpaged(page, self.rows)
        require(page.records, rows)
        valued = with_tally(page, value, rows)
        valued = valued.with_columns(in_period(page, valued, f'"{value}"', rows).alias(value))
        found = lines(page, valued.filter(pl.col(value).is_not_null()), rows)
        records = found.records
        if records.is_empty():
            return page.no_data()
        _, order = counts.categories(page, records, value)
        if self.worst:
            records = counts.worst(page, records, value, rows, self.worst)
        page.one_each(records, rows)
        records = records.with_columns(_label=page.variables.text(records, value))
        grid = found.denominators() if self.percent_of == "N" else found.grid()
        totals, cells = tabulate(page, grid, records, records, order, self.percent_of)
        cells = cells if self.zero_rows else counts.without_zeros(cells, ["_line", "_label"])
        if self.percent_of == "n":
            check_blank_flag(page, value)
        narrowed = (grid["N"] != grid.join(page.sizes, on=GROUP, maintain_order="left")["N_right"]).any()
        own_n = bool(found.subgroups or narrowed) and self.percent_of == "N"
        if own_n and not rows:  # The blank row holds the heading's N.
            page.keep(totals.with_columns(_label=pl.lit("N")), ["_label"], {"N": pl.col("N")})
        page.keep(totals, rows, {name: pl.col(name) for name in ["N"] * (own_n and bool(rows)) + ["n"]})
        counts.keep(page, cells, [*rows, "_label"])
        parts = [counts.size_line(totals, "N")] * own_n + [totals, cells]
        cells = counts.stack(
            *(part.with_columns(_part=place) for place, part in enumerate(parts)),
            order=["_line", "_part", "_place"],
        )
        cells = cells.with_columns(_block="_line")
        heading = "" if value in ("AVAL", "AVALC") else page.variables.label(value)
        note = (
            "Percentages are of n, the subjects with a value."
            if self.percent_of == "n"
            else "Percentages are of N."
        )
        return page.section(
            layout.across(page, cells, [*layout.stubs(page, rows), Column("_label", heading)]), [note]
        )


def tabulate(
    page: Page,
    grid: pl.DataFrame,
    evaluable: pl.DataFrame,
    records: pl.DataFrame,
    order: list[str],
    total: str = "n",
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """For each row of `grid`: the cells of n, and of the subjects under each `_label` in `order`."""
    totals = page.count(grid, evaluable, ["_line"], "n")
    grid = totals.join(counts.numbered("_label", order), how="cross", maintain_order="left_right")
    cells = counts.with_percent(page.count(grid, records, ["_line", "_label"]), total)
    return counts.size_line(totals, "n"), cells
