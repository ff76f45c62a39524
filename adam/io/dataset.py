"""A dataset with its metadata, the same whatever format it came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from adam.warning import StudyWarning


@dataclass(frozen=True)
class Column:
    """A variable's label, its SAS display format (`DATE9.`, `8.1`) and, for text, its width in bytes."""

    label: str = ""
    format: str = ""
    length: int | None = None


@dataclass(frozen=True)
class Dataset:
    """Records and their metadata.

    A frame that was read holds only String, Float64, Date, Datetime("us") and Time under upper-case
    names. Text has no trailing blanks, and blank text is null. `notes` says what reading assumed, and
    `warnings` where that may be wrong.
    """

    name: str
    frame: pl.DataFrame
    label: str = ""
    columns: Mapping[str, Column] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[StudyWarning, ...] = ()

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes and the warnings, for commands that have no spec to accept a warning in."""
        return (*self.notes, *(warning.message for warning in self.warnings))
