"""On the remission times of Freireich and others (1963), whose results are in many textbooks."""

import polars as pl
import pytest

from tests.shells.figures.pictures import values
from tests.shells.study import make_one, rows

PLACEBO = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]
RELAPSED = [6, 6, 6, 7, 10, 13, 16, 22, 23]
CENSORED = [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]
TRIAL = pl.DataFrame(
    {
        "USUBJID": list(map(str, range(42))),
        "TRT01A": ["Placebo"] * 21 + ["Treated"] * 21,
        "AVAL": PLACEBO + RELAPSED + CENSORED,
        "CNSR": [0] * 30 + [1] * 12,
        "PARAM": "Remission",
        "SAFFL": "Y",
    }
)


def made(folder, keys="", trial=TRIAL):
    return make_one(folder, f"shell: time_to_event\ndataset: ADSL\nreference: Placebo\n{keys}", adsl=trial)


def test_counts_medians_and_the_pike_ratio(tmp_path):
    output = made(tmp_path)
    table = rows(output)
    assert table[3] == ["Censored", "0", "12 (57.1%)"]
    assert table[8:10] == [["Estimate", "8.0", "23.0"], ["95% CI", "(4.0, 11.0)", "(13.0, NE)"]]
    # 19.25 and 10.75 events are expected.
    assert values(output, STAT="hazard_ratio") == [pytest.approx((9 / 19.25) / (21 / 10.75), rel=1e-3)]
    assert table[-3:] == [
        ["Hazard Ratio", "", "0.24"],
        ["95% CI", "", "(0.11, 0.50)"],
        ["Log-rank p-value", "", "<0.001"],
    ]


def test_survival_is_unknown_past_the_last_time_unless_nobody_is_left(tmp_path):
    output = made(tmp_path, "times: [6, 40]")
    found = [
        values(output, ROW=f"Probability of No Event by Time {time}", STAT="estimate") for time in (6, 40)
    ]
    assert found == [pytest.approx([12 / 21, 18 / 21]), [0, None]]


def test_a_total_is_not_compared_with_its_own_part(tmp_path):
    assert made(tmp_path, "groups: pooled").results.filter(STAT="hazard_ratio")["GROUP"].to_list() == [
        "Treated",
        "Active",
    ]


@pytest.mark.parametrize(
    ("keys", "cnsr"), [("variables: {T: CASE WHEN TRT01A = 'Treated' THEN AVAL END}\nvalue: T", 0), ("", 1)]
)
def test_no_ratio_without_a_reference_or_events(tmp_path, keys, cnsr):
    assert rows(made(tmp_path, keys, TRIAL.with_columns(CNSR=cnsr)))[-3] == ["Hazard Ratio", "", "NE"]


def test_observed_times(tmp_path):
    output = made(tmp_path, "show: observed")
    assert values(output, ROW="All Subjects", STAT="mean") == pytest.approx([182 / 21, 359 / 21])
    assert values(output, ROW="Subjects with the Event", STAT="median") == [8, 10]


def test_full_output_has_the_risk_sets_and_expected_events(tmp_path):
    output = made(tmp_path, "show: output")
    assert values(output, GROUP="Treated", STAT="at_risk")[:4] == [21, 21, 17, 16]
    assert values(output, STAT="expected") == [pytest.approx(19.25, abs=0.005)]
    assert values(output, STAT="reference_expected") == [pytest.approx(10.75, abs=0.005)]
