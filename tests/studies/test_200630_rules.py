"""Each rule of plan 200630 on a few records. The expected values are model-labelled, from the plan."""

import math
from datetime import date

import polars as pl
import pytest

from adam.errors import AdamError

DOSE = "2016-03-10T09:00"
# Subject, cohort, randomised arm, arm received.
SUBJECTS = [("1", "5", "E", "E"), ("2", "5", "P", "P"), ("3", "7", "F", "F"), ("4", "8", "G", "G")]
VISITS = {  # VISITNUM, VISITDY and date
    "SCREENING": (1, -35, "2016-02-04"),
    "DAY -26": (3, -26, "2016-02-13"),
    "DAY -24": (4, -24, "2016-02-15"),
    "DAY -1": (5, -1, "2016-03-09"),
    "DAY 1": (6, 1, "2016-03-10"),
    "DAY 2": (7, 2, "2016-03-11"),
    "UNSCHEDULED 7.1": (7.1, None, "2016-03-12"),
    "DAY 4": (9, 4, "2016-03-13"),
    "DAY 8": (10, 8, "2016-03-17"),
    "DAY 15": (12, 15, "2016-03-24"),
    "DAY 29": (16, 29, "2016-04-07"),
    "DAY 85": (21, 85, "2016-06-04"),  # two days late
    "DAY 121": (22, 121, "2016-07-08"),
    "FOLLOW-UP": (23, None, "2016-09-15"),
    "SURVEILLANCE": (24, None, "2017-03-09"),
}


def findings(domain, rows, **shared):
    """Records from (subject, visit, test, result, other variables). The result is a number or text."""
    records = []
    for subject, visit, test, result, *others in rows:
        number, day, when = VISITS[visit]
        text = isinstance(result, str)
        own = {"TESTCD": test, "TEST": test, "DTC": f"{when}T08:00", "TPT": None, "TPTNUM": None}
        own |= {"STRESN": None if text else result, "STRESC": None if result is None else str(result)}
        own |= shared | (others[0] if others else {})
        timing = {"USUBJID": subject, "VISIT": visit, "VISITNUM": number, "VISITDY": day}
        records.append(timing | {domain + name: value for name, value in own.items()})
    frame = pl.DataFrame(records, infer_schema_length=None)
    numbers = [
        name for name in frame.columns if name.endswith(("NUM", "DY", "STRESN", "NRLO", "NRHI", "LOQ"))
    ]
    frame = frame.with_columns(pl.col(numbers).cast(pl.Float64))
    return frame.with_columns(pl.col(pl.Null).cast(pl.String))


def trial(subjects=SUBJECTS):
    """The domains that ADSL reads."""
    dm = pl.DataFrame(subjects, ["USUBJID", "COHORT", "ARMCD", "ACTARMCD"], orient="row")
    blank = dict.fromkeys(["ARM", "ACTARM", "RACE1", "RACE2", "RACEDET", "BRTHDTC"], pl.lit(None, pl.String))
    everyone = dm["USUBJID"].to_list()
    randomised = dm.drop_nulls("ARMCD").select("USUBJID")
    milestone = {"DSDECOD": "RANDOMIZED", "DSTERM": "RANDOMIZED", "DSCAT": "PROTOCOL MILESTONE"}
    milestone |= {"DSREFID": "1", "DSSTDTC": "2016-03-09"}
    return {
        "DM": dm.with_columns(SUBJID="USUBJID", AGE=40.0, SEX=pl.lit("F"), **blank),
        "DS": randomised.with_columns(**{name: pl.lit(value) for name, value in milestone.items()}),
        "EX": dm.drop_nulls("ACTARMCD").select(
            "USUBJID",
            EXTRT=pl.when(ACTARMCD="P").then(pl.lit("PLACEBO")).otherwise(pl.lit("GSK2831781")),
            EXDOSE=pl.when(ACTARMCD="P").then(0.0).otherwise(12.0),
            EXDOSU=pl.lit("mg"),
            EXSTDTC=pl.lit(DOSE),
            EXENDTC=pl.lit("2016-03-10T11:00"),
        ),
        "SV": pl.DataFrame(
            [(one, visit, when) for one in everyone for visit, (_, _, when) in VISITS.items()],
            ["USUBJID", "VISIT", "SVSTDTC"],
            orient="row",
        ),
        "VS": findings("VS", [("1", "DAY -1", "WEIGHT", 80)], STRESU="kg"),
        "PC": findings("PC", [("1", "DAY 1", "GSK781", "NQ")]),
        "IS": findings("IS", [("1", "SCREENING", "ADA_BAB", "NEGATIVE")], TSTOPO="SCREEN"),
    }


@pytest.fixture
def build(small_study):
    return lambda *only, **domains: small_study("200630", only=list(only), **trial() | domains)


def values(frame, name, **chosen):
    return frame.filter(**chosen)[name].to_list()


def test_populations_parts_and_groups(build):
    domains = trial(
        [
            ("1", "6", "E", "E"),
            ("2", "5", "E", "E"),
            ("3", "4", "P", "D"),  # the wrong treatment
            ("4", "7", "P", "P"),
            ("5", "3", "C", None),  # never dosed
            ("6", "3", None, "C"),  # never randomised
            ("7", None, None, None),
            ("8", None, None, None),
        ]
    )
    screened = pl.col("USUBJID").replace_strict({"7": "2016-06-01", "8": "2016-06-02"}, default="2016-02-04")
    domains["SV"] = domains["SV"].filter(VISIT="SCREENING").with_columns(SVSTDTC=screened)
    domains["PC"] = findings("PC", [("1", "DAY 1", "GSK781", "NQ"), ("2", "DAY 1", "GSK781", None)])
    assays = [
        ("1", "SCREENING", "ADA_BAB", "POSITIVE", {"TSTOPO": "CONFIRM"}),
        ("2", "SCREENING", "ADA_BAB", "POSITIVE", {"TSTOPO": "SCREEN"}),
        ("2", "DAY 29", "ADA_BAB", "POSITIVE", {"TSTOPO": "CONFIRM"}),
    ]
    adsl = build("ADSL", **domains | {"IS": findings("IS", assays)})["ADSL"]
    assert "".join(adsl["SAFFL"]) == "YYYYNNNN"
    assert "".join(adsl["PKFL"]) == "YNNNNNNN"
    assert "".join(adsl["PART"]) == "AAABAAAB"
    assert adsl["ADASTAT"][:2].to_list() == ["ADA Positive", "ADA Negative"]
    assert adsl["TRTCD"].to_list() == [7, 6, 1, 9, 4, None, None, None]
    assert adsl["ATRTCD"].to_list() == [7, 6, 5, 9, None, 4, None, None]


def test_adverse_event_dates_and_phases(build):
    emergent = "Treatment emergent"
    cases = [
        ("2016-02", "2016-02", date(2016, 2, 1), date(2016, 2, 29), "Prior"),
        ("2016-03", None, date(2016, 3, 10), None, emergent),
        ("2016-04", None, date(2016, 4, 1), None, emergent),
        ("2016-03-02", "2016-03", date(2016, 3, 2), date(2016, 3, 10), "Prior"),
        ("2016-03-20", "2016-03", date(2016, 3, 20), date(2016, 3, 31), emergent),
        ("2016-03-10T08:59", None, date(2016, 3, 10), None, "Prior"),
        ("2016-03-10", None, date(2016, 3, 10), None, emergent),
        (None, None, None, None, emergent),
        ("2016-09-15T23:00", None, date(2016, 9, 15), None, emergent),
        ("2016-09-16", None, date(2016, 9, 16), None, "Off treatment"),
    ]
    ae = pl.DataFrame([case[:2] for case in cases], ["AESTDTC", "AEENDTC"], orient="row")
    adae = build("ADAE", AE=ae.with_columns(USUBJID=pl.lit("1"), AETERM=pl.lit("X")))["ADAE"]
    assert adae.select("AESTDTC", "AEENDTC", "ASTDT", "AENDT", "APHASE").rows() == cases
    assert adae["TRTEMFL"].to_list() == ["Y" if case[4] == emergent else None for case in cases]


def test_medication_dates_and_phases(build):
    # Screening was on 4 February, so the line is 7 January.
    cm = """
        USUBJID | CMTRT | CMSTDTC    | CMENDTC
        1       | A     | 2015       | 2016-01-06
        1       | B     | 2015-06    | 2016-01-07
        1       | C     | 2015       | 2015
        1       | D     | 2015       | 2016-01
        1       | E     |            |
        1       | F     | 2016-09-16 |
    """
    adcm = build("ADCM", CM=cm)["ADCM"]
    assert [phase[0] for phase in adcm["APHASE"]] == list("PCPCCO")
    assert adcm["ASTDT"][:2].to_list() == [date(2015, 1, 1), date(2015, 6, 1)]
    assert adcm["AENDT"][2:4].to_list() == [date(2015, 12, 31), date(2016, 1, 31)]


# Unit; then the values at and just past the low limit, and at and just past the high one.
LIMITS = {
    "HCT": ("RATIO", None, None, 0.54, 0.541),
    "HGB": ("g/L", None, None, 180, 181),
    "LYM": ("10^9/L", 0.8, 0.79, None, None),
    "NEUT": ("10^9/L", 1.5, 1.49, None, None),
    "PLAT": ("10^9/L", 100, 99, 550, 551),
    "WBC": ("10^9/L", 3, 2.9, 20, 20.1),
    "ALB": ("g/L", 30, 29, None, None),
    "CREAT": ("umol/L", None, None, 500, None),
    "CA": ("mmol/L", 2, 1.99, 2.75, 2.76),
    "GLUC": ("mmol/L", 3, 2.9, 9, 9.1),
    "MG": ("mmol/L", 0.5, 0.49, 1.23, 1.24),
    "PHOS": ("mmol/L", 0.8, 0.79, 1.6, 1.61),
    "K": ("mmol/L", 3, 2.9, 5.5, 5.6),
    "SODIUM": ("mmol/L", 130, 129, 150, 151),
    "CO2": ("mmol/L", 18, 17, 32, 33),
    # The upper limit of normal is 40.
    "ALT": ("U/L", None, None, 79, 80),
    "AST": ("U/L", None, None, 79, 80),
    "ALP": ("U/L", None, None, 79, 80),
    "BILI": ("umol/L", None, None, 59, 60),
}
EDGES = {"DAY 2": "NORMAL", "DAY 4": "LOW", "DAY 8": "NORMAL", "DAY 15": "HIGH"}


def edges(limits):
    return [
        ("4", visit, test, value, {"STRESU": unit})
        for test, (unit, *levels) in limits.items()
        for visit, value in zip(EDGES, levels, strict=True)
        if value is not None
    ]


def assert_edges(frame, limits):
    found = frame.filter(USUBJID="4")
    found = found.filter(pl.col("AVISIT") != "Maximum post-baseline")
    expected = [(test, visit, EDGES[visit]) for _, visit, test, *_ in edges(limits)]
    assert sorted(found.select("PARAMCD", "VISIT", "A1IND").rows()) == sorted(expected)


def laboratory(rows, limits=LIMITS):
    def described(subject, visit, test, result, others=None):
        category = "HEMATOLOGY" if test in list(LIMITS)[:6] else "CHEMISTRY" if test in LIMITS else "CYTOKINE"
        unit = limits[test][0] if test in limits else "pg/mL"
        return subject, visit, test, result, {"CAT": category, "STRESU": unit} | (others or {})

    rows = [described(*row) for row in [*edges(limits), *rows]]
    return findings("LB", rows, STNRLO=1, STNRHI=40, METHOD=None)


def test_laboratory_rules(build):
    def course(test, *results):
        return [
            ("1", visit, test, result)
            for visit, result in zip(["DAY -1", "DAY 2", "DAY 4"], results, strict=True)
        ]

    rows = [
        *course("HGB", 150, 125, 124),
        *course("HCT", 0.45, 0.375, 0.374),
        *course("CREAT", 70, 114.2, 114.3),
        *course("ALT", 20, 79, 80),
        *course("BILI", 10, 60, 60),
        *course("MG", "<0.05", ">5.0", "<3"),
        ("1", "DAY 2", "IL6", "<0.8"),
        ("2", "SCREENING", "K", 4.1),
        ("2", "DAY -1", "K", None),
        ("2", "DAY 1", "K", 4.9, {"DTC": "2016-03-10T21:00", "TPT": "12 H", "TPTNUM": 12}),
    ]
    adlb = build("ADLB", LB=laboratory(rows))["ADLB"]
    assert_edges(adlb, LIMITS)
    first = adlb.filter(USUBJID="1")
    for test, flag in {"HGB": "LOW", "HCT": "LOW", "CREAT": "HIGH"}.items():
        assert values(first, "A1IND", PARAMCD=test) == ["NORMAL", "NORMAL", flag]
    assert values(first, "CRIT1FL", PARAMCD="BILI") == ["N", "N", "Y"]
    assert values(first, "AVAL", PARAMCD="MG") == pytest.approx([0.04, 5.1, 2])
    assert values(first, "AVAL", PARAMCD="IL6") == [0.4]
    assert values(adlb, "AVISIT", USUBJID="2") == ["Baseline", "Day -1", "Day 1, 12 h"]
    assert values(adlb, "CHG", USUBJID="2")[2] == pytest.approx(0.8)


def test_a_threshold_is_not_applied_to_another_unit(build):
    with pytest.raises(AdamError, match="CREAT is in mmol/L"):
        build("ADLB", LB=laboratory([], LIMITS | {"CREAT": ("mmol/L", None, None, 0.07, None)}))


def test_vital_signs_of_concern(build):
    limits = {
        "SYSBP": ("mmHg", 85, 84, 160, 161),
        "DIABP": ("mmHg", 45, 44, 100, 101),
        "HR": ("beats/min", 40, 39, 110, 111),
    }
    assert_edges(build("ADVS", VS=findings("VS", edges(limits)))["ADVS"], limits)


def test_ecg_rules(build):
    limits = {"PRAG": ("ms", 110, 109, 220, 221), "QRSAG": ("ms", 75, 74, 110, 111)}
    limits["QTCBAG"] = ("ms", None, None, 450, 451)
    rows = [
        ("1", "SCREENING", "QTCFAG", value, {"REPNUM": n, "DTC": f"2016-02-04T08:0{n}"})
        for n, value in enumerate([380, 381, 385], 1)
    ]
    after = {"DAY 2": 411, "UNSCHEDULED 7.1": 501, "DAY 4": 412, "DAY 8": 442, "DAY 15": 443}
    after |= {"DAY 29": 450, "DAY 85": 480, "DAY 121": 500}
    rows += [("1", visit, "QTCFAG", value) for visit, value in after.items()]
    eg = findings("EG", [*edges(limits), *rows], STRESU="ms", CLSIG=None, FIND=None)
    adeg = build("ADEG", EG=eg)["ADEG"]
    assert_edges(adeg, limits)
    first = adeg.filter(USUBJID="1")
    assert values(first, "AVAL", ABLFL="Y") == [382]
    assert first.filter(DTYPE="MAXIMUM").select("AVAL", "CHG").rows() == [(501, 119)]
    later = first.filter(pl.col("DTYPE").is_null(), APOBLFL="Y")
    assert later.select("AVALCAT1", "CHGCAT1", "A1IND").rows() == [
        ("<450", "<30", "NORMAL"),
        (">500", ">60", "HIGH"),
        ("<450", "30 to 60", "NORMAL"),
        ("<450", "30 to 60", "NORMAL"),
        ("<450", ">60", "HIGH"),
        ("450 to 479", ">60", "HIGH"),
        ("480 to 500", ">60", "HIGH"),
        ("480 to 500", ">60", "HIGH"),
    ]


def site(subject, visit, vertical, horizontal, side="LEFT", level="UPPER"):
    where = {"LAT": side, "DIR": level}
    return [(subject, visit, "INDVERT", vertical, where), (subject, visit, "INDHORZ", horizontal, where)]


def pasi(subject, visit, *regions):
    items = [score for region in regions for score in region]
    return [(subject, visit, f"PASI02{n:02}", score) for n, score in enumerate(items, 1)]


def efficacy(sr=(), rs=(), fa=()):
    """The three sources of ADEFF, each with a record of every test that a formula names."""
    return {
        "SR": findings("SR", sr or site("1", "DAY -26", 1, 1), CAT="INDURATION", STRESU="mm"),
        "RS": findings("RS", [*pasi("4", "SCREENING", *[(1, 1, 1, 1)] * 4), *rs]),
        "FA": findings("FA", fa or [("3", "DAY -1", "BSA", 1)], LOC="HEAD", OBJ="PSORIASIS", STRESU="%"),
    }


def test_induration_and_its_duration(build):
    sr = [
        *site("1", "DAY -26", 30, 30),
        *site("1", "DAY -24", 10, 14),
        *site("1", "DAY -24", 20, 20, "RIGHT"),
        *site("1", "DAY 4", 8, 9),
        *site("1", "DAY 4", 30, None, "RIGHT"),
        *site("1", "DAY 8", 6, 6),
        *site("1", "DAY 15", 5, 6),
        *site("1", "DAY 29", 0, 0),
        *site("2", "DAY -26", 5, 5),
        *site("2", "DAY 8", 7, 7),
        *site("2", "DAY 15", None, None),
    ]
    ag = """
        USUBJID | AGTRT | AGLAT | AGDIR | VISITNUM | AGSTDTC
        1       | PPD   | LEFT  | UPPER | 2        | 2016-02-11
        1       | PPD   | LEFT  | UPPER | 7        | 2016-03-11
        2       | PPD   | LEFT  | UPPER | 7        | 2016-03-11
    """
    built = build("ADEFF", "ADTTE", AG=ag, **efficacy(sr=sr))
    overall = built["ADEFF"].filter(USUBJID="1", PARAMCD="INDALL")
    assert overall["AVAL"].to_list() == [30, 16, 8.5, 6, 5.5, 0]
    assert overall["CHG"].to_list() == [None, None, -7.5, -10, -10.5, -16]
    # Days 2 to 15 and 2 to 8; and from Day -24, 15 February, to 24 March.
    assert built["ADTTE"].select("PARAMCD", "AVAL", "CNSR").rows() == [
        ("INDDUR", 14, 0),
        ("INDDURB", 39, 0),
        ("INDDUR", 7, 1),
        ("INDDURB", 7, 1),
    ]


def test_pasi_its_responders_and_its_lowest(build):
    def trunk(area):
        return (0, 0, 0, 0), (0, 0, 0, 0), (2, 2, 2, area), (0, 0, 0, 0)

    rs = [
        *pasi("4", "DAY -1", (1, 2, 3, 1), (2, 2, 1, 2), (4, 3, 0, 3), (1, 1, 1, 5)),
        *pasi("3", "DAY -1", *trunk(4)),
        *pasi("3", "DAY 8", *trunk(3)),
        *pasi("3", "DAY 15", *trunk(2)),
        *pasi("3", "DAY 29", *trunk(None)),
        *pasi("3", "DAY 85", *trunk(1)),
        *pasi("3", "DAY 121", *trunk(0)),
    ]
    scores = build("ADEFF", **efficacy(rs=rs))["ADEFF"].filter(PARAMCD="PASI")
    assert values(scores, "AVAL", USUBJID="4", ABLFL="Y") == pytest.approx([0.6 + 2 + 6.3 + 6])
    visits = scores.filter(pl.col("DTYPE").is_null(), USUBJID="3")
    assert visits["AVAL"].to_list() == pytest.approx([7.2, 5.4, 3.6, None, 1.8, 0])
    assert visits["CRIT1FL"].to_list() == [None, "N", "Y", None, "Y", "Y"]
    assert visits["CRIT2FL"].to_list() == [None, "N", "N", None, "Y", "Y"]
    assert values(scores, "CHG", DTYPE="MINIMUM") == pytest.approx([-5.4])


def test_bsa_plss_and_pga(build):
    regions = ["HEAD", "UPPER EXTREMITIES", "TRUNK", "LOWER EXTREMITIES"]
    signs = ["ERYTHEMA", "INDURAT", "SCALING", "PLSSTOT"]
    fa = [
        ("3", visit, "BSA", area, {"LOC": region})
        for visit, areas in {"DAY -1": (1, 2, 3, 4.5), "DAY 15": (1, None, 3, 4)}.items()
        for region, area in zip(regions, areas, strict=True)
    ] + [
        ("3", visit, sign, score, {"OBJ": f"{plaque} PLAQUE", "STRESU": None})
        for visit, plaque, scores in [
            ("DAY -1", "INDEX", (2, 3, 4, 12)),
            ("DAY 15", "INDEX", (2, None, 4, 6)),
            ("DAY -1", "BIOPSY", (1, 1, 2, 4)),
        ]
        for sign, score in zip(signs, scores, strict=True)
    ]
    pga = {"1": (3, 1), "2": (2, 1), "3": (1, 0), "4": (5, 2)}
    rs = [
        (subject, visit, "PGA", score)
        for subject, scores in pga.items()
        for visit, score in zip(["DAY -1", "DAY 15"], scores, strict=True)
    ]
    adeff = build("ADEFF", **efficacy(rs=rs, fa=fa))["ADEFF"]
    assert values(adeff, "AVAL", PARAMCD="BSATOT") == [10.5, None]
    assert values(adeff, "AVAL", PARAMCD="PLSSI") == [9, None]
    assert values(adeff, "AVAL", PARAMCD="PLSSB") == [4]
    assert values(adeff, "CRIT3FL", PARAMCD="PGA", VISIT="DAY 15") == ["Y", "N", None, "N"]


def sample(subject, visit, marker, place, *counts):
    others = {"CAT": "MORPHOMETRY", "STRESU": "um"} if marker == "EPITHICK" else {}
    return [
        (subject, visit, marker, n, {"SCAT": place, "REPNUM": i} | others) for i, n in enumerate(counts, 1)
    ]


def flow(visit, test, stained, control):
    return [
        ("1", visit, test, stained, {"SCAT": "STAINED"}),
        ("1", visit, test, control, {"SCAT": "FMO CONTROL"}),
    ]


def biomarkers():
    mi = [
        *sample("1", "DAY -26", "LAG3", "LAYER 1", 1, 2, 3, 4, 100),
        *sample("1", "DAY -26", "LAG3", "LAYER 2", 2, 3, 4, 5),
        *sample("1", "DAY -26", "LAG3", "LAYER 3", 3, 4, 5, 6, 100),
        *sample("1", "DAY 4", "LAG3", "LAYER 1", 1, 1, 1, 1, 100),
        *sample("1", "DAY 4", "LAG3", "LAYER 2", 1, 1, 1, 1, 100),
        *sample("1", "DAY 4", "LAG3", "LAYER 3", 1, 1),
        *sample("3", "DAY -1", "LAG3", "DERMIS", 1, 2, 3, 4, 5),
        *sample("3", "DAY -1", "CD3", "DERMIS", 10, 20, 30, 100, 100),
        *sample("4", "DAY -1", "CD3", "EPIDERMIS", 5, 6, 10),
        *sample("3", "DAY -1", "KI67", "EPIDERMIS", 2, 4, 6, 8, 10),
        *sample("3", "DAY 29", "KI67", "EPIDERMIS", 1, 1),
        *sample("3", "DAY -1", "EPITHICK", "EPIDERMIS", *range(301, 336)),
        *sample("3", "DAY 29", "EPITHICK", "EPIDERMIS", *range(201, 236)),
    ]
    cp = [
        *flow("DAY 1", "CDX447", 210, 10),
        *flow("DAY 2", "CDX447", 70, 20),
        *flow("DAY 4", "CDX447", 70, None),
    ]
    lb = [("1", "DAY 1", "SLAG3", 4, {"TPT": "PREDOSE", "TPTNUM": 0}), ("1", "DAY 2", "SLAG3", 9)]
    gf = [("1", "DAY 2", "DDCT", -1), ("1", "DAY 2", "FOLDCHG", 0.7)]
    return {
        "MI": findings("MI", mi, CAT="IHC", STRESU="cells"),
        "CP": findings("CP", cp, STRESU="EVENTS"),
        "LB": findings("LB", lb, STRESU="ng/mL"),
        "GF": findings("GF", gf, SYM="LAG-3 long", SPEC="BLOOD"),
    }


def test_biopsies_flow_cytometry_and_genes(build):
    adpd = build("ADPD", **biomarkers())["ADPD"]
    expected = {
        "LAG3L1": [10, 4],  # four fields, as in one sample of the volunteers
        "LAG3L3": [18, None],  # two fields cannot be evaluated, and do not lower the number
        "LAG3AVG": [14, None],
        "LAG3DER": [15],  # the patients keep all five
        "CD3DER": [60],  # three, as in another patient's epidermis
        "CD3DERD": [20],
        "CD3EPID": [7],
        "KI67EPID": [6, None],
        "THICK": [318, 218],
        "CDX447N": [200, 50, None],
        "BLAG3LOF": [0.7],  # as delivered, though it is not 2 to the -1
    }
    assert {code: values(adpd, "AVAL", PARAMCD=code) for code in expected} == expected
    assert values(adpd, "CHG", PARAMCD="THICK") == [None, -100]
    assert values(adpd, "CHG", PARAMCD="SLAG3") == [None, 5]
    assert values(adpd, "PBASE", PARAMCD="CDX447N") == [100, 25, None]


def test_antibodies_count_once_confirmed(build):
    def assay(visit, stage, result):
        return "1", visit, "ADA_BAB", result, {"TSTOPO": stage}

    rows = [
        assay("SCREENING", "SCREEN", "NEGATIVE"),
        assay("DAY 15", "SCREEN", "POSITIVE"),
        assay("DAY 15", "CONFIRM", "POSITIVE"),
        assay("DAY 29", "SCREEN", "POSITIVE"),
        assay("DAY 29", "CONFIRM", "NEGATIVE"),
        assay("DAY 85", "SCREEN", None),
    ]
    adis = build("ADIS", IS=findings("IS", rows))["ADIS"]
    assert dict(adis.filter(PARAMCD="ADA").select("AVISIT", "AVALC").rows()) == {
        "Screening": "NEGATIVE",
        "Day 15": "POSITIVE",
        "Day 29": "NEGATIVE",
        "Any time after dosing": "POSITIVE",
    }


def test_concentrations_parameters_and_the_nonmem_dataset(build, tmp_path):
    # After the infusion it halves every 2 h. The sample planned for 8 h was taken at 10 h.
    profile = [(0, "08:30", "NQ"), (2, "11:00", 800), (4, "13:00", 400), (6, "15:00", 200)]
    profile += [(8, "19:00", 50), (12, "21:00", "NQ")]
    rows = [
        ("1", "DAY 1", "GSK781", result, {"DTC": f"2016-03-10T{time}", "TPTNUM": hour, "ELTM": f"PT{hour}H"})
        for hour, time, result in profile
    ]
    pc = findings("PC", rows, STRESU="ng/mL", LLOQ=10, REASND=None)
    built = build("ADPK", "ADPP", "ADPKPD", PC=pc, **biomarkers())
    assert built["ADPK"]["AVAL"].to_list() == [0, 800, 400, 200, 50, 0]

    slope = math.log(2) / 2
    found = dict(built["ADPP"].select("PARAMCD", "AVAL").rows())
    expected = {"CMAX": 800, "TMAX": 2, "TLST": 10, "LAMZHL": 2, "AUCLST": 800 + 750 / slope}
    expected |= {"AUCIFO": 800 + 800 / slope, "CLO": 12e6 / (800 + 800 / slope)}
    assert {code: found[code] for code in expected} == pytest.approx(expected)

    nonmem = built["ADPKPD"]
    assert nonmem["ID"].unique().to_list() == [1]  # the others have no PK sample
    assert nonmem["TIME"].is_sorted()
    assert nonmem.filter(pl.col("DVID") <= 1).select(
        "TIME", "EVID", "AMT", "RATE", "DV", "MDV", "BLQ"
    ).rows() == [
        (0, 0, None, None, None, 1, 1),
        (0, 1, 12, 6, None, 1, 0),
        (2, 0, None, None, 800, 0, 0),
        (4, 0, None, None, 400, 0, 0),
        (6, 0, None, None, 200, 0, 0),
        (10, 0, None, None, 50, 0, 0),
        (12, 0, None, None, None, 1, 1),
    ]
    assert nonmem.filter(DVID=3).select("TIME", "DV", "DVBL").rows() == [(0, 200, 200), (23, 50, 200)]
    text = pl.read_csv(tmp_path / "adam" / "csv" / "adpkpd.csv", null_values=".")
    assert text["DV"].to_list() == nonmem["DV"].to_list()
