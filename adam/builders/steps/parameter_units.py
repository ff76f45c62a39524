"""The units that go into a computed parameter, and the one that comes out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from adam import sql
from adam.builders.steps.parameters import check_unit, require_parameter
from adam.derive.units import distinct_units, refuse_mixed_units
from adam.engine.context import BuildContext
from adam.engine.units import units_of
from adam.errors import AdamError
from adam.spec.findings import Findings, Parameter

_CONVERT = "Convert one of them with its `value` and `unit`."


def result_unit(
    context: BuildContext[Findings],
    parameter: Parameter,
    inputs: Sequence[str],
    formula: tuple[str, Mapping[str, Sequence[str]]] | None,
) -> str | None:
    """A formula's own unit, or the inputs' where the result keeps it. Stops on inputs that do not fit."""
    if formula:
        unit, arguments = formula
        for argument, allowed in arguments.items():
            name = parameter.inputs[argument]
            if name in context.parameters:
                require_parameter(context, name, allowed)
                continue
            for held in units_of(context.data, name):
                better = (
                    "Use AAGE, which is in years." if name == "AGE" else "Convert it where it is derived."
                )
                check_unit(name, held, allowed, better)
        return unit

    def units(names: set[str]) -> list[str]:
        return distinct_units(context.parameters[name].unit for name in names & set(inputs))

    measures = sql.measures(parameter.sql or parameter.summary or "NULL")
    for names in measures.together if parameter.sql else ():
        if len(found := units(names)) > 1:
            listed = " and ".join(sorted(names & set(inputs)))
            raise AdamError(
                f"{listed} are added or compared, but are in {' and '.join(found)}", remedy=_CONVERT
            )
    # Units such as mg/mmol are meant to differ, and then the parameter names its own.
    for names in measures.divided if "/" not in _stated_unit(parameter) else ():
        if len(found := units(names)) > 1:
            codes = sorted(names & set(inputs))
            context.data.review.warn(
                "mixed-units",
                f"A ratio of {' and '.join(codes)} divides results in {' and '.join(found)}",
                f"{_CONVERT} If the ratio has a unit, give it `unit`.",
                context.data.frame.filter(pl.col("PARAMCD").is_in(codes)).select("USUBJID").unique(),
            )
    kept = units(measures.kept if parameter.sql else set(inputs) if "AVAL" in measures.kept else set())
    return kept[0] if len(kept) == 1 else None


def _stated_unit(parameter: Parameter) -> str:
    return parameter.unit or (parameter.label or "").partition("(")[2]


def refuse_pooled_units(
    context: BuildContext[Findings], parameter: Parameter, records: pl.DataFrame, by: list[str]
) -> None:
    """A summary that names the parameter or the unit is taken to tell them apart itself."""
    text = parameter.summary or ""
    if "AVAL" not in sql.measures(text).pooled or {"PARAMCD", "AVALU"} & set(sql.columns(text)):
        return
    unit = pl.coalesce(
        pl.when(pl.col("PARAMCD") == code).then(
            pl.col(context.parameter_units[code])
            if code in context.parameter_units
            else pl.lit(context.parameters[code].unit, pl.String)
        )
        for code in parameter.of
    )
    refuse_mixed_units(
        records.filter(pl.col("AVAL") != 0).with_columns(unit=unit), "AVAL", "unit", by, _CONVERT
    )
