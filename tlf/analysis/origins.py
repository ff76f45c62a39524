"""Whether a variable belongs to the subject, to a period, or to the record.

Where it comes from settles this. The data are asked only whether a copy is true to ADSL.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import polars as pl

from adam import sql
from tlf.analysis.conditions import among
from tlf.analysis.syntax import partitions, parts, substituted
from tlf.analysis.variables import INDIVIDUAL


@dataclass
class Origins:
    subject: set[str]
    """Known for every subject, with or without records."""
    period: set[str] = field(default_factory=set)
    """Known for every period of a subject."""
    planned: set[str] = field(default_factory=set)
    """Those of `period` that hold even in a period that the subject never entered."""
    doubts: dict[str, str] = field(default_factory=dict)
    """Why ADSL cannot say who is at risk under a variable that looks like the subject's or a period's."""
    definitions: dict[str, str] = field(default_factory=dict)
    """The SQL of the computed variables that could as well be written out where they are used."""
    one_record: bool = False
    """The dataset is ADSL."""

    def at_risk(self, names: Iterable[str]) -> list[str]:
        """Those of `names` that divide the subjects at risk, and not just their records."""
        return [name for name in names if name in self.subject or name in self.period]

    def of_subject(self, text: str) -> bool:
        """Whether an expression has one value for a subject."""
        names = sql.columns(text)
        # Each subject is one row of ADSL, so a window over a subject can only be meant for the records.
        if not self.one_record and INDIVIDUAL & partitions(text):
            return False
        return bool(names) and self.subject.issuperset(names)

    def of_period(self, text: str) -> bool:
        names = sql.columns(text)
        known = self.at_risk(names) == names and not sql.reads_other_records(text)
        return known and not self.period.isdisjoint(names)

    def define(self, name: str, text: str) -> None:
        """A computed variable belongs where the narrowest of its inputs does."""
        names = set(sql.columns(text))
        constant = not names and not sql.reads_other_records(text)
        subject, period = self.of_subject(text) or constant, self.of_period(text)
        planned = period and names & self.period <= self.planned
        for own, belongs in [(self.subject, subject), (self.period, period), (self.planned, planned)]:
            (own.add if belongs else own.discard)(name)
        doubts = [self.doubts[other] for other in sorted(names) if other in self.doubts]
        self.doubts.pop(name, None)
        self.definitions = {one: own for one, own in self.definitions.items() if name not in sql.columns(own)}
        if name not in names and not sql.reads_other_records(text):
            self.definitions[name] = text
        if doubts and names <= {*self.subject, *self.period, *self.doubts}:
            self.doubts[name] = doubts[0]

    def parts(self, conditions: Iterable[str | None]) -> list[str]:
        """The parts that AND joins, looking inside any that is just the name of a computed condition."""
        return [
            inner
            for text in parts(conditions)
            for inner in (self.parts([self.definitions[text]]) if text in self.definitions else [text])
        ]

    def spelled_out(self, text: str) -> str:
        for name in reversed(self.definitions):
            text = substituted(text, {name: self.definitions[name]})
        return text

    def dividing(self, conditions: Iterable[str]) -> list[str]:
        """The variables of those `conditions` that choose subjects or periods, or look as if they do."""
        known = {*self.subject, *self.period, *self.doubts}
        return [name for text in conditions if known.issuperset(names := sql.columns(text)) for name in names]

    def eligible(self, at_risk: pl.DataFrame, names: Iterable[str]) -> pl.Series:
        """The rows that `names` can speak of: a period that was only planned has no actual treatment."""
        return ~at_risk["_planned"] | (self.period.intersection(names) <= self.planned)


def true_copy(records: pl.DataFrame, original: pl.DataFrame, name: str, keys: list[str]) -> bool:
    """Whether each record's `name` is one that `original` has under the same `keys`."""
    names = list(dict.fromkeys([*keys, name]))
    seen, known = records.select(names).unique(), original.select(names)
    for column in names:
        kinds = seen.schema[column], known.schema[column]
        if kinds[0] != kinds[1]:
            kind = pl.Float64 if all(kind.is_numeric() for kind in kinds) else pl.String
            seen, known = seen.cast({column: kind}), known.cast({column: kind})
    return bool(among(seen, known, names).all())


def of_subjects(subjects: pl.DataFrame, records: pl.DataFrame, copies: Mapping[str, str]) -> Origins:
    """ADSL's variables, less any of the records' `copies` that has other values there."""
    origins = Origins(set(subjects.columns))
    pairs = records.select(list(copies)).unique()
    if pairs.schema == subjects.select(pairs.columns).schema and among(pairs, subjects, pairs.columns).all():
        return origins
    for name, original in copies.items():
        if not true_copy(pairs, subjects, name, ["USUBJID"]):
            origins.subject.discard(name)
            origins.doubts[name] = f"{name} is not always the same as ADSL's {original}"
    return origins


def add_twins(at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    """`at_risk` with the twins that only the records have: TRTAN for TRTA, APERIODC for APERIOD."""
    twins = {f"{name}N": name for name in sorted(origins.subject | origins.period)} | {"APERIODC": "APERIOD"}
    lacking = set(records.columns) - set(at_risk.columns)
    for twin, name in twins.items():
        if twin not in lacking or not origins.at_risk([name]):
            continue
        pairs = records.select(name, twin).unique().drop_nulls(name)
        if pairs.is_empty() or pairs[name].is_duplicated().any() or pairs[twin].is_duplicated().any():
            continue
        at_risk = at_risk.join(
            pairs.cast({name: at_risk.schema[name]}), on=name, how="left", maintain_order="left"
        )
        for own in (origins.subject, origins.period, origins.planned):
            own.update([twin] * (name in own))
        if (at_risk[twin].is_null() & at_risk[name].is_not_null() & origins.eligible(at_risk, [name])).any():
            origins.doubts[twin] = f"ADSL has no {twin}, and no record gives it for some values of {name}"
    return at_risk
