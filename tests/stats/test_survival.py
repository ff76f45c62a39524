import math

import polars as pl
import pytest
from scipy import stats

from adam.errors import AdamError
from tlf.stats import kaplan_meier, pike, survival_quartiles

# Weeks of remission in the 6-mercaptopurine trial of Freireich and others (1963).
DRUG = [6, 6, 6, 7, 10, 13, 16, 22, 23]
DRUG_CENSORED = [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]
PLACEBO = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]
TRIAL = pl.DataFrame(
    {
        "TRT": ["Drug"] * 21 + ["Placebo"] * 21,
        "AVAL": DRUG + DRUG_CENSORED + PLACEBO,
        "CNSR": [0] * 9 + [1] * 12 + [0] * 21,
    }
)
SAMPLE = stats.CensoredData(DRUG, right=DRUG_CENSORED)


def test_curve_agrees_with_scipy():
    curves = kaplan_meier(TRIAL, "AVAL", "CNSR", "TRT")
    drug = curves.filter(TRT="Drug")
    expected = stats.ecdf(SAMPLE).sf
    limits = expected.confidence_interval(method="log-log")
    assert drug.row(0) == ("Drug", 0, 21, 0, 0, 1, 0, 1, 1)
    assert drug["survival"][1:].to_list() == pytest.approx(expected.probabilities)
    assert drug["lower"][1:].to_list() == pytest.approx(limits.low.probabilities)
    assert drug["upper"][1:].to_list() == pytest.approx(limits.high.probabilities)
    assert curves.row(-1) == ("Placebo", 23, 1, 1, 0, 0, None, None, None)


def test_medians():
    medians = survival_quartiles(TRIAL, "AVAL", "CNSR", "TRT").filter(percent=50)
    assert medians.rows() == [("Drug", 50, 23, 13, None), ("Placebo", 50, 8, 4, 11)]


@pytest.mark.parametrize(("censor", "median"), [([0, 0, 0, 0], 2.5), ([0, 0, 1, 1], None)])
def test_a_curve_that_rests_on_one_half(censor, median):
    data = pl.DataFrame({"T": [1, 2, 3, 4], "C": censor})
    assert survival_quartiles(data, "T", "C")["estimate"][1] == median


def test_no_upper_limit_comes_from_the_time_at_which_the_curve_reaches_zero():
    data = pl.DataFrame({"T": [54, 75, 77, 84, 87, 92, 103, 105, 112, 118], "C": [0] * 5 + [1] * 4 + [0]})
    assert survival_quartiles(data, "T", "C").rows() == [
        (25, 77, 54, None),
        (50, 102.5, 54, None),
        (75, 118, 87, None),
    ]


def test_pike_is_the_ratio_of_observed_to_expected_events():
    row = pike(TRIAL, "AVAL", "CNSR", "TRT", reference="Placebo").row(0, named=True)
    ratio = (9 / 19.25) / (21 / 10.75)  # the trial's well-known expected counts
    factor = math.exp(1.96 * math.sqrt(1 / 19.25 + 1 / 10.75))
    expected = [ratio, ratio / factor, ratio * factor]
    assert [row["hazard_ratio"], row["lower"], row["upper"]] == pytest.approx(expected, rel=1e-3)
    assert row["p"] == pytest.approx(stats.logrank(SAMPLE, PLACEBO).pvalue)


def test_no_ratio_without_events_in_a_group():
    data = TRIAL.with_columns(CNSR=pl.col("TRT") == "Drug")
    assert pike(data, "AVAL", "CNSR", "TRT", reference="Placebo")["hazard_ratio"].to_list() == [None]


def test_bad_input():
    with pytest.raises(AdamError, match="Did you mean Placebo"):
        pike(TRIAL, "AVAL", "CNSR", "TRT", reference="placebo")
    with pytest.raises(AdamError, match="CNSR must be 0"):
        kaplan_meier(TRIAL.with_columns(CNSR=None), "AVAL", "CNSR")
