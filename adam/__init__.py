"""ADaM datasets from SDTM and a study spec."""

from adam.errors import AdamError

__all__ = ["AdamError"]
