"""From a dataset's spec to its finished, validated records and their description."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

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
from adam.builders.conform import conform
from adam.builders.describe import describe_variable
from adam.builders.draft import Draft
from adam.builders.inputs import Inputs
from adam.builders.sources import ROW, ROWS, open_sources
from adam.builders.steps.source_records import choose_records
from adam.builders.steps.variables import define_variables
from adam.builders.work import Rule, placed
from adam.builders.written import numbered_last, written_keys, written_variables
from adam.derive.selection import sorted_by
from adam.errors import AdamError, Problems, located
from adam.spec.datasets import DatasetSpec
from adam.spec.load import DatasetFile
from adam.validate.schema import VariableInfo, validate

BUILDERS: dict[str, Callable[[Draft[Any]], None]] = {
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
    draft: Draft[DatasetSpec]
    """When tracing, its frame still has every column, in the order of `frame`."""


def assemble(file: DatasetFile, inputs: Inputs) -> Built:
    spec, document = file.spec, file.document
    with located(document.path), placed(document.where(), file.name):
        places = [document.where("source", index) for index in range(len(spec.source))]
        work, origins = open_sources(inputs, file.name, spec.source, places)
        draft = Draft(work, spec, file, inputs.library.spec, origins)
        define_variables(draft)
        BUILDERS[spec.builder](draft)
        work.compact()

        names = written_variables(draft)
        keys = written_keys(draft, names)
        derived = [name for name in names if not numbered_last(draft, name)]
        _finish(draft, derived)
        _put_in_order(draft, derived, [key for key in keys if key in derived])
        if derived != names:
            _number(draft)
        problems, variables = Problems(), []
        for name in names:
            with problems.catch():
                variables.append(describe_variable(draft, name))
        problems.raise_any()
        frame = work.frame.select(_stored(draft, variable) for variable in variables)
        validate(frame, variables, keys)
    return Built(frame, variables, keys, draft)


def _stored(draft: Draft[DatasetSpec], variable: VariableInfo) -> pl.Series:
    values = draft.work.frame[variable.name]
    # Text from a file or a rule has been tidied already. What derive.py returns has not.
    if values.dtype == pl.String and variable.type == "text" and not draft.work.inputs.files:
        return values
    return conform(draft.work, variable.name, values, variable.type)


def _finish(draft: Draft[DatasetSpec], names: list[str]) -> None:
    work, spec = draft.work, draft.spec
    if spec.final_where:
        with draft.at("final_where"):
            work.frame = work.frame.filter(work.condition(spec.final_where))
    if spec.finish:
        with draft.at("finish"):
            hidden = [name for name in (ROW, ROWS) if name in work.frame.columns]
            given = work.frame.select(*work.names([*names, *spec.finish.inputs]), *hidden)
            result = work.inputs.call(spec.finish.function, spec.finish.datasets, given)
            if not isinstance(result, pl.DataFrame) or set(names) - set(result.columns):
                raise AdamError(
                    f"{spec.finish.function} did not return the dataset",
                    remedy="Return a DataFrame with all its variables.",
                )
            work.frame = result


def _put_in_order(draft: Draft[DatasetSpec], names: list[str], keys: list[str]) -> None:
    work = draft.work
    wanted = work.frame.columns if work.inputs.tracing else names
    work.frame = work.frame.select(wanted)
    work.frame = sorted_by(work.frame, keys)


def _number(draft: Draft[DatasetSpec]) -> None:
    number = pl.int_range(pl.len()).over("USUBJID") + 1.0
    draft.work.frame = draft.work.frame.with_columns(ASEQ=number)
    draft.work.used["ASEQ"] = Rule(
        lambda: number, "1, 2, 3, ... within the subject, in the order of the keys."
    )
