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
from tlf.analysis.absent import check_absent, check_blank_criterion
from tlf.analysis.conditions import among, compute, meets
from tlf.analysis.doubts import check_blank_flag, check_denominator, check_visits
from tlf.analysis.origins import DESIGN
from tlf.analysis.outcomes import in_period, outcomes
from tlf.analysis.pitfalls import check_unanswered, check_window
from tlf.analysis.rows import lines
from tlf.analysis.sets import of
from tlf.analysis.subset import with_tally
from tlf.analysis.syntax import needed
from tlf.analysis.variables import GROUP, VISITS
from tlf.keys.options import Level
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.tables import counts, layout


class Responders(Shell):
    page_by: Many[str] = ["PARAM"]
    criteria: dict[str, sql.Sql] = Field(min_length=1)
    """A condition by its label. Where a variable that it needs is missing, so is the response."""
    rows: counts.Rows = ["AVISIT"]
    missing: Literal["exclude", "nonresponder"] = "exclude"
    level: Level = 0.95

    def cell_conditions(self) -> list[str]:
        return list(self.criteria.values())

    def build(self, whole: Page) -> Iterable[Section]:
        if self.missing == "nonresponder":
            check_denominator(whole, [*self.page_by, *self.rows])
        return super().build(whole)

    def shows_without_records(self, page: Page) -> bool:
        rows = layout.unpaged(page, self.rows)
        return self.missing == "nonresponder" and (
            page.peers.height > 0 or page.origins.at_risk(rows) == rows
        )

    def sections(self, page: Page) -> Iterable[Section]:
        rows = layout.unpaged(page, self.rows)
        interval = f"{100 * self.level:g}% CI"
        parts = []
        for place, (label, condition) in enumerate(self.criteria.items()):
            _check_flag(page, condition, self.missing)
            grid = counts.with_percent(self._counted(page, rows, condition), "n")
            grid = stats.clopper_pearson(grid, "count", "n", level=self.level).with_columns(
                pl.col("lower", "upper") * 100, _criterion=pl.lit(label), _order=place
            )
            limits = {name: stats.format_column(name, counts.PERCENT_PLACES) for name in ("lower", "upper")}
            shown = {"n": pl.col("n"), "count": pl.col("count"), "percent": pl.col("percent_text"), **limits}
            page.keep(grid, [*rows, "_criterion"], shown)
            parts += [
                counts.size_line(grid, "n").with_columns(_place=0),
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

    def _counted(self, page: Page, rows: list[str], condition: str) -> pl.DataFrame:
        """Each line and group, with n and the count of responders."""
        meets(page.records.clear(), condition)  # says so if it is no condition
        check_window(page, condition)
        records, tallies = page.records, sorted(page.origins.tallies.intersection(sql.columns(condition)))
        if tallies and self.missing == "exclude" and page.origins.of_subject(condition):
            records = with_tally(page, tallies[0], rows)
        judged = sql.as_criterion(condition, outcomes(page, condition))
        records = records.with_columns(_met=in_period(page, records, judged, rows).cast(pl.Boolean))
        answered = _answered(page, records, judged)
        check_unanswered(page, condition, records.filter(~answered), self.missing == "exclude")
        if self.missing == "exclude":
            found = lines(page, records.filter(answered), rows)
            grid = page.count(found.grid(), found.records, ["_line"], "n", "has a result")
            grid = grid if found.records.height else grid.clear()
        else:
            known, like = (one.filter(compute(one, judged).is_not_null()) for one in (records, page.peers))
            if visits := [name for name in VISITS if name in rows]:
                attended = among(like, page.records, visits)
                if attended.any() and any(map(DESIGN.fullmatch, page.by)):
                    like = like.filter(attended)
                check_visits(page, like, visits)
            found = lines(page, known, rows, like)
            grid = found.denominators().with_columns(pl.col(of("N")).alias(of("n")), n="N")
            present = found.records.select("USUBJID", GROUP, "_line").n_unique()
            check_blank_criterion(page, condition, present < grid["n"].sum())
        page.one_each(found.records, rows)
        absent = found.without_records(condition) if self.missing == "nonresponder" else records.clear()
        check_absent(page, condition, absent)
        met = pl.concat([found.records.filter("_met"), absent], how="diagonal_relaxed")
        return page.count(grid, met, ["_line"], how=condition)


def _answered(page: Page, records: pl.DataFrame, condition: str) -> pl.Series:
    """Whether each record has all that the criterion needs. One that could only fail must not count."""
    known = compute(records, condition).is_not_null()
    for name in needed(condition):
        described = page.variables.described.get(name)
        # A criterion may be put together from others under `variables`.
        inner = described.sql if described and records.schema[name] == pl.Boolean else None
        known &= (
            _answered(page, records, inner)
            if inner and name not in sql.columns(inner)
            else records[name].is_not_null()
        )
    return known


def _check_flag(page: Page, condition: str, missing: str) -> None:
    """A flag that is Y or blank would make responders of all who are counted."""
    for name in needed(condition):
        if missing == "exclude":
            check_blank_flag(page, name)
        if name.endswith("FL") and name in page.source.schema:
            flag = page.source[name].drop_nulls().unique().to_list()
            harmful = missing == "exclude" or (
                sql.columns(condition) == [name] and name not in page.origins.subject
            )
            if flag == ["Y"] and harmful and page.records[name].has_nulls():
                raise AdamError(
                    f"{name} is never N, so a blank could be either a missing result or no response",
                    remedy=f"State it on the value, as in PCHG <= -50, or write COALESCE({name}, 'N').",
                )
