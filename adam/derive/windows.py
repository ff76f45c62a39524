"""Analysis visits from study days."""

from __future__ import annotations

import polars as pl

from adam.derive.selection import Column, as_expr
from adam.errors import AdamError


def days_apart(day: pl.Expr, other: pl.Expr) -> pl.Expr:
    """Between two study days. There is no day 0, so day -1 is next to day 1."""
    return (day - other).abs() - (day * other < 0).cast(pl.Int8)


def add_windows(frame: pl.DataFrame, windows: pl.DataFrame, day: Column = "ADY") -> pl.DataFrame:
    """Add the variables of the window that holds `day`, and AWTDIFF, the distance from its target.

    `windows` has AWLO and AWHI (missing for no limit), AWTARGET, and any others, such as AVISIT.
    """
    low, high = pl.col("AWLO").cast(pl.Float64), pl.col("AWHI").cast(pl.Float64)
    limits = windows.with_columns(
        low.fill_null(-float("inf")).alias("~low"), high.fill_null(float("inf")).alias("~high")
    )
    limits = limits.sort("~low")
    overlaps = pl.col("~low") <= pl.col("~high").shift()
    bad = limits.filter(overlaps | overlaps.shift(-1) | (low > high))
    if bad.height:
        raise AdamError(
            "windows overlap, or end before they start",
            records=bad.select(windows.columns),
            remedy="Each day may fall in one window at most.",
        )
    value = as_expr(day)
    position = pl.coalesce(
        pl.when(value.is_between(first, last)).then(n)
        for n, (first, last) in enumerate(limits.select("~low", "~high").rows())
    )
    found = frame.select(position=position, day=value)
    added = limits.select(pl.col(windows.columns).gather(found["position"]))
    added = added.with_columns(AWTDIFF=days_apart(pl.lit(found["day"]), pl.col("AWTARGET")))
    return frame.with_columns(added.get_columns())
