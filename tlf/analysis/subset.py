"""Those who meet the conditions of a row and of the rows above it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, meets
from tlf.analysis.narrowing import regardless, who
from tlf.analysis.variables import GROUP, MISSING


@dataclass(frozen=True)
class Subset:
    cohort: Cohort
    inside: pl.Series
    """The cohort's rows at risk that are in it whether or not they have a record."""
    exposure: pl.Series
    """`inside`, had a category of the period needed no record. A denominator starts from these."""
    records: pl.DataFrame
    periods: pl.Series | None = None
    """The rows at risk in its periods, where it is of some only."""
    how: tuple[str, ...] = ()

    @classmethod
    def whole(cls, cohort: Cohort) -> Subset:
        return cls(cohort, meets(cohort.at_risk), meets(cohort.at_risk), cohort.records)

    def within(self, condition: str | None) -> Subset:
        """Narrowed by a condition that, where it names a period, takes in all who are at risk in it."""
        return self.meeting(None, condition)

    def denominator(self, condition: str) -> Subset:
        return replace(self, inside=self.exposure).within(condition)

    def meeting(self, condition: str | None, within: str | None = None) -> Subset:
        """Narrowed by a condition that takes a record to meet, unless it is about the subject.

        Both conditions see the same records, in case one looks across them with OVER.
        """
        at_risk, origins = self.cohort.at_risk, self.cohort.origins
        kept, periods, chosen = meets(at_risk), self.periods, meets(self.records)
        self.cohort.check_origins(origins.dividing(origins.parts([within, condition])))
        for text, of_period in [
            *((text, True) for text in origins.parts([within])),
            *((text, False) for text in origins.parts([condition])),
        ]:
            rows = regardless(at_risk, origins, text, periods=of_period)
            kept &= False if rows is None else rows
            if of_period and rows is not None and origins.of_period(text):
                periods = rows if periods is None else periods & rows
            # A median is that of the page's subjects, whoever is left in this row.
            subjects = who(at_risk, origins, text) if origins.of_subject(text) else None
            chosen &= (
                meets(self.records, text)
                if subjects is None
                else among(self.records, at_risk.filter(subjects), ["USUBJID", GROUP])
            )
        return Subset(
            self.cohort,
            self.inside & kept,
            self.exposure & kept,
            self.records.filter(chosen),
            periods,
            (*self.how, *filter(None, [within, condition])),
        )

    def categories(self, name: str) -> Iterator[tuple[str, Subset]]:
        """The categories in order, with any Missing last. Listed ones and periods need no records."""
        cohort, rows = self.cohort, self.holders(name)
        if name in cohort.origins.period:
            exposed = cohort.at_risk if self.periods is None else cohort.at_risk.filter(self.periods)
            exposed = exposed.filter(cohort.origins.eligible(exposed, [name])).drop_nulls(name)
            rows = pl.concat([rows, exposed], how="diagonal_relaxed")
        shown = cohort.variables.shown(rows, [name])[name]
        assert isinstance(shown.dtype, pl.Enum)
        text = shown.cast(pl.String).fill_null(MISSING)
        for category in dict.fromkeys([*shown.dtype.categories, *[MISSING] * shown.has_nulls()]):
            yield category, self._having(name, rows[name].filter(text == category).unique(), category)

    def _having(self, name: str, values: pl.Series, text: str) -> Subset:
        """Narrowed to one category of a variable. Like `meeting`, a period takes a record."""
        at_risk, origins = self.cohort.at_risk, self.cohort.origins
        same = pl.col(name).is_in(values.implode(), nulls_equal=True)
        inside, exposure, periods = ~meets(at_risk), ~meets(at_risk), self.periods
        if origins.at_risk([name]):
            rows = at_risk.select(same).to_series() & origins.eligible(at_risk, [name])
            if name in origins.subject:
                inside, exposure = self.inside & rows, self.exposure & rows
            elif not values.has_nulls():
                periods, exposure = rows if periods is None else periods & rows, self.exposure & rows
        how = (*self.how, f"{name} is {text}")
        return Subset(self.cohort, inside, exposure, self.records.filter(same), periods, how)

    def words(self) -> str:
        return "; ".join(self.how)

    def exposed(self) -> pl.DataFrame | None:
        """The rows at risk in its periods."""
        return None if self.periods is None else self.cohort.at_risk.filter(self.periods)

    def holders(self, name: str | None = None) -> pl.DataFrame:
        """Its subjects' rows in ADSL, or else their records. With `name`, only rows that have it."""
        keys = ["USUBJID", GROUP]
        if name and name not in self.cohort.origins.subject:
            return self.records
        records = self.records.unique(keys, maintain_order=True) if name else self.records
        if not self.inside.any():
            return records
        rows = self.cohort.at_risk.filter(self.inside).unique(keys, maintain_order=True)
        others = records.filter(~among(records, rows, keys))
        return pl.concat([rows, others], how="diagonal_relaxed") if others.height else rows
