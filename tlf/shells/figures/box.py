"""Box plots, with the values themselves on top."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import polars as pl
from pydantic import Field

from adam.spec.document import Many
from tlf.analysis.variables import GROUP
from tlf.shells.figures.chart import GAP, Mark, Spans, Style, Trace, fill
from tlf.shells.figures.figure import Sketch, column
from tlf.shells.figures.means import side_by_side
from tlf.shells.figures.panels import CELL, Panelled, Points, XScale
from tlf.shells.tables import statistics as st

FENCE = 1.5
_KEPT = ["n", "mean", "min", "lower_whisker", "q1", "median", "q3", "upper_whisker", "max"]
_GOLDEN = 0.6180339887  # its multiples spread points evenly, and the same way every time
NOTE = (
    f"Box: quartiles and median. Diamond: mean. Whiskers: the furthest values within {FENCE} interquartile "
    "ranges of the box. Circles: "
)


class Box(Panelled):
    x: Many[str] = Field([GROUP], min_length=1)
    series: Many[str] = []
    dots: Literal["all", "outliers"] = "all"

    def across(self) -> tuple[Sequence[str], XScale]:
        return self.x, "even"

    def sketch(self, points: Points) -> Sketch:
        self.one_each(points)
        y, q1, q3 = pl.col("_y"), pl.col("q1"), pl.col("q3")
        found = points.describe(CELL, [])
        # A value on the fence is inside it, whatever binary arithmetic makes of that.
        reach = FENCE * (q3 - q1) * (1 + 1e-12)
        records = (
            points.records.select(*CELL, "_y")
            .join(found, on=CELL, nulls_equal=True, maintain_order="left")
            .with_columns(_inside=y.is_between(q1 - reach, q3 + reach))
            .with_columns(
                lower_whisker=y.filter("_inside").min().over(CELL),
                upper_whisker=y.filter("_inside").max().over(CELL),
                _jitter=((pl.int_range(pl.len()).over(CELL) * _GOLDEN + 0.5) % 1 - 0.5),
            )
        )
        boxes = points.cells(records.unique(CELL, maintain_order=True))
        points.keep(st.with_text(boxes, _KEPT, pl.col("_places")), st.texts(_KEPT))
        sketch = self.assemble(points, records, self._marks, fill)
        dots = "each value, spread sideways." if self.dots == "all" else "values beyond the whiskers."
        return replace(sketch, notes=[*sketch.notes, NOTE + dots])

    def _marks(self, part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
        boxes = part.unique("_x", maintain_order=True)
        x, width = side_by_side(boxes, place, count)
        width = min(width, 0.5)
        q1, q3, plain = column(boxes, "q1"), column(boxes, "q3"), Style(look.colour)
        dots = part if self.dots == "all" else part.filter(~pl.col("_inside"))
        centres, _ = side_by_side(dots, place, count)
        spread = [at + 0.7 * width * jitter for at, jitter in zip(centres, dots["_jitter"], strict=True)]
        return [
            Spans(x, column(boxes, "lower_whisker"), column(boxes, "upper_whisker"), plain),
            Spans(x, q1, q3, look, width=width),
            Trace(
                [end for at in x for end in (at - width / 2, at + width / 2, GAP)],
                [end for median in column(boxes, "median") for end in (median, median, GAP)],
                replace(plain, width=1.8),
            ),
            Trace(spread, column(dots, "_y"), Style(look.colour, "o", None, filled=False, size=3.2)),
            Trace(x, column(boxes, "mean"), Style(marker="D", dashes=None, size=5.5)),
        ]
