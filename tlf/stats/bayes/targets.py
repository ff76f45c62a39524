"""The posteriors to sample, prepared for the PyMC models in `graphs`.

Whatever is normal given the variances is integrated out where that is cheap, and drawn exactly afterwards.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tlf.stats.bayes.settings import GammaPrior, NormalPrior


class Target(Protocol):
    graph: str  # the function in `graphs` that gives the log density of theta
    data: dict[str, np.ndarray]  # what that function takes
    inputs: list[np.ndarray]  # all that the posterior depends on
    centre: np.ndarray  # a first guess at theta
    root: np.ndarray  # and at a square root of its covariance

    def expand(self, theta: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """The model's parameters, a row a draw."""

    def is_covered(self, theta: np.ndarray, tolerance: float) -> bool:
        """False if the draws are known to have missed part of the posterior."""


class Regression:
    """y ~ N(X beta, sigma). Theta is log(sigma); the parameters are beta, then sigma."""

    graph = "regression"

    def __init__(self, x: np.ndarray, y: np.ndarray, coefficients: NormalPrior, residual: GammaPrior) -> None:
        left, self._singular, self._right = np.linalg.svd(x, full_matrices=False)
        self._projected, self._variance = left.T @ y, coefficients.variance
        error = ((y - left @ self._projected) ** 2).sum()
        # With beta integrated out, y has independent parts: one a singular vector, and the residuals.
        self.data = {
            "extra": np.append(self._variance * self._singular**2, 0),
            "squares": np.append(self._projected**2, error),
            "counts": np.append(np.ones(x.shape[1]), len(y) - x.shape[1]),
            "prior": np.array(residual.terms),
        }
        self.inputs = [x, y, np.array([self._variance, *residual.terms])]
        self._exact = self._moments(np.log(error / len(y)) / 2 + np.linspace(-30, 30, 30001))
        self.centre, self.root = np.array([self._exact[0]]), np.array([[self._exact[1]]])

    def _moments(self, grid: np.ndarray) -> tuple[float, float]:
        """The mean and SD of theta by quadrature."""
        a, b, c = self.data["prior"]
        variances = np.exp(2 * grid)[:, None] + self.data["extra"]
        log = -(self.data["counts"] * np.log(variances) + self.data["squares"] / variances).sum(axis=1) / 2
        log += a * grid - b * np.exp(c * grid)
        weights = np.exp(log - log.max())
        mean = np.average(grid, weights=weights)
        return mean, np.sqrt(np.average((grid - mean) ** 2, weights=weights))

    def expand(self, theta: np.ndarray, random: np.random.Generator) -> np.ndarray:
        sigma = np.exp(theta)
        variance = 1 / (self._singular**2 / sigma**2 + 1 / self._variance)
        mean = variance * self._singular * self._projected / sigma**2
        return np.hstack([random.normal(mean, np.sqrt(variance)) @ self._right, sigma])

    def is_covered(self, theta: np.ndarray, tolerance: float) -> bool:
        # A prior at odds with the data gives two modes, and a chain that stays in one looks converged.
        mean, sd = self._exact
        return bool(abs(theta.mean() - mean) < tolerance * sd)


@dataclass(frozen=True)
class Vectors:
    """Complete vectors of responses over visits; a subject may have several."""

    x: np.ndarray  # vector, visit, coefficient
    y: np.ndarray  # vector, visit
    subject: np.ndarray  # vector


class Repeated:
    """y ~ MVN(X beta + gamma, Sigma), with gamma ~ N(0, s) a subject and Sigma inverse-Wishart.

    Theta is beta, log(s) and the Cholesky factor of inv(Sigma), in units that make Sigma near the identity.
    The parameters are beta, s, the lower triangle of Sigma, then gamma.
    """

    graph = "repeated"

    def __init__(
        self, vectors: Vectors, coefficients: NormalPrior, subject: GammaPrior, df: float, scale: np.ndarray
    ) -> None:
        x, y = vectors.x, vectors.y
        count, visits, rank = x.shape
        member = 1.0 * (np.arange(vectors.subject.max() + 1)[:, None] == vectors.subject)
        counts = member.sum(axis=1)
        self.inputs = [x, y, vectors.subject, scale, np.array([coefficients.variance, df, *subject.terms])]
        self._sums = member @ y, np.tensordot(member, x, 1), counts

        residuals = y - x @ np.linalg.lstsq(x.reshape(-1, rank), y.ravel())[0]
        means = member @ residuals.mean(axis=1) / counts
        residuals -= means[vectors.subject, None]
        self._unit = np.linalg.cholesky(np.linalg.inv((scale + residuals.T @ residuals) / (count + df)))
        white_x, ones = (self._unit.T @ x).reshape(-1, rank), self._unit.sum(axis=0)
        # The inverse-Wishart's scale enters as that many more vectors, which belong to no subject.
        self.data = {
            "x": np.vstack([white_x, np.zeros((visits**2, rank))]),
            "y": np.vstack([y, np.linalg.cholesky(scale).T]) @ self._unit,
            "member": np.hstack([member, np.zeros((len(member), visits))]),
            "counts": counts,
            "ones": ones,
            "powers": count + df - np.arange(visits),
            "prior": np.array([*subject.terms, 1 / coefficients.variance]),
        }

        covariance = np.linalg.inv(white_x.T @ white_x + np.eye(rank) / coefficients.variance)
        beta = covariance @ white_x.T @ (y @ self._unit).ravel()
        spread = np.sqrt(np.mean(means**2) + 1 / (ones @ ones * counts.mean()))
        if subject.on == "sd":
            spread = min(spread, 10 * subject.shape / subject.rate)
        self.centre = np.concatenate([beta, [np.log(spread)], np.zeros(visits * (visits + 1) // 2)])
        self.root = np.eye(len(self.centre)) / np.sqrt(count)
        self.root[:rank, :rank] = np.linalg.cholesky(covariance)

    def expand(self, theta: np.ndarray, random: np.random.Generator) -> np.ndarray:
        sum_y, sum_x, counts = self._sums
        _, visits, rank = sum_x.shape
        beta, s = theta[:, :rank], np.exp(theta[:, rank, None])
        factor = np.exp(theta[:, rank + 1 : rank + 1 + visits, None]) * np.eye(visits)
        factor[:, *np.tril_indices(visits, -1)] = theta[:, rank + 1 + visits :]
        factor = self._unit @ factor
        precision = factor @ factor.transpose(0, 2, 1)
        weights = precision.sum(axis=1)
        variance = 1 / (1 / s**2 + counts * weights.sum(axis=1, keepdims=True))
        total = sum(weights[:, [j]] * (sum_y[:, j] - beta @ sum_x[:, j].T) for j in range(visits))
        gamma = random.normal(variance * total, np.sqrt(variance))
        return np.hstack([beta, s, np.linalg.inv(precision)[:, *np.tril_indices(visits)], gamma])

    def is_covered(self, theta: np.ndarray, tolerance: float) -> bool:
        return True  # there is no exact answer to hold the draws against; R-hat is the guard
