"""The rules of study 213224 that read a whole challenge: its readings over the two hours."""

import polars as pl

CHALLENGE = ["USUBJID", "AVISITN", "CHALLN"]
# The planned readings. A point is missing whether its record is blank or absent.
MINUTES = [0.0, 5.0, 10.0, 15.0, 20.0, 30.0, 40.0, 60.0, 90.0, 120.0]
TOO_MANY_IN_A_ROW = 3
TOO_LARGE_A_SHARE = 0.5

value, minute = pl.col("AVAL"), pl.col("ATPTN")


def auc(readings: pl.DataFrame) -> pl.DataFrame:
    """The trapezoidal area over the planned times that have a reading, from the first of them to the last.
    Missing if 3 or more consecutive points, or half or more of all points, have no reading.
    """
    planned = readings.select(CHALLENGE).unique().join(pl.DataFrame({"ATPTN": MINUTES}), how="cross")
    points = planned.join(readings, on=[*CHALLENGE, "ATPTN"], how="left", validate="1:1").sort("ATPTN")
    gap = value.is_null()
    long_gap = pl.all_horizontal(gap.shift(n, fill_value=False) for n in range(TOO_MANY_IN_A_ROW)).any()
    x, y = minute.filter(~gap), value.filter(~gap)
    area = (x.diff() * (y + y.shift()) / 2).sum()
    usable = ~long_gap & (gap.mean() < TOO_LARGE_A_SHARE)
    return points.group_by(CHALLENGE).agg(AVAL=pl.when(usable).then(area))


def time_to_maximum(readings: pl.DataFrame) -> pl.DataFrame:
    """The earliest planned time of the greatest reading. Missing if no reading is above 0."""
    return readings.group_by(CHALLENGE).agg(AVAL=minute.filter(value == value.max(), value > 0).min())


def time_to_disappearance(readings: pl.DataFrame) -> pl.DataFrame:
    """The first planned time with a reading of 0 after the last reading above 0. If the response is still
    there at 120 minutes, AVAL is 120 and AVALC is >120. Missing if there was no response, or if the readings
    stop early while it is still there.
    """
    last_seen = minute.filter(value > 0).max()
    gone = minute.filter(value == 0, minute > last_seen).min()
    lasted = last_seen == MINUTES[-1]
    return readings.group_by(CHALLENGE).agg(
        AVAL=pl.when(lasted).then(last_seen).otherwise(gone),
        AVALC=pl.when(lasted).then(pl.lit(f">{MINUTES[-1]:g}")),
    )
