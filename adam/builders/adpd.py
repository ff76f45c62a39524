"""Pharmacodynamics and biomarkers: findings, with percent of baseline."""

from __future__ import annotations

from adam.builders import findings
from adam.derive.baseline import ratio
from adam.engine.context import BuildContext
from adam.spec.findings import Findings


def build(context: BuildContext[Findings]) -> None:
    data = context.data
    data.offer("PBASE", "100 * AVAL / BASE.", lambda: 100 * ratio(data.col("AVAL"), data.col("BASE")))
    findings.build(context)
