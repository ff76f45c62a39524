"""Lines, shapes and text on a matplotlib figure, placed in points from its lower left corner.

There are no matplotlib Axes: making them and their ticks takes most of the time of a page of panels.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import ArrayLike

from tlf.shells.figures.chart import Axis, Mark, Spans, Style, Trace
from tlf.shells.figures.label import Label


@dataclass(frozen=True)
class Area:
    left: float
    bottom: float
    width: float
    height: float


def place(axis: Axis, values: ArrayLike, start: float, length: float) -> np.ndarray:
    """On a log axis, zero and less are far below the start."""
    at, low, high = np.asarray(values, dtype=float), axis.low, axis.high
    if axis.log:
        at, low, high = np.log(np.maximum(at, low * low / high)), np.log(low), np.log(high)
    return start + length * (at - low) / (high - low)


def broken(*columns: ArrayLike) -> np.ndarray:
    """One line through each row of `columns`, as a single series with gaps."""
    return np.column_stack(np.broadcast_arrays(*columns, np.nan)).ravel()


def _line(x: ArrayLike, y: ArrayLike, style: Style, **options: Any) -> Line2D:
    return Line2D(
        np.asarray(x),
        np.asarray(y),
        color=style.colour,
        linewidth=style.width,
        linestyle="none" if style.dashes is None else (0, style.dashes) if style.dashes else "-",
        marker=style.marker or "none",
        markersize=style.size * (0.85 if style.marker in ("D", "s") else 1),
        markeredgewidth=0.8,
        markerfacecolor=style.colour if style.filled else "white",
        **options,
    )


class Canvas:
    def __init__(self, figure: Figure) -> None:
        figure.set_layout_engine("none")
        self._figure = figure
        self._points = Affine2D().scale(1 / 72) + figure.dpi_scale_trans
        self.width, self.height = figure.get_size_inches() * 72

    def text(self, x: float, y: float, text: str, size: float, **options: Any) -> None:
        if text:
            self._add(Label(x, y, text, fontsize=size, **options), None)

    def line(self, x: ArrayLike, y: ArrayLike, style: Style, clip: Area | None = None) -> None:
        self._add(_line(x, y, style), clip)

    def sample(self, left: float, right: float, y: float, style: Style) -> None:
        """For a legend: a short line with its marker in the middle."""
        self._add(_line([left, (left + right) / 2, right], [y] * 3, style, markevery=[1]), None)

    def boxes(self, corners: np.ndarray, style: Style, clip: Area | None = None) -> None:
        """`corners` has rows of left, right, bottom and top."""
        outline = corners[:, [0, 2, 1, 2, 1, 3, 0, 3]].reshape(-1, 4, 2)
        tint = tuple(0.8 + 0.2 * part for part in to_rgb(style.colour))
        path = Path.make_compound_path_from_polys(outline)
        self._add(
            PathPatch(path, facecolor=tint, edgecolor=style.colour, hatch=style.hatch, linewidth=0.8), clip
        )

    def mark(self, mark: Mark, area: Area, x_axis: Axis, y_axis: Axis) -> None:
        def across(values: ArrayLike) -> np.ndarray:
            return place(x_axis, values, area.left + mark.shift, area.width)

        def up(values: ArrayLike) -> np.ndarray:
            return place(y_axis, values, area.bottom, area.height)

        x = np.asarray(mark.x, dtype=float)
        if isinstance(mark, Trace):
            y = np.asarray(mark.y, dtype=float)
            drawn = ~(y_axis.log & (y <= 0)) & ~(x_axis.log & (x <= 0))
            self.line(across(x[drawn]), up(y[drawn]), mark.style, area)
        elif mark.width:
            sides = [across(x - mark.width / 2), across(x + mark.width / 2), up(mark.low), up(mark.high)]
            self.boxes(np.column_stack(sides), mark.style, area)
        else:
            self._error_bars(mark, across(x), up(mark.low), up(mark.high), area)

    def _error_bars(self, mark: Spans, x: np.ndarray, low: np.ndarray, high: np.ndarray, area: Area) -> None:
        xs = np.concatenate([broken(x, x), *[broken(x - 2, x + 2)] * 2])
        ys = np.concatenate([broken(low, high), broken(low, low), broken(high, high)])
        self.line(xs, ys, replace(mark.style, marker="", dashes=(), width=0.7), area)

    def _add(self, artist: Any, clip: Area | None) -> None:
        artist.set_transform(self._points)
        artist.set_zorder(1)  # so that what is added later is on top, whatever its kind
        self._figure.add_artist(artist)
        if clip:
            box = Bbox.from_bounds(clip.left, clip.bottom, clip.width, clip.height)
            artist.set_clip_box(TransformedBbox(box, self._points))
