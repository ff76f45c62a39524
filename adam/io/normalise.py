"""Brings what any reader found to the one form that `Dataset` promises."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import polars as pl

from adam.errors import AdamError
from adam.io.dataset import Column, Dataset
from adam.io.sas import DATETIME, from_numbers, in_calendar, tidy_format

_EXACT_INTEGERS = 2**53


def variable_names(names: Iterable[str]) -> list[str]:
    """Names in upper case; an error if one is then blank, repeated or unusable."""
    upper = [name.strip().upper() for name in names]
    if "" in upper:
        raise AdamError(f"variable {upper.index('') + 1} has no name", remedy="Name it or remove it.")
    for name in upper:
        if name == "*" or (name.startswith("^") and name.endswith("$")):  # polars takes these as patterns.
            raise AdamError(f"a variable cannot be named {name}", remedy="Rename it.")
    if repeated := [name for name, count in Counter(upper).items() if count > 1]:
        raise AdamError(
            f"more than one variable is named {', '.join(repeated)}",
            remedy="Rename or remove one. Upper and lower case are the same.",
        )
    return upper


def clean_text(values: pl.Series) -> pl.Series:
    """Text without trailing blanks, and null where nothing is left."""
    return values.str.strip_chars_end(" \0").replace("", None)


def storable(values: pl.Series) -> pl.Series:
    """A column as one of the five types of a dataset; an error if that would change a value."""
    dtype = values.dtype
    if dtype in (pl.Date, pl.Datetime) and not in_calendar(values):
        raise AdamError(f"{values.name} has a date outside the years 1 to 9999", remedy="Correct it.")
    if dtype in (pl.String, pl.Float64, pl.Date, pl.Time):
        return values
    if dtype in (pl.Categorical, pl.Enum, pl.Null):
        return values.cast(pl.String)
    if dtype == pl.Datetime:
        # The clock time is kept: clinical data has no time zones, but R marks every datetime with one.
        return values.dt.replace_time_zone(None).cast(DATETIME)
    if dtype.is_integer():
        extreme = max((end for end in (values.min(), values.max(), 0) if isinstance(end, int)), key=abs)
        if abs(extreme) > _EXACT_INTEGERS:
            raise AdamError(
                f"{values.name} holds {extreme!r}, which has more digits than a SAS number keeps",
                remedy="Store it as text.",
            )
        return values.cast(pl.Float64)
    if dtype.is_float() or dtype.is_decimal():  # Through text, so that 3.6 does not become 3.5999999.
        return values.cast(pl.String).cast(pl.Float64)
    raise AdamError(
        f"{values.name} is of type {dtype}, which a dataset cannot hold",
        remedy="Make it text, a number, a date, a datetime or a time.",
    )


def assemble(
    name: str, label: str, variables: Sequence[tuple[pl.Series, Column]], notes: Iterable[str] = ()
) -> Dataset:
    """A dataset from storable columns with clean text. Numbers with date or time formats become those."""
    notes, series, columns = list(notes), [], {}
    names = variable_names(values.name for values, _ in variables)
    for variable, (values, column) in zip(names, variables, strict=True):
        values = values.alias(variable)
        column = replace(column, label=column.label.rstrip(), format=tidy_format(column.format))
        if values.dtype != pl.String:
            column = replace(column, length=None)
        if values.dtype == pl.Float64:
            try:
                values = from_numbers(values, column.format)
            except AdamError as error:
                notes.append(f"{error.message}, so it stays a number.")
        series.append(values)
        columns[variable] = column
    return Dataset(name.strip().upper(), pl.DataFrame(series), label.rstrip(), columns, tuple(notes))
