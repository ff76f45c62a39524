"""Single doses from exposure records that cover several."""

from __future__ import annotations

from datetime import time

import polars as pl

from adam.derive.selection import identify
from adam.errors import AdamError

# Hours between doses, by CDISC frequency term. Doses within a day are taken as evenly spaced.
_INTERVALS = {
    **{
        "QD": 24,
        "QAM": 24,
        "QPM": 24,
        "QHS": 24,
        "QN": 24,
        "BID": 12,
        "TID": 8,
        "QID": 6,
        "QH": 1,
        "QOD": 48,
    },
    **{"DAILY": 24, "ONCE DAILY": 24, "TWICE DAILY": 12, "WEEKLY": 168, "ONCE WEEKLY": 168},
    **{f"Q{hours}H": hours for hours in range(2, 73)},
    **{f"Q{days}D": 24 * days for days in range(2, 8)},
    **{"EVERY WEEK": 168, "QS": 168, "QW": 168},
    **{
        term: 168 * weeks
        for weeks in range(2, 17)
        for term in (f"EVERY {weeks} WEEKS", f"Q{weeks}S", f"Q{weeks}W")
    },
}


def dose_interval(frequency: pl.Expr) -> pl.Expr:
    """Hours between doses. Missing for a single dose, and for a frequency with no fixed interval."""
    return frequency.str.to_uppercase().replace_strict(_INTERVALS, default=None, return_dtype=pl.Float64)


def dose_count(frame: pl.DataFrame, *, start: str, end: str, frequency: str) -> pl.Series:
    """How many doses each record covers. `end` is a date (its whole day counts) or a datetime.

    Missing for repeated doses with no end.
    """
    first, last = pl.col(start), pl.col(end)
    interval = dose_interval(pl.col(frequency))
    once = (pl.col(frequency).str.to_uppercase() == "ONCE").fill_null(False)
    one_day = (last.cast(pl.Date) == first.cast(pl.Date)).fill_null(True)
    rare = (
        pl.col(frequency).str.contains(r"(?i)^(Q[0-9]*M|PA|BI[MS]|TIS)$|WEEK|MONTH|YEAR") & interval.is_null()
    )
    single = once | ((pl.col(frequency).is_null() | (rare & last.is_not_null()).fill_null(False)) & one_day)
    if (
        bad := frame.filter((~single & interval.is_null()) | (last.cast(pl.Date) < first.cast(pl.Date)))
    ).height:
        raise AdamError(
            "the doses cannot be counted: the frequency has no fixed interval that we know, or the record "
            "ends before it starts",
            records=identify(bad, [frequency, start, end]),
            remedy="Doses are counted for ONCE and for fixed intervals such as QD, Q8H or EVERY 2 WEEKS. "
            "For any other, derive the count yourself, or have each dose start and end on one day.",
        )
    days = (last.cast(pl.Date) - first.cast(pl.Date)).dt.total_days()
    if frame.schema[end] == pl.Date:
        last = last.cast(pl.Datetime("us")) + pl.duration(days=1)
    doses = (last - first.cast(pl.Datetime("us"))).dt.total_seconds() / 3600 / interval
    # Doses are not given on the minute, so daily ones are counted by date and others to the nearest.
    within_days = doses.ceil() if frame.schema[end] == pl.Date else (doses + 0.5).floor() + 1
    by_date = (days * 24 / interval).floor() + 1
    if frame.schema[end] != pl.Date:
        # A bedtime dose in the small hours is that of the evening before.
        small_hours = first.cast(pl.Datetime("us")).dt.time().is_between(time(0, 1), time(4))
        by_date += pl.col(frequency).str.contains("(?i)^Q(HS|PM|N)$") & small_hours
        # An infusion that runs past midnight is not a further dose.
        by_date = pl.min_horizontal(by_date, (doses + 0.75).floor() + 1)
        # Nor is a patch that is worn overnight.
        by_date = pl.when(doses <= 0.6).then(1).otherwise(by_date)
    count = pl.when(interval >= 24).then(by_date).otherwise(within_days)
    return frame.select(pl.when(single).then(1).otherwise(count).cast(pl.Int64)).to_series()


def single_doses(frame: pl.DataFrame, *, start: str, end: str, frequency: str) -> pl.DataFrame:
    """A record for each dose, with `start` (a datetime) moved to it and ELAPSED, the hours since the first.

    The last of several is at `end`, if that has a time. Repeated doses with no end give their first only.
    """
    counts = dose_count(frame, start=start, end=end, frequency=frequency).fill_null(1)
    doses = frame.with_columns(counts.alias("~count"), ELAPSED=pl.int_ranges(counts)).explode("ELAPSED")
    hours = pl.col("ELAPSED") * dose_interval(pl.col(frequency)).fill_null(0)
    when = pl.col(start) + pl.duration(hours=hours.cast(pl.Int64))
    if frame.schema[end] != pl.Date:
        final = (pl.col("ELAPSED") == pl.col("~count") - 1) & (pl.col("ELAPSED") > 0)
        when = pl.when(final & (when.dt.date() == pl.col(end).dt.date())).then(end).otherwise(when)
    return doses.with_columns(when.alias(start), ELAPSED=hours).drop("~count")
