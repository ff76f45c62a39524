"""Source tests become parameters: PARAMCD, PARAM, AVAL and their companions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from adam import sql
from adam.derive.selection import identify
from adam.derive.units import distinct_units, plain_unit, unit_variable
from adam.engine.context import BuildContext, ParameterInfo
from adam.engine.frame import RuleFrame
from adam.engine.methods import among, plain
from adam.errors import AdamError, nearest
from adam.spec.findings import Findings, Parameter

CODE = pl.col("PARAMCD")


def by_code(
    data: RuleFrame, values: Mapping[str, str | int | None], dtype: type[pl.DataType] = pl.String
) -> pl.Expr:
    known = {code: value for code, value in values.items() if value is not None}
    code = data.col("PARAMCD")
    return code.replace_strict(known, default=None, return_dtype=dtype) if known else pl.lit(None, dtype)


def _code(data: RuleFrame) -> pl.Expr:
    """An ADaM dataset that is stacked with a domain brings its own."""
    return pl.coalesce(data.col("_TESTCD"), data.optional("PARAMCD"))


def assign_parameters(context: BuildContext[Findings]) -> None:
    """Give each source record its parameter. A record that fits several is repeated for each."""
    data, spec = context.data, context.spec
    data.offer("PARAMCD", "The test's code, or the code that the spec gives it.", lambda: _code(data))
    measured = {code: p for code, p in spec.parameters.items() if p.kind is None or p.fill}
    # A source with no tests, such as EX, gives each of its records to every parameter.
    untested = bool(measured) and not data.try_derive("PARAMCD")
    test = pl.lit("") if untested else data.col("PARAMCD")
    chosen = {}
    for code, parameter in measured.items():
        with context.at("parameters", code):
            chosen[code] = data.condition(None if parameter.kind else parameter.where)
    table = pl.DataFrame(
        [(name, code) for code, p in measured.items() for name in ([""] if untested else p.test or [code])],
        schema={"~test": pl.String, "~code": pl.String},
        orient="row",
    )
    frame = data.frame.with_row_index("~record").with_columns(test.alias("~test"))
    if measured:
        if table["~test"].is_duplicated().any():
            frame = frame.join(table, on="~test", how="left", maintain_order="left_right")
        else:
            frame = frame.with_columns(pl.col("~test").replace_strict(*table, default=None).alias("~code"))
        narrowed = [(pl.col("~code") != code) | chosen[code] for code, p in measured.items() if p.where]
        if narrowed:
            frame = frame.with_columns(pl.when(pl.all_horizontal(narrowed)).then("~code").alias("~code"))
            unplaced = (pl.col("~code").count().over("~record") == 0) & pl.col("~record").is_first_distinct()
            frame = frame.filter(pl.col("~code").is_not_null() | unplaced)
    else:
        frame = frame.with_columns(pl.lit(None, pl.String).alias("~code"))
    data.keep_records(frame, "Repeated for a further parameter")
    frame = _other_tests(context, frame, [*table["~test"], *measured], untested)
    data.keep_records(frame.drop("~record", "~test", "~code"), "Left out, as no parameter lists the test")
    data.assign({"PARAMCD": frame["~code"].fill_null(frame["~test"])})


def _other_tests(
    context: BuildContext[Findings], frame: pl.DataFrame, listed: Sequence[str], untested: bool
) -> pl.DataFrame:
    other = pl.col("~code").is_null()
    if context.spec.other_tests == "drop" or untested:
        return frame.filter(~other)
    # Kept under its own code, such a record would pass for one of the parameter that the spec describes.
    clash = pl.col("~test").is_in(listed).fill_null(True)
    refused = frame.filter(other if context.spec.other_tests == "error" else other & clash)
    if refused.height:
        shown = refused.unique("~test", keep="first", maintain_order=True).rename({"~test": "test"})
        raise AdamError(
            f"{refused.height} records fall under no parameter",
            where=context.file.document.where("parameters"),
            records=identify(shown.drop("PARAMCD", strict=False), ["test"]),
            remedy="List a parameter for them, leave them out with `where`, or set other_tests: drop.",
        )
    return frame


def describe_parameters(context: BuildContext[Findings]) -> None:
    """Settle each measured parameter's label and unit, which must be one each, and offer the variables."""
    data, listed = context.data, context.spec.parameters
    unit = pl.coalesce(data.optional("_STRESU"), data.optional("AVALU"))
    valued = data.col("AVAL").is_not_null()
    facts = {
        "unit": pl.when(valued).then(unit),
        "any_unit": unit,
        "test": data.optional("_TEST"),
        "label": pl.lit(None, pl.String) if data.domains else data.optional("PARAM"),
        "specimen": data.optional("_SPEC"),
        "category": pl.coalesce(
            data.optional("_CAT"), pl.lit(None, pl.String) if data.domains else data.optional("PARCAT1")
        ),
    }
    seen = data.frame.select("PARAMCD", **facts).unique()
    found = seen.group_by("PARAMCD").agg(pl.all().drop_nulls().unique().sort()).sort("PARAMCD")
    for row in found.iter_rows(named=True):
        code = row["PARAMCD"]
        parameter = listed.get(code, Parameter())
        if parameter.kind and not parameter.fill:
            raise AdamError(
                f"{code} is computed, but the source has it too",
                where=context.file.document.where("parameters", code),
                remedy="Use another code, leave the source's out with `where`, or set fill: true.",
            )
        with context.at("parameters", code):
            context.parameters[code] = _measured(context, code, parameter, row)
    _warn_of_blank_units(context, unit)
    for code, parameter in listed.items():
        if code not in context.parameters:
            context.parameters[code] = ParameterInfo(
                "", parameter.plan or "", parameter.unit, parameter.category, parameter.label
            )
            if parameter.kind is None:
                data.inputs.note(f"no source record fits the parameter {code}")
    offer_descriptions(context, {code: parameter.number for code, parameter in listed.items()})


def _warn_of_blank_units(context: BuildContext[Findings], unit: pl.Expr) -> None:
    data = context.data
    units = {code: info.unit for code, info in context.parameters.items() if info.unit}
    converted = [code for code, parameter in context.spec.parameters.items() if parameter.value]
    blank = pl.col("AVAL").is_not_null() & unit.is_null() & CODE.is_in([*units]) & ~CODE.is_in(converted)
    if not data.values(blank).any():
        return
    # A parameter that has no unit at all in the data has only the spec's.
    with_unit = data.frame["PARAMCD"].filter(data.values(unit.is_not_null())).unique()
    original = data.optional("_ORRESU").str.to_lowercase()
    agrees = (original == by_code(data, units).str.to_lowercase()).fill_null(False)
    data.review.warn(
        "mixed-units",
        "A result has no standard unit, and is taken to be in its parameter's",
        "Have the unit entered, or convert or leave out these results.",
        data.records(
            blank & ~agrees & (CODE.is_in(with_unit.implode()) | original.is_not_null()), ["AVAL", "_ORRESU"]
        ),
    )


def _measured(
    context: BuildContext[Findings], code: str, parameter: Parameter, found: dict[str, list[str]]
) -> ParameterInfo:
    def several(what: str, values: list[str], remedy: str) -> None:
        if len(values) > 1:
            raise AdamError(f"{code} has more than one {what}: {', '.join(values)}", remedy=remedy)

    split = "Make a parameter of each, with `test` and `where`"
    units = distinct_units(found["unit"]) or found["any_unit"][:1]
    if parameter.value:
        _check_value(context, code, parameter.value, parameter.unit)
    else:
        several("unit", units, f"{split}, or convert them with `value` and `unit`.")
        if parameter.unit and units:
            check_unit(
                code, units[0], [parameter.unit], "Convert the results with `value`, or correct `unit`."
            )
    if code not in context.spec.parameters:
        for what in ("specimen", "category"):
            several(what, found[what], f"{split}. To pool them, list {code} under `parameters`.")
    unit = parameter.unit or (units[0] if len(units) == 1 else None)
    label = parameter.label
    if label is None and not context.variable("PARAM").kind:
        several("name", found["label"] or found["test"], f"Give it a `label`. Or: {split.lower()}.")
        label = (
            found["label"][0]
            if found["label"]
            else (found["test"] or [code])[0] + (f" ({unit})" if unit else "")
        )
    category = parameter.category or (found["category"][0] if len(found["category"]) == 1 else None)
    tests = " or ".join(parameter.test or [code])
    source = " or ".join(dict.fromkeys(origin.dataset.name for origin in context.origins)) or "source"
    usual = "By the method of AVAL" if context.variable("AVAL").kind else "The result in standard units"
    origin = f"{sql.words(parameter.value) if parameter.value else usual}, from the {source} record" + (
        f" with test code {tests}" if found["test"] else ""
    )
    method = parameter.method or plain(context, f"{origin}{among(parameter.where)}.")
    return ParameterInfo(method, parameter.plan or "", unit, category, label)


def _check_value(context: BuildContext[Findings], code: str, text: str, unit: str | None) -> None:
    """A `value` that never asks for the unit treats all its records alike, so they must have one unit."""
    data, read = context.data, context.data.inputs_of(sql.columns(text))
    for name in sorted(read):
        of = unit_variable(name)
        if not of or name[0] == "_" or name == "AVAL" or not data.try_derive(of):
            continue
        ours = (code == CODE) & data.optional(name).is_not_null() & pl.col("AVAL").is_not_null()
        if of in read:
            # Of the results that `value` leaves as they are, only one unit can be the right one.
            ours &= (
                (pl.col("AVAL") == pl.col(name)) & (pl.col("AVAL") != 0)
                if data.frame.schema[name].is_numeric()
                else False
            )
        records = data.records(ours, [name, of]).drop_nulls(of)
        units = distinct_units(records[of].unique())
        remedy = f"Convert each unit in `value`, with CASE {of} WHEN ..."
        alone = read <= {name, f"_{name[2:]}"} and not name.endswith("DOSE")
        if len(units) > 1 and alone:
            raise AdamError(
                f"{code} has more than one unit: {', '.join(units)}",
                records=records.unique(of, keep="first", maintain_order=True),
                remedy=remedy,
            )
        if len(units) > 1:
            context.parameter_units |= {} if of in read else {code: of}
            message = f"{code} treats {name} in {' and '.join(units)} alike"
            data.review.warn("mixed-units", message, remedy, records)
        elif (
            alone and sql.measures(text).rescales and units and plain_unit(unit or "") == plain_unit(units[0])
        ):
            message = f"`value` converts {code} to {unit}, but it is in that unit already"
            data.review.warn("mixed-units", message, "Remove `value`, or correct `unit`.", records)


def offer_descriptions(context: BuildContext[Findings], numbers: Mapping[str, int | None]) -> None:
    """PARAM, PARAMN, PARCAT1 and AVALU. Parameters are numbered as listed, and then the others by code."""
    data, known = context.data, context.parameters

    def number() -> pl.Expr:
        table, last = dict(numbers), 0
        taken = {n for n in numbers.values() if n is not None}
        for code in dict.fromkeys([*numbers, *known]):
            if table.get(code) is None:
                last += 1
                while last in taken:
                    last += 1
                table[code] = last
            last = table[code] or 0
            taken.add(last)
        return by_code(data, table, pl.Float64)

    def fact(key: str) -> pl.Expr:
        return by_code(data, {code: getattr(info, key) for code, info in known.items()})

    data.offer("PARAM", "The test's name and unit, or the label that the spec gives.", lambda: fact("label"))
    data.offer("PARAMN", "A number for each PARAMCD.", number)
    data.offer("AVALU", "The parameter's unit.", lambda: fact("unit"))
    data.offer(
        "PARCAT1", "The parameter's category.", lambda: pl.coalesce(fact("category"), data.optional("_CAT"))
    )


def check_unit(code: str, unit: str | None, allowed: Sequence[str], remedy: str) -> None:
    if allowed and plain_unit(unit or "") not in map(plain_unit, allowed):
        raise AdamError(
            f"{code} is in {unit or 'no unit'}, but the spec expects {' or '.join(allowed)}", remedy=remedy
        )


def require_parameter(context: BuildContext[Findings], code: str, units: Sequence[str] = ()) -> None:
    """A setting names a parameter: it must exist, and be in the unit that the setting's thresholds are in."""
    if code not in context.parameters:
        advice = (
            f"{nearest(code, context.parameters)} If it is yet to be collected, list it under `parameters`."
        )
        raise AdamError(f"there is no parameter {code}", remedy=advice)
    data = context.data
    if units and data.frame.select(((code == CODE) & data.col("AVAL").is_not_null()).any()).item():
        remedy = (
            "State the thresholds in the data's unit, or convert the results with the parameter's `value`."
        )
        check_unit(code, context.parameters[code].unit, units, remedy)
