"""A chart as the page model takes it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tlf.render.model import Plot
from tlf.shells.figures.chart import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Drawing:
    chart: Chart

    def __call__(self, figure: Figure) -> None:
        from tlf.shells.figures.draw import draw  # matplotlib is slow to import

        draw(self.chart, figure)


def plot(chart: Chart) -> Plot:
    return Plot(Drawing(chart), f"Plot of {chart.y_label} against {chart.x_label}".removesuffix(" against "))
