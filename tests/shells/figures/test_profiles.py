"""Individual profiles, and with them the panels, scales and reference lines of every figure."""

import numpy as np
import pytest

from adam.errors import AdamError
from tests.shells.figures.pictures import chart, figure, notes, values
from tests.shells.study import frame

ADLB = """
USUBJID, PARAMCD, PARAM,   AVISIT,  AVISITN, ADY, AVAL, ALLOQ
P1,      A,       Alpha,   Week 10, 10,      71,  4,    0.5
P1,      A,       Alpha,   Week 2,  2,       15,  2,    0.5
P2,      A,       Alpha,   Week 2,  2,       14,  9,    0.5
L1,      A,       Alpha,   Week 2,  2,       16,  0,    0.5
L1,      A,       Alpha,   Week 10, 10,      70,  8,    0.5
L2,      A,       Alpha,   Week 2,  2,       15,  ,     0.5
P1,      B,       Beta,    Week 2,  2,       15,  100,  5
L1,      B,       Beta,    Week 2,  2,       16,  300,  5
"""


def profiles(folder, keys="", adlb=ADLB):
    return figure(folder, "shell: profiles\ndataset: ADLB\n" + keys.replace("; ", "\n"), adlb=adlb)


def test_a_line_for_each_subject_in_order_of_visit(tmp_path):
    output = profiles(tmp_path)
    (panel,) = chart(output).panels
    assert panel.x.ticks == [(0, "Week 2"), (1, "Week 10")]
    assert [name for name, _ in chart(output).legend] == ["L1", "P1", "P2"]
    assert [mark.y[:-1] for mark in panel.marks] == [[0, 8], [2, 4], [9]]
    assert values(output, PAGE="Alpha", ROW="P1 | Week 10") == [4]
    assert output.results.height == 7


def test_subjects_of_a_group_are_not_joined_and_the_group_keeps_its_style(tmp_path):
    output = profiles(tmp_path, "series: GROUP; x: ADY; where: PARAMCD = 'A' OR USUBJID = 'L1'")
    placebo, low = chart(output).panels[0].marks
    np.testing.assert_equal(placebo.x, [15, 71, np.nan, 14, np.nan])
    assert chart(output, 1).legend == [("Low (N=2)", low.style)]


def test_a_record_in_pooled_groups_is_drawn_once(tmp_path):
    assert profiles(tmp_path, "groups: pooled").results.height == 7


def test_each_groups_panel_names_its_own_subjects(tmp_path):
    flag = """variables: {ADA: "CASE WHEN AGE = 40 THEN 'ADA+' END"}"""
    placebo, low = chart(profiles(tmp_path, f"panel_by: GROUP; series: [USUBJID, ADA]; {flag}")).panels
    assert (placebo.title, [name for name, _ in placebo.legend]) == ("Placebo (N=3)", ["P1", "P2, ADA+"])
    assert placebo.y == low.y


def test_panels_run_on_to_further_pages_with_their_own_footnotes(tmp_path):
    note = "footnotes: {text: Zero., when: AVAL = 0}"
    output = profiles(tmp_path, f"where: PARAMCD = 'A'; panel_by: USUBJID; panels: 2; {note}")
    assert [[panel.title for panel in chart(output, page).panels] for page in (0, 1)] == [
        ["L1", "P1"],
        ["P2"],
    ]
    assert (notes(output, 0), notes(output, 1)) == (["Zero."], [])


def test_linear_and_log_with_the_limit_of_quantification(tmp_path):
    output = profiles(tmp_path, "x: ADY; scale: both; lines: {y: ALLOQ, label: LLQ}")
    linear, log = chart(output).panels
    assert (linear.y.log, log.y.log, log.rules[0].at) == (False, True, 0.5)
    assert 0.4 < log.y.low < 0.5
    assert (chart(output).legend[-1][0], chart(output, 1).legend[-1][0]) == ("LLQ = 0.5", "LLQ = 5")
    assert notes(output) == ["Zero or negative, and so not shown on the log scale: 1 point."]
    assert notes(output, 1) == []


def test_points_beyond_a_range_are_counted(tmp_path):
    output = profiles(tmp_path, "y_range: [0, 5]")
    assert notes(output) == ["Beyond the range of the linear axis, and so not shown: 2 points."]


def test_a_trellis_against_the_average_of_other_subjects(tmp_path):
    line = "lines: {average: TRT01A = 'Placebo', label: Control}"
    output = profiles(tmp_path, f"subjects: TRT01A = 'Low'; panel_by: PARAM; {line}")
    alpha, beta = chart(output).panels
    assert (alpha.rules[0].at, beta.rules[0].at) == (6, 100)  # P1 averages 3, and P2 9
    assert alpha.y.high < 100 < beta.y.high
    assert values(output, STAT="line", ROW="Alpha | Control") == [6]


def test_an_average_is_of_the_page_and_of_each_parameter_in_a_panel(tmp_path):
    line = "lines: {average: TRT01A = 'Placebo', label: Control}"
    output = profiles(tmp_path, f"subjects: TRT01A = 'Low'; page_by: AVISIT; series: PARAM; {line}")
    assert [name for name, _ in chart(output).legend[2:]] == ["Control, Alpha = 5.5", "Control, Beta = 100.0"]
    assert [rule.at for rule in chart(output, 1).panels[0].rules] == [4]


def test_an_average_of_nobody_is_said(tmp_path):
    output = profiles(tmp_path, "lines: {average: AGE > 99, label: Oldest}")
    assert notes(output) == ["No records give the line Oldest."]


def test_no_values_no_figure(tmp_path):
    assert profiles(tmp_path, "where: USUBJID = 'L2'").report.sections[0].body.text == "No data to report"


@pytest.mark.parametrize(
    "keys",
    [
        "",
        "shell: means",
        "shell: box\nx: AVISIT",
        "shell: ecdf\ntake: max",
        "shell: scatter\nx: ADY\njoin: mean",
    ],
)
def test_the_order_of_records_changes_nothing(tmp_path, keys):
    keys = "dataset: ADLB\n" + (keys or "shell: profiles")
    one, other = (figure(tmp_path, keys, adlb=records) for records in (frame(ADLB), frame(ADLB).reverse()))
    assert one.results.equals(other.results)
    assert repr(chart(one)) == repr(chart(other))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("page_by: []", "different parameters"),
        ("x: AGE", "more than one record"),
        ("x: NOPE", "no variable NOPE"),
        ("value: PARAM", "not numeric"),
        ('x: T; variables: {T: "NULLIF(ADY, 14)"}', "no T, and so no place"),
        ("x_scale: log", "one numeric variable"),
        ("lines: {x: 3}", "needs a numeric x axis"),
        ("lines: AVISIT", "not numeric"),
        ("lines: {x: 1, y: 2}", "give one of"),
        ("scale: log; log_range: [0, 5]", "both above 0"),
        ("y_range: [5, 1]", "lowest, highest"),
    ],
)
def test_mistakes_stop_the_display(tmp_path, keys, message):
    with pytest.raises(AdamError, match=message):
        profiles(tmp_path, keys)
