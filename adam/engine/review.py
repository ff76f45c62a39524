"""What a dataset's build has to say for itself: where its records went, and what it guessed or doubts."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import polars as pl

from adam.errors import value_text
from adam.warning import StudyWarning

# The manifest keeps this many records of an observation, and every subject.
KEPT_RECORDS = 200

Level = Literal["warning", "note", "guess"]


@dataclass(frozen=True)
class Observation:
    level: Level
    kind: str
    message: str
    remedy: str
    count: int
    subjects: list[str]
    columns: list[str]
    rows: list[list[str]]

    @property
    def text(self) -> str:
        return f"{self.message} ({self.count:,} record{'s' * (self.count > 1)})"


@dataclass
class Review:
    steps: list[tuple[str, int]] = field(default_factory=list)
    """Each step that read, left out or added records, and by how many it changed their number."""
    _observed: dict[tuple[str, str], Observation] = field(default_factory=dict)

    def count(self, step: str, change: int) -> None:
        if change:
            self.steps.append((step, change))

    def guess(self, kind: str, message: str, records: pl.DataFrame) -> None:
        """A default decided these records, in the usual way. It is listed in the review, and not printed."""
        self._observe("guess", kind, message, "", records)

    def warn(
        self, kind: str, message: str, remedy: str, records: pl.DataFrame, *, explained: bool = False
    ) -> None:
        """These records may be wrong. Where a rule of the study's own explains them, it is only a note."""
        self._observe("note" if explained else "warning", kind, message, remedy, records)

    def _observe(self, level: Level, kind: str, message: str, remedy: str, records: pl.DataFrame) -> None:
        # A rule runs again when records are added, and its last word holds.
        self._observed.pop((kind, message), None)
        if records.is_empty():
            return
        records = records.select(name for name in records.columns if name[0] != "~")
        subjects = records.get_column("USUBJID", default=pl.Series([])).drop_nulls().unique().sort()
        shown = records.sort(records.columns, nulls_last=True).head(KEPT_RECORDS)
        rows = [["" if value is None else value_text(value) for value in row] for row in shown.rows()]
        self._observed[kind, message] = Observation(
            level, kind, message, remedy, records.height, list(subjects), records.columns, rows
        )

    def warnings(self, dataset: str) -> list[StudyWarning]:
        return [
            StudyWarning(found.kind, dataset, found.text, found.remedy, tuple(found.subjects))
            for found in self._observed.values()
            if found.level == "warning"
        ]

    def notes(self) -> list[str]:
        return [
            f"{found.text}, as the spec's own rule has it"
            for found in self._observed.values()
            if found.level == "note"
        ]

    def stored(self) -> dict[str, Any]:
        return {"steps": self.steps, "observations": [asdict(found) for found in self._observed.values()]}
