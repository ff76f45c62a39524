"""Names, labels, types and the variables that a dataset must have."""

import re

import polars as pl

from adam.validate.data import ADSL, OCCDS, Data, Hit, Hits, type_of
from adam.validate.rule import IG, OURS, PARAMETERS, TRANSPORT, rule
from adam.validate.standard import expected_label, expected_type

NAME = r"[A-Z][A-Z0-9_]{0,7}"
_LABEL_BYTES, _VALUE_BYTES = 40, 200
_TEMPORAL = ("date", "datetime", "time")


@rule("META01", "error", TRANSPORT, "A dataset's name is up to 8 letters, digits and underscores.")
def dataset_name(data: Data) -> Hits:
    if not re.fullmatch(NAME, data.name):
        yield Hit("", "the name is not up to 8 letters, digits and underscores, starting with a letter")


@rule("META02", "warning", IG, "A dataset's name starts with AD.")
def dataset_prefix(data: Data) -> Hits:
    if not data.name.startswith("AD"):
        yield Hit("", "the name does not start with AD")


@rule("META03", "error", OURS, "The name inside a file is the file's name.")
def stored_name(data: Data) -> Hits:
    if data.dataset.name != data.name:
        yield Hit("", f"the dataset inside {data.path.name} is named {data.dataset.name}")


@rule("META04", "error", IG, "A dataset has a label of up to 40 bytes.")
def dataset_label(data: Data) -> Hits:
    if not (size := len(data.dataset.label.encode())):
        yield Hit("", "the dataset has no label")
    elif size > _LABEL_BYTES:
        yield Hit("", f"the dataset's label has {size} bytes, above {_LABEL_BYTES}")


@rule("META05", "error", IG, "A variable's name is up to 8 letters, digits and underscores, a letter first.")
def variable_names(data: Data) -> Hits:
    for name in data.types:
        if not re.fullmatch(NAME, name):
            yield Hit(name, f"{name} is not up to 8 letters, digits and underscores, starting with a letter")


@rule("META06", "error", IG, "A variable has a label of up to 40 bytes.")
def labels(data: Data) -> Hits:
    sizes = {name: len(data.column(name).label.encode()) for name in data.types}
    if not any(sizes.values()):
        yield Hit("", "no variable has a label")
        return
    for name, size in sizes.items():
        if not size:
            yield Hit(name, f"{name} has no label")
        elif size > _LABEL_BYTES:
            yield Hit(name, f"the label of {name} has {size} bytes, above {_LABEL_BYTES}")


@rule("META07", "warning", IG, "The commonest standard variables have their standard labels, in any case.")
def standard_labels(data: Data) -> Hits:
    for name in data.types:
        label, expected = data.column(name).label, expected_label(name)
        if label and expected and label.casefold() != expected.casefold():
            yield Hit(name, f'{name} is labelled "{label}", not "{expected}"')


@rule("META08", "error", IG, "A standard variable is text or numeric as the standard has it.")
def standard_types(data: Data) -> Hits:
    for values in data.dataset.frame:
        expected, actual = expected_type(values.name), type_of(values)
        if expected in ("text", "number") and actual != expected and values.count():
            yield Hit(values.name, f"{values.name} is of type {actual}, not {expected}")


@rule("META09", "error", IG, "`*DT`, `*DTM` and `*TM` are numeric, with a date, datetime and time format.")
def temporal_types(data: Data) -> Hits:
    for values in data.dataset.frame:
        expected, actual = expected_type(values.name), type_of(values)
        if expected in _TEMPORAL and actual != expected and values.count():
            found = "a plain number" if actual == "number" else f"of type {actual}"
            yield Hit(values.name, f"{values.name} is {found}, not a {expected} with a {expected} format")


@rule("META10", "error", IG, "A text value has up to 200 bytes.")
def value_lengths(data: Data) -> Hits:
    for name in data.named(".*", "text"):
        size = data.frame[name].str.len_bytes()
        yield from data.where(size > _VALUE_BYTES, f"{name} is over {_VALUE_BYTES} bytes", name, bytes=size)


@rule("META11", "warning", OURS, "Values and labels are printable ASCII, which every reader shows alike.")
def ascii_text(data: Data) -> Hits:
    for name, label in [("", data.dataset.label), *((name, data.column(name).label) for name in data.types)]:
        if re.search("[^ -~]", label):
            yield Hit(name, f"the label of {name or 'the dataset'} is not printable ASCII: {label!r}")
    for name in data.named(".*", "text"):
        odd = data.frame[name].str.contains("[^ -~]")
        yield from data.where(odd, f"{name} is not printable ASCII", name, distinct=[name])


@rule("META12", "error", IG, "A dataset has the variables that its class requires.")
def required_variables(data: Data) -> Hits:
    names = ["STUDYID", "USUBJID"]
    if data.kind == ADSL:
        names += ["SUBJID", "SITEID", "AGE", "AGEU", "SEX", "RACE", "ARM", "TRT01P"]
    elif data.kind in PARAMETERS:
        names += ["PARAM", "PARAMCD", *([] if data.has("AVALC") else ["AVAL"])]
    elif data.kind == OCCDS and data.present("AETERM", "AEDECOD"):
        names += ["AETERM", "AEDECOD", "AEBODSYS"]
    for name in names:
        if not data.has(name):
            yield Hit(name, f"there is no {name}{' or AVALC' * (name == 'AVAL')}")


@rule("META13", "error", IG, "STUDYID, USUBJID, PARAM and PARAMCD are never missing.")
def required_values(data: Data) -> Hits:
    for name in data.present("STUDYID", "USUBJID", "PARAM", "PARAMCD"):
        yield from data.where(pl.col(name).is_null(), f"{name} is missing", name)


@rule(
    "META14",
    "error",
    IG,
    "An index in a name has its form: two digits in TRTxxP and ANLzzFL, no leading 0 in CRITy.",
)
def indexes(data: Data) -> Hits:
    for name in data.named(r"TRT(\d|00|\d{3})[PA]N?|ANL(\d|00|\d{3})F[LN]"):
        yield Hit(name, f"the index in {name} is not two digits from 01")
    for name in data.named(r"(CRIT|SHIFT|PARCAT|AVALCAT|AGEGR|SITEGR|RACEGR)0\d*(N|F[LN])?"):
        yield Hit(name, f"the index in {name} starts with 0")


@rule("META15", "error", IG, "ASEQ is unique within a subject.")
def sequence(data: Data) -> Hits:
    if data.has("USUBJID", "ASEQ"):
        repeated = pl.struct("USUBJID", "ASEQ").is_duplicated() & pl.col("ASEQ").is_not_null()
        yield from data.where(repeated, "ASEQ is repeated within a subject", "ASEQ")


@rule("META16", "warning", OURS, "No record is an exact copy of another.")
def copies(data: Data) -> Hits:
    if data.frame.height:
        yield from data.where(
            data.frame.hash_rows().is_duplicated(), "records are the same in every variable"
        )


@rule("META17", "warning", OURS, "A dataset has records.")
def empty(data: Data) -> Hits:
    if not data.frame.height:
        yield Hit("", "there are no records")
