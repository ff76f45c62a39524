"""Events and medications against SDTM's own flags, and against sense."""

from __future__ import annotations

import polars as pl

from adam.build.checks.subjects import died_in_dm, recorded
from adam.builders.steps.emergence import STARTED_BEFORE
from adam.derive.spans import Span, precedes
from adam.engine.context import BuildContext
from adam.spec.datasets import Occurrences

_GRAVE = {"AESER": "^Y", "AEACN": "WITHDRAWN", "AESDTH": "^Y", "AEOUT": "FATAL"}


def check_events(context: BuildContext[Occurrences], written: list[str]) -> None:
    data = context.data
    for domain in data.domains:
        dates = [f"{domain}STDTC", f"{domain}ENDTC"]
        # ADSL has said so of EX already.
        if domain != "EX" and all(recorded(data, name) for name in dates):
            start, end = (Span.of_text(data.frame, pl.col(name)) for name in dates)
            message = f"A record of {domain} ends before it starts"
            data.review.warn(
                "end-before-start",
                message,
                "Have the dates corrected.",
                data.records(precedes(end, start), dates),
            )
    if {"ASTDT", "AENDT", "ASTDTF"} <= set(written):
        data.review.warn(
            "end-before-start",
            "An imputed start is after the record's end",
            "Give ASTDT's `date` an `end`, as the standard's has.",
            data.records(
                pl.col("ASTDTF").is_not_null() & (pl.col("ASTDT") > pl.col("AENDT")), ["ASTDT", "AENDT"]
            ),
        )
    if "TRTEMFL" in written:
        _emergence(context)
    if (dead := died_in_dm(data.inputs.dataset("DM").frame)) is not None:
        data.review.warn(
            "death-differs",
            "An event is fatal, but DM has no death",
            "Have data management reconcile them.",
            data.records(_says(context, "AESDTH", "AEOUT") & ~dead, ["AEOUT", "AESDTH"]),
        )


def _says(context: BuildContext[Occurrences], *names: str) -> pl.Expr:
    held = [name for name in names if context.data.frame.schema.get(name) == pl.String]
    found = (pl.col(name).str.contains(f"(?i){_GRAVE[name]}").fill_null(False) for name in held)
    return pl.any_horizontal(pl.lit(False), *found)


def _emergence(context: BuildContext[Occurrences]) -> None:
    data, emergent = context.data, pl.col("TRTEMFL").eq_missing("Y")
    shown = ["AEDECOD", "AESTDTC", "AEENDTC", "ASTDT", "TRTSDT", "TRTEDT", "TRTEMFL"]
    if recorded(data, "AETRTEM"):
        data.review.warn(
            "emergence-differs",
            "TRTEMFL differs from SDTM's AETRTEM",
            "Compare the plan's definition with `on_treatment`, and state it there.",
            data.records((pl.col("AETRTEM") == "Y") != emergent, [*shown, "AETRTEM"]),
            explained=context.says("on_treatment") or context.derives("TRTEMFL"),
        )
    if STARTED_BEFORE not in data.frame.columns:
        return
    message = "A serious or withdrawing event after the first dose is not treatment-emergent"
    data.review.warn(
        "not-emergent",
        message,
        "Check `on_treatment`, and the date that it ends at.",
        data.records(_says(context, *_GRAVE) & ~pl.col(STARTED_BEFORE) & ~emergent, [*shown, *_GRAVE]),
        explained=context.says("on_treatment", "until") or context.derives("TRTEMFL"),
    )
