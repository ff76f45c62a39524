"""Adverse events: occurrences, with the treatment-emergent flag."""

from __future__ import annotations

from adam.builders import occurrences
from adam.builders.draft import Draft
from adam.derive.phases import emergent_flag
from adam.spec.datasets import Occurrences


def build(draft: Draft[Occurrences]) -> None:
    words = f"Y if the event starts in the time {occurrences.window_words(draft)}"
    draft.work.offer("TRTEMFL", words, lambda: emergent_flag(*occurrences.timeline(draft)))
    occurrences.build(draft)
