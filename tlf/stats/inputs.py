"""Checks that every method makes of its arguments."""

from collections.abc import Collection, Iterable, Sequence

import polars as pl

from adam.errors import AdamError, nearest

Names = str | Sequence[str] | None


def names(given: Names) -> list[str]:
    """One name, several or none, as a list without repeats."""
    return [given] if isinstance(given, str) else list(dict.fromkeys(given or ()))


def require(data: pl.DataFrame, variables: Iterable[str]) -> None:
    for name in variables:
        if name not in data.columns:
            raise AdamError(f"the data has no variable {name}", remedy=nearest(name, data.columns))


def numbers(data: pl.DataFrame, name: str) -> pl.Series:
    """A numeric variable as floats, with NaN as missing."""
    require(data, [name])
    column = data[name]
    if not column.dtype.is_numeric() and column.null_count() < len(column):
        raise AdamError(f"{name} is {column.dtype}, not numeric", remedy="Analyse a numeric variable.")
    column = column.cast(pl.Float64).fill_nan(None)
    if column.is_infinite().any():
        raise AdamError(
            f"{name} has infinite values",
            records=data.filter(column.is_infinite()).select(names([*data.columns[:3], name])),
            remedy="Correct them, or set them to missing.",
        )
    return column


def check_level(level: float) -> float:
    """The upper probability of a two-sided interval: 0.975 for a level of 0.95."""
    if not 0 < level < 1:
        raise AdamError(f"{level} is not a confidence level", remedy="Give a fraction, such as 0.95.")
    return (1 + level) / 2


def check_choice(what: str, given: str, known: Collection[str]) -> None:
    if given not in known:
        raise AdamError(f"unknown {what} {given!r}", remedy=nearest(str(given), known))


def check_free(variables: Iterable[str], results: Collection[str]) -> None:
    """Grouping variables stand beside the results, so they cannot share a name with one."""
    for name in variables:
        if name in results:
            raise AdamError(f"{name} is also the name of a result column", remedy="Rename the variable.")
