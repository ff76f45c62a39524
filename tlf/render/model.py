"""The page model: what a display says, with no knowledge of trials or of any file format.

All text is plain, never markup. A newline in it is a line break.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Column:
    key: str
    """The column of `Table.rows` that holds this column's text."""
    heading: str = ""
    align: Literal["left", "center", "right", "decimal"] = "left"
    """`decimal` lines cells up on the decimal point of their first number."""
    span: str = ""
    """A heading above this column, shared with its neighbours that have the same one."""
    stub: bool = False
    """Repeated on each further page when the columns do not fit on one."""
    suppress_repeats: bool = False
    """Blank while it and the suppressed columns before it equal the row above on the same page."""
    width: int | None = None
    """In characters; by default it follows from the content."""


@dataclass(frozen=True)
class Table:
    """Rows of text. Beside a String column for each of `columns`, `rows` may hold:

    `_indent` (integer): the first column's level of indentation;
    `_heading` (boolean): the row heads those that follow, and is never the last on a page;
    `_block` (any type): a run of equal values is set apart by a blank line, and stays on one page if it can.
    """

    columns: Sequence[Column]
    rows: pl.DataFrame
    links: pl.LazyFrame | None = None
    """Under some columns' keys, a name for what is behind each cell, for a reader that can show it."""


@dataclass(frozen=True)
class Plot:
    draw: Callable[[Figure], None]
    """Draws on an empty figure of the size that the page has room for."""
    description: str = ""
    """For readers who cannot see it."""


@dataclass(frozen=True)
class Text:
    """A message in place of content, such as that there are no data."""

    text: str


@dataclass(frozen=True)
class Section:
    """Content that starts a new page."""

    body: Table | Plot | Text
    page_by: Sequence[str] = ()
    """Lines under the title on each of its pages, such as "Parameter: Sodium (mmol/L)"."""
    footnotes: Sequence[str] = ()
    """Printed on its pages, after the display's own."""


@dataclass(frozen=True)
class Report:
    """One table, figure or listing."""

    id: str
    """The file's stem, such as `t-2.1`."""
    number: str
    """As printed, such as "Table 2.1"."""
    title: str
    protocol: str
    population: str
    sections: Sequence[Section]
    footnotes: Sequence[str] = ()
    source: str = ""
    paper: Literal["letter", "a4"] = "letter"
