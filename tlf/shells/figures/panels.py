"""Figures of records: sorts the records into panels, series and places along the horizontal axis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import polars as pl
from pydantic import Field

from adam.errors import AdamError
from adam.spec.document import Many
from tlf.analysis.conditions import require
from tlf.analysis.text import as_text
from tlf.analysis.units import check_units, unit_of
from tlf.analysis.variables import GROUP, INDIVIDUAL, MISSING
from tlf.render.model import Section
from tlf.shells.figures import axes
from tlf.shells.figures.chart import Axis, Mark, Style, style
from tlf.shells.figures.figure import Content, Figure, Sketch, counted
from tlf.shells.figures.references import References
from tlf.shells.page import Page
from tlf.shells.tables import layout
from tlf.shells.tables import statistics as st
from tlf.stats.inputs import numbers

XScale = Literal["linear", "log", "even"]
MOST_OWN_TICKS = 12
MOST_NAMED_IN_PANEL = 12
CELL = ["_panel", "_series", "_x", GROUP]
ROW = ["_panel_row", "_series_row", "_x_row"]
_PARAMETERS = ("PARAM", "PARAMCD")
_UNITS = {
    **dict.fromkeys(["AVAL", "BASE", "CHG"], "AVALU"),
    **dict.fromkeys(["AFRLT", "NFRLT"], "FRLTU"),
    **dict.fromkeys(["ARRLT", "NRRLT"], "RRLTU"),
    **dict.fromkeys(["DOSEA", "DOSEP"], "DOSEU"),
}


@dataclass(frozen=True)
class Points:
    page: Page
    value: str
    records: pl.DataFrame
    """Those with a value, `_y`. `_panel` and `_series` are numbers, and ROW is text for the results."""
    panels: list[str]
    series: list[str]
    x: Axis
    x_label: str
    notes: list[str]

    def cells(self, found: pl.DataFrame) -> pl.DataFrame:
        """`found`, a row for each CELL, with ROW and with `_places`, the decimal places of its data."""
        facts = self.records.group_by(CELL).agg(pl.col(*ROW).first(), pl.col("_places").max())
        return found.join(facts, on=CELL, nulls_equal=True, maintain_order="left")

    def describe(self, by: Sequence[str], parts: list[str], level: float = 0.95) -> pl.DataFrame:
        return st.describe(self.page, self.records, "_y", by, parts, level, self.value)

    def keep(self, frame: pl.DataFrame, shown: Mapping[str, pl.Expr], more: Sequence[str] = ()) -> None:
        self.page.keep(frame, [*ROW[:2], *more, ROW[2]], shown)


Marks = Callable[[pl.DataFrame, Style, int, int], Sequence[Mark]]
"""Draws one series of a panel, given its style, its place among the series and their number."""


class Panelled(Figure):
    page_by: Many[str] = ["PARAM"]
    value: Many[str] = Field(["AVAL"], min_length=1)
    """Each has its own pages."""
    series: Many[str] = [GROUP]
    """What colour, marker and line tell apart."""
    panel_by: Many[str] = []
    panels: int = Field(8, ge=1, le=12)
    """The most on a page."""
    same_y: bool | None = None
    """Whether panels share their vertical axis. By default they do, unless they show different parameters."""

    def across(self) -> tuple[Sequence[str], XScale]:
        """The variables of the horizontal axis, and its scale."""
        return [], "linear"

    def pairs(self) -> bool:
        """Whether x comes from other records than the value."""
        return False

    def sketch(self, points: Points) -> Sketch:
        raise NotImplementedError

    def build(self, whole: Page) -> Iterable[Section]:
        inside = {*self.panel_by, *self.series, *self.across()[0]}
        page_by = [] if "page_by" not in self.model_fields_set and inside & set(_PARAMETERS) else self.page_by
        references = {value: References(self.lines, whole, value) for value in self.value}
        for page in whole.split(page_by):
            for value, part in layout.measures(page, self.value):
                points = self.points(part, value)
                if points is None:
                    yield part.no_data()
                else:
                    yield from self.finish(points.page, self.sketch(points), references[value])

    def chosen(self, page: Page, value: str) -> pl.DataFrame:
        """The records to plot, with `_y`."""
        return page.records.with_columns(_y=pl.col(value).cast(pl.Float64).fill_nan(None)).drop_nulls("_y")

    def points(self, page: Page, value: str) -> Points | None:
        x, scale = self.across()
        named = [*self.panel_by, *self.series, *x]
        page = page.measuring(value, named)
        if page.records[value].is_null().all():
            return None
        page.numeric(value)
        require(page.records, named)
        records = self.chosen(page, value)
        if records.is_empty():
            return None
        for name in [value, *x]:
            if records.schema[name].is_float():
                numbers(records.select(*dict.fromkeys(["USUBJID", name])), name)  # refuses infinity
        if GROUP in named:
            layout.keep_sizes(page)
        elif GROUP not in page.by:
            # The groups are not told apart, so a record in two of them is plotted once.
            records = records.unique("_record", maintain_order=True).with_columns(
                pl.lit(None, pl.String).alias(GROUP)
            )
        records, panels = _numbered(page, records, layout.unpaged(page, self.panel_by), "_panel")
        records, series = _numbered(page, records, self.series, "_series")
        records, axis, notes = _placed(page, records, x, scale)
        if GROUP in named:
            drawn = set(records[GROUP].unique())
            absent = [f"{one.label} (N={one.n})" for one in page.groups if one.n and one.label not in drawn]
            notes += [f"No data to plot: {', '.join(absent)}."] if absent else []
        for name in [
            name for name in named if name not in (GROUP, *INDIVIDUAL) and page.origins.personal(name)
        ]:
            if scale == "even" or name not in x:
                empty = page.at_risk.drop_nulls(name).join(records, on=name, how="anti")
                texts = page.variables.text(page.variables.levels(empty, [name]), name)
                notes += [f"No data to plot for {page.variables.label(name)}: {', '.join(texts)}."] * len(
                    texts[:1]
                )
        records = records.with_columns(_places=_places(page, records, value)).sort(
            "_panel", "_series", "_x", "USUBJID"
        )
        self._one_parameter(records)
        apart = [name for name in [*self.series, *x] if name in (*_PARAMETERS, unit_of(records, value))]
        check_units(page, records, value, [*self.panel_by, *apart])
        for name in x:
            if records.schema[name].is_numeric() and not self.pairs():
                check_units(page, records, name, self.panel_by)
        label = "" if list(x) == [GROUP] else ", ".join(value_label(page, records, name) for name in x)
        return Points(page, value, records, panels, series, axis, label, notes)

    def _one_parameter(self, records: pl.DataFrame) -> None:
        if "PARAMCD" not in records.schema:
            return
        together = ["_panel", "_series", *(["_x"] if set(self.across()[0]) & set(_PARAMETERS) else [])]
        if (mixed := records.filter(pl.col("PARAMCD").n_unique().over(together) > 1)).height:
            raise AdamError(
                "different parameters fall in the same series",
                records=mixed.select("PARAMCD").unique().sort("PARAMCD"),
                remedy="Add PARAM to page_by, panel_by or series, or choose one with where.",
            )

    def one_each(self, points: Points) -> None:
        points.page.one_each(points.records, [*self.panel_by, *self.series, *self.across()[0]])

    def assemble(
        self, points: Points, frame: pl.DataFrame, marks: Marks, look: Callable[[int], Style] = style
    ) -> Sketch:
        """A panel for each `_panel` of `frame`, with the marks of each `_series`. Its points are at `_y`."""
        # Series that the page or the panel already names need no legend.
        named = not set(self.series) <= {*points.page.by, *self.panel_by}
        apart = frame.select(pl.col("_panel").n_unique().over("_series").max()).item() == 1
        # Where each series is in one panel, as subjects are in their group's, each panel has its own legend.
        most = frame.select(pl.col("_series").n_unique().over("_panel").max()).item()
        own = self.series != [GROUP] and len(points.panels) > 1 and apart and most <= MOST_NAMED_IN_PANEL
        records = points.records.partition_by("_panel", as_dict=True)
        contents = []
        for (panel,), part in frame.group_by("_panel", maintain_order=True):
            drawn: list[Mark] = []
            legend = []
            each = part.partition_by("_series")
            for place, one in enumerate(each):
                number = one["_series"][0]
                # A group looks the same on every page.
                index = one[GROUP].to_physical()[0] if self.series == [GROUP] else number
                index = place if own else index
                drawn += marks(
                    one, look(index), *((place, len(each)) if apart else (number, len(points.series)))
                )
                legend += [(points.series[number], look(index))] if named else []
            contents.append(Content(points.panels[panel], drawn, legend, records[(panel,)], part["_y"]))
        parameters = [name for name in _PARAMETERS if name in points.records.schema][:1]
        several = any(len({frozenset(one.records[name]) for one in contents}) > 1 for name in parameters)
        return Sketch(
            contents,
            points.x,
            points.x_label,
            value_label(points.page, points.records, points.value),
            points.notes,
            [*self.panel_by, *self.series],
            own_legends=own,
            same_y=not several if self.same_y is None else self.same_y,
            per_page=self.panels,
        )


def value_label(page: Page, records: pl.DataFrame, value: str) -> str:
    """The parameter, for AVAL; else the variable's label. With the unit, where ADaM has it apart."""

    def only(name: str) -> str:
        return str(records[name][0] or "") if name in records.schema and records[name].n_unique() == 1 else ""

    described = value in page.variables.described and page.variables.described[value].label is not None
    label = (value == "AVAL" and not described and only("PARAM")) or page.variables.label(value)
    unit = only(_UNITS[value]) if value in _UNITS and not described else ""
    return f"{label} ({unit})" if unit and f"({unit})" not in label else label


def _numbered(
    page: Page, records: pl.DataFrame, names: Sequence[str], key: str
) -> tuple[pl.DataFrame, list[str]]:
    """`records` with `key`, which numbers the combinations of `names` in order; and the label of each."""
    if not names:
        return records.with_columns(
            pl.lit(0, pl.UInt32).alias(key), pl.lit(None, pl.String).alias(f"{key}_row")
        ), [""]
    names = list(dict.fromkeys(names))
    levels = page.variables.levels(records, names).with_row_index(key)
    texts = pl.DataFrame([page.variables.text(levels, name) for name in names]).rows(named=True)
    sized = {group.label: f"{group.label} (N={group.n})" for group in page.groups} if GROUP in names else {}
    labels = [
        ", ".join(sized[text] if name == GROUP else text for name, text in row.items() if text) or MISSING
        for row in texts
    ]
    rows = [", ".join(text for name, text in row.items() if text and name != GROUP) or None for row in texts]
    levels = levels.with_columns(pl.Series(f"{key}_row", rows, pl.String))
    return records.join(levels, on=names, nulls_equal=True, maintain_order="left"), labels


def _placed(
    page: Page, records: pl.DataFrame, x: Sequence[str], scale: XScale
) -> tuple[pl.DataFrame, Axis, list[str]]:
    """`records` with `_x` and `_x_row`, their axis, and its footnotes."""
    if x and records[x[0]].has_nulls():
        raise AdamError(
            f"records have a value but no {x[0]}, and so no place in the figure",
            records=records.filter(pl.col(x[0]).is_null()).select(*dict.fromkeys(["USUBJID", *x])),
            remedy=f"Leave them out with where: {x[0]} IS NOT NULL.",
        )
    if scale == "even" or len(x) != 1 or not records.schema[x[0]].is_numeric() or page.variables.values(x[0]):
        if scale == "log":
            raise AdamError(
                "x_scale: log needs one numeric variable in x", remedy="Name one, or remove x_scale."
            )
        records, labels = _numbered(page, records, x, "_x")
        return records, axes.named([label.replace(" (N=", "\n(N=") for label in labels]), []
    records = records.with_columns(_x=noiseless(x[0])).with_columns(_x_row=row_text("_x"))
    return records, *along(records["_x"], scale == "log")


def along(places: pl.Series, log: bool) -> tuple[Axis, list[str]]:
    """A numeric horizontal axis, and its footnotes. A few planned times or doses are its ticks."""
    distinct = places.drop_nulls().unique().sort()
    planned = 1 < distinct.len() <= MOST_OWN_TICKS and all(len(axes.label(at)) <= 6 for at in distinct)
    axis = axes.numeric(distinct, log=log, ticks=distinct.to_list() if planned else ())
    count = (places <= 0).sum() if log else 0
    return axis, [
        f"Zero or negative, and so not shown on the horizontal log scale: {counted(count)}."
    ] if count else []


def _places(page: Page, records: pl.DataFrame, value: str) -> pl.Expr:
    if "PARAMCD" not in records.schema or records["PARAMCD"].n_unique() == 1:
        return pl.lit(page.decimals(value, records))
    places = {key[0]: page.decimals(value, part) for key, part in records.group_by("PARAMCD")}
    return pl.col("PARAMCD").replace_strict(places, return_dtype=pl.Int32)


def noiseless(name: str) -> pl.Expr:
    """So that values which differ only through binary arithmetic fall at one place."""
    return pl.col(name).cast(pl.Float64).round_sig_figs(12)


def row_text(name: str) -> pl.Expr:
    """A number as a key of the results, short enough for another program to write the same."""
    value = pl.col(name).cast(pl.Float64)
    # A concentration in mol/L must not round to 0, though the noise of a subtraction should.
    short = (
        pl.when(value.abs().is_between(1e-14, 5e-7)).then(value.round_sig_figs(6)).otherwise(value.round(6))
    )
    return (short + 0.0).cast(pl.String).str.strip_suffix(".0")


def points_only(index: int) -> Style:
    return replace(style(index), dashes=None)


def recorded(frame: pl.DataFrame, name: str) -> pl.Expr:
    return pl.lit(as_text(frame[name]))
