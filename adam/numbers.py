"""Arithmetic that floating-point noise cannot push across a threshold."""

import polars as pl

# A double holds almost 16 digits. No measurement has 11, and the rest absorbs the error of a subtraction.
SIGNIFICANT_DIGITS = 11


def denoise(value: pl.Expr) -> pl.Expr:
    """`value` without its last binary digits, for comparing: -89.99999999999999 is -90."""
    return value.cast(pl.Float64).round_sig_figs(SIGNIFICANT_DIGITS)


def difference(left: pl.Expr, right: pl.Expr) -> pl.Expr:
    """`left - right`, and exactly 0 where the two differ only by noise."""
    return pl.when((left - right).abs() < 1e-14 * left.abs()).then(0.0).otherwise(left - right)


def round_half_away(value: pl.Expr, decimals: int = 0) -> pl.Expr:
    """Round as SAS does: halves go away from zero, and 2.675 counts as a half."""
    scale = 10.0**decimals
    scaled = value.cast(pl.Float64) * scale
    whole = (scaled.abs() * (1 + 1e-14) + 0.5).floor() * scaled.sign()
    # The second rounding gives the double nearest to the decimal. There is no -0.
    return pl.when(whole == 0).then(0.0).otherwise((whole / scale).round(max(decimals, 0)))


def finite(value: pl.Expr) -> pl.Expr:
    """Missing in place of infinity or NaN, as SAS gives for a division by zero."""
    return pl.when(value.is_finite()).then(value)


def number_text(value: pl.Expr) -> pl.Expr:
    """A number as text, with no noise and no trailing `.0`."""
    return value.cast(pl.Float64).round_sig_figs(14).cast(pl.String).str.strip_suffix(".0")
