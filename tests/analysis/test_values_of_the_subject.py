"""What belongs to the subject holds in figures and models too. The values are model-labelled."""

import pytest

from tests.analysis.test_shells_agree import TALLY
from tests.analysis.test_who_counts import ADAE, EVENTS, PERIODS, kinds, sizes
from tests.shells.study import make_one, result

TIMES = """
dataset: ADAE
groups: null
page_by: []
variables:
  NAE: COUNT(*) OVER (PARTITION BY USUBJID)
  AVAL: CASE WHEN NAE > 0 THEN 10 ELSE 90 END
  CNSR: CASE WHEN NAE > 0 THEN 0 ELSE 1 END
"""
GRADES = """
USUBJID, PARAMCD, ATOXDSC, BTOXGRN, ATOXGRN, ACCEPTBL
P1,      ALT,     Liver,   0,       1,       Y
P2,      ALT,     Liver,   0,       0,       Y
P1,      HGB,     Anemia,  0,       1,       Y
P2,      HGB,     Anemia,  1,       1,       N
"""


@pytest.mark.parametrize(
    ("id", "keys", "cell", "expected"),
    [
        ("f-1", TALLY + "shell: box\nvalue: NAE", {"STAT": "mean"}, 4 / 6),
        ("f-1", TALLY + "shell: ecdf\nvalue: NAE", {"ROW": "Step 1", "STAT": "percent"}, 50),
        ("t-1", TIMES + "shell: time_to_event", {"ROW": "Censored", "STAT": "count"}, 3),
        ("f-1", TIMES + "shell: kaplan_meier", {"ROW": "10", "STAT": "survival"}, 0.5),
        (
            "t-1",
            TALLY.replace("groups: null", "") + "shell: ancova\nmodel: {formula: NAE ~ GROUP}",
            {"GROUP": "Low", "STAT": "lsmean"},
            0.5,
        ),
    ],
)
def test_a_subject_with_no_event_is_plotted_and_modelled(tmp_path, id, keys, cell, expected):
    assert result(make_one(tmp_path, keys, id=id, adae=ADAE), **cell)["VALUE"] == pytest.approx(expected)


def test_a_subgroup_with_nothing_to_plot_is_named(tmp_path):
    keys = "shell: box\ndataset: ADX\npage_by: []\ngroups: null\nx: SEX"
    output = make_one(tmp_path, keys, id="f-1", adx="USUBJID,AVAL\nP1,4")
    assert "No data to plot for SEX: M." in output.report.sections[0].footnotes


def test_thirty_days_are_no_period(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,DTH30FL\n1,Y,D,P,Y\n2,Y,P,D,"
    keys = f"shell: overview\nrows: [{{label: Died, count: DTH30FL = 'Y'}}]\n{PERIODS}}}"
    assert make_one(tmp_path, keys, adsl=adsl).results.filter(STAT="count")["VALUE"].to_list() == [0, 1]


def test_a_period_with_the_treatment_not_treated_was_not_entered(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A\n1,Y,D,E\n2,Y,D,Not Treated"
    keys = f"{EVENTS}dataset: ADAE\nwhere: APERIOD = 2"
    assert sizes(make_one(tmp_path, keys, adsl=adsl, adae="USUBJID,APERIOD,AEDECOD\n1,2,Rash")) == [1]


def test_a_toxicity_s_term_stands_for_its_parameter(tmp_path):
    keys = "shell: events\ndataset: ADX\ngroups: null\nterms: ATOXDSC\nwhere: BTOXGRN = 0 AND ATOXGRN > 0"
    output = make_one(tmp_path, keys, adx=GRADES)
    assert [result(output, ROW=term, STAT="percent")["VALUE"] for term in ("Liver", "Anemia")] == [50, 100]


def test_a_flag_that_is_a_baseline_by_its_name_alone(tmp_path):
    keys = "shell: events\ndataset: ADX\nterms: PARAMCD\nwhere: ACCEPTBL = 'Y'"
    assert kinds(make_one(tmp_path, keys, adx=GRADES)) == ["denominator-unknown"]


@pytest.mark.parametrize(("by", "expected"), [("USUBJID", ["where-unclear"]), ("USUBJID, AESER", [])])
def test_a_rank_that_starts_again_on_each_page(tmp_path, by, expected):
    again = f"ROW_NUMBER() OVER (PARTITION BY {by} ORDER BY AEDECOD) > 1"
    keys = f"{EVENTS}dataset: ADAE\npage_by: AESER\ncounts: {{Again: '{again}'}}"
    assert kinds(make_one(tmp_path, keys, adae=ADAE)) == expected
