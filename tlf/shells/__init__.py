"""Shells turn ADaM into results and pages."""

from tlf.analysis.data import AdamData
from tlf.shells.base import Output, make

__all__ = ["AdamData", "Output", "make"]
