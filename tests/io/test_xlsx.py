"""Workbooks, with what spreadsheets do to data. openpyxl and XlsxWriter write them; fastexcel reads."""

from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from adam.io import Column, Sdtm, read_dataset
from adam.qc import diff
from tests.io.support import dataset, refusal, words, workbook, xpt

NAMES = ["STUDYID", "DOMAIN", "USUBJID", "LBSEQ"]
LB = [[*NAMES, "LBORRES"], ["S", "LB", "P1", 1, "5"], ["S", "LB", "P2", 1, "<3"]]
RECORDS = [("S", "LB", "P1", 1, "5"), ("S", "LB", "P2", 1, "<3")]


def column(folder, name, *cells):
    rows = [["S", "LB", f"P{number}", 1, cell] for number, cell in enumerate(cells, 1)]
    return workbook(folder / "lb.xlsx", Sheet1=[[*NAMES, name], *rows])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("SUBJID", {"001": "001", 2: "2", (3, "000"): "003", 1234567890123: "1234567890123", "NA": "NA"}),
        ("LBORRES", {(5.1, "0.00"): "5.10", (5.126, "0.0"): "5.126", 0.1 + 0.2: "0.3", "1.50": "1.50"}),
        ("LBORRES", {(0.07, "0%"): "7%", True: "TRUE", -2.5: "-2.5", 0.000123456789: "0.000123456789"}),
        (
            "LBSTRESN",
            {
                1.23456789012e-7: 1.23456789012e-7,
                (5.126, "0.0"): 5.126,
                " 7": 7,
                ".": None,
                None: None,
                -1e12: -1e12,
            },
        ),
        (
            "LBDTC",
            {
                "2020-03": "2020-03",
                "2020---15": "2020---15",
                2020: "2020",
                date(2020, 3, 1): "2020-03-01",
                (date(2020, 4, 1), "mmm-yy"): "2020-04",
                (date(2020, 4, 9), "yyyy-mm"): "2020-04-09",
                (date(2019, 1, 1), "yyyy"): "2019",
                (datetime(2020, 3, 2, 8, 5), "m/d/yy h:mm"): "2020-03-02T08:05",
                (datetime(2020, 3, 3), "m/d/yy h:mm"): "2020-03-03T00:00",
                (datetime(2020, 3, 4, 9), 'yyyy-mm-dd"T"hh'): "2020-03-04T09",
                datetime(2020, 3, 2, 23, 59, 59): "2020-03-02T23:59:59",
            },
        ),
        ("LBDTC", {datetime(2020, 3, 1): "2020-03-01", datetime(2020, 3, 2): "2020-03-02"}),
        ("OWN", {1: 1, -2.5: -2.5, None: None, 10**12: 10**12}),
        ("OWN", {"1": "1", "2": "2"}),
        ("OWN", {1: "1", "x": "x"}),
        ("OWN", {(1, "000"): "001"}),
    ],
)
def test_the_standard_gives_the_type_and_the_cell_its_value(tmp_path, name, cells):
    lb = read_dataset(column(tmp_path, name, *cells))
    assert lb.frame[name].to_list() == list(cells.values())
    assert lb.warnings == ()


@pytest.mark.parametrize(
    ("name", "cell", "value", "said"),
    [
        ("LBORRES", (date(2020, 1, 2), "d-mmm"), "2020-01-02", "text such as 1-2"),
        ("LBORRES", (time(1, 40), "h:mm"), "01:40", "text such as 1-2 or 1:40"),
        ("RANDDT", 43840, 43840, "no date format"),
        ("LBDTC", (2015, "yyyy-mm-dd"), "1905-07-07", "dates in 1905"),
        ("LBSTRESN", (0.5, "0%"), 0.5, "percentages"),
        ("LBREFID", 1234567890123450000, "1.23456789012345e+18", "over 15 digits"),
        ("SUBJID", (1002, "000-000"), "1002", "what their format adds"),
    ],
)
def test_a_cell_that_may_have_been_something_else_is_a_warning(tmp_path, name, cell, value, said):
    lb = read_dataset(column(tmp_path, name, None, cell))
    (warning,) = lb.warnings
    assert (lb.frame[name][1], warning.id, warning.subjects) == (value, "LB/cells-retyped", ("P2",))
    assert said in warning.message and "cell E3" in warning.message


def test_midnight_among_times_claims_no_time(tmp_path):
    lb = read_dataset(column(tmp_path, "LBDTC", datetime(2020, 3, 1), datetime(2020, 3, 1, 8)))
    assert lb.frame["LBDTC"].to_list() == ["2020-03-01", "2020-03-01T08:00:00"]
    assert [warning.subjects for warning in lb.warnings] == [("P1",)]


@pytest.mark.parametrize("cell", [date(2020, 1, 2), "<5", "1,5"])
def test_what_is_no_number_in_a_number(tmp_path, cell):
    said = refusal(read_dataset, column(tmp_path, "LBSTRESN", 1, cell))
    assert "LBSTRESN must be a number" in said and words(said)[2][0] == "3"


def test_a_date_that_lost_its_format_is_refused(tmp_path):
    xpt(tmp_path, dataset("DM", STUDYID=["S"], USUBJID=["P1"]))
    column(tmp_path, "LBDTC", 43840)
    assert "not ISO 8601" in refusal(Sdtm(tmp_path).load, "LB")


def test_dates_of_the_1904_system(tmp_path):
    book = openpyxl.load_workbook(path := column(tmp_path, "LBDTC", date(2020, 3, 9)))
    book.epoch = CALENDAR_MAC_1904
    book.save(path)
    assert read_dataset(path).frame["LBDTC"].to_list() == ["2020-03-09"]


def test_adam_equals_its_transport_file(tmp_path):
    values = {
        "USUBJID": ["001", "002"],
        "AVAL": [1.25, None],
        "AVALC": ["1", None],
        "ADT": [date(2020, 1, 2), None],
        "ADTM": [datetime(2020, 1, 2), datetime(2020, 1, 3)],
        "ATM": [time(8, 30), time(0)],
    }
    rows = [list(values), *map(list, zip(*values.values(), strict=True))]
    path, expected = workbook(tmp_path / "adx.xlsx", Data=rows), dataset("ADX", **values)
    assert read_dataset(path).frame.equals(expected.frame)
    assert diff(xpt(tmp_path, expected), path, keys=["USUBJID"]).equal


LABELS = ["Study Identifier", "Domain Abbreviation", "Unique Subject Identifier", "Sequence", "Result"]
TYPES, LENGTHS = ["Char", "Char", "Char", "Num", "Char"], [12, 2, "8", 8, 200]


@pytest.mark.parametrize(
    "rows",
    [
        [LB[0], LABELS, TYPES, LENGTHS, *LB[1:]],
        [LB[0], ["a", "b", "c", "d", "e"], TYPES, *LB[1:]],
        [LB[0], TYPES, LENGTHS, LABELS, *LB[1:]],
        [LB[0], LABELS, *LB[1:]],
        [["Laboratory results"], ["STUDYID", "S"], [], LABELS, *LB],
        [[], [], *([None, None, *row] for row in LB[:2]), [], [None, None, *LB[2]], [" "]],
        [[None, *LB[0]], [0, *LB[1]], [1, *LB[2]]],
        [[f" {name.lower()} " for name in LB[0]], *LB[1:]],
    ],
)
def test_layouts(tmp_path, rows):
    lb = read_dataset(workbook(tmp_path / "lb.xlsx", Sheet1=rows))
    assert (lb.frame.columns, lb.frame.rows()) == (LB[0], RECORDS)


def test_stated_labels_and_types(tmp_path):
    rows = [["USUBJID", "AGE", "A", "B"], ["Subject", "Age", "Code", "Size"], ["Char", "Num", "Char", "Num"]]
    adx = read_dataset(workbook(tmp_path / "adx.xlsx", S=[*rows, [8, 8, 8, 8], [1, 30, 2, "3"]]))
    assert (adx.frame.rows(), adx.columns["A"]) == ([("1", 30, "2", 3)], Column("Code"))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([*LB, [], ["Total", 2]], "row 5 of the sheet S is not a record"),
        ([*LB, ["Total", None, None, 2, 5]], "row 4 holds totals"),
        ([*LB, *LB], "row 4 of the sheet S repeats the names"),
        ([*LB[:2], [*LB[2], "see query"]], "row 3 of the sheet S has a value in column F"),
        (LB[1:], "should name the variables"),
        ([[*LB[0], "lborres"], *LB[1:]], "more than one variable is named LBORRES"),
        ([], "the workbook is empty"),
        ([*LB, ["S", "LB", "P3", 1, "#N/A"]], "E4 LBORRES #N/A"),
        ([*LB, ["S", "LB", "P3", "=D3+1"]], "D4 LBSEQ a formula that was never computed"),
    ],
)
def test_what_is_no_table(tmp_path, rows, said):
    assert said in " ".join(refusal(read_dataset, workbook(tmp_path / "lb.xlsx", S=rows)).split())


@pytest.mark.parametrize(
    ("write", "said"),
    [
        (lambda sheet: sheet.write_formula("E2", "=2+3", None, 5), None),
        (lambda sheet: sheet.write_formula("E2", "=2+3"), "never computed"),
        (lambda sheet: sheet.write_formula("E2", "=1/0", None, "#DIV/0!"), "#DIV/0!"),
        (lambda sheet: sheet.merge_range("E2:E3", "5"), "merged"),
        (lambda sheet: sheet.set_row(1, options={"hidden": True}), None),
    ],
)
def test_formulas_and_merged_and_hidden_cells(tmp_path, write, said):
    with xlsxwriter.Workbook(path := tmp_path / "lb.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(LB):
            sheet.write_row(number, 0, row)
        write(sheet)
    assert said in refusal(read_dataset, path) if said else read_dataset(path).frame.rows() == RECORDS


def test_several_sheets(tmp_path):
    path, spec = tmp_path / "lb.xlsx", [["Variable", "Origin"], ["STUDYID", "DOMAIN"], ["USUBJID", "SUBJID"]]
    lb = read_dataset(workbook(path, Notes=[["Sent on Monday"]], Variables=spec, Empty=[], Data=LB))
    assert (lb.frame.rows(), lb.warnings) == (RECORDS, ())
    lb = read_dataset(workbook(path, More=LB[:2], **{"lb.xpt": LB}))
    assert (lb.frame.rows(), [warning.id for warning in lb.warnings]) == (RECORDS, ["LB/sheet-not-read"])
    assert "Chem, Hem could each be" in refusal(read_dataset, workbook(path, Chem=LB, Hem=LB))


def test_no_records(tmp_path):
    lb = read_dataset(workbook(tmp_path / "lb.xlsx", S=[[*NAMES, "LBDTC", "OWN"]]))
    assert lb.frame.shape == (0, 6)


def test_a_damaged_workbook(tmp_path):
    path = workbook(tmp_path / "lb.xlsx", S=LB)
    for content in (path.read_bytes()[:-50], b"STUDYID,USUBJID\n"):
        path.write_bytes(content)
        assert "lb.xlsx: the file is truncated, damaged" in refusal(read_dataset, path)
