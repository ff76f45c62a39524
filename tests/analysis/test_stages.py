"""Periods, phases and doses that only look alike. The values are model-labelled."""

import pytest

from tests.analysis.test_who_counts import EVENTS, PERIODS, kinds, sizes
from tests.shells.study import make_one, result

SWITCHED = "USUBJID,SAFFL,TRT01A,TRT02A\n1,Y,D,D\n2,Y,D,D\n3,Y,P,D\n4,Y,P,D"
IMPUTED = "shell: responders\ndataset: ADX\nmissing: nonresponder\ncriteria: {R: AVAL = 1}\n"


def counts(output):
    return output.results.filter(STAT="count")["VALUE"].to_list()


@pytest.mark.parametrize(("name", "expected"), [("ACUTEWK", 2), ("DCUTWK", 1)])
def test_only_a_data_cut_takes_a_subject_out_of_a_visit(tmp_path, name, expected):
    adsl = f"USUBJID,SAFFL,TRT01A,{name}\n1,Y,D,9\n2,Y,D,2"
    adx = "USUBJID,PARAMCD,PARAM,AVISIT,AVISITN,AVAL\n1,X,X,Week 8,8,1"
    output = make_one(tmp_path, f"{IMPUTED}where: AVISITN < {name}", adsl=adsl, adx=adx)
    assert result(output, STAT="n")["VALUE"] == expected


@pytest.mark.parametrize("late", [1, 2])
def test_one_late_visit_falls_in_the_extension(tmp_path, late):
    rows = ["1,1,D", f"2,{late},D", "3,1,P"]
    adx = "USUBJID,APERIOD,TRTA,PARAMCD,PARAM,AVISIT,AVAL\n" + "\n".join(f"{r},X,X,Week 12,1" for r in rows)
    keys = f"{IMPUTED}where: AVISIT = 'Week 12'\n{PERIODS}}}"
    output = make_one(tmp_path, keys, adsl=SWITCHED, adx=adx + "\n3,2,D,X,X,Week 24,1")
    assert kinds(output) == ["denominator-unknown"] * (late == 2)


@pytest.mark.parametrize(("day", "expected"), [(30, 2), (95, 1)])
def test_a_second_injection_need_not_be_the_second_period(tmp_path, day, expected):
    adsl = "USUBJID,SAFFL,TRT01A,TR01SDT,TR02SDT\n1,Y,D,1,90\n2,Y,D,1,"
    adae = f"USUBJID,AEDECOD,ATPTREF,ASTDT\n1,Pain,INJECTION 2,{day}"
    keys = EVENTS + "where: ATPTREF = 'INJECTION 2'"
    assert sizes(make_one(tmp_path, keys, adsl=adsl, adae=adae)) == [expected]


def test_a_follow_up_is_no_period_of_treatment(tmp_path):
    adae = "USUBJID,AEDECOD,APERIOD,TRTA,EPOCH\n1,Pain,1,D,TREATMENT\n3,Rash,2,D,FOLLOW-UP"
    keys = f"{EVENTS}where: EPOCH = 'TREATMENT'\n{PERIODS}}}"
    assert sizes(make_one(tmp_path, keys, adsl=SWITCHED, adae=adae)) == [4, 2]


def test_a_withdrawal_in_a_period_with_no_treatment(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,AP02SDT,EOSSTT\n1,Y,D,,30,DISCONTINUED\n2,Y,D,P,30,COMPLETED"
    keys = f"shell: overview\nrows: [{{label: Left, count: EOSSTT = 'DISCONTINUED'}}]\n{PERIODS}}}"
    assert counts(make_one(tmp_path, keys, adsl=adsl)) == [1, 0]


def test_a_subperiod_is_reached_in_each_period_by_itself(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A,P01S2,P02S2\n1,Y,P,D,Stable,\n2,Y,D,P,Stable,Stable"
    adae = "USUBJID,AEDECOD,APERIOD,TRTA,ASPERC\n1,Pain,1,P,Stable"
    keys = f"{EVENTS}where: ASPERC = 'Stable'\n{PERIODS}}}"
    assert sizes(make_one(tmp_path, keys, adsl=adsl, adae=adae)) == [1, 2]


def test_treatment_ends_in_the_phase_of_the_last_dose(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRTEDT,APHASE1,PH1SDT,APHASE2,PH2SDT,DCTREAS\n"
    adsl += "1,Y,D,20,Dosing,1,Follow-up,20,AE\n2,Y,D,9,Dosing,1,,,AE"
    adae = "USUBJID,AEDECOD,APHASE\n1,Pain,Dosing\n1,Pain,Follow-up"
    keys = "shell: overview\ndataset: ADAE\npage_by: APHASE\nrows: [{label: Stopped, count: DCTREAS = 'AE'}]"
    assert counts(make_one(tmp_path, keys, adsl=adsl, adae=adae)) == [2, 0]


def test_roman_grades_that_are_listed_from_the_worst(tmp_path):
    keys = EVENTS + "worst: ATOXGR\nvariables: {ATOXGR: {values: [Grade IV, Grade II]}}"
    output = make_one(tmp_path, keys, adae="USUBJID,AEDECOD,ATOXGR\nH1,Pain,Grade II\nH1,Pain,Grade IV")
    assert result(output, ROW="Pain | Grade IV", GROUP="High", STAT="count")["VALUE"] == 1


@pytest.mark.parametrize(("classes", "expected"), [("[]", ["records-doubtful"]), ("STRATAR", [])])
def test_a_stratum_that_is_a_number(tmp_path, classes, expected):
    adsl = "USUBJID,SAFFL,TRT01A,STRATAR,Y\n" + "\n".join(
        f"{n},Y,{'DP'[n % 2]},{n % 3},{n * n}" for n in range(9)
    )
    keys = "shell: ancova\ndataset: ADSL\npage_by: []\n"
    keys += f"model: {{formula: Y ~ GROUP + STRATAR, classes: {classes}}}"
    assert kinds(make_one(tmp_path, keys, adsl=adsl)) == expected


@pytest.mark.parametrize(("where", "expected"), [("", ["denominator-unknown"]), ("where: APERIOD = 2\n", [])])
def test_a_withdrawal_that_is_randomised_after_open_treatment(tmp_path, where, expected):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A\n1,Y,D,D\n2,Y,D,P"
    adx = "USUBJID,APERIOD,TRTA,PARAMCD,PARAM,AVISIT,AVAL\n1,2,D,X,X,End,1\n2,2,P,X,X,End,1"
    assert kinds(make_one(tmp_path, f"{IMPUTED}rows: []\n{where}{PERIODS}}}", adsl=adsl, adx=adx)) == expected


@pytest.mark.parametrize(
    ("keys", "doubtful"),
    [
        (IMPUTED + "rows: []\nwhere: ADY < 90", True),
        (IMPUTED + "where: ADY < 90", False),
        ("shell: overview\ndataset: ADX\nwhere: ADY < 90\nrows: [{label: R, count: AVAL = 1}]", True),
        ("shell: overview\ndataset: ADX\nwhere: AVAL = 1\nrows: [{label: R, count: ADY < 90}]", False),
    ],
)
def test_a_time_point_lies_before_the_switch(tmp_path, keys, doubtful):
    adx = (
        "USUBJID,APERIOD,TRTA,PARAMCD,PARAM,AVISIT,ADY,AVAL\n1,1,D,X,X,Week 12,85,1\n3,2,D,X,X,Week 24,169,0"
    )
    output = make_one(tmp_path, f"{keys}\n{PERIODS}}}", adsl=SWITCHED, adx=adx)
    assert kinds(output) == ["denominator-unknown"] * doubtful


LEFT = "USUBJID,SAFFL,TRT01A,TRT02A,DCSREAS\n1,Y,D,P,AE\n2,Y,D,P,"


def test_a_computed_status_belongs_to_the_last_period(tmp_path):
    keys = f"shell: overview\nvariables: {{WHY: \"COALESCE(DCSREAS, 'Done')\"}}\nrows: WHY\n{PERIODS}}}"
    assert counts(make_one(tmp_path, keys, adsl=LEFT)) == [0, 1, 1, 1]


def test_having_no_reason_to_leave_is_true_of_the_earlier_period(tmp_path):
    keys = f"shell: overview\nrows: [{{label: Done, count: DCSREAS IS NULL}}]\n{PERIODS}}}"
    assert kinds(make_one(tmp_path, keys, adsl=LEFT)) == ["group-spans-periods"]


def test_an_outcome_under_a_column_for_each_epoch(tmp_path):
    keys = "shell: overview\ndataset: ADAE\nrows: [{label: Left, count: EOSSTT = 'DISCONTINUED'}]\n"
    keys += "groups: {columns: {One: {records: EPOCH = 'A'}, Two: {records: EPOCH = 'B'}}}"
    assert "where-unclear" in kinds(make_one(tmp_path, keys, adae="USUBJID,EPOCH\nP1,A\nP1,B"))


@pytest.mark.parametrize(
    "keys",
    [
        "where: APERIOD = MIN(APERIOD) OVER (PARTITION BY USUBJID)",
        "where: APERIOD = FIRST\nvariables: {FIRST: MIN(APERIOD) OVER (PARTITION BY USUBJID)}",
        "variables: {TRTA: \"IF(AEDECOD = 'Pain', 'D', TRTA)\"}",
    ],
)
def test_the_records_decide_who_is_under_a_treatment(tmp_path, keys):
    adae = "USUBJID,AEDECOD,APERIOD,TRTA\n1,Pain,1,D\n3,Rash,1,P\n3,Rash,2,D"
    output = make_one(tmp_path, f"{EVENTS}groups: {{records: TRTA}}\n{keys}", adsl=SWITCHED, adae=adae)
    assert kinds(output) == ["denominator-unknown"]


def test_a_subgroup_within_each_treatment(tmp_path):
    adsl = "USUBJID,SAFFL,TRT01A,TRT02A\n1,Y,D,P"
    adx = "USUBJID,APERIOD,TRTA,PARAMCD,PARAM,AVISIT,AVAL\n1,1,D,X,X,End,1\n1,2,P,X,X,End,9"
    keys = f"{IMPUTED}where: TOP > 5\n{PERIODS}, total: All}}\n"
    keys += "variables: {TOP: 'MAX(AVAL) OVER (PARTITION BY USUBJID, PARAMCD, TRTA)'}"
    assert set(make_one(tmp_path, keys, adsl=adsl, adx=adx).results["GROUP"]) == {"P", "All"}
