"""Drawing until the Monte Carlo error is small enough."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from tlf.stats.bayes.settings import Sampling
from tlf.stats.bayes.targets import Start, Target

_PILOT = 1500
_MARGIN = 1.25
_MOST_DIVERGENT = 0.001


class Chains(NamedTuple):
    draws: np.ndarray  # chain, draw, parameter
    ess: np.ndarray  # of the summarised chains
    rhat: np.ndarray
    divergent: np.ndarray  # the share of draws
    covered: np.ndarray

    def faults(self, sampling: Sampling) -> list[str]:
        """The rules of convergence that these chains break. A NaN breaks its rule."""
        error, rhat = self.ess.min() ** -0.5, self.rhat.max()
        rules = {
            f"MCSE/SD reached {error:.4f} (limit {sampling.mcse:g})": error <= sampling.mcse,
            f"R-hat reached {rhat:.3f} (limit {sampling.rhat:g})": rhat < sampling.rhat,
            f"{self.divergent:.1%} of the draws diverged": self.divergent <= _MOST_DIVERGENT,
            "the chains missed part of the posterior, as a prior conflicts with the data": self.covered,
        }
        return [fault for fault, kept in rules.items() if not kept]


def sample(targets: Sequence[Target], sampling: Sampling) -> Chains:
    """The parameters of independent `targets`, side by side."""
    from tlf.stats.bayes import graphs

    random = np.random.default_rng(sampling.seed)

    def run(starts: list[Start], burn_in: int, count: int) -> tuple[list[np.ndarray], Chains]:
        thetas, parameters, divergent, covered = [], [], 0.0, True
        for target, start in zip(targets, starts, strict=True):
            seed = int(random.integers(2**31))
            theta, diverged = graphs.run(
                target, *start, chains=sampling.chains, burn_in=burn_in, draws=count, seed=seed
            )
            thetas.append(theta.reshape(-1, theta.shape[2]))
            parameters.append([target.expand(chain, random) for chain in theta])
            divergent = max(divergent, diverged.mean())
            covered &= target.is_covered(theta[: sampling.summarised], 10 * sampling.mcse)
        draws = np.concatenate(parameters, axis=2)
        ess = graphs.effective_sizes(draws[: sampling.summarised])
        return thetas, Chains(draws, ess, graphs.rhats(draws), np.array(divergent), np.array(covered))

    # Short pilot runs find the posterior's correlations, which the real run is then free of, and its length.
    starts = [target.start() for target in targets]
    thetas, chains = run(starts, _PILOT // 2, _PILOT)
    if any(len(centre) > 1 for centre, _ in starts):
        starts = [_whitening(theta, start) for theta, start in zip(thetas, starts, strict=True)]
        _, chains = run(starts, _PILOT // 2, _PILOT)

    # A forecast from a poorly mixed run is far too long, so each is capped.
    least, most = sampling.draws, ceil(4 / sampling.mcse**2)
    while True:
        wanted = _MARGIN * chains.draws.shape[1] / (np.nan_to_num(chains.ess.min(), nan=1) * sampling.mcse**2)
        count = min(max(least, min(1000 * ceil(wanted / 1000), most)), sampling.max_draws)
        _, chains = run(starts, sampling.burn_in, count)
        if count == sampling.max_draws or not chains.faults(sampling):
            return chains
        least, most = ceil(1.5 * count), 3 * count


def _whitening(theta: np.ndarray, otherwise: Start) -> Start:
    try:
        return theta.mean(axis=0), np.linalg.cholesky(np.atleast_2d(np.cov(theta.T)))
    except np.linalg.LinAlgError:
        return otherwise
