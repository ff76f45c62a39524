"""New records made from others. Each function returns only the new ones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from adam.derive.selection import Column, Order, as_expr, identify, is_extreme
from adam.errors import AdamError


def constant(name: str) -> pl.Expr:
    """In an aggregation: the group's value if it has just one, and otherwise missing."""
    return pl.when(pl.col(name).n_unique() == 1).then(pl.col(name).first()).alias(name)


def average_records(
    frame: pl.DataFrame, *, by: Sequence[str], at_least: int = 1, also: Sequence[pl.Expr] = ()
) -> pl.DataFrame:
    """The mean of AVAL for each group with `at_least` values. `also` holds further aggregations."""
    groups = frame.filter(pl.col("AVAL").is_not_null()).group_by(by, maintain_order=True)
    means = groups.agg(*also, pl.col("AVAL").sort().mean(), pl.len().alias("~count"))
    return means.filter(pl.col("~count") >= at_least).drop("~count").with_columns(DTYPE=pl.lit("AVERAGE"))


def extreme_records(
    frame: pl.DataFrame, *, by: Sequence[str], order: Order, last: bool = False, where: pl.Expr | None = None
) -> pl.DataFrame:
    """A copy of each group's first (or last) record."""
    return frame.filter(is_extreme(frame, by, order, where, last))


def locf_records(frame: pl.DataFrame, visits: pl.DataFrame, *, by: Sequence[str]) -> pl.DataFrame:
    """For each of `visits` at which a group has no result, a copy of its last earlier record that has one.

    `visits` holds AVISITN and whatever else the copies take on, such as AVISIT.
    """
    result = pl.any_horizontal(pl.col("^AVALC?$").is_not_null())
    seen = frame.filter(result, pl.col("AVISITN").is_not_null())
    visits = visits.with_columns(pl.col("AVISITN").cast(seen.schema["AVISITN"]))
    keys = [*by, "AVISITN"]
    if (repeated := seen.select(keys).is_duplicated()).any():
        raise AdamError(
            "there are several records to carry forward from one visit",
            records=identify(seen.filter(repeated).sort(keys), keys),
            remedy="Carry forward only the records chosen for analysis, such as ANL01FL = 'Y'.",
        )
    gaps = seen.select(by).unique(maintain_order=True).join(visits, how="cross", maintain_order="left_right")
    gaps = gaps.join(seen, on=keys, how="anti", nulls_equal=True, maintain_order="left")
    earlier = seen.with_columns(pl.col("AVISITN").alias("~from")).drop(visits.columns, strict=False)
    pairs = gaps.join(earlier, on=list(by), nulls_equal=True, maintain_order="left_right")
    pairs = pairs.filter(pl.col("~from") < pl.col("AVISITN"))
    latest = pairs.filter(pl.col("~from") == pl.col("~from").max().over(keys))
    return latest.drop("~from").with_columns(DTYPE=pl.lit("LOCF"))


def parameter_values(
    frame: pl.DataFrame, parameters: Sequence[str], *, by: Sequence[str], also: Sequence[pl.Expr] = ()
) -> pl.DataFrame:
    """A row for each group, with the AVAL of each of `parameters` in a column named by its code."""
    records = frame.filter(pl.col("PARAMCD").is_in(parameters))
    valued = records.filter(pl.col("AVAL").is_not_null())
    keys = [*by, "PARAMCD"]
    if (repeated := valued.select(keys).is_duplicated()).any():
        raise AdamError(
            f"there are several values of one parameter for one {', '.join(by)}",
            records=identify(valued.filter(repeated).sort(keys), [*by, "AVAL"]),
            remedy="Add a variable to `by` that pairs the records, or narrow them with `where`.",
        )
    values = [pl.col("AVAL").filter(pl.col("PARAMCD") == code).max().alias(code) for code in parameters]
    return records.group_by(by, maintain_order=True).agg(*also, *values)


def computed_records(frame: pl.DataFrame, code: str, value: pl.Expr, *, by: Sequence[str]) -> pl.DataFrame:
    """Records of parameter `code`. The columns that `value` reads are the codes of other parameters."""
    inputs = [name for name in dict.fromkeys(value.meta.root_names()) if name not in by]
    complete = parameter_values(frame, inputs, by=by).drop_nulls(inputs)
    return complete.select(*by, PARAMCD=pl.lit(code), AVAL=value)


def categorize(categories: Mapping[str, Column]) -> pl.Expr:
    """The name of the first category whose condition holds."""
    return pl.coalesce(
        pl.when(as_expr(condition)).then(pl.lit(name)) for name, condition in categories.items()
    )
