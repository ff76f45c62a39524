"""Values as text, and the precision to which they were recorded."""

from __future__ import annotations

import math

import polars as pl

SIGNIFICANT = 4  # digits shown of a computed value, which has no precision of its own


def as_text(values: pl.Series) -> pl.Series:
    """Values as they were recorded. A number that was computed, and so does not end, is rounded."""
    if values.dtype.is_float():
        distinct = values.drop_nulls().unique()
        texts = pl.Series([_number(value) for value in distinct], dtype=pl.String)
        return values.replace_strict(distinct, texts, default=None, return_dtype=pl.String)
    if values.dtype in (pl.Datetime, pl.Time):
        clock = "%H:%M:%S" if (values.dt.second() != 0).any() else "%H:%M"
        return values.dt.to_string(clock if values.dtype == pl.Time else f"%Y-%m-%d {clock}")
    if values.dtype == pl.Boolean:
        return values.replace_strict({True: "Yes", False: "No"}, default=None, return_dtype=pl.String)
    return values.cast(pl.String)


def _number(value: float) -> str | None:
    from tlf.stats import format_number

    if not math.isfinite(value):
        return None
    places = _recorded_places(value)
    if places is not None:
        return format_number(value, places)
    text = format_number(value, min(significant_places(value), 12))
    return text.rstrip("0").rstrip(".") if "." in text else text


def _recorded_places(value: float) -> int | None:
    """The decimal places of a value, or None if it has too many digits to have been written down."""
    digits, exponent = f"{abs(value):.11e}".split("e")
    count = len(digits.replace(".", "").rstrip("0"))
    return max(count - 1 - int(exponent), 0) if count <= 9 else None


def significant_places(value: float, digits: int = SIGNIFICANT) -> int:
    """The decimal places that give `value` so many significant digits. Whole digits are never dropped."""
    return max(digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2]), 0) if value else 0


def precision(values: pl.Series) -> int:
    """The most decimal places in the data, but no more than give a typical value four significant digits."""
    sizes = values.cast(pl.Float64).abs()
    sizes = sizes.filter(sizes.is_finite() & (sizes > 0)).sort()
    if sizes.is_empty():
        return 0
    # Concentrations span powers of ten, and the small ones must not show as zero.
    typical, small = sizes[sizes.len() // 2], sizes[sizes.len() // 100]
    most = min(max(significant_places(typical), significant_places(small, 2)), 10)
    for places in range(most):
        if ((sizes - sizes.round(places)).abs() <= 1e-10 * sizes).all():
            return places
    return most
