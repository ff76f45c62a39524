"""Whether ADaM datasets conform: to the standard (`check`), and to their spec."""

from adam.validate.conformance import check
from adam.validate.finding import Finding

__all__ = ["Finding", "check"]
