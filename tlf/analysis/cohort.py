"""Subjects at risk and their records: those of a whole display, or of one of its pages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import polars as pl

from adam import sql
from adam.errors import AdamError, nearest
from adam.warning import StudyWarning
from tlf.analysis.conditions import among, at_baseline, require
from tlf.analysis.data import AdamData
from tlf.analysis.groups import Group
from tlf.analysis.levels import Levels
from tlf.analysis.narrowing import possible_given
from tlf.analysis.origins import Origins
from tlf.analysis.sets import OF, Sets, of
from tlf.analysis.variables import GROUP, INDIVIDUAL, MISSING, Variables
from tlf.keys.display import Display

_IDENTIFYING = ("PARAMCD", "AVISIT", "ATPT", "ADT", "DTYPE", "ANL01FL")


@dataclass(frozen=True)
class Cohort:
    display: Display
    data: AdamData
    levels: Levels
    at_risk: pl.DataFrame
    """ADSL: a row for each subject, period and GROUP. Every denominator is counted here, or in `records`."""
    records: pl.DataFrame
    """The chosen records with ADSL's variables: a row for each record and GROUP. `_record` numbers them."""
    source: pl.DataFrame
    """The whole dataset, for what must not depend on the choice of records."""
    peers: pl.DataFrame
    """`records`, and those of the pages that differ from this one only in their subjects."""
    by: Mapping[str, str] = field(default_factory=dict)
    """The text of each variable that it was split by."""
    lines: tuple[str, ...] = ()
    sets: Sets = field(default_factory=Sets)
    warnings: list[StudyWarning] = field(default_factory=list)

    @property
    def variables(self) -> Variables:
        return self.levels.variables

    @property
    def origins(self) -> Origins:
        return self.levels.origins

    @property
    def labels(self) -> list[str]:
        """Of all the display's groups, whoever is on this page."""
        kind = self.at_risk.schema[GROUP]
        assert isinstance(kind, pl.Enum)
        return kind.categories.to_list()

    @cached_property
    def sizes(self) -> pl.DataFrame:
        """GROUP and its N, in order. A group that the spec lists is there even with no subjects."""
        labels = [self.by[GROUP]] if GROUP in self.by else self.labels
        grid = pl.DataFrame({GROUP: labels}, {GROUP: self.at_risk.schema[GROUP]})
        listed = pl.col(GROUP).cast(pl.String).is_in(list(self.display.groups.columns))
        return self.count(grid, self.at_risk, [], "N").filter((pl.col("N") > 0) | listed).drop(OF)

    @cached_property
    def groups(self) -> list[Group]:
        listed = self.display.groups.columns
        return [
            Group(label, n, listed[label].span if label in listed else "")
            for label, n in self.sizes.select(GROUP, "N").rows()
        ]

    def members(self, needed: Iterable[str] = ()) -> dict[str, set[str]]:
        """The subjects of each group here. Stops unless those `needed` are groups of the display."""
        labels = [group.label for group in self.groups]
        if lacking := [label for label in needed if label not in self.labels]:
            raise AdamError(f"there is no group {lacking[0]}", remedy=nearest(lacking[0], self.labels))
        return {label: set(self.at_risk.filter(pl.col(GROUP) == label)["USUBJID"]) for label in labels}

    def every_group(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Each of `rows` once for each group, with N."""
        return rows.join(self.sizes, how="cross", maintain_order="left_right")

    def count(
        self, grid: pl.DataFrame, records: pl.DataFrame, by: Sequence[str], name: str = "count", how: str = ""
    ) -> pl.DataFrame:
        """`grid` with the number of subjects in `records`, for each group and combination of `by`."""
        return self._tally(grid, records, by, pl.col("USUBJID").n_unique(), name, how)

    def occurrences(
        self, grid: pl.DataFrame, records: pl.DataFrame, by: Sequence[str], how: str = ""
    ) -> pl.DataFrame:
        """`grid` with `events`, the number of records."""
        return self._tally(grid, records, by, pl.len(), "events", how)

    def _tally(
        self, grid: pl.DataFrame, records: pl.DataFrame, by: Sequence[str], size: pl.Expr, name: str, how: str
    ) -> pl.DataFrame:
        keys = [*by, GROUP]
        found = self.sets.gather(records, keys, size.cast(pl.Int64).alias(name), how=how)
        grid = grid.drop(OF, name, strict=False).join(
            found, on=keys, how="left", nulls_equal=True, maintain_order="left"
        )
        return grid.with_columns(pl.col(name).fill_null(0), pl.col(OF).alias(of(name)))

    def split(self, names: Sequence[str]) -> Iterator[Self]:
        """A page for each combination of `names`, in display order."""
        if not names:
            yield self
            return
        require(self.records, names)
        dividing, single = self.origins.at_risk(names), bool(INDIVIDUAL & set(names))
        if not single:
            self.check_origins(names)
        levels = self._pages(names, dividing)
        texts = pl.DataFrame([self.variables.text(levels, name).fill_null(MISSING) for name in names])
        parts = self.records.partition_by(names, as_dict=True)
        shared = [name for name in names if single or not self.origins.personal(name)]
        peers = (
            parts
            if shared == list(names)
            else self.records.partition_by(shared, as_dict=True)
            if shared
            else {(): self.records}
        )
        eligible, nothing = (
            self.at_risk.filter(self.origins.eligible(self.at_risk, names)),
            self.records.clear(),
        )
        # As in CQ01NAM = 'Prostatitis' AND SEX = 'M', `where` may keep a page to some subjects.
        mixed = [
            text for text in self.levels.conditions if set(sql.columns(text)) & set(names) - set(dividing)
        ]
        mixed = mixed * (self.display.kind != "listing")
        for place, (level, text) in enumerate(
            zip(levels.rows(named=True), texts.rows(named=True), strict=True)
        ):
            at_risk = eligible.filter(True, *(pl.col(name).eq_missing(level[name]) for name in dividing))
            if mixed:
                at_risk = at_risk.filter(possible_given(at_risk, self.origins, mixed, levels[place]))
            lines = [
                f"{self.variables.label(name)}: {text[name]}"
                + (f" (N={at_risk['USUBJID'].n_unique()})" if name == GROUP and not single else "")
                for name in names
            ]
            page = replace(
                self,
                at_risk=at_risk,
                records=parts.get(tuple(level.values()), nothing),
                peers=peers.get(tuple(level[name] for name in shared), nothing),
                by={**self.by, **text},
                lines=(*self.lines, *lines),
            )
            if self.origins.period & set(names):
                page.check_at_risk(page.records, page.at_risk, [])
            yield page

    def _pages(self, names: Sequence[str], dividing: list[str]) -> pl.DataFrame:
        """A part of the population that has no records still gets its page, to say so."""
        if self.display.kind == "listing" and dividing != list(names):
            return self.variables.levels(self.records, names)
        own = self.display.options.variables
        listed = [name for name in names if name in own and own[name].values and name not in dividing]
        return self.levels.combinations(self.at_risk, self.records, names, self.unseen(listed))

    def unseen(self, names: Sequence[str]) -> dict[str, pl.DataFrame]:
        """For each of `names` that has any, the listed values that no record here has."""
        require(self.records, names)
        found = {
            name: self.levels.listed(name).join(self.records, on=name, how="anti")
            for name in names
            if name != GROUP and self.variables.values(name)
        }
        return {name: values for name, values in found.items() if values.height}

    def warn(
        self, kind: str, message: str, remedy: str, subjects: Iterable[str] = (), *, of_page: bool = True
    ) -> None:
        place = f" ({'; '.join(self.lines)})" if self.lines and of_page else ""
        self.warnings.append(StudyWarning(kind, self.display.id, message + place, remedy, tuple(subjects)))

    def check_origins(self, names: Iterable[str]) -> None:
        """Warn if one of `names` should narrow N, but ADSL cannot say how."""
        for name in names:
            if name in self.origins.doubts and self.display.kind != "listing":
                self.warn(
                    "denominator-unknown",
                    f"N may not fit the records that {name} chooses: {self.origins.doubts[name]}",
                    "Use a variable that ADSL has for every subject, or correct the datasets.",
                    of_page=False,
                )

    def check_at_risk(self, records: pl.DataFrame, at_risk: pl.DataFrame, keys: Sequence[str]) -> None:
        """Stop if a record would be counted where its subject is not in the denominator."""
        strays = records.filter(~among(records, at_risk, ["USUBJID", GROUP, *keys]))
        if strays.height and self.display.kind != "listing":
            raise AdamError(
                "records are in a period and group in which ADSL does not have their subject"
                + "".join(f"; {line}" for line in self.lines),
                records=strays.select(
                    "USUBJID", GROUP, *sorted(self.origins.period & {"APERIOD", "TRTA", "TRTP"})
                ),
                remedy="Group them by the treatment of their period, or leave them out with where.",
            )

    def is_change(self, name: str) -> bool:
        """Whether it compares a result with the baseline, so that on the baseline itself it says nothing."""
        read = set(sql.columns(self.origins.spelled_out(f'"{name}"')))
        if name in ("CHG", "PCHG") or not (read & {"CHG", "PCHG", "R2BASE"} or read >= {"AVAL", "BASE"}):
            return name in ("CHG", "PCHG")
        values = self.records.filter(at_baseline(self.records))[name].drop_nulls().unique()
        return values.to_list() in ([0], [1], [100])

    def numeric(self, name: str) -> None:
        require(self.records, [name])
        if not self.records.schema[name].is_numeric():
            raise AdamError(f"{name} is not numeric", remedy="Name a numeric variable.")

    def one_each(self, records: pl.DataFrame, cell: Sequence[str], place: str = "a cell") -> None:
        """Stop if a subject has two of `records` in one group and `cell`, and so would count twice."""
        keys = list(dict.fromkeys(["USUBJID", GROUP, *cell]))
        require(records, keys)
        if (twice := records.select(keys).is_duplicated()).any():
            telling = [
                name for name in (*_IDENTIFYING, "AVAL") if name in records.schema and name not in keys
            ]
            raise AdamError(
                f"a subject has more than one record in {place}"
                + "".join(f"; {line}" for line in self.lines),
                records=records.filter(twice).sort(keys).select(*keys, *telling),
                remedy="Choose one with where (such as ANL01FL = 'Y'), or show what tells them apart.",
            )
