"""SAS's display formats, and its dates and times, which are numbers counted from 1960."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from adam.errors import AdamError

DATETIME = pl.Datetime("us")
DEFAULT_FORMATS = {"date": "DATE9.", "datetime": "DATETIME20.", "time": "TIME8."}

_DAYS_TO_1970 = 3653
_DAY = 86_400
_FIRST_DAY, _LAST_DAY = -715_509, 2_936_549  # Years 1 to 9999, which Python can show.

_FORMAT = re.compile(r"(\$?(?:[A-Z_](?:[A-Z0-9_]*[A-Z_])?)?)([0-9]{0,5})(?:\.([0-9]{0,2}))?")
_KINDS = {
    "datetime": re.compile(
        r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(E|B|IS)8601(DT|DN|DX|DZ|LX)|NLDATM\w*"
        r"|EURDFDT"
    ),
    "date": re.compile(
        r"DATE|DAY|DOWNAME|JULDAY|JULIAN|MONNAME|MONTH|MONYY|QTRR?|WEEK(DATE|DATX|DAY|U|V|W)|WORDDAT[EX]|YEAR"
        r"|YYMON|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(E|B|IS)8601DA|NLDATE\w*|MINGUO|NENGO"
        r"|EURDF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
    ),
    "time": re.compile(r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(E|B|IS)8601(TM|TX|TZ|LZ)|NLTIME|NLTIMAP"),
}


class Format(NamedTuple):
    """A display format in its parts; 0 stands for a width or decimals not given."""

    name: str = ""
    width: int = 0
    decimals: int = 0

    def __str__(self) -> str:
        return f"{self.name}{self.width or ''}.{self.decimals or ''}" if any(self) else ""

    @property
    def kind(self) -> str | None:
        """`date`, `datetime` or `time`, by the name alone."""
        return next((kind for kind, names in _KINDS.items() if names.fullmatch(self.name)), None)


def parse_format(text: str) -> Format | None:
    """`date9` or `DATE9.` in its parts, or None if it is no SAS format."""
    match = _FORMAT.fullmatch(text.strip().upper())
    return Format(match[1], int(match[2] or 0), int(match[3] or 0)) if match else None


def tidy_format(text: str) -> str:
    """A format as SAS spells it, if it is one."""
    parts = parse_format(text)
    return text.strip() if parts is None else str(parts)


def temporal_kind(dtype: pl.DataType) -> str | None:
    """`date`, `datetime` or `time` for those types."""
    return str(dtype.base_type()).lower() if dtype in (pl.Date, pl.Datetime, pl.Time) else None


def in_calendar(values: pl.Series) -> bool:
    """Whether all dates or datetimes lie in the years 1 to 9999."""
    unit = getattr(values.dtype, "time_unit", None)
    per_day = _DAY * {"ms": 10**3, "us": 10**6, "ns": 10**9}[unit] if unit else 1
    physical = values.to_physical()
    ends = (end for end in (physical.min(), physical.max()) if isinstance(end, int))
    return all(_FIRST_DAY <= end // per_day + _DAYS_TO_1970 <= _LAST_DAY for end in ends)


def to_numbers(values: pl.Series) -> np.ndarray:
    """The doubles that SAS would store, with NaN for missing."""
    kind = temporal_kind(values.dtype)
    physical = values.to_physical() if kind else values
    if kind == "date":
        physical = physical.cast(pl.Int64) + _DAYS_TO_1970
    elif kind == "datetime":
        physical = physical + _DAYS_TO_1970 * _DAY * 10**6
    numbers = physical.cast(pl.Float64).to_numpy()
    # numpy divides exactly; polars multiplies by the reciprocal, which can miss a whole second by a bit.
    return numbers / {"datetime": 1e6, "time": 1e9}[kind] if kind in ("datetime", "time") else numbers


def from_numbers(values: pl.Series, format: str) -> pl.Series:
    """Numbers as the dates or times that their format makes them; an error if that would lose any."""
    parts = parse_format(format)
    kind = parts.kind if parts else None
    if kind is None:
        return values
    if kind == "date":
        fits = values.is_between(_FIRST_DAY, _LAST_DAY) & (values == values.floor())
    elif kind == "datetime":
        fits = values.is_between(_FIRST_DAY * _DAY, (_LAST_DAY + 1) * _DAY, closed="left")
    else:
        fits = values.is_between(0, _DAY - 1e-6)
    if not fits.all():
        raise AdamError(
            f"{values.name} has format {format} but holds {values.filter(~fits)[0]:.15g}, which is no {kind}"
        )
    if kind == "date":
        return (values.cast(pl.Int32) - _DAYS_TO_1970).cast(pl.Date)
    seconds = values.floor()
    micros = seconds.cast(pl.Int64) * 10**6 + ((values - seconds) * 1e6).round().cast(pl.Int64)
    if kind == "time":
        return (micros * 1000).cast(pl.Time)
    return (micros - _DAYS_TO_1970 * _DAY * 10**6).cast(DATETIME)
