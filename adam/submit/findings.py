"""Conformance of the files that are submitted. An error stops the export unless the spec accepts it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import polars as pl

from adam.errors import AdamError, Problems, nearest
from adam.spec.load import StudySpec
from adam.submit.settings import Accepted, Submission
from adam.validate import Finding, check
from adam.validate.rules import RULES
from adam.warning import CONFORMANCE, StudyWarning


def check_names(spec: StudySpec, settings: Submission) -> None:
    problems = Problems()
    for place, accepted in enumerate(settings.accept):
        for key, known in (("rule", list(RULES)), ("dataset", list(spec.datasets))):
            if (name := getattr(accepted, key)) not in known:
                where = spec.document.where("submission", "accept", place, key)
                problems.add(AdamError(f"there is no {key} {name}", where=where, remedy=nearest(name, known)))
    problems.raise_any()


def review(
    folder: Path, spec: StudySpec, settings: Submission
) -> tuple[list[dict[str, Any]], list[str], list[StudyWarning]]:
    """The findings that go with the submission, each with any reason; then notes and warnings."""
    findings, problems, kept, notes, warnings = check(folder), Problems(), [], [], []
    for finding in findings:
        reason = next((accepted.reason for accepted in settings.accept if _covers(accepted, finding)), "")
        title = f"{finding.rule} {finding.dataset}: {finding.message}"
        if reason:
            notes.append(f"accepted {title}")
        elif finding.severity == "warning":
            warnings.append(_warning(finding))
            reason = warnings[-1].reason(spec.study.accept_warnings) or ""
        else:
            entry = f"{{rule: {finding.rule}, dataset: {finding.dataset}, reason: ...}}"
            problems.add(
                AdamError(
                    title + (f" (count: {finding.count:,})" if finding.records.height else ""),
                    records=finding.records if finding.records.height else None,
                    remedy=f"Correct it, or add to submission.accept in study.yaml: {entry}",
                )
            )
        fields = ("rule", "severity", "dataset", "variable", "message", "count")
        kept.append({name: getattr(finding, name) for name in fields} | {"reason": reason})
    problems.raise_any()
    for place, accepted in enumerate(settings.accept):
        if not any(_covers(accepted, finding) for finding in findings):
            where = spec.document.where("submission", "accept", place)
            notes.append(
                f"{where}: {accepted.rule} is accepted in {accepted.dataset}, but is not found there"
            )
    return kept, notes, warnings


def _warning(finding: Finding) -> StudyWarning:
    subjects = finding.records.get_column("USUBJID", default=pl.Series(dtype=pl.String))
    return StudyWarning(
        CONFORMANCE + finding.rule,
        finding.dataset,
        finding.message,
        "Correct it in the dataset's spec. adam check lists the records.",
        tuple(subjects.drop_nulls().cast(pl.String).unique().sort()),
    )


def _covers(accepted: Accepted, finding: Finding) -> bool:
    same = (accepted.rule, accepted.dataset) == (finding.rule, finding.dataset)
    return same and accepted.variable in (None, finding.variable)
