"""Concentrations: findings, timed from their doses, with the rules for results below quantification."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.builders import findings
from adam.builders.steps.baseline import settle_baseline
from adam.builders.steps.dose_list import DOSE_NUMBER
from adam.builders.steps.groups import COPIED
from adam.builders.steps.records import add_records
from adam.builders.steps.reference_doses import ReferenceDoses
from adam.builders.steps.results import RULE_WORDS, offer_result, substitute
from adam.builders.steps.sample_review import review_samples
from adam.derive.selection import flag
from adam.engine.context import BuildContext, ParameterInfo
from adam.spec.findings import Adpk, Blq


def build(context: BuildContext[Adpk]) -> None:
    data, blq = context.data, context.spec.blq
    dosing = ReferenceDoses(context)
    dosing.offer_rules()
    findings.offer_rules(context)
    data.offer(
        "BLQFL",
        "Y for a result below the limit of quantification.",
        lambda: flag(data.col("LOQIND") == "BELOW"),
    )
    if blq:
        words = [RULE_WORDS[rule] for rule in (blq.before_first, blq.between, blq.after_last)]
        note = (
            " Below quantification it is {} before the first quantifiable result, {} between two, and {} "
            "after the last."
        )
        offer_result(context, partial(_below_quantification, context, blq), note.format(*words))
    else:
        offer_result(context)
    findings.read_results(context)
    dosing.refuse_misplaced()
    review_samples(dosing)
    add_records(context, {})
    if context.spec.doses.predose_copies:
        _add_predose_copies(context, dosing)
    if context.spec.doses.parameter:
        dosing.add_dose_records(context.spec.doses.parameter)
    settle_baseline(context)


def _below_quantification(context: BuildContext[Adpk], blq: Blq, value: pl.Expr) -> pl.Expr:
    """A profile is one subject's results of one parameter, over all doses of a period, in order of time."""
    data = context.data
    with context.at("blq"):
        profile = data.derive_all(["USUBJID", "PARAMCD", "_SPEC?", "APERIOD?", *context.spec.doses.by])
        below = data.col("BLQFL").is_not_null()
        time = pl.coalesce(data.col("AFRLT"), data.optional("NFRLT", pl.Float64))
        quantified = pl.when(~below & value.is_not_null()).then(time)
        early = (time < quantified.min().over(profile)).fill_null(True)
        late = ~early & (time > quantified.max().over(profile))
        for where, rule in ((early, blq.before_first), (~early & ~late, blq.between), (late, blq.after_last)):
            taken = pl.lit(data.values(below & where))
            value = pl.when(taken).then(substitute(data, taken, rule, "ALLOQ")).otherwise(value)
    return value


def _add_predose_copies(context: BuildContext[Adpk], dosing: ReferenceDoses) -> None:
    data = context.data
    with context.at("doses", "predose_copies"):
        following = dosing.of_dose("nominal", step=1)
        due = (data.col("NFRLT") == pl.lit(following)) & (data.col("NFRLT") > 0)
        data.derive_all(["ATPT?", "ATPTN?", "DTYPE"])
        copies = data.frame.filter(due).with_columns(
            pl.col(DOSE_NUMBER) + 1,
            pl.lit(False).alias(COPIED),
            DTYPE=pl.concat_str(pl.lit("COPY"), "DTYPE", separator="/", ignore_nulls=True),
        )
    context.steps["COPY"] = ParameterInfo(
        "A sample planned for the time of the next dose, as that dose's pre-dose sample."
    )
    data.add_records(copies, "Added as pre-dose copies", changed=[DOSE_NUMBER, "DTYPE"])
    context.shown.append("DTYPE")
