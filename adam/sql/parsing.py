"""Text to sqlglot's tree, with an error for what would be misread."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import ClassVar

import sqlglot
from sqlglot import Dialect, ParseError, Token, TokenError, TokenType, exp
from sqlglot.parser import IsPredicatePrecedence

from adam.errors import AdamError

MAX_LENGTH, MAX_DEPTH, MAX_OPERATORS = 8000, 30, 200
# The parser descends some 30 calls for each level of brackets, and the compiler a few for each operator.
_CALLS = 4000
_OPERATORS = {"+", "-", "*", "/", "|", "||", "AND", "OR"}
ORDERINGS = (exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE)

# Any other word may name a variable or a parameter, such as GLOB, which sqlglot would reserve.
_RESERVED = """
    AND OR XOR NOT IN IS NULL TRUE FALSE BETWEEN LIKE ILIKE REGEXP RLIKE ESCAPE CASE WHEN THEN ELSE END AS
    FROM FOR SELECT DISTINCT ALL FILTER WHERE OVER ASC DESC ROWS RANGE LIMIT INTERVAL ARRAY
    INT INTEGER BIGINT SMALLINT TINYINT INT2 INT4 FLOAT FLOAT4 FLOAT8 REAL DOUBLE DECIMAL DEC NUMERIC
    CHAR CHARACTER VARCHAR TEXT STRING BOOL BOOLEAN DATE TIME TIMESTAMP DATETIME
    == :: || >= <= <> != ~~ ~~* ~*
"""
_PHRASES = ("ORDER BY", "PARTITION BY", "DOUBLE PRECISION", "CHARACTER VARYING")
_SPECIAL_SYNTAX = ("CAST", "TRY_CAST", "SAFE_CAST", "EXTRACT", "POSITION", "SUBSTRING", "TRIM")
_WITHOUT_BRACKETS = ("CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP", "LOCALTIME", "LOCALTIMESTAMP")

_COMPARE = "Compare with =, <>, >, >=, < and <=."
_MISSING = "Test for missing with IS NULL or IS NOT NULL."
_CASE = "Write CASE WHEN ... THEN ... ELSE ... END."
_MINUS = "Two dashes start a comment. Write X - (-5) to subtract, or put a space and words after the dashes."
# Runs of tokens, in which ' stands for any quoted text and START for the start of the expression.
_SAS_HABITS = {
    **dict.fromkeys(["EQ", "NE", "GT", "GE", "LT", "LE", "^ =", "~ ="], _COMPARE),
    **dict.fromkeys(["MISSING", "= .", "< .", "> .", "<> .", ">= .", "<= .", "!= ."], _MISSING),
    **dict.fromkeys(["* *", "^"], "Write POWER(X, 2) for X ** 2."),
    **dict.fromkeys(["START IF", "IFN (", "IFC ("], _CASE),
    "' D": "A date constant is DATE '2020-01-31'.",
    "' '": "Put a comma or || between two pieces of text.",
}


class _SpecSql(Dialect):
    class Tokenizer(sqlglot.Tokenizer):
        IDENTIFIERS = ['"', "`"]
        KEYWORDS = {word: sqlglot.Tokenizer.KEYWORDS[word] for word in (*_RESERVED.split(), *_PHRASES)} | {
            "~": TokenType.RLIKE,
            "//": TokenType.DIV,
            "<=>": TokenType.NULLSAFE_EQ,
            "^@": TokenType.CARET_AT,
            "INT8": TokenType.BIGINT,
            "INT64": TokenType.BIGINT,
        }

    class Parser(sqlglot.Parser):
        # A call keeps its name and arguments as written, and is looked up in our own tables.
        FUNCTIONS: ClassVar = {}
        FUNCTION_PARSERS = {name: sqlglot.Parser.FUNCTION_PARSERS[name] for name in _SPECIAL_SYNTAX}
        NO_PAREN_FUNCTION_PARSERS = {"CASE": sqlglot.Parser.NO_PAREN_FUNCTION_PARSERS["CASE"]}
        # A | B & C is A | (B & C), as in SAS.
        BITWISE: ClassVar = {TokenType.AMP: exp.BitwiseAnd, TokenType.XOR: exp.Xor}
        COMPARISON = {**sqlglot.Parser.COMPARISON, TokenType.PIPE: exp.BitwiseOr}
        # AVAL > 3 IS TRUE tests the comparison.
        IS_PREDICATE_PRECEDENCE = IsPredicatePrecedence.LOW


_DIALECT, _MISSING_LARGEST = _SpecSql(), _SpecSql()
_MISSING_LARGEST.NULL_ORDERING = "nulls_are_large"


@cache
def tokens(text: str) -> Sequence[Token]:
    try:
        return _DIALECT.tokenize(text)
    except TokenError as error:
        raise AdamError(
            f"not valid SQL: {text} (a quote or a comment is not closed)",
            remedy="Text goes in 'single quotes', and a quote inside it is doubled.",
        ) from error


@cache
def parse(text: str) -> exp.Expr:
    """The tree of `text`. It is shared, so nothing may change it."""
    _check_size(text)
    tree = _tree(text)
    if any(_could_subtract(text, at) for at in _line_comments(text)):
        raise AdamError(f"-- hides the rest of the line in: {text}", remedy=_MINUS)
    for node in tree.find_all(*ORDERINGS, exp.In):
        if any(map(is_nothing, node.iter_expressions())):
            raise AdamError(
                f"blank text is missing, and missing equals nothing: {text}", remedy="Use IS [NOT] NULL."
            )
    return tree


def is_nothing(node: exp.Expr) -> bool:
    """Whether it is NULL or blank text."""
    node = node.unnest()
    return isinstance(node, exp.Null) or (node.is_string and not node.name.strip())


def invalid(text: str, reason: str, remedy: str = "docs/sql.md lists what SQL may hold.") -> AdamError:
    """The error for `text`, with the SQL for any habit from SAS that shows in it."""
    spelled = f" START {' '.join(_spellings(text))} ".replace(" ^ = ", " ~ = ")
    hints = [hint for habit, hint in _SAS_HABITS.items() if f" {habit} " in spelled]
    hints += [_MINUS for at in _line_comments(text) if text[at + 2 : at + 3].strip()]
    return AdamError(f"not valid SQL: {text} ({reason})", remedy=" ".join(dict.fromkeys(hints)) or remedy)


def _spellings(text: str) -> list[str]:
    quoted = {TokenType.STRING: "'", TokenType.IDENTIFIER: '"'}
    return [quoted.get(token.token_type, token.text.upper()) for token in tokens(text)]


def _depths(text: str) -> list[int]:
    return list(accumulate((word in ("(", "[")) - (word in (")", "]")) for word in _spellings(text)))


def _check_size(text: str) -> None:
    if (
        len(text) > MAX_LENGTH
        or max(_depths(text), default=0) > MAX_DEPTH
        or sum(word in _OPERATORS for word in _spellings(text)) > MAX_OPERATORS
    ):
        raise AdamError(
            f"an SQL expression is over {MAX_LENGTH} characters, {MAX_DEPTH} levels or "
            f"{MAX_OPERATORS} operators",
            remedy="Split it, or move it to derive.py.",
        )


def _tree(text: str) -> exp.Expr:
    spelled = _spellings(text)
    # sqlglot forgives these slips, which may hide a lost value.
    if not spelled or ";" in spelled:
        raise invalid(text, "one expression is expected")
    if _depths(text)[-1]:
        raise invalid(text, "the brackets do not pair up")
    if {(",", ","), ("(", ","), ("(", "AS")} & set(pairwise(spelled)):
        raise invalid(text, "a list has an empty place")
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _CALLS))
    try:
        tree = _DIALECT.parser().parse_into(exp.Condition, list(tokens(text)), text)[0]
    except ParseError as error:
        place = error.errors[0].get("highlight") if error.errors else None
        raise invalid(text, f"it cannot be read at {place or 'the start'}") from error
    except RecursionError as error:
        raise AdamError("an SQL expression is nested too deeply", remedy="Split it in two.") from error
    if tree is None:
        raise invalid(text, "one expression is expected")
    if spelled.count("AND") < len(list(tree.find_all(exp.And, exp.Between))):
        raise invalid(text, "BETWEEN has no AND")
    if "ORDER BY" in spelled:
        # sqlglot fills in NULLS FIRST or LAST. It was written only where the opposite default agrees.
        other = _MISSING_LARGEST.parser().parse_into(exp.Condition, list(tokens(text)), text)[0] or tree
        for key, twin in zip(tree.find_all(exp.Ordered), other.find_all(exp.Ordered), strict=True):
            if key.args["nulls_first"] != twin.args["nulls_first"]:
                key.set("nulls_first", None)
    return tree if {"ANY", *_WITHOUT_BRACKETS}.isdisjoint(spelled) else tree.transform(_plain, copy=False)


def _plain(node: exp.Expr) -> exp.Expr:
    """`CURRENT_DATE` is a call, and `X = ANY(ARRAY[1, 2])` is `X IN (1, 2)`."""
    if isinstance(node, exp.Column) and node.name.upper() in _WITHOUT_BRACKETS:
        return exp.Anonymous(this=node.name)
    call = node.expression if isinstance(node, exp.EQ) else None
    if isinstance(call, exp.Anonymous) and call.name.upper() == "ANY" and len(call.expressions) == 1:
        items = call.expressions[0]
        if isinstance(items, exp.Array | exp.Bracket):
            return exp.In(this=node.this, expressions=items.expressions)
        found = exp.Anonymous(this="ARRAY_CONTAINS", expressions=[items, node.this])
        return exp.Anonymous(this="IF", expressions=[node.this.is_(exp.Null()), exp.Null(), found])
    return node


def _line_comments(text: str) -> Iterator[int]:
    """Where a -- follows something that a number could be subtracted from."""
    found = tokens(text)
    for token, end in zip(found, [*(token.start for token in found[1:]), len(text)], strict=False):
        gap = text[token.end + 1 : end]
        if gap.lstrip(" ").startswith("--") and token.token_type != TokenType.STRING:
            yield token.end + 1 + gap.index("--")


def _could_subtract(text: str, at: int) -> bool:
    """Whether the comment at `at` reads as arithmetic, as AVAL--5 does in SAS, and not as a remark."""
    remark = text[at + 2 :].partition("\n")[0]
    try:
        _tree(f"{text[:at]}- -{text[at + 2 :]}")
        names = [token.text for token in tokens(remark) if token.token_type == TokenType.VAR]
        names = [name for name in names if f"{name}(" not in remark]
    except AdamError:
        return False
    spaced = text[at - 1].isspace() and remark[:1].isspace()
    return bool(remark.strip()) and all(name.isupper() for name in names) and not (spaced and names)
