"""Checks on SDTM as it is loaded. Each adds what it finds to `problems`, so one run reports all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from adam import iso8601
from adam.errors import AdamError, Problems
from adam.io.dataset import Dataset
from adam.io.standard import sdtm_type

_TRIAL_DESIGN = {"TA", "TD", "TE", "TI", "TM", "TS", "TV", "TX", "DI", "DO", "DT", "OI"}
_NO_SEQUENCE = {"DM", "SV", "DR"}


def prefix_of(domain: str) -> str:
    """The two letters that start a domain's variables. APMH, about associated persons, uses MH."""
    return domain[2:4] if domain.startswith("AP") and len(domain) == 4 else domain[:2]


def identifiers(domain: str) -> list[str]:
    """The variables that every record of a domain must have."""
    prefix = prefix_of(domain)
    if prefix != domain:  # Associated persons, RELREC and the like have no one shape.
        return []
    if domain in _TRIAL_DESIGN:
        return ["STUDYID"]
    return ["STUDYID", "USUBJID", *([] if domain in _NO_SEQUENCE else [f"{prefix}SEQ"])]


def with_standard_types(dataset: Dataset, domain: str, path: Path, problems: Problems) -> Dataset:
    """Standard variables in their standard types, where that changes no value; else a problem."""
    frame, columns, notes = dataset.frame, dict(dataset.columns), list(dataset.notes)
    for values in frame.get_columns():
        name, wanted = values.name, sdtm_type(values.name, prefix_of(domain))
        dtype = pl.Float64 if wanted == "number" else pl.String
        if wanted is None or values.dtype == dtype:
            continue
        converted = _to_number(values) if wanted == "number" else _to_text(values)
        should = "a number" if wanted == "number" else "ISO 8601 text" if name.endswith("DTC") else "text"
        if (lost := converted.is_null() & values.is_not_null()).any():
            records = _shown(frame.filter(lost), domain, name)
            remedy = "Correct these values, or the variable's type."
            problems.add(AdamError(f"{name} must be {should}", where=path, records=records, remedy=remedy))
        elif values.count():
            notes.append(f"{path.name}: {name} should be {should} and was converted.")
        frame = frame.with_columns(converted)
        columns[name] = replace(columns[name], format="", length=None)
    return replace(dataset, frame=frame, columns=columns, notes=tuple(notes))


def _to_number(values: pl.Series) -> pl.Series:
    if values.dtype != pl.String:
        return values.cast(pl.Float64).clear(len(values))
    numbers = values.str.strip_chars().cast(pl.Float64, strict=False)
    return numbers.set(~numbers.is_finite().fill_null(False), None)


def _to_text(values: pl.Series) -> pl.Series:
    is_dtc = values.name.endswith("DTC")
    if is_dtc and values.dtype in (pl.Date, pl.Datetime):
        return values.dt.to_string("%Y-%m-%d" if values.dtype == pl.Date else "%Y-%m-%dT%H:%M:%S%.f")
    if is_dtc or values.dtype != pl.Float64:
        return values.cast(pl.String).clear(len(values))
    return values.cast(pl.String).str.strip_suffix(".0")


def check_part(part: Dataset, domain: str, where: object, problems: Problems) -> None:
    """What one file can show: identifiers, the DOMAIN value and dates."""

    def report(message: str, remedy: str, records: pl.DataFrame | None = None) -> None:
        problems.add(AdamError(message, where=where, records=records, remedy=remedy))

    frame, required = part.frame, identifiers(domain)
    if absent := [name for name in required if name not in frame.columns]:
        report(f"{domain} has no {', '.join(absent)}", f"SDTM requires {', '.join(required)} in {domain}.")
    for name in required:
        if name in frame.columns and frame[name].has_nulls():
            blank = frame.with_row_index("Row", 1).filter(pl.col(name).is_null())
            report(f"{name} is blank in {domain}", "Every record needs it.", _shown(blank, domain, "Row"))
    if required and "DOMAIN" in frame.columns:
        allowed = (domain, part.name.partition("_")[0])  # Some write FACE in the split file FACE.
        others = [
            value for value in frame["DOMAIN"].unique().drop_nulls().sort() if value.upper() not in allowed
        ]
        if others:
            report(f"DOMAIN is {', '.join(others[:5])}, not {domain}", "Name each file after its domain.")
    for name in frame.columns:
        if name.endswith("DTC"):
            bad = frame.select(pl.col(name).unique()).filter(iso8601.invalid(pl.col(name)))
            if bad.height:
                report(
                    f"{domain}.{name} has values that are not ISO 8601 dates",
                    "Use a real date as YYYY-MM-DDThh:mm:ss, leaving off the parts that are unknown. "
                    "With no date, leave it blank.",
                    _shown(frame.join(bad, on=name, how="semi", maintain_order="left"), domain, name),
                )


def check_keys(frame: pl.DataFrame, domain: str, files: Sequence[str], problems: Problems) -> None:
    """One DM record a subject; elsewhere, one record for each subject and --SEQ."""
    keys = identifiers(domain)[1:]
    if not keys or (len(keys) == 1 and domain != "DM") or not set(keys) <= set(frame.columns):
        return
    known = frame.select(keys).drop_nulls()
    # Equal hashes are needed for equal keys, and far cheaper to count.
    if known.hash_rows().n_unique() == known.height:
        return
    repeated = known.group_by(keys).len("Records").filter(pl.col("Records") > 1).sort(keys)
    if repeated.is_empty():
        return
    if domain == "DM":
        message, remedy = "DM has more than one record for a subject", "Keep one record for each USUBJID."
    else:
        message, remedy = f"{keys[1]} repeats within a subject", "Number each subject's records uniquely."
    if len(files) > 1:
        remedy += " That holds across split files: keep the whole domain or its parts here, not both."
    problems.add(AdamError(message, where=", ".join(files), records=repeated, remedy=remedy))


def check_subjects(
    frame: pl.DataFrame, domain: str, dm: pl.DataFrame, where: str, problems: Problems
) -> None:
    """Every subject is in DM."""
    strangers = frame.group_by("USUBJID").len("Records").drop_nulls().join(dm, on="USUBJID", how="anti")
    if strangers.height:
        problems.add(
            AdamError(
                f"{domain} has subjects that are not in DM",
                where=where,
                records=strangers.sort("USUBJID"),
                remedy="Add them to DM or correct USUBJID; check that both files are from the same data cut.",
            )
        )


def _shown(frame: pl.DataFrame, domain: str, name: str) -> pl.DataFrame:
    names = dict.fromkeys(["USUBJID", f"{prefix_of(domain)}SEQ", name])
    return frame.select(column for column in names if column in frame.columns)
