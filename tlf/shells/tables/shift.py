"""Categories after baseline against those at baseline."""

from __future__ import annotations

from collections.abc import Iterable

import polars as pl

from adam.errors import AdamError
from adam.spec.document import Many
from adam.sql import Sql
from tlf.analysis.conditions import at_baseline, meets, require
from tlf.analysis.rows import lines, one_parameter_a_row
from tlf.analysis.sets import AMONG, OF, among_of, of
from tlf.analysis.text import as_text
from tlf.analysis.variables import GROUP, MISSING
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.tables import counts, layout
from tlf.shells.tables.categories import tabulate

TOTAL = "Total"


class Shift(Shell):
    page_by: Many[str] = ["PARAM"]
    post_baseline: Sql
    """Which records come after baseline."""
    value: str = "ANRIND"
    baseline: str = "BNRIND"
    rows: counts.Rows = ["AVISIT"]
    worst: counts.Worst | None = None

    def sections(self, page: Page) -> Iterable[Section]:
        rows = layout.unpaged(page, self.rows)
        records = _after_baseline(page, self.post_baseline, self.value, self.baseline, rows)
        if records.is_empty():
            yield page.no_data()
            return
        before, after = self._scale(page, records)
        if self.worst:
            records = counts.worst(page, records, self.value, rows, self.worst)
        page.one_each(records, rows)
        found = lines(page, records, [GROUP, *rows])
        records = found.records.with_columns(
            _from=self._text(page, records, self.baseline), _to=self._text(page, records, self.value)
        )
        for margin in ("_from", "_to"):
            records = pl.concat([records, records.with_columns(pl.lit(TOTAL).alias(margin))])
        grid = page.count(found.grid([]), records, ["_line"], "n").sort("_line")
        page.keep(grid, rows, {"n": pl.col("n")})
        layout.keep_sizes(page)
        grid = grid.join(counts.numbered("_from", [*before, TOTAL]), how="cross", maintain_order="left_right")
        columns = [
            *layout.stubs(page, layout.unpaged(page, [GROUP, *rows])),
            Column("n", "n", "right", stub=True, suppress_repeats=True),
        ]
        columns.append(Column("_from", "Baseline", stub=True))
        span = f"{self.worst.capitalize()} after Baseline" if self.worst else "After Baseline"
        for place, category in enumerate([*after, TOTAL]):
            cells = page.count(grid.with_columns(_to=pl.lit(category)), records, ["_line", "_from", "_to"])
            cells, key = counts.with_percent(cells, "n"), f"_to{place}"
            counts.keep(page, cells, [*rows, "_from", "_to"])
            grid = grid.with_columns(
                cells["_cell"].alias(key), cells[OF].alias(of(key)), cells[AMONG].alias(among_of(key))
            )
            columns.append(Column(key, category, "decimal", span))
        note = "Percentages are of n, the subjects with a value after baseline."
        yield page.section(layout.table(columns, grid.with_columns(_block="_line")), [note])

    def _text(self, page: Page, records: pl.DataFrame, name: str) -> pl.Series:
        """The baseline has the same categories as the value, unless the spec lists its own."""
        described = name if page.variables.values(name) else self.value
        return page.variables.text(records.select(pl.col(name).alias(described)), described).fill_null(
            MISSING
        )

    def _scale(self, page: Page, records: pl.DataFrame) -> tuple[list[str], list[str]]:
        """The categories down and across: the same ones, so that no change lies on the diagonal."""
        if page.variables.values(self.baseline):
            return tuple(counts.categories(page, records, name)[1] for name in (self.baseline, self.value))  # type: ignore[return-value]
        own = records.select(self.value, *filter(None, [page.variables.companion(records, self.value)]))
        both = pl.concat(
            [own, records.select(pl.col(self.baseline).alias(self.value))], how="diagonal_relaxed"
        )
        order = counts.categories(page, both, self.value)[1]
        after = counts.categories(page, records, self.value)[1]
        return order, [category for category in order if category != MISSING or category in after]


class WorstCase(Shell):
    post_baseline: Sql
    """Which records come after baseline."""
    value: str = "A1IND"
    baseline: str = "B1IND"
    rows: counts.Rows = ["PARAM"]
    indicators: tuple[str, str, str] = ("LOW", "NORMAL", "HIGH")
    """The values for below, within and above the range."""

    def sections(self, page: Page) -> Iterable[Section]:
        rows = layout.unpaged(page, self.rows)
        after = _after_baseline(page, self.post_baseline, self.value, self.baseline, rows)
        if after.is_empty():
            yield page.no_data()
            return
        found = lines(page, after, rows)
        after = found.records.with_columns(self._checked(after, name) for name in (self.value, self.baseline))
        low, _, high = self.indicators
        value, base = pl.col(self.value), pl.col(self.baseline)
        at_baseline = dict(zip(self.indicators, ["Low", "Within Range", "High"], strict=True))
        before = after.with_columns(_label=base.replace_strict(at_baseline, default=MISSING))
        moves = ["To Low", "To Within Range or No Change", "To High"]
        moved = value.is_in([low, high]) & value.ne_missing(base)
        # Whoever moved out of range is counted only under that move, or under both.
        worst = after.filter(moved | ~moved.any().over("USUBJID", GROUP, "_line")).with_columns(
            _label=pl.when(moved)
            .then(value.replace({low: moves[0], high: moves[2]}))
            .otherwise(pl.lit(moves[1]))
        )
        unknown = [MISSING] if after[self.baseline].has_nulls() else []
        periods = {
            "Baseline": (before, [*at_baseline.values(), *unknown]),
            "Worst Case after Baseline": (worst, moves),
        }
        parts = []
        for place, (period, (records, order)) in enumerate(periods.items()):
            totals, cells = tabulate(
                page, found.grid().with_columns(_period=pl.lit(period), _order=place), after, records, order
            )
            page.keep(totals, [*rows, "_period"], {"n": pl.col("n")})
            counts.keep(page, cells, [*rows, "_period", "_label"])
            parts += [totals, cells]
        cells = counts.stack(*parts, order=["_line", "_order", "_place"]).with_columns(_block="_line")
        stub = [*layout.stubs(page, rows), Column("_period", suppress_repeats=True), Column("_label")]
        note = (
            "Percentages are of n, the subjects with a value after baseline. "
            "A subject who moves both to low and to high counts in both rows."
        )
        yield page.section(
            layout.across(page, cells, stub),
            [note + " A missing baseline counts as within range." * len(unknown)],
        )

    def _checked(self, records: pl.DataFrame, name: str) -> pl.Series:
        text = as_text(records[name])
        if others := sorted(set(text.drop_nulls()) - set(self.indicators)):
            raise AdamError(
                f"{name} is {', '.join(others)}, and not one of {', '.join(self.indicators)}",
                remedy="Give its three values in indicators.",
            )
        return text


def _after_baseline(page: Page, condition: str, value: str, baseline: str, rows: list[str]) -> pl.DataFrame:
    require(page.records, [value, baseline, *rows])
    records = page.records.filter(meets(page.records, condition), pl.col(value).is_not_null())
    records = records.filter(~at_baseline(records))
    cell = ["USUBJID", GROUP, *rows, *({"PARAMCD"} & set(records.columns) - set(rows))]
    if (several := records.filter(pl.col(baseline).n_unique().over(cell) > 1)).height:
        raise AdamError(
            "a subject has more than one baseline in a row",
            records=several.select(*cell, baseline).unique(maintain_order=True),
            remedy="Add BASETYPE to rows, choose one with where, or drop any column that pools periods.",
        )
    one_parameter_a_row(records, rows)  # before the worst record is chosen, while a mix still shows
    return records
