"""`adam export`: write the whole submission in a scratch folder, check it, and only then put it in place."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime, time
from pathlib import Path
from typing import Any

from adam import warning
from adam.build.run import stored_warnings
from adam.errors import AdamError, Problems, nearest
from adam.io import output
from adam.io.publish import MANIFEST, writing
from adam.io.reads import Reads, read_bytes
from adam.io.stamp import creation_time
from adam.spec.load import StudySpec, load_spec
from adam.submit import findings, folder
from adam.submit.ascii import Ascii
from adam.submit.cdisc import write_define
from adam.submit.datasets import Datasets
from adam.submit.define import define_xml, study_oids
from adam.submit.describe import describe
from adam.submit.model import Codelist, Metadata, Table
from adam.submit.programs import ectd_name, program_names, spec_path, write_programs
from adam.submit.results import marked_displays
from adam.submit.settings import Submission, read_settings
from adam.submit.source import Source, open_build
from adam.submit.workbook import workbook
from adam.warning import StudyWarning

_GUIDE = "adrg.pdf"
_LIBRARIES = ("polars", "numpy", "lxml", "xlsxwriter", "defineutils")


@dataclass(frozen=True)
class ExportResult:
    folder: Path
    files: list[str]
    """All that was written, relative to `folder`."""
    notes: list[str]
    warnings: list[StudyWarning] = field(default_factory=list)
    """The build's and the export's own, less those that the spec accepts."""


def export(
    spec: Path | str,
    *,
    adam: Path | str | None = None,
    out: Path | str | None = None,
    dataset_json: bool = False,
) -> ExportResult:
    """Write a study's submission folder as `adam export` does. Raises AdamError, and then changes nothing."""
    reads = Reads()
    with reads.recording():
        study = load_spec(Path(spec))
    settings = read_settings(study)
    findings.check_names(study, settings)
    source = open_build(study, Path(adam) if adam else output.default_folder(study.folder, "adam"), reads)
    target = Path(out) if out else output.default_folder(study.folder, "submission")
    root = f"m5/datasets/{ectd_name(study.study.study) or 'study'}/analysis/adam"
    folder.earlier_export(target)
    with writing(target) as staging, reads.recording():
        folder.undo_killed_export(target, root)
        folder.refuse_other_work(target, root)
        manifest, notes, warnings = _stage(study, settings, source, staging, root, dataset_json)
        if edited := reads.changed():
            message = f"{edited[0].name} changed during the export"
            raise AdamError(message, where=edited[0].parent, remedy="Export again.")
        notes += folder.replace_submission(target, staging, manifest)
    accepted = study.study.accept_warnings
    notes += warning.accepted_notes(warnings, accepted)
    notes += warning.unused_notes(warnings, accepted, warning.ADAM_EXPORT)
    files = [*manifest["outputs"], MANIFEST]
    return ExportResult(target, files, [*source.notes, *notes], warning.unaccepted(warnings, accepted))


def _stage(
    spec: StudySpec, settings: Submission, source: Source, staging: Path, root: str, dataset_json: bool
) -> tuple[dict[str, Any], list[str], list[StudyWarning]]:
    day = spec.study.created
    created = creation_time(datetime.combine(day, time()) if day else None)
    ascii, programs, problems = Ascii(settings.ascii), program_names(spec, source), Problems()
    spec_files = {
        path: {"program": name, "sha256": source.reads.hash(path)} for path, name in programs.items()
    }
    datasets, data = Datasets(source, ascii, created), staging / root / "datasets"
    data.mkdir(parents=True)
    with problems.catch():
        displays = marked_displays(spec, settings.results, source, ascii, programs)
    with problems.catch():
        _copy_guide(spec, settings, data)
    with problems.catch():
        tables = _write_datasets(datasets, _dictionaries(spec, settings, source), data)
        found, notes, own = findings.review(data, spec, settings)
    problems.raise_any()

    name = ascii.text(spec.study.study)
    metadata = Metadata(name, spec.study.title, tables, displays, _GUIDE if settings.guide else None)
    write_define(define_xml(metadata, ascii, created), data)
    for table in tables if dataset_json else ():
        datasets.write_json(table, data, *study_oids(name))
    (staging / folder.WORKBOOK).write_bytes(workbook(metadata, found, ascii, created))
    escaped = write_programs(programs, staging / root / "programs")

    notes += [
        f"{variable}: {n:,} value{'s' * (n > 1)} mapped to ASCII" for variable, n in datasets.mapped.items()
    ]
    notes += [f"{table.name} is also split into {len(table.parts)} files" for table in tables if table.parts]
    notes += [f"programs/{file} has escapes such as \\xb5 for characters outside ASCII" for file in escaped]
    if created.year == 1970:
        notes.append("the files are dated 1970; set `created` in study.yaml, or SOURCE_DATE_EPOCH")
    written = sorted(path.relative_to(staging).as_posix() for path in staging.rglob("*") if path.is_file())
    warnings = list(dict.fromkeys([*stored_warnings([source.manifest, *source.entries.values()]), *own]))
    manifest = {
        "study": spec.study.study,
        "created": created.isoformat(timespec="seconds"),
        "root": root,
        "software": output.software(("adam",), _LIBRARIES),
        "spec": [{"file": spec_path(spec, path)} | facts for path, facts in spec_files.items()],
        "inputs": {dataset: _input(source, dataset) for dataset in source.entries},
        "outputs": {path: output.sha256(staging / path) for path in written},
        "mapped_to_ascii": datasets.mapped,
        "findings": found,
        "warnings": [w.stored() | {"reason": w.reason(spec.study.accept_warnings) or ""} for w in warnings],
    }
    return manifest, notes, warnings


def _write_datasets(datasets: Datasets, dictionaries: dict[str, Codelist], data: Path) -> list[Table]:
    datasets.measure()
    problems, tables = Problems(), []
    for name, entry in datasets.source.entries.items():
        with problems.catch():
            dataset = datasets.submitted(name)
            table = describe(dataset, entry, datasets.ascii, dictionaries)
            tables.append(replace(table, parts=datasets.write(dataset, data)))
    problems.raise_any()
    return tables


def _input(source: Source, name: str) -> dict[str, Any]:
    """A built dataset's hash, the SDTM files that it was built from, and the software that built it."""
    entry = source.entries[name]
    read = (files for dataset, files in entry["basis"]["inputs"].items() if dataset not in source.entries)
    return {
        "sha256": entry["files"][f"{name.lower()}.xpt"],
        "sdtm": {file: digest for files in read for file, digest in files.items()},
        "software": entry["basis"]["software"],
    }


def _dictionaries(spec: StudySpec, settings: Submission, source: Source) -> dict[str, Codelist]:
    """The dictionary of each variable that has one."""
    types = {v["name"]: v["type"] for entry in source.entries.values() for v in entry["variables"]}
    problems, found = Problems(), {}
    for name, dictionary in settings.dictionaries.items():
        where = spec.document.where("submission", "dictionaries", name)
        for variable in dictionary.variables:
            if variable not in types:
                remedy = nearest(variable, types)
                problems.add(AdamError(f"no dataset has a variable {variable}", where=where, remedy=remedy))
            elif variable in found:
                problems.add(AdamError(f"{variable} is given twice", where=where, remedy="Keep one."))
            type_ = "text" if types.get(variable) == "text" else "integer"
            found[variable] = Codelist(name, type_, version=dictionary.version)
    problems.raise_any()
    return found


def _copy_guide(spec: StudySpec, settings: Submission, data: Path) -> None:
    if settings.guide is None:
        return
    path = spec.folder / settings.guide
    content = read_bytes(path) if path.is_file() else b""
    if not content.startswith(b"%PDF-"):
        raise AdamError(
            f"there is no PDF file {path}",
            where=spec.document.where("submission", "guide"),
            remedy="Give its path from the spec folder.",
        )
    (data / _GUIDE).write_bytes(content)
