"""When a record falls: before or on treatment, and in which period."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from adam.derive.selection import flag
from adam.derive.spans import SECOND, Span, precedes


@dataclass(frozen=True, eq=False)
class Moment:
    """A date, and its datetime where the time was recorded. Times count only when both sides have one."""

    date: pl.Expr
    datetime: pl.Expr | None = None


def _span(moment: Moment | None) -> Span:
    if moment is None:
        return Span.unknown()
    day = Span.of_day(moment.date)
    return day if moment.datetime is None else Span.around(moment.datetime, SECOND).otherwise(day)


def emergent_flag(
    start: Moment, end: Moment, first_dose: Moment, last_dose: Moment | None = None, days_after: int = 0
) -> pl.Expr:
    """Y for an event that starts on treatment. With no start it is emergent, unless it ended before."""
    overlaps = on_treatment_flag(start, end, first_dose, last_dose, days_after)
    return pl.when(~precedes(_span(start), _span(first_dose))).then(overlaps)


def on_treatment_flag(
    start: Moment, end: Moment, first_dose: Moment, last_dose: Moment | None = None, days_after: int = 0
) -> pl.Expr:
    """Y for what overlaps treatment. A missing start or end is taken as open."""
    first, last = _span(first_dose), _span(last_dose).days_later(days_after)
    return flag(first.known & ~precedes(_span(end), first) & ~precedes(last, _span(start)))


def period(moment: Moment, periods: Mapping[int, tuple[Moment, Moment | None]]) -> pl.Expr:
    """The number of the latest period that has started by `moment`, unless that period has ended."""
    return period_of(_span(moment), {n: (_span(start), _span(end)) for n, (start, end) in periods.items()})


def period_of(when: Span, periods: Mapping[int, tuple[Span, Span]]) -> pl.Expr:
    """As `period`. A time that may be on either side of a period's start is in that period."""
    found = pl.lit(None, pl.Int32)
    begun = {n: when.known & start.known & ~precedes(when, start) for n, (start, _) in periods.items()}
    # A period that was missed may be made up after a later one.
    latest = pl.max_horizontal(
        Span.unknown().earliest, *(pl.when(begun[n]).then(periods[n][0].earliest) for n in periods)
    )
    for number, (start, end) in sorted(periods.items()):
        started = begun[number] & (start.latest >= latest).fill_null(True)
        found = pl.when(started).then(pl.when(~precedes(end, when)).then(number)).otherwise(found)
    return found
