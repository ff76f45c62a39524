"""A Bayesian model as the spec describes it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Annotated, Any, Self

import polars as pl
from pydantic import ValidatorFunctionWrapHandler, WrapValidator, model_validator

from adam.errors import AdamError, nearest
from adam.spec.document import Many, Model
from adam.sql import Sql
from tlf import stats
from tlf.analysis.conditions import meets
from tlf.analysis.variables import GROUP
from tlf.shells.models.model import GroupModel
from tlf.shells.page import Page
from tlf.stats.bayes.settings import GammaPrior, NormalPrior, Priors, Sampling, WishartPrior

PRIMARY = "Primary"


def _checked(kind: type[Any]) -> WrapValidator:
    """Reports the faults of a plain dataclass as those of any other part of the spec."""

    def check(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        known = [field.name for field in fields(kind)]
        for key in value if isinstance(value, dict) else ():
            if key not in known:
                raise ValueError(f"unknown key {key}. {nearest(str(key), known)}")
        try:
            return handler(value)
        except AdamError as error:
            raise ValueError(f"{error.message}. {error.remedy}") from error

    return WrapValidator(check)


Normal = Annotated[NormalPrior, _checked(NormalPrior)]
Gamma = Annotated[GammaPrior, _checked(GammaPrior)]


class PriorSet(Model):
    coefficients: Normal | None = None
    residual: Gamma | None = None
    """Without `repeated`."""
    baseline_mean: Normal | None = None
    """For `percent_of`. As the primary `coefficients` unless given."""
    baseline_residual: Gamma | None = None
    """For `percent_of`. As the primary `residual` unless given."""
    subject: Gamma | None = None
    """With `repeated`."""
    covariance: Annotated[WishartPrior, _checked(WishartPrior)] | None = None
    """With `repeated`."""

    def given(self) -> dict[str, Any]:
        return {name: prior for name, prior in self if prior is not None}


class Thresholds(Model):
    """Posterior probabilities of each difference."""

    below: Many[float] = []
    above: Many[float] = []
    percent_of: str | None = None
    """The baseline. The difference is then a percentage of its mean, which is modelled too."""
    when: Sql | None = None
    """Only on pages with a record that meets this."""


class BayesModel(GroupModel):
    """A Bayesian ANCOVA; with `repeated`, one with subject effects and an unstructured covariance."""

    priors: PriorSet
    sensitivity: dict[str, PriorSet] = {}
    """Further analyses by name, each with the priors that it changes."""
    sampling: Annotated[Sampling, _checked(Sampling)] = Sampling()
    probabilities: Many[Thresholds] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        baselines = {asked.percent_of for asked in self.probabilities} - {None}
        needed = ["coefficients", "subject" if self.repeated else "residual"]
        used = [
            *needed,
            *(
                ["covariance"]
                if self.repeated
                else ["baseline_mean", "baseline_residual"]
                if baselines
                else []
            ),
        ]
        if missing := [name for name in needed if name not in self.priors.given()]:
            raise ValueError(f"priors needs {missing[0]}")
        for priors in (self.priors, *self.sensitivity.values()):
            if unused := [name for name in priors.given() if name not in used]:
                raise ValueError(
                    f"this model has no use for the prior {unused[0]}; it takes {', '.join(used)}"
                )
        if PRIMARY in self.sensitivity:
            raise ValueError(f"{PRIMARY} is the name of the main analysis; rename the sensitivity analysis")
        if self.probabilities and not (self.reference or self.compare):
            raise ValueError("probabilities are of differences, so they need reference or compare")
        if len(baselines) > 1 or (baselines and self.repeated):
            raise ValueError("percent_of takes one variable, in a model without repeated")
        return self

    def asked(self, page: Page) -> list[Thresholds]:
        return [asked for asked in self.probabilities if meets(page.records, asked.when).any()]

    def baseline(self, page: Page) -> str | None:
        return next((asked.percent_of for asked in self.asked(page) if asked.percent_of), None)

    def all_priors(self) -> Iterator[tuple[str, Priors]]:
        own = self.priors
        implied: dict[str, Any] = {"baseline_mean": own.coefficients, "baseline_residual": own.residual}
        primary = Priors(**implied | own.given())
        yield PRIMARY, primary
        for name, changes in self.sensitivity.items():
            yield name, replace(primary, **changes.given())

    def fit(self, page: Page, records: pl.DataFrame, priors: Priors) -> stats.BayesFit:
        common: dict[str, Any] = {"priors": priors, "sampling": self.sampling, "cache": page.data.cache}
        if self.repeated:
            return stats.bayes_repeated(
                records, self.formula, subject="USUBJID", visit=self.repeated, within=GROUP, **common
            )
        return stats.bayes_ancova(records, self.formula, baseline=self.baseline(page), **common)

    def in_words(self, page: Page, priors: Priors) -> str:
        parts = [f"coefficients {_normal(priors.coefficients)}"]
        if self.repeated:
            wishart = priors.covariance
            scale = (
                f"{wishart.scale:g} x the empirical covariance"
                if isinstance(wishart.scale, float)
                else wishart.scale
            )
            df = "the number of visits" if wishart.df is None else f"{wishart.df:g}"
            parts += [
                f"subject {_gamma(priors.subject)}",
                f"covariance inverse-Wishart(df {df}, scale {scale})",
            ]
        else:
            parts.append(f"residual {_gamma(priors.residual)}")
        if self.baseline(page):
            parts += [
                f"mean baseline {_normal(priors.baseline_mean)}",
                f"baseline {_gamma(priors.baseline_residual)}",
            ]
        return f"Priors: {'; '.join(parts)}."


def _normal(prior: NormalPrior | None) -> str:
    assert prior
    return f"Normal(0, SD {prior.sd:.12g})" if prior.sd else f"Normal(0, precision {prior.precision:g})"


def _gamma(prior: GammaPrior | None) -> str:
    assert prior
    return f"{'SD' if prior.on == 'sd' else prior.on} Gamma(shape {prior.shape:g}, rate {prior.rate:g})"
