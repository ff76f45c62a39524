"""ADSL from awkward EX, EC and DS. Expected values are model-labelled, from docs/subjects.md."""

from datetime import date, datetime

import polars as pl
import pytest

from adam.derive.doses import dose_count
from tests.small import build_small

DM = "USUBJID|ARM|ACTARM\nA|Drug|Drug\nB|Drug|Drug"
OTHER = "B|X|10|QD|2020-01-01|2020-01-31|"


def ex(*rows):
    return "USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EXSTDTC|EXENDTC|EXADJ\n" + "\n".join(rows)


def ds(*rows):
    return "USUBJID|DSSCAT|EPOCH|DSDECOD|DSSTDTC|DSCAT\n" + "\n".join(
        f"{row}|DISPOSITION EVENT" for row in rows
    )


@pytest.mark.parametrize(
    ("rows", "last", "kinds"),
    [
        (["A|X|10|QD|2020-01-01||", "A|Y|5|ONCE|2020-01-20|2020-01-20|"], None, set()),
        (["A|X|10|QD|2020-01-01||", "A|X|20|QD|2020-01-10|2020-01-20|"], 20, set()),
        (["A|X|10||2020-01-01|2020-01-09|", "A|X|10||2020-01-20||"], None, set()),
        (["A|X|10|QD|2020-01-01|2020-01-09|", "A|X|0|QD|2020-01-10||"], 9, set()),
        (["A|X|1|QD|2020-01-01|2020-01-02|", "A|Y|5|QD|2020-01-03||", "A|Y|5|QD|2020-01-04||"], 4, set()),
        (
            [
                "A|X|1|QD|2020-01-01|2020-01-02|",
                "A|PLACEBO|0|QD|2020-01-01|2020-01-09|",
                "A|PLACEBO|0|QD|2020-01-10|2020-01-20|DOSE INTERRUPTED",
            ],
            9,
            set(),
        ),
        (["A|X|1|QD|2020-01-01|2020-01-02|", "A|GEL BASE|0|QD|2020-01-01|2020-01-09|"], 9, {"zero-dose"}),
        (
            ["A|X|10|QD|2020-01-01|2020-01-20|", "A|X|0|QD|2020-01-15|2020-01-20|"],
            20,
            {"overlapping-exposure"},
        ),
        (["A|PBO|0|ONCE|2020-01-01||", "A|PBO|0|ONCE|2020-01-15||DRUG WITHDRAWN"], 1, set()),
        (["A|PBO|0|QD|2020-01-01|2020-01-15|DRUG WITHDRAWN"], 15, set()),
        (["A|PBO|0|ONCE|2020-01-15T08:00|2020-01-15T10:10|INFUSION INTERRUPTED"], 15, set()),
        (
            ["A|PBO|0|ONCE|2020-01-01||", "A|PBO|0|ONCE|2020-01-15||RASH", "B|X|0|QD|2020-02-01||RASH"],
            15,
            {"zero-dose"},
        ),
        (["A|X|10|QD|2020-01-01||", "A|X|0|QD|2020-01-15||"], None, {"open-dosing"}),
    ],
)
def test_the_last_dose(made, warned, rows, last, kinds):
    adsl = made(DM=DM, EX=ex(*rows, OTHER))["ADSL"]
    assert (adsl["TRTEDT"][0], warned()) == (last and date(2020, 1, last), kinds)


def test_doses_come_from_ec_where_there_is_no_ex(tmp_path):
    ec = """USUBJID|ECTRT|ECMOOD|ECOCCUR|ECDOSE|ECSTDTC
        A|X|SCHEDULED||1|2020-01-01
        A|X|PERFORMED|N||2020-01-01
        A|X|PERFORMED|Y|1|2020-01-08"""
    adsl = build_small(tmp_path, DM="USUBJID|ARM\nA|Drug", EC=ec)["ADSL"]
    assert adsl.select("TRTSDT", "TRTEDT").rows() == [(date(2020, 1, 8),) * 2]


def test_a_run_in_is_a_warning_until_the_spec_leaves_it_out(made, warned):
    doses = (
        "USUBJID|EXTRT|EXDOSE|EPOCH|EXSTDTC\nA|PLACEBO|0|RUN-IN|2020-01-01\nA|PLACEBO|0|TREATMENT|2020-01-15"
    )
    parts = {"DM": "USUBJID|ARM\nA|Placebo", "EX": doses}
    assert (made(**parts)["ADSL"]["TRTSDT"][0].day, warned()) == (1, {"run-in"})
    spec = "builder: adsl\ndosed: _DOSED = 'Y' AND EPOCH <> 'RUN-IN'"
    assert (made(**parts, adsl=spec)["ADSL"]["TRTSDT"][0].day, warned()) == (15, set())


@pytest.mark.parametrize(
    ("dm", "kinds"),
    [
        ("ARM|RFXSTDTC\nA|Drug|2020-01-02\nB|Drug|2020-01-01", {"dosing-differs"}),
        ("ARM|RFSTDTC\nA|Drug|2020-01-15\nB|Drug|2020-01-01", {"run-in"}),
        ("ARM|ACTARM\nA|Drug|Not Treated\nB|Drug|Drug", {"safety-differs"}),
        ("ARM\nA|Drug\nB|Drug\nC|Placebo", {"arm-not-dosed"}),
        ("ARM|DTHFL|DTHDTC\nA|Drug|Y|2020-01-20\nB|Drug||", {"end-before-start"}),
    ],
)
def test_dm_is_compared_with_ex(made, warned, dm, kinds):
    made(DM=f"USUBJID|{dm}", EX=ex(OTHER.replace("B", "A"), OTHER))
    assert warned() == kinds


def test_another_arms_treatment_is_a_warning(made, warned):
    dm = "USUBJID|ARM|ACTARM\nA|Placebo|Placebo\nB|Drug|Drug"
    made(DM=dm, EX=ex("A|PLACEBO|0|QD|2020-01-01|2020-01-31|", "A|X|10|ONCE|2020-01-09||", OTHER))
    assert warned() == {"other-treatment"}


STUDY = "B|END OF STUDY||COMPLETED|2020-06-01"
EPOCHS = ["B||TREATMENT|COMPLETED|2020-02-01", "B||FOLLOW-UP|COMPLETED|2020-06-01"]


@pytest.mark.parametrize(
    ("rows", "study", "treatment", "kinds"),
    [
        (["A||SCREENING|COMPLETED|2019-12-30"], "ONGOING", "ONGOING", set()),
        (["A||TREATMENT|COMPLETED|2020-02-01"], "COMPLETED", "COMPLETED", set()),
        (["A||TREATMENT|COMPLETED|2020-02-01", *EPOCHS], "ONGOING", "COMPLETED", set()),
        (["A||TREATMENT|LOST TO FOLLOW-UP|2020-02-01", *EPOCHS], "DISCONTINUED", "DISCONTINUED", set()),
        (
            ["A||TREATMENT|ADVERSE EVENT|2020-02-01", *EPOCHS],
            "DISCONTINUED",
            "DISCONTINUED",
            {"unclear-disposition"},
        ),
        (
            ["A||TREATMENT|COMPLETED|2020-02-09", "A||FOLLOW-UP|DEATH|2020-02"],
            "DISCONTINUED",
            "COMPLETED",
            set(),
        ),
        (["A|SAFETY FOLLOW-UP||COMPLETED|2020-03-01", STUDY], "ONGOING", "ONGOING", set()),
        (["A|PK SUBSTUDY||WITHDRAWAL BY SUBJECT|2020-03-01", STUDY], "ONGOING", "ONGOING", set()),
        (["A|X||ADVERSE EVENT|2020-02-01", STUDY], "ONGOING", "DISCONTINUED", set()),
        (["A|STUDY INTERVENTION||ADVERSE EVENT|2020-02-01", STUDY], "ONGOING", "DISCONTINUED", set()),
        (
            ["A|FORM 7||ADVERSE EVENT|2020-02-01", STUDY],
            "DISCONTINUED",
            "DISCONTINUED",
            {"unclear-disposition"},
        ),
        (
            ["A||FOLLOW-UP|ADVERSE EVENT|2020-02-01", "A||FOLLOW-UP|COMPLETED|2020-06-01"],
            "COMPLETED",
            "COMPLETED",
            {"unclear-disposition"},
        ),
        (
            ["A|||ADVERSE EVENT|2020-02-01", "A|||COMPLETED|2020-06-01"],
            "COMPLETED",
            "COMPLETED",
            {"unclear-disposition"},
        ),
        (["A|END OF STUDY||STUDY COMPLETED|2020-03-01"], "COMPLETED", "COMPLETED", set()),
        (
            [
                "A||TREATMENT 1|COMPLETED|2020-02-01",
                "B||TREATMENT 1|COMPLETED|2020-02-01",
                "B||TREATMENT 2|COMPLETED|2020-03-01",
            ],
            "ONGOING",
            "ONGOING",
            set(),
        ),
        (
            [
                "A|END OF TREATMENT|TREATMENT|ADVERSE EVENT|2020-02-01",
                "A|OFF-TREATMENT OBSERVATION|FOLLOW-UP|COMPLETED|2020-03-01",
            ],
            "COMPLETED",
            "DISCONTINUED",
            set(),
        ),
        (
            [
                "A|TREATMENT PERIOD||WITHDRAWAL BY SUBJECT|2020-02-01",
                "B|TREATMENT PERIOD||COMPLETED|2020-02-01",
                "B|FOLLOW-UP PERIOD||COMPLETED|2020-03-01",
            ],
            "DISCONTINUED",
            "DISCONTINUED",
            set(),
        ),
        (
            ["A|END OF TREATMENT||LOST TO FOLLOW-UP|2020-02-01"],
            "ONGOING",
            "DISCONTINUED",
            {"unclear-disposition"},
        ),
        (
            ["A|END OF TREATMENT||ADVERSE EVENT|2020-02-01", "A|TREATMENT SUMMARY||COMPLETED|2020-03-01"],
            "ONGOING",
            "COMPLETED",
            {"unclear-disposition"},
        ),
        (
            [
                "A|STUDY PARTICIPATION|TREATMENT|COMPLETED|2020-02-01",
                "B|STUDY PARTICIPATION|TREATMENT|COMPLETED|2020-02-01",
                "B|STUDY PARTICIPATION|FOLLOW-UP|COMPLETED|2020-03-01",
            ],
            "ONGOING",
            "COMPLETED",
            set(),
        ),
        (["A|STUDY PARTICIPATION|SCREENING|COMPLETED|2019-12-31"], "ONGOING", "ONGOING", set()),
        (
            [
                "A|DOUBLE-BLIND PERIOD|BLINDED TREATMENT|COMPLETED|2020-02-01",
                "A|END OF STUDY|FOLLOW-UP|LOST TO FOLLOW-UP|2020-03-01",
            ],
            "DISCONTINUED",
            "COMPLETED",
            set(),
        ),
    ],
)
def test_status(made, warned, rows, study, treatment, kinds):
    parts = {"DM": DM, "EX": ex(OTHER.replace("B", "A"), OTHER), "DS": ds(*rows)}
    adsl = made(**parts, adsl="builder: adsl\nadd: EOTSTT")["ADSL"]
    assert (adsl["EOSSTT"][0], adsl["EOTSTT"][0], warned()) == (study, treatment, kinds)


def test_a_course_that_is_said_to_be_ongoing_outlasts_a_later_epoch(made):
    doses = """USUBJID|EXTRT|EXDOSE|EXDOSFRQ|EPOCH|EXSTDTC|EXENRTPT
        A|ORAL|10|QD|INDUCTION|2020-01-01|ONGOING
        A|IV|10|ONCE|MAINTENANCE|2020-04-20|"""
    assert made(EX=doses)["ADSL"]["TRTEDT"][0] is None


def test_two_doses_of_one_drug_in_a_crossover_are_a_warning(made, warned):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|X|10|2020-01-01\nA|X|50|2020-02-01"
    made(DM="USUBJID|ARM\nA|Low-High", EX=doses, adsl="builder: adsl\nperiods: [EXSEQ = 1, EXSEQ = 2]")
    assert warned() == {"other-treatment"}


def test_an_infusion_past_midnight_is_one_dose(made):
    doses = ex("A|X|500|Q24H|2020-01-01T23:30|2020-01-02T00:30|")
    spec = "builder: adex\nparameters: {N: {value: NDOSES}}"
    assert made(EX=doses, adex=spec)["ADEX"]["AVAL"].to_list() == [1]


@pytest.mark.parametrize(("later", "status"), [("TREATMENT 2", "ONGOING"), ("FOLLOW-UP", "COMPLETED")])
def test_the_doses_show_that_an_epoch_is_not_the_last(made, later, status):
    doses = f"""USUBJID|EXTRT|EXDOSE|EPOCH|EXSTDTC
        A|X|1|TREATMENT 1|2020-01-01
        B|X|1|TREATMENT 1|2020-01-01
        B|X|1|{later}|2020-02-01"""
    assert made(DM=DM, EX=doses, DS=ds("A||TREATMENT 1|COMPLETED|2020-01-20"))["ADSL"]["EOSSTT"][0] == status


def test_a_course_that_starts_in_the_evening_has_one_dose_that_day(made):
    doses = ex("A|X|5|BID|2020-01-20T20:00|2020-01-25|", "B|X|5|Q3W|2020-01-01|2020-02-12|")
    spec = "builder: adex\nparameters: {N: {value: NDOSES}}"
    assert made(EX=doses, adex=spec)["ADEX"]["AVAL"].to_list() == [11, 3]


@pytest.mark.parametrize(("second", "kinds"), [("Y", {"other-treatment"}), ("N", set())])
def test_numbered_epochs_without_periods(made, warned, second, kinds):
    doses = f"""USUBJID|EXTRT|EXDOSE|EPOCH|EXSTDTC|EXFAST
        A|X|10|TREATMENT 1|2020-01-01|N
        A|X|10|TREATMENT 2|2020-02-01|{second}"""
    made(DM="USUBJID|ARM|ACTARM\nA|Fed-Fasted|Fed-Fasted", EX=doses)
    assert warned() == kinds


def test_an_interruption_has_no_doses(made):
    rows = [
        "A|X|10|QD|2020-01-01|2020-01-10|",
        "A|X|0|QD|2020-01-11|2020-01-20|",
        "B|PLACEBO|0|QD|2020-01-01|2020-01-05|",
    ]
    spec = "builder: adex\nparameters: {N: {value: NDOSES}}"
    assert made(EX=ex(*rows), adex=spec)["ADEX"]["AVAL"].to_list() == [10, 0, 5]


def test_a_regimen_with_days_off_is_a_warning(made, warned):
    doses = ex("A|X|5|QD|2020-01-06|2020-02-16|TWO WEEKS ON TWO WEEKS OFF").replace("EXADJ", "EXDOSRGM")
    made(DM="USUBJID|ARM\nA|Drug", EX=doses, adex="builder: adex\nparameters: {N: {value: NDOSES}}")
    assert warned() == {"overlapping-exposure"}


def test_a_record_for_each_of_a_days_doses_is_a_warning(made, warned):
    doses = ex(*["A|X|5|BID|2020-01-06|2020-01-06|"] * 2)
    made(DM="USUBJID|ARM\nA|Drug", EX=doses, adex="builder: adex\nparameters: {N: {value: NDOSES}}")
    assert warned() == {"overlapping-exposure"}


def test_a_blinded_form_ends_the_treatments_that_it_names(made, warned):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|PLACEBO|0|2014-06-10\nB|X|5|2014-06-10\nB|PLACEBO|0|2014-06-10"
    events = """USUBJID|DSCAT|DSSCAT|DSDECOD|DSSTDTC
        A|DISPOSITION EVENT|X or matching placebo|ADVERSE EVENT|2014-06-19
        A|DISPOSITION EVENT|END OF STUDY|COMPLETED|2014-07-19
        B|DISPOSITION EVENT|X / PLACEBO|ADVERSE EVENT|2014-06-19"""
    found = made(EX=doses, DS=events)["ADSL"].select("EOTSTT", "EOSSTT").rows()
    assert found == [("DISCONTINUED", "COMPLETED"), ("DISCONTINUED", "ONGOING")]
    assert "unclear-disposition" not in warned()


@pytest.mark.parametrize(
    ("term", "gone", "status"),
    [
        ("WITHDREW FROM STUDY DRUG", "", "ONGOING"),
        ("WITHDREW FROM THE STUDY", "", "DISCONTINUED"),
        ("MOVED AWAY", "2014-06-19", "DISCONTINUED"),
    ],
)
def test_a_withdrawal_on_the_form_of_treatment(made, warned, term, gone, status):
    events = f"""USUBJID|DSCAT|DSSCAT|DSDECOD|DSTERM|DSSTDTC
        A|DISPOSITION EVENT|END OF STUDY|COMPLETED|COMPLETED|2014-07-19
        B|DISPOSITION EVENT|END OF TREATMENT|WITHDRAWAL BY SUBJECT|{term}|2014-06-19"""
    found = made(DM=f"USUBJID|ARM|RFPENDTC\nA|Placebo|\nB|Drug|{gone}", DS=events)["ADSL"]
    assert found.select("EOTSTT", "EOSSTT").row(1) == ("DISCONTINUED", status)
    assert "unclear-disposition" not in warned()


def test_a_form_for_a_class_of_drugs_ends_only_those(made):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC|EXENDTC\n" + "\n".join(
        f"{who}|{drug}|1|2020-01-01|2020-01-09" for who in "AB" for drug in ("MAB", "PLATIN", "TAXEL")
    )
    events = ds(
        "A|END OF TREATMENT - CHEMOTHERAPY||ADVERSE EVENT|2020-01-10",
        "B|END OF TREATMENT - CHEMOTHERAPY||ADVERSE EVENT|2020-01-10",
        "B|END OF TREATMENT - MAB||PROGRESSIVE DISEASE|2020-01-20",
    )
    adsl = made(EX=doses, DS=events)["ADSL"]
    assert adsl.select("EOTSTT", "DCTREAS").rows() == [
        ("ONGOING", None),
        ("DISCONTINUED", "PROGRESSIVE DISEASE"),
    ]


def test_off_treatment_is_the_form_that_ends_it(made, warned):
    events = ds(
        "A|OFF TREATMENT|TREATMENT|ADVERSE EVENT|2014-06-19",
        "A|OFF STUDY|FOLLOW-UP|COMPLETED|2014-12-01",
        "B|OFF TREATMENT|TREATMENT|ADVERSE EVENT|2014-06-19",
    )
    adsl = made(DS=events)["ADSL"]
    assert adsl.select("EOTSTT", "EOSSTT").rows() == [
        ("DISCONTINUED", "COMPLETED"),
        ("DISCONTINUED", "ONGOING"),
    ]
    assert not warned()


@pytest.mark.parametrize(
    ("domain", "status", "kinds"),
    [
        ({"SE": "USUBJID|SESTDTC|SEENDTC\nA|2014-06-10|2014-06-19\nA|2014-06-19|"}, "ONGOING", set()),
        ({"SE": "USUBJID|SESTDTC|SEENDTC\nA|2014-06-10|"}, "COMPLETED", set()),
        ({"SV": "USUBJID|SVSTDTC\nA|2014-07-19"}, "COMPLETED", {"unclear-disposition"}),
        ({"SV": "USUBJID|SVSTDTC\nA|19JUL2014"}, "COMPLETED", set()),
        ({"SV": "USUBJID|SVSTDTC\nA|2014-06-19T10:00"}, "COMPLETED", set()),
    ],
)
def test_a_subject_who_goes_on_after_the_only_epoch_in_ds(made, warned, domain, status, kinds):
    adsl = made(DS=ds("A||TREATMENT|COMPLETED|2014-06-19"), **domain)["ADSL"]
    assert (adsl["EOSSTT"][0], warned()) == (status, kinds)


@pytest.mark.parametrize(
    ("form", "status", "kinds"),
    [
        ("END OF STUDY INJECTIONS", "ONGOING", set()),
        ("END OF STUDY PATCHES", "DISCONTINUED", {"unclear-disposition"}),
        ("EARLY STUDY TERMINATION", "DISCONTINUED", set()),
    ],
)
def test_a_second_form_that_names_the_study(made, warned, form, status, kinds):
    events = ds(f"A|{form}||ADVERSE EVENT|2014-06-19", "B|END OF STUDY||COMPLETED|2014-07-19")
    assert (made(DS=events)["ADSL"]["EOSSTT"][0], warned()) == (status, kinds)


def test_a_patch_worn_overnight_is_one_dose():
    times = pl.DataFrame({"ON": [datetime(2021, 3, 10, 20)] * 2, "FRQ": "QD"})
    times = times.with_columns(OFF=pl.Series([datetime(2021, 3, 11, 8), datetime(2021, 3, 11, 19)]))
    assert dose_count(times, start="ON", end="OFF", frequency="FRQ").to_list() == [1, 2]


@pytest.mark.parametrize(
    ("drugs", "forms", "expected"),
    [
        (["MAB", "MAB DX"], ["B|MAB", "A|MAB DX"], "ONGOING"),
        (["MAB"], ["B|MAB", "A|RADIOTHERAPY"], "ONGOING"),
        (["MAB"], ["A|MAB", "B|RADIOTHERAPY"], "DISCONTINUED"),
    ],
)
def test_a_form_ends_only_the_treatment_that_it_names(made, drugs, forms, expected):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC\n" + "\n".join(f"{s}|{d}|1|2020-01-01" for s in "AB" for d in drugs)
    events = ds(*(f"{form.replace('|', '|END OF TREATMENT - ')}||ADVERSE EVENT|2020-01-10" for form in forms))
    assert made(EX=doses, DS=events)["ADSL"]["EOTSTT"][0] == expected


def test_background_treatment_is_a_warning_though_the_run_in_is_left_out(made, warned):
    doses = "USUBJID|EXTRT|EXDOSE|EXSTDTC|EPOCH|EXCAT\nA|X|1|2020-01-01|TREATMENT|BACKGROUND"
    made(EX=f"{doses}\nB|Y|1|2020-01-01|TREATMENT|", adsl="builder: adsl\ndosed: EPOCH <> 'RUN-IN'")
    assert warned() == {"run-in"}


@pytest.mark.parametrize(
    ("reason", "last", "kinds"), [("DELAYED - MISSED VISIT", 14, set()), ("DIARY MISSED", 1, {"zero-dose"})]
)
def test_a_reason_that_real_doses_have_too(made, warned, reason, last, kinds):
    rows = [f"{who}|2020-01-{when}" for who in ("A|PLACEBO|0", "B|X|5") for when in ("01|", f"14|{reason}")]
    adsl = made(EX="\n".join(["USUBJID|EXTRT|EXDOSE|EXSTDTC|EXADJ", *rows]))["ADSL"]
    assert (adsl["TRTEDT"][0].day, warned()) == (last, kinds)


@pytest.mark.parametrize(
    ("record", "last"),
    [("|PT46H", 26), ("QD|P7D", 30), ("ONCE|PT2H", 24), ("ONCE|PT13H", 25), ("QD|PT2H", None)],
)
def test_a_long_duration_ends_a_dose(made, record, last):
    ex = f"USUBJID|EXTRT|EXDOSE|EXSTDTC|EXDOSFRQ|EXDUR\nA|X|1|2021-03-24T12:00|{record}"
    assert made(EX=ex)["ADSL"]["TRTEDT"].dt.day()[0] == last


@pytest.mark.parametrize(
    ("lookup", "kinds"),
    [
        ("summary: MAX(CYCLE)", {"text-order"}),
        ("value: EXSEQ, last: CYCLE", {"text-order"}),
        ("summary: MAX(CAST(CYCLE AS DOUBLE))", set()),
    ],
)
def test_numbers_in_order_as_text_are_a_warning(made, warned, lookup, kinds):
    rows = (f"{who}|X|1|2021-03-{n:02}|{n}" for who in "AB" for n in (9, 10))
    spec = f"builder: adsl\nvariables: {{N: {{label: N, type: integer, lookup: {{from: EX, {lookup}}}}}}}"
    made(EX="\n".join(["USUBJID|EXTRT|EXDOSE|EXSTDTC|CYCLE", *rows]), adsl=spec)
    assert warned() == kinds


@pytest.mark.parametrize(("record", "flag"), [("Y|", "Y"), ("|50-75", "Y"), ("|", "N")])
def test_an_interrupted_infusion_that_is_said_to_be_given(made, record, flag):
    ex = f"USUBJID|EXTRT|EXDOSE|EXSTDTC|EXADJ|EXOCCUR|EXDOSTXT\nA|X||2021-03-24|INTERRUPTED|{record}"
    assert made(EX=ex)["ADSL"]["SAFFL"][0] == flag
