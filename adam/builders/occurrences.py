"""Any events or interventions domain: a record for each source record, dated and placed against treatment."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam.builders.draft import Draft, moment, possible_dates
from adam.builders.steps.source_records import choose_records
from adam.builders.steps.treatment import offer_treatment
from adam.builders.steps.wording import days_after
from adam.builders.work import Work
from adam.derive import phases
from adam.derive.phases import Moment
from adam.derive.queries import query_name
from adam.derive.selection import flag
from adam.errors import AdamError
from adam.spec.datasets import Occurrences, Query


def build(draft: Draft[Occurrences]) -> None:
    work, window = draft.work, draft.spec.on_treatment
    offer_treatment(work, "ASTDTM", "_STDTC")
    rule = phases.on_treatment_flag if window.overlap else phases.emergent_flag
    verb = "overlaps the time" if window.overlap else "starts in the time"
    work.offer("ONTRTFL", f"Y if it {verb} {window_words(draft)}", lambda: rule(*timeline(draft)))
    work.offer("PREFL", f"Y if it starts before {window.start}.", lambda: _before(draft))
    if window.until:
        work.offer(
            "FUPFL",
            f"Y if it starts later than {days_after(window.days_after, window.until)}.",
            lambda: _after(draft),
        )
    for prefix, query in draft.spec.queries.items():
        _offer_query(draft, prefix, query)
    choose_records(draft)


def window_words(draft: Draft[Occurrences]) -> str:
    window = draft.spec.on_treatment
    until = f" to {days_after(window.days_after, window.until)}" if window.until else " on"
    return f"from {window.start}{until}, or if its dates leave that possible."


def timeline(draft: Draft[Occurrences]) -> tuple[Moment, Moment, Moment, Moment | None, int]:
    """The record's start and end, and the treatment window.

    A partial date that was not imputed is taken at the point of its range that is nearest to the first dose.
    """
    work, window = draft.work, draft.spec.on_treatment
    with draft.at("on_treatment"):
        first = moment(work, window.start)
        last = moment(work, window.until) if window.until else None
    end = _nearest(work, "AEN", "_ENDTC", first) if work.has("AENDT") else Moment(pl.lit(None, pl.Date))
    return _nearest(work, "AST", "_STDTC", first), end, first, last, window.days_after


def _nearest(work: Work, prefix: str, dtc: str, first_dose: Moment) -> Moment:
    known = moment(work, f"{prefix}DTM")
    earliest, latest = possible_dates(work, dtc)
    nearest = (
        pl.when(latest < first_dose.date)
        .then(latest)
        .when(earliest.is_not_null())
        .then(pl.max_horizontal(earliest, first_dose.date))
    )
    return Moment(pl.coalesce(known.date, nearest), known.datetime)


def _before(draft: Draft[Occurrences]) -> pl.Expr:
    start, end, first, _, _ = timeline(draft)
    return flag(phases.is_after(first, start) | phases.is_after(first, end))


def _after(draft: Draft[Occurrences]) -> pl.Expr:
    start, _, _, last, days = timeline(draft)
    return flag(phases.is_after(start, last, days))


def _offer_query(draft: Draft[Occurrences], prefix: str, query: Query) -> None:
    work = draft.work
    if not re.fullmatch(r"(CQ|SMQ)[0-9]{2}", prefix):
        where = draft.file.document.where("queries", prefix)
        raise AdamError(
            f"{prefix} cannot name a query", where=where, remedy="Use CQ01, CQ02, ... or SMQ01, ..."
        )

    def value(constant: str | int) -> pl.Expr:
        with draft.at("queries", prefix):
            if query.terms is None:
                member = work.condition(query.where)
            else:
                member = query_name(work.col("_DECOD"), query.name, query.terms).is_not_null()
        return pl.when(member).then(pl.lit(constant))

    rule = query.where or f"_DECOD is one of: {', '.join(query.terms or [])}"
    scope_number = query.scope and {"BROAD": 1, "NARROW": 2}[query.scope]
    for suffix, constant in {
        "NAM": query.name,
        "CD": query.code,
        "SC": query.scope,
        "SCN": scope_number,
    }.items():
        if constant:
            work.offer(prefix + suffix, f"{constant} where {rule}.", partial(value, constant))
            draft.shown.append(prefix + suffix)
