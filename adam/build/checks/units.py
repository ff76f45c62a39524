"""Variables whose values are in several units, or in another than their standard one."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.derive.units import plain_unit, unit_variable
from adam.engine.context import BuildContext
from adam.engine.units import units_of
from adam.errors import AdamError
from adam.spec.datasets import DatasetSpec

_STANDARD = {"HEIGHTBL": "cm", "WEIGHTBL": "kg"}


def check_units(context: BuildContext[DatasetSpec]) -> None:
    data = context.data
    lookups = {name: v.lookup for name, v in context.variables.items() if v.lookup and name in data.units}
    asked = {column for lookup in lookups.values() for column in sql.columns(lookup.value or "NULL")}
    for name, lookup in lookups.items():
        # A study that looks the unit up too is taken to use it.
        handled = asked & set(map(unit_variable, sql.columns(lookup.value or lookup.summary or "NULL")))
        if len(data.units[name]) > 1 and not handled:
            remedy = "Convert them in the lookup, with CASE on the unit, or choose one unit with `where`."
            _warn(context, name, f"{name} holds values in {' and '.join(data.units[name])}", remedy)
    for name, unit in _STANDARD.items():
        other = [found for found in data.units.get(name, []) if plain_unit(found) != unit]
        if other and "BMIBL" in data.derivations and not all(rule.where for rule in data.rules_used("BMIBL")):
            raise AdamError(
                f"BMIBL needs {name} in {unit}, but it is in {' and '.join(data.units[name])}",
                remedy=f"Convert {name} in its lookup.",
            )
        if other and not (name in context.spec.variables and context.spec.variables[name].label):
            _warn(
                context,
                name,
                f"{name} is labelled as {unit}, but is in {other[0]}",
                "Convert it in its lookup.",
            )
    for name, derivation in list(data.derivations.items()):
        own = any(rule.where and not rule.copy_of for rule in derivation.rules)
        blind = own and "AGE" in derivation.reads and "AGEU" not in derivation.reads
        if blind and len(units := units_of(data, data.derive("AGE"))) > 1:
            message = f"{name} reads AGE, which is in {' and '.join(units)}"
            _warn(context, name, message, "Use AAGE, which ADSL gives in years.")


def _warn(context: BuildContext[DatasetSpec], name: str, message: str, remedy: str) -> None:
    data = context.data
    if name in data.frame.columns:
        data.review.warn("mixed-units", message, remedy, data.records(pl.col(name).is_not_null(), [name]))
