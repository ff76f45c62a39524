"""Small datasets and checks that the file tests share."""

from datetime import date, datetime

import openpyxl
import polars as pl
import pytest
from hypothesis import strategies as st

from adam.errors import AdamError
from adam.io import Column, Dataset, write_xpt


def dataset(name="T", /, label="", columns=None, **values):
    return Dataset(name, pl.DataFrame(values), label, columns or {})


def xpt(folder, data):
    path = folder / f"{data.name.lower()}.xpt"
    write_xpt(data, path)
    return path


def workbook(path, **sheets):
    """Write sheets of rows. A cell is a value, or a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, cells in enumerate(rows, 1):
            for column, given in enumerate(cells, 1):
                cell = sheet.cell(row, column, given[0] if isinstance(given, tuple) else given)
                if isinstance(given, tuple):
                    cell.number_format = given[1]
    book.save(path)
    return path


def refusal(action, *arguments, **options):
    """The text of the error that an action must raise."""
    with pytest.raises(AdamError) as caught:
        action(*arguments, **options)
    return str(caught.value)


def words(text):
    """Each line of a message as its words, to compare records whatever their alignment."""
    return [line.split() for line in text.splitlines()]


MIXED = dataset(
    "MIXED",
    label="Every type",
    columns={"USUBJID": Column("Subject", length=6), "AVAL": Column("Value", "8.2")},
    USUBJID=["001", None, "µ"],
    AVAL=[2 / 3, None, -1e10],
    ADT=[date(2014, 1, 2), None, date(1959, 12, 31)],
    ADTM=[datetime(2014, 1, 2, 10, 30), None, datetime(1950, 1, 1, 0, 0, 0, 250_000)],
    ATM=[datetime.min.time(), None, datetime(2000, 1, 1, 23, 59, 59).time()],
)

_characters = st.characters(codec="utf-8", exclude_characters="\0")
_SIZES = st.floats(16.0**-65, 16.0**63, exclude_max=True)
_VALUES = {
    "TEXT": (pl.String, st.text(_characters, max_size=30).map(lambda text: text.rstrip(" ") or None)),
    "NUMBER": (pl.Float64, _SIZES | _SIZES.map(lambda size: -size) | st.just(0.0)),
    "ADT": (pl.Date, st.dates()),
    "ADTM": (pl.Datetime("us"), st.datetimes(datetime(1850, 1, 1), datetime(2090, 1, 1))),
    "ATM": (pl.Time, st.times()),
}
frames = st.lists(st.tuples(*(st.none() | values for _, values in _VALUES.values())), max_size=8).map(
    lambda rows: pl.DataFrame(rows, {name: dtype for name, (dtype, _) in _VALUES.items()}, orient="row")
)
