"""A derivation in words, for Define-XML and `adam trace`, where the spec gives no `method`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable

from adam.builders.draft import Draft
from adam.builders.work import Work
from adam.spec.datasets import DatasetSpec
from adam.spec.variables import DateRule, Extreme, Lookup, Variable


def listed(names: Iterable[str]) -> str:
    return ", ".join(name.replace("?", "").rstrip("~") for name in names)


def among(where: str | None) -> str:
    return f" where {where}" if where else ""


def plain(draft: Draft[DatasetSpec], text: str) -> str:
    """`text` on one line, with the source's own names in place of _DTC and the like."""
    columns = {name for origin in draft.origins for name in origin.dataset.columns}

    def named(found: re.Match[str]) -> str:
        names = [name for name in (domain + found[1] for domain in draft.work.domains) if name in columns]
        return " or ".join(names) or found[0]

    return re.sub(r"(?<![\w'])_([A-Z]+)\b", named, " ".join(text.split()))


def describe(draft: Draft[DatasetSpec], variable: Variable) -> str:
    text = _derivation(draft, variable)
    if variable.otherwise is not None:
        text += f" Otherwise {variable.otherwise}."
    if variable.only:
        text += f" Only where {variable.only}."
    return text.strip()


def describe_function(work: Work, name: str) -> str:
    summary = (inspect.getdoc(work.inputs.function(name)) or "").split("\n\n")[0]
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
        text += f" A missing {parts} is imputed to the {rule.to} of the period recorded."
    if rule.time and suffix != "DT":
        text += f" A missing time is the {rule.time} moment possible."
    for bounds, word in (([*rule.not_before, rule.start], "before"), ([*rule.not_after, rule.end], "after")):
        if names := listed(filter(None, bounds)):
            text += f" Within that period, not {word} {names}."
    return text


def _extreme(rule: Extreme) -> str:
    return f"the {'first' if rule.first else 'last'} record by {listed(rule.first or rule.last or [])}"


def _lookup(lookup: Lookup) -> str:
    conditions = " AND ".join(filter(None, [lookup.where, lookup.match]))
    records = (
        f"{lookup.dataset} records"
        + (f" of the same {listed(lookup.by)}" if lookup.by else "")
        + among(conditions)
    )
    if lookup.summary:
        return f"{lookup.summary} over the {records}."
    if lookup.value is None:
        return f"Y if there are {records}."
    return (
        f"{lookup.value} of {_extreme(lookup) + ' among ' if lookup.first or lookup.last else ''}the "
        f"{records}."
    )


def _derivation(draft: Draft[DatasetSpec], v: Variable) -> str:
    if v.sql:
        return f"{v.sql}."
    if v.when:
        return f"Y if {v.when}."
    if v.categories:
        return "; ".join(f"'{label}' if {text}" for label, text in v.categories.items()) + "."
    if v.map:
        return (
            f"From {v.map.key}: "
            + "; ".join(f"{k} is {x or 'missing'}" for k, x in v.map.values.items())
            + "."
        )
    if v.order_of:
        return f"The position of {v.order_of} in its list of values."
    if v.lookup:
        return _lookup(v.lookup)
    if v.flag:
        return (
            f"Y on {_extreme(v.flag)} for each "
            f"{listed(['USUBJID', *(v.flag.by or [])])}{among(v.flag.where)}."
        )
    if v.sequence:
        return f"1, 2, 3, ... within the subject, by {listed(v.sequence)}."
    if v.date:
        return describe_date(v.date)
    if v.study_day:
        return f"The day of {v.study_day}, with {draft.study.study.day_one} as day 1 and no day 0."
    if v.age:
        return f"Completed years from {v.age.birth} to {v.age.on}."
    return describe_function(draft.work, v.function) if v.function else ""
