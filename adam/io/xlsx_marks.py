"""What fastexcel's text leaves out: which cells are numbers, with all their digits, formats and faults."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from string import ascii_uppercase, digits
from typing import IO
from zipfile import ZipFile

import polars as pl
from lxml import etree

# The formats that have a number in place of a code. One for each way of showing a value is enough here.
_BUILT_IN = {
    **{1: "0", 2: "0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??"},
    **{14: "m/d/yy", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 22: "m/d/yy h:mm"},
    **{18: "h:mm", 19: "h:mm:ss", 20: "h:mm", 21: "h:mm:ss", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"},
    # The long date of Japanese, Chinese and Korean Excel.
    31: "m/d/yy",
}
_SCHEMA = {"row": pl.UInt32, "column": pl.Int64, "number": pl.String, "format": pl.String, "fault": pl.String}

_Mark = tuple[int, int, str | None, str | None, str | None]


def read_marks(path: Path, sheet: str) -> pl.DataFrame:
    """The row (from 1) and column (from 0) of each cell with a `number` and its `format`, or a `fault`."""
    with ZipFile(path) as archive:
        book = _parse(archive, "xl/workbook.xml")
        # A program that writes formulas leaves 0 or nothing, and asks the spreadsheet to compute them.
        pending = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iter("{*}calcPr"))
        with archive.open(_part(archive, book, sheet)) as file:
            found = pl.DataFrame(list(_marks(file, _formats(archive), pending)), _SCHEMA, orient="row")
    return found.with_columns(pl.col("number").cast(pl.Float64, strict=False))


def _marks(file: IO[bytes], formats: dict[str, str], pending: bool) -> Iterator[_Mark]:
    row = 0
    for _, element in etree.iterparse(file, tag=("{*}row", "{*}mergeCell"), resolve_entities=False):
        if element.tag.endswith("mergeCell"):
            first, _, last = element.get("ref").partition(":")
            if last not in ("", first):
                yield (
                    int(last.lstrip(ascii_uppercase)),
                    _column(first.rstrip(digits)),
                    None,
                    None,
                    "merged with other cells",
                )
            continue
        row = int(element.get("r") or row + 1)
        for index, cell in enumerate(element):
            kind = cell.get("t", "n")
            if kind in ("s", "inlineStr") or not len(cell):
                continue
            value, place = cell.findtext("{*}v"), cell.get("r")
            column = _column(place.rstrip(digits)) if place else index
            if kind == "e":
                yield row, column, None, None, value or "an error"
            elif cell[0].tag.endswith("}f") and (
                value in (None, "", "0") if pending else not value and kind != "str"
            ):
                yield row, column, None, None, "a formula that was never computed"
            elif kind in ("n", "b"):
                yield row, column, value, formats.get(cell.get("s", "0")), None
        element.clear()


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@cache
def _column(letters: str) -> int:
    return (_column(letters[:-1]) + 1) * 26 + ascii_uppercase.index(letters[-1]) if letters else -1


def _parse(archive: ZipFile, name: str) -> etree._Element:
    return etree.fromstring(archive.read(name), etree.XMLParser(resolve_entities=False))


def _part(archive: ZipFile, book: etree._Element, sheet: str) -> str:
    entry = {element.get("name"): element for element in book.iter("{*}sheet")}[sheet]
    (link,) = (value for key, value in entry.items() if key.endswith("}id"))
    targets = {e.get("Id"): e.get("Target") for e in _parse(archive, "xl/_rels/workbook.xml.rels")}
    return posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")


def _formats(archive: ZipFile) -> dict[str, str]:
    """The format of positive numbers in each style that has one, in lower case and without colours."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _parse(archive, "xl/styles.xml")
    own = {int(e.get("numFmtId")): e.get("formatCode") for e in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = (_BUILT_IN | own).get(int(style.get("numFmtId", 0)), "").lower().partition(";")[0]
        code = re.sub(r"\[(?![hms]+\])[^]]*\]|[_*].", "", code).strip()
        if code not in ("", "general", "@"):
            formats[str(index)] = code
    return formats
