"""Whether the spec of the ADaM datasets has changed since `adam build` made them. No SDTM is read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from adam.io.reads import Reads
from adam.spec.basis import SpecBasis
from adam.spec.document import Document
from adam.spec.load import spec_files
from adam.warning import StudyWarning


def older_than_spec(study: Document, built: Mapping[str, Any]) -> list[StudyWarning]:
    """`built` has the entries of ADaM's manifest. Someone else's ADaM has none, or has no spec here."""
    paths = {path.stem.upper(): path for path in spec_files(study.path.parent / "datasets")}
    if not paths or not built:
        return []
    basis, changed = SpecBasis(study, paths, Reads()), dict[str, list[str]]()
    for name in built:
        if name in paths and (change := basis.change(name, built[name]["basis"])):
            changed.setdefault(change, []).append(name)
    faults = [
        *(f"{change} since the build of {', '.join(names)}" for change, names in changed.items()),
        *(f"{name} is in the spec, but not built" for name in paths if name not in built),
        *(f"{name} is built, but no longer in the spec" for name in built if name not in paths),
    ]
    message = f"ADaM is older than its spec: {'; '.join(faults)}"
    remedy = "Run adam build, and then tlf build again."
    return [StudyWarning("older-than-spec", "ADaM", message, remedy)] if faults else []
