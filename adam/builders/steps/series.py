"""Results of one parameter that are not alike, such as supine and standing, are series of their own."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from adam.engine.frame import RuleFrame

QUALIFIERS: tuple[str, ...] = (
    "POS",
    "LOC",
    "LAT",
    "DIR",
    "METHOD",
    "EVAL",
    "EVALID",
    "OBJ",
    "TSTDTL",
    "LNKID",
)
QUALIFIERS += ("BDAGNT", "AGENT", "LEAD", "TSTCND")


def varying_qualifiers(data: RuleFrame, suffixes: Sequence[str] = QUALIFIERS) -> dict[str, pl.Expr]:
    """The source's qualifiers that have several values, by their own names."""
    held = data.source_columns()
    names = (domain + suffix for domain in data.domains for suffix in suffixes)
    return {
        n: data.col(n) for n in names if n in held and data.values(data.col(n)).drop_nulls().n_unique() > 1
    }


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


def joined(parts: Sequence[pl.Expr]) -> pl.Expr:
    return pl.concat_str(parts, separator=", ", ignore_nulls=True).replace("", None)
