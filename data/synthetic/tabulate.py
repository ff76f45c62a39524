"""Turn a simulated trial into SDTM datasets, adding the variables that follow from those collected."""

from __future__ import annotations

import re
from collections import defaultdict
from datetime import date

import polars as pl

from adam.io import Column, Dataset
from data.synthetic.labels import DOMAINS, NUMERIC, QUALIFIERS, VARIABLES
from data.synthetic.trial import Record, Subject, Trial, iso

_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def datasets(trial: Trial) -> list[Dataset]:
    tables: dict[str, list[Record]] = defaultdict(list)
    for subject in sorted(trial.subjects.values(), key=lambda subject: subject.id):
        keys = {"STUDYID": trial.id, "USUBJID": f"{trial.id}-{subject.id}"}
        first_dose = subject.records["DM"][0]["RFSTDTC"]
        for domain, records in (subject.records | {"SV": _visits(trial, subject)}).items():
            for number, record in enumerate(records, 1):
                row: Record = keys | {"DOMAIN": domain} | record
                if domain not in ("DM", "SV"):
                    row[f"{domain}SEQ"] = number
                for qualifier in _qualifiers(domain, number, row.pop("supp", {})):
                    tables[f"SUPP{domain}"].append(keys | qualifier)
                _add_timing(trial, domain, row, first_dose)
                if f"{domain}ORRES" in row:
                    _standardise(domain, row)
                tables[domain].append(row)
    tables["TS"] = _summary(trial, tables["DM"])
    return [_dataset(name, rows) for name, rows in sorted(tables.items())]


def _visits(trial: Trial, subject: Subject) -> list[Record]:
    """A visit lasts from its first assessment to its last."""
    dates: dict[str, list[str]] = defaultdict(list)
    for domain, records in subject.records.items():
        for record in records:
            if "VISIT" in record and f"{domain}DTC" in record:
                dates[record["VISIT"]].append(record[f"{domain}DTC"][:10])
    rows = []
    for name in sorted(subject.visits, key=lambda name: trial.visits[name].number):
        seen = dates[name] or [iso(subject.visits[name])[:10]]
        rows.append({"VISIT": name, "SVSTDTC": min(seen), "SVENDTC": max(seen)})
    return rows


def _qualifiers(domain: str, number: int, values: Record) -> list[Record]:
    idvar, idvarval = (None, None) if domain == "DM" else (f"{domain}SEQ", str(number))
    common = {"RDOMAIN": domain, "IDVAR": idvar, "IDVARVAL": idvarval, "QORIG": "Collected", "QEVAL": None}
    return [
        common | {"QNAM": name, "QLABEL": QUALIFIERS[name], "QVAL": value}
        for name, value in values.items()
        if value is not None
    ]


def _add_timing(trial: Trial, domain: str, row: Record, first_dose: str | None) -> None:
    if "VISIT" in row:
        row["VISITNUM"], row["VISITDY"], _ = trial.visits[row["VISIT"]]
    for kind in (domain, f"{domain}ST", f"{domain}EN"):
        when = row.get(f"{kind}DTC")
        if first_dose and when and len(when) >= 10:
            elapsed = (date.fromisoformat(when[:10]) - date.fromisoformat(first_dose[:10])).days
            row[f"{kind}DY"] = elapsed + (elapsed >= 0)


def _standardise(domain: str, row: Record) -> None:
    """Results are collected in the standard unit, so the standard variables are copies."""
    text, unit = row[f"{domain}ORRES"], row.pop(f"{domain}ORRESU", None)
    row[f"{domain}STRESC"] = text
    number = float(text) if text and _NUMBER.fullmatch(text) else None
    if domain != "IE":
        row |= {f"{domain}STRESN": number, f"{domain}ORRESU": unit, f"{domain}STRESU": unit}
    if text is None:
        row[f"{domain}STAT"] = "NOT DONE"
    if f"{domain}STNRHI" in row:
        low, high = row[f"{domain}STNRLO"], row[f"{domain}STNRHI"]
        row |= {f"{domain}ORNRLO": f"{low:g}", f"{domain}ORNRHI": f"{high:g}"}
        if text:
            value = float(text.lstrip("<>"))
            row[f"{domain}NRIND"] = "LOW" if value < low else "HIGH" if value > high else "NORMAL"


def _summary(trial: Trial, subjects: list[Record]) -> list[Record]:
    parameters = [
        ("TITLE", "Trial Title", f"Synthetic data: {trial.title}"),
        ("SSTDTC", "Study Start Date", min(row["RFICDTC"] for row in subjects)),
        ("SENDTC", "Study End Date", max(row["RFPENDTC"] for row in subjects)),
        ("ACTSUB", "Actual Number of Subjects", str(sum(bool(row["ARMCD"]) for row in subjects))),
        ("SDTIGVER", "SDTM IG Version", "3.4"),
        ("SDTMVER", "SDTM Version", "2.0"),
    ]
    return [
        {"STUDYID": trial.id, "DOMAIN": "TS", "TSSEQ": 1, "TSPARMCD": code, "TSPARM": name, "TSVAL": value}
        for code, name, value in parameters
    ]


def _dataset(name: str, rows: list[Record]) -> Dataset:
    generic = {key.replace("--", name): key for key in VARIABLES}
    present = sorted(set().union(*rows), key=list(generic).index)
    frame = pl.DataFrame(
        pl.Series(key, [row.get(key) for row in rows], pl.Float64 if generic[key] in NUMERIC else pl.String)
        for key in present
    )
    label = DOMAINS.get(name, f"Supplemental Qualifiers for {name[4:]}")
    return Dataset(name, frame, label, {key: Column(VARIABLES[generic[key]]) for key in present})
