"""sqlglot's tree to a polars expression: the nodes that are allowed, and a rule for each."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from typing import Any

import polars as pl
from sqlglot import exp

from adam.errors import AdamError, nearest
from adam.sql import dates, operators, windows
from adam.sql.calls import CALLS, Call, call_of
from adam.sql.functions import FROM_SAS, FUNCTIONS
from adam.sql.parsing import ORDERINGS, invalid, is_nothing, parse
from adam.sql.values import (
    LIKE_WITH_LIKE,
    Function,
    Misuse,
    Value,
    alike,
    constant,
    fixed_whole,
    known,
    term,
    truth,
)
from adam.sql.windows import AGGREGATES, RANKINGS, ROW, Key, Window

Schema = Mapping[str, pl.DataType]
Bound = tuple[tuple[str, pl.DataType], ...]
Rule = Callable[..., pl.Expr]

# In characters of a polars expression: where an operand is worth computing once, and where to give up.
_LARGE, _TOO_LARGE = 600, 2_000_000

_ARITHMETIC: dict[type, Rule] = {
    exp.Add: operators.add,
    exp.Sub: operators.subtract,
    exp.Mul: operators.multiply,
    exp.Div: operators.divide,
    exp.IntDiv: operators.quotient,
    exp.Mod: operators.remainder,
    exp.DPipe: operators.join,
    exp.StartsWith: FUNCTIONS["STARTS_WITH"],
    exp.RegexpLike: partial(operators.regex, ""),
    exp.RegexpILike: partial(operators.regex, "i"),
    exp.Like: partial(operators.like, ""),
    exp.ILike: partial(operators.like, "i"),
}
_LOGIC: dict[type, Rule] = {
    exp.And: Function(operator.and_, truth, truth),
    exp.Or: Function(operator.or_, truth, truth),
    exp.BitwiseAnd: FUNCTIONS["BIT_AND"],
    exp.BitwiseOr: FUNCTIONS["BIT_OR"],
    exp.Xor: FUNCTIONS["BIT_XOR"],
    exp.Not: operators.negate,
}
_TESTS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)
_COMPARISONS: dict[type, Rule] = {
    **{node: partial(operators.compare, test) for node, test in zip(ORDERINGS, _TESTS, strict=True)},
    **dict.fromkeys([exp.NullSafeEQ, exp.Is], operators.same),
    exp.NullSafeNEQ: lambda left, right: ~operators.same(left, right),
    exp.Between: operators.between,
    exp.In: operators.among,
}
_TYPES: dict[str, pl.DataType] = {
    **dict.fromkeys(["INT", "BIGINT", "SMALLINT", "TINYINT"], pl.Int64()),
    **dict.fromkeys(["FLOAT", "DOUBLE", "DECIMAL"], pl.Float64()),
    **dict.fromkeys(["TEXT", "VARCHAR", "CHAR"], pl.String()),
    **dict.fromkeys(["TIMESTAMP", "DATETIME"], dates.DATETIME),
    "BOOLEAN": pl.Boolean(),
    "DATE": pl.Date(),
    "TIME": pl.Time(),
}
# Every node that an expression may hold, with the parts that it may have besides `this` and `expression`.
_NODES: dict[type, str] = {
    **dict.fromkeys([*_ARITHMETIC, *_LOGIC, *_COMPARISONS], "negate safe low high expressions"),
    **dict.fromkeys([exp.Paren, exp.Neg, exp.Column, exp.Null, exp.Boolean], ""),
    **dict.fromkeys([exp.Extract, exp.Var, exp.Star, exp.DataTypeParam], ""),
    **dict.fromkeys([exp.Filter, exp.Where, exp.WithinGroup, exp.Limit], ""),
    **dict.fromkeys([exp.Anonymous, exp.Distinct, exp.Order, exp.Bracket, exp.Array], "expressions"),
    exp.DataType: "expressions nested",
    **dict.fromkeys([exp.Cast, exp.TryCast], "to safe"),
    exp.Literal: "is_string",
    exp.Identifier: "quoted",
    exp.Interval: "unit",
    exp.Case: "ifs default",
    exp.If: "true",
    exp.Substring: "start length",
    exp.StrPosition: "substr",
    exp.Trim: "position",
    exp.Window: "partition_by order spec over",
    exp.WindowSpec: "kind start start_side end end_side",
    exp.Ordered: "desc nulls_first",
}
_CANNOT_FAIL = {*_COMPARISONS, *_LOGIC, exp.Paren, exp.Column, exp.Identifier, exp.Literal, exp.Null}
# By the words in polars' message.
_REMEDIES = {
    "date components": "MAKE_DATE takes the year, month and day of a date that exists. For a month's last "
    "day, write MAKE_DATE(YEAR, MONTH, 1) + INTERVAL '1 month' - 1.",
    "conversion from": "Correct the value, leave it out with CASE WHEN, or make it missing with TRY_CAST.",
    "format": "Give a format that suits the value, as in DATE(X, '%d%b%Y') or STRFTIME(ADT, '%Y-%m').",
    "regex": "Correct the regular expression. A bracket or other sign that is meant as text takes a \\.",
}


@cache
def checked(text: str) -> exp.Expr:
    """The tree of `text`, if it holds only the listed nodes and functions."""
    tree = parse(text)
    for node in tree.walk():
        parts = {key for key, part in node.args.items() if part} - {"this", "expression"}
        if type(node) not in _NODES or not parts <= set(_NODES[type(node)].split()):
            raise invalid(text, f"{node.sql()} is not supported")
        if isinstance(node, CALLS) and not (isinstance(node.parent, CALLS) and node.arg_key == "this"):
            _check_call(text, call_of(node))
    return tree


def _check_call(text: str, call: Call) -> None:
    name, count = call.name, len(call.arguments)
    function = FUNCTIONS.get(name) or AGGREGATES.get(name) or RANKINGS.get(name)
    if function is None:
        remedy = FROM_SAS.get(name) or nearest(name, FUNCTIONS | AGGREGATES | RANKINGS)
        raise invalid(text, f"there is no function {name}", remedy)
    if not function.takes(count + (name in RANKINGS)):
        remedy = FROM_SAS.get(name, "docs/sql.md gives each function's arguments.")
        raise invalid(text, f"{name} does not take {count} argument{'s' * (count != 1)}", remedy)
    if (call.has_clauses and name not in AGGREGATES) or (call.window and name in FUNCTIONS):
        raise invalid(text, f"{name} is not an aggregate", "Leave out DISTINCT, ORDER BY, FILTER and OVER.")
    if name in RANKINGS and name != "ROW_NUMBER" and not call.window:
        raise invalid(text, f"{name} needs a window", "Add OVER (PARTITION BY ... ORDER BY ...).")


def _variables(tree: exp.Expr) -> Iterator[str]:
    for node in tree.find_all(exp.Column, bfs=False):
        if not (
            node.index and isinstance(node.parent, exp.Anonymous) and node.parent.name.upper() == "NORMALIZE"
        ):
            yield node.name


@cache
def _columns(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_variables(checked(text))))


def columns(text: str) -> list[str]:
    """The variables that an expression reads."""
    return list(_columns(text))


def expression(text: str, schema: Schema, stored_as: Mapping[str, str] | None = None) -> pl.Expr:
    """The polars expression for `text`, checked against the variables in `schema`.

    `stored_as` gives the column of any variable that the frame holds under another name.
    """
    return _compiled(text, _bound(text, schema, stored_as or {})).expr


def condition(text: str | None, schema: Schema, stored_as: Mapping[str, str] | None = None) -> pl.Expr:
    """A true-or-false expression. No text is true, and a comparison with a missing value is false."""
    if text is None:
        return pl.lit(True)
    result = _compiled(text, _bound(text, schema, stored_as or {}))
    if result.dtype != pl.Boolean:
        raise AdamError(f"not a condition: {text}", remedy="Compare it with something, as in SAFFL = 'Y'.")
    # polars 2.2 cannot filter a large frame by a constant, such as a population of TRUE.
    return _on_each_record(result).expr.fill_null(False)


def failure(text: str, error: Exception) -> AdamError:
    """The user's view of an error that polars raised while it ran `text`."""
    reason = " ".join(str(error).split("\n\n")[0].split())
    remedy = next((remedy for sign, remedy in _REMEDIES.items() if sign in reason), LIKE_WITH_LIKE)
    return AdamError(f"cannot compute {text}: {reason}", remedy=remedy)


def _bound(text: str, schema: Schema, stored_as: Mapping[str, str]) -> Bound:
    """The column and type of each variable that `text` reads."""
    stored = [stored_as.get(name, name) for name in _columns(text)]
    for name, column in zip(_columns(text), stored, strict=True):
        if column not in schema:
            quotes = " Text goes in 'single quotes'." if f'"{name}"' in text else ""
            raise AdamError(f"there is no variable {name}, in: {text}", remedy=nearest(name, schema) + quotes)
    return tuple((column, schema[column]) for column in stored)


@lru_cache(maxsize=4096)
def _empty(bound: Bound) -> pl.LazyFrame:
    return pl.LazyFrame(schema=dict(bound))


@lru_cache(maxsize=4096)
def _compiled(text: str, bound: Bound) -> Value:
    tree = checked(text).unnest()
    stored = {
        name: Value(pl.col(column), dtype)
        for name, (column, dtype) in zip(_columns(text), bound, strict=True)
    }
    compiler = _Compiler(stored, bound)
    try:
        if isinstance(tree, exp.Column) and stored[tree.name].dtype not in (pl.String, pl.Float64):
            return stored[tree.name]
        result = compiler.value(tree)
        if result.kind == "an interval of months":
            raise Misuse("an interval is not a value", remedy="Add it to a date.")
        if not result.dtype.is_decimal():
            result = compiler.apply(known, result)
        # A wrong constant or regular expression shows only when it is run, which is slow.
        if not all(type(node) in _CANNOT_FAIL for node in tree.walk()):
            _empty(bound).select(result.expr).collect()
    except Misuse as error:
        raise AdamError(f"cannot compute {text}: {error.message}", remedy=error.remedy) from error
    except pl.exceptions.PolarsError as error:
        raise failure(text, error) from error
    except RecursionError as error:
        raise AdamError("an SQL expression is nested too deeply", remedy="Split it in two.") from error
    return result


def _in_aggregate(node: exp.Expr) -> bool:
    call = node.find_ancestor(exp.Anonymous)
    return call is not None and (call.name.upper() in AGGREGATES or _in_aggregate(call))


@dataclass(frozen=True)
class _Compiler:
    variables: Mapping[str, Value]
    bound: Bound
    comparing: bool = False
    # Where the value is needed: a condition, an outcome, and whether the condition has that outcome there.
    guards: tuple[tuple[exp.Expr, bool, bool], ...] = ()

    def typed(self, result: pl.Expr, dtype: pl.DataType | None = None) -> Value:
        """With one type for whole numbers, one for other numbers, and one for text."""
        dtype = dtype or _empty(self.bound).select(result).collect_schema().dtypes()[0]
        wide: pl.DataType = dtype
        if dtype.is_integer() or dtype.is_float():
            wide = pl.Int64() if dtype.is_integer() else pl.Float64()
        elif dtype in (pl.Categorical, pl.Enum):
            wide = pl.String()
        return Value(result if wide == dtype else result.cast(wide), wide)

    def apply(self, rule: Rule, *operands: Value) -> Value:
        """A rule of one record.

        Many rules repeat an operand, so nesting would multiply the size. Large operands are therefore
        computed once, as the fields of a struct.
        """
        computed = {f"_{n}": value for n, value in enumerate(operands) if value.constant is None}

        def on_stand_ins(stand_in: Callable[[str], pl.Expr]) -> pl.Expr:
            names = (f"_{n}" for n in range(len(operands)))
            pairs = zip(names, operands, strict=True)
            return rule(*(replace(v, expr=stand_in(name)) if name in computed else v for name, v in pairs))

        size = max((len(str(value.expr)) for value in computed.values()), default=0)
        if size > _TOO_LARGE:
            raise RecursionError
        alone = on_stand_ins(pl.col)
        if size > _LARGE and len(alone.meta.root_names()) > len(computed):
            fields = pl.struct(value.expr.alias(name) for name, value in computed.items())
            made = fields.struct.with_fields(result=on_stand_ins(pl.field)).struct.field("result")
        else:
            made = rule(*operands)
        # The type comes from this rule alone, as asking about the whole expression at each step is slow.
        types = _empty(tuple((name, value.dtype) for name, value in computed.items()))
        result = self.typed(made, types.select(alone).collect_schema().dtypes()[0])
        blank = result.kind == "text" and any(value.blank_compares for value in operands)
        return replace(result, blank_compares=blank)

    def on(self, rule: Rule, *nodes: exp.Expr | None) -> Value:
        return self.apply(rule, *(self.value(node) for node in nodes if node is not None))

    def value(self, node: exp.Expr) -> Value:
        kind, part = type(node), node.args.get
        if kind in _COMPARISONS or kind in _ARITHMETIC or kind in _LOGIC:
            return self.operation(node)
        if isinstance(node, CALLS):
            return self.call(call_of(node))
        match node:
            case exp.Paren():
                return self.value(node.this)
            case exp.Column():
                return self.typed(self.variables[node.name].expr, self.variables[node.name].dtype)
            case exp.Literal():
                return constant(node.name if node.is_string else _number(node.name))
            case exp.Null() | exp.Boolean():
                return constant(node.this)
            case exp.Neg():
                value = self.value(node.this)
                if value.kind == "a number" and value.constant is not None:
                    return constant(-value.constant)
                return self.apply(lambda value: -term(value), value)
            case exp.Case():
                return self.case(list(_branches(node)), part("default"))
            case exp.Cast():
                operand = self.guarded(node.this) if _may_stop(node) else self.value(node.this)
                return self.apply(partial(operators.cast, _type(node.to), kind is exp.Cast), operand)
            case exp.Interval():
                return dates.interval(f"{node.this.name} {node.text('unit')}")
            case exp.Array() if node.expressions:
                return self.on(lambda *items: pl.concat_list(map(known, alike(items))), *node.expressions)
            case exp.Extract():
                return self.on(FUNCTIONS["DATE_PART"], exp.Literal.string(node.this.name), node.expression)
            case exp.Substring() if part("start"):
                return self.on(FUNCTIONS["SUBSTR"], node.this, part("start"), part("length"))
            case exp.StrPosition():
                return self.on(FUNCTIONS["STRPOS"], node.this, part("substr"))
            case exp.Trim():
                name = {"LEADING": "LTRIM", "TRAILING": "RTRIM"}.get(node.text("position"), "TRIM")
                return self.on(FUNCTIONS[name], node.this, node.expression)
            case exp.Bracket() if len(node.expressions) == 1:
                return self.on(FUNCTIONS["ARRAY_GET"], node.this, node.expressions[0])
        raise Misuse(f"{node.sql()} is not a value", remedy="docs/sql.md lists what SQL may hold.")

    def operation(self, node: exp.Expr) -> Value:
        kind = type(node)
        parts = [node.this, node.expression, node.args.get("low"), node.args.get("high"), *node.expressions]
        operands = [part for part in parts if part is not None]
        if kind is exp.In and len(operands) < 2:
            raise Misuse("IN has an empty list", remedy="List at least one value.")
        if kind in _LOGIC:
            # The right side matters only where the left has not settled the answer.
            rest = self.unless(node.this, kind is exp.Or) if kind in (exp.And, exp.Or) else self
            result = self.apply(_LOGIC[kind], self.value(node.this), *map(rest.value, operands[1:]))
        elif kind in _COMPARISONS:
            inside = replace(self, comparing=True)
            sides = list(map(inside.value, operands))
            summed = any(isinstance(one.unnest(), exp.Add | exp.Sub) for one in operands)
            if summed and all(side.kind == "a date" for side in sides):
                sides = list(map(inside.days, operands))
            result = inside.apply(_COMPARISONS[kind], *sides)
        elif kind is exp.Sub and self.comparing:
            result = self.on(operators.subtract_to_compare, *operands)
        else:
            result = self.on(_ARITHMETIC[kind], *operands)
        return replace(result, expr=~result.expr) if node.args.get("negate") else result

    def days(self, node: exp.Expr) -> Value:
        """A date as a number, which as in SAS keeps the fraction of `TRTSDT + 6 * 30.4375`."""
        if isinstance(node := node.unnest(), exp.Add | exp.Sub):
            sides = [(side, self.value(side)) for side in (node.this, node.expression)]
            if {value.kind for _, value in sides} == {"a date", "a number"}:
                numbers = (self.days(side) if value.kind == "a date" else value for side, value in sides)
                return self.apply(_ARITHMETIC[type(node)], *numbers)
        return self.apply(lambda day: day.expr.cast(pl.Int32), self.value(node))

    def case(self, branches: Sequence[tuple[exp.Expr, exp.Expr]], otherwise: exp.Expr | None) -> Value:
        parts, rest = [], self
        for when, then in branches:
            parts += [rest.value(when), rest.only_where(when).value(then)]
            rest = rest.unless(when, True)
        return self.apply(operators.case, *parts, rest.value(otherwise or exp.Null()))

    def only_where(self, test: exp.Expr) -> _Compiler:
        return replace(self, guards=(*self.guards, *((part, True, True) for part in _parts(test, exp.And))))

    def unless(self, test: exp.Expr, outcome: bool) -> _Compiler:
        parts = _parts(test, exp.Or if outcome else exp.And)
        return replace(self, guards=(*self.guards, *((part, outcome, False) for part in parts)))

    def guarded(self, node: exp.Expr) -> Value:
        """The operand of a conversion, missing where it is not needed, so that WHEN can guard a CAST."""
        value, plain = self.value(node), replace(self, guards=())
        needed = [
            truth(plain.value(test)).eq_missing(outcome) == wanted
            for test, outcome, wanted in self.guards
            # A guard that itself converts could stop.
            if value.constant is None and not any(map(_may_stop, test.walk()))
        ]
        return replace(value, expr=pl.when(*needed).then(value.expr)) if needed else value

    def call(self, call: Call) -> Value:
        if call.name == "IF":
            return self.case([(call.arguments[0], call.arguments[1])], call.arguments[2])
        if call.name not in FUNCTIONS:
            return replace(self, guards=()).across(call)
        inner = replace(self, comparing=True) if call.name == "SIGN" else self
        read = self.guarded if call.name in dates.CONVERSIONS else inner.value
        result = self.apply(FUNCTIONS[call.name], *map(read, call.arguments))
        return replace(result, blank_compares=True) if call.name.startswith("CONCAT") else result

    def across(self, call: Call) -> Value:
        values = [self.value(argument) for argument in call.arguments]
        window = self.window(call.window) if call.window else None
        if call.name in RANKINGS:
            if call.name in ("LAG", "LEAD", "NTH_VALUE"):
                values[0] = _on_each_record(values[0])
            made = RANKINGS[call.name].rule(window, *values)
            if call.name in windows.RANKS and window and window.order:
                window, made = window.without_missing(made)
        else:
            made = self.aggregate(call, values, window)
        result = self.typed(window.over(made) if window else made)
        return replace(result, blank_compares=result.kind == "text" and any(v.blank_compares for v in values))

    def aggregate(self, call: Call, values: list[Value], window: Window | None) -> pl.Expr:
        """The first value is read on each record, as is any other that is not a constant."""
        where = truth(_on_each_record(self.value(call.where))) if call.where else None
        values[0] = _on_each_record(values[0])
        if window and not window.is_whole:
            if call.distinct or call.order or call.limit:
                raise Misuse("DISTINCT cannot run along an order", remedy="Leave ORDER BY out of OVER.")
            value = (
                values[0] if where is None else replace(values[0], expr=pl.when(where).then(values[0].expr))
            )
            return windows.framed(call.name, window, value)

        def chosen(value: Value) -> Value:
            records = known(value) if call.distinct else value.expr
            keys = [place for key in map(self.key, call.order) for place in key.places()]
            if where is not None:
                records, keys = records.filter(where), [key.filter(where) for key in keys]
            if keys:
                records = records.sort_by(keys, maintain_order=True)
            if call.distinct:
                records = records.unique(maintain_order=True)
            if call.limit:
                records = records.head(fixed_whole(self.value(call.limit)))
            return replace(value, expr=records)

        return AGGREGATES[call.name](
            *(chosen(value) if value.constant is None else value for value in values)
        )

    def key(self, node: exp.Expr) -> Key:
        value = _on_each_record(self.value(node.this))
        part = node.args.get
        return Key(known(value), value.kind == "text", bool(part("desc")), part("nulls_first"))

    def window(self, node: exp.Window) -> Window:
        partition = [known(self.value(part)) for part in node.args.get("partition_by") or []]
        order = [self.key(part) for part in node.args["order"].expressions] if node.args.get("order") else []
        frame, nested = node.args.get("spec"), _in_aggregate(node)
        if frame is None:
            return Window(partition, order, None, 0, ties=True, in_aggregate=nested)
        start, end = (
            self.frame_end(frame.args.get(end), frame.text(f"{end}_side")) for end in ("start", "end")
        )
        ties = frame.text("kind").upper() != "ROWS"
        if ties and (start or end):
            raise Misuse("RANGE cannot take a distance", remedy="Count records with ROWS, or use a lookup.")
        return Window(partition, order, start, end, ties, nested)

    def frame_end(self, written: Any, side: str) -> int | None:
        if not isinstance(written, exp.Expr):
            return None if written == "UNBOUNDED" else 0
        return fixed_whole(self.value(written)) * (-1 if side.upper() == "PRECEDING" else 1)


def _branches(node: exp.Case) -> Iterator[tuple[exp.Expr, exp.Expr]]:
    for branch in node.args["ifs"]:
        when = branch.this
        if node.this is not None:
            when = (exp.Is if is_nothing(when) else exp.EQ)(this=node.this.copy(), expression=when.copy())
        yield when, branch.args["true"]


def _parts(node: exp.Expr, connector: type[exp.Expr]) -> list[exp.Expr]:
    node = node.unnest()
    return list(node.flatten()) if isinstance(node, connector) else [node]


def _may_stop(node: exp.Expr) -> bool:
    """Whether it is a conversion that some record's value could fail."""
    if isinstance(node, exp.Anonymous):
        return node.name.upper() in dates.CONVERSIONS
    return type(node) is exp.Cast and not node.this.is_string and _type(node.to) != pl.String


def _on_each_record(value: Value) -> Value:
    """A constant is one value to polars, but SUM(1) counts the records."""
    if value.expr.meta.root_names():
        return value
    return replace(value, expr=pl.when(ROW >= 0).then(value.expr), constant=None)


def _number(written: str) -> float:
    try:
        value = int(written) if written.isdigit() and len(written) < 19 else float(written)
    except ValueError:
        value = math.inf
    if math.isinf(value):
        raise Misuse(f"{written} is not a number", remedy="Write it as 1.5 or 1.5E3.")
    return value


def _type(node: exp.DataType) -> pl.DataType:
    name, sizes = node.this.name, [size.name for size in node.expressions]
    if name == "ARRAY" and sizes:
        return pl.List(_type(node.expressions[0]))
    if name not in _TYPES:
        raise Misuse(f"there is no type {name}", remedy=nearest(name, _TYPES))
    if name == "DECIMAL" and sizes:
        # It stays a decimal so that, as text, it shows all its places.
        return pl.Decimal(38, fixed_whole(constant(_number(sizes[1]))) if len(sizes) > 1 else 0)
    return _TYPES[name]
