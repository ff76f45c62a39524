"""Any findings domain: a record for each parameter and time. The other findings builders use this."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from adam.builders.steps.baseline import before_reference, offer_baseline, settle_baseline
from adam.builders.steps.computed import Formula
from adam.builders.steps.parameters import assign_parameters, describe_parameters
from adam.builders.steps.ranges import check_thresholds, offer_ranges
from adam.builders.steps.records import add_records
from adam.builders.steps.results import offer_result
from adam.builders.steps.treatment import offer_treatment
from adam.builders.steps.visits import offer_visits
from adam.derive.phases import is_after, is_before
from adam.derive.selection import flag
from adam.engine.context import BuildContext, moment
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
    # By date alone, so that a pre-dose record on a period's first day belongs to that period.
    offer_treatment(context.data, "ADT")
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
        when = moment(data, "ADTM")
        if window.first_day:
            early = is_before(when, moment(data, window.start), same_day=False, same_time=False)
        else:
            early = before_reference(context, window.start)
        return flag(
            ~early & ~is_after(when, moment(data, window.until) if window.until else None, window.days_after)
        )
