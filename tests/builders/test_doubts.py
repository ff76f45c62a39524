"""Ordinary data on which a default is wrong or doubtful. Expected values are model-labelled."""

import polars as pl
import pytest

from adam.errors import AdamError
from tests.small import build_small, table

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


def exposure(columns, *rows):
    return f"USUBJID|EXTRT|EXDOSE|EXSTDTC|EXENDTC|{'|'.join(columns.split())}\n" + "\n".join(rows)


@pytest.mark.parametrize(("later", "ended"), [("ONCE", False), ("QD", True)])
def test_a_dose_in_the_clinic_does_not_end_a_course_at_home(made, warned, later, ended):
    ex = exposure(
        "EXDOSFRQ EXENRTPT", "B|D|5|2014-06-10||QD|ONGOING", f"B|D|5|2014-06-24|2014-06-24|{later}|"
    )
    assert (made(EX=ex)["ADSL"]["TRTEDT"].count() == 1) == ended == ("open-dosing" in warned())


@pytest.mark.parametrize(("unit", "safe"), [("mL", "N"), ("mg", "Y")])
def test_no_volume_of_a_blinded_treatment_is_no_dose(made, warned, unit, safe):
    ex = exposure("EXDOSU", f"A|D/PLACEBO|0|2014-06-10||{unit}", f"B|D/PLACEBO|2|2014-06-10||{unit}")
    assert made(EX=ex)["ADSL"]["SAFFL"].to_list() == [safe, "Y"]
    assert ("zero-dose" in warned()) == (safe == "Y")


def test_a_time_of_the_first_dose_that_only_dm_has(made, warned):
    dm = "USUBJID|ARM|ACTARM|RFXSTDTC\nA|Drug|Drug|2014-06-10T09:00"
    made(DM=dm, EX=exposure("EXDOSU", "A|D|5|2014-06-10||mg"))
    assert warned() == {"first-dose-time"}


@pytest.mark.parametrize("where", ["TRUE", "EXOCCUR = 'Y'"])
@pytest.mark.parametrize(
    ("name", "spec"),
    [
        ("adex", 'builder: adex\nparameters: {DOSE: {label: Dose, value: EXDOSE, where: "%s"}}'),
        (
            "adsl",
            'builder: adsl\nvariables: {X: {label: x, lookup: {from: EX,summary: SUM(EXDOSE), where: "%s"}}}',
        ),
    ],
)
def test_a_dose_that_did_not_occur_is_not_summed_unseen(made, warned, where, name, spec):
    made(EX=exposure("EXOCCUR", "B|D|5|2014-06-10||Y", "B|D|5|2014-06-11||N"), **{name: spec % where})
    assert ("did-not-occur" in warned()) == (where == "TRUE")


def test_the_end_of_follow_up_may_not_be_the_end_of_treatment(made, warned):
    ds = """
        USUBJID | DSCAT             | DSSCAT           | EPOCH     | DSDECOD           | DSSTDTC
        A       | DISPOSITION EVENT | END OF TREATMENT | TREATMENT | ADVERSE EVENT     | 2014-06-19
        B       | DISPOSITION EVENT | END OF STUDY     | FOLLOW-UP | LOST TO FOLLOW-UP | 2014-12-01
        """
    made(DS=ds)
    assert warned() == {"unclear-disposition"}


def test_a_completed_stage_with_no_end_of_participation(made, warned):
    dm = "USUBJID|ARM|ACTARM|RFPENDTC\nA|Placebo|Placebo|\nB|Drug|Drug|2014-07-19"
    row = "|DISPOSITION EVENT|SAFETY FOLLOW-UP|COMPLETED|2014-07-19"
    made(DM=dm, DS=f"USUBJID|DSCAT|DSSCAT|DSDECOD|DSSTDTC\nA{row}\nB{row}")
    assert warned() == {"unclear-disposition"}


def test_an_unscheduled_result_competes_with_the_only_time_point_of_its_window(made):
    lb = results("LB", "VISIT --TPT", "X|30|2014-07-08|Week 4|PRE-DOSE", "X|90|2014-07-15|Unscheduled|")
    adlb = made(LB=lb, adlb="builder: adlb\nwindows: {Week 4: {number: 4, target: 29, low: 2}}")["ADLB"]
    assert adlb.filter(ANL01FL="Y")["AVAL"].to_list() == [30]


@pytest.mark.parametrize(
    ("when", "flags"),
    [
        ("AVAL < 25 OR AVALC LIKE '%NOT DETECTED'", ["Y", "N"]),
        ("AVAL < ANRLO OR AVAL > ANRHI", ["N", "Y"]),
        ("AVAL >= ANRLO AND AVAL <= ANRHI", [None, "N"]),
    ],
)
def test_a_number_needs_no_text_and_a_range_no_second_limit(made, when, flags):
    lb = results("LB", "--STNRLO --STNRHI", "X|10|2014-06-01||21", "X|900|2014-06-20||21")
    adlb = made(LB=lb, adlb=f'builder: adlb\ncriteria: {{CRIT1: {{label: x, when: "{when}"}}}}')["ADLB"]
    assert adlb["CRIT1FL"].to_list() == flags


@pytest.mark.parametrize("week_4", ["X|130|2014-07-08|Week 4|PRE-DOSE", "X|130|2014-07-08|Week 4|"])
@pytest.mark.parametrize(
    ("left", "analysed"), [("2014-07-15", [130, 130]), ("2014-08-01", [130, 150])], ids=["week 4", "week 8"]
)
def test_an_early_withdrawal_has_no_time_point_of_its_own(made, week_4, left, analysed):
    vs = results(
        "VS", "VISIT --TPT", "X|120|2014-06-09|Screening|PRE-DOSE", week_4, f"X|150|{left}|Early Termination|"
    )
    advs = """
        builder: advs
        windows:
          Week 4: {number: 4, target: 29, low: 2, high: 43}
          Week 8: {number: 8, target: 57, low: 44, high: 71}
        records: [{add: locf, where: ANL01FL = 'Y', visits: [Week 4, Week 8]}]
        """
    assert made(VS=vs, advs=advs)["ADVS"].filter(ANL01FL="Y").sort("AVISITN")["AVAL"].to_list() == analysed


def test_a_measured_result_minutes_from_the_inputs_is_not_filled_in(made):
    rows = ["NEUT|1.6|2014-06-20T09:00", "WBC|3|2014-06-20T09:05", "WBC|4|2014-06-27T09:05"]
    adlb = "builder: adlb\nparameters: {NEUT: {label: N, sql: WBC / 2, fill: true}}"
    data = made(LB=results("LB", "", *rows), adlb=adlb)["ADLB"]
    assert data.filter(PARAMCD="NEUT")["AVAL"].to_list() == [1.6, 2]


@pytest.mark.parametrize(
    ("text", "rule", "grade"), [("<0.5", "limit", "4"), ("<=0.5", "limit", "3"), ("<1.0", "half_limit", "3")]
)
def test_a_bound_is_graded_on_its_own_side_of_the_limit(made, warned, text, rule, grade):
    lb = f"USUBJID|LBTESTCD|LBSTRESC|LBSTRESU|LBSTNRLO|LBDTC\nA|NEUT|{text}|10^9/L|2|2014-06-20"
    adlb = f"""
        builder: adlb
        limits: [{{below: {rule}}}]
        toxicity: {{criteria: ctcae5, low: {{NEUT: Neutrophil count decreased}}}}
        criteria: {{CRIT1: {{label: Low, when: AVAL < 0.5}}}}
        """
    assert made(LB=lb, adlb=adlb)["ADLB"]["ATOXGRL"].to_list() == [grade]
    assert ("on-the-limit" in warned()) == (grade == "4")


@pytest.mark.parametrize("planned", ["TRT02P: ARM", "TRT02P: ARM, TRT01P: ARM"])
def test_a_planned_treatment_for_only_some_periods(made, warned, planned):
    parts = {
        "EX": OPEN_LABEL["EX"].format(end="2014-07-01"),
        "adsl": f"{OPEN_LABEL['adsl']}\nvariables: {{{planned}}}",
    }
    made(**parts, LB=results("LB", "", "X|1|2014-06-01", "X|1|2014-06-20"), adlb="builder: adlb")
    assert ("left-out" in warned()) == ("TRT01P" not in planned)


def test_a_medication_from_years_before_is_in_no_period_wherever_treatment_starts(made, warned):
    cm = "USUBJID|CMTRT|CMSTDTC\nA|ASPIRIN|2010"
    parts = OPEN_LABEL | {"EX": OPEN_LABEL["EX"].format(end="2014-07-01")}
    data = made(**parts, CM=cm, adcm="builder: adcm\non_treatment: {from: TR02SDTM}")
    assert (data["ADCM"]["APERIOD"].to_list(), "no-period" in warned()) == ([None], False)


@pytest.mark.parametrize(
    ("reason", "doubtful"), [("ALL CYCLES COMPLETED", True), ("DIARY NOT COMPLETED", False)]
)
def test_a_reason_for_stopping_that_speaks_of_completing(made, warned, reason, doubtful):
    made(DS=f"USUBJID|DSCAT|DSDECOD|DSSTDTC\nA|DISPOSITION EVENT|{reason}|2014-06-20")
    assert ("unclear-disposition" in warned()) == doubtful


RUN_IN = """
    USUBJID | EXTRT   | EXDOSE | EPOCH     | EXSTDTC    | EXENDTC
    A       | PLACEBO | 0      | RUN-IN    | 2014-05-27 | 2014-06-09
    A       | DRUG    | 10     | TREATMENT | 2014-06-10 | 2014-06-19
    A       | DRUG    | 10     |           | 2014-06-20 | 2014-06-29
    """


@pytest.mark.parametrize(
    ("rule", "last", "kinds"),
    [
        ("EPOCH <> 'RUN-IN'", 19, {"blank-left-out"}),
        ("EPOCH IS DISTINCT FROM 'RUN-IN'", 29, set()),
        ("EPOCH <> 'RUN-IN' AND EPOCH IS NOT NULL", 19, set()),
    ],
)
def test_a_blank_that_a_condition_leaves_out(made, warned, rule, last, kinds):
    data = made(EX=RUN_IN, adsl=f"builder: adsl\ndosed: {rule}")
    assert (data["ADSL"]["TRTEDT"][0].day, warned() & {"blank-left-out"}) == (last, kinds)


def test_the_last_result_before_a_run_in_is_not_the_last_before_treatment(made):
    vs = results("VS", "--LOBXFL", "X|162|2014-05-27|Y", "X|150|2014-06-10|")
    data = made(EX=RUN_IN, adsl="builder: adsl\ndosed: EXTRT = 'DRUG'", VS=vs, advs="builder: advs")
    assert data["ADVS"]["BASE"].to_list() == [150, 150]


@pytest.mark.parametrize(
    ("point", "base"),
    [("0 H|END OF INFUSION", 120), ("PRE-DOSE|EVENING DOSE", 120), ("0 H|MORNING DOSE", 95)],
)
def test_a_time_point_counts_from_its_reference(made, point, base):
    ex = "USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXSTDTC|EXENDTC\nA|DRUG|1|BID|2014-06-10T08:00|2014-06-19"
    rows = ["X|120|2014-06-10|1|PRE-DOSE|MORNING DOSE", f"X|95|2014-06-10|2|{point}"]
    data = made(EX=ex, VS=results("VS", "--TPTNUM --TPT --TPTREF", *rows), advs="builder: advs")
    assert data["ADVS"]["BASE"].to_list() == [base, base]


@pytest.mark.parametrize(("visit", "base"), [("Day -1", 9), ("Profile 1", None)])
def test_the_last_sample_of_a_profile_on_the_day_before(made, warned, visit, base):
    rows = [f"X|12|2014-06-09|{visit}|2 H", f"X|9|2014-06-10|{visit}|24 H", "X|6|2014-06-19|Day 9|24 H"]
    data = made(LB=results("LB", "VISIT --TPT", *rows), adlb="builder: adlb\nbaseline: {by: [ATPT]}")
    assert (data["ADLB"]["BASE"][-1], "no-baseline" in warned()) == (base, base is None)


def test_an_event_in_the_hours_between_two_periods(made):
    adsl = OPEN_LABEL["adsl"] + "\nvariables: {AP01EDT: AP02SDT - 1}"
    ae = "USUBJID|AETERM|AESTDTC\nA|SYNCOPE|2014-07-10T07:30\nA|RASH|2014-07-10"
    data = made(EX=OPEN_LABEL["EX"].format(end="2014-07-09"), adsl=adsl, AE=ae, adae="builder: adae")
    assert data["ADAE"].sort("AESEQ")["APERIOD"].to_list() == [1, 2]


def test_two_periods_in_one_day(made, warned):
    ex = OPEN_LABEL["EX"].format(end="2014-06-10").replace("2014-07-10T10:00", "2014-06-10T14:00")
    times = {"07:45": "PRE-DOSE", "08:30": "", "13:45": "PRE-DOSE", "14:30": ""}
    vs = results("VS", "--TPT", *(f"X|1|2014-06-10T{time}|{point}" for time, point in times.items()))
    data = made(**OPEN_LABEL | {"EX": ex}, VS=vs, advs="builder: advs")
    assert data["ADVS"]["APERIOD"].to_list() == [1, 1, 2, 2]


@pytest.mark.parametrize(("first", "doubtful"), [("2014-06-01", True), ("2014-06-09", False)])
def test_an_average_of_the_days_outside_all_windows(made, warned, first, doubtful):
    adlb = """
        builder: adlb
        windows: {Week 4: {number: 4, target: 29, low: 2, high: 56}}
        records: [{add: average, by: [AVISITN]}]
        """
    made(LB=results("LB", "", f"X|4|{first}", "X|3|2014-06-09"), adlb=adlb)
    assert ("unlike-results" in warned()) == doubtful


def test_the_last_value_on_treatment_is_not_its_copy(made):
    advs = "builder: advs\nadd: [LVOTFL]\nrecords: [{add: last, order: [ADT], dtype: LOV, visit: End}]"
    data = made(VS=results("VS", "", "X|1|2014-06-15"), advs=advs)["ADVS"]
    assert data.filter(LVOTFL="Y")["DTYPE"].to_list() == [None]


def test_a_converted_result_beside_its_unconverted_limit(made, warned):
    adlb = "builder: adlb\nadd: [ALLOQ]\nparameters: {X: {value: LBSTRESN / 10}}"
    made(LB=results("LB", "--LLOQ", "X|5|2014-06-01|0.5"), adlb=adlb)
    assert "mixed-units" in warned()


@pytest.mark.parametrize("way", ["{}|{}", "{} {}|"])
def test_each_position_has_its_own_run_of_time_points(made, way):
    points = [("PRE-DOSE", "SUPINE"), ("2 H POST-DOSE", "SUPINE"), ("PRE-DOSE", "STANDING")]
    rows = [f"X|1|2014-06-10|{number}|{way.format(*point)}" for number, point in enumerate(points)]
    data = made(VS=results("VS", "--TPTNUM --TPT --POS", *rows), advs="builder: advs")["ADVS"]
    assert data.sort("VSSEQ")["APOBLFL"].to_list() == [None, "Y", None]


@pytest.mark.parametrize(
    ("text", "base", "kinds"),
    [
        ("HEMOLYZED TRACE|", "HEMOLYZED TRACE", set()),
        ("HEMOLYZED 2+|ABNORMAL", "HEMOLYZED 2+", set()),
        ("HEMOLYZED|", "NEGATIVE", set()),
        ("LEAKED IN TRANSIT|", "LEAKED IN TRANSIT", {"text-analysed"}),
    ],
)
def test_text_among_dipstick_results(made, warned, text, base, kinds):
    lb = f"USUBJID|LBTESTCD|LBDTC|LBSTRESC|LBNRIND\nA|X|2014-06-01|NEGATIVE|\nA|X|2014-06-09|{text}"
    assert made(LB=lb, adlb="builder: adlb")["ADLB"]["BASEC"][0] == base
    assert warned() & {"text-analysed"} == kinds


def test_a_total_daily_dose_of_zero(tmp_path):
    ex = table("USUBJID|EXTRT|EXSTDTC|EXENDTC\nA|DRUG|2014-06-10|2014-06-19\nA|DRUG|2014-06-20|2014-06-29")
    data = build_small(tmp_path, DM="USUBJID|ARM\nA|Drug", EX=ex.with_columns(EXDOSTOT=pl.Series([150.0, 0])))
    assert data["ADSL"]["TRTEDT"][0].day == 19


@pytest.mark.parametrize(
    ("visit", "doubtful"), [("Day 1|TREATMENT 2", True), ("Day -1|", True), ("Day 9|", False)]
)
def test_admitted_to_a_period_and_not_dosed(made, warned, visit, doubtful):
    ex = OPEN_LABEL["EX"].format(end="2014-06-20").replace("A       | DRUG", "B       | DRUG")
    vs = results("VS", "VISIT EPOCH", "X|1|2014-06-09|Day -1|", f"X|2|2014-07-09|{visit}")
    made(**OPEN_LABEL | {"EX": ex}, VS=vs, advs="builder: advs")
    assert ("period-differs" in warned()) == doubtful


def test_a_period_that_is_made_up_after_the_next(made):
    ex = OPEN_LABEL["EX"].format(end="2014-06-20")
    adsl = """builder: adsl\nperiods: ["EPOCH = 'OPEN LABEL'", "EPOCH = 'BLINDED'"]"""
    ae = "USUBJID|AETERM|AESTDTC\nA|RASH|2014-06-15\nA|RASH|2014-07-15"
    data = made(EX=ex, adsl=adsl, AE=ae, adae="builder: adae")["ADAE"]
    assert data.sort("AESEQ")["TRTA"].to_list() == ["PLACEBO", "DRUG"]


@pytest.mark.parametrize("start", ["APERSDTM", "_START"])
def test_emergence_within_each_period(made, start):
    adae = f"""
        builder: adae
        on_treatment: {{from: {start}, until: _LAST}}
        variables:
          _START: CASE APERIOD WHEN 1 THEN TR01SDT WHEN 2 THEN TR02SDT END
          _LAST: CASE APERIOD WHEN 1 THEN TR01EDT WHEN 2 THEN TR02EDT END
        """
    ae = "USUBJID|AETERM|AESTDTC\nA|RASH|2014-06-15\nA|RASH|2014-06-25\nA|RASH|2014-07-15"
    data = made(**OPEN_LABEL | {"EX": OPEN_LABEL["EX"].format(end="2014-06-20")}, AE=ae, adae=adae)["ADAE"]
    assert data.sort("AESEQ")["TRTEMFL"].to_list() == ["Y", None, "Y"]


def test_a_monthly_dose_on_a_record_of_one_day(made):
    ex = "USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXSTDTC|EXENDTC\nA|DRUG|1|QM|2014-06-10|2014-06-10"
    adex = "builder: adex\nparameters: {DOSES: {label: Doses, value: NDOSES}}"
    assert made(EX=ex, adex=adex)["ADEX"]["AVAL"].to_list() == [1]


def test_a_dose_on_a_day_with_a_minus_sign(made):
    rows = ["X|120|2014-06-10|Day -7|PRE-DOSE", "X|98|2014-06-10|Day -7|4 H"]
    assert made(VS=results("VS", "VISIT --TPT", *rows), advs="builder: advs")["ADVS"]["BASE"][0] == 120


@pytest.mark.parametrize(("later", "doubtful"), [("QPM", True), ("QAM", False)])
def test_an_open_course_beside_one_of_another_frequency(made, warned, later, doubtful):
    ex = "USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXSTDTC|EXENDTC\nA|DRUG|1|QAM|2014-06-10|\n"
    made(EX=f"{ex}A|DRUG|1|{later}|2014-07-01|2014-07-14")
    assert ("open-dosing" in warned()) == doubtful


@pytest.mark.parametrize(("randomised", "flag"), [("2014-09-01", "Y"), ("2014-06-09", None)])
def test_ongoing_at_a_randomisation_that_follows_the_first_dose(made, randomised, flag):
    ds = f"USUBJID|DSCAT|DSDECOD|DSSTDTC\nA|PROTOCOL MILESTONE|RANDOMIZED|{randomised}"
    ae = "USUBJID|AETERM|AESTDTC|AEENRTPT|AEENTPT\nA|RASH|2014-06|ONGOING|RANDOMIZATION"
    assert made(DS=ds, AE=ae, adae="builder: adae")["ADAE"]["TRTEMFL"].to_list() == [flag]


@pytest.mark.parametrize(("other", "base"), [("SUFFICIENT", "INSUFFICIENT"), ("NEGATIVE", "NEGATIVE")])
def test_insufficient_may_be_a_result(made, other, base):
    lb = f"USUBJID|LBTESTCD|LBDTC|LBSTRESC\nA|X|2014-06-01|{other}\nA|X|2014-06-09|INSUFFICIENT"
    assert made(LB=lb, adlb="builder: adlb")["ADLB"]["BASEC"][0] == base


def test_hypertonic_saline_is_no_placebo(made):
    ex = (
        OPEN_LABEL["EX"].format(end="2014-07-01")
        + "A|HYPERTONIC SALINE|4|QD|BLINDED|2014-06-10T08:00|2014-07-01"
    )
    assert made(**OPEN_LABEL | {"EX": ex})["ADSL"]["TRT01A"][0] == "HYPERTONIC SALINE"


def test_an_average_of_results_with_two_ranges(made):
    lb = results("LB", "--STNRLO --STNRHI", "X|90|2014-06-01|5|41", "X|110|2014-06-02|5|43")
    data = made(LB=lb, adlb="builder: adlb\nrecords: [{add: average, by: [PARAMCD]}]")["ADLB"]
    assert data.filter(DTYPE="AVERAGE").select("ANRHI", "ANRIND").row(0) == (42, "HIGH")


def test_results_after_a_baseline_visit_that_was_missed(made, warned):
    lb = (
        results("LB", "VISIT", "X|1|2014-06-01|Screening", "X|2|2014-06-20|Week 2")
        + "\nB|X|1|2014-06-09|Day -1"
    )
    adlb = "builder: adlb\nbaseline: {last_before: null, where: VISIT = 'Day -1'}\n"
    made(LB=lb, adlb=adlb + "records: [{add: last, where: APOBLFL = 'Y', order: [AVAL], dtype: MAXIMUM}]")
    assert "no-baseline" in warned()


@pytest.mark.parametrize(("value", "doubtful"), [(200, True), (60, False)])
def test_a_result_that_meets_a_grade_but_has_no_range(made, warned, value, doubtful):
    lb = results("LB", "--STNRHI", "CREAT|60|2014-06-01|100", f"CREAT|{value}|2014-06-20|")
    made(LB=lb, adlb="builder: adlb\ntoxicity: {criteria: ctcae5, high: {CREAT: Creatinine increased}}")
    assert ("left-out" in warned()) == doubtful


def test_a_dataset_of_several_positions_as_a_source(made):
    vs = results(
        "VS",
        "--POS",
        *(f"X|{n}|2014-06-0{day}|{pos}" for n, pos in enumerate(["SUPINE", "STANDING"]) for day in (1, 2)),
    )
    advs = "builder: advs\nrecords: [{add: copy, dtype: COPY}]"
    data = made(
        VS=vs, advs=advs, adeff="builder: adeff\nsource: {from: ADVS, where: DTYPE IS NULL OR ADY = -9}"
    )
    assert set(data["ADEFF"].select("AVAL", "BASE").rows()) == {(0, 0), (1, 1)}


def test_direct_bilirubin_in_another_unit(made):
    lb = results(
        "LB", "--STRESU", "ALT|300|2014-06-20|U/L", "BILI|60|2014-06-20|umol/L", "DIR|2.4|2014-06-20|mg/dL"
    )
    rule = "transaminase: PARAMCD = 'ALT', bilirubin: PARAMCD = 'BILI', direct: PARAMCD = 'DIR'"
    with pytest.raises(AdamError, match="mg/dL"):
        made(LB=lb, adlb=f"builder: adlb\nhys_law: {{{rule}}}")


def test_a_value_computed_from_a_collection_that_runs_past_the_dose(made):
    lb = results(
        "LB", "--ENDTC", "X|1|2014-06-09T07:50|2014-06-10T07:45", "X|2|2014-06-10T07:50|2014-06-11T07:45"
    )
    data = made(LB=lb, adlb="builder: adlb\nparameters: {Y: {label: Y, sql: X * 10}}")["ADLB"]
    assert data.filter(PARAMCD="Y")["BASE"].to_list() == [10, 10]


def test_a_diary_that_is_dated_the_night_before(made, warned):
    qs = results("QS", "", "X|1|2014-06-10T07:00", "X|2|2014-06-11T07:00")
    made(QS=qs, adqs="builder: adeff\nsource: QS\nvariables: {ADT: QSDT - 1}")
    assert "baseline-guessed" in warned()


def test_a_time_point_after_another_therapy(made):
    rows = ["X|1|2014-06-01||", "X|2|2014-06-10|12 H POST-DOSE|LAST DOSE OF PRIOR THERAPY"]
    assert made(VS=results("VS", "--TPT --TPTREF", *rows), advs="builder: advs")["ADVS"]["BASE"][0] == 2


@pytest.mark.parametrize(
    ("form", "doubtful"), [("STUDY TREATMENT DISCONTINUATION", True), ("UNBLINDING", False)]
)
def test_an_end_of_treatment_among_the_other_events(made, warned, form, doubtful):
    made(DS=f"USUBJID|DSCAT|DSSCAT|DSDECOD|DSSTDTC\nA|OTHER EVENT|{form}|ADVERSE EVENT|2014-06-19")
    assert ("unclear-disposition" in warned()) == doubtful


@pytest.mark.parametrize(("where", "doubtful"), [("ADY < 1", True), ("ADY < 99", False)])
def test_a_type_of_baseline_that_no_later_result_is_of(made, warned, where, doubtful):
    lb = results("LB", "", "X|1|2014-06-01", "X|2|2014-06-20")
    made(LB=lb, adlb=f"builder: adlb\nbaseline: {{types: {{LAST: {where}}}}}")
    assert ("no-baseline" in warned()) == doubtful


def test_a_course_in_one_eye_does_not_end_the_others(made):
    ex = "USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXLAT|EXSTDTC|EXENDTC\nA|DRUG|1|QD|LEFT|2014-06-10|\n"
    assert made(EX=ex + "A|DRUG|1|QD|RIGHT|2014-07-01|2014-07-14")["ADSL"]["TRTEDT"][0] is None


def test_a_dash_as_a_minus_sign(made):
    vs = results("VS", "--TPT", "X|1|2014-06-01|", "X|2|2014-06-10|\N{EN DASH}30 MIN")
    assert made(VS=vs, advs="builder: advs")["ADVS"]["BASE"][0] == 2


@pytest.mark.parametrize(("time", "doubtful"), [("08:00", False), ("11:00", True)])
def test_before_the_days_second_drug(made, warned, time, doubtful):
    made(
        VS=results("VS", "--TPT --RFTDTC", f"X|2|2014-06-10|PRE-DOSE|2014-06-10T{time}"), advs="builder: advs"
    )
    assert ("baseline-guessed" in warned()) == doubtful


@pytest.mark.parametrize(("number", "doubtful"), [(2, False), (9, True)])
def test_a_visit_that_was_added_with_a_later_number(made, warned, number, doubtful):
    rows = ["X|1|2014-06-01|Base|1", "X|2|2014-08-01|Week 8|3", "Y|1|2014-06-01|Base|1"]
    vs = results("VS", "VISIT VISITNUM", *rows, f"Y|2|2014-07-20|Week 6|{number}")
    made(VS=vs, advs="builder: advs\nrecords: [{add: locf, visits: [Week 6, Week 8]}]")
    assert ("visit-order" in warned()) == doubtful


def test_a_consent_to_something_else_does_not_undo_a_withdrawal(made):
    ds = """
        USUBJID | DSCAT              | DSSCAT              | DSDECOD                   | DSSTDTC
        A       | DISPOSITION EVENT  | END OF STUDY        | PREGNANCY                 | 2014-06-09
        A       | PROTOCOL MILESTONE | PREGNANCY FOLLOW-UP | INFORMED CONSENT OBTAINED | 2014-06-20
        """
    data = made(DS=ds, EX="USUBJID|EXTRT|EXDOSE|EXSTDTC\nB|DRUG|1|2014-06-10")
    assert data["ADSL"].select("EOSSTT", "DCSREAS").row(0) == ("DISCONTINUED", "PREGNANCY")


@pytest.mark.parametrize(("regimen", "doubtful"), [("CONTINUOUS INFUSION", True), ("BOLUS", False)])
def test_the_end_of_a_continuous_infusion(made, warned, regimen, doubtful):
    ex = "USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXDOSRGM|EXSTDTC|EXENDTC\n"
    ex += f"A|DRUG|1|Q24H|{regimen}|2014-06-10T10:00|2014-06-17T10:00"
    made(EX=ex, adex="builder: adex\nparameters: {DOSES: {label: Doses, value: NDOSES}}")
    assert ("dose-count" in warned()) == doubtful


def collected(*rows):
    return "USUBJID|ECTRT|ECOCCUR|ECSTDTC\n" + "\n".join(f"B|BOTTLE 1|{row}" for row in rows)


@pytest.mark.parametrize(
    ("first", "kinds"), [("2014-06-10T09:00", {"first-dose-time"}), ("2014-06-10", set())]
)
def test_a_time_of_the_first_dose_that_only_ec_has(made, warned, first, kinds):
    made(EX=exposure("EXDOSU", "A|D|5|2014-06-10||mg", "B|D|5|2014-06-10||mg"), EC=collected(f"Y|{first}"))
    assert warned() == kinds


@pytest.mark.parametrize(("missed", "inside"), [("2014-06-12", True), ("2014-06-20", False)])
@pytest.mark.parametrize(
    ("kind", "spec"),
    [
        ("reference-dose", {"adpk": "builder: adpk"}),
        ("overlapping-exposure", {"adex": "builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}"}),
    ],
)
def test_a_missed_dose_that_only_ec_has(made, warned, missed, inside, kind, spec):
    pc = "USUBJID|PCTESTCD|PCSTRESN|PCDTC\nB|DRUG|4|2014-06-13T07:00"
    made(EC=collected(f"N|{missed}"), PC=pc, **spec)
    assert (kind in warned()) == inside


@pytest.mark.parametrize(("day", "doubtful"), [("06-10", False), ("07-10", True)])
def test_a_sample_from_a_period_on_placebo(made, warned, day, doubtful):
    ex = exposure("EPOCH", "A|D|5|2014-06-10T08:00||BLINDED", "A|PLACEBO|0|2014-07-10T08:00||OPEN LABEL")
    pc = results("PC", "", f"DRUG|4|2014-{day}T10:00")
    made(**OPEN_LABEL | {"EX": ex}, PC=pc, adpk="builder: adpk")
    assert ("reference-dose" in warned()) == doubtful


def test_two_later_periods_that_start_on_one_day(made, tmp_path):
    days = ["06-10T08:00", "07-10T08:00", "07-10T14:00"]
    ex = exposure("EPOCH", *(f"A|D{n}|5|2014-{day}||E{n}" for n, day in enumerate(days)))
    adsl = "builder: adsl\nperiods:" + "".join(f"\n- EPOCH = 'E{n}'" for n in range(3))
    made(EX=ex, adsl=adsl, LB=results("LB", "", "X|1|2014-06-09", "X|2|2014-07-10"), adlb="builder: adlb")
    assert "Two periods start" in (tmp_path / "adam" / "review.html").read_text()
