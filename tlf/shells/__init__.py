"""Shells turn ADaM into results and pages."""

from tlf.shells.base import Output, make
from tlf.shells.data import AdamData

__all__ = ["AdamData", "Output", "make"]
