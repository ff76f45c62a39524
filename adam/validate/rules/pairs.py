"""Variables that determine each other."""

import re
from collections.abc import Sequence

import polars as pl

from adam.validate.data import Data, Hit, Hits
from adam.validate.rule import IG, OURS, PARAMETERS, rule
from adam.validate.standard import CODED


def determined(data: Data, name: str, by: str, within: Sequence[str] = ()) -> Hits:
    """Among records that have both, each value of `by` goes with one value of `name`."""
    if not data.has(name, by):
        return
    group = data.present(*within, by)
    pairs = data.frame.select(*group, name).drop_nulls([name, by]).unique()
    if pairs.select(group).is_duplicated().any():
        several = pl.col(name).drop_nulls().n_unique().over(group) > 1
        bad = several & pl.col(name).is_not_null() & pl.col(by).is_not_null()
        scope = f" within {' and '.join(group[:-1])}" if group[:-1] else ""
        yield from data.where(
            bad, f"one {by} has several {name}{scope}", name, *group, distinct=[*group, name]
        )


def _one_to_one(data: Data, pairs: Sequence[tuple[str, str]], within: Sequence[str] = ()) -> Hits:
    for first, second in pairs:
        yield from determined(data, first, second, within)
        yield from determined(data, second, first, within)


def _coded(data: Data, *topics: str) -> list[tuple[str, str]]:
    return [pair for topic in topics for names in CODED[topic].items() for pair in data.twins(*names)]


@rule("PAIR01", "error", IG, "PARAM and PARAMCD are one to one.")
def parameter_codes(data: Data) -> Hits:
    return _one_to_one(data, [("PARAM", "PARAMCD")])


@rule("PAIR02", "error", IG, "PARAM and PARAMN are one to one.")
def parameter_numbers(data: Data) -> Hits:
    return _one_to_one(data, _coded(data, "parameter"))


@rule("PAIR03", "error", IG, "AVISIT and AVISITN are one to one within a parameter.")
def visits(data: Data) -> Hits:
    return _one_to_one(data, _coded(data, "visit"), ["PARAMCD"])


@rule("PAIR04", "error", IG, "ATPT and ATPTN are one to one within a parameter and ATPTREF.")
def timepoints(data: Data) -> Hits:
    return _one_to_one(data, _coded(data, "timepoint"), ["PARAMCD", "ATPTREF"])


@rule("PAIR05", "error", IG, "A treatment variable and its number are one to one.")
def treatments(data: Data) -> Hits:
    return _one_to_one(data, _coded(data, "treatment"))


@rule(
    "PAIR06",
    "error",
    IG,
    "A grouping (`*GRy`, RACE, PARCATy, APHASE and the like) and its number are one to one.",
)
def groups(data: Data) -> Hits:
    return _one_to_one(data, _coded(data, "group"))


@rule(
    "PAIR07",
    "error",
    IG,
    "A category (AVALCATy, SHIFTy and the like) and its number are one to one within a parameter.",
)
def categories(data: Data) -> Hits:
    return _one_to_one(data, _coded(data, "category"), ["PARAMCD"])


@rule("PAIR08", "warning", IG, "AVAL and AVALC are one to one within a parameter, where both are given.")
def values(data: Data) -> Hits:
    return _one_to_one(data, [("AVALC", "AVAL")], ["PARAMCD"])


@rule("PAIR09", "error", IG, "A parameter is in one PARCATy.", *PARAMETERS)
def parameter_categories(data: Data) -> Hits:
    for name in data.named(r"PARCAT\d+"):
        yield from determined(data, name, "PARAMCD")


@rule("PAIR10", "warning", IG, "A text variable and its number are both given or both missing.")
def both_or_neither(data: Data) -> Hits:
    for text, number in _coded(data, *CODED):
        lone = pl.col(text).is_null() != pl.col(number).is_null()
        message = f"only one of {text} and {number} is given"
        yield from data.where(lone, message, number, text, distinct=[text, number])


@rule("PAIR11", "error", IG, "A variable that numbers another has that variable beside it.")
def primary(data: Data) -> Hits:
    pattern = r"(AVISIT|ATPT|TRT(\d\d)?[PA]|(AGE|RACE|SITE)GR\d+|RACE|PARCAT\d+|SHIFT\d+|APHASE)N"
    for name in data.named(pattern):
        if not data.has(name[:-1]):
            yield Hit(name, f"there is {name} but no {name[:-1]}")


@rule("PAIR12", "warning", OURS, "A value of AVAL, BASE, CHG or PCHG is in one category within a parameter.")
def categorised(data: Data) -> Hits:
    for name in data.named(r"(AVAL|BASE|P?CHG)CAT\d+"):
        yield from determined(data, name, re.sub(r"CAT\d+", "", name), ["PARAMCD"])
