"""The awkward cases that docs/synthetic-data.md promises for study 207654."""

import pytest
from polars import col

from tests.synthetic.helpers import partial, who


@pytest.fixture
def sdtm(load):
    return lambda domain: load("207654", domain)


def test_subjects(sdtm):
    dm = sdtm("DM")
    assert who(dm, col("ARMCD") != col("ACTARMCD")) == ["205"]
    assert who(dm, ARMNRS="ASSIGNED, NOT TREATED") == ["206"]
    assert who(dm, partial("BRTHDTC", 7)) == ["101", "102"]
    assert who(dm, partial("BRTHDTC", 10)) == ["103", "104"]


def test_one_sided_blisters(sdtm):
    for domain in ("LB", "CP"):
        measured = sdtm(domain).drop_nulls([f"{domain}LAT", f"{domain}ORRES"])
        assert who(measured, col(f"{domain}LAT").n_unique().over("SUBJID", "VISIT") == 1) == ["101", "203"]


def test_quantification_comments(sdtm):
    lb, number = sdtm("LB"), col("LBSTRESN")
    assert who(lb, number > col("LBULOQ")) == who(lb, number > 0, TESTCOM=">ULQ") == ["102", "202", "301"]
    assert who(lb, LBORRES=">ULQ") == ["104", "201"]
    assert who(lb, number < col("LBLLOQ"), LBSPEC="BLISTER FLUID", TESTCOM="<LLQ") == ["402"]
    assert who(lb, number > 0, TESTCOM="Plate failed QC") == ["101", "103"]
    assert who(lb, number > 0, TESTCOM="CV>20%") == ["301", "401"]
    never = lb.filter((col("LBORRES").drop_nulls() == "<LLQ").all().over("LBTESTCD"))
    assert set(never["LBTESTCD"]) == {"CCL26", "IL12P70"}


def test_two_results_at_one_time_point(sdtm):
    keys = ["SUBJID", "LBTESTCD", "LBCAT", "LBSPEC", "LBLAT", "LBTSTCND", "VISIT", "LBTPT"]
    twice = sdtm("LB").group_by(keys).len().filter(len=2).select("SUBJID", "LBTESTCD")
    assert sorted(twice.rows()) == [
        *(("102", "CRP"), ("103", "TNFA"), ("201", "MIP1B")),
        *(("301", "TNFA"), ("401", "CRP"), ("401", "TETPGDM")),
    ]


def test_both_sides_of_the_escalation_criteria(sdtm):
    lb, value = sdtm("LB").filter(LBCAT="SOLUBLE MEDIATOR"), col("LBSTRESN")
    peak = value.max().over("SUBJID")
    tnf, il6, pgdm = (lb.filter(LBTESTCD=code) for code in ("TNFA", "IL6", "TETPGDM"))
    fold = peak / value.first().over("SUBJID")
    assert who(tnf, peak >= 100) == who(il6, peak >= 200) == ["201", "202", "301"]
    assert {"201", "202", "301"} <= set(who(pgdm, fold >= 3))
    assert who(pgdm, fold < 1.3) == ["402"]
    wbc = sdtm("CP").filter(col("VISITDY") >= 1, CPTESTCD="WBC")
    rise = (col("CPSTRESN").max() - col("CPSTRESN").first()).over("SUBJID")
    gmcsf = set(who(sdtm("EX"), EXTRT="GM-CSF"))
    assert gmcsf - set(who(wbc, rise >= 5e6)) == {"204"}
