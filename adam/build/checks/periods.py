"""A finding on a period's first day may be the last of the period before."""

from __future__ import annotations

from contextlib import suppress
from itertools import pairwise

import polars as pl

from adam.builders.steps.dose_side import PLANNED, when
from adam.builders.steps.exposure import read_doses
from adam.builders.steps.timing import reference_span
from adam.builders.steps.treatment import named_period, period_numbers
from adam.derive.merges import merge
from adam.derive.spans import AFTER, BEFORE, Span, order
from adam.derive.visit_names import day_before
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.spec.findings import Findings


def check_periods(context: BuildContext[Findings]) -> None:
    data, baseline = context.data, context.spec.baseline
    numbers = period_numbers(data.inputs.dataset("ADSL").frame.columns)
    if len(numbers) < 2 or "APERIOD" not in data.frame.columns or context.derives("APERIOD"):
        return
    _never_entered(data, numbers)
    _of_an_earlier_dose(data, numbers)
    if context.spec.days_before_period and data.try_derive("ADT"):
        _on_the_day_of_the_last(data, numbers)
    # The result is where it is wanted if it is a baseline of the period, or a concentration at its time 0.
    wanted = context.spec.builder == "adpk" or bool(baseline and "APER" in (baseline.last_before or ""))
    wanted |= context.says("days_before_period")
    with suppress(Missing):
        taken, doubtful = when(data), pl.lit(False)
        of_earlier = _latest_dose(data).dt.date() < taken.earliest.dt.date()
        of_earlier &= data.optional(PLANNED, pl.Int8).ne_missing(BEFORE)
        for before, n in pairwise(numbers):
            side = order(taken, reference_span(data, f"AP{n}SDTM"))
            first_day = (pl.col("APERIOD") == int(n)) & (data.col("ADT") == data.col(f"AP{n}SDT"))
            unbroken = (data.col("ADT") - data.optional(f"TR{before}EDT", pl.Date)).dt.total_days() <= 1
            unnamed = named_period(data).ne_missing(int(n)) & (not wanted)
            unnamed &= side.fill_null(data.optional(PLANNED, pl.Int8)).ne_missing(AFTER)
            doubtful |= first_day & ((side.is_null() & of_earlier) | (unnamed & (of_earlier | unbroken)))
        data.review.warn(
            "period-differs",
            "A result on a period's first day is put in it, but may be the last on the treatment before",
            "Derive APERIOD from EPOCH or VISIT, or have the time entered.",
            data.records(doubtful, ["VISIT", "EPOCH", "ADT", "APERIOD"]),
        )


def _never_entered(data: RuleFrame, numbers: list[str]) -> None:
    """A subject who is admitted to a period and not dosed has no dates for it."""
    epoch = data.optional("EPOCH").str.extract(r"(?i)(?:treatment|period)\W*0?([0-9]+)$").cast(pl.Int32)
    early = day_before(visit := data.optional("VISIT")) | visit.str.contains("(?i)check.?in|admission")
    missed = (
        data.col(f"AP{n}SDT").is_null()
        & (pl.col("APERIOD") == int(before))
        & (data.optional("ADT", pl.Date) > data.col(f"AP{before}SDT"))
        & (epoch == int(n)).fill_null(early)
        for before, n in pairwise(numbers)
    )
    data.review.warn(
        "period-differs",
        "A result seems to be from a period in which the subject had no dose, and is put in the one before",
        "Leave it out with `where`, or derive APERIOD from EPOCH.",
        data.records(pl.any_horizontal(missed), ["VISIT", "EPOCH", "ADT"]),
    )


def _of_an_earlier_dose(data: RuleFrame, numbers: list[str]) -> None:
    """PPDTC is the day of the calculation. But --RFTDTC may also be the first dose throughout."""
    if all(map(data.try_derive, ("_RFTDTC", "APERSDT", "ADT"))):
        dose = Span.of_text(data.frame, pl.col("_RFTDTC")).earliest.dt.date()
        moves_on = (dose >= data.col(f"AP{numbers[1]}SDT")).any()
        data.review.warn(
            "period-differs",
            "A result's date puts it in a later period than the dose of its --RFTDTC",
            "Derive APERIOD from EPOCH, or ADT from --RFTDTC.",
            data.records(
                moves_on & (dose < pl.col("APERSDT")) & (pl.col("ADT") > pl.col("APERSDT")),
                ["ADT", "APERIOD"],
            ),
        )


def _on_the_day_of_the_last(data: RuleFrame, numbers: list[str]) -> None:
    day = pl.col("ADT")
    early = (
        (pl.col("APERIOD") == int(n)) & (day <= data.col(f"AP{before}SDT")) & (day < data.col(f"AP{n}SDT"))
        for before, n in pairwise(numbers)
    )
    data.review.warn(
        "period-differs",
        "`days_before_period` gives a period a result from the first day of the period before",
        "Derive APERIOD from VISIT or EPOCH.",
        data.records(pl.any_horizontal(early), ["VISIT", "ADT", "APERIOD"]),
    )


def _latest_dose(data: RuleFrame) -> pl.Expr:
    """The dose that a record goes with, by its --RFTDTC or as the last of its EPOCH."""
    doses = read_doses(data.inputs).frame.filter("dose")
    epochs = doses.group_by("USUBJID", "in_epoch").agg(pl.col("dose_start").max()).drop_nulls()
    keys = data.frame.select("USUBJID", in_epoch=data.values(data.optional("EPOCH")))
    stated = Span.of_text(data.frame, data.optional("_RFTDTC")).earliest
    return pl.min_horizontal(pl.lit(merge(keys, epochs, by=keys.columns)["dose_start"]), stated)
