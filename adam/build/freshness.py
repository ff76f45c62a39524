"""What a built dataset rests on, and whether any of it has changed since."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from adam.engine.inputs import Inputs
from adam.io import Sdtm, output
from adam.spec.load import STANDARD, StudySpec, code_files

Entry = dict[str, Any]
Entries = Callable[[str], Entry]


class Freshness:
    """Without `sdtm`, the SDTM is taken to be unchanged."""

    def __init__(self, spec: StudySpec, sdtm: Sdtm | None, folder: Path) -> None:
        self.spec, self.sdtm, self.folder = spec, sdtm, folder
        self._hashes: dict[Path, str | None] = {}
        standard = output.digest([self._hash(path) for path in sorted(STANDARD.rglob("*.yaml"))])[:16]
        self.software = output.software(("adam",), ("polars", "numpy", "pyreadstat")) | {"standard": standard}

    def basis(self, name: str, inputs: Inputs, entries: Entries) -> dict[str, Any]:
        folder = self.spec.folder
        return {
            "software": self.software,
            "settings": self._settings(name),
            "code": self._code() if any(path.suffix == ".py" for path in inputs.files) else None,
            "spec_files": {
                Path(os.path.relpath(p, folder)).as_posix(): self._hash(p)
                for p in sorted(inputs.files)
                if p.suffix != ".py"
            },
            "inputs": {
                dataset: self._input(dataset, entries) for dataset in sorted(inputs.datasets - {name})
            },
        }

    def why_stale(self, name: str, entry: Entry | None, entries: Entries) -> str:
        """The reason to build a dataset again, or nothing. `entries` gives those of the ADaM it reads."""
        if entry is None:
            return "new"
        basis = entry["basis"]
        if basis["software"] != self.software:
            return "the software changed"
        for what, value in self._settings(name).items():
            if basis["settings"].get(what) != value:
                return f"{what} changed"
        if basis["code"] and basis["code"] != self._code():
            return "derive.py changed"
        for path, expected in basis["spec_files"].items():
            if self._hash(self.spec.folder / path) != expected:
                return f"{path} changed"
        for dataset, expected in basis["inputs"].items():
            if (self.sdtm or dataset in self.spec.datasets) and self._input(dataset, entries) != expected:
                return f"{dataset} changed"
        if any(self._hash(self.folder / path) != expected for path, expected in entry["files"].items()):
            return "its file was missing or altered"
        return ""

    def _settings(self, name: str) -> dict[str, str | None]:
        # Displays and the submission have their own sections of study.yaml, which no dataset depends on.
        study = {
            key: value
            for key, value in self.spec.document.data.items()
            if key not in ("reporting", "submission", "title", "accept_warnings")
        }
        lines = sorted(
            (keys[1], line)
            for keys, line in self.spec.document.lines.items()
            if keys[:1] == ("variables",) and len(keys) == 2
        )
        path = self.spec.datasets[name].document.path
        settings = {"study.yaml": output.digest([study, lines]), f"datasets/{path.name}": self._hash(path)}
        return settings | ({"SOURCE_DATE_EPOCH": os.environ.get("SOURCE_DATE_EPOCH")} if self.sdtm else {})

    def _code(self) -> dict[str, str | None]:
        return {
            path.relative_to(self.spec.folder).as_posix(): self._hash(path)
            for path in code_files(self.spec.folder)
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

    def _hash(self, path: Path) -> str | None:
        if path not in self._hashes:
            self._hashes[path] = output.sha256(path) if path.is_file() else None
        return self._hashes[path]
