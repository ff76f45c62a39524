"""The shells for models."""

from tlf.shells.base import Shell
from tlf.shells.models.ancova import Ancova
from tlf.shells.models.bayes import Bayes
from tlf.shells.models.lsmeans_plot import LsmeansPlot
from tlf.shells.models.mmrm import Mmrm
from tlf.shells.models.output import ModelOutput
from tlf.shells.models.time_to_event import TimeToEvent

SHELLS: dict[str, type[Shell]] = {
    "ancova": Ancova,
    "mmrm": Mmrm,
    "lsmeans_plot": LsmeansPlot,
    "model_output": ModelOutput,
    "time_to_event": TimeToEvent,
    "bayes": Bayes,
}
