"""Priors and sampling rules. They are plain dataclasses, so a spec can hold them as they are."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from adam.errors import AdamError
from tlf.stats.inputs import check_choice


def _positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < inf:
            raise AdamError(f"{name} is {value}", remedy="Give a finite number above 0.")


@dataclass(frozen=True)
class NormalPrior:
    """A normal prior around 0, given by its `sd` or by its `precision` (1 / variance)."""

    sd: float | None = None
    precision: float | None = None

    def __post_init__(self) -> None:
        if (self.sd is None) == (self.precision is None):
            raise AdamError("a normal prior takes either sd or precision", remedy="Give exactly one.")
        _positive(sd=self.sd, precision=self.precision)

    @property
    def variance(self) -> float:
        return 1 / self.precision if self.precision else float(self.sd or 0) ** 2


@dataclass(frozen=True)
class GammaPrior:
    """A gamma prior `on` a standard deviation or on its precision."""

    on: Literal["sd", "precision"]
    shape: float
    rate: float

    def __post_init__(self) -> None:
        check_choice("subject of a gamma prior", self.on, ("sd", "precision"))
        _positive(shape=self.shape, rate=self.rate)

    @property
    def terms(self) -> tuple[float, float, float]:
        """a, b, c such that the log density of u = log(sd) is a * u - b * exp(c * u), plus a constant."""
        power = 1.0 if self.on == "sd" else -2.0
        return power * self.shape, self.rate, power


@dataclass(frozen=True)
class WishartPrior:
    """An inverse-Wishart prior. `df` is the number of visits unless given.

    `scale` is a matrix, or a multiple of the responses' empirical covariance between visits.
    """

    df: float | None = None
    scale: float | tuple[tuple[float, ...], ...] = 1.0

    def __post_init__(self) -> None:
        _positive(df=self.df, scale=self.scale if isinstance(self.scale, int | float) else None)


@dataclass(frozen=True)
class Priors:
    """A model needs those of its own parameters, and ignores the rest."""

    coefficients: NormalPrior
    residual: GammaPrior | None = None  # bayes_ancova
    baseline_mean: NormalPrior | None = None  # with `baseline`; as `coefficients` unless given
    baseline_residual: GammaPrior | None = None  # with `baseline`; as `residual` unless given
    subject: GammaPrior | None = None  # bayes_repeated
    covariance: WishartPrior = WishartPrior()  # bayes_repeated


@dataclass(frozen=True)
class Sampling:
    """Each chain draws at least `draws`, and up to `max_draws` until `mcse` and `rhat` are met."""

    seed: int = 1
    chains: int = 2
    burn_in: int = 10_000
    draws: int = 10_000
    max_draws: int = 200_000
    summarise: Literal["all", "first"] = "all"  # the chains that results and Monte Carlo errors come from
    mcse: float = 0.01  # the most Monte Carlo error allowed, as a share of the posterior SD
    rhat: float = 1.1

    def __post_init__(self) -> None:
        check_choice("choice of chains to summarise", self.summarise, ("all", "first"))
        _positive(chains=self.chains, mcse=self.mcse)
        if (
            self.seed < 0
            or self.rhat <= 1
            or min(self.burn_in, self.draws) < 100
            or self.max_draws < self.draws
        ):
            raise AdamError(
                f"cannot sample with {self}",
                remedy="Give a seed of 0 or more, an rhat above 1, at least 100 for burn_in and draws, "
                "and max_draws no less than draws.",
            )

    @property
    def summarised(self) -> int:
        return self.chains if self.summarise == "all" else 1
