"""Each subject's values over time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl
from pydantic import Field

from adam.spec.document import Many
from tlf.shells.figures.chart import GAP, Mark, Style, Trace
from tlf.shells.figures.figure import Sketch, column
from tlf.shells.figures.panels import Panelled, Points, XScale, recorded

CROWDED = 20
"""Subjects in a panel, above which their lines are thin."""


class Profiles(Panelled):
    x: Many[str] = Field(["AVISIT"], min_length=1)
    """One numeric variable, or categories in their order."""
    x_scale: XScale = "linear"
    series: Many[str] = ["USUBJID"]

    def across(self) -> tuple[Sequence[str], XScale]:
        return self.x, self.x_scale

    def sketch(self, points: Points) -> Sketch:
        self.one_each(points)
        records = points.records.sort("_panel", "_series", "USUBJID", "_x")
        subject = [] if "USUBJID" in [*self.series, *self.panel_by, *points.page.by] else ["USUBJID"]
        points.keep(
            records.with_columns(points.page.sets.each(records, points.value), value="_y"),
            {"value": recorded(records, "_y")},
            subject,
        )
        crowded = records.select(pl.col("USUBJID").n_unique().over("_panel").max()).item() > CROWDED

        def marks(part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
            x: list[float] = []
            y: list[float] = []
            for own in part.partition_by("USUBJID"):
                x += [*column(own, "_x"), GAP]
                y += [*column(own, "_y"), GAP]
            return [Trace(x, y, replace(look, width=0.5, size=2.5) if crowded else look)]

        return self.assemble(points, records, marks)
