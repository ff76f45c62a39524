"""Adverse events: occurrences, with the treatment-emergent flag."""

from __future__ import annotations

from adam.builders import occurrences
from adam.derive.phases import emergent_flag
from adam.engine.context import BuildContext
from adam.spec.datasets import Occurrences


def build(context: BuildContext[Occurrences]) -> None:
    words = f"Y if the event starts in the time {occurrences.window_words(context)}"
    context.data.offer("TRTEMFL", words, lambda: emergent_flag(*occurrences.timeline(context)))
    occurrences.build(context)
