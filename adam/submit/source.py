"""The build that is exported, which must be whole and made from the spec as it stands."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from adam.build.freshness import Entry, Freshness
from adam.errors import AdamError, Problems
from adam.io import Dataset, output, read_dataset
from adam.io.reads import Reads
from adam.spec.load import StudySpec

_REBUILD = "Run adam build, without --only."


@dataclass(frozen=True)
class Source:
    folder: Path
    entries: dict[str, Entry]
    """The build's manifest entry for each dataset, ADSL first."""
    notes: list[str]
    reads: Reads
    manifest: Entry

    def read(self, name: str) -> Dataset:
        path = self.folder / f"{name.lower()}.xpt"
        with self.reads.watching([path]):
            return read_dataset(path, encoding="utf-8")


def open_build(spec: StudySpec, folder: Path, reads: Reads) -> Source:
    manifest = output.verify(folder)
    if manifest is None:
        raise AdamError(
            "there is no build of adam here, and Define-XML is made from what a build records",
            where=folder,
            remedy="Run adam build, or name its folder with --adam.",
        )
    entries, problems = manifest["datasets"], Problems()
    for name in sorted(entries.keys() ^ spec.datasets.keys()):
        fault = "is in the spec, but not built" if name in spec.datasets else "is built, but not in the spec"
        problems.add(AdamError(f"{name} {fault}", where=folder, remedy=_REBUILD))
    problems.raise_any()
    freshness = Freshness(spec, None, folder, reads)
    installed, reasons = freshness.software, dict[str, list[str]]()
    for name, entry in entries.items():
        # Datasets that were validated need not be built again for an upgrade. The manifest has both versions.
        freshness.software = entry["basis"]["software"]
        if reason := freshness.why_stale(name, entry, entries.__getitem__):
            reasons.setdefault(reason, []).append(name)
    for reason, names in reasons.items():
        problems.add(
            AdamError(f"{reason} since the build of {', '.join(names)}", where=folder, remedy=_REBUILD)
        )
    problems.raise_any()
    other = [name for name, entry in entries.items() if entry["basis"]["software"] != installed]
    notes = (
        [f"other versions of the software built {', '.join(other)}; the manifest has both"] if other else []
    )
    return Source(folder, {name: entries[name] for name in spec.datasets}, notes, reads, manifest)
