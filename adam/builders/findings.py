"""Any findings domain: a record for each parameter and time. The other findings builders use this."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from adam.builders.steps.baseline import offer_baseline, settle_baseline
from adam.builders.steps.computed import Formula
from adam.builders.steps.dose_side import dose_side, offer_timing, when
from adam.builders.steps.parameters import assign_parameters, describe_parameters
from adam.builders.steps.ranges import check_thresholds, offer_ranges
from adam.builders.steps.records import add_records
from adam.builders.steps.results import offer_result
from adam.builders.steps.timing import reference_span
from adam.builders.steps.treatment import offer_treatment
from adam.builders.steps.usable import offer_usable
from adam.builders.steps.visits import offer_visits
from adam.derive.selection import flag
from adam.derive.spans import AFTER, precedes
from adam.engine.context import BuildContext
from adam.engine.methods import days_after
from adam.engine.source_records import choose_records
from adam.spec.findings import Findings


def build(context: BuildContext[Findings], formulas: Mapping[str, Formula] = {}) -> None:
    offer_rules(context)
    offer_result(context)
    read_results(context)
    add_records(context, formulas)
    settle_baseline(context)


def offer_rules(context: BuildContext[Findings]) -> None:
    data = context.data
    offer_timing(context)
    offer_usable(data)
    # By date alone, so that a pre-dose record on a period's first day belongs to that period.
    offer_treatment(data, "ADT", lambda: when(data), context.spec.days_before_period)
    context.data.offer(
        "DTYPE", "How a derived record was made; blank on others.", lambda: context.data.optional("DTYPE")
    )
    offer_visits(context)
    offer_baseline(context)
    offer_ranges(context)
    window = context.spec.on_treatment
    until = f" up to and including {days_after(window.days_after, window.until)}" if window.until else ""
    context.data.offer(
        "ONTRTFL",
        f"Y {'from' if window.first_day else 'after'} {window.start}{until}.",
        lambda: _on_treatment(context),
    )


def read_results(context: BuildContext[Findings]) -> None:
    """Choose the source records, and fix their parameters and values before any record is added."""
    data = context.data
    choose_records(context)
    assign_parameters(context)
    data.fix(["AVAL", "AVALC"])
    describe_parameters(context)
    check_thresholds(context)


def _on_treatment(context: BuildContext[Findings]) -> pl.Expr:
    data, window = context.data, context.spec.on_treatment
    with context.at("on_treatment"):
        taken, start = when(data), reference_span(data, window.start)
        if window.first_day:
            started = (taken.within_day & start.known & ~precedes(taken, start)) | precedes(start, taken)
        else:
            started = pl.lit(dose_side(data, window.start)["side"]) == AFTER
        if window.until:
            last = reference_span(data, window.until).days_later(window.days_after)
            started &= ~precedes(last, taken)
            data.review.warn(
                "undated-result",
                "A result's partial date may be past the time on treatment, and it counts as on it",
                "Have the date completed, impute it, or amend ONTRTFL.",
                data.records(started & ~taken.within_day & (taken.latest > last.latest), ["VISIT", "EPOCH"]),
                explained=context.derives("ONTRTFL"),
            )
        return flag(started)
