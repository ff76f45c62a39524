from datetime import date, datetime, time

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.io import read_dataset
from tests.io.support import refusal, words

CLEAN = """\
STUDYID,DOMAIN,USUBJID,SUBJID,LBORRES,LBSTRESN,LBSTRESU,EXTRA
S,LB,1001,001,NA,,U/L,1
S,LB,1002,002,1.10,97.25,"µmol/L, ""fasted"" only",2
"""
ROWS = [
    ("S", "LB", "1001", "001", "NA", None, "U/L", "1"),
    ("S", "LB", "1002", "002", "1.10", 97.25, 'µmol/L, "fasted" only', "2"),
]


def separated(separator):
    return CLEAN.replace(",", separator).replace(f"L{separator} ", "L, ")


def save(folder, content, name="lb.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": separated("\t").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": separated(";").replace("97.25", "97,25"),
    "semicolons and points": separated(";"),
    "stated separator": "sep=|\n" + separated("|"),
    "space after the comma": separated(", "),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,,,,,,\n"),
    "blank columns": CLEAN.replace("\n", ",,\n"),
    "title": "Laboratory results\n\n" + CLEAN,
    "padded title": '"Study S, final";;;;;;;\n' + separated(";"),
    "labels above names": "Study Identifier,Domain,Subject,ID,Result,Number,Unit,More\n" + CLEAN,
    "lower-case names": CLEAN[:61].lower() + CLEAN[61:],
    "row numbers": "".join(f"{n or ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())),
    "missing as in SAS": CLEAN.replace("NA,,", "NA,.,"),
    "missing as in R": CLEAN.replace("NA,,", "NA,NA,"),
}


@pytest.mark.parametrize("how", SAVED)
def test_sdtm_types_come_from_the_standard_however_the_file_was_saved(tmp_path, how):
    frame = read_dataset(save(tmp_path, SAVED[how])).frame
    assert frame.columns == CLEAN.splitlines()[0].split(",")
    assert frame.rows() == ROWS


@pytest.mark.parametrize(
    ("how", "note"),
    [("title", "header is in line 3"), ("Windows-1252", "1252"), ("missing as in R", "text NA in LBORRES")],
)
def test_what_was_assumed_is_noted(tmp_path, how, note):
    assert [note in found for found in read_dataset(save(tmp_path, SAVED[how])).notes] == [True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "S,LB,1003", "lb.csv:4: this record has 3 values"),
        (CLEAN.replace("97.25", "97,25"), "lb.csv:3: this record has 9 values"),
        (CLEAN.replace('only"', "only"), "lb.csv:3: a quoted value is not closed"),
        (CLEAN + CLEAN, "lb.csv:4: the header is repeated"),
        (CLEAN.partition("\n")[2], "lb.csv:1: this line should name the variables"),
        (CLEAN.replace("EXTRA", "subjid"), "more than one variable is named SUBJID"),
        (CLEAN.replace("EXTRA", ""), "variable 8 has no name"),
        (separated(";").replace("97.25", "1.234"), "1.234 may have a decimal mark or a thousands"),
        (separated("\t").replace("97.25", "1,234"), "1,234 may have a decimal mark or a thousands"),
        (separated(";").replace("NA;;", "NA;1,5;"), "both commas (1,5) and points (97.25)"),
        (b"PK\x03\x04\x14\0\x06\0 a workbook", "not a text file"),
        ("\n,,\n", "no header"),
    ],
)
def test_ambiguous_or_broken_files_name_the_cause(tmp_path, content, message):
    assert message in refusal(read_dataset, save(tmp_path, content))


@pytest.mark.parametrize("value", ["<5", "1,234.5", "inf", "#N/A"])
def test_a_standard_number_that_is_none_shows_its_line(tmp_path, value):
    message = refusal(read_dataset, save(tmp_path, CLEAN.replace("97.25", f'"{value}"')))
    assert "LBSTRESN must be a number" in message
    assert words(message)[2] == ["3", value]


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("estimate", ["1.5", "-2e-3", "", "."], [1.5, -0.002, None, None]),
        ("CODE", ["001", "12"], ["001", "12"]),
        ("CODE", ["NA", "12"], ["NA", "12"]),
        ("CODE", ["12345678901234567"], ["12345678901234567"]),
        ("SITEID", ["701"], ["701"]),
        ("AVALC", ["1.50"], ["1.50"]),
        ("AVAL", ["NA", "12"], [None, 12]),
        ("AVAL", [""], [None]),
        ("ADT", ["2014-01-02", "31jan2014", "NA"], [date(2014, 1, 2), date(2014, 1, 31), None]),
        ("ADT", ["01/02/2014"], ["01/02/2014"]),
        ("ADT", ["2014-02-30"], ["2014-02-30"]),
        ("ADTM", ["2014-01-02 10:30", "02JAN2014:10:30:00"], [datetime(2014, 1, 2, 10, 30)] * 2),
        ("ATM", ["8:05", "08:05:00"], [time(8, 5)] * 2),
        ("LBDTC", ["2014-01-02", "2014"], ["2014-01-02", "2014"]),
    ],
)
def test_other_files_lose_no_value_to_a_guess(tmp_path, name, cells, expected):
    content = f"ID,{name}\n" + "".join(f"x,{cell}\n" for cell in cells)
    assert read_dataset(save(tmp_path, content, "t.csv")).frame[name.upper()].to_list() == expected


def test_standard_variables_that_stay_text_are_noted(tmp_path):
    notes = read_dataset(save(tmp_path, "AVAL,ADT\n<5,01/02/2014\n", "adlb.csv")).notes
    assert [note.split(", as")[0] for note in notes] == [
        "adlb.csv: AVAL stays text",
        "adlb.csv: ADT stays text",
    ]


_TEXT = st.text('ab ,;"\n\t|é', max_size=8).map(lambda text: text.rstrip(" \t") or None)


@given(
    st.lists(st.tuples(st.just("001"), _TEXT, st.floats(allow_nan=False, allow_infinity=False)), min_size=1)
)
def test_round_trip_is_exact(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "round.csv"
    pl.DataFrame(
        rows, {"USUBJID": pl.String, "AVALC": pl.String, "AVAL": pl.Float64}, orient="row"
    ).write_csv(path)
    assert read_dataset(path).frame.rows() == rows


def test_a_row_of_totals_is_no_record(tmp_path):
    (path := tmp_path / "adx.csv").write_text("USUBJID,AVAL\nP1,1\nP2,2\nTotal,3\n", encoding="utf-8")
    assert "line 4 holds totals" in refusal(read_dataset, path)


@pytest.mark.parametrize(("name", "expected"), [("CRITNO", ["4.1", "4.10"]), ("SCORE", [4.1, 4.1])])
def test_section_numbers_that_are_one_number_stay_text(tmp_path, name, expected):
    path = save(tmp_path, f"USUBJID,{name}\nA,4.1\nB,4.10\n", "addv.csv")
    assert read_dataset(path).frame[name].to_list() == expected
