"""Each kind of derivation that a spec can give a variable, as a rule."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam import sql
from adam.derive import dates
from adam.derive.merges import merge
from adam.derive.records import categorize
from adam.derive.selection import flag, is_extreme, sequence
from adam.engine.codelists import mapped, position
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.dates import date_parts, dated, parts_name
from adam.engine.frame import RuleFrame
from adam.engine.lookups import look_up
from adam.engine.methods import describe
from adam.engine.rule import Rule, Value, placed
from adam.engine.schema import DTYPES
from adam.engine.units import units_of_result
from adam.errors import AdamError
from adam.spec.datasets import DatasetSpec
from adam.spec.load import Definition
from adam.spec.variables import Variable

# True on a record that an average has replaced.
SUPERSEDED = "~superseded"


def eligible(data: RuleFrame, where: str | None) -> pl.Expr:
    """The records that meet `where`, less those that an average has replaced."""
    condition = data.condition(where)
    return condition & ~pl.col(SUPERSEDED).fill_null(False) if SUPERSEDED in data.frame.columns else condition


def spec_rule(context: BuildContext[DatasetSpec], name: str, definition: Definition) -> Rule:
    data, variable = context.data, definition.variable
    type_ = context.variables[name].type

    def compute() -> pl.Series:
        value = _derive(context, name, definition)
        values = conform(data, name, value, type_ or _guess(variable))
        if variable.otherwise is not None:
            kind = next(
                (key for key, dtype in DTYPES.items() if dtype == values.dtype and key != "integer"), None
            )
            filler = conform(data, name, pl.lit(variable.otherwise), kind)
            if variable.map:
                # A value that the table itself makes missing stays so.
                table: dict[str, str | None] = dict.fromkeys(variable.map.values, "Y")
                listed = mapped(data, name, data.sql(variable.map.key), table, True).is_not_null()
                filler = data.values(pl.when(~listed).then(filler))
            values = filler if values.dtype == pl.Null else values.fill_null(filler)
        return (
            values
            if variable.only is None
            else data.values(pl.when(data.condition(variable.only)).then(values))
        )

    texts = filter(None, [variable.sql, variable.when, variable.only, *(variable.categories or {}).values()])
    across = variable.kind in ("flag", "sequence", "function") or any(map(sql.reads_other_records, texts))
    across |= bool(variable.lookup and (variable.lookup.dataset or "").upper() == data.name)
    unchanged = variable.sql and not (variable.only or variable.otherwise)
    copy_of = (unchanged and sql.variable(variable.sql or "")) or ""
    with placed(definition.where):
        method = variable.method or describe(context, variable)
    if variable.date:
        if not name.endswith("DT"):
            raise AdamError(
                f"`date` goes on a variable whose name ends in DT, not {name}", where=definition.where
            )
        date = partial(date_parts, data, name, variable.date)
        data.define(parts_name(name, definition), Rule(date, "", where=definition.where))
    return Rule(compute, method, variable.plan, across, definition.where, copy_of)


def _guess(variable: Variable) -> str | None:
    """A table of values is text in the spec, and gives numbers only if all of them are plain numbers."""
    given = [value for value in variable.map.values.values() if value is not None] if variable.map else []
    numeric = all(
        re.fullmatch(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?", v) for v in [*given, variable.otherwise or "0"]
    )
    return "float" if given and numeric else None


def _derive(context: BuildContext[DatasetSpec], name: str, definition: Definition) -> Value:
    data, variable = context.data, definition.variable
    if variable.sql:
        value = data.sql(variable.sql)
        units = units_of_result(data, variable.sql)
        data.units[name] = [] if variable.only and len(units) > 1 else units
        return value
    if variable.date:
        return data.col(parts_name(name, definition)).struct.field("~DT")
    if variable.when:
        return flag(data.condition(variable.when))
    if variable.categories:
        return categorize({label: data.condition(text) for label, text in variable.categories.items()})
    if variable.map:
        return mapped(
            data, name, data.sql(variable.map.key), variable.map.values, variable.otherwise is not None
        )
    if variable.order_of:
        return position(context, name, variable.order_of)
    if variable.lookup:
        return look_up(data, name, variable.lookup)
    if rule := variable.flag:
        if not (order := rule.first or rule.last):
            raise AdamError("a flag needs `first` or `last`", remedy="For a plain condition, use `when`.")
        by = data.derive_all(["USUBJID", *(rule.by or [])])
        chosen = eligible(data, rule.where) & data.unassigned()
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
