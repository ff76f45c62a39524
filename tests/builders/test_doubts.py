"""Ordinary data on which a default is wrong or doubtful. Expected values are model-labelled."""

import pytest

OPEN_LABEL = {
    "EX": """
        USUBJID | EXTRT   | EXDOSE | EXDOSFRQ | EPOCH      | EXSTDTC          | EXENDTC
        A       | PLACEBO | 0      | QD       | BLINDED    | 2014-06-10T08:00 | {end}
        A       | DRUG    | 10     | QD       | OPEN LABEL | 2014-07-10T10:00 | 2014-08-10
        """,
    "adsl": """builder: adsl\nperiods: ["EPOCH = 'BLINDED'", "EPOCH = 'OPEN LABEL'"]""",
}


def results(domain, columns, *rows):
    head = "|".join(name.replace("--", domain) for name in f"--TESTCD --STRESN --DTC {columns}".split())
    return f"USUBJID|{head}\n" + "\n".join(f"A|{row}" for row in rows)


@pytest.mark.parametrize(
    ("end", "last", "doubtful"),
    [
        ("2014-07-09", "T08:00|Week 4|", True),
        ("2014-07-01", "T08:00|Week 4|BLINDED", True),
        ("2014-07-01", "T08:00|Week 4|", False),
        ("2014-07-09", "T11:00|Week 4|", False),
        ("2014-07-09", "T08:00|Period 2 Day 1|", False),
    ],
)
def test_the_last_result_of_a_period_on_the_first_day_of_the_next(made, warned, end, last, doubtful):
    lb = results("LB", "VISIT EPOCH", "HBA1C|8|2014-06-09|Screening|", f"HBA1C|7|2014-07-10{last}")
    made(**OPEN_LABEL | {"EX": OPEN_LABEL["EX"].format(end=end)}, LB=lb, adlb="builder: adlb")
    assert ("period-differs" in warned()) == doubtful


@pytest.mark.parametrize(
    ("visit", "base", "kinds"),
    [("RANDOMIZED WITHDRAWAL DAY 1", 2, set()), ("WITHDRAWAL", 7, {"baseline-guessed"})],
)
def test_withdrawal_may_name_the_design(made, warned, visit, base, kinds):
    lb = results("LB", "VISIT", "X|7|2014-06-01|SCREENING", f"X|2|2014-06-10|{visit}")
    assert made(LB=lb, adlb="builder: adlb")["ADLB"]["BASE"].to_list() == [base, base]
    assert warned() & {"baseline-guessed"} == kinds


@pytest.mark.parametrize(
    ("match", "weight"),
    [("VSDT <= OWN_TRTSDT", 87), ("COALESCE(VSDTM <= OWN_TRTSDTM, VSDT <= OWN_TRTSDT)", 90)],
)
def test_a_baseline_weight_from_after_the_dose(made, warned, match, weight):
    vs = results("VS", "--STRESU", "WEIGHT|90|2014-06-01|kg", "WEIGHT|87|2014-06-10T15:00|kg")
    lookup = f'{{from: VS, match: "{match}", last: VSDTC, value: VSSTRESN}}'
    data = made(
        VS=vs, advs="builder: advs", adsl=f"builder: adsl\nvariables: {{WEIGHTBL: {{lookup: {lookup}}}}}"
    )
    assert data["ADSL"]["WEIGHTBL"][0] == weight
    assert ("baseline-differs" in warned()) == (weight == 87)


@pytest.mark.parametrize(
    ("keys", "doubtful"),
    [
        ("sql: AST / ALT", True),
        ("sql: 'ROUND(100 * AST / NULLIF(ALT, 0), 1)'", True),
        ("sql: 60 * AST / ALT", False),
        ("sql: AST / ALT, unit: ukat/U", False),
    ],
)
def test_a_ratio_of_two_units(made, warned, keys, doubtful):
    lb = results("LB", "--STRESU", "AST|1|2014-06-01|ukat/L", "ALT|30|2014-06-01|U/L")
    made(LB=lb, adlb=f"builder: adlb\nparameters: {{RATIO: {{label: Ratio, {keys}}}}}")
    assert ("mixed-units" in warned()) == doubtful


@pytest.mark.parametrize(
    ("own", "flagged"), [("", 1), ("variables: {ANL01FL: {only: DTYPE = 'AVERAGE'}}", 0)]
)
def test_one_day_of_a_diary_does_not_stand_for_its_week_unseen(made, warned, own, flagged):
    week = [f"PAIN|5|2014-06-0{day}|Week 0|0" for day in (1, 2, 3)]
    qs = results("QS", "VISIT VISITNUM", *week, "PAIN|8|2014-06-12|Week 1|1", "PAIN|1|2014-06-13|Week 1|1")
    spec = "builder: findings\nsource: QS\nlabel: x\nrecords: [{add: average, by: [AVISITN], at_least: 3}]\n"
    adqs = made(QS=qs, adqs=spec + own)["ADQS"]
    assert adqs.filter(AVISIT="Week 1", ANL01FL="Y").height == flagged
    assert ("incomplete-summary" in warned()) == bool(flagged)


@pytest.mark.parametrize(("end", "doubtful"), [("04-11", True), ("04-12", False), ("03-30", False)])
def test_a_fortnightly_record_that_ends_off_its_schedule(made, warned, end, doubtful):
    ex = f"USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXSTDTC|EXENDTC\nA|DRUG|10|Q2W|2014-03-01|2014-{end}"
    made(EX=ex, adex="builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}")
    assert ("dose-count" in warned()) == doubtful


def test_a_screen_failure_with_an_arm(made, warned):
    made(
        EX="USUBJID|EXTRT|EXDOSE|EXSTDTC|EXENDTC\nB|DRUG|10|2014-06-10|2014-06-19",
        DS="USUBJID|DSCAT|DSDECOD|DSSTDTC\nA|DISPOSITION EVENT|SCREEN FAILURE|2014-06-09",
    )
    assert "unclear-disposition" in warned()


@pytest.mark.parametrize("flag", "YN")
def test_a_safety_flag_in_suppdm(made, warned, flag):
    made(SUPPDM=f"USUBJID|RDOMAIN|IDVAR|IDVARVAL|QNAM|QLABEL|QVAL\nA|DM|||SAFFL|Safety|{flag}")
    assert ("safety-differs" in warned()) == (flag == "N")
