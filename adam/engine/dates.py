"""The spec's `date` rule, and the variables that come with it."""

from __future__ import annotations

import re
from collections.abc import Callable

import polars as pl

from adam import sql
from adam.derive import dates
from adam.derive.spans import Span, order, precedes
from adam.engine.frame import RuleFrame
from adam.engine.methods import describe_date
from adam.engine.rule import Rule, placed
from adam.errors import AdamError
from adam.spec.load import Definition
from adam.spec.variables import DateRule

_COMPANIONS = {"DTM": "DTM", "TM": "DTM", "DTF": "DTF", "TMF": "TMF"}


def dated(data: RuleFrame, text: str) -> pl.Expr:
    value = data.sql(text)
    if data.values(value).dtype not in (pl.Date, pl.Datetime):
        raise AdamError(f"{text} is not a date", remedy="For ISO 8601 text such as XDTC, write XDT.")
    return value


def parts_name(name: str, definition: Definition) -> str:
    return f"~{name} of the {'study' if definition.own else 'standard'}"


def date_parts(data: RuleFrame, name: str, rule: DateRule) -> pl.Series:
    if rule.text is None:
        raise AdamError("a date needs `from`", remedy="Name the variable that holds the ISO 8601 text.")
    start = end = None
    if rule.start and (rule.impute or rule.time) and data.try_derive(rule.start):
        start = pl.coalesce(
            data.optional(f"{rule.start}M", pl.Datetime("us")), data.col(rule.start).cast(pl.Datetime("us"))
        )
    if (
        rule.end
        and (rule.impute or rule.time)
        and (not re.fullmatch(r"_\w+", rule.end) or data.try_derive(rule.end))
    ):
        end = pl.lit(dates.date_range(data.frame, data.sql(rule.end))["latest"])
    added = dates.add_date(
        data.frame,
        data.sql(rule.text),
        "~",
        impute=rule.impute,
        to=rule.to,
        time=rule.time,
        not_before=[dated(data, text) for text in rule.not_before],
        not_after=[dated(data, text) for text in rule.not_after],
        start=start,
        end=end,
    )
    if rule.not_before and rule.not_after:
        _warn_of_crossed_bounds(data, name, rule, added["~DTF"].is_not_null())
    return added.select("~DT", "~DTM", "~DTF", "~TMF").to_struct()


def _warn_of_crossed_bounds(data: RuleFrame, name: str, rule: DateRule, imputed: pl.Series) -> None:
    period = Span.of_text(data.frame, data.sql(rule.text or ""))
    low, high = (
        [Span.of_day(dated(data, bound)) for bound in bounds] for bounds in (rule.not_before, rule.not_after)
    )
    crossed = pl.any_horizontal(
        precedes(last, first) & order(first, period).is_null() & order(last, period).is_null()
        for first in low
        for last in high
    )
    shown = [
        column
        for bound in (rule.text or "", *rule.not_before, *rule.not_after)
        for column in sql.columns(bound)
    ]
    data.review.warn(
        "crossed-bounds",
        f"The `not_before` of {name} is later than its `not_after`, which is the one that is kept",
        "Have the dates corrected, or give one bound.",
        data.records(crossed & imputed, shown),
    )


def define_companions(data: RuleFrame, name: str, definition: Definition) -> None:
    def part(suffix: str) -> Callable[[], pl.Expr]:
        def compute() -> pl.Expr:
            with placed(definition.where):
                value = data.col(parts_name(name, definition)).struct.field(f"~{_COMPANIONS[suffix]}")
            return value.dt.time() if suffix == "TM" else value

        return compute

    for suffix in _COMPANIONS:
        method = describe_date(definition.variable.date or DateRule(), suffix)
        data.define(name.removesuffix("DT") + suffix, Rule(part(suffix), method, definition.variable.plan))
