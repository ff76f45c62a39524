"""Covariance structures over visits, with their derivatives.

The parameters are SAS's own, because the Kenward-Roger adjustment depends on the choice of them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# The matrix, its first derivatives (parameter, visit, visit) and its second, which a linear structure lacks.
Derivatives = tuple[np.ndarray, np.ndarray, np.ndarray | None]


@dataclass(frozen=True)
class Structure:
    names: list[str]
    start: np.ndarray
    evaluate: Callable[[np.ndarray], Derivatives]


def _lags(variances: np.ndarray) -> np.ndarray:
    place = np.arange(len(variances))
    return np.abs(place[:, None] - place)


def _linear(names: list[str], start: np.ndarray, basis: np.ndarray) -> Structure:
    return Structure(names, start, lambda theta: (np.tensordot(theta, basis, 1), basis, None))


def _unstructured(variances: np.ndarray) -> Structure:
    rows, columns = np.tril_indices(len(variances))
    basis = np.zeros((len(rows), len(variances), len(variances)))
    basis[np.arange(len(rows)), rows, columns] = basis[np.arange(len(rows)), columns, rows] = 1
    names = [f"UN({row + 1},{column + 1})" for row, column in zip(rows, columns, strict=True)]
    return _linear(names, np.diag(variances)[rows, columns], basis)


def _compound_symmetry(variances: np.ndarray) -> Structure:
    lags = _lags(variances)
    basis = np.array([lags >= 0, lags == 0], dtype=float)
    return _linear(["CS", "Residual"], np.array([0, variances.mean()]), basis)


def _toeplitz(variances: np.ndarray) -> Structure:
    order = np.roll(np.arange(len(variances)), -1)
    names = [f"TOEP({lag + 1})" if lag else "Residual" for lag in order]
    return _linear(names, variances.mean() * (order == 0), 1.0 * (_lags(variances) == order[:, None, None]))


def _product(names: list[str], start: np.ndarray, powers: np.ndarray) -> Structure:
    """A structure whose every element is a product of powers of the parameters."""
    unit = np.eye(len(names))[:, :, None, None]

    def evaluate(theta: np.ndarray) -> Derivatives:
        def derivative(factor: np.ndarray, exponents: np.ndarray) -> np.ndarray:
            # Where the factor is 0 the exponent may be negative, and a correlation of 0 would give 0 * inf.
            exponents = np.where(np.expand_dims(factor, -3) == 0, 0, exponents)
            with np.errstate(invalid="ignore"):  # a negative variance gives NaN, and the step is refused
                return factor * (theta[:, None, None] ** exponents).prod(axis=-3)

        once = powers - unit
        second = [
            derivative(power * lowered, lowered - unit) for power, lowered in zip(powers, once, strict=True)
        ]
        return derivative(np.ones(powers.shape[1:]), powers), derivative(powers, once), np.array(second)

    return Structure(names, start, evaluate)


def _autoregressive(variances: np.ndarray) -> Structure:
    lags = _lags(variances)
    powers = np.array([lags, np.ones(lags.shape)])
    return _product(["AR(1)", "Residual"], np.array([0, variances.mean()]), powers)


def _heterogeneous(variances: np.ndarray, correlations: dict[str, np.ndarray]) -> Structure:
    """A variance a visit, and correlations each raised to its given powers."""
    unit = np.eye(len(variances))
    roots = (unit[:, :, None] + unit[:, None, :]) / 2
    names = [*(f"Var({visit + 1})" for visit in range(len(variances))), *correlations]
    start = np.append(variances, np.zeros(len(correlations)))
    return _product(names, start, np.array([*roots, *correlations.values()], dtype=float))


# Each starts from uncorrelated visits with the given variances.
STRUCTURES: dict[str, Callable[[np.ndarray], Structure]] = {
    "UN": _unstructured,
    "CS": _compound_symmetry,
    "CSH": lambda v: _heterogeneous(v, {"CSH": _lags(v) > 0}),
    "AR(1)": _autoregressive,
    "ARH(1)": lambda v: _heterogeneous(v, {"ARH(1)": _lags(v)}),
    "TOEP": _toeplitz,
    "TOEPH": lambda v: _heterogeneous(v, {f"TOEPH({lag})": _lags(v) == lag for lag in range(1, len(v))}),
}
