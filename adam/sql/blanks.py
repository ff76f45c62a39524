"""Blanks that mean "none", and not "unknown": in SAS `DTHFL <> 'Y'` is true of one, and here it is not."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import polars as pl
from sqlglot import exp

from adam.sql.compiler import columns, condition
from adam.sql.parsing import parse
from adam.sql.reading import Comparison, alternatives, comparison, conjuncts

NEVER_MET_REMEDY = "To take in the blanks, as SAS does, write IS DISTINCT FROM in place of <>, or IS NULL."
LOST_BLANKS_REMEDY = "To take them in, as SAS does, write IS DISTINCT FROM. If not, add IS NOT NULL."
_ARM = re.compile(r"(ACT)?ARM(CD)?|TRT(\d\d)?[PA]")
# A number needs no text, and a range may have one limit.
_STAND_INS = {"AVALC": "AVAL", "BASEC": "BASE"} | {
    f"{name}{own}": f"{name}{other}" for name in ("ANR", "A1") for own, other in (("LO", "HI"), ("HI", "LO"))
}


def _excluding(text: str | None, frame: pl.DataFrame) -> Iterator[tuple[str, Comparison, bool]]:
    """Each `<>` or NOT IN on a variable that has blanks, and whether it excludes all the other values."""
    for part in conjuncts(text) if text else []:
        test = comparison(part)
        if test and test.comparator in ("NE", "NOTIN") and test.values:
            values = frame.get_column(test.variable, default=pl.Series([]))
            if values.has_nulls():
                yield part, test, set(values.unique().drop_nulls()) <= set(test.values)


def never_met(text: str | None, frame: pl.DataFrame) -> list[str]:
    """Says which parts of a condition exclude every value that their variable has, but for its blanks."""
    return [
        f"{part} is never true, as {test.variable} is otherwise blank"
        for part, test, never in _excluding(text, frame)
        if never
    ]


def lost_blanks(text: str | None, frame: pl.DataFrame) -> list[tuple[str, pl.Series]]:
    """For each `<>` on text, a message and the records that fail only because they are blank."""
    found = []
    for part, test, never in _excluding(text, frame):
        name = test.variable
        # A subject with no arm is meant to be left out.
        if not never and all(test.values) and frame.schema[name] == pl.String and not _ARM.fullmatch(name):
            rest = [condition(one, frame.schema) for one in conjuncts(text or "") if one != part]
            if (lost := frame.select(pl.all_horizontal(pl.col(name).is_null(), *rest)).to_series()).any():
                found.append((f"{part} leaves out records whose {name} is blank", lost))
    return found


def as_criterion(text: str, optional: Collection[str] = ()) -> str:
    """One of several alternatives is false, not unknown, where it lacks only what a record need not have.

    That is one of `optional`, or a variable whose stand-in is there.
    """
    parts, changed = [], False
    for part in conjuncts(text):
        if (
            part[:3].upper() == "NOT"
            and isinstance(node := parse(part), exp.Not)
            and isinstance(node.this, exp.Paren)
        ):
            inner = part[len("NOT") :].strip()
            parts.append(f"NOT ({(judged := as_criterion(inner, optional))})")
            changed |= judged != inner
            continue
        some, read = alternatives(part), columns(part)
        for place, one in enumerate(some if len(some) > 1 else []):
            own = columns(one)
            spared = [
                f"{name} IS NULL AND {other} IS NOT NULL"
                for name in own
                if (other := _STAND_INS.get(name)) in read and other not in own
            ]
            spared += [f"{name} IS NULL" for name in own if name in optional]
            if spared:
                some[place], changed = (
                    f"COALESCE({one}, CASE WHEN {' OR '.join(spared)} THEN FALSE END)",
                    True,
                )
        parts.append(f"({' OR '.join(some)})")
    return " AND ".join(parts) if changed else text
