"""Values in the storage of their declared type."""

from __future__ import annotations

import polars as pl

from adam.derive.selection import identify
from adam.engine.frame import RuleFrame
from adam.engine.rule import Value
from adam.engine.schema import DTYPES
from adam.errors import AdamError
from adam.numbers import finite, number_text


def conform(data: RuleFrame, name: str, value: Value, type_: str | None) -> pl.Series:
    """`value` in the storage of its declared type, or an error where that would change its meaning."""
    values = data.values(value)
    this = pl.col(values.name)
    if values.dtype.is_numeric():
        values = values.cast(pl.Float64)
        if not values.is_finite().all():
            values = values.to_frame().select(finite(this)).to_series()
    elif values.dtype in (pl.String, pl.Categorical, pl.Enum):
        values, text = values.cast(pl.String), this.str.strip_chars_end(" ")
        if values.str.ends_with(" ").any() or (values == "").any():
            values = values.to_frame().select(pl.when(text != "").then(text)).to_series()
    target = DTYPES.get(type_ or "", values.dtype)
    if values.dtype == target:
        return values
    if not values.count():
        return pl.repeat(None, len(values), dtype=target, eager=True)
    if values.dtype.base_type() == target.base_type():
        return values.cast(target)
    if values.dtype == pl.Float64 and target == pl.String:
        return values.to_frame().select(number_text(this)).to_series()
    if values.dtype == pl.String and target == pl.Float64:
        numbers = values.str.strip_chars().cast(pl.Float64, strict=False)
        bad = values.is_not_null() & ~numbers.is_finite().fill_null(False)
        if not bad.any():
            return numbers
        records = identify(data.frame.with_columns(value=values).filter(bad), ["value"])
        raise AdamError(
            f"{name} is numeric, but these values are not", records=records, remedy="Set type: text."
        )
    remedy = (
        "For a flag, use `when`." if values.dtype == pl.Boolean else "Change its type, or convert the value."
    )
    raise AdamError(f"{name} has type {type_}, but its rule gives {values.dtype}", remedy=remedy)
