"""Pieces that the tables share: lines, stubs and group columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tlf.analysis.conditions import require
from tlf.analysis.sets import AMONG, NO_SET, OF, among_of, of
from tlf.analysis.variables import GROUP
from tlf.render.model import Column, Table
from tlf.shells.page import Page


def unpaged(page: Page, names: Sequence[str]) -> list[str]:
    """Those of `names` that the page's own lines do not already give."""
    return [name for name in names if name not in page.by]


def measures(page: Page, values: Sequence[str]) -> list[tuple[str, Page]]:
    """Each value with its page, which names it if there are several."""
    require(page.records, values)
    if len(values) == 1:
        return [(values[0], page)]
    return [(value, page.titled("Measure", page.variables.label(value))) for value in values]


def stubs(page: Page, names: Sequence[str]) -> list[Column]:
    """A column for each of `names`, and one for N after GROUP."""
    columns = [Column(name, page.variables.label(name), stub=True, suppress_repeats=True) for name in names]
    if GROUP in names:
        columns.insert(names.index(GROUP) + 1, Column("N", "N", "right", stub=True, suppress_repeats=True))
    return columns


def keep_sizes(page: Page) -> None:
    page.keep(page.sizes, [], {"N": pl.col("N")})


def across(page: Page, cells: pl.DataFrame, stub: Sequence[Column], after: Sequence[Column] = ()) -> Table:
    """A column for each group. `cells` has `_row`, GROUP and `_cell`, and a row's other columns."""
    keys = [column.key for column in (*stub, *after)]
    layout = [name for name in ("_indent", "_heading", "_block") if name in cells.schema]
    sets = pl.selectors.by_name(
        *(name(column.key) for column in after for name in (of, among_of)), require_all=False
    )
    rows = cells.select("_row", *keys, *layout, sets).unique("_row", keep="first").sort("_row")
    columns = [replace(column, stub=True) for column in stub]
    for place, group in enumerate(page.groups):
        key = f"group{place}"
        names = {"_cell": key, OF: of(key), AMONG: among_of(key)}
        own = cells.filter(pl.col(GROUP) == group.label)
        own = own.select(
            "_row", *(pl.col(name).alias(new) for name, new in names.items() if name in own.schema)
        )
        rows = rows.join(own, on="_row", how="left", maintain_order="left", validate="1:1")
        columns.append(Column(key, group.heading, "decimal", group.span))
    keep_sizes(page)
    return table([*columns, *after], rows)


def table(columns: Sequence[Column], rows: pl.DataFrame) -> Table:
    """A column's cells link to their own sets in `rows`, or else, outside the stub, to those of the row."""
    known = set(rows.columns)
    layout = [name for name in ("_indent", "_heading", "_block") if name in known]
    text = [pl.col(column.key).cast(pl.String).fill_null("") for column in columns]
    links = []
    for column in columns:
        own = (
            (of(column.key), among_of(column.key)) if of(column.key) in known or column.stub else (OF, AMONG)
        )
        if own[0] in known:
            among = pl.col(own[1]) if own[1] in known else pl.lit(None, pl.Int64)
            links.append(
                pl.format("{}/{}", pl.col(own[0]).fill_null(NO_SET), among.fill_null(NO_SET)).alias(
                    column.key
                )
            )
    return Table(columns, rows.select(*text, *layout), rows.lazy().select(links) if links else None)
