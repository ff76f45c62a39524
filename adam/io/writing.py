"""What the writers share: a file that appears whole or not at all, and refusals that show records."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import polars as pl

from adam.errors import AdamError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    except OSError as error:
        raise AdamError(
            f"cannot write the file: {error.strerror or error}",
            where=path,
            remedy="Check that the folder exists, the disk has room, and no other program has the file open.",
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def offending(frame: pl.DataFrame, name: str, bad: pl.Series) -> pl.DataFrame:
    """The row number, subject and value of each record where `bad` is true."""
    shown = [frame[column] for column in dict.fromkeys(["USUBJID", name]) if column in frame.columns]
    row = pl.int_range(1, frame.height + 1, eager=True).alias("Row" if name != "Row" else "row")
    return pl.DataFrame([row, *shown]).filter(bad)
