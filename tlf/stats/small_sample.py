"""Standard errors and degrees of freedom that allow for the covariance matrix being an estimate.

The notation is that of Kenward and Roger (Biometrics, 1997).
"""

import numpy as np

from tlf.stats.reml import Point


class Satterthwaite:
    """`point` was fitted to transformed data: the model's coefficients are `origin + transform @ beta`."""

    def __init__(self, point: Point, origin: np.ndarray, transform: np.ndarray) -> None:
        self.beta = origin + transform @ point.beta
        self.w = 2 * np.linalg.inv(point.slopes.hessian)  # the covariance of the covariance parameters
        self._transform = transform
        self._phi = self._covariance = point.phi
        self._phi_slopes = point.phi @ point.p @ point.phi

    def errors(self, functions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        functions = functions @ self._transform
        return np.sqrt(_diagonal(functions, self._covariance)), self._df(functions)

    def f_test(self, hypothesis: np.ndarray) -> tuple[float, float]:
        value, functions = hypothesis @ self.beta, hypothesis @ self._transform
        wald = value @ np.linalg.solve(functions @ self._covariance @ functions.T, value)
        factor, df = (1.0, self._df(functions)[0]) if len(value) == 1 else self._joint(functions)
        return factor * wald / len(value), df

    def _df(self, functions: np.ndarray) -> np.ndarray:
        slopes = _diagonal(functions, self._phi_slopes).T
        return 2 * _diagonal(functions, self._phi) ** 2 / _diagonal(slopes, self.w)

    def _joint(self, functions: np.ndarray) -> tuple[float, float]:
        """The factor for F and its degrees of freedom, from those of the independent components."""
        each = self._df(np.linalg.eigh(functions @ self._phi @ functions.T)[1].T @ functions)
        each = each[each > 2]
        mean = (each / (each - 2)).sum()
        return 1.0, 2 * mean / (mean - len(functions)) if mean > len(functions) else np.nan


class KenwardRoger(Satterthwaite):
    """For one function, the degrees of freedom are Satterthwaite's; the standard error is adjusted."""

    def __init__(self, point: Point, origin: np.ndarray, transform: np.ndarray, *, linear: bool) -> None:
        super().__init__(point, origin, transform)
        # The sums over pairs of parameters are taken between visits first, where the matrices are small.
        pairs = np.tensordot(point.first, np.tensordot(self.w, point.first, 1), (0, 0))
        middle = np.tensordot(point.inverse, pairs, ([1, 2], [1, 2]))
        if point.second is not None and not linear:
            middle -= np.tensordot(self.w, point.second) / 4
        g = point.weighted_x
        q = np.tensordot(g, middle[point.panel.pattern] @ g, ([0, 1], [0, 1]))
        p = (point.p @ point.phi @ np.tensordot(self.w, point.p, 1)).sum(axis=0)
        self._covariance = point.phi + 2 * point.phi @ (q - p) @ point.phi

    def is_valid(self) -> bool:
        """The term in second derivatives can outweigh the rest in a very small sample."""
        return bool(np.linalg.eigvalsh(self._covariance)[0] > 0)

    def _joint(self, functions: np.ndarray) -> tuple[float, float]:
        size = len(functions)
        parts = np.linalg.solve(
            functions @ self._phi @ functions.T, functions @ self._phi_slopes @ functions.T
        )
        traces = np.trace(parts, axis1=1, axis2=2)
        a1 = traces @ self.w @ traces
        a2 = (self.w * np.tensordot(parts, parts, ([1, 2], [2, 1]))).sum()
        b = (a1 + 6 * a2) / (2 * size)
        g = ((size + 1) * a1 - (size + 4) * a2) / ((size + 2) * a2)
        c1, c2, c3 = np.array([g, size - g, size + 2 - g]) / (3 * size + 2 * (1 - g))
        mean = 1 / (1 - a2 / size)
        variance = 2 / size * (1 + c1 * b) / ((1 - c2 * b) ** 2 * (1 - c3 * b))
        df = 4 + (size + 2) / (size * variance / (2 * mean**2) - 1)
        factor = df / (mean * (df - 2))
        return (factor, df) if df > 0 and factor > 0 else (np.nan, np.nan)


def _diagonal(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return (rows @ matrix * rows).sum(axis=-1)
