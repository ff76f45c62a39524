"""Time to event: for each subject and parameter, the earliest event or else the latest censoring."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from adam.builders.steps.timing import reference_span
from adam.builders.steps.treatment import offer_treatment
from adam.derive.dates import duration
from adam.derive.merges import merge
from adam.derive.selection import identify
from adam.derive.spans import Span
from adam.engine.context import BuildContext, ParameterInfo
from adam.engine.methods import among
from adam.engine.occurred import warn_of_missed
from adam.engine.source_records import choose_records
from adam.engine.sources import open_dataset
from adam.errors import AdamError
from adam.spec.datasets import Adtte, Outcome, TimeToEvent

_METHODS = {
    "PARAMCD": "The parameter's code.",
    "PARAM": "The parameter's label.",
    "PARAMN": "A number for each PARAMCD.",
    "STARTDT": "The date that AVAL counts from: see its method for each parameter.",
    "ADT": "The date of the earliest event, or else of the latest censoring: see AVAL for each parameter.",
    "CNSR": "0 for an event, 1 for censoring.",
    "EVNTDESC": "The spec's description of the event or censoring that gave ADT.",
    "SRCDOM": "The dataset that gave ADT.",
    "SRCVAR": "The variable that gave ADT.",
    "SRCSEQ": "The sequence number of the record that gave ADT.",
}


def build(context: BuildContext[Adtte]) -> None:
    data = context.data
    offer_treatment(data, "STARTDT", lambda: reference_span(data, "STARTDT"))
    choose_records(context)
    parts = []
    for number, (code, parameter) in enumerate(context.spec.parameters.items(), 1):
        with context.at("parameters", code):
            outcomes = _outcomes(context, parameter)
        parts.append(
            outcomes.with_columns(PARAMCD=pl.lit(code), PARAM=pl.lit(parameter.label), PARAMN=number)
        )
        events, censors = _words(parameter.events), _words(parameter.censors)
        method = f"Days from {parameter.start} to the earliest of {events}, both included."
        context.parameters[code] = ParameterInfo(
            method + f" Otherwise censored at the latest of {censors}." * bool(censors),
            parameter.plan or "",
            "days",
            label=parameter.label,
        )
    found = pl.concat(parts)
    data.keep_records(data.frame[found["subject"]], "Repeated for each parameter, less those not at risk")
    for name, method in _METHODS.items():
        data.offer(name, method, found[name].clone)
    data.offer("AVAL", "ADT - STARTDT + 1.", lambda: duration(data.col("STARTDT"), data.col("ADT")))


def _words(outcomes: Sequence[Outcome]) -> str:
    return "; ".join(f"{outcome.dataset}.{outcome.date}{among(outcome.where)}" for outcome in outcomes)


def _outcomes(context: BuildContext[Adtte], parameter: TimeToEvent) -> pl.DataFrame:
    data = context.data
    start, at_risk = data.sql(parameter.start), data.condition(parameter.where)
    subjects = data.frame.select("USUBJID", subject=pl.int_range(pl.len()), STARTDT=start, at_risk=at_risk)
    if subjects.schema["STARTDT"] != pl.Date:
        raise AdamError(f"the start {parameter.start} is not a date", remedy="Name a date variable.")
    subjects = subjects.filter("at_risk").drop("at_risk")
    candidates = pl.concat(
        _candidates(context, outcome, censored)
        .with_columns(rank=rank)
        .join(subjects, on="USUBJID", how="semi")
        for censored, outcomes in enumerate((parameter.events, parameter.censors))
        for rank, outcome in enumerate(outcomes)
    )
    if (undated := candidates.filter(pl.col("CNSR") == 0, pl.col("ADT").is_null())).height:
        remedy = "Impute their dates, or leave them out with `where`."
        raise AdamError("events have no date", records=identify(undated, ["SRCDOM", "SRCSEQ"]), remedy=remedy)
    day = pl.col("ADT").cast(pl.Int32)
    order = ["CNSR", pl.when(pl.col("CNSR") == 0).then(day).otherwise(-day), "rank", "SRCSEQ"]
    chosen = candidates.drop_nulls("ADT").sort(order).unique("USUBJID", keep="first").drop("rank")
    found = merge(subjects, chosen, by=["USUBJID"])
    passed = candidates.filter(pl.col("ADT").is_null()).drop("ADT", "CNSR")
    passed = passed.join(chosen.filter(CNSR=1).select("USUBJID", "ADT"), on="USUBJID")
    later = Span.of_text(passed, pl.col("DTC")).latest.dt.date() > pl.col("ADT")
    data.review.warn(
        "undated-result",
        f"{parameter.label} passes over a censoring with a partial date, which may be the latest",
        "Have the date completed, or impute it in the dataset that it comes from.",
        identify(passed.filter(later), ["SRCDOM", "SRCSEQ", "DTC", "ADT"]),
    )
    data.review.warn(
        "empty-record-chosen",
        f"{parameter.label} is censored at a record with no result",
        "If the assessment was not done, leave it out with the censoring's `where`.",
        identify(chosen.filter("empty", CNSR=1), ["SRCDOM", "SRCSEQ", "ADT"]),
    )
    wrong = found.filter((pl.col("ADT") >= pl.col("STARTDT")).fill_null(False).not_())
    if wrong.height:
        raise AdamError(
            f"{wrong.height} subjects have no start, no event or censoring date, or one before the start",
            records=wrong.select("USUBJID", "STARTDT", "ADT", "EVNTDESC"),
            remedy="Narrow the subjects or the events with `where`, or add a censoring date.",
        )
    return found


def _candidates(context: BuildContext[Adtte], outcome: Outcome, censored: int) -> pl.DataFrame:
    source = open_dataset(context.data.inputs, outcome.dataset, subjects=True)
    date, chosen = source.col(outcome.date), source.condition(outcome.where)
    if source.frame.schema[outcome.date] not in (pl.Date, pl.Datetime):
        raise AdamError(f"{outcome.date} is not a date", remedy="For ISO 8601 text such as XDTC, write XDT.")
    warn_of_missed(context.data.review, outcome.description, source, chosen, [outcome.where])
    numbers = [name for name in source.frame.columns if name == "ASEQ" or name[2:] == "SEQ"]
    recorded = (
        outcome.date
        if outcome.date in context.data.inputs.dataset(outcome.dataset).columns
        else outcome.date.removesuffix("M") + "C"
    )
    results = [
        name for name in source.frame.columns if name in ("AVAL", "AVALC") or name[2:] in ("ORRES", "STRESC")
    ]
    return source.frame.filter(chosen).select(
        "USUBJID",
        ADT=date.cast(pl.Date),
        DTC=source.optional(outcome.date.removesuffix("M") + "C"),
        empty=pl.all_horizontal(pl.col(results).is_null()) if results else pl.lit(False),
        CNSR=pl.lit(censored),
        EVNTDESC=pl.lit(outcome.description),
        SRCDOM=pl.lit(source.name),
        SRCVAR=pl.lit(recorded if recorded in source.frame.columns else outcome.date),
        SRCSEQ=pl.col("ASEQ" if "ASEQ" in numbers else numbers[0]) if numbers else pl.lit(None, pl.Float64),
    )
