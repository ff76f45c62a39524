"""The spec's variables, turned into rules."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam.derive import dates
from adam.derive.merges import merge
from adam.derive.records import categorize
from adam.derive.selection import flag, identify, is_extreme, sequence
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.dates import date_parts, dated, define_companions, parts_name
from adam.engine.frame import Rule, RuleFrame, Value, placed
from adam.engine.inputs import Missing
from adam.engine.lookups import look_up
from adam.engine.methods import describe
from adam.engine.schema import DTYPES
from adam.errors import AdamError
from adam.numbers import number_text
from adam.spec.datasets import DatasetSpec
from adam.spec.load import Definition, standard_variable
from adam.spec.variables import Variable

# True on a record that an average has replaced.
SUPERSEDED = "~superseded"

# Each has a standard number, which no longer fits once the study derives the name in its own way.
_NUMBERED = ("AVISIT", "ATPT", "TRTA", "TRTP")
_ACROSS = re.compile(r"(?i)\b(OVER|SUM|MIN|MAX|AVG|COUNT|MEDIAN|STDDEV|FIRST|LAST|LAG|LEAD)\s*\(")


def define_variables(context: BuildContext[DatasetSpec]) -> None:
    """Give the work the study's rules, and below them the standard's."""
    own, standard = context.study.definitions(context.file), dict(context.file.standard)
    for name in [*standard, *own]:
        base = (
            standard[name].variable.over(standard_variable(name))
            if name in standard
            else standard_variable(name)
        )
        context.variables[name] = own[name].variable.over(base) if name in own else base
    for name, definition in own.items():
        variable = definition.variable
        if name in standard and variable.derives and not variable.replaces(standard[name].variable):
            own[name] = Definition(variable.over(standard.pop(name).variable), definition.where, True)
    # A study's own date must not be paired with the standard's datetime, nor the other way round.
    for name in [name for name, definition in standard.items() if definition.variable.date]:
        if name + "M" in own and own[name + "M"].variable.kind and name not in own:
            standard[name] = Definition(Variable(sql=f"CAST({name}M AS DATE)"), "", False)
    for layer in (own, standard):
        for name, definition in layer.items():
            if definition.variable.derives:
                context.data.define(name, _rule(context, name, definition))
        for name, definition in layer.items():
            replaced = layer is standard and name in own and own[name].variable.kind
            if definition.variable.date and not replaced:
                define_companions(context.data, name, definition)
    for name in _NUMBERED:
        if (
            name in own
            and own[name].variable.kind
            and not (f"{name}N" in own and own[f"{name}N"].variable.kind)
        ):
            words = f"A number for each value of {name}."
            context.data.offer(
                f"{name}N", words, partial(_own_number, context, name, own[name].where), across=True
            )
    implied = context.data.fallback
    context.data.fallback = lambda data, name: implied(data, name) or _numeric_companion(context, name)


def eligible(data: RuleFrame, where: str | None) -> pl.Expr:
    """The records that meet `where`, less those that an average has replaced."""
    condition = data.condition(where)
    return condition & ~pl.col(SUPERSEDED).fill_null(False) if SUPERSEDED in data.frame.columns else condition


def terms(context: BuildContext[DatasetSpec], name: str) -> dict[str, str] | None:
    """A variable's allowed values in order, each with its meaning or none."""
    variable = context.variable(name)
    listed = (
        context.study.codelist(variable.codelist) if isinstance(variable.codelist, str) else variable.codelist
    )
    if listed is None and variable.categories:
        listed = [*variable.categories, *filter(None, [variable.otherwise])]
    if listed is None and (source := copied_from(context, name)):
        # Stacked sources hand their list on only if they all have the same one.
        inputs = context.data.inputs
        first, *rest = (
            inputs.store.variables(dataset)[original].terms
            if inputs.is_adam(dataset) and dataset != context.file.name
            else None
            for dataset, _, original in (one.partition(".") for one in source.split(", "))
        )
        return first if all(other == first for other in rest) else None
    return dict.fromkeys(listed, "") if isinstance(listed, list) else listed


def copied_from(context: BuildContext[DatasetSpec], name: str) -> str:
    """DATASET.VARIABLE, if `name` is an unchanged copy of it."""
    rule = context.data.used.get(name)
    if rule is not None and (rule.method or rule.copy_of):
        if "." in rule.copy_of or not rule.copy_of:
            return rule.copy_of
        return copied_from(
            context, rule.copy_of + "~" * (rule.copy_of == name.rstrip("~")) * (1 + name.count("~"))
        )
    name = name.rstrip("~")
    sources = [origin.dataset for origin in context.origins if name in origin.dataset.columns]
    return ", ".join(dict.fromkeys(f"{source.name}.{name}" for source in sources))


def _rule(context: BuildContext[DatasetSpec], name: str, definition: Definition) -> Rule:
    data, variable = context.data, definition.variable
    type_ = context.variables[name].type

    def compute() -> pl.Series:
        value = _derive(context, name, variable)
        values = conform(data, name, value, type_ or _guess(variable))
        if variable.otherwise is not None:
            kind = next(
                (key for key, dtype in DTYPES.items() if dtype == values.dtype and key != "integer"), None
            )
            filler = conform(data, name, pl.lit(variable.otherwise), kind)
            values = filler if values.dtype == pl.Null else values.fill_null(filler)
        return (
            values
            if variable.only is None
            else data.values(pl.when(data.condition(variable.only)).then(values))
        )

    texts = " ".join(
        filter(None, [variable.sql, variable.when, variable.only, *(variable.categories or {}).values()])
    )
    across = variable.kind in ("flag", "sequence", "function") or bool(_ACROSS.search(texts))
    across |= bool(variable.lookup and (variable.lookup.dataset or "").upper() == data.name)
    plain = re.fullmatch(r"\w+", variable.sql or "") and not (variable.only or variable.otherwise)
    copy_of = (
        variable.sql
        if plain and variable.sql and not variable.sql[0].isdigit() and variable.sql != "NULL"
        else ""
    )
    with placed(definition.where):
        method = variable.method or describe(context, variable)
    if variable.date:
        if not name.endswith("DT"):
            raise AdamError(
                f"`date` goes on a variable whose name ends in DT, not {name}", where=definition.where
            )
        date = partial(date_parts, data, variable.date)
        data.define(parts_name(name, definition), Rule(date, "", where=definition.where))
        variable = variable.model_copy(update={"date": None, "sql": f'"{parts_name(name, definition)}"'})
    return Rule(compute, method, variable.plan, across, definition.where, copy_of)


def _guess(variable: Variable) -> str | None:
    """A table of values is text in the spec, and gives numbers only if all of them are plain numbers."""
    given = [value for value in variable.map.values.values() if value is not None] if variable.map else []
    numeric = all(
        re.fullmatch(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?", v) for v in [*given, variable.otherwise or "0"]
    )
    return "float" if given and numeric else None


def _derive(context: BuildContext[DatasetSpec], name: str, variable: Variable) -> Value:
    data = context.data
    if variable.sql:
        value = data.sql(variable.sql)
        return value.struct.field("~DT") if variable.sql.startswith('"~') else value
    if variable.when:
        return flag(data.condition(variable.when))
    if variable.categories:
        return categorize({label: data.condition(text) for label, text in variable.categories.items()})
    if variable.map:
        return _mapped(
            data, name, data.sql(variable.map.key), variable.map.values, variable.otherwise is not None
        )
    if variable.order_of:
        return _position(context, name, variable.order_of)
    if variable.lookup:
        return look_up(data, variable.lookup)
    if rule := variable.flag:
        if not (order := rule.first or rule.last):
            raise AdamError("a flag needs `first` or `last`", remedy="For a plain condition, use `when`.")
        by = data.names(["USUBJID", *(rule.by or [])])
        chosen = eligible(data, rule.where) & data.undecided()
        return flag(pl.lit(is_extreme(data.frame, by, data.order(order), chosen, bool(rule.last))))
    if variable.sequence:
        return sequence(data.frame, by=["USUBJID"], order=data.order(variable.sequence))
    if variable.study_day:
        return dates.study_day(dated(data, variable.study_day), dated(data, context.study.study.day_one))
    if variable.age:
        return dates.age(dated(data, variable.age.birth), dated(data, variable.age.on))
    if variable.function:
        return _called(data, name, variable)
    return data.col(name)


def _called(data: RuleFrame, name: str, variable: Variable) -> pl.Series:
    given = {column: data.col(column) for column in ["USUBJID", *variable.inputs]}
    frame = data.frame.select(**given, _ROW=pl.int_range(pl.len()))
    result = data.inputs.call(variable.function or "", variable.datasets, frame)
    if isinstance(result, pl.Expr):
        return frame.with_columns(result.alias("~value"))["~value"]
    # A bare Series is refused: after a sort or a join its values would land on the wrong records.
    if not isinstance(result, pl.DataFrame) or not {"_ROW", name} <= set(result.columns):
        raise AdamError(
            f"{variable.function} did not return a value for each record",
            remedy=f"Return a polars expression, or a DataFrame with the _ROW that it was given and {name}.",
        )
    return merge(frame.select("_ROW"), result.select("_ROW", name), by=["_ROW"])[name]


def _mapped(
    data: RuleFrame, name: str, key: pl.Expr, table: dict[str, str | None], open_ended: bool
) -> pl.Series:
    keys = conform(data, name, key, "text")
    if data.values(key).dtype.is_numeric():
        numbers = (
            pl.Series(list(table))
            .cast(pl.Float64, strict=False)
            .to_frame("n")
            .select(number_text(pl.col("n")))
        )
        table = dict(zip(numbers["n"].fill_null(pl.Series(list(table))), table.values(), strict=True))
    unknown = keys.is_not_null() & ~keys.is_in(list(table))
    if unknown.any() and not open_ended:
        records = (
            data.frame.with_columns(value=keys)
            .filter(unknown)
            .unique("value", keep="first", maintain_order=True)
        )
        raise AdamError(
            f"{name} has no entry for these values",
            records=identify(records, ["value"]),
            remedy=(
                "Add them to its values or codelist. In a map, null makes one missing and `otherwise` "
                "takes the rest."
            ),
        )
    return keys.replace_strict(table, default=None, return_dtype=pl.String)


def _position(context: BuildContext[DatasetSpec], name: str, of: str) -> pl.Series:
    key = pl.when(context.data.undecided()).then(context.data.col(of))
    if (listed := terms(context, of)) is None:
        raise Missing(f"{of} has no codelist to number", remedy=f"Give {of} a codelist or categories.")
    table: dict[str, str | None] = {term: str(n) for n, term in enumerate(listed, 1)}
    return _mapped(context.data, name, key, table, False).cast(pl.Float64)


def _own_number(context: BuildContext[DatasetSpec], name: str, where: str) -> Value:
    data = context.data
    text = data.col(name)
    if terms(context, name) is not None:
        return _position(context, f"{name}N", name)
    number = pl.when(text.is_not_null()).then(data.col(f"{name}N"))
    pairs = data.frame.filter(data.undecided()).select(text, number).drop_nulls(name).unique()
    if (
        wrong := pairs.filter(pl.col(name).is_duplicated() | pl.col(pairs.columns[1]).is_null())
    ).height and pairs[:, 1].count():
        raise AdamError(
            f"the standard {name}N does not fit this {name}",
            where=where,
            records=identify(wrong.sort(wrong.columns), wrong.columns),
            remedy=f"Derive {name}N too, or give {name} a codelist, which numbers it.",
        )
    return number


def _numeric_companion(context: BuildContext[DatasetSpec], name: str) -> Rule | None:
    """XN numbers the codelist or categories of X."""
    of = re.sub(r"CA([0-9])$", r"CAT\1", name[:-1])
    if not name.endswith("N") or name[0] in "_~" or not context.data.has(of) or terms(context, of) is None:
        return None
    return Rule(partial(_position, context, name, of), f"The position of {of} in its list of values.")
