"""Whether anyone's ADaM datasets conform to the standard."""

from adam.validate.conformance import check
from adam.validate.finding import Finding

__all__ = ["Finding", "check"]
