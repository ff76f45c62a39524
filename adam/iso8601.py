"""SDTM's ISO 8601 dates and times, whole or partial, as polars expressions."""

import polars as pl

PARTS = ("year", "month", "day", "hour", "minute", "second")

# A dash stands for an unknown part that a known part follows: 2014---15, 2014-03-15T-:30.
_MOMENT = (
    r"^(?:(?<year>[0-9]{4})|-)(?:-(?:(?<month>[0-9]{2})|-)(?:-(?:(?<day>[0-9]{2})|-)"
    r"(?:T(?:(?<hour>[0-9]{2})|-)(?::(?:(?<minute>[0-9]{2})|-)(?::(?<second>[0-9]{2}(?:\.[0-9]+)?))?)?"
    r"(?<zone>Z|[+-][0-9]{2}:[0-9]{2})?)?)?)?$"
)
_DURATION = r"^-?P(?:[0-9.]+[YMWD])*(?:T(?:[0-9.]+[HMS])+)?$"


def parts(dtc: pl.Expr) -> pl.Expr:
    """A struct of year, month, day, hour, minute and second; an unknown part is null."""
    found = dtc.str.extract_groups(_MOMENT)
    return found.struct.with_fields(
        pl.field(list(PARTS[:-1])).cast(pl.Int32), pl.field("second").cast(pl.Float64)
    )


def days_in_month(year: pl.Expr, month: pl.Expr) -> pl.Expr:
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return pl.when(month == 2).then(28 + leap.cast(pl.Int32)).otherwise(31 - month.is_in([4, 6, 9, 11]))


def invalid(dtc: pl.Expr) -> pl.Expr:
    """True where a value is neither a possible date and time, whole or partial, nor an interval."""
    ends = dtc.str.splitn("/", 2)
    start, end = ends.struct[0], ends.struct[1]
    interval = (_moment(start) & (_moment(end) | _duration(end))) | (_duration(start) & _moment(end))
    return dtc.is_not_null() & ~pl.when(end.is_null()).then(_moment(start)).otherwise(interval)


def _duration(text: pl.Expr) -> pl.Expr:
    return text.str.contains(_DURATION) & text.str.contains("[0-9]")


def _moment(text: pl.Expr) -> pl.Expr:
    year, month, day, hour, minute, second = (pl.field(name) for name in PARTS)
    # An unknown year may be a leap year, and an unknown month may have 31 days.
    longest = days_in_month(year.fill_null(2000), month.fill_null(1))
    ranges = [
        year >= 1,
        month.is_between(1, 12),
        day.is_between(1, longest),
        hour < 24,
        minute < 60,
        second < 60,
    ]
    possible = pl.all_horizontal(check.fill_null(True) for check in ranges)
    in_range = parts(text).struct.with_fields(ok=possible).struct.field("ok")
    return text.str.contains(_MOMENT) & text.str.contains("[0-9]") & in_range.fill_null(False)
