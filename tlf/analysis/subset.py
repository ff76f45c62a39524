"""Those who meet the conditions of a row and of the rows above it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import polars as pl

from adam import sql
from tlf.analysis.aggregates import judged
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, compute, meets
from tlf.analysis.narrowing import regardless
from tlf.analysis.origins import POPULATION, SLOT
from tlf.analysis.outcomes import by_label, of_several_periods, outcomes, so_far
from tlf.analysis.variables import GROUP, MISSING

_KEYS = ["USUBJID", GROUP]


@dataclass(frozen=True)
class Subset:
    cohort: Cohort
    inside: pl.Series
    """The cohort's rows at risk that are in it whether or not they have a record."""
    exposure: pl.Series
    """`inside`, had a category of the period needed no record. A denominator starts from these."""
    due: pl.Series
    """The rows at risk that should have a result here, and are under Missing if they have no record."""
    records: pl.DataFrame
    free: bool
    """Whether `inside` counts. A `where` on records rules that out, except for what stands alone."""
    periods: pl.Series | None = None
    """The rows at risk in its periods, where it is of some only."""
    how: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    """Those of `how` that are SQL."""

    @classmethod
    def whole(cls, cohort: Cohort) -> Subset:
        origins, groups, everyone = cohort.origins, cohort.display.groups, meets(cohort.at_risk)
        where = origins.parts(cohort.display.options.where)
        free = all(
            origins.of_subject(text) or origins.of_period(text) or not sql.columns(text) for text in where
        )
        choosing = [*where, *origins.parts(column.records for column in groups.columns.values())]
        choosing += [f'"{name}"' for name in [*cohort.by, groups.records] if name in cohort.records.schema]
        due = "PARAMCD" in cohort.records.schema and all(
            origins.divides(text) or _is_slot(cohort, text) for text in choosing
        )
        return cls(cohort, everyone, everyone, everyone & due, cohort.records, free)

    def within(self, condition: str | None) -> Subset:
        """Narrowed by a condition that, where it names a period, takes in all who are at risk in it."""
        return self.meeting(None, condition)

    def denominator(self, condition: str) -> Subset:
        return replace(self, inside=self.exposure, free=True).within(condition)

    def meeting(self, condition: str | None, within: str | None = None) -> Subset:
        """Narrowed by a condition that takes a record to meet, unless it is about the subject.

        Both conditions see the same records, in case one looks across them with OVER.
        """
        at_risk, origins = self.cohort.at_risk, self.cohort.origins
        kept, due, periods, chosen = meets(at_risk), self.due, self.periods, meets(self.records)
        read = sql.columns(condition) if condition else []
        tallied = not origins.tallies.isdisjoint(read)
        # Beside a condition that takes a record, an outcome only describes that record's subject.
        alone = (
            self.inside.any()
            and condition
            and regardless(at_risk, origins, condition, periods=tallied) is not None
        )
        alone = alone and not of_several_periods(self.cohort, [condition])
        self.cohort.check_origins(origins.dividing(origins.parts([within, condition])))
        for text, of_period in [
            *((text, True) for text in origins.parts([within])),
            *((text, False) for text in origins.parts([condition])),
        ]:
            risk, records = at_risk, self.records
            if alone and not of_period and (ended := outcomes(self.cohort, text)):
                risk, records = (so_far(self.cohort, frame, ended, periods) for frame in (risk, records))
                text = text if risk is at_risk else origins.spelled_out(text)
            rows = regardless(risk, origins, text, periods=of_period or tallied)
            kept &= False if rows is None else rows
            due = due & (of_period and _is_slot(self.cohort, text) if rows is None else rows)
            if of_period and rows is not None and origins.of_period(text):
                periods = rows if periods is None else periods & rows
            # A median is that of the page's subjects, whoever is left in this row.
            if rows is not None and origins.of_subject(text):
                chosen &= among(records, risk.filter(rows), _KEYS)
            else:
                chosen &= judged(records, origins, text)
        return Subset(
            self.cohort,
            self.inside & kept,
            self.exposure & kept,
            due,
            self.records.filter(chosen),
            self.free or bool(condition and (self.stands_alone(condition) or self._is_flag(condition))),
            periods,
            (*self.how, *filter(None, [within, condition])),
            (*self.conditions, *filter(None, [within, condition])),
        )

    def stands_alone(self, text: str) -> bool:
        """Whether it says what became of the subject, and so is not meant only for those with records."""
        origins = self.cohort.origins
        names = origins.subject.intersection(_read(self.cohort, text))
        for name in () if self.free else by_label(outcomes(self.cohort, text)):
            self.cohort.warn(
                "where-unclear",
                f"{name} is taken for an outcome by its label, so its row needs no record that meets where",
                "If it is one, accept this. If not, give it a label in ADSL that does not suggest it.",
                of_page=False,
            )
        settled = bool(outcomes(self.cohort, text)) or any(map(POPULATION.fullmatch, names))
        return settled or not origins.tallies.isdisjoint(sql.columns(text))

    def _is_flag(self, text: str) -> bool:
        names = self.cohort.origins.subject.intersection([*sql.columns(text), *_read(self.cohort, text)])
        return any(name.endswith("FL") for name in names)

    def describing(self, name: str) -> Subset:
        """Those whom a row of the variable describes."""
        own = replace(self, free=self.free or self.stands_alone(f'"{name}"'))
        origins, text = self.cohort.origins, f'"{name}"'
        ended = outcomes(self.cohort, text)
        if not (ended and name in origins.subject and self.inside.any()) or of_several_periods(
            self.cohort, [text]
        ):
            return own
        text = origins.spelled_out(text)
        rows, records = (
            compute(so_far(self.cohort, frame, ended, self.periods), text).eq_missing(frame[name])
            for frame in (self.cohort.at_risk, self.records)
        )
        return replace(own, inside=self.inside & rows, records=self.records.filter(records))

    def categories(self, name: str) -> Iterator[tuple[str, Subset]]:
        """The categories in order, with any Missing last. Listed ones and periods need no records."""
        cohort, rows = self.cohort, self.holders(name)
        if name in cohort.origins.period - cohort.origins.tallies:
            exposed = cohort.at_risk if self.periods is None else cohort.at_risk.filter(self.periods)
            exposed = exposed.filter(cohort.origins.eligible(exposed, [name])).drop_nulls(name)
            rows = pl.concat([rows, exposed], how="diagonal_relaxed")
        shown = cohort.variables.shown(rows, [name])[name]
        assert isinstance(shown.dtype, pl.Enum)
        text = shown.cast(pl.String).fill_null(MISSING)
        result = name not in cohort.origins.subject | cohort.origins.period and not SLOT.fullmatch(name)
        absent = self.due & result & ~among(cohort.at_risk, self.records, _KEYS)
        missing = [MISSING] * (shown.has_nulls() or absent.any())
        for category in dict.fromkeys([*shown.dtype.categories, *missing]):
            own = self._having(name, rows[name].filter(text == category).unique(), category)
            yield category, replace(own, inside=absent, free=True) if result and category == MISSING else own

    def _having(self, name: str, values: pl.Series, text: str) -> Subset:
        """Narrowed to one category of a variable. Like `meeting`, a period takes a record."""
        at_risk, origins = self.cohort.at_risk, self.cohort.origins
        same = pl.col(name).is_in(values.implode(), nulls_equal=True)
        inside, exposure, periods = ~meets(at_risk), ~meets(at_risk), self.periods
        due = self.due & _is_slot(self.cohort, f'"{name}"')
        if name in origins.subject | origins.period:
            rows = at_risk.select(same).to_series() & origins.eligible(at_risk, [name])
            due = self.due & rows
            if name in origins.subject | origins.tallies:
                inside, exposure = self.inside & rows, self.exposure & rows
            elif not values.has_nulls():
                periods, exposure = rows if periods is None else periods & rows, self.exposure & rows
        how = (*self.how, f"{name} is {text}")
        return Subset(self.cohort, inside, exposure, due, self.records.filter(same), self.free, periods, how)

    def words(self) -> str:
        return "; ".join(self.how)

    def exposed(self) -> pl.DataFrame | None:
        """The rows at risk in its periods."""
        return None if self.periods is None else self.cohort.at_risk.filter(self.periods)

    def holders(self, name: str | None = None) -> pl.DataFrame:
        """Its subjects' rows in ADSL, or else their records. With `name`, only rows that have it."""
        origins = self.cohort.origins
        if name and name not in origins.subject | origins.tallies:
            if (
                name in origins.period
                and origins.subject & set(_read(self.cohort, f'"{name}"'))
                and self.free
            ):
                rows = self.cohort.at_risk.filter(self.exposure).drop_nulls(name)
                if (others := rows.filter(~among(rows, self.records, _KEYS))).height:
                    self.cohort.warn(
                        "where-unclear",
                        f"subjects with no record in a period have a value of {name} too, and are left out",
                        "To count them, use a dataset with a record for each subject and period.",
                        others["USUBJID"].unique().sort(),
                    )
            return self.records
        keys = [*_KEYS, name] if name and name in origins.period else _KEYS
        records = self.records.unique(keys, maintain_order=True) if name else self.records
        if not (self.free and self.inside.any()):
            return records
        rows = self.cohort.at_risk.filter(self.inside)
        rows = (rows.drop_nulls(name) if name in origins.period else rows).unique(keys, maintain_order=True)
        others = records.filter(~among(records, rows, _KEYS))
        return pl.concat([rows, others], how="diagonal_relaxed") if others.height else rows


def with_tally(cohort: Cohort, name: str, rows: Sequence[str]) -> pl.DataFrame:
    """The records. But a subject with none has a value of a tally too, such as 0 events."""
    origins, whole = cohort.origins, Subset.whole(cohort)
    if name not in origins.tallies:
        return cohort.records
    others = cohort.at_risk.filter(pl.col(name).is_not_null(), ~among(cohort.at_risk, cohort.records, _KEYS))
    if whole.free and origins.subject.issuperset(rows):
        holders = whole.holders(name)
        holders = holders.filter(pl.col(name).is_not_null() | among(holders, cohort.records, _KEYS))
        return pl.concat([cohort.records.clear(), holders], how="diagonal_relaxed")
    if others.height and origins.at_risk(rows) == list(rows):
        cohort.warn(
            "where-unclear",
            f"subjects with no record here have a value of {name} too, and are not counted",
            "To count them, drop the where on records, or use the shell overview.",
            others["USUBJID"].unique().sort(),
        )
    return cohort.records


def _read(cohort: Cohort, text: str) -> list[str]:
    return sql.columns(cohort.origins.spelled_out(text))


def _is_slot(cohort: Cohort, text: str) -> bool:
    return all(map(SLOT.fullmatch, _read(cohort, text)))
