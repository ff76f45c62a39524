"""Subjects with events under a hierarchy of terms: adverse events, medical history, medications."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import takewhile
from typing import Literal, Self

import polars as pl
from pydantic import Field, model_validator

from adam.spec.document import Many
from adam.sql import Sql
from tlf import stats
from tlf.analysis.conditions import meets
from tlf.analysis.doubts import check_first_occurrence
from tlf.analysis.outcomes import of_their_periods
from tlf.analysis.period_doubts import check_periods_in_n
from tlf.analysis.rows import at_risk_by, subgroups
from tlf.analysis.sets import AMONG, OF, among_of, of
from tlf.analysis.subset import with_tally
from tlf.analysis.variables import GROUP, INDIVIDUAL
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.tables import counts as tally
from tlf.shells.tables import layout
from tlf.shells.tables.common import Common, common_records

UNCODED = "Uncoded"


class Events(Shell):
    dataset: str = "ADAE"
    terms: tally.Rows = Field(["AEBODSYS", "AEDECOD"], min_length=1)
    """From the outermost in."""
    any_label: str = "Any event"
    """The first row. Empty text leaves it out."""
    sort: Many[Literal["frequency", "order"]] = Field(["frequency"], min_length=1)
    """For each term; the last holds for the rest."""
    worst: str | None = None
    """Breaks each row down by the subject's highest value of this variable."""
    zero_rows: bool = True
    occurrences: bool = False
    """The number of events, in brackets after the subjects."""
    counts: dict[str, Sql] = {}
    """Further lines under each term: the number of events that meet each condition."""
    common: Common | None = None
    compare: str | None = None
    """The group against which each other group has Fisher's exact test."""

    @model_validator(mode="after")
    def _one_breakdown(self) -> Self:
        if self.worst and self.counts:
            raise ValueError("give worst or counts, not both")
        return self

    def build(self, whole: Page) -> Iterable[Section]:
        check_first_occurrence(whole, self.terms)
        check_periods_in_n(whole)
        return super().build(whole)

    def shows_without_records(self, page: Page) -> bool:
        return bool(self._unseen(page))

    def _unseen(self, page: Page) -> dict[str, pl.DataFrame]:
        return page.unseen(self.terms) if self.zero_rows and not self.common else {}

    def _subgroups(self, page: Page) -> list[str]:
        """The outer terms that are the subject's or the period's, above a term of the records."""
        outer = list(takewhile(lambda term: page.origins.at_risk([term]), self.terms))
        page.check_origins(self.terms[:-1])
        if len(outer) == len(self.terms):  # A parameter has its own subjects even so.
            outer = list(takewhile(page.origins.series.__contains__, outer))
        return [] if INDIVIDUAL & set(outer) else subgroups(page, outer)

    def cell_conditions(self) -> list[str]:
        return list(self.counts.values())

    def sections(self, page: Page) -> Iterable[Section]:
        terms = self.terms
        keys = [f"_term{depth}" for depth in range(len(terms))]
        records = with_tally(page, terms[-1], terms[:-1]) if not self.occurrences else page.records
        records = of_their_periods(page, records, terms)
        records = records.with_columns(
            page.variables.text(records, term).fill_null(UNCODED).alias(key)
            for term, key in zip(terms, keys, strict=True)
        )
        if self.common:
            records = common_records(page, self.common, records, keys, partial(self._grid, page, len(keys)))
        offered = self._offered(page, records)
        if records.is_empty() and not self._unseen(page):
            yield page.no_data()
            return
        places = [f"_place{depth}" for depth in range(len(terms))]
        parts = []
        threshold = f" (terms in {self.common.threshold()})" if self.common else ""
        rows = pl.DataFrame({"_label": [self.any_label + threshold], "_indent": [0]})
        for depth in range(len(terms) + 1):
            if depth:
                rows = self._level(page, records, offered, rows, depth)
            if depth or self.any_label:
                parts += list(self._cells(page, records, rows, keys[:depth]))
        cells = tally.stack(*parts, order=[*places, "_place"])
        heading = "\n".join("  " * depth + page.variables.label(term) for depth, term in enumerate(terms))
        stub = [Column("_label", heading)]
        block = places[0] if len(terms) > 1 else pl.col("^_place0$").is_null()
        if self.worst or self.counts:
            stub.append(
                Column("_detail", f"Maximum\n{page.variables.label(self.worst)}" if self.worst else "")
            )
            block = pl.struct(places).rle_id()
        cells = cells.with_columns(_block=block, _heading=pl.col("_heading").fill_null(False))
        tests = self._tests(page)
        yield page.section(layout.across(page, cells, stub, list(tests.values())), self._notes(page, records))

    def _offered(self, page: Page, records: pl.DataFrame) -> pl.DataFrame:
        """The terms to show, down to their `_depth`. A subgroup or a listed term needs no records."""
        terms, dividing = self.terms, self._subgroups(page)
        names = [*terms, *filter(None, (page.variables.companion(page.records, term) for term in terms))]
        own = pl.selectors.by_name(*dict.fromkeys(names), require_all=False)
        found = [records.select(own).unique().with_columns(_depth=len(terms))]
        if dividing and not (self.common and dividing == terms):
            everyone = page.levels.combinations(page.at_risk, records, dividing, {})
            rows = page.at_risk.join(everyone, on=dividing, how="semi", nulls_equal=True)
            found.append(rows.select(own).unique().with_columns(_depth=len(dividing)))
        for term, values in self._unseen(page).items():
            # It goes under the terms that it has elsewhere in the dataset, or else under Uncoded.
            depth = terms.index(term) + 1
            above = [name for name in terms[len(dividing) : depth - 1] if name in page.source.schema]
            if above and term in page.source.schema:
                values = values.join(page.source.select(term, *above).unique(), on=term, how="left")
            if dividing and term not in dividing:
                values = values.join(everyone, how="cross")
            found.append(values.with_columns(_depth=depth))
        return pl.concat(found, how="diagonal_relaxed")

    def _level(
        self, page: Page, records: pl.DataFrame, offered: pl.DataFrame, outer: pl.DataFrame, depth: int
    ) -> pl.DataFrame:
        """The rows for the terms at `depth`, each with its place and those of the terms above it."""
        terms, keys = self.terms, [f"_term{level}" for level in range(depth)]
        ordered = page.variables.levels(offered.filter(pl.col("_depth") >= depth), terms[:depth])
        rows = pl.DataFrame(
            page.variables.text(ordered, term).fill_null(UNCODED).alias(key)
            for term, key in zip(terms, keys, strict=False)
        ).unique(maintain_order=True)
        if self.sort[min(depth, len(self.sort)) - 1] == "frequency":
            # Each subject counts once, however the groups overlap.
            subjects = records.group_by(keys).agg(_subjects=pl.col("USUBJID").n_unique())
            rows = rows.join(subjects, on=keys, how="left", maintain_order="left").fill_null(0)
            rows = rows.sort(
                pl.col(keys[-1]) != UNCODED, "_subjects", descending=True, maintain_order=True
            ).drop("_subjects")
        rows = rows.with_row_index(f"_place{depth - 1}")
        if depth > 1:
            rows = rows.join(outer.drop("_label", "_indent", "_heading"), on=keys[:-1], maintain_order="left")
        return rows.with_columns(_label=keys[-1], _indent=depth - 1, _heading=depth < len(terms))

    def _grid(self, page: Page, depth: int, rows: pl.DataFrame) -> pl.DataFrame:
        """Each of `rows` for each group, with the N of its subgroup."""
        grid = page.every_group(rows)
        if dividing := self._subgroups(page)[:depth]:
            page.check_at_risk(page.records, page.at_risk, dividing)
            keys = {name: f"_term{place}" for place, name in enumerate(dividing)}
            grid = page.count(
                grid, at_risk_by(page, dividing, UNCODED).rename(keys), list(keys.values()), "N"
            )
        return grid

    def _cells(
        self, page: Page, records: pl.DataFrame, rows: pl.DataFrame, keys: list[str]
    ) -> Iterator[pl.DataFrame]:
        grid = self._grid(page, len(keys), rows).with_columns(_place=0)
        row, percent = keys or ["_label"], tally.with_percent
        if keys and self._subgroups(page):
            percent = tally.as_fraction
            page.keep(grid, row, {"N": pl.col("N")})
        cells = percent(page.count(grid, records, keys), "N")
        tally.keep(page, cells, row)
        if self.occurrences:
            cells = page.occurrences(cells, records, keys)
            page.keep(cells, row, {"events": pl.col("events")})
            cells = cells.with_columns(
                _cell=pl.when(pl.col("events") > 0)
                .then(pl.format("{} [{}]", "_cell", "events"))
                .otherwise("_cell")
            )
        for label, column in self._tests(page).items():
            cells = cells.join(
                self._fisher(page, cells, row, label, column.key), on=row, maintain_order="left"
            )
        yield cells.with_columns(_detail=pl.lit("Any" if self.worst else "Subjects"))
        under = grid.drop("_place").with_columns(_heading=False)
        if self.worst:
            worst = tally.worst(page, records, self.worst, keys)
            order = tally.categories(page, records, self.worst)[1]
            worst = worst.with_columns(_detail=tally.categories(page, worst, self.worst)[0])
            details = tally.numbered("_detail", order).with_columns(pl.col("_place") + 1)
            cells = page.count(
                under.join(details, how="cross", maintain_order="left_right"), worst, [*keys, "_detail"]
            )
            cells = percent(cells if self.zero_rows else tally.without_zeros(cells, [*row, "_detail"]), "N")
            tally.keep(page, cells, [*row, "_detail"])
            yield cells.with_columns(_label=pl.lit(""))
        for place, (label, condition) in enumerate(self.counts.items(), 1):
            cells = page.occurrences(
                under, records.filter(meets(records, condition)), keys, condition
            ).with_columns(_detail=pl.lit(label))
            page.keep(cells, [*row, "_detail"], {"events": pl.col("events")})
            yield cells.with_columns(_place=place, _label=pl.lit(""), _cell=pl.col("events").cast(pl.String))

    def _tests(self, page: Page) -> dict[str, Column]:
        """A column for each group that shares no subject with the one compared against."""
        if self.compare is None:
            return {}
        members = page.members([self.compare])
        return {
            label: Column(f"_p{place}", label, "decimal", f"p against {self.compare}")
            for place, (label, own) in enumerate(members.items())
            if own and members.get(self.compare) and not own & members[self.compare]
        }

    def _fisher(self, page: Page, cells: pl.DataFrame, row: list[str], label: str, key: str) -> pl.DataFrame:
        other = cells.filter(pl.col(GROUP) == self.compare).select(
            *row, _count="count", _N="N", _other=OF, _others=AMONG
        )
        pairs = cells.filter(pl.col(GROUP) == label).join(other, on=row, maintain_order="left")
        tested = stats.fisher_exact(pairs, "count", "N", "_count", "_N")
        tested = tested.with_columns(
            page.sets.unions(pairs.select(OF, "_other")),
            page.sets.unions(pairs.select(AMONG, "_others")).alias(AMONG),
        )
        tested = tested.with_columns(pl.Series(key, [stats.format_p(p) for p in tested["p"]], pl.String))
        page.keep(tested, row, {"p": pl.col(key)})
        return tested.select(*row, key, pl.col(OF).alias(of(key)), pl.col(AMONG).alias(among_of(key)))

    def _notes(self, page: Page, records: pl.DataFrame) -> list[str]:
        notes = ["A subject counts once in a row. Percentages are of N."]
        if self._subgroups(page):
            notes[0] += " In a subgroup, they are of its own subjects."
        if self.common:
            groups = " or ".join(self.common.groups) or "any one group"
            notes.append(f"Only terms in {self.common.threshold()} in {groups} are shown and counted.")
        if self.occurrences:
            notes[0] += " The number of events is in brackets."
        if self.worst and records[self.worst].has_nulls():
            notes.append("A subject is under Missing only if no event in the row has a grade.")
        if self.compare:
            notes.append("p is from Fisher's exact test, two-sided.")
        return notes
