"""The records and design matrix of a linear model, coded as SAS does: a column for every level.

A column that earlier ones already span is aliased and left out of the fit. Keeping it in the design is what
tells an estimable function from one that is not.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
import polars as pl

from adam.errors import AdamError
from tlf.stats.formula import Formula, Term
from tlf.stats.inputs import numbers, require

_ALIASED = 1e-8
_ESTIMABLE = 1e-6


class FitError(AdamError):
    """The data cannot support the model, or the fit did not converge. There is no result."""


def usable(data: pl.DataFrame, formula: Formula, keys: Sequence[str] = ()) -> pl.Series:
    """Which records have a value for every variable of the model. Blank text is missing."""
    require(data, [*keys, *formula.predictors])
    present = numbers(data, formula.response).is_not_null()
    for name in [*keys, *formula.predictors]:
        if data[name].dtype.is_numeric():
            present &= numbers(data, name).is_not_null()
        else:
            present &= data[name].cast(pl.String).str.strip_chars().fill_null("") != ""
    return present


def require_unique(data: pl.DataFrame, keys: Sequence[str], response: str) -> None:
    repeated = data.filter(pl.DataFrame([data[key] for key in keys]).is_duplicated())
    if repeated.height:
        raise AdamError(
            f"more than one record has the same {' and '.join(keys)}",
            records=repeated[[*keys, response]].sort(keys),
            remedy="Select one parameter and one record a visit, for example with ANL01FL. "
            "In a crossover, the repeated variable must tell the periods apart too.",
        )


class Design:
    """`data` must be usable records. It is sorted here, so that no result depends on its order."""

    def __init__(
        self,
        data: pl.DataFrame,
        formula: Formula,
        *,
        classes: Sequence[str] = (),
        keys: Sequence[str] = (),
        first_is_reference: bool = False,
    ) -> None:
        require(data, classes)
        if data.is_empty():
            variables = ", ".join(dict.fromkeys([formula.response, *formula.predictors, *keys]))
            raise FitError(f"no record has a value for all of {variables}", remedy="Check the selection.")
        self.formula = formula
        self.data = data.sort(list(dict.fromkeys([*keys, *formula.predictors, formula.response])))
        self.y = self.data[formula.response].cast(pl.Float64).to_numpy()
        self.levels = {
            name: self.data[name].unique().sort()
            for name in formula.predictors
            if name in classes or not self.data[name].dtype.is_numeric()
        }
        self.codes = {name: codes(self.data[name]) for name in self.levels}

        blocks = [self._block(term) for term in formula.terms]
        self.term_of = np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks])
        full = np.hstack(blocks)
        # Ranks are judged with each covariate at unit size, so that its unit of measure does not matter.
        sizes = [np.sqrt(np.mean(self.covariate(term) ** 2)) or 1.0 for term in formula.terms]
        self.scale = np.array(sizes)[self.term_of]
        place = np.arange(full.shape[1])
        order = np.lexsort((-place, self.term_of)) if first_is_reference else place
        self.kept = np.sort(order[independent_columns(full[:, order])])
        self.x = full[:, self.kept]
        # Every estimable function of the scaled coefficients is a combination of these rows.
        self.basis = np.linalg.lstsq(self.x / self.scale[self.kept], full / self.scale)[0]

    @property
    def rank(self) -> int:
        return len(self.kept)

    def factors(self, term: Term) -> list[str]:
        return [name for name in term if name in self.levels]

    def covariate(self, term: Term) -> np.ndarray:
        """The product of the term's continuous variables."""
        values = np.ones(len(self.y))
        for name in term:
            if name not in self.levels:
                values = values * self.data[name].cast(pl.Float64).to_numpy()
        return values

    def cells(self, factors: Sequence[str]) -> tuple[np.ndarray, list[int]]:
        """Each record's cell in the crossing of `factors`, the last varying fastest, and their sizes."""
        cell = np.zeros(len(self.y), dtype=np.int64)
        shape = [len(self.levels[name]) for name in factors]
        for name, size in zip(factors, shape, strict=True):
            cell = cell * size + self.codes[name]
        return cell, shape

    def labels(self) -> pl.DataFrame:
        """The effect and level that each column stands for."""
        rows = [
            (effect_name(term), ", ".join(map(level_name, levels)) or None)
            for term in self.formula.terms
            for levels in product(*(self.levels[name] for name in self.factors(term)))
        ]
        return pl.DataFrame(rows, schema={"effect": pl.String, "level": pl.String}, orient="row")

    def estimable(self, functions: np.ndarray) -> np.ndarray:
        scaled = functions / self.scale
        return np.abs(scaled - scaled[:, self.kept] @ self.basis).max(axis=1) < _ESTIMABLE

    def require_residuals(self) -> np.ndarray:
        """The least-squares residuals, if they leave a variance to estimate."""
        if len(self.y) <= self.rank:
            raise FitError(
                f"{len(self.y)} records are too few for a model with {self.rank} coefficients",
                remedy="Use fewer terms, or summarise the data without a model.",
            )
        x = self.x / self.scale[self.kept]
        residuals = self.y - x @ np.linalg.lstsq(x, self.y)[0]
        if np.linalg.norm(residuals) <= 1e-11 * np.linalg.norm(self.y):
            raise FitError(
                f"the model fits {self.formula.response} exactly, so there is no variance to estimate",
                remedy="Check that the response varies, and is not computed from the predictors alone.",
            )
        return residuals

    def _block(self, term: Term) -> np.ndarray:
        cell, shape = self.cells(self.factors(term))
        block = np.zeros((len(cell), int(np.prod(shape))))
        block[np.arange(len(cell)), cell] = self.covariate(term)
        return block


def codes(column: pl.Series) -> np.ndarray:
    """Each value's place among the sorted distinct values; an Enum sorts in its own order."""
    return column.rank("dense").to_numpy().astype(np.int64) - 1


def effect_name(term: Term) -> str:
    return ":".join(term) or "Intercept"


def level_name(level: object) -> str:
    return f"{level:.15g}" if isinstance(level, float) else str(level)


def independent_columns(matrix: np.ndarray, *, floor: float = 0.0) -> list[int]:
    """The columns that those before them do not span. One no longer than `floor` counts as zero."""
    found: list[int] = []
    basis = np.empty(matrix.shape[::-1])
    for place, column in enumerate(matrix.T):
        known, rest = basis[: len(found)], column
        for _ in range(2):  # the second pass removes the rounding error of the first
            rest = rest - (known @ rest) @ known
        length = np.linalg.norm(rest)
        if length > max(_ALIASED * np.linalg.norm(column), floor):
            basis[len(found)] = rest / length
            found.append(place)
    return found
