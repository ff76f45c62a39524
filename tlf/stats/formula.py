"""Model formulas such as `CHG ~ TRT * AVISIT + BASE`. They hold names only: nothing is evaluated."""

import re
from dataclasses import dataclass
from itertools import combinations

from adam.errors import AdamError

Term = tuple[str, ...]

_NAME = r"`[^`]+`|[^\W\d]\w*"
_GRAMMAR = re.compile(rf"\s*({_NAME})\s*~\s*(?:1|(?:{_NAME})(?:\s*[+*:]\s*(?:{_NAME}))*)\s*")
_TOKEN = re.compile(rf"([~+*:])\s*({_NAME})|`[^`]+`")


@dataclass(frozen=True)
class Formula:
    response: str
    terms: tuple[Term, ...]  # in the order written, after the intercept, which is the empty term

    @property
    def predictors(self) -> list[str]:
        return list(dict.fromkeys(name for term in self.terms for name in term))


def parse(text: str) -> Formula:
    match = _GRAMMAR.fullmatch(text)
    if not match:
        raise AdamError(
            f"cannot read the formula {text!r}",
            remedy="Write it like CHG ~ TRT * AVISIT + BASE: variables joined by +, : (an interaction) or "
            "* (both variables and their interaction). Put an unusual name in `backticks`, and derive a "
            "transformed variable beforehand.",
        )
    products: list[list[Term]] = []
    for operator, token in _TOKEN.findall(text):
        name = token.strip("`")
        if operator in ("~", "+"):
            products.append([(name,)])
        elif operator == "*":
            products[-1].append((name,))
        elif operator == ":":
            products[-1][-1] += (name,)
    terms: dict[frozenset[str], Term] = {frozenset(): ()}
    for product in products:
        for size in range(1, len(product) + 1):
            for parts in combinations(product, size):
                term = sum(parts, ())
                if len(set(term)) < len(term):
                    raise AdamError(
                        f"the term {':'.join(term)} crosses a variable with itself",
                        remedy="For a square, derive the squared variable and add that.",
                    )
                terms.setdefault(frozenset(term), term)
    formula = Formula(match[1].strip("`"), tuple(terms.values()))
    if formula.response in formula.predictors:
        raise AdamError(f"{formula.response} is on both sides of {text!r}", remedy="Remove it on the right.")
    return formula
