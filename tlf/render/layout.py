"""Turns a report into pages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from adam.errors import AdamError
from tlf.render.model import Plot, Report, Section, Table, Text
from tlf.render.pages import PAPERS, Document, Geometry, Lines, Page, Picture, Rows
from tlf.render.tables import MOST_CARRIED, TableLayout
from tlf.render.text import clean, wrap

FONT_SIZE, SMALL_FONT_SIZE = 9, 8
PAGE_LABEL = len("  Page 99999 of 99999")
LEAST_ROWS = MOST_CARRIED + 4
NO_DATA = Text("No data to report")
NOTES_FOLLOW = "The footnotes are on a page of their own, after this part."


def paginate(report: Report, *, linked: bool = False) -> Document:
    """With `linked`, the rows of each panel keep the links of their cells."""
    runs = _runs(report.sections or [Section(NO_DATA)])
    geometry = Geometry(*PAPERS[report.paper], FONT_SIZE)
    layouts = {
        index: TableLayout(tables, geometry.columns, linked)
        for index, run in enumerate(runs)
        if (tables := [body for section in run if (body := _table(section))])
    }
    small = Geometry(*PAPERS[report.paper], SMALL_FONT_SIZE)
    if any(layout.pages_across(small.columns) < len(layout.panels) for layout in layouts.values()):
        geometry = small
        for layout in layouts.values():
            layout.fit(small.columns)

    head = _lines([f"Protocol: {report.protocol}"], geometry.columns - PAGE_LABEL)
    head += _lines([report.population and f"Population: {report.population}"], geometry.columns)
    title = _lines([report.number, report.title], geometry.columns)
    pages: list[Page] = []
    for index, run in enumerate(runs):
        frames = [_Frame.around(section, report, geometry, len(head) + len(title) + 1) for section in run]
        least = LEAST_ROWS + (layouts[index].head_lines if index in layouts else 0)
        if any(frame.room < least for frame in frames):
            raise AdamError(
                f"the title, headings and footnotes of {report.number} leave no room on the page",
                remedy="Shorten them.",
            )
        if index in layouts:
            tables_pages = layouts[index].paginate([frame.room for frame in frames])
            for frame, bodies in zip(frames, tables_pages, strict=True):
                pages += frame.pages(bodies)
        else:
            pages += frames[0].pages(_bodies(run[0], geometry, frames[0].room))
    return Document(report, geometry, head, title, pages)


def _table(section: Section) -> Table | None:
    body = section.body
    return body if isinstance(body, Table) and body.columns and body.rows.height else None


def _runs(sections: Sequence[Section]) -> list[list[Section]]:
    """Neighbouring tables with the same columns together; any other section alone."""

    def kind(item: tuple[int, Section]) -> object:
        table = _table(item[1])
        return tuple(table.columns) if table else item[0]

    return [[section for _, section in run] for _, run in groupby(enumerate(sections), kind)]


def _lines(texts: Iterable[str], room: int, hang: int = 0) -> list[str]:
    return [line for text in texts if text for line in wrap(clean(text), room, hang)]


def _chunks(lines: list[str], size: int) -> list[list[str]]:
    return [lines[start : start + size] for start in range(0, len(lines), size)]


def _bodies(section: Section, geometry: Geometry, room: int) -> Sequence[tuple[Picture | Lines, int]]:
    body = section.body
    if isinstance(body, Plot):
        from tlf.render.figures import draw

        # A word processor adds a little below a picture.
        return [(draw(body, geometry.columns * geometry.character, room * geometry.leading - 4), room)]
    lines = ["", "", *_lines([(body if isinstance(body, Text) else NO_DATA).text], geometry.columns)]
    return [(Lines(chunk, "center"), len(chunk)) for chunk in _chunks(lines, room)]


@dataclass(frozen=True)
class _Frame:
    """What surrounds a section's body on each of its pages."""

    page_by: list[str]
    foot: list[str]
    source: list[str]
    notes: list[str]
    """Footnotes that are too long for the foot."""
    room: int

    @classmethod
    def around(cls, section: Section, report: Report, geometry: Geometry, top: int) -> _Frame:
        page_by = _lines(section.page_by, geometry.columns, 2)
        foot = _lines([*report.footnotes, *section.footnotes], geometry.columns, 2)
        source = _lines([report.source], geometry.columns, 2)
        notes: list[str] = []
        if len(foot) > 0.4 * geometry.lines:
            foot, notes = [NOTES_FOLLOW], foot
        room = geometry.lines - top - len(page_by) - 1 - len(foot) - len(source)
        return cls(page_by, foot, source, notes, room)

    def pages(self, bodies: Sequence[tuple[Rows | Picture | Lines, int]]) -> list[Page]:
        pages = [
            Page(self.page_by, body, self.room - lines + 1, self.foot + self.source) for body, lines in bodies
        ]
        return pages + [
            Page(self.page_by, Lines(chunk, "left"), self.room - len(chunk) + 2, self.source)
            for chunk in _chunks(self.notes, self.room)
        ]
