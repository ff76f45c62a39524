"""From a dataset's spec to its finished, validated records and their description."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from adam.build.checks import check_dataset
from adam.builders import (
    adae,
    adeff,
    adeg,
    adex,
    adlb,
    adpd,
    adpk,
    adpp,
    adsl,
    adtte,
    advs,
    findings,
    occurrences,
)
from adam.derive.selection import sorted_by
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.describe import describe_variable
from adam.engine.inputs import Inputs
from adam.engine.layers import define_variables
from adam.engine.output_variables import numbered_last, written_keys, written_variables
from adam.engine.rule import Derivation, Rule, State, placed
from adam.engine.schema import VariableInfo, validate
from adam.engine.source_records import choose_records
from adam.engine.sources import ROW, ROWS, open_sources
from adam.errors import AdamError, Problems, located
from adam.spec.datasets import DatasetSpec
from adam.spec.load import DatasetFile

BUILDERS: dict[str, Callable[[BuildContext[Any]], None]] = {
    "adsl": adsl.build,
    "occurrences": occurrences.build,
    "adae": adae.build,
    "adcm": occurrences.build,
    "admh": occurrences.build,
    "findings": findings.build,
    "adlb": adlb.build,
    "advs": advs.build,
    "adeg": adeg.build,
    "adeff": adeff.build,
    "adpd": adpd.build,
    "adex": adex.build,
    "adpk": adpk.build,
    "adpp": adpp.build,
    "adtte": adtte.build,
    "other": choose_records,
}


@dataclass
class Built:
    frame: pl.DataFrame
    variables: list[VariableInfo]
    keys: list[str]
    context: BuildContext[DatasetSpec]
    """When tracing, its frame still has every column, in the order of `frame`."""


def assemble(file: DatasetFile, inputs: Inputs) -> Built:
    spec, document = file.spec, file.document
    with located(document.path), placed(document.where(), file.name):
        places = [document.where("source", index) for index in range(len(spec.source))]
        data, origins = open_sources(inputs, file.name, spec.source, places)
        context = BuildContext(data, spec, file, inputs.store.spec, origins)
        define_variables(context)
        BUILDERS[spec.builder](context)
        data.compact()

        names = written_variables(context)
        keys = written_keys(context, names)
        derived = [name for name in names if not numbered_last(context, name)]
        check_dataset(context, derived)
        _finish(context, derived)
        _put_in_order(context, derived, [key for key in keys if key in derived])
        if derived != names:
            _number(context)
        problems, variables = Problems(), []
        for name in names:
            with problems.catch():
                variables.append(describe_variable(context, name))
        problems.raise_any()
        frame = data.frame.select(_stored(context, variable) for variable in variables)
        validate(frame, variables, keys)
    inputs.warnings += inputs.review.warnings(file.name)
    inputs.notes += inputs.review.notes()
    return Built(frame, variables, keys, context)


def _stored(context: BuildContext[DatasetSpec], variable: VariableInfo) -> pl.Series:
    values = context.data.frame[variable.name]
    # Text from a file or a rule has been tidied already. What derive.py returns has not.
    if values.dtype == pl.String and variable.type == "text" and not context.data.inputs.files:
        return values
    return conform(context.data, variable.name, values, variable.type)


def _finish(context: BuildContext[DatasetSpec], names: list[str]) -> None:
    data, spec = context.data, context.spec
    if spec.final_where:
        with context.at("final_where"):
            kept = data.frame.filter(data.condition(spec.final_where))
            data.review.count("Left out by `final_where`", kept.height - data.frame.height)
            data.frame = kept
    if spec.finish:
        with context.at("finish"):
            hidden = [name for name in (ROW, ROWS) if name in data.frame.columns]
            given = data.frame.select(*data.derive_all([*names, *spec.finish.inputs]), *hidden)
            result = data.inputs.call(spec.finish.function, spec.finish.datasets, given)
            if not isinstance(result, pl.DataFrame) or set(names) - set(result.columns):
                raise AdamError(
                    f"{spec.finish.function} did not return the dataset",
                    remedy="Return a DataFrame with all its variables.",
                )
            data.review.count(f"Changed by {spec.finish.function}", result.height - data.frame.height)
            data.frame = result


def _put_in_order(context: BuildContext[DatasetSpec], names: list[str], keys: list[str]) -> None:
    data = context.data
    wanted = data.frame.columns if data.inputs.tracing else names
    data.frame = data.frame.select(wanted)
    data.frame = sorted_by(data.frame, keys)


def _number(context: BuildContext[DatasetSpec]) -> None:
    number = pl.int_range(pl.len()).over("USUBJID") + 1.0
    context.data.frame = context.data.frame.with_columns(ASEQ=number)
    rule = Rule(lambda: number, "1, 2, 3, ... within the subject, in the order of the keys.")
    context.data.derivations["ASEQ"] = Derivation([rule], state=State.FIXED)
