"""Counts of subjects and their percentages."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Annotated, Literal

import polars as pl
from pydantic import AfterValidator

from adam.errors import AdamError
from adam.spec.document import Many
from tlf import stats
from tlf.analysis.sets import AMONG, OF, of
from tlf.analysis.variables import GROUP, MISSING, against_scale
from tlf.shells.page import Page

PERCENT_PLACES = 1


def _not_group(names: list[str]) -> list[str]:
    if GROUP in names:
        raise ValueError("this shell places the groups itself, so leave GROUP out")
    return names


Rows = Annotated[Many[str], AfterValidator(_not_group)]
Worst = Literal["highest", "lowest"]


def percent_text(percent: pl.Expr) -> pl.Expr:
    """Rounding never turns somebody into nobody, or into everybody."""
    least = 10.0**-PERCENT_PLACES
    return (
        pl.when((percent > 0) & (percent < least / 2)).then(pl.lit(f"<{least}"))
        .when((percent < 100) & (percent >= 100 - least / 2)).then(pl.lit(f">{100 - least}"))
        .otherwise(stats.format_column(percent, PERCENT_PLACES))
    )  # fmt: skip


def with_percent(grid: pl.DataFrame, total: str) -> pl.DataFrame:
    """Add percent (count of `total`), percent_text, and the two together as `_cell`."""
    number = pl.col("count")
    cell = pl.coalesce(pl.format("{} ({}%)", number, "percent_text"), number.cast(pl.String))
    return (
        grid.with_columns(percent=pl.when(pl.col(total) > 0).then(100 * number / pl.col(total)))
        .with_columns(percent_text=pl.when(number > 0).then(percent_text(pl.col("percent"))))
        .with_columns(pl.col(of(total)).alias(AMONG), pl.col(of("count")).alias(OF), _cell=cell)
    )


def as_fraction(grid: pl.DataFrame, total: str) -> pl.DataFrame:
    """As `with_percent`, for a denominator that the heading does not give: 2/40 (5.0%)."""
    percent = pl.format(" ({}%)", "percent_text").fill_null("")
    return with_percent(grid, total).with_columns(_cell=pl.format("{}/{}{}", "count", total, percent))


def size_line(grid: pl.DataFrame, name: str) -> pl.DataFrame:
    """The cells of a line that shows `name`, n or N, alone."""
    return grid.drop(AMONG, strict=False).with_columns(
        pl.col(of(name)).alias(OF), _label=pl.lit(name), _cell=pl.col(name).cast(pl.String)
    )


def keep(page: Page, grid: pl.DataFrame, row: Sequence[str]) -> None:
    page.keep(grid, row, {"count": pl.col("count"), "percent": pl.col("percent_text")})


def categories(page: Page, records: pl.DataFrame, name: str) -> tuple[pl.Series, list[str]]:
    """The text of each record's category, and the categories in order, with any Missing last."""
    shown = page.variables.shown(records, [name])[name]
    assert isinstance(shown.dtype, pl.Enum)
    order = [*shown.dtype.categories, *([MISSING] if shown.has_nulls() else [])]
    return shown.cast(pl.String).fill_null(MISSING), list(dict.fromkeys(order))


def numbered(name: str, labels: Sequence[str]) -> pl.DataFrame:
    """`labels` as the column `name`, with their order in `_place`."""
    return pl.DataFrame({name: labels}, {name: pl.String}).with_row_index("_place")


def known_first(records: pl.DataFrame, name: str, cell: Sequence[str]) -> pl.DataFrame:
    """Drop a subject's records with no `name` where the subject has one with it in the same cell."""
    known = pl.col(name).is_not_null()
    return records.filter(known | ~known.any().over(*dict.fromkeys(["USUBJID", GROUP, *cell])))


def worst(
    page: Page, records: pl.DataFrame, name: str, cell: Sequence[str], end: Worst = "highest"
) -> pl.DataFrame:
    """Each subject's one record in each cell that is last (or first) in the order of `name`."""
    rank = page.variables.magnitude(records, name)
    known = records[name].is_not_null()
    if (rank.is_null() & known).any():
        raise AdamError(
            f"the values of {name} have no stated order, so the worst is unknown",
            records=records.select(name).drop_nulls().unique().sort(name),
            remedy=f"List them, from lowest to highest, in variables.{name}.values.",
        )
    coded = records[name].dtype.is_numeric() and page.variables.values(name)
    words = page.variables.text(records, name) if coded else records[name]
    against = against_scale(words, rank)
    # A result's Grade 5 may be its best, as with muscle strength.
    unsure = "PARAMCD" in records.schema and not re.search("TOX|SEV|REL", name)
    unsure = unsure and against is not None and words.str.contains("[0-9]").any()
    if against == "reversed" and end == "highest" and not unsure:
        end = "lowest"  # It is shown with the worst first.
    elif against:
        page.warn(
            "order-differs",
            f"the worst {name} goes by an order that is not the usual one of its values",
            f"List them from lowest to highest in variables.{name}.values, with any unknown value first.",
            of_page=False,
        )
    ordered = records.sort(
        pl.when(known).then(rank), descending=end == "highest", nulls_last=True, maintain_order=True
    )
    return ordered.unique(list(dict.fromkeys(["USUBJID", GROUP, *cell])), keep="first", maintain_order=True)


def without_zeros(cells: pl.DataFrame, row: Sequence[str]) -> pl.DataFrame:
    return cells.filter(pl.col("count").sum().over(row) > 0)


def stack(*parts: pl.DataFrame, order: Sequence[str]) -> pl.DataFrame:
    """Cells with `_row` numbered by the columns `order`, in which null comes first."""
    cells = pl.concat(parts, how="diagonal_relaxed").sort(order, maintain_order=True)
    return cells.with_columns(_row=pl.struct(order).rle_id())
