"""Values against limits: reference ranges, criteria, toxicity grades, and limits of quantification."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import polars as pl

from adam.derive.records import categorize
from adam.numbers import denoise, number_text

LimitRule = Literal["last_decimal", "half_limit", "limit", "zero", "missing"]

_BOUNDED = r"^\s*[<>]=?\s*([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))\s*$"
_BELOW = r"(?i)^\s*(<|(BLQ|BQL|BLOQ|BLLOQ|NQ)\s*$)"
_ABOVE = r"(?i)^\s*(>|(ALQ|AQL|ALOQ|AULOQ)\s*$)"


def range_indicator(value: pl.Expr, low: pl.Expr, high: pl.Expr) -> pl.Expr:
    """LOW, NORMAL or HIGH. A value on a limit is NORMAL. Missing without a value, or with neither limit."""
    value, low, high = denoise(value), denoise(low), denoise(high)
    judged = value.is_not_null() & (low.is_not_null() | high.is_not_null())
    return categorize({"LOW": value < low, "HIGH": value > high, "NORMAL": judged})


def criterion_flag(condition: pl.Expr) -> pl.Expr:
    """Y or N, and missing where the condition cannot be judged. Compare `denoise`d values in it."""
    return categorize({"Y": condition, "N": ~condition})


def grade(criteria: Mapping[int, pl.Expr]) -> pl.Expr:
    """The highest grade whose criterion holds, or 0. Missing if a higher grade cannot be ruled out."""
    result = pl.lit("0")
    for level in sorted(criteria):
        result = pl.when(criteria[level]).then(pl.lit(str(level))).when(~criteria[level]).then(result)
    return result


def signed_grade(low: pl.Expr, high: pl.Expr, graded_low: pl.Expr, graded_high: pl.Expr) -> pl.Expr:
    """One grade from both directions, negative for low. It is 0 only if each graded direction is 0."""
    zero = (graded_low | graded_high) & (~graded_low | (low == "0")) & (~graded_high | (high == "0"))
    return pl.when(low != "0").then("-" + low).when(high != "0").then(high).when(zero).then(pl.lit("0"))


def limit_indicator(text: pl.Expr, value: pl.Expr, lower: pl.Expr, upper: pl.Expr) -> pl.Expr:
    """BELOW or ABOVE for a result outside the limits of quantification, by its text or by its number."""
    return categorize(
        {
            "BELOW": text.str.contains(_BELOW) | (denoise(value) < denoise(lower)),
            "ABOVE": text.str.contains(_ABOVE) | (denoise(value) > denoise(upper)),
        }
    )


def limit_value(
    text: pl.Expr, rule: LimitRule, limit: pl.Expr | None = None, *, above: bool = False
) -> pl.Expr:
    """The number that stands for a result such as `<0.05`. `limit` serves where the text holds none,
    and `above` says that it is an upper limit.

    `last_decimal` steps one unit of the last decimal place past the limit: `<0.05` is 0.04, `>5.0` is 5.1.
    """
    digits = text.str.extract(_BOUNDED)
    if limit is not None:
        digits = digits.fill_null(number_text(limit))
    number = digits.cast(pl.Float64)
    if rule == "last_decimal":
        scale = 10.0 ** digits.str.extract(r"\.([0-9]*)").str.len_chars().fill_null(0)
        step = pl.when(text.str.contains(_ABOVE) | above).then(1).otherwise(-1)
        return ((number * scale).round() + step) / scale
    return {
        "half_limit": number / 2,
        "limit": number,
        "zero": pl.lit(0.0),
        "missing": pl.lit(None, pl.Float64),
    }[rule]
