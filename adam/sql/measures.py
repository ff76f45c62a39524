"""What an expression does with measurements, so that units can be checked."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from sqlglot import exp

from adam.sql.calls import CALLS, call_of
from adam.sql.parsing import ORDERINGS, parse
from adam.sql.windows import AGGREGATES

_SUMS = {"SUM", "TOTAL", "AVG"}
# The result is in the unit of the first argument, or of them all.
_OF_FIRST = {"ROUND", "ABS", "FLOOR", "CEIL", "MIN", "MAX", "MEDIAN", "FIRST", "LAST", "NULLIF", *_SUMS}
_OF_ALL = {"COALESCE", "GREATEST", "LEAST", "IFNULL"}


@dataclass
class Measures:
    kept: set[str] = field(default_factory=set)
    """The variables whose unit the result has."""
    rescales: bool = False
    """It is a product or a quotient."""
    together: list[set[str]] = field(default_factory=list)
    """Variables that are added to, or compared with, each other."""
    divided: list[set[str]] = field(default_factory=list)
    """Variables of which one is divided by another, where no factor other than 100 could convert them."""
    pooled: set[str] = field(default_factory=set)
    """Variables that an aggregate combines across records, other than by counting them."""
    summed: set[str] = field(default_factory=set)
    """Those of `pooled` that are summed or averaged, so that a record which is left out shifts the result."""
    ranked: set[str] = field(default_factory=set)
    """Variables whose least or greatest value is taken, as they stand."""


@cache
def measures(text: str) -> Measures:
    tree, found = parse(text), Measures()
    found.kept, found.rescales = _kept(tree), isinstance(tree.unnest(), exp.Mul | exp.Div)
    for node in tree.walk():
        if isinstance(node, exp.Div) and _unscaled(node):
            found.divided.append(set().union(*map(_scaled, (node.this, node.expression))))
        elif isinstance(node, (exp.Add, exp.Sub, *ORDERINGS)):
            found.together.append(_kept(node.this) | _kept(node.expression))
        elif isinstance(node, exp.Anonymous):
            call = call_of(node)
            if call.name in ("MIN", "MAX", "LEAST", "GREATEST"):
                found.ranked |= {one.name for one in call.arguments if isinstance(one, exp.Column)}
            if call.name in _OF_ALL:
                found.together.append(_kept(node))
            elif call.name in AGGREGATES and call.name != "COUNT" and call.arguments:
                found.pooled |= _scaled(call.arguments[0])
                found.summed |= _scaled(call.arguments[0]) if call.name in _SUMS else set()
    return found


def _unscaled(quotient: exp.Div) -> bool:
    whole: exp.Expr = quotient
    while isinstance(whole.parent, exp.Mul | exp.Div | exp.Paren):
        whole = whole.parent
    factors = (one.name for one in whole.find_all(exp.Literal))
    return set(factors) <= {"0", "100"} and not quotient.expression.find(exp.Mul, exp.Pow)


def _kept(node: exp.Expr) -> set[str]:
    if isinstance(node, exp.Column):
        return {node.name}
    if isinstance(node, (exp.Paren, exp.Neg, exp.Cast)):
        return _kept(node.this)
    if isinstance(node, (exp.Add, exp.Sub)):
        parts = [node.this, node.expression]
    elif isinstance(node, CALLS) and (call := call_of(node)).name in _OF_FIRST | _OF_ALL:
        parts = call.arguments[: None if call.name in _OF_ALL else 1]
    else:
        return set()
    sets = [_kept(part) for part in parts if part.find(exp.Column)]
    return set().union(*sets) if all(sets) else set()


def _scaled(node: exp.Expr) -> set[str]:
    """The variables whose unit bears on the value. Not those in a condition, or in a ratio of two."""
    if isinstance(node, exp.Column):
        return {node.name}
    if isinstance(node, exp.Predicate | exp.Connector) or (
        isinstance(node, exp.Div) and node.expression.find(exp.Column)
    ):
        return set()
    return set().union(*map(_scaled, node.iter_expressions()))
