"""The shells for figures."""

from tlf.shells.base import Shell
from tlf.shells.figures.box import Box
from tlf.shells.figures.means import Bar, Means
from tlf.shells.figures.profiles import Profiles
from tlf.shells.figures.scatter import Scatter
from tlf.shells.figures.steps import Ecdf, KaplanMeier

SHELLS: dict[str, type[Shell]] = {
    "profiles": Profiles,
    "means": Means,
    "bar": Bar,
    "box": Box,
    "scatter": Scatter,
    "ecdf": Ecdf,
    "kaplan_meier": KaplanMeier,
}
