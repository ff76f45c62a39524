"""Chooses the subjects and records of a display."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.errors import AdamError
from tlf.shells.data import AdamData
from tlf.shells.groups import assign
from tlf.shells.page import Page
from tlf.shells.variables import GROUP, Variables, compute, meets, require
from tlf.spec.display import Display


def select(display: Display, data: AdamData) -> Page:
    """All that `display` shows, as one page."""
    options = display.options
    adsl, dataset = data["ADSL"], data[options.dataset]
    _check_subjects(adsl.frame, dataset.frame, dataset.name)
    subjects = _with_variables(adsl.frame, display, strict=False)
    subjects = subjects.filter(meets(subjects, display.population, *options.subjects))
    borrowed = [name for name in adsl.frame.columns if name not in dataset.frame.schema]
    population = adsl.frame.select("USUBJID", *borrowed).join(subjects, on="USUBJID", how="semi")
    records = dataset.frame.with_row_index("_record").join(population, on="USUBJID", maintain_order="left")
    records = _with_variables(records, display, strict=True)
    subject_level = _subject_level(subjects, records, [*dataset.frame.columns, *display.variables])
    if display.id.startswith("t"):
        _check_where(options.where, subjects, subject_level)
    records = records.filter(meets(records, *options.where))
    labels = {name: column.label for source in (adsl, dataset) for name, column in source.columns.items()}
    variables = Variables(display.variables, labels | {GROUP: display.groups.label})
    subjects, records = assign(display.groups, subjects, records, variables)
    return Page(display, data, variables, subjects, records, dataset.frame, subject_level)


def _check_subjects(adsl: pl.DataFrame, records: pl.DataFrame, name: str) -> None:
    require(adsl, ["USUBJID"])
    require(records, ["USUBJID"])
    if (twice := adsl["USUBJID"].is_duplicated()).any():
        raise AdamError(
            "ADSL has more than one record for a subject", records=adsl.filter(twice).select("USUBJID")
        )
    unknown = records.select("USUBJID").unique().join(adsl, on="USUBJID", how="anti")
    if unknown.height:
        raise AdamError(
            f"{name} has subjects who are not in ADSL",
            records=unknown.sort("USUBJID"),
            remedy="Build both datasets from the same data.",
        )


def _with_variables(frame: pl.DataFrame, display: Display, *, strict: bool) -> pl.DataFrame:
    """Add the spec's computed variables. One that is the study's may belong to another dataset."""
    for name, variable in display.variables.items():
        needed = strict and name in display.options.variables
        if variable.sql is None:
            require(frame, [name] if needed and name != GROUP else [])
            continue
        # One that replaces a variable must not be passed over, or the original would be shown in its place.
        needed |= strict and name in frame.schema
        if needed or all(other in frame.schema for other in sql.columns(variable.sql)):
            frame = frame.with_columns(compute(frame, variable.sql).alias(name))
    return frame


def _subject_level(subjects: pl.DataFrame, records: pl.DataFrame, own: list[str]) -> frozenset[str]:
    """ADSL's variables, but for those of the records' `own` that have other values there."""
    shared = [name for name in subjects.columns if name in own]
    seen = records.select(shared).unique()
    adsl = seen.select("USUBJID").join(subjects, on="USUBJID", how="left", maintain_order="left")
    differing = {name for name in shared if not seen[name].equals(adsl[name])}
    return frozenset({GROUP, *subjects.columns} - differing)


def _check_where(conditions: list[str], subjects: pl.DataFrame, subject_level: frozenset[str]) -> None:
    """Choosing a cohort with `where` would leave the others in N, and every percentage too small."""
    for part in (part for text in conditions for part in sql.conjuncts(text)):
        names = set(sql.columns(part))
        if names and names <= subject_level and not meets(subjects, part).all():
            raise AdamError(
                f"where chooses subjects, but N would still count the others: {part}",
                remedy="Move this condition to the key subjects.",
            )
