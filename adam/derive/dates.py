"""Dates from ISO 8601 text, with imputation; study day, duration and age."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import polars as pl

from adam import iso8601
from adam.derive.selection import Column, as_expr, evaluate, identify
from adam.errors import AdamError

Unit = Literal["seconds", "minutes", "hours", "days", "weeks", "months", "years"]

_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
_DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_IMPUTED = {None: [], "day": ["D"], "month": ["D", "M"], "year": ["D", "M", "Y"]}
_LAST_SECOND = pl.duration(seconds=86399)
_MOMENT = pl.Datetime("us")
_MOST_REMEMBERED = 20_000


def study_day(date: pl.Expr, reference: pl.Expr) -> pl.Expr:
    """Days since `reference`, which is day 1. There is no day 0."""
    days = (date.cast(pl.Date) - reference.cast(pl.Date)).dt.total_days()
    return pl.when(days >= 0).then(days + 1).otherwise(days)


def duration(start: pl.Expr, end: pl.Expr, unit: Unit = "days") -> pl.Expr:
    """Clock time for seconds, minutes and hours. Longer units count whole days, both ends included.

    A month is 365.25 / 12 days and a year 365.25.
    """
    if unit in _SECONDS:
        return (end - start).dt.total_microseconds() / 1e6 / _SECONDS[unit]
    return study_day(end, start) / _DAYS[unit]


def age(birth: pl.Expr, on: pl.Expr) -> pl.Expr:
    """Completed years. In a common year, a 29 February birthday falls on 1 March."""
    before_birthday = on.dt.strftime("%m%d") < birth.dt.strftime("%m%d")
    return on.dt.year() - birth.dt.year() - before_birthday.cast(pl.Int32)


def date_range(frame: pl.DataFrame, dtc: Column) -> pl.DataFrame:
    """For each ISO 8601 value, the `earliest` and `latest` moments that it could mean.

    `date_flag` and `time_flag` name its largest unknown part. Smaller parts after that one are not used.
    """
    text = evaluate(frame, as_expr(dtc).cast(pl.String)).to_frame("~text")
    # Dates repeat a lot, so each distinct one is parsed once, and several rules ask about the same ones.
    distinct = text["~text"].unique().sort()
    ranges = _remembered(tuple(distinct)) if len(distinct) <= _MOST_REMEMBERED else _parsed(distinct)
    if (bad := ranges.filter("bad")).height:
        records = frame.with_columns(text).join(bad, on="~text", how="semi").rename({"~text": "value"})
        raise AdamError(
            "these are not single ISO 8601 dates",
            records=identify(records, ["value"]),
            remedy="Write dates as 2014-03-15, 2014-03 or 2014-03-15T10:30.",
        )
    joined = text.join(ranges.drop("bad"), on="~text", how="left", nulls_equal=True, maintain_order="left")
    return joined.drop("~text")


@lru_cache(maxsize=32)
def _remembered(texts: tuple[str | None, ...]) -> pl.DataFrame:
    return _parsed(pl.Series("~text", texts, pl.String))


def _parsed(texts: pl.Series) -> pl.DataFrame:
    text = pl.col("~text")
    distinct = texts.to_frame().with_columns(bad=text.is_not_null() & ~iso8601.is_moment(text))
    year, month, day, hour, minute, second = map(pl.col, iso8601.PARTS)
    known = distinct.with_columns(iso8601.parts(pl.when(~pl.col("bad")).then(text)).struct.unnest())
    for larger, smaller in zip(iso8601.PARTS, iso8601.PARTS[1:], strict=False):
        known = known.with_columns(pl.when(pl.col(larger).is_not_null()).then(smaller).alias(smaller))

    def moment(m: int, d: pl.Expr | int, h: int, rest: int) -> pl.Expr:
        seconds = hour.fill_null(h) * 3600 + minute.fill_null(rest) * 60 + second.fill_null(rest)
        midnight = pl.date(year, month.fill_null(m), day.fill_null(d)).cast(_MOMENT)
        return midnight + pl.duration(microseconds=(seconds * 1e6).round().cast(pl.Int64))

    def flag(*names: tuple[pl.Expr, str]) -> pl.Expr:
        return pl.coalesce(pl.when(part.is_null()).then(pl.lit(letter)) for part, letter in names)

    return known.select(
        "~text",
        "bad",
        earliest=moment(1, 1, 0, 0),
        latest=moment(12, iso8601.days_in_month(year, month.fill_null(12)), 23, 59),
        date_flag=flag((year, "Y"), (month, "M"), (day, "D")),
        time_flag=flag((hour, "H"), (minute, "M"), (second, "S")),
    )


def add_date(
    frame: pl.DataFrame,
    dtc: Column,
    prefix: str,
    *,
    impute: Literal["day", "month", "year"] | None = None,
    to: Literal["first", "middle", "last"] = "first",
    time: Literal["first", "last"] | None = None,
    not_before: Sequence[Column] = (),
    not_after: Sequence[Column] = (),
    start: Column | None = None,
    end: Column | None = None,
) -> pl.DataFrame:
    """Add `prefix` + DT, DTM, DTF and TMF: the date and datetime of `dtc`, and their imputation flags.

    `impute` is the largest part that may be filled in, and `to` says with what. Without `time`, the datetime
    is given only where hours and minutes were recorded.

    An imputed value moves to a bound in `not_before` or `not_after` only if that bound lies within the period
    that was recorded. `start` (of an end date) and `end` (of a start date) outrank the other bounds.
    """

    def as_moment(bound: Column, last: bool) -> pl.Series:
        values = evaluate(frame, bound).alias("~")
        if values.dtype not in (pl.Date, pl.Datetime, pl.Null):
            raise AdamError(f"the bound {bound} is not a date", remedy="Name a date or datetime variable.")
        moment = pl.col("~").cast(_MOMENT)
        return values.to_frame().select(
            moment + _LAST_SECOND if last and values.dtype == pl.Date else moment
        )["~"]

    lows = {f"low{n}": as_moment(bound, False) for n, bound in enumerate(not_before)}
    highs = {f"high{n}": as_moment(bound, True) for n, bound in enumerate(not_after)}
    nothing = pl.lit(None, _MOMENT)
    work = date_range(frame, dtc).with_columns(
        **lows,
        **highs,
        start=nothing if start is None else as_moment(start, False),
        end=nothing if end is None else as_moment(end, True),
    )
    earliest, latest, date_flag, time_flag = map(pl.col, ("earliest", "latest", "date_flag", "time_flag"))
    first, last, value = pl.col("start"), pl.col("end"), pl.col("value")

    def usable(bound: pl.Expr, *, outranked: bool = True) -> pl.Expr:
        inside = (bound >= earliest).fill_null(True) & (bound <= latest).fill_null(True)
        if outranked:
            inside &= (bound >= first).fill_null(True) & (bound <= last).fill_null(True)
        return pl.when(inside).then(bound)

    year = earliest.dt.year()
    middle = (
        pl.when(date_flag == "M").then(pl.date(year, 6, 30)).otherwise(pl.date(year, earliest.dt.month(), 15))
    )
    day = {"first": earliest, "middle": middle, "last": latest}[to].cast(pl.Date).cast(_MOMENT)
    late = (time or to) == "last"
    guess = (
        pl.when(date_flag.is_null())
        .then(latest if late else earliest)
        .otherwise(day + _LAST_SECOND if late else day)
    )
    # With no year there is no period, so only a bound on the side that `to` names can give a date.
    guess = guess.fill_null(
        pl.max_horizontal(nothing, *lows) if to != "last" else pl.min_horizontal(nothing, *highs)
    )
    work = work.with_columns(
        value=pl.when(date_flag.is_null() | date_flag.is_in(_IMPUTED[impute])).then(guess)
    )
    for pick, bounds in (
        (pl.max_horizontal, [usable(pl.col(name)) for name in lows]),
        (pl.min_horizontal, [usable(pl.col(name)) for name in highs]),
        (pl.max_horizontal, [] if start is None else [usable(first, outranked=False)]),
        (pl.min_horizontal, [] if end is None else [usable(last, outranked=False)]),
    ):
        if bounds:
            work = work.with_columns(value=pl.when(value.is_not_null()).then(pick(value, *bounds)))
    recorded = pl.when(time_flag.is_null() | (time_flag == "S")).then(earliest)
    present = pl.when(value.is_not_null())
    added = work.select(
        value.cast(pl.Date).alias(f"{prefix}DT"),
        (value if time else recorded).alias(f"{prefix}DTM"),
        present.then(date_flag).alias(f"{prefix}DTF"),
        present.then(time_flag if time else pl.lit(None, pl.String)).alias(f"{prefix}TMF"),
    )
    return frame.with_columns(added.get_columns())
