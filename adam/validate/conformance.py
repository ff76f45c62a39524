"""Runs the rules over a folder of ADaM datasets, one dataset in memory at a time."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from adam.errors import AdamError, Problems
from adam.io import Sdtm
from adam.io.folder import Folder
from adam.io.publish import refuse_unfinished
from adam.validate.data import Data, Study
from adam.validate.finding import Finding
from adam.validate.rules import RULES


@dataclass(frozen=True)
class Outcome:
    """The findings, and what was checked: each dataset's name, class and number of records."""

    adam: str
    sdtm: str | None
    datasets: list[tuple[str, str, int]]
    findings: list[Finding]
    notes: list[str]


def check(
    adam_dir: Path | str, sdtm_dir: Path | str | Sdtm | None = None, *, format: str | None = None
) -> list[Finding]:
    """The conformance findings of a folder of ADaM datasets, errors first.

    With `sdtm_dir`, subjects and source records are also checked against SDTM. `format` chooses among
    files of one name.
    """
    return inspect(adam_dir, sdtm_dir, format).findings


def inspect(adam_dir: Path | str, sdtm_dir: Path | str | Sdtm | None, format: str | None = None) -> Outcome:
    refuse_unfinished(Path(adam_dir))
    contents = Folder(Path(adam_dir), format)
    paths = contents.datasets
    sdtm = sdtm_dir if sdtm_dir is None or isinstance(sdtm_dir, Sdtm) else Sdtm(sdtm_dir, format=format)
    if not paths or (sdtm and not sdtm.domains):
        folder = sdtm.folder if paths and sdtm else adam_dir
        raise AdamError(
            "there are no dataset files here", where=folder, remedy="Subfolders are not searched."
        )
    study, problems = Study(paths, sdtm), Problems()
    datasets, findings = [], []
    notes = [] if sdtm else ["Nothing was checked against SDTM. Give --sdtm for that."]
    unread = [*contents.unread(), *(sdtm.warnings if sdtm else ())]
    notes += [*contents.notes.values(), *(warning.message for warning in unread)]
    for name in sorted(paths, key=lambda name: (name != "ADSL", name)):
        with problems.catch():
            data = study.data(name)
            datasets.append((name, data.kind, data.frame.height))
            notes += data.dataset.remarks
            findings += _findings(data)
    problems.raise_any()
    findings.sort(key=lambda finding: finding.severity != "error")
    return Outcome(str(adam_dir), str(sdtm.folder) if sdtm else None, datasets, findings, notes)


def _findings(data: Data) -> list[Finding]:
    return [
        Finding(rule.id, rule.severity, "ADSL" if rule.id == "SUBJ01" else data.name, *hit)
        for rule in RULES.values()
        if not rule.kinds or data.kind in rule.kinds
        for hit in rule.test(data)
    ]
