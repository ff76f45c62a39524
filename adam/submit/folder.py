"""Puts a staged submission in the place of the earlier one.

The earlier one moves to `.previous`, manifest first, and the new one moves in, manifest last. So a folder
that has a manifest is whole, and one that has none can be put back as it was.
"""

from __future__ import annotations

import re
import shutil
from itertools import count
from pathlib import Path
from typing import Any

from adam.errors import AdamError
from adam.io import output
from adam.io.output import MANIFEST

KIND = "adam export"
WORKBOOK = "spec.xlsx"
_PREVIOUS = ".previous"
_ROOT = re.compile("m5/datasets/[a-z0-9-]+/analysis/adam")


def earlier_export(folder: Path) -> dict[str, Any] | None:
    manifest = output.read_manifest(folder, KIND)
    if manifest and not (
        _ROOT.fullmatch(str(manifest.get("root"))) and isinstance(manifest.get("outputs"), dict)
    ):
        raise AdamError("the manifest has been altered", where=folder / MANIFEST, remedy="Use another --out.")
    return manifest


def prepare(folder: Path, root: str) -> None:
    """Undo an export that was killed while it moved files, and refuse a folder that holds other work."""
    _restore(folder, root)
    taken = [path for path in (folder / WORKBOOK, folder / root) if path.is_file() or any(path.glob("*"))]
    if taken and earlier_export(folder) is None:
        raise AdamError(
            "adam export did not write this", where=taken[0], remedy="Move it, or use another --out."
        )


def publish(staging: Path, folder: Path, root: str) -> list[str]:
    """Gives notes of the files that someone else had put in the submission, which are kept beside it."""
    earlier, previous = earlier_export(folder), folder / _PREVIOUS
    old = list(dict.fromkeys([MANIFEST, WORKBOOK, root, earlier["root"] if earlier else root]))
    known = {MANIFEST, *(earlier["outputs"] if earlier else ())}
    files = (
        path.relative_to(folder) for name in old[2:] for path in (folder / name).rglob("*") if path.is_file()
    )
    foreign = sorted(path for path in files if path.as_posix() not in known)
    aside = next(path for n in count(1) if not (path := folder / f"set-aside-{n}").exists())
    for path in foreign:
        (aside / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(folder / path, aside / path)
    previous.mkdir()
    try:
        for name in old:
            if (folder / name).exists():
                output.publish(folder / name, previous / name)
        for name in (root, WORKBOOK, MANIFEST):
            output.publish(staging / name, folder / name)
    finally:
        _restore(folder, root)
    for name in old[2:]:
        _prune(folder, name)
    return [f"export did not write {path.name}, which is now in {aside / path.parent}" for path in foreign]


def _restore(folder: Path, root: str) -> None:
    previous = folder / _PREVIOUS
    if not previous.is_dir():
        return
    if not (folder / MANIFEST).exists():
        earlier = earlier_export(previous)
        old = [earlier["root"], WORKBOOK, MANIFEST] if earlier else []
        for name in dict.fromkeys([root, WORKBOOK, *old]):
            if name not in old or (previous / name).exists():
                _remove(folder / name)
            if (previous / name).exists():
                output.publish(previous / name, folder / name)
    shutil.rmtree(previous)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _prune(folder: Path, root: str) -> None:
    """Remove the empty folders of a study whose name has changed."""
    for parent in Path(root).parents[:2]:
        if (folder / parent).is_dir() and not any((folder / parent).iterdir()):
            (folder / parent).rmdir()
