"""Parameters that are computed from other parameters."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from adam import sql
from adam.builders.steps.groups import (
    add_summaries,
    asked_by_baseline,
    carried,
    originals,
    set_aside,
    unscheduled_day,
    within_period,
)
from adam.builders.steps.parameter_units import refuse_pooled_units, result_unit
from adam.builders.steps.parameters import CODE, require_parameter
from adam.builders.steps.series import varying_qualifiers
from adam.derive.merges import merge
from adam.derive.records import parameter_values
from adam.derive.selection import identify
from adam.derive.units import distinct_units
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.kinds import eligible
from adam.engine.methods import among, describe_function, explained, listed
from adam.errors import AdamError, nearest
from adam.numbers import finite
from adam.spec.findings import Findings, Parameter

_OF_VISIT = frozenset({"VISIT", "VISITNUM", "AVISIT", "AVISITN", "ADT", "ADY"})
_SAME_TIME = ["VISITNUM?", "ADT?", "ADTM?", "ATPTN?"]


@dataclass(frozen=True)
class Formula:
    """A function of `adam.derive`, and for each of its arguments in turn the units that it accepts."""

    function: Callable[..., pl.Expr]
    arguments: Mapping[str, Sequence[str]]
    words: str
    unit: str


def add_parameters(
    context: BuildContext[Findings], codes: Sequence[str], formulas: Mapping[str, Formula]
) -> None:
    for code in codes:
        with context.at("parameters", code):
            _add(context, code, context.spec.parameters[code], formulas)


def _add(
    context: BuildContext[Findings], code: str, parameter: Parameter, formulas: Mapping[str, Formula]
) -> None:
    data = context.data
    by = within_period(data, ["USUBJID", *(_SAME_TIME if parameter.by is None else parameter.by)])
    names = sql.columns(parameter.sql) if parameter.sql else list(parameter.inputs.values())
    inputs = parameter.of or [name for name in dict.fromkeys(names) if name in context.parameters]
    variables = [name for name in names if name not in inputs]
    formula = _formula(context, parameter, formulas) if parameter.formula else None
    if not inputs:
        raise AdamError(
            f"{code} reads no parameter", remedy=nearest(names[0] if names else "", context.parameters)
        )
    for name in inputs:
        require_parameter(context, name)
        if (
            context.spec.parameters.get(name, Parameter()).kind
            and not context.parameters[name].computed
            and name != code
        ):
            raise AdamError(f"{code} needs {name}, which is computed later", remedy=f"List {name} first.")
    for name in variables:
        if not data.try_derive(name):
            raise AdamError(f"{name} is no parameter or variable", remedy=nearest(name, context.parameters))
    unit = result_unit(context, parameter, inputs, (formula.unit, formula.arguments) if formula else None)
    if parameter.by is None:
        by += _shared_qualifiers(data, by, inputs)
    days = unscheduled_day(context, by)
    also = carried(data, by, [*parameter.carry, *asked_by_baseline(context)], same_test=False)
    chosen = eligible(data, parameter.where) & originals(data) & ~set_aside(data)
    summary = data.sql(parameter.summary) if parameter.summary else None
    uses = data.derive_all([*by, "PARAMCD", "AVAL", *parameter.uses])
    if parameter.summary:
        data.derive_all(["_USABLE", "_LNKID?", "_TPT?", "_LAT?", "_LOC?"])
    records = data.frame.filter(chosen & CODE.is_in(inputs))
    for day in map(pl.col, days):
        # One assessment's scans may be days apart, so its records stay together.
        data.review.warn(
            "unlike-results",
            f"{code} takes together unscheduled visits that are over a week apart",
            f"Add ADT to the `by` of {code}.",
            identify(records.filter((day.max() - day.min()).over(by).dt.total_days() > 7), ["VISIT", "ADT"]),
        )

    if parameter.function:
        groups = records.group_by(by, maintain_order=True).agg(also)
        new = _called(context, parameter, records.select(uses), groups, by)
        words = describe_function(data, parameter.function)
    elif summary is not None:
        refuse_pooled_units(context, parameter, records, by)
        _warn_of_repeats(context, code, records, by)
        records = _complete_groups(context, code, records, by)
        new = records.group_by(by, maintain_order=True).agg(*also, summary.alias("~result"))
        if new.schema["~result"] == pl.List:
            raise AdamError(f"not an aggregate: {parameter.summary}", remedy="Use SUM, AVG, MAX or the like.")
        new = _with_result(new, pl.col("~result")).drop("~result")
        words = sql.words(parameter.summary or "")
        words += f" over {listed(inputs)}{among(parameter.where)}, for each {listed(by)}."
    else:
        # Read for the formula only: they describe its inputs, not the new parameter.
        kept = {*by, *(value.meta.output_name() for value in also)}
        read = [name for name in dict.fromkeys(variables) if name not in kept]
        _refuse_varying(records, by, variables)
        also += [pl.col(name).drop_nulls().first() for name in read]
        wide = parameter_values(records, inputs, by=by, also=also)
        if parameter.incomplete == "drop":
            groups, wide = wide, wide.drop_nulls(names)
            _warn_of_minutes_apart(context, code, groups, wide, by, names)
            if (short := groups.height - wide.height) and not parameter.fill:
                data.inputs.note(
                    f"{code} is not computed for {short} groups by {listed(by)} that lack an input"
                )
        if formula:
            value = formula.function(*(pl.col(parameter.inputs[argument]) for argument in formula.arguments))
            words = f"{formula.words}, where {', '.join(f'{a} is {n}' for a, n in parameter.inputs.items())}."
        else:
            value, words = (
                sql.expression(parameter.sql or "", wide.schema),
                f"{sql.words(parameter.sql or '')}.",
            )
        new = _with_result(wide, value).drop({*inputs, *read} - {"AVAL", "AVALC"})

    if parameter.fill:
        new = _not_measured(context, code, new, by)
        words = f"As measured. Where it was not: {words}"
    elif new.is_empty():
        data.inputs.note(f"the computed parameter {code} has no records")
    info = context.parameters[code]
    if parameter.fill and len(units := distinct_units([info.unit, unit])) > 1:
        data.review.warn(
            "mixed-units",
            f"{code} is filled with computed values, so it has results in {' and '.join(units)}",
            "Convert the measured results with `value` and `unit`, or compute it with `sql`.",
            identify(new.with_columns(PARAMCD=pl.lit(code)), ["AVAL"]),
        )
    categories = {context.parameters[name].category for name in inputs}
    info.unit = info.unit or unit
    info.category = info.category or (categories.pop() if len(categories) == 1 else None)
    info.method, info.computed = parameter.method or explained(context, words), True
    dtype = [pl.lit(parameter.dtype).alias("DTYPE")] if parameter.dtype else []
    add_summaries(context, new.with_columns(*dtype, PARAMCD=pl.lit(code)), f"Added as {code}", parameter.set)


def _not_measured(
    context: BuildContext[Findings], code: str, new: pl.DataFrame, by: list[str]
) -> pl.DataFrame:
    """A measured result at no group's time counts for its visit, as two tubes may be minutes apart."""
    measured = context.data.frame.filter((code == CODE) & pl.col("AVAL").is_not_null()).select(by)
    unpaired = measured.join(new, on=by, how="anti", nulls_equal=True)
    day = [name for name in by if name != "ADTM" or context.spec.parameters[code].by is not None]
    new = new.join(measured, on=by, how="anti", nulls_equal=True, maintain_order="left")
    message = f"{code} is not computed where it was measured at that visit, though at another time"
    context.data.review.guess(
        "filled", message, new.select(by).join(unpaired, on=day, how="semi", nulls_equal=True)
    )
    return new.join(unpaired, on=day, how="anti", nulls_equal=True, maintain_order="left")


def _warn_of_minutes_apart(
    context: BuildContext[Findings],
    code: str,
    groups: pl.DataFrame,
    whole: pl.DataFrame,
    by: list[str],
    names: list[str],
) -> None:
    """Inputs pair by their time too, unless the parameter has its own `by`."""
    if context.spec.parameters[code].by is None and "ADTM" in by:
        day = [name for name in by if name != "ADTM"]
        unpaired = groups.join(whole, on=day, how="anti", nulls_equal=True)
        context.data.review.warn(
            "incomplete-summary",
            f"{code} is not computed where a visit has all its inputs, but at different times",
            f"To pair them, give {code} `by: [{', '.join(name for name in day if name != 'USUBJID')}]`.",
            unpaired.filter(pl.col(name).count().over(day) > 0 for name in names).select(day).unique(),
        )


def _shared_qualifiers(data: RuleFrame, by: list[str], inputs: list[str]) -> list[str]:
    """Those that the inputs share, so that a supine systolic pairs with a supine diastolic."""
    shared = []
    for name in varying_qualifiers(data):
        kinds = data.frame.select(*by, "PARAMCD", name).filter(CODE.is_in(inputs)).unique()
        together = kinds.group_by(*by, name).agg(CODE.n_unique())["PARAMCD"] == len(inputs)
        several = kinds.select(*by, "PARAMCD").is_duplicated().any()
        if together.any() and (several or together.all()) and kinds[name].n_unique() > 1:
            shared.append(name)
    return shared


def _warn_of_repeats(
    context: BuildContext[Findings], code: str, records: pl.DataFrame, by: list[str]
) -> None:
    """A sum of items or lesions takes each once. A second reader or a repeat would double it."""
    parameter = context.spec.parameters[code]
    member = ["PARAMCD", *["_LNKID"] * ("_LNKID" in records.columns)]
    summed = "AVAL" in sql.measures(parameter.summary or "").summed and context.spec.builder != "adex"
    if summed and _OF_VISIT & set(by) and (len(parameter.of) > 1 or len(member) > 1):
        readers = [name for name in varying_qualifiers(context.data) if name[2:] in ("EVAL", "EVALID")]
        twice = pl.len().over(*dict.fromkeys([*by, *member])) > 1
        twice |= pl.any_horizontal(False, *(pl.col(name).n_unique().over(by) > 1 for name in readers))
        context.data.review.warn(
            "repeated-input",
            f"{code} takes an item or lesion more than once, or from several readers",
            "Choose one reader or record with `where`, or add what tells them apart to `by`.",
            identify(records.drop_nulls("AVAL").filter(twice), [*by, *member, *readers, "AVAL"]),
        )


def _lesions(records: pl.DataFrame) -> pl.Series:
    """What each record measures. The fragment T01.1 stands for T01, and the merged T02/T03 for both."""
    own = records.select("USUBJID", "PARAMCD", id=pl.col("_LNKID").cast(pl.String)).with_row_index()
    parts = own.with_columns(part=pl.col("id").str.replace(r"\.[0-9]+$", "").str.extract_all(r"[^/+&, ]+"))
    parts = parts.explode("part")
    known = pl.struct("USUBJID", id="part").is_in(
        own.select(pl.struct("USUBJID", "id")).to_series().implode()
    )
    lesion = pl.when(known.all().over("index")).then("part").otherwise("id")
    parts = parts.with_columns(lesion=pl.concat_str("PARAMCD", lesion.fill_null(""), separator=" "))
    return parts.group_by("index").agg("lesion").sort("index")["lesion"]


def _fragment_lacking(records: pl.DataFrame, by: list[str], apart: list[str]) -> pl.Expr:
    """Whether a record's group has only some of the fragments into which one of its lesions splits."""
    own = pl.col("_LNKID").cast(pl.String)
    split = records.select(*by, "PARAMCD", own, whole=own.str.extract(r"^(.+)\.[0-9]+$"))
    measured = pl.struct("USUBJID", id="whole").is_in(pl.struct("USUBJID", id=own).implode())
    here, ever = (own.n_unique().over(*keys, "PARAMCD", "whole") for keys in (by, ["USUBJID", *apart]))
    # A third fragment may split off later, but the first two appear together.
    split = split.with_columns(lacking=pl.col("whole").is_not_null() & measured & (here == 1) & (ever > 1))
    return pl.lit(split.select(pl.col("lacking").any().over(by)).to_series())


def _sites(context: BuildContext[Findings], records: pl.DataFrame, by: list[str]) -> list[str]:
    """The side and the site, where a visit's total is over them. Sites that take turns are no parts of it."""
    names = ["_LAT"]
    if "_LOC" in records.columns and _OF_VISIT & set(by) and context.spec.builder != "adex":
        several = records.select(pl.col("_LOC").n_unique().over(*by, "PARAMCD") > 1).to_series()
        names += ["_LOC"] * several.any()
    apart = " ".join(by)
    return [n for n in names if n in records.columns and n[1:] not in apart and "BASETYPE" not in apart]


def _complete_groups(
    context: BuildContext[Findings], code: str, records: pl.DataFrame, by: list[str]
) -> pl.DataFrame:
    """A group is incomplete if a record has no result, or it lacks a parameter or a subject's lesion."""
    parameter, review = context.spec.parameters[code], context.data.review
    stated = "incomplete" in parameter.model_fields_set
    if stated and parameter.incomplete == "keep":
        return records
    expected: pl.Expr | int = len(set(parameter.of))
    present, summed = CODE.n_unique().over(by), "AVAL" in sql.measures(parameter.summary or "").summed
    sites, fragments = _sites(context, records, by), pl.lit(False)
    if "_LNKID" in records.columns and records["_LNKID"].count() and not any("LNKID" in key for key in by):
        records = records.with_columns(_lesions(records).alias("~lesion"))
        # A new lesion is not lacking before it appears.
        lesions = pl.col("~lesion").explode()
        members = lesions.filter(~lesions.str.contains(r"(?i) (new|nl?\W?[0-9])")).n_unique()
        # Each reader chooses lesions, and each kind of lesion has its own sum.
        apart = [key for key in by if re.search("EVAL|READER|METHOD|BASETYPE|SERIES|LOC$|CAT", key)]
        present, expected = members.over(by), members.over("USUBJID", *apart)
        fragments = _fragment_lacking(records, by, apart)
    elif summed and sites:
        each = pl.struct("PARAMCD", *sites).n_unique()
        present, expected = each.over(by), pl.max_horizontal(expected, each.over("USUBJID"))
    numbers = "AVAL" in sql.columns(parameter.summary or "")
    valued = pl.col("AVAL" if numbers else "_USABLE").is_not_null()
    records = records.with_columns(fragments.alias("~fragment"))
    short = (~valued).any().over(by) | (present < expected) | pl.col("~fragment")
    if summed and "_TPT" in records.columns and not any("TPT" in key for key in by):
        points = records.with_columns(pl.col("_TPT").n_unique().over(by).alias("~points"))
        fewer = points.filter(pl.col("~points") < pl.col("~points").max().over("USUBJID"), ~short)
        message = f"{code} sums fewer time points in one group than in the subject's others"
        remedy = f"Leave such groups out with `where`, or give {code} `incomplete: keep` if it is meant."
        review.warn("incomplete-summary", message, remedy, fewer.select(by).unique())
    if stated:
        if "~lesion" in records.columns:
            whole_visits = records.filter(present == expected)
            review.warn(
                "incomplete-summary",
                f"{code} is never computed for a subject, as no group has all of the subject's lesions",
                "Narrow the lesions with `where`, or give it `incomplete: keep`.",
                records.join(whole_visits, on="USUBJID", how="anti").select(by).unique(),
            )
        if count := records.filter(short).select(by).n_unique():
            note = f"{code} is not computed for {count} groups by {listed(by)} that lack an input"
            context.data.inputs.note(note)
        return records.filter(~short)
    groups = records.filter(short & valued.any().over(by)).select(by).unique()
    message = f"{code} is computed from only some of its inputs"
    if summed:
        remedy = f"Give {code} `incomplete: drop` for no record there, or `incomplete: keep` if it is meant."
        review.warn("incomplete-summary", message, remedy, groups)
    else:
        review.guess("incomplete-summary", message, groups)
    return records


def _refuse_varying(records: pl.DataFrame, by: list[str], variables: list[str]) -> None:
    for name in variables:
        if (varying := records.filter(pl.col(name).drop_nulls().n_unique().over(by) > 1)).height:
            raise AdamError(
                f"{name} differs between the records that the formula combines",
                records=identify(varying, [name]),
                remedy="Make a parameter of the part that reads it, and use that in the formula.",
            )


def _with_result(frame: pl.DataFrame, value: pl.Expr) -> pl.DataFrame:
    """A number becomes AVAL, text becomes AVALC, and a condition becomes Y or N in AVALC."""
    dtype = frame.lazy().select(value).collect_schema().dtypes()[0]
    if dtype == pl.Boolean:
        value, dtype = pl.when(value).then(pl.lit("Y")).when(~value).then(pl.lit("N")), pl.String()
    if dtype == pl.String:
        return frame.with_columns(AVALC=value, AVAL=pl.lit(None, pl.Float64))
    if not dtype.is_numeric():
        raise AdamError(
            f"a parameter's value cannot be {dtype}", remedy="Give a number, text or a condition."
        )
    return frame.with_columns(AVAL=finite(value.cast(pl.Float64)))


def _formula(
    context: BuildContext[Findings], parameter: Parameter, formulas: Mapping[str, Formula]
) -> Formula:
    name = parameter.formula or ""
    if name not in formulas:
        raise AdamError(
            f"the builder {context.spec.builder} has no formula {name}", remedy=nearest(name, formulas)
        )
    formula = formulas[name]
    if set(parameter.inputs) != set(formula.arguments):
        raise AdamError(f"the inputs of {name} are {', '.join(formula.arguments)}", remedy="Name each one.")
    for argument, units in formula.arguments.items():
        if parameter.inputs[argument] in context.parameters:
            require_parameter(context, parameter.inputs[argument], units)
    return formula


def _called(
    context: BuildContext[Findings],
    parameter: Parameter,
    records: pl.DataFrame,
    groups: pl.DataFrame,
    by: list[str],
) -> pl.DataFrame:
    name = parameter.function or ""
    result = context.data.inputs.call(name, parameter.datasets, records)
    shape = f"Return a polars DataFrame with one row for each {', '.join(by)}, and AVAL or AVALC."
    if (
        not isinstance(result, pl.DataFrame)
        or set(by) - set(result.columns)
        or not {"AVAL", "AVALC"} & set(result.columns)
    ):
        raise AdamError(f"{name} did not return the records of a parameter", remedy=shape)
    if result.select(by).is_duplicated().any():
        repeated = result.filter(result.select(by).is_duplicated()).sort(by)
        raise AdamError(f"{name} returned several rows for one group", records=repeated, remedy=shape)
    value = finite(pl.col("AVAL").cast(pl.Float64)) if "AVAL" in result.columns else pl.lit(None, pl.Float64)
    result = result.with_columns(AVAL=value).sort(by)
    return merge(result, groups.drop(set(result.columns) - set(by), strict=False), by=by)
