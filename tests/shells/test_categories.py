"""The shells that count categories of findings: categories, responders, shift and worst_case."""

import pytest

from adam.errors import AdamError
from tests.shells.study import headings, make_one, result, rows

PLACEBO = "dataset: ADLB\nsubjects: TRT01A = 'Placebo'\n"
ADLB = """
USUBJID, PARAM, AVISIT, AVISITN, ABLFL, ANRIND, BNRIND, PCHG, CRIT1FL
P1,      ALT,   Day 1,  1,       Y,     NORMAL, NORMAL, ,
P1,      ALT,   Day 8,  8,       ,      HIGH,   NORMAL, -50,  Y
P1,      ALT,   Day 15, 15,      ,      LOW,    NORMAL, -80,  Y
P2,      ALT,   Day 1,  1,       Y,     HIGH,   HIGH,   ,
P2,      ALT,   Day 8,  8,       ,      HIGH,   HIGH,   -10,
P2,      ALT,   Day 15, 15,      ,      ,       HIGH,   ,
P3,      ALT,   Day 8,  8,       ,      NORMAL, ,       ,
"""
CATEGORIES = PLACEBO + "shell: categories\nvalue: ANRIND\n"
RESPONDERS = PLACEBO + "shell: responders\n"
SHIFT = PLACEBO + "shell: shift\npost_baseline: AVISITN > 1\n"
WORST = PLACEBO + "shell: worst_case\npost_baseline: AVISITN > 1\nvalue: ANRIND\nbaseline: BNRIND\n"


def test_categories_by_visit(tmp_path):
    assert rows(make_one(tmp_path, CATEGORIES, adlb=ADLB))[4:] == [
        ["Day 8", "n", "3"],
        ["Day 8", "LOW", "0"],
        ["Day 8", "NORMAL", "1 (33.3%)"],
        ["Day 8", "HIGH", "2 (66.7%)"],
        ["Day 15", "n", "1"],
        ["Day 15", "LOW", "1 (100.0%)"],
        ["Day 15", "NORMAL", "0"],
        ["Day 15", "HIGH", "0"],
    ]
    output = make_one(tmp_path, CATEGORIES + "percent_of: N\nzero_rows: false", adlb=ADLB)
    assert rows(output)[-2:] == [["Day 15", "n", "1"], ["Day 15", "LOW", "1 (33.3%)"]]


@pytest.mark.parametrize(("end", "expected"), [("highest", [0, 1, 2]), ("lowest", [1, 1, 1])])
def test_categories_at_their_worst(tmp_path, end, expected):
    output = make_one(tmp_path, CATEGORIES + f"rows: []\nworst: {end}", adlb=ADLB)
    assert output.results.filter(STAT="count")["VALUE"].to_list() == expected


def test_responders_have_exact_intervals(tmp_path):
    keys = RESPONDERS + "criteria: {Halved: PCHG <= -50}\n"
    # For 1 of 2 the limits are 1 - sqrt(0.975) and sqrt(0.975); for 1 of 1, 0.025 and 1.
    assert [row[1:] for row in rows(make_one(tmp_path, keys, adlb=ADLB))] == [
        ["Day 8", "n", "2"],
        ["Day 8", "Responders", "1 (50.0%)"],
        ["Day 8", "95% CI", "(1.3, 98.7)"],
        ["Day 15", "n", "1"],
        ["Day 15", "Responders", "1 (100.0%)"],
        ["Day 15", "95% CI", "(2.5, 100.0)"],
    ]
    output = make_one(tmp_path, keys + "missing: nonresponder", adlb=ADLB)
    assert result(output, ROW="Day 15 | Halved", STAT="lower")["VALUE"] == pytest.approx(
        100 * (1 - 0.975 ** (1 / 3))
    )


def test_shift_by_visit(tmp_path):
    output = make_one(tmp_path, SHIFT, adlb=ADLB)
    assert headings(output) == ["Treatment", "N", "Visit", "n", "Baseline", "LOW", "NORMAL", "HIGH", "Total"]
    assert [row[3:] for row in rows(output)[:5]] == [
        ["3", "LOW", "0", "0", "0", "0"],
        ["3", "NORMAL", "0", "0", "1 (33.3%)", "1 (33.3%)"],
        ["3", "HIGH", "0", "0", "1 (33.3%)", "1 (33.3%)"],
        ["3", "Missing", "0", "1 (33.3%)", "0", "1 (33.3%)"],
        ["3", "Total", "0", "1 (33.3%)", "2 (66.7%)", "3 (100.0%)"],
    ]


def test_shift_to_the_lowest(tmp_path):
    keys = "rows: []\nworst: lowest\nvariables: {ANRIND: {values: {LOW: Low, NORMAL: In, HIGH: High}}}"
    output = make_one(tmp_path, SHIFT + keys, adlb=ADLB)
    assert rows(output)[1][3:] == ["In", "1 (33.3%)", "0", "0", "1 (33.3%)"]


def test_worst_case_counts_both_moves_and_not_staying_high(tmp_path):
    assert [row[2:] for row in rows(make_one(tmp_path, WORST, adlb=ADLB))] == [
        ["n", "3"],
        ["Low", "0"],
        ["Within Range", "1 (33.3%)"],
        ["High", "1 (33.3%)"],
        ["Missing", "1 (33.3%)"],
        ["n", "3"],
        ["To Low", "1 (33.3%)"],
        ["To Within Range or No Change", "2 (66.7%)"],
        ["To High", "1 (33.3%)"],
    ]


@pytest.mark.parametrize(
    ("keys", "extra", "message"),
    [
        (CATEGORIES + "rows: []", "", "more than one record"),
        (SHIFT + "rows: []", "", "more than one record"),
        (RESPONDERS + "rows: []\ncriteria: {A: PCHG < 0}", "", "more than one record"),
        (RESPONDERS + "criteria: {A: CRIT1FL = 'Y'}", "", "CRIT1FL is never N"),
        (RESPONDERS + "criteria: {A: PCHG}", "", "not a condition"),
        (WORST, "P1, ALT, Day 22, 22, , HIGH, HIGH, ,", "more than one baseline"),
        (WORST, "P1, ALT, Day 22, 22, , H, NORMAL, ,", "ANRIND is H, and not one of"),
        (CATEGORIES + "rows: [GROUP]", "", "leave GROUP out"),
    ],
)
def test_guards(tmp_path, keys, extra, message):
    with pytest.raises(AdamError, match=message):
        make_one(tmp_path, keys, adlb=ADLB + extra)
