"""Validation by double programming: comparing two versions of a dataset."""

from adam.qc.compare import Diff, diff

__all__ = ["Diff", "diff"]
