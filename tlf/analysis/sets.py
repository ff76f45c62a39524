"""The sets of records behind a display's numbers. A cell holds the number of its set."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

OF = "_of"
"""The column with the set that a cell counts or summarises. Null is the empty set."""
AMONG = "_among"
"""The column with the set that is its denominator."""
NO_SET = -1
"""Stands for null in a link."""


def of(statistic: str) -> str:
    """The column with the set of one statistic or table column, where those of a row differ."""
    return f"{OF} {statistic}"


def among_of(column: str) -> str:
    return f"{AMONG} {column}"


@dataclass(frozen=True)
class Members:
    records: pl.Series
    """Values of `_record`, which numbers ADSL's records and then the dataset's."""
    how: str = ""
    """What chose them, beyond the cell's page, row and group."""
    variable: str | None = None
    """The one that is summarised."""
    averaged: bool = False
    """Each subject's mean is what is summarised."""
    left_out: Mapping[str, pl.Series] = field(default_factory=dict)
    """The records that a model did not use, by the reason."""


NOBODY = Members(pl.Series("_record", [], pl.UInt32))


class Sets:
    """A set is worked out only when it is asked for, which a build without a trace never does."""

    def __init__(self) -> None:
        self._starts, self._size = list[int](), 0
        self._finders: list[Callable[[int], Members]] = []

    def add(self, count: int, find: Callable[[int], Members]) -> pl.Series:
        """Numbers for `count` new sets, each of which `find` gives by its place among them."""
        self._starts.append(self._size)
        self._finders.append(find)
        self._size += count
        return pl.int_range(self._size - count, self._size, eager=True).alias(OF)

    def __getitem__(self, number: int | None) -> Members:
        if number is None or number == NO_SET:
            return NOBODY
        place = bisect_right(self._starts, number) - 1
        return self._finders[place](number - self._starts[place])

    def gather(
        self,
        records: pl.DataFrame,
        by: Sequence[str],
        *numbers: pl.Expr,
        how: str = "",
        variable: str | None = None,
    ) -> pl.DataFrame:
        """A row for each combination of `by`, with its set in OF and the aggregates `numbers` of that set."""
        found = records.group_by(by, maintain_order=True).agg(*numbers, _members="_record")
        members = found["_members"]
        sets = self.add(found.height, lambda place: Members(members[place], how, variable))
        return found.drop("_members").with_columns(sets)

    def where(
        self,
        steps: pl.DataFrame,
        records: pl.DataFrame,
        by: Sequence[str],
        at: str,
        test: Callable[[float], pl.Expr],
    ) -> pl.Series:
        """For each step of a curve, the set of that curve's records that pass `test` at the step's `at`."""

        def members(place: int) -> Members:
            own = records.join(steps[place].select(by), on=by, how="semi", nulls_equal=True)
            return Members(own.filter(test(steps[at][place]))["_record"])

        return self.add(steps.height, members)

    def unions(self, numbers: pl.DataFrame) -> pl.Series:
        """For each row, the set that holds those in its columns."""
        return self.add(
            numbers.height, lambda place: Members(pl.concat(self[one].records for one in numbers.row(place)))
        )

    def each(
        self, records: pl.DataFrame, variable: str | None = None, columns: Sequence[str] = ("_record",)
    ) -> pl.Series:
        """A set for each row, of the records that it has in `columns`."""
        own = records.select(columns)
        return self.add(own.height, lambda place: Members(pl.Series(own.row(place)), variable=variable))


def curve_sets(
    sets: Sets, curve: pl.DataFrame, records: pl.DataFrame, time: str, censor: str, by: Sequence[str]
) -> pl.DataFrame:
    """A survival `curve` with the sets of its counts at each time, and of all its records."""
    when, event = pl.col("time"), pl.col(censor) == 0
    records = records.with_columns(time=pl.col(time))
    tests: dict[str, Callable[[float], pl.Expr]] = {
        OF: lambda at: pl.lit(True),
        of("at_risk"): lambda at: when >= at,
        of("events"): lambda at: (when == at) & event,
        of("censored"): lambda at: (when == at) & ~event,
    }
    return curve.with_columns(
        sets.where(curve, records, by, "time", test).alias(name) for name, test in tests.items()
    )
