"""Dates, times and intervals."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from functools import partial
from typing import TypeVar

import polars as pl

from adam.errors import nearest
from adam.numbers import snap_to_whole
from adam.sql.values import Function, Misuse, Value, expect, fixed_text, known, known_text, real, whole

T = TypeVar("T")
DATETIME = pl.Datetime("us")

_SECONDS = {"week": 604800, "day": 86400, "hour": 3600, "minute": 60, "second": 1, "millisecond": 1e-3}
_MONTHS = {"year": 12, "quarter": 3, "month": 1}
_SHORT = {"y": "year", "q": "quarter", "mo": "month", "mon": "month", "w": "week", "d": "day", "h": "hour"}
_SHORT |= {"m": "minute", "min": "minute", "s": "second", "sec": "second", "ms": "millisecond"}
_SHORT |= {"dayofmonth": "day", "dayofweek": "dow", "dayofyear": "doy", "isoweek": "week"}
_STEPS = {"year": "1y", "quarter": "1q", "month": "1mo", "week": "1w", "day": "1d", "hour": "1h"}
_STEPS |= {"minute": "1m", "second": "1s", "millisecond": "1ms"}
_PARTS: dict[str, Callable[[pl.Expr], pl.Expr]] = {
    "century": lambda x: x.dt.century(),
    "decade": lambda x: x.dt.year() // 10,
    "year": lambda x: x.dt.year(),
    "isoyear": lambda x: x.dt.iso_year(),
    "quarter": lambda x: x.dt.quarter(),
    "month": lambda x: x.dt.month(),
    "week": lambda x: x.dt.week(),
    "day": lambda x: x.dt.day(),
    "doy": lambda x: x.dt.ordinal_day(),
    "dow": lambda x: x.dt.weekday() % 7,
    "isodow": lambda x: x.dt.weekday(),
    "hour": lambda x: x.dt.hour(),
    "minute": lambda x: x.dt.minute(),
    "second": lambda x: x.dt.second(),
    "millisecond": lambda x: x.dt.second(fractional=True) * 1e3,
    "microsecond": lambda x: x.dt.second(fractional=True) * 1e6,
    "time": lambda x: x.dt.time(),
    "epoch": lambda x: x.dt.epoch("us") / 1e6,
}
# TO_CHAR's and TO_DATE's codes, each before any that it starts with.
_CODES = {"YYYY": "%Y", "YY": "%y", "MONTH": "%B", "MON": "%b", "MM": "%m", "DDD": "%j", "DD": "%d"}
_CODES |= {"DAY": "%A", "DY": "%a", "HH24": "%H", "HH12": "%I", "HH": "%I", "MI": "%M", "SS": "%S"}
_CODES |= {"AM": "%p", "PM": "%p"}
_NUMBERS = ("%m", "%j", "%d", "%H", "%I", "%M", "%S")


def is_moment(value: Value) -> bool:
    return value.kind in ("a date", "a datetime", "a time")


def moment(value: Value) -> pl.Expr:
    expect(value, "a date", "a datetime", "a time")
    return value.expr.cast(DATETIME) if value.kind == "NULL" else value.expr


def _unit(word: str, table: Mapping[str, T]) -> tuple[str, T]:
    for name in (word.lower(), word.lower().removesuffix("s")):
        if (name := _SHORT.get(name, name)) in table:
            return name, table[name]
    raise Misuse(f"{word} is not a unit of time here", remedy=nearest(word, table))


def interval(written: str) -> Value:
    """`1 day, 2 hours`. With months its length varies, so it is kept as polars' text for an offset."""
    piece = r"\s*(-?\d+(?:\.\d+)?)\s*([A-Za-z]+)[\s,]*"
    if not re.fullmatch(f"(?:{piece})+", written):
        raise Misuse(f"{written} is not an interval", remedy="Write it as INTERVAL '2 days'.")
    months = seconds = 0.0
    for count, word in re.findall(piece, written):
        name, size = _unit(word, _MONTHS | _SECONDS)
        months += float(count) * size * (name in _MONTHS)
        seconds += float(count) * size * (name in _SECONDS)
    if not months:
        return Value(pl.lit(timedelta(seconds=seconds)), pl.Duration("us"))
    if months % 1 or months < 0 or seconds < 0:
        raise Misuse(f"{written} is not a count of whole months", remedy="Add or subtract whole months.")
    return Value(pl.lit(None), pl.Object(), f"{months:.0f}mo{seconds * 1e6:.0f}us")


def shifted(start: Value, by: Value, sign: int) -> pl.Expr:
    """A date plus days, a datetime plus seconds, or either plus an interval."""
    if start.kind == "a time" or is_moment(by):
        raise Misuse(
            f"{by.kind} cannot be added to {start.kind}",
            remedy="Add days to a date, or seconds to a datetime.",
        )
    if by.kind == "an interval of months":
        return moment(start).dt.offset_by(f"{'-' * (sign < 0)}{by.constant}")
    if by.kind == "an interval":
        return start.expr + by.expr if sign > 0 else start.expr - by.expr
    amount = real(by) * sign
    if start.kind == "a date":
        return (start.expr.cast(pl.Int32) + snap_to_whole(amount).floor()).cast(pl.Int32).cast(pl.Date)
    return moment(start) + (amount * 1e6).round().cast(pl.Int64).cast(pl.Duration("us"))


def elapsed(end: Value, start: Value) -> pl.Expr:
    """Days between dates, and seconds between datetimes or times."""
    if end.kind == "NULL":
        return pl.lit(None, pl.Float64)
    if end.kind != start.kind:
        raise Misuse(
            f"{start.kind} is subtracted from {end.kind}",
            remedy="Give both one type, with CAST(... AS DATE) or DATE '2020-01-31'.",
        )
    span = end.expr - start.expr
    return (
        span.dt.total_days().cast(pl.Float64) if end.kind == "a date" else span.dt.total_microseconds() / 1e6
    )


def from_iso(given: pl.Expr, to: pl.DataType, strict: bool) -> pl.Expr:
    """ISO 8601 text, in which the seconds or the whole time may be left out."""
    if to == pl.Date:
        return given.str.replace("[T ].*", "").str.to_date("%Y-%m-%d", strict=strict)
    given = given.str.replace("T", " ").str.replace(r"^(\d+-\d+-\d+)$", "${1} 00:00")
    given = given.str.replace(r"((?:^| )\d+:\d+)$", "${1}:00")
    if to == pl.Time:
        return given.str.to_time("%H:%M:%S%.f", strict=strict)
    return given.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="us", strict=strict)


def _converted(to: pl.DataType, value: Value, layout: Value | None = None, *, strict: bool = True) -> pl.Expr:
    if is_moment(value) and layout is None:
        return known(value).cast(to)
    if layout is None and to == pl.Time:
        return from_iso(known_text(value), to, True)
    return known_text(value).str.strptime(to, layout and _layout(layout), strict=strict)  # type: ignore[arg-type]


def _layout(value: Value) -> str:
    """A format in strftime's codes, from those or from the likes of YYYY-MM-DD."""
    written = fixed_text(value)
    return written if "%" in written else "".join(layout for _, layout in _codes(written))


def _codes(written: str) -> list[tuple[str, str]]:
    """Each code in a format such as YYYY-MM-DD, and each other character, with strftime's spelling."""
    found = re.findall(f'(?:FM)?(?:{"|".join(_CODES)})|"[^"]*"|.', written, flags=re.IGNORECASE)
    if unknown := [code for code in found if len(code) == 1 and code.isalpha() and code != "T"]:
        raise Misuse(f"{unknown[0]} is not a code of a date format", remedy="Use strftime's, as in '%d%b%Y'.")
    return [(code, _CODES.get(code.upper().removeprefix("FM"), code.strip('"'))) for code in found]


def _to_char(value: pl.Expr, written: str) -> pl.Expr:
    """A name takes the case of its code. Without FM, a number has leading zeros and a full name is padded."""
    if "%" in written or not written:
        return value.dt.strftime(written)
    pieces = []
    for code, layout in _codes(written):
        bare = code.upper().startswith("FM")
        piece = value.dt.strftime(layout.replace("%", "%-") if bare and layout in _NUMBERS else layout)
        if layout.startswith("%") and (code.isupper() or code.islower()):
            piece = piece.str.to_uppercase() if code.isupper() else piece.str.to_lowercase()
        pieces.append(piece.str.pad_end(9) if layout in ("%B", "%A") and not bare else piece)
    return pl.concat_str(pieces)


def part(unit: str, value: pl.Expr) -> pl.Expr:
    return _unit(unit, _PARTS)[1](value)


def _truncated(unit: str, value: pl.Expr) -> pl.Expr:
    return value.dt.truncate(_unit(unit, _STEPS)[1])


def _instant(value: Value) -> pl.Expr:
    return (
        pl.date(1970, 1, 1).dt.combine(value.expr) if value.kind == "a time" else moment(value).cast(DATETIME)
    )


def _boundaries(unit: str, start: pl.Expr, end: pl.Expr) -> pl.Expr:
    """How many starts of a unit lie between, as SAS's INTCK counts."""
    name, size = _unit(unit, _MONTHS | _SECONDS)
    start, end = (_truncated(name, value) for value in (start, end))
    if name in _MONTHS:
        return ((end.dt.year() - start.dt.year()) * 12 + end.dt.month() - start.dt.month()) // int(size)
    return (end - start).dt.total_milliseconds() // round(size * 1000)


_NAMED_PARTS = "YEAR QUARTER MONTH WEEK DAY DAYOFMONTH DAYOFWEEK DAYOFYEAR HOUR MINUTE SECOND"
CONVERSIONS = {"DATE", "TO_DATE", "TIME", "TIMESTAMP", "DATETIME", "STRPTIME", "TO_TIMESTAMP", "MAKE_DATE"}
FUNCTIONS = {
    **{name: Function(partial(part, name), moment) for name in _NAMED_PARTS.split()},
    **dict.fromkeys(["DATE", "TO_DATE"], Function(partial(_converted, pl.Date()))),
    **dict.fromkeys(
        ["TIMESTAMP", "DATETIME", "STRPTIME", "TO_TIMESTAMP"], Function(partial(_converted, DATETIME))
    ),
    **dict.fromkeys(["NOW", "CURRENT_TIMESTAMP", "LOCALTIMESTAMP"], Function(lambda: pl.lit(datetime.now()))),
    **dict.fromkeys(["CURRENT_TIME", "LOCALTIME"], Function(lambda: pl.lit(datetime.now().time()))),
    "CURRENT_DATE": Function(lambda: pl.lit(date.today())),
    "TRY_STRPTIME": Function(partial(_converted, DATETIME, strict=False)),
    **dict.fromkeys(["DATEDIFF", "DATE_DIFF"], Function(_boundaries, fixed_text, _instant, _instant)),
    "TIME": Function(partial(_converted, pl.Time())),
    "DATE_PART": Function(part, fixed_text, moment),
    "DATE_TRUNC": Function(_truncated, fixed_text, moment),
    "MAKE_DATE": Function(pl.date, whole, whole, whole),
    "STRFTIME": Function(lambda value, layout: value.dt.strftime(layout), moment, fixed_text),
    "TO_CHAR": Function(_to_char, moment, fixed_text),
}
