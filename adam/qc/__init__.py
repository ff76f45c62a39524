"""Validation by double programming: comparing two versions of a dataset."""

from adam.qc.compare import diff
from adam.qc.result import Diff

__all__ = ["Diff", "diff"]
