"""Electrocardiograms: findings, with the RR interval and the corrections of QT."""

from __future__ import annotations

from adam.builders import findings
from adam.builders.steps.computed import Formula
from adam.derive import formulas
from adam.engine.context import BuildContext
from adam.spec.findings import Findings

_INTERVALS = {"qt": ["ms"], "rr": ["ms"]}
FORMULAS = {
    "rr": Formula(formulas.rr_interval, {"rate": ["beats/min"]}, "60000 / rate", "ms"),
    "qtcf": Formula(formulas.qtcf, _INTERVALS, "qt / (rr / 1000)^(1/3)", "ms"),
    "qtcb": Formula(formulas.qtcb, _INTERVALS, "qt / sqrt(rr / 1000)", "ms"),
}


def build(context: BuildContext[Findings]) -> None:
    findings.build(context, FORMULAS)
