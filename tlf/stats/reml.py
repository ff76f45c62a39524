"""Restricted maximum likelihood for repeated measures, by Newton's method with exact derivatives.

Subjects who share a pattern of visits share one inverse covariance matrix. Every array is padded with zeros
to all visits, so that sums over subjects are matrix products. The objective is -2 log-likelihood.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from tlf.stats.covariance import Structure

_MOST_ITERATIONS = 200
_MOST_HALVINGS = 40
_CONVERGED = 1e-12  # g' inv(H) g: the estimates are then within 1e-6 of a standard error of the optimum
_SINGULAR = 1e-7


class NotConverged(Exception):
    """Says why one covariance structure could not be fitted."""


class Panel:
    """Records laid out by subject and visit, with subjects sorted by their pattern of visits."""

    def __init__(self, x: np.ndarray, y: np.ndarray, subject: np.ndarray, visit: np.ndarray) -> None:
        seen = np.zeros((subject.max() + 1, visit.max() + 1), dtype=bool)
        seen[subject, visit] = True
        patterns, pattern, self.counts = np.unique(seen, axis=0, return_inverse=True, return_counts=True)
        self.pairs = patterns[:, :, None] & patterns[:, None, :]
        self.pattern = np.sort(pattern)
        row = np.argsort(np.argsort(pattern, kind="stable"))[subject]
        self.x, self.y = np.zeros((*seen.shape, x.shape[1])), np.zeros(seen.shape)
        self.x[row, visit], self.y[row, visit] = x, y
        self.df = len(y) - x.shape[1]

    def by_pattern(self, values: np.ndarray) -> np.ndarray:
        """Sums over the subjects of each pattern."""
        return np.add.reduceat(values, np.cumsum(self.counts) - self.counts)


class Point:
    """The objective at one value of the covariance parameters, and on demand its derivatives.

    Raises LinAlgError where some subject's covariance matrix is not positive definite.
    """

    def __init__(self, panel: Panel, structure: Structure, theta: np.ndarray) -> None:
        self.panel, self.theta = panel, theta
        self.sigma, self.first, self.second = structure.evaluate(theta)
        if not np.isfinite(self.sigma).all():
            raise np.linalg.LinAlgError
        blocks = np.where(panel.pairs, self.sigma, np.eye(len(self.sigma)))
        roots = np.diagonal(np.linalg.cholesky(blocks), axis1=1, axis2=2)
        # The least share of a visit's variance that earlier visits leave unexplained.
        self.slack = (roots**2 / np.diagonal(blocks, axis1=1, axis2=2)).min()
        self.inverse = np.linalg.inv(blocks) * panel.pairs
        inverse = self.inverse[panel.pattern]
        self.weighted_x = inverse @ panel.x
        precision = np.tensordot(panel.x, self.weighted_x, ([0, 1], [0, 1]))
        log_precision = 2 * np.log(np.diag(np.linalg.cholesky(precision))).sum()
        self.phi = np.linalg.inv(precision)  # the covariance of beta, were sigma known
        self.beta = self.phi @ np.tensordot(panel.y, self.weighted_x)
        residuals = panel.y - panel.x @ self.beta
        self.weighted_residuals = (inverse @ residuals[:, :, None])[:, :, 0]
        self.objective = float(
            2 * panel.counts @ np.log(roots).sum(axis=1)
            + log_precision
            + (residuals * self.weighted_residuals).sum()
            + panel.df * np.log(2 * np.pi)
        )

    @cached_property
    def p(self) -> np.ndarray:
        """X' inv(V) dV inv(V) X for each parameter: Kenward and Roger's P, with the opposite sign."""
        subjects, visits, rank = self.weighted_x.shape
        flat = self.weighted_x.reshape(subjects, -1)
        return np.tensordot(self.first, (flat.T @ flat).reshape(visits, rank, visits, rank), ([1, 2], [0, 2]))

    @cached_property
    def slopes(self) -> "Slopes":
        panel, g, u = self.panel, self.weighted_x, self.weighted_residuals
        total = panel.counts[:, None, None] * self.inverse
        leverage = panel.by_pattern(g @ self.phi @ g.transpose(0, 2, 1))
        squares = panel.by_pattern(u[:, :, None] * u[:, None, :])
        by_element = (total - leverage - squares).sum(axis=0)

        full = self._traces(total)
        phi_p = self.phi @ self.p
        expected = full - 2 * self._traces(leverage) + np.tensordot(phi_p, phi_p, ([1, 2], [2, 1]))
        shift = np.tensordot(self.first, np.tensordot(u, g, (0, 0)))
        hessian = 2 * (self._traces(squares) - shift @ self.phi @ shift.T) - expected
        if self.second is not None:
            hessian += np.tensordot(self.second, by_element)
        return Slopes(np.tensordot(self.first, by_element), hessian, expected, full)

    def _traces(self, matrices: np.ndarray) -> np.ndarray:
        """For each pair of parameters a, b: the sum over patterns of tr(dV_a inv(V) dV_b M)."""
        crossed = np.tensordot(self.inverse, matrices, (0, 0))
        left = np.tensordot(self.first, crossed, ([1, 2], [3, 0]))
        return np.tensordot(left, self.first, ([1, 2], [1, 2]))


@dataclass(frozen=True)
class Slopes:
    gradient: np.ndarray
    hessian: np.ndarray
    expected: np.ndarray  # the Hessian's expectation
    full: np.ndarray  # the same, were beta known: a yardstick that does not depend on units

    def is_definite(self, matrix: np.ndarray) -> bool:
        try:
            return bool(eigh(matrix, self.full, eigvals_only=True)[0] > _SINGULAR)
        except np.linalg.LinAlgError:
            return False


def maximise(panel: Panel, structure: Structure) -> tuple[Point, list[tuple[int, float, float]]]:
    """The REML estimate and the iterations that led to it."""
    point = Point(panel, structure, structure.start)
    if not point.slopes.is_definite(point.slopes.expected):
        raise NotConverged("the data do not determine all of its parameters")
    steps = []
    for iteration in range(_MOST_ITERATIONS):
        slopes = point.slopes
        # Scoring is the safer step far from the optimum; Newton's is the faster near it.
        newton = iteration > 0 and slopes.is_definite(slopes.hessian)
        if point.slack < _SINGULAR or not (newton or slopes.is_definite(slopes.expected)):
            raise NotConverged("the covariance matrix became singular")
        step = np.linalg.solve(slopes.hessian if newton else slopes.expected, slopes.gradient)
        criterion = float(step @ slopes.gradient)
        steps.append((iteration, point.objective, criterion))
        if criterion < _CONVERGED and iteration > 0:
            if not newton:
                raise NotConverged("the final Hessian is not positive definite")
            return point, steps
        point = _advance(point, structure, step)
    raise NotConverged(f"no convergence in {_MOST_ITERATIONS} iterations")


def _advance(point: Point, structure: Structure, step: np.ndarray) -> Point:
    noise = 1e-11 * (abs(point.objective) + point.panel.df)
    for halvings in range(_MOST_HALVINGS):
        try:
            trial = Point(point.panel, structure, point.theta - step / 2**halvings)
        except np.linalg.LinAlgError:
            continue
        if trial.objective <= point.objective + noise:
            return trial
    raise NotConverged("no step improved the likelihood")
