"""The period that a record falls in, and the treatment that goes with it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import polars as pl

from adam.builders.steps.dose_side import PLANNED, SCREENING
from adam.builders.steps.timing import held, reference_span
from adam.derive.merges import per_distinct
from adam.derive.phases import period_of
from adam.derive.spans import AFTER, BEFORE, INSTANT, Span, order, precedes
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.rule import Rule

# A record's variable, and the ADSL variable of each period that it takes.
_BY_PERIOD = {
    "TRTP": "TRT{}P",
    "TRTPN": "TRT{}PN",
    "TRTA": "TRT{}A",
    "TRTAN": "TRT{}AN",
    "APERSDT": "AP{}SDT",
    "APERSDTM": "AP{}SDTM",
    "APEREDT": "AP{}EDT",
}
_NUMERALS = {
    word: n
    for words in ("I II III IV V VI", "ONE TWO THREE FOUR FIVE SIX")
    for n, word in enumerate(words.split(), 1)
}


def has_periods(adsl: list[str]) -> bool:
    return any(name in adsl for name in ("TRT02P", "TRT02A")) or len(period_numbers(adsl)) > 1


def period_numbers(adsl: list[str]) -> list[str]:
    return sorted(found[1] for name in adsl if (found := re.fullmatch(r"AP([0-9]{2})SDT", name)))


def offer_treatment(data: RuleFrame, date: str, when: Callable[[], Span], lead: int = 0) -> None:
    """TRTP and TRTA, and where ADSL has several periods, APERIOD.

    `when` is the record's span, and `date` names it: periods are compared by time only if that ends in DTM.
    A period takes in the `lead` days before its start.
    """
    adsl = data.inputs.dataset("ADSL").frame.columns
    if not has_periods(adsl):
        for name in ("TRTP", "TRTPN", "TRTA", "TRTAN"):
            source = _BY_PERIOD[name].format("01")
            data.define(name, Rule(partial(data.col, source), "", copy_of=source))
        return

    def of_period(pattern: str) -> pl.Expr:
        found = [n for n in range(1, 100) if pattern.format(f"{n:02}") in adsl]
        if not found:
            raise Missing(f"ADSL has no {pattern.format('xx')}")
        if pattern in ("TRT{}P", "TRT{}A"):
            data.review.warn(
                "left-out",
                f"ADSL has {pattern.format('xx')} for only some periods, so records of the others have none",
                "Derive it in ADSL for each period, as in `TRT01P: ARM`.",
                data.records(~data.col("APERIOD").cast(pl.Int64).is_in(found), ["APERIOD"]),
            )
        elif pattern in ("TRT{}PN", "TRT{}AN"):
            named = [n for n in range(1, 100) if pattern[:-1].format(f"{n:02}") in adsl and n not in found]
            data.review.warn(
                "left-out",
                f"ADSL has {pattern.format('xx')} for only some periods, so records of the others have none",
                f"Give each {pattern[:-1].format('xx')} the same codelist in ADSL.",
                data.records(data.col("APERIOD").cast(pl.Int64).is_in(named), ["APERIOD"]),
            )
        return pl.coalesce(
            pl.when(data.col("APERIOD") == n).then(data.col(pattern.format(f"{n:02}"))) for n in found
        )

    words = f"The latest period that has started, and not ended, by {date}."
    words += f" A period takes in the {lead} day{'s' * (lead > 1)} before its start." * bool(lead)
    data.offer("APERIOD", words, lambda: _period(data, adsl, when(), date.endswith("DTM"), lead))
    for name, pattern in _BY_PERIOD.items():
        data.offer(name, f"ADSL.{pattern.format('xx')} of the record's APERIOD.", partial(of_period, pattern))


def _period(data: RuleFrame, adsl: list[str], when: Span, timed: bool, lead: int) -> pl.Expr:
    if not period_numbers(adsl):
        raise Missing("ADSL has no period dates", remedy="Give ADSL `periods`, or derive APERIOD here.")
    limits = {}
    for n in period_numbers(adsl):
        start = reference_span(data, f"AP{n}SDT")
        if timed:
            # A study that moves a period's date has not moved its datetime.
            exact = reference_span(data, f"AP{n}SDTM")
            start = held(data, exact.only(order(exact, start).is_null()).otherwise(start))
        end = reference_span(data, f"AP{n}EDTM") if f"AP{n}EDT" in adsl else Span.unknown()
        limits[int(n)] = start.days_later(-lead), end
    for earlier, later in pairwise(limits if timed else ()):
        # A period that ends the day before the next starts has the hours up to that dose too.
        start, end = limits[earlier]
        follows = Span.of_day(limits[later][0].earliest).earliest <= end.latest + pl.duration(seconds=1)
        limits[earlier] = start, end.only(~(follows & ~end.to_the_minute).fill_null(False))
    # A span of several days has a period only if its first and its last day agree on one.
    ends = (when.earliest.fill_null(pl.datetime(1, 1, 1)), when.latest.fill_null(pl.datetime(9999, 1, 1)))
    first, last = (period_of(held(data, Span.of_day(end.cast(INSTANT))), limits) for end in ends)
    number = data.values(
        pl.when(when.within_day).then(period_of(when, limits)).when(first == last).then(first)
    )
    unplaced = ~when.within_day & first.ne_missing(last) & ~precedes(when, limits[min(limits)][0])
    if not timed:
        named = named_period(data)
        possible = unplaced & (named >= first.fill_null(0)) & (named <= last) & named.is_in(list(limits))
        number = _by_visit(
            data, when, data.values(pl.when(possible).then(named).otherwise(number)), list(limits)
        )
        unplaced &= pl.lit(number).is_null() & data.optional(PLANNED, pl.Int8).ne_missing(SCREENING)
    shown = [name for name in data.frame.columns if name[2:] in ("DTC", "STDTC", "ENDTC") and name[0] != "~"]
    data.review.warn(
        "no-period",
        "A record has no period, and so no treatment, as its date could be in more than one",
        "Have the date completed, impute it, or derive APERIOD.",
        data.records(unplaced, shown),
    )
    if timed:
        tied = pl.any_horizontal(start.known & order(when, start).is_null() for start, _ in limits.values())
        message = "A record starts as its period does, with no time to order them, and is put in that period"
        data.review.guess("period-start", message, data.records(tied & when.within_day, shown))
        between = data.optional("EPOCH").str.contains("(?i)wash|follow|rest")
        data.review.warn(
            "period-differs",
            f"{message}, though its EPOCH is between treatments",
            "Have the time entered, or derive APERIOD.",
            data.records(tied & when.within_day & between, [*shown, "EPOCH"]),
        )
    return pl.lit(number).cast(pl.Float64)


def named_period(data: RuleFrame) -> pl.Expr:
    visit, visits = pl.col("VISIT"), data.values(data.optional("VISIT")).to_frame("VISIT")
    digits = visit.str.extract(r"(?i)\b(?:period|per|p|tp|session)\W*0?([0-9]{1,2})(?:\b|d)")
    word = visit.str.extract(r"(?i)\b(?:period|session)\W+(\w+)").str.to_uppercase()
    number = pl.coalesce(
        digits.cast(pl.Int32), word.replace_strict(_NUMERALS, default=None, return_dtype=pl.Int32)
    )
    return pl.lit(per_distinct(visits, number))


def _by_visit(data: RuleFrame, when: Span, number: pl.Series, periods: list[int]) -> pl.Series:
    """One period's last visit may be on the next one's first day, before its dose."""
    named = named_period(data)
    follows_dose = data.optional(PLANNED, pl.Int8) == AFTER
    shared = {
        later: data.col(f"AP{earlier:02}SDT") == data.col(f"AP{later:02}SDT")
        for earlier, later in pairwise(periods)
    }
    if not data.values(pl.any_horizontal(named.is_not_null(), follows_dose, *shared.values())).any():
        return number
    tied = pl.lit(False)
    for earlier, later in reversed(list(pairwise(periods))):
        first, side = (order(when, reference_span(data, f"AP{n:02}SDTM")) for n in (earlier, later))
        # A collection that runs past the dose is after it.
        ended = Span.of_text(data.frame, data.optional("_ENDTC"))
        runs_past = precedes(reference_span(data, f"AP{later:02}SDTM"), ended) & follows_dose
        side, here = pl.when(runs_past).then(AFTER).otherwise(side), pl.lit(number) == later
        # Where both start on one day, only a pre-dose result between the doses leads up to the later.
        leads_up = (data.optional(PLANNED, pl.Int8) == BEFORE) & (first == AFTER)
        own = follows_dose | (shared[later] & ~leads_up.fill_null(False))
        planned = (named == earlier).fill_null(own & (side == BEFORE))
        tied |= here & shared[later] & side.is_null() & named.is_null()
        number = data.values(pl.when(here & side.ne_missing(AFTER) & planned).then(earlier).otherwise(number))
    data.review.warn(
        "period-differs",
        "Two periods start on the day of a result with no time, and it is put in the later",
        "Have the time entered, or derive APERIOD.",
        data.records(tied, ["VISIT", "ADT"]),
    )
    data.review.warn(
        "period-differs",
        "A record's date puts it in another period than its VISIT names",
        "Have the date corrected, set `days_before_period`, or derive APERIOD from VISIT.",
        data.records(named.is_in(periods) & (named != pl.lit(number)), ["VISIT", "ADT"]),
    )
    return number
