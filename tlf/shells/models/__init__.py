"""The shells for models."""

from tlf.shells.base import Shell

SHELLS: dict[str, type[Shell]] = {}
