"""Vital signs: findings, with the formulas for body size and blood pressure."""

from __future__ import annotations

from adam.builders import findings
from adam.builders.steps.computed import Formula
from adam.derive import formulas
from adam.engine.context import BuildContext
from adam.spec.findings import Findings

_BODY = {"weight": ["kg"], "height": ["cm"]}
FORMULAS = {
    "bmi": Formula(formulas.bmi, _BODY, "weight / (height / 100)^2", "kg/m2"),
    "bsa_mosteller": Formula(formulas.bsa_mosteller, _BODY, "sqrt(weight * height / 3600)", "m2"),
    "bsa_dubois": Formula(formulas.bsa_dubois, _BODY, "0.007184 * weight^0.425 * height^0.725", "m2"),
    "map": Formula(
        formulas.mean_arterial_pressure,
        {"systolic": ["mmHg"], "diastolic": ["mmHg"]},
        "(systolic + 2 * diastolic) / 3",
        "mmHg",
    ),
}


def build(context: BuildContext[Findings]) -> None:
    findings.build(context, FORMULAS)
