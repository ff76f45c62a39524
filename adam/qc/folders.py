"""Compares what two paths hold, be they files or folders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from adam.errors import AdamError, Problems, nearest
from adam.io import find_datasets
from adam.io.files import FORMATS, format_of
from adam.io.publish import refuse_unfinished
from adam.qc.compare import diff_sides
from adam.qc.result import Comparison
from adam.qc.sides import load


def diff_paths(
    base: Path,
    compare: Path,
    keys: Sequence[str],
    tolerance: float,
    relative_tolerance: float,
    format: str | None = None,
) -> Comparison:
    """Folders pair their datasets by name, and `keys` apply to those that have them."""
    for path in (base, compare):
        if not path.exists():
            raise AdamError("there is no such file or folder", where=path)
        refuse_unfinished(path if path.is_dir() else path.parent)
    if not (base.is_dir() and compare.is_dir()):
        base, compare = _file_in(base, compare, format), _file_in(compare, base, format)
        found = diff_sides(load(base, "base"), load(compare, "compare"), keys, tolerance, relative_tolerance)
        return Comparison(str(base), str(compare), [found])
    left, right = find_datasets(base, format=format), find_datasets(compare, format=format)
    if not left and not right:
        raise AdamError(
            f"neither {base} nor {compare} has dataset files", remedy="Subfolders are not searched."
        )
    problems, datasets = Problems(), []
    wanted = {key.upper() for key in keys}
    for name in sorted(left.keys() & right.keys()):
        with problems.catch():
            sides = load(left[name], "base"), load(right[name], "compare")
            usable = all(wanted <= set(side.frame.columns) for side in sides)
            found = diff_sides(*sides, keys if usable else None, tolerance, relative_tolerance)
            notes = found.notes if usable else (*found.notes, "It lacks some of the given keys.")
            datasets.append(replace(found, name=name, notes=notes))
    problems.raise_any()
    if keys and datasets and all(found.keys_from != "given" for found in datasets):
        raise AdamError(f"no dataset has the keys {', '.join(keys)} on both sides", remedy="Check --keys.")
    return Comparison(
        str(base), str(compare), datasets, sorted(left.keys() - right), sorted(right.keys() - left)
    )


def _file_in(path: Path, other: Path, format: str | None) -> Path:
    """The path itself, or in a folder the namesake of the other file, in its format if there is a choice."""
    if not path.is_dir():
        return path
    format = format or (format_of(other) if format_of(other) in FORMATS else None)
    found, name = find_datasets(path, format=format), other.stem.upper()
    if name not in found:
        raise AdamError(f"there is no dataset {name}", where=path, remedy=nearest(name, found))
    return found[name]
