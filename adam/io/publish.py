"""The one way to change an output folder: from one whole state to the next, or not at all.

A command writes its files in a scratch folder inside the output folder. `publish` lists every move that
it will make in a journal, makes them, and deletes the journal. While the journal is there, readers refuse
the folder, and the moves can be undone: at once after a failure, or by the next command after a kill.
"""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from filelock import FileLock, Timeout

from adam.errors import AdamError

MANIFEST = "manifest.json"
_STAGING, _JOURNAL = ".staging", ".lock.journal"
_EARLIER = f"{_STAGING}/.earlier"
_JOURNAL_VERSION = 1


class _Move(NamedTuple):
    """Paths are relative to the output folder, which may be copied or renamed after a kill."""

    source: str
    target: str
    backup: str = ""
    """A copy of the file that this move overwrites, if it overwrites one."""


@contextmanager
def writing(folder: Path) -> Iterator[Path]:
    """Hold `folder` against other commands, and give its scratch folder. Disk errors become AdamError."""
    staging = folder / _STAGING
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=0):
            _roll_back(folder)
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            try:
                yield staging
            finally:
                # Until the journal is gone, the scratch folder holds the earlier files.
                if not (folder / _JOURNAL).exists():
                    shutil.rmtree(staging, ignore_errors=True)
    except Timeout as error:
        raise AdamError(
            "another build is writing to this folder",
            where=folder,
            remedy="Wait for it, or use another --out.",
        ) from error
    except OSError as error:
        raise _cannot_write(error, error.filename or folder) from error


def publish(
    folder: Path,
    files: Mapping[str, Path],
    remove: Iterable[str] = (),
    *,
    rename: Mapping[str, str] | None = None,
    manifest_last: bool = False,
) -> None:
    """Inside `writing`, put the staged `files` in place under their names, and `remove` and `rename` others.

    All that is old leaves before anything new comes, so even a kill leaves no mix. `files` come in their
    order and leave in the reverse, so an index belongs last. A manifest among them changes in between, or
    with `manifest_last` is absent whenever the folder is not whole.
    """
    files, rename = dict(files), rename or {}
    manifest, current = files.pop(MANIFEST, None), folder / MANIFEST
    leaving = [
        name
        for name in dict.fromkeys([*remove, *reversed(files)])
        if _is_inside(name) and name not in rename and (folder / name).is_file()
    ]
    had_manifest = current.is_file()
    same = manifest is None or (had_manifest and current.read_bytes() == manifest.read_bytes())
    if same and not (files or leaving or rename):
        return
    (folder / _EARLIER).mkdir()
    out = [_Move(name, f"{_EARLIER}/{place}") for place, name in enumerate(leaving)]
    out += [_Move(*names) for names in rename.items()]
    into = [_Move(path.relative_to(folder).as_posix(), name) for name, path in files.items()]
    if manifest:
        staged, backup = manifest.relative_to(folder).as_posix(), f"{_EARLIER}/{MANIFEST}"
        if manifest_last:
            out = [_Move(MANIFEST, backup)] * had_manifest + out
            into.append(_Move(staged, MANIFEST))
        else:
            if had_manifest:
                shutil.copy2(current, folder / backup)
            into.insert(0, _Move(staged, MANIFEST, backup * had_manifest))
    _make(folder, [*out, *into])
    _prune(folder, (move.source for move in out))


def _make(folder: Path, moves: list[_Move]) -> None:
    journal = folder / _EARLIER / _JOURNAL
    journal.write_text(json.dumps({"format_version": _JOURNAL_VERSION, "moves": moves}), encoding="utf-8")
    try:
        journal.replace(folder / _JOURNAL)
        for move in moves:
            _move(folder, move.source, move.target)
        (folder / _JOURNAL).unlink()
    except BaseException:
        _roll_back(folder)
        raise


def refuse_unfinished(path: Path) -> None:
    """Refuse to read a folder in which a command was stopped, or is still busy, moving its files."""
    path = path.resolve()
    for folder in (path, *path.parents):
        names = (name for move in _journal(folder) for name in (move.source, move.target))
        if any((folder / name).parent == path for name in names):
            raise AdamError(
                "the command that writes this folder was interrupted, or is still running",
                where=folder,
                remedy="Run it again, or wait for it.",
            )


def _journal(folder: Path) -> list[_Move]:
    path = folder / _JOURNAL
    try:
        content = json.loads(path.read_bytes())
        moves = [_Move(*move) for move in content["moves"]]
        if content["format_version"] == _JOURNAL_VERSION and all(_is_inside(n) for m in moves for n in m):
            return moves
    except (FileNotFoundError, NotADirectoryError):
        return []
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise AdamError(
        "this record of an interrupted command cannot be read",
        where=path,
        remedy="Delete it, and run the command that writes this folder again.",
    )


def _roll_back(folder: Path) -> None:
    """Undo the journal's moves that were made. It can itself be stopped at any point, and run again."""
    moves = _journal(folder)
    try:
        # If someone has deleted the scratch folder, there is nothing to put back.
        for source, target, backup in reversed(moves) if (folder / _EARLIER).is_dir() else ():
            if not (folder / source).exists() and (folder / (backup or target)).is_file():
                _move(folder, *((backup, target) if backup else (target, source)))
    except AdamError as error:
        error.message += "; the earlier files could not all be put back"
        error.remedy = "Close programs that have the files open, and run again, which puts them back first."
        raise
    _prune(folder, (move.target for move in moves))
    if moves:
        (folder / _JOURNAL).unlink()


def _move(folder: Path, source: str, target: str) -> None:
    try:
        (folder / target).parent.mkdir(parents=True, exist_ok=True)
        (folder / source).replace(folder / target)
    except OSError as error:
        # On Windows, a file that is open in a viewer cannot be moved. Name that file, not its stand-in.
        raise _cannot_write(error, folder / (target if source.startswith(_STAGING) else source)) from error


def _prune(folder: Path, names: Iterable[str]) -> None:
    """Remove the folders that these files have left empty."""
    parents = {
        parent for name in names if not name.startswith(_STAGING) for parent in Path(name).parents[:-1]
    }
    for parent in sorted(parents, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()


def _is_inside(name: str) -> bool:
    """Names come from stored files too, and must not lead out of the folder on any system."""
    path = PureWindowsPath(name)
    return not path.anchor and ".." not in path.parts


def _cannot_write(error: OSError, where: object) -> AdamError:
    return AdamError(
        f"cannot write: {error.strerror or error}",
        where=where,
        remedy="Free some disk space, close programs that have the files open, or use another --out.",
    )
