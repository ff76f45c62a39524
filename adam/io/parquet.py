"""Reads Parquet, with the labels and formats that its Arrow metadata may carry."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from adam.errors import AdamError
from adam.io.dataset import Column, Dataset
from adam.io.normalise import assemble, clean_text, storable, variable_names
from adam.io.text import ValueDecoder


def read(path: Path, encoding: str | None, limit: int | None) -> Dataset:
    decoder = ValueDecoder(None)  # Parquet's text is UTF-8 by definition.
    # Arrow reports damage as an error where polars' own reader may panic.
    try:
        with path.open("rb") as file:
            source = pq.ParquetFile(file)
            variable_names(source.schema_arrow.names)
            first = next(source.iter_batches(limit), None) if limit else None
            table = source.read() if first is None else first
        table.validate(full=True)
        raw = [pl.Series(field.name, table.column(index)) for index, field in enumerate(table.schema)]
    except (pa.ArrowException, OSError, UnicodeError, pl.exceptions.PolarsError) as error:
        raise AdamError(
            f"the file is truncated, damaged or not Parquet ({error})", remedy="Export or copy it again."
        ) from error

    def stated(metadata: Mapping[bytes, bytes] | None, key: bytes) -> str:
        return decoder((metadata or {}).get(key, b""))

    variables = [
        (_values(values), Column(stated(field.metadata, b"label"), stated(field.metadata, b"format")))
        for values, field in zip(raw, table.schema, strict=True)
    ]
    return assemble(path.stem, stated(table.schema.metadata, b"label"), variables, decoder.notes)


def _values(values: pl.Series) -> pl.Series:
    if values.dtype == pl.Boolean:
        return values.cast(pl.Float64)
    if values.dtype == pl.Duration:  # R's difftime: seconds, as SAS holds a span of time.
        return pl.Series(values.name, values.dt.total_microseconds().to_numpy() / 1e6, nan_to_null=True)
    values = storable(values)
    if values.dtype == pl.Float64:
        return values.fill_nan(None)
    return clean_text(values) if values.dtype == pl.String else values
