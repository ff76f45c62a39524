"""Analysis of covariance, as PROC GLM fits it."""

import numpy as np
import polars as pl
from statsmodels.regression.linear_model import OLS

from tlf.stats.design import Design, usable
from tlf.stats.formula import parse
from tlf.stats.inputs import Names, names
from tlf.stats.model_fit import ModelFit, history, information, statistics


class _LeastSquares:
    def __init__(self, design: Design) -> None:
        scale = design.scale[design.kept]
        self.result = OLS(design.y, design.x / scale).fit(method="qr")
        self.beta = self.result.params / scale
        self._covariance = self.result.cov_params() / np.outer(scale, scale)

    def errors(self, functions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        variance = (functions @ self._covariance * functions).sum(axis=1)
        return np.sqrt(variance), np.full(len(functions), self.result.df_resid)

    def f_test(self, hypothesis: np.ndarray) -> tuple[float, float]:
        value = hypothesis @ self.beta
        wald = value @ np.linalg.solve(hypothesis @ self._covariance @ hypothesis.T, value)
        return wald / len(value), self.result.df_resid


def ancova(data: pl.DataFrame, formula: str, *, classes: Names = None) -> ModelFit:
    """Fit a linear model by least squares, such as `CHG ~ TRT + SITE + BASE`.

    Numeric variables are continuous unless listed in `classes`. Records with a missing value are left out.
    Raises FitError if the data cannot support the model.
    """
    model = parse(formula)
    design = Design(data.filter(usable(data, model)), model, classes=names(classes))
    design.require_residuals()
    inference = _LeastSquares(design)
    result = inference.result
    variance, df = float(result.mse_resid), float(result.df_resid)
    fit = {
        "R-square": result.rsquared,
        "Root mean square error": np.sqrt(variance),
        "Mean of the response": design.y.mean(),
        "Model sum of squares": result.ess,
        "Error sum of squares": result.ssr,
        "Error degrees of freedom": df,
    }
    residual = {"parameter": ["Residual"], "estimate": [variance], "se": [variance * (2 / df) ** 0.5]}
    return ModelFit(
        design,
        inference,
        information=information(design, formula, data.height, {"Estimation": "Least squares"}),
        fit_statistics=statistics(fit),
        covariance_parameters=pl.DataFrame(residual),
        iterations=history([]),
    )
