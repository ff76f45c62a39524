"""Rounding for display: half away from zero, as SAS does it."""

import math

import polars as pl

from adam.numbers import rounded_units, rounded_units_column


def round_half_away(value: float, decimals: int = 0) -> float:
    """`value` to `decimals` places, with halves going away from zero. Never minus zero."""
    if not math.isfinite(value):
        return value
    units = rounded_units(value, decimals)
    return (-units if value < 0 else units) / 10.0**decimals


def format_number(value: float | None, decimals: int = 0, *, missing: str = "") -> str:
    """`value` as text with exactly `decimals` places. None, NaN and infinity give `missing`."""
    if value is None or not math.isfinite(value):
        return missing
    units = rounded_units(value, decimals)
    digits = str(units).zfill(decimals + 1)
    text = f"{digits[:-decimals]}.{digits[-decimals:]}" if decimals else digits
    return f"-{text}" if value < 0 and units else text


def format_p(p: float | None, decimals: int = 3, *, missing: str = "") -> str:
    """A probability as text, never shown as 0 or 1 through rounding: `<0.001`, `0.245`, `>0.999`."""
    if p is None or math.isnan(p):
        return missing
    least = 1 / 10**decimals
    if p < least:
        return f"<{format_number(least, decimals)}"
    if round_half_away(p, decimals) == 1:
        return f">{format_number(1 - least, decimals)}"
    return format_number(p, decimals)


def format_column(value: pl.Expr | str, decimals: int | pl.Expr = 0) -> pl.Expr:
    """`format_number` for a whole column; `decimals` may differ by row. Missing stays null."""
    number = (pl.col(value) if isinstance(value, str) else value).cast(pl.Float64)
    places = (pl.lit(decimals) if isinstance(decimals, int) else decimals).cast(pl.Int64)
    units = rounded_units_column(number, places).cast(pl.Int128, strict=False)
    digits = units.cast(pl.String).str.zfill(places + 1)
    point = pl.when(places > 0).then(pl.lit(".")).otherwise(pl.lit(""))
    sign = pl.when((number < 0) & (units > 0)).then(pl.lit("-")).otherwise(pl.lit(""))
    whole = digits.str.head(digits.str.len_bytes() - places)
    text = sign + whole + point + digits.str.tail(places)
    too_long = number.is_finite() & units.is_null()  # beyond 128 bits there is only the exponent form
    return pl.when(too_long).then(number.cast(pl.String)).otherwise(text)
