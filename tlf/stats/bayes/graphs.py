"""The two PyMC models. Each is compiled once a process and size; data and priors are swapped in."""

import warnings
from typing import Any

import numpy as np

from tlf.stats.bayes.targets import Target

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import
    import arviz
    import nutpie
    import pymc as pm
    import pytensor
    import pytensor.tensor as pt

# Chains start uniformly between -1 and 1, which this makes 3 posterior SDs either way.
_DISPERSION = 3.0
_compiled: dict[tuple[object, ...], Any] = {}


def _regression(theta: Any, data: dict[str, Any], sizes: tuple[int, ...]) -> Any:
    log_sd, prior = theta[0], data["prior"]
    variances = pt.exp(2 * log_sd) + data["extra"]
    likelihood = -(data["counts"] * pt.log(variances) + data["squares"] / variances).sum() / 2
    return likelihood + prior[0] * log_sd - prior[1] * pt.exp(prior[2] * log_sd)


def _repeated(theta: Any, data: dict[str, Any], sizes: tuple[int, ...]) -> Any:
    size, visits = sizes
    rank = size - 1 - visits * (visits + 1) // 2
    beta, log_sd, prior = theta[:rank], theta[rank], data["prior"]
    log_diagonal, below = theta[rank + 1 : rank + 1 + visits], theta[rank + 1 + visits :]
    places = np.eye(visits**2)[np.ravel_multi_index(np.tril_indices(visits, -1), (visits, visits))]
    factor = pt.exp(log_diagonal) * np.eye(visits) + (below @ places).reshape((visits, visits))

    white = (data["y"] - (data["x"] @ beta).reshape((-1, visits))) @ factor
    # The subject effects are integrated out, by the Sherman-Morrison formula.
    ones, variance = data["ones"] @ factor, pt.exp(2 * log_sd)
    totals = data["member"] @ (white @ ones)
    inflation = 1 + variance * data["counts"] * (ones**2).sum()
    likelihood = ((variance * totals**2 / inflation - pt.log(inflation)).sum() - (white**2).sum()) / 2
    priors = prior[0] * log_sd - prior[1] * pt.exp(prior[2] * log_sd) - prior[3] * (beta**2).sum() / 2
    return likelihood + priors + (data["powers"] * log_diagonal).sum()


def _model(target: Target, values: dict[str, np.ndarray]) -> Any:
    size = len(values["centre"])
    sizes = (size, len(values["ones"])) if target.graph == "repeated" else (size,)
    key = (target.graph, sizes)
    if key not in _compiled:
        # Sampling runs in Numba. Without these flags the few helper functions would wait for a C compiler.
        with (
            pytensor.config.change_flags(cxx="", mode="FAST_COMPILE"),
            warnings.catch_warnings(),
            pm.Model() as model,
        ):
            warnings.simplefilter("ignore")
            data = {name: pm.Data(name, value) for name, value in values.items()}
            theta = data["centre"] + data["root"] @ pm.Flat("standard", shape=size)
            density = {"regression": _regression, "repeated": _repeated}[target.graph]
            pm.Potential("posterior", density(theta, data, sizes))
            _compiled[key] = nutpie.compile_pymc_model(model)
    return _compiled[key].with_data(**values)


def run(
    target: Target, centre: np.ndarray, root: np.ndarray, *, chains: int, burn_in: int, draws: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Draws of theta (chain, draw, element) by NUTS, and which of them diverged."""
    root = _DISPERSION * root
    model = _model(target, {**target.data, "centre": centre, "root": root})
    trace = nutpie.sample(
        model, chains=chains, tune=burn_in, draws=draws, seed=seed, save_warmup=False, progress_bar=False
    )
    return centre + trace.posterior["standard"].to_numpy() @ root.T, trace.sample_stats[
        "diverging"
    ].to_numpy()


def effective_sizes(draws: np.ndarray) -> np.ndarray:
    """For each parameter, the number of independent draws that would give its mean as precisely."""
    return np.array([arviz.ess(each, method="mean") for each in np.moveaxis(draws, 2, 0)])


def rhats(draws: np.ndarray) -> np.ndarray:
    """Gelman and Rubin's ratio over the halves of the chains, so that a single chain has one too."""
    chains, count, size = draws.shape
    halves = draws[:, count % 2 :].reshape(2 * chains, count // 2, size)
    return np.array([arviz.rhat(each, method="identity") for each in np.moveaxis(halves, 2, 0)])
