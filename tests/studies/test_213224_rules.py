"""Each rule of plan 213224 on a few records. Expected values are model-labelled, from the plan."""

from datetime import date
from math import pi

import polars as pl
import pytest

from adam.errors import AdamError
from tests.small import table

V1, V2 = "CHALLENGE VISIT 1", "CHALLENGE VISIT 2"
VISITNUM = {"SCREENING": 1.0, V1: 2.0, V2: 3.0}
MINUTES = [0, 5, 10, 15, 20, 30, 40, 60, 90, 120]
SP = "SUBSTANCE P 1 umol/L"


def people(*subjects):
    """Participants screened on 1 March 2021, and first challenged on 10 and 24 March at 09:00."""

    def each(text):
        return pl.DataFrame({"USUBJID": subjects}).join(table(text), how="cross")

    return {
        "DM": each("""
            PART | ARM | ACTARM | ARMNRS | RFICDTC    | BRTHDTC | RACE  | RACEDET | RACE1 | RACE2
            2    | SC  | SC     |        | 2021-03-01 | 1990    | WHITE | White   |       |"""),
        "SV": each("VISIT | SVSTDTC \n SCREENING | 2021-03-01"),
        "EX": each(f"""
            EXTRT       | EXDOSE | EXDOSU | EXPSTRG | EXPSTRGU | VISIT | EXSTDTC
            SALINE      | 50     | uL     |         |          | {V1}  | 2021-03-10T09:00
            SUBSTANCE P | 40     | uL     | 0.3     | umol/L   | {V2}  | 2021-03-24T09:00""").with_columns(
            pl.col("EXPSTRG").cast(pl.Float64)
        ),
        "DS": each("""
            DSCAT             | DSSCAT              | DSDECOD   | DSTERM    | DSSTDTC
            DISPOSITION EVENT | STUDY PARTICIPATION | COMPLETED | COMPLETED | 2021-03-31
            DISPOSITION EVENT | STUDY TREATMENT     | COMPLETED | COMPLETED | 2021-03-24"""),
        "VS": each("VSTESTCD | VSSTRESN | VISIT | VSDTC \n HEIGHT | 170 | SCREENING | 2021-03-01"),
    }


@pytest.fixture
def built(small_study):
    def dataset(name, **domains):
        subjects = sorted({s for frame in domains.values() for s in frame["USUBJID"]})
        only = ["ADSL", *(["ADSR"] if name == "ADEFF" else []), name]
        return small_study("213224", only=list(dict.fromkeys(only)), **people(*subjects) | domains)[name]

    return dataset


def by_subject(frame, *names):
    assert frame["USUBJID"].is_unique().all()
    return {row[0]: row[1] if len(names) == 1 else row[1:] for row in frame.select("USUBJID", *names).rows()}


def readings(subject, longest, orthogonal=None, challenge=SP, visit=V1, category="WHEAL AND FLARE"):
    """The orthogonal diameter is 4 unless given, so that the area is pi x the longest. "-" is no record."""
    rows = [
        {
            "USUBJID": subject, "SRTESTCD": kind + code, "SRTEST": kind + code, "SRSTRESN": size,
            "SRSTRESU": "mm", "SROBJ": challenge, "SRCAT": category,
            "VISIT": visit, "VISITNUM": VISITNUM[visit],
            "SRDTC": "2021-03-10" if visit == V1 else "2021-03-24",
            "SRTPT": f"{minute} MIN", "SRTPTNUM": minute,
        }
        for kind in ("WHL", "FLR")
        for minute, *sizes in zip(MINUTES, longest, orthogonal or [4] * 10, strict=True)
        for code, size in zip(("LDIAM", "ODIAM"), sizes, strict=True)
        if sizes[0] != "-"
    ]  # fmt: skip
    return pl.DataFrame(rows, schema_overrides=dict.fromkeys(["SRSTRESN", "SRTPTNUM"], pl.Float64))


def flat(*missing, blank=None):
    return [blank if minute in missing else 1 for minute in MINUTES]


def test_auc_and_its_rules_for_missing_points(built):
    cases = {
        "triangle": ([0, 2, 4, 6, 8, 6, 4, 0, 0, 0], 20 * 8 / 2 + 40 * 8 / 2),
        "bridged": ([0, 2, 4, None, None, 6, 4, 0, 0, 0], 20 + 100 + 50 + 40),
        "singles": (flat(5, 15, 30, 60), 120),
        "first": (flat(0), 115),
        "last": (flat(120), 90),
        "last two": (flat(10, 90, 120), 60),
        "three in a row": (flat(10, 15, 20), None),
        "three absent": (flat(10, 15, 20, blank="-"), None),
        "last three": (flat(60, 90, 120), None),
        "half": (flat(5, 10, 20, 30, 60), None),
    }
    adeff = built("ADEFF", SR=pl.concat(readings(name, sizes) for name, (sizes, _) in cases.items()))
    expected = {name: area and pytest.approx(pi * area) for name, (_, area) in cases.items()}
    for code in ("WHLAUC", "FLRAUC"):
        assert by_subject(adeff.filter(PARAMCD=code), "AVAL") == expected


def test_maximum_and_times(built):
    cases = {  # the maximum, its time, and the time of disappearance as AVAL and AVALC
        "tied": ([0, 2, 7, 7, 5, 3, 0, 0, 0, 0], (7, 10, 40, None)),
        "returns": ([0, 5, 0, 2, 1, 1, 1, 0, 0, 0], (5, 5, 60, None)),
        "gone at 120": ([1, 5, 4, 3, 3, 3, 2, 2, 1, 0], (5, 5, 120, None)),
        "lasts": ([1, 5, 4, 3, 3, 3, 2, 2, 1, 1], (5, 5, 120, ">120")),
        "stops early": ([1, 5, 4, 3, 3, 3, 2, 2, None, None], (5, 5, None, None)),
        "no response": ([0] * 10, (0, None, None, None)),
    }
    adeff = built("ADEFF", SR=pl.concat(readings(name, sizes) for name, (sizes, _) in cases.items()))
    for prefix, scale in (("WHLL", 1), ("WHLA", pi), ("FLRL", 1), ("FLRA", pi)):
        for name, (_, (greatest, *times)) in cases.items():
            own = adeff.filter(USUBJID=name)
            top, when, gone = (own.filter(PARAMCD=prefix + end) for end in ("MAX", "TMAX", "TDIS"))
            assert top["AVAL"].item() == pytest.approx(greatest * scale)
            assert [when["AVAL"].item(), gone["AVAL"].item(), gone["AVALC"].item()] == times, name
    assert set(adeff.filter(PARAMCD="WHLOMAX")["AVAL"]) == {4}


def test_an_area_needs_both_diameters(built):
    adsr = built("ADSR", SR=readings("A", [10] * 10, [6, None, *[6] * 8]))
    assert adsr.filter(PARAMCD="WHLAREA")["AVAL"].head(2).to_list() == [pytest.approx(47.1238898), None]


def test_each_visit_has_its_saline_baseline_and_other_sites_are_left_out(built):
    sr = [
        readings("A", [1] * 10, challenge="SALINE"),
        readings("A", [3] * 10, challenge="SALINE", visit=V2),
        readings("A", [9] * 10, challenge="SALINE", visit=V2, category="CONTROL BEFORE REPEAT"),
        readings("A", [5] * 10),
        readings("A", [9] * 10, category="MICRODIALYSIS"),
        readings("A", [6] * 10, visit=V2),
        readings("B", [1] * 10, challenge="SALINE"),
        readings("B", [5] * 10),
    ]
    auc = built("ADEFF", SR=pl.concat(sr)).filter(PARAMCD="WHLAUC", CHALL="SP 1 umol/L")
    found = auc.select((pl.col("AVAL", "BASE", "BASEAVG", "BASEDEV") / (120 * pi)).round(9))
    assert found.rows() == [(5, 1, 2, -1), (6, 3, 2, 1), (5, 1, None, None)]


def test_a_reading_at_an_unplanned_time_stops_the_build(built):
    with pytest.raises(AdamError, match="ATPTN"):
        built("ADSR", SR=readings("A", flat()).with_columns(pl.col("SRTPTNUM").replace(40, 45)))


def test_dose_is_concentration_times_volume(built):
    assert built("ADEX", EX=people("A")["EX"])["DOSEA"].to_list() == [None, pytest.approx(12)]


def test_a_volume_in_another_unit_stops_the_build(built):
    with pytest.raises(AdamError, match="EXDOSU"):
        built("ADEX", EX=people("A")["EX"].with_columns(EXDOSU=pl.lit("mL")))


def test_analysis_sets_and_age(built):
    given = people("done", "failed", "spare", "stopped", "untreated")
    subject = pl.col("USUBJID")
    out = subject.is_in(["failed", "spare"])
    reasons = {"failed": "SCREEN FAILURE", "spare": "NOT ASSIGNED"}
    ends = {"failed": "SCREEN FAILURE", "spare": "OTHER", "stopped": "ADVERSE EVENT", "untreated": "OTHER"}
    treated = subject.is_in(["done", "stopped"])
    adsl = built(
        "ADSL",
        DM=given["DM"].with_columns(
            ARM=pl.when(~out).then("ARM"), ARMNRS=subject.replace_strict(reasons, default=None)
        ),
        EX=given["EX"].filter(treated),
        DS=given["DS"]
        .filter(treated | (pl.col("DSSCAT") == "STUDY PARTICIPATION"))
        .with_columns(DSDECOD=subject.replace_strict(ends, default="COMPLETED")),
        SV=table("""
            USUBJID | VISIT     | SVSTDTC
            done    | SCREENING | 2020-06-29
            stopped | SCREENING | 2020-06-01
            stopped | SCREENING | 2020-06-30"""),
    )
    assert by_subject(adsl, "ENRLFL", "SAFFL", "COMPLFL", "EOSSTT", "SCRSTAT", "AAGE") == {
        "done": ("Y", "Y", "Y", "COMPLETED", "Enrolled", 29),
        "failed": ("N", "N", "N", None, "Screen failure", None),
        "spare": ("N", "N", "N", None, "Eligible but not needed", None),
        "stopped": ("Y", "Y", "N", "DISCONTINUED", "Enrolled", 30),
        "untreated": ("Y", "N", "N", "DISCONTINUED", "Enrolled", None),
    }


def events(text):
    usual = {"AESEV": "MILD", "AESER": "N", "AEREL": "N", "AERELSP": "N", "AERELHIS": "N", "AESDTH": "N"}
    usual |= {"AEOUT": "RECOVERED", "AEDECOD": "Rash", "AEBODSYS": "Skin", "AESTDTC": "2021-03-11"}
    frame = table(text)
    return frame.with_columns(**{name: pl.lit(value) for name, value in usual.items() if name not in frame})


def test_partial_dates_of_adverse_events(built):
    ae = events("""
        USUBJID | AESTDTC          | AEENDTC
        A       | 2021-03          | 2021-03-12
        B       | 2021-03          | 2021-03-09
        C       | 2021             | 2021
        D       | 2021             | 2021-02-01
        E       | 2021-02          | 2021-02
        F       | 2020             |
        G       |                  |
        H       | 2021-03-10T08:59 | 2021-03-11
        I       | 2021-03-10T09:00 | 2021-03
        J       | 2021-03-09       | 2021-03-09
        K       | 2021             | 2021-02""")
    assert by_subject(built("ADAE", AE=ae), "ASTDT", "AENDT", "ASTDY", "AENDY", "ADURN", "TRTEMFL") == {
        "A": (date(2021, 3, 10), date(2021, 3, 12), None, 3, None, "Y"),
        "B": (date(2021, 3, 1), date(2021, 3, 9), None, -1, None, None),
        "C": (date(2021, 3, 10), None, None, None, None, "Y"),
        "D": (date(2021, 1, 1), date(2021, 2, 1), None, -37, None, None),
        "E": (date(2021, 2, 1), date(2021, 2, 28), None, None, None, None),
        "F": (date(2020, 1, 1), None, None, None, None, None),
        "G": (None, None, None, None, None, "Y"),
        "H": (date(2021, 3, 10), date(2021, 3, 11), 1, 2, 2, None),
        "I": (date(2021, 3, 10), date(2021, 3, 31), 1, None, None, "Y"),
        "J": (date(2021, 3, 9), date(2021, 3, 9), -1, -1, 1, None),
        "K": (date(2021, 1, 1), date(2021, 2, 28), None, None, None, None),
    }


def test_what_an_adverse_event_lacks_is_the_worst_case(built):
    ae = events("""
        USUBJID | AESEV | AESER | AEREL | AERELSP | AERELHIS | AEENDTC
        A       |       |       |       |         |          | 2021-03-12
        B       | MILD  | N     | Y     | Y       | N        |
        C       | MILD  | N     | Y     | N       |          |
        D       | MILD  | N     | N     |         |          |""")
    assert by_subject(built("ADAE", AE=ae), "ASEV", "ASER", "AREL", "RELGR1") == {
        "A": ("SEVERE", "Y", "Y", "Substance P and histamine"),
        "B": ("MILD", "N", "Y", "Substance P only"),
        "C": ("MILD", "N", "Y", "Histamine only"),
        "D": ("MILD", "N", "N", None),
    }


def test_a_prior_medication_ended_over_28_days_before_screening(built):
    cm = table("""
        USUBJID | CMSTDTC | CMENDTC
        A       | 2020    | 2021-01-31
        B       | 2020    | 2021-02-01
        C       | 2020    | 2021
        D       | 2020    | 2020
        E       | 2021-03 |""")
    assert by_subject(built("ADCM", CM=cm), "ASTDT", "AENDT", "APHASE") == {
        "A": (date(2020, 1, 1), date(2021, 1, 31), "Prior"),
        "B": (date(2020, 1, 1), date(2021, 2, 1), "Concomitant"),
        "C": (date(2020, 1, 1), date(2021, 12, 31), "Concomitant"),
        "D": (date(2020, 1, 1), date(2020, 12, 31), "Prior"),
        "E": (date(2021, 3, 10), None, "Concomitant"),
    }


TIMES = {
    "screening": ("SCREENING", 1.0, None, None, "2021-03-01T09:00"),
    "pre": (V1, 2.0, "PRE-CHALLENGE", 1.0, "2021-03-10T08:00"),
    "post": (V1, 2.0, "POST-CHALLENGE", 2.0, "2021-03-10T14:00"),
    "between": ("UNSCHEDULED 2.1", 2.1, None, None, "2021-03-20T09:00"),
    "pre 2": (V2, 3.0, "PRE-CHALLENGE", 1.0, "2021-03-24T08:00"),
    "post 2": (V2, 3.0, "POST-CHALLENGE", 2.0, "2021-03-24T14:00"),
    "28 days on": ("UNSCHEDULED 4.1", 4.1, None, None, "2021-04-07T09:00"),
    "29 days on": ("UNSCHEDULED 4.1", 4.1, None, None, "2021-04-08T09:00"),
}
UNITS = {
    "LB": {"HCT": "RATIO", "HGB": "g/L", "ALB": "g/L"}
    | dict.fromkeys(["PLAT", "WBC", "NEUT", "LYM"], "10^9/L")
    | dict.fromkeys(["CA", "GLUC", "K", "SODIUM", "CO2"], "mmol/L")
    | dict.fromkeys(["ALT", "AST", "ALP"], "U/L")
    | dict.fromkeys(["BILI", "BILDIR", "CREAT"], "umol/L"),
    "VS": {"SYSBP": "mmHg", "DIABP": "mmHg", "HR": "beats/min"},
    "EG": dict.fromkeys(["QTCFAG", "PRAG", "QRSAG"], "ms"),
}


def findings(domain, *results):
    """From (subject, test, time, values). The normal range is 2 to 10. Subject Z has each test once."""
    units = UNITS[domain]
    rows = [
        (subject, test, test, value, units[test], number, *TIMES[time])
        for subject, test, time, *values in [*results, *(("Z", test, "pre", 5) for test in units)]
        for number, value in enumerate(values, 1)
    ]
    names = [
        "USUBJID",
        "-TESTCD",
        "-TEST",
        "-STRESN",
        "-STRESU",
        "-REPNUM",
        "VISIT",
        "VISITNUM",
        "-TPT",
        "-TPTNUM",
        "-DTC",
    ]
    frame = pl.DataFrame(rows, [name.replace("-", domain) for name in names], orient="row")
    frame = frame.with_columns(pl.col(f"{domain}STRESN", f"{domain}REPNUM").cast(pl.Float64))
    if domain == "EG":
        return frame.with_columns(EGCLSIG=pl.lit("N"), EGFIND=pl.lit("None"))
    if domain == "LB":
        blood = pl.col("LBTESTCD").is_in(["HCT", "HGB", "PLAT", "WBC", "NEUT", "LYM"])
        category = pl.when(blood).then(pl.lit("HEMATOLOGY")).otherwise(pl.lit("CHEMISTRY"))
        return frame.with_columns(LBCAT=category, LBSTNRLO=2.0, LBSTNRHI=10.0, LBMETHOD=pl.lit("ANALYSER"))
    return frame


def test_each_visit_has_its_own_safety_baseline(built):
    results = {
        "usual": {"screening": 1, "pre": 2, "post": 3, "between": 4, "pre 2": 5, "post 2": 9},
        "fallback": {"screening": 1, "post": 3, "between": 4, "post 2": 9},
        "none": {"pre": 2, "post": 3, "post 2": 9},
    }
    lb = findings("LB", *((who, "CA", *item) for who, own in results.items() for item in own.items()))
    after = built("ADLB", LB=lb).filter(APOBLFL="Y")
    assert after.select("USUBJID", "AVAL", "BASE", "CHG", "ANL01FL").rows() == [
        ("fallback", 3, 1, 2, "Y"),
        ("fallback", 4, 1, 3, None),
        ("fallback", 9, 4, 5, "Y"),
        ("none", 3, 2, 1, "Y"),
        ("none", 9, None, None, "Y"),
        ("usual", 3, 2, 1, "Y"),
        ("usual", 4, 2, 2, None),
        ("usual", 9, 5, 4, "Y"),
    ]


def test_the_worst_of_repeated_laboratory_results_is_analysed(built):
    adlb = built("ADLB", LB=findings("LB", ("A", "K", "post", 7, 11, 8), ("B", "K", "post", 7, 1)))
    assert by_subject(adlb.filter(ATPTN=2, ANL01FL="Y"), "AVAL") == {"A": 11, "B": 1}


def test_laboratory_limits_of_clinical_importance(built):
    # A baseline, the limit's own side of it, the value just beyond, and what that is.
    cases = [
        ("HCT", 0.45, 0.375, 0.374, "LOW"), ("HCT", 0.5, 0.54, 0.541, "HIGH"),
        ("HGB", 150, 125, 124, "LOW"), ("HGB", 150, 180, 181, "HIGH"),
        ("PLAT", 200, 100, 99, "LOW"), ("PLAT", 200, 550, 551, "HIGH"),
        ("WBC", 5, 3, 2.9, "LOW"), ("WBC", 5, 20, 20.1, "HIGH"),
        ("NEUT", 3, 1.5, 1.4, "LOW"), ("LYM", 2, 0.8, 0.7, "LOW"), ("ALB", 40, 30, 29, "LOW"),
        ("CA", 2.3, 2, 1.99, "LOW"), ("CA", 2.3, 2.75, 2.76, "HIGH"), ("CREAT", 66, 110.2, 110.3, "HIGH"),
        ("GLUC", 5, 3, 2.9, "LOW"), ("GLUC", 5, 9, 9.1, "HIGH"),
        ("K", 4, 3, 2.9, "LOW"), ("K", 4, 5.5, 5.6, "HIGH"),
        ("SODIUM", 140, 130, 129, "LOW"), ("SODIUM", 140, 150, 151, "HIGH"),
        ("CO2", 25, 18, 17, "LOW"), ("CO2", 25, 32, 33, "HIGH"), ("BILI", 5, 14.9, 15, "HIGH"),
        ("ALT", 5, 19, 20, "HIGH"), ("AST", 5, 19, 20, "HIGH"), ("ALP", 5, 19, 20, "HIGH"),
    ]  # fmt: skip
    results = [
        (f"{test} {side}", test, time, float(value))
        for test, *values, side in cases
        for time, value in zip(("pre", "post", "between"), values, strict=True)
    ]
    after = built("ADLB", LB=findings("LB", *results)).filter(APOBLFL="Y")
    found = dict(after.group_by("USUBJID").agg("A1IND").rows())
    assert found == {f"{test} {side}": ["NORMAL", side] for test, *_, side in cases}


def test_hys_law(built):
    cases = {  # ALT after the challenge; when bilirubin follows; that day's results; a possible case
        "plain": (31, "post", {"BILI": 20}, True),
        "day 28": (31, "28 days on", {"BILI": 20, "BILDIR": 7, "ALP": 29}, True),
        "day 29": (31, "29 days on", {"BILI": 20}, False),
        "ALT at 3": (30, "post", {"BILI": 20}, False),
        "bilirubin low": (31, "post", {"BILI": 19}, False),
        "indirect": (31, "post", {"BILI": 20, "BILDIR": 6}, False),
        "ALP at 3": (31, "post", {"BILI": 20, "ALP": 30}, False),
        "bilirubin before": (31, "pre", {"BILI": 20}, False),
    }
    results = [(name, "ALT", "post", alt) for name, (alt, *_) in cases.items()]
    results += [
        (name, test, case[1], value) for name, case in cases.items() for test, value in case[2].items()
    ]
    adlb = built("ADLB", LB=findings("LB", *results))
    assert set(adlb.filter(HYLAWFL="Y")["USUBJID"]) == {name for name, case in cases.items() if case[3]}
    together = {"plain", "ALT at 3", "bilirubin low", "indirect", "ALP at 3"}
    assert set(adlb.filter(CRIT2FL="Y")["USUBJID"]) == together


def test_vital_signs_are_judged_on_the_means_of_triplicates(built):
    vs = findings(
        "VS",
        ("A", "SYSBP", "pre", 139, None, 141), ("A", "SYSBP", "post", 150, 160, 170),
        ("B", "DIABP", "pre", 54, 54, 54), ("B", "DIABP", "post", 43, 44, 45),
        ("C", "HR", "pre", 97, 97, 97), ("C", "HR", "post", 110, 111, 112),
    )  # fmt: skip
    after = built("ADVS", VS=vs).filter(APOBLFL="Y", ANL01FL="Y")
    assert by_subject(after, "AVAL", "BASE", "A1IND", "CRIT1FL", "CRIT2FL") == {
        "A": (160, 140, "NORMAL", "N", "Y"),
        "B": (44, 54, "LOW", "Y", "N"),
        "C": (111, 97, "HIGH", "N", "N"),
    }


def test_qtcf_is_rounded_before_it_is_categorised(built):
    eg = findings(
        "EG",
        ("A", "QTCFAG", "pre", 420), ("A", "QTCFAG", "post", 450, 450, 451),
        ("B", "QTCFAG", "pre", 420), ("B", "QTCFAG", "post", 450, 451),
        ("C", "QTCFAG", "pre", 420), ("C", "QTCFAG", "post", 480, 481, 481),
        ("D", "QTCFAG", "pre", 460), ("D", "QTCFAG", "post", 470),
        ("E", "QTCFAG", "post", 501),
    )  # fmt: skip
    after = built("ADEG", EG=eg).filter(APOBLFL="Y", ANL01FL="Y")
    assert by_subject(after, "A1IND", "SHIFT1", "CHGCAT1", "CRIT1FL") == {
        "A": ("NORMAL", "No increase in category", "<=30", "N"),
        "B": ("HIGH", "Increase to >450 to 480", ">30 to 60", "N"),
        "C": ("HIGH", "Increase to >480 to 500", ">60", "Y"),
        "D": ("HIGH", "No increase in category", "<=30", "N"),
        "E": ("HIGH", "Increase to >500", None, None),
    }


def test_histamine_is_not_imputed_and_has_its_own_sites_baseline(built):
    lb = table("""
        LBSCAT               | LBTPTNUM | LBSTRESN | LBSTRESC
        SUBSTANCE P 1 umol/L | -10      | 30       | 30
        SUBSTANCE P 1 umol/L | 10       | 8        | 8
        SUBSTANCE P 1 umol/L | 20       | 9        | 9
        SUBSTANCE P 1 umol/L | 30       |          | <0.6
        SUBSTANCE P 3 umol/L | -10      |          | <0.6
        SUBSTANCE P 3 umol/L | 10       | 7        | 7""")
    same = {
        "USUBJID": "A",
        "LBCAT": "MICRODIALYSIS",
        "LBTESTCD": "HISTAMIN",
        "LBSTRESU": "ng/mL",
        "VISIT": V1,
    }
    lb = lb.with_columns(**{k: pl.lit(v) for k, v in same.items()}, VISITNUM=2.0, LBDTC=pl.lit("2021-03-10"))
    adpd = built("ADPD", LB=lb)
    after = adpd.filter(PARAMCD="HISTAMIN", APOBLFL="Y")
    assert after.select("AVAL", "CHG").rows() == [(8, -22), (9, -21), (None, None), (7, None)]
    assert adpd.filter(PARAMCD="HISTMAX")["AVAL"].to_list() == [9, 7]
    assert adpd.filter(PARAMCD="HISTTMAX")["AVAL"].to_list() == [20, 10]
