"""Listings against rtflite, and figure pages against fresh matplotlib figures.

Run as `python -m benchmarks.render`. Each time is the median of runs that alternate between the two sides.
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from io import BytesIO

import matplotlib
import rtflite
from matplotlib.figure import Figure

from tests.render.samples import listing, profile, report
from tlf.render import figures, rtf
from tlf.render.layout import paginate
from tlf.render.pages import Picture

ROWS, PAGES, RUNS = 5000, 10, 3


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
    rows = table.rows.select(column.key for column in table.columns)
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


def figure_pages() -> None:
    """Both sides draw the same plots, no two alike, in the same style, size and resolution."""
    picture = paginate(report(profile(-1))).pages[0].body
    assert isinstance(picture, Picture)
    size = (picture.width / 72, picture.height / 72)

    def our_pages(run: int) -> None:
        rtf.write(paginate(report(*(profile(run * PAGES + page) for page in range(PAGES)))))

    def fresh_figures(run: int) -> None:
        for page in range(PAGES):
            with matplotlib.rc_context(figures.STYLE):
                figure = Figure(size, figures.DPI, layout="constrained")
                profile(run * PAGES + page).draw(figure)
                figure.savefig(BytesIO(), format="png")

    ours, theirs = (seconds / PAGES for seconds in compare(our_pages, fresh_figures))
    print(f"Figure page of {picture.pixels[0]} by {picture.pixels[1]} pixels")
    print(
        f"  ours {ours:.3f} s, a fresh figure {theirs:.3f} s: {ours / theirs:.2f} (target: 0.5 or less)"
    )


if __name__ == "__main__":
    listings()
    figure_pages()
