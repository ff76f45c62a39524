"""Finds the table in a CSV file: its separator, its header and its records, all still as text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import polars as pl

from adam.errors import AdamError
from adam.io.normalise import variable_names

_SEPARATORS = ",;\t|"
HEAD_ROWS = 30
_BATCH = 20_000
_IDENTIFIERS = {"STUDYID", "USUBJID"}
BLANKS = " \t\u00a0"

_Row = tuple[int, list[str]]  # The line where a record starts, and its cells.


@dataclass(frozen=True)
class Table:
    frame: pl.DataFrame
    lines: pl.Series
    separator: str
    notes: tuple[str, ...]


def read_table(text: str, where: object, limit: int | None) -> Table:
    """Blank rows, blank unnamed columns and a title above the header are left out."""
    if "\0" in text:
        raise AdamError("this is not a text file", remedy="Save it as CSV, in UTF-8.")
    text = text.removesuffix("\x1a")  # DOS's end-of-file mark.
    # Excel's way to state the separator.
    stated = re.match(r'"?sep=([,;\t|])"?[,;\t|]*(?=[\r\n])', text, re.IGNORECASE)
    text = text[stated.end() :] if stated else text
    separator = stated[1] if stated else _separator(text)
    head = _head(text, separator)
    if not head:
        raise AdamError("the file has no header", remedy="Put the variable names in the first line.")
    start = header_index(head)
    line, header = head[start]
    if any(re.fullmatch(r"[-+]?[0-9][-0-9.,:T]*", cell.strip()) for cell in header):
        raise AdamError(
            "this line should name the variables, but holds data",
            where=f"{where}:{line}",
            remedy="Put a name above every column.",
        )
    padded = len(header) > 1 and all(cell.startswith(" ") for cell in header[1:])
    rows = islice(_rows(text, separator, padded, where), start + 1, start + 1 + limit if limit else None)
    frame, lines = _records(rows, header, where)

    notes = [f"the header is in line {line}; the text above it was left out."] if start else []
    names = [cell.strip() for cell in header]
    kept = [index for index, name in enumerate(names) if name or frame.to_series(index).count()]
    if kept[0] == 0 and not names[0] and counts_rows(frame.to_series(0)):
        notes.append("the unnamed first column holds row numbers and was left out.")
        kept.pop(0)
    frame = frame[:, kept]
    frame.columns = variable_names(names[index] for index in kept)
    return Table(frame, lines, separator, tuple(notes))


def _rows(text: str, separator: str, padded: bool, where: object) -> Iterator[_Row]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=padded, strict=True
    )
    line = 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise AdamError(
            f"a quoted value is not closed properly ({error})",
            where=f"{where}:{line}",
            remedy="Close the quotes, and double any quote inside them. The file may be truncated.",
        ) from None


def _head(text: str, separator: str) -> list[_Row]:
    """The first rows that are not blank, read leniently, as the separator may be the wrong one."""
    reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator)
    rows = ((reader.line_num, cells) for cells in reader if any(map(str.strip, cells)))
    return list(islice(rows, HEAD_ROWS))


def _separator(text: str) -> str:
    """The separator that shows an identifier's name, or else gives most rows the width of the header."""

    def fit(separator: str) -> tuple[bool, int, int]:
        head = _head(text, separator)
        header = head[header_index(head)][1] if head else []
        if len(header) < 2:
            return False, 0, 0
        return _identifies(header), sum(len(cells) == len(header) for _, cells in head), len(header)

    return max(_SEPARATORS, key=fit)


def _identifies(cells: list[str]) -> bool:
    return any(cell.strip(' "').upper() in _IDENTIFIERS for cell in cells)


def header_index(head: list[_Row]) -> int:
    """The first row of names with STUDYID or USUBJID; failing that, the first that is no title."""
    filled = [[cell.strip(' "') for cell in cells if cell.strip()] for _, cells in head]
    # A title fills one cell, or a few where it has a comma. A one-column file has none.
    most = max(map(len, filled))
    first = next(index for index, cells in enumerate(filled) if len(cells) > min(most - 1, max(1, most // 3)))
    if _identifies(filled[first]) or all(cell.isidentifier() for cell in filled[first]):
        return first
    # A row of labels may come before the names.
    named = (index for index, cells in enumerate(filled) if _identifies(cells))
    return next((index for index in named if all(cell.isidentifier() for cell in filled[index])), first)


def _records(rows: Iterator[_Row], header: list[str], where: object) -> tuple[pl.DataFrame, pl.Series]:
    width = len(header)
    named = max(index for index, cell in enumerate(header, 1) if cell.strip())
    frames: list[pl.DataFrame] = []
    lines = []
    while (batch := list(islice(rows, _BATCH))) or not frames:
        for line, cells in batch:
            if len(cells) < named or any(map(str.strip, cells[width:])):
                raise AdamError(
                    f"this record has {len(cells)} values, and the header names {named}",
                    where=f"{where}:{line}",
                    remedy="Put quotes round a value that holds the separator, and remove any notes "
                    "or totals. A short last record means that the file is truncated.",
                )
            if cells == header:
                raise AdamError("the header is repeated here", where=f"{where}:{line}", remedy="Remove it.")
            if len(cells) != width:
                cells[:] = (cells + [""] * width)[:width]
        columns = zip(*(cells for _, cells in batch), strict=True) if batch else [()] * width
        frame = pl.DataFrame([pl.Series(f"_{n}", cells, pl.String) for n, cells in enumerate(columns)])
        frames.append(frame.select(pl.all().str.strip_chars_end(BLANKS).replace("", None)))
        lines.append(pl.Series("Line", [line for line, _ in batch], pl.Int64))
    return pl.concat(frames), pl.concat(lines)


def counts_rows(values: pl.Series) -> bool:
    """Whether these are the row numbers that R and pandas write by default."""
    numbers = values.cast(pl.Int64, strict=False)
    return not numbers.has_nulls() and numbers.n_unique() == len(numbers)
