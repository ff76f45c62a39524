"""Writes SAS transport files, version 5, refusing whatever the format would change or lose."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from adam.errors import AdamError, Problems, located
from adam.io import ibm
from adam.io.dataset import Column, Dataset
from adam.io.normalise import storable, variable_names
from adam.io.sas import DEFAULT_FORMATS, Format, parse_format, temporal_kind, to_numbers
from adam.io.stamp import creation_time
from adam.io.threads import each_column
from adam.io.writing import offending, replacing
from adam.io.xpt_layout import CARD, Header, Variable, pack_header

MAX_LABEL, MAX_WIDTH, MAX_VARIABLES = 40, 200, 9999
CHUNK_BYTES = 1 << 24  # Numbers are converted for this much output at a time.
BLOCK_BYTES = 1 << 20  # Records are laid out in blocks that stay in the processor's cache.

_LONG = 20_000  # Records, below which it does not pay to look for runs.
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,7}")


@dataclass(frozen=True)
class _Text:
    """A text column as its distinct values, padded, and each record's index among them."""

    padded: np.ndarray
    codes: np.ndarray


_Field = tuple[Variable, _Text | pl.Series]


def write_xpt(dataset: Dataset, path: Path | str, *, created: datetime | None = None) -> None:
    """Write XPT version 5 with UTF-8 text, or raise one error with all that the format cannot hold.

    A text variable is as wide as its `Column.length`, or else as its longest value. The header's time is
    SOURCE_DATE_EPOCH, else `created`, else a fixed date.
    """
    write_and_hash(dataset, Path(path), created, hashed=False)


def write_and_hash(dataset: Dataset, path: Path, created: datetime | None, *, hashed: bool = True) -> str:
    """As `write_xpt`, and gives the file's SHA-256. Each block is hashed while it is written."""
    stamp, digest = creation_time(created), hashlib.sha256()
    with located(path.name):
        fields = _checked_fields(dataset)
    header = Header(dataset.name.upper(), dataset.label, [variable for variable, _ in fields])
    with replacing(path) as file, ThreadPoolExecutor(1) as hasher:

        def write(data: bytes | memoryview) -> None:
            pending = hasher.submit(digest.update, data) if hashed else None
            file.write(data)
            if pending:
                pending.result()

        write(pack_header(header, stamp))
        for block in _blocks(fields, dataset.frame.height):
            write(block.data)
        write(b" " * (-file.tell() % CARD))
    return digest.hexdigest()


def _checked_fields(dataset: Dataset) -> list[_Field]:
    problems, frame = Problems(), dataset.frame
    _check_name_and_label("the dataset", dataset.name, dataset.label, problems)
    if not 1 <= frame.width <= MAX_VARIABLES:
        problems.add(AdamError(f"there are {frame.width} variables; XPT holds 1 to {MAX_VARIABLES}"))
    with problems.catch():
        variable_names(frame.columns)

    def checked(values: pl.Series) -> _Field | AdamError:
        try:
            return _field(frame, values, dataset.columns.get(values.name, Column()))
        except AdamError as error:
            return error

    fields = []
    for field in each_column(checked, frame.height, frame.get_columns()):
        if isinstance(field, AdamError):
            problems.add(field)
        else:
            fields.append(field)
    if fields and len(fields) == frame.width and frame.height and _ends_blank(fields):
        problems.add(
            AdamError(
                f"the last record (row {frame.height:,}) is wholly blank, which XPT cannot tell from padding",
                remedy="Drop the blank records at the end, or add a numeric variable such as a sequence.",
            )
        )
    problems.raise_any()
    return fields


def _check_name_and_label(what: str, name: str, label: str, problems: Problems) -> None:
    if not _NAME.fullmatch(name):
        problems.add(
            AdamError(
                f"{name!r} is not a name that XPT version 5 allows",
                remedy="Use 1 to 8 letters, digits or underscores, and do not start with a digit.",
            )
        )
    if (size := len(label.encode())) > MAX_LABEL:
        problems.add(
            AdamError(
                f"the label of {what} takes {size} bytes, and XPT allows {MAX_LABEL}: {label!r}",
                remedy="Shorten it. A character outside ASCII takes 2 to 4 bytes.",
            )
        )


def _field(frame: pl.DataFrame, values: pl.Series, column: Column) -> _Field:
    problems, name = Problems(), values.name
    _check_name_and_label(name, name, column.label, problems)
    with problems.catch():
        stored = storable(values)
        values = values if values.dtype.is_integer() else stored  # Widened a chunk at a time, to save memory.
        with problems.catch():
            format = _format(values, column.format)
        content = (
            _text(frame, values, column.length) if values.dtype == pl.String else _numbers(frame, values)
        )
    problems.raise_any()
    width = content.padded.itemsize if isinstance(content, _Text) else 8
    return Variable(name.upper(), isinstance(content, _Text), width, column.label, format), content


def _format(values: pl.Series, text: str) -> Format:
    kind = temporal_kind(values.dtype)
    format = parse_format(text or DEFAULT_FORMATS.get(kind or "", ""))
    if format is None or len(format.name) > 8 or format.width > 32_767:
        raise AdamError(
            f"{values.name} has format {text!r}, which XPT version 5 cannot hold",
            remedy="Use a SAS format whose name has at most 8 characters, such as DATE9. or 8.2.",
        )
    if kind and format.kind != kind:
        raise AdamError(
            f"{values.name} is a {kind}, but its format {format} would not read back as one",
            remedy=f"Use a format such as {DEFAULT_FORMATS[kind]}",
        )
    if format.name and format.name.startswith("$") != (values.dtype == pl.String):
        raise AdamError(
            f"{values.name} is {'text' if values.dtype == pl.String else 'numeric'}, but has format {format}",
            remedy="Formats for text, and only those, start with $.",
        )
    return format


def _numbers(frame: pl.DataFrame, values: pl.Series) -> pl.Series:
    if values.dtype == pl.Float64:
        size = np.abs(values.to_numpy())
        bad = (size >= ibm.LIMIT) | ((size < ibm.SMALLEST) & (size > 0))
        if bad.any():
            raise AdamError(
                f"{values.name} has numbers that XPT cannot hold",
                records=offending(frame, values.name, pl.Series(bad)),
                remedy=f"Other than 0, sizes run from {ibm.SMALLEST:.1e} to {ibm.LIMIT:.1e}. "
                "Look for a division by zero, or rescale.",
            )
    return values


def _text(frame: pl.DataFrame, values: pl.Series, length: int | None) -> _Text:
    name = values.name
    if length is not None and not 1 <= length <= MAX_WIDTH:
        raise AdamError(f"{name} has length {length}, and XPT version 5 allows 1 to {MAX_WIDTH} bytes")
    # Checking and padding cost far more than hashing, so they are done once for each distinct value.
    # Sorted records repeat a subject's or a parameter's values in runs, which are quicker still to find.
    starts: pl.Series | list[int] = []
    if len(values) > _LONG:
        starts = values.ne_missing(values.shift()).scatter(0, True).arg_true()
    in_runs = 0 < len(starts) < len(values) // 4
    categories = pl.Categories.random()  # They last only as long as `coded` does.
    coded = (values.gather(starts) if in_runs else values).cast(pl.Categorical(categories))
    distinct = pc.ascii_rtrim(categories.to_series().append(pl.Series([""])).to_arrow(), " ")
    codes = coded.to_physical().fill_null(len(distinct) - 1).to_numpy()
    codes = codes.astype(np.min_scalar_type(len(distinct)))
    if in_runs:
        codes = codes.repeat(np.diff(np.asarray(starts), append=len(values)))
    sizes = pl.Series(pc.binary_length(distinct)).to_numpy()
    if (long := sizes > (length or MAX_WIDTH)).any():
        raise AdamError(
            f"{name} has values of up to {sizes.max()} bytes, and "
            + (f"its length is {length}" if length else f"XPT version 5 allows {MAX_WIDTH}"),
            records=offending(frame, name, pl.Series(long[codes])),
            remedy=f"Shorten them, or {'raise the length' if length else 'split the variable'}.",
        )
    if (zero := pl.Series(pc.match_substring(distinct, "\0")).to_numpy()).any():
        raise AdamError(
            f"{name} has values with a NUL character, where readers of XPT would cut them short",
            records=offending(frame, name, pl.Series(zero[codes])),
            remedy="Remove the character.",
        )
    width = length or max(1, int(sizes.max()))
    padded = pc.ascii_rpad(distinct, width).cast(pa.binary(width))
    return _Text(np.frombuffer(padded.buffers()[1], f"V{width}", len(padded)), codes)


def _ends_blank(fields: Sequence[_Field]) -> bool:
    cells = (
        content.padded[content.codes[-1]] if isinstance(content, _Text) else _words(content.tail(1))
        for _, content in fields
    )
    return not any(cell.tobytes().strip(b" ") for cell in cells)


def _words(values: pl.Series) -> np.ndarray:
    return ibm.encode(to_numbers(values))


def _blocks(fields: Sequence[_Field], height: int) -> Iterator[np.ndarray]:
    """The records' bytes. Each block overwrites the one before."""
    layout = np.dtype([(v.name, f"V{v.width}" if v.is_text else ">u8") for v, _ in fields])
    block = np.empty(max(1, BLOCK_BYTES // layout.itemsize), layout)
    step = len(block) * max(1, CHUNK_BYTES // BLOCK_BYTES)
    varying: list[tuple[np.ndarray, _Text | pl.Series]] = []
    for variable, content in fields:
        if isinstance(content, _Text) and height and content.codes.min() == content.codes.max():
            block[variable.name] = content.padded[content.codes[0]]
        else:
            varying.append((block[variable.name], content))
    for start in range(0, height, step):
        size = min(step, height - start)
        sources = [
            content.padded.take(content.codes[start : start + size])
            if isinstance(content, _Text)
            else _words(content.slice(start, size))
            for _, content in varying
        ]
        for first in range(0, size, len(block)):
            count = min(len(block), size - first)
            for (cells, _), source in zip(varying, sources, strict=True):
                cells[:count] = source[first : first + count]
            yield block[:count].view(np.uint8)
