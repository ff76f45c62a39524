"""Changes an output folder from one whole build to the next."""

from __future__ import annotations

import hashlib
from collections.abc import Collection
from pathlib import Path

from adam.io import output
from tlf.build.manifest import KIND, Manifest, fault


class Folder:
    """New files wait in `staging` until `publish`, so a build that stops early changes nothing."""

    def __init__(self, path: Path, staging: Path) -> None:
        self.path, self.staging = path, staging
        self.before = Manifest.read(path)
        self._staged: dict[str, Path] = {}

    def put(self, name: str, content: bytes) -> str:
        """Stage a file, unless it is there already with this content. Gives its hash."""
        value = hashlib.sha256(content).hexdigest()
        if fault(self.path, name, value):
            self._staged[name] = self.staging / f"new-{len(self._staged)}"
            self._staged[name].write_bytes(content)
        return value

    def latest(self, name: str) -> Path:
        return self._staged.get(name, self.path / name)

    def publish(self, manifest: Manifest, failed: Collection[str]) -> list[str]:
        """Gives the files that we no longer make, but leave in place because someone has changed them."""
        if manifest == self.before and not self._staged:
            return []
        wanted = manifest.all_files()
        doomed = {name for id, made in self.before.displays.items() if id in failed for name in made.files}
        unwanted = {name: value for name, value in self.before.all_files().items() if name not in wanted}
        present = [name for name in unwanted if (self.path / name).is_file()]
        kept = [name for name in present if name not in doomed and fault(self.path, name, unwanted[name])]
        leaving = [
            name for name in [*self._staged, *present] if name not in kept and (self.path / name).is_file()
        ]
        leaving.sort(key=lambda name: name not in self.before.files)

        # All that is old goes before anything new comes, the index first out and last in. However the
        # build ends, the folder is not a mix, and its manifest names every file of ours that is in it.
        moves = [(self.path / name, self.staging / f"old-{place}") for place, name in enumerate(leaving)]
        record = output.write_manifest(self.staging, KIND, manifest.model_dump(mode="json"))
        self._move_all_or_none([*moves, (record, self.path / output.MANIFEST)])
        for name, staged in self._staged.items():
            output.publish(staged, self.path / name)
        return kept

    @staticmethod
    def _move_all_or_none(moves: list[tuple[Path, Path]]) -> None:
        """On Windows, a file that is open in Word cannot be moved."""
        done = []
        try:
            for source, target in moves:
                source.replace(target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                target.replace(source)
            raise
