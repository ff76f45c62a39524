import polars as pl
import pytest

from adam.errors import AdamError
from tests.shells.study import ADSL, frame, headings, make_one, result, rows

OVERVIEW = "shell: overview\n"


def test_demographics(tmp_path):
    keys = """
        shell: overview
        statistics: [n, mean_sd, median_range]
        variables: {SEX: {label: Sex, values: {M: Male, F: Female, U: Unknown}}}
        rows: [{variable: AGE, label: Age}, SEX]
    """
    output = make_one(tmp_path, keys)
    # Placebo: deviations -15, -5, 20 give a variance of 325.
    assert rows(output) == [
        ["Age", "", "", ""],
        ["n", "3", "2", "1"],
        ["Mean (SD)", "45.0 (18.03)", "22.5 (3.54)", "70.0 (-)"],
        ["Median (Min., Max.)", "40.0 (30, 65)", "22.5 (20, 25)", "70.0 (70, 70)"],
        ["Sex", "", "", ""],
        ["Male", "1 (33.3%)", "2 (100.0%)", "0"],
        ["Female", "2 (66.7%)", "0", "1 (100.0%)"],
        ["Unknown", "0", "0", "0"],
    ]
    assert output.report.sections[0].body.rows["_indent"].to_list() == [0, 1, 1, 1, 0, 1, 1, 1]
    assert result(output, ROW="Sex | Male", GROUP="Placebo", STAT="percent")["VALUE"] == 100 / 3
    assert len(rows(make_one(tmp_path, keys + "    zero_rows: false"))) == 7


def test_disposition_breaks_a_count_down_and_shows_what_is_missing(tmp_path):
    keys = """
        shell: overview
        groups: null
        rows:
          - {label: Completed, count: EOSSTT = 'COMPLETED'}
          - {label: Withdrawn, count: EOSSTT = 'DISCONTINUED', variable: DCSREAS}
    """
    assert rows(make_one(tmp_path, keys, adsl=ADSL.replace("LOST", ""))) == [
        ["Completed", "3 (50.0%)"],
        ["Withdrawn", "3 (50.0%)"],
        ["ADVERSE EVENT", "2 (33.3%)"],
        ["Missing", "1 (16.7%)"],
    ]


def test_populations_count_screen_failures_only_in_the_total(tmp_path):
    keys = """
        shell: overview
        population: Screened
        groups: {by: TRT01A, total: All, others: total}
        rows: [{label: Screened, count: "TRUE"}, {label: Safety, count: SAFFL = 'Y'}]
    """
    output = make_one(tmp_path, keys)
    assert headings(output)[-1] == "All\n(N=7)"
    assert [row[-1] for row in rows(output)] == ["7 (100.0%)", "6 (85.7%)"]


def test_categories_nest(tmp_path):
    keys = "groups: null\nrows: {variable: EOSSTT, label: Status, rows: DCSREAS}"
    assert rows(make_one(tmp_path, OVERVIEW + keys)) == [
        ["Status", ""],
        ["COMPLETED", "3 (50.0%)"],
        ["DISCONTINUED", "3 (50.0%)"],
        ["ADVERSE EVENT", "2 (33.3%)"],
        ["LOST", "1 (16.7%)"],
    ]


ADLB = "USUBJID, AVAL\nP1, 4\nP1, 5\nP2, 1\nP3,"


def test_a_subject_counts_once_among_those_who_were_measured(tmp_path):
    keys = "dataset: ADLB\nrows: {label: High, count: AVAL > 3, among: AVAL IS NOT NULL}"
    assert rows(make_one(tmp_path, OVERVIEW + keys, adlb=ADLB)) == [["High", "1/2 (50.0%)", "0/0", "0/0"]]


def test_a_count_can_look_at_a_subjects_other_records(tmp_path):
    row = "{label: Both, count: MAX(AVAL) OVER (PARTITION BY USUBJID) = 5, among: AVAL < 5}"
    assert (
        rows(make_one(tmp_path, OVERVIEW + f"dataset: ADLB\nrows: {row}", adlb=ADLB))[0][1] == "1/2 (50.0%)"
    )


def test_statistics_refuse_two_records_of_a_subject(tmp_path):
    with pytest.raises(AdamError, match="more than one record"):
        make_one(tmp_path, OVERVIEW + "dataset: ADLB\nrows: AVAL", adlb=ADLB)


def test_an_unlisted_category_stops_the_table(tmp_path):
    with pytest.raises(AdamError, match=r"(?s)SEX has values that the spec does not list.*\n  M\n"):
        make_one(tmp_path, OVERVIEW + "variables: {SEX: {values: [F]}}\nrows: SEX")


def test_a_percentage_is_never_rounded_to_nobody_or_everybody(tmp_path):
    ids = pl.DataFrame({"USUBJID": [str(n) for n in range(3000)], "SEX": ["F"] + ["M"] * 2999})
    adsl = frame(ADSL).head(1).drop(ids.columns).join(ids, how="cross")
    assert rows(make_one(tmp_path, OVERVIEW + "rows: SEX", adsl=adsl))[1:] == [
        ["F", "1 (<0.1%)"],
        ["M", "2999 (>99.9%)"],
    ]
