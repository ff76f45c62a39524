"""Puts the subjects at risk and their records in the groups of a display."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

import polars as pl

from adam import sql
from adam.errors import AdamError
from tlf.analysis import periods
from tlf.analysis.conditions import among, meets, require
from tlf.analysis.levels import Levels
from tlf.analysis.narrowing import narrow, who
from tlf.analysis.variables import GROUP
from tlf.keys import options

Warn = Callable[[str, str, str], None]


@dataclass(frozen=True)
class Group:
    label: str
    n: int
    """Its subjects at risk."""
    span: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label}\n(N={self.n})"


@dataclass(frozen=True)
class _Rule:
    label: str
    at_risk: pl.Series
    records: pl.Series


@dataclass(frozen=True)
class Grouper:
    groups: options.GroupSet
    at_risk: pl.DataFrame
    records: pl.DataFrame
    levels: Levels
    warn: Warn

    def assign(self) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The rows at risk and the records, each once for every group that it is in, with the Enum GROUP."""
        groups = self.groups
        require(self.at_risk, groups.by)
        rules = [*self._by_value(), *(self._column(*item) for item in groups.columns.items())]
        labels = [rule.label for rule in rules] + ([groups.total] if groups.total else [])
        if twice := [label for label in labels if labels.count(label) > 1]:
            raise AdamError(f"two groups are called {twice[0]}", remedy="Give each its own heading.")
        everyone = groups.others == "total" or not (groups.by or groups.records or groups.columns)
        placed = (
            meets(self.at_risk) if everyone or (groups.records and not groups.by) else ~meets(self.at_risk)
        )
        held = meets(self.records) if everyone else ~meets(self.records)
        for rule in rules:
            placed, held = placed | rule.at_risk, held | rule.records
        if groups.others == "error":
            strays = self.at_risk.filter(~among(self.at_risk, self.at_risk.filter(placed)))
            _refuse(strays.unique("USUBJID", maintain_order=True), "subjects of the population", groups.by)
            _refuse(self.records.filter(~held), "records", [*groups.by, *filter(None, [groups.records])])
        rules += [_Rule(groups.total, placed, held)] if groups.total else []

        def stack(frame: pl.DataFrame, masks: list[pl.Series]) -> pl.DataFrame:
            kind = pl.Enum(labels)
            parts = [
                frame.filter(mask).with_columns(pl.lit(label, kind).alias(GROUP))
                for label, mask in zip(labels, masks, strict=True)
            ]
            return pl.concat(parts or [frame.clear().with_columns(pl.lit(None, kind).alias(GROUP))])

        return stack(self.at_risk, [rule.at_risk for rule in rules]), stack(
            self.records, [rule.records for rule in rules]
        )

    @property
    def _by(self) -> list[str]:
        """The variables that put the rows at risk in groups."""
        return self.groups.by or self.levels.origins.at_risk(filter(None, [self.groups.records]))

    def _values(self) -> list[pl.Series]:
        """The group that each variable gives each row at risk, where the row is of that variable's period."""
        variables, frame = self.levels.variables, self.at_risk
        of_period = {name: n for n, name in periods.declared(self.groups, frame.columns).items()}
        applies = [
            (frame["_period"] == of_period[name]).fill_null(self._grouped_outside_periods())
            if name in of_period
            else self.levels.origins.eligible(frame, [name])
            for name in self._by
        ]
        return [
            variables.text(frame, name).set(~rows, None) for name, rows in zip(self._by, applies, strict=True)
        ]

    def _grouped_outside_periods(self) -> bool:
        """Time outside the periods is on no treatment, unless records from then name one."""
        name, period = self.groups.records, self.levels.origins.period
        if name not in period:
            return True
        return "APERIOD" in period and self.records.drop_nulls(name)["APERIOD"].has_nulls()

    def _own(self) -> pl.Series | None:
        """The group that each record names. ADSL's records, being of all periods, need not name one."""
        origins = self.levels.origins
        if origins.one_record and self.groups.by and self.groups.records not in self.records.schema:
            return None
        names = [
            self.groups.records,
            *(name for name in self.groups.by if name in origins.period | origins.parameter),
        ]
        return next((self.levels.variables.text(self.records, name) for name in names if name), None)

    def _by_value(self) -> Iterator[_Rule]:
        own, values, name = self._own(), self._values(), self.groups.records
        sources = [(self.at_risk, one) for one in self._by] or (
            [(self.levels.offered(name), name)] if name else []
        )
        ordered = [
            self.levels.variables.shown(frame, [one])[one].drop_nulls().unique().sort()
            for frame, one in sources
        ]
        for label in dict.fromkeys(label for labels in ordered for label in labels):
            rows = meets(self.at_risk)
            if values:
                rows = pl.select(pl.any_horizontal(one.eq_missing(label) for one in values)).to_series()
            members = among(self.records, self.at_risk.filter(rows))
            yield _Rule(label, rows, members if own is None else members & own.eq_missing(label))

    def _column(self, label: str, group: options.Group) -> _Rule:
        origins = self.levels.origins
        rows, chosen = narrow(self.at_risk, self.records, origins, [group.records])
        if group.subjects and (origins.of_period(group.subjects) or origins.of_parameter(group.subjects)):
            more = narrow(self.at_risk, self.records, origins, [group.subjects])
            rows, chosen = rows & more[0], chosen & more[1]
        elif group.subjects:
            members = who(self.at_risk, origins, group.subjects)
            members = meets(self.at_risk, group.subjects) if members is None else members
            if (
                not group.records
                and (treated := self._periods_meeting(label, group.subjects, members)) is not None
            ):
                members, chosen = treated, self._in_periods(treated)
            rows &= members
        return _Rule(label, rows, chosen & among(self.records, self.at_risk.filter(rows)))

    def _periods_meeting(self, label: str, text: str, members: pl.Series) -> pl.Series | None:
        """The periods in a column that pools treatments, as `TRT01A = 'X' OR TRT02A = 'X'` does.

        Any one period can meet such a condition alone. None for a column of subjects, such as a sequence.
        """
        origins, at_risk = self.levels.origins, self.at_risk
        by_period = {name: n for n, name in periods.declared(self.groups, at_risk.columns).items()}
        if origins.one_record or (len(periods.numbers(at_risk.columns)) < 2 and not by_period):
            return None
        if by_period.keys().isdisjoint(sql.columns(text)):
            text = origins.spelled_out(text)
        known = periods.numbers(at_risk.columns)
        read = {
            name: n for name in sql.columns(text) if (n := by_period.get(name) or periods.number(name, known))
        }
        # A condition on each of two periods at once is about the subject's course through them.
        if sum(not read.keys().isdisjoint(sql.columns(part)) for part in sql.conjuncts(text)) != 1:
            return None
        within = bool(self.groups.records and self._by)
        if len(set(read.values())) > 1:
            alone = {
                n: _meets_alone(at_risk, text, [name for name in read if read[name] != n])
                for n in read.values()
            }
            if (reduce(or_, alone.values()) != members).any():
                return None
            rows = reduce(or_, (met & at_risk["_period"].eq_missing(n) for n, met in alone.items()))
            if within:
                return rows
        elif not within:
            return None
        if origins.period:
            self.warn(
                "group-spans-periods",
                f"the column {label} chooses subjects by one period, but holds all their records",
                "Give it records: TRTA <> 'Placebo' or the like, or records: 'TRUE' for all.",
            )
        return None

    def _in_periods(self, rows: pl.Series) -> pl.Series:
        """The records that fall in these periods at risk: by APERIOD, or else by their treatment."""
        held = self.at_risk.with_columns(_label=pl.coalesce(self._values())).filter(rows)
        records = self.records.with_columns(_label=self._own())
        inside = among(records, held.drop_nulls("_label"), ["USUBJID", "_label"])
        if "APERIOD" in self.levels.origins.period:
            inside &= among(records, held, ["USUBJID", "APERIOD"]) | records["APERIOD"].is_null()
        return inside


def _meets_alone(at_risk: pl.DataFrame, text: str, hidden: list[str]) -> pl.Series:
    return meets(
        at_risk.with_columns(pl.lit(None, at_risk.schema[name]).alias(name) for name in hidden), text
    )


def _refuse(strays: pl.DataFrame, what: str, names: list[str]) -> None:
    if strays.height:
        raise AdamError(
            f"{what} are in no group ({strays.height})",
            records=strays.select(*dict.fromkeys(["USUBJID", *names])),
            remedy="Add a group, narrow the display with subjects or where, or give its groups others: omit.",
        )
