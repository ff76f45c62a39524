"""Subjects who meet a criterion, with an exact confidence interval."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

import polars as pl
from pydantic import Field

from adam import sql
from adam.errors import AdamError
from adam.spec.document import Many
from tlf import stats
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.tables import counts, layout
from tlf.shells.variables import compute, meets
from tlf.spec.options import Level


class Responders(Shell):
    page_by: Many[str] = ["PARAM"]
    criteria: dict[str, sql.Sql] = Field(min_length=1)
    """A condition by its label. Where it is neither true nor false, the response is missing."""
    rows: counts.Rows = ["AVISIT"]
    missing: Literal["exclude", "nonresponder"] = "exclude"
    level: Level = 0.95

    def sections(self, page: Page) -> Iterable[Section]:
        rows = layout.unpaged(page, self.rows)
        records, lines = layout.lines(page, page.records, rows)
        interval = f"{100 * self.level:g}% CI"
        parts = []
        for place, (label, condition) in enumerate(self.criteria.items()):
            _check_flag(page, condition)
            responding = records.filter(meets(records, condition))
            known = records.filter(compute(records, condition).is_not_null())
            page.one_each(known, rows)
            grid = layout.every_group(page, lines.join(known, on="_line", how="semi", maintain_order="left"))
            grid = (
                counts.count(grid, known, ["_line"], "n")
                if self.missing == "exclude"
                else grid.with_columns(n="N")
            )
            grid = counts.with_percent(counts.count(grid, responding, ["_line"]), "n")
            grid = stats.clopper_pearson(grid, "count", "n", level=self.level).with_columns(
                pl.col("lower", "upper") * 100, _criterion=pl.lit(label), _order=place
            )
            limits = {name: stats.format_column(name, counts.PERCENT_PLACES) for name in ("lower", "upper")}
            shown = {"n": pl.col("n"), "count": pl.col("count"), "percent": pl.col("percent_text"), **limits}
            page.keep(grid, [*rows, "_criterion"], shown)
            parts += [
                grid.with_columns(_place=0, _label=pl.lit("n"), _cell=pl.col("n").cast(pl.String)),
                grid.with_columns(_place=1, _label=pl.lit("Responders")),
                grid.with_columns(
                    _place=2, _label=pl.lit(interval), _cell=pl.format("({}, {})", *limits.values())
                ),
            ]
        cells = counts.stack(*parts, order=["_order", "_line", "_place"])
        if cells.is_empty():
            yield page.no_data()
            return
        cells = cells.with_columns(_block=pl.struct("_order", "_line").rle_id())
        stub = [
            Column("_criterion", "Response", suppress_repeats=True),
            *layout.stubs(page, rows),
            Column("_label"),
        ]
        note = "Percentages are of n, with exact (Clopper-Pearson) intervals."
        if self.missing == "nonresponder":
            note += " A subject with no result counts as not responding."
        yield page.section(layout.across(page, cells, stub), [note])


def _check_flag(page: Page, condition: str) -> None:
    """A flag that is Y or blank would make responders of all who are counted."""
    names = sql.columns(condition)
    if len(names) == 1 and names[0].endswith("FL") and names[0] in page.source.schema:
        flag = page.source[names[0]]
        if flag.drop_nulls().n_unique() == 1 and "Y" in flag and compute(page.records, condition).has_nulls():
            raise AdamError(
                f"{names[0]} is never N, so a blank could be either a missing result or no response",
                remedy="State the criterion on the value, as in PCHG <= -50.",
            )
