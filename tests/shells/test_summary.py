import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam.errors import AdamError
from tests.shells.study import frame, headings, make_one, result, rows

SUMMARY = "shell: summary\ndataset: ADLB\n"
ADLB = """
USUBJID, PARAMCD, PARAM,   PARAMN, AVISIT,   AVISITN, AVAL, CHG, ABLFL
P1,      NA,      Sodium,  1,      Baseline, 0,       140,  0,   Y
P2,      NA,      Sodium,  1,      Baseline, 0,       142,  0,   Y
P3,      NA,      Sodium,  1,      Baseline, 0,       147,  0,   Y
P1,      NA,      Sodium,  1,      Day 8,    8,       141,  1,
P2,      NA,      Sodium,  1,      Day 8,    8,       140,  -2,
P3,      NA,      Sodium,  1,      Day 8,    8,       ,     ,
H1,      NA,      Sodium,  1,      Day 8,    8,       150,  4,
S1,      NA,      Sodium,  1,      Day 8,    8,       999,  9,
P1,      CA,      Calcium, 2,      Baseline, 0,       2.25, 0,   Y
P2,      CA,      Calcium, 2,      Baseline, 0,       2.3,  0,   Y
"""


def one_visit(values, **columns):
    """ADSL and ADLB with a subject for each value."""
    ids = [f"S{place}" for place in range(len(values))]
    adsl = pl.DataFrame({"USUBJID": ids, "SAFFL": "Y", "TRT01A": "A"})
    adlb = pl.DataFrame(
        {"USUBJID": ids, "PARAM": "X", "AVISIT": "V", "AVAL": values, **columns}, strict=False
    )
    return {"adsl": adsl, "adlb": adlb}


def test_values_by_visit(tmp_path):
    output = make_one(tmp_path, SUMMARY, adlb=ADLB)
    assert [section.page_by for section in output.report.sections] == [
        ("Parameter: Sodium",),
        ("Parameter: Calcium",),
    ]
    assert headings(output) == ["Treatment", "N", "Visit", "n", "Mean", "SD", "Median", "Min.", "Max."]
    # Deviations -3, -1, 4 give a variance of 13. With n = 1 the SD is blank, and the rest is shown.
    assert rows(output) == [
        ["Placebo", "3", "Baseline", "3", "143.0", "3.61", "142.0", "140", "147"],
        ["Placebo", "3", "Day 8", "2", "140.5", "0.71", "140.5", "140", "141"],
        ["Low", "2", "Baseline", "0", "", "", "", "", ""],
        ["Low", "2", "Day 8", "0", "", "", "", "", ""],
        ["High", "1", "Day 8", "1", "150.0", "", "150.0", "150", "150"],
    ]
    assert rows(output, 1)[0] == ["Placebo", "3", "Baseline", "2", "2.275", "0.0354", "2.275", "2.25", "2.30"]
    sd = result(output, PAGE="Sodium", ROW="Baseline", GROUP="Placebo", STAT="sd")
    assert (sd["VALUE"], sd["TEXT"]) == (pytest.approx(13**0.5), "3.61")


def test_groups_across_and_pooled(tmp_path):
    keys = "rows: AVISIT\ngroups: pooled\nstatistics: [n, mean_sd]\nwhere: AVISITN = 8"
    output = make_one(tmp_path, SUMMARY + keys, adlb=ADLB)
    assert headings(output)[2:] == [
        "Placebo\n(N=3)",
        "Low\n(N=2)",
        "High\n(N=1)",
        "Active\n(N=3)",
        "Total\n(N=6)",
    ]
    assert rows(output) == [
        ["Day 8", "n", "2", "0", "1", "1", "3"],
        ["Day 8", "Mean (SD)", "140.5 (0.71)", "", "150.0 (-)", "150.0 (-)", "143.7 (5.51)"],
    ]


def test_changes_leave_out_the_baseline_or_show_its_values(tmp_path):
    keys = SUMMARY + "value: CHG\nstatistics: mean\nzero_rows: false\n"
    output = make_one(tmp_path, keys, adlb=ADLB)
    assert [row[2:] for row in rows(output)] == [["Day 8", "-0.5"], ["Day 8", "4.0"]]
    assert output.report.sections[1].body.text == "No data to report"
    output = make_one(tmp_path, keys + "show_baseline: true", adlb=ADLB)
    assert [row[2:] for row in rows(output)] == [["Baseline", "143.0"], ["Day 8", "-0.5"], ["Day 8", "4.0"]]


def test_several_measures_have_their_own_pages(tmp_path):
    output = make_one(tmp_path, SUMMARY + "value: [AVAL, CHG]", adlb=ADLB)
    assert output.report.sections[1].page_by == ("Parameter: Sodium", "Measure: Change from Baseline")
    assert result(output, PAGE="Sodium | Change from Baseline", GROUP="High", STAT="max")["VALUE"] == 4


def test_the_average_row_takes_each_subjects_mean_first(tmp_path):
    keys = "statistics: [n, mean]\nzero_rows: false\naverage: {where: \"TRT01A = 'Placebo'\"}"
    # (140.5 + 141 + 147) / 3, where the mean of the five records would be 142.
    assert [row[2:] for row in rows(make_one(tmp_path, SUMMARY + keys, adlb=ADLB))][2:] == [
        ["Average", "3", "142.8"],
        ["Day 8", "1", "150.0"],
    ]


def test_quartiles_follow_sas(tmp_path):
    data = one_visit([10, 20, 30, 40, 150, 160, 170, 180, 190, 200])
    output = make_one(tmp_path, SUMMARY + "statistics: [q1, median, q3]", **data)
    assert rows(output)[0][3:] == ["30.0", "155.0", "180.0"]


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [(12.5, 0, "13"), (-2.5, 0, "-3"), (2.675, 2, "2.68"), (1.005, 2, "1.01"), (-0.04, 1, "0.0")],
)
def test_halves_round_away_from_zero(tmp_path, value, places, text):
    output = make_one(tmp_path, SUMMARY + f"statistics: min\ndecimals: {places}", **one_visit([value]))
    assert rows(output)[0][3] == text


@pytest.mark.parametrize(
    ("values", "keys", "text"),
    [
        ([1000 / 3, 2000 / 3], "", "333.3"),
        ([0.00012, 0.0004], "", "0.00012"),
        ([0.125, 0.5], "max_decimals: 1", "0.1"),
        ([0.052, 4000.25, 9000.5], "", "0.052"),
        ([0.099961, 7], "significant: 3", "0.100"),
        ([12345.6], "significant: 3", "12346"),
        ([1, 2], "decimals: {AVAL: 2}", "1.00"),
    ],
)
def test_places(tmp_path, values, keys, text):
    assert rows(make_one(tmp_path, SUMMARY + "statistics: min\n" + keys, **one_visit(values)))[0][3] == text


def test_geometric_statistics(tmp_path):
    keys = SUMMARY + "statistics: [geomean, geo_ci, sd_log, cv_between]"
    # The logs have SD ln 2; t(2) = 4.3027, so the factor is 2 ** (4.3027 / sqrt 3) = 5.595.
    assert rows(make_one(tmp_path, keys, **one_visit([2, 4, 8])))[0][3:] == [
        "4.0",
        "(0.7, 22.4)",
        "0.693",
        "78.5",
    ]
    output = make_one(tmp_path, keys, **one_visit([0, 4, 8]))
    assert rows(output)[0][3:] == ["", "", "", ""]
    assert "zero or negative" in output.report.sections[0].footnotes[0]


def test_censored_times_are_bounds(tmp_path):
    data = one_visit([30, 60, 120, 120], CNSR=[0, 0, 1, 1])
    keys = "censored: CNSR = 1\ncounts: {Censored: CNSR = 1}\nstatistics: [n, mean, q1, median, min, max]"
    output = make_one(tmp_path, SUMMARY + keys, **data)
    assert rows(output)[0][3:] == ["4", "2", "", "45.0", ">90.0", "30", ">120"]


@pytest.mark.parametrize(
    ("extra", "keys", "message"),
    [
        ("P1, NA, Sodium, 1, Day 8, 8, 139, -1,", "", r"(?s)more than one record.*P1 +Placebo +Day 8"),
        ("P1, NA, Sodium, 1, , , 139, -1,", "", "records have no AVISIT"),
        (
            "L1, K, Sodium, 1, Day 8, 8, 4, 0,\nL2, NA, Sodium, 1, Day 8, 8, 139, 0,",
            "",
            "different parameters",
        ),
        ("", "value: PARAM", "PARAM is not numeric"),
        ("", "value: AVALL", "Did you mean AVAL"),
        ("", "decimals: {NAA: 1}", "Did you mean NA"),
    ],
)
def test_guards(tmp_path, extra, keys, message):
    with pytest.raises(AdamError, match=message) as caught:
        make_one(tmp_path, SUMMARY + keys, adlb=ADLB + extra)
    assert caught.value.where.endswith("all.yaml:2")


@settings(max_examples=5)
@given(st.permutations(range(10)))
def test_the_order_of_records_changes_nothing(tmp_path_factory, order):
    folder = tmp_path_factory.mktemp("order")
    keys = SUMMARY + "groups: pooled\naverage: {}"
    plain, shuffled = make_one(folder, keys, adlb=ADLB), make_one(folder, keys, adlb=frame(ADLB)[list(order)])
    assert plain.results.equals(shuffled.results)
    assert rows(plain) == rows(shuffled)
