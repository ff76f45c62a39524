"""A folder of ADaM datasets."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

from adam.errors import AdamError, nearest
from adam.io import Dataset, find_datasets, read_dataset


class AdamData:
    """Reads each dataset when it is first asked for, and keeps it. `cache` is a folder for Bayesian fits."""

    def __init__(self, folder: Path, cache: Path | None = None) -> None:
        self.folder = folder
        self.cache = cache
        self._read: dict[str, Dataset] = {}

    @cached_property
    def _paths(self) -> dict[str, Path]:
        return dict(find_datasets(self.folder))

    def __getitem__(self, name: str) -> Dataset:
        name = name.upper()
        if name not in self._read:
            if name not in self._paths:
                raise AdamError(
                    f"there is no dataset {name} in {self.folder}", remedy=nearest(name, self._paths)
                )
            self._read[name] = read_dataset(self._paths[name])
        return self._read[name]
