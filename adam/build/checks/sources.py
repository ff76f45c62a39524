"""A dataset that is made from ADaM derives its variables again, and may disagree with its source."""

from __future__ import annotations

from typing import Any

import polars as pl

from adam.builders.steps.groups import originals
from adam.engine.context import BuildContext
from adam.engine.sources import ROW

# A variable, and the keys by which a spec says how it is to be derived.
_SETTINGS = {
    **dict.fromkeys(["TRTEMFL", "ONTRTFL", "PREFL", "FUPFL"], ("on_treatment",)),
    **dict.fromkeys(["ABLFL", "BASE", "APOBLFL"], ("baseline", "records")),
    "ANL01FL": ("windows", "records", "baseline"),
    "AVISIT": ("windows", "baseline"),
    "APERIOD": ("days_before_period",),
    "ANRIND": ("normal_ranges",),
    **dict.fromkeys(["ADT", "ASTDT", "AENDT"], ()),
}


def check_sources(context: BuildContext[Any], written: list[str]) -> None:
    data = context.data
    theirs = {} if data.domains or ROW not in data.frame.columns else data.source_columns()
    for name in (name for name in _SETTINGS if name in written and theirs.get(name, name) != name):
        ours, source = pl.col(name), pl.col(theirs[name])
        if data.frame.schema[name] == data.frame.schema[theirs[name]]:
            differs = ours.ne_missing(source) & originals(data) & pl.col(ROW).is_not_null()
            data.review.warn(
                "source-differs",
                f"{name} is derived again, and differs from the source's",
                f"Repeat the source's settings here, or give the source `set: {{{name}: {name}}}`.",
                data.records(differs, [name]),
                explained=context.derives(name) or any(map(context.says, _SETTINGS[name])),
            )
    if (
        context.spec.where
        and {"AOCCFL", "TRTEMFL"} <= {*written} & {*theirs}
        and not data.rules_used("AOCCFL")
    ):
        data.review.warn(
            "source-differs",
            "The first occurrences are the source's, and `where` has left some of them out",
            "Derive AOCCFL and the like here, with an order of their own, or `drop` them.",
            data.records((pl.col("TRTEMFL") == "Y") & pl.col("AOCCFL").is_null().all().over("USUBJID")),
        )
