"""Efficacy: findings, with each criterion's response also as a number, for models."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.builders import findings
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.spec.findings import Findings


def build(context: BuildContext[Findings]) -> None:
    findings.build(context)
    for name in context.spec.criteria:
        context.data.offer(
            f"{name}FN", f"1 where {name}FL is Y, 0 where it is N.", partial(_response, context.data, name)
        )
        context.shown.append(f"{name}FN")


def _response(data: RuleFrame, criterion: str) -> pl.Expr:
    return (data.col(f"{criterion}FL") == "Y").cast(pl.Float64)
