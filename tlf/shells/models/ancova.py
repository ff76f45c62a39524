"""The table of an analysis of covariance, with the groups across."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Self

import polars as pl
from pydantic import model_validator

from adam.errors import AdamError
from adam.spec.document import Many
from tlf import stats
from tlf.analysis.units import check_units
from tlf.analysis.variables import GROUP
from tlf.render.model import Section
from tlf.shells.models.blocks import Blocks
from tlf.shells.models.linear import Analysis, LinearShell
from tlf.shells.models.model import NOT_ESTIMABLE, interval, ne_note, not_fitted, percent, shown, shown_p
from tlf.shells.tables import statistics as st
from tlf.stats.formula import parse


class Ancova(LinearShell):
    describe: Many[str] = []
    """Variables to summarise first, over the analysed records."""
    trend: str | None = None
    """A numeric variable, such as the dose, to test in place of GROUP."""
    p_values: bool = True

    @model_validator(mode="after")
    def _supported(self) -> Self:
        if self.model.repeated:
            raise ValueError("a model with repeated is shown by the shell mmrm")
        if self.trend and any(GROUP in term and len(term) > 1 for term in parse(self.model.formula).terms):
            raise ValueError("trend needs a model in which GROUP is in no interaction")
        if self.trend in parse(self.model.formula).predictors:
            raise ValueError("trend takes the place of GROUP, so it cannot be in the formula already")
        return self

    def show(self, analysis: Analysis) -> Iterable[Section]:
        page, places, notes = analysis.page, analysis.places, analysis.notes()
        blocks = Blocks(page)
        for name in self.describe:
            _describe(analysis, name, blocks)
        with_se = pl.format("{} ({})", shown("estimate", places), shown("se", places + 1))
        estimate = pl.when(pl.col("estimate").is_null()).then(pl.lit(NOT_ESTIMABLE)).otherwise(with_se)
        limits = {f"{percent(self.model.level)} CI": interval(places)}
        blocks.add(
            f"Adjusted {page.variables.label(self.model.response)}",
            analysis.means,
            ({} if self.model.response in self.describe else {"n": pl.col("n")})
            | {"LS Mean (SE)": estimate}
            | limits,
        )
        analysis.keep_means()
        for (reference,), part in analysis.differences.group_by("reference", maintain_order=True):
            p = {"p-value": shown_p(part["p"])} if self.p_values else {}
            blocks.add(f"Compared with {reference}", part, {"Difference (SE)": estimate} | limits | p)
        analysis.keep_differences(p=self.p_values)
        if self.p_values and analysis.differences.height > 1:
            notes.append("Intervals and p-values are not adjusted for multiplicity.")
        if self.trend:
            found = self._trend(analysis, self.trend)
            last = page.sizes.tail(1)
            blocks.add("", last, {"Test for Trend, p-value": shown_p(found["p"])})
            page.keep(found.with_columns(_row=pl.lit("Trend")), ["_row"], {"p": shown_p(found["p"])})
            notes.append(
                f"The test for trend has {page.variables.label(self.trend)} as a continuous variable "
                f"in place of {page.variables.label(GROUP)}."
            )
        yield page.section(blocks.table(), notes + ne_note(blocks.cells, ["_cell"]))

    def _trend(self, analysis: Analysis, name: str) -> pl.DataFrame:
        analysis.page.numeric(name)
        records = analysis.fit.data
        if records[name].has_nulls():
            raise AdamError(
                f"{name} is missing in analysed records",
                records=records.filter(pl.col(name).is_null()).select("USUBJID", GROUP),
                remedy="The test for trend needs it in each: give placebo a dose of 0.",
            )
        try:
            fit = stats.ancova(records, re.sub(rf"\b{GROUP}\b", name, self.model.formula))
        except stats.FitError as error:
            not_fitted(analysis.page, f"the model for the trend gave no results: {error.message}")
            return pl.DataFrame({"p": [None]}, {"p": pl.Float64})
        return fit.tests().filter(effect=name).select("p")


def _describe(analysis: Analysis, name: str, blocks: Blocks) -> None:
    page = analysis.page
    page.numeric(name)
    check_units(page, analysis.fit.data, name)
    statistics = st.chosen(["n", "mean_sd", "median_range"], analysis.model.level)
    parts, label = st.parts_of(statistics), page.variables.label(name)
    found = st.describe(page, analysis.fit.data, name, [GROUP], parts, analysis.model.level)
    found = page.sizes.join(found, on=GROUP, how="left", maintain_order="left")
    found = st.with_text(found.with_columns(pl.col("n").fill_null(0)), parts, page.decimals(name))
    blocks.add(label, found, {statistic.heading: statistic.text() for statistic in statistics.values()})
    page.keep(found.with_columns(_row=pl.lit(label)), ["_row"], st.texts(parts))
