"""Each rule of plan 207654 on a few records. The expected values are model-labelled, from the plan's text."""

import polars as pl
import pytest

from adam.errors import AdamError
from tests.small import table

# VISITNUM, VISIT, VISITDY, --TPT, --TPTNUM and --DTC. The challenge is on 22 January at 10:00.
WHEN = {
    "scr": (1, "SCREENING", -38, None, None, "2017-12-15T09:00"),
    "s1d1": (2, "SESSION 1 DAY 1", -21, "PRE BLISTER INDUCTION", -30, "2018-01-01T09:30"),
    "s1d2": (3, "SESSION 1 DAY 2", -20, "PRE FLUID SAMPLING", 0, "2018-01-02T10:00"),
    "s1d3": (4, "SESSION 1 DAY 3", -19, "PRE FLUID SAMPLING", 0, "2018-01-03T10:00"),
    "extra": (6.1, "UNSCHEDULED 6.1", None, None, None, "2018-01-21T10:00"),
    "pre": (7, "SESSION 2 DAY 1", 1, "PRE BLISTER INDUCTION", -30, "2018-01-22T09:30"),
    "40": (7, "SESSION 2 DAY 1", 1, "40 MIN", 40, "2018-01-22T11:02"),
    "340": (7, "SESSION 2 DAY 1", 1, "5 HR 40 MIN", 340, "2018-01-22T16:02"),
    "late": (7.1, "UNSCHEDULED 7.1", None, None, None, "2018-01-22T20:00"),
    "fu": (10, "FOLLOW-UP 1", 18, None, None, "2018-02-08T10:00"),
    "b1": (3, "SESSION 1 DAY 2", -20, "24 HR", 1440, "2018-01-02T10:30"),
    "b2": (8, "SESSION 2 DAY 2", 2, "24 HR", 1440, "2018-01-23T10:30"),
}
PLASMA = {"CAT": "SOLUBLE MEDIATOR", "SPEC": "PLASMA", "STRESU": "pg/mL", "LLOQ": 2, "ULOQ": 1000}
BLISTER = PLASMA | {"SPEC": "BLISTER FLUID"}
URINE = PLASMA | {"SPEC": "URINE"}
CRP = {"CAT": "CHEMISTRY", "SPEC": "SERUM", "STRESU": "mg/L", "LLOQ": 1}
CELLS = {"CAT": "CELL NUMBER", "SPEC": "BLOOD", "STRESU": "cells/mL"}
TEXTS = ["TESTCD", "TEST", "CAT", "SCAT", "SPEC", "LAT", "TSTCND", "STRESC", "STRESU", "STAT", "TPT", "DTC"]
NUMBERS = ["SEQ", "STRESN", "LLOQ", "ULOQ", "STNRLO", "STNRHI", "TPTNUM"]
SAFETY_UNITS = {
    "RATIO": "HCT",
    "g/L": "HGB ALB",
    "10^9/L": "LYM NEUT PLAT WBC",
    "mmol/L": "CA GLUC MG PHOS K SODIUM CO2",
    "umol/L": "CREAT BILI",
    "U/L": "ALT AST ALP",
    "C": "TEMP",
    "mmHg": "SYSBP DIABP",
    "beats/min": "HR",
    "ms": "QTCFAG QTCBAG PRAG QRSAG",
}
UNIT = {test: unit for unit, tests in SAFETY_UNITS.items() for test in tests.split()}
LABORATORY = [test for test in UNIT if UNIT[test] not in ("C", "mmHg", "beats/min", "ms")]


def result(subject, test, when, value, kind=PLASMA, **more):
    timing = dict(zip(["VISITNUM", "VISIT", "VISITDY", "TPT", "TPTNUM", "DTC"], WHEN[when], strict=True))
    number = None if isinstance(value, str) else value
    text = None if value is None else str(value)
    own = {"USUBJID": subject, "TESTCD": test, "TEST": test, "STRESC": text, "STRESN": number}
    return own | timing | kind | more


def safety(subject, test, when, value, low=None, high=None):
    category = "HEMATOLOGY" if UNIT[test] in ("RATIO", "10^9/L") or test == "HGB" else "CHEMISTRY"
    return result(
        subject, test, when, value, {"CAT": category, "STRESU": UNIT[test]}, STNRLO=low, STNRHI=high
    )


def domain(name, records):
    schema = dict.fromkeys(["USUBJID", "VISIT", *TEXTS], pl.String)
    schema |= dict.fromkeys(["VISITNUM", "VISITDY", *NUMBERS], pl.Float64)
    frame = pl.DataFrame([record | {"SEQ": n} for n, record in enumerate(records, 1)], schema=schema)
    return frame.rename({column: name + column for column in [*TEXTS, *NUMBERS]})


@pytest.fixture
def build(small_study):
    """Subjects named g... get GM-CSF, those named low... 0.5 ng/kg of LPS, and the rest 0.75 ng/kg."""

    def built(dataset, lb=(), cp=(), vs=(), eg=(), **replaced):
        # Subject z supplies every test and qualifier that the spec names.
        lb = [*lb, result("z", "MDC", "s1d1", 5, TESTCOM="CV>20%", RERUN="Y")]
        lb += [result("z", test, when, 5) for test in ("TNFA", "IL6") for when in ("pre", "40")]
        lb += [result("z", "TETPGDM", when, 5, URINE) for when in ("s1d2", "40")]
        lb += [safety("z", test, when, 5, 1, 9) for test in LABORATORY for when in ("s1d1", "fu")]
        cp = [*cp, *(result("z", "WBC", when, 5, CELLS) for when in ("pre", "40"))]
        vs = [*vs, *(safety("z", test, "s1d1", 50) for test in ("TEMP", "SYSBP", "DIABP", "HR"))]
        eg = [*eg, *(safety("z", test, "scr", 100) for test in ("QTCFAG", "QTCBAG", "PRAG", "QRSAG"))]
        names = sorted({record["USUBJID"] for record in [*lb, *cp, *vs, *eg]})
        arms = ["G" if name[0] == "g" else "A" if name.startswith("low") else "C" for name in names]
        subjects = pl.DataFrame({"USUBJID": names})

        def each(**values):
            return subjects.with_columns(**{key: pl.lit(value) for key, value in values.items()})

        arm = dict.fromkeys(["ARMCD", "ARM", "ACTARMCD", "ACTARM"], pl.Series(arms))
        qualifiers = [
            {"USUBJID": record["USUBJID"], "RDOMAIN": "LB", "IDVAR": "LBSEQ", "IDVARVAL": str(number)}
            | {"QNAM": key, "QLABEL": key, "QVAL": record[key]}
            for number, record in enumerate(lb, 1)
            for key in ("TESTCOM", "RERUN")
            if key in record
        ]
        domains = {
            "DM": each(SUBJID=pl.Series(names), SITEID="1", SEX="M", BRTHDTC="1990", ARMNRS="", **arm),
            "DS": each(DSCAT="PROTOCOL MILESTONE", DSDECOD="RANDOMIZED", DSSTDTC="2018-01-01"),
            "SV": each(VISIT="SCREENING", SVSTDTC="2017-12-15"),
            "EX": each(EXTRT="X", EXDOSE=1.0, EXSTDTC="2018-01-22T10:00", EXENDTC="2018-01-22T10:02"),
            "AE": "USUBJID|AEDECOD|AEBODSYS|AESEV|AEREL|AESTDTC|AEENDTC\nz|Rash|X|MILD|N|2018|",
            "SUPPLB": pl.DataFrame(qualifiers),
        }
        domains |= {
            name: domain(name, rows) for name, rows in {"LB": lb, "CP": cp, "VS": vs, "EG": eg}.items()
        }
        domains |= replaced
        domains["DM"] = domains["DM"].with_columns(RACEDET=pl.lit("X"), COHORT=pl.lit("1"))
        return small_study("207654", [dataset], **domains)[dataset].filter(pl.col("USUBJID") != "z")

    return built


def by_subject(frame, *names):
    assert frame["USUBJID"].is_unique().all()
    return {
        subject: rest[0] if len(rest) == 1 else tuple(rest)
        for subject, *rest in frame["USUBJID", *names].rows()
    }


def test_populations_treatments_and_age(build):
    dm = table("""
        USUBJID | SUBJID | SITEID | SEX | BRTHDTC    | ARMCD | ARM | ACTARMCD | ACTARM | ARMNRS
        failed  | 1      | 1      | M   | 1990       |       |     |          |        | SCREEN FAILURE
        reserve | 2      | 1      | M   | 1990       |       |     |          |        | NOT ASSIGNED
        undosed | 3      | 1      | M   | 1990-06    | H     | H   |          |        | ASSIGNED, NOT TREATED
        wrong   | 4      | 1      | M   | 1990-06    | B     | B   | D        | D      |
        z       | 5      | 1      | M   | 1990       | A     | A   | A        | A      |
    """)
    sv = """
        USUBJID | VISIT           | SVSTDTC
        failed  | SCREENING       | 2017-06-29
        reserve | SCREENING       | 2017-06-30
        undosed | SCREENING       | 2017-06-14
        wrong   | SCREENING       | 2017-06-15
        wrong   | SESSION 2 DAY 3 | 2017-07-20
    """
    ds = """
        USUBJID | DSCAT              | DSDECOD    | DSSTDTC
        undosed | PROTOCOL MILESTONE | RANDOMIZED | 2017-07-01
        wrong   | PROTOCOL MILESTONE | RANDOMIZED | 2017-07-01
    """
    ex = "USUBJID | EXTRT | EXDOSE | EXSTDTC | EXENDTC\nwrong | LPS | 0.75 | 2017-07-18 | 2017-07-18"
    adsl = build("ADSL", DM=dm, SV=sv, DS=ds, EX=ex)
    assert by_subject(adsl, "ENRLFL", "SAFFL", "COMPLFL", "AAGE", "TRT01PN", "TRT01A") == {
        "failed": ("N", "N", "N", 26, None, None),
        "reserve": ("N", "N", "N", 27, None, None),
        "undosed": ("Y", "N", "N", 26, 4, None),
        "wrong": ("Y", "Y", "Y", 27, 3, "LPS 0.75 ng/kg"),
    }


def test_each_kind_of_sample_has_its_baseline(build):
    course = {"s1d1": 10, "s1d2": 20, "s1d3": 30, "pre": 40, "40": 100}
    lb = [result("primary", "TNFA", when, value) for when, value in course.items()]
    lb += [result("gmcsf", "TNFA", when, value) for when, value in course.items()]
    lb += [result("secondary", "MDC", when, value) for when, value in course.items()]
    lb += [result("urine", "TETPGDM", when, course[when], URINE) for when in ("s1d2", "pre", "40")]
    lb += [result("fallback", "IL6", when, value) for when, value in (course | {"pre": None}).items()]
    lb += [
        result("unplanned", "IL6", when, value)
        for when, value in {"s1d2": 20, "extra": 35, "40": 100}.items()
    ]
    lb += [result("none", "MDC", when, value) for when, value in (course | {"s1d1": None}).items()]
    cp = [result("gcells", "WBC", when, value, CELLS) for when, value in course.items()]
    adpd = build("ADPD", lb, cp)
    assert by_subject(adpd.filter(ATPT="40 MIN"), "CHG") == {
        "primary": 60, "gmcsf": 60, "gcells": 60, "secondary": 90, "urine": 80,
        "fallback": 80, "unplanned": 65, "none": None,
    }  # fmt: skip
    assert by_subject(adpd.filter(VISITNUM=4).drop_nulls("CHG"), "CHG") == {"secondary": 20}
    assert adpd.filter(USUBJID="primary")["ADY"].to_list() == [-21, -20, -19, 1, 1]


def test_limits_and_quality_comments(build):
    lb = [
        result("half", "MDC", "40", "<LLQ", TESTCOM="<LLQ"),
        result("number", "MDC", "40", 1.5, TESTCOM="<LLQ"),
        result("crp", "CRP", "340", "<1", CRP),
        result("above", "MDC", "40", 1200, TESTCOM=">ULQ"),
        result("above text", "MDC", "40", ">ULQ", TESTCOM=">ULQ"),
        result("rerun", "MDC", "40", 1200, TESTCOM=">ULQ"),
        result("rerun", "MDC", "40", 1500, ULOQ=10000, RERUN="Y"),
        result("cv", "MDC", "40", 7, TESTCOM="CV>20%"),
        result("plate", "MDC", "40", 8, TESTCOM="Plate failed QC"),
    ]
    adpd = build("ADPD", lb)
    assert by_subject(adpd.filter(ANL01FL="Y"), "AVAL", "LLQFL", "HALFFL", "CVFL", "PLATEFL") == {
        "half": (1, "Y", "Y", None, None),
        "number": (1.5, "Y", None, None, None),
        "crp": (0.5, "Y", "Y", None, None),
        "rerun": (1500, None, None, None, None),
        "cv": (7, None, None, "Y", None),
        "plate": (8, None, None, None, "Y"),
    }
    assert adpd.filter(USUBJID="above")["LBSTRESC", "AVAL"].rows() == [("1200", None)]


def test_blisters_are_averaged_over_the_arms_that_have_a_value(build):
    pairs = {"both": (10, 30), "missing": (None, 30), "above": (1200, 30), "below": ("<LLQ", 30)}
    pairs |= {"neither": (">ULQ", 1200), "repeat": (10, 30)}
    lb = [result("repeat", "TARC", "b2", 50, BLISTER, LAT="LEFT")]
    for subject, values in pairs.items():
        for side, first, second in zip(("LEFT", "RIGHT"), (4, 8), values, strict=True):
            lb += [result(subject, "TARC", "b1", first, BLISTER, LAT=side)]
            lb += [result(subject, "TARC", "b2", second, BLISTER, LAT=side)]
    later = build("ADPD", lb).filter(VISITNUM=8)
    assert by_subject(later.filter(ANL01FL="Y"), "AVAL", "CHG", "NSIDES", "HALFFL") == {
        "both": (20, 14, 2, None),
        "missing": (30, 24, 1, None),
        "above": (30, 24, 1, None),
        "below": (15.5, 9.5, 2, "Y"),
        "repeat": (30, 24, 2, None),  # the left arm's mean is 30
    }
    assert later.filter(pl.col("ASIDE") != "AVERAGE")["CHG"].is_null().all()


def test_the_nearest_result_counts_and_equally_near_ones_are_averaged(build):
    days = {"nearest": {8: 2, 10: 4}, "tied": {7: 2, 9: 4, 12: 90}, "replicates": {8: 2}}
    lb = [
        result(subject, "CRP", "fu", value, CRP, DTC=f"2018-02-{day:02}T10:00")
        for subject, values in days.items()
        for day, value in values.items()
    ]
    lb += [result("replicates", "CRP", "fu", 7, CRP), result("unscheduled", "CRP", "late", 7, CRP)]
    adpd = build("ADPD", lb)
    assert by_subject(adpd.filter(ANL01FL="Y"), "AVAL") == {"nearest": 2, "tied": 3, "replicates": 4.5}
    assert adpd["LBSEQ"].count() == len(lb)


def test_never_detectable_is_judged_at_the_optimal_doses(build):
    lb = [
        result(subject, "IL1B", "40", value) for subject, value in {"a": 1.5, "g": "<LLQ", "low": 9}.items()
    ]
    lb += [result(subject, "GMCSF", "40", value) for subject, value in {"a": "<LLQ", "g": ">ULQ"}.items()]
    lb += [result("a", "IL8", "40", "<LLQ"), result("a", "IL8", "late", 3)]
    lb += [result("a", "TARC", "b2", "<LLQ", BLISTER, LAT="LEFT")]
    found = build("ADPD", lb).filter(NDAGFL="Y")
    assert set(found["AGENT", "PARAMCD", "NDALLFL", "NDSMPFL"].rows()) == {
        ("LPS", "IL1B", "Y", None),
        ("GM-CSF", "IL1B", "Y", None),
        ("LPS", "GMCSF", None, None),
        ("LPS", "BTARC", "Y", "Y"),
    }


def test_criteria_for_stopping_and_for_part_two(build):
    # Baseline and peak of TNF-alpha, IL-6 and tetranor-PGDM.
    lps = {
        "on limits": (25, 100, 100, 200, 10, 30),
        "small rise": (26, 100, 100, 200, 10, 30),
        "small peak": (25, 100, 10, 199, 10, 30),
        "small ratio": (25, 100, 100, 200, 10, 29),
        "weak": (10, 59, 10, 59, 100, 129),
        "ratio 1.3": (10, 59, 10, 59, 100, 130),
        "rise 50": (10, 60, 10, 59, 100, 129),
        "low dose": (10, 59, 10, 59, 100, 129),
        "unknown": (25, 100, 100, 200, None, 30),
    }
    planned = [("TNFA", "pre", PLASMA), ("TNFA", "40", PLASMA), ("IL6", "pre", PLASMA), ("IL6", "40", PLASMA)]
    planned += [("TETPGDM", "s1d2", URINE), ("TETPGDM", "40", URINE)]
    lb = [
        result(subject, test, when, value, kind)
        for subject, values in lps.items()
        for (test, when, kind), value in zip(planned, values, strict=True)
    ]
    lb += [result("weak", "TETPGDM", "pre", 900, URINE)]  # before the challenge
    lb += [
        safety("g1", "PLAT", "fu", 500),
        safety("g1", "PLAT", "s1d1", 600),
        safety("g2", "PLAT", "late", 501),
    ]
    cp = [result(subject, "WBC", "pre", 6e6, CELLS) for subject in ("g1", "g2")]
    cp += [result("g1", "WBC", "40", 11e6, CELLS), result("g2", "WBC", "40", 10.9e6, CELLS)]
    ae = """
        USUBJID | AEDECOD   | AEBODSYS | AESEV    | AEREL | AESTDTC          | AEENDTC
        g1      | Vomiting  | X        | MILD     | Y     | 2018-01-22T09:00 |
        g1      | Meningism | X        | MILD     | Y     | 2018-01-22T11:00 |
        g2      | Meningism | X        | MODERATE | Y     | 2018-01-22T11:00 |
        g2      | Chills    | X        | MILD     | Y     | 2018-01-22T11:00 |
        g2      | Headache  | X        | SEVERE   | Y     | 2018-01-22T11:00 |
    """
    adcrit = build("ADCRIT", lb, cp, AE=ae)

    def met(code):
        return by_subject(adcrit.filter(PARAMCD=code), "AVALC")

    assert met("STOPLPS") == dict.fromkeys(lps, "N") | {"on limits": "Y", "unknown": None}
    assert met("PART2LPS") == {subject: "N" for subject in lps if subject != "low dose"} | {"weak": "Y"}
    assert met("STOPWBC") == {"g1": "Y", "g2": "N"}
    assert met("STOPPLAT") == met("PART2GM") == {"g1": "N", "g2": "Y"}
    assert by_subject(adcrit.filter(PARAMCD="STOPWBC"), "SIGNS") == {"g1": None, "g2": "Chills, Meningism"}


def test_a_result_in_another_unit_stops_the_build(build):
    with pytest.raises(AdamError, match="IL8 is in ng/mL"):
        build("ADPD", [result("a", "IL8", "40", 5, STRESU="ng/mL")])


def test_laboratory_ranges_are_multiples_of_the_normal_limits(build):
    # The limits of concern for a normal range of 100 to 200.
    limits = {
        "HCT": (None, 204), "HGB": (None, 206), "LYM": (81, None), "NEUT": (83, None), "PLAT": (67, None),
        "WBC": (67, None), "ALB": (86, None), "CA": (91, 212), "CREAT": (None, 250), "GLUC": (71, 282),
        "MG": (63, 206), "PHOS": (80, 228), "K": (86, 220), "SODIUM": (96, 206), "CO2": (86, 228),
        "ALT": (None, 400), "AST": (None, 400), "ALP": (None, 400), "BILI": (None, 300),
    }  # fmt: skip
    lb = [safety("limits", test, "fu", 150, 100, 200) for test in limits]
    changes = {
        "hgb fall": ("HGB", 160, 134, "LOW"),
        "hgb on limit": ("HGB", 160, 135, "NORMAL"),
        "hct fall": ("HCT", 0.46, 0.384, "LOW"),
        "hct on limit": ("HCT", 0.46, 0.385, "NORMAL"),
        "creatinine rise": ("CREAT", 80, 101, "HIGH"),
        "creatinine on limit": ("CREAT", 80, 100, "NORMAL"),
        "alt on limit": ("ALT", 20, 400, "HIGH"),
        "bilirubin on limit": ("BILI", 20, 300, "HIGH"),
    }
    for subject, (test, first, second, _) in changes.items():
        lb += [
            safety(subject, test, when, value, 0, 200)
            for when, value in (("s1d1", first), ("pre", 1), ("fu", second))
        ]
    lb += [safety("both", "ALT", "fu", 80, 0, 40), safety("both", "BILI", "fu", 30, 0, 20)]
    lb += [safety("one", "ALT", "fu", 79, 0, 40), safety("one", "BILI", "fu", 30, 0, 20)]
    adlb = build("ADLB", lb).filter(VISITNUM=10)
    for code, *found in adlb.filter(USUBJID="limits")["PARAMCD", "A1LO", "A1HI"].rows():
        assert found == pytest.approx(limits.pop(code)), code
    assert not limits
    changed = adlb.filter(pl.col("USUBJID").is_in(list(changes)))
    assert by_subject(changed, "A1IND") == {subject: case[3] for subject, case in changes.items()}
    assert by_subject(
        adlb.filter(PARAMCD="BILI").drop_nulls("CRIT1FL").filter(USUBJID="both"), "CRIT1FL"
    ) == {"both": "Y"}
    assert adlb.filter(PARAMCD="BILI", USUBJID="one")["CRIT1FL"].item() == "N"


def test_vital_signs_of_concern(build):
    vs = [
        safety("fall", "SYSBP", when, value)
        for when, value in {"scr": 90, "s1d1": 124, "pre": 90, "40": 84}.items()
    ]
    vs += [safety("rise", "HR", when, value) for when, value in {"scr": 95, "40": 110}.items()]
    vs += [
        safety("fever", "TEMP", when, value) for when, value in {"s1d1": 36.6, "40": 37.6, "340": 38}.items()
    ]
    advs = build("ADVS", vs=vs)
    flags = ["A1IND", *(f"CRIT{number}FL" for number in range(1, 6))]
    assert by_subject(advs.filter(ATPTN=40), *flags) == {
        "fall": ("LOW", "Y", "Y", "N", "N", None),
        "rise": ("NORMAL", "N", "N", "Y", "N", None),
        "fever": ("HIGH", None, None, None, None, "Y"),
    }
    assert advs.filter(ATPTN=340)["CRIT5FL"].item() is None


def test_ecg_values_of_concern_are_against_screening(build):
    cases = {"rise": ("QTCFAG", 380, 441), "on limits": ("QTCFAG", 390, 450), "long": ("QTCBAG", 440, 451)}
    cases |= {"short": ("PRAG", 120, 109), "wide": ("QRSAG", 100, 111)}
    eg = [
        safety(subject, test, when, value)
        for subject, (test, first, last) in cases.items()
        for when, value in (("scr", first), ("pre", last), ("fu", last))
    ]
    assert by_subject(build("ADEG", eg=eg).filter(VISITNUM=10), "A1IND") == {
        "rise": "HIGH", "on limits": "NORMAL", "long": "HIGH", "short": "LOW", "wide": "HIGH",
    }  # fmt: skip
