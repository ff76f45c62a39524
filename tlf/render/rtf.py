"""Writes a display as RTF, with real tables that can be pasted into a report.

Lines are already broken and have an exact height, so a word processor has nothing left to decide.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Sequence
from functools import cache

import polars as pl

from tlf.render.pages import (
    BOTTOM_MARGIN,
    RULE_SPACE,
    SIDE_MARGIN,
    TOP_MARGIN,
    Align,
    Document,
    Geometry,
    Page,
    Panel,
    Picture,
    Rows,
    Slot,
)
from tlf.render.text import clean

ESCAPES = {"\\": "\\\\", "{": "\\{", "}": "\\}", "\n": "\\line "}
ALIGN = {"left": r"\ql", "center": r"\qc", "right": r"\qr"}
RULE = r"\brdrs\brdrw10"
_escapes = str.maketrans(ESCAPES)


def write(document: Document) -> bytes:
    geometry, report = document.geometry, document.report
    size = rf"w{_twips(geometry.width)}\paperh{_twips(geometry.height)}"
    side, top, bottom = map(_twips, (SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN))
    name = clean(f"{report.number} {report.title}").replace("\n", " ")
    parts = [
        r"{\rtf1\ansi\ansicpg1252\uc1\deff0{\fonttbl{\f0\fmodern\fprq1\fcharset0 Courier New;}}",
        rf"{{\info{{\title {_text([name])}}}}}",
        rf"\paper{size}\margl{side}\margr{side}\margt{top}\margb{bottom}\landscape",
        rf"\sectd\lndscpsxn\pgwsxn{_twips(geometry.width)}\pghsxn{_twips(geometry.height)}",
    ]
    tables = {panel: _Table(panel, geometry) for panel in document.panels}
    for number, page in enumerate(document.pages, 1):
        parts += _top(document, page, number)
        if isinstance(page.body, Rows):
            parts += tables[page.body.panel].page(page.body.start, page.body.stop)
        elif isinstance(page.body, Picture):
            parts.append(_picture(page.body))
        else:
            parts.append(_paragraph(geometry, page.body.lines, ALIGN[page.body.align]))
        # Even an empty foot is a paragraph, since one must follow a table.
        space = _twips(page.space * geometry.leading) if page.foot else 0
        parts.append(_paragraph(geometry, page.foot, rf"\sb{space}"))
    text = "\n".join([*parts, "}\n"])
    return (text if text.isascii() else re.sub("[^\0-\x7f]", lambda found: _unicode(found[0]), text)).encode(
        "ascii"
    )


def _twips(points: float) -> int:
    return round(points * 20)


def _text(lines: Sequence[str]) -> str:
    return "\n".join(lines).translate(_escapes)


@cache
def _unicode(character: str) -> str:
    units = struct.iter_unpack("<h", character.encode("utf-16-le", "replace"))
    return "".join(rf"\u{unit}\'3f" for (unit,) in units)


def _style(geometry: Geometry) -> str:
    return rf"\pard\plain\f0\fs{2 * geometry.font_size}\sl-{_twips(geometry.leading)}\slmult0"


def _paragraph(geometry: Geometry, lines: Sequence[str], settings: str = "") -> str:
    return rf"{_style(geometry)}{settings} {_text(lines)}\par"


def _top(document: Document, page: Page, number: int) -> list[str]:
    geometry = document.geometry
    first, *rest = document.head
    edge = _twips(geometry.columns * geometry.character)
    new_page = r"\pagebb" if number > 1 else ""
    # The first title is an outline heading, so that a report's table of contents finds it.
    outline = r"\outlinelevel0" if number == 1 else ""
    return [
        rf"{_style(geometry)}{new_page}\tqr\tx{edge} {_text([first])}\tab {document.page_label(number)}\par",
        *([_paragraph(geometry, rest)] if rest else []),
        _paragraph(geometry, document.title, rf"\qc\b{outline}"),
        _paragraph(geometry, ["", *page.page_by]),
    ]


def _picture(picture: Picture) -> str:
    size = rf"\picw{picture.pixels[0]}\pich{picture.pixels[1]}"
    goal = rf"\picwgoal{_twips(picture.width)}\pichgoal{_twips(picture.height)}"
    description = _text([clean(picture.description).replace("\n", " ")])
    alternative = rf"{{\*\picprop{{\sp{{\sn wzDescription}}{{\sv {description}}}}}}}"
    data = picture.png.hex("\n", -120)
    return rf"\pard\plain\f0\fs2\qc {{\pict{alternative}\pngblip{size}{goal}" + f"\n{data}}}\\par"


class _Table:
    def __init__(self, panel: Panel, geometry: Geometry) -> None:
        self.panel, self.geometry = panel, geometry
        self.unit = _twips(geometry.character)
        self.space = _twips(RULE_SPACE)
        self.start = _style(geometry) + r"\intbl"
        sizes = [slot.size for slot in panel.slots]
        self.row = self._definition(sizes, "")
        self.last_row = self._definition(sizes, rf"\clbrdrb{RULE}")
        self.head = self._head(sizes)
        gap = pl.format(r"\sb{}", pl.col("_gap") * _twips(geometry.leading))
        cells = [
            part
            for slot in panel.slots
            for part in (
                pl.lit(self._alignment(slot, slot.align) + " "),
                pl.col(slot.key).str.replace_many(ESCAPES),
                pl.lit(r"\cell"),
            )
        ]
        rows = pl.concat_str(pl.lit(self.start), gap, *cells, pl.lit(r"\row"))
        self.rows = panel.rows.select(rows).to_series().to_list()

    def page(self, start: int, stop: int) -> list[str]:
        rows = self.rows[start:stop]
        rows[0] = rows[0].replace(r"\intbl\sb0", rf"\intbl\sb{self.space}", 1)
        last = rows.pop().replace(r"\intbl", rf"\intbl\sa{self.space}", 1)
        return [self.head, *(self.row + row for row in rows), self.last_row + last]

    def _definition(self, sizes: list[int], cell: str, row: str = "") -> str:
        edge = self.panel.indent
        text = rf"\trowd\trgaph0\trleft{edge * self.unit}{row}"
        for size in sizes:
            edge += size
            text += rf"{cell}\cellx{edge * self.unit}"
        return text

    def _alignment(self, slot: Slot, align: Align) -> str:
        left, right = (margin * self.unit for margin in slot.margins(align))
        uses_right = any(other.align == "right" for other in self.panel.slots)
        return rf"{ALIGN[align]}\li{left}" + (rf"\ri{right}" if uses_right else "")

    def _head(self, sizes: list[int]) -> str:
        panel = self.panel
        above = rf"\clvertalb\clbrdrt{RULE}"
        text = ""
        if panel.span_lines:
            text = self._definition([span.size for span in panel.spans], above, r"\trhdr")
            for span in panel.spans:
                underline = rf"\li{self.unit // 2}\ri{self.unit // 2}\brdrb{RULE}" if span.lines else ""
                text += rf"{self.start}\sb{self.space}\qc{underline} {_text(span.lines)}\cell"
            text += "\\row\n"
            above = r"\clvertalb"
        text += self._definition(sizes, rf"{above}\clbrdrb{RULE}", r"\trhdr")
        before = 0 if panel.span_lines else self.space
        for slot in panel.slots:
            alignment = self._alignment(slot, slot.heading_align)
            text += rf"{self.start}\sb{before}\sa{self.space}{alignment} {_text(slot.heading)}\cell"
        return text + r"\row"
