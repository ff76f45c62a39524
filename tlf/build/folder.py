"""The files of one build: which are new, and which of the earlier ones leave."""

from __future__ import annotations

import hashlib
from collections.abc import Collection
from pathlib import Path

from adam.io import output
from adam.io.publish import MANIFEST, publish
from tlf.build.manifest import KIND, Manifest, fault


class Folder:
    """New files wait in `staging` until `finish`, so a build that stops early changes nothing."""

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

    def finish(self, manifest: Manifest, failed: Collection[str]) -> list[str]:
        """Gives the files that we no longer make, but leave in place because someone has changed them."""
        if manifest == self.before and not self._staged:
            return []
        wanted = manifest.all_files()
        doomed = {name for id, made in self.before.displays.items() if id in failed for name in made.files}
        unwanted = {name: value for name, value in self.before.all_files().items() if name not in wanted}
        present = [name for name in unwanted if (self.path / name).is_file()]
        kept = [name for name in present if name not in doomed and fault(self.path, name, unwanted[name])]
        record = output.write_manifest(self.staging, KIND, manifest.model_dump(mode="json"))
        # The index and the PDF are staged last, and must also be the first to leave.
        leaving = [name for name in self.before.files if name in self._staged]
        leaving += [name for name in present if name not in kept]
        publish(self.path, {MANIFEST: record} | self._staged, leaving)
        return kept
