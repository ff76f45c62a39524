"""The conformance rules, a file a topic. Importing a file registers its rules."""

from adam.validate.rule import REGISTER
from adam.validate.rules import (  # noqa: F401
    baselines,
    dates,
    events,
    flags,
    formulas,
    metadata,
    pairs,
    parameters,
    sources,
    subjects,
)

RULES = dict(sorted(REGISTER.items()))
