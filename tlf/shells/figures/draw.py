"""Lays a chart out, from the foot of the figure upwards, and draws it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from adam.errors import AdamError
from tlf.shells.figures import lettering
from tlf.shells.figures.canvas import Area, Canvas, broken, place
from tlf.shells.figures.chart import Axis, Chart, Counts, Legend, Panel, Style
from tlf.shells.figures.lettering import LEADING, Labels

SIZE, SMALL, TINY = 8.5, 7.5, 6.5
EDGE, TICK, PAD = 4.0, 3.0, 3.0
LEAST_PANEL = 24.0
_FRAME = Style(width=0.7)
_GRID = Style("#E4E4E4", width=0.5)


def draw(chart: Chart, figure: Figure) -> None:
    canvas = Canvas(figure)
    count = len(chart.panels)
    rows = 1 if count <= 3 else 2 if count <= 8 else 3
    size = SIZE if count <= 2 else SMALL
    legend = _Key.fit(chart.legend, canvas.width - 2 * EDGE, SIZE if len(chart.legend) <= 12 else SMALL)
    legend.draw(canvas, canvas.width / 2, EDGE + legend.height)
    bottom = EDGE + legend.height + 2 * PAD
    counts_top = bottom = bottom + (
        (len(chart.counts.rows) + 1) * SMALL * LEADING + PAD if chart.counts else 0
    )
    x_label = lettering.wrap(chart.x_label, 0.8 * canvas.width, SIZE)
    y_label = lettering.wrap(chart.y_label, 0.75 * (canvas.height - bottom), SIZE)
    left = EDGE + lettering.height(y_label, SIZE) + PAD
    floor = bottom + lettering.height(x_label, SIZE) + PAD
    whole = Area(left, floor, canvas.width - left - EDGE, canvas.height - floor - EDGE)
    inset = (
        max((lettering.width(name, SMALL) + 14 - left for name, _ in chart.counts.rows), default=0)
        if chart.counts
        else 0
    )
    areas = _panels(canvas, chart, whole, rows, size, inset)
    middle = (areas[0].left + max(area.left + area.width for area in areas)) / 2
    canvas.text(middle, bottom, x_label, SIZE, ha="center", va="bottom")
    middle = (areas[-1].bottom + areas[0].bottom + areas[0].height) / 2
    middle = min(middle, canvas.height - EDGE - lettering.width(y_label, SIZE) / 2)
    beside = EDGE + max(inset - _gutter(chart.panels[0].y, size), 0)
    canvas.text(beside, middle, y_label, SIZE, rotation=90, ha="left", va="center", multialignment="center")
    if chart.counts:
        _counts(canvas, chart.counts, chart.panels[0].x, areas[0], counts_top - PAD)


def _gutter(axis: Axis, size: float) -> float:
    return TICK + 2 * PAD + max((lettering.width(text, size) for _, text in axis.ticks), default=0)


def _panels(canvas: Canvas, chart: Chart, whole: Area, rows: int, size: float, inset: float) -> list[Area]:
    panels = chart.panels
    columns = math.ceil(len(panels) / rows)
    one_y = all(panel.y == panels[0].y for panel in panels)
    one_x = all(panel.x == panels[0].x for panel in panels)
    gutter = max(inset, *(_gutter(panel.y, size) for panel in panels))
    # Half of the last number may hang beyond the end of the axis.
    overhang = max(
        [4.0, *(lettering.width(p.x.ticks[-1][1], size) / 2 for p in panels if p.x.ticks and not p.x.words)]
    )
    between = 2 * overhang + PAD if one_y else gutter + overhang
    width = (whole.width - gutter - overhang - between * (columns - 1)) / columns
    deepest = (0.4 if one_x else 0.4 / rows) * whole.height
    labels = [_x_labels(panel.x, width, size, deepest, whole.left + gutter - EDGE) for panel in panels]
    titles = [lettering.wrap(panel.title, width, size) for panel in panels]
    keys = [_Key.fit(panel.legend, width + between - PAD, TINY) for panel in panels]
    head = max(lettering.height(title, size) for title in titles) + max(key.height for key in keys) + PAD
    depth = max(label.depth for label in labels) + TICK + PAD
    foot = TICK + 2 * PAD + (0 if one_x else depth)
    height = (whole.height - depth - rows * head - (rows - 1) * foot) / rows
    if min(height, width) < LEAST_PANEL:
        raise AdamError(
            "the labels and legend leave no room for the plot",
            remedy="Lower panels, or shorten the labels with variables.NAME.values.",
        )
    areas = []
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        top = whole.bottom + whole.height - row * (head + height + foot)
        area = Area(whole.left + gutter + column * (width + between), top - head - height, width, height)
        middle = area.left + width / 2
        canvas.text(middle, top, titles[index], size, ha="center", va="top")
        keys[index].draw(canvas, middle, top - lettering.height(titles[index], size))
        # Above a gap in the last row there is room for labels too.
        lowest = index + columns >= len(panels)
        _panel(
            canvas, panel, area, size, labels[index] if lowest or not one_x else None, not (one_y and column)
        )
        areas.append(area)
    return areas


def _x_labels(axis: Axis, width: float, size: float, deepest: float, before: float) -> Labels:
    texts = [text for _, text in axis.ticks]
    if axis.words:
        return lettering.names(texts, width, size, deepest=deepest, before=before)
    return lettering.level(place(axis, [at for at, _ in axis.ticks], 0, width).tolist(), texts, size)


def _panel(
    canvas: Canvas, panel: Panel, area: Area, size: float, labels: Labels | None, y_labels: bool
) -> None:
    left, bottom, right, top = area.left, area.bottom, area.left + area.width, area.bottom + area.height
    xs = place(panel.x, [at for at, _ in panel.x.ticks], left, area.width)
    ys = place(panel.y, [at for at, _ in panel.y.ticks], bottom, area.height)
    zero = next((index for index, (at, _) in enumerate(panel.y.ticks) if at == 0), 0)
    kept = lettering.spaced(ys.tolist(), [1.8 * size] * len(ys), zero)
    ys = ys[kept]
    canvas.line(broken(np.full_like(ys, left), right), broken(ys, ys), _GRID)
    for rule in panel.rules:
        if rule.vertical:
            canvas.line(place(panel.x, [rule.at] * 2, left, area.width), [bottom, top], rule.style, area)
        else:
            canvas.line([left, right], place(panel.y, [rule.at] * 2, bottom, area.height), rule.style, area)
    for mark in panel.marks:
        canvas.mark(mark, area, panel.x, panel.y)
    canvas.line(
        np.concatenate(
            [broken(left, left, right), broken(xs, xs), broken(np.full_like(ys, left), left - TICK)]
        ),
        np.concatenate(
            [broken(top, bottom, bottom), broken(np.full_like(xs, bottom), bottom - TICK), broken(ys, ys)]
        ),
        _FRAME,
    )
    for y, index in zip(ys, kept if y_labels else [], strict=False):
        canvas.text(left - TICK - 2, y, panel.y.ticks[index][1], size, ha="right", va="center_baseline")
    if labels:
        turned = {"rotation": labels.angle, "rotation_mode": "anchor", "ha": "right", "va": "center"}
        options = turned if labels.angle else {"ha": "center", "va": "top"}
        for index, text in labels.texts.items():
            canvas.text(xs[index], bottom - TICK - (4 if labels.angle == 45 else 2), text, size, **options)


def _counts(canvas: Canvas, counts: Counts, axis: Axis, area: Area, top: float) -> None:
    canvas.text(EDGE, top, counts.title, SMALL, va="top", weight="bold")
    # All rows keep the same columns.
    ats = sorted({at for _, cells in counts.rows for at, _ in cells})
    widest = (
        max(lettering.width(text, SMALL) for _, cells in counts.rows for _, text in cells) + lettering.SPACE
    )
    xs = place(axis, ats, area.left, area.width).tolist()
    kept = {ats[index]: xs[index] for index in lettering.spaced(xs, [widest] * len(ats))}
    for row, (name, cells) in enumerate(counts.rows, 1):
        y = top - row * SMALL * LEADING
        canvas.text(EDGE, y, name, SMALL, va="top")
        for at, text in cells:
            if at in kept and axis.low <= at <= axis.high:
                canvas.text(kept[at], y, text, SMALL, ha="center", va="top")


@dataclass(frozen=True)
class _Key:
    """A legend in rows and columns."""

    entries: Legend
    size: float
    sample: float
    widths: list[float]
    line: float

    @classmethod
    def fit(cls, entries: Legend, room: float, size: float) -> _Key:
        sample = 14.0 if size == TINY else 28.0
        extra = sample + PAD + size
        entries = [(lettering.wrap(text, room - extra, size), style) for text, style in entries]
        needs = [lettering.width(text, size) + extra for text, _ in entries]
        widths: list[float] = []
        for rows in range(1, len(needs) + 1):
            columns = math.ceil(len(needs) / rows)
            widths = [max(needs[column::columns]) for column in range(columns)]
            if sum(widths) <= room:
                break
        return cls(
            entries,
            size,
            sample,
            widths,
            max((lettering.height(text, size) for text, _ in entries), default=0) + 1,
        )

    @property
    def height(self) -> float:
        return self.line * math.ceil(len(self.entries) / len(self.widths)) if self.entries else 0.0

    def draw(self, canvas: Canvas, middle: float, top: float) -> None:
        for index, (text, style) in enumerate(self.entries):
            row, column = divmod(index, len(self.widths))
            x = middle - (sum(self.widths) - self.size) / 2 + sum(self.widths[:column])
            y = top - (row + 0.5) * self.line
            if style.hatch is None:
                canvas.sample(x, x + self.sample, y, style)
            else:
                canvas.boxes(
                    np.array([[x + PAD, x + self.sample, y - self.size / 2, y + self.size / 2]]), style
                )
            canvas.text(x + self.sample + PAD, y, text, self.size, va="center")
