"""Any events or interventions domain: a record for each source record, dated and placed against treatment."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam import sql
from adam.builders.steps.treatment import offer_treatment
from adam.derive import phases
from adam.derive.phases import Moment
from adam.derive.queries import query_name
from adam.derive.selection import flag
from adam.engine.context import BuildContext, moment, possible_dates
from adam.engine.frame import RuleFrame
from adam.engine.methods import days_after
from adam.engine.source_records import choose_records
from adam.errors import AdamError
from adam.spec.datasets import Occurrences, Query


def build(context: BuildContext[Occurrences]) -> None:
    data, window = context.data, context.spec.on_treatment
    offer_treatment(data, "ASTDTM", "_STDTC")
    rule = phases.on_treatment_flag if window.overlap else phases.emergent_flag
    verb = "overlaps the time" if window.overlap else "starts in the time"
    data.offer("ONTRTFL", f"Y if it {verb} {window_words(context)}", lambda: rule(*timeline(context)))
    data.offer("PREFL", f"Y if it starts before {window.start}.", lambda: _before(context))
    if window.until:
        data.offer(
            "FUPFL",
            f"Y if it starts later than {days_after(window.days_after, window.until)}.",
            lambda: _after(context),
        )
    for prefix, query in context.spec.queries.items():
        _offer_query(context, prefix, query)
    choose_records(context)


def window_words(context: BuildContext[Occurrences]) -> str:
    window = context.spec.on_treatment
    until = f" to {days_after(window.days_after, window.until)}" if window.until else " on"
    return f"from {window.start}{until}, or if its dates leave that possible."


def timeline(context: BuildContext[Occurrences]) -> tuple[Moment, Moment, Moment, Moment | None, int]:
    """The record's start and end, and the treatment window.

    A partial date that was not imputed is taken at the point of its range that is nearest to the first dose.
    """
    data, window = context.data, context.spec.on_treatment
    with context.at("on_treatment"):
        first = moment(data, window.start)
        last = moment(data, window.until) if window.until else None
    end = (
        _nearest(data, "AEN", "_ENDTC", first) if data.try_derive("AENDT") else Moment(pl.lit(None, pl.Date))
    )
    return _nearest(data, "AST", "_STDTC", first), end, first, last, window.days_after


def _nearest(data: RuleFrame, prefix: str, dtc: str, first_dose: Moment) -> Moment:
    known = moment(data, f"{prefix}DTM")
    earliest, latest = possible_dates(data, dtc)
    nearest = (
        pl.when(latest < first_dose.date)
        .then(latest)
        .when(earliest.is_not_null())
        .then(pl.max_horizontal(earliest, first_dose.date))
    )
    return Moment(pl.coalesce(known.date, nearest), known.datetime)


def _before(context: BuildContext[Occurrences]) -> pl.Expr:
    start, end, first, _, _ = timeline(context)
    return flag(phases.is_after(first, start) | phases.is_after(first, end))


def _after(context: BuildContext[Occurrences]) -> pl.Expr:
    start, _, _, last, days = timeline(context)
    return flag(phases.is_after(start, last, days))


def _offer_query(context: BuildContext[Occurrences], prefix: str, query: Query) -> None:
    data = context.data
    if not re.fullmatch(r"(CQ|SMQ)[0-9]{2}", prefix):
        where = context.file.document.where("queries", prefix)
        raise AdamError(
            f"{prefix} cannot name a query", where=where, remedy="Use CQ01, CQ02, ... or SMQ01, ..."
        )

    def value(constant: str | int) -> pl.Expr:
        with context.at("queries", prefix):
            if query.terms is None:
                member = data.condition(query.where)
            else:
                member = query_name(data.col("_DECOD"), query.name, query.terms).is_not_null()
        return pl.when(member).then(pl.lit(constant))

    rule = sql.words(query.where) if query.where else f"_DECOD is one of: {', '.join(query.terms or [])}"
    scope_number = query.scope and {"BROAD": 1, "NARROW": 2}[query.scope]
    for suffix, constant in {
        "NAM": query.name,
        "CD": query.code,
        "SC": query.scope,
        "SCN": scope_number,
    }.items():
        if constant:
            data.offer(prefix + suffix, f"{constant} where {rule}.", partial(value, constant))
            context.shown.append(prefix + suffix)
