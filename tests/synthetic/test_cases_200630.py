"""The awkward cases that docs/synthetic-data.md promises for study 200630."""

import pytest
from polars import col

from tests.synthetic.helpers import partial, values, who


@pytest.fixture
def sdtm(load):
    return lambda domain: load("200630", domain)


def test_arms_and_disposition(sdtm):
    dm = sdtm("DM")
    sizes = dict(dm["ACTARMCD"].drop_nulls().value_counts().rows())
    assert sizes == {"A": 1, "B": 1, "C": 6, "D": 7, "E": 12, "F": 6, "G": 6, "H": 6, "P": 22}
    assert who(dm, col("ARMCD") != col("ACTARMCD")) == ["407"]
    assert who(dm, ARMNRS="ASSIGNED, NOT TREATED") == ["309"]
    assert who(dm, col("RFICDTC") < "2016-06-02", ARMNRS="SCREEN FAILURE") == ["001", "002", "003", "004"]
    assert who(dm, col("RFICDTC") <= "2016-06-02", col("COHORT") >= "7") == []
    assert who(sdtm("DS"), DSDECOD="ADVERSE EVENT") == who(sdtm("AE"), AEWD="Y") == ["403", "705"]
    assert who(sdtm("SV"), col("SUBJID").str.starts_with("7"), VISIT="DAY 85") == []


def test_adverse_events(sdtm):
    ae = sdtm("AE").join(sdtm("DM").select("USUBJID", "RFSTDTC"), on="USUBJID")
    month = col("RFSTDTC").str.head(7)
    for name, comparison in (("AESTDTC", "lt"), ("AESTDTC", "eq"), ("AESTDTC", "gt"), ("AEENDTC", "eq")):
        assert who(ae, partial(name, 7), getattr(col(name), comparison)(month)) == ["401", "801"]
    assert who(ae, AESER="Y") == ["403", "603", "902"]


def test_exposure_rises_faster_than_the_dose(sdtm):
    pc = sdtm("PC").join(sdtm("EX").select("USUBJID", "EXDOSE"), on="USUBJID")
    week_two = pc.filter(col("EXDOSE") > 0, PCTPT="336 H").with_columns(x=col("PCSTRESN") / col("EXDOSE"))
    low, high = (week_two.filter(col("SUBJID").str.starts_with(cohort))["x"].median() for cohort in "49")
    assert high > 2 * low
    assert set(values(pc, "PCORRES", SUBJID="101")) == {"NQ"}
    assert who(pc, col("PCORRES").is_null().all().over("SUBJID")) == ["308", "709"]


def test_antibodies_at_screening(sdtm):
    confirmation = sdtm("IS").filter(VISIT="SCREENING", ISTSTOPO="CONFIRM")
    patients = ["702", "708", "803", "805", "904", "909"]
    assert who(confirmation, ISORRES="POSITIVE") == [*map(str, range(601, 609)), *patients]
    assert who(confirmation, ISORRES="NEGATIVE") == ["305", "707"]


def test_biopsy_fields(sdtm):
    counted = sdtm("MI").filter(col("MITESTCD") != "PVI", MICAT="IHC")
    fields = counted.group_by("SUBJID", "MITESTCD", "MISCAT", "VISIT").len()
    assert who(fields, len=2) == ["511", "704", "706"]
    assert who(fields, len=3) == ["508", "703", "804"]
    assert who(fields, len=4) == ["503", "906", "907"]


def test_induration(sdtm):
    readings = sdtm("SR").filter(SRCAT="INDURATION")
    overall = readings.group_by("SUBJID", "VISITDY").agg(col("SRSTRESN").mean())
    assert who(overall, col("SRSTRESN").min().over("SUBJID") >= 6) == ["506", "507", "510", "512"]
    assert who(overall, VISITDY=-24) == ["502", "505", "509"]


def test_pasi_follows_the_dose_and_lands_on_the_thresholds(sdtm):
    weight = {"HEAD": 0.1, "UPPER EXTREMITIES": 0.2, "TRUNK": 0.3, "LOWER EXTREMITIES": 0.4}
    score = col("RSSTRESN")
    pasi = (
        sdtm("RS")
        .filter(RSCAT="PASI")
        .group_by("SUBJID", "VISIT", "RSSCAT")
        .agg(x=score.head(3).sum() * score.last())
        .group_by("SUBJID", "VISIT")
        .agg((col("x") * col("RSSCAT").replace_strict(weight)).sum())
        .pivot("VISIT", index="SUBJID")
    )
    assert pasi.filter(SUBJID="901").select("DAY -1", "DAY 15", "DAY 29").row(0) == pytest.approx(
        (7.2, 3.6, 1.8)
    )
    left = (
        pasi.join(sdtm("DM"), on="SUBJID").group_by("ACTARMCD").agg(x=(col("DAY 43") / col("DAY -1")).mean())
    )
    assert values(left, "x", ACTARMCD="H")[0] < 0.5 < values(left, "x", ACTARMCD="P")[0]
    assert who(sdtm("RS"), RSSTAT="NOT DONE") == ["702", "908"]
    assert who(sdtm("FA"), FASTAT="NOT DONE") == ["803", "904"]


def test_values_of_clinical_concern(sdtm):
    lb, both = sdtm("LB"), ["405", "806"]
    assert who(lb, col("LBSTRESN") == 2 * col("LBSTNRHI"), LBTESTCD="ALT") == both
    assert who(lb, col("VISIT").str.starts_with("UNSCHEDULED"), LBTESTCD="ALT") == both
    assert who(lb, col("LBSTRESN") < 0.8, LBTESTCD="LYM") == ["604", "903"]
    assert {"<3", "<0.05", ">90.0", "<0.8"} <= set(lb["LBORRES"])
    assert who(sdtm("EG"), col("EGSTRESN") > 500, EGTESTCD="QTCFAG") == ["605", "905"]
    assert who(sdtm("VS"), col("VSSTRESN") > 160, VSTESTCD="SYSBP") == ["302", "703"]
