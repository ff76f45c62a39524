"""The spec as a workbook for reviewers: what Define-XML says, and the findings with their reasons."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from adam.submit.ascii import Ascii
from adam.submit.model import Item, Metadata

FORMAT_VERSION = 1
_MAX_CELL = 32_767
_LINE_POINTS, _MAX_POINTS = 15, 409
_ITEM = {"Type": 9, "Length": 10, "Decimals": 12, "Origin": 13, "Source or method": 80, "Plan": 10}

Row = Sequence[str | int | None]
Sheet = tuple[str, dict[str, int], list[Row]]


def workbook(
    metadata: Metadata, findings: Sequence[Mapping[str, Any]], ascii: Ascii, created: datetime
) -> bytes:
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": f"{metadata.study} ADaM specification", "created": created})
        heading = book.add_format({"bold": True, "bg_color": "#E7E6E6", "bottom": 1})
        cell = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": "#D9D9D9"}
        text, number = (
            book.add_format(cell | {"num_format": "@"}),
            book.add_format(cell | {"align": "center"}),
        )
        for name, widths, rows in _sheets(metadata, findings, ascii):
            page = book.add_worksheet(name)
            for column, (title, width) in enumerate(widths.items()):
                page.write_string(0, column, title, heading)
                page.set_column(column, column, width)
            for place, row in enumerate(rows, 1):
                lines = 1
                for column, (value, width) in enumerate(zip(row, widths.values(), strict=True)):
                    if isinstance(value, int):
                        page.write_number(place, column, value, number)
                        continue
                    words = _fitted(value or "" if name == "Study" else ascii.text(value or ""))
                    page.write_string(place, column, words, text)
                    lines = max(lines, math.ceil(len(words) * 1.1 / width))
                page.set_row(place, min(_MAX_POINTS, lines * _LINE_POINTS))
            page.freeze_panes(1, 0)
            page.autofilter(0, 0, len(rows), len(widths) - 1)
            page.set_landscape()
            page.fit_to_pages(1, 0)
            page.repeat_rows(0)
    return content.getvalue()


def _fitted(text: str) -> str:
    more = " ... (the rest is in define.xml)"
    return text if len(text) <= _MAX_CELL else text[: _MAX_CELL - len(more)] + more


def _item(item: Item) -> Row:
    words = " ".join(filter(None, [item.source, item.method]))
    return item.type, item.length, item.decimals, item.origin, words, item.plan


def _sheets(metadata: Metadata, findings: Sequence[Mapping[str, Any]], ascii: Ascii) -> Iterator[Sheet]:
    tables, codelists = metadata.tables, metadata.codelists()
    about: list[Row] = [("Study", metadata.study), ("Title", metadata.title)]
    about += [("Written in ASCII", f"{old} as {new}") for old, new in ascii.mapping.items()]
    about += [("Format", "adam export"), ("Format version", str(FORMAT_VERSION))]
    yield "Study", {"Item": 18, "Value": 90}, about
    yield (
        "Datasets",
        {"Dataset": 12, "Label": 40, "Class": 36, "Structure": 45, "Keys": 45, "Records": 11, "Plan": 10},
        [
            (t.name, t.label, t.dataset_class, t.structure, ", ".join(t.keys), t.records, t.plan)
            for t in tables
        ],
    )
    yield (
        "Variables",
        {"Dataset": 12, "Variable": 13, "Label": 42, "Format": 14, "Codelist": 20} | _ITEM,
        [
            (t.name, i.name, i.label, i.format, codelists[i.codelist] if i.codelist else "", *_item(i))
            for t in tables
            for i in t.items
        ],
    )
    yield (
        "Parameters",
        {"Dataset": 12, "Variable": 11, "PARAMCD": 13, "Parameter": 45} | _ITEM,
        [
            (table.name, item.name, code, value.label, *_item(value))
            for table in tables
            for item in table.items
            for code, value in item.by_parameter.items()
        ],
    )
    yield (
        "Codelists",
        {"Codelist": 30, "Value": 50, "Meaning": 60},
        [
            (name, *term)
            for codelist, name in codelists.items()
            for term in codelist.terms or [("", f"Dictionary, version {codelist.version}")]
        ],
    )
    yield (
        "Results",
        {
            "Display": 15,
            "Result": 36,
            "Purpose": 22,
            "Variables": 18,
            "Selection": 60,
            "Method": 60,
            "Plan": 10,
        },
        [
            (
                display.name,
                result.description,
                result.purpose,
                ", ".join(f"{use.dataset}.{name}" for use in result.uses for name in use.variables),
                "".join(f"{u.dataset}: {' and '.join(map(str, u.checks))}. " for u in result.uses if u.checks)
                + result.comment,
                result.method,
                result.plan,
            )
            for display in metadata.displays
            for result in display.results
        ],
    )
    widths = {
        "Rule": 10,
        "Severity": 11,
        "Dataset": 12,
        "Variable": 13,
        "Message": 60,
        "Count": 9,
        "Reason": 60,
    }
    yield "Findings", widths, [[finding[title.lower()] for title in widths] for finding in findings]
