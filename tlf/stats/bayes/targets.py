"""The posteriors to sample, prepared for the PyMC models in `graphs`.

Whatever is normal given the variances is integrated out where that is cheap, and drawn exactly afterwards.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.optimize import minimize

from tlf.stats.bayes.settings import GammaPrior, NormalPrior

Start = tuple[np.ndarray, np.ndarray]


class Target(Protocol):
    graph: str  # the function in `graphs` that gives the log density of theta
    data: dict[str, np.ndarray]  # what that function takes
    inputs: list[np.ndarray]  # all that the posterior depends on

    def start(self) -> Start:
        """A first guess at the mean of theta, and at a square root of its covariance."""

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
        self._log_sd = np.log(error / len(y)) / 2

    def start(self) -> Start:
        mean, sd = self._exact
        return np.array([mean]), np.array([[sd]])

    @cached_property
    def _exact(self) -> tuple[float, float]:
        """The mean and SD of theta by quadrature."""
        grid = self._log_sd + np.linspace(-30, 30, 30001)
        a, b, c = self.data["prior"]
        variances = np.exp(2 * grid)[:, None] + self.data["extra"]
        log = -(self.data["counts"] * np.log(variances) + self.data["squares"] / variances).sum(axis=1) / 2
        log += a * grid - b * np.exp(c * grid)
        return _moments(grid, np.exp(log - log.max()))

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

        self._log_spread = np.log(np.mean(means**2) + 1 / (ones @ ones * counts.mean())) / 2

    def start(self) -> Start:
        grid, weights, factors = self._profile
        best = weights.argmax()
        _, beta, precision = self._marginal(factors[best], grid[best])
        mean, sd = _moments(grid, weights)
        centre, rank = np.concatenate([beta, [mean], factors[best]]), len(beta)
        root = np.eye(len(centre)) / np.sqrt(len(self.data["y"]))
        root[:rank, :rank], root[rank, rank] = np.linalg.inv(np.linalg.cholesky(precision)).T, max(sd, 0.05)
        return centre, root

    @cached_property
    def _profile(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A grid of log(s), its rough posterior with Sigma at its best, and those best Cholesky factors."""
        a, b, c = self.data["prior"][:3]
        prior_mode = np.log(a / (b * c)) / c
        low, high = min(prior_mode, self._log_spread) - 4, self._log_spread + 2
        grid, visits = np.arange(low, max(high, min(prior_mode, high + 4)), 0.2), len(self.data["ones"])
        factor, fits = np.zeros(visits * (visits + 1) // 2), []
        for log_sd in grid:
            fits.append(
                minimize(lambda at, s: -self._marginal(at, s)[0], factor, (log_sd,), options={"gtol": 0.05})
            )
            factor = fits[-1].x
        log = a * grid - b * np.exp(c * grid) - np.array([fit.fun for fit in fits])
        return grid, np.exp(log - log.max()), np.array([fit.x for fit in fits])

    def _marginal(self, elements: np.ndarray, log_sd: float) -> tuple[float, np.ndarray, np.ndarray]:
        """The marginal log density, without the prior of s; and the mean and precision of beta."""
        data, visits = self.data, len(self.data["ones"])
        factor = _factors(elements[None], visits)[0]
        white = factor.T @ np.dstack([data["x"].reshape(*data["y"].shape, -1), data["y"]])
        ones, variance = data["ones"] @ factor, np.exp(2 * log_sd)
        inflation = 1 + variance * data["counts"] * (ones @ ones)
        totals, flat = data["member"] @ (ones @ white), white.reshape(-1, white.shape[2])
        crossed = flat.T @ flat - totals.T * (variance / inflation) @ totals
        precision = crossed[:-1, :-1] + data["prior"][3] * np.eye(len(crossed) - 1)
        beta = np.linalg.solve(precision, crossed[-1, :-1])
        misfit = crossed[-1, -1] - beta @ crossed[-1, :-1]
        log = -(misfit + np.linalg.slogdet(precision)[1] + np.log(inflation).sum()) / 2
        return log + data["powers"] @ elements[:visits], beta, precision

    def expand(self, theta: np.ndarray, random: np.random.Generator) -> np.ndarray:
        sum_y, sum_x, counts = self._sums
        _, visits, rank = sum_x.shape
        beta, s = theta[:, :rank], np.exp(theta[:, rank, None])
        factor = self._unit @ _factors(theta[:, rank + 1 :], visits)
        precision = factor @ factor.transpose(0, 2, 1)
        weights = precision.sum(axis=1)
        variance = 1 / (1 / s**2 + counts * weights.sum(axis=1, keepdims=True))
        total = sum(weights[:, [j]] * (sum_y[:, j] - beta @ sum_x[:, j].T) for j in range(visits))
        gamma = random.normal(variance * total, np.sqrt(variance))
        return np.hstack([beta, s, np.linalg.inv(precision)[:, *np.tril_indices(visits)], gamma])

    def is_covered(self, theta: np.ndarray, tolerance: float) -> bool:
        # A prior for s at odds with the data gives two modes. The profile is too rough for `tolerance`.
        grid, weights, _ = self._profile
        drawn, step = theta[..., self.data["x"].shape[1]], grid[1] - grid[0]
        missed = (grid < drawn.min() - step) | (grid > drawn.max() + step)
        return bool(weights[missed].sum() < 0.02 * weights.sum())


def _factors(elements: np.ndarray, visits: int) -> np.ndarray:
    """Lower triangular matrices from rows that hold the logs of the diagonal, then what is below it."""
    factors = np.exp(elements[:, :visits, None]) * np.eye(visits)
    factors[:, *np.tril_indices(visits, -1)] = elements[:, visits:]
    return factors


def _moments(grid: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    mean = np.average(grid, weights=weights)
    return mean, np.sqrt(np.average((grid - mean) ** 2, weights=weights))
