"""A conformance rule, and the register of them all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from adam.validate.data import BDS, TTE, Data, Hits
from adam.validate.finding import Severity

# What a rule rests on. OURS marks a test of consistency for which we claim no text of a standard.
IG, OCCURRENCE, EVENT_TIME, TRANSPORT, OURS = "ADaMIG", "OCCDS", "ADaM TTE", "XPT version 5", ""
PARAMETERS = (BDS, TTE)

Test = Callable[[Data], Hits]


@dataclass(frozen=True)
class Rule:
    """`text` states what must hold. `kinds` limits the rule to those classes of dataset."""

    id: str
    severity: Severity
    basis: str
    text: str
    kinds: tuple[str, ...]
    test: Test


REGISTER: dict[str, Rule] = {}


def rule(id: str, severity: Severity, basis: str, text: str, *kinds: str) -> Callable[[Test], Test]:
    """Register a test. An id is never reused or renumbered: specs accept findings by it."""

    def register(test: Test) -> Test:
        if id in REGISTER:
            raise ValueError(f"two rules are {id}")
        REGISTER[id] = Rule(id, severity, basis, text, kinds, test)
        return test

    return register
