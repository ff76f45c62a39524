"""Any findings domain: a record for each parameter and time. The other findings builders use this."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from adam.builders.draft import Draft, moment
from adam.builders.steps.baseline import before_reference, offer_baseline, settle_baseline
from adam.builders.steps.computed import Formula
from adam.builders.steps.parameters import assign_parameters, describe_parameters
from adam.builders.steps.ranges import check_thresholds, offer_ranges
from adam.builders.steps.records import add_records
from adam.builders.steps.results import offer_result
from adam.builders.steps.source_records import choose_records
from adam.builders.steps.treatment import offer_treatment
from adam.builders.steps.visits import offer_visits
from adam.builders.steps.wording import days_after
from adam.derive.phases import is_after, is_before
from adam.derive.selection import flag
from adam.spec.findings import Findings


def build(draft: Draft[Findings], formulas: Mapping[str, Formula] = {}) -> None:
    offer_rules(draft)
    offer_result(draft)
    read_results(draft)
    add_records(draft, formulas)
    settle_baseline(draft)


def offer_rules(draft: Draft[Findings]) -> None:
    # By date alone, so that a pre-dose record on a period's first day belongs to that period.
    offer_treatment(draft.work, "ADT")
    draft.work.offer(
        "DTYPE", "How a derived record was made; blank on others.", lambda: draft.work.optional("DTYPE")
    )
    offer_visits(draft)
    offer_baseline(draft)
    offer_ranges(draft)
    window = draft.spec.on_treatment
    until = f" up to and including {days_after(window.days_after, window.until)}" if window.until else ""
    draft.work.offer(
        "ONTRTFL",
        f"Y {'from' if window.first_day else 'after'} {window.start}{until}.",
        lambda: _on_treatment(draft),
    )


def read_results(draft: Draft[Findings]) -> None:
    """Choose the source records, and fix their parameters and values before any record is added."""
    work = draft.work
    choose_records(draft)
    assign_parameters(draft)
    work.freeze(["AVAL", "AVALC"])
    describe_parameters(draft)
    check_thresholds(draft)


def _on_treatment(draft: Draft[Findings]) -> pl.Expr:
    work, window = draft.work, draft.spec.on_treatment
    with draft.at("on_treatment"):
        when = moment(work, "ADTM")
        if window.first_day:
            early = is_before(when, moment(work, window.start), same_day=False, same_time=False)
        else:
            early = before_reference(draft, window.start)
        return flag(
            ~early & ~is_after(when, moment(work, window.until) if window.until else None, window.days_after)
        )
