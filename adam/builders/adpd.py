"""Pharmacodynamics and biomarkers: findings, with percent of baseline."""

from __future__ import annotations

from adam.builders import findings
from adam.builders.draft import Draft
from adam.derive.baseline import ratio
from adam.spec.findings import Findings


def build(draft: Draft[Findings]) -> None:
    work = draft.work
    work.offer("PBASE", "100 * AVAL / BASE.", lambda: 100 * ratio(work.col("AVAL"), work.col("BASE")))
    findings.build(draft)
