"""Possible cases of Hy's law."""

from __future__ import annotations

import polars as pl

from adam.derive.selection import ROW, mask
from adam.numbers import denoise


def hys_law(
    frame: pl.DataFrame,
    *,
    transaminase: pl.Expr,
    bilirubin: pl.Expr,
    days: int = 0,
    unless: pl.Expr | None = None,
    direct: pl.Expr | None = None,
    direct_share: float = 0.0,
) -> pl.Series:
    """True for both records of a pair: a raised `transaminase`, and a raised `bilirubin` up to `days` later.

    The conditions pick records from a frame with USUBJID, ADT and AVAL. A bilirubin does not count if a
    record on its day meets `unless` (a high alkaline phosphatase), or if `direct` bilirubin was measured on
    its day and is under `direct_share` of it.
    """
    day = ["USUBJID", "ADT"]
    records = frame.with_row_index(ROW)
    raised = records.filter(bilirubin).select(*day, "AVAL", second=ROW)
    if unless is not None:
        raised = raised.join(records.filter(unless), on=day, how="anti")
    if direct is not None:
        highest = records.filter(direct).group_by(day).agg(direct=pl.col("AVAL").max())
        enough = denoise(pl.col("direct") / pl.col("AVAL")) >= denoise(pl.lit(direct_share))
        raised = raised.join(highest, on=day, how="left").filter(enough.fill_null(True))
    pairs = records.filter(transaminase).select("USUBJID", first=ROW, since="ADT").join(raised, on="USUBJID")
    pairs = pairs.filter((pl.col("ADT") - pl.col("since")).dt.total_days().is_between(0, days))
    return mask(frame.height, pl.concat([pairs["first"], pairs["second"]]).unique())
