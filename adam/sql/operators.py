"""Arithmetic, comparisons, choices and casts."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import polars as pl

from adam.numbers import denoise, difference, round_half_away, snap_to_whole
from adam.sql import dates
from adam.sql.values import (
    Misuse,
    Value,
    alike,
    as_text,
    check_comparable,
    compared,
    expect,
    known,
    number,
    real,
    term,
    text,
    truth,
    whole,
)


def add(left: Value, right: Value) -> pl.Expr:
    if left.kind == right.kind == "text":
        return join(left, right)
    if dates.is_moment(right) and not dates.is_moment(left):
        left, right = right, left
    return dates.shifted(left, right, 1) if left.dtype.is_temporal() else term(left) + term(right)


def subtract(left: Value, right: Value) -> pl.Expr:
    if dates.is_moment(right):
        return dates.elapsed(left, right)
    return dates.shifted(left, right, -1) if left.dtype.is_temporal() else term(left) - term(right)


def subtract_to_compare(left: Value, right: Value) -> pl.Expr:
    """Inside a comparison, a difference that is only noise is 0."""
    if left.kind == right.kind == "a number" and pl.Float64 in (left.dtype, right.dtype):
        return difference(term(left), term(right))
    return subtract(left, right)


def multiply(left: Value, right: Value) -> pl.Expr:
    if left.kind == "an interval":
        left, right = right, left
    return (
        right.expr * number(left)
        if right.kind == "an interval"
        else term(left).cast(pl.Float64) * term(right)
    )


def divide(left: Value, right: Value) -> pl.Expr:
    return term(left) / number(right)


def quotient(left: Value, right: Value) -> pl.Expr:
    return whole(Value(divide(left, right), pl.Float64()))


def remainder(left: Value, right: Value) -> pl.Expr:
    """As SAS's MOD: it has the sign of `left`, and MOD(0.3, 0.1) is 0."""
    a, b = number(left), number(right)
    rest = (a.abs() % b.abs()) * a.sign()
    if left.dtype == right.dtype == pl.Int64:
        return rest
    return pl.when((snap_to_whole(a / b) % 1 == 0) & (rest % 1 != 0)).then(0.0).otherwise(rest)


def join(left: Value, right: Value) -> pl.Expr:
    return as_text(left) + as_text(right)


def negate(value: Value) -> pl.Expr:
    return number(value) == 0 if value.kind == "a number" else ~truth(value)


def bitwise(rule: Callable[[Any, Any], pl.Expr], left: Value, right: Value) -> pl.Expr:
    """Of two conditions, or of the bits of two integers."""
    if left.dtype == right.dtype == pl.Int64:
        return rule(left.expr, right.expr)
    return rule(truth(left), truth(right))


def compare(test: Callable[[Any, Any], pl.Expr], left: Value, right: Value) -> pl.Expr:
    return test(*compared(left, right))


def same(left: Value, right: Value) -> pl.Expr:
    """Equality in which missing equals missing."""
    a, b = compared(*(Value(known(value), value.dtype) for value in (left, right)))
    return a.eq_missing(b)


def between(value: Value, low: Value, high: Value) -> pl.Expr:
    # SAS takes the limits in either order, as in a fall BETWEEN -50 AND -75.
    if all(one.kind == "a number" and one.constant is not None for one in (low, high)):
        low, high = sorted((low, high), key=lambda one: one.constant)
    return compare(operator.ge, value, low) & compare(operator.le, value, high)


def among(value: Value, *choices: Value) -> pl.Expr:
    sought, *listed = compared(value, *choices)
    if value.kind == "NULL" or any(choice.constant is None for choice in choices):
        return pl.any_horizontal(sought == choice for choice in listed)
    constants = pl.select(pl.concat_list(listed)).item().to_list()
    return sought.is_in(constants)


def matches(value: Value, pattern: pl.Expr) -> pl.Expr:
    """Whether a regular expression is found in the text, with or without its trailing blanks."""
    trimmed, padded = compared(expect(value, "text"))[0].cast(pl.String), text(value)
    found = trimmed.str.contains(pattern)
    # A variable is taken as SAS holds it, but ' ' || X || ' ' has its blanks on purpose.
    return found | padded.str.contains(pattern) if value.blank_compares else found


def regex(flags: str, value: Value, pattern: Value) -> pl.Expr:
    return matches(value, pl.lit(f"(?{flags})") + text(pattern) if flags else text(pattern))


def like(flags: str, value: Value, pattern: Value) -> pl.Expr:
    body = text(pattern).str.escape_regex().str.replace_all("%", ".*").str.replace_all("_", ".")
    return matches(value, pl.lit(f"(?s{flags})^") + body + pl.lit("$"))


def case(*parts: Value) -> pl.Expr:
    """Conditions and their results in turn, and last the result for all other records."""
    *results, otherwise = alike([*parts[1::2], parts[-1]])
    chain: Any = pl
    for when, result in zip(parts[:-1:2], results, strict=True):
        chain = chain.when(truth(when)).then(result.expr)
    return chain.otherwise(otherwise.expr)


def coalesce(first: Value, *others: Value) -> pl.Expr:
    *tried, last = alike([first, *others])
    return pl.coalesce(*(pl.when(known(value).is_not_null()).then(value.expr) for value in tried), last.expr)


def null_if(value: Value, other: Value) -> pl.Expr:
    return pl.when(~same(value, other)).then(value.expr)


def extreme(pick: Callable[..., pl.Expr], first: Value, *others: Value) -> pl.Expr:
    values = [first, *others]
    if any(value.kind == "text" for value in values):
        check_comparable(values)
    return pick(*map(known, alike(values)))


def cast(to: pl.DataType, strict: bool, value: Value) -> pl.Expr:
    if to == pl.String:
        return as_text(value)
    if value.kind == "text":
        given = known(value).str.strip_chars()
        if to.is_temporal():
            return dates.from_iso(given, to, strict)
        if not (to.is_decimal() or to.is_integer()):
            return given.cast(to, strict=strict)
        value = Value(given.cast(pl.Float64, strict=strict), pl.Float64())
    if isinstance(to, pl.Decimal):
        return round_half_away(real(value), to.scale).cast(to, strict=strict)
    if value.kind == "a number" and to.is_integer():
        return whole(value)
    if value.kind == "a number" and to == pl.Boolean:
        return denoise(known(value)) != 0
    if value.kind == "a time" and to != pl.Time and to.is_temporal():
        raise Misuse("a time has no date", remedy="Cast a datetime instead.")
    return known(value).cast(to, strict=strict)
