"""Baselines, and change from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from adam.derive.merges import merge
from adam.derive.selection import Column, as_expr, identify
from adam.errors import AdamError
from adam.numbers import difference, finite


def baseline_value(
    frame: pl.DataFrame, value: Column = "AVAL", *, by: Sequence[str], flag: str = "ABLFL"
) -> pl.Series:
    """On every record, `value` of the record in its group whose `flag` is Y."""
    flagged = pl.col(flag) == "Y"
    baselines = (
        frame.lazy().filter(flagged).select(*by, as_expr(value).alias("~base")).collect(engine="in-memory")
    )
    repeated = baselines.select(by).is_duplicated()
    if repeated.any():
        raise AdamError(
            f"there is more than one baseline for one {', '.join(by)}",
            records=identify(frame.filter(flagged).filter(repeated).sort(by), by),
            remedy="Flag one record, or tell the baselines apart with BASETYPE.",
        )
    return merge(frame.select(by), baselines, by=by)["~base"]


def with_baseline_types(frame: pl.DataFrame, types: Mapping[str, pl.Expr]) -> pl.DataFrame:
    """Each record once for every type whose condition it meets, named in BASETYPE; else once with none."""
    parts = [frame.filter(condition).with_columns(BASETYPE=pl.lit(name)) for name, condition in types.items()]
    rest = frame.filter(~pl.any_horizontal(condition.fill_null(False) for condition in types.values()))
    return pl.concat([*parts, rest.with_columns(BASETYPE=pl.lit(None, pl.String))])


def change(value: pl.Expr, base: pl.Expr) -> pl.Expr:
    return difference(value, base)


def percent_change(value: pl.Expr, base: pl.Expr) -> pl.Expr:
    """Relative to the size of the baseline, so a rise is always positive. Missing for a baseline of 0."""
    return 100 * ratio(change(value, base), base.abs())


def ratio(value: pl.Expr, denominator: pl.Expr) -> pl.Expr:
    """Missing, never infinite, for a denominator of 0."""
    return finite(value / denominator)


def shift(before: pl.Expr, after: pl.Expr) -> pl.Expr:
    """Such as `NORMAL to HIGH`. Missing if either is."""
    return pl.concat_str(before, after, separator=" to ")
