"""Times are compared by the clock, which is wrong where they were recorded in different time zones."""

from __future__ import annotations

from typing import Any

import polars as pl

from adam.builders.steps.exposure import open_exposure
from adam.engine.context import BuildContext
from adam.engine.inputs import Missing

_ZONE = "T.*?(Z|[+-][0-9]{2}:[0-9]{2})$"


def check_zones(context: BuildContext[Any]) -> None:
    data = context.data
    dates = [domain + end for domain in data.domains for end in ("DTC", "STDTC")]
    if not (dates := [name for name in dates if data.frame.schema.get(name) == pl.String]):
        return
    try:
        exposure = open_exposure(data.inputs)
        exposure.derive("EXSTDTC")
    except Missing:
        return
    doses = _timed(exposure.frame["USUBJID", "EXSTDTC"], "EXSTDTC").rename({"EXSTDTC": "Dose"})
    for name in dates:
        if not (doses["~zone"] != "").any() and not data.frame[name].unique().str.contains(_ZONE).any():
            continue
        near = _timed(data.records(pl.lit(True), [name]), name).join(doses, on="USUBJID", suffix=" of dose")
        apart = (pl.col("~day") - pl.col("~day of dose")).dt.total_days().abs()
        data.review.warn(
            "time-zones-differ",
            f"{name} is in another time zone than a dose, and the two are compared by the clock",
            "Have all of a subject's times given in one zone.",
            # Concentrations are timed in hours from a dose, however long ago.
            near.filter(
                (apart <= 1) | (context.spec.builder == "adpk"), pl.col("~zone") != pl.col("~zone of dose")
            ),
        )


def _timed(records: pl.DataFrame, name: str) -> pl.DataFrame:
    text = pl.col(name)
    zone = text.str.extract(_ZONE).replace("+00:00", "Z").fill_null("")
    day = text.str.head(10).str.to_date("%F", strict=False)
    return records.filter(text.str.contains("T")).with_columns(zone.alias("~zone"), day.alias("~day"))
