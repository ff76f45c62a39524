"""Subjects: DM, with the dates of dosing overall and in each period."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import polars as pl

from adam.builders.draft import Draft
from adam.builders.inputs import Missing
from adam.builders.sources import open_dataset
from adam.builders.steps.source_records import choose_records
from adam.builders.steps.wording import among
from adam.derive.dates import add_date, date_range
from adam.derive.merges import merge, one_value
from adam.derive.selection import identify
from adam.errors import AdamError
from adam.spec.datasets import Adsl

BY = ["USUBJID"]
BEFORE_TREATMENT = "(?i)screen|run.?in"


def build(draft: Draft[Adsl]) -> None:
    work, doses = draft.work, f"EX records{among(draft.spec.dosed)}"
    work.offer(
        "_FIRSTDTC",
        f"The earliest EXSTDTC of {doses}; without EX, DM's date.",
        partial(_overall, draft, "ST"),
    )
    work.offer(
        "_LASTDTC",
        f"The latest EXENDTC or EXSTDTC of {doses}, unless dosing is ongoing; without EX, DM's date.",
        partial(_overall, draft, "EN"),
    )
    for name in ("TRT01P", "TRT01A") if draft.spec.periods else ():
        # The standard takes these from the arm, which in a crossover names a whole sequence.
        work.rules[name] = [rule for rule in work.rules[name] if rule.where]
    for index in range(len(draft.spec.periods)):
        _offer_period(draft, index)
    choose_records(draft)
    _refuse_undated_doses(draft)
    _refuse_unclear_disposition(draft)


def _exposure(draft: Draft[Adsl], period: int | None = None) -> pl.DataFrame:
    """The doses, with their start and end as ISO 8601 text in ST and EN."""
    ex = open_dataset(draft.work.inputs, "EX", subjects=False)
    chosen = draft.default(lambda: ex.condition(draft.spec.dosed), "dosed")
    if period is not None:
        with draft.at("periods", period):
            chosen &= ex.condition(draft.spec.periods[period])
    start = ex.col("EXSTDTC")
    return ex.frame.filter(chosen).with_columns(ST=start, EN=pl.coalesce(ex.optional("EXENDTC"), start))


def _limit(draft: Draft[Adsl], side: str, period: int | None = None) -> pl.Series:
    records = _exposure(draft, period)
    # A partial date counts by the furthest that it could be, so that it is never passed over.
    records = records.with_columns(
        date_range(records, side)["earliest" if side == "ST" else "latest"].alias("limit")
    )
    doses = records.sort("limit", side, descending=side == "EN", nulls_last=True).unique(BY, keep="first")
    if side == "EN" and {"EXENDTC", "EXDOSFRQ"} <= set(records.columns) and records["EXENDTC"].count():
        # Repeated dosing with no end is still going on: its start is not the last dose.
        going_on = pl.col("EXENDTC").is_null() & (pl.col("EXDOSFRQ").str.to_uppercase() != "ONCE")
        if (ongoing := doses.filter(going_on).join(draft.work.frame, on=BY, how="semi")).height:
            draft.work.inputs.note(
                f"{ongoing.height} subjects have no last dose, as their last EX record has no end"
            )
            doses = doses.join(ongoing, on=BY, how="anti")
    return merge(draft.work.frame.select(BY), doses.select(*BY, side), by=BY)[side]


def _overall(draft: Draft[Adsl], side: str) -> pl.Series | pl.Expr:
    work = draft.work
    try:
        return _limit(draft, side)
    except Missing:
        prefix = "RFX" if work.has("RFXSTDTC") and work.frame["RFXSTDTC"].count() else "RF"
        value = work.col(f"{prefix}{side}DTC")
        work.inputs.note(
            f"there are no dates in EX, so the dates of dosing are DM's {prefix}STDTC and {prefix}ENDTC"
        )
        return value


def _offer_period(draft: Draft[Adsl], index: int) -> None:
    """A period runs from its first dose until the next period starts."""
    work, number = draft.work, f"{index + 1:02}"
    doses = f"EX records{among(draft.spec.periods[index])}"

    def date(side: str, suffix: str) -> pl.Series:
        with draft.at("periods", index):
            text = _limit(draft, side, index)
            dates = add_date(work.frame.select(*BY, text), side, "")
            if (partly := dates.filter(pl.col(side).is_not_null() & pl.col("DT").is_null())).height:
                remedy = f"Derive TR{number}{side[0]}DT with a `date` rule that imputes."
                raise AdamError(
                    "a period's dosing date is partial", records=partly.select(*BY, side), remedy=remedy
                )
            return dates[suffix]

    def treatment() -> pl.Series:
        with draft.at("periods", index):
            given = one_value(_exposure(draft, index), "EXTRT", by=BY)
        return merge(work.frame.select(BY), given, by=BY)["EXTRT"]

    for suffix in ("DT", "DTM"):
        work.offer(
            f"TR{number}S{suffix}", f"The start of the first of the {doses}.", partial(date, "ST", suffix)
        )
        work.offer(
            f"TR{number}E{suffix}", f"The end of the last of the {doses}.", partial(date, "EN", suffix)
        )
        work.offer(f"AP{number}S{suffix}", f"TR{number}S{suffix}.", partial(work.col, f"TR{number}S{suffix}"))
    work.offer(f"TRT{number}A", f"EXTRT of the {doses}.", treatment)
    draft.shown += [f"TRT{number}{end}" for end in ("P?", "PN?", "A", "AN?")]
    draft.shown += [
        f"{start}{number}{end}{suffix}"
        for start, end in (("TR", "S"), ("TR", "E"), ("AP", "S"))
        for suffix in ("DT", "DTM")
    ]


def _refuse_undated_doses(draft: Draft[Adsl]) -> None:
    """Without its dosing dates a subject would silently have no baseline, or the wrong emergent events."""
    work = draft.work
    for name, text, what in (("TRTSDT", "_FIRSTDTC", "first"), ("TRTEDT", "_LASTDTC", "last")):
        rule = draft.variable(name).date
        if rule and rule.text == text and work.has(name):
            undated = work.frame.filter(work.col(text).is_not_null() & work.col(name).is_null())
            if undated.height:
                raise AdamError(
                    f"the {what} dose of {undated.height} subjects has a partial date",
                    records=undated.select(*BY, date=text),
                    remedy=(
                        f"Say how to impute it, as in `{name}: {{date: {{impute: day}}}}` under variables."
                    ),
                )
    if not draft.variable("TRTSDT").date or draft.variable("_FIRSTDTC").kind:
        return
    with suppress(Missing):
        given = _exposure(draft).join(work.frame, on=BY, how="semi")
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


def _refuse_unclear_disposition(draft: Draft[Adsl]) -> None:
    """The standard takes the latest disposition event as the study's end. Not every DS bears that out."""
    work = draft.work
    if any(rule.where for name in ("_EOSDECOD", "EOSSTT") for rule in work.rules[name]):
        return
    with suppress(Missing):
        ds = open_dataset(work.inputs, "DS", subjects=False)
        date, epoch = ds.col("DSSTDTC"), ds.optional("EPOCH")
        early = (ds.col("DSDECOD").str.to_uppercase() == "COMPLETED") & epoch.str.contains(BEFORE_TREATMENT)
        event = ds.col("DSCAT") == "DISPOSITION EVENT"
        events = ds.frame.filter(event).join(work.frame, on=BY, how="semi")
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
