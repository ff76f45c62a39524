"""What a fitted ANCOVA or MMRM reports."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import polars as pl
from scipy.special import fdtrc, stdtr, stdtrit

from tlf.stats import contrasts
from tlf.stats.design import Design, effect_name, level_name
from tlf.stats.inputs import Names, check_level


class Inference(Protocol):
    """Estimates of the kept coefficients, and how sure they are."""

    beta: np.ndarray

    def errors(self, functions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The standard error and degrees of freedom of each row."""

    def f_test(self, hypothesis: np.ndarray) -> tuple[float, float]:
        """The F statistic that all rows are zero, and its denominator degrees of freedom."""


@dataclass(frozen=True, repr=False, eq=False)
class ModelFit:
    """A converged fit. In its estimates, a row that is not estimable has `estimable` false and nulls."""

    _design: Design
    _inference: Inference
    information: pl.DataFrame  # item, value: the method, the records read and used, convergence
    fit_statistics: pl.DataFrame  # statistic, value
    covariance_parameters: pl.DataFrame  # parameter, estimate, se
    iterations: pl.DataFrame  # iteration, neg2_log_likelihood, criterion; no rows for an ANCOVA
    covariance: str | None = None  # the structure that was used
    covariance_matrix: pl.DataFrame | None = None  # the visit, then a column a visit
    failures: dict[str, str] = field(default_factory=dict)  # structures tried first, and why each failed

    @property
    def data(self) -> pl.DataFrame:
        """The records that were analysed, with all their variables."""
        return self._design.data

    def lsmeans(
        self, factor: str, by: Names = None, *, weights: str = "equal", level: float = 0.95
    ) -> pl.DataFrame:
        """Columns: `factor`, `by`, n, estimate, se, df, lower, upper, t, p, estimable.

        Other factors are averaged with "equal" or "observed" weights; covariates sit at their means.
        """
        return self._estimates(*contrasts.lsmeans(self._design, factor, by, weights), level)

    def differences(
        self,
        factor: str,
        reference: object = None,
        by: Names = None,
        *,
        consecutive: bool = False,
        weights: str = "equal",
        level: float = 0.95,
    ) -> pl.DataFrame:
        """LS mean differences, `factor` less the column `reference`, without adjustment for multiplicity.

        With no `reference`: each level less every earlier one, or if `consecutive` the one before it.
        """
        rows, functions = contrasts.differences(self._design, factor, by, weights, reference, consecutive)
        return self._estimates(rows, functions, level)

    def tests(self) -> pl.DataFrame:
        """Type III tests: effect, num_df, den_df, f, p. An effect that others absorb has num_df 0."""
        rows: list[tuple[str, int, float, float, float]] = []
        for place, term in enumerate(self._design.formula.terms[1:], 1):
            hypothesis = contrasts.type3(self._design, place)
            size = len(hypothesis)
            f, df = self._inference.f_test(hypothesis) if size else (np.nan, np.nan)
            rows.append((effect_name(term), size, df, f, fdtrc(size, df, f)))
        schema = {"effect": pl.String, "num_df": pl.Int64} | dict.fromkeys(["den_df", "f", "p"], pl.Float64)
        return pl.DataFrame(rows, schema=schema, orient="row").fill_nan(None)

    def coefficients(self, *, level: float = 0.95) -> pl.DataFrame:
        """SAS's solution: effect, level, estimate, se, df, lower, upper, t, p.

        A factor's last level is its reference, with an estimate of 0 and nothing else.
        """
        design = self._design
        kept = np.isin(np.arange(len(design.scale)), design.kept)
        table = self._table(np.eye(len(kept)), kept, level)
        return design.labels().hstack(table.with_columns(pl.col("estimate").fill_null(0.0)))

    def class_levels(self) -> pl.DataFrame:
        """Each factor's levels in the order used: variable, levels (their number), values."""
        rows = [(name, len(of), ", ".join(map(level_name, of))) for name, of in self._design.levels.items()]
        schema = {"variable": pl.String, "levels": pl.Int64, "values": pl.String}
        return pl.DataFrame(rows, schema=schema, orient="row")

    def residuals(self) -> pl.DataFrame:
        """The analysed records with `predicted`, from the fixed effects, and `residual`."""
        predicted = self._design.x @ self._inference.beta
        return self.data.with_columns(predicted=predicted, residual=self._design.y - predicted)

    def _estimates(self, rows: pl.DataFrame, functions: np.ndarray, level: float) -> pl.DataFrame:
        estimable = self._design.estimable(functions)
        return rows.hstack(self._table(functions, estimable, level)).with_columns(estimable=estimable)

    def _table(self, functions: np.ndarray, wanted: np.ndarray, level: float) -> pl.DataFrame:
        chosen = functions[wanted][:, self._design.kept]
        estimate = chosen @ self._inference.beta
        se, df = self._inference.errors(chosen)
        half, t = se * stdtrit(df, check_level(level)), estimate / se
        table = np.full((7, len(functions)), np.nan)
        table[:, wanted] = estimate, se, df, estimate - half, estimate + half, t, 2 * stdtr(df, -np.abs(t))
        columns = ["estimate", "se", "df", "lower", "upper", "t", "p"]
        return pl.DataFrame(dict(zip(columns, table, strict=True)), nan_to_null=True)


def information(design: Design, formula: str, read: int, details: dict[str, object]) -> pl.DataFrame:
    """The head of a model's full output."""
    used = len(design.y)
    items = {"Model": formula, "Records read": read, "Records used": used, "Records not used": read - used}
    items |= {"Rank of the design": design.rank, **details}
    return pl.DataFrame({"item": list(items), "value": list(map(str, items.values()))})


def statistics(values: dict[str, float]) -> pl.DataFrame:
    return pl.DataFrame({"statistic": list(values), "value": list(map(float, values.values()))})


def history(steps: list[tuple[int, float, float]]) -> pl.DataFrame:
    schema = {"iteration": pl.Int64, "neg2_log_likelihood": pl.Float64, "criterion": pl.Float64}
    return pl.DataFrame(steps, schema=schema, orient="row")
