"""The awkward cases that docs/synthetic-data.md promises for study 206243."""

import pytest
from polars import col

from tests.synthetic.helpers import values, who


@pytest.fixture
def sdtm(load):
    return lambda domain: load("206243", domain)


def test_populations(sdtm):
    dosed = set(who(sdtm("EX"), EXCAT="STM"))
    assert who(sdtm("DM"), ARMNRS="ASSIGNED, NOT TREATED") == ["117"]
    assert dosed - set(who(sdtm("VS"), col("VISIT") != "SCREENING")) == {"116"}
    assert who(sdtm("AE"), SUBJID="116") == []
    assert who(sdtm("DV"), DVEXCL="EVALUABLE") == ["114", "115"]
    assert who(sdtm("DM"), DTHFL="Y") == who(sdtm("AE"), AESDTH="Y") == ["203"]
    assert dosed - set(who(sdtm("EX"), VISIT="DAY 1")) == {"203"}


def test_missing_volumes(sdtm):
    missing = sdtm("LB").filter(LBTESTCD="VOLUME", LBSTAT="NOT DONE")
    assert who(missing, LBTPT="0-5 H") == ["103", "105", "202"]
    assert who(missing, LBTPT="5-24 H") == ["104"]


def test_the_gut_leaks_after_a_burn(sdtm):
    urine = sdtm("LB").filter(LBTPT="0-5 H").pivot("LBTESTCD", index=["SUBJID", "VISIT"], values="LBSTRESN")
    ratios = urine.with_columns(x=(col("LACTULOS") / 5) / (col("MANNITOL") / 2))
    healthy, injured = (ratios.filter(col("SUBJID").str.starts_with(group))["x"].median() for group in "12")
    assert 0.01 < healthy < 0.03
    assert injured > 2 * healthy


def test_burns(sdtm):
    assert values(sdtm("FA"), "FAORRES", FATESTCD="HEALED") == ["Y", "Y", "N"]
    assert values(sdtm("SC"), "SCORRES", SCTESTCD="RECR24H") == ["Y", "N", "Y"]
    assert who(sdtm("CE"), CECAT="DISEASE RELATED EVENT") == ["201", "202", "203"]
