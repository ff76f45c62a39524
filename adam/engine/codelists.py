"""A variable's list of values, and the variables that number or map them."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam.derive.selection import identify
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.rule import Rule, Value
from adam.errors import AdamError
from adam.numbers import number_text
from adam.spec.datasets import DatasetSpec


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
    for rule in context.data.rules_used(name):
        # A copy of its own name is a copy of the layer below.
        if rule.copy_of != name and (rule.method or rule.copy_of):
            local = rule.copy_of and "." not in rule.copy_of
            return copied_from(context, rule.copy_of) if local else rule.copy_of
    sources = [origin.dataset for origin in context.origins if name in origin.dataset.columns]
    return ", ".join(dict.fromkeys(f"{source.name}.{name}" for source in sources))


def mapped(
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


def position(context: BuildContext[DatasetSpec], name: str, of: str) -> pl.Series:
    key = pl.when(context.data.unassigned()).then(context.data.col(of))
    if (listed := terms(context, of)) is None:
        raise Missing(f"{of} has no codelist to number", remedy=f"Give {of} a codelist or categories.")
    table: dict[str, str | None] = {term: str(n) for n, term in enumerate(listed, 1)}
    return mapped(context.data, name, key, table, False).cast(pl.Float64)


def own_number(context: BuildContext[DatasetSpec], name: str, where: str) -> Value:
    data = context.data
    text = data.col(name)
    if terms(context, name) is not None:
        return position(context, f"{name}N", name)
    number = pl.when(text.is_not_null()).then(data.col(f"{name}N"))
    pairs = data.frame.filter(data.unassigned()).select(text, number).drop_nulls(name).unique()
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


def numeric_companion(context: BuildContext[DatasetSpec], name: str) -> Rule | None:
    """XN numbers the codelist or categories of X."""
    of = re.sub(r"CA([0-9])$", r"CAT\1", name[:-1])
    if (
        not name.endswith("N")
        or name[0] in "_~"
        or not context.data.try_derive(of)
        or terms(context, of) is None
    ):
        return None
    return Rule(partial(position, context, name, of), f"The position of {of} in its list of values.")
