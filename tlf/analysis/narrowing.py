"""What a condition says of the subjects at risk and of their records, wherever it is written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from operator import and_, or_

import polars as pl

from adam import sql
from tlf.analysis.conditions import among, meets
from tlf.analysis.origins import DESIGN, Origins
from tlf.analysis.syntax import reaching
from tlf.analysis.variables import TIMING

_CUT = re.compile(r"(D|DATA|IA\d?)?_?CUT|\w*CUTOFF")
_OPEN_END = re.compile(r"(?i)(DTM?|DY)\s+IS\s+NULL|=\s*'ONGOING'")
_NEVER = re.compile(r"(?i)\b(\w{3})\w*FL\s*(=\s*'N'|(<>|!=|IS\s+DISTINCT\s+FROM)\s*'Y'|IS\s+NULL)")


def who(at_risk: pl.DataFrame, origins: Origins, text: str) -> pl.Series | None:
    """The rows at risk that meet a condition, or None if it takes a record to say."""
    if origins.of_period(text) or origins.of_parameter(text):
        return meets(at_risk, text) & origins.eligible(at_risk, sql.columns(text))
    return meets(at_risk, text) if origins.of_subject(text) else None


def narrow(
    at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins, conditions: Iterable[str | None]
) -> tuple[pl.Series, pl.Series]:
    """The rows at risk that the conditions leave, and the records that meet them."""
    rows, chosen = meets(at_risk), meets(records)
    for text in origins.parts(conditions):
        own = who(at_risk, origins, text)
        rows &= possible(at_risk, origins, text) if own is None else own
        if own is not None and sql.reads_other_records(text):
            chosen &= among(records, at_risk.filter(own))
        else:
            chosen &= meets(records, text)
    return rows, chosen


def possible(at_risk: pl.DataFrame, origins: Origins, text: str) -> pl.Series:
    """The rows at risk for which some record could meet a condition."""
    every = origins.parts([text])
    some = sql.alternatives(every[0]) if len(every) == 1 else []
    if len(some) == 1:
        if sql.reads_other_records(some[0]):
            return meets(at_risk)
        needed = [some[0]] if origins.of_subject(some[0]) else reaching(some[0])
        return meets(at_risk, *filter(origins.of_subject, needed))
    return reduce(or_ if some else and_, (possible(at_risk, origins, part) for part in some or every))


def of_schedule(origins: Origins, text: str) -> bool:
    """Whether the design or a data cut rules visits out. After a rescue, they are due all the same."""
    own = [name for name in sql.columns(origins.spelled_out(text)) if name in origins.subject]
    return any(map(_CUT.match, own)) or all(map(DESIGN.fullmatch, own))


def knowing(at_risk: pl.DataFrame, origins: Origins, given: pl.DataFrame) -> tuple[pl.DataFrame, Origins]:
    """The rows at risk once for each row of `given`, whose values conditions then know as they do ADSL's."""
    rows = at_risk.join(given, how="cross", maintain_order="left_right")
    unknown = {name: text for name, text in origins.definitions.items() if name not in given.schema}
    return rows, replace(origins, subject=origins.subject | set(given.columns), definitions=unknown)


def possible_given(
    at_risk: pl.DataFrame, origins: Origins, conditions: Iterable[str], given: pl.DataFrame
) -> pl.Series:
    """As `possible`, on a page whose one row of `given` says what its records have."""
    names, rows = set(given.columns) - set(at_risk.columns), meets(at_risk)
    for text in origins.parts(conditions):
        read = set(sql.columns(text))
        if (
            names & read
            and read & origins.subject
            and (read.isdisjoint(TIMING) or of_schedule(origins, text))
        ):
            rows &= possible(*knowing(at_risk, origins, given.select(names)), text)
    return rows


def regardless(at_risk: pl.DataFrame, origins: Origins, text: str, *, periods: bool) -> pl.Series | None:
    """The rows at risk that meet a condition whatever their records, as the dead meet `DTHFL = 'Y' OR ...`.

    Without `periods`, it takes a record to meet a condition on the period.
    """
    if origins.of_subject(text) or (periods and origins.of_period(text)):
        return who(at_risk, origins, text)
    every = origins.parts([text])
    some = sql.alternatives(every[0]) if len(every) == 1 else []
    if len(every) == 1 and len(some) == 1:
        return None
    if any(not origins.of_subject(part) and origins.subject & set(sql.columns(part)) for part in some):
        # In ASTDT <= TRTEDT OR TRTEDT IS NULL, the second part only leaves the end open for a record.
        some = [part for part in some if not (origins.of_subject(part) and leaves_open(part, text))]
    found = [regardless(at_risk, origins, part, periods=periods) for part in some or every]
    known = [rows for rows in found if rows is not None]
    if some:
        return reduce(or_, known) if known else None
    return reduce(and_, known) if len(known) == len(found) else None


def leaves_open(part: str, whole: str) -> bool:
    """Whether it says that there is no such date, as RESCFL = 'N' does of RESCDT."""
    never = _NEVER.search(part)
    return bool(_OPEN_END.search(part) or (never and re.search(rf"\b{never[1]}\w*D(TM?|Y)\b", whole)))
