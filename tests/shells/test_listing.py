from datetime import datetime

import polars as pl
import pytest

from adam.errors import AdamError
from tests.shells.study import frame, headings, make_one, rows

ADLB = frame(r"""
USUBJID, PARAMCD, AVISIT, AVISITN, AVAL,    LBDTC,      FLAG
P1,      ALT,     Week 2, 2,       1234.56, 2020-03,    Y
P1,      ALT,     Base,   0,       30,      2020-01-05,
P1,      AST,     Base,   0,       2.675,   2020,
H1,      ALT,     Base,   0,       ,        ,
S1,      ALT,     Base,   0,       1,       ,           a{b}\par 10^9/L <script>
""").with_columns(ADTM=datetime(2020, 1, 5, 8, 30))


def listing(folder, keys):
    return make_one(folder, "shell: listing\ndataset: ADLB\n" + keys, id="l-1", adlb=ADLB)


def test_stacked_sorted_and_as_recorded(tmp_path):
    output = listing(
        tmp_path, "groups: pooled\nkeys: [GROUP, [USUBJID, AGE]]\ncolumns: [PARAMCD, [AVISIT, LBDTC], AVAL]"
    )
    assert headings(output) == ["Treatment", "Subject/\nAGE", "PARAMCD", "Visit/\nLBDTC", "Value"]
    assert rows(output) == [
        ["Placebo", "P1/\n30", "ALT", "Base/\n2020-01-05", "30"],
        ["Placebo", "P1/\n30", "ALT", "Week 2/\n2020-03", "1234.56"],
        ["Placebo", "P1/\n30", "AST", "Base/\n2020", "2.675"],
        ["High", "H1/\n70", "ALT", "Base/\n-", ""],
    ]
    columns = output.report.sections[0].body.columns
    assert [column.suppress_repeats for column in columns] == [True, True, False, False, False]
    assert output.results is None


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("columns: [{show: AVAL, decimals: 2}]", "2.68"),
        ("columns: AVAL\ndecimals: {AST: 1}", "2.7"),
        ("columns: AVAL\ndecimals: {ALT: 1}", "2.675"),
        ("columns: AVAL\nmax_decimals: 2", "2.68"),
        ("columns: AVAL / 3", "0.8917"),
        ("columns: ADTM", "2020-01-05 08:30"),
        ("columns: ADTM\ndates: date9", "05JAN2020 08:30"),
        ("columns: CAST(ADTM AS DATE)\ndates: date9", "05JAN2020"),
        ("columns: SEX\nvariables: {SEX: {values: {F: Female}}}", "Female"),
    ],
)
def test_text_of_a_value(tmp_path, keys, expected):
    assert rows(listing(tmp_path, "where: PARAMCD = 'AST'\n" + keys)) == [[expected]]


def test_text_stays_as_typed_and_groups_matter_only_if_shown(tmp_path):
    output = listing(tmp_path, "population: Screened\nwhere: USUBJID = 'S1'\ncolumns: FLAG")
    assert rows(output) == [[r"a{b}\par 10^9/L <script>"]]


def test_a_page_for_each_group_leaves_out_the_pooled_ones(tmp_path):
    output = listing(tmp_path, "groups: pooled\npage_by: GROUP\ncolumns: USUBJID")
    assert [section.page_by for section in output.report.sections] == [
        ("Treatment: Placebo (N=3)",),
        ("Treatment: Low (N=2)",),
        ("Treatment: High (N=1)",),
    ]
    assert output.report.sections[1].body.text == "No data to report"


def test_a_page_for_each_subject_has_no_n_and_skips_those_with_no_records(tmp_path):
    output = listing(tmp_path, "where: AVISIT = 'Week 2'\npage_by: [GROUP, USUBJID]\ncolumns: AVAL")
    assert [section.page_by for section in output.report.sections] == [("Treatment: Placebo", "Subject: P1")]


def test_wide(tmp_path):
    output = listing(
        tmp_path,
        "keys: [USUBJID, AVISIT]\ncolumns: [{show: AVAL, across: PARAMCD}, {show: LBDTC, where: FLAG = 'Y'}]",
    )
    assert headings(output)[2:4] == ["ALT", "AST"]
    assert rows(output) == [
        ["H1", "Base", "", "", ""],
        ["P1", "Base", "30", "2.675", ""],
        ["P1", "Week 2", "1234.56", "", "2020-03"],
    ]


def test_wide_refuses_two_values_for_a_cell(tmp_path):
    with pytest.raises(AdamError, match=r"(?s)more than one record for the column AVAL.*P1 +1234.56"):
        listing(tmp_path, "keys: USUBJID\ncolumns: {show: AVAL, across: PARAMCD}")


def test_summaries(tmp_path):
    columns = """
      - {show: AVAL > 100, summary: any}
      - {show: AVAL > 5000, summary: any}
      - {show: AVAL, summary: max}
      - {show: AVISIT, summary: min}
      - {show: PARAMCD, summary: count}
      - {show: PARAMCD, summary: list}
    """
    assert rows(listing(tmp_path, "keys: USUBJID\ncolumns:" + columns)) == [
        ["H1", "", "", "", "Base", "1", "ALT"],
        ["P1", "Yes", "No", "1234.56", "Base", "2", "ALT, AST"],
    ]


@pytest.mark.parametrize(
    ("having", "expected"),
    [
        ("{any: FLAG = 'Y'}", [["P1", "ALT"], ["P1", "AST"]]),
        ("{any: FLAG = 'Y', by: [USUBJID, PARAMCD]}", [["P1", "ALT"]]),
        ("{none: AVAL > 10, by: PARAMCD}", [["P1", "AST"]]),
    ],
)
def test_having(tmp_path, having, expected):
    assert (
        rows(listing(tmp_path, f"columns: [USUBJID, PARAMCD]\ndistinct: true\nhaving: {having}")) == expected
    )


def test_numbered_as_a_table_it_has_results(tmp_path):
    keys = "shell: listing\ndataset: ADLB\nkeys: USUBJID\ncolumns: AVAL"
    assert make_one(tmp_path, keys, adlb=ADLB).results.select("ROW", "STAT", "VALUE").rows() == [
        ("H1", "Value", None),
        ("P1 #1", "Value", 2.675),
        ("P1 #2", "Value", 30),
        ("P1 #3", "Value", 1234.56),
    ]


def test_identical_records_are_all_listed(tmp_path):
    adlb = pl.concat([ADLB.head(1)] * 2)
    assert (
        len(rows(make_one(tmp_path, "shell: listing\ndataset: ADLB\ncolumns: AVAL", id="l-1", adlb=adlb)))
        == 2
    )
