"""A table with the groups across, built up as blocks of rows."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from tlf.render.model import Column, Table
from tlf.shells.page import Page
from tlf.shells.tables import layout
from tlf.shells.variables import GROUP


class Blocks:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._rows: list[pl.DataFrame] = []

    def add(self, heading: str, frame: pl.DataFrame, rows: Mapping[str, pl.Expr]) -> None:
        """`frame` has a row for each group that has cells here; `rows` gives each label its text."""
        block = len(self._rows)
        lines = [(heading, pl.lit(""), True)] if heading else []
        for label, text, heads in [*lines, *((label, text, False) for label, text in rows.items())]:
            cells = frame.with_columns(_cell=text.cast(pl.String)).select(GROUP, "_cell")
            self._rows.append(
                cells.with_columns(
                    _row=len(self._rows),
                    _block=block,
                    _label=pl.lit(label),
                    _heading=heads,
                    _indent=int(bool(heading) and not heads),
                )
            )

    @property
    def cells(self) -> pl.DataFrame:
        return pl.concat(self._rows)

    def table(self) -> Table:
        return layout.across(self._page, self.cells, [Column("_label")])
