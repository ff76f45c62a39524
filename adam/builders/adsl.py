"""Subjects: DM, with the dates of dosing overall and in each period."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.builders.draft import Draft
from adam.builders.inputs import Missing
from adam.builders.sources import open_dataset
from adam.builders.steps.source_records import choose_records
from adam.builders.steps.wording import among
from adam.derive.dates import add_date
from adam.derive.merges import merge, one_value
from adam.derive.selection import identify
from adam.errors import AdamError
from adam.spec.datasets import Adsl

BY = ["USUBJID"]


def build(draft: Draft[Adsl]) -> None:
    work, doses = draft.work, f"EX records{among(draft.spec.dosed)}"
    work.offer(
        "_FIRSTDTC",
        f"The earliest EXSTDTC of {doses}; without EX, DM's date.",
        partial(_overall, draft, "ST"),
    )
    work.offer(
        "_LASTDTC",
        f"The latest EXENDTC or EXSTDTC of {doses}; without EX, DM's date.",
        partial(_overall, draft, "EN"),
    )
    for name in ("TRT01P", "TRT01A") if draft.spec.periods else ():
        # The standard takes these from the arm, which in a crossover names a whole sequence.
        work.rules[name] = [rule for rule in work.rules[name] if rule.where]
    for index in range(len(draft.spec.periods)):
        _offer_period(draft, index)
    choose_records(draft)
    _refuse_undated_doses(draft)


def _exposure(draft: Draft[Adsl], period: int | None = None) -> pl.DataFrame:
    """The doses, with ST and EN as ISO 8601 text, which sorts as time does."""
    ex = open_dataset(draft.work.inputs, "EX", subjects=False)
    chosen = draft.default(lambda: ex.condition(draft.spec.dosed), "dosed")
    if period is not None:
        with draft.at("periods", period):
            chosen &= ex.condition(draft.spec.periods[period])
    start = ex.col("EXSTDTC")
    return ex.frame.filter(chosen).with_columns(ST=start, EN=pl.coalesce(ex.optional("EXENDTC"), start))


def _limit(draft: Draft[Adsl], side: str, period: int | None = None) -> pl.Series:
    doses = _exposure(draft, period).group_by(BY).agg(pl.col("ST").min(), pl.col("EN").max())
    return merge(draft.work.frame.select(BY), doses, by=BY)[side]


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
    """Without TRTSDT a dosed subject would silently have no baseline and no emergent events."""
    work = draft.work
    if draft.variable("TRTSDT").date and work.has("TRTSDT") and work.has("_FIRSTDTC"):
        undated = work.frame.filter(work.col("_FIRSTDTC").is_not_null() & work.col("TRTSDT").is_null())
        if undated.height:
            raise AdamError(
                f"the first dose of {undated.height} subjects has a partial date",
                records=identify(undated.rename({"_FIRSTDTC": "EXSTDTC"}), ["EXSTDTC"]),
                remedy="Say how to impute it, as in `TRTSDT: {date: {impute: day}}` under variables.",
            )
