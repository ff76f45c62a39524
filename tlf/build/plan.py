"""Which displays are asked for, and which are out of date."""

from __future__ import annotations

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from adam.errors import AdamError, Problems, nearest
from adam.io import find_datasets, output
from adam.io.reads import state
from tlf.build.manifest import Made, fault
from tlf.spec import Display

LIBRARIES = (
    *("matplotlib", "numpy", "nutpie", "polars"),
    *("pymc", "pypdf", "pyreadstat", "reportlab", "scipy", "statsmodels"),
)


def software() -> dict[str, str]:
    return output.software(("adam", "tlf"), LIBRARIES)


def select(displays: Sequence[Display], only: Sequence[str], deliverable: str | None) -> set[str]:
    """The ids of the displays that match any of `only` and belong to `deliverable`."""
    ids = [display.id for display in displays]
    chosen = set() if only else set(ids)
    problems = Problems()
    for pattern in only:
        if not (found := {id for id in ids if fnmatchcase(id.lower(), pattern.lower())}):
            problems.add(
                AdamError(f"no display matches {pattern}", where="--only", remedy=nearest(pattern, ids))
            )
        chosen |= found
    if deliverable is not None:
        names = {name for display in displays for name in display.deliverables}
        if deliverable not in names:
            message = f"no display is in the deliverable {deliverable}"
            problems.add(AdamError(message, where="--deliverable", remedy=nearest(deliverable, names)))
        chosen &= {display.id for display in displays if deliverable in display.deliverables}
    problems.raise_any()
    if not chosen:
        raise AdamError(f"none of {', '.join(only)} is in the deliverable {deliverable}")
    return chosen


class Inputs:
    """The ADaM folder as it stood when the build began."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            remedy = "Run adam build first, or name the folder with --adam."
            raise AdamError("there is no such ADaM folder", where=folder, remedy=remedy)
        self.folder = folder
        self._paths = dict(find_datasets(folder))
        self._state = {path: state(path) for path in self._paths.values()}
        self.entries = (output.verify(folder) or {}).get("datasets", {})
        """What `adam build` recorded of each dataset. Empty for someone else's ADaM."""
        self._hashes = {
            name: value for entry in self.entries.values() for name, value in entry["files"].items()
        }

    def hash(self, dataset: str) -> str:
        """Of a dataset's content; blank if there is no such dataset."""
        if (path := self._paths.get(dataset.upper())) is None:
            return ""
        if path.name not in self._hashes:
            self._hashes[path.name] = output.sha256(path)
        return self._hashes[path.name]

    def require_unchanged(self) -> None:
        if {path: state(path) for path in find_datasets(self.folder).values()} != self._state:
            remedy = "Run tlf build again when they are finished."
            raise AdamError("the datasets changed during the build", where=self.folder, remedy=remedy)


def outdated(display: Display, made: Made | None, inputs: Inputs, out: Path) -> str | None:
    """Why a display's output is not current, if it is not."""
    if made is None:
        return "not made before"
    # First, since another version may give the same spec another fingerprint.
    if made.software != software():
        return "software changed"
    if made.spec != display.fingerprint():
        return "spec changed"
    if changed := [name for name, value in made.datasets.items() if inputs.hash(name) != value]:
        return f"{', '.join(changed)} changed"
    return next(filter(None, (fault(out, name, value) for name, value in made.files.items())), None)
