"""Results against SDTM's own indicator of range, and against their limits."""

from __future__ import annotations

import polars as pl

from adam.build.checks.subjects import recorded
from adam.builders.steps.groups import originals
from adam.builders.steps.ranges import converted
from adam.builders.steps.series import varying_qualifiers
from adam.engine.context import BuildContext
from adam.spec.findings import Findings

# A range that was rounded on its way to standard units may be off by this share.
_ROUNDING = 0.01


def check_results(context: BuildContext[Findings], written: list[str]) -> None:
    data = context.data
    if "ANRIND" in written:
        _ranges(context)
    if "ANL01FL" in written and context.derives("ANL01FL") and data.try_derive("AVISIT"):
        flagged, usable = pl.col("ANL01FL").eq_missing("Y"), data.col("_USABLE").eq_missing("Y")
        if data.values(empty := flagged & ~usable & data.col("AVALC").is_not_null()).any():
            visit = data.derive_all(["USUBJID", "PARAMCD", "AVISIT", "ATPT?"])
            data.review.warn(
                "empty-record-chosen",
                "ANL01FL marks a record with no usable result, though its visit has one",
                "Add `_USABLE = 'Y'` to the flag's `where`.",
                data.records(empty & (usable & ~flagged).any().over(visit), ["AVISIT", "AVALC"]),
            )
    if "ANL01FL" in written and not context.derives("ANL01FL"):
        _passed_over(context)
    if context.spec.windows and context.derives("AVISIT") and data.try_derive("AWTARGET"):
        targets = {name: float(window.target) for name, window in context.spec.windows.items()}
        own = data.col("AVISIT").replace_strict(targets, default=pl.col("AWTARGET"), return_dtype=pl.Float64)
        astray = own.ne_missing(pl.col("AWTARGET")) | (
            pl.col("AVISIT").is_null() & pl.col("AWTARGET").is_not_null()
        )
        if not context.says("variables", "AVISIT"):
            data.review.warn(
                "window-side",
                "The study's shared AVISIT overrides this dataset's `windows`, and differs from them",
                "Move that rule from study.yaml to the datasets that have no windows.",
                data.records(astray & originals(data), ["ADY", "AVISIT", "AWTARGET"]),
            )
    if "LVOTFL" in written and all(map(data.try_derive, ("ADTM", "ATPTN", "ONTRTFL"))):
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
    if "ALLOQ" in written and not context.derives("ALLOQ"):
        data.review.warn(
            "mixed-units",
            "`value` converts a result, but not its ALLOQ",
            "Convert ALLOQ and AULOQ under variables, or `drop` them.",
            data.records(converted(context) & pl.col("ALLOQ").is_not_null(), ["AVAL", "ALLOQ"]),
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


def _ranges(context: BuildContext[Findings]) -> None:
    data = context.data
    if data.try_derive("_STRESC") and data.frame["AVAL"].dtype.is_float():
        written = data.col("_STRESC").cast(pl.Float64, strict=False)
        short = ((pl.col("AVAL") - written).abs() / written.abs()).is_between(1e-11, 1e-5)
        limits = (data.optional(limit, pl.Float64) for limit in ("ANRLO", "ANRHI"))
        data.review.warn(
            "range-differs",
            "A result is written as its limit, but is stored a hair off it, as a short number in SAS is",
            "Round it with the parameter's `value`, or have it stored in 8 bytes.",
            data.records(
                short
                & pl.any_horizontal(limit == written for limit in limits)
                & (pl.col("ANRIND") != "NORMAL"),
                ["AVAL", "ANRLO", "ANRHI"],
            ),
        )
    for name in (f"{domain}NRIND" for domain in data.domains):
        if recorded(data, name) and data.frame.schema[name] == pl.String:
            differs = pl.col(name).is_in(["LOW", "NORMAL", "HIGH"]) & (pl.col(name) != pl.col("ANRIND"))
            differs &= originals(data) & ~pl.col("PARAMCD").is_in(list(context.spec.normal_ranges))
            value, shown = data.col("AVAL"), ["AVAL", "ANRLO", "ANRHI", "ANRIND", name]
            gaps = ((value - data.optional(limit, pl.Float64)).abs() for limit in ("ANRLO", "ANRHI"))
            near = (pl.min_horizontal(gaps) <= _ROUNDING * value.abs()).fill_null(False)
            near |= data.optional("_STRESN", pl.Float64).is_null()
            message = f"ANRIND differs from SDTM's {name} on a limit of the range or of quantification"
            data.review.guess("range-differs", message, data.records(differs & near, shown))
            data.review.warn(
                "range-differs",
                f"ANRIND differs from SDTM's {name}",
                f"Have the results and ranges checked. To follow SDTM, write `ANRIND: {name}`.",
                data.records(differs & ~near, shown),
                explained=context.derives("ANRIND", "ANRLO", "ANRHI"),
            )
