"""Warns where one number would be made of values in different units."""

from __future__ import annotations

import re
from collections.abc import Sequence

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.variables import GROUP

# A variable, and the one that holds its unit. The first that the records have is taken.
_UNITS = [
    (r"(.+)", r"\1U"),
    (r"(.*DUR)N", r"\1U"),
    (r"BASE|CHG", "AVALU"),
    (r"[AN]([FR])RLT", r"\1RLTU"),
    (r"DOSE(\d\d)?[AP]", r"DOSE\1U"),
    (r"DOSEON|DOSCUMA", "DOSEU"),
    (r"(\w\w)DOS(?:E|TOT)", r"\1DOSU"),
    (r"(\w\w)STRESN", r"\1STRESU"),
]


def unit_of(records: pl.DataFrame, name: str) -> str | None:
    found = (match.expand(unit) for pattern, unit in _UNITS if (match := re.fullmatch(pattern, name)))
    return next((unit for unit in found if records.schema.get(unit) == pl.String), None)


def check_units(cohort: Cohort, records: pl.DataFrame, name: str, by: Sequence[str] = ()) -> None:
    """`by` are the variables that keep numbers apart. Groups do not, since they are there to be compared."""
    for unit in _units(cohort, records, name):
        apart = [one for one in dict.fromkeys(by) if one != GROUP]
        if unit in apart or records[unit].n_unique() < 2:
            continue
        known = records.select(*dict.fromkeys(["USUBJID", name, unit, *apart])).drop_nulls([name, unit])
        known = known.with_columns(pl.col(unit).str.to_uppercase())
        mixed = known.filter(pl.col(unit).n_unique().over(apart or pl.lit(0)) > 1) if known.height else known
        if mixed.height:
            units = mixed.group_by(unit).len().sort("len", unit, descending=[True, False])[unit]
            cohort.warn(
                "mixed-units",
                f"{name} is taken across records in different units: {unit} is {' and '.join(units)}",
                f"Convert it to one unit in ADaM or under variables, or put {unit} in page_by.",
                mixed.filter(pl.col(unit) != units[0])["USUBJID"].unique().sort(),
            )


def check_rescaled(cohort: Cohort, change: str) -> None:
    """A change that the display converts must not stand under a baseline that it does not."""
    own, aval = (getattr(cohort.variables.described.get(name), "sql", None) for name in (change, "AVAL"))
    if own and not aval and re.search("[*/]", own) and not re.search(r"PCHG|R2BASE|/[\s\w(]*BASE", own):
        message = f"{change} is converted, but the baseline above it is AVAL as it is stored"
        cohort.warn("mixed-units", message, "Convert AVAL under variables too.", of_page=False)


def _units(cohort: Cohort, records: pl.DataFrame, name: str, within: Sequence[str] = ()) -> list[str]:
    """A computed number has the units of its inputs, unless it reads them, and so presumably converts."""
    described = cohort.variables.described.get(name)
    if described is None or described.sql is None or name in within:
        return list(filter(None, [unit_of(records, name)]))
    inputs = [one for one in sql.columns(described.sql) if one in records.schema]
    numbers = [one for one in inputs if records.schema[one].is_numeric()]
    found = [unit for one in numbers for unit in _units(cohort, records, one, [*within, name])]
    return [unit for unit in dict.fromkeys(found) if unit not in inputs]
