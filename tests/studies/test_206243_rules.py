"""Each rule of plan 206243 on a few records. Expected values are model-labelled, from the plan."""

from datetime import date

import polars as pl
import pytest

from adam.errors import AdamError
from tests.small import table

DOSE_DAYS = {1: "2018-03-10", 8: "2018-03-17", 15: "2018-03-24"}


def visit(day):
    if day is None:
        return {"VISIT": "UNSCHEDULED 9.1", "VISITNUM": 9.1, "VISITDY": None}
    return {
        "VISIT": f"DAY {day}" if day > 0 else "SCREENING",
        "VISITNUM": max(day, 0) + 1.0,
        "VISITDY": float(day),
    }


def result(subject, day, code, value, unit, category, point=None):
    when = {None: "2018-03-19", -10: "2018-03-01", **DOSE_DAYS}[day]
    return {
        "USUBJID": subject,
        "LBTESTCD": code,
        "LBTEST": code.title(),
        "LBCAT": category,
        "LBSTRESC": None if value is None else str(value),
        "LBSTRESN": None if value is None or isinstance(value, str) else float(value),
        "LBSTRESU": unit,
        "LBDTC": f"{when}T13:00",
        "LBTPT": point,
        "LBTPTNUM": {"0-5 H": 1.0, "5-24 H": 2.0, "0-24 H": 3.0}.get(point),
        "LBMETHOD": None,
        **visit(day),
    }


def urine(
    subject, day, early=500, late=1500, lactulose=20_000, mannitol=400_000, sucralose=40_000, unit="mL"
):
    """The same concentrations at both timepoints."""
    sugars = {"LACTULOS": lactulose, "MANNITOL": mannitol, "SUCRALOS": sucralose}
    return [
        result(subject, day, "VOLUME", early, unit, "PERMEABILITY", "0-5 H"),
        result(subject, day, "VOLUME", late, unit, "PERMEABILITY", "5-24 H"),
        *(
            result(subject, day, code, value, "ug/L", "PERMEABILITY", point)
            for code, value in sugars.items()
            for point in ("0-5 H", "0-24 H")
        ),
    ]


def frame(rows):
    made = pl.DataFrame(rows, infer_schema_length=None)
    empty = [name for name, kind in made.schema.items() if kind == pl.Null]
    return made.cast({name: pl.Float64 if name.endswith(("NUM", "STRESN")) else pl.String for name in empty})


def trial():
    """H: healthy. S: had a stray sugar. T, U: injured. L: lost after a dose. N: no dose. F: failed."""
    subjects = table("""
        USUBJID | STUDYGRP | BRTHDTC | SCREENED   | DSDECOD
        H       | HEALTHY  | 1953    | 2018-03-01 | COMPLETED
        S       | HEALTHY  | 1980    | 2018-03-01 | COMPLETED
        T       | TI       | 1952    | 2018-03-10 | DEATH
        U       | TI       | 1932    | 2018-03-10 | STUDY TERMINATED BY SPONSOR
        L       | HEALTHY  | 1980    | 2018-03-01 | LOST TO FOLLOW-UP
        N       | HEALTHY  | 1953    | 2018-06-29 | WITHDRAWAL BY SUBJECT
        F       | HEALTHY  | 1953    | 2018-06-30 | SCREEN FAILURE
    """)
    arm = pl.when(pl.col("USUBJID") != "F").then("STUDYGRP")
    doses = {"H": [1, 8, 15], "S": [1, 15], "T": [1, 8], "U": [8], "L": [1]}
    return {
        "DM": subjects.select(
            "USUBJID",
            "STUDYGRP",
            "BRTHDTC",
            SUBJID="USUBJID",
            ARM=arm,
            ACTARM=arm,
            RACE=pl.when(pl.col("USUBJID") == "H").then(pl.lit("MULTIPLE")).otherwise(pl.lit("WHITE")),
            RACEDET=pl.lit("Any"),
            RACE1=pl.lit("ASIAN"),
            RACE2=pl.lit("WHITE"),
        ),
        "SV": pl.concat(
            [
                subjects.select("USUBJID", VISIT=pl.lit("SCREENING"), SVSTDTC="SCREENED"),
                table("USUBJID|VISIT|SVSTDTC\nH|DAY 15|2018-03-24\nS|DAY 15|2018-03-24"),
            ]
        ),
        "DS": subjects.select(
            "USUBJID",
            "DSDECOD",
            DSTERM="DSDECOD",
            DSCAT=pl.lit("DISPOSITION EVENT"),
            DSSCAT=pl.lit("STUDY PARTICIPATION"),
            DSSTDTC=pl.lit("2018-07-01"),
        ),
        "EX": frame(
            [
                {
                    "USUBJID": subject,
                    "EXTRT": sugar,
                    "EXDOSE": 2.0,
                    "EXSTDTC": when,
                    "EXENDTC": when,
                    **visit(day),
                }
                for subject, days in doses.items()
                for day in days
                for when in [f"{DOSE_DAYS[day]}T08:00"]
                for sugar in ("MANNITOL", "SUCRALOSE")
            ]
        ),
        "VS": """
            USUBJID | VSTESTCD | VSSTRESN | VSSTRESU  | VISIT     | VISITNUM | VISITDY | VSDTC
            H       | HEIGHT   | 200      | cm        | SCREENING | 1        | -10     | 2018-03-01T09:00
            H       | WEIGHT   | 90       | kg        | SCREENING | 1        | -10     | 2018-03-01T09:00
            H       | HR       | 60       | beats/min | SCREENING | 1        | -10     | 2018-03-01T09:00
            H       | HR       | 64       | beats/min | DAY 1     | 2        | 1       | 2018-03-10T07:00
            H       | HR       | 70       | beats/min | DAY 8     | 9        | 8       | 2018-03-18T09:00
            S       | HR       | 70       | beats/min | DAY 1     | 2        | 1       | 2018-03-10T09:00
            L       | HR       | 70       | beats/min | DAY 1     | 2        | 1       | 2018-03-10T07:00
        """,
        "LB": frame([result("U", None, "CREAT", 200, "umol/L", "CHEMISTRY"), *urine("L", 1)]),
        "AE": "USUBJID|AETERM|AESTDTC|AEENDTC\nT|X|2018-03-12|2018-03-13",
        "DV": "USUBJID|DVEXCL\nS|EVALUABLE\nT|EVALUABLE",
        "FA": """
            USUBJID | FATESTCD | FASTRESC   | FASTRESN | VISIT     | VISITNUM | VISITDY | FADTC
            T       | TBSA     | 22.5       | 22.5     | SCREENING | 1        | -10     | 2018-03-10
            T       | HEALED   | N          |          | DAY 8     | 9        | 8       | 2018-03-17
            U       | HEALED   | Y          |          | DAY 28    | 29       | 28      | 2018-04-06
            U       | HEALDTC  | 2018-03-30 |          | DAY 28    | 29       | 28      | 2018-04-06
        """,
    }


@pytest.fixture
def build(small_study):
    def built(dataset, *needs, **domains):
        return small_study("206243", only=["ADSL", *needs, dataset], **trial() | domains)[dataset]

    return built


def by(records, keys, value):
    keys = keys.split()
    assert not records.select(keys).is_duplicated().any()
    return {row[0] if len(keys) == 1 else row[:-1]: row[-1] for row in records.select(*keys, value).rows()}


def test_populations_demography_and_completion(build):
    adsl = build("ADSL")

    def flagged(name):
        return set(adsl.filter(pl.col(name) == "Y")["USUBJID"])

    assert flagged("SCRNFL") == set("HSTULNF")
    # Vital signs (S's on the day of the dose), an adverse event and chemistry count. L's urine does not.
    assert flagged("SAFFL") == set("HSTU")
    assert flagged("EVALFL") == set("HTU")
    assert flagged("COMPLFL") == {"H"}  # S came on Day 15, but missed a dose
    assert by(adsl.drop_nulls("EXCLREAS"), "USUBJID", "EXCLREAS") == {
        "F": "Failed screening",
        "N": "Took no STM",
        "L": "No safety assessment after STM",
        "S": "Had a test sugar from another source",
    }
    # N is screened on 29 June and F on the 30th.
    assert by(adsl, "USUBJID", "AAGE") == {"H": 64, "S": 37, "T": 65, "U": 85, "L": 37, "N": 64, "F": 65}
    assert [by(adsl, "USUBJID", "AGEGR1")[subject] for subject in "HTU"] == ["18-64", "65-84", ">=85"]
    assert by(adsl.drop_nulls("BAUX"), "USUBJID", "BAUX") == {"T": 87.5}
    assert by(adsl.drop_nulls("BMIBL"), "USUBJID", "BMIBL") == {"H": 22.5}
    assert by(adsl, "USUBJID", "RACECOMB")["H"] == "ASIAN AND WHITE"


def test_fractional_excretion_and_the_ratio(build):
    adeff = build("ADEFF", LB=frame(urine("T", 1))).filter(pl.col("PARAMCD").str.contains("^FE|^LM"))
    # 20,000 ug/L x 0.5 L = 10,000 ug of 5 g, and the whole day has 2 L.
    assert by(adeff, "PARAMCD ATPT", "AVAL") == pytest.approx(
        {
            ("FELACT", "0-5 hours"): 0.002,
            ("FEMANN", "0-5 hours"): 0.1,
            ("FESUCR", "0-5 hours"): 0.01,
            ("LMRATIO", "0-5 hours"): 0.02,
            ("FELACT", "0-24 hours"): 0.008,
            ("FEMANN", "0-24 hours"): 0.4,
            ("FESUCR", "0-24 hours"): 0.04,
            ("LMRATIO", "0-24 hours"): 0.02,
        }
    )


def test_a_missing_volume_or_sugar_gives_no_result(build):
    records = [*urine("T", 1, early=None), *urine("T", 8, late=None), *urine("T", 15, mannitol=None)]
    adeff = build("ADEFF", LB=frame(records))
    assert set(adeff.filter(PARAMCD="FESUCR").select("AVISIT", "ATPT").rows()) == {
        ("Day 8", "0-5 hours"),
        ("Day 15", "0-5 hours"),
        ("Day 15", "0-24 hours"),
    }
    # No later visit stands in for Day 1.
    assert adeff.filter(PARAMCD="LMRATIO").select("AVISIT", "ATPT", "BASE", "CHG").rows() == [
        ("Day 8", "0-5 hours", None, None)
    ]


def test_a_volume_in_another_unit_stops_the_build(build):
    with pytest.raises(AdamError, match="VOLUME is in L, but the spec expects mL"):
        build("ADEFF", LB=frame(urine("T", 1, early=0.5, late=1.5, unit="L")))


def test_replicates_and_limits_come_before_the_formulas(build):
    again = result("T", 1, "LACTULOS", 40_000, "ug/L", "PERMEABILITY", "0-5 H") | {
        "LBDTC": "2018-03-10T13:05"
    }
    adeff = build("ADEFF", LB=frame([*urine("T", 1, sucralose="<1000"), again]))
    found = by(adeff.filter(ATPT="0-5 hours", ANL01FL="Y"), "PARAMCD", "AVAL")
    assert (found["LMRATIO"], found["FESUCR"]) == pytest.approx((0.03, 999 * 0.5 / 2e6))


def test_changes_and_the_healthy_average(build):
    lactulose = {1: 20_000, 8: 30_000, 15: 70_000, None: 900_000}
    records = [
        row for who in "HT" for day, value in lactulose.items() for row in urine(who, day, lactulose=value)
    ]
    ratio = build("ADEFF", LB=frame(records)).filter(PARAMCD="LMRATIO", ATPT="0-5 hours", ANL01FL="Y")
    healthy = ratio.filter(USUBJID="H")
    assert by(healthy, "AVISIT", "AVAL") == pytest.approx(
        {"Day 1": 0.02, "Day 8": 0.03, "Day 15": 0.07, "Average": 0.04, "Average after Day 1": 0.05}
    )
    changed = healthy.drop_nulls("CHG")
    assert by(changed, "AVISIT", "CHG") == pytest.approx(
        {"Day 8": 0.01, "Day 15": 0.05, "Average after Day 1": 0.03}
    )
    assert by(changed, "AVISIT", "PCHG") == pytest.approx(
        {"Day 8": 50, "Day 15": 250, "Average after Day 1": 150}
    )
    assert set(ratio.filter(USUBJID="T")["AVISIT"]) == {"Day 1", "Day 8", "Day 15"}


def test_biomarkers(build):
    values = [
        ("T", 1, 0.28),
        ("T", 8, "<0.15"),
        ("T", 15, 0.3),
        ("T", 15, 0.4),
        ("T", None, ">5.0"),
        ("U", 8, 0.5),
    ]
    records = [result(who, day, "OCCLUDIN", value, "ng/mL", "MUCOSAL DAMAGE") for who, day, value in values]
    adpd = build("ADPD", LB=frame(records))
    analysed = adpd.filter(USUBJID="T", ANL01FL="Y")
    assert by(analysed, "AVISIT", "AVAL") == pytest.approx({"Day 1": 0.28, "Day 8": 0.14, "Day 15": 0.35})
    assert by(analysed.drop_nulls("PCHG"), "AVISIT", "PCHG") == pytest.approx({"Day 8": -50, "Day 15": 25})
    assert adpd.filter(pl.col("AVISIT").is_null()).select("AVAL", "ADY").rows() == [(5.1, 10)]
    # U's first dose is at the Day 8 visit, which is study day 1 but no baseline.
    assert adpd.filter(USUBJID="U").select("ADY", "BASE", "CHG").rows() == [(1, None, None)]


def test_safety_tests(build):
    records = [
        result("H", -10, "BILI", "<3", "umol/L", "CHEMISTRY"),
        result("H", -10, "GLUC", 5, "mmol/L", "CHEMISTRY"),
        result("H", -10, "GLUC", "TRACE", None, "URINALYSIS"),
    ]
    assert build("ADLB", LB=frame(records)).select("PARAMCD", "AVAL", "ABLFL", "ADY").rows() == [
        ("BILI", 2, "Y", -9),
        ("GLUC", 5, "Y", -9),
        ("UGLUC", None, "Y", -9),
    ]


def test_the_baseline_of_vital_signs_is_screening_and_not_the_last_before_the_dose(build):
    pulse = build("ADVS").filter(USUBJID="H", PARAMCD="HR", AVISIT="Day 8")
    assert pulse.select("BASE", "CHG").rows() == [(60, 10)]


def test_partial_dates_of_adverse_events(build):
    adae = build(
        "ADAE",
        AE="""
            USUBJID | AETERM      | AESTDTC    | AEENDTC
            H       | BOTH        | 2018-03    | 2018-03
            H       | EARLIER     | 2018-02    | 2018-02
            H       | AFTER DOSES | 2018-03-26 | 2018-03
            H       | LATER       | 2018-04    | 2018-04
            H       | UNDATED     |            |
        """,
    )
    assert adae.select("ASTDT", "AENDT", "ASTDY", "ADURN").rows() == [
        (date(2018, 3, 10), date(2018, 3, 24), 1, 15),
        (date(2018, 2, 1), date(2018, 2, 28), -37, 28),
        (date(2018, 3, 26), date(2018, 3, 31), 17, 6),
        (date(2018, 4, 1), date(2018, 4, 30), 23, 30),
        (None, None, None, None),
    ]


def test_phases_of_medications(build):
    # Screening is on 1 March, and 28 days before it is 1 February.
    adcm = build(
        "ADCM",
        CM="""
            USUBJID | CMTRT | CMSTDTC    | CMENDTC
            H       | A     | 2018-01-05 | 2018-01-31
            H       | B     | 2018-01-05 | 2018-02-01
            H       | C     | 2016       | 2017
            H       | D     | 2017-06    | 2018-02
            H       | E     | 2010       |
        """,
    )
    assert adcm.select("ASTDT", "AENDT", "APHASE").rows() == [
        (date(2018, 1, 5), date(2018, 1, 31), "Prior"),
        (date(2018, 1, 5), date(2018, 2, 1), "Concomitant"),
        (date(2016, 1, 1), date(2017, 12, 31), "Prior"),
        (date(2017, 6, 1), date(2018, 2, 28), "Concomitant"),
        (date(2010, 1, 1), None, "Concomitant"),
    ]


def test_medical_history(build):
    admh = build("ADMH", MH="USUBJID|MHTERM|MHSTDTC|MHENRTPT\nH|A|2008|BEFORE\nH|B|2015-10|ONGOING")
    assert admh.select("ASTDT", "ASTATUS").rows() == [
        (date(2008, 1, 1), "Past"),
        (date(2015, 10, 1), "Current"),
    ]


def test_time_to_wound_recovery(build):
    assert build("ADTTE", "ADFA").select("USUBJID", "AVAL", "CNSR", "VISIT").rows() == [
        ("T", 8, 1, "DAY 8"),
        ("U", 21, 0, "DAY 28"),
    ]
