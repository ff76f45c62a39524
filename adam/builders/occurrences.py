"""Any events or interventions domain: a record for each source record, dated and placed against treatment."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam import sql
from adam.builders.steps.emergence import (
    ENDED_BEFORE,
    STARTED_BEFORE,
    STARTED_BY_END,
    emergent,
    offer_phases,
    onset,
)
from adam.builders.steps.treatment import offer_treatment
from adam.derive.queries import query_name
from adam.derive.selection import flag
from adam.engine.context import BuildContext
from adam.engine.inputs import Missing
from adam.engine.methods import days_after
from adam.engine.source_records import choose_records
from adam.errors import AdamError
from adam.spec.datasets import Occurrences, Query


def build(context: BuildContext[Occurrences]) -> None:
    data, window = context.data, context.spec.on_treatment
    offer_phases(context)
    offer_treatment(data, "ASTDTM", lambda: onset(context))
    overlap = f"Y if it overlaps the time {window_words(context)}"
    if window.overlap:
        data.offer("ONTRTFL", overlap, lambda: flag(data.col(STARTED_BY_END) & ~data.col(ENDED_BEFORE)))
    else:
        data.offer("ONTRTFL", f"Y if it starts in the time {window_words(context)}", lambda: emergent(data))
    data.offer("PREFL", f"Y if it starts before {window.start}.", lambda: flag(data.col(STARTED_BEFORE)))
    if window.until:
        words = f"Y if it starts later than {days_after(window.days_after, window.until)}."
        data.offer("FUPFL", words, lambda: flag(~data.col(STARTED_BY_END)))
    else:
        data.offer("FUPFL", "", _no_follow_up)
    for prefix, query in context.spec.queries.items():
        _offer_query(context, prefix, query)
    choose_records(context)


def _no_follow_up() -> pl.Expr:
    raise Missing("treatment has no end", remedy="Give on_treatment an `until`, such as TRTEDT.")


def window_words(context: BuildContext[Occurrences]) -> str:
    window = context.spec.on_treatment
    until = f" to {days_after(window.days_after, window.until)}" if window.until else " on"
    return f"from {window.start}{until}, or if its dates leave that possible."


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
