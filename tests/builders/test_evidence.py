"""Data whose pieces of evidence are partial, or point different ways. Expected values are model-labelled."""

import pytest

from tests.builders.test_doubts import OPEN_LABEL, exposure, results

ONE_DOSE = exposure(
    "EXDOSFRQ", "A|ABC123|5|2014-06-10|2014-06-10|ONCE", "B|ABC123|5|2014-06-10|2014-06-10|ONCE"
)


def base(made, lb, **parts):
    return set(made(LB=lb, adlb="builder: adlb", **{"EX": ONE_DOSE} | parts)["ADLB"]["BASE"])


@pytest.mark.parametrize("screened", ["2014-06", "", "2014-06-01"])
def test_a_screening_with_no_full_date_does_not_outrank_day_one(made, screened):
    lb = results("LB", "VISIT VISITNUM", f"X|84|{screened}|SCREENING|1", "X|80|2014-06-10|DAY 1|2")
    assert base(made, lb) == {80}


@pytest.mark.parametrize(("frequency", "expected"), [("ONCE", 3), ("BID", 1)])
def test_a_pre_dose_repeat_that_is_numbered_last(made, frequency, expected):
    points = ["PRE-DOSE|1", "1 H POST-DOSE|2", "PRE-DOSE REPEAT|99"]
    lb = results("LB", "--TPT --TPTNUM", *(f"X|{n}|2014-06-10|{one}" for n, one in enumerate(points, 1)))
    assert base(made, lb, EX=ONE_DOSE.replace("ONCE", frequency)) == {expected}


@pytest.mark.parametrize(
    ("reference", "expected"), [("COSYNTROPIN INJECTION", 2), ("ABC123 INJECTION", None)]
)
def test_a_challenge_that_screening_has_too_is_not_the_dose(made, reference, expected):
    lb = results("LB", "VISIT --TPT --TPTREF", f"X|2|2014-06-10|DAY 1|30 MIN POST-INJECTION|{reference}")
    lb += f"\nB|X|1|2014-06-01|SCREENING|30 MIN POST-INJECTION|{reference}"
    assert made(EX=ONE_DOSE, LB=lb, adlb="builder: adlb")["ADLB"]["BASE"][0] == expected


@pytest.mark.parametrize(
    ("point", "expected", "doubtful"),
    [
        ("30 MIN AFTER BREAKFAST, BEFORE DOSING|", 2, True),
        ("POST-MEAL, PRE-DOSE|", 2, True),
        ("4 H POST-DOSE (BEFORE LUNCH)|", 1, False),
        ("AFTER PREGABALIN DOSE|", 1, False),
        ("2 H|ABC123 INFUSION", 1, False),
        ("2 H|CONTRAST INJECTION", 1, True),
        ("POST-EXERCISE|", 1, True),
    ],
)
def test_a_time_point_that_names_something_else_too(made, warned, point, expected, doubtful):
    lb = results("LB", "--TPT --TPTREF", "X|1|2014-06-01||", f"X|2|2014-06-10|{point}")
    assert base(made, lb) == {expected}
    assert ("baseline-guessed" in warned()) == doubtful


@pytest.mark.parametrize(("site", "kinds"), [("SCALP", {"open-dosing"}), ("FACE", set())])
def test_an_open_course_and_a_later_one_elsewhere(made, warned, site, kinds):
    rows = ["A|D|5|2014-06-10||QD|FACE", f"A|D|5|2014-06-20|2014-06-28|QD|{site}"]
    made(EX=exposure("EXDOSFRQ EXLOC", *rows, "B|D|5|2014-06-10|2014-06-28|QD|FACE"))
    assert warned() == kinds


@pytest.mark.parametrize(("given", "ended"), [("PLACEBO|0", False), ("OTHER|5", True)])
def test_an_arm_in_which_nobody_has_stopped(made, warned, given, ended):
    ex = exposure("EXDOSU", f"A|{given}|2014-06-10||mg", "B|D|5|2014-06-10|2014-06-28|mg")
    assert (made(EX=ex)["ADSL"]["TRTEDT"][0] is not None) == ended
    assert ("open-dosing" in warned()) == ended


def test_a_drug_that_is_given_in_saline_is_no_placebo(made):
    rows = [
        f"A|{name}|5|2014-06-10||BLINDED" for name in ("ABC IN 0.9% SALINE", "OTHER", "PLACEBO IN SALINE")
    ]
    adsl = made(**OPEN_LABEL | {"EX": exposure("EPOCH", *rows)})["ADSL"]
    assert adsl["TRT01A"][0] == "ABC IN 0.9% SALINE + OTHER"


@pytest.mark.parametrize(("ended", "status"), [("", "ONGOING"), ("2014-06-19", "COMPLETED")])
def test_participation_that_is_completed_for_an_epoch(made, ended, status):
    ds = "USUBJID|DSDECOD|DSCAT|DSSCAT|EPOCH|DSSTDTC\n"
    ds += "A|COMPLETED|DISPOSITION EVENT|STUDY PARTICIPATION|TREATMENT|2014-06-19"
    se = f"USUBJID|EPOCH|SESTDTC|SEENDTC\nA|FOLLOW-UP|2014-06-19|{ended}"
    assert made(DS=ds, SE=se)["ADSL"]["EOSSTT"][0] == status


@pytest.mark.parametrize(("columns", "amount", "each"), [("EXDOSTOT", "200", 100), ("EXDOSE", "", None)])
def test_a_reference_dose_with_no_amount_of_its_own(made, columns, amount, each):
    ex = f"USUBJID|EXTRT|{columns}|EXDOSFRQ|EXSTDTC|EXENDTC\nA|D|{amount}|BID|2014-06-10T08:00|2014-06-11"
    adpk = made(EX=ex, PC=results("PC", "", "D|4|2014-06-10T22:00"), adpk="builder: adpk")["ADPK"]
    assert adpk.select("ARRLT", "DOSEA").row(0) == (2, each)


def test_a_sample_days_after_the_clocks_changed(made, warned):
    ex = exposure("EXDOSU", "A|D|5|2014-03-28T08:00+01:00||mg")
    made(EX=ex, PC=results("PC", "", "D|4|2014-03-31T09:00+02:00"), adpk="builder: adpk")
    assert "time-zones-differ" in warned()


def test_medications_judged_within_each_period(made, warned):
    ex = OPEN_LABEL["EX"].format(end="2014-06-20")
    cm = "USUBJID|CMTRT|CMSTDTC|CMENDTC\nA|OLD|2010|\nA|OVER|2014-05-01|2014-05-09\nA|LATE|2014-06-25|"
    adcm = "builder: adcm\non_treatment: {from: APERSDTM, until: _LAST}\nvariables:\n"
    adcm += "  _LAST: CASE APERIOD WHEN 1 THEN TR01EDT WHEN 2 THEN TR02EDT END"
    found = made(**OPEN_LABEL | {"EX": ex}, CM=cm, adcm=adcm)["ADCM"].sort("CMSEQ")
    assert found.select("PREFL", "ONTRTFL").rows()[:2] == [("Y", "Y"), ("Y", None)]
    assert "emergence-differs" in warned()


@pytest.mark.parametrize(("frequency", "doubtful"), [("QID", True), ("Q6H", False)])
def test_doses_that_may_keep_to_waking_hours(made, warned, frequency, doubtful):
    ex = exposure("EXDOSFRQ", f"A|D|5|2014-06-10T08:00|2014-06-16T20:00|{frequency}")
    made(EX=ex, adex="builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}")
    assert ("dose-count" in warned()) == doubtful


@pytest.mark.parametrize(
    ("first", "second", "kind"),
    [
        ("D|5|2014-06-10|2014-06-10", "D|0|2014-07-10|2014-07-10", "zero-dose"),
        ("INHIBITOR|5|2014-06-10|2014-07-15", "D|5|2014-07-10|2014-07-10", "other-treatment"),
        ("INHIBITOR|5|2014-06-10|2014-07-10", "D|5|2014-07-10|2014-07-10", None),
    ],
)
def test_a_period_that_its_doses_do_not_describe(made, warned, first, second, kind):
    ex = exposure(
        "EPOCH", f"A|{first}|BLINDED", f"A|{second}|OPEN LABEL", "B|E|5|2014-06-10|2014-06-10|BLINDED"
    )
    made(**OPEN_LABEL | {"EX": ex})
    assert warned() == {kind} - {None}


@pytest.mark.parametrize(("later", "hours"), [("", 2), ("\nA|D|9|2014-07-10T08:00|2014-07-20|QD", 338)])
def test_a_sample_during_dosing_that_has_no_end(made, warned, later, hours):
    ex = exposure("EXDOSFRQ", "A|D|5|2014-06-10T08:00||QD") + later
    adpk = made(EX=ex, PC=results("PC", "", "D|4|2014-06-24T10:00"), adpk="builder: adpk")["ADPK"]
    assert (adpk["ARRLT"][0], "reference-dose" in warned()) == (hours, bool(later))


def test_a_result_with_a_partial_date_is_in_no_window(made, warned):
    adlb = "builder: adlb\nwindows: {Week 8: {number: 8, target: 57, low: 2, high: 99}}"
    made(LB=results("LB", "", "X|1|2014-06-09", "X|2|2014-08"), adlb=adlb)
    assert "undated-result" in warned()


@pytest.mark.parametrize(
    ("text", "base"), [("CANNOT GRADE", "PRESENT"), ("UNGRADABLE", "PRESENT"), ("GLARE", "GLARE")]
)
def test_an_image_with_no_grade(made, warned, text, base):
    oe = f"USUBJID|OETESTCD|OESTRESC|OEDTC\nA|FLUID|PRESENT|2014-06-01\nA|FLUID|{text}|2014-06-09"
    found = made(OE=oe, adoe="builder: findings\nlabel: Eyes\nsource: OE\nadd: [BASEC]")["ADOE"]
    assert (found["BASEC"][0], "text-analysed" in warned()) == (base, text == base)


def test_each_reader_has_lesions_of_their_own(made):
    rows = [f"LDIAM|10|2014-06-09|1|{one}" for one in ("R1|T01", "R2|T01", "R2|T02")]
    keys = "label: Sum, of: LDIAM, by: [VISITNUM, TREVALID], summary: SUM(AVAL), incomplete: drop"
    adtr = f"builder: findings\nlabel: Tumours\nsource: TR\nbaseline: null\nparameters: {{SOD: {{{keys}}}}}"
    found = made(TR=results("TR", "VISITNUM --EVALID --LNKID", *rows), adtr=adtr)["ADTR"]
    assert sorted(found.filter(PARAMCD="SOD")["AVAL"]) == [10, 20]


@pytest.mark.parametrize(("visit", "doubtful"), [("2014-09-01", True), ("2014-06-19", False)])
def test_a_withdrawal_from_an_epoch_and_a_later_visit(made, warned, visit, doubtful):
    ds = "USUBJID|DSDECOD|DSCAT|EPOCH|DSSTDTC\nA|WITHDRAWAL BY SUBJECT|DISPOSITION EVENT|TREATMENT|2014-06-19"
    made(DS=ds, SV=f"USUBJID|SVSTDTC\nA|{visit}")
    assert ("unclear-disposition" in warned()) == doubtful


def test_a_taper_after_treatment_is_completed(made, warned):
    ds = "USUBJID|DSDECOD|DSCAT|DSSCAT|DSSTDTC\nA|COMPLETED|DISPOSITION EVENT|END OF TREATMENT|2014-06-19"
    made(DS=ds, EX=ONE_DOSE + "\nA|ABC123|2|2014-06-20|2014-06-26|QD")
    assert warned() == {"unclear-disposition"}


def test_placebo_tablets_after_a_placebo_infusion(made):
    ex = exposure("EXDOSU", "A|PLACEBO|100|2014-06-10|2014-06-11|mL", "A|PLACEBO|0|2014-06-12|2014-06-19|mg")
    assert str(made(EX=ex)["ADSL"]["TRTEDT"][0]) == "2014-06-19"


@pytest.mark.parametrize("name", ["PERIOD I DAY 8", "Period One Day 8", "Session 1 Day 8"])
def test_a_period_that_a_visit_names_in_other_words(made, name):
    lb = results("LB", "VISIT", f"X|7|2014-07-10T08:00|{name}")
    parts = OPEN_LABEL | {"EX": OPEN_LABEL["EX"].format(end="2014-06-20")}
    assert made(**parts, LB=lb, adlb="builder: adlb")["ADLB"]["APERIOD"].to_list() == [1]


def test_a_computed_baseline_is_chosen_as_its_inputs_are(made):
    rows = ["CHOL|5|2014-06-01|Y", "HDL|1|2014-06-01|Y", "CHOL|7|2014-06-09|N", "HDL|1|2014-06-09|N"]
    adlb = "builder: adlb\nbaseline: {where: LBFAST IS DISTINCT FROM 'N'}\n"
    adlb += "parameters: {NONHDL: {label: Non-HDL, sql: CHOL - HDL}}"
    assert set(
        made(LB=results("LB", "--FAST", *rows), adlb=adlb)["ADLB"].filter(PARAMCD="NONHDL")["BASE"]
    ) == {4}


def test_a_number_that_the_spec_calls_unusable_is_in_no_average(made):
    rows = [f"QT|{value}|2014-06-09T08:0{n}|1" for n, value in enumerate([400, 404, 520])]
    adeg = "builder: adeg\nrecords: {add: average, by: VISITNUM}\nvariables: {_USABLE: {only: AVAL < 500}}"
    assert set(made(EG=results("EG", "VISITNUM", *rows), adeg=adeg)["ADEG"]["BASE"]) == {402}


def test_an_own_flag_on_a_record_with_no_result(made, warned):
    lb = results("LB", "--STRESC VISIT VISITNUM", "K||2014-06-17|HEMOLYZED|W1|2", "K|5|2014-06-18|5|W1|2")
    flag = "{by: [PARAMCD, AVISITN], where: 'TRUE', first: ADT}"
    made(LB=lb, adlb=f"builder: adlb\nbaseline: null\nvariables: {{ANL01FL: {{flag: {flag}}}}}")
    assert "empty-record-chosen" in warned()


@pytest.mark.parametrize(("second", "doubtful"), [("06-21", False), ("07-20", True)])
def test_a_summary_of_an_unscheduled_visit_on_two_days(made, warned, second, doubtful):
    rows = ["FEV|3|2014-06-20|UNSCHEDULED|99", f"FEV|2|2014-{second}|UNSCHEDULED|99"]
    adlb = "builder: adlb\nparameters: {BEST: {label: Best, of: FEV, by: VISITNUM, summary: MAX(AVAL)}}"
    found = made(LB=results("LB", "VISIT VISITNUM", *rows), adlb=adlb)["ADLB"].filter(PARAMCD="BEST")
    assert (found["AVAL"].to_list(), "unlike-results" in warned()) == ([3], doubtful)


def test_the_last_of_several_infusions_starts_before_the_record_ends(made):
    ex = exposure("EXDOSFRQ EXDUR", "A|D|5|2014-06-10T09:00|2014-06-14T10:00|QD|PT1H")
    adpk = made(EX=ex, PC=results("PC", "", "D|4|2014-06-14T09:30"), adpk="builder: adpk")["ADPK"]
    assert adpk.select("ARRLT", "DOSENUM", "DOSEDUR").row(0) == (0.5, 5, 1)


def test_one_form_for_every_phase_leaves_it_to_the_epoch(made):
    rows = ["A|TREATMENT|2014-06-19", "B|TREATMENT|2014-06-19", "B|FOLLOW-UP|2014-07-19"]
    ds = "DSDECOD|DSCAT|DSSCAT|USUBJID|EPOCH|DSSTDTC\n"
    ds += "\n".join(f"COMPLETED|DISPOSITION EVENT|STUDY PHASE COMPLETION|{row}" for row in rows)
    assert made(DS=ds)["ADSL"]["EOSSTT"].to_list() == ["ONGOING", "COMPLETED"]


def test_no_dose_is_supposed_for_a_subject_who_has_left(made):
    dm = "USUBJID|ARM|ACTARM|RFPENDTC\nA|Drug|Drug|2014-06-10"
    ex = exposure("EXDOSFRQ", "A|D|5|2014-06-10T08:00||QD")
    adpk = made(DM=dm, EX=ex, PC=results("PC", "", "D|4|2014-06-11T10:00"), adpk="builder: adpk")["ADPK"]
    assert adpk["ARRLT"][0] == 26


def test_the_last_of_several_samples_before_the_dose_is_time_zero(made):
    times = {"07:00": 9, "07:45": 2, "10:00": 4}
    pc = results("PC", "--STRESU", *(f"D|{value}|2014-06-10T{at}|mg/L" for at, value in times.items()))
    adpp = "builder: adpp\nnca: {route: extravascular, method: linear}\nparameters: {AUCLST: {}}"
    ex = exposure("EXDOSU", "A|D|5|2014-06-10T08:00||mg")
    assert made(EX=ex, PC=pc, adpk="builder: adpk", adpp=adpp)["ADPP"]["AVAL"].to_list() == [(2 + 4) / 2 * 2]


@pytest.mark.parametrize(
    ("point", "hours"), [("END OF INJECTION", 0), ("168 H POST-DOSE", 168), ("PRE-DOSE", 168)]
)
def test_a_sample_in_the_minute_of_a_dose(made, point, hours):
    ex = exposure("EXDOSU", "A|D|5|2014-06-10T08:00||mg", "A|D|5|2014-06-17T08:00||mg")
    pc = results("PC", "--TPT", f"D|4|2014-06-17T08:00|{point}")
    assert made(EX=ex, PC=pc, adpk="builder: adpk")["ADPK"]["ARRLT"][0] == hours


@pytest.mark.parametrize(("day", "doubtful"), [("16", True), ("10", False)])
def test_a_sample_that_is_days_later_than_planned(made, warned, day, doubtful):
    pc = results("PC", "--TPT", f"D|4|2014-06-{day}T12:30|4 H POST-DOSE")
    made(EX=exposure("EXDOSU", "A|D|5|2014-06-10T08:00||mg"), PC=pc, adpk="builder: adpk")
    assert ("reference-dose" in warned()) == doubtful


def test_a_long_infusion_on_a_record_for_each_dose(made):
    rows = (f"A|D|5|2014-06-{day}T12:00||EVERY 2 WEEKS|PT46H" for day in (10, 24))
    assert str(made(EX=exposure("EXDOSFRQ EXDUR", *rows))["ADSL"]["TRTEDT"][0]) == "2014-06-26"


@pytest.mark.parametrize(("days", "doubtful"), [(14, True), (60, False)])
def test_a_partial_date_that_may_be_past_treatment(made, warned, days, doubtful):
    adlb = f"builder: adlb\nadd: [ONTRTFL]\non_treatment: {{until: TRTEDT, days_after: {days}}}"
    made(LB=results("LB", "", "X|1|2014-06-09", "X|2|2014-07"), adlb=adlb)
    assert ("undated-result" in warned()) == doubtful


@pytest.mark.parametrize(("visits", "doubtful"), [((2, 3), True), ((2,), False)])
def test_two_sites_that_only_some_subjects_have(made, warned, visits, doubtful):
    rows = [
        f"SIZE|9|2014-06-1{n}T0{at}:00|{n}|{site}" for n in visits for at, site in enumerate(["ARM", "LEG"])
    ]
    fa = results("FA", "VISITNUM --LOC", *rows) + "\nB|SIZE|1|2014-06-12|2|ARM"
    made(FA=fa, adfa="builder: findings\nlabel: Sites\nsource: FA\nbaseline: null")
    assert ("unlike-results" in warned()) == doubtful


def test_the_end_of_treatment_in_a_platform_s_substudy(made):
    ds = "USUBJID|DSDECOD|DSCAT|DSSCAT|DSSTDTC\n"
    ds += "A|ADVERSE EVENT|DISPOSITION EVENT|END OF TREATMENT - SUBSTUDY A|2014-06-19"
    assert made(DS=ds)["ADSL"].select("EOTSTT", "EOSSTT").row(0) == ("DISCONTINUED", "ONGOING")


def test_a_shared_visit_that_overrides_the_windows(made, warned):
    adlb = "builder: adlb\nwindows: {Week 8: {number: 8, target: 57, low: 2, high: 99}}"
    lb = results("LB", "VISIT", "X|1|2014-06-09|SCREENING", "X|2|2014-08-01|UNSCHEDULED")
    made(LB=lb, adlb=adlb, study="variables: {AVISIT: \"NULLIF(VISIT, 'UNSCHEDULED')\"}")
    assert "window-side" in warned()


@pytest.mark.parametrize(("unit", "doubtful"), [("mL/s/1.73m2", True), ("mL/min/1.73 m^2", False)])
def test_a_parameter_that_is_filled_in_another_unit(made, warned, unit, doubtful):
    lb = results("LB", "--STRESU", f"GFR|1.5|2014-06-09|{unit}", "CREAT|80|2014-06-18|umol/L")
    inputs = "{creatinine: CREAT, age: AGE, sex: SEX}"
    keys = f"label: GFR, formula: egfr, inputs: {inputs}, fill: true"
    made(LB=lb, adlb=f"builder: adlb\nparameters: {{GFR: {{{keys}}}}}")
    assert ("mixed-units" in warned()) == doubtful


def test_a_window_that_straddles_an_extension_does_not_restart_the_visits(made):
    days = {"06-09": 0, "07-09": 4, "07-11": 4, "08-05": 8}
    lb = results("LB", "VISITNUM VISIT", *(f"X|{n}|2014-{day}|{n}|W{n}" for day, n in days.items()))
    lb += "\nB|X|1|2014-06-09|0|W0\nB|X|7|2014-07-08|4|W4"
    ex = OPEN_LABEL["EX"].format(end="2014-07-09").rstrip() + "\nB|DRUG|10|QD|BLINDED|2014-06-10|2014-07-09"
    adlb = "builder: adlb\nrecords: {add: locf, visits: [W4, W8]}"
    found = made(**OPEN_LABEL | {"EX": ex}, LB=lb, adlb=adlb)["ADLB"].filter(DTYPE="LOCF")
    assert found.select("USUBJID", "AVISIT", "AVAL").rows() == [("B", "W8", 7)]


@pytest.mark.parametrize(("later", "doubtful"), [("L", True), ("LR", False)])
def test_an_average_of_both_eyes_and_then_of_one(made, warned, later, doubtful):
    rows = [f"IOP|20|2014-06-09|1|{side}" for side in "LR"] + [
        f"IOP|18|2014-06-18|2|{side}" for side in later
    ]
    adoe = "builder: findings\nlabel: Eyes\nsource: OE\nrecords: {add: average, by: VISITNUM}"
    made(OE=results("OE", "VISITNUM --LAT", *rows), adoe=adoe)
    assert ("unlike-results" in warned()) == doubtful


def test_a_date_that_stands_in_for_the_time_of_a_dose_is_a_whole_day(made):
    adlb = "builder: adlb\nbaseline: {last_before: _REFDTM}\n"
    adlb += "variables: {_RANDDT: \"DATE '2014-06-10'\", _REFDTM: 'COALESCE(TRTSDTM, _RANDDT)'}"
    lb = results("LB", "", "X|35|2014-06-01", "X|28|2014-06-10T08:00")
    ex = exposure("EXDOSU", "B|D|5|2014-06-10T09:00||mg")
    assert set(made(EX=ex, LB=lb, adlb=adlb)["ADLB"]["BASE"]) == {28}


def test_the_mean_of_tied_readings_though_sdtm_flags_one(made):
    lb = results("LB", "--LOBXFL", "X|160|2014-06-10|", "X|140|2014-06-10|Y")
    assert set(made(LB=lb, adlb="builder: adlb\nbaseline: {ties: mean}")["ADLB"]["BASE"]) == {150}


@pytest.mark.parametrize(("removed", "doubtful"), [("2014-12-10", True), ("2014-06-10", False)])
def test_an_implant_that_is_still_in_place(made, warned, removed, doubtful):
    made(EX=exposure("EXDOSFRQ", "A|D|5|2014-06-10||ONCE", f"B|D|5|2014-06-10|{removed}|ONCE"))
    assert ("open-dosing" in warned()) == doubtful


@pytest.mark.parametrize(("counted_from", "expected"), [("2014-06-09", 6), ("2014-06-10", 4)])
def test_a_time_point_after_a_dose_of_the_run_in(made, counted_from, expected):
    rows = [f"X|6|2014-06-10|12 H POST-DOSE|3|{counted_from}", "X|3|2014-06-10|2 H POST-DOSE|2|2014-06-10"]
    lb = results("LB", "--TPT --TPTNUM --RFTDTC", "X|4|2014-06-01|||", *rows)
    assert base(made, lb) == {expected}


def test_a_baseline_by_its_imputed_date_alone(made, warned):
    lb = results("LB", "VISIT", "X|20|2014-05-20|SCREENING", "X|90|2014-06|WEEK 1")
    made(LB=lb, adlb="builder: adlb\nvariables: {ADT: {date: {impute: day}}}")
    assert "baseline-guessed" in warned()


@pytest.mark.parametrize(("stored", "doubtful"), [(3.599999997764826, True), (3.6, False)])
def test_a_result_on_its_limit_that_was_stored_short(made, warned, stored, doubtful):
    made(
        LB=results("LB", "--STRESC --STNRLO --STNRHI", f"K|{stored}|2014-06-09|3.6|3.6|5"),
        adlb="builder: adlb",
    )
    assert ("range-differs" in warned()) == doubtful


def test_a_background_treatment_with_no_amount_is_no_reference_dose(made):
    ex = exposure(
        "EXDOSU", "A|D|5|2014-06-10T08:00||mg", "A|FOLATE||2014-06-10||", "A|IRON||2014-06-10T09:00||"
    )
    adpk = made(EX=ex, PC=results("PC", "", "D|4|2014-06-10T10:00"), adpk="builder: adpk")["ADPK"]
    assert adpk["ARRLT"][0] == 2


@pytest.mark.parametrize(("time", "doubtful"), [("", True), ("T12:00", False)])
def test_the_last_time_point_on_treatment_has_no_time(made, warned, time, doubtful):
    lb = results("LB", "--TPT --TPTNUM", "X|1|2014-06-18T09:00|1 H|1", f"X|2|2014-06-18{time}|4 H|2")
    made(LB=lb, adlb="builder: adlb\nadd: [LVOTFL]")
    assert ("undated-result" in warned()) == doubtful


def test_a_long_rest_may_precede_the_dose(made, warned):
    base(made, results("LB", "--TPT", "X|1|2014-06-01|", "X|2|2014-06-10|AFTER 30 MINUTES SUPINE"))
    assert "baseline-guessed" in warned()


def test_the_same_time_points_after_two_doses_of_a_day(made, warned):
    doses = {"09": "MORNING DOSE", "21": "EVENING DOSE"}
    rows = [f"X|1|2014-06-1{n}T{at}:00|{n}|1 H|1|{dose}" for n in (2, 3) for at, dose in doses.items()]
    made(LB=results("LB", "VISITNUM --TPT --TPTNUM --TPTREF", *rows), adlb="builder: adlb\nbaseline: null")
    assert "unlike-results" in warned()


@pytest.mark.parametrize(("stated", "doubtful"), [("08:00", True), ("10:30", False)])
def test_an_infusion_that_is_resumed(made, warned, stated, doubtful):
    ex = exposure("EXDOSU", "A|D|1|2014-06-10T08:00|2014-06-10T08:30|mg", "A|D|2|2014-06-10T10:30||mg")
    made(
        EX=ex, PC=results("PC", "--RFTDTC", f"D|4|2014-06-10T12:00|2014-06-10T{stated}"), adpk="builder: adpk"
    )
    assert ("reference-dose" in warned()) == doubtful


def test_a_start_that_is_imputed_past_its_end(made, warned):
    ae = "USUBJID|AETERM|AEDECOD|AESTDTC|AEENDTC\nA|Cold|Cold|2014-06|2014-06-05"
    made(
        AE=ae,
        adae="builder: adae\nvariables: {ASTDT: {date: {from: AESTDTC, impute: day, not_before: TRTSDT}}}",
    )
    assert "end-before-start" in warned()


@pytest.mark.parametrize(("stated", "doubtful"), [("HIGH", True), ("NORMAL", False)])
def test_a_result_that_sdtm_calls_high_has_no_range(made, warned, stated, doubtful):
    lb = results("LB", "--STNRHI --NRIND", "X|1|2014-06-01|5|NORMAL", f"X|9|2014-06-12||{stated}")
    made(LB=lb, adlb="builder: adlb")
    assert ("range-differs" in warned()) == doubtful


def test_a_sample_before_a_bolus_is_not_its_first_concentration(made):
    samples = ("D|2|2014-06-10T07:45", "D|80|2014-06-10T09:00", "D|40|2014-06-10T10:00")
    adpp = made(
        EX=exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg"),
        PC=results("PC", "", *samples),
        adpk="builder: adpk",
        adpp="builder: adpp\nnca: {route: bolus}\nparameters: {C0: {}}",
    )["ADPP"]
    assert adpp["AVAL"].to_list() == [pytest.approx(160)]


@pytest.mark.parametrize(("where", "doubtful"), [("", True), ("where: ANL01FL = 'Y'", False)])
def test_a_concentration_that_was_ruled_out(made, warned, where, doubtful):
    samples = ("D|80|2014-06-10T09:00|1|1 H", "D|400|2014-06-10T10:00|1|2 H")
    made(
        EX=exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg"),
        PC=results("PC", "VISITNUM --TPT", *samples),
        adpk="builder: adpk\nvariables: {_USABLE: {only: AVAL < 100}}",
        adpp=f"builder: adpp\nnca: {{route: extravascular}}\nparameters: {{CMAX: {{}}}}\n{where}",
    )
    assert ("empty-record-chosen" in warned()) == doubtful


def test_a_computed_parameter_sees_the_mean_of_tied_baselines(made):
    spec = "builder: adlb\nbaseline: {ties: mean}\nparameters:\n  X: {}\n"
    spec += "  PEAK: {label: Peak, of: X, where: APOBLFL = 'Y', by: [], summary: MAX(CHG)}"
    adlb = made(LB=results("LB", "", "X|4|2014-06-01", "X|6|2014-06-01", "X|9|2014-06-15"), adlb=spec)["ADLB"]
    assert adlb.filter(PARAMCD="PEAK")["AVAL"].to_list() == [4]


@pytest.mark.parametrize(("order", "expected"), [("[AVAL, ADT]", ["Y", None]), ("AVAL", [None, "Y"])])
def test_noise_does_not_outrank_the_next_key(made, order, expected):
    lb = results("LB", "", "X|30.3|2014-06-12", "X|30.299999999999997|2014-06-15")
    spec = f"builder: adlb\nvariables: {{LOWFL: {{label: Lowest, flag: {{by: PARAMCD, first: {order}}}}}}}"
    assert made(LB=lb, adlb=spec)["ADLB"]["LOWFL"].to_list() == expected


@pytest.mark.parametrize(("start", "doses"), [("10T00:10", 5), ("10T22:10", 4)])
def test_a_first_bedtime_dose_after_midnight(made, start, doses):
    ex = exposure("EXDOSFRQ", f"A|D|5|2014-06-{start}|2014-06-13T23:30|QHS")
    adex = made(EX=ex, adex="builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}")["ADEX"]
    assert adex["AVAL"].to_list() == [doses]


@pytest.mark.parametrize(("other", "doubtful"), [("PRE-DOSE SUPINE", True), ("3 MIN STANDING", False)])
def test_minutes_beside_a_posture_may_count_from_the_dose(made, warned, other, doubtful):
    base(made, results("LB", "--TPT", f"X|1|2014-06-01|{other}", "X|2|2014-06-10|5 MIN SUPINE"))
    assert ("baseline-guessed" in warned()) == doubtful


@pytest.mark.parametrize(("arm", "ongoing"), [("Placebo + Chemo", True), ("ABC + Chemo", False)])
def test_placebo_beside_chemotherapy_is_entered_as_no_drug(made, warned, arm, ongoing):
    rows = ["A|ABC|0|2014-06-10||QD", "A|CHEMO|9|2014-06-10|2014-06-10|ONCE", "B|ABC|5|2014-06-10||QD"]
    adsl = made(DM=f"USUBJID|ARM\nA|{arm}\nB|ABC + Chemo", EX=exposure("EXDOSFRQ", *rows))["ADSL"]
    assert (adsl["TRTEDT"][0] is None) == ongoing
    assert ("zero-dose" in warned()) == ongoing


@pytest.mark.parametrize(("epoch", "status"), [("FOLLOW-UP", "DISCONTINUED"), ("SCREENING", None)])
def test_an_untreated_control_is_no_screen_failure(made, epoch, status):
    adsl = made(
        DM="USUBJID|ARM|ARMNRS\nA|Drug|\nB||NOT ASSIGNED",
        EX=exposure("EXDOSU", "A|D|1|2014-06-10|2014-06-10|mg"),
        DS=f"USUBJID|DSCAT|DSDECOD|EPOCH|DSSTDTC\nB|DISPOSITION EVENT|LOST TO FOLLOW-UP|{epoch}|2014-07-01",
    )["ADSL"]
    assert adsl["EOSSTT"][1] == status


@pytest.mark.parametrize(("arm", "doubtful"), [("Both", True), ("One", False)])
def test_a_subject_between_two_drugs(made, warned, arm, doubtful):
    doses = (
        f"{one}|1|2014-06-{day}|2014-06-{day}|mg" for one, day in [("A|X", 10), ("B|X", 10), ("B|Y", 20)]
    )
    ends = (
        f"{who}|DISPOSITION EVENT|END OF TREATMENT - {drug}|COMPLETED|2014-06-{day}"
        for who, drug, day in [("A", "X", 10), ("B", "X", 10), ("B", "Y", 20)]
    )
    made(
        DM=f"USUBJID|ARM\nA|{arm}\nB|Both",
        EX=exposure("EXDOSU", *doses),
        DS="\n".join(["USUBJID|DSCAT|DSSCAT|DSDECOD|DSSTDTC", *ends]),
    )
    assert ("unclear-disposition" in warned()) == doubtful


@pytest.mark.parametrize(("point", "expected"), [("-0,5 H", 2), ("0,5 H", 1), ("0:30", 1), ("0H30", 1)])
def test_other_ways_to_write_half_an_hour(made, point, expected):
    assert base(made, results("LB", "--TPT", "X|1|2014-06-01|", f"X|2|2014-06-10|{point}")) == {expected}


@pytest.mark.parametrize(("frequency", "expected"), [("Q4W", "Y"), ("ONCE", None)])
def test_the_hours_of_each_session_of_an_ongoing_therapy(made, frequency, expected):
    cm = "USUBJID|CMTRT|CMDECOD|CMSTDTC|CMDOSFRQ|CMDUR|CMENRTPT|CMENTPT\n"
    cm += f"A|IG|IG|2014-01-05|{frequency}|PT3H|ONGOING|2014-01-05"
    assert made(CM=cm, adcm="builder: adcm")["ADCM"]["ONTRTFL"][0] == expected


def test_a_dose_of_none_in_words(made):
    ex = exposure("EXDOSTXT", "B|D||2014-06-10|2014-06-12|5-10", "B|D||2014-06-13|2014-06-20|0")
    assert made(EX=ex)["ADSL"]["TRTEDT"][1].day == 12


@pytest.mark.parametrize(("days", "expected"), [(["06-10", "07-02"], [1, 1]), (["06-10"], [None])])
def test_a_record_for_each_dose_has_a_frequency_and_no_end(made, days, expected):
    ex = exposure("EXDOSFRQ", *(f"A|D|5|2014-{day}||Q3W" for day in days))
    adex = made(EX=ex, adex="builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}")["ADEX"]
    assert adex["AVAL"].to_list() == expected


@pytest.mark.parametrize(("amount", "doubtful"), [(0, True), (5, False)])
def test_the_first_dose_of_a_period_is_held(made, warned, amount, doubtful):
    doses = [
        ("D|5", "06-10", "BLINDED"),
        (f"E|{amount}", "07-10", "OPEN LABEL"),
        ("E|5", "07-17", "OPEN LABEL"),
    ]
    ex = exposure("EPOCH", *(f"A|{dose}|2014-{day}|2014-{day}|{epoch}" for dose, day, epoch in doses))
    made(**OPEN_LABEL | {"EX": ex}, adex="builder: adex\nparameters: {D: {label: Dose, value: EXDOSE}}")
    assert ("period-differs" in warned()) == doubtful


@pytest.mark.parametrize(
    ("name", "rows", "sums"),
    [
        ("TRLNKID", ["T1|1|10", "T1.1|2|4", "T1.2|2|5", "T1.1|3|3"], [9, 10]),
        ("TRLNKID", ["T1|1|10", "T1|2|9", "NEW.1|2|2", "T1|3|8", "NEW.1|3|2", "NEW.2|3|3"], [10, 11, 13]),
        ("TRLOC", ["ARM|1|10", "TRUNK|1|5", "ARM|2|4"], [15]),
        ("TRLOC", ["ARM|1|10", "TRUNK|2|5"], [5, 10]),
    ],
)
def test_a_sum_lacks_a_fragment_or_a_site(made, name, rows, sums):
    tr = f"USUBJID|TRTESTCD|{name}|VISITNUM|TRSTRESN\n" + "\n".join(f"A|D|{row}" for row in rows)
    total = "{SUM: {label: Sum, of: D, by: [VISITNUM], summary: SUM(AVAL), incomplete: drop}}"
    spec = f"builder: findings\nlabel: T\nsource: TR\nbaseline: null\nparameters: {total}"
    assert made(TR=tr, adtr=spec)["ADTR"].filter(PARAMCD="SUM")["AVAL"].sort().to_list() == sums


@pytest.mark.parametrize(
    ("keys", "flag", "kinds"),
    [
        ("source: ADAE", "Y", {"source-differs"}),
        ("source: ADAE\non_treatment: {until: TRTEDT}", None, set()),
        ("source: {from: ADAE, set: {TRTEMFL: TRTEMFL}}", None, set()),
    ],
)
def test_a_dataset_from_adam_derives_its_flags_again(made, warned, keys, flag, kinds):
    built = made(
        EX=ONE_DOSE,
        AE="USUBJID|AETERM|AEDECOD|AESTDTC\nA|Cold|Cold|2014-08-01",
        adae="builder: adae\non_treatment: {until: TRTEDT}",
        adaesi=f"builder: adae\n{keys}",
    )
    assert (built["ADAESI"]["TRTEMFL"][0], warned()) == (flag, kinds)


def test_first_occurrences_that_a_subset_has_lost(made, warned):
    ae = "USUBJID|AETERM|AEDECOD|AESTDTC\nA|Cold|Cold|2014-06-12\nA|Rash|Rash|2014-06-13"
    made(AE=ae, adae="builder: adae", adaesi="builder: adae\nsource: ADAE\nwhere: AEDECOD = 'Rash'")
    assert warned() == {"source-differs"}


def test_randomised_by_mistake_ends_the_study(made):
    ds = "USUBJID|DSCAT|DSDECOD|DSSTDTC\nA|DISPOSITION EVENT|RANDOMIZED BY MISTAKE|2014-07-01"
    assert made(DS=ds)["ADSL"]["EOSSTT"][0] == "DISCONTINUED"


@pytest.mark.parametrize(("where", "hours"), [("EXTRT = 'D'", 26), ("EXDOSE >= 0", 2)])
def test_choosing_a_drug_leaves_its_held_doses_out(made, where, hours):
    ex = exposure("EXDOSU", "B|D|5|2014-06-10T08:00||mg", "B|D|0|2014-06-11T08:00||mg")
    pc = "USUBJID|PCTESTCD|PCSTRESN|PCDTC\nB|D|4|2014-06-11T10:00"
    assert made(EX=ex, PC=pc, adpk=f"builder: adpk\ndoses: {{where: {where}}}")["ADPK"]["ARRLT"][0] == hours


@pytest.mark.parametrize(
    ("record", "doses", "doubtful"),
    [("07:45|BID", 5, False), ("20:00|BID", 6, False), ("13:00|TID", 9, True)],
)
def test_only_the_last_dose_has_a_time(made, warned, record, doses, doubtful):
    ex = exposure("EXDOSFRQ", f"A|D|5|2014-06-10|2014-06-12T{record}")
    adex = made(EX=ex, adex="builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}")["ADEX"]
    assert (adex["AVAL"][0], "dose-count" in warned()) == (doses, doubtful)


def test_a_rescreening_with_a_high_number_and_no_day(made):
    lb = results("LB", "VISIT VISITNUM", "X|84|2014-06|RESCREENING|91", "X|80|2014-06-10|DAY 1|2")
    assert base(made, lb) == {80}


@pytest.mark.parametrize(("day", "doubtful"), [(1, True), (8, False)])
def test_a_numbered_visit_with_no_full_date(made, warned, day, doubtful):
    base(made, results("LB", "VISITNUM VISITDY", "X|1|2014-05-20|1|-21", f"X|2|2014-06|2|{day}"))
    assert ("undated-result" in warned()) == doubtful


@pytest.mark.parametrize(("point", "doubtful"), [("24 H", True), ("12 H", False), ("0-24 H", False)])
def test_a_time_point_that_cannot_be_on_the_day_of_its_dose(made, warned, point, doubtful):
    base(made, results("LB", "--TPT", "X|1|2014-06-09|", f"X|2|2014-06-10|{point}"))
    assert ("baseline-guessed" in warned()) == doubtful


@pytest.mark.parametrize("text", ["DEFERRED", "NOT EXAMINED"])
def test_an_examination_that_was_put_off(made, text):
    pe = f"USUBJID|PETESTCD|PESTRESC|PEDTC\nA|SKIN|NORMAL|2014-06-01\nA|SKIN|{text}|2014-06-09"
    assert set(made(PE=pe, adpe="builder: findings\nlabel: P\nsource: PE")["ADPE"]["BASEC"]) == {"NORMAL"}


@pytest.mark.parametrize(("time", "doubtful"), [("MRRLT / 24", True), ("AFRLT", False)])
def test_a_profile_in_days(made, warned, time, doubtful):
    made(
        EX=exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg"),
        PC=results("PC", "", "D|80|2014-06-11T08:00"),
        adpk="builder: adpk",
        adpp=f"builder: adpp\nnca: {{route: extravascular, time: {time}}}\nparameters: {{CMAX: {{}}}}",
    )
    assert ("mixed-units" in warned()) == doubtful


@pytest.mark.parametrize(("ended", "number"), [("2014-06-12T08:00", 2), ("", 1)])
def test_a_collection_starts_just_before_its_dose(made, ended, number):
    ex = exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg", "A|D|2|2014-06-11T08:00||mg")
    pc = results("PC", "--ENDTC", f"D|4|2014-06-11T07:55|{ended}")
    assert made(EX=ex, PC=pc, adpk="builder: adpk")["ADPK"]["DOSENUM"][0] == number


@pytest.mark.parametrize(("ended", "period"), [("2014-07-11T08:00", 2), ("", 1)])
def test_a_collection_runs_past_the_dose_of_the_next_period(made, ended, period):
    ex = exposure("EPOCH", "A|D|5|2014-06-10T08:00||BLINDED", "A|E|5|2014-07-10T08:00||OPEN LABEL")
    lb = results("LB", "--ENDTC --TPT", f"X|4|2014-07-10T07:55|{ended}|0-24 H POST-DOSE")
    assert made(**OPEN_LABEL | {"EX": ex}, LB=lb, adlb="builder: adlb")["ADLB"]["APERIOD"][0] == period


@pytest.mark.parametrize(("text", "doubtful"), [(">1000", True), ("<1", False)])
def test_a_rule_for_what_is_below_the_assay_says_nothing_of_what_is_above(made, warned, text, doubtful):
    pc = results("PC", "--STRESC", f"D||2014-06-10T09:00|{text}")
    made(EX=exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg"), PC=pc, adpk="builder: adpk\nblq: {}")
    assert ("no-number" in warned()) == doubtful


def test_completing_the_baseline_epoch_ends_nothing(made):
    ds = "USUBJID|DSCAT|DSDECOD|EPOCH|DSSTDTC\nA|DISPOSITION EVENT|COMPLETED|BASELINE|2014-06-10"
    assert made(EX=ONE_DOSE, DS=ds)["ADSL"]["EOSSTT"][0] == "ONGOING"


@pytest.mark.parametrize(("amount", "last"), [("THIN LAYER", 28), ("NONE", 12)])
def test_a_course_with_its_amount_in_words(made, amount, last):
    rows = ["B|D||2014-06-10|2014-06-12|THIN LAYER|", f"B|D||2014-06-13|2014-06-28|{amount}|REFUSED ONE"]
    assert made(EX=exposure("EXDOSTXT EXADJ", *rows))["ADSL"]["TRTEDT"][1].day == last


@pytest.mark.parametrize(
    ("point", "expected"), [("2014-07-01", "Y"), ("END OF STUDY", "Y"), ("SCREENING", None)]
)
def test_the_duration_so_far_of_what_is_ongoing(made, point, expected):
    cm = f"USUBJID|CMTRT|CMDECOD|CMSTDTC|CMDUR|CMENRTPT|CMENTPT\nA|X|X|2012-01-05|P2Y|ONGOING|{point}"
    assert made(CM=cm, adcm="builder: adcm")["ADCM"]["ONTRTFL"][0] == expected


def test_a_frequency_in_words(made):
    ex = exposure("EXDOSFRQ", "A|D|5|2014-06-10|2014-06-12|Twice daily")
    assert (
        made(EX=ex, adex="builder: adex\nparameters: {N: {label: D, value: NDOSES}}")["ADEX"]["AVAL"][0] == 6
    )


def test_an_injection_that_dosed_leaves_out_has_no_amount(made, warned):
    ex = exposure("EXDELIV", "A|D||2014-06-10T08:00||N", "A|D|5|2014-06-11T08:00||Y")
    built = made(
        EX=ex,
        PC=results("PC", "", "D|4|2014-06-11T10:00"),
        adsl="builder: adsl\ndosed: EXDELIV = 'Y'",
        adpk="builder: adpk",
        adex="builder: adex\nparameters: {N: {label: Doses, value: NDOSES}}",
    )
    assert (built["ADPK"]["AFRLT"][0], "dose-count" in warned()) == (2, True)


@pytest.mark.parametrize(("other", "expected"), [("|<5", "LOW"), ("5|5", "LOW"), ("6|6", "NORMAL")])
def test_the_mean_of_results_below_a_limit_is_below_it(made, other, expected):
    lb = results("LB", "--STRESC --STNRLO", "X||2014-06-12|<5|5")
    number, text = other.split("|")
    lb += f"\nA|X|{number}|2014-06-12|{text}|5"
    spec = "builder: adlb\nlimits: {below: limit}\nrecords: [{add: average, by: ADT}]"
    assert made(LB=lb, adlb=spec)["ADLB"].filter(DTYPE="AVERAGE")["ANRIND"][0] == expected


@pytest.mark.parametrize(("again", "doubtful"), [("09", True), ("01", False)])
def test_a_visit_that_is_repeated_is_averaged_with_itself(made, warned, again, doubtful):
    days = [("01", 1), (again, 1), ("15", 2), ("15", 2)]
    lb = results("LB", "VISITNUM", *(f"X|{n}|2014-06-{day}|{visit}" for n, (day, visit) in enumerate(days)))
    made(LB=lb, adlb="builder: adlb\nrecords: [{add: average, by: VISITNUM}]")
    assert ("unlike-results" in warned()) == doubtful


@pytest.mark.parametrize(("second", "doubtful"), [("07-10", True), ("06-10", False)])
def test_parameters_that_were_calculated_at_the_end(made, warned, second, doubtful):
    pp = results("LB", "--RFTDTC", "X|1|2014-07-12|2014-06-10", f"Y|2|2014-07-12|2014-{second}")
    made(
        **OPEN_LABEL | {"EX": OPEN_LABEL["EX"].format(end="2014-07-09")},
        LB=pp,
        adlb="builder: adlb\nbaseline: null",
    )
    assert ("period-differs" in warned()) == doubtful


def test_only_the_first_treatment_has_a_number(made, warned):
    adsl = OPEN_LABEL["adsl"].split("variables")[0] + "\nvariables: {TRT01AN: '1'}"
    made(
        **OPEN_LABEL | {"adsl": adsl, "EX": OPEN_LABEL["EX"].format(end="2014-07-09")},
        LB=results("LB", "", "X|1|2014-07-12"),
        adlb="builder: adlb\nadd: [TRTAN]",
    )
    assert "left-out" in warned()


@pytest.mark.parametrize(("number", "doubtful"), [("", True), (", ATPTN: '1'", False)])
def test_a_time_point_that_pools_others(made, warned, number, doubtful):
    lb = results("LB", "--TPT --TPTNUM", "X|1|2014-06-12|2 H A|1", "X|2|2014-06-12|2 H B|2")
    made(LB=lb, adlb=f"builder: adlb\nvariables: {{ATPT: \"'2 H'\"{number}}}")
    assert ("time-point-differs" in warned()) == doubtful


def test_injection_sites_that_take_turns_leave_a_total_whole(made):
    doses = [("10", "ARM", 1), ("11", "THIGH", 1), ("12", "ARM", 2)]
    ex = exposure("EXLOC VISITNUM", *(f"A|D|5|2014-06-{day}|2014-06-{day}|{at}|{n}" for day, at, n in doses))
    spec = "builder: adex\nparameters:\n  D: {label: Dose, value: EXDOSE}\n"
    spec += "  T: {label: Total, of: D, by: [VISITNUM], summary: SUM(AVAL), incomplete: drop}"
    assert made(EX=ex, adex=spec)["ADEX"].filter(PARAMCD="T")["AVAL"].sort().to_list() == [5, 10]


@pytest.mark.parametrize(("lasted", "expected"), [("PT24H", 1), ("PT5M", 2)])
def test_a_collection_whose_duration_runs_past_the_dose(made, lasted, expected):
    lb = results("LB", "--DUR", "X|1|2014-06-08T08:00|PT24H", f"X|2|2014-06-10T07:50|{lasted}")
    assert base(made, lb, EX=exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg")) == {expected}


@pytest.mark.parametrize(("last", "doubtful"), [("NOT CLOTTED", True), ("NEGATIVE", False)])
def test_a_test_whose_results_all_sound_spoiled(made, warned, last, doubtful):
    texts = ["CLOTTED", "CLOTTED", "CLOTTED", last]
    base(made, results("LB", "--STRESC", *(f"X||2014-06-0{n}|{text}" for n, text in enumerate(texts, 1))))
    assert ("text-not-analysed" in warned()) == doubtful


@pytest.mark.parametrize(("second", "doubtful"), [("11", True), ("20", False)])
def test_a_period_that_follows_on_the_next_day(made, warned, second, doubtful):
    ex = exposure("EPOCH", "A|D|5|2014-06-10T09:00||BLINDED", f"A|E|5|2014-06-{second}T09:00||OPEN LABEL")
    lb = results("LB", "", "X|4|2014-06-10T08:30")
    made(**OPEN_LABEL | {"EX": ex}, LB=lb, adlb="builder: adlb\ndays_before_period: 1")
    assert ("period-differs" in warned()) == doubtful


def test_a_profile_from_two_sites(made, warned):
    samples = (f"D|8|2014-06-10T{at}|1|{at[:2]} H" for at in ("09:00", "09:02", "10:00", "10:02"))
    made(
        EX=exposure("EXDOSU", "A|D|1|2014-06-10T08:00||mg"),
        PC=results("PC", "VISITNUM --TPT", *samples),
        adpk="builder: adpk",
        adpp="builder: adpp\nnca: {route: extravascular}\nparameters: {CMAX: {}}",
    )
    assert "empty-record-chosen" in warned()
