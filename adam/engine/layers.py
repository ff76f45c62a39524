"""Lays the spec's variables over each other as rules: the study's first, and below them the standard's."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam import sql
from adam.engine.codelists import numeric_companion, own_number
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.dates import define_companions
from adam.engine.kinds import spec_rule
from adam.engine.sources import ROW
from adam.spec.datasets import DatasetSpec
from adam.spec.load import Definition, standard_variable
from adam.spec.variables import Variable

# Each has a standard number, which no longer fits once the study derives the name in its own way.
_NUMBERED = ("AVISIT", "ATPT", "TRTA", "TRTP")


def define_variables(context: BuildContext[DatasetSpec]) -> None:
    own, standard = context.study.definitions(context.file), dict(context.file.standard)
    for name in [*standard, *own]:
        base = (
            standard[name].variable.over(standard_variable(name))
            if name in standard
            else standard_variable(name)
        )
        context.variables[name] = own[name].variable.over(base) if name in own else base
    amended = {}
    for name, definition in own.items():
        variable = definition.variable
        if name in standard and variable.derives and not variable.replaces(standard[name].variable):
            own[name] = Definition(variable.over(standard.pop(name).variable), definition.where, True)
            amended[name] = variable
    # A study's own date must not be paired with the standard's datetime, nor the other way round.
    for name in [name for name, definition in standard.items() if definition.variable.date]:
        if name + "M" in own and own[name + "M"].variable.kind and name not in own:
            standard[name] = Definition(Variable(sql=f"CAST({name}M AS DATE)"), "", False)
    given = dict.fromkeys(name for source in context.spec.source for name in source.set)
    # An amendment of how the standard derives a value is still the standard's rule.
    first = [name for name in given if name in amended and amended[name].kind]
    for layer in (own, standard):
        _define_set_values(context, first if layer is own else [name for name in given if name not in first])
        for name, definition in layer.items():
            if definition.variable.derives:
                context.data.define(name, spec_rule(context, name, definition))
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
                f"{name}N", words, partial(own_number, context, name, own[name].where), across=True
            )
    implied = context.data.fallback
    context.data.fallback = lambda data, name: implied(data, name) or numeric_companion(context, name)


def _define_set_values(context: BuildContext[DatasetSpec], names: list[str]) -> None:
    """What a source's `set` gives its records outranks the standard's and the builder's rules."""
    data, sources = context.data, list(zip(context.spec.source, context.origins, strict=True))

    def value(name: str) -> pl.Expr:
        given = pl.col(data.source_columns()[name])
        if not data.try_derive(name):
            return given
        theirs = [
            pl.col(ROW).is_between(origin.first, origin.first + origin.frame.height - 1)
            for source, origin in sources
            if name in source.set
        ]
        chosen = (
            pl.any_horizontal(theirs).fill_null(given.is_not_null()) if ROW in data.frame.columns else True
        )
        own = conform(data, name, given, context.variable(name).type)
        return pl.when(chosen).then(own).otherwise(pl.col(name))

    for name in names:
        words = [
            f"On records from {origin.dataset.name}: {sql.words(source.set[name])}."
            for source, origin in sources
            if name in source.set
        ]
        data.offer(name, " ".join(words), partial(value, name))
