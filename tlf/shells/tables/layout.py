"""Pieces that the tables share: lines, stubs and group columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from adam.errors import AdamError
from tlf.render.model import Column, Table
from tlf.shells.page import Page
from tlf.shells.variables import GROUP, require


def unpaged(page: Page, names: Sequence[str]) -> list[str]:
    """Those of `names` that the page's own lines do not already give."""
    return [name for name in names if name not in page.by]


def measures(page: Page, values: Sequence[str]) -> list[tuple[str, Page]]:
    """Each value with its page, which names it if there are several."""
    require(page.records, values)
    if len(values) == 1:
        return [(values[0], page)]
    return [(value, page.titled("Measure", page.variables.label(value))) for value in values]


def lines(page: Page, records: pl.DataFrame, names: Sequence[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`records` with `_line`, which numbers the combinations of `names` in order; and each line's text."""
    require(records, names)
    # An inner variable may be blank, as a time point is at a visit that has only one.
    for name in [name for name in names if name != GROUP][:1] + [name for name in names if name == "AVISIT"]:
        if records[name].has_nulls():
            raise AdamError(
                f"records have no {name}, and so no row",
                records=records.filter(pl.col(name).is_null()).select(*dict.fromkeys(["USUBJID", *names])),
                remedy=f"Leave them out with where: {name} IS NOT NULL.",
            )
    if "PARAMCD" in records.schema:
        mixed = records.filter(pl.col("PARAMCD").n_unique().over(*dict.fromkeys([GROUP, *names])) > 1)
        if mixed.height:
            raise AdamError(
                "different parameters fall in the same row",
                records=mixed.select("PARAMCD").unique().sort("PARAMCD"),
                remedy="Add PARAM to page_by or rows, or choose one with where.",
            )
    if not names:
        only = pl.DataFrame({"_line": [0]}, {"_line": pl.UInt32})
        return records.join(only, how="cross", maintain_order="left"), only
    levels = page.variables.levels(records, names).with_row_index("_line")
    text = levels.with_columns(page.variables.text(levels, name) for name in names)
    return records.join(levels, on=list(names), nulls_equal=True, maintain_order="left"), text


def stubs(page: Page, names: Sequence[str]) -> list[Column]:
    """A column for each of `names`, and one for N after GROUP."""
    columns = [Column(name, page.variables.label(name), stub=True, suppress_repeats=True) for name in names]
    if GROUP in names:
        columns.insert(names.index(GROUP) + 1, Column("N", "N", "right", stub=True, suppress_repeats=True))
    return columns


def sizes(page: Page) -> pl.DataFrame:
    """GROUP and its N."""
    rows = [(group.label, group.n) for group in page.groups]
    return pl.DataFrame(rows, {GROUP: page.subjects.schema[GROUP], "N": pl.Int64}, orient="row")


def every_group(page: Page, rows: pl.DataFrame) -> pl.DataFrame:
    """Each of `rows` once for each group, with N."""
    return rows.join(sizes(page), how="cross", maintain_order="left_right")


def keep_sizes(page: Page) -> None:
    page.keep(sizes(page), [], {"N": pl.col("N")})


def across(page: Page, cells: pl.DataFrame, stub: Sequence[Column], after: Sequence[Column] = ()) -> Table:
    """A column for each group. `cells` has `_row`, GROUP and `_cell`, and a row's other columns."""
    keys = [column.key for column in (*stub, *after)]
    layout = [name for name in ("_indent", "_heading", "_block") if name in cells.schema]
    rows = cells.select("_row", *keys, *layout).unique("_row", keep="first").sort("_row")
    columns = [replace(column, stub=True) for column in stub]
    for place, group in enumerate(page.groups):
        key = f"group{place}"
        own = cells.filter(pl.col(GROUP) == group.label).select("_row", pl.col("_cell").alias(key))
        rows = rows.join(own, on="_row", how="left", maintain_order="left", validate="1:1")
        columns.append(Column(key, group.heading, "decimal", group.span))
    keep_sizes(page)
    return table([*columns, *after], rows)


def table(columns: Sequence[Column], rows: pl.DataFrame) -> Table:
    layout = [name for name in ("_indent", "_heading", "_block") if name in rows.schema]
    text = [pl.col(column.key).cast(pl.String).fill_null("") for column in columns]
    return Table(columns, rows.select(*text, *layout))
