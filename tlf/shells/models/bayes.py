"""The displays of a Bayesian model: posterior summaries, full output and diagnostic plots."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal

import polars as pl
from pydantic import Field

from adam.spec.document import Many
from tlf import stats
from tlf.analysis.variables import GROUP
from tlf.render.model import Section
from tlf.shells.base import Shell
from tlf.shells.models import diagnostics, output
from tlf.shells.models.bayes_model import BayesModel
from tlf.shells.models.blocks import Blocks
from tlf.shells.models.model import (
    failed,
    interval,
    ne_note,
    not_fitted,
    on_grid,
    percent,
    shown,
    shown_p,
    with_n,
)
from tlf.shells.page import Page

PERCENT_PLACES = 1
_SIGNS = {"below": "<", "above": ">"}


class Bayes(Shell):
    page_by: Many[str] = ["PARAM"]
    model: BayesModel
    show: Many[Literal["summary", "output", "diagnostics"]] = Field(["summary"], min_length=1)

    def affinity(self) -> str:
        return "bayes repeated" if self.model.repeated else "bayes regression"

    def sections(self, page: Page) -> Iterable[Section]:
        model = self.model
        page = model.measured(page)
        records = model.records(page)
        model.pairs(page)
        for name, priors in model.all_priors():
            part = page.titled("Priors", name) if model.sensitivity else page
            try:
                fit = model.fit(page, records, priors)
            except stats.FitError as error:
                yield failed(part, error)
                continue
            part = model.fitted(part, fit.data)
            if not fit.converged:
                not_fitted(part, f"the results cannot be relied on: {fit.status}")
                part = replace(
                    part, lines=(*part.lines, f"WARNING: do not rely on these results. {fit.status}.")
                )
            state = pl.DataFrame({"converged": [int(fit.converged)]})
            part.keep(state.with_columns(pl.lit(None).alias(GROUP)), [], {"converged": pl.lit(fit.status)})
            kind = (
                "with subject effects and an unstructured covariance"
                if model.repeated
                else "with normal errors"
            )
            notes = [f"Bayesian linear model {kind}: {model.terms(page)}.", model.in_words(page, priors)]
            if "summary" in self.show:
                yield from self._summaries(part, fit, notes)
            if "output" in self.show:
                yield from self._output(part, fit, notes)
            if "diagnostics" in self.show:
                yield from diagnostics.sections(part, fit)

    def _summaries(self, page: Page, fit: stats.BayesFit, notes: list[str]) -> Iterator[Section]:
        model = self.model
        notes = [
            *notes,
            "Adjusted means have covariates at their means. CrI: equal-tailed credible interval.",
        ]
        if baseline := model.baseline(page):
            notes.append(
                f"Percent difference: 100 x difference / modelled mean {page.variables.label(baseline)}."
            )
        if not model.repeated:
            yield self._summary(page, fit, pl.lit(True), notes)
            return
        notes.append("Only subjects with a value at every visit are analysed in a group.")
        for visit in fit.data[model.repeated].unique().sort():
            part = page.titled(page.variables.label(model.repeated), visit)
            yield self._summary(part, fit, pl.col(model.repeated) == visit, notes)

    def _summary(self, page: Page, fit: stats.BayesFit, visit: pl.Expr, notes: list[str]) -> Section:
        model, blocks = self.model, Blocks(page)
        places = page.decimals(model.response) + 1
        means = fit.lsmeans(GROUP, model.by, weights=model.weights, level=model.level).filter(visit)
        means = with_n(page, on_grid(means, page.sizes, None), fit.data.filter(visit), [])
        page.keep(means, [], {"n": pl.col("n")} | _texts(places))
        blocks.add(
            f"Adjusted Mean {page.variables.label(model.response)}",
            means,
            {"n": pl.col("n")} | self._rows(places),
        )
        pairs = model.pairs(page)
        for relative in [False, True][: 1 + bool(model.baseline(page))] if pairs.height else []:
            found, rows = self._differences(
                page, fit, visit, relative, PERCENT_PLACES if relative else places
            )
            what = "Percent Difference" if relative else "Difference"
            if model.compare == "consecutive":
                blocks.add(f"{what} from the Previous Column", found, rows)
                continue
            for (reference,), part in found.group_by("reference", maintain_order=True):
                blocks.add(f"{what} from {reference}", part, rows)
        return page.section(blocks.table(), notes + ne_note(blocks.cells, ["_cell"]))

    def _differences(
        self, page: Page, fit: stats.BayesFit, visit: pl.Expr, relative: bool, places: int
    ) -> tuple[pl.DataFrame, dict[str, pl.Expr]]:
        """A row for each comparison, and the text of each row of the table."""
        model, keys = self.model, ["reference", GROUP]
        # With no records in the reference group, none of the pairs that this gives is wanted.
        reference = model.reference if model.reference in fit.data[GROUP].to_list() else None
        which: dict[str, Any] = {
            "reference": reference,
            "by": model.by,
            "weights": model.weights,
            "percent": relative,
        }
        found = fit.differences(GROUP, level=model.level, **which).filter(visit)
        found = on_grid(found, model.pairs(page), None)
        rows, texts, unit = self._rows(places), _texts(places), "%" if relative else ""
        for asked in model.asked(page):
            if bool(asked.percent_of) != relative or not (asked.below or asked.above):
                continue
            chances = fit.probabilities(GROUP, below=asked.below, above=asked.above, **which).filter(visit)
            for side, threshold in [
                *(("below", x) for x in asked.below),
                *(("above", x) for x in asked.above),
            ]:
                name = f"P(difference {_SIGNS[side]} {threshold:g}{unit})"
                one = chances.filter(side=side, threshold=threshold).unique(keys)
                chance = on_grid(one, found.select(keys), None)["probability"]
                found = found.with_columns(chance.alias(name), shown_p(chance).alias(f"{name} text"))
                rows[name] = texts[name] = pl.col(f"{name} text")
        label = pl.format("percent vs {}" if relative else "vs {}", "reference")
        page.keep(found.with_columns(_row=label), ["_row"], texts)
        return found, rows

    def _rows(self, places: int) -> dict[str, pl.Expr]:
        return {
            "Posterior Median": shown("median", places),
            "Posterior SD": shown("sd", places + 1),
            f"{percent(self.model.level)} CrI": interval(places),
        }

    def _output(self, page: Page, fit: stats.BayesFit, notes: list[str]) -> Iterator[Section]:
        model = self.model
        yield output.facts(
            page.titled("Output", "Model"), {"Model Information": fit.information.rows()}, notes
        )
        limits = f"Limits are those of a {percent(model.level)} equal-tailed credible interval."
        yield output.numbers(page, "Parameters", fit.parameters(level=model.level), ["parameter"], [limits])
        yield output.data_used(page, model, fit.residuals(), "Predicted values are posterior medians.")


def _texts(places: int) -> dict[str, pl.Expr]:
    return {name: shown(name, places + (name == "sd")) for name in ("median", "sd", "lower", "upper")}
