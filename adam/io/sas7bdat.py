"""Reads SAS7BDAT files, through pyreadstat."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import polars as pl
import pyreadstat

from adam.errors import AdamError
from adam.io.dataset import Column, Dataset
from adam.io.normalise import assemble, clean_text
from adam.io.text import FALLBACK, codec

# pyreadstat raises TypeError when damage leaves variables without names.
_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError, TypeError)


def read(path: Path, encoding: str | None, limit: int | None) -> Dataset:
    notes = []
    try:
        try:
            data, meta = _parse(path, encoding, limit)
        except _FAILURES as error:
            if encoding or not _is_about_encoding(error):
                raise
            data, meta = _parse(path, FALLBACK, limit)
            notes.append("text is not in the encoding that the file states, so it was read as Windows-1252.")
    except _FAILURES as error:
        if _is_about_encoding(error):
            raise AdamError(f"the text cannot be decoded ({error})", remedy="Name its encoding.") from error
        raise AdamError(
            f"the file is truncated, damaged or not SAS7BDAT ({error})", remedy="Export or copy it again."
        ) from error
    if not data:
        raise AdamError("the file describes no variables", remedy="Export or copy it again.")

    variables = []
    for name, cells in data.items():
        if meta.readstat_variable_types[name] == "string":
            values = clean_text(pl.Series(name, cells, pl.String))
        else:
            values = pl.Series(name, cells, pl.Float64).fill_nan(None)
        label, format = meta.column_names_to_labels[name], meta.original_variable_types[name]
        variables.append((values, Column(label or "", format or "", meta.variable_storage_width[name])))
    return assemble(path.stem, meta.file_label or "", variables, notes)


def _parse(path: Path, encoding: str | None, limit: int | None) -> tuple[Any, Any]:
    # An open file, because ReadStat cannot open every path that Windows allows.
    with path.open("rb") as file:
        return pyreadstat.read_sas7bdat(
            file,
            encoding=codec(encoding).replace("_", "-") if encoding else None,
            row_limit=limit or 0,
            disable_datetime_conversion=True,
            output_format="dict",
        )


def _is_about_encoding(error: Exception) -> bool:
    return isinstance(error, UnicodeError) or "encoding" in str(error) or "character set" in str(error)
