"""Reads one dataset from a workbook. Types come from the standard first, as a spreadsheet guesses its own."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import polars as pl

from adam.errors import AdamError
from adam.io import xlsx_cells
from adam.io.csv_read import is_sdtm, typed
from adam.io.csv_table import BLANKS, Table, counts_rows
from adam.io.dataset import Column, Dataset
from adam.io.folder import SheetPath
from adam.io.normalise import variable_names
from adam.io.standard import adam_type, sdtm_type
from adam.io.xlsx_cells import IS_DATE, IS_DURATION, IS_NUMBER
from adam.io.xlsx_marks import column_letters, read_marks
from adam.io.xlsx_sheets import Sheet, load, namesake, opened, sheets
from adam.warning import StudyWarning

_HOLD_DATES = ("DTC", "QVAL", "TSVAL", "STTPT", "ENTPT")


def read(path: Path, encoding: str | None, limit: int | None, *, sdtm: bool = False) -> Dataset:
    with opened(path) as book:
        sheet, notes, warnings = _choose(sheets(book, path.stem * isinstance(path, SheetPath)), path)
        text = load(book, sheet.name)
        marks = read_marks(path, sheet.name).filter(pl.col("row") >= sheet.start)
    _refuse_faults(marks, sheet)
    text = text.select(pl.all().str.strip_chars_end(BLANKS + "\r\n").replace("", None))
    rows = text.with_row_index("row", 1).filter(
        pl.col("row") >= sheet.start, pl.any_horizontal(pl.exclude("row").is_not_null())
    )
    names = _names(rows, sheet, notes)
    sdtm = sdtm or is_sdtm(path.stem, list(names.values()))
    subject = next((rows[str(column)] for column, name in names.items() if name == "USUBJID"), None)

    columns, stated, converted = [], {}, []
    for column, name in names.items():
        cells = rows.select("row", text=str(column))
        cells = cells.join(marks.filter(column=column), on="row", how="left", maintain_order="left")
        cells = xlsx_cells.with_moments(cells)
        standard = sdtm_type(name) if sdtm else adam_type(name)
        kind = standard or sheet.types.get(column) or _kind(cells)
        if kind in ("date", "number") and not standard and _kind(cells) == "date":
            columns.append(xlsx_cells.as_temporal(cells, name))
            continue
        if kind and not standard:
            stated[name] = kind
        values = xlsx_cells.for_number(cells) if kind == "number" else xlsx_cells.for_text(cells, name)
        columns.append(values.alias(name))
        if standard == "text" and cells.select(IS_NUMBER.any()).item():
            converted.append(name)
        may_be_date = not standard or name.endswith(_HOLD_DATES)
        for doubt, test in xlsx_cells.doubts(name, kind == "number", may_be_date).items():
            if (found := cells.select(test.fill_null(False)).to_series()).any():
                place = f"{column_letters(column)}{rows['row'].filter(found)[0]}"
                warnings.append(
                    StudyWarning(
                        "cells-retyped",
                        path.stem.upper(),
                        f"{path.name}: {name} {doubt}, first in cell {place}.",
                        "Check them, and store each as the text, number or date that is meant.",
                        () if subject is None else tuple(subject.filter(found).drop_nulls().unique().sort()),
                    )
                )
    if converted:
        notes.append(f"numbers in {', '.join(converted)} were read as text. Check for lost leading zeros.")
    table = Table(pl.DataFrame(columns), rows["row"].alias("Row"), ",", tuple(notes))
    dataset = typed(path.stem, table, sdtm=sdtm, stated=stated, convert=not limit)
    labels = {name: Column(sheet.labels.get(column, "")) for column, name in names.items()}
    return replace(dataset, columns=labels, warnings=tuple(warnings))


def _choose(found: list[Sheet], path: Path) -> tuple[Sheet, list[str], list[StudyWarning]]:
    """The sheet with the file's name, or else the only one that is a dataset."""
    if not found:
        raise AdamError("the workbook is empty", remedy="Export or copy it again.")
    datasets = [sheet for sheet in found if sheet.is_dataset]
    candidates = datasets or found
    sheet = namesake(candidates, path.stem) or candidates[0]
    others = ", ".join(other.name for other in candidates if other is not sheet)
    remedy = "Save each dataset as a workbook of its own, with all its records on one sheet."
    if others and not namesake(candidates, path.stem):
        raise AdamError(f"the sheets {sheet.name}, {others} could each be the dataset", remedy=remedy)
    notes = [f"only the sheet {sheet.name} was read."] * (len(found) > 1)
    notes += [f"the names are in row {sheet.header}; any text above them was left out."] * (sheet.header > 1)
    if sheet.start > sheet.header + 1:
        notes.append(f"the records start in row {sheet.start}; the rows above it describe the variables.")
    if not (others and datasets):
        return sheet, notes, []
    message = f"{path.name}: the sheet {sheet.name} was read, but there are also records on {others}."
    return sheet, notes, [StudyWarning("sheet-not-read", path.stem.upper(), message, remedy)]


def _refuse_faults(marks: pl.DataFrame, sheet: Sheet) -> None:
    faults = marks.drop_nulls("fault")
    if faults.height:
        records = [
            (f"{column_letters(column)}{row}", sheet.names.get(column), fault)
            for row, column, fault in faults.select("row", "column", "fault").rows()
        ]
        raise AdamError(
            f"cells of the sheet {sheet.name} have no value of their own",
            records=pl.DataFrame(records, ["Cell", "Variable", "Is"], orient="row"),
            remedy="Give each a value or leave it blank. To compute formulas, open the workbook and save it.",
        )


def _names(rows: pl.DataFrame, sheet: Sheet, notes: list[str]) -> dict[int, str]:
    """Each variable's name by its column, once it is sure that all that lies under the names is records."""

    def refuse(message: str, row: int, remedy: str) -> None:
        raise AdamError(f"row {row} of the sheet {sheet.name} {message}", remedy=remedy)

    if any(name.replace(".", "").isdigit() for name in sheet.names.values()):
        refuse("should name the variables, but holds data", sheet.header, "Put a name above every column.")
    for values in rows.drop("row"):
        if (column := int(values.name)) in sheet.names or not values.count():
            continue
        if column > min(sheet.names) or not counts_rows(values):
            row = rows["row"].filter(values.is_not_null())[0]
            refuse(
                f"has a value in column {column_letters(column)}, which has no name", row, "Name or clear it."
            )
        notes.append("the unnamed first column holds row numbers and was left out.")
    names = dict(zip(sheet.names, variable_names(sheet.names.values()), strict=True))
    again = pl.all_horizontal(pl.col(str(c)).str.strip_chars() == name for c, name in sheet.names.items())
    for row in rows.filter(again)["row"]:
        refuse("repeats the names", row, "Remove it.")
    keys = [str(column) for column, name in names.items() if name in ("STUDYID", "USUBJID")]
    if keys and len(names) > 2:
        lone = pl.sum_horizontal(pl.col(map(str, names)).is_not_null()) <= 2
        for row in rows.filter(lone, pl.col(keys[-1]).is_null())["row"]:
            refuse("is not a record", row, "Remove any notes or totals.")
    return names


def _kind(cells: pl.DataFrame) -> str | None:
    """What a variable that no standard describes is, by its cells. Nothing, if they are all blank."""
    filled = cells.filter(pl.col("text") != ".")
    if filled.is_empty():
        return None
    is_code = pl.col("format").str.contains("^00").fill_null(False)
    dates, numbers = filled.select(
        dates=(IS_DATE & ~IS_DURATION).all(), numbers=(IS_NUMBER & ~is_code).all()
    ).row(0)
    return "date" if dates else "number" if numbers else "text"
