"""SQL conditions as the range checks of a where clause, which must select the very same records."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from adam import sql
from adam.numbers import denoise
from adam.submit.ascii import Ascii
from adam.submit.describe import coded
from adam.submit.model import Check

MAX_LISTED = 100

_ORDERS: dict[str, Any] = {"LT": operator.lt, "LE": operator.le, "GT": operator.gt, "GE": operator.ge}


def checks(part: str, frame: pl.DataFrame, ascii: Ascii) -> list[Check] | None:
    """One condition as checks on the submitted values, or None where no checks select the same records."""
    chosen = meets(frame, part)
    names = sql.columns(part)
    if not names:
        return [] if chosen.all() else None
    if len(names) > 1 or sql.reads_other_records(part):
        return None
    values = frame[names[0]]
    if values.dtype == pl.String:
        values = values.replace({old: ascii.value(old) or None for old in values.drop_nulls().unique()})
    for found in (_as_written(part, values), _as_list(chosen, values)):
        found = [replace(check, values=tuple(map(ascii.value, check.values))) for check in found]
        if found and _selected(found, values).equals(chosen):
            return found
    return None


def meets(frame: pl.DataFrame, text: str) -> pl.Series:
    try:
        return frame.with_columns(_met=sql.condition(text, frame.schema))["_met"]
    except pl.exceptions.PolarsError as error:
        raise sql.failure(text, error) from error


def _as_written(part: str, values: pl.Series) -> list[Check]:
    written = sql.comparison(part)
    if written is None:
        return []
    if not written.values:
        return [Check(values.name, written.comparator, ("",))]
    if any(values.dtype != (pl.String if isinstance(v, str) else pl.Float64) for v in written.values):
        return []
    given = tuple(map(coded, written.values))
    if written.comparator == "BETWEEN":
        return [Check(values.name, "GE", given[:1]), Check(values.name, "LE", given[1:])]
    made = [Check(values.name, written.comparator, given)]
    # In SAS a missing value is unequal to and below all others. In SQL it meets no comparison.
    if made[0].comparator in ("NE", "NOTIN", "LT", "LE") and values.has_nulls():
        made.append(Check(values.name, "NE", ("",)))
    return made


def _as_list(chosen: pl.Series, values: pl.Series) -> list[Check]:
    if values.dtype not in (pl.String, pl.Float64):
        return []
    for comparators, mask in ((("EQ", "IN"), chosen), (("NE", "NOTIN"), ~chosen)):
        distinct = values.filter(mask).unique().sort()
        measured = values.dtype == pl.Float64 and (distinct % 1 != 0).any()
        if 0 < len(distinct) <= MAX_LISTED and not measured:
            listed = tuple("" if value is None else coded(value) for value in distinct)
            return [Check(values.name, comparators[len(listed) > 1], listed)]
    return []


def _selected(found: Sequence[Check], values: pl.Series) -> pl.Series:
    """The records that meet all the checks, as SAS would read them."""
    text = values.dtype == pl.String
    column = pl.col(values.name)
    column = denoise(column) if values.dtype == pl.Float64 else column
    conditions = []
    for check in found:
        given = [value if text else float(value) for value in check.values if value]
        if check.comparator in _ORDERS:
            below = check.comparator in ("LT", "LE")
            bound = given[0] if given else None
            conditions.append(_ORDERS[check.comparator](column, bound).fill_null(below))
        else:
            among = column.is_in(given).fill_null("" in check.values) if given else column.is_null()
            conditions.append(among if check.comparator in ("EQ", "IN") else ~among)
    return values.to_frame().select(pl.all_horizontal(conditions)).to_series()
