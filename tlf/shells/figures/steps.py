"""Step functions: the empirical distribution and the Kaplan-Meier curve."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Literal, Self

import polars as pl
from pydantic import NonNegativeFloat, model_validator

from adam.numbers import denoise
from adam.spec.document import Many
from tlf import stats
from tlf.analysis.conditions import at_baseline
from tlf.analysis.sets import AMONG, curve_sets, of
from tlf.analysis.variables import GROUP
from tlf.shells.figures import axes
from tlf.shells.figures.chart import Counts, Mark, Style, Trace, style
from tlf.shells.figures.figure import Sketch, column
from tlf.shells.figures.panels import Panelled, Points, noiseless, recorded, row_text, value_label
from tlf.shells.page import Page

_CURVE = ["_panel", "_series", GROUP]
_LABELS = ["_panel_row", "_series_row"]


def _steps(x: list[float], y: list[float], start: float) -> tuple[list[float], list[float]]:
    """From the height `start`, up or down to each y at its x."""
    return [at for at in x for _ in range(2)], [
        end for pair in zip([start, *y], y, strict=False) for end in pair
    ]


def _unmarked(index: int) -> Style:
    return replace(style(index), marker="", width=1.2)


class Ecdf(Panelled):
    default_range: ClassVar[axes.Limits] = (0.0, 100.0)

    take: Literal["max", "min"] | None = None
    """Each subject's highest or lowest value, where there are several."""

    def chosen(self, page: Page, value: str) -> pl.DataFrame:
        records = super().chosen(page, value)
        if not self.take:
            return records
        if page.is_change(value):
            # Some datasets give the baseline a change of zero, which could pass for the greatest.
            records = records.filter(~at_baseline(records))
        parameter = ["PARAMCD"] if "PARAMCD" in records.schema else []
        each = list(dict.fromkeys(["USUBJID", GROUP, *self.panel_by, *self.series, *parameter]))
        return records.sort("_y", "_record", descending=self.take == "max").unique(each, keep="first")

    def sketch(self, points: Points) -> Sketch:
        self.one_each(points)
        found = (
            points.records.group_by(*_CURVE, *_LABELS, _x=noiseless("_y"))
            .len()
            .sort("_panel", "_series", "_x")
            .with_columns(count=pl.col("len").cum_sum().over(_CURVE), n=pl.col("len").sum().over(_CURVE))
            .with_columns(percent=100 * pl.col("count") / pl.col("n"))
            .with_columns(
                _y="percent", _x_row=pl.format("Step {}", pl.col("_x").cum_count().over(_CURVE)), value="_x"
            )
        )
        texts = {
            "value": recorded(found, "_x"),
            "count": pl.col("count"),
            "percent": stats.format_column("percent", 1),
        }
        below = points.page.sets.where(found, points.records, _CURVE, "_x", lambda at: noiseless("_y") <= at)
        everyone = points.page.sets.where(found, points.records, _CURVE, "_x", lambda at: pl.lit(True))
        points.keep(found.with_columns(below, everyone.alias(AMONG)), texts)

        def marks(part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
            x, y = column(part, "_x"), column(part, "_y")
            return [
                Trace(*_steps(x, y, 0.0), replace(look, marker="")),
                Trace(x, y, replace(look, dashes=None, size=3.5)),
            ]

        sketch = self.assemble(points, found, marks)
        taken = {"max": "Maximum ", "min": "Minimum ", None: ""}[self.take]
        return replace(
            sketch,
            x=axes.numeric(found["_x"]),
            x_label=taken + sketch.y_label,
            y_label="Cumulative Percentage of Subjects",
        )


class KaplanMeier(Panelled):
    default_range: ClassVar[axes.Limits] = (0.0, 1.0)

    censor: str = "CNSR"
    """0 for an event, above 0 for a censored time."""
    cumulative: bool = False
    """The probability of having had the event, which rises from 0."""
    times: Many[NonNegativeFloat] = []
    """The ticks, at which those at risk are counted. By default, round numbers."""

    @model_validator(mode="after")
    def _one_panel(self) -> Self:
        if self.panel_by or self.scale != "linear":
            raise ValueError("the numbers at risk need one linear panel: use page_by in place of panel_by")
        return self

    def sketch(self, points: Points) -> Sketch:
        self.one_each(points)
        page, records = points.page, points.records.with_columns(denoise(pl.col("_y", points.value)))
        page.numeric(self.censor)
        by = [*_CURVE, *_LABELS]
        curve = stats.kaplan_meier(records, points.value, self.censor, by).with_columns(
            _y=1 - pl.col("survival") if self.cumulative else "survival",
            _x_row=row_text("time"),
        )
        name = "failure" if self.cumulative else "survival"
        whole = {count: pl.col(count) for count in ("events", "censored")}
        traced = curve_sets(page.sets, curve, records, points.value, self.censor, _CURVE)
        points.keep(
            traced.with_columns(pl.col("_y").alias(name)), whole | {name: stats.format_column(name, 3)}
        )
        axis = axes.numeric([*curve["time"], *self.times], ticks=sorted(set(self.times)))
        ticks = pl.DataFrame(
            [tick for tick in axis.ticks if tick[0] >= 0],
            {"_at": pl.Float64, "_x_row": pl.String},
            orient="row",
        )
        risk = (
            records.select(*by, "_y")
            .join(ticks, how="cross")
            .group_by(*by, "_at", "_x_row")
            .agg(at_risk=(pl.col("_y") >= pl.col("_at")).sum())
            .sort("_series", "_at")
        )
        left = page.sets.where(risk, records, _CURVE, "_at", lambda at: pl.col("_y") >= at)
        points.keep(risk.with_columns(left.alias(of("at_risk"))), {"at_risk": pl.col("at_risk")})

        def marks(part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
            lost = part.filter(pl.col("censored") > 0)
            return [
                Trace(*_steps(column(part, "time"), column(part, "_y"), float(not self.cumulative)), look),
                Trace(column(lost, "time"), column(lost, "_y"), Style(look.colour, "|", None, size=6)),
            ]

        rows = [
            (
                points.series[part["_series"][0]].partition(" (N=")[0],
                list(zip(part["_at"], part["at_risk"].cast(pl.String), strict=True)),
            )
            for part in risk.partition_by("_series")
        ]
        return replace(
            self.assemble(points, curve, marks, _unmarked),
            x=axis,
            x_label=value_label(page, records, points.value),
            y_label="Probability of the Event" if self.cumulative else "Probability of No Event",
            notes=[*points.notes, "Kaplan-Meier estimates. A tick on a curve marks a censored time."],
            counts=Counts("Number at risk", rows),
        )
