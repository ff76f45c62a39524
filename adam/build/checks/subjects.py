"""ADSL against DM, DS and EX."""

from __future__ import annotations

from contextlib import suppress

import polars as pl

from adam.builders.steps.enrolment import DIED, UNTREATED
from adam.builders.steps.exposure import inert, read_doses, span
from adam.builders.steps.timing import randomisation
from adam.builders.steps.treatment import has_periods
from adam.derive.selection import identify
from adam.derive.spans import Span, order, precedes
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.errors import AdamError
from adam.spec.datasets import Adsl

_UNTREATED = f"{UNTREATED}|^not dosed|not treated"
_WAYS = ("EXDOSE", "EXDOSFRM", "EXDOSFRQ", "EXROUTE", "EXFAST", "EXLOC")
_QUERY = "Have data management reconcile them."


def check_subjects(context: BuildContext[Adsl], written: list[str]) -> None:
    _against_dm(context, written)
    _populations(context, written)
    _ends(context, written)
    # A domain that ADSL can do without may be absent, or faulty.
    for check in (_deaths, _early_start, _same_treatment, _switches):
        with suppress(AdamError):
            check(context, written)


def recorded(data: RuleFrame, name: str) -> bool:
    return name in data.frame.columns and data.frame[name].count() > 0


def _own_dosing(context: BuildContext[Adsl], *names: str) -> bool:
    """An amendment that only imputes does not explain a different date."""
    own = context.spec.variables
    return context.says("dosed") or any(
        name in own and own[name].derives and not (own[name].date and not own[name].date.text)  # type: ignore[union-attr]
        for name in names
    )


def _against_dm(context: BuildContext[Adsl], written: list[str]) -> None:
    data = context.data
    for ours, theirs, text in (("TRTSDT", "RFXSTDTC", "_FIRSTDTC"), ("TRTEDT", "RFXENDTC", "_LASTDTC")):
        if ours in written and recorded(data, theirs):
            day, dm = Span.of_day(pl.col(ours)), Span.of_text(data.frame, pl.col(theirs))
            # DM often has no end until the subject has left.
            differs = (
                order(day, dm).is_not_null()
                | (dm.known & ~day.known)
                | (day.known & ~dm.known & (ours == "TRTSDT"))
            )
            data.review.warn(
                "dosing-differs",
                f"{ours} differs from DM's {theirs}",
                f"{_QUERY} If other records should count as doses, set `dosed`.",
                data.records(differs, [ours, theirs]),
                explained=_own_dosing(context, ours, text),
            )


def _populations(context: BuildContext[Adsl], written: list[str]) -> None:
    data = context.data
    if "SAFFL" not in written:
        return
    safe, explained = pl.col("SAFFL") == "Y", _own_dosing(context, "SAFFL", "_FIRSTDTC")
    unplanned = data.optional("ARMNRS").str.contains("(?i)unplanned").fill_null(False)
    if "TRT01A" in written:
        data.review.warn(
            "safety-differs",
            "A subject in the safety population has no TRT01A",
            "Derive TRT01A for an unplanned treatment from EX or ACTARMUD.",
            data.records(safe & pl.col("TRT01A").is_null() & unplanned, ["ARM", "ACTARM", "ARMNRS"]),
        )
    dm = data.inputs.dataset("DM").frame
    if "SAFFL" in dm.columns:
        both = data.frame.select("USUBJID", "SAFFL").join(dm.select("USUBJID", SUPPDM="SAFFL"), on="USUBJID")
        data.review.warn(
            "safety-differs",
            "SAFFL differs from the one in SUPPDM",
            f"{_QUERY} If other records should count as doses, set `dosed`.",
            both.filter(pl.col("SAFFL") != pl.col("SUPPDM")),
            explained=explained,
        )
    if recorded(data, "ACTARM"):
        treated = ~pl.col("ACTARM").str.contains(_UNTREATED).fill_null(True) | unplanned
        data.review.warn(
            "safety-differs",
            "SAFFL disagrees with ACTARM on whether a subject was treated",
            f"{_QUERY} If other records should count as doses, set `dosed`.",
            data.records(safe != treated, ["SAFFL", "ARM", "ACTARM"]),
            explained=explained,
        )
    if recorded(data, "ARM"):
        empty = ~pl.col("ARM").str.contains(_UNTREATED) & ~safe.any().over("ARM")
        remedy = "If its records are doses, say so with `dosed`."
        data.review.warn(
            "arm-not-dosed",
            "Nobody in an arm was dosed",
            remedy,
            data.records(empty, ["ARM"]),
            explained=explained,
        )


def _ends(context: BuildContext[Adsl], written: list[str]) -> None:
    data = context.data
    for start, end in (
        ("TRTSDT", "TRTEDT"),
        ("TRTSDT", "EOSDT"),
        ("TRTEDT", "EOSDT"),
        ("TRTSDT", "DTHDT"),
        ("TRTEDT", "DTHDT"),
    ):
        if {start, end} <= set(written):
            early = precedes(Span.of_day(pl.col(end)), Span.of_day(pl.col(start)))
            data.review.warn(
                "end-before-start", f"{end} is before {start}", _QUERY, data.records(early, [start, end])
            )
    statuses = [name for name in ("EOSSTT", "EOTSTT") if name in written]
    if statuses and {"TRTSDT", "TRTEDT"} <= set(written):
        over = pl.any_horizontal(pl.col(name) != "ONGOING" for name in statuses)
        data.review.warn(
            "open-dosing",
            "Dosing has no end though DS says that it is over, so there is no TRTEDT",
            "Have EXENDTC entered, or derive _LASTDTC. If dosing does go on, amend _EOTDECOD.",
            data.records(
                over & pl.col("TRTSDT").is_not_null() & pl.col("TRTEDT").is_null(), ["TRTSDT", *statuses]
            ),
            explained=_own_dosing(context, "TRTEDT", "_LASTDTC"),
        )
    for status, reason in (("EOSSTT", "DCSREAS"), ("EOTSTT", "DCTREAS")):
        if {status, reason} <= set(written):
            said = pl.col(reason).cast(pl.String).str.extract(r"(?i)(.*\bcompleted\b)")
            data.review.warn(
                "unclear-disposition",
                f"{status} is DISCONTINUED for a reason that speaks of completing",
                f"If it is a completion, derive _{status[:3]}COMPL as Y for it.",
                data.records(~said.str.contains(r"(?i)\b(not|never)\b"), [status, reason]),
                explained=context.derives(status, f"_{status[:3]}COMPL"),
            )
    if {"EOSSTT", "TRT01P"} <= set(written):
        data.review.warn(
            "unclear-disposition",
            "A subject with a planned treatment is a screen failure, and so has no EOSSTT",
            "Have DS or ARM corrected, or derive EOSSTT.",
            data.records(pl.col("EOSSTT").is_null() & pl.col("TRT01P").is_not_null(), ["TRT01P"]),
            explained=context.derives("EOSSTT", "_EOSDECOD", "TRT01P"),
        )
    if "EOSSTT" in written:
        left = [name for name in ("RFPENDTC", "DTHDTC", "DTHFL") if recorded(data, name)]
        gone = [pl.col(name).is_not_null() if name != "DTHFL" else pl.col(name) == "Y" for name in left]
        data.review.warn(
            "unclear-disposition",
            "A subject is ONGOING, though DM says that participation has ended",
            "Have the end of the study entered in DS, or give _EOSDECOD and _EOSDTC a `lookup` of your own.",
            data.records(
                (pl.col("EOSSTT") == "ONGOING") & pl.any_horizontal(pl.lit(False), *gone), ["EOSSTT", *left]
            ),
            explained=context.derives("EOSSTT", "_EOSDECOD"),
        )


def died_in_dm(dm: pl.DataFrame) -> pl.Expr | None:
    """Whether DM has a record's subject as dead. None where DM does not record deaths."""
    said = [pl.col("DTHFL") == "Y"] * ("DTHFL" in dm.columns) + [pl.col("DTHDTC").is_not_null()] * (
        "DTHDTC" in dm.columns
    )
    return pl.col("USUBJID").is_in(dm.filter(pl.any_horizontal(said))["USUBJID"].implode()) if said else None


def _deaths(context: BuildContext[Adsl], written: list[str]) -> None:
    data = context.data
    dm = data.inputs.dataset("DM").frame
    if (dead := died_in_dm(dm)) is None:
        return
    if {"DTHFL", "DTHDTC"} <= set(dm.columns):
        unflagged = dm.filter(dead, pl.col("DTHFL").ne_missing("Y"))
        data.review.warn(
            "death-differs",
            "DM has a date of death, but DTHFL is not Y",
            _QUERY,
            identify(unflagged, ["DTHDTC"]),
        )
    ds = data.inputs.dataset("DS").frame.join(data.frame.select("USUBJID"), on="USUBJID", how="semi")
    if {"DSDECOD", "DSSTDTC"} <= set(ds.columns):
        deaths = ds.filter(pl.col("DSDECOD").str.contains(DIED))
        data.review.warn(
            "death-differs",
            "DS has a death that DM does not",
            _QUERY,
            identify(deaths.filter(~dead), ["DSSTDTC"]),
        )
        if "DTHDTC" in dm.columns:
            deaths = (
                deaths.sort("DSSTDTC")
                .unique("USUBJID", keep="last")
                .join(dm.select("USUBJID", "DTHDTC"), on="USUBJID")
            )
            dates = (Span.of_text(deaths, pl.col(name)) for name in ("DSSTDTC", "DTHDTC"))
            differing = identify(deaths.filter(order(*dates).is_not_null()), ["DSSTDTC", "DTHDTC"])
            data.review.warn("death-differs", "DS and DM give different dates of death", _QUERY, differing)


def _early_start(context: BuildContext[Adsl], written: list[str]) -> None:
    """A dose before randomisation, or before the study's reference start, is seldom the study's treatment."""
    data = context.data
    if "TRTSDT" not in written:
        return
    records = data.records(pl.lit(True), ["TRTSDT", "RFSTDTC"]).with_columns(RANDOMIZED=randomisation(data))
    starts = (
        Span.of_text(records, pl.col(name)) for name in ("RFSTDTC", "RANDOMIZED") if name in records.columns
    )
    early = pl.any_horizontal(False, *(precedes(Span.of_day(pl.col("TRTSDT")), start) for start in starts))
    data.review.warn(
        "run-in",
        "The first dose is before randomisation or RFSTDTC",
        "If treatment starts later, narrow the doses, as in `dosed: _DOSED = 'Y' AND EPOCH = 'TREATMENT'`.",
        records.filter(early),
        explained=_own_dosing(context, "TRTSDT", "_FIRSTDTC"),
    )


def _same_treatment(context: BuildContext[Adsl], written: list[str]) -> None:
    """A period's treatment is EXTRT, which does not tell two doses or forms of one drug apart."""
    if len(context.spec.periods) < 2 or "TRT02A" not in written:
        return
    exposure = read_doses(context.data.inputs)
    number = pl.coalesce(
        pl.when(exposure.condition(text)).then(n) for n, text in enumerate(context.spec.periods)
    )
    ways = [name for name in _WAYS if name in exposure.frame.columns]
    doses = exposure.frame.with_columns(period=number).filter("dose").drop_nulls("period")
    given = doses.sort(~inert(pl.col("EXTRT")), "first").unique(["USUBJID", "period"], keep="last")
    differs = pl.any_horizontal(
        False, *(pl.col(name).n_unique().over("USUBJID", "EXTRT") > 1 for name in ways)
    )
    context.data.review.warn(
        "other-treatment",
        "Periods with different doses or forms of one drug have the same TRTxxA",
        "Derive TRT01A, TRT02A and so on with a `lookup` that names the dose or form.",
        identify(given.filter(differs | (pl.col("EXTRT").n_unique() == 1)), ["EXTRT", *ways]),
        explained=context.derives("TRT02A"),
    )


def _switches(context: BuildContext[Adsl], written: list[str]) -> None:
    """One TRT01A cannot describe a subject who has another arm's treatment too, or instead."""
    data = context.data
    if has_periods(written) or "TRT01A" not in written:
        return
    doses = (
        read_doses(data.inputs)
        .frame.filter("dose")
        .join(data.frame.select("USUBJID"), on="USUBJID", how="semi")
    )
    if "EPOCH" in doses.columns:
        numbered = doses.filter(
            pl.col("EPOCH").cast(pl.String).str.contains(r"(?i)(period|treatment) *([0-9]|[ab]\b)")
        )
        way = pl.struct("EXTRT", *(name for name in _WAYS if name in doses.columns))
        # Each epoch of a parallel study has the same treatments.
        differs = pl.col("EPOCH").n_unique().over("USUBJID", way) < pl.col("EPOCH").n_unique().over("USUBJID")
        data.review.warn(
            "other-treatment",
            "A subject's treatment differs between numbered epochs, but every record keeps TRT01A",
            "If these are periods, give ADSL `periods`, and derive each TRTxxA.",
            identify(numbered.filter(differs), ["EPOCH", "EXTRT", *_WAYS]),
        )
    arm = data.frame.select("USUBJID", "TRT01A").drop_nulls()
    day = span("start").earliest.dt.date()
    given = doses.select("USUBJID", "EXTRT", day=day).join(arm, on="USUBJID")
    given = given.with_columns(size=pl.col("USUBJID").n_unique().over("TRT01A"))
    opening = given.filter(pl.col("day") == pl.col("day").min().over("USUBJID"))
    # An arm's treatments are those that most of it starts with.
    usual = opening.filter(2 * pl.col("USUBJID").n_unique().over("TRT01A", "EXTRT") > pl.col("size"))
    foreign = given.join(usual, on="EXTRT", how="semi").join(usual, on=["TRT01A", "EXTRT"], how="anti")
    data.review.warn(
        "other-treatment",
        "A subject has the treatment that another arm starts with, but every record keeps TRT01A",
        "Derive TRT01A from what was given, or give ADSL `periods` if treatment changes by design.",
        foreign.group_by("USUBJID", "TRT01A", "EXTRT").agg(FIRST=pl.col("day").min()),
        explained=context.derives("TRT01A"),
    )
