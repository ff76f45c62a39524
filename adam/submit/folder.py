"""What in a submission folder is an earlier export's, and what is someone else's."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

from adam.errors import AdamError
from adam.io import output
from adam.io.publish import MANIFEST, publish
from adam.warning import ADAM_EXPORT

KIND = ADAM_EXPORT
WORKBOOK = "spec.xlsx"
_ROOT = re.compile("m5/datasets/[a-z0-9-]+/analysis/adam")


def earlier_export(folder: Path) -> dict[str, Any] | None:
    manifest = output.read_manifest(folder, KIND)
    if manifest and not (
        _ROOT.fullmatch(str(manifest.get("root"))) and isinstance(manifest.get("outputs"), dict)
    ):
        raise AdamError("the manifest has been altered", where=folder / MANIFEST, remedy="Use another --out.")
    return manifest


def undo_killed_export(folder: Path, root: str) -> None:
    """The first release had no journal. It moved the earlier export to `.previous`, manifest first."""
    previous = folder / ".previous"
    earlier = earlier_export(previous)
    if not previous.is_dir() or (not earlier and any(previous.iterdir())):
        return
    old = [earlier["root"], WORKBOOK, MANIFEST] if earlier else []
    # The new manifest came last, so a folder that has one is whole.
    for name in [] if (folder / MANIFEST).exists() else dict.fromkeys([root, WORKBOOK, *old]):
        path, kept = folder / name, previous / name
        if name not in old or kept.exists():
            shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        if kept.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            kept.replace(path)
    shutil.rmtree(previous)


def refuse_other_work(folder: Path, root: str) -> None:
    taken = [path for path in (folder / WORKBOOK, folder / root) if path.is_file() or any(path.glob("*"))]
    if taken and earlier_export(folder) is None:
        raise AdamError(
            "adam export did not write this", where=taken[0], remedy="Move it, or use another --out."
        )


def replace_submission(folder: Path, staging: Path, manifest: dict[str, Any]) -> list[str]:
    """Gives notes of the files that someone else had put in the submission, which are kept beside it."""
    earlier = earlier_export(folder) or {"root": manifest["root"], "outputs": {}}
    present = _files(folder, {manifest["root"], earlier["root"]})
    aside = next(name for n in count(1) if not (folder / (name := f"set-aside-{n}")).exists())
    foreign = {name: f"{aside}/{name}" for name in present if name not in earlier["outputs"]}
    record = output.write_manifest(staging, KIND, manifest)
    files = {name: staging / name for name in manifest["outputs"]}
    publish(folder, files | {MANIFEST: record}, present, rename=foreign, manifest_last=True)
    kept = [folder / name for name in foreign.values()]
    return [f"export did not write {path.name}, which is now in {path.parent}" for path in kept]


def _files(folder: Path, roots: Iterable[str]) -> list[str]:
    paths = (path for root in roots for path in (folder / root).rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in paths)
