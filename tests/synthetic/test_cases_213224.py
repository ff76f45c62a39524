"""The awkward cases that docs/synthetic-data.md promises for study 213224."""

import pytest
from polars import col

from tests.synthetic.helpers import partial, values, who


@pytest.fixture
def sdtm(load):
    return lambda domain: load("213224", domain)


def test_each_missing_point_rule_has_a_profile(sdtm):
    profiles = (
        sdtm("SR")
        .filter(SRCAT="WHEAL AND FLARE", SRTESTCD="WHLLDIAM")
        .group_by("SUBJID", "SRLNKID")
        .agg(gaps=col("SRSTRESN").is_null().cast(int).cast(str).str.join(""))
    )
    gaps = col("gaps").str
    three, half, last_two = gaps.contains("111"), gaps.count_matches("1") >= 5, gaps.ends_with("11")
    assert who(profiles, three) == ["107", "112", "211"]
    assert who(profiles, half, ~three) == ["108", "212"]
    assert who(profiles, last_two, ~half, ~three) == ["109", "213"]
    assert who(profiles, gaps.contains("1"), ~last_two, ~half, ~three) == ["105", "106", "110", "209", "210"]


def test_responses_follow_the_concentration(sdtm):
    sr = sdtm("SR").filter(SRCAT="WHEAL AND FLARE")
    for code in ("WHLLDIAM", "FLRLDIAM"):
        keys = ["V1-SAL", "V1-SP1", "V1-SP2", "V1-SP3", "V1-SP4"]
        means = [sr.filter(SRTESTCD=code, SRLNKID=key)["SRSTRESN"].mean() for key in keys]
        assert means == sorted(means)
        at_the_end = values(sr.drop_nulls("SRSTRESN"), "SRSTRESN", SRTESTCD=code, SRTPTNUM=120)
        assert min(at_the_end) == 0 < max(at_the_end)
    tied = sr.filter(SUBJID="101", SRLNKID="V1-SP3", SRTESTCD="WHLLDIAM")
    assert values(tied, "SRTPTNUM", col("SRSTRESN") == col("SRSTRESN").max()) == [15, 20]


def test_results_link_to_one_challenge(sdtm):
    given = sdtm("EX").select("SUBJID", SRLNKID="EXLNKID", SRCAT="EXCAT")
    assert not given.is_duplicated().any()
    assert sdtm("SR").join(given, on=given.columns, how="anti").is_empty()


def test_hys_law_cases_and_near_misses(sdtm):
    liver = (
        sdtm("LB")
        .filter(LBCAT="CHEMISTRY")
        .pivot("LBTESTCD", index=["SUBJID", "LBDTC", "LBDY"], values="LBSTRESN")
    )
    raised = liver.filter(col("ALT") >= 120).select("SUBJID", "ALT", day="LBDY")
    pairs = raised.join(liver.filter(col("BILI") >= 40).drop("ALT"), on="SUBJID")
    conditions = [
        col("ALT") > 120,
        (col("LBDY") - col("day")).is_between(0, 28),
        (100 * col("BILDIR") >= 35 * col("BILI")).fill_null(True),
        (col("ALP") < 390).fill_null(True),
    ]
    assert who(pairs, *conditions) == ["103", "202", "209"]
    assert [who(pairs, ~condition) for condition in conditions] == [["207"], ["203", "208"], ["204"], ["205"]]


def test_adverse_events(sdtm):
    ae = sdtm("AE")
    for name in ("AEREL", "AESEV", "AESER"):
        assert who(ae, col(name).is_null()) == ["107", "217"]
    assert who(ae, partial("AESTDTC", 4)) == who(ae, partial("AEENDTC", 4)) == ["104", "206"]
    assert who(ae, AECOVID="Y") == ["218"]
    for causes in ("YN", "NY", "YY"):
        assert {subject[0] for subject in who(ae, col("AERELSP") + col("AERELHIS") == causes)} == {"1", "2"}


def test_qtcf_means_that_round_either_way(sdtm):
    qtcf = (
        sdtm("EG")
        .filter(EGTESTCD="QTCFAG")
        .group_by("SUBJID", "VISIT", "EGTPT")
        .agg(x=col("EGSTRESN").mean())
    )
    assert who(qtcf, col("x") > 450, col("x") < 450.5) == ["101"]
    assert who(qtcf, col("x") > 450.5, col("x") < 451) == ["102"]
