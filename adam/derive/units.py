"""Units of measure: when two are the same, and which variable holds another's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import polars as pl

from adam.derive.selection import identify
from adam.errors import AdamError

_PER_YEAR = {"YEAR": 1.0, "MONTH": 12.0, "WEEK": 365.25 / 7, "DAY": 365.25, "HOUR": 365.25 * 24}
_SPELLINGS = {"msec": "ms", "bpm": "beats/min", "year": "years"}
_OF_VARIABLE = {"AGE": "AGEU", "AAGE": "AAGEU", "AVAL": "AVALU", "DOSEA": "DOSEU"}
_OF_SUFFIX = {"STRESN": "STRESU", "ORRES": "ORRESU", "DOSE": "DOSU", "DOSTOT": "DOSU"}


def plain_unit(text: str) -> str:
    """Units are compared as written, apart from case, spaces, ^ and a few other spellings."""
    plain = text.casefold().replace("μ", "u").replace(" ", "").replace("^", "").replace("²", "2")
    return _SPELLINGS.get(plain, plain)


def distinct_units(units: Iterable[str | None]) -> list[str]:
    """One spelling of each unit."""
    return sorted({plain_unit(unit): unit for unit in sorted(filter(None, units), reverse=True)}.values())


def refuse_mixed_units(records: pl.DataFrame, value: str, unit: str, by: Sequence[str], remedy: str) -> None:
    """Stop if a group's values, which are about to be combined, are in several units."""
    spellings = records[unit].cast(pl.String).drop_nulls().unique()
    if len(distinct_units(spellings)) < 2:
        return
    plain = pl.col(unit).replace({text: plain_unit(text) for text in spellings})
    valued = records.filter(pl.col(value).is_not_null(), plain.is_not_null())
    if (mixed := valued.filter(plain.n_unique().over(by) > 1)).height:
        raise AdamError(
            f"{value} would be combined across units: {', '.join(distinct_units(mixed[unit]))}",
            records=identify(mixed, [value, unit]),
            remedy=remedy,
        )


def unit_variable(name: str) -> str | None:
    """AGEU for AGE, LBSTRESU for LBSTRESN, _DOSU for _DOSE, and so on."""
    prefix = name[: 1 if name.startswith("_") else 2]
    suffix = _OF_SUFFIX.get(name.removeprefix(prefix))
    return _OF_VARIABLE.get(name) or (suffix and prefix + suffix)


def age_in_years(age: pl.Expr, unit: pl.Expr) -> pl.Expr:
    """A year is 365.25 days. An age with no unit is in years, and one in an unknown unit is missing."""
    name = unit.fill_null("YEAR").str.to_uppercase().str.strip_suffix("S")
    return age / name.replace_strict(_PER_YEAR | {"YR": 1.0}, default=None, return_dtype=pl.Float64)
