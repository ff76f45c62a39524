"""The numbers that each figure draws, on inputs small enough to work out."""

import math

import polars as pl
import pytest

from adam.errors import AdamError
from tests.shells.figures.pictures import chart, figure, notes, values
from tests.shells.study import result

ADLB = """
USUBJID, PARAMCD, PARAM, AVISIT, ADY, AVAL
P1,      A,       Alpha, Day 1,  1,   1
P2,      A,       Alpha, Day 1,  1,   2
P3,      A,       Alpha, Day 1,  4,   6
L1,      A,       Alpha, Day 1,  1,   5
P1,      A,       Alpha, Day 8,  8,   6
L1,      A,       Alpha, Day 8,  9,   0
P1,      B,       Beta,  Day 1,  1,   10
P1,      B,       Beta,  Day 8,  8,   30
L1,      B,       Beta,  Day 8,  9,   40
H1,      B,       Beta,  Day 8,  9,   50
"""
T = 4.302652730  # the 97.5th percentile of t with 2 degrees of freedom
SD = math.sqrt(7)
LOGS = math.sqrt(sum((math.log(x) - math.log(12) / 3) ** 2 for x in (1, 2, 6)) / 2)
GEO, FACTOR = 12 ** (1 / 3), math.exp(T * LOGS / math.sqrt(3))


def made(folder, keys):
    return figure(folder, "dataset: ADLB\n" + keys.replace("; ", "\n"), adlb=ADLB)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("bars: sd", (3 - SD, 3, 3 + SD)),
        ("bars: se", (3 - SD / 3**0.5, 3, 3 + SD / 3**0.5)),
        ("bars: ci", (3 - T * SD / 3**0.5, 3, 3 + T * SD / 3**0.5)),
        ("statistic: median", (1, 2, 6)),
        ("bars: range", (1, 3, 6)),
        ("statistic: geomean", (GEO / FACTOR, GEO, GEO * FACTOR)),
    ],
)
def test_averages_and_their_bars(tmp_path, keys, expected):
    bars, line, *_ = chart(made(tmp_path, f"shell: means; {keys}")).panels[0].marks
    assert (bars.low[0], line.y[0], bars.high[0]) == pytest.approx(expected)


def test_means_give_results_and_one_value_has_no_bar(tmp_path):
    output = made(tmp_path, "shell: means; show_n: true; groups: pooled")
    assert result(output, PAGE="Alpha", ROW="Day 1", GROUP="Placebo", STAT="sd")["TEXT"] == "2.65"
    assert values(output, PAGE="Alpha", ROW="Day 1", GROUP="Total", STAT="mean") == [3.5]
    assert math.isnan(chart(output).panels[0].marks[0].low[1])
    assert chart(output).counts.rows[0] == ("Placebo", [(0, "3"), (1, "1")])


def test_a_mean_at_the_mean_actual_time(tmp_path):
    line, _ = chart(made(tmp_path, "shell: means; at: ADY; bars: none")).panels[0].marks
    assert (line.x, line.y) == ([2, 8], [3, 6])


def test_times_that_differ_by_rounding_error_are_one_point_with_a_short_key(tmp_path):
    times = {"USUBJID": ["P1", "P2"], "PARAM": "A", "AVAL": [1, 3], "T": [1 / 3, 1 - 2 / 3]}
    output = figure(tmp_path, "shell: means\ndataset: ADLB\nx: T", adlb=pl.DataFrame(times))
    assert values(output, ROW="0.333333", STAT="mean") == [2]


def test_a_missing_geometric_mean_is_said(tmp_path):
    assert "no geometric mean: 1 point" in notes(made(tmp_path, "shell: means; statistic: geomean"))[-1]


def test_bars_stand_side_by_side_from_zero(tmp_path):
    placebo, low = chart(made(tmp_path, "shell: bar; bars: none")).panels[0].marks
    assert (placebo.low, placebo.high, low.high) == ([0, 0], [3, 6], [5, 0])
    assert placebo.x[0] + placebo.width / 2 < low.x[0] - low.width / 2
    assert placebo.style.hatch != low.style.hatch


def test_a_bar_for_each_subject_is_not_called_a_mean(tmp_path):
    assert chart(made(tmp_path, "shell: bar; series: USUBJID")).y_label == "Alpha"


def test_box_has_sas_quartiles_and_whiskers_inside_the_fences(tmp_path):
    # The quartiles are 30 and 180, so the upper fence is at 405.
    scores = [10, 20, 30, 40, 150, 160, 170, 180, 405, 406]
    adsl = pl.DataFrame({"USUBJID": list("abcdefghij"), "SAFFL": "Y", "TRT01A": "A", "SCORE": scores})
    output = figure(
        tmp_path, "shell: box\ndataset: ADSL\npage_by: []\nvalue: SCORE\ndots: outliers", adsl=adsl
    )
    whiskers, box, median, dots, mean = chart(output).panels[0].marks
    assert (whiskers.low, box.low, median.y[0], box.high, whiskers.high) == ([10], [30], 155, [180], [405])
    assert (dots.y, mean.y) == ([406], pytest.approx([157.1]))
    assert values(output, STAT="upper_whisker") == [405]


def test_scatter_pairs_parameters_by_subject_and_visit(tmp_path):
    output = made(tmp_path, "shell: scatter; x: AVAL; x_from: PARAMCD = 'A'; match: AVISIT")
    marks = chart(output).panels[0].marks
    assert [(mark.x, mark.y) for mark in marks] == [([1, 6], [10, 30]), ([0], [40])]
    assert (chart(output).x_label, chart(output).y_label) == ("Alpha", "Beta")
    assert notes(output)[1:] == ["With nothing to pair with, and so not shown: 1 point."]


def test_scatter_refuses_to_pair_ambiguously(tmp_path):
    with pytest.raises(AdamError, match="more than one record"):
        made(tmp_path, "shell: scatter; x: AVAL; x_from: PARAMCD = 'A'")


def test_against_dose_with_a_line_through_the_medians(tmp_path):
    keys = "shell: scatter; where: AVISIT = 'Day 1'; x: TRT01AN; x_scale: log; join: median"
    output = made(tmp_path, keys)
    line = chart(output).panels[0].marks[0]
    assert (line.x, line.y) == ([0, 1], [2, 5])
    assert "horizontal log scale: 3 points" in notes(output)[0]


def test_ecdf_of_each_subjects_maximum(tmp_path):
    output = made(tmp_path, "shell: ecdf; take: max")
    steps = chart(output).panels[0].marks[0]
    assert (steps.x, steps.y) == ([2, 2, 6, 6], pytest.approx([0, 100 / 3, 100 / 3, 100]))
    assert result(output, PAGE="Alpha", GROUP="Placebo", ROW="Step 1", STAT="percent")["TEXT"] == "33.3"
    with pytest.raises(AdamError, match="more than one record"):
        made(tmp_path, "shell: ecdf")


@pytest.mark.parametrize(
    ("cumulative", "heights"), [("false", [1, 3 / 4, 3 / 8]), ("true", [0, 1 / 4, 5 / 8])]
)
def test_kaplan_meier_with_numbers_at_risk(tmp_path, cumulative, heights):
    adtte = "USUBJID, PARAM, AVAL, CNSR\nP1, T, 2, 0\nP2, T, 3, 1\nP3, T, 5, 0\nL1, T, 9, 1"
    keys = (
        f"shell: kaplan_meier\ndataset: ADTTE\ngroups: null\ntimes: [0, 3, 6, 12]\ncumulative: {cumulative}"
    )
    output = figure(tmp_path, keys, adtte=adtte)
    curve, censored = chart(output).panels[0].marks
    after = dict(zip(curve.x, curve.y, strict=True))
    assert [after[time] for time in (0, 2, 5)] == pytest.approx(heights)
    assert (censored.x, censored.y) == ([3, 9], pytest.approx(heights[1:]))
    assert values(output, STAT="at_risk") == [4, 3, 1, 0]
    assert chart(output).counts.rows == [("Total", [(0, "4"), (3, "3"), (6, "1"), (12, "0")])]
