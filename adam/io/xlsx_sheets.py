"""Finds the table in a workbook: its sheet, its names, and the rows that describe its variables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile
from zlib import error as ZlibError

import fastexcel
import polars as pl
from lxml.etree import XMLSyntaxError

from adam.errors import AdamError
from adam.io.csv_table import HEAD_ROWS, header_index
from adam.io.standard import adam_type

_IDENTIFIERS = {"STUDYID", "USUBJID", "DOMAIN", "RDOMAIN"}
_LABEL = re.compile(r"(unique )?(study|subject) (id|identifier|number)|domain abbreviation", re.IGNORECASE)
_TYPES = {
    **dict.fromkeys(["char", "character", "text", "string"], "text"),
    **dict.fromkeys(["num", "numeric", "number", "integer", "float", "double", "decimal"], "number"),
    **dict.fromkeys(["date", "datetime", "time"], ""),
}
_DAMAGE = (fastexcel.FastExcelError, BadZipFile, ZlibError, XMLSyntaxError, KeyError, ValueError, EOFError)

Cells = dict[int, str]  # A row's text, by column from 0.


@dataclass(frozen=True)
class Sheet:
    name: str
    header: int
    """The row of names, from 1."""
    start: int
    """The first row that may be a record."""
    names: Cells
    labels: Cells
    types: Cells
    is_dataset: bool
    """Whether it has SDTM's or ADaM's identifiers. A spec, which lists them downwards, does not."""


@contextmanager
def opened(path: Path) -> Iterator[fastexcel.ExcelReader]:
    try:
        yield fastexcel.read_excel(path.read_bytes())
    except BaseException as error:
        # fastexcel panics at some damage, with an exception that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise AdamError(
            "the file is truncated, damaged, protected by a password or not an .xlsx workbook",
            remedy="Save it again from the spreadsheet, as .xlsx and without a password.",
        ) from error


def load(book: fastexcel.ExcelReader, sheet: str, rows: int | None = None) -> pl.DataFrame:
    """Every cell as text, from the first row on. A column's name is its number."""
    loaded = book.load_sheet(sheet, header_row=None, skip_rows=0, n_rows=rows, dtypes="string")
    if not loaded.width:
        return pl.DataFrame()
    frame = loaded.to_polars()
    frame.columns = [str(column.absolute_index) for column in loaded.selected_columns]
    return frame


def sheets(book: fastexcel.ExcelReader, dataset: str = "") -> list[Sheet]:
    """The sheets that are not empty, or those of them with the name of `dataset`."""
    found = []
    for name in (name for name in book.sheet_names if dataset in ("", dataset_name(name))):
        rows = enumerate(load(book, name, HEAD_ROWS).rows(named=True), 1)
        head = {
            n: {int(c): text.strip() for c, text in row.items() if text and text.strip()} for n, row in rows
        }
        if head := {number: cells for number, cells in head.items() if cells}:
            found.append(_sheet(name, head))
    return found


def namesake(found: list[Sheet], name: str) -> Sheet | None:
    """The sheet that is called `LB`, or `lb.xpt`, for the dataset LB."""
    return next((sheet for sheet in found if dataset_name(sheet.name) == name.upper()), None)


def dataset_name(sheet: str) -> str:
    return sheet.strip().upper().removesuffix(".XPT")


def _sheet(name: str, head: dict[int, Cells]) -> Sheet:
    named = next((number for number, cells in head.items() if _names_variables(cells)), None)
    header = named or list(head)[header_index([(n, list(cells.values())) for n, cells in head.items()])]
    names = head[header]
    keys = [column for column, text in names.items() if text.upper() in _IDENTIFIERS]
    listed = {cells.get(key, "").upper() for key in keys for cells in head.values()}
    is_spec = len({text for text in listed if adam_type(text)}) > len(keys)

    # CDISC's layout has a row each of labels, types and lengths under the names. Any may be left out.
    start, labels, types = header + 1, Cells(), Cells()
    while cells := head.get(start):
        if not types and _states_types(cells):
            types = {column: _TYPES[text.lower()] for column, text in cells.items()}
        elif not labels and (
            any(_LABEL.fullmatch(cells.get(key, "")) for key in keys)
            or _states_types(head.get(start + 1, {}))
        ):
            labels = cells
        elif not ((labels or types) and _states_lengths(cells)):
            break
        start += 1
        if _states_lengths(cells) and types and labels:
            break
    return Sheet(name, header, start, names, labels, types, named is not None and not is_spec)


def _names_variables(cells: Cells) -> bool:
    names = {text.upper() for text in cells.values()}
    return bool(names & {"STUDYID", "USUBJID"}) and sum(adam_type(name) is not None for name in names) > 1


def _states_types(cells: Cells) -> bool:
    return len(cells) > 1 and all(text.lower() in _TYPES for text in cells.values())


def _states_lengths(cells: Cells) -> bool:
    return all(re.fullmatch(r"\$?[1-9][0-9]{0,3}\.?", text) for text in cells.values())
