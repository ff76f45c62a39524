"""Adverse events: occurrences, with the treatment-emergent flag."""

from __future__ import annotations

from adam.builders import occurrences
from adam.builders.steps.emergence import emergent
from adam.engine.context import BuildContext
from adam.spec.datasets import Occurrences


def build(context: BuildContext[Occurrences]) -> None:
    words = f"Y if the event starts in the time {occurrences.window_words(context)}"
    context.data.offer("TRTEMFL", words, lambda: emergent(context.data))
    occurrences.build(context)
