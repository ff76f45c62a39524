"""Pharmacokinetic parameters: non-compartmental analysis of each profile in a dataset of concentrations."""

from __future__ import annotations

import polars as pl

from adam.builders.steps.parameters import offer_descriptions
from adam.derive.merges import merge
from adam.derive.nca import PARAMETERS, nca
from adam.derive.records import constant
from adam.derive.selection import identify
from adam.derive.spans import BEFORE
from adam.derive.time_points import stated_side
from adam.engine.context import BuildContext, ParameterInfo
from adam.engine.methods import listed
from adam.engine.source_records import choose_records
from adam.engine.sources import ROWS, lineage
from adam.errors import AdamError, nearest
from adam.spec.findings import Adpp, Parameter

_CARRIED = ["STUDYID", "TRTP?", "TRTPN?", "TRTA?", "TRTAN?", "APERIOD?", "DOSEA?", "DOSEU?"]


def build(context: BuildContext[Adpp]) -> None:
    data, rule = context.data, context.spec.nca
    choose_records(context)
    with context.at("nca"):
        by = data.derive_all(["USUBJID", "PARAMCD", *rule.by])
        inputs = {
            "~time": data.sql(rule.time),
            "~dose": data.sql(rule.dose),
            "~unit": data.sql(rule.dose_unit),
        }
        inputs["~blq"] = data.optional("BLQFL").is_not_null()
        said = stated_side(data.optional("ATPT").cast(pl.String)) == BEFORE
        inputs["~before"] = (said | (data.optional("ARRLT", pl.Float64) < 0)).fill_null(False)
        carried = [name for name in data.derive_all(_CARRIED) if name not in by]
        data.derive_all(["AVAL", "AVALU", *(["DOSEDUR"] if rule.route == "infusion" else [])])
        samples = data.frame.with_columns(**inputs).filter(pl.col("~dose").count().over("USUBJID") > 0)
        if left := data.frame.height - samples.height:
            data.inputs.note(f"left out {left} samples of subjects who have no dose")
        if rule.time in ("MRRLT", "ARRLT") and {"DOSENUM", "PCRFTDTM", "ADT"} <= set(samples.columns):
            samples = _from_one_dose(samples, by)
        if rule.time == "MRRLT" and "ARRLT" in samples.columns:
            samples = _last_before_dose(context, samples, by)
        _review_profiles(context, samples, by)
        # What precedes a bolus says nothing of the concentration just after it.
        time = pl.col("~time") - (pl.col("~before") & (pl.col("~time") == 0) & (rule.route == "bolus"))
        profiles = nca(
            samples.with_columns(TIME=time, DOSE="~dose"),
            by=by,
            time="TIME",
            conc="AVAL",
            blq="~blq",
            dose="DOSE",
            route=rule.route,
            duration="DOSEDUR" if rule.route == "infusion" else None,
            method=rule.method,
            intervals=rule.intervals,
        )
    units = {}
    for key, name in (("conc", "AVALU"), ("dose", "~unit")):
        found = samples[name].drop_nulls().unique().sort()
        if len(found) > 1:
            where = context.file.document.where("nca")
            raise AdamError(
                f"the profiles have several units: {', '.join(found)}",
                where=where,
                remedy="Make a dataset for each unit.",
            )
        units[key] = "".join(found)
    codes = _describe(context, [name for name in profiles.columns if name not in by], units)

    single = [code for code in codes if code.startswith(("CLF", "CLO", "CLP", "VZ", "VSS", "MRT", "AUCIF"))]
    if single and "DOSENUM" in samples.columns:
        # A trough shows that earlier doses are still there, as it does not after a washout.
        trough = (pl.col("~time") <= 0) & (pl.col("AVAL") > 0) & ~pl.col("~blq")
        data.review.warn(
            "reference-dose",
            f"The formulas of {listed(single)} are for a single dose, but a profile follows earlier ones",
            "List only the parameters that hold after repeated doses, or narrow the profiles with `where`.",
            samples.filter(trough, pl.col("DOSENUM").max().over(by) > 1).select(by).unique(),
        )
    sources = lineage(samples).explode().sort().alias(ROWS)
    facts = samples.group_by(by).agg(*map(constant, carried), sources)
    records = merge(
        profiles.unpivot(codes, index=by, variable_name="~code", value_name="~result"), facts, by=by
    )
    data.start_from(records.rename({"PARAMCD": "~analyte"}), "the non-compartmental analysis")
    data.offer("PARAMCD", "The CDISC code of the parameter.", lambda: pl.col("~code"))
    data.offer("ANALYTE", "PARAMCD of the concentrations.", lambda: pl.col("~analyte"))
    words = (
        f"Non-compartmental analysis ({rule.route}, {rule.method}) of each {listed(by)}, on the time "
        f"{rule.time}."
    )
    data.offer("AVAL", words, lambda: pl.col("~result"), plan=rule.plan)
    offer_descriptions(
        context, {code: parameter.number for code, parameter in context.spec.parameters.items()}
    )
    _convert(context)
    context.shown += rule.by


def _last_before_dose(context: BuildContext[Adpp], samples: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    """MRRLT puts every sample before the dose at 0. The last of them is the profile's."""
    before = pl.when(pl.col("AVAL").is_not_null() & (pl.col("ARRLT") <= 0)).then("ARRLT")
    earlier = ((before < before.max().over(by)) & (pl.col("ARRLT") > 0).any().over(by)).fill_null(False)
    message = "A sample before the last one that precedes the dose is left out of its profile"
    context.data.review.guess("pre-dose", message, identify(samples.filter(earlier), ["ADTM", "AVAL"]))
    return samples.filter(~earlier)


def _review_profiles(context: BuildContext[Adpp], samples: pl.DataFrame, by: list[str]) -> None:
    review, columns = context.data.review, samples.columns
    if "DOSENUM" in columns and "APERIOD" not in columns and context.spec.nca.time in ("MRRLT", "ARRLT"):
        measured = (pl.col("~time") <= 0) & (pl.col("AVAL").is_not_null() | pl.col("~blq"))
        review.warn(
            "incomplete-summary",
            "A profile after repeated doses has no result at time 0, so its areas lack the trough",
            "Give it a record at time 0, as the plan says, or leave the profile out with `where`.",
            samples.filter(pl.col("DOSENUM") > 1, ~measured.any().over(by)).select(by).unique(),
        )
    names = [name for name in ("PCSPEC", "PARCAT1", "PARAM") if samples.schema.get(name) == pl.String]
    excreted = pl.any_horizontal(
        False, *(pl.col(name).str.contains("(?i)urin|fa?ec|stool") for name in names)
    )
    review.warn(
        "unlike-results",
        "A profile is of urine or faeces, but is analysed by the formulas for blood",
        "Leave it out with `where`.",
        samples.filter(excreted).select(by).unique(),
    )
    if "ARRLT" in columns:
        scale = (pl.col("~time") / pl.col("ARRLT")).filter(pl.col("ARRLT") > 0).median()
        review.warn(
            "mixed-units",
            "`nca.time` is not in hours, though the units, the intervals and DOSEDUR are taken to be",
            "Give it in hours, and convert each parameter with `value` and `unit`.",
            samples.filter((scale < 0.1) | scale.is_between(59, 61)).select(by).unique(),
        )
    if {"ANL01FL", "AVISITN"} <= set(columns):
        slot = [*by, "AVISITN", *(name for name in ("ATPT", "ATPTN") if name in columns)]
        passed = pl.col("ANL01FL").is_null()
        # A second sample at every time point is another series, such as blood from a finger.
        doubled = passed & ((passed & pl.col("AVAL").is_not_null()).mean().over(by) > 1 / 3)
        unflagged = (passed.all().over(slot) | doubled) & ~passed.all()
        review.warn(
            "empty-record-chosen",
            "A profile has concentrations that ANL01FL passes over",
            "Leave them out with `where: ANL01FL = 'Y'`, or tell two series apart with nca.by.",
            identify(samples.filter(unflagged).drop_nulls(["AVAL", "AVISITN"]), ["ATPT", "AVAL"]),
        )


def _from_one_dose(samples: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    """By the clock, a pre-dose sample follows the dose before. In its profile it is time 0."""
    earlier = pl.col("DOSENUM") < pl.col("DOSENUM").max().over(by)
    predose = earlier & (pl.col("ADT") == pl.col("PCRFTDTM").max().over(by).dt.date())
    if (mixed := samples.filter(earlier & ~predose)).height:
        raise AdamError(
            "a profile has samples that follow different doses",
            records=identify(mixed, [*by, "ASEQ", "ADTM", "DOSENUM"]),
            remedy="Tell the profiles apart with nca.by, or set nca.time to a time from one dose (AFRLT).",
        )
    of_dose = [name for name in ("~dose", "DOSEA", "DOSEDUR") if name in samples.columns]
    return samples.with_columns(
        pl.when(predose).then(0.0).otherwise("~time").alias("~time"),
        pl.col("~before") | predose.fill_null(False),
        *(pl.when(~predose).then(name).alias(name) for name in of_dose),
    ).with_columns(pl.col(name).fill_null(pl.col(name).max().over(by)) for name in of_dose)


def _describe(context: BuildContext[Adpp], available: list[str], units: dict[str, str]) -> list[str]:
    rule, chosen = context.spec.nca, context.spec.parameters
    for code in chosen or available:
        parameter = chosen.get(code, Parameter())
        with context.at("parameters", code):
            if code not in available:
                raise AdamError(
                    f"{rule.route} dosing gives no parameter {code}", remedy=nearest(code, available)
                )
            if bool(parameter.unit) != bool(parameter.value) or parameter.kind or parameter.where:
                raise AdamError(
                    "here a parameter takes a label, a number, and `value` with `unit`",
                    remedy="To convert, write value: AVAL * 1000.",
                )
        name, pattern = PARAMETERS.get(code) or (
            "AUC from {:g} to {:g} h".format(*rule.intervals[code]),
            "{time}*{conc}",
        )
        unit = parameter.unit or pattern.format(time="h", **units) or None
        label = parameter.label or name + (f" ({unit})" if unit else "")
        method = (
            parameter.method
            or f"{name}, by non-compartmental analysis."
            + f" Converted: {parameter.value}." * bool(parameter.value)
        )
        context.parameters[code] = ParameterInfo(
            method, parameter.plan or rule.plan or "", unit, parameter.category, label, True
        )
    return list(chosen or available)


def _convert(context: BuildContext[Adpp]) -> None:
    data = context.data
    value = data.col("AVAL")
    for code, parameter in context.spec.parameters.items():
        if parameter.value:
            with context.at("parameters", code):
                value = pl.when(data.col("PARAMCD") == code).then(data.sql(parameter.value)).otherwise(value)
    data.assign({"AVAL": value})
