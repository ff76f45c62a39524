"""Results against SDTM's own indicator of range, and against their limits."""

from __future__ import annotations

import polars as pl

from adam.build.checks.subjects import recorded
from adam.builders.steps.groups import originals
from adam.builders.steps.ranges import converted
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
    if "ALLOQ" in written and not context.derives("ALLOQ"):
        data.review.warn(
            "mixed-units",
            "`value` converts a result, but not its ALLOQ",
            "Convert ALLOQ and AULOQ under variables, or `drop` them.",
            data.records(converted(context) & pl.col("ALLOQ").is_not_null(), ["AVAL", "ALLOQ"]),
        )


def _ranges(context: BuildContext[Findings]) -> None:
    data = context.data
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
