"""A typed value, and what missing, blank, infinite and a number as text mean.

A rule's result may be infinite, NaN, blank or padded. Whatever reads it does so through a function here,
which makes the first three missing and drops trailing blanks. Only joining and cutting text see blanks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

import polars as pl

from adam.errors import AdamError
from adam.numbers import SIGNIFICANT_DIGITS, denoise, finite, number_text, snap_to_whole

LIKE_WITH_LIKE = "Text is compared with 'quoted text', numbers with numbers, dates with DATE '2020-01-31'."


class Misuse(AdamError):
    """A value that a rule cannot take. The compiler adds the expression to the message."""


@dataclass(frozen=True)
class Value:
    expr: pl.Expr
    dtype: pl.DataType
    constant: Any = None
    # Text in which the author asked for blank in place of missing, as in COALESCE(AESER, '') <> 'Y'.
    blank_compares: bool = False

    @property
    def kind(self) -> str:
        """The type, as messages name it."""
        return "a number" if self.dtype.is_numeric() else _KINDS.get(self.dtype.base_type(), str(self.dtype))


_KINDS: dict[Any, str] = {
    pl.String: "text",
    pl.Boolean: "a condition",
    pl.Date: "a date",
    pl.Datetime: "a datetime",
    pl.Time: "a time",
    pl.Duration: "an interval",
    pl.Object: "an interval of months",
    pl.List: "a list",
    pl.Null: "NULL",
}


def constant(value: str | float | bool | None) -> Value:
    dtypes = {str: pl.String(), int: pl.Int64(), float: pl.Float64(), bool: pl.Boolean()}
    dtype = dtypes.get(type(value), pl.Null())
    return Value(pl.lit(value, dtype), dtype, value, isinstance(value, str) and not value.strip(" "))


def known(value: Value) -> pl.Expr:
    """The value as SAS holds it."""
    if value.dtype == pl.String:
        if value.constant is not None:
            return pl.lit(value.constant.rstrip(" ") or None, pl.String)
        trimmed = value.expr.str.strip_chars_end(" ").replace("", None)
        if not value.expr.meta.is_column():
            return trimmed
        # A variable seldom has anything to trim, and looking is much quicker.
        return pl.when(value.expr.str.ends_with(" ") | (value.expr == "")).then(trimmed).otherwise(value.expr)
    if value.dtype.is_decimal():
        return value.expr.cast(pl.Float64)
    return finite(value.expr) if value.dtype.is_float() and value.constant is None else value.expr


def expect(value: Value, kind: str, *others: str) -> Value:
    if value.kind not in (kind, *others, "NULL"):
        raise Misuse(f"{kind} is needed, not {value.kind}", remedy="Convert it with CAST(... AS ...).")
    return value


def term(value: Value) -> pl.Expr:
    """A number for +, - and *, which cannot turn an infinity back into a number. A condition is 1 or 0."""
    if expect(value, "a number", "a condition").dtype in (pl.Float64, pl.Int64):
        return value.expr
    return value.expr.cast(pl.Int64 if value.dtype == pl.Boolean else pl.Float64)


def number(value: Value) -> pl.Expr:
    return known(value) if value.dtype == pl.Float64 else term(value)


def real(value: Value) -> pl.Expr:
    return number(value).cast(pl.Float64)


def whole(value: Value) -> pl.Expr:
    """A number without its fraction."""
    return value.expr if value.dtype == pl.Int64 else snap_to_whole(real(value)).cast(pl.Int64, strict=False)


def text(value: Value) -> pl.Expr:
    """Text with its blanks."""
    return expect(value, "text").expr.cast(pl.String)


def known_text(value: Value) -> pl.Expr:
    return known(expect(value, "text")).cast(pl.String)


def as_text(value: Value) -> pl.Expr:
    """Any value as text."""
    return number_text(known(value)) if value.dtype.is_float() else value.expr.cast(pl.String)


def truth(value: Value) -> pl.Expr:
    if value.kind not in ("a condition", "NULL"):
        raise Misuse(
            f"{value.kind} is not a condition", remedy="Compare it with something, as in SAFFL = 'Y'."
        )
    return value.expr.cast(pl.Boolean)


def fixed_text(value: Value) -> str:
    if not isinstance(value.constant, str):
        raise Misuse("a format, unit or separator must be a constant", remedy="Write it in 'single quotes'.")
    return value.constant


def fixed_whole(value: Value) -> int:
    if value.kind != "a number" or value.constant is None or value.constant % 1:
        raise Misuse(
            "a count must be a whole constant", remedy="For one decimal write ROUND(X, 1), not ROUND(X, 0.1)."
        )
    return int(value.constant)


def check_comparable(values: Sequence[Value]) -> None:
    kinds = list(dict.fromkeys(value.kind for value in values if value.kind != "NULL"))
    pair = set(kinds[:2])
    if pair == {"a condition", "a number"}:
        remedy = "Write 50 <= AGE AND AGE < 65 for 50 <= AGE < 65."
        raise Misuse("a condition is compared with a number", remedy=remedy)
    if pair == {"a date", "a datetime"}:
        raise Misuse("a date is compared with a datetime", remedy="Use CAST(... AS DATE) on the datetime.")
    if len(kinds) > 1:
        raise Misuse(f"cannot compare {kinds[0]} with {kinds[1]}", remedy=LIKE_WITH_LIKE)


def _is_long(number: float | None) -> bool:
    """A whole number such as a serial number, whose last digits are no noise."""
    return number is not None and number % 1 == 0 and 10**SIGNIFICANT_DIGITS <= abs(number) < 10**15


def compared(*values: Value) -> list[pl.Expr]:
    """The sides of a comparison: numbers without their noise, and text without its trailing blanks.

    A blank that was computed from a value compares, so `SUBSTR(XDTC, 11, 1) <> 'T'` holds on a date.
    """
    check_comparable(values)
    if any(value.kind == "a number" and _is_long(value.constant) for value in values):
        return [known(value).cast(pl.Float64).round() for value in values]
    if any(value.kind == "a number" and value.dtype != pl.Int64 for value in values):
        return [denoise(known(value)) for value in values]
    return [
        value.expr.str.strip_chars_end(" ")
        if value.dtype == pl.String
        and (value.blank_compares or value.constant is None and not value.expr.meta.is_column())
        else known(value)
        for value in values
    ]


def alike(values: Sequence[Value]) -> list[Value]:
    """The alternatives of CASE or COALESCE, in one type. If any is text, all become text."""
    kinds = {value.kind for value in values} - {"NULL"}
    if "text" in kinds:
        return [v if v.kind == "text" else Value(as_text(v), pl.String()) for v in values]
    if len(kinds) > 1 and kinds not in ({"a number", "a condition"}, {"a date", "a datetime"}):
        raise Misuse(f"it mixes {' and '.join(sorted(kinds))}", remedy="Give every alternative one type.")
    if all(value.dtype in (values[0].dtype, pl.Null) for value in values):
        return list(values)
    return [replace(v, expr=known(v), dtype=pl.Float64()) if v.dtype.is_decimal() else v for v in values]


class Function:
    """A rule, and for each of its arguments the function that reads it. With none, it gets the values."""

    def __init__(self, rule: Callable[..., pl.Expr], *readers: Callable[[Value], Any]) -> None:
        self.rule, self.readers = rule, readers

    def takes(self, count: int) -> bool:
        try:
            signature(self.rule).bind(*range(count))
        except TypeError:
            return False
        return not self.readers or count <= len(self.readers)

    def __call__(self, *values: Value) -> pl.Expr:
        if not self.readers:
            return self.rule(*values)
        return self.rule(*(read(value) for read, value in zip(self.readers, values, strict=False)))
