"""Statistics with SAS's defaults: polars frames in, polars frames out.

Each name is loaded on first use, so that a table of means does not wait for PyMC.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tlf.stats.bayes.models import bayes_ancova, bayes_repeated
    from tlf.stats.bayes.posterior import BayesFit
    from tlf.stats.bayes.settings import GammaPrior, NormalPrior, Priors, Sampling, WishartPrior
    from tlf.stats.descriptive import describe, geometric
    from tlf.stats.design import FitError
    from tlf.stats.least_squares import ancova
    from tlf.stats.mixed import mmrm
    from tlf.stats.model_fit import ModelFit
    from tlf.stats.proportions import clopper_pearson, fisher_exact
    from tlf.stats.rounding import format_column, format_number, format_p, round_half_away
    from tlf.stats.survival import kaplan_meier, pike, survival_quartiles

__all__ = [
    "BayesFit",
    "FitError",
    "GammaPrior",
    "ModelFit",
    "NormalPrior",
    "Priors",
    "Sampling",
    "WishartPrior",
    "ancova",
    "bayes_ancova",
    "bayes_repeated",
    "clopper_pearson",
    "describe",
    "fisher_exact",
    "format_column",
    "format_number",
    "format_p",
    "geometric",
    "kaplan_meier",
    "mmrm",
    "pike",
    "round_half_away",
    "survival_quartiles",
]

# No module is named as a function is: importing it would hide the function.
_MODULES = {
    "bayes.models": ["bayes_ancova", "bayes_repeated"],
    "bayes.posterior": ["BayesFit"],
    "bayes.settings": ["GammaPrior", "NormalPrior", "Priors", "Sampling", "WishartPrior"],
    "descriptive": ["describe", "geometric"],
    "design": ["FitError"],
    "least_squares": ["ancova"],
    "mixed": ["mmrm"],
    "model_fit": ["ModelFit"],
    "proportions": ["clopper_pearson", "fisher_exact"],
    "rounding": ["format_column", "format_number", "format_p", "round_half_away"],
    "survival": ["kaplan_meier", "pike", "survival_quartiles"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
