"""Efficacy: findings, with each criterion's response also as a number, for models."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.builders import findings
from adam.builders.draft import Draft
from adam.builders.work import Work
from adam.spec.findings import Findings


def build(draft: Draft[Findings]) -> None:
    findings.build(draft)
    for name in draft.spec.criteria:
        draft.work.offer(
            f"{name}FN", f"1 where {name}FL is Y, 0 where it is N.", partial(_response, draft.work, name)
        )
        draft.shown.append(f"{name}FN")


def _response(work: Work, criterion: str) -> pl.Expr:
    return (work.col(f"{criterion}FL") == "Y").cast(pl.Float64)
