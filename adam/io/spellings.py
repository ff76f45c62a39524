"""Dates and times from text. Only spellings that can mean one thing are read."""

from __future__ import annotations

import polars as pl

from adam.io.sas import DATETIME

_ISO_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_SAS_DATE = r"[0-9]{2}[A-Z]{3}[0-9]{4}"
_TIME = r"[0-9]{1,2}:[0-9]{2}:[0-5][0-9](\.[0-9]{1,9})?"

# The pattern comes first because polars' parser is lenient: it reads 14-01-02 as the year 14.
_SPELLINGS = {
    "date": (pl.Date(), {_ISO_DATE: "%Y-%m-%d", _SAS_DATE: "%d%b%Y"}),
    "time": (pl.Time(), {_TIME: "%H:%M:%S%.f"}),
    "datetime": (
        DATETIME,
        {
            f"{_ISO_DATE}T{_TIME}": "%Y-%m-%dT%H:%M:%S%.f",
            f"{_SAS_DATE}:{_TIME}": "%d%b%Y:%H:%M:%S%.f",
        },
    ),
}


def parse_temporal(text: pl.Series, kind: str) -> pl.Series:
    """ISO 8601 or SAS's DATE9 and DATETIME20 as a `date`, `datetime` or `time`; null where it is neither."""
    dtype, spellings = _SPELLINGS[kind]
    value = pl.first().str.strip_chars().str.to_uppercase()
    if kind != "date":
        value = value.str.strip_suffix("Z").str.replace(" ", "T")
        value = value.str.replace(r"(^|T)([0-9]{1,2}:[0-9]{2})$", "${1}${2}:00")
    readings = (
        pl.when(
            pl.first().str.contains(f"^{pattern}$") & ~pl.first().str.contains("^([0-9]{2}[A-Z]{3})?0000")
        )
        .then(pl.first())
        .str.strptime(dtype, format, strict=False, cache=False)
        for pattern, format in spellings.items()
    )
    return text.to_frame().select(value).select(pl.coalesce(readings)).to_series()
