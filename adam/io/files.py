"""Hands a dataset file to the reader of its format."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from pathlib import Path

from adam.errors import AdamError, located
from adam.io.dataset import Dataset

# Each module has `read(path, encoding, limit)`, and is imported only when its format is met.
_READERS = {
    ".xpt": "xpt_read",
    ".sas7bdat": "sas7bdat",
    ".json": "json_read",
    ".ndjson": "json_read",
    ".parquet": "parquet",
    ".csv": "csv_read",
    ".xlsx": "xlsx_read",
}
# Those that state most about their variables come first.
FORMATS = tuple(suffix[1:] for suffix in _READERS)


def format_of(path: Path) -> str:
    return path.suffix.lower()[1:]


def read_dataset(path: Path | str, *, encoding: str | None = None) -> Dataset:
    """Read XPT, SAS7BDAT, Dataset-JSON, Parquet, CSV or a workbook, by the file's extension.

    Without `encoding`, text is UTF-8 if it is valid as that, else Windows-1252 with a note.
    """
    return read_file(Path(path), encoding, None)


def read_file(path: Path, encoding: str | None, limit: int | None, *, sdtm: bool = False) -> Dataset:
    """As `read_dataset`. The reader may stop after `limit` records; `sdtm` says that the file is SDTM."""
    suffix = path.suffix.lower()
    options = {"sdtm": sdtm} if suffix in (".csv", ".xlsx") else {}
    with located(path):
        if path.is_dir():
            raise AdamError("this is a folder, not a dataset file")
        if suffix not in _READERS:
            raise AdamError("this is not a kind of dataset file", remedy=f"Use one of {', '.join(_READERS)}.")
        try:
            if not path.stat().st_size:
                raise AdamError("the file is empty", remedy="Export or copy it again.")
            dataset = import_module(f"adam.io.{_READERS[suffix]}").read(path, encoding, limit, **options)
        except OSError as error:
            raise AdamError(f"cannot read the file: {error.strerror or error}") from error
    notes = (note if note.startswith(path.name) else f"{path.name}: {note}" for note in dataset.notes)
    return replace(dataset, notes=tuple(notes))
