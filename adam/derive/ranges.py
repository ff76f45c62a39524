"""Values against limits: reference ranges, criteria, toxicity grades, and limits of quantification."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import polars as pl

from adam.derive.records import categorize
from adam.numbers import denoise, number_text

LimitRule = Literal["last_decimal", "half_limit", "limit", "zero", "missing"]

_NUMBER = r"[+-]?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?|[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_DECIMAL_COMMA = r"(^|[^0-9,])(0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,}))$"
_BOUNDED = rf"(?i)^\s*(?:[AB][LQO]{{2,4}}\W*?)?[<>]=?\s*\(?({_NUMBER})\)?\s*(?:(?:not )?detected)?$"
_BELOW = r"(?i)^\s*(<|(BLQ|BQL|BLOQ|BLLOQ|BLOD|NQ)\b|(below|less than) (the )?(l+o?q|lod|limit|quantif))"
_ABOVE = r"(?i)^\s*(>|(ALQ|AQL|ALOQ|AULOQ)\b|(above|greater than) (the )?(u?lo?q|limit|quantif))"
_DIPSTICK = {
    **dict.fromkeys(["NEGATIVE", "NEG", "NONE", "NONE SEEN", "ABSENT", "NOT DETECTED", "NONREACTIVE"], 0),
    **{"TRACE": 1, "SMALL": 2, "MODERATE": 3, "LARGE": 4},
    **dict.fromkeys(["POSITIVE", "POS", "PRESENT", "DETECTED", "REACTIVE"], 2),
    **{text: n + 1 for n in range(1, 5) for text in (f"{n}+", f"+{n}", "+" * n)},
}


def range_indicator(value: pl.Expr, low: pl.Expr, high: pl.Expr) -> pl.Expr:
    """LOW, NORMAL or HIGH. A value on a limit is NORMAL. Missing without a value, or with neither limit."""
    judged = value.is_not_null() & (low.is_not_null() | high.is_not_null())
    value, low, high = denoise(value), denoise(low), denoise(high)
    return categorize({"LOW": value < low, "HIGH": value > high, "NORMAL": judged})


def text_indicator(result: pl.Expr, normal: pl.Expr) -> pl.Expr:
    """NORMAL or ABNORMAL against a list, or a span such as NEGATIVE to TRACE. Missing where that is open."""

    def rank(text: pl.Expr) -> pl.Expr:
        return text.replace_strict(_DIPSTICK, default=None, return_dtype=pl.Int8)

    result, normal = (text.str.to_uppercase().str.replace_all(r"\bNON\W", "NON") for text in (result, normal))
    names = normal.str.replace_all(r"\s*[,;/]\s*|\s+(OR|TO)\s+|\s*-\s*\b", "|").str.split("|")
    ranks = names.list.eval(rank(pl.element()))
    listed = (result == normal) | names.list.contains(result)
    listed |= rank(result).is_between(ranks.list.min(), ranks.list.max())
    scaled = rank(result).is_not_null() & ranks.list.eval(pl.element().is_not_null()).list.all()
    return categorize({"NORMAL": listed & result.is_not_null(), "ABNORMAL": scaled})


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
    # The comma of <1,250 may be a decimal mark, unless the other results show that it is not.
    commas, points = (text.str.contains(mark).any() for mark in (_DECIMAL_COMMA, r"[0-9]\.[0-9]"))
    unclear = digits.str.contains("^[+-]?[1-9][0-9]{0,2},[0-9]{3}$")
    decimal = digits.str.contains(_DECIMAL_COMMA) | (unclear & commas & ~points)
    plain = pl.when(decimal).then(digits.str.replace(",", ".")).otherwise(digits.str.replace_all(",", ""))
    guess = pl.when((commas ^ points) | (~commas & digits.str.ends_with(",000"))).then(plain)
    stated = pl.lit(None, pl.String) if limit is None else number_text(limit)
    digits = pl.coalesce(pl.when(~unclear).then(plain), stated, guess)
    number = digits.cast(pl.Float64)
    if rule == "last_decimal":
        places = digits.str.extract(r"\.([0-9]*)").str.len_chars().fill_null(0)
        scale = 10.0 ** (places - digits.str.extract("[eE](.+)").cast(pl.Int64).fill_null(0))
        step = pl.when(text.str.contains(_ABOVE) | above).then(1).otherwise(-1)
        return ((number * scale).round() + step) / scale
    return {
        "half_limit": number / 2,
        "limit": number,
        "zero": pl.lit(0.0),
        "missing": pl.lit(None, pl.Float64),
    }[rule]
