"""Lays out the tables of a display that have the same columns, so that all their pages look alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from tlf.render import cells, columns
from tlf.render.breaks import Breaker
from tlf.render.model import Table
from tlf.render.pages import LINK, Panel, Rows
from tlf.render.text import clean

CONTINUED = " (continued)"
MOSTLY = 0.75
MOST_CARRIED = 4
"""Lines of repeated headings at the top of a page."""


class TableLayout:
    def __init__(self, tables: Sequence[Table], page: int, linked: bool = False) -> None:
        self.columns = [
            replace(column, key=str(place), heading=clean(column.heading), span=clean(column.span))
            for place, column in enumerate(tables[0].columns)
        ]
        self.keys = [column.key for column in self.columns]
        self.source = cells.gather(tables, linked)
        self.measures = columns.measure(self.columns, self.source, page)
        self.fit(page)

    def pages_across(self, page: int) -> int:
        return len(columns.split(self.measures, page))

    def fit(self, page: int) -> None:
        parts = columns.split(self.measures, page)
        self.sizes = columns.fit(parts, page)
        self.panels = [Panel(*columns.place(part, self.sizes, page), self.source) for part in parts]

    @property
    def head_lines(self) -> int:
        return max(map(head_lines, self.panels))

    def paginate(self, rooms: Sequence[int]) -> list[list[tuple[Rows, int]]]:
        """The pages of each table and their heights, given the lines that it has on a page."""
        rooms = [room - self.head_lines for room in rooms]
        rows = self._typeset(min(rooms) - MOST_CARRIED)
        carried = _Carried(rows, self.sizes["0"])
        breaker = Breaker(rows, lambda row: sum(text.count("\n") + 1 for text in carried.at(row)))
        bounds = np.searchsorted(rows["_table"].to_numpy(), np.arange(len(rooms) + 1)).tolist()
        breaks = [list(breaker.pages(bounds[i], bounds[i + 1], room)) for i, room in enumerate(rooms)]
        rows = self._on_pages(rows, [start for table in breaks for start, _ in table], carried)

        panels = [replace(panel, rows=rows) for panel in self.panels]
        sizes = rows.group_by("_page", maintain_order=True).agg(
            pl.len(), (pl.col("_lines") + pl.col("_gap")).sum()
        )
        pages: list[list[tuple[Rows, int]]] = [[] for _ in rooms]
        start = 0
        owners = [number for number, table in enumerate(breaks) for _ in table]
        for owner, (_, count, lines) in zip(owners, sizes.iter_rows(), strict=True):
            pages[owner] += [
                (Rows(panel, start, start + count), head_lines(panel) + lines) for panel in panels
            ]
            start += count
        return pages

    def _typeset(self, tallest: int) -> pl.DataFrame:
        repeats = cells.repeats(self.columns)
        rows = self.source.with_columns(same.alias(f"_same{key}") for key, same in repeats.items())
        rows = rows.with_columns(
            cells.typeset(rows[key], rows["_indent"] if key == "0" else None, item, self.sizes[key])
            for key, item in zip(self.keys, self.measures, strict=True)
        ).with_columns(_label=self.source["0"])
        if rows.select(self._height().max()).item() > tallest:
            rows = self._cut_tall_rows(rows, tallest)
        lines = self._height(blank=set(repeats))
        # Records of several lines each would run together.
        stacked = ((lines > 1).mean() > MOSTLY) & (pl.col("_indent").max() == 0)
        return rows.with_columns(
            _first_lines=self._height(), _lines=lines, _gap=(pl.col("_block") | stacked).cast(pl.Int64)
        )

    def _height(self, blank: set[str] | None = None) -> pl.Expr:
        breaks = [
            pl.col(key).str.count_matches("\n", literal=True).cast(pl.Int64)
            * (~pl.col(f"_same{key}") if blank and key in blank else 1)
            for key in self.keys
        ]
        return pl.max_horizontal(breaks) + 1

    def _cut_tall_rows(self, rows: pl.DataFrame, tallest: int) -> pl.DataFrame:
        """A row that is taller than a page becomes several."""
        rows = rows.with_columns(_from=pl.int_ranges(0, self._height(), tallest)).explode("_from")
        return rows.with_columns(
            pl.col(self.keys).str.split("\n").list.slice(pl.col("_from"), tallest).list.join("\n"),
            pl.col("_block") & (pl.col("_from") == 0),
        ).drop("_from")

    def _on_pages(self, rows: pl.DataFrame, starts: list[int], carried: _Carried) -> pl.DataFrame:
        """The rows as printed: repeats blanked, and headings carried over to the top of each page."""
        top = pl.col("_row").is_in(starts)
        rows = rows.with_columns(_row=pl.int_range(pl.len())).select(
            *(
                pl.when(pl.col(f"_same{column.key}") & ~top)
                .then(pl.lit(""))
                .otherwise(column.key)
                .alias(column.key)
                if column.suppress_repeats
                else column.key
                for column in self.columns
            ),
            pl.selectors.starts_with(LINK),
            _lines=pl.when(top).then("_first_lines").otherwise("_lines"),
            _gap=pl.when(top).then(0).otherwise("_gap"),
            _page=top.cum_sum().cast(pl.Int64),
        )
        headings = [
            (text, text.count("\n") + 1, 0, page)
            for page, start in enumerate(starts, 1)
            for text in carried.at(start)
        ]
        if not headings:
            return rows
        added = pl.DataFrame(headings, ["0", "_lines", "_gap", "_page"], orient="row")
        return (
            pl.concat([added, rows], how="diagonal_relaxed").fill_null("").sort("_page", maintain_order=True)
        )


def head_lines(panel: Panel) -> int:
    """The height of the column heads, with a line for the rules and the space around them."""
    return panel.span_lines + max(panel.heading_lines, 1) + 1


class _Carried:
    """The labels that an indented row stands under, for a page that starts with it."""

    def __init__(self, rows: pl.DataFrame, size: int) -> None:
        self.labels, self.size = rows["_label"], size
        self.levels, self.tables = rows["_indent"].to_numpy(), rows["_table"].to_numpy()
        labelled = (self.labels != "").to_numpy()
        levels = np.unique(self.levels)
        self.outer = {level: np.flatnonzero(labelled & (self.levels < level)) for level in levels if level}

    def at(self, row: int) -> list[str]:
        texts: list[str] = []
        table = self.tables[row]
        while self.levels[row]:
            outer = self.outer[self.levels[row]]
            before = int(np.searchsorted(outer, row))
            if not before or self.tables[row := int(outer[before - 1])] != table:
                break
            label = pl.Series([self.labels[row] + CONTINUED])
            texts.insert(0, cells.indented(label, self.levels[row], self.size)[0])
        while sum(text.count("\n") + 1 for text in texts) > MOST_CARRIED:
            del texts[0]
        return texts
