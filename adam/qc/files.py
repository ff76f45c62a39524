"""What the reports of `diff` and `check` share: where they may go, and frames as JSON."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

import polars as pl

from adam.errors import AdamError
from adam.io.writing import replacing


def check_targets(reports: Iterable[Path], suffixes: Collection[str]) -> None:
    """Refuse, before any work is done, a report of unknown kind or one that would replace data."""
    for path in reports:
        if path.suffix.lower() not in suffixes:
            raise AdamError(
                "this is not a kind of report", where=path, remedy=f"Use {' or '.join(suffixes)}."
            )
        if path.suffix.lower() == ".json" and path.is_file() and _is_other_json(path):
            raise AdamError(
                "this file is not an earlier report, and would be lost",
                where=path,
                remedy="Use another name.",
            )


def _is_other_json(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = b"".join(file.read(60).split())
    except OSError:
        return True
    return bool(start) and not start.startswith((b'{"format":"adamdiff"', b'{"format":"adamcheck"'))


def save(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AdamError(f"cannot make the folder: {error.strerror or error}", where=path.parent) from error
    with replacing(path) as file:
        file.write(content)


def json_bytes(kind: str, version: int, content: dict[str, Any]) -> bytes:
    report = {"format": kind, "format_version": version} | content
    return (json.dumps(report, ensure_ascii=False, allow_nan=False) + "\n").encode()


def json_records(frame: pl.DataFrame) -> list[dict[str, Any]]:
    """Records with dates and times in ISO 8601. JSON has no infinity, so a column with one becomes text."""
    infinite = [values.name for values in frame if values.dtype.is_float() and not values.is_finite().all()]
    return frame.with_columns(
        pl.col(pl.Date).cast(pl.String),
        pl.col(pl.Datetime).dt.to_string("%Y-%m-%dT%H:%M:%S%.f"),
        pl.col(pl.Time).dt.to_string("%H:%M:%S%.f"),
        *(pl.col(name).cast(pl.String) for name in infinite),
    ).to_dicts()
