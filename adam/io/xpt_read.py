"""Reads SAS transport files, versions 5 and 8."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from adam.errors import AdamError
from adam.io import ibm
from adam.io.dataset import Column, Dataset
from adam.io.normalise import assemble
from adam.io.text import ValueDecoder
from adam.io.threads import each_column
from adam.io.xpt_layout import CARD, MEMBER_MARK, Header, Variable, read_header, truncated
from adam.warning import StudyWarning

CHUNK_BYTES = 1 << 25


def read(path: Path, encoding: str | None, limit: int | None) -> Dataset:
    decoder = ValueDecoder(encoding)
    with path.open("rb") as file:
        header = read_header(file, decoder)
        variables = header.variables
        starts = list(accumulate((variable.width for variable in variables), initial=0))
        first = file.tell()
        count, doubt = _count(file, header)
        file.seek(first)
        chunks = [
            each_column(partial(_values, rows, decoder), len(rows), variables, starts)
            for rows in _chunks(file, header.row_width, count, limit)
        ]
    columns = [
        (pl.concat(parts, rechunk=False), Column(variable.label, str(variable.format), variable.width))
        for variable, *parts in zip(variables, *chunks, strict=True)
    ]
    # DATASET is what the ReadStat library writes when it is given no name.
    name = path.stem if header.name in ("", "DATASET") else header.name
    dataset = assemble(name, header.label, columns, decoder.notes)
    if not doubt:
        return dataset
    remedy = "Check the number of records with the sender: a copy that was interrupted can end like this."
    return replace(
        dataset, warnings=(StudyWarning("file-padded", dataset.name, f"{path.name}: {doubt}", remedy),)
    )


def _chunks(file: BinaryIO, width: int, count: int, limit: int | None) -> Iterator[np.ndarray]:
    """The records as matrices of bytes, a row a record; at least one, which may be empty."""
    # Whole cards and whole records.
    step = max(1, (limit * width if limit else CHUNK_BYTES) // (CARD * width)) * CARD
    for first in range(0, 1 if limit else max(count, 1), step):
        data, rows = file.read(step * width), min(step, count - first)
        _refuse_second_member(data)
        yield np.frombuffer(data, np.uint8, rows * width).reshape(rows, width)


def _refuse_second_member(data: bytes) -> None:
    cards = np.frombuffer(data, np.uint8, len(data) // CARD * CARD).reshape(-1, CARD)
    if (cards[:, : len(MEMBER_MARK)].view(f"S{len(MEMBER_MARK)}") == MEMBER_MARK).any():
        raise AdamError("the file holds more than one dataset", remedy="Write each to a file of its own.")


def _count(file: BinaryIO, header: Header) -> tuple[int, str | None]:
    """How many records there are before the padding, and any doubt about that."""
    width, stated, start = header.row_width, header.records, file.tell()
    size = file.seek(0, os.SEEK_END) - start
    if size % CARD:
        raise truncated(f"it ends after {size // width:,} records, part-way through an 80-byte block")
    count = size // width
    file.seek(start + count * width)
    rest = file.read()
    if len(rest) >= CARD or rest.strip(b" \0"):
        file.seek(start)
        while data := file.read(CHUNK_BYTES // CARD * CARD):
            _refuse_second_member(data)
        raise truncated(f"it ends part-way through record {count + 1:,}")
    if stated is not None and stated > count:
        raise truncated(f"it has {count:,} of its {stated:,} records")

    # The format pads with blanks, but some writers pad with NULs. Eight of those are also the number 0.
    file.seek(-1, os.SEEK_END)
    filler = b"\0" if file.read(1) == b"\0" else b" "
    has_text, has_numbers = (any(v.is_text == text for v in header.variables) for text in (True, False))
    while count and count != stated:
        file.seek(start + (count - 1) * width)
        if file.read(width).strip(filler):
            break
        if filler == b"\0" and not has_text:
            return count, "its last records are all zeros, and were kept, though they may be padding."
        if filler == b" " and not has_numbers and size - (count - 1) * width >= CARD:
            break
        count -= 1
    if (padding := size - count * width) >= CARD and count != stated:
        return count, f"its last {padding:,} bytes were taken for padding, which leaves {count:,} records."
    return count, None


def _values(rows: np.ndarray, decoder: ValueDecoder, variable: Variable, start: int) -> pl.Series:
    cells = rows[:, start : start + variable.width]
    if not variable.is_text:
        return pl.Series(variable.name, ibm.decode(cells), nan_to_null=True)
    if not len(rows):
        return pl.Series(variable.name, [], pl.String)
    # Each distinct value is decoded once, and its records share the one copy of its text.
    packed = cells.view(f"V{variable.width}").copy().tobytes()
    varies = not packed.startswith(memoryview(packed)[variable.width :])
    buffers = [None, pa.py_buffer(packed)]
    coded = pa.Array.from_buffers(pa.binary(variable.width), len(rows) if varies else 1, buffers)
    coded = coded.dictionary_encode()
    if decoder.encoding is None and coded.dictionary.buffers()[1].to_pybytes().isascii():
        distinct = coded.dictionary.cast(pa.string())
    else:
        distinct = pl.Series(
            [decoder(value, variable.name) for value in pl.Series(coded.dictionary)]
        ).to_arrow()
    distinct = pc.ascii_rtrim(distinct, " \0")
    filled = pc.binary_length(distinct).cast(pa.bool_())
    text = pl.Series(variable.name, pc.if_else(filled, distinct, pa.nulls(len(distinct), distinct.type)))
    return text.gather(pl.Series(coded.indices)) if varies else text.new_from_index(0, len(rows))
