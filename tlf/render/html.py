"""Writes a display's pages for index.html, which loads them only when the display is opened."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Sequence
from html import escape

import polars as pl

from tlf.render.pages import LINK, Align, Document, Page, Panel, Picture, Rows, Slot

ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def write(document: Document, details: object = None) -> bytes:
    """A script, because a browser lets a local page load no other kind of data.

    A cell that has a link is a button, for which the reader finds what to show in `details`.
    """
    tables = {panel: (_head(panel), _rows(panel)) for panel in document.panels}
    pages = []
    for number, page in enumerate(document.pages, 1):
        if isinstance(page.body, Rows):
            head, rows = tables[page.body.panel]
            body = f"{head}<tbody>{''.join(rows[page.body.start : page.body.stop])}</table>"
        elif isinstance(page.body, Picture):
            data = base64.b64encode(page.body.png).decode("ascii")
            across, down = page.body.pixels
            description = escape(page.body.description or document.report.title)
            body = (
                f'<img alt="{description}" width={across} height={down} src="data:image/png;base64,{data}">'
            )
        else:
            body = _paragraph(page.body.lines, page.body.align)
        pages.append(_page(document, page, number, body))
    arguments = [json.dumps(document.report.id), json.dumps(pages, indent=0)]
    arguments += [] if details is None else [json.dumps(details, separators=(",", ":"))]
    return f"loaded({', '.join(arguments)});\n".encode("ascii")


def words(document: Document) -> str:
    """The distinct words of a display, in lower case, for the search across displays."""
    texts = {*document.head, *document.title}
    for page in document.pages:
        texts.update(page.page_by, page.foot, getattr(page.body, "lines", ()))
        texts.add(getattr(page.body, "description", ""))
    series = []
    for panel in document.panels:
        texts.update(*(slot.heading for slot in panel.slots), *(span.lines for span in panel.spans))
        series += [panel.rows[slot.key].unique() for slot in panel.slots]
    word = pl.col("word")
    found = (
        pl.DataFrame({"word": pl.concat([pl.Series(list(texts), dtype=pl.String), *series])})
        .select(word.str.to_lowercase().str.extract_all(r"\S+").explode().unique())
        # Decimals and percentages would swell the index; subject numbers and dates are kept.
        .filter(word.str.contains(r"\pL|\d-\d|^\d{3,}/?$"))
    )
    return " ".join(found["word"].sort())


def _text(lines: Sequence[str]) -> str:
    return escape("\n".join(lines), quote=False)


def _paragraph(lines: Sequence[str], align: Align = "left") -> str:
    return f'<p style="text-align:{align}">{_text(lines)}</p>' if lines else ""


def _page(document: Document, page: Page, number: int, body: str) -> str:
    return (
        f'<article style="width:{document.geometry.columns}ch">'
        f"<header>{_paragraph(document.head)}<p>{document.page_label(number)}</p></header>"
        f"<h2>{_text(document.title)}</h2>{_paragraph(page.page_by)}{body}"
        f"<footer>{_paragraph(page.foot)}</footer></article>"
    )


def _head(panel: Panel) -> str:
    # A style for each column, scoped to this table, keeps the rows themselves short.
    name = f"t{zlib.crc32(repr(panel.slots).encode())}"
    margins = "".join(
        f".{name} td:nth-child({place}){{{_margin(slot, slot.align)}}}"
        for place, slot in enumerate(panel.slots, 1)
    )
    text = f'<style>{margins}</style><table class={name} style="width:{panel.size}ch">'
    text += "".join(f'<col style="width:{slot.size}ch">' for slot in panel.slots) + "<thead>"
    if panel.span_lines:
        text += "<tr class=spans>" + "".join(
            f"<th colspan={span.columns}>{_paragraph(span.lines, 'center')}" for span in panel.spans
        )
    return (
        text
        + "<tr>"
        + "".join(
            f'<th scope=col style="{_margin(slot, slot.heading_align)}">{_text(slot.heading)}'
            for slot in panel.slots
        )
    )


def _margin(slot: Slot, align: Align) -> str:
    before, after = slot.margins(align)
    return f"text-align:{align};padding:0 {after}ch 0 {before}ch"


def _rows(panel: Panel) -> list[str]:
    start = pl.when(pl.col("_gap") > 0).then(pl.lit("<tr class=gap>")).otherwise(pl.lit("<tr>"))
    cells = []
    for slot in panel.slots:
        text, link = pl.col(slot.key).str.replace_many(ESCAPES), f"{LINK}{slot.key}"
        if link in panel.rows.schema:
            button = pl.format('<button data-sets="{}">{}</button>', link, text)
            text = pl.coalesce(pl.when(text.str.strip_chars() != "").then(button), text)
        cells.append("<td>" + text)
    return panel.rows.select(pl.concat_str(start, *cells)).to_series().to_list()
