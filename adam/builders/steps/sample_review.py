"""The doses against what the samples say of them."""

from __future__ import annotations

import polars as pl

from adam.builders.steps.dose_list import DOSE_NUMBER
from adam.builders.steps.dose_side import PLANNED
from adam.builders.steps.exposure import missed_within
from adam.builders.steps.reference_doses import ReferenceDoses
from adam.builders.steps.treatment import has_periods
from adam.derive.dates import duration
from adam.derive.doses import dose_interval
from adam.derive.selection import identify
from adam.derive.spans import AFTER, BEFORE, INSTANT, Span
from adam.derive.time_points import elapsed_hours, stated_side
from adam.engine.sources import ROW

# No sample is drawn this late, on top of twice its planned time.
_LATE_HOURS = 8
_RESUMED_HOURS = 3.5
_JOIN_PARTS = "If they are parts of one dose, join them in a dataset of doses, and name it in doses.from."


def review_samples(dosing: ReferenceDoses) -> None:
    if dosing.data.try_derive("ARRLT") and not dosing.context.derives(DOSE_NUMBER, "ARRLT"):
        _doses(dosing)
        _against_stated_dose(dosing)
        _long_after(dosing)


def _warn(dosing: ReferenceDoses, message: str, remedy: str, samples: pl.Expr, *, own: bool = False) -> None:
    """With `own`, the spec's own PCRFTDTM explains it."""
    data = dosing.data
    shown = [name for name in data.frame.columns if name[2:] in ("DTC", "TPT", "RFTDTC")]
    records = data.records(samples, [*shown, "PCRFTDTM", "ARRLT"])
    explained = own and dosing.context.derives("PCRFTDTM")
    data.review.warn("reference-dose", message, remedy, records, explained=explained)


def _doses(dosing: ReferenceDoses) -> None:
    data, doses = dosing.data, dosing.doses
    several = doses.filter(pl.col("treatment").n_unique().over(*dosing.by, "period") > 1)
    undated = has_periods(data.inputs.dataset("ADSL").frame.columns) and not dosing.crossover
    if not (undated or dosing.context.says("doses", "where")):
        data.review.warn(
            "reference-dose",
            "A subject has several treatments, and each sample is timed from the last dose of any",
            "Choose one drug with doses.where, or pair drugs and analytes with doses.by.",
            several.select("USUBJID", EXTRT="treatment").unique(),
        )
    ended = pl.col("SDTM") + pl.duration(seconds=(3600 * pl.col("length").fill_null(0)).round())
    since = duration(ended.shift().over(*dosing.by, "treatment"), pl.col("SDTM"), "hours")
    data.review.warn(
        "reference-dose",
        "Doses less than an hour apart count as separate doses, so DOSEA holds only the last",
        _JOIN_PARTS,
        identify(doses.filter(since < 1), ["started", "amount"]),
    )
    if dosing.settings.dataset.upper() == "EX":
        day = pl.col("SDTM").dt.date()
        courses = doses.group_by("USUBJID", "treatment", ROW).agg(since=day.min(), until=day.max())
        data.review.warn(
            "reference-dose",
            "A dose that was not taken lies inside a record of repeated doses, and is counted among them",
            "Have the record split, or name a dataset of the doses taken in doses.from.",
            missed_within(data.inputs, courses),
        )


def _against_stated_dose(dosing: ReferenceDoses) -> None:
    """--RFTDTC, and a time point before a dose, each say which dose is meant."""
    data = dosing.data
    stated = Span.of_text(data.frame, data.optional("_RFTDTC"))
    minute = pl.struct("USUBJID", at=stated.earliest.dt.truncate("1m"))
    given = dosing.doses.select(pl.struct("USUBJID", at=pl.col("SDTM").cast(INSTANT).dt.truncate("1m")))
    unknown = stated.to_the_minute & ~minute.is_in(given.to_series().implode())
    gap = duration(stated.earliest, data.col("PCRFTDTM"), "hours")
    _warn(
        dosing,
        "A sample is timed from a dose that starts shortly after its --RFTDTC, and may resume that one",
        _JOIN_PARTS,
        stated.to_the_minute & ~unknown & gap.is_between(0.1, _RESUMED_HOURS),
        own=True,
    )
    to_next = duration(data.col("ADTM"), pl.lit(dosing.of_dose("SDTM", step=1)), "hours")
    same_day = data.col("ADTM").dt.date() == data.col("PCRFTDTM").dt.date()
    trough = (stated_side(data.optional("_TPT")) == BEFORE) & (data.col("ARRLT") > 0)
    _warn(
        dosing,
        "A pre-dose sample is timed from the only dose of a period, on an earlier day",
        "Put it in the next period with `days_before_period`, or leave it out with `where`.",
        trough & pl.lit(dosing.of_dose("alone")) & ~same_day,
    )
    planned = gap >= elapsed_hours(data.optional("_ELTM"))
    trough |= planned & stated.to_the_minute & (stated.latest < data.col("PCRFTDTM"))
    _warn(
        dosing,
        "A sample's --RFTDTC is the time of no dose, or one planned before a dose follows it",
        "Have the times of the doses entered, or derive PCRFTDTM from --RFTDTC.",
        unknown | (trough & same_day & (data.col("ARRLT") < to_next).fill_null(True)),
        own=True,
    )


def _long_after(dosing: ReferenceDoses) -> None:
    data, since = dosing.data, dosing.data.col("ARRLT")
    # A time point may count from an earlier dose than the last, but never from a later one.
    due = 2 * pl.lit(dosing.planned_hours) + pl.lit(dosing.of_dose("length")).fill_null(0) + _LATE_HOURS
    _warn(
        dosing,
        "A sample is much longer after its dose than its time point says, so a dose may be missing",
        "Have the doses and times checked, or derive PCRFTDTM.",
        (data.col(PLANNED) == AFTER) & (since > due),
        own=True,
    )
    if dosing.doses["ended"].has_nulls():
        interval = dose_interval(pl.lit(dosing.of_dose("frequency")))
        _warn(
            dosing,
            "A record of repeated doses has no end, so a sample days later is timed from its first dose",
            "Have its end entered, or accept this if each record is one dose.",
            pl.lit(dosing.of_dose("ended")).is_null() & (since > 1.5 * interval),
        )
    if dosing.crossover:
        dosed = dosing.doses.select(pl.struct("USUBJID", pl.col("period").cast(pl.Float64))).to_series()
        own = pl.struct("USUBJID", period=data.optional("APERIOD", pl.Float64).cast(pl.Float64))
        _warn(
            dosing,
            "A sample from a period with no dose of the drug is timed from another period's dose",
            "Leave it out with `where`, or take in placebo with doses.where.",
            own.struct.field("period").is_not_null() & ~own.is_in(dosed.implode()) & since.is_not_null(),
        )
