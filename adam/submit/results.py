"""Analysis results metadata for the displays that the spec marks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import polars as pl
import yaml

from adam import sql
from adam.errors import AdamError, Problems, located, nearest
from adam.spec.load import StudySpec
from adam.submit import where
from adam.submit.ascii import Ascii
from adam.submit.displays import Displays, Shown
from adam.submit.model import Check, Display, Result, Use
from adam.submit.settings import Mark
from adam.submit.source import Source

_REASONS = {
    "plan": "SPECIFIED IN SAP",
    "protocol": "SPECIFIED IN PROTOCOL",
    "data": "DATA DRIVEN",
    "agency": "REQUESTED BY REGULATORY AGENCY",
}


def marked_displays(
    spec: StudySpec, marks: list[Mark], source: Source, ascii: Ascii, programs: Mapping[Path, str]
) -> list[Display]:
    if not marks:
        return []
    displays, problems, found = Displays(spec), Problems(), dict[str, Display]()

    @lru_cache(maxsize=2)
    def frame(name: str) -> pl.DataFrame:
        if name not in source.entries:
            raise AdamError(f"there is no dataset {name}", remedy=nearest(name, source.entries))
        return source.read(name).frame

    for place, mark in enumerate(marks):
        for id_ in mark.display:
            with problems.catch(), located(spec.document.where("submission", "results", place)):
                shown = displays[id_]
                frames = {name: frame(name) for name in (shown.keys.dataset.upper(), "ADSL")}
                display = Display(id_, shown.name, shown.title, programs[shown.file], _code(shown), [])
                results = list(_results(mark, shown, frames, ascii))
                found.setdefault(id_, display).results.extend(results)
    problems.raise_any()
    return list(found.values())


def _code(shown: Shown) -> str:
    model = yaml.safe_dump({"model": shown.keys.model}, sort_keys=False, allow_unicode=True)
    return f"tlf build SPEC --only {shown.keys.id}" + (f"\n\n{model.strip()}" if shown.keys.model else "")


@dataclass
class _Selection:
    """The checks on a display's dataset, which comes first, and on ADSL."""

    frames: Mapping[str, pl.DataFrame]
    shown: Shown
    ascii: Ascii
    checks: dict[str, list[Check]] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.dataset = next(iter(self.frames))
        self.checks = {name: [] for name in self.frames}
        self.chosen = pl.repeat(True, self.frames[self.dataset].height, eager=True)

    def holder(self, variable: str, among: list[str]) -> str:
        for name in among:
            if variable in self.frames[name].columns:
                return name
        known = [column for name in among for column in self.frames[name].columns]
        message = f"{self.shown.keys.id}: there is no variable {variable} in {' or '.join(among)}"
        raise AdamError(message, remedy=nearest(variable, known))

    def narrow(self, conditions: list[str], among: list[str]) -> None:
        for part in (part for text in conditions for part in sql.conjuncts(text)):
            names = sql.columns(part)
            computed = [f"{n} is {self.shown.computed[n]}" for n in names if n in self.shown.computed]
            holders = {self.holder(name, among) for name in names if name not in self.shown.computed}
            if computed or len(holders) > 1:
                self.left_out.append(", where ".join([part, *computed]))
                continue
            name = holders.pop() if holders else among[0]
            found = where.checks(part, self.frames[name], self.ascii)
            if found is None:
                self.left_out.append(part)
                continue
            self.checks[name] += [check for check in found if check not in self.checks[name]]
            met = where.meets(self.frames[name], part)
            if name != self.dataset:
                subjects = self.frames[name]["USUBJID"].filter(met)
                met = self.frames[self.dataset]["USUBJID"].is_in(subjects.implode())
            self.chosen &= met

    def name_parameters(self, code: str | None, named: list[str]) -> pl.DataFrame:
        """A result on parameters names them in one check. Gives the records that are then chosen."""
        frame = self.frames[self.dataset]
        records = frame.filter(self.chosen)
        if "PARAMCD" not in frame.columns and code is None:
            return records
        self.holder("PARAMCD", [self.dataset])
        known = frame["PARAMCD"].drop_nulls().unique().to_list()
        own = [check for check in self.checks[self.dataset] if check.variable == "PARAMCD"]
        for value in [*named, *filter(None, [code])]:
            if value not in known:
                raise AdamError(
                    f"there is no parameter {value} in {self.dataset}", remedy=nearest(value, known)
                )
        records = records if code is None else records.filter(PARAMCD=code)
        codes = tuple(sorted(map(self.ascii.value, records["PARAMCD"].drop_nulls().unique())))
        others = [check for check in self.checks[self.dataset] if check not in own]
        self.checks[self.dataset] = [Check("PARAMCD", "EQ" if len(codes) == 1 else "IN", codes), *others]
        return records


def _results(mark: Mark, shown: Shown, frames: Mapping[str, pl.DataFrame], ascii: Ascii) -> Iterator[Result]:
    id_ = shown.keys.id
    compared = (sql.comparison(part) for text in mark.where for part in sql.conjuncts(text))
    naming = [c for c in compared if c and c.variable == "PARAMCD" and c.comparator in ("EQ", "IN")]
    named = [str(code) for comparison in naming for code in comparison.values]
    codes: list[str | None] = list(dict.fromkeys(mark.parameters))
    for code in codes or [None]:
        selection = _Selection(frames, shown, ascii)
        selection.narrow(shown.subjects, ["ADSL"])
        selection.narrow([*shown.keys.where, *mark.where], list(frames))
        records = selection.name_parameters(code, named)
        # A table of events may rightly be empty. An analysis of a parameter, or of a chosen part, may not.
        if records.is_empty() and (mark.where or "PARAMCD" in records.columns):
            raise AdamError(
                f"{id_} has no record{f' of {code}' if code else ''} for this result",
                remedy="Compare the mark's parameters and where with the display's.",
            )
        if selection.left_out and not mark.selection:
            raise AdamError(
                f"{id_}: a where clause of Define-XML cannot hold: {'; '.join(selection.left_out)}",
                remedy="Derive a flag in ADaM and select on that, or say it in words with the key selection.",
            )
        if computed := [name for name in mark.variables if name in shown.computed]:
            raise AdamError(
                f"{id_} computes {computed[0]}, so no submitted dataset has the values that are analysed",
                remedy="Derive it in ADaM, or name the variables that it is computed from.",
            )
        holders = {variable: selection.holder(variable, list(frames)) for variable in mark.variables}
        uses = [
            Use(name, checks, [variable for variable, holder in holders.items() if holder == name])
            for name, checks in selection.checks.items()
        ]
        uses = [use for use in uses if use.checks or use.variables or use.dataset == selection.dataset]
        parameter = code and (records["PARAM"][0] if "PARAM" in records.columns else code)
        description = ": ".join(
            filter(None, [mark.description, parameter if len(mark.parameters) > 1 else ""])
        )
        yield Result(
            description=description or parameter or shown.title,
            purpose=f"{mark.purpose.upper()} OUTCOME MEASURE",
            reason=_REASONS[mark.reason],
            method=mark.method,
            plan=mark.plan,
            uses=uses,
            comment=_comment(mark, selection, joined=len(uses) > 1),
        )


def _comment(mark: Mark, selection: _Selection, *, joined: bool) -> str:
    parts = [f"Population: {selection.shown.keys.population}."]
    if joined:
        parts.append(f"Join {selection.dataset} to ADSL by USUBJID, and keep the subjects selected in ADSL.")
    if selection.left_out:
        parts.append(
            f"The selection criteria are incomplete. Also required: {'; '.join(selection.left_out)}."
        )
    return " ".join(filter(None, [*parts, mark.selection, selection.shown.groups]))
