"""The baseline record, and the values copied from it."""

import polars as pl

from adam.validate.data import Data, Hit, Hits, unequal
from adam.validate.rule import IG, OURS, PARAMETERS, rule

_COPIES = {"BASEC": "AVALC", "BNRIND": "ANRIND"} | {f"BTOXGR{end}": f"ATOXGR{end}" for end in ("", "L", "H")}


def _group(data: Data) -> list[str]:
    """The variables within which there is one baseline; none if that cannot be told."""
    usable = data.has("USUBJID", "PARAMCD", "ABLFL")
    return data.present("USUBJID", "PARAMCD", "BASETYPE") if usable else []


def _baselines(data: Data) -> pl.Expr:
    return (pl.col("ABLFL").cast(pl.String) == "Y").sum().over(_group(data))


def _copied(data: Data, name: str, source: str) -> Hits:
    if _group(data) and data.has(name, source) and data.has("ABLFL", of="text"):
        expected = pl.when(data.yes("ABLFL")).then(source).max().over(_group(data))
        differs = unequal(data.frame[name], data.frame.select(expected).to_series())
        wrong = (_baselines(data) == 1) & pl.col(name).is_not_null() & differs
        message = f"{name} is not the {source} of the baseline record"
        yield from data.where(wrong, message, name, "BASETYPE", "AVISIT", expected=expected)


@rule("BASE01", "error", IG, "A subject has at most one baseline for a parameter and BASETYPE.", *PARAMETERS)
def one_baseline(data: Data) -> Hits:
    if _group(data):
        several = data.yes("ABLFL") & (_baselines(data) > 1)
        shown = ("ABLFL", "BASETYPE", "AVISIT", "ATPT", "ADT", "AVAL")
        yield from data.where(several, "there is more than one baseline record", *shown)


@rule("BASE02", "error", IG, "BASE is the AVAL of the baseline record.", *PARAMETERS)
def base(data: Data) -> Hits:
    return _copied(data, "BASE", "AVAL")


@rule("BASE03", "error", IG, "BASEC, BNRIND and BTOXGR are those of the baseline record.", *PARAMETERS)
def other_copies(data: Data) -> Hits:
    for name, source in _COPIES.items():
        yield from _copied(data, name, source)


@rule(
    "BASE04", "error", IG, "Where BASE or BASEC is given, a record is flagged as the baseline.", *PARAMETERS
)
def flagged(data: Data) -> Hits:
    for name in data.present("BASE", "BASEC"):
        if _group(data):
            lone = pl.col(name).is_not_null() & (_baselines(data) == 0)
            message = f"{name} is given but no record has ABLFL Y"
            yield from data.where(lone, message, name, *_group(data), distinct=_group(data))
        elif not data.has("ABLFL") and data.frame[name].count():
            yield Hit(name, f"there is {name} but no ABLFL")


@rule(
    "BASE05",
    "warning",
    OURS,
    "A baseline record has a value, if a record on or before its day has one.",
    *PARAMETERS,
)
def valued(data: Data) -> Hits:
    names, days = data.present("AVAL", "AVALC"), data.named("ADT", "date") or data.named("ADY", "number")
    if names and days and _group(data):
        given, day = pl.any_horizontal(pl.col(names).is_not_null()), pl.col(days[0])
        empty = data.yes("ABLFL") & ~given & (pl.when(given).then(day).min().over(_group(data)) <= day)
        yield from data.where(
            empty, "the baseline has no value, though an earlier record has", "ABLFL", *days
        )


@rule(
    "BASE06", "error", IG, "In a parameter that uses BASETYPE, every record with a BASE has one.", *PARAMETERS
)
def base_types(data: Data) -> Hits:
    if data.has("PARAMCD", "BASETYPE", "BASE"):
        typed = pl.col("BASETYPE").is_not_null()
        lacking = typed.any().over("PARAMCD") & ~typed & pl.col("BASE").is_not_null()
        yield from data.where(lacking, "BASETYPE is missing", "BASETYPE", "BASE", "AVISIT")
