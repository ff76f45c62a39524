"""Text that is rasterised once. Setting type is slow, and most labels recur on every page."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

BORDER = 3
"""In pixels, for ink that strays outside a text's measured box."""
Options = tuple[tuple[str, Any], ...]


class Label(Artist):
    def __init__(self, x: float, y: float, text: str, **options: Any) -> None:
        """`options` are those of matplotlib's Text."""
        super().__init__()
        self.at, self.text = (x, y), text
        self.options: Options = tuple({**options, "linespacing": 1.1, "parse_math": False}.items())

    def draw(self, renderer: RendererBase) -> None:
        pixels, left, bottom = _stamp(
            self.text, self.options, round(np.asarray(renderer.points_to_pixels(72)).item())
        )
        x, y = self.get_transform().transform(self.at)
        context = renderer.new_gc()
        renderer.draw_image(context, round(x) + left, round(y) + bottom, pixels)
        context.restore()


@lru_cache(maxsize=1)
def _bench(dpi: int) -> tuple[Figure, RendererAgg]:
    return Figure(dpi=dpi), RendererAgg(1, 1, dpi)


@lru_cache(maxsize=2000)
def _stamp(words: str, options: Options, dpi: int) -> tuple[np.ndarray, int, int]:
    """The pixels, lowest row first, and their corner's offset from the text's anchor."""
    figure, measure = _bench(dpi)
    text = Text(0, 0, words, figure=figure, transform=IdentityTransform(), **dict(options))
    box = text.get_window_extent(measure)
    left, bottom = math.floor(box.x0) - BORDER, math.floor(box.y0) - BORDER
    renderer = RendererAgg(math.ceil(box.x1) + BORDER - left, math.ceil(box.y1) + BORDER - bottom, dpi)
    text.set_position((-left, -bottom))
    text.draw(renderer)
    return np.asarray(renderer.buffer_rgba())[::-1].copy(), left, bottom
