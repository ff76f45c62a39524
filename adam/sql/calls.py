"""A call of a function, with the clauses around and inside it gathered in one place."""

from __future__ import annotations

from dataclasses import dataclass, field

from sqlglot import exp

CALLS = (exp.Anonymous, exp.Window, exp.Filter, exp.WithinGroup)


@dataclass
class Call:
    name: str = ""
    arguments: list[exp.Expr] = field(default_factory=list)
    distinct: bool = False
    order: list[exp.Expr] = field(default_factory=list)
    limit: exp.Expr | None = None
    where: exp.Expr | None = None
    window: exp.Window | None = None

    @property
    def has_clauses(self) -> bool:
        return bool(self.distinct or self.order or self.limit or self.where)


def call_of(node: exp.Expr) -> Call:
    """The call at `node`. It has no name if OVER or FILTER follows something that is not a function."""
    call = Call()
    if isinstance(node, exp.Window):
        call.window, node = node, node.this
    if isinstance(node, exp.Filter):
        call.where, node = node.expression.this, node.this
    if isinstance(node, exp.WithinGroup):
        call.order, node = node.expression.expressions, node.this
    if not isinstance(node, exp.Anonymous):
        return call
    call.name = node.name.upper()
    for argument in node.expressions:
        if isinstance(argument, exp.Limit):
            call.limit, argument = argument.expression, argument.this
        if isinstance(argument, exp.Order):
            call.order, argument = argument.expressions, argument.this
        call.distinct |= isinstance(argument, exp.Distinct)
        call.arguments += argument.expressions if isinstance(argument, exp.Distinct) else [argument]
    if call.name == "COUNT" and all(isinstance(argument, exp.Star) for argument in call.arguments):
        call.arguments = [exp.Literal.number(1)]
    if call.name.startswith("PERCENTILE_") and len(call.order) == 1:
        if call.order[0].args.get("desc"):
            call.name += " DESC"
        call.arguments, call.order = [call.order[0].this, *call.arguments], []
    if call.name == "NORMALIZE":
        call.arguments[1:] = [exp.Literal.string(form.name.upper()) for form in call.arguments[1:]]
    return call
