"""Results of one parameter that are not alike, such as supine and standing, are series of their own."""

from __future__ import annotations

import re
from collections.abc import Sequence

import polars as pl

from adam.engine.frame import RuleFrame

QUALIFIERS = (
    *("POS", "LOC", "LAT", "DIR", "PORTOT", "METHOD", "EVAL", "EVALID", "OBJ", "TSTDTL", "LNKID"),
    *("BDAGNT", "AGENT", "LEAD", "TSTCND"),
)
# Of any other variable we know no more than that it is not part of the result, its timing or its identity.
_NO_QUALIFIER = re.compile(
    r"STUDYID|DOMAIN|USUBJID|VISIT|EPOCH|.*(DTC|FL|ID|SIG|COM|COMM)"
    r"|..(TEST.*|OR.*|STRES.*|STNR.*|STREF.*|NRIND|RES.*|STAT|REASND|TPT.*|ELTM|TOX.*|SEV|XFN|LNKGRP|LOINC)"
)


def varying_qualifiers(data: RuleFrame, suffixes: Sequence[str] = QUALIFIERS) -> dict[str, pl.Expr]:
    """The source's qualifiers that have several values, by their own names."""
    held = data.source_columns()
    names = [*(domain + suffix for domain in data.domains for suffix in suffixes), "NHOID", "FOCID"]
    return {
        n: data.col(n)
        for n in names
        if n in held
        and data.values(data.col(n)).drop_nulls().n_unique() > 1
        and (n[2:] != "LNKID" or n[:2] in ("TR", "TU") or _recurs(data, n))
    }


def other_qualifiers(data: RuleFrame) -> dict[str, pl.Expr]:
    """Any further text of the source, supplemental or not, that most subjects have two of at one visit."""
    names = [
        name
        for name, column in data.source_columns().items()
        if data.frame[column].dtype == pl.String
        and name not in data.rules
        and name[2:] not in QUALIFIERS
        and not _NO_QUALIFIER.fullmatch(name)
    ]
    keys = data.derive_all(["USUBJID", "PARAMCD", "BASETYPE?", "VISITNUM?", "ADT?", "_TPT?"])
    names = [name for name in names if name not in keys]
    if not names or not (repeated := data.frame[keys].hash_rows().is_duplicated()).any():
        return {}
    original = data.optional("DTYPE").is_null()
    twice = data.frame[list(dict.fromkeys([*keys, *names]))].filter(data.values(original & repeated))
    subjects = data.frame["USUBJID", "PARAMCD"].unique().group_by("PARAMCD").len("all")
    both = twice.group_by(keys).agg(pl.col(name).n_unique() > 1 for name in names)
    counts = both.group_by("PARAMCD").agg(
        pl.col("USUBJID").filter(name).n_unique().alias(name) for name in names
    )
    counts, found = counts.join(subjects, on="PARAMCD"), dict[str, pl.Expr]()
    for name in names:
        if len(codes := counts.filter(pl.col(name) > pl.col("all") / 2)["PARAMCD"]):
            found[name] = pl.when(pl.col("PARAMCD").is_in(codes.implode())).then(pl.col(name).fill_null(""))
    return found


def series_parts(data: RuleFrame, among: pl.Expr, by: Sequence[str]) -> dict[str, pl.Expr]:
    """Each qualifier that tells series apart, with its value on the records of the parameters concerned.

    That is where some subject has a parameter in two ways at one visit. A qualifier that only changes from
    one visit to the next makes no series.
    """
    parts, qualifiers = dict[str, pl.Expr](), varying_qualifiers(data)
    visit = data.derive_all(["USUBJID", "PARAMCD", *by, "VISITNUM?", "ADT?"]) if qualifiers else []
    for name, value in qualifiers.items():
        kinds = data.frame.select(*visit, name).filter(data.values(among & value.is_not_null())).unique()
        subjects = kinds.with_columns(both=kinds.select(visit).is_duplicated()).group_by("PARAMCD", "USUBJID")
        shares = subjects.agg(pl.col("both").any()).group_by("PARAMCD").agg(pl.col("both").mean())
        # A retake at another site or by another method is no series, unless that is the rule.
        codes = shares.filter(pl.col("both") > (0.5 if name[2:] in ("LOC", "METHOD") else 0))["PARAMCD"]
        if len(codes):
            parts[name] = pl.when(pl.col("PARAMCD").is_in(codes.implode())).then(
                value.cast(pl.String).fill_null(f"NO {name}")
            )
    return parts


def _recurs(data: RuleFrame, name: str) -> bool:
    """Whether an identifier is followed over time, as a lesion's is and a specimen's is not."""
    keys = ["USUBJID", "PARAMCD", name]
    seen = data.frame.select(*keys, *data.derive_all(["VISITNUM?", "ADT?"])).drop_nulls(name).unique()
    return seen.select(keys).is_duplicated().any()


def joined(parts: Sequence[pl.Expr]) -> pl.Expr:
    return pl.concat_str(parts, separator=", ", ignore_nulls=True).replace("", None)
