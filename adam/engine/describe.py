"""A written variable's description: the spec's words, or else its predecessor's, or else its rule's."""

from __future__ import annotations

import re

import polars as pl

from adam import sql
from adam.engine.codelists import copied_from, terms
from adam.engine.context import BuildContext
from adam.engine.methods import describe_added, explained
from adam.engine.schema import DTYPES, VariableInfo
from adam.engine.units import units_of
from adam.errors import AdamError, located
from adam.io.sas import DEFAULT_FORMATS
from adam.io.supp import Qualifier
from adam.spec.datasets import DatasetSpec
from adam.spec.load import sdtm_label


def describe_variable(context: BuildContext[DatasetSpec], name: str) -> VariableInfo:
    data, variable = context.data, context.variable(name)
    definition = context.study.definitions(context.file).get(name)
    where = definition.where if definition else ""
    with located(where or context.file.document.path):
        source = copied_from(context, name)
        before = _predecessor(context, source)
        rule = next(iter(data.rules_used(name)), None)
        type_ = variable.type or before.type or _type_of(name, data.frame[name])
        # A study's words for an ADSL variable hold wherever it is copied.
        same_name = before.name == name and not (definition and definition.variable.label)
        label = (
            (before.label if same_name else "")
            or variable.label
            or _companion_label(context, name)
            or before.label
            or (sdtm_label(name) if source or name in data.source_columns() else "")
        )
        if not label and definition and not source:
            raise AdamError(
                f"{name} has no label", remedy="Give it one, or start its name with _ to leave it unwritten."
            )
        if not label:
            data.inputs.note(f"{name} has no label in its source, so its name serves")
        listed = terms(context, name)
    constant = bool(variable.sql and sql.is_constant(variable.sql))
    origin = variable.origin or ("Predecessor" if source else "Assigned" if constant else "Derived")
    inherited = before.codelist if listed is not None and listed == before.terms else ""
    return VariableInfo(
        name=name,
        label=label or name,
        type=type_,
        format=variable.format or DEFAULT_FORMATS.get(type_) or (before.format if type_ != "text" else ""),
        length=variable.length,
        required=variable.required,
        codelist=variable.codelist
        if isinstance(variable.codelist, str)
        else inherited or (name if listed else ""),
        terms=listed,
        origin=origin,
        source=source,
        method=variable.method or (_remarks(context, name, source) if source else _method(context, name)),
        plan=variable.plan or (rule and rule.plan) or "",
        where=where,
        units=units_of(data, name),
    )


def _method(context: BuildContext[DatasetSpec], name: str) -> str:
    """The words of each layer that was used, then those of the unwritten variables that they name."""
    data = context.data
    layers = [rule.method for rule in reversed(data.rules_used(name)) if rule.method]
    text = re.sub(" Then: (?=Only where|Otherwise)", " ", " Then: ".join(dict.fromkeys(layers)))
    text = f"{text} {describe_added(context.spec, name)}".strip()
    if context.spec.finish and not text:
        text = f"Set by {context.spec.finish.function} in derive.py."
    return explained(context, text or "Set by the steps that add records.", name)


def _remarks(context: BuildContext[DatasetSpec], name: str, source: str) -> str:
    """Where a copied variable is not to be found in its predecessor: in SUPP--, or on added records."""
    qualifiers = " ".join(
        f"QVAL of SUPP{origin.dataset.name} where QNAM is {own}."
        for origin in context.origins
        for own, column in origin.dataset.columns.items()
        if isinstance(column, Qualifier) and f"{origin.dataset.name}.{own}" in source.split(", ")
    )
    return explained(context, f"{qualifiers} {describe_added(context.spec, name)}", name)


def _predecessor(context: BuildContext[DatasetSpec], source: str) -> VariableInfo:
    dataset, _, name = source.partition(", ")[0].partition(".")
    inputs = context.data.inputs
    if not source or dataset == context.file.name:
        return VariableInfo("", "", "")
    if inputs.is_adam(dataset):
        return inputs.store.variables(dataset)[name]
    columns = [origin.dataset.columns[name] for origin in context.origins if name in origin.dataset.columns]
    return (
        VariableInfo(name, columns[0].label, "", columns[0].format) if columns else VariableInfo("", "", "")
    )


def _companion_label(context: BuildContext[DatasetSpec], name: str) -> str:
    if name.endswith(("DTF", "TMF")) and context.variable(f"{name[:-3]}DT").date:
        return f"{'Date' if name.endswith('DTF') else 'Time'} Imputation Flag of {name[:-3]}DT"
    label = context.variable(name[:-1]).label if name.endswith("N") else None
    return f"{label} (N)" if label else ""


def _type_of(name: str, values: pl.Series) -> str:
    if values.dtype.is_numeric():
        return "float"
    for type_, dtype in DTYPES.items():
        if values.dtype.base_type() == dtype.base_type():
            return type_
    remedy = "For a flag, use `when`." if values.dtype == pl.Boolean else "Give it a `type`."
    raise AdamError(f"{name} cannot be written: its rule gives {values.dtype}", remedy=remedy)
