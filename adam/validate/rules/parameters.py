"""Parameters, their criteria, reference ranges and visit windows."""

import polars as pl

from adam.numbers import denoise
from adam.validate.data import Data, Hit, Hits
from adam.validate.rule import IG, OURS, PARAMETERS, rule
from adam.validate.rules.metadata import NAME
from adam.validate.rules.pairs import determined

_CRITERIA = {r"(CRIT\d+)": r"\1FL", r"(MCRIT\d+)": r"\1ML"}


@rule("PARM01", "error", IG, "PARAMCD is up to 8 capitals, digits and underscores, a letter first.")
def codes(data: Data) -> Hits:
    if data.has("PARAMCD", of="text"):
        invalid = ~pl.col("PARAMCD").str.contains(f"^{NAME}$")
        message = "PARAMCD is not up to 8 capitals, digits and underscores, starting with a letter"
        yield from data.where(invalid, message, "PARAMCD", distinct=["PARAMCD"])


@rule("PARM02", "error", IG, "CRITy and CRITyFL come together, as do MCRITy and MCRITyML.")
def criteria_pairs(data: Data) -> Hits:
    for name in data.named(r"CRIT\d+(FL)?|MCRIT\d+(ML)?"):
        other = name[:-2] if name.endswith("L") else name + ("ML" if name[0] == "M" else "FL")
        if not data.has(other):
            yield Hit(name, f"there is {name} but no {other}")


@rule("PARM03", "error", IG, "A record with a result for a criterion names the criterion.")
def criteria_named(data: Data) -> Hits:
    for name, result in (pair for names in _CRITERIA.items() for pair in data.twins(*names)):
        lone = pl.col(result).is_not_null() & pl.col(name).is_null()
        yield from data.where(lone, f"{result} is given but {name} is missing", name, result)


@rule("PARM04", "error", IG, "CRITy and MCRITy have one text within a parameter.", *PARAMETERS)
def criteria_text(data: Data) -> Hits:
    for name in data.named(r"M?CRIT\d+"):
        yield from determined(data, name, "PARAMCD")


@rule("PARM05", "error", OURS, "A lower limit (ANRLO, AyLO, AWLO) is not above its upper limit.")
def limits(data: Data) -> Hits:
    for low, high in data.twins(r"(A(?:NR|W|\d+))LO", r"\1HI"):
        if data.has(low, high, of="number"):
            yield from data.where(pl.col(low) > pl.col(high), f"{low} is above {high}", low, high)


@rule("PARM06", "warning", OURS, "An ANRIND of LOW, NORMAL or HIGH agrees with AVAL, ANRLO and ANRHI.")
def range_indicator(data: Data) -> Hits:
    if data.has("AVAL", "ANRLO", "ANRHI", of="number") and data.has("ANRIND", of="text"):
        value, low, high = (denoise(pl.col(name)) for name in ("AVAL", "ANRLO", "ANRHI"))
        stated = pl.col("ANRIND").str.to_uppercase()
        # A value on a limit may count either way.
        wrong = (
            (stated.is_in(["NORMAL", "N"]) & ((value < low) | (value > high)))
            | (stated.is_in(["LOW", "L"]) & (value > low))
            | (stated.is_in(["HIGH", "H"]) & (value < high))
        )
        yield from data.where(wrong, "ANRIND contradicts the range", "ANRIND", "AVAL", "ANRLO", "ANRHI")


def _in_days(data: Data) -> pl.Expr:
    return pl.col("AWU").str.contains("(?i)^d(ays?)?$") if data.has("AWU", of="text") else pl.lit(True)


@rule("PARM07", "warning", OURS, "An observed record's ADY is inside its window in days, AWLO to AWHI.")
def window(data: Data) -> Hits:
    if data.has("ADY", "AWLO", "AWHI", of="number"):
        out = (pl.col("ADY") < pl.col("AWLO")) | (pl.col("ADY") > pl.col("AWHI"))
        wrong = out & data.observed & _in_days(data)
        yield from data.where(wrong, "ADY is outside its window", "ADY", "AWLO", "AWHI", "AVISIT")


@rule("PARM08", "warning", IG, "An observed record's AWTDIFF in days is the distance from ADY to AWTARGET.")
def window_distance(data: Data) -> Hits:
    if data.has("ADY", "AWTARGET", "AWTDIFF", of="number"):
        day, target, stated = pl.col("ADY"), pl.col("AWTARGET"), pl.col("AWTDIFF")
        gap = (day - target).abs()
        # Across the missing day 0, the distance may be counted with it or without.
        wrong = (stated != gap) & (stated != gap - (day * target < 0)) & data.observed & _in_days(data)
        yield from data.where(wrong, "AWTDIFF is not the distance to AWTARGET", "AWTDIFF", "ADY", "AWTARGET")
