"""An output folder's manifest, and the hashes in it."""

from __future__ import annotations

import hashlib
import json
import sys
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from adam.errors import AdamError
from adam.io.publish import MANIFEST, refuse_unfinished
from adam.warning import ADAM_BUILD

FORMAT_VERSION = 1


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(value: object) -> str:
    """The hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()


@cache
def software(packages: tuple[str, ...], libraries: tuple[str, ...]) -> dict[str, str]:
    """The versions behind an output. Our own packages are hashed too, as a checkout keeps its number."""
    root = Path(__file__).parents[2]
    files = sorted(path for package in packages for path in (root / package).rglob("*.py"))
    return {
        "adam-tlf": metadata.version("adam-tlf"),
        "code": digest([sha256(path) for path in files])[:16],
        "python": ".".join(map(str, sys.version_info[:3])),
    } | {library: metadata.version(library) for library in libraries}


def write_manifest(staging: Path, kind: str, content: dict[str, Any]) -> Path:
    """Stage a manifest. `kind` names the command that owns the folder."""
    path = staging / MANIFEST
    manifest = {"format": kind, "format_version": FORMAT_VERSION} | content
    path.write_text(json.dumps(manifest, indent=1) + "\n", encoding="utf-8", newline="\n")
    return path


def read_manifest(folder: Path, kind: str) -> dict[str, Any] | None:
    """The folder's manifest, or None where it has none."""
    path = folder / MANIFEST
    if not path.is_file():
        return None
    try:
        manifest = json.loads(path.read_bytes())
    except ValueError:
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("format") != kind:
        raise AdamError(
            f"this is not a manifest of {kind}", where=path, remedy="Use another folder, or delete the file."
        )
    if manifest.get("format_version") != FORMAT_VERSION:
        raise AdamError(
            f"format version {manifest.get('format_version')} is not one that this release reads",
            where=path,
            remedy="Use the later release that wrote it.",
        )
    return manifest


def verify(folder: Path) -> dict[str, Any] | None:
    """Refuse an ADaM folder that is not one whole build. Gives its manifest, or None for anyone else's ADaM.

    In the manifest, `datasets` maps each name to its entry, whose `files` maps file names to hashes.
    """
    refuse_unfinished(folder)
    manifest = read_manifest(folder, ADAM_BUILD)
    if manifest is None:
        return None
    remedy = "Run adam build again, without --only."
    for name, entry in manifest["datasets"].items():
        if entry.get("stale"):
            raise AdamError(f"{name} is out of date: {entry['stale']}", where=folder, remedy=remedy)
        for file, expected in entry["files"].items():
            if not (folder / file).is_file() or sha256(folder / file) != expected:
                raise AdamError(
                    "this is not the file of the last build, which was interrupted or has been altered",
                    where=folder / file,
                    remedy=remedy,
                )
    return manifest


def default_folder(spec: Path, kind: str) -> Path:
    """`out/<study>/<kind>`, where the study is the spec folder's name."""
    return Path("out") / spec.resolve().name / kind
