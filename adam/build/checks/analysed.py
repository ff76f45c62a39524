"""Which record is analysed, and at which visit."""

from __future__ import annotations

import polars as pl

from adam.builders.steps.groups import originals
from adam.builders.steps.series import varying_qualifiers
from adam.engine.context import BuildContext
from adam.spec.findings import Findings


def check_analysed(context: BuildContext[Findings], written: list[str]) -> None:
    if "ANL01FL" in written:
        (_empty_chosen if context.derives("ANL01FL") else _passed_over)(context)
    if context.spec.windows and context.derives("AVISIT") and not context.says("variables", "AVISIT"):
        _windows_overridden(context)
    if "LVOTFL" in written:
        _untimed_last(context)
    if context.derives("ATPT") and not context.derives("ATPTN") and {"ATPT", "ATPTN"} <= set(written):
        pairs = context.data.frame.select("PARAMCD", "ATPT", "ATPTN").drop_nulls().unique()
        context.data.review.warn(
            "time-point-differs",
            "The spec's ATPT pools time points, but ATPTN still tells them apart",
            "Derive it too, as in `ATPTN: {order_of: ATPT}`.",
            pairs.filter(pl.len().over("PARAMCD", "ATPT") > 1),
        )


def _empty_chosen(context: BuildContext[Findings]) -> None:
    data = context.data
    if not data.try_derive("AVISIT"):
        return
    flagged, usable = pl.col("ANL01FL").eq_missing("Y"), data.col("_USABLE").eq_missing("Y")
    if data.values(empty := flagged & ~usable & data.col("AVALC").is_not_null()).any():
        visit = data.derive_all(["USUBJID", "PARAMCD", "AVISIT", "ATPT?"])
        data.review.warn(
            "empty-record-chosen",
            "ANL01FL marks a record with no usable result, though its visit has one",
            "Add `_USABLE = 'Y'` to the flag's `where`.",
            data.records(empty & (usable & ~flagged).any().over(visit), ["AVISIT", "AVALC"]),
        )


def _passed_over(context: BuildContext[Findings]) -> None:
    """Two sites or methods at a visit are taken for a retake where only some subjects have them."""
    data = context.data
    if names := list(varying_qualifiers(data, ("LOC", "METHOD", "TPTREF"))):
        slot = data.derive_all(
            ["USUBJID", "PARAMCD", "BASETYPE?", "_SERIES?", "APERIOD?", "AVISITN?", "ATPT?"]
        )
        results = data.records(
            data.col("_USABLE").eq_missing("Y") & originals(data), [*slot, *names, "ANL01FL"]
        )
        for name in names:
            both = (pl.col(name).drop_nulls().n_unique() > 1) & pl.col("ANL01FL").is_not_null().any()
            slots = results.group_by(slot).agg(both=both).filter("both").drop("both")
            data.review.warn(
                "unlike-results",
                f"A subject often has results for two {name} at one visit, and only one is analysed",
                f"Make a parameter of each {name}, or derive BASETYPE from it.",
                slots.filter(pl.len().over("USUBJID", "PARAMCD") > 1),
            )


def _windows_overridden(context: BuildContext[Findings]) -> None:
    data = context.data
    if not data.try_derive("AWTARGET"):
        return
    targets = {name: float(window.target) for name, window in context.spec.windows.items()}
    target = pl.col("AWTARGET")
    own = data.col("AVISIT").replace_strict(targets, default=target, return_dtype=pl.Float64)
    astray = own.ne_missing(target) | (pl.col("AVISIT").is_null() & target.is_not_null())
    data.review.warn(
        "window-side",
        "The study's shared AVISIT overrides this dataset's `windows`, and differs from them",
        "Move that rule from study.yaml to the datasets that have no windows.",
        data.records(astray & originals(data), ["ADY", "AVISIT", "AWTARGET"]),
    )


def _untimed_last(context: BuildContext[Findings]) -> None:
    data = context.data
    if not all(map(data.try_derive, ("ADTM", "ATPTN", "ONTRTFL"))):
        return
    day, last = data.derive_all(["USUBJID", "PARAMCD", "ADT"]), pl.col("LVOTFL") == "Y"
    untimed = pl.col("ADTM").is_null() & (pl.col("ONTRTFL") == "Y") & pl.col("AVAL").is_not_null()
    if data.values(untimed & pl.col("ATPTN").is_not_null()).any():
        later = pl.col("ATPTN") > pl.col("ATPTN").filter(last).max().over(day)
        data.review.warn(
            "undated-result",
            "A result with no time is passed over for LVOTFL, though its time point is later",
            "Have the time entered, or order LVOTFL by ADT and ATPTN.",
            data.records(untimed & later & originals(data), ["ADT", "ATPT"]),
            explained=context.derives("LVOTFL"),
        )
