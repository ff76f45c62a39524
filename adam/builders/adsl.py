"""Subjects: DM, with the dates of dosing overall and in each period."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import polars as pl

from adam.derive.dates import add_date, date_range
from adam.derive.merges import merge, one_value
from adam.derive.selection import identify
from adam.engine.context import BuildContext
from adam.engine.inputs import Missing
from adam.engine.methods import among
from adam.engine.source_records import choose_records
from adam.engine.sources import open_dataset
from adam.errors import AdamError
from adam.spec.datasets import Adsl

BY = ["USUBJID"]
BEFORE_TREATMENT = "(?i)screen|run.?in"


def build(context: BuildContext[Adsl]) -> None:
    data, doses = context.data, f"EX records{among(context.spec.dosed)}"
    data.offer(
        "_FIRSTDTC",
        f"The earliest EXSTDTC of {doses}; without EX, DM's date.",
        partial(_overall, context, "ST"),
    )
    data.offer(
        "_LASTDTC",
        f"The latest EXENDTC or EXSTDTC of {doses}, unless dosing is ongoing; without EX, DM's date.",
        partial(_overall, context, "EN"),
    )
    for name in ("TRT01P", "TRT01A") if context.spec.periods else ():
        # The standard takes these from the arm, which in a crossover names a whole sequence.
        data.rules[name] = [rule for rule in data.rules[name] if rule.where]
    for index in range(len(context.spec.periods)):
        _offer_period(context, index)
    choose_records(context)
    _refuse_undated_doses(context)
    _refuse_unclear_disposition(context)


def _exposure(context: BuildContext[Adsl], period: int | None = None) -> pl.DataFrame:
    """The doses, with their start and end as ISO 8601 text in ST and EN."""
    ex = open_dataset(context.data.inputs, "EX", subjects=False)
    chosen = context.default(lambda: ex.condition(context.spec.dosed), "dosed")
    if period is not None:
        with context.at("periods", period):
            chosen &= ex.condition(context.spec.periods[period])
    start = ex.col("EXSTDTC")
    return ex.frame.filter(chosen).with_columns(ST=start, EN=pl.coalesce(ex.optional("EXENDTC"), start))


def _limit(context: BuildContext[Adsl], side: str, period: int | None = None) -> pl.Series:
    records = _exposure(context, period)
    # A partial date counts by the furthest that it could be, so that it is never passed over.
    records = records.with_columns(
        date_range(records, side)["earliest" if side == "ST" else "latest"].alias("limit")
    )
    doses = records.sort("limit", side, descending=side == "EN", nulls_last=True).unique(BY, keep="first")
    if side == "EN" and {"EXENDTC", "EXDOSFRQ"} <= set(records.columns) and records["EXENDTC"].count():
        # Repeated dosing with no end is still going on: its start is not the last dose.
        going_on = pl.col("EXENDTC").is_null() & (pl.col("EXDOSFRQ").str.to_uppercase() != "ONCE")
        if (ongoing := doses.filter(going_on).join(context.data.frame, on=BY, how="semi")).height:
            context.data.inputs.note(
                f"{ongoing.height} subjects have no last dose, as their last EX record has no end"
            )
            doses = doses.join(ongoing, on=BY, how="anti")
    return merge(context.data.frame.select(BY), doses.select(*BY, side), by=BY)[side]


def _overall(context: BuildContext[Adsl], side: str) -> pl.Series | pl.Expr:
    data = context.data
    try:
        return _limit(context, side)
    except Missing:
        prefix = "RFX" if data.try_derive("RFXSTDTC") and data.frame["RFXSTDTC"].count() else "RF"
        value = data.col(f"{prefix}{side}DTC")
        data.inputs.note(
            f"there are no dates in EX, so the dates of dosing are DM's {prefix}STDTC and {prefix}ENDTC"
        )
        return value


def _offer_period(context: BuildContext[Adsl], index: int) -> None:
    """A period runs from its first dose until the next period starts."""
    data, number = context.data, f"{index + 1:02}"
    doses = f"EX records{among(context.spec.periods[index])}"

    def date(side: str, suffix: str) -> pl.Series:
        with context.at("periods", index):
            text = _limit(context, side, index)
            dates = add_date(data.frame.select(*BY, text), side, "")
            if (partly := dates.filter(pl.col(side).is_not_null() & pl.col("DT").is_null())).height:
                remedy = f"Derive TR{number}{side[0]}DT with a `date` rule that imputes."
                raise AdamError(
                    "a period's dosing date is partial", records=partly.select(*BY, side), remedy=remedy
                )
            return dates[suffix]

    def treatment() -> pl.Series:
        with context.at("periods", index):
            given = one_value(_exposure(context, index), "EXTRT", by=BY)
        return merge(data.frame.select(BY), given, by=BY)["EXTRT"]

    for suffix in ("DT", "DTM"):
        data.offer(
            f"TR{number}S{suffix}", f"The start of the first of the {doses}.", partial(date, "ST", suffix)
        )
        data.offer(
            f"TR{number}E{suffix}", f"The end of the last of the {doses}.", partial(date, "EN", suffix)
        )
        data.offer(f"AP{number}S{suffix}", f"TR{number}S{suffix}.", partial(data.col, f"TR{number}S{suffix}"))
    data.offer(f"TRT{number}A", f"EXTRT of the {doses}.", treatment)
    context.shown += [f"TRT{number}{end}" for end in ("P?", "PN?", "A", "AN?")]
    context.shown += [
        f"{start}{number}{end}{suffix}"
        for start, end in (("TR", "S"), ("TR", "E"), ("AP", "S"))
        for suffix in ("DT", "DTM")
    ]


def _refuse_undated_doses(context: BuildContext[Adsl]) -> None:
    """Without its dosing dates a subject would silently have no baseline, or the wrong emergent events."""
    data = context.data
    for name, text, what in (("TRTSDT", "_FIRSTDTC", "first"), ("TRTEDT", "_LASTDTC", "last")):
        rule = context.variable(name).date
        if rule and rule.text == text and data.try_derive(name):
            undated = data.frame.filter(data.col(text).is_not_null() & data.col(name).is_null())
            if undated.height:
                raise AdamError(
                    f"the {what} dose of {undated.height} subjects has a partial date",
                    records=undated.select(*BY, date=text),
                    remedy=(
                        f"Say how to impute it, as in `{name}: {{date: {{impute: day}}}}` under variables."
                    ),
                )
    if not context.variable("TRTSDT").date or context.variable("_FIRSTDTC").kind:
        return
    with suppress(Missing):
        given = _exposure(context).join(data.frame, on=BY, how="semi")
        first_dated = pl.col("EXSEQ").filter(pl.col("ST").is_not_null()).min().over(BY)
        if {"EXDOSE", "EXSEQ"} <= set(given.columns):
            undated = given.filter(
                (pl.col("EXSEQ") < first_dated).fill_null(True), pl.col("EXDOSE").is_not_null()
            )
            if undated.height:
                raise AdamError(
                    "a subject's first dose in EX has no EXSTDTC",
                    records=identify(undated, ["EXDOSE"]),
                    remedy="Leave these records out with `dosed`, or derive _FIRSTDTC from another date.",
                )


def _refuse_unclear_disposition(context: BuildContext[Adsl]) -> None:
    """The standard takes the latest disposition event as the study's end. Not every DS bears that out."""
    data = context.data
    if any(rule.where for name in ("_EOSDECOD", "EOSSTT") for rule in data.rules[name]):
        return
    with suppress(Missing):
        ds = open_dataset(data.inputs, "DS", subjects=False)
        date, epoch = ds.col("DSSTDTC"), ds.optional("EPOCH")
        early = (ds.col("DSDECOD").str.to_uppercase() == "COMPLETED") & epoch.str.contains(BEFORE_TREATMENT)
        event = ds.col("DSCAT") == "DISPOSITION EVENT"
        events = ds.frame.filter(event).join(data.frame, on=BY, how="semi")
        faults = {
            "only completes screening or a run-in": early & (date == date.max()).over(BY),
            "is not known, as a date is partial or missing": (pl.len().over(BY) > 1)
            & (date.str.len_chars().fill_null(0) < 10),
        }
        for fault, found in faults.items():
            if (unclear := events.filter(found)).height:
                raise AdamError(
                    f"a subject's last disposition event {fault}",
                    records=identify(unclear, ["DSDECOD", "DSSTDTC"]),
                    remedy="Say which records end the study: give _EOSDECOD and _EOSDTC "
                    "`{lookup: {where: ..., last: DSSEQ}}` under variables.",
                )
