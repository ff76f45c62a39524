"""What is built, in which order, and whether it is up to date."""

from adam.build.run import build

__all__ = ["build"]
