"""The parts of a spec that a built dataset rests on, and whether they have changed since."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from adam.io import output
from adam.io.reads import Reads
from adam.spec.document import Document
from adam.spec.load import code_files

# The keys of study.yaml that no dataset depends on.
_NOT_FOR_DATASETS = ("reporting", "submission", "title", "accept_warnings")
_MOST_SHIFT = 500


class SpecBasis:
    """`study` is study.yaml, and `datasets` has each dataset's file."""

    def __init__(self, study: Document, datasets: Mapping[str, Path], reads: Reads) -> None:
        self._folder, self._datasets, self._reads = study.path.parent, datasets, reads
        self._study = {key: value for key, value in study.data.items() if key not in _NOT_FOR_DATASETS}
        self._code_files = code_files(self._folder)
        self._found_lines: dict[str, dict[str, int]] = {}
        self.lines = {
            str(keys[1]): line
            for keys, line in study.lines.items()
            if keys[:1] == ("variables",) and len(keys) == 2
        }
        """Where study.yaml defines each of its variables."""

    def of(self, name: str, files: Collection[Path]) -> dict[str, Any]:
        """`files` are the other files that the dataset's builder read."""
        return {
            "settings": self.settings(name, self.lines),
            "lines": self.lines,
            "code": self._code() if any(path.suffix == ".py" for path in files) else None,
            "spec_files": {
                Path(os.path.relpath(path, self._folder)).as_posix(): self._reads.hash(path)
                for path in sorted(files)
                if path.suffix != ".py"
            },
        }

    def change(self, name: str, basis: Mapping[str, Any]) -> str:
        """What differs from a stored `basis`, or nothing."""
        # The stored hash covers the stored lines, so variables that have only moved are no change.
        for what, value in self.settings(name, self._lines_of(basis)).items():
            if basis["settings"].get(what) != value:
                return f"{what} changed"
        if basis["code"] and basis["code"] != self._code():
            return "derive.py changed"
        for path, expected in basis["spec_files"].items():
            if self._reads.hash(self._folder / path) != expected:
                return f"{path} changed"
        return ""

    def settings(self, name: str, lines: Mapping[str, int]) -> dict[str, str | None]:
        path = self._datasets[name]
        return {
            "study.yaml": self._study_hash(lines),
            f"datasets/{path.name}": self._reads.hash(path),
        }

    def _study_hash(self, lines: Mapping[str, int]) -> str:
        return output.digest([self._study, sorted(lines.items())])

    def _lines_of(self, basis: Mapping[str, Any]) -> Mapping[str, int]:
        """Release 0.1.0 hashed the lines without storing them. An edit above them moves all alike."""
        if "lines" in basis:
            return basis["lines"]
        stored = basis["settings"].get("study.yaml")
        if stored not in self._found_lines:
            shifts = sorted(range(-_MOST_SHIFT, _MOST_SHIFT), key=abs) if self.lines else []
            tried = ({name: line + shift for name, line in self.lines.items()} for shift in shifts)
            self._found_lines[stored] = next((t for t in tried if self._study_hash(t) == stored), self.lines)
        return self._found_lines[stored]

    def _code(self) -> dict[str, str | None]:
        return {
            path.relative_to(self._folder).as_posix(): self._reads.hash(path) for path in self._code_files
        }
