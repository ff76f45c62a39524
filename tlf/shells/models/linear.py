"""An ANCOVA or MMRM from its spec to its estimates, for the displays that share it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import polars as pl
from pydantic import Field, model_validator

from adam.spec.document import Many
from tlf import stats
from tlf.analysis.variables import GROUP
from tlf.render.model import Section
from tlf.shells.base import Shell
from tlf.shells.models.model import GroupModel, failed, on_grid, shown, shown_p, with_n
from tlf.shells.page import Page

_STRUCTURES = {
    "UN": "unstructured",
    "CS": "compound symmetry",
    "CSH": "heterogeneous compound symmetry",
    "AR(1)": "first-order autoregressive",
    "ARH(1)": "heterogeneous first-order autoregressive",
    "TOEP": "Toeplitz",
    "TOEPH": "heterogeneous Toeplitz",
}
_METHODS = {
    "kenward-roger": "Kenward-Roger",
    "kenward-roger-linear": "linear Kenward-Roger",
    "satterthwaite": "Satterthwaite",
}


class LinearModel(GroupModel):
    """An ANCOVA, or with `repeated` a mixed model for repeated measures."""

    covariance: Many[Literal["UN", "CS", "CSH", "AR(1)", "ARH(1)", "TOEP", "TOEPH"]] = Field(
        ["UN"], min_length=1
    )
    """The structure, then those to try in turn if it fails."""
    df: Literal["kenward-roger", "kenward-roger-linear", "satterthwaite"] = "kenward-roger"

    @model_validator(mode="after")
    def _repeated_only(self) -> Self:
        if not self.repeated and self.model_fields_set & {"covariance", "df"}:
            raise ValueError("covariance and df need repeated")
        return self

    def records(self, page: Page) -> pl.DataFrame:
        records = super().records(page)
        if self.repeated and any(kind.startswith(("AR", "TOEP")) for kind in self.covariance):
            visits = page.records.drop_nulls(self.repeated)
            if (
                visits[self.repeated].n_unique() > 2
                and page.variables.magnitude(visits, self.repeated).has_nulls()
            ):
                page.warn(
                    "order-differs",
                    f"the covariance depends on the order of {self.repeated}, which is only alphabetical",
                    f"Give variables.{self.repeated} an `order`, such as AVISITN.",
                    of_page=False,
                )
        return records

    def fit(self, records: pl.DataFrame) -> stats.ModelFit:
        if not self.repeated:
            return stats.ancova(records, self.formula)
        first, *others = self.covariance
        return stats.mmrm(
            records,
            self.formula,
            subject="USUBJID",
            visit=self.repeated,
            covariance=first,
            fallback=others,
            df=self.df,
        )


@dataclass(frozen=True)
class Analysis:
    """A converged fit to one page's records."""

    page: Page
    model: LinearModel
    fit: stats.ModelFit

    @cached_property
    def places(self) -> int:
        """Of an estimate."""
        return self.page.decimals(self.model.response) + 1

    @cached_property
    def means(self) -> pl.DataFrame:
        """A row for each visit and group: N, n, estimate, se, df, lower, upper."""
        model = self.model
        found = self.fit.lsmeans(GROUP, model.by, weights=model.weights, level=model.level)
        return with_n(self.page, on_grid(found, self.page.sizes, self._visits), self.fit.data, model.by)

    @cached_property
    def differences(self) -> pl.DataFrame:
        """A row for each visit and comparison: GROUP, reference, estimate, se, df, lower, upper, p."""
        model = self.model
        later = self.fit.differences(GROUP, by=model.by, weights=model.weights, level=model.level)
        # The reference need not be the first group, nor have any records.
        earlier = later.with_columns(
            pl.col("reference").alias(GROUP),
            -pl.col("estimate", "t"),
            reference=pl.col(GROUP),
            lower=-pl.col("upper"),
            upper=-pl.col("lower"),
        )
        return on_grid(pl.concat([later, earlier]), model.pairs(self.page), self._visits)

    @property
    def _visits(self) -> pl.DataFrame | None:
        return self.fit.data.select(self.model.by).unique().sort(self.model.by) if self.model.by else None

    def keep_means(self) -> None:
        means = self.means.rename({"estimate": "lsmean"})
        self.page.keep(means, self.model.by, {"n": pl.col("n"), **self._texts("lsmean")})

    def keep_differences(self, *, p: bool) -> None:
        found = self.differences.rename({"estimate": "difference"})
        texts = self._texts("difference") | ({"p": shown_p(found["p"])} if p else {})
        found = found.with_columns(_versus=pl.format("vs {}", "reference"))
        self.page.keep(found, [*self.model.by, "_versus"], texts)

    def _texts(self, estimate: str) -> dict[str, pl.Expr]:
        return {
            name: shown(name, self.places + (name == "se")) for name in (estimate, "se", "lower", "upper")
        }

    def notes(self) -> list[str]:
        model, fit = self.model, self.fit
        if fit.covariance is None:
            notes = [f"Analysis of covariance: {model.terms(self.page)}."]
        else:
            notes = [
                f"Mixed model for repeated measures: {model.terms(self.page)}; "
                f"{_STRUCTURES[fit.covariance]} covariance; {_METHODS[model.df]} degrees of freedom."
            ]
            if fit.failures:
                notes.append(
                    f"{fit.covariance} was used because the fit failed with {', '.join(fit.failures)}."
                )
        margins = "observed margins" if model.weights == "observed" else "equal weights"
        return [*notes, f"Least-squares (LS) means use {margins}, with covariates at their means."]


class LinearShell(Shell):
    """A display of a linear model. If the fit fails, it says why and shows nothing else."""

    page_by: Many[str] = ["PARAM"]
    model: LinearModel

    def sections(self, page: Page) -> Iterable[Section]:
        page = self.model.measured(page)
        self.model.pairs(page)
        try:
            fit = self.model.fit(self.model.records(page))
        except stats.FitError as error:
            return [failed(page, error)]
        return self.show(Analysis(self.model.fitted(page, fit.data), self.model, fit))

    def show(self, analysis: Analysis) -> Iterable[Section]:
        raise NotImplementedError
