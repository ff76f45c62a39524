"""The numbers behind a display, one row a statistic."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from adam.errors import AdamError
from tlf.analysis.sets import AMONG, OF

VERSION = 1
KEYS = ["DISPLAY", "PAGE", "ROW", "GROUP", "STAT"]
SEPARATOR = " | "


def gather(display: str, parts: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """The parts that pages kept, under the fixed columns, and then the sets behind each."""
    schema = pl.Schema(
        {
            **dict.fromkeys(KEYS[1:], pl.String),
            "VALUE": pl.Float64,
            "TEXT": pl.String,
            OF: pl.Int64,
            AMONG: pl.Int64,
        }
    )
    results = pl.concat([pl.DataFrame(schema=schema), *parts], how="diagonal").with_columns(
        pl.col(pl.String).replace("", None), DISPLAY=pl.lit(display), VERSION=pl.lit(VERSION)
    )
    if (twice := results.select(KEYS).is_duplicated()).any():
        raise AdamError(
            "two results have the same labels, so a reader could not tell them apart",
            records=results.filter(twice).drop("DISPLAY", "VERSION", OF, AMONG),
            remedy="Give each row its own label. A category such as Total can have another under `values`.",
        )
    return results.select(*KEYS, "VALUE", "TEXT", "VERSION", OF, AMONG)
