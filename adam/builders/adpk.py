"""Concentrations: findings, timed from their doses, with the rules for results below quantification."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.builders import findings
from adam.builders.draft import Draft, ParameterInfo
from adam.builders.steps.baseline import settle_baseline
from adam.builders.steps.dosing import DOSE_NUMBER, Dosing
from adam.builders.steps.groups import COPIED
from adam.builders.steps.records import add_records
from adam.builders.steps.results import RULE_WORDS, offer_result, substitute
from adam.derive.selection import flag
from adam.spec.findings import Adpk, Blq


def build(draft: Draft[Adpk]) -> None:
    work, blq = draft.work, draft.spec.blq
    dosing = Dosing(draft)
    dosing.offer_rules()
    findings.offer_rules(draft)
    work.offer(
        "BLQFL",
        "Y for a result below the limit of quantification.",
        lambda: flag(work.col("LOQIND") == "BELOW"),
    )
    if blq:
        words = [RULE_WORDS[rule] for rule in (blq.before_first, blq.between, blq.after_last)]
        note = (
            " Below quantification it is {} before the first quantifiable result, {} between two, and {} "
            "after the last."
        )
        offer_result(draft, partial(_below_quantification, draft, blq), note.format(*words))
    else:
        offer_result(draft)
    findings.read_results(draft)
    dosing.refuse_misplaced()
    add_records(draft, {})
    if draft.spec.doses.predose_copies:
        _add_predose_copies(draft, dosing)
    if draft.spec.doses.parameter:
        dosing.add_dose_records(draft.spec.doses.parameter)
    settle_baseline(draft)


def _below_quantification(draft: Draft[Adpk], blq: Blq, value: pl.Expr) -> pl.Expr:
    """A profile is one subject's results of one parameter, over all doses, in order of time."""
    work = draft.work
    with draft.at("blq"):
        profile = work.names(["USUBJID", "PARAMCD", "_SPEC?", *draft.spec.doses.by])
        below = work.col("BLQFL").is_not_null()
        time = pl.coalesce(work.col("AFRLT"), work.optional("NFRLT", pl.Float64))
        quantified = pl.when(~below & value.is_not_null()).then(time)
        early = (time < quantified.min().over(profile)).fill_null(True)
        late = ~early & (time > quantified.max().over(profile))
        for where, rule in ((early, blq.before_first), (~early & ~late, blq.between), (late, blq.after_last)):
            taken = pl.lit(work.values(below & where))
            value = pl.when(taken).then(substitute(work, taken, rule, "ALLOQ")).otherwise(value)
    return value


def _add_predose_copies(draft: Draft[Adpk], dosing: Dosing) -> None:
    work = draft.work
    with draft.at("doses", "predose_copies"):
        following = dosing.of_dose("nominal", step=1)
        due = (work.col("NFRLT") == pl.lit(following)) & (work.col("NFRLT") > 0)
        work.names(["ATPT?", "ATPTN?", "DTYPE"])
        copies = work.frame.filter(due).with_columns(
            pl.col(DOSE_NUMBER) + 1,
            pl.lit(False).alias(COPIED),
            DTYPE=pl.concat_str(pl.lit("COPY"), "DTYPE", separator="/", ignore_nulls=True),
        )
    draft.steps["COPY"] = ParameterInfo(
        "A sample planned for the time of the next dose, as that dose's pre-dose sample."
    )
    work.append(copies, changed=[DOSE_NUMBER, "DTYPE"])
    draft.shown.append("DTYPE")
