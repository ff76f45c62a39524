"""A dataset's metadata: the words come from its build, and the sizes from the submitted values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from adam.build.freshness import Entry
from adam.engine.schema import VariableInfo
from adam.errors import Problems
from adam.io import Dataset
from adam.io.sas import to_numbers
from adam.submit.ascii import Ascii
from adam.submit.model import Codelist, Item, Table

_DIGITS = 15  # that a double always keeps
_SUBCLASSES = {"adae": "ADVERSE EVENT", "adtte": "TIME-TO-EVENT"}
# Their values are decided by the spec or by a builder, so the data give the whole list.
_LISTED = ("PARAMCD", "PARAM", "PARCAT1", "AVISIT", "BASETYPE", "DTYPE")


def describe(dataset: Dataset, entry: Entry, ascii: Ascii, dictionaries: Mapping[str, Codelist]) -> Table:
    problems, frame, items = Problems(), dataset.frame, []
    for variable in (VariableInfo(**given) for given in entry["variables"]):
        name = variable.name
        type_, length, decimals = size(frame[name])
        column = dataset.columns[name]
        item = Item(
            name=name,
            label=column.label,
            type=type_,
            length=(column.length or length) if type_ == "text" else length,
            decimals=decimals,
            format=column.format,
            required=variable.required,
            empty=frame[name].null_count() == frame.height,
            origin=variable.origin,
            source=variable.source,
            method=variable.method,
            plan=variable.plan,
        )
        with problems.catch():
            codelist = dictionaries.get(name) or _codelist(dataset, variable, type_, ascii)
            item = replace(item, codelist=codelist)
        if name == "DTYPE":
            item = replace(item, method=f"{item.method} {_derived_records(frame, entry)}".strip())
        if name in ("AVAL", "AVALC") and "PARAMCD" in frame.columns:
            item = replace(item, by_parameter=_by_parameter(item, frame, entry, ascii))
        items.append(item)
    problems.raise_any()
    return Table(
        name=dataset.name,
        label=dataset.label,
        dataset_class=entry["class"],
        subclass=_SUBCLASSES.get(entry["builder"], ""),
        structure=entry["structure"] or f"One record per {', '.join(entry['keys'])}",
        keys=entry["keys"],
        records=frame.height,
        plan=entry["plan"],
        items=items,
    )


def size(values: pl.Series) -> tuple[str, int, int | None]:
    """Define-XML's data type, length and decimal places. Dates and times are the numbers that SAS stores."""
    if values.dtype == pl.String:
        return "text", int(values.str.len_bytes().fill_null(0).to_numpy().max(initial=1)), None
    numbers = np.abs(np.asarray(to_numbers(values.drop_nulls().unique()), dtype=float))
    whole = len(f"{numbers.max(initial=0) // 1:.0f}")
    if whole <= _DIGITS and (numbers % 1 == 0).all():
        return "integer", whole, None
    most = max(1, _DIGITS - whole)
    places = next((n for n in range(1, most) if np.allclose(numbers.round(n), numbers, 1e-13, 0)), most)
    return "float", whole + places, places


def coded(value: str | float) -> str:
    """A value as Define-XML writes it."""
    return value if isinstance(value, str) else repr(float(value) + 0.0).removesuffix(".0")


def _codelist(dataset: Dataset, variable: VariableInfo, type_: str, ascii: Ascii) -> Codelist | None:
    frame, name = dataset.frame, variable.name
    if variable.terms:
        what = f"a term of {dataset.name}.{name}"
        terms = {
            ascii.strict(term, what) if type_ == "text" else coded(float(term)): meaning
            for term, meaning in variable.terms.items()
        }
        if type_ == "integer" and any("." in term for term in terms):
            type_ = "float"
        return Codelist(variable.codelist or name, type_, tuple(terms.items()))
    partner = _partner(frame, name)
    if not (partner or name in _LISTED):
        return None
    order = [n for n in ("PARAMN" if name == "PARAMCD" else f"{name}N", name) if n in frame.columns]
    rows = frame.unique(list({*order, partner or name})).drop_nulls(name).sort(order, nulls_last=True)
    meanings = rows[partner] if partner else [""] * rows.height
    terms = {coded(value): meaning or "" for value, meaning in zip(rows[name], meanings, strict=True)}
    own = name in _LISTED or name in ("PARAMN", "AVISITN")
    return Codelist(f"{dataset.name}.{name}" if own else name, type_, tuple(terms.items())) if terms else None


def _partner(frame: pl.DataFrame, name: str) -> str | None:
    """The text that a code stands for: PARAM for PARAMCD, TRT01P for TRT01PN, AVALCAT1 for AVALCA1N."""
    if name == "PARAMCD":
        partner = "PARAM"
    elif name.endswith("N") and frame.schema[name] == pl.Float64:
        partner = name[:-1] if name[:-1] in frame.columns else name[:-1].replace("CA", "CAT")
    else:
        return None
    if frame.schema.get(partner) != pl.String:
        return None
    pairs = frame.select(name, partner).drop_nulls(name).unique()
    return partner if pairs[name].is_unique().all() and not pairs[partner].has_nulls() else None


def _derived_records(frame: pl.DataFrame, entry: Entry) -> str:
    present = set(frame["DTYPE"].unique()) if "DTYPE" in frame.columns else set()
    return " ".join(
        f"Where DTYPE is {dtype}: {with_plan(step['method'], step['plan'])}"
        for dtype, step in entry["derived_records"].items()
        if dtype in present
    )


def _by_parameter(item: Item, frame: pl.DataFrame, entry: Entry, ascii: Ascii) -> dict[str, Item]:
    known = {ascii.value(code): parameter for code, parameter in entry["parameters"].items()}
    used = [name for name in ("PARAMCD", "PARAM", "DTYPE", item.name) if name in frame.columns]
    groups = frame.select(used).drop_nulls(["PARAMCD", item.name]).partition_by("PARAMCD", as_dict=True)
    items = {}
    for (code,), records in sorted(groups.items()):
        parameter = known.get(code, {})
        type_, length, decimals = size(records[item.name])
        method = parameter.get("method") or item.method
        # A method of several sentences has rules for all parameters, such as for limits of quantification.
        if method != item.method and ". " in item.method and not parameter.get("computed"):
            method += f" See also the method of {item.name}."
        items[code] = replace(
            item,
            label=(records["PARAM"][0] if "PARAM" in used else None) or code,
            type=type_,
            length=length,
            decimals=decimals,
            origin="Derived" if method else item.origin,
            method=f"{method} {_derived_records(records, entry)}".strip(),
            plan=parameter.get("plan") or item.plan,
            codelist=None,
        )
    return items


def with_plan(text: str, plan: str) -> str:
    return f"{text} (Analysis plan: {plan})".strip() if plan else text
