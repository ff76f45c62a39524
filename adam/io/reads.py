"""The hash of each input as a command read it, so that a later edit is never taken for what was used."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from adam.io.output import sha256

# In place of a hash, where a file changed between two looks at it. It equals no file's hash.
UNSTEADY = "changed while in use"

State = tuple[int, ...] | None
_recording: ContextVar[Reads | None] = ContextVar("recording", default=None)


def read_bytes(path: Path) -> bytes:
    """A file's content, whose hash goes to the `Reads` that is recording, if one is."""
    before, content = state(path), path.read_bytes()
    if reads := _recording.get():
        reads.saw(path, hashlib.sha256(content).hexdigest(), before)
    return content


def state(path: Path) -> State:
    """Differs after any write to the file, even one that restores its content and its date."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


class Reads:
    def __init__(self) -> None:
        self._hashes: dict[Path, str | None] = {}
        self._states: dict[Path, State] = {}

    @contextmanager
    def recording(self) -> Iterator[Reads]:
        """Take in every `read_bytes`, by which all YAML files are read."""
        token = _recording.set(self)
        try:
            yield self
        finally:
            _recording.reset(token)

    @contextmanager
    def watching(self, paths: Iterable[Path]) -> Iterator[None]:
        """For files that a library opens itself: they are hashed meanwhile, and must stay untouched."""
        before = {path: state(path) for path in paths}
        unseen = [path for path, now in before.items() if self._states.get(path, ()) != now]
        with ThreadPoolExecutor(1) as pool:
            hashes = pool.map(_hash, unseen)
            try:
                yield
            finally:
                for path, value in zip(unseen, hashes, strict=True):
                    self.saw(path, value, before[path])
        self._hashes |= {path: UNSTEADY for path, then in before.items() if state(path) != then}

    def saw(self, path: Path, value: str | None, before: State) -> None:
        self._states[path] = before
        if self._hashes.setdefault(path, value) != value:
            self._hashes[path] = UNSTEADY

    def hash(self, path: Path) -> str | None:
        """Of the file as it was first seen, or None if it was absent."""
        if path not in self._hashes:
            before = state(path)
            self.saw(path, _hash(path), before)
        return self._hashes[path]

    def changed(self) -> list[Path]:
        """The files that are no longer as they were seen."""
        return [
            path
            for path, value in self._hashes.items()
            if value == UNSTEADY or (state(path) != self._states[path] and _hash(path) != value)
        ]


def _hash(path: Path) -> str | None:
    try:
        return sha256(path)
    except OSError:  # Whatever reads the file reports this better.
        return None
