"""The spec's `date` rule, and the variables that come with it."""

from __future__ import annotations

import re
from collections.abc import Callable

import polars as pl

from adam.builders.steps.wording import describe_date
from adam.builders.work import Rule, Work, placed
from adam.derive import dates
from adam.errors import AdamError
from adam.spec.load import Definition
from adam.spec.variables import DateRule

_COMPANIONS = {"DTM": "DTM", "TM": "DTM", "DTF": "DTF", "TMF": "TMF"}


def dated(work: Work, text: str) -> pl.Expr:
    value = work.sql(text)
    if work.values(value).dtype not in (pl.Date, pl.Datetime):
        raise AdamError(f"{text} is not a date", remedy="For ISO 8601 text such as XDTC, write XDT.")
    return value


def parts_name(name: str, definition: Definition) -> str:
    return f"~{name} of the {'study' if definition.own else 'standard'}"


def date_parts(work: Work, rule: DateRule) -> pl.Series:
    if rule.text is None:
        raise AdamError("a date needs `from`", remedy="Name the variable that holds the ISO 8601 text.")
    start = end = None
    if rule.start and (rule.impute or rule.time) and work.has(rule.start):
        start = pl.coalesce(
            work.optional(f"{rule.start}M", pl.Datetime("us")), work.col(rule.start).cast(pl.Datetime("us"))
        )
    if (
        rule.end
        and (rule.impute or rule.time)
        and (not re.fullmatch(r"_\w+", rule.end) or work.has(rule.end))
    ):
        end = pl.lit(dates.date_range(work.frame, work.sql(rule.end))["latest"])
    added = dates.add_date(
        work.frame,
        work.sql(rule.text),
        "~",
        impute=rule.impute,
        to=rule.to,
        time=rule.time,
        not_before=[dated(work, text) for text in rule.not_before],
        not_after=[dated(work, text) for text in rule.not_after],
        start=start,
        end=end,
    )
    return added.select("~DT", "~DTM", "~DTF", "~TMF").to_struct()


def define_companions(work: Work, name: str, definition: Definition) -> None:
    def part(suffix: str) -> Callable[[], pl.Expr]:
        def compute() -> pl.Expr:
            with placed(definition.where):
                value = work.col(parts_name(name, definition)).struct.field(f"~{_COMPANIONS[suffix]}")
            return value.dt.time() if suffix == "TM" else value

        return compute

    for suffix in _COMPANIONS:
        method = describe_date(definition.variable.date or DateRule(), suffix)
        work.define(name.removesuffix("DT") + suffix, Rule(part(suffix), method, definition.variable.plan))
