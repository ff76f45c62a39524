"""What a Bayesian fit reports."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from adam.errors import AdamError
from tlf.stats import contrasts
from tlf.stats.bayes.sampler import Chains
from tlf.stats.bayes.settings import Sampling
from tlf.stats.design import Design
from tlf.stats.inputs import Names, check_level


class BayesFit:
    """Posterior draws. A display must show `status` whenever `converged` is false.

    Summaries have median, mean, sd and the equal-tailed interval (lower, upper), null if not estimable.
    """

    def __init__(
        self,
        design: Design,
        chains: Chains,
        sampling: Sampling,
        names: list[str],
        information: pl.DataFrame,
        *,
        baseline: int | None = None,
        subjects: np.ndarray | None = None,
    ) -> None:
        self._design, self._chains, self._names = design, chains, names
        self._baseline, self._subjects = baseline, subjects
        # A row a parameter: the coefficients, the other named ones, then any subject effects.
        self._draws = np.concatenate(chains.draws[: sampling.summarised]).T.copy()
        faults = chains.faults(sampling)
        self.converged = not faults
        self.status = f"Did not converge: {'; '.join(faults)}" if faults else "Converged"
        self.data = design.data
        details = {
            "Seed": str(sampling.seed),
            "Chains": str(sampling.chains),
            "Chains summarised": str(sampling.summarised),
            "Burn-in per chain": str(sampling.burn_in),
            "Draws per chain": str(chains.draws.shape[1]),
            "Largest MCSE/SD": f"{chains.ess.min() ** -0.5:.4f}",
            "Largest R-hat": f"{chains.rhat.max():.3f}",
            "Convergence": self.status,
        }
        self.information = information.vstack(
            pl.DataFrame({"item": list(details), "value": list(details.values())})
        )

    def parameters(self, *, level: float = 0.95) -> pl.DataFrame:
        """A row a parameter: its summary, mcse_sd (Monte Carlo error / SD), ess and rhat."""
        named = slice(len(self._names))
        ess = self._chains.ess[named]
        summary = _summary(self._draws[named], level).insert_column(0, pl.Series("parameter", self._names))
        return summary.with_columns(mcse_sd=ess**-0.5, ess=ess, rhat=self._chains.rhat[named])

    def lsmeans(
        self, factor: str, by: Names = None, *, weights: str = "equal", level: float = 0.95
    ) -> pl.DataFrame:
        """Marginal means with covariates at their means: `factor`, `by`, n, the summary, estimable."""
        rows, functions = contrasts.lsmeans(self._design, factor, by, weights)
        values, estimable = self._evaluate(functions, percent=False)
        return _masked(rows, _summary(values, level), estimable)

    def differences(
        self,
        factor: str,
        reference: object = None,
        by: Names = None,
        *,
        consecutive: bool = False,
        percent: bool = False,
        weights: str = "equal",
        level: float = 0.95,
    ) -> pl.DataFrame:
        """As `ModelFit.differences`. With `percent`, each is 100 x difference / modelled mean baseline."""
        rows, functions = contrasts.differences(self._design, factor, by, weights, reference, consecutive)
        values, estimable = self._evaluate(functions, percent)
        return _masked(rows, _summary(values, level), estimable)

    def probabilities(
        self,
        factor: str,
        reference: object = None,
        by: Names = None,
        *,
        below: Sequence[float] = (),
        above: Sequence[float] = (),
        consecutive: bool = False,
        percent: bool = False,
        weights: str = "equal",
    ) -> pl.DataFrame:
        """A row a difference and threshold: side ("below" or "above"), threshold, probability, estimable."""
        limits = np.array([*below, *above], dtype=float)
        if not len(limits) or np.isnan(limits).any():
            raise AdamError("a probability needs a threshold", remedy="Give numbers in `below` or `above`.")
        rows, functions = contrasts.differences(self._design, factor, by, weights, reference, consecutive)
        values, estimable = self._evaluate(functions, percent)
        shares = [*((values < x).mean(axis=1) for x in below), *((values > x).mean(axis=1) for x in above)]
        sides = pl.DataFrame({"side": ["below"] * len(below) + ["above"] * len(above), "threshold": limits})
        return _masked(
            rows.join(sides, how="cross", maintain_order="left_right"),
            pl.DataFrame({"probability": np.column_stack(shares).ravel()}),
            estimable.repeat(len(limits)),
        )

    def draws(self, *, most: int | None = None) -> pl.DataFrame:
        """For trace plots: parameter, chain, draw, value; thinned evenly to `most` draws a chain."""
        count = self._chains.draws.shape[1]
        step = -(-count // most) if most else 1
        return self._long(self._chains.draws[:, ::step], "draw", np.arange(1, count + 1, step), "value")

    def autocorrelation(self, lags: int = 50) -> pl.DataFrame:
        """Columns: parameter, chain, lag (from 0), autocorrelation."""
        draws = self._chains.draws[:, :, : len(self._names)]
        centred, count = draws - draws.mean(axis=1, keepdims=True), draws.shape[1]
        each = np.arange(min(lags, count - 1) + 1)
        sums = np.stack([np.einsum("cdp,cdp->cp", centred[:, k:], centred[:, : count - k]) for k in each], 1)
        return self._long(sums / sums[:, :1], "lag", each, "autocorrelation")

    def residuals(self) -> pl.DataFrame:
        """The analysed records with the median `predicted`, subject effect included, and `residual`."""
        design = self._design
        predicted = np.empty(len(design.y))
        for part in np.array_split(np.arange(len(predicted)), len(predicted) // 100 + 1):  # bounds the memory
            values = design.x[part] @ self._draws[: design.rank]
            if self._subjects is not None:
                values += self._draws[len(self._names) + self._subjects[part]]
            predicted[part] = np.median(values, axis=1)
        return self.data.with_columns(predicted=predicted, residual=design.y - predicted)

    def _evaluate(self, functions: np.ndarray, percent: bool) -> tuple[np.ndarray, np.ndarray]:
        values = functions[:, self._design.kept] @ self._draws[: self._design.rank]
        if percent:
            if self._baseline is None:
                raise AdamError(
                    "a percentage needs the mean baseline", remedy="Fit the model with `baseline`."
                )
            values *= 100 / self._draws[self._baseline]
        return values, self._design.estimable(functions)

    def _long(self, values: np.ndarray, index: str, steps: np.ndarray, name: str) -> pl.DataFrame:
        values = np.moveaxis(values[:, :, : len(self._names)], 2, 0)
        parameter, chain, step = np.indices(values.shape).reshape(3, -1)
        labels = pl.Series(self._names).gather(parameter)
        return pl.DataFrame(
            {"parameter": labels, "chain": chain + 1, index: steps[step], name: values.ravel()}
        )


def _summary(values: np.ndarray, level: float) -> pl.DataFrame:
    top = check_level(level)
    lower, median, upper = np.quantile(values, [1 - top, 0.5, top], axis=1)
    mean, sd = values.mean(axis=1), values.std(axis=1, ddof=1)
    return pl.DataFrame({"median": median, "mean": mean, "sd": sd, "lower": lower, "upper": upper})


def _masked(rows: pl.DataFrame, results: pl.DataFrame, estimable: np.ndarray) -> pl.DataFrame:
    shown = results.select(pl.when(pl.Series(estimable)).then(pl.all()))
    return rows.hstack(shown).with_columns(estimable=estimable)
