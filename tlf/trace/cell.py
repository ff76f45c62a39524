"""One cell of a display, found by its labels in the results file."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from adam.errors import AdamError, nearest
from adam.io import output
from adam.io.spreadsheet import guard_formulas
from adam.io.writing import replacing
from adam.spec.study import read_study
from adam.warning import StudyWarning, unaccepted
from tlf.analysis.sets import AMONG, OF, Members
from tlf.shells import AdamData, Output, make
from tlf.spec import load_displays
from tlf.trace.records import Records


@dataclass(frozen=True)
class Part:
    """Statistics of a cell that rest on the same records."""

    statistics: list[tuple[str, str]]
    """Each with its text."""
    members: Members
    among: Members | None
    """Their denominator."""


@dataclass(frozen=True)
class Cell:
    records: Records
    page: str
    row: str
    group: str
    parts: list[Part]
    """The first is what the cell is mainly about. A bare n or N comes last."""
    warnings: tuple[StudyWarning, ...]

    @property
    def numbers(self) -> pl.Series:
        """The records of the first part, and of any count that a summary has beside its statistics."""
        main, *rest = self.parts
        counts = [part for part in rest if part.members.how and part.statistics[0][0] not in ("n", "N")]
        return pl.concat(part.members.records.cast(pl.UInt32) for part in [main, *counts])

    def write_report(self, path: Path) -> int:
        """Write the records behind the cell as CSV, and give their number."""
        frame = self.records.report(self.numbers)
        with replacing(path) as file:
            guard_formulas(frame).write_csv(file)
        return frame.height


def trace(
    spec: Path, id: str, adam: Path, cache: Path | None, page: str | None, row: str, group: str
) -> Cell:
    """Makes the display again in memory, so that a build stores nothing extra."""
    displays = {display.id.lower(): display for display in load_displays(spec)}
    if id.lower() not in displays:
        raise AdamError(f"there is no display {id}", where=spec, remedy=nearest(id, displays))
    if displays[id.lower()].kind == "listing":
        raise AdamError(
            f"{id} is a listing, which has no cells to trace", remedy="Trace its records with adam trace."
        )
    if not adam.is_dir():
        remedy = "Run adam build first, or name the folder with --adam."
        raise AdamError("there is no such ADaM folder", where=adam, remedy=remedy)
    output.verify(adam)
    made = make(displays[id.lower()], AdamData(adam, cache))
    warnings = unaccepted(made.warnings, read_study(spec)[0].accept_warnings)
    return find(replace(made, warnings=tuple(warnings)), page, row, group)


def find(made: Output, page: str | None, row: str, group: str) -> Cell:
    """`page` may be None where only one page has the cell."""
    assert made.cells is not None and made.cohort is not None
    cells = made.cells.with_columns(pl.col("PAGE", "ROW", "GROUP", "TEXT").fill_null(""))
    if cells.is_empty():
        raise AdamError(
            f"{made.report.id} has no results", remedy="It has no data, or its model was not fitted."
        )
    # The results file has an apostrophe before text that a spreadsheet would compute.
    cells = cells.with_columns(
        guard_formulas(cells.select("PAGE", "ROW", "GROUP")).select(pl.all().name.prefix("_"))
    )
    for key, label in {"PAGE": page, "ROW": row, "GROUP": group}.items():
        if label is not None:
            own = cells.filter(pl.col(key) == label)
            own = own if own.height else cells.filter(pl.col(f"_{key}") == label)
            if own.is_empty():
                known = [one for one in cells[key].unique() if one]
                raise AdamError(
                    f"{made.report.id} has no such cell: no {key} is {label!r}",
                    where=f"--{key.lower()}",
                    remedy=f"{nearest(label, known)} Give labels as they are in the results file.",
                )
            cells = own
    if (pages := cells.select("PAGE").unique(maintain_order=True)).height > 1:
        raise AdamError(
            f"{pages.height} pages have this cell", records=pages, remedy="Choose one with --page."
        )
    page, row, group = cells.select("PAGE", "ROW", "GROUP").row(0)
    return Cell(Records(made.cohort), str(page), row, group, _parts(made, cells), made.warnings)


def _parts(made: Output, cells: pl.DataFrame) -> list[Part]:
    assert made.cohort is not None
    sets, found = made.cohort.sets, list[Part]()
    # The first part is the one whose records are shown.
    places = {"survival": -1, "failure": -1, "n": 1, "N": 2}
    ordered = cells.sort(pl.col("STAT").replace_strict(places, default=0), maintain_order=True)
    for name, shown, value, own, among in ordered.select("STAT", "TEXT", "VALUE", OF, AMONG).rows():
        # A table leaves out a percentage of 0.
        members, text = sets[own], "0" if value == 0 and not shown else shown
        same = next((part for part in found if part.members.records.equals(members.records)), None)
        if same is None:
            found.append(Part([(name, text)], members, None if among is None else sets[among]))
        else:
            same.statistics.append((name, text))
    return sorted(found, key=lambda part: part.members.variable is None)
