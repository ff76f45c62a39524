"""Which groups pool others. It is declared, or follows from their definitions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import meets

MOST_CASES = 100_000


@dataclass(frozen=True)
class _Definition:
    names: Sequence[str]
    holds: Callable[[pl.DataFrame], pl.Series]


def pooled(cohort: Cohort) -> set[str]:
    """The total, and each column that is declared to pool or whose condition takes in two other groups."""
    groups, definitions = cohort.display.groups, _definitions(cohort)
    found = {groups.total} if groups.total and definitions else set()
    for label, column in groups.columns.items():
        # A column of all events does not pool those of the same subjects' severe or serious ones.
        kinds = [
            name
            for name, other in groups.columns.items()
            if other.subjects == column.subjects
            and other.records
            and not cohort.origins.divides(other.records)
        ]
        others = (other for name, other in definitions.items() if name not in (label, *kinds))
        if column.pooled is None:
            found.update([label] * (sum(_implies(cohort, other, definitions[label]) for other in others) > 1))
        elif column.pooled:
            found.add(label)
    return found


def seemingly_pooled(cohort: Cohort) -> set[str]:
    """Columns that say nothing of pooling, but hold exactly the subjects of several other groups."""
    members, columns, known = cohort.members(), cohort.display.groups.columns, pooled(cohort)
    found = set()
    for label in members.keys() & columns.keys() - known:
        inside = [
            other for name, other in members.items() if name not in known and other and other < members[label]
        ]
        if columns[label].pooled is None and len(inside) > 1 and set().union(*inside) == members[label]:
            found.add(label)
    return found


def _definitions(cohort: Cohort) -> dict[str, _Definition]:
    groups = cohort.display.groups
    by = groups.by or list(filter(None, [groups.records]))

    def valued(label: str) -> _Definition:
        def holds(cases: pl.DataFrame) -> pl.Series:
            return pl.select(
                pl.any_horizontal(cohort.variables.text(cases, name).eq_missing(label) for name in by)
            ).to_series()

        return _Definition(by, holds)

    def stated(*conditions: str | None) -> _Definition:
        names = [name for text in conditions if text for name in sql.columns(text)]
        return _Definition(names, lambda cases: meets(cases, *conditions))

    return {
        label: stated(column.subjects, column.records)
        if (column := groups.columns.get(label))
        else valued(label)
        for label in cohort.labels
        if label != groups.total
    }


def _implies(cohort: Cohort, inner: _Definition, outer: _Definition) -> bool:
    """Tried on every combination of the values of their variables, and not just those that subjects have."""
    values = [
        (cohort.at_risk if name in cohort.at_risk.schema else cohort.records).select(name).unique()
        for name in dict.fromkeys([*inner.names, *outer.names])
    ]
    if not values or prod(one.height for one in values) > MOST_CASES:
        return False
    cases = values[0]
    for one in values[1:]:
        cases = cases.join(one, how="cross")
    inside, outside = inner.holds(cases), outer.holds(cases)
    return bool(inside.any() and (outside | ~inside).all())
