"""SDTM's ISO 8601 dates and times, whole or partial, as polars expressions."""

import polars as pl

PARTS = ("year", "month", "day", "hour", "minute", "second")

# A dash stands for an unknown part that a known part follows: 2014---15, 2014-03-15T-:30.
_MOMENT = (
    r"^(?:(?<year>[0-9]{4})|-)(?:-(?:(?<month>[0-9]{2})|-)(?:-(?:(?<day>[0-9]{2})|-)"
    r"(?:T(?:(?<hour>[0-9]{2})|-)(?::(?:(?<minute>[0-9]{2})|-)(?::(?<second>[0-9]{2}(?:\.[0-9]+)?))?)?"
    r"(?<zone>Z|[+-][0-9]{2}:[0-9]{2})?)?)?)?$"
)
_YEAR, _PART = "^([0-9]{4}|-)", "([0-9]{2}|-)"
_OUT_OF_RANGE = "|".join(
    [
        "^0000",
        f"{_YEAR}-(00|1[3-9]|[2-9])",
        f"{_YEAR}-{_PART}-(00|3[2-9]|[4-9])",
        f"{_YEAR}-(02-3|(04|06|09|11)-31)",
        "T(2[4-9]|[3-9])",
        f"T{_PART}(:{_PART})?:[6-9]",
    ]
)
_DURATION = (
    r"^-?P(?:(?<Y>[0-9.]+)Y)?(?:(?<MO>[0-9.]+)M)?(?:(?<W>[0-9.]+)W)?(?:(?<D>[0-9.]+)D)?"
    r"(?:T(?:(?<H>[0-9.]+)H)?(?:(?<M>[0-9.]+)M)?(?:(?<S>[0-9.]+)S)?)?$"
)


def parts(dtc: pl.Expr) -> pl.Expr:
    """A struct of year, month, day, hour, minute and second; an unknown part is null."""
    found = dtc.str.extract_groups(_MOMENT)
    return found.struct.with_fields(
        pl.field(list(PARTS[:-1])).cast(pl.Int32), pl.field("second").cast(pl.Float64)
    )


def duration_parts(text: pl.Expr) -> dict[str, pl.Expr]:
    """The numbers in a duration such as P1DT12H, without its sign, by unit. MO is months."""
    found = text.str.extract_groups(_DURATION)
    return {unit: found.struct.field(unit).cast(pl.Float64, strict=False) for unit in ("Y", "MO", *"WDHMS")}


def days_in_month(year: pl.Expr, month: pl.Expr) -> pl.Expr:
    february = 28 + _is_leap(year).cast(pl.Int32)
    return pl.when(month == 2).then(february).otherwise(31 - month.is_in([4, 6, 9, 11]))


def _is_leap(year: pl.Expr) -> pl.Expr:
    return (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))


def invalid(dtc: pl.Expr) -> pl.Expr:
    """True where a value is neither a possible date and time, whole or partial, nor an interval."""
    ends = dtc.str.split("/")
    moments, durations = (ends.list.eval(kind(pl.element())).list.sum() for kind in (is_moment, _duration))
    valid = (ends.list.len() <= 2) & (moments > 0) & (moments + durations == ends.list.len())
    return dtc.is_not_null() & ~valid


def _duration(text: pl.Expr) -> pl.Expr:
    return text.str.contains(_DURATION) & text.str.contains("[0-9]")


def is_moment(text: pl.Expr) -> pl.Expr:
    """True on a possible date and time, whole or partial. An unknown year may be a leap year."""
    leap_day = text.str.contains("^[0-9]{4}-02-29")
    year = text.str.head(4).cast(pl.Int32, strict=False)
    impossible = text.str.contains(_OUT_OF_RANGE) | (leap_day & ~_is_leap(year))
    return text.str.contains(_MOMENT) & text.str.contains("[0-9]") & ~impossible
