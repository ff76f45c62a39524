"""Reads SAS transport files, versions 5 and 8."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

import numpy as np
import polars as pl
import pyarrow as pa

from adam.errors import AdamError
from adam.io import ibm
from adam.io.dataset import Column, Dataset
from adam.io.normalise import assemble, clean_text
from adam.io.text import ValueDecoder
from adam.io.xpt_layout import CARD, MEMBER_MARK, Header, Variable, read_header, truncated

CHUNK_BYTES = 1 << 25


def read(path: Path, encoding: str | None, limit: int | None) -> Dataset:
    decoder = ValueDecoder(encoding)
    with path.open("rb") as file, ThreadPoolExecutor(pl.thread_pool_size()) as pool:
        header = read_header(file, decoder)
        variables = header.variables
        starts = list(accumulate((variable.width for variable in variables), initial=0))
        chunks = [
            list(pool.map(partial(_values, rows, decoder), variables, starts))
            for rows in _chunks(file, path.stat().st_size, header, limit)
        ]
    columns = [
        (pl.concat(parts, rechunk=False), Column(variable.label, str(variable.format), variable.width))
        for variable, *parts in zip(variables, *chunks, strict=True)
    ]
    # DATASET is what the ReadStat library writes when it is given no name.
    name = path.stem if header.name in ("", "DATASET") else header.name
    return assemble(name, header.label, columns, decoder.notes)


def _chunks(file: BinaryIO, size: int, header: Header, limit: int | None) -> Iterator[np.ndarray]:
    """The records as matrices of bytes, a row a record; at least one, which may be empty."""
    width, left, records = header.row_width, size - file.tell(), 0
    if size % CARD:
        raise truncated(f"it ends after {left // width:,} records, part-way through an 80-byte block")
    # Whole cards and whole records.
    step = max(1, (limit * width if limit else CHUNK_BYTES) // (CARD * width)) * CARD * width
    while True:
        data = file.read(min(step, left))
        left = left - len(data) if data else 0
        _refuse_second_member(data)
        count = len(data) // width if left else _final_count(data, width, records, header.records)
        records += count
        yield np.frombuffer(data, np.uint8, count * width).reshape(count, width)
        if not left or limit:
            return


def _refuse_second_member(data: bytes) -> None:
    cards = np.frombuffer(data, np.uint8, len(data) // CARD * CARD).reshape(-1, CARD)
    if (cards[:, : len(MEMBER_MARK)].view(f"S{len(MEMBER_MARK)}") == MEMBER_MARK).any():
        raise AdamError("the file holds more than one dataset", remedy="Write each to a file of its own.")


def _final_count(data: bytes, width: int, before: int, stated: int | None) -> int:
    """How many records the last chunk holds, not counting the blanks that fill its last card."""
    count = len(data) // width
    rest = data[count * width :]
    if len(rest) >= CARD or rest.strip(b" \0"):
        raise truncated(f"it ends part-way through record {before + count + 1:,}")
    if stated is not None and stated > before + count:
        raise truncated(f"it has {before + count:,} of its {stated:,} records")
    while count and before + count != stated and len(data) - (count - 1) * width < CARD:
        if data[(count - 1) * width : count * width].strip(b" "):
            break
        count -= 1
    return count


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
    distinct = pl.Series(coded.dictionary)
    if decoder.encoding is None and coded.dictionary.buffers()[1].to_pybytes().isascii():
        text = distinct.cast(pl.String)
    else:
        text = pl.Series([decoder(value, variable.name) for value in distinct], dtype=pl.String)
    text = clean_text(text).alias(variable.name)
    return text.gather(pl.Series(coded.indices)) if varies else text.new_from_index(0, len(rows))
