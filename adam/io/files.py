"""Finds dataset files, and hands each to the reader of its format."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from adam.errors import AdamError, Problems, located
from adam.io.dataset import Dataset

# Each module has `read(path, encoding, limit)`, and is imported only when its format is met.
_READERS = {
    ".xpt": "xpt_read",
    ".sas7bdat": "sas7bdat",
    ".json": "json_read",
    ".ndjson": "json_read",
    ".parquet": "parquet",
    ".csv": "csv_read",
}
_SNIFFED_BYTES = 1 << 16


def read_dataset(path: Path | str, *, encoding: str | None = None) -> Dataset:
    """Read XPT, SAS7BDAT, Dataset-JSON, Parquet or CSV, by the file's extension.

    Without `encoding`, text is UTF-8 if it is valid as that, else Windows-1252 with a note.
    """
    return read_file(Path(path), encoding, None)


def read_file(path: Path, encoding: str | None, limit: int | None, *, sdtm: bool = False) -> Dataset:
    """As `read_dataset`. The reader may stop after `limit` records; `sdtm` says that a CSV is SDTM."""
    suffix = path.suffix.lower()
    options = {"sdtm": sdtm} if suffix == ".csv" else {}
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


def find_datasets(folder: Path | str) -> dict[str, Path]:
    """The dataset files directly in a folder, by upper-case name. Two files of one name are an error."""
    found = defaultdict(list)
    try:
        for path in sorted(Path(folder).iterdir()):
            if _is_dataset(path):
                found[path.stem.upper()].append(path)
    except OSError as error:
        raise AdamError(
            f"cannot read the folder: {error.strerror or error}", where=error.filename or folder
        ) from error
    problems = Problems()
    for name, paths in found.items():
        if len(paths) > 1:
            names = " and ".join(path.name for path in paths)
            problems.add(AdamError(f"{names} are both {name}", where=folder, remedy="Keep only one here."))
    problems.raise_any()
    return {name: found[name][0] for name in sorted(found)}


def _is_dataset(path: Path) -> bool:
    # ~$ starts the lock file of an open spreadsheet.
    if path.name.startswith((".", "~$")) or path.suffix.lower() not in _READERS or path.is_dir():
        return False
    if path.suffix.lower() != ".json":
        return True
    if path.name.lower() == "manifest.json":
        return False
    with path.open("rb") as file:
        ends = file.read(_SNIFFED_BYTES)
        file.seek(max(file.tell(), path.stat().st_size - _SNIFFED_BYTES))
        ends += file.read()
    # A file too short to tell is kept, so that reading reports it and no data is passed over in silence.
    return b'"datasetJSONVersion"' in ends.replace(b"\0", b"") or not ends.strip(b"\0 \r\n").endswith(
        (b"}", b"]")
    )
