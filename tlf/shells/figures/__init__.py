"""The shells for figures."""

from tlf.shells.base import Shell

SHELLS: dict[str, type[Shell]] = {}
