"""What a figure shows, as plain data. `draw.py` turns it into a picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

Numbers = Sequence[float]
"""NaN breaks a line."""
GAP = float("nan")
Dashes = tuple[float, ...]

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
_COLOURS = ["#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777"]
_MARKERS = "os^Dv<>pPX"
_DASHES: list[Dashes] = [
    (),
    (5, 2),
    (1, 1.5),
    (6, 2, 1, 2),
    (10, 3),
    (6, 2, 1, 2, 1, 2),
    (2.5, 2.5),
    (10, 2, 3, 2),
]
_HATCHES = ["", "////", "\\\\\\\\", "xxx", "...", "---", "|||", "+++", "oo"]


@dataclass(frozen=True)
class Style:
    colour: str = "#000000"
    marker: str = ""
    dashes: Dashes | None = ()
    """None draws no line."""
    filled: bool = True
    hatch: str | None = None
    """Only a bar or box has one."""
    width: float = 1.0
    size: float = 4.5


def style(index: int) -> Style:
    """Without colour, the first eight differ in both marker and line, and the first forty in one of them."""
    return Style(
        _COLOURS[index % len(_COLOURS)],
        _MARKERS[index % len(_MARKERS)],
        _DASHES[index % len(_DASHES)],
        filled=(index + index // len(_MARKERS)) % 2 == 0,
    )


def fill(index: int) -> Style:
    return Style(_COLOURS[index % len(_COLOURS)], hatch=_HATCHES[index % len(_HATCHES)])


def rule(index: int) -> Style:
    """Of a reference line."""
    return Style("#666666", dashes=[(9, 4), (1.5, 3), (9, 3, 1.5, 3), ()][index % 4], width=0.8)


@dataclass(frozen=True)
class Trace:
    x: Numbers
    y: Numbers
    style: Style
    shift: float = 0.0
    """Sideways, in points, so that the error bars of several series can be told apart."""


@dataclass(frozen=True)
class Spans:
    """Error bars; or, given a width in units of x, bars and boxes."""

    x: Numbers
    low: Numbers
    high: Numbers
    style: Style
    shift: float = 0.0
    width: float = 0.0


@dataclass(frozen=True)
class Rule:
    at: float
    style: Style
    vertical: bool = False


Mark = Trace | Spans
Legend = Sequence[tuple[str, Style]]


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    log: bool = False
    words: bool = False
    """Its labels are names, which are wrapped or turned before any is left out."""


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    rules: Sequence[Rule] = ()
    legend: Legend = ()


@dataclass(frozen=True)
class Counts:
    """Rows of numbers under the axis of a lone panel."""

    title: str
    rows: Sequence[tuple[str, Sequence[tuple[float, str]]]]


@dataclass(frozen=True)
class Chart:
    panels: Sequence[Panel]
    x_label: str
    y_label: str
    legend: Legend = field(default_factory=list)
    counts: Counts | None = None
