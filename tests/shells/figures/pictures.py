"""What a figure shows, as data and as drawn."""

from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from tests.shells.study import make_one
from tlf.shells.figures.chart import Chart
from tlf.shells.figures.label import Label
from tlf.shells.figures.plot import Drawing


def figure(folder, keys, **datasets):
    return make_one(folder, keys, id="f-1", **datasets)


def chart(output, section=0):
    return output.report.sections[section].body.draw.chart


def notes(output, section=0):
    return list(output.report.sections[section].footnotes)


def values(output, **keys):
    return output.results.filter(**keys)["VALUE"].to_list()


def drawn(plot):
    page = Figure((9, 4.6), 200)
    FigureCanvasAgg(page)
    (Drawing(plot) if isinstance(plot, Chart) else plot)(page)
    return page


def texts(page):
    """Each label as matplotlib's own text."""
    return [
        Text(*label.at, label.text, figure=page, transform=label.get_transform(), **dict(label.options))
        for label in page.artists
        if isinstance(label, Label)
    ]


def _outline(text, renderer):
    """The corners of the text, turned as it is."""
    angle, box = text.get_rotation(), text.get_window_extent(renderer)
    if angle % 90:
        text.set_rotation(0)
        box = text.get_window_extent(renderer)
        text.set_rotation(angle)
    corners = box.corners()[[0, 1, 3, 2]]
    anchor = text.get_transform().transform(text.get_position())
    return Affine2D().rotate_deg_around(*anchor, angle).transform(corners) if angle % 90 else corners


def _apart(one, other):
    """Two rectangles are apart if they are along a side of either."""
    sides = np.vstack([np.diff(one[:3], axis=0), np.diff(other[:3], axis=0)]).T
    a, b = one @ sides, other @ sides
    return ((a.max(0) <= b.min(0)) | (b.max(0) <= a.min(0))).any()


def clashes(page):
    """Labels that overlap or leave the figure, as matplotlib measures them."""
    renderer = page.canvas.get_renderer()
    boxes = [(text.get_text(), _outline(text, renderer)) for text in texts(page)]
    assert boxes
    outside = [name for name, corners in boxes if (corners < 0).any() or (corners > page.bbox.size).any()]
    return outside + [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if not _apart(one, other)]
