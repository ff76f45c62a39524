"""What a condition says, without computing it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate

from sqlglot import Token, TokenType, exp

from adam import sql
from adam.errors import AdamError
from adam.sql.parsing import ORDERINGS, parse, tokens
from adam.sql.windows import AGGREGATES

_TESTS_FOR_MISSING = (exp.Is, exp.NullSafeEQ, exp.NullSafeNEQ, exp.Case)
_FLAG = re.compile(
    r"(?is)(?:CASE\s+WHEN\b|IF\s*\()(?P<test>.+?)(?:\bTHEN|,)\s*'(?P<value>[^']*)'\s*"
    r"(?:(?:ELSE|,)\s*(?:'(?P<rest>[^']*)'|NULL)\s*)?(?:END|\))"
)
_RANKS = ("ROW_NUMBER", "LAG", "LEAD", "NTILE")
_FILLING = ("COALESCE", "IFNULL", "IF", "GREATEST", "LEAST")


def parts(conditions: Iterable[str | None]) -> list[str]:
    """The parts that AND joins, of all the conditions."""
    return [one for text in conditions if text for part in sql.conjuncts(text) for one in _neither(part)]


def _neither(text: str) -> list[str]:
    """NOT (A OR B) is the two parts NOT (A) and NOT (B)."""
    if (
        text[:3].upper() == "NOT"
        and isinstance(node := parse(text), exp.Not)
        and isinstance(node.this.unnest(), exp.Or)
    ):
        return [f"NOT ({one})" for one in sql.alternatives(sql.conjuncts(text[3:].strip())[0])]
    return [text]


def adds_conditions(text: str) -> bool:
    """Whether it counts how many of several comparisons hold, as `(A > 1) + (B > 1)` does."""
    sides = (side.unnest() for node in parse(text).find_all(exp.Add) for side in (node.left, node.right))
    return any(isinstance(side, exp.Predicate) for side in sides)


def substituted(text: str, definitions: Mapping[str, str]) -> str:
    """`text` with the definitions of its variables in their place."""
    names = definitions.keys() & sql.columns(text)
    for token in reversed(tokens(text)):
        if token.text in names and token.token_type != TokenType.STRING:
            # A definition may end in a comment.
            text = f"{text[: token.start]}({definitions[token.text]}\n){text[token.end + 1 :]}"
    return text


def aggregate_calls(text: str) -> list[tuple[str, str]]:
    """Each outermost aggregate as it is written, with any FILTER and OVER, and again without them."""
    found, calls, place = tokens(text), [], 0
    depths = _depths(found)
    while place < len(found) - 1:
        end = place
        if found[place].text.upper() in AGGREGATES and found[place + 1].token_type == TokenType.L_PAREN:
            end = closing = depths.index(depths[place], place + 1)
            while end + 2 < len(found) and found[end + 1].text.upper() in ("FILTER", "OVER"):
                end = depths.index(depths[place], end + 2)
            calls.append(
                (
                    text[found[place].start : found[end].end + 1],
                    text[found[place].start : found[closing].end + 1],
                )
            )
        place = end + 1
    return calls


def _depths(found: Sequence[Token]) -> list[int]:
    """How many brackets are open after each token."""
    steps = {TokenType.L_PAREN: 1, TokenType.R_PAREN: -1}
    return list(accumulate(steps.get(token.token_type, 0) for token in found))


def unwrapped(text: str, definitions: Mapping[str, str]) -> str | None:
    """The condition behind `K`, or behind `FL = 'Y'` where FL is Y just when a condition holds."""
    if text in definitions:
        return definitions[text]
    test = sql.comparison(text)
    if not (test and test.comparator == "EQ" and test.variable in definitions):
        return None
    found = _FLAG.fullmatch(definitions[test.variable].strip())
    if found and found["rest"] != found["value"] == test.values[0] and "WHEN" not in found["test"].upper():
        with suppress(AdamError):  # The pattern may have cut across brackets.
            parse(found["test"])
            return found["test"]
    return None


def reaching(text: str) -> list[str]:
    """Conditions that must hold for any to be true of `X <= CASE ... END`, or of a CASE of conditions.

    Each says that some WHEN fits, where the ELSE gives nothing.
    """
    top = parse(text).unnest()
    sides = [top.this, top.expression] if isinstance(top, ORDERINGS) else [top]
    found = []
    for case in (side.unnest() for side in sides):
        rest = case.args.get("default") if isinstance(case, exp.Case) else exp.true()
        if rest is None or rest == exp.null() or (rest == exp.false() and case is top):
            tests = [exp.If(this=branch.this.copy(), true=exp.true()) for branch in case.args["ifs"]]
            fits = exp.Case(this=case.this and case.this.copy(), ifs=tests).sql()
            with suppress(ValueError):  # sqlglot spells a few operators as functions that we lack.
                sql.valid_sql(fits)
                found.append(fits)
    return found


def needed(text: str) -> list[str]:
    """The variables of a condition, less those whose absence it deals with, as by IS NULL or COALESCE."""
    handled = {
        column.name
        for node in parse(text).walk()
        if isinstance(node, _TESTS_FOR_MISSING)
        or (isinstance(node, exp.Anonymous) and node.name.upper() in _FILLING)
        for column in node.find_all(exp.Column)
    }
    return [name for name in sql.columns(text) if name not in handled]


def windows(text: str) -> set[str]:
    """The variables that decide its value: those outside its windows, and those that partition them.

    Empty if a window runs along the records, as a rank does.
    """
    found = set()
    for node in parse(text).walk(prune=lambda node: isinstance(node, exp.Window)):
        if isinstance(node, exp.Column):
            found.add(node.name)
        elif isinstance(node, exp.Window):
            name = node.this.name.upper()
            if node.args.get("spec") or name in _RANKS or (node.args.get("order") and "FIRST" not in name):
                return set()
            keys = node.args.get("partition_by") or []
            found |= {column.name for key in keys for column in key.find_all(exp.Column)}
    return found


def partitions(text: str) -> set[str]:
    """The variables in its PARTITION BY clauses."""
    return {
        column.name
        for window in parse(text).find_all(exp.Window)
        for key in window.args.get("partition_by") or []
        for column in key.find_all(exp.Column)
    }
