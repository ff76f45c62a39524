"""A column of cells as the text that its writer meant, where a spreadsheet made numbers and dates of it.

A column is a frame with each cell's `row` and `text`, and any `number`, `format` and `moment`.
"""

from __future__ import annotations

import polars as pl

from adam.io.sas import DATETIME

_TEXT, _NUMBER, _MOMENT = pl.col("text"), pl.col("number"), pl.col("moment")
_FORMAT = pl.col("format").fill_null("")
_FIXED = r"^[#,]*(0+)(?:\.(0*)#*)?(%?)$"  # 000, 0.00 and 0%

IS_DATE = _MOMENT.is_not_null()
IS_NUMBER = _NUMBER.is_not_null() & ~IS_DATE
IS_DURATION = IS_DATE & _FORMAT.str.contains(r"\[") & (_NUMBER >= 1)
_IS_TRUTH = IS_NUMBER & _TEXT.is_in(["true", "false"])
_IS_TIME = _MOMENT.dt.year() < 1900
_AT_MIDNIGHT = _MOMENT.dt.truncate("1d") == _MOMENT


def with_moments(cells: pl.DataFrame) -> pl.DataFrame:
    """A date is a stored number that fastexcel has spelled as a date and time."""
    spelled = pl.when(_NUMBER.is_not_null() & _TEXT.str.contains(":", literal=True)).then(_TEXT)
    return cells.with_columns(moment=spelled.str.strptime(DATETIME, "%Y-%m-%d %H:%M:%S%.f", strict=False))


def _shows(part: str) -> pl.Expr:
    return _FORMAT.str.replace_all(r'"[^"]*"|\\.', "").str.contains(part)


def as_temporal(cells: pl.DataFrame, name: str) -> pl.Series:
    """Cells that are all dates, as times, dates or datetimes."""
    moment = _MOMENT.alias(name)
    times, dates = cells.select(times=_IS_TIME.all(), dates=_AT_MIDNIGHT.all()).row(0)
    return cells.select(
        moment.dt.time() if times else moment.dt.date() if dates and not name.endswith("DTM") else moment
    ).to_series()


def for_number(cells: pl.DataFrame) -> pl.Series:
    """Numbers with all their digits, whatever their format shows."""
    exact = pl.when(IS_NUMBER).then(_NUMBER.cast(pl.String))
    return cells.select(exact.otherwise(_TEXT)).to_series()


def for_text(cells: pl.DataFrame, name: str) -> pl.Series:
    """Numbers as their format shows them, unless that would round them, and dates in ISO 8601."""
    text = _TEXT
    for is_one, spelled in (
        (IS_DATE, _iso(name)),
        (IS_NUMBER, _shown()),
        (_IS_TRUTH, _TEXT.str.to_uppercase()),
    ):
        if cells.select(is_one.any()).item():
            text = pl.when(is_one).then(spelled).otherwise(text)
    return cells.select(text).to_series()


def _shown() -> pl.Expr:
    width, places, percent = (_FORMAT.str.extract(_FIXED, group).fill_null("") for group in (1, 2, 3))
    number = pl.when(percent == "%").then(_NUMBER * 100).otherwise(_NUMBER)
    number = pl.when(number % 1 == 0).then(number).otherwise(number.round_sig_figs(15))
    plain = number.cast(pl.String).str.strip_suffix(".0")
    whole = plain.str.extract("^-?([0-9]+)").str.pad_start(width.str.len_bytes(), "0")
    fraction = plain.str.extract(r"\.([0-9]+)$").fill_null("").str.pad_end(places.str.len_bytes(), "0")
    sign = pl.when(number < 0).then(pl.lit("-")).otherwise(pl.lit(""))
    padded = pl.concat_str(sign, whole, pl.lit("."), fraction).str.strip_suffix(".")
    return pl.when(plain.str.contains("[eE]")).then(plain).otherwise(padded) + percent


def _iso(name: str) -> pl.Expr:
    moment = _MOMENT.dt.round("1s")
    seconds = _shows("s") | (moment.dt.second() != 0)
    time = pl.when(seconds).then(moment.dt.to_string("%H:%M:%S")).otherwise(moment.dt.to_string("%H:%M"))
    hour_only = (
        _FORMAT.str.contains("h[^:m]*$") & ~_FORMAT.str.contains(":") & (moment == moment.dt.truncate("1h"))
    )
    time = pl.when(hour_only & ~_IS_TIME).then(moment.dt.to_string("%H")).otherwise(time)
    # A spreadsheet stores 2020-03 as the first of March, and keeps the day out of sight.
    partial = _AT_MIDNIGHT & (moment.dt.day() == 1) & _shows("y") & ~_shows("d")
    timed = ~_AT_MIDNIGHT | (_shows("h") & _tells_midnight()) | pl.lit(name.endswith("DTM"))
    return (
        pl.when(_IS_TIME)
        .then(time)
        .when(partial & (moment.dt.month() == 1) & ~_shows("m"))
        .then(moment.dt.to_string("%Y"))
        .when(partial)
        .then(moment.dt.to_string("%Y-%m"))
        .when(timed)
        .then(moment.dt.to_string("%Y-%m-%dT") + time)
        .otherwise(moment.dt.to_string("%Y-%m-%d"))
    )


def _tells_midnight() -> pl.Expr:
    """Whether a date without a time looks different here from one at midnight."""
    return (IS_DATE & ~_shows("h")).any() & (IS_DATE & ~_AT_MIDNIGHT).any()


def doubts(name: str, is_number: bool, may_be_date: bool) -> dict[str, pl.Expr]:
    """The cells whose reading is a guess, by what is to be said of them."""
    if is_number:
        return {
            "has percentages, which were read as fractions (0.5 for 50%)": IS_NUMBER & _shows("%"),
            "has numbers with no date format, which may count days from 1900 or, as SAS does, from 1960": (
                IS_NUMBER & pl.lit(name.endswith(("DT", "DTM")))
            ),
        }
    yearless = _shows("d") & ~_shows("y")
    midnight = _AT_MIDNIGHT & _shows("h") & ~_tells_midnight() & (IS_DATE & ~_AT_MIDNIGHT).any()
    return {
        "has dates or times that the spreadsheet may have made of text such as 1-2 or 1:40": (
            IS_DATE & (yearless | IS_DURATION if may_be_date else pl.lit(True))
        ),
        "has dates in 1905, which may be years that were typed into cells for dates": (
            IS_DATE & _NUMBER.is_between(1900, 2100) & _AT_MIDNIGHT
        ),
        "has times of 00:00, which were taken for dates without a time": (
            IS_DATE & midnight & pl.lit(name.endswith("DTC"))
        ),
        "has numbers of over 15 digits, of which a spreadsheet keeps only 15": _NUMBER.abs() >= 1e15,
        "has numbers that were read without what their format adds to them": (
            IS_NUMBER & _FORMAT.str.contains(r'["\\/-]') & ~_FORMAT.str.contains(r"e[-+]")
        ),
    }
