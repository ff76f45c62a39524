"""One value against another: a parameter against the dose, or against another parameter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, Self

import polars as pl
from pydantic import model_validator

from adam.errors import AdamError
from adam.spec.document import Many
from adam.sql import Sql
from tlf.analysis.conditions import meets, require
from tlf.analysis.units import check_units
from tlf.analysis.variables import GROUP
from tlf.shells.figures.chart import Mark, Style, Trace
from tlf.shells.figures.figure import Sketch, column, counted
from tlf.shells.figures.panels import Panelled, Points, XScale, points_only, recorded, value_label
from tlf.shells.page import Page
from tlf.shells.tables import statistics as st

_PAIRED = "_paired"
_NAMES = {"mean": "Mean", "median": "Median", "geomean": "Geometric mean"}


class Scatter(Panelled):
    x: str
    x_scale: XScale = "linear"
    x_from: Sql | None = None
    """The records that give x. Each of the other records is paired with its subject's."""
    match: Many[str] = []
    """What else tells a subject's points apart, and a pair has in common, such as AVISIT."""
    join: Literal["mean", "median", "geomean"] | None = None
    """A line through this statistic at each x."""

    @model_validator(mode="before")
    @classmethod
    def _pairs_share_a_page(cls, keys: object) -> object:
        return {"page_by": []} | keys if isinstance(keys, dict) and keys.get("x_from") else keys

    @model_validator(mode="after")
    def _not_paged_apart(self) -> Self:
        if self.x_from and {"PARAM", "PARAMCD"} & set(self.page_by):
            raise ValueError("with x_from, both parameters must be on one page: use panel_by for PARAM")
        return self

    def across(self) -> tuple[Sequence[str], XScale]:
        return [self.x], self.x_scale

    def pairs(self) -> bool:
        return bool(self.x_from)

    def chosen(self, page: Page, value: str) -> pl.DataFrame:
        require(page.records, self.match)
        records = super().chosen(page, value)
        if not self.x_from:
            return records
        keys, sources = ["USUBJID", GROUP, *self.match], self._sources(page)
        page.one_each(sources, self.match)
        check_units(page, sources, self.x)
        return (
            records.filter(~meets(records, self.x_from))
            .join(
                sources.select(*keys, pl.col(self.x).alias(_PAIRED), _partner="_record"),
                on=keys,
                nulls_equal=True,
                maintain_order="left",
            )
            .with_columns(pl.col(_PAIRED).alias(self.x))
        )

    def _sources(self, page: Page) -> pl.DataFrame:
        sources = page.records.filter(meets(page.records, self.x_from)).drop_nulls(self.x)
        if "PARAMCD" in sources.schema and sources["PARAMCD"].n_unique() > 1:
            raise AdamError(
                "x_from chooses several parameters",
                records=sources.select("PARAMCD").unique().sort("PARAMCD"),
                remedy="Choose one.",
            )
        return sources

    def sketch(self, points: Points) -> Sketch:
        page, records = points.page, points.records
        page.one_each(
            records, [*self.panel_by, *self.series, *self.match, *([] if self.x_from else [self.x])]
        )
        numbers = {"value": recorded(records, "_y")} | (
            {} if points.x.words else {"x": recorded(records, "_x")}
        )
        sets = page.sets.each(records, points.value, ["_record", *["_partner"] * self.pairs()])
        points.keep(
            records.with_columns(sets, value="_y", x="_x"),
            numbers,
            list(dict.fromkeys(["USUBJID", *self.match])),
        )

        def marks(part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
            return [Trace(column(part, "_x"), column(part, "_y"), look)]

        sketch = self.assemble(points, records, marks, points_only)
        if self.x_from:
            sketch = replace(sketch, x_label=value_label(page, self._sources(page), self.x))
            values = super().chosen(page, points.value)
            alone = (
                values.filter(~meets(values, self.x_from))["_record"].n_unique()
                - records["_record"].n_unique()
            )
            if alone:
                sketch = replace(
                    sketch,
                    notes=[*sketch.notes, f"With nothing to pair with, and so not shown: {counted(alone)}."],
                )
        return self._joined(points, sketch, self.join) if self.join else sketch

    def _joined(self, points: Points, sketch: Sketch, statistic: str) -> Sketch:
        """The line is of all the panel's records, whatever their series."""
        records = points.records.unique(["_panel", "_x", "_record"])
        cell, kept = ["_panel", "_x"], ["n", statistic]
        labels = ["_x_row", *([GROUP] if self.x == GROUP else [])]
        facts = records.group_by(cell).agg(pl.col(labels).first(), pl.col("_places").max())
        found = (
            replace(points, records=records).describe(cell, kept).join(facts, on=cell, maintain_order="left")
        )
        found = found.with_columns(
            _title=pl.lit(pl.Series(points.panels).replace("", None).gather(found["_panel"]))
        )
        points.page.keep(st.with_text(found, kept, pl.col("_places")), ["_title", "_x_row"], st.texts(kept))
        look = Style("#555555", "_", size=12)
        contents = [
            replace(
                content,
                marks=[Trace(column(part, "_x"), column(part, statistic), look), *content.marks],
                legend=[*content.legend, (_NAMES[statistic], look)],
            )
            for content, part in zip(sketch.contents, found.partition_by("_panel"), strict=True)
        ]
        return replace(sketch, contents=contents)
