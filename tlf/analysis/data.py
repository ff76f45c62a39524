"""A folder of ADaM datasets."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

import polars as pl

from adam.errors import AdamError, nearest
from adam.io import Dataset, find_datasets, output, read_dataset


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

    def numbered(self, name: str) -> pl.DataFrame:
        """A dataset with `_record`, which numbers ADSL's records and then those of any other."""
        start = 0 if name.upper() == "ADSL" else self["ADSL"].frame.height
        return self[name].frame.with_row_index("_record", start)

    def built(self, name: str) -> bool:
        """Whether `adam build` made the dataset."""
        return name.upper() in self._sources

    def copies(self, name: str) -> dict[str, str]:
        """The variables of a dataset that our build copied from ADSL, each with its name there."""
        found = {
            variable: self._in_adsl(name.upper(), variable)
            for variable in self._sources.get(name.upper(), {})
        }
        return {variable: original for variable, original in found.items() if original}

    def _in_adsl(self, dataset: str, variable: str) -> str | None:
        """Follows a copy of a copy. A stacked dataset has several sources, which must agree."""
        if dataset == "ADSL":
            return variable
        sources = [
            source.partition(".") for source in self._sources.get(dataset, {}).get(variable, "").split(", ")
        ]
        originals = {
            self._in_adsl(other, name) if name and other != dataset else None for other, _, name in sources
        }
        return originals.pop() if len(originals) == 1 else None

    @cached_property
    def _sources(self) -> dict[str, dict[str, str]]:
        try:
            manifest = output.read_manifest(self.folder, output.ADAM_BUILD) or {}
        except AdamError:  # Someone else's manifest says nothing to us.
            return {}
        return {
            name: {variable["name"]: variable.get("source") or "" for variable in entry.get("variables", [])}
            for name, entry in manifest.get("datasets", {}).items()
        }
