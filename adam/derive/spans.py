"""A recorded time is a span. `order` is the one place that says which of two came first."""

from __future__ import annotations

from dataclasses import dataclass

import polars as pl

from adam.derive.dates import date_range
from adam.iso8601 import duration_parts

BEFORE, AFTER = -1, 1
INSTANT = pl.Datetime("us")
# Spans are worked out in microseconds, as whole numbers are much quicker than the calendar.
SECOND = 1_000_000
MINUTE, HOUR, DAY = 60 * SECOND, 3600 * SECOND, 86400 * SECOND
_LENGTHS = {"Y": (365 * DAY, 366 * DAY), "MO": (28 * DAY, 31 * DAY)} | {
    unit: (length, length) for unit, length in zip("WDHMS", (7 * DAY, DAY, HOUR, MINUTE, SECOND), strict=True)
}


@dataclass(frozen=True, eq=False)
class Span:
    """The first and the last second that a recorded time could be. A missing end of it is open."""

    earliest: pl.Expr
    latest: pl.Expr

    @classmethod
    def unknown(cls) -> Span:
        return cls(pl.lit(None, INSTANT), pl.lit(None, INSTANT))

    @classmethod
    def around(cls, instant: pl.Expr, length: pl.Expr | int) -> Span:
        """The second, minute, hour or day that holds a date or datetime."""
        ticks = instant.cast(INSTANT).cast(pl.Int64)
        first = ticks - ticks % length
        return cls(first.cast(INSTANT), (first + (length - SECOND)).cast(INSTANT))

    @classmethod
    def of_day(cls, date: pl.Expr) -> Span:
        first = date.cast(pl.Date).cast(pl.Int64) * DAY
        return cls(first.cast(INSTANT), (first + (DAY - SECOND)).cast(INSTANT))

    @classmethod
    def of_text(cls, frame: pl.DataFrame, dtc: pl.Expr) -> Span:
        """ISO 8601 text, whole or partial, on the rows of `frame`."""
        found = date_range(frame, dtc)
        return cls(pl.lit(found["earliest"]), pl.lit(found["latest"]))

    @property
    def known(self) -> pl.Expr:
        return self.earliest.is_not_null() | self.latest.is_not_null()

    @property
    def within_day(self) -> pl.Expr:
        return (self.earliest.cast(pl.Int64) // DAY == self.latest.cast(pl.Int64) // DAY).fill_null(False)

    @property
    def to_the_minute(self) -> pl.Expr:
        return ((self.latest - self.earliest).cast(pl.Int64) < MINUTE).fill_null(False)

    def only(self, condition: pl.Expr) -> Span:
        return Span(pl.when(condition).then(self.earliest), pl.when(condition).then(self.latest))

    def otherwise(self, other: Span) -> Span:
        return Span(
            pl.when(self.known).then(self.earliest).otherwise(other.earliest),
            pl.when(self.known).then(self.latest).otherwise(other.latest),
        )

    def narrowed(self, other: Span) -> Span:
        """The time that the two have in common. Where they contradict each other, this one holds."""
        earliest = pl.max_horizontal(self.earliest, other.earliest)
        latest = pl.min_horizontal(self.latest, other.latest)
        return Span(earliest, latest).only(order(self, other).is_null()).otherwise(self)

    def days_later(self, days: int) -> Span:
        """A number of days is counted in whole days, so the time of day is then dropped."""
        if not days:
            return self
        first, last = (Span.of_day(end + pl.duration(days=days)) for end in (self.earliest, self.latest))
        return Span(first.earliest, last.latest)

    def after(self, duration: pl.Expr) -> Span:
        """The end of what starts in this span and lasts for an ISO 8601 duration.

        P7D may or may not count its first day, and a month has 28 to 31 days.
        """
        counts = duration_parts(duration)
        known = pl.any_horizontal(count.is_not_null() for count in counts.values())
        least, most = (
            pl.sum_horizontal(counts[unit] * float(ends[end]) for unit, ends in _LENGTHS.items())
            for end in (0, 1)
        )
        least = pl.when(duration.str.contains("T")).then(least).otherwise((least - DAY).clip(lower_bound=0))
        early, late = (pl.duration(microseconds=length.cast(pl.Int64)) for length in (least, most))
        return Span(self.earliest + early, self.latest + late).only(known & duration.str.starts_with("P"))

    def all_before(self) -> Span:
        """A time that is known only to precede this one."""
        return Span(pl.lit(None, INSTANT), self.earliest - pl.duration(seconds=1))

    def onwards(self) -> Span:
        """A time that is known only not to precede this one."""
        return Span(self.earliest, pl.lit(None, INSTANT))


def order(first: Span, second: Span) -> pl.Expr:
    """BEFORE or AFTER where `first` is wholly on that side of `second`, and otherwise missing."""
    return (
        pl.when(first.latest < second.earliest)
        .then(pl.lit(BEFORE, pl.Int8))
        .when(first.earliest > second.latest)
        .then(pl.lit(AFTER, pl.Int8))
    )


def precedes(first: Span, second: Span) -> pl.Expr:
    """True only where it is certain."""
    return order(first, second).eq_missing(BEFORE)
