"""Draws a plot once, as the picture that every format shows."""

from __future__ import annotations

from functools import cache
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

from tlf.render import png
from tlf.render.model import Plot
from tlf.render.pages import Picture

DPI = 200
# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
COLOURS = ["#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999999"]
STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.formatter.useoffset": False,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    # A label with two dollar signs is text, not a formula.
    "text.parse_math": False,
}


@cache
def _settings() -> dict[Any, Any]:
    """Our style over matplotlib's defaults, so that a user's matplotlibrc changes nothing."""
    wanted = {**matplotlib.rcParamsDefault, **STYLE}
    return {key: value for key, value in wanted.items() if key != "backend"}


class _Canvas(FigureCanvasAgg):
    """Shares one renderer between pages, and with it matplotlib's measurements of their text."""

    def get_renderer(self) -> RendererAgg:
        return _renderer(*self.get_width_height(physical=True))


@cache
def _renderer(width: int, height: int) -> RendererAgg:
    return RendererAgg(width, height, DPI)


def draw(plot: Plot, width: float, height: float) -> Picture:
    """`width` and `height` are in points."""
    with matplotlib.rc_context(_settings()):
        figure = Figure((width / 72, height / 72), DPI, layout="constrained")
        canvas = _Canvas(figure)
        plot.draw(figure)
        canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    return Picture(
        png.encode(pixels, DPI), (pixels.shape[1], pixels.shape[0]), width, height, plot.description
    )
