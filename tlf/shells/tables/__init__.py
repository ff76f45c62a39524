"""The shells for tables and listings."""

from tlf.shells.base import Shell
from tlf.shells.tables.summary import Summary

SHELLS: dict[str, type[Shell]] = {"summary": Summary}
