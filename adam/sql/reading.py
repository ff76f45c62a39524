"""What an expression says, without computing it: its parts, its kind, and its words."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from sqlglot import Token, TokenType, exp

from adam.errors import AdamError
from adam.sql.calls import CALLS, Call, call_of
from adam.sql.parsing import ORDERINGS, parse, tokens
from adam.sql.windows import AGGREGATES, RANKINGS

OWN = "OWN_"
_COMPARATORS: dict[type, str] = dict(zip(ORDERINGS, ("EQ", "NE", "LT", "LE", "GT", "GE"), strict=True))
_OPENING = (TokenType.L_PAREN, TokenType.CASE)
_CLOSING = (TokenType.R_PAREN, TokenType.END)
_REGEX = (TokenType.RLIKE, TokenType.IRLIKE)


@dataclass(frozen=True)
class Comparison:
    """A variable against constants. `comparator` is Define-XML's, or BETWEEN. IS NULL is EQ with no value."""

    variable: str
    comparator: str
    values: tuple[str | float, ...]


def _spelled(text: str, found: Sequence[Token], say: Callable[[int], str | None] = lambda _: None) -> str:
    """Tokens as they were written, on one line and without comments. `say` may reword a token."""
    line = ""
    for place, token in enumerate(found):
        reworded = say(place)
        piece = text[token.start : token.end + 1] if reworded is None else reworded
        spaced = place and (token.start > found[place - 1].end + 1 or piece.startswith(" "))
        line = f"{line.rstrip()} {piece.lstrip()}" if spaced else line + piece
    return line


def _split(node: exp.Expr, found: Sequence[Token]) -> Iterator[Sequence[Token]]:
    if isinstance(node, exp.Paren) and found[0].token_type == TokenType.L_PAREN:
        yield from _split(node.this, found[1:-1])
    elif isinstance(node, exp.And):
        # The ANDs of the text are in the order of the nodes that own them, so the left side's come first.
        owners = node.this.find_all(exp.And, exp.Between, exp.WindowSpec)
        before = sum(not isinstance(owner, exp.WindowSpec) or bool(owner.args.get("end")) for owner in owners)
        cut = [place for place, token in enumerate(found) if token.token_type == TokenType.AND][before]
        yield from _split(node.this, found[:cut])
        yield from _split(node.expression, found[cut + 1 :])
    else:
        yield found


@cache
def _conjuncts(text: str) -> tuple[str, ...]:
    return tuple(_spelled(text, part) for part in _split(parse(text), tokens(text)))


def conjuncts(text: str) -> list[str]:
    """The parts of `a AND (b AND c)`, without comments. `a AND b OR c` is one part."""
    return list(_conjuncts(text))


def alternatives(part: str) -> list[str]:
    """The pieces that OR joins, of one of `conjuncts`."""
    depth, cuts = 0, []
    for token in tokens(part):
        depth += (token.token_type in _OPENING) - (token.token_type in _CLOSING)
        cuts += [token] if token.token_type == TokenType.OR and not depth else []
    starts, ends = [0, *(cut.end + 1 for cut in cuts)], [*(cut.start for cut in cuts), len(part)]
    return [part[start:end].strip() for start, end in zip(starts, ends, strict=True)]


def _calls(text: str) -> Iterator[Call]:
    for node in parse(text).find_all(*CALLS):
        if not (isinstance(node.parent, CALLS) and node.arg_key == "this"):
            yield call_of(node)


def reads_other_records(text: str) -> bool:
    """Whether it holds an aggregate or a window, so that its value on one record depends on the others."""
    return any(call.name in AGGREGATES or call.name in RANKINGS for call in _calls(text))


def aggregates(text: str) -> bool:
    """Whether it holds an aggregate with no OVER."""
    return any(call.name in AGGREGATES and not call.window for call in _calls(text))


def variable(text: str) -> str | None:
    """The variable, where the expression is nothing but its name."""
    tree = parse(text) if text else None
    return tree.name if isinstance(tree, exp.Column) and not tree.this.args.get("quoted") else None


def _constant(node: exp.Expr) -> str | float | None:
    if node.is_string:
        return node.name.rstrip(" ")
    return float(node.to_py()) if node.is_number else None


def is_constant(text: str) -> bool:
    """Whether it is one number or one piece of text."""
    return _constant(parse(text)) is not None


def comparison(text: str) -> Comparison | None:
    """The condition as a comparison of one variable with constants, if it is written as one."""
    node = parse(text).unnest()
    negated = isinstance(node, exp.Not)
    node = node.this if negated else node
    if isinstance(node, exp.Is) and isinstance(node.expression, exp.Null):
        comparator, given = "NE" if negated else "EQ", []
    elif isinstance(node, exp.In):
        comparator, given = "NOTIN" if negated else "IN", node.expressions
    elif isinstance(node, exp.Between) and not negated:
        comparator, given = "BETWEEN", [node.args["low"], node.args["high"]]
    elif type(node) in _COMPARATORS and not negated:
        comparator, given = _COMPARATORS[type(node)], [node.expression]
    else:
        return None
    values = tuple(value for value in map(_constant, given) if value is not None)
    if not isinstance(node.this, exp.Column) or len(values) < len(given):
        return None
    if comparator == "BETWEEN" and all(isinstance(value, float) for value in values):
        values = tuple(sorted(values))
    return Comparison(node.this.name, comparator, values)


def words(text: str) -> str:
    """The expression for a reviewer who knows SAS or standard SQL, in the author's spelling."""
    try:
        found = tokens(text)
    except AdamError:
        return " ".join(text.split())
    kinds = [*(token.token_type for token in found), None]

    def say(place: int) -> str | None:
        token, before = found[place], kinds[place - 1]
        if kinds[place] == TokenType.VAR and token.text.startswith(OWN) and token.text != OWN:
            return f"this record's {token.text.removeprefix(OWN)}"
        if kinds[place] == TokenType.NOT and kinds[place + 1] in _REGEX:
            return ""
        if kinds[place] in _REGEX:
            return f" {'does not match' if before == TokenType.NOT else 'matches'} the regular expression "
        if before == TokenType.IRLIKE:
            return f"{text[token.start : token.end + 1]} (in any case)"
        return None

    return _spelled(text, found, say)
