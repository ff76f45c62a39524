"""A traced cell in words."""

from __future__ import annotations

import re
import shlex
import textwrap
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from adam import sql
from adam.errors import record_lines
from tlf.analysis.cohort import Cohort
from tlf.analysis.sets import Members
from tlf.trace.cell import Cell, Part
from tlf.trace.records import IDENTIFYING, Records

WIDTH, LABEL = 110, 14
MOST_RECORDS = 50


def lines(cell: Cell, spec: Path) -> Iterator[str]:
    cohort = cell.records.cohort
    yield f"{cohort.display.number}: {cohort.display.title}"
    for label, text in {"Page": cell.page, "Row": cell.row, "Group": cell.group}.items():
        yield from _item(label, text)
    yield ""
    yield "Selected by"
    yield from _selection(cohort, cell.group)
    denominators = [part.among.records for part in cell.parts if part.among]
    for place, part in enumerate(cell.parts):
        yield ""
        yield ", ".join(f"{name} = {text or '(blank)'}" for name, text in part.statistics)
        if place and any(part.members.records.equals(records) for records in denominators):
            yield "  The denominator above."
        else:
            yield from _part(cell.records, part)
    main = cell.parts[0]
    for name, frame in cell.records.of(cell.numbers, brief=True).items():
        yield ""
        yield f"{_counted(frame.height, 'record')} of {name}" + " (--report writes them all)" * (
            frame.height > MOST_RECORDS
        )
        yield from _table(frame)
    for reason, records in main.members.left_out.items():
        for name, frame in cell.records.of(records, brief=True).items():
            yield ""
            yield f"{_counted(frame.height, 'record')} of {name} left out because {reason}"
            yield from _table(frame)
    yield from _onward(cell.records, main, spec)


def described(members: Members) -> str:
    """What is made of a set, or what chose it."""
    taken = "each subject's mean of" if members.averaged else "values of"
    return "; ".join(filter(None, [members.variable and f"{taken} {members.variable}", members.how]))


def _selection(cohort: Cohort, group: str) -> Iterator[str]:
    display, options = cohort.display, cohort.display.options
    yield from _item("Population", f"{options.population}: {display.population}")
    narrowing = [
        text
        for text in cohort.origins.parts(options.where)
        if cohort.origins.divides(text) and not cohort.origins.series.issuperset(sql.columns(text))
    ]
    yield from _item("Subjects", "; ".join([*options.subjects, *narrowing]))
    chosen = "; ".join(text for text in cohort.origins.parts(options.where) if text not in narrowing)
    yield from _item("Records", options.dataset.upper() + f" where {chosen}" * bool(chosen))
    yield from _item("Pages", ", ".join(options.page_by))
    groups = display.groups
    if column := groups.columns.get(group):
        conditions = [column.subjects, column.records and f"records where {column.records}"]
        yield from _item("Group", "; ".join(filter(None, conditions)) or "everyone")
    elif group == groups.total:
        yield from _item("Group", "the total")
    elif group:
        names = [" or ".join(groups.by), groups.records and f"the record's {groups.records}"]
        yield from _item("Group", "; ".join(f"{name} is {group}" for name in names if name))


def _part(records: Records, part: Part) -> Iterator[str]:
    sides = (
        {"Numerator": part.members, "Denominator": part.among} if part.among else {"Subjects": part.members}
    )
    for label, members in sides.items():
        subjects = records.subjects(members.records)
        how = described(members)
        yield from _item(label, _counted(len(subjects), "subject") + f" ({how})" * bool(how))
        yield from _item("", ", ".join(subjects))


def _item(label: str, text: str) -> list[str]:
    first, rest = f"  {label:<{LABEL - 2}}", " " * LABEL
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )


def _table(frame: pl.DataFrame) -> list[str]:
    filled = [name for name in frame.columns if name != "_record" and frame[name].is_not_null().any()]
    return [f"  {line}" for line in record_lines(frame.select(filled), MOST_RECORDS)]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _onward(records: Records, part: Part, spec: Path) -> Iterator[str]:
    """The command for the cell's first record, or if it has none, for its denominator's."""
    numbers = part.members.records if part.members.records.len() or not part.among else part.among.records
    for name, found in list(records.of(numbers).items())[:1]:
        if not records.cohort.data.built(name):
            return
        stored = records.stored[name]
        record = stored.filter(_record=found["_record"][0])
        tests: list[str] = []
        for key in [
            "USUBJID",
            *(one for one in stored.columns if one != "USUBJID" and re.fullmatch(IDENTIFYING, one)),
        ]:
            same = stored.filter(pl.col(key).eq_missing(record[key][0]))
            if same.height < stored.height or not tests:
                tests.append(_test(record[key]))
            stored = same
        where = " AND ".join(tests)
        quoted = shlex.quote(where) if re.search(r'["$`\\!]', where) else f'"{where}"'
        yield ""
        whose = "cell" if part.members.records.len() else "denominator"
        yield f"To follow the {whose}'s first record back to SDTM:"
        yield f"  adam trace {shlex.quote(str(spec))} {name} --where {quoted}"


def _test(values: pl.Series) -> str:
    name, value = values.name, values[0]
    if value is None:
        return f"{name} IS NULL"
    if values.dtype.is_numeric():
        return f"{name} = {value!r}".removesuffix(".0")
    text = str(value).replace("'", "''")
    return f"{name} = {'DATE ' * (values.dtype == pl.Date)}'{text}'"
