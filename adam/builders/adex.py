"""Exposure: parameters from each EX record, and summaries of them. NDOSES counts a record's doses."""

from __future__ import annotations

from contextlib import suppress
from datetime import time

import polars as pl

from adam.builders import findings
from adam.builders.steps.exposure import missed_within, read_doses
from adam.derive.doses import dose_count, dose_interval
from adam.derive.selection import identify
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.occurred import happened, warn_of_missed
from adam.engine.sources import ROW
from adam.errors import AdamError
from adam.spec.datasets import Adsl
from adam.spec.findings import Findings


def build(context: BuildContext[Findings]) -> None:
    data = context.data
    if not context.spec.parameters:
        remedy = "List them. For one record for each EX record, use the builder occurrences."
        raise AdamError("the builder adex needs `parameters`", remedy=remedy)

    data.offer(
        "NDOSES",
        "The doses from ASTDT to AENDT at the frequency EXDOSFRQ; 0 if they were not taken.",
        lambda: _count(data),
    )
    findings.build(context)
    _warn_of_other_period(context)
    spec = context.spec
    choosing = [
        spec.where,
        *(text for one in spec.parameters.values() if one.kind for text in (one.where, one.summary)),
    ]
    for code, parameter in spec.parameters.items():
        used = (data.col("PARAMCD") == code) & (data.col("AVAL") != 0) & pl.col(ROW).is_not_null()
        warn_of_missed(data.review, code, data, used, [parameter.where, parameter.value, *choosing])


def _count(data: RuleFrame) -> pl.Series:
    dates = {name: data.optional(name, pl.Datetime("us")) for name in ("ASTDTM", "AENDTM")}
    dates |= {"ASTDT": data.col("ASTDT"), "AENDT": data.optional("AENDT", pl.Date)}
    texts = {f"EX{name}": data.optional(f"_{name}") for name in ("TRT", "DOSFRQ", "DOSRGM")}
    records = data.frame.with_columns(**dates, **texts)
    counts = pl.repeat(None, records.height, dtype=pl.Int64, eager=True)
    begun = records["ASTDTM"].is_not_null() & data.values(data.optional("ASTTMF").is_null())
    timed = begun & records["AENDTM"].is_not_null() & data.values(data.optional("AENTMF").is_null())
    ways = ((timed, "ASTDTM", "AENDTM"), (begun & ~timed, "ASTDTM", "AENDT"), (~begun, "ASTDT", "AENDT"))
    for chosen, start, end in ways:
        # A summary spans several records, so it has no frequency of its own.
        chosen = chosen & records[ROW].is_not_null()
        if chosen.any():
            found = dose_count(records.filter(chosen), start=start, end=end, frequency="EXDOSFRQ")
            counts.scatter(chosen.arg_true(), found)
    ended = records["AENDTM"].is_not_null() & data.values(data.optional("AENTMF").is_null()) & ~begun
    morning = pl.col("AENDTM").dt.time().is_between(time(4), time(12), closed="left") & ended
    twice = pl.col("EXDOSFRQ").str.contains("(?i)^(BID|Q12H)$")
    counts -= records.select((morning & twice).fill_null(False)).to_series().cast(pl.Int64)
    data.review.warn(
        "dose-count",
        "A record has a time at its end alone, and NDOSES counts all the doses of that day",
        "Have the time of its start entered, or count the doses yourself.",
        identify(records.filter(ended, dose_interval(pl.col("EXDOSFRQ")) < 12), ["AENDTM", "EXDOSFRQ"]),
    )
    # With no end, a record that ADSL takes for one dose is one here too.
    single = _in_exposure(data, ~pl.col("course") & pl.col("one_by_one")) & pl.col(ROW).is_not_null()
    counts = counts.fill_null(data.values(pl.when(single & data.optional("_ENDTC").is_null()).then(1)))
    given = data.values(happened(data) & ~_in_exposure(data, ~pl.col("given")))
    data.review.warn(
        "dose-count",
        "NDOSES counts a record with no amount that ADSL's `dosed` leaves out",
        "If it was not given, leave it out with `where`.",
        data.records(_in_exposure(data, pl.col("disowned")), ["ASTDT"]),
    )
    _warn_of_overlap(data, records.with_columns(count=counts, timed=timed).filter(given))
    return data.values(pl.when(given).then(counts).otherwise(0))


def _warn_of_other_period(context: BuildContext[Findings]) -> None:
    """A period starts with a dose that was given, so a held one before it lies in the period before."""
    data, adsl = context.data, context.data.inputs.store.spec.datasets["ADSL"].spec
    if isinstance(adsl, Adsl) and len(adsl.periods) > 1 and not context.derives("APERIOD"):
        with suppress(Missing):
            exposure = read_doses(data.inputs)
            own = [_in_exposure(data, exposure.condition(text)) for text in adsl.periods]
            elsewhere = (one & data.col("APERIOD").ne_missing(n) for n, one in enumerate(own, 1))
            data.review.warn(
                "period-differs",
                "A record's date puts it outside the period whose condition it meets under `periods`",
                "Derive APERIOD here from that condition.",
                data.records(
                    pl.any_horizontal(elsewhere) & (pl.sum_horizontal(own) == 1), ["ASTDT", "APERIOD"]
                ),
            )


def _in_exposure(data: RuleFrame, chosen: pl.Expr) -> pl.Expr:
    """The records that are `chosen` as ADSL reads them, where an interruption at 0 mg is not `given`."""
    with suppress(Missing):
        exposure = read_doses(data.inputs)
        if list(data.domains) == [exposure.name]:
            key = pl.struct("USUBJID", f"{exposure.name}SEQ")
            return key.is_in(exposure.frame.filter(chosen).select(key).to_series().implode())
    return pl.lit(False)


def _warn_of_overlap(data: RuleFrame, records: pl.DataFrame) -> None:
    def series(*names: str) -> list[str]:
        return [name for name in ("USUBJID", "EXTRT", "EXLOC", "EXLAT", *names) if name in records.columns]

    start, end = pl.col("ASTDT"), pl.col("AENDT")
    courses = records.filter(pl.col(ROW).is_not_null(), ~pl.col("timed"), end > start)
    courses = courses.unique(ROW, keep="first").sort(start, end)
    data.review.warn(
        "overlapping-exposure",
        "Two records of one treatment cover the same day, whose doses NDOSES counts twice",
        "Have the dates corrected, or accept it if both were taken.",
        identify(courses.filter(start <= end.cum_max().shift().over(series("EXTPT"))), ["ASTDT", "AENDT"]),
    )
    with suppress(Missing):
        days = courses.select("USUBJID", treatment="EXTRT", since=start, until=end)
        data.review.warn(
            "overlapping-exposure",
            "A dose that was not taken lies inside a record of repeated doses, and NDOSES counts it",
            "Have the record split, or count the doses yourself.",
            missed_within(data.inputs, days),
        )
    several = records.filter(pl.col("count") > 1, end == start)
    several = several.filter(pl.col(ROW).n_unique().over(series("PARAMCD", "ASTDT")) > 1)
    data.review.warn(
        "overlapping-exposure",
        "Several records of one day each count as all of that day's doses",
        "If each record is one dose, give the parameter `value: '1'`.",
        identify(several, ["ASTDT", "EXDOSFRQ"]),
    )
    interval = dose_interval(pl.col("EXDOSFRQ")) / 24
    short = (interval >= 7) & ((end - start).dt.total_days() % interval > interval / 2)
    data.review.warn(
        "dose-count",
        "A record ends shortly before a dose is due, and NDOSES does not count one on its last day",
        "If its end is the date of a dose, count the doses yourself, or have one record for each.",
        identify(records.filter(short).unique(ROW), ["ASTDT", "AENDT", "EXDOSFRQ"]),
    )
    words = [pl.col(name) for name in ("EXDOSRGM", "EXROUTE") if name in records.columns]
    running = pl.concat_str(*words, pl.lit(""), ignore_nulls=True).str.contains("(?i)continuous|transdermal")
    data.review.warn(
        "dose-count",
        "A record of continuous dosing has a time at its end, where NDOSES counts one more dose",
        "If that is when the last dose ended, count the doses yourself.",
        identify(
            records.filter(running, "timed", pl.col("count") > 1).unique(ROW), ["ASTDT", "AENDT", "EXDOSFRQ"]
        ),
    )
    data.review.warn(
        "dose-count",
        "NDOSES spaces TID or QID doses evenly round the clock, though they may be taken in waking hours",
        "If they are, count the doses yourself, or have the first and last days recorded apart.",
        identify(
            records.filter(
                "timed", pl.col("EXDOSFRQ").str.contains("(?i)^[TQ]ID$"), pl.col("count") > 1
            ).unique(ROW),
            ["ASTDTM", "AENDTM", "EXDOSFRQ"],
        ),
    )
    cyclic = pl.col("EXDOSRGM").str.contains(r"(?i)\b(off|rest|break|days? [0-9]|of (each|every))")
    data.review.warn(
        "overlapping-exposure",
        "A record's regimen has days with no dose, which NDOSES counts all the same",
        "Have the record split at the days off, or count the doses yourself.",
        identify(records.filter(cyclic, end > start), ["EXDOSRGM"]),
    )
