"""Draws a plot once, as the picture that every format shows."""

from __future__ import annotations

import warnings
from functools import cache, lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

from adam.errors import AdamError
from tlf.render import png
from tlf.render.model import Plot
from tlf.render.pages import Picture

DPI = 200
STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "hatch.linewidth": 0.6,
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


@lru_cache(maxsize=4)
def _renderer(width: int, height: int) -> RendererAgg:
    return RendererAgg(width, height, DPI)


def draw(plot: Plot, width: float, height: float) -> Picture:
    """`width` and `height` are in points."""
    with matplotlib.rc_context(_settings()), warnings.catch_warnings():
        warnings.filterwarnings("error", r"Glyph \d+ .*missing from")
        figure = Figure((width / 72, height / 72), DPI, layout="constrained")
        canvas = _Canvas(figure)
        try:
            plot.draw(figure)
            canvas.draw()
        except UserWarning as warning:
            remedy = "Replace that character in the data or the spec."
            raise AdamError(f"a label cannot be drawn: {warning}", remedy=remedy) from warning
    pixels = np.asarray(canvas.buffer_rgba())
    return Picture(
        png.encode(pixels, DPI), (pixels.shape[1], pixels.shape[0]), width, height, plot.description
    )
