"""Brings a variable's two sides to one type, so that values are compared even where types differ."""

from __future__ import annotations

from typing import NamedTuple

import polars as pl

from adam.io.sas import DATETIME, temporal_kind, to_numbers
from adam.io.spellings import parse_temporal
from adam.numbers import number_text
from adam.qc.sides import Side

_MISSING = r"^\s*(NA|NaN|nan|NULL|\.[A-Z_]?)\s*$"


class Pair(NamedTuple):
    """Values of one type. Where `unread` is given, it holds the text that could not be converted."""

    base: pl.Series
    compare: pl.Series
    unread: tuple[pl.Series | None, pl.Series | None] = (None, None)

    def as_key(self) -> tuple[pl.Series, pl.Series]:
        """Both sides with nothing lost: as text, if some text was not of the other side's type."""
        if all(text is None for text in self.unread):
            return self.base, self.compare
        base, compare = (
            _as_text(values) if text is None else text.fill_null(_as_text(values))
            for values, text in zip((self.base, self.compare), self.unread, strict=True)
        )
        return base, compare


def type_name(values: pl.Series) -> str:
    return temporal_kind(values.dtype) or ("text" if values.dtype == pl.String else "number")


def align(name: str, base: Side, compare: Side) -> Pair:
    left, right = base.frame[name], compare.frame[name]
    if right.dtype == pl.String != left.dtype and base.spelled is not None:
        left = base.spelled[name]
    elif left.dtype == pl.String != right.dtype and compare.spelled is not None:
        right = compare.spelled[name]
    left, right = _undotted(left, base, right), _undotted(right, compare, left)
    if left.dtype == right.dtype:
        return Pair(left, right)
    if not left.count():
        return Pair(right.clear(len(left)), right)
    if not right.count():
        return Pair(left, left.clear(len(right)))
    if left.dtype == pl.String:
        left, unread = _parsed(left, type_name(right))
        return Pair(left, right, (unread, None))
    if right.dtype == pl.String:
        right, unread = _parsed(right, type_name(left))
        return Pair(left, right, (None, unread))
    if {type_name(left), type_name(right)} == {"date", "datetime"}:
        return Pair(left.cast(DATETIME), right.cast(DATETIME))
    # A date that has lost its format is still the number that SAS holds.
    left, right = (pl.Series(name, to_numbers(values), nan_to_null=True) for values in (left, right))
    return Pair(left, right)


def _undotted(values: pl.Series, side: Side, other: pl.Series) -> pl.Series:
    """A CSV's dot is missing. Against text, that holds only in a file with no blanks, such as NONMEM's."""
    if side.spelled is None or values.dtype != pl.String:
        return values
    if other.dtype == pl.String and ((other == ".").any() or any(side.spelled.null_count().row(0))):
        return values
    return values.replace(".", None)


def _parsed(text: pl.Series, kind: str) -> tuple[pl.Series, pl.Series | None]:
    if kind == "number":
        values = text.str.strip_chars().cast(pl.Float64, strict=False).fill_nan(None)
    else:
        values = parse_temporal(text, kind)
    failed = values.is_null() & ~text.str.contains(_MISSING).fill_null(True)
    return values, pl.select(pl.when(failed).then(text)).to_series() if failed.any() else None


def _as_text(values: pl.Series) -> pl.Series:
    if values.dtype == pl.Float64:
        return values.to_frame().select(number_text(pl.first())).to_series()
    return values.cast(pl.String)
