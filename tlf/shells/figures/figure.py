"""What all figures share: scales, pages of panels, reference lines and the footnotes that these call for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal, Self

import polars as pl
from pydantic import model_validator

from adam.errors import AdamError
from adam.spec.document import Many
from tlf.keys.options import shorthand
from tlf.render.model import Section
from tlf.shells.base import Shell
from tlf.shells.figures import axes
from tlf.shells.figures.chart import (
    GAP,
    Axis,
    Chart,
    Counts,
    Legend,
    Mark,
    Panel,
    Rule,
    Spans,
    Style,
    Trace,
    rule,
)
from tlf.shells.figures.plot import plot
from tlf.shells.figures.references import Line, Reference, References
from tlf.shells.page import Page

MOST_NAMED = 40


@dataclass(frozen=True)
class Content:
    """One panel, before it has a scale."""

    title: str
    marks: Sequence[Mark]
    legend: Legend
    records: pl.DataFrame
    values: pl.Series
    """The heights of its points, of which the footnotes count those that cannot be seen."""


@dataclass(frozen=True)
class Sketch:
    """The panels for one value of `page_by`."""

    contents: Sequence[Content]
    x: Axis
    x_label: str
    y_label: str
    notes: Sequence[str] = ()
    within: Sequence[str] = ()
    """The variables that tell panels and series apart."""
    own_legends: bool = False
    same_y: bool = True
    per_page: int = 1
    counts: Counts | None = None


class Figure(Shell):
    default_range: ClassVar[axes.Limits] = None

    scale: Literal["linear", "log", "both"] = "linear"
    """Of the vertical axis. `both` sets linear and semi-log side by side."""
    lines: Many[Annotated[Line, shorthand("y")]] = []
    x_label: str | None = None
    y_label: str | None = None
    y_range: tuple[float, float] | None = None
    """Of a linear axis."""
    log_range: tuple[float, float] | None = None
    """Of a log axis."""

    @model_validator(mode="after")
    def _ranges(self) -> Self:
        if self.y_range and (self.y_range[0] >= self.y_range[1] or self.scale == "log"):
            raise ValueError("y_range is [lowest, highest] of a linear axis; a log axis takes log_range")
        if self.log_range and (not 0 < self.log_range[0] < self.log_range[1] or self.scale == "linear"):
            raise ValueError("log_range is [lowest, highest], both above 0, and needs scale: log or both")
        return self

    def finish(self, page: Page, sketch: Sketch, references: References) -> Iterator[Section]:
        lines = [list(references.of(page, content.records, sketch.within)) for content in sketch.contents]
        _keep(page, sketch, lines)
        looks = {
            name: rule(place)
            for place, name in enumerate(dict.fromkeys(one.label for own in lines for one in own))
        }
        sketch = replace(sketch, x=_widened(sketch.x, [one for own in lines for one in own]))
        logs = {"linear": [False], "log": [True], "both": [False, True]}[self.scale]
        heights = [_heights(content, own) for content, own in zip(sketch.contents, lines, strict=True)]
        shared = {log: self._y([y for own in heights for y in own], log) for log in logs}
        step = max(sketch.per_page // len(logs), 1)
        for start in range(0, len(lines), step):
            contents, shown = sketch.contents[start : start + step], lines[start : start + step]
            legend = list(dict.fromkeys(entry for content in contents for entry in content.legend))
            own = sketch.own_legends and len(contents) > 1
            notes = [*sketch.notes, *self._unseen(contents, shown)]
            if not own and len(legend) > MOST_NAMED:
                legend = []
                notes.append("There are too many series to name.")
            panels = [
                Panel(
                    ": ".join(
                        filter(None, [content.title, ("Semi-log" if log else "Linear") * (len(logs) - 1)])
                    ),
                    sketch.x,
                    shared[log] if sketch.same_y else self._y(heights[start + place], log),
                    content.marks,
                    [
                        Rule(one.at, looks[one.label], one.vertical)
                        for one in shown[place]
                        if one.at is not None
                    ],
                    content.legend if own else (),
                )
                for place, content in enumerate(contents)
                for log in logs
            ]
            x_label = sketch.x_label if self.x_label is None else self.x_label
            y_label = sketch.y_label if self.y_label is None else self.y_label
            key = [*([] if own else legend), *_key(shown, looks)]
            chart = Chart(
                panels, x_label, y_label + " (log scale)" * (self.scale == "log"), key, sketch.counts
            )
            # Footnotes that depend on the data speak of these panels alone.
            part = page
            if len(contents) < len(lines):
                held = pl.concat(content.records["_record"] for content in contents)
                part = replace(page, records=page.records.filter(pl.col("_record").is_in(held.implode())))
            yield part.section(plot(chart), notes)

    def _y(self, values: list[float], log: bool) -> Axis:
        return axes.numeric(
            values, log=log, limits=self.log_range if log else self.y_range or self.default_range
        )

    def _unseen(self, contents: Sequence[Content], lines: Sequence[Sequence[Reference]]) -> list[str]:
        values = pl.concat(content.values.cast(pl.Float64) for content in contents).drop_nulls()
        notes = [f"No records give the line {one.label}." for own in lines for one in own if one.at is None]
        if self.scale != "linear":
            if count := (values <= 0).sum():
                notes.append(f"Zero or negative, and so not shown on the log scale: {counted(count)}.")
            spans = [mark for content in contents for mark in content.marks if isinstance(mark, Spans)]
            if any(low <= 0 < high for mark in spans for low, high in zip(mark.low, mark.high, strict=True)):
                notes.append("A bar that reaches zero runs to the foot of the log scale.")
        for log, limits, name in [(False, self.y_range, "linear"), (True, self.log_range, "log")]:
            if limits:
                axis, drawn = self._y([], log), values.filter(values > 0) if log else values
                if count := (~drawn.is_between(axis.low, axis.high)).sum():
                    notes.append(f"Beyond the range of the {name} axis, and so not shown: {counted(count)}.")
        return list(dict.fromkeys(notes))


def _heights(content: Content, lines: Sequence[Reference]) -> list[float]:
    columns = [(mark.y,) if isinstance(mark, Trace) else (mark.low, mark.high) for mark in content.marks]
    levels = [one.at for one in lines if one.at is not None and not one.vertical]
    return [*(y for pair in columns for column in pair for y in column), *levels]


def _widened(axis: Axis, lines: Sequence[Reference]) -> Axis:
    """The horizontal axis, holding the vertical lines too."""
    places = [one.at for one in lines if one.vertical and one.at is not None]
    if places and axis.words:
        raise AdamError(
            "a vertical line needs a numeric x axis", remedy="Plot against a number, or remove the line."
        )
    if all(axis.low < at < axis.high for at in places):
        return axis
    return axes.numeric([axis.low, axis.high, *places], log=axis.log)


def _key(lines: Sequence[Sequence[Reference]], looks: dict[str, Style]) -> Legend:
    """A line's value is in the legend if it is the same in every panel."""
    texts: dict[str, set[str]] = {}
    for one in (one for own in lines for one in own if one.label and one.at is not None):
        texts.setdefault(one.label, set()).add("" if one.fixed else one.text)
    return [
        (f"{label} = {min(own)}" if len(own) == 1 and min(own) else label, looks[label])
        for label, own in texts.items()
    ]


def _keep(page: Page, sketch: Sketch, lines: Sequence[Sequence[Reference]]) -> None:
    rows = [
        (content.title or None, one.name, one.at, one.text)
        for content, own in zip(sketch.contents, lines, strict=True)
        for one in own
        if not one.fixed
    ]
    if rows:
        schema = {"panel": pl.String, "name": pl.String, "line": pl.Float64, "text": pl.String}
        members = [one.members for own in lines for one in own if not one.fixed]
        found = pl.DataFrame(rows, schema, orient="row").with_columns(
            page.sets.add(len(rows), members.__getitem__)
        )
        page.keep(found, ["panel", "name"], {"line": pl.col("text")})


def counted(count: object) -> str:
    return "1 point" if count == 1 else f"{count} points"


def column(frame: pl.DataFrame, name: str) -> list[float]:
    return frame[name].cast(pl.Float64).fill_null(GAP).to_list()


def with_error_bars(part: pl.DataFrame, look: Style, place: int, count: int) -> list[Mark]:
    """The `place`th of `count` lines through `_x` and `_y`, with bars if `part` has lower and upper."""
    x, y = column(part, "_x"), column(part, "_y")
    if "lower" not in part.schema:
        return [Trace(x, y, look)]
    shift = (place - (count - 1) / 2) * min(3.0, 16 / count)
    return [Spans(x, column(part, "lower"), column(part, "upper"), look, shift), Trace(x, y, look, shift)]
