"""The mixed model for repeated measures, as PROC MIXED fits it with a REPEATED statement."""

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

from adam.errors import AdamError
from tlf.stats.covariance import STRUCTURES
from tlf.stats.design import Design, FitError, codes, level_name, require_unique, usable
from tlf.stats.formula import parse
from tlf.stats.inputs import Names, check_choice, names
from tlf.stats.model_fit import ModelFit, history, information, statistics
from tlf.stats.reml import NotConverged, Panel, Point, maximise
from tlf.stats.small_sample import KenwardRoger, Satterthwaite

_METHODS = {
    "kenward-roger": "Kenward-Roger",
    "kenward-roger-linear": "Kenward-Roger (linear)",
    "satterthwaite": "Satterthwaite",
}
_ORDERED = {"AR(1)", "ARH(1)", "TOEP", "TOEPH"}


# The matrices are small: more threads only wait for each other, the more so on a busy machine.
@threadpool_limits.wrap(limits=1, user_api="blas")
def mmrm(
    data: pl.DataFrame,
    formula: str,
    *,
    subject: str,
    visit: str,
    covariance: str = "UN",
    fallback: Names = None,
    df: str = "kenward-roger",
    classes: Names = None,
) -> ModelFit:
    """Fit by REML a model such as `CHG ~ TRT * AVISIT + BASE`, with one record a subject and visit.

    If `covariance` fails, the `fallback` structures are tried in order; the result names the one used.
    Raises FitError if all fail. Visits are in the order of their Enum, or else sorted.
    """
    kinds = names([covariance, *names(fallback)])
    for kind in kinds:
        check_choice("covariance structure", kind, STRUCTURES)
    check_choice("degrees-of-freedom method", df, _METHODS)
    model, keys = parse(formula), [subject, visit]
    if subject == visit:
        raise AdamError(f"{subject} is both the subject and the visit", remedy="Name two variables.")
    design = Design(
        data.filter(usable(data, model, keys)), model, classes=[visit, *names(classes)], keys=keys
    )
    require_unique(design.data, keys, model.response)
    visits = design.data[visit].unique().sort()
    if _ORDERED.intersection(kinds):
        _require_order(visits)

    # Orthonormal columns and least-squares residuals give the same fit with far less rounding error.
    residuals = design.require_residuals()
    x, triangle = np.linalg.qr(design.x)
    transform = np.linalg.inv(triangle)
    origin = transform @ (x.T @ design.y)
    offset = 2 * np.log(np.abs(np.diag(triangle))).sum()
    place = codes(design.data[visit])
    panel = Panel(x, residuals, codes(design.data[subject]), place)
    variances = np.bincount(place, residuals**2) / np.bincount(place)
    variances = np.maximum(variances, 1e-4 * variances.mean())

    failures: dict[str, str] = {}
    for kind in kinds:
        structure = STRUCTURES[kind](variances)
        try:
            point, steps = maximise(panel, structure)
            inference = _inference(df, point, origin, transform)
            break
        except NotConverged as error:
            failures[kind] = str(error)
    else:
        raise FitError(
            "the model did not converge: "
            + "; ".join(f"with {kind}, {why}" for kind, why in failures.items()),
            remedy="Give a simpler covariance structure as a fallback, or leave out sparse visits.",
        )

    subjects = len(panel.y)
    details: dict[str, object] = {
        "Subjects": subjects,
        "Repeated": f"{visit} within {subject}",
        "Estimation": "REML",
        "Degrees of freedom": _METHODS[df],
        **{f"Covariance {name} not used": why for name, why in failures.items()},
        "Covariance structure": kind,
        "Convergence": f"Converged at iteration {steps[-1][0]}",
    }
    estimates = {"parameter": structure.names, "estimate": point.theta, "se": np.sqrt(np.diag(inference.w))}
    matrix = [pl.Series(level_name(name), row) for name, row in zip(visits, point.sigma, strict=True)]
    return ModelFit(
        design,
        inference,
        information=information(design, formula, data.height, details),
        fit_statistics=_criteria(point.objective + offset, len(point.theta), panel.df, subjects),
        covariance_parameters=pl.DataFrame(estimates),
        iterations=history([(step, value + offset, criterion) for step, value, criterion in steps]),
        covariance=kind,
        covariance_matrix=pl.DataFrame([visits, *matrix]),
        failures=failures,
    )


def _require_order(visits: pl.Series) -> None:
    """Text would put Week 12 before Week 2, and so give a wrong fit that looks right."""
    if visits.dtype in (pl.String, pl.Categorical) and len(visits) > 2:
        raise AdamError(
            f"this covariance structure depends on the order of {visits.name}, which is text",
            remedy="Give the visit as a number, or as a polars Enum in the order of time.",
        )


def _inference(method: str, point: Point, origin: np.ndarray, transform: np.ndarray) -> Satterthwaite:
    if method == "satterthwaite":
        return Satterthwaite(point, origin, transform)
    inference = KenwardRoger(point, origin, transform, linear=method == "kenward-roger-linear")
    if not inference.is_valid():
        raise NotConverged("the Kenward-Roger covariance of the estimates is not positive definite")
    return inference


def _criteria(objective: float, parameters: int, df: int, subjects: int) -> pl.DataFrame:
    n = max(df, parameters + 2)
    return statistics(
        {
            "-2 residual log-likelihood": objective,
            "AIC": objective + 2 * parameters,
            "AICC": objective + 2 * parameters * n / (n - parameters - 1),
            "BIC": objective + parameters * np.log(subjects),
        }
    )
