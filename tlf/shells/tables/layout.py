"""Pieces that the tables share: stubs, group columns, counts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from adam.errors import AdamError
from tlf import stats
from tlf.render.model import Column, Table
from tlf.shells.page import Page
from tlf.shells.variables import GROUP, require

PERCENT_PLACES = 1


def unpaged(page: Page, names: Sequence[str]) -> list[str]:
    """Those of `names` that the page's own lines do not already give."""
    return [name for name in names if name not in page.by]


def lines(page: Page, records: pl.DataFrame, names: Sequence[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`records` with `_line`, which numbers the combinations of `names` in order; and each line's text."""
    if not names:
        return records.with_columns(_line=pl.lit(0, pl.UInt32)), pl.DataFrame(
            {"_line": [0]}, {"_line": pl.UInt32}
        )
    require(records, names)
    unplaced = records.filter(pl.all_horizontal(pl.col(name).is_null() for name in names if name != GROUP))
    if unplaced.height and list(names) != [GROUP]:
        missing = [name for name in names if name != GROUP]
        raise AdamError(
            f"records have no {' or '.join(missing)}, and so no row ({unplaced.height})",
            records=unplaced.select(*dict.fromkeys(["USUBJID", *names])),
            remedy=f"Leave them out with where: {missing[0]} IS NOT NULL.",
        )
    levels = page.variables.levels(records, names).with_row_index("_line")
    text = levels.with_columns(page.variables.text(levels, name) for name in names)
    return records.join(levels, on=list(names), nulls_equal=True, maintain_order="left"), text


def stubs(page: Page, names: Sequence[str]) -> list[Column]:
    return [Column(name, page.variables.label(name), stub=True, suppress_repeats=True) for name in names]


def sizes(page: Page) -> pl.DataFrame:
    """GROUP and its N."""
    rows = [(group.label, group.n) for group in page.groups]
    return pl.DataFrame(rows, {GROUP: page.subjects.schema[GROUP], "N": pl.Int64}, orient="row")


def every_group(page: Page, rows: pl.DataFrame) -> pl.DataFrame:
    """Each of `rows` once for each group, with N."""
    return rows.join(sizes(page), how="cross", maintain_order="left_right")


def count(grid: pl.DataFrame, records: pl.DataFrame, by: Sequence[str], name: str = "count") -> pl.DataFrame:
    """`grid` with the number of subjects who have a record, in each group and combination of `by`."""
    keys = [*by, GROUP]
    found = records.group_by(keys).agg(pl.col("USUBJID").n_unique().cast(pl.Int64).alias(name))
    joined = grid.join(found, on=keys, how="left", nulls_equal=True, maintain_order="left")
    return joined.with_columns(pl.col(name).fill_null(0))


def with_percent(grid: pl.DataFrame, total: str) -> pl.DataFrame:
    """Add percent (count of `total`), percent_text, and the two together as `_cell`."""
    number, percent = pl.col("count"), pl.col("percent")
    text = stats.format_column(percent, PERCENT_PLACES)
    least = 10.0**-PERCENT_PLACES
    # Rounding must not turn somebody into nobody, or into everybody.
    text = (
        pl.when(number == 0).then(None)
        .when(percent < least / 2).then(pl.lit(f"<{least}"))
        .when(percent == 100).then(pl.lit("100"))
        .when(percent >= 100 - least / 2).then(pl.lit(f">{100 - least}"))
        .otherwise(text)
    )  # fmt: skip
    return (
        grid.with_columns(percent=pl.when(pl.col(total) > 0).then(100 * number / pl.col(total)))
        .with_columns(percent_text=text)
        .with_columns(
            _cell=pl.coalesce(pl.format("{} ({}%)", number, "percent_text"), number.cast(pl.String))
        )
    )


def keep_counts(page: Page, grid: pl.DataFrame, row: Sequence[str]) -> None:
    page.keep(grid, row, {"count": pl.col("count"), "percent": pl.col("percent_text")})


def keep_sizes(page: Page) -> None:
    page.keep(sizes(page), [], {"N": pl.col("N")})


def across(page: Page, cells: pl.DataFrame, stub: Sequence[Column], after: Sequence[Column] = ()) -> Table:
    """A column for each group. `cells` has `_row`, GROUP and `_cell`, and the other columns of a table row."""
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
