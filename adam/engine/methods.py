"""A derivation in words, for Define-XML and `adam trace`, where the spec gives no `method`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable

from adam import sql
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.spec.datasets import DatasetSpec
from adam.spec.findings import Findings
from adam.spec.variables import DateRule, Extreme, Lookup, Variable, sort_key

_ENDS = {"first": "earliest", "last": "latest"}


def listed(names: Iterable[str]) -> str:
    return ", ".join(name.replace("?", "") for name in names if name[0] != "~")


def ordering(keys: Iterable[str]) -> str:
    texts = ((key, sort_key(key)[0]) for key in keys)
    return ", ".join(sql.words(text) + key[len(text) :].removeprefix("?") for key, text in texts)


def among(where: str | None) -> str:
    return f" where {sql.words(where)}" if where and where.upper() != "TRUE" else ""


def days_after(days: float, date: str) -> str:
    return f"{days:g} day{'s' * (days != 1)} after {date}" if days else date


def explained(context: BuildContext[DatasetSpec], text: str, own: str = "") -> str:
    """`text` in plain words, then the methods of the unwritten variables that it names."""
    seen = {own}
    while helpers := [name for name in re.findall(r"(?<![\w'])_\w+", text) if name not in seen]:
        seen.add(helpers[0])
        if (rules := context.data.rules_used(helpers[0])) and rules[0].method:
            text += f" Working value {helpers[0]}: {rules[0].method}"
    # SDTM has no such variable: an expression gets it from the ISO 8601 text.
    for stem, domain, time in dict.fromkeys(re.findall(r"\b(([A-Z]{2})(?:ST|EN)?DT)(M?)\b", text)):
        if domain in context.data.inputs.datasets and stem + time not in {*context.variables, own}:
            text += f" {stem}{time} is the date{' and time' * bool(time)} of {stem}C, where it is complete."
    return plain(context, text)


def plain(context: BuildContext[DatasetSpec], text: str) -> str:
    """`text` on one line, with the source's own names in place of _DTC and the like."""
    columns = {name for origin in context.origins for name in origin.dataset.columns}

    def named(found: re.Match[str]) -> str:
        names = [name for name in (domain + found[1] for domain in context.data.domains) if name in columns]
        return " or ".join(names) or found[0]

    return re.sub(r"(?<![\w'])_([A-Z]+)\b", named, " ".join(text.split()))


def describe(context: BuildContext[DatasetSpec], variable: Variable) -> str:
    text = _derivation(context, variable)
    if variable.otherwise is not None:
        text += f" Otherwise {variable.otherwise}."
    if variable.only:
        text += f" Only where {sql.words(variable.only)}."
    return text.strip()


def describe_added(spec: DatasetSpec, name: str) -> str:
    """The values that a variable is given outright on added records, in place of its own rule's."""
    if not isinstance(spec, Findings):
        return ""
    given = [(f"the computed records of {code}", one.set.get(name)) for code, one in spec.parameters.items()]
    for step in spec.records:
        visit = {
            "AVISIT": step.visit and f"'{step.visit}'",
            "AVISITN": None if step.visit_number is None else f"{step.visit_number:g}",
        }
        kind = step.dtype or ("copied" if step.add == "copy" else step.add.upper())
        given.append((f"{kind} records", (visit | step.summaries | step.set).get(name)))
    return " ".join(dict.fromkeys(f"On {records}: {sql.words(value)}." for records, value in given if value))


def describe_function(data: RuleFrame, name: str) -> str:
    summary = (inspect.getdoc(data.inputs.function(name)) or "").split("\n\n")[0]
    return f"{' '.join(summary.split())} (derive.py: {name})".strip()


def describe_date(rule: DateRule, suffix: str = "DT") -> str:
    if suffix in ("DTF", "TMF"):
        return (
            f"The largest part of the {'date' if suffix == 'DTF' else 'time'} in {rule.text} that was "
            "imputed."
        )
    what = {"DT": "date", "DTM": "date and time", "TM": "time"}[suffix]
    text = f"The {what} of {rule.text}"
    if not rule.impute and not (rule.time and suffix != "DT"):
        return f"{text}, where it is complete."
    text += "."
    if rule.impute:
        parts = {"day": "day", "month": "day or month", "year": "day, month or year"}[rule.impute]
        aim = f"{_ENDS[rule.to]} date possible" if rule.to in _ENDS else "15th of the month, or 30 June"
        text += f" A missing {parts} is imputed to give the {aim}."
    if rule.time and suffix != "DT":
        text += f" A missing time is imputed as the {_ENDS[rule.time]} possible."
    for bounds, word in (([*rule.not_before, rule.start], "before"), ([*rule.not_after, rule.end], "after")):
        if names := listed(filter(None, bounds)):
            text += f" An imputed date is not {word} {names}, as far as its known parts allow."
    return text


def _extreme(rule: Extreme) -> str:
    order = ordering(rule.first or rule.last or [])
    return f"the {'first' if rule.first else 'last'} record in order of {order}"


def _lookup(lookup: Lookup) -> str:
    conditions = ", and".join(filter(None, map(among, (lookup.where, lookup.match))))
    records = (
        f"{lookup.dataset} records" + (f" of the same {listed(lookup.by)}" if lookup.by else "") + conditions
    )
    if lookup.summary:
        return f"{sql.words(lookup.summary)} over the {records}."
    if lookup.value is None:
        return f"Y if there are {records}."
    which = f"{_extreme(lookup)} among " if lookup.first or lookup.last else ""
    return f"{sql.words(lookup.value)} of {which}the {records}."


def _derivation(context: BuildContext[DatasetSpec], v: Variable) -> str:
    if v.sql:
        return "Missing." if v.sql.upper() == "NULL" else f"{sql.words(v.sql)}."
    if v.when:
        return f"Y if {sql.words(v.when)}."
    if v.categories:
        return "; else ".join(f"'{label}' if {sql.words(text)}" for label, text in v.categories.items()) + "."
    if v.map:
        return (
            f"From {sql.words(v.map.key)}: "
            + "; ".join(f"{k} gives {x or 'missing'}" for k, x in v.map.values.items())
            + "."
        )
    if v.order_of:
        return f"The position of {v.order_of} in its list of values."
    if v.lookup:
        return _lookup(v.lookup)
    if v.flag:
        return (
            f"Y on {_extreme(v.flag)}, for each {listed(['USUBJID', *(v.flag.by or [])])}"
            f"{among(v.flag.where) and ', among the records'}{among(v.flag.where)}."
        )
    if v.sequence:
        return f"1, 2, 3, ... within the subject, in order of {ordering(v.sequence)}."
    if v.date:
        return describe_date(v.date)
    if v.study_day:
        return f"The day of {v.study_day}, with {context.study.study.day_one} as day 1 and no day 0."
    if v.age:
        return f"Completed years from {v.age.birth} to {v.age.on}."
    return describe_function(context.data, v.function) if v.function else ""
