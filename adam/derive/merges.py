"""Merges that cannot multiply rows."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from adam.derive.selection import ROW, Order, evaluate, identify, leaders, tie_error
from adam.errors import AdamError


def merge(frame: pl.DataFrame, other: pl.DataFrame, *, by: Sequence[str]) -> pl.DataFrame:
    """Add the variables of `other`, which must hold at most one record for each value of `by`.

    As in SAS, a missing key matches a missing key.
    """
    if shared := sorted(set(frame.columns) & set(other.columns) - set(by)):
        raise AdamError(
            f"both sides of the merge hold {', '.join(shared)}", remedy="Drop or rename one of them."
        )
    if not by:
        constant = pl.lit(0).alias(ROW)
        return merge(frame.with_columns(constant), other.with_columns(constant), by=[ROW]).drop(ROW)
    repeated = other.select(by).is_duplicated()
    if repeated.any():
        raise AdamError(
            f"the merge would multiply rows: there are several records for one {', '.join(by)}",
            records=identify(other.filter(repeated).sort(by), by),
            remedy="Narrow the records, add a variable to the keys, or take the first or last.",
        )
    for name in by:
        if frame.schema[name].is_numeric() and other.schema[name].is_numeric():
            other = other.with_columns(pl.col(name).cast(frame.schema[name]))
        elif frame.schema[name] != other.schema[name]:
            raise AdamError(
                f"{name} has different types on the two sides of the merge", remedy="Convert one."
            )
    return frame.join(other, on=list(by), how="left", nulls_equal=True, maintain_order="left")


def per_distinct(frame: pl.DataFrame, value: pl.Expr) -> pl.Series:
    """`value` on each row, worked out once for each distinct input, as suits the reading of text."""
    inputs = frame[list(dict.fromkeys(value.meta.root_names())) or frame.columns[:1]]
    distinct = inputs.unique()
    found = distinct.with_columns(evaluate(distinct, value).alias("~found"))
    return inputs.join(found, on=inputs.columns, how="left", nulls_equal=True, maintain_order="left")[
        "~found"
    ]


def one_value(
    frame: pl.DataFrame, value: str, *, by: Sequence[str], order: Order = (), last: bool = False
) -> pl.DataFrame:
    """`by` and `value` of each group's first (or last) record. Tied records must agree on the value."""
    rows = leaders(frame, by, order, None, last)
    rows = rows.with_columns(value=frame[value].gather(rows[ROW]))
    differing = rows.filter(pl.col("tied")).filter(pl.col("value").n_unique().over("run") > 1)
    if differing.height:
        error = tie_error(frame, differing, by, [*order, value])
        if not order:
            error.message = "the merge would multiply rows: several records with different values match"
            error.remedy = "Narrow them with `where`, add a variable to `by`, or take the `first` or `last`."
        raise error
    return frame.select(*by, value)[rows.filter(pl.col("run").is_first_distinct())[ROW]]
