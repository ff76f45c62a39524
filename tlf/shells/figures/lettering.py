"""Measures, wraps and thins labels so that none overlaps another. Lengths are in points."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

LEADING = 1.25
SPACE = 4.0
"""Between neighbouring labels."""
SHORT = 36.0
"""A turned name is not wrapped any narrower."""


@cache
def _advance(character: str) -> float:
    font = FontProperties(family="DejaVu Sans", size=100)
    between, bars = (
        text_to_path.get_text_width_height_descent(text, font, False)[0] for text in (f"|{character}|", "||")
    )
    return 1.02 * (between - bars) / 100


def width(text: str, size: float) -> float:
    return size * max(sum(map(_advance, line)) for line in text.split("\n"))


def height(text: str, size: float) -> float:
    return size * LEADING * (text.count("\n") + 1) if text else 0.0


def wrap(text: str, room: float, size: float, *, split_words: bool = True) -> str:
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in re.findall(r"\S+\s*", paragraph):
            for part in word if split_words and width(word.rstrip(), size) > room else [word]:
                if line and width((line + part).rstrip(), size) > room:
                    lines.append(line.rstrip())
                    line = ""
                line += part
        lines.append(line.rstrip())
    return "\n".join(lines)


def spaced(places: Sequence[float], sizes: Sequence[float], anchor: int = 0) -> list[int]:
    """Which labels to keep, given their ascending centres and their extents.

    Even ticks are thinned evenly, keeping the one at index `anchor`.
    """
    count = len(places)
    gaps = [after - before for before, after in zip(places, places[1:], strict=False)]
    if gaps and min(gaps) > 0.99 * max(gaps) > 0:
        need = max(a + b for a, b in zip(sizes, sizes[1:], strict=False)) / 2
        step = max(math.ceil(need / min(gaps)), 1)
        return list(range(anchor % step, count, step))
    kept: list[int] = []
    for index in range(count):
        if not kept or places[index] - places[kept[-1]] >= (sizes[index] + sizes[kept[-1]]) / 2:
            kept.append(index)
    return kept


@dataclass(frozen=True)
class Labels:
    """Those along a horizontal axis, by the index of their tick."""

    texts: dict[int, str]
    angle: int
    depth: float


def level(places: Sequence[float], texts: Sequence[str], size: float) -> Labels:
    kept = spaced(places, [width(text, size) + SPACE for text in texts])
    return Labels({index: texts[index] for index in kept}, 0, size * LEADING)


def names(texts: Sequence[str], length: float, size: float, *, deepest: float, before: float) -> Labels:
    """Evenly spaced names: level if they fit, else slanted, else upright and if need be thinned.

    `before` is the room to the left of the axis, into which a slanted name may reach.
    """
    slot, line = length / len(texts), size * LEADING
    wrapped = [wrap(text, slot - SPACE, size, split_words=False) for text in texts]
    depth = max(height(text, size) for text in wrapped)
    if all(width(text, size) <= slot - SPACE for text in wrapped) and depth <= min(4 * line, deepest):
        return Labels(dict(enumerate(wrapped)), 0, depth)
    slant = math.sqrt(0.5)
    for lines in range(min(int(slot * slant / line), 3), 0, -1):
        wrapped = _narrowest(texts, lines, size)
        reaches = [slant * (width(text, size) + height(text, size)) for text in wrapped]
        inside = all(reach <= before + (index + 0.5) * slot for index, reach in enumerate(reaches))
        if inside and max(reaches) <= deepest and max(height(text, size) for text in wrapped) <= slot * slant:
            return Labels(dict(enumerate(wrapped)), 45, max(reaches))
    wrapped = [wrap(text, deepest, size) for text in _narrowest(texts, min(int(slot / line), 3), size)]
    kept = spaced([index * slot for index in range(len(texts))], [height(text, size) for text in wrapped])
    depth = max(width(wrapped[index], size) for index in kept)
    return Labels({index: wrapped[index] for index in kept}, 90, depth)


def _narrowest(texts: Sequence[str], lines: int, size: float) -> list[str]:
    """`texts` wrapped about as narrowly as they can be with no more than `lines` each."""
    best = list(texts)
    room = max(width(text, size) for text in texts)
    while lines > 1 and (room := 0.85 * room) > SHORT:
        wrapped = [wrap(text, room, size, split_words=False) for text in texts]
        if any(text.count("\n") >= lines for text in wrapped):
            break
        best = wrapped
    return best
