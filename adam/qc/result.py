"""What a comparison found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True, repr=False)
class Differences:
    """The content of a `Diff`, which explains the fields."""

    name: str
    base: str
    compare: str
    keys: tuple[str, ...]
    keys_from: str
    tolerance: float
    relative_tolerance: float
    base_rows: int
    compare_rows: int
    variables: tuple[str, ...]
    variables_only_in_base: tuple[str, ...]
    variables_only_in_compare: tuple[str, ...]
    attributes: pl.DataFrame
    rows_only_in_base: pl.DataFrame
    rows_only_in_compare: pl.DataFrame
    duplicates: pl.DataFrame
    values: Mapping[str, pl.DataFrame]
    notes: tuple[str, ...]

    @property
    def matched_rows(self) -> int:
        return self.base_rows - self.rows_only_in_base.height

    @property
    def counts(self) -> dict[str, int]:
        """The number of differences of each kind."""
        return {
            "variables": len(self.variables_only_in_base) + len(self.variables_only_in_compare),
            "attributes": self.attributes.height,
            "rows": self.rows_only_in_base.height + self.rows_only_in_compare.height,
            "values": sum(frame.height for frame in self.values.values()),
        }

    @property
    def equal(self) -> bool:
        return not any(self.counts.values())


@dataclass(frozen=True)
class Comparison:
    """The datasets of two files or two folders."""

    base: str
    compare: str
    datasets: Sequence[Differences]
    only_in_base: list[str] = field(default_factory=list)
    only_in_compare: list[str] = field(default_factory=list)

    @property
    def equal(self) -> bool:
        return not (self.only_in_base or self.only_in_compare) and all(diff.equal for diff in self.datasets)
