"""What the HTML reader shows when a cell is opened."""

from __future__ import annotations

from typing import Any

import polars as pl

from tlf.analysis.sets import NO_SET
from tlf.analysis.text import as_text
from tlf.render.model import Table
from tlf.shells import Output
from tlf.trace.records import Records
from tlf.trace.text import described


def details(made: Output) -> dict[str, Any]:
    """The sets that the tables' cells link to, and each of their records once."""
    assert made.cohort is not None
    tables = [section.body for section in made.report.sections if isinstance(section.body, Table)]
    links = {
        link
        for table in tables
        if table.links is not None
        for column in table.links.collect()
        for link in column.unique()
    }
    numbers = sorted({int(number) for link in links for number in link.split("/")} - {NO_SET})
    sets = {number: made.cohort.sets[number] for number in numbers}
    used = [
        one.cast(pl.UInt32)
        for members in sets.values()
        for one in (members.records, *members.left_out.values())
    ]
    frames = Records(made.cohort).of(pl.concat(used), brief=True) if used else {}
    return {
        "sets": {
            number: {
                "records": members.records.unique().sort().to_list(),
                "how": described(members),
                "leftOut": {
                    reason: own.unique().sort().to_list() for reason, own in members.left_out.items()
                },
            }
            for number, members in sets.items()
        },
        "datasets": {name: _dataset(frame) for name, frame in frames.items()},
    }


def _dataset(frame: pl.DataFrame) -> dict[str, Any]:
    text = pl.DataFrame(
        [as_text(column).fill_null("") for column in frame.drop("_record") if column.is_not_null().any()]
    )
    return {"columns": text.columns, "rows": dict(zip(frame["_record"], text.rows(), strict=True))}
