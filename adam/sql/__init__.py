"""SQL expressions in a spec: parsed by polars, then given the arithmetic that a SAS user expects.

polars compares doubles exactly and rounds halves to even. Its parsed tree is rewritten so that
comparisons ignore floating-point noise, ROUND goes half away from zero, and a difference of dates is
a number of days (of datetimes and times, seconds).
"""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import accumulate
from typing import Annotated, Any

import polars as pl
from pydantic import AfterValidator

from adam.errors import AdamError, nearest
from adam.numbers import denoise, difference, finite, number_text, round_half_away

Schema = Mapping[str, pl.DataType]
Tree = dict[str, Any]

# polars' parser takes minutes on what is far beyond these.
MAX_LENGTH, MAX_DEPTH, MAX_OPERATORS = 8000, 30, 200
_MAX_TREE = 2_000_000
_COMPARISONS = {"Eq", "NotEq", "Lt", "LtEq", "Gt", "GtEq", "EqValidity", "NotEqValidity"}
# Beside a constant such as 0.5, polars makes an operator a function, under these names.
_OPERATORS = {op: op for op in (*_COMPARISONS, "Plus", "Minus")} | {
    "EqMissing": "EqValidity",
    "NotEqMissing": "NotEqValidity",
    "Mul": "Multiply",
    "Div": "TrueDivide",
}
_SAS_HABITS = {
    r"\b(EQ|NE|GT|GE|LT|LE)\b|[\^~]=": "Compare with =, <>, >, >=, < and <=.",
    r"\bMISSING\s*\(|[=<>]\s*\.(?![0-9])": "Test for missing with IS NULL or IS NOT NULL.",
    r"\*\*": "Write POWER(X, 2) for X ** 2.",
    r"'D\b": "A date constant is DATE '2020-01-31'.",
    r"^\s*IF\b|\bIF[NC]\s*\(": "Write CASE WHEN ... THEN ... ELSE ... END.",
}
# Comparisons that would silently never hold.
_WITH_NOTHING = re.compile(
    r"(?i)(?:(?<!<=)[=>]|<)\s*(?:''|NULL\b)|''\s*[=<>]|\bIN\s*\((?:[^()]*,)?\s*(?:''|NULL)\s*[,)]"
)
_A, _B = pl.col("\0a"), pl.col("\0b")


@cache
def _parse(text: str) -> pl.Expr:
    bare = re.sub(r"'[^']*'", "", text)
    depth = max(accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", bare)), default=0)
    operators = len(re.findall(r"(?i)[-+*/|]|\bAND\b|\bOR\b", bare))
    if len(text) > MAX_LENGTH or depth > MAX_DEPTH or operators > MAX_OPERATORS:
        raise AdamError(
            f"an SQL expression is over {MAX_LENGTH} characters, {MAX_DEPTH} levels or "
            f"{MAX_OPERATORS} operators",
            remedy="Split it, or move it to derive.py.",
        )
    if _WITH_NOTHING.search(re.sub(r"'(?:[^']|'')*'", lambda m: "'x'" if m[0][1:-1].strip() else "''", text)):
        raise AdamError(
            f"blank text is missing, and missing equals nothing: {text}", remedy="Use IS [NOT] NULL."
        )
    try:
        # Alone, `AVAL > 1 BASE` would parse as a comparison with an alias.
        pl.sql_expr(text)
        return pl.sql_expr(f"({text}\n)")
    except pl.exceptions.PolarsError as error:
        hints = [hint for habit, hint in _SAS_HABITS.items() if re.search(habit, text, re.I)]
        raise AdamError(f"not valid SQL: {text} ({_first_line(error)})", remedy=" ".join(hints)) from error


def valid_sql(text: str) -> str:
    try:
        _parse(text)
    except AdamError as error:
        raise ValueError(f"{error.message}. {error.remedy}" if error.remedy else error.message) from error
    return text


# A spec field that holds an SQL expression.
Sql = Annotated[str, AfterValidator(valid_sql)]


def columns(text: str) -> list[str]:
    """The variables that an expression reads."""
    return list(dict.fromkeys(_parse(text).meta.root_names()))


def expression(text: str, schema: Schema, stored_as: Mapping[str, str] | None = None) -> pl.Expr:
    """The polars expression for `text`, checked against the variables in `schema`.

    `stored_as` gives the column of any variable that the frame holds under another name.
    """
    names = {name: (stored_as or {}).get(name, name) for name in columns(text)}
    for name, column in names.items():
        if column not in schema:
            quotes = " Text goes in 'single quotes'." if f'"{name}"' in text else ""
            raise AdamError(f"there is no variable {name}, in: {text}", remedy=nearest(name, schema) + quotes)
    used = pl.DataFrame(schema={column: schema[column] for column in names.values()})
    try:
        tree = _walk(_tree(_parse(text)), partial(_plain, names))
        result = _expr(_rewrite(tree, used, text))
        used.select(result)
    except pl.exceptions.PolarsError as error:
        raise failure(text, error) from error
    except RecursionError as error:
        raise AdamError("an SQL expression is nested too deeply", remedy="Split it in two.") from error
    return result


def condition(text: str | None, schema: Schema, stored_as: Mapping[str, str] | None = None) -> pl.Expr:
    """A true-or-false expression. No text is true, and a comparison with a missing value is false."""
    if text is None:
        return pl.lit(True)
    result = expression(text, schema, stored_as)
    if pl.LazyFrame(schema=dict(schema)).select(result).collect_schema().dtypes()[0] != pl.Boolean:
        raise AdamError(f"not a condition: {text}", remedy="Compare it with something, as in SAFFL = 'Y'.")
    return result.fill_null(False)


def failure(text: str, error: Exception) -> AdamError:
    """The user's view of an error that polars raised while it ran `text`."""
    remedy = "Text is compared with 'quoted text', numbers with numbers, dates with DATE '2020-01-31'."
    return AdamError(f"cannot compute {text}: {_first_line(error)}", remedy=remedy)


def _first_line(error: Exception) -> str:
    return re.sub(r"\s+", " ", str(error).split("\n\n")[0]).strip()


def _tree(expr: pl.Expr) -> Tree:
    tree: Tree = json.loads(expr.meta.serialize(format="json"))
    return tree


def _expr(tree: Tree) -> pl.Expr:
    return pl.Expr.deserialize(io.StringIO(json.dumps(tree)), format="json")


def _walk(node: Any, change: Callable[[Tree], Tree]) -> Any:
    if isinstance(node, list):
        return [_walk(item, change) for item in node]
    if not isinstance(node, dict):
        return node
    if "Literal" in node:
        return change(node)
    return change({key: _walk(value, change) for key, value in node.items()})


def _plain(names: Mapping[str, str], node: Tree) -> Tree:
    """Columns under their stored names, and doubles where polars reads decimals, whose division is coarse."""
    match node:
        case {"Column": name}:
            return {"Column": names[name]}
        case {"Literal": {"Scalar": {"Decimal": [digits, _, places]}}}:
            return {"Literal": {"Dyn": {"Float": digits / 10**places}}}
        case {"Function": {"input": [left, right], "function": {"Sql": {"Binary": op}}}} if op in _OPERATORS:
            return {"BinaryExpr": {"left": left, "op": _OPERATORS[op], "right": right}}
    return node


def _fill(template: pl.Expr, a: Tree, b: Tree | None = None) -> Tree:
    """The tree of `template`, with `a` and `b` in place of its two placeholders."""
    operands = {"\0a": a, "\0b": b}
    tree: Tree = _walk(_tree(template), lambda node: operands.get(node.get("Column", "")) or node)
    # A template may repeat its operand, so nesting multiplies the size.
    if len(json.dumps(tree)) > _MAX_TREE:
        raise RecursionError
    return tree


def _rewrite(tree: Tree, frame: pl.DataFrame, text: str) -> Tree:
    def dtype(node: Tree) -> pl.DataType:
        return frame.lazy().select(_expr(node)).collect_schema().dtypes()[0]

    def change(node: Tree) -> Tree:
        if binary := node.get("BinaryExpr"):
            left, op, right = binary["left"], binary["op"], binary["right"]
            if op == "TrueDivide":
                return _fill(finite(_A), node) if dtype(node).is_float() else node
            if op in _COMPARISONS:
                return _comparison(binary, dtype(left), dtype(right), text)
            if op in ("Plus", "Minus") and (rule := _sum(op, dtype(left), dtype(right))) is not None:
                return _fill(rule, left, right)
        cast = node.get("Cast")
        if cast and cast["dtype"] == {"Literal": "String"} and dtype(cast["expr"]).is_float():
            return _fill(number_text(_A), cast["expr"])
        if cast and "Int" in str(cast["dtype"]) and dtype(cast["expr"]).is_float():
            return {"Cast": cast | {"expr": _fill(denoise(_A), cast["expr"])}}
        function = node.get("Function", {}).get("function")
        if function is None:
            return node
        operand = node["Function"]["input"][0] if node["Function"]["input"] else {}
        sql = function.get("Sql") if isinstance(function, dict) else None
        if isinstance(sql, dict) and "Round" in sql:
            return _fill(round_half_away(_A, sql["Round"]["decimals"]), operand)
        if isinstance(sql, dict) and "IsIn" in sql and dtype(operand).is_float():
            values = node["Function"]["input"][1:]
            return {"Function": node["Function"] | {"input": [_fill(denoise(_A), operand), *values]}}
        if "ConcatHorizontal" in str(function):
            parts = [
                _fill(number_text(_A), n) if dtype(n).is_float() else n for n in node["Function"]["input"]
            ]
            return {"Function": node["Function"] | {"input": parts}}
        if function in ("Floor", "Ceil"):
            return {"Function": node["Function"] | {"input": [_fill(denoise(_A), operand)]}}
        return node

    rewritten: Tree = _walk(tree, change)
    return rewritten


def _compared(node: Tree) -> Tree:
    """One side of a comparison of numbers. A difference that is only noise counts as 0."""
    match node:
        case {"BinaryExpr": {"left": left, "op": "Minus", "right": right}}:
            node = _fill(difference(_A, _B), left, right)
    if "Function" in str(node):
        # polars ranks the NaN of LN(-1) above every number.
        node = _fill(finite(_A.cast(pl.Float64)), node)
    return _fill(denoise(_A), node)


def _comparison(binary: Tree, left: pl.DataType, right: pl.DataType, text: str) -> Tree:
    if pl.Boolean in (left, right) and (left.is_numeric() or right.is_numeric()):
        raise AdamError(
            f"a condition is compared with a number: {text}",
            remedy="Write 50 <= AGE AND AGE < 65 for 50 <= AGE < 65.",
        )
    if {left.base_type(), right.base_type()} == {pl.Date, pl.Datetime}:
        raise AdamError(
            f"a date is compared with a datetime: {text}", remedy="Use CAST(... AS DATE) on the datetime."
        )
    if left.is_temporal() != right.is_temporal() and (left.is_numeric() or right.is_numeric()):
        raise AdamError(
            f"a date or time is compared with a number: {text}", remedy="Write DATE '2020-01-31'."
        )
    if left.is_numeric() and right.is_numeric() and (left.is_float() or right.is_float()):
        binary = binary | {side: _compared(binary[side]) for side in ("left", "right")}
    return {"BinaryExpr": binary}


def _sum(op: str, left: pl.DataType, right: pl.DataType) -> pl.Expr | None:
    """What `a + b` or `a - b` means for these types, where that is not polars' own meaning."""
    signed = _B if op == "Plus" else -_B
    if left == pl.Date and right.is_numeric():
        return (_A.cast(pl.Int32) + signed).floor().cast(pl.Int32).cast(pl.Date)
    if left == pl.Datetime and right.is_numeric():
        return _A + (signed * 1e6).round().cast(pl.Int64).cast(pl.Duration("us"))
    if op == "Plus":
        return None
    if {left.base_type(), right.base_type()} == {pl.Date, pl.Datetime}:
        raise AdamError(
            "a date and a datetime are subtracted", remedy="Use CAST(... AS DATE) on the datetime."
        )
    if left == pl.Date and right == pl.Date:
        return (_A - _B).dt.total_days().cast(pl.Float64)
    if left in (pl.Datetime, pl.Time) and left.base_type() == right.base_type():
        return (_A - _B).dt.total_microseconds() / 1e6
    return None


_TOKEN = re.compile(r"""'(?:[^']|'')*'|"[^"]*"|--[^\n]*|/\*.*?\*/|\w+|\S""", re.DOTALL)
_ACROSS = re.compile(r"(?i)\b(OVER|SUM|MIN|MAX|AVG|COUNT|MEDIAN|STDDEV|FIRST|LAST|LAG|LEAD|QUANTILE\w*)\s*\(")
_AGGREGATE = re.compile(r"(?i)\b(SUM|MIN|MAX|AVG|COUNT|MEDIAN|STDDEV|VARIANCE|STRING_AGG)\s*\(")
_SYMBOLS = re.compile(
    r"(?P<own>\bOWN_(?=\w))|(?<=[\w)]) ?(?P<not>!)?~(?P<case>\*)? ?(?P<pattern>'(?:[^']|'')*')"
)


def conjuncts(text: str) -> list[str]:
    """The parts of `a AND (b AND c)`, without comments. `a AND b OR c` is one part."""
    text = _TOKEN.sub(lambda found: " " if found[0].startswith(("--", "/*")) else found[0], text).strip()
    tokens = list(_TOKEN.finditer(text))
    depth, between, cuts, closed = 0, False, [0], 0
    for token in tokens:
        word = token[0].upper()
        depth += (word in ("(", "[", "CASE")) - (word in (")", "]", "END"))
        if depth:
            continue
        closed += 1
        if word == "OR":
            return [text]
        if word == "AND" and not between:
            cuts += token.span()
        between = word == "BETWEEN" or (between and word != "AND")
    if len(cuts) > 1:
        spans = zip(cuts[::2], [*cuts[1::2], len(text)], strict=True)
        return [part for start, end in spans for part in conjuncts(text[start:end])]
    return conjuncts(text[1:-1]) if closed == 1 and text.startswith("(") else [text]


def reads_other_records(text: str) -> bool:
    """Whether it holds an aggregate or a window, so that its value on one record depends on the others."""
    return bool(_ACROSS.search(text))


def aggregates(text: str) -> bool:
    """Whether it holds an aggregate with no OVER."""
    return bool(_AGGREGATE.search(text)) and not re.search(r"(?i)\bOVER\b", text)


def variable(text: str) -> str | None:
    """The variable, where the expression is nothing but its name."""
    return text if re.fullmatch(r"[A-Za-z_]\w*", text) and text != "NULL" else None


def is_constant(text: str) -> bool:
    """Whether it is one number or one piece of text."""
    return bool(re.fullmatch(r"'[^']*'|[0-9.]+", text))


def words(text: str) -> str:
    """The expression for a reviewer who knows SAS or standard SQL."""

    def spoken(found: re.Match[str]) -> str:
        if found["own"]:
            return "this record's "
        verb = "does not match" if found["not"] else "matches"
        return f" {verb} the regular expression {found['pattern']}" + " (in any case)" * bool(found["case"])

    return _SYMBOLS.sub(spoken, " ".join(text.split()))
