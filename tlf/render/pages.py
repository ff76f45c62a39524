"""Finished pages: every line broken and every row placed, so that all formats show the same."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import polars as pl

    from tlf.render.model import Report

Align = Literal["left", "center", "right"]

PAPERS = {"letter": (792.0, 612.0), "a4": (841.9, 595.3)}
SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 54.0, 63.0, 40.0
SPARE = 14.0
"""Left empty above the bottom margin, since word processors differ slightly over rules and pictures."""
RULE_SPACE = 2.0
"""Between a table's rule and its text. All of these together fit in the one line allowed for them."""
LINK = "_link"
"""Before a slot's key, the column of a panel's rows that has the links of its cells."""


@dataclass(frozen=True)
class Geometry:
    """A landscape page as a grid of characters. Lengths are in points."""

    width: float
    height: float
    font_size: int

    @property
    def character(self) -> float:
        return 0.6 * self.font_size

    @property
    def leading(self) -> float:
        return self.font_size + 1.5

    @property
    def columns(self) -> int:
        # Half a character short, so that rounding never makes a word processor wrap a full line.
        return int((self.width - 2 * SIDE_MARGIN) / self.character - 0.5)

    @property
    def lines(self) -> int:
        return int((self.height - TOP_MARGIN - BOTTOM_MARGIN - SPARE) / self.leading)


@dataclass(frozen=True)
class Slot:
    """A column's place, in characters: its text has `width`, between two empty margins."""

    key: str
    align: Align
    before: int
    width: int
    after: int
    heading: list[str]
    heading_align: Align

    @property
    def size(self) -> int:
        return self.before + self.width + self.after

    def margins(self, align: Align) -> tuple[int, int]:
        """Only the side that text is set against keeps its margin, which leaves slack on the other."""
        return self.before if align == "left" else 0, self.after if align == "right" else 0


@dataclass(frozen=True)
class Span:
    lines: list[str]
    """Empty above columns that have no spanning heading."""
    columns: int
    size: int


@dataclass(frozen=True, eq=False)
class Panel:
    """The columns that share a page, with all their rows.

    Beside the wrapped text of each slot, `rows` has `_lines` (its height) and `_gap` (a blank line above).
    """

    indent: int
    slots: list[Slot]
    spans: list[Span]
    rows: pl.DataFrame

    @property
    def size(self) -> int:
        return sum(slot.size for slot in self.slots)

    @property
    def span_lines(self) -> int:
        return max((len(span.lines) for span in self.spans), default=0)

    @property
    def heading_lines(self) -> int:
        return max(len(slot.heading) for slot in self.slots)


@dataclass(frozen=True)
class Rows:
    """The part of a panel that is on one page."""

    panel: Panel
    start: int
    stop: int


@dataclass(frozen=True)
class Picture:
    png: bytes
    pixels: tuple[int, int]
    width: float
    height: float
    description: str


@dataclass(frozen=True)
class Lines:
    lines: list[str]
    align: Align


@dataclass(frozen=True)
class Page:
    page_by: list[str]
    body: Rows | Picture | Lines
    space: int
    """Empty lines between the body and the foot."""
    foot: list[str]


@dataclass(frozen=True)
class Document:
    """A display in pages. Each has `head`, `title`, a blank line, and then what is its own."""

    report: Report
    geometry: Geometry
    head: list[str]
    """The first line leaves room on its right for the page number."""
    title: list[str]
    pages: list[Page]

    def page_label(self, number: int) -> str:
        return f"Page {number} of {len(self.pages)}"

    @property
    def panels(self) -> list[Panel]:
        return list(dict.fromkeys(page.body.panel for page in self.pages if isinstance(page.body, Rows)))
