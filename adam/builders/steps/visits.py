"""Analysis visits: the recorded visit, or a window of study days."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.derive.visit_names import leaving, unscheduled
from adam.derive.windows import add_windows, days_apart
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.numbers import number_text
from adam.spec.findings import Findings

# Unscheduled visits often share one number, so only their dates tell them apart.
UNSCHEDULED_DAY = "~unscheduled day"


def window_table(spec: Findings) -> pl.DataFrame:
    rows = [(name, w.number, w.target, w.low, w.high) for name, w in spec.windows.items()]
    schema = {"AVISIT": pl.String} | dict.fromkeys(["AVISITN", "AWTARGET", "AWLO", "AWHI"], pl.Float64)
    low, high = pl.col("AWLO"), pl.col("AWHI")
    span = pl.coalesce(
        number_text(low) + "-" + number_text(high), "<=" + number_text(high), ">" + number_text(low - 1)
    )
    return pl.DataFrame(rows, schema=schema, orient="row").with_columns(AWRANGE=span, AWU=pl.lit("DAYS"))


def is_unscheduled(data: RuleFrame) -> pl.Expr:
    return unscheduled(data.optional("VISIT"))


def _offer_name(data: RuleFrame, name: str, word: str, number: str) -> None:
    """ADaM allows no number without its name, so where the source has only the number, that makes one."""
    if name not in data.source_columns():
        data.offer(name, f"'{word}', and then {number}.", lambda: f"{word} " + number_text(data.col(number)))


def _analysis_point(data: RuleFrame, name: str) -> pl.Expr:
    """An unscheduled or early withdrawal visit has no time points, but may stand in for a visit that has."""
    point = data.col(name)
    if data.frame[name].null_count() in (0, data.frame.height):
        return point
    stands_in = is_unscheduled(data) | leaving(data.optional("VISIT")).fill_null(False)
    visit = data.derive_all(["PARAMCD", "APERIOD?", "AVISITN"])
    stands_in &= ~(point.is_null() & ~stands_in).any().over("USUBJID", *visit)
    only = (
        pl.when(point.drop_nulls().n_unique().over(by) == 1).then(point.max().over(by))
        for by in (["USUBJID", *visit], visit)
    )
    return pl.coalesce(point, pl.when(stands_in).then(pl.coalesce(only)))


def offer_visits(context: BuildContext[Findings]) -> None:
    data = context.data
    _offer_name(data, "ATPT", "Time point", "_TPTNUM")
    data.offer(UNSCHEDULED_DAY, "", lambda: pl.when(is_unscheduled(data)).then(data.col("ADT")))
    for name, own in (("_POINT", "ATPT"), ("_POINTN", "ATPTN")):
        words = f"{own}, or at an unscheduled or last visit with none, the only one of its analysis visit."
        data.offer(name, words, partial(_analysis_point, data, own), across=True)
    if not context.spec.windows:

        def scheduled(name: str) -> pl.Expr:
            return pl.when(~is_unscheduled(data)).then(data.col(name))

        if data.domains or "AVISIT" not in context.origins[0].dataset.columns:
            data.offer("AVISIT", "VISIT, unless it is unscheduled.", partial(scheduled, "VISIT"))
            data.offer(
                "AVISITN", "VISITNUM, unless the visit is unscheduled.", partial(scheduled, "VISITNUM")
            )
            _offer_name(data, "AVISIT", "Visit", "VISITNUM")
        return

    table = window_table(context.spec)

    def windowed(name: str) -> pl.Series:
        with context.at("windows"):
            return add_windows(data.frame.select(day=data.col("ADY")), table, "day")[name]

    spans = "; ".join(f"{name} is days {span}" for name, span in table.select("AVISIT", "AWRANGE").rows())
    for name in table.columns:
        method = f"By ADY: {spans}." if name == "AVISIT" else "From the window that holds ADY: see AVISIT."
        data.offer(name, method, partial(windowed, name))
    data.offer(
        "AWTDIFF",
        "The days between ADY and AWTARGET.",
        lambda: days_apart(data.col("ADY"), data.col("AWTARGET")),
    )
    context.shown += ["AWRANGE", "AWTARGET", "AWTDIFF", "AWLO", "AWHI", "AWU"]
