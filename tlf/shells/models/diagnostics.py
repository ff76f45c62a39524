"""Plots by which to judge a Bayesian fit: traces, autocorrelations and residuals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from tlf import stats
from tlf.render.model import Section
from tlf.shells.figures import axes
from tlf.shells.figures.chart import Chart, Panel, Rule, Style, Trace, rule, style
from tlf.shells.figures.plot import plot
from tlf.shells.models.model import shown
from tlf.shells.page import Page

TRACED = 500
PANELS = 9
LAGS = 30


def sections(page: Page, fit: stats.BayesFit) -> Iterator[Section]:
    traces = page.titled("Plot", "Trace")
    texts = {"mcse_sd": shown("mcse_sd", 4), "ess": shown("ess", 0), "rhat": shown("rhat", 3)}
    traces.keep(fit.parameters(), ["parameter"], texts)
    for chart in _charts(fit.draws(most=TRACED), "draw", "value", None):
        yield traces.section(
            plot(chart), [f"Draws after the burn-in, thinned evenly to at most {TRACED} a chain."]
        )
    for chart in _charts(fit.autocorrelation(LAGS), "lag", "autocorrelation", (-1.0, 1.0)):
        yield page.titled("Plot", "Autocorrelation").section(plot(chart))
    found = fit.residuals()
    x, y = found["predicted"].to_list(), found["residual"].to_list()
    points = Trace(x, y, Style(marker="o", dashes=None, filled=False))
    panel = Panel("", axes.numeric(x), axes.numeric([*y, 0]), [points], [Rule(0, rule(0))])
    chart = Chart([panel], "Median Predicted Value", "Median Residual")
    yield page.titled("Plot", "Residuals").section(plot(chart))


def _charts(frame: pl.DataFrame, x: str, y: str, limits: axes.Limits) -> Iterator[Chart]:
    styles = {
        chain: replace(style(chain - 1), marker="", width=0.6) for chain in frame["chain"].unique().sort()
    }
    across = axes.numeric([0, frame[x].sort()[-1]])
    panels = [
        Panel(
            str(name),
            across,
            axes.numeric(part[y], limits=limits),
            [
                Trace(own[x].to_list(), own[y].to_list(), styles[own["chain"][0]])
                for own in part.partition_by("chain")
            ],
        )
        for (name,), part in frame.group_by("parameter", maintain_order=True)
    ]
    legend = [(f"Chain {chain}", look) for chain, look in styles.items()]
    for start in range(0, len(panels), PANELS):
        yield Chart(panels[start : start + PANELS], x.title(), y.title(), legend)
