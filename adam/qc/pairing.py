"""Pairs the records of two frames that have the same variables and types."""

from __future__ import annotations

import polars as pl

ROWS = ("base_row", "compare_row")


def pair_rows(
    base: pl.DataFrame, compare: pl.DataFrame, keys: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The positions (from 0) of paired records, and each repeated key with its count on either side."""
    if not keys:
        rows = pl.int_range(min(base.height, compare.height), dtype=pl.UInt32, eager=True)
        return pl.DataFrame(dict.fromkeys(ROWS, rows)), pl.DataFrame()
    left, right = base.with_row_index(ROWS[0]), compare.with_row_index(ROWS[1])
    counts = (
        pl.concat([base.select(*keys, base_rows=1), compare.select(*keys, base_rows=0)])
        .group_by(keys)
        .agg(pl.col("base_rows").sum(), compare_rows=pl.len().cast(pl.Int32) - pl.col("base_rows").sum())
    )
    repeated = counts.filter(pl.max_horizontal("base_rows", "compare_rows") > 1).sort(keys)
    if repeated.is_empty():
        return _joined(left, right, keys).sort(ROWS[0]), repeated
    # Under a repeated key, identical records pair first, so that their order in the files does not matter.
    left = left.with_columns(content=base.hash_rows())
    right = right.with_columns(content=compare.hash_rows())
    same = _in_turn(left, right, [*keys, "content"])
    left = left.join(same, on=ROWS[0], how="anti").sort(base.columns)
    right = right.join(same, on=ROWS[1], how="anti").sort(base.columns)
    return pl.concat([same, _in_turn(left, right, keys)]).sort(ROWS[0]), repeated


def _in_turn(left: pl.DataFrame, right: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    turn = pl.int_range(pl.len()).over(keys).alias("turn")
    return _joined(left.with_columns(turn), right.with_columns(turn), [*keys, "turn"])


def _joined(left: pl.DataFrame, right: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    left, right = left.select(ROWS[0], *keys), right.select(ROWS[1], *keys)
    return left.join(right, on=keys, nulls_equal=True).select(ROWS)
