"""A table with the groups across, built up as blocks of rows."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from tlf.analysis.sets import AMONG, OF, of
from tlf.analysis.variables import GROUP
from tlf.render.model import Column, Table
from tlf.shells.page import Page
from tlf.shells.tables import layout


class Blocks:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._rows: list[pl.DataFrame] = []

    def add(self, heading: str, frame: pl.DataFrame, rows: Mapping[str, pl.Expr]) -> None:
        """`frame` has a row for each group that has cells here; `rows` gives each label its text."""
        block = len(self._rows)
        lines = [(heading, pl.lit(""), True)] if heading else []
        for label, text, heads in [*lines, *((label, text, False) for label, text in rows.items())]:
            behind = next(
                (pl.col(name) for name in (of(label), OF) if name in frame.schema),
                pl.lit(self._page.basis, pl.Int64),
            )
            among = pl.col(AMONG) if AMONG in frame.schema else pl.lit(None, pl.Int64)
            cells = frame.with_columns(behind.alias(OF), among.alias(AMONG), _cell=text.cast(pl.String))
            cells = cells.select(GROUP, "_cell", OF, AMONG)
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
