"""What a built dataset rests on, and whether any of it has changed since."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from adam.engine.inputs import Inputs
from adam.io import Sdtm, output
from adam.io.reads import UNSTEADY, Reads
from adam.spec.basis import SpecBasis
from adam.spec.load import STANDARD, StudySpec

Entry = dict[str, Any]
Entries = Callable[[str], Entry]
_EPOCH = "SOURCE_DATE_EPOCH"


class Freshness:
    """`reads` was recording when the spec was loaded. Without `sdtm`, the SDTM is taken to be unchanged."""

    def __init__(self, spec: StudySpec, sdtm: Sdtm | None, folder: Path, reads: Reads) -> None:
        self.spec, self.sdtm, self.folder, self._hash = spec, sdtm, folder, reads.hash
        paths = {name: file.document.path for name, file in spec.datasets.items()}
        self._spec = SpecBasis(spec.document, paths, reads)
        standard = output.digest([self._hash(path) for path in sorted(STANDARD.rglob("*.yaml"))])[:16]
        self.software = output.software(("adam",), ("polars", "numpy", "pyreadstat")) | {"standard": standard}

    def basis(self, name: str, inputs: Inputs, entries: Entries) -> dict[str, Any]:
        basis = {"software": self.software} | self._spec.of(name, inputs.files)
        basis["settings"] |= {_EPOCH: os.environ.get(_EPOCH)}
        read = sorted(inputs.datasets - {name})
        return basis | {"inputs": {dataset: self._input(dataset, entries) for dataset in read}}

    def why_stale(self, name: str, entry: Entry | None, entries: Entries) -> str:
        """The reason to build a dataset again, or nothing. `entries` gives those of the ADaM it reads."""
        if entry is None:
            return "new"
        basis = entry["basis"]
        if basis["software"] != self.software:
            return "the software changed"
        if reason := self._spec.change(name, basis) or unsteady(basis):
            return reason
        if self.sdtm and basis["settings"].get(_EPOCH) != os.environ.get(_EPOCH):
            return f"{_EPOCH} changed"
        for dataset, expected in basis["inputs"].items():
            if (self.sdtm or dataset in self.spec.datasets) and self._input(dataset, entries) != expected:
                return f"{dataset} changed"
        if any(self._hash(self.folder / path) != expected for path, expected in entry["files"].items()):
            return "its file was missing or altered"
        return ""

    def renewed(self, name: str, entry: Entry) -> Entry:
        """The entry of an up-to-date dataset, with the lines of study.yaml as they are numbered now."""
        basis, lines = entry["basis"], self._spec.lines
        moved = {(key, f"study.yaml:{n}"): f"study.yaml:{lines[key]}" for key, n in basis["lines"].items()}
        return entry | {
            "stale": None,
            "basis": basis
            | {"settings": basis["settings"] | self._spec.settings(name, lines), "lines": lines},
            "variables": [
                v | {"where": moved.get((v["name"], v["where"]), v["where"])} for v in entry["variables"]
            ],
        }

    def _input(self, name: str, entries: Entries) -> dict[str, str | None]:
        if name in self.spec.datasets:
            entry = entries(name)
            # Codelists and labels pass from dataset to dataset without changing a byte of the file.
            described = output.digest([variable | {"where": ""} for variable in entry.get("variables", [])])
            return {**entry["files"], "variables": described, "stale": entry.get("stale") or None}
        if self.sdtm is None or name not in self.sdtm.domains:
            return {}
        return {path.name: self._hash(path) for path in self.sdtm.files(name)}


def unsteady(basis: dict[str, Any]) -> str | None:
    """Says so if a dataset may rest on two versions of a file, or on another than the other datasets do."""
    groups = [basis["code"] or {}, basis["spec_files"], *basis["inputs"].values()]
    names = [name for hashes in groups for name, value in hashes.items() if value == UNSTEADY]
    return f"{names[0]} changed while it was in use" if names else None
