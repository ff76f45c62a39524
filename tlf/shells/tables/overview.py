"""A table built row by row: demographics, disposition, populations, criteria met."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Annotated, Self

import polars as pl
from pydantic import Field, model_validator

from adam.errors import AdamError
from adam.spec.document import Many, Model
from adam.sql import Sql
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.results import SEPARATOR
from tlf.shells.tables import counts, layout
from tlf.shells.tables import statistics as st
from tlf.shells.variables import GROUP, meets, require
from tlf.spec.options import Level, shorthand


class Row(Model):
    label: str | None = None
    where: Sql | None = None
    """Narrows the records for this row and those under it."""
    count: Sql | None = None
    """Shows the subjects who have such a record. What is under the row is of those records."""
    among: Sql | None = None
    """The percentage is of the subjects who have such a record, and not of N."""
    variable: str | None = None
    """Its statistics if it is numeric and has no listed values; otherwise its categories."""
    statistics: Many[st.Name] | None = Field(None, min_length=1)
    rows: Many[Annotated[Row, shorthand("variable")]] = []
    """Indented under this row, or under each of its categories."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.count or self.variable or self.rows):
            raise ValueError("a row needs count, variable or rows")
        if self.label is None and (self.count or not self.variable):
            raise ValueError("this row needs a label")
        if self.among and not self.count:
            raise ValueError("among needs count")
        if self.statistics and not self.variable:
            raise ValueError("statistics needs variable")
        return self


class Overview(Shell):
    dataset: str = "ADSL"
    rows: Many[Annotated[Row, shorthand("variable")]] = Field(min_length=1)
    statistics: Many[st.Name] = Field(st.USUAL, min_length=1)
    level: Level = 0.95
    zero_rows: bool = True
    """Whether a listed category that nobody has gets a row."""

    def sections(self, page: Page) -> Iterable[Section]:
        parts: list[pl.DataFrame] = []
        block, alone = 0, True
        for row in self.rows:
            own = list(self._row(page, row, page.records, [], 0))
            # Single rows follow one another without a gap.
            block += not (alone and len(own) == 1)
            alone = len(own) == 1
            parts += [part.with_columns(_block=block) for part in own]
        if not parts:
            yield page.no_data()
            return
        cells = pl.concat(part.with_columns(_row=place) for place, part in enumerate(parts))
        yield page.section(layout.across(page, cells, [Column("_label")]))

    def _row(
        self, page: Page, row: Row, records: pl.DataFrame, path: list[str], depth: int
    ) -> Iterator[pl.DataFrame]:
        """A frame for each line of the table, with a cell for each group."""
        records = records.filter(meets(records, row.where))
        label = page.variables.label(row.variable or "") if row.label is None else row.label
        path = [*path, label] if label else path
        if row.count:
            # Both see the same records, in case one looks across them with OVER.
            base, records = (
                records.filter(meets(records, row.among)),
                records.filter(meets(records, row.among, row.count)),
            )
            yield _counted(page, records, path, depth, base if row.among else None)
        elif label:
            yield _line(layout.sizes(page).with_columns(_cell=pl.lit("")), label, depth, heading=True)
        depth += bool(label)
        if row.variable is None:
            for inner in row.rows:
                yield from self._row(page, inner, records, path, depth)
            return
        require(records, [row.variable])
        if row.statistics or (
            records.schema[row.variable].is_numeric() and not page.variables.values(row.variable)
        ):
            yield from self._statistics(page, row, records, path, depth)
            return
        records = counts.known_first(records, row.variable, [])
        if len(path) > 1 and not row.count and records[row.variable].is_null().all() and not label:
            return  # a category with no finer ones
        text, order = counts.categories(page, records, row.variable)
        for category in order:
            own = records.filter(text == category)
            if own.height or self.zero_rows:
                yield _counted(page, own, [*path, category], depth)
                for inner in row.rows if own.height else []:
                    if inner.label is None and own.schema.get(inner.variable or "") == pl.String:
                        inner = inner.model_copy(update={"label": ""})  # the category is its heading
                    yield from self._row(page, inner, own, [*path, category], depth + 1)

    def _statistics(
        self, page: Page, row: Row, records: pl.DataFrame, path: list[str], depth: int
    ) -> Iterator[pl.DataFrame]:
        name = row.variable or ""
        page.numeric(name)
        if row.rows:
            raise AdamError(
                f"{name} is numeric, so it has no categories to put rows under", remedy="List its values."
            )
        page.one_each(records.filter(pl.col(name).is_not_null()), [])
        records, _ = layout.lines(page, records, [])
        shown = st.chosen(row.statistics or self.statistics, self.level)
        parts = st.parts_of(shown)
        found = layout.sizes(page).join(
            st.describe(records, name, [GROUP], parts, self.level),
            on=GROUP,
            how="left",
            maintain_order="left",
        )
        found = found.with_columns(pl.col("n").fill_null(0), _path=pl.lit(SEPARATOR.join(path)))
        found = st.with_text(found, parts, page.decimals(name, records))
        page.keep(found, ["_path"], st.texts(parts))
        for statistic in shown.values():
            yield _line(found.with_columns(_cell=statistic.text()), statistic.heading, depth)


def _counted(
    page: Page, records: pl.DataFrame, path: list[str], depth: int, among: pl.DataFrame | None = None
) -> pl.DataFrame:
    grid = counts.count(layout.sizes(page), records, []).with_columns(_path=pl.lit(SEPARATOR.join(path)))
    if among is None:
        grid = counts.with_percent(grid, "N")
    else:
        grid = counts.with_percent(counts.count(grid, among, [], "n"), "n")
        percent = pl.format(" ({}%)", "percent_text").fill_null("")
        grid = grid.with_columns(_cell=pl.format("{}/{}{}", "count", "n", percent))
        page.keep(grid, ["_path"], {"n": pl.col("n")})
    counts.keep(page, grid, ["_path"])
    return _line(grid, path[-1] if path else "", depth)


def _line(cells: pl.DataFrame, label: str, depth: int, heading: bool = False) -> pl.DataFrame:
    return cells.select(GROUP, "_cell", _label=pl.lit(label), _indent=depth, _heading=heading)
