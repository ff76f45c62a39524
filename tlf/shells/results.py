"""The numbers behind a display, one row a statistic."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from adam.errors import AdamError

VERSION = 1
KEYS = ["DISPLAY", "PAGE", "ROW", "GROUP", "STAT"]
SEPARATOR = " | "


def gather(display: str, parts: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """The parts that pages kept, under the fixed columns."""
    schema = pl.Schema({**dict.fromkeys(KEYS[1:], pl.String), "VALUE": pl.Float64, "TEXT": pl.String})
    results = pl.concat([pl.DataFrame(schema=schema), *parts]).with_columns(
        pl.col(pl.String).replace("", None), DISPLAY=pl.lit(display), VERSION=pl.lit(VERSION)
    )
    if (twice := results.select(KEYS).is_duplicated()).any():
        raise AdamError(
            "two results have the same labels, so a reader could not tell them apart",
            records=results.filter(twice).drop("DISPLAY", "VERSION"),
            remedy="Give each row its own label.",
        )
    return results.select(*KEYS, "VALUE", "TEXT", "VERSION")
