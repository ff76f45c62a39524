"""Arithmetic that floating-point noise cannot push across a threshold."""

import math

import polars as pl

# A double holds almost 16 digits. No measurement has 11, and the rest absorbs the error of a subtraction.
SIGNIFICANT_DIGITS = 11

# A value this close below a half, in units of the last place kept, is a half that binary arithmetic
# missed: 2.675 is stored as 2.67499..., and 100.05 - 100 gives 0.04999...
_NOISE, _RELATIVE_NOISE, _MOST_NOISE = 1e-9, 1e-15, 0.01
# From here on a float has no fraction to round.
_WHOLE = 2.0**52


def denoise(value: pl.Expr) -> pl.Expr:
    """`value` without its last binary digits, for comparing: -89.99999999999999 is -90."""
    return value.cast(pl.Float64).round_sig_figs(SIGNIFICANT_DIGITS)


def difference(left: pl.Expr, right: pl.Expr) -> pl.Expr:
    """`left - right`, and exactly 0 where the two differ only by noise."""
    return pl.when((left - right).abs() < 1e-14 * left.abs()).then(0.0).otherwise(left - right)


def snap_to_whole(value: pl.Expr) -> pl.Expr:
    """`value`, or the whole number that it misses only by noise: 0.9 / 0.3 is 3 before it is floored."""
    noise = (value.abs() * 10.0**-SIGNIFICANT_DIGITS).clip(1e-12, 1e-6)
    return pl.when((value - value.round()).abs() <= noise).then(value.round()).otherwise(value)


def rounded_units(value: float, decimals: int) -> int:
    """The size of `value` in units of its last place, with a half going up: 2.675 to 2 places is 268."""
    scaled = abs(value) * 10.0**decimals
    half = 0.5 + min(_NOISE + scaled * _RELATIVE_NOISE, _MOST_NOISE)
    return math.floor(scaled + half * (scaled < _WHOLE))


def rounded_units_column(value: pl.Expr, decimals: int | pl.Expr) -> pl.Expr:
    """`rounded_units` for a column, as floats."""
    scaled = value.abs() * (10.0**decimals)
    half = 0.5 + (_NOISE + scaled * _RELATIVE_NOISE).clip(upper_bound=_MOST_NOISE)
    return (scaled + half * (scaled < _WHOLE)).floor()


def round_half_away(value: pl.Expr, decimals: int = 0) -> pl.Expr:
    """Round as SAS does: halves go away from zero, and 2.675 counts as a half."""
    value = value.cast(pl.Float64)
    whole = rounded_units_column(value, decimals) * value.sign()
    # The second rounding gives the double nearest to the decimal. There is no -0.
    return pl.when(whole == 0).then(0.0).otherwise((whole / 10.0**decimals).round(max(decimals, 0)))


def finite(value: pl.Expr) -> pl.Expr:
    """Missing in place of infinity or NaN, as SAS gives for a division by zero."""
    return pl.when(value.is_finite()).then(value)


def number_text(value: pl.Expr) -> pl.Expr:
    """A number as text, with no noise, no trailing `.0` and no minus zero."""
    return value.cast(pl.Float64).round_sig_figs(14).cast(pl.String).str.strip_suffix(".0").replace("-0", "0")
