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
    if "ALLOQ" in written and not context.derives("ALLOQ"):
        data.review.warn(
            "mixed-units",
            "`value` converts a result, but not its ALLOQ",
            "Convert ALLOQ and AULOQ under variables, or `drop` them.",
            data.records(converted(context) & pl.col("ALLOQ").is_not_null(), ["AVAL", "ALLOQ"]),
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
            unjudged = pl.col(name).is_in(["LOW", "HIGH"]) & pl.col("ANRIND").is_null() & originals(data)
            unjudged &= ~pl.col("PARAMCD").is_in(list(context.spec.normal_ranges))
            data.review.warn(
                "range-differs",
                f"A result has no range and so no ANRIND, though SDTM's {name} says that it is outside one",
                f"Have the range entered, or give one under normal_ranges. Or write `ANRIND: {name}`.",
                data.records(unjudged & value.is_not_null(), shown),
                explained=context.derives("ANRIND"),
            )
            data.review.warn(
                "range-differs",
                f"ANRIND differs from SDTM's {name}",
                f"Have the results and ranges checked. To follow SDTM, write `ANRIND: {name}`.",
                data.records(differs & ~near, shown),
                explained=context.derives("ANRIND", "ANRLO", "ANRHI"),
            )
