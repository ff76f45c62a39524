"""The subjects of a display, and the variables that it computes."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from adam import sql
from adam.errors import AdamError
from tlf.analysis.aggregates import looked_up, within_parameters
from tlf.analysis.conditions import among, compute, meets, require
from tlf.analysis.no_record import filled_in, from_records
from tlf.analysis.origins import Origins
from tlf.analysis.syntax import partitions
from tlf.analysis.variables import GROUP, INDIVIDUAL
from tlf.keys.display import Display

UNNAMED = "_WHERE"
"""Starts the name of a variable that stands for a part of `where`."""


def check_subjects(adsl: pl.DataFrame, records: pl.DataFrame, name: str) -> None:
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


def population(display: Display, adsl: pl.DataFrame, conditions: Sequence[str]) -> pl.DataFrame:
    """The subjects who meet `conditions`, with the variables that can be computed from ADSL.

    What compares a subject with others, as a median does, is worked out among those who meet the rest.
    """
    subjects, relative = _computed(display, adsl)
    later = [text for text in conditions if _compares(text, relative)]
    chosen = meets(subjects, *(text for text in conditions if text not in later))
    subjects = _computed(display, adsl.filter(chosen))[0] if relative else subjects.filter(chosen)
    return subjects.filter(meets(subjects, *later))


def _computed(display: Display, adsl: pl.DataFrame) -> tuple[pl.DataFrame, set[str]]:
    relative: set[str] = set()
    for name, variable in display.variables.items():
        if not variable.sql or not all(other in adsl.schema for other in sql.columns(variable.sql)):
            continue
        if display.options.dataset.upper() == "ADSL" or not INDIVIDUAL & partitions(variable.sql):
            adsl = adsl.with_columns(compute(adsl, variable.sql).alias(name))
            relative.update([name] * _compares(variable.sql, relative))
    return adsl, relative


def _compares(text: str, relative: set[str]) -> bool:
    return sql.reads_other_records(text) or not relative.isdisjoint(sql.columns(text))


def with_variables(
    display: Display, subjects: pl.DataFrame, at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`at_risk` and `records` with the spec's computed variables, of which `subjects` has ADSL's already.

    One that is the study's may belong to another dataset.
    """
    computed = [name for name, variable in display.variables.items() if variable.sql]
    known = [name for name in computed if name in subjects.schema and name not in origins.period]
    at_risk = at_risk.drop(known, strict=False).join(
        subjects.select("USUBJID", *known), on="USUBJID", maintain_order="left"
    )
    for name, variable in display.variables.items():
        needed = name in display.options.variables or name.startswith(UNNAMED)
        if variable.sql is None:
            require(records, [name] if needed and name != GROUP else [])
            continue
        # One that replaces a variable must not be passed over, or the original would be shown in its place.
        if not (
            needed
            or name in records.schema
            or all(other in records.schema for other in sql.columns(variable.sql))
        ):
            continue
        text, across = variable.sql, sql.reads_other_records(variable.sql)
        if name.startswith(UNNAMED):
            sql.condition(text, records.schema)  # so that an error quotes the user's own text
        of_subjects = origins.of_subject(text)
        origins.define(name, text)
        if name not in known if of_subjects else origins.at_risk([name]) and not across:
            at_risk = at_risk.with_columns(compute(at_risk, text).alias(name))
        if not across and name in origins.tallies and name not in sql.columns(text):
            absent = at_risk.filter(~among(at_risk, records))
            origins.unsure.setdefault(name, []).extend(filled_in(absent, origins, name, text))
        if across and of_subjects:
            records = records.with_columns(looked_up(records, at_risk, ["USUBJID"], name))
            continue
        records = records.with_columns(within_parameters(records, origins, text).alias(name))
        if across and origins.at_risk([name]):
            at_risk = at_risk.with_columns(from_records(at_risk, records, origins, name, text))
    return at_risk, records
