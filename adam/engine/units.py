"""The units that a variable's values are in, followed from SDTM through lookups and ADSL."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.derive.units import distinct_units, unit_variable
from adam.engine.frame import RuleFrame


def units_of(data: RuleFrame, name: str) -> list[str]:
    """Nothing where they are not known. The variable has been derived."""
    rules = data.rules_used(name)
    if name in data.units or any(rule.where for rule in rules):
        return data.units.get(name, [])
    if rules and rules[0].copy_of.startswith("ADSL."):
        return data.inputs.store.variables("ADSL")[name].units
    unit = unit_variable(name)
    # AVAL's unit is its parameter's, and a result's is its test's.
    if unit and not unit.endswith(("AVALU", "RESU")) and not rules and data.try_derive(unit):
        return distinct_units(
            data.frame[unit].filter(data.frame[name].is_not_null()).cast(pl.String).unique()
        )
    return []


def units_of_result(data: RuleFrame, text: str) -> list[str]:
    return distinct_units(unit for name in sql.measures(text).kept for unit in units_of(data, name))
