"""Listings against rtflite, and figure pages against fresh matplotlib figures.

Run as `python -m benchmarks.render`. Each time is the median of runs that alternate between the two sides.
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from io import BytesIO

import numpy as np
import polars as pl
import rtflite
from matplotlib.figure import Figure

from tests.render.samples import listing, report
from tlf.render import figures, rtf
from tlf.render.layout import paginate
from tlf.render.model import Plot
from tlf.render.pages import Picture
from tlf.shells.figures import chart
from tlf.shells.figures.plot import plot

ROWS, PAGES, RUNS = 2000, 10, 3
ARMS = ["Placebo", "Low dose", "Middle dose", "High dose"]
DAYS = [1, 2, 4, 8, 15, 22, 29, 43]
X_TICKS, Y_TICKS = range(0, 50, 10), range(30, 110, 10)


def compare(ours: Callable[[int], object], theirs: Callable[[int], object]) -> tuple[float, float]:
    times: tuple[list[float], list[float]] = [], []
    for run in range(RUNS):
        for side, work in zip(times, (ours, theirs), strict=True):
            start = time.perf_counter()
            work(run)
            side.append(time.perf_counter() - start)
    return statistics.median(times[0]), statistics.median(times[1])


def listings() -> None:
    table = listing(ROWS)
    # rtflite cannot measure a cell that has a line break.
    rows = table.rows.select(pl.col(pl.String).str.replace_all("\n", " ").fill_null(""))
    table = replace(table, rows=table.rows.with_columns(rows))
    ours, theirs = compare(
        lambda _: rtf.write(paginate(report(table))),
        lambda _: rtflite.RTFDocument(
            df=rows, rtf_page=rtflite.RTFPage(orientation="landscape")
        ).rtf_encode(),
    )
    print(f"Listing of {ROWS} rows and {rows.width} columns, laid out and written as RTF")
    print(
        f"  ours {ours:.3f} s, rtflite {theirs:.2f} s: {theirs / ours:.0f} times faster (target: 20 or more)"
    )


def means(page: int, arm: int) -> np.ndarray:
    return np.random.default_rng([page, arm]).normal(50 + 10 * arm, 4, len(DAYS))


def our_plot(page: int) -> Plot:
    """As the figure shells describe a page."""
    marks: list[chart.Mark] = []
    for arm in range(len(ARMS)):
        y, style = means(page, arm), chart.style(arm)
        marks += [chart.Spans(DAYS, list(y - 3), list(y + 3), style), chart.Trace(DAYS, list(y), style)]
    x_axis = chart.Axis(0, 45, [(day, str(day)) for day in X_TICKS])
    y_axis = chart.Axis(30, 100, [(value, str(value)) for value in Y_TICKS])
    legend = [(name, chart.style(arm)) for arm, name in enumerate(ARMS)]
    return plot(chart.Chart([chart.Panel("", x_axis, y_axis, marks)], "Study day", f"Marker {page}", legend))


def usual_plot(page: int, figure: Figure) -> None:
    """The same page as one would usually write it for matplotlib."""
    axes = figure.subplots()
    for arm, name in enumerate(ARMS):
        axes.errorbar(DAYS, means(page, arm), 3, marker="os^D"[arm], capsize=2, label=name)
    axes.set(xlabel="Study day", ylabel=f"Marker {page}", xticks=X_TICKS, yticks=Y_TICKS)
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=len(ARMS))


def figure_pages() -> None:
    """Both sides draw the same data, no two pages alike, at the same size and resolution."""
    picture = paginate(report(our_plot(RUNS * PAGES))).pages[0].body
    assert isinstance(picture, Picture)
    size = (picture.width / 72, picture.height / 72)

    def our_pages(run: int) -> None:
        rtf.write(paginate(report(*(our_plot(run * PAGES + page) for page in range(PAGES)))))

    def fresh_figures(run: int) -> None:
        for page in range(PAGES):
            figure = Figure(size, figures.DPI, layout="constrained")
            usual_plot(run * PAGES + page, figure)
            figure.savefig(BytesIO(), format="png")

    ours, theirs = (seconds / PAGES for seconds in compare(our_pages, fresh_figures))
    print(f"Figure page of {picture.pixels[0]} by {picture.pixels[1]} pixels: four series with error bars")
    print(f"  ours {ours:.3f} s, a fresh figure {theirs:.3f} s: {ours / theirs:.2f} (target: 0.5 or less)")


if __name__ == "__main__":
    listings()
    figure_pages()
