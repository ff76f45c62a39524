"""`adam build`: build what is out of date into a scratch folder, and publish all of it or none."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, time
from functools import cache, partial
from pathlib import Path

import polars as pl

from adam import warning
from adam.build.assemble import Built, assemble
from adam.build.freshness import Entry, Freshness, unsteady
from adam.build.review import REVIEW, review_page
from adam.build.store import DatasetStore, as_dataset, open_sdtm, refuse_circle
from adam.engine.inputs import Inputs
from adam.engine.schema import VariableInfo
from adam.errors import AdamError, Problems, nearest
from adam.io import Dataset, output, read_dataset
from adam.io.publish import MANIFEST, publish, writing
from adam.io.reads import Reads
from adam.io.spreadsheet import guard_formulas
from adam.io.xpt_write import write_and_hash
from adam.spec.load import StudySpec, load_spec
from adam.warning import StudyWarning


@dataclass(frozen=True)
class BuildResult:
    folder: Path
    built: dict[str, str]
    """Each dataset that was built, and why."""
    current: list[str]
    removed: list[str]
    notes: list[str]
    warnings: list[StudyWarning] = field(default_factory=list)
    """Those that the spec does not accept, whether their dataset was built now or earlier."""


def build(
    spec: Path | str,
    *,
    sdtm: Path | str | None = None,
    out: Path | str | None = None,
    only: Iterable[str] = (),
    force: bool = False,
    progress: Callable[[str], None] = lambda line: None,
) -> BuildResult:
    """Build a study's ADaM datasets as `adam build` does. Raises AdamError, and then changes nothing."""
    reads = Reads()
    with reads.recording():
        study = load_spec(Path(spec))
    wanted = [name.upper() for name in only] or list(study.datasets)
    for name in wanted:
        if name not in study.datasets:
            raise AdamError(
                f"the spec has no dataset {name}", where=study.folder, remedy=nearest(name, study.datasets)
            )
    folder = Path(out) if out else output.default_folder(study.folder, "adam")
    inputs = open_sdtm(study, Path(sdtm) if sdtm else None)
    if folder.resolve() == inputs.folder.resolve():
        raise AdamError("the output folder is the SDTM folder", where=folder, remedy="Use another --out.")
    with writing(folder) as staging, reads.recording():
        run = _Run(study, folder, staging, set(wanted) if force else set(), progress)
        run.store = DatasetStore(study, inputs, run.adam, reads)
        run.freshness = Freshness(study, inputs, folder, reads)
        problems = Problems()
        for name in wanted:
            with problems.catch():
                run.entry(name)
        problems.raise_any()
        edited = reads.changed()
        return run.finish([f"{path} changed during the build, so build again" for path in edited])


@dataclass
class _Run:
    spec: StudySpec
    folder: Path
    staging: Path
    forced: set[str]
    progress: Callable[[str], None]
    store: DatasetStore = field(init=False)
    freshness: Freshness = field(init=False)
    entries: dict[str, Entry | AdamError] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    waiting: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.earlier: dict[str, Entry] = (output.read_manifest(self.folder, warning.ADAM_BUILD) or {}).get(
            "datasets", {}
        )

    def adam(self, name: str) -> tuple[Callable[[], Dataset], list[VariableInfo]]:
        entry = self.entry(name)
        path = (self.staging if name in self.reasons else self.folder) / f"{name.lower()}.xpt"
        return partial(read_dataset, path, encoding="utf-8"), [VariableInfo(**v) for v in entry["variables"]]

    def entry(self, name: str) -> Entry:
        """A dataset's manifest entry, once it is up to date. What it reads is brought up to date first."""
        refuse_circle(name, self.waiting)
        if name not in self.entries:
            self.waiting.append(name)
            try:
                earlier = self.earlier.get(name)
                reason = (
                    "forced" if name in self.forced else self.freshness.why_stale(name, earlier, self.entry)
                )
                self.entries[name] = (
                    self._build(name, reason)
                    if reason or not earlier
                    else self.freshness.renewed(name, earlier)
                )
            except AdamError as error:
                self.entries[name] = error
            finally:
                self.waiting.pop()
        entry = self.entries[name]
        if isinstance(entry, AdamError):
            raise entry
        return entry

    def _build(self, name: str, reason: str) -> Entry:
        file, inputs = self.spec.datasets[name], Inputs(self.store)
        built = assemble(file, inputs)
        of_reading = (
            found
            for read in sorted(inputs.datasets)
            for found in self.store.warnings.get(read, ())
            if not (found.kind == "file-not-read" and found.about in inputs.datasets)
        )
        entry = _describe(built, self.spec) | {
            "notes": inputs.notes,
            "review": inputs.review.stored(),
            "reading_notes": [
                note for read in sorted(inputs.datasets) for note in self.store.notes.get(read, ())
            ],
            "warnings": [found.stored() for found in dict.fromkeys([*of_reading, *inputs.warnings])],
        }
        dataset = as_dataset(name, built)
        frame = dataset.frame
        del built
        created = datetime.combine(day, time()) if (day := self.spec.study.created) else None
        paths = [f"{name.lower()}.xpt"]
        try:
            files = {paths[0]: write_and_hash(dataset, self.staging / paths[0], created)}
        except AdamError as error:
            if not isinstance(error.__cause__, OSError):
                for problem in error.problems:
                    problem.where = str(file.document.path)
            raise
        if file.spec.csv:
            paths.append(f"csv/{name.lower()}.csv")
            (self.staging / "csv").mkdir(exist_ok=True)
            _write_csv(frame, self.staging / paths[1])
            files[paths[1]] = output.sha256(self.staging / paths[1])
        self.reasons[name] = reason
        self.progress(f"{name:<8} {frame.height:>9,} records, {frame.width:>3} variables  ({reason})")
        basis = self.freshness.basis(name, inputs, self.entry)
        return {"files": files, "stale": unsteady(basis), "basis": basis} | entry

    def finish(self, edits: list[str]) -> BuildResult:
        """Publish what was built, and gather what is to be said of all that was asked for."""
        entries = {name: entry for name, entry in self.entries.items() if not isinstance(entry, AdamError)}
        current = [name for name in entries if name not in self.reasons]
        notes = [
            *edits,
            *dict.fromkeys(note for entry in entries.values() for note in entry.get("reading_notes", [])),
            *(f"{n}: {note}" for n, entry in entries.items() for note in entry["notes"]),
        ]

        @cache
        def untouched(name: str) -> Entry:
            """A dataset that --only left out keeps its entry, marked if it no longer fits the others."""
            if name in entries or name not in self.earlier:
                return entries.get(name) or {"files": {}, "stale": "it is not built"}
            return self.earlier[name] | {
                "stale": self.freshness.why_stale(name, self.earlier[name], untouched)
            }

        datasets = {
            name: untouched(name) for name in self.spec.datasets if name in entries or name in self.earlier
        }
        notes += [
            f"{name} is out of date: {entry['stale']}"
            for name, entry in datasets.items()
            if entry.get("stale")
        ]
        kept = {path for entry in datasets.values() for path in entry["files"]}
        # These are of the SDTM folder, and are looked for afresh on every run.
        of_folder = {"warnings": [found.stored() for found in self.store.sdtm.warnings]}
        manifest = output.write_manifest(
            self.staging,
            warning.ADAM_BUILD,
            {"study": self.spec.study.study, "datasets": datasets} | of_folder,
        )
        staged = {path: self.staging / path for name in self.reasons for path in datasets[name]["files"]}
        accepted, staged[REVIEW] = self.spec.study.accept_warnings, self.staging / REVIEW
        staged[REVIEW].write_bytes(
            review_page(self.spec.study.study, datasets, self.store.sdtm.warnings, accepted)
        )
        gone = {path for entry in self.earlier.values() for path in entry["files"]} - kept
        publish(self.folder, {MANIFEST: manifest} | staged, sorted(gone))
        removed = [name for name in self.earlier if name not in datasets]
        warnings = stored_warnings([of_folder, *entries.values()])
        notes += warning.accepted_notes(warnings, accepted)
        if len(entries) == len(self.spec.datasets):
            notes += warning.unused_notes(warnings, accepted, warning.ADAM_BUILD)
        return BuildResult(
            self.folder, self.reasons, current, removed, notes, warning.unaccepted(warnings, accepted)
        )


def stored_warnings(entries: Iterable[Entry]) -> list[StudyWarning]:
    return StudyWarning.restored(stored for entry in entries for stored in entry.get("warnings", []))


def _describe(built: Built, study: StudySpec) -> Entry:
    """What export and trace need to know of a dataset, beyond what its XPT file holds."""
    context, frame = built.context, built.frame
    present = set(frame["PARAMCD"].unique()) if "PARAMCD" in frame.columns else set()
    folder = f"{study.folder}{os.sep}"

    def relative(variable: VariableInfo) -> VariableInfo:
        return replace(variable, where=variable.where.removeprefix(folder).replace(os.sep, "/"))

    return {
        "label": context.spec.label,
        "class": context.file.dataset_class,
        "builder": context.spec.builder,
        "structure": context.spec.structure,
        "plan": context.spec.plan or "",
        "keys": built.keys,
        "records": frame.height,
        "variables": [asdict(relative(variable)) for variable in built.variables],
        "parameters": {code: asdict(info) for code, info in context.parameters.items() if code in present},
        "derived_records": {
            key: {"method": info.method, "plan": info.plan} for key, info in context.steps.items()
        },
    }


def _write_csv(frame: pl.DataFrame, path: Path) -> None:
    whole = [
        name for name, dtype in frame.schema.items() if dtype == pl.Float64 and (frame[name] % 1 == 0).all()
    ]
    # NONMEM reads only numbers and the dot, and neither is ever guarded.
    guard_formulas(frame.with_columns(pl.col(whole).cast(pl.Int64))).write_csv(path, null_value=".")
