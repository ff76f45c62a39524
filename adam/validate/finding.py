"""What `check` reports."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import polars as pl

from adam.errors import record_lines

Severity = Literal["error", "warning"]
SAMPLE_SIZE = 20
_PRINTED = 3


@dataclass(frozen=True, eq=False)
class Finding:
    """One rule broken in one dataset. `variable` is blank where the finding is about the whole dataset.

    `count` is of the offending records, or 1 for metadata. `records` is a sample, with `row` from 1.
    """

    rule: str
    severity: Severity
    dataset: str
    variable: str
    message: str
    count: int
    records: pl.DataFrame

    def __str__(self) -> str:
        line = f"{self.severity} {self.rule} {self.dataset}: {self.message}"
        if self.records.is_empty():
            return line
        shown = record_lines(self.records.head(_PRINTED))
        return "\n    ".join([f"{line} ({self.count:,} record{'s' * (self.count > 1)})", *shown])
