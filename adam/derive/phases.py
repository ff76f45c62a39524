"""When a record falls: before or on treatment, and in which period."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from adam.derive.selection import flag


@dataclass(frozen=True, eq=False)
class Moment:
    """A date, and its datetime where the time was recorded. Times count only when both sides have one."""

    date: pl.Expr
    datetime: pl.Expr | None = None


def is_before(moment: Moment, reference: Moment, *, same_day: pl.Expr | bool, same_time: bool) -> pl.Expr:
    """Whether `moment` precedes `reference`. `same_day` is the answer on that day when a time is missing."""
    untimed = pl.lit(same_day) if isinstance(same_day, bool) else same_day
    if moment.datetime is not None and reference.datetime is not None:
        timed = moment.datetime <= reference.datetime if same_time else moment.datetime < reference.datetime
        untimed = timed.fill_null(untimed)
    return pl.when(moment.date == reference.date).then(untimed).otherwise(moment.date < reference.date)


def is_after(moment: Moment, reference: Moment | None, days: int = 0) -> pl.Expr:
    """Whether `moment` is more than `days` past `reference`. False where either is missing."""
    if reference is None:
        return pl.lit(False)
    if days:
        reference = Moment(reference.date + pl.duration(days=days))
    return is_before(reference, moment, same_day=False, same_time=False).fill_null(False)


def emergent_flag(
    start: Moment, end: Moment, first_dose: Moment, last_dose: Moment | None = None, days_after: int = 0
) -> pl.Expr:
    """Y for an event that starts on treatment. With no start it is emergent, unless it ended before."""
    early = is_after(first_dose, start) | is_after(first_dose, end)
    return flag(first_dose.date.is_not_null() & ~early & ~is_after(start, last_dose, days_after))


def on_treatment_flag(
    start: Moment, end: Moment, first_dose: Moment, last_dose: Moment | None = None, days_after: int = 0
) -> pl.Expr:
    """Y for what overlaps treatment. A missing start or end is taken as open."""
    return flag(
        first_dose.date.is_not_null() & ~is_after(first_dose, end) & ~is_after(start, last_dose, days_after)
    )


def period(moment: Moment, periods: Mapping[int, tuple[Moment, Moment | None]]) -> pl.Expr:
    """The number of the latest period that has started by `moment`, unless that period has ended."""
    found = pl.lit(None, pl.Int32)
    for number, (start, end) in sorted(periods.items()):
        started = ~is_before(moment, start, same_day=False, same_time=False)
        found = pl.when(started).then(pl.when(~is_after(moment, end)).then(number)).otherwise(found)
    return found
