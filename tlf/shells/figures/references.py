"""Reference lines: fixed, from the records shown, or the average of other subjects."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import polars as pl
from pydantic import model_validator

from adam import sql
from adam.errors import AdamError
from adam.spec.document import Model
from adam.sql import Sql
from tlf.analysis.aggregates import worked_out
from tlf.analysis.conditions import among, at_baseline
from tlf.analysis.origins import DESIGN
from tlf.analysis.select import select
from tlf.analysis.sets import NOBODY, Members
from tlf.analysis.syntax import partitions
from tlf.analysis.text import as_text
from tlf.analysis.variables import GROUP, INDIVIDUAL
from tlf.keys.display import Display
from tlf.keys.options import GroupSet
from tlf.shells.page import Page

MOST = 6
"""Of one line's values in a panel."""
_ALLOCATION = re.compile(rf"{DESIGN.pattern}|TR.*|DOS.*")


class Line(Model):
    y: Sql | None = None
    """A number, a variable or a formula: a horizontal line at each value that it has in the panel."""
    x: Sql | None = None
    """The same for a vertical line."""
    average: Sql | None = None
    """A condition on ADSL, in place of `subjects`: a line at the mean of these subjects' means."""
    where: Sql | None = None
    """With `average`: narrows their records further."""
    label: str = ""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if [self.y, self.x, self.average].count(None) != 2:
            raise ValueError("give one of y, x and average")
        if self.where and not self.average:
            raise ValueError("where goes with average")
        if self.average and not self.label:
            raise ValueError("a line with average needs a label, to say whose it is")
        return self


def _compares_subjects(display: Display, value: str) -> bool:
    names = {value}
    for name, variable in reversed(display.variables.items()):
        if variable.sql and name in names:
            if sql.reads_other_records(variable.sql) and not INDIVIDUAL & partitions(variable.sql):
                return True
            names |= set(sql.columns(variable.sql))
    return False


@dataclass(frozen=True)
class Reference:
    name: str
    """For the results."""
    label: str
    """For the legend, if it has one."""
    at: float | None
    text: str = ""
    vertical: bool = False
    fixed: bool = False
    members: Members = field(default_factory=lambda: NOBODY)


@dataclass(frozen=True)
class References:
    lines: Sequence[Line]
    whole: Page
    value: str
    _others: dict[int, pl.DataFrame] = field(default_factory=dict)

    def of(self, page: Page, records: pl.DataFrame, within: Sequence[str]) -> Iterator[Reference]:
        """The lines of a panel of `records`. `within` are the variables of its panels and series."""
        for place, line in enumerate(self.lines):
            if line.average:
                yield from self._averages(place, page, records, within)
                continue
            formula = line.y or line.x or ""
            values = worked_out(records, page.origins, formula).drop_nulls().unique().sort()
            if values.len() and not values.dtype.is_numeric():
                raise AdamError(
                    f"the line {formula} is not numeric", remedy="Give a number or a numeric variable."
                )
            if values.len() > MOST:
                raise AdamError(
                    f"the line {formula} has {values.len()} values in one panel",
                    remedy="Page or panel by what it depends on, or give a fixed value.",
                )
            fixed = not sql.columns(formula)
            label = line.label or ("" if fixed else page.variables.label(formula))
            for at, text in zip(values, as_text(values), strict=True):
                name = (line.label or formula) + ("" if line.y else " (x)") + f" {text}" * (values.len() > 1)
                yield Reference(
                    name,
                    label,
                    float(at),
                    text,
                    line.x is not None,
                    fixed,
                    Members(records["_record"], formula),
                )

    def _averages(
        self, place: int, page: Page, records: pl.DataFrame, within: Sequence[str]
    ) -> Iterator[Reference]:
        from tlf.stats import format_number

        line = self.lines[place]
        if place not in self._others:
            display = self.whole.display
            changes = {
                "subjects": [line.average],
                "where": [*display.options.where, *filter(None, [line.where])],
            }
            theirs = replace(
                display, options=display.options.model_copy(update=changes), groups=GroupSet(total="Total")
            )
            chosen = select(theirs, self.whole.data)
            if _compares_subjects(display, self.value):
                page.warn(
                    "records-doubtful",
                    f"{self.value} holds an aggregate, which {line.label} takes among its own subjects",
                    "Give the line a fixed `y`, or derive the value in ADaM.",
                    of_page=False,
                )
            unchanged = at_baseline(chosen.records) & chosen.is_change(self.value)
            self._others[place] = chosen.records.filter(~unchanged).drop_nulls(self.value)
        others = self._others[place]

        def subgroup(name: str) -> bool:
            """Women are set against women, but every cohort and arm against the same subjects."""
            if name in (GROUP, *INDIVIDUAL) or _ALLOCATION.fullmatch(name) or name not in others.schema:
                return False
            return bool(among(records, others, [name]).all())

        keys = [
            name
            for name in dict.fromkeys([*page.by, *within, "PARAMCD"])
            if name in records.schema and (name not in page.origins.subject or subgroup(name))
        ]
        wanted = records.select(keys).unique().sort(keys) if keys else None
        for key in [{}] if wanted is None else wanted.rows(named=True):
            own = others.filter(True, *(pl.col(name).eq_missing(value) for name, value in key.items()))
            means = own.group_by("USUBJID").agg(pl.col(self.value).sort().mean())[self.value]
            at = means.sort().to_frame().mean().item()
            telling = [name for name in keys if wanted is not None and wanted[name].n_unique() > 1]
            telling = [name for name in telling if name != "PARAMCD" or "PARAM" not in telling]
            label = ", ".join([line.label, *(str(key[name]) for name in telling)])
            text = "" if at is None else format_number(at, page.decimals(self.value, own) + 1)
            yield Reference(
                label,
                label,
                at,
                text,
                members=Members(own["_record"], line.average or "", self.value, averaged=True),
            )
