"""Adverse events: occurrences, with the treatment-emergent flag."""

from __future__ import annotations

from typing import NoReturn

from adam.builders import occurrences
from adam.builders.steps.emergence import emergent
from adam.engine.context import BuildContext
from adam.engine.inputs import Missing
from adam.spec.datasets import Occurrences


def build(context: BuildContext[Occurrences]) -> None:
    words = f"Y if the event starts in the time {occurrences.window_words(context)}"
    context.data.offer("TRTEMFL", words, lambda: emergent(context.data))
    # Where ASEV has a codelist, that numbers it instead.
    context.data.offer("ASEVN", "", _no_severity)
    occurrences.build(context)


def _no_severity() -> NoReturn:
    remedy = "Derive it under `variables`, as in `ASEVN: CAST(AETOXGR AS INTEGER)`."
    raise Missing("there is no AESEV to rank the events by", remedy=remedy)
