"""The decimal places of the data, from which those of each statistic follow."""

from __future__ import annotations

import polars as pl

from adam.errors import AdamError, nearest
from tlf.analysis.cohort import Cohort
from tlf.analysis.text import precision

# These are in the unit of AVAL, and so have its precision.
_LIKE_AVAL = ("AVAL", "BASE", "CHG")


def places(cohort: Cohort, value: str, records: pl.DataFrame | None = None) -> int:
    """The places of one value of the variable `value`, for the parameters in `records` or the page."""
    options = cohort.display.options
    check(cohort)
    if isinstance(options.decimals, int):
        return options.decimals
    given = options.decimals or {}
    records = cohort.records if records is None else records
    codes = records["PARAMCD"].unique().to_list() if "PARAMCD" in records.schema else []
    if value in given:
        return given[value]
    if value in _LIKE_AVAL and codes and all(code in given for code in codes):
        return max(given[code] for code in codes)
    found = 1 if value == "PCHG" else precision(_recorded(cohort, value, records, codes))
    return found if options.max_decimals is None else min(found, options.max_decimals)


def check(cohort: Cohort) -> None:
    given = cohort.display.options.decimals
    if isinstance(given, dict):
        known = cohort.records.columns
        if "PARAMCD" in cohort.source.schema:
            known += cohort.source["PARAMCD"].drop_nulls().unique().to_list()
        if unknown := [name for name in given if name not in known]:
            message = f"decimals names no variable or PARAMCD: {unknown[0]}"
            raise AdamError(message, remedy=nearest(unknown[0], known))


def _recorded(cohort: Cohort, value: str, records: pl.DataFrame, codes: list[str]) -> pl.Series:
    """Values from the whole dataset, so that every display of a parameter has the same places."""
    name = "AVAL" if value in _LIKE_AVAL and "AVAL" in cohort.source.schema else value
    if name not in cohort.source.schema or name in cohort.display.variables:
        return records[value]
    rows = cohort.source.select(pl.selectors.by_name(name, "PARAMCD", "DTYPE", require_all=False))
    if codes and "PARAMCD" in rows.schema:
        rows = rows.filter(pl.col("PARAMCD").is_in(codes))
    if "DTYPE" in rows.schema and rows["DTYPE"].has_nulls():
        rows = rows.filter(pl.col("DTYPE").is_null())  # a mean of replicates has places that nobody measured
    return rows[name]
