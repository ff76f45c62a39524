"""Writes a display as PDF, and binds displays into one bookmarked file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from io import BytesIO
from itertools import groupby
from pathlib import Path

import polars as pl
from reportlab.pdfbase import pdfdoc, pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from tlf.render import fonts, png
from tlf.render.pages import (
    RULE_SPACE,
    SIDE_MARGIN,
    TOP_MARGIN,
    Align,
    Document,
    Page,
    Panel,
    Picture,
    Rows,
    Slot,
)
from tlf.render.text import width, widths

SHARE = {"left": 0.0, "center": 0.5, "right": 1.0}
"""How much of the room to spare goes before the text."""
BASELINE = 0.76
"""Below the top of a line, as a share of its height."""


def write(document: Document) -> bytes:
    writer = _Writer(document)
    for number, page in enumerate(document.pages, 1):
        writer.page(page, number)
    return writer.canvas.getpdfdata()


def bind(title: str, parts: Iterable[tuple[str, Path]]) -> bytes:
    """One file from files that `write` made, each under its bookmark and with its own bookmarks below."""
    from pypdf import PdfWriter

    book = PdfWriter()
    for name, path in parts:
        book.append(BytesIO(path.read_bytes()), outline_item=name, excluded_fields=["/Annots", "/B"])
    # Each part brings its own copy of the fonts.
    book.compress_identical_objects()
    book.add_metadata({"/Title": title})
    book.page_mode = "/UseOutlines"
    file = BytesIO()
    book.write(file)
    return file.getvalue()


class _Writer:
    def __init__(self, document: Document) -> None:
        self.document, self.geometry = document, document.geometry
        fonts.load(fonts.BOLD)
        # The font is a shade wider than Courier, whose grid the layout uses.
        self.size = self.geometry.character / fonts.load(fonts.REGULAR).stringWidth("0", 1)
        size = (self.geometry.width, self.geometry.height)
        self.canvas = Canvas(
            BytesIO(), size, invariant=True, pageCompression=1, initialFontName=fonts.REGULAR
        )
        self.canvas.setTitle(f"{document.report.number} {document.report.title}")
        self.rows = {panel: _row_texts(panel) for panel in document.panels}
        self.bookmarked: list[str] = []
        self.y = 0.0

    def page(self, page: Page, number: int) -> None:
        geometry, body = self.geometry, page.body
        if page.page_by and page.page_by != self.bookmarked:
            self.canvas.bookmarkPage(f"page{number}")
            self.canvas.addOutlineEntry("; ".join(line.strip() for line in page.page_by), f"page{number}")
        self.bookmarked = page.page_by
        self.y = geometry.height - TOP_MARGIN
        self.placed([self.document.page_label(number)], "right", 0, geometry.columns)
        self.flow(self.document.head)
        self.flow(self.document.title, "center", fonts.BOLD)
        self.flow(["", *page.page_by])
        if isinstance(body, Rows):
            self.table(body)
        elif isinstance(body, Picture):
            self.picture(body, f"picture{number}")
        else:
            self.flow(body.lines, body.align)
        self.y = geometry.height - TOP_MARGIN - (geometry.lines - len(page.foot)) * geometry.leading
        self.flow(page.foot)
        self.canvas.showPage()

    def flow(self, lines: Sequence[str], align: Align = "left", font: str = fonts.REGULAR) -> None:
        self.placed(lines, align, 0, self.geometry.columns, font=font)
        self.y -= len(lines) * self.geometry.leading

    def placed(
        self,
        lines: Sequence[str],
        align: Align,
        left: int,
        room: int,
        down: int = 0,
        font: str = fonts.REGULAR,
    ) -> None:
        """Sets lines in `room` characters from `left`, starting `down` lines below the current place."""
        leading = self.geometry.leading
        text = self.canvas.beginText()
        text.setFont(font, self.size, leading)
        x = None
        for number, line in enumerate(lines, down):
            start = left + SHARE[align] * (room - width(line))
            y = self.y - (number + BASELINE) * leading
            if start != x:
                text.setTextOrigin(self.x(x := start), y)
            if line.isascii() or all(
                fonts.font_for(sign, font) == font and width(sign) == 1 for sign in set(line)
            ):
                text.textLine(line)
            else:
                self.mixed(line, start, y, font)
                x = None
        self.canvas.drawText(text)

    def mixed(self, line: str, start: float, y: float, font: str) -> None:
        """A line that needs several fonts. Each run is stretched to its cells, to keep the columns."""
        for name, signs in groupby(line, lambda sign: fonts.font_for(sign, font)):
            run = "".join(signs)
            text = self.canvas.beginText(self.x(start), y)
            text.setFont(name, self.size)
            natural = pdfmetrics.stringWidth(run, name, self.size)
            text.setHorizScale(100 * width(run) * self.geometry.character / natural if natural else 100)
            text.textOut(run)
            text.setHorizScale(100)
            self.canvas.drawText(text)
            start += width(run)

    def x(self, characters: float) -> float:
        return SIDE_MARGIN + characters * self.geometry.character

    def rule(self, left: float, size: float, y: float) -> None:
        self.canvas.setLineWidth(0.5)
        self.canvas.line(self.x(left), y, self.x(left + size), y)

    def table(self, rows: Rows) -> None:
        panel, leading = rows.panel, self.geometry.leading
        self.rule(panel.indent, panel.size, self.y)
        self.y -= RULE_SPACE
        self.y -= panel.span_lines * leading
        left = panel.indent
        for span in panel.spans:
            if span.lines:
                self.placed(span.lines, "center", left, span.size, -len(span.lines))
                self.rule(left + 0.5, span.size - 1, self.y)
            left += span.size
        self.y -= max(panel.heading_lines, 1) * leading + (RULE_SPACE if panel.span_lines else 0)
        left = panel.indent
        for slot in panel.slots:
            before, after = slot.margins(slot.heading_align)
            self.placed(
                slot.heading, slot.heading_align, left + before, slot.size - after, -len(slot.heading)
            )
            left += slot.size
        self.rule(panel.indent, panel.size, self.y - RULE_SPACE)
        self.y -= 2 * RULE_SPACE
        lines = "\n".join(self.rows[panel][rows.start : rows.stop]).split("\n")
        self.placed(lines, "left", panel.indent, panel.size)
        self.rule(panel.indent, panel.size, self.y - len(lines) * leading - RULE_SPACE)

    def picture(self, picture: Picture, name: str) -> None:
        # reportlab would decode the PNG and compress it again; PDF can hold its data as they are.
        self.canvas._doc.addForm(name, _image(picture))
        self.canvas.saveState()
        self.canvas.transform(picture.width, 0, 0, picture.height, SIDE_MARGIN, self.y - picture.height)
        self.canvas.doForm(name)
        self.canvas.restoreState()


def _image(picture: Picture) -> pdfdoc.PDFStream:
    chunks = png.chunks(picture.png)
    across, down = picture.pixels
    palette = chunks[b"PLTE"]
    entries = {
        "Type": "/XObject",
        "Subtype": "/Image",
        "Width": across,
        "Height": down,
        "BitsPerComponent": 8,
        "ColorSpace": f"[/Indexed /DeviceRGB {len(palette) // 3 - 1} <{palette.hex()}>]",
        "Filter": "/FlateDecode",
        "DecodeParms": pdfdoc.PDFDictionary({"Predictor": 15, "Columns": across}),
    }
    return pdfdoc.PDFStream(pdfdoc.PDFDictionary(entries), chunks[b"IDAT"])


def _row_texts(panel: Panel) -> list[str]:
    """Each row as whole lines across the page."""

    def cell(slot: Slot) -> pl.Expr:
        line = pl.col(slot.key).list.get(pl.col("_line"), null_on_oob=True).fill_null("")
        spare = slot.width - widths(line)
        before = (spare * SHARE[slot.align]).cast(pl.Int64)
        length = line.str.len_chars()
        return line.str.pad_start(length + slot.before + before).str.pad_end(
            length + slot.size - widths(line)
        )

    keys = [slot.key for slot in panel.slots]
    lines = (
        panel.rows.lazy()
        .with_row_index("_row")
        .select("_row", "_gap", pl.col(keys).str.split("\n"), _line=pl.int_ranges("_lines"))
        .explode("_line")
        .select("_row", "_gap", text=pl.concat_str(map(cell, panel.slots)).str.strip_chars_end(" "))
        .group_by("_row", maintain_order=True)
        .agg(pl.col("_gap").first(), pl.col("text").str.join("\n"))
        .select(pl.when(pl.col("_gap") > 0).then("\n" + pl.col("text")).otherwise("text"))
    )
    return lines.collect().to_series().to_list()
