"""Bayesian analysis of covariance, at one visit or over several."""

from pathlib import Path

import numpy as np
import polars as pl

from adam.errors import AdamError
from tlf.stats.bayes.cache import chains
from tlf.stats.bayes.posterior import BayesFit
from tlf.stats.bayes.settings import Priors, Sampling, WishartPrior
from tlf.stats.bayes.targets import Regression, Repeated, Vectors
from tlf.stats.design import Design, FitError, codes, level_name, require_unique, usable
from tlf.stats.formula import Formula, parse
from tlf.stats.inputs import Names, names
from tlf.stats.model_fit import information


def bayes_ancova(
    data: pl.DataFrame,
    formula: str,
    *,
    priors: Priors,
    sampling: Sampling | None = None,
    classes: Names = None,
    baseline: str | None = None,
    cache: Path | None = None,
) -> BayesFit:
    """A normal linear model with independent records. A factor's first level is its reference.

    `baseline` names a covariate whose mean is modelled too, so that differences can be a percentage of it.
    """
    if priors.residual is None:
        raise AdamError("the priors have no `residual`", remedy="Give a gamma prior on its SD or precision.")
    model, sampling = parse(formula), sampling or Sampling()
    design = Design(data.filter(usable(data, model)), model, classes=names(classes), first_is_reference=True)
    design.require_residuals()
    targets = [Regression(design.x, design.y, priors.coefficients, priors.residual)]
    parameters = [*_coefficients(design), "Residual SD"]
    if baseline is not None:
        if baseline not in model.predictors or baseline in design.levels:
            raise AdamError(f"{baseline} is not a continuous variable of {formula!r}", remedy="Add it.")
        alone = Design(design.data, Formula(baseline, ((),)))
        alone.require_residuals()
        mean, spread = (
            priors.baseline_mean or priors.coefficients,
            priors.baseline_residual or priors.residual,
        )
        targets.append(Regression(alone.x, alone.y, mean, spread))
        parameters += [f"Mean of {baseline}", f"SD of {baseline}"]
    return BayesFit(
        design,
        chains(targets, sampling, cache),
        sampling,
        parameters,
        information(design, formula, data.height, {}),
        baseline=None if baseline is None else len(parameters) - 2,
    )


def bayes_repeated(
    data: pl.DataFrame,
    formula: str,
    *,
    subject: str,
    visit: str,
    within: Names = None,
    priors: Priors,
    sampling: Sampling | None = None,
    classes: Names = None,
    cache: Path | None = None,
) -> BayesFit:
    """A linear model with a random effect a subject and an unstructured covariance over visits.

    A subject has one series over the visits, or one for each value of `within` (a dose, a site on the skin).
    Only complete series are analysed. A factor's first level is its reference.
    """
    if priors.subject is None:
        raise AdamError("the priors have no `subject`", remedy="Give a gamma prior on its SD or precision.")
    model, sampling = parse(formula), sampling or Sampling()
    series = names([subject, *names(within)])
    if visit in series:
        raise AdamError(f"{visit} is the visit, so it cannot also identify a series", remedy="Remove it.")
    keys = [*series, visit]
    present = data.filter(usable(data, model, keys))
    require_unique(present, keys, model.response)
    visits = present[visit].unique().sort()
    complete = present.filter(pl.len().over(series) == len(visits))
    if len(visits) < 2 or complete[subject].n_unique() < 2:
        raise FitError(
            f"fewer than two subjects have {model.response} at every one of two or more visits",
            remedy="Check the selection of records, or analyse one visit with bayes_ancova.",
        )
    design = Design(complete, model, classes=[visit, *names(classes)], keys=keys, first_is_reference=True)
    design.require_residuals()
    subjects, size = codes(design.data[subject]), len(visits)
    vectors = Vectors(design.x.reshape(-1, size, design.rank), design.y.reshape(-1, size), subjects[::size])
    target = Repeated(vectors, priors.coefficients, priors.subject, *_wishart(priors.covariance, vectors.y))
    labels = list(map(level_name, visits))
    covariances = [
        f"Variance {labels[a]}" if a == b else f"Covariance {labels[b]}, {labels[a]}"
        for a, b in zip(*np.tril_indices(size), strict=True)
    ]
    details = {
        "Records in incomplete series": present.height - complete.height,
        "Subjects": subjects.max() + 1,
    }
    return BayesFit(
        design,
        chains([target], sampling, cache),
        sampling,
        [*_coefficients(design), "Subject SD", *covariances],
        information(design, formula, data.height, details),
        subjects=subjects,
    )


def _coefficients(design: Design) -> list[str]:
    return [" ".join(filter(None, row)) for row in design.labels()[design.kept].rows()]


def _wishart(prior: WishartPrior, y: np.ndarray) -> tuple[float, np.ndarray]:
    size = y.shape[1]
    df = size if prior.df is None else prior.df
    if df <= size - 1:
        raise AdamError(
            f"an inverse-Wishart prior over {size} visits has df {df}", remedy=f"Give {size} or more."
        )
    if isinstance(prior.scale, int | float):
        if not _is_covariance(scale := prior.scale * np.cov(y.T)):
            raise FitError(
                "the responses' empirical covariance between visits is singular",
                remedy="Give the inverse-Wishart's scale as a matrix.",
            )
    elif [len(row) for row in prior.scale] != [size] * size or not _is_covariance(
        scale := np.array(prior.scale)
    ):
        raise AdamError(
            f"the inverse-Wishart's scale is not a covariance matrix over {size} visits",
            remedy="Give a symmetric, positive definite matrix with a row a visit.",
        )
    return df, scale


def _is_covariance(matrix: np.ndarray) -> bool:
    if not (np.isfinite(matrix).all() and np.allclose(matrix, matrix.T)):
        return False
    values = np.linalg.eigvalsh(matrix)
    return bool(values[0] > 1e-12 * values[-1])
