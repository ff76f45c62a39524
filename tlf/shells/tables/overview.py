"""A table built row by row: demographics, disposition, populations, criteria met."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated, Self

import polars as pl
from pydantic import Field, model_validator

from adam.errors import AdamError
from adam.spec.document import Many, Model
from adam.sql import Sql
from tlf.analysis.conditions import require
from tlf.analysis.period_doubts import check_periods_in_n
from tlf.analysis.pitfalls import check_blanks
from tlf.analysis.row_doubts import check_row
from tlf.analysis.rows import one_parameter_a_row
from tlf.analysis.sets import AMONG, OF
from tlf.analysis.subset import Subset
from tlf.analysis.syntax import partitions, windows
from tlf.analysis.units import check_units
from tlf.analysis.variables import GROUP, INDIVIDUAL
from tlf.keys.options import Level, shorthand
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.results import SEPARATOR
from tlf.shells.tables import counts, layout
from tlf.shells.tables import statistics as st


class Row(Model):
    label: str | None = None
    where: Sql | None = None
    """Narrows this row and those under it. A period that it names has its own denominator."""
    count: Sql | None = None
    """Shows the subjects who meet it, or have a record that does. What is under the row is of those."""
    among: Sql | None = None
    """The percentage is of the subjects who meet this, and not of N."""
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

    def cell_conditions(self) -> list[str]:
        return list(filter(None, _conditions(self.rows)))

    def build(self, whole: Page) -> Iterable[Section]:
        check_blanks(whole, self.cell_conditions())
        check_periods_in_n(whole)
        return super().build(whole)

    def shows_without_records(self, page: Page) -> bool:
        whole = Subset.whole(page)

        def of_subjects(row: Row, above: Subset) -> bool:
            subset = above.within(row.where).meeting(row.count, row.among)
            described = row.variable in page.origins.subject | page.origins.tallies
            subset = subset.describing(row.variable) if row.variable and described else subset
            own = subset.free and (bool(row.count) or described)
            beneath = [] if row.variable else row.rows
            return subset.inside.any() and (own or any(of_subjects(inner, subset) for inner in beneath))

        return any(of_subjects(row, whole) for row in self.rows)

    def sections(self, page: Page) -> Iterable[Section]:
        parts: list[pl.DataFrame] = []
        block, alone = 0, True
        for row in self.rows:
            own = list(self._row(page, row, Subset.whole(page), [], 0))
            # Single rows follow one another without a gap.
            block += not (alone and len(own) == 1)
            alone = len(own) == 1
            parts += [part.with_columns(_block=block) for part in own]
        if not parts:
            yield page.no_data()
            return
        cells = pl.concat([part.with_columns(_row=place) for place, part in enumerate(parts)], how="diagonal")
        yield page.section(layout.across(page, cells, [Column("_label")]))

    def _row(
        self, page: Page, row: Row, subset: Subset, path: list[str], depth: int
    ) -> Iterator[pl.DataFrame]:
        """A frame for each line of the table, with a cell for each group."""
        subset = subset.within(row.where)
        label = page.variables.label(row.variable or "") if row.label is None else row.label
        path = [*path, label] if label else path
        if row.count:
            among = subset.denominator(row.among) if row.among else None
            above, subset = subset, subset.meeting(row.count, row.among)
            check_row(above, subset, row.count)
            yield _counted(page, subset, path, depth, among)
        elif label:
            yield _line(page.sizes.with_columns(_cell=pl.lit("")), label, depth, heading=True)
        depth += bool(label)
        if row.variable is None:
            for inner in row.rows:
                yield from self._row(page, inner, subset, path, depth)
            return
        name = row.variable
        require(subset.records, [name])
        subset = subset.describing(name)
        if row.statistics or (subset.records.schema[name].is_numeric() and not page.variables.values(name)):
            if row.count and (row.among or subset.periods is not None):
                path = [*path, page.variables.label(name)]  # The count has an n of its own.
            yield from self._statistics(page, row, subset, path, depth)
            return
        page.check_origins([name])
        subset = replace(subset, records=counts.known_first(subset.records, name, []))
        if len(path) > 1 and not row.count and not label and subset.holders(name)[name].is_null().all():
            return  # a category with no finer ones
        for category, own in subset.categories(name):
            anyone = own.holders().height
            if anyone or self.zero_rows:
                yield _counted(page, own, [*path, category], depth)
                for inner in row.rows if anyone else []:
                    if inner.label is None and own.records.schema.get(inner.variable or "") == pl.String:
                        inner = inner.model_copy(update={"label": ""})  # the category is its heading
                    yield from self._row(page, inner, own, [*path, category], depth + 1)

    def _statistics(
        self, page: Page, row: Row, subset: Subset, path: list[str], depth: int
    ) -> Iterator[pl.DataFrame]:
        name = row.variable or ""
        page.numeric(name)
        if row.rows:
            raise AdamError(
                f"{name} is numeric, so it has no categories to put rows under", remedy="List its values."
            )
        records, described = subset.holders(name), page.variables.described.get(name)
        if described and described.sql and INDIVIDUAL & partitions(described.sql) and windows(described.sql):
            # A window repeats its one value on each record.
            keys = [one for one in ("USUBJID", GROUP, *windows(described.sql)) if one in records.schema]
            records = records.unique(list(dict.fromkeys(keys)), maintain_order=True)
        page.one_each(records.filter(pl.col(name).is_not_null()), [], f"the statistics of {name}")
        if name in page.origins.subject:
            records = records.drop("PARAMCD", strict=False)
        one_parameter_a_row(records, [])
        check_units(page, records, name)
        shown = st.chosen(row.statistics or self.statistics, self.level)
        parts = st.parts_of(shown)
        found = st.describe(page, records, name, [GROUP], parts, self.level, how=subset.words())
        found = page.sizes.join(found, on=GROUP, how="left", maintain_order="left")
        found = found.with_columns(pl.col("n").fill_null(0), _path=pl.lit(SEPARATOR.join(path)))
        found = st.with_text(found, parts, page.decimals(name, records))
        page.keep(found, ["_path"], st.texts(parts))
        for statistic in shown.values():
            yield _line(found.with_columns(_cell=statistic.text()), statistic.heading, depth)


def _conditions(rows: Iterable[Row]) -> list[str | None]:
    return [text for row in rows for text in (row.where, row.count, row.among, *_conditions(row.rows))]


def _counted(
    page: Page, subset: Subset, path: list[str], depth: int, among: Subset | None = None
) -> pl.DataFrame:
    grid = page.count(page.sizes, subset.holders(), [], how=subset.words())
    grid = grid.with_columns(_path=pl.lit(SEPARATOR.join(path)))
    base = among.holders() if among else subset.exposed()
    if base is None:
        grid = counts.with_percent(grid, "N")
    else:
        grid = counts.as_fraction(
            page.count(grid, base, [], "n", among.words() if among else "at risk in the period"), "n"
        )
        page.keep(grid, ["_path"], {"n": pl.col("n")})
    counts.keep(page, grid, ["_path"])
    return _line(grid, path[-1] if path else "", depth)


def _line(cells: pl.DataFrame, label: str, depth: int, heading: bool = False) -> pl.DataFrame:
    sets = pl.selectors.by_name(OF, AMONG, require_all=False)
    return cells.select(GROUP, "_cell", sets, _label=pl.lit(label), _indent=depth, _heading=heading)
