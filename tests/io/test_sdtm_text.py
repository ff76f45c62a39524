"""Stray blanks split nothing in SDTM, and other near-duplicates are pointed out."""

import polars as pl
import pytest

from adam.build import build
from adam.io import Sdtm, read_dataset, write_xpt
from adam.qc import diff
from adam.validate import check
from tests.io.support import dataset
from tests.small import write_sdtm, write_spec


def domain(**values):
    return pl.DataFrame({"USUBJID": ["P1", "P2", "P3"]} | values)


@pytest.mark.parametrize("stray", [" {}", "\t{}", "\u00a0{}", "{}\u00a0", "{}\t", "\u200b {}\r\n"])
def test_one_arm_one_subject_and_one_key(tmp_path, stray):
    s = stray.format
    write_sdtm(
        tmp_path,
        DM=domain(USUBJID=["P1", s("P2"), "P3"], ARM=["Drug", s("Drug"), s("")]),
        LBCH=domain(
            USUBJID=[s("P1"), "P2", "P3"], DOMAIN=[s("LB")] * 3, LBSEQ=[1.0] * 3, LBDTC=[s("2020")] * 3
        ),
        SUPPDM=domain(USUBJID=["P1", "P2", s("P3")], QNAM=["A", s("A"), "A"], QVAL=["Y", s("Y"), "Y"]),
    )
    sdtm = Sdtm(tmp_path)
    dm, lb = sdtm.load("DM"), sdtm.load("LB")
    assert dm.frame.select("USUBJID", "ARM", "A").rows() == [
        ("P1", "Drug", "Y"),
        ("P2", "Drug", "Y"),
        ("P3", None, "Y"),
    ]
    assert lb.frame.select("USUBJID", "LBDTC").row(0) == ("P1", "2020")
    assert "USUBJID, ARM" in dm.notes[0] and dm.warnings == ()


def test_blanks_that_mean_something_stay(tmp_path):
    ds = domain(DSSPID=[" 1", " 2", "10"])
    ae = domain(AESPID=[" 1", "1", "10"])
    supp = domain(QNAM=["AETERM1"] * 3, QVAL=[" and more"] * 3)
    sdtm = Sdtm(write_sdtm(tmp_path, DM=domain(), DS=ds, AE=ae, SUPPAE=supp))
    assert sdtm.load("DS").frame["DSSPID"].to_list() == [" 1", " 2", "10"]
    assert sdtm.load("AE").frame.select("AESPID", "AETERM1").row(0) == ("1", " and more")


def test_the_build_has_one_arm_and_check_and_diff_keep_their_senses(tmp_path):
    dm = domain(USUBJID=["P1", " P2", "P3"], ARM=["Drug", " Drug", "Drug"], SEX=["F", " F", "F"])
    ex = domain(EXTRT=["X"] * 3, EXSTDTC=["2021-03-10"] * 3, EXENDTC=["2021-04-10"] * 3)
    sdtm = write_sdtm(tmp_path / "sdtm", DM=dm, EX=ex)
    ours = build(write_spec(tmp_path / "spec"), out=tmp_path / "adam").folder
    assert read_dataset(ours / "adsl.xpt").frame.select("TRT01P", "SEX").unique().rows() == [("Drug", "F")]
    # Someone else's ADSL may have carried the blanks over.
    (theirs := tmp_path / "theirs").mkdir()
    write_xpt(dataset("ADSL", **dm.to_dict()), theirs / "adsl.xpt")
    for adam in (ours, theirs):
        assert [finding for finding in check(adam, sdtm) if finding.rule.startswith("TRAC")] == []
    other = write_sdtm(tmp_path / "other", DM=dm.with_columns(ARM=pl.lit("Drug")))
    assert list(diff(sdtm / "dm.xpt", other / "dm.xpt").values) == ["ARM"]


@pytest.mark.parametrize(
    ("name", "values", "subjects"),
    [
        ("DM", {"ARM": ["Drug A", "DRUG A", "Drug A"]}, ("P2",)),
        ("DM", {"ARM": ["Drug A"] * 3, "ACTARM": ["Drug A", "Drug A", "Drug\u00a0A"]}, ("P3",)),
        ("LB", {"VISIT": ["WEEK1", "WEEK 1", "WEEK 1"], "LBTPT": ["2 H", "2  H", "2 H"]}, ("P1", "P2")),
        ("AE", {"AEDECOD": ["Rash", "Rash", "RASH"]}, ("P3",)),
        ("LB", {"LBTEST": ["Größe", "Gro\u0308ße", "Größe"]}, ("P2",)),
        ("AE", {"AETERM": ["Rash", "Rash", "RASH"]}, None),
        ("LB", {"LBSTRESU": ["mU/L", "MU/L", None]}, None),
    ],
)
def test_values_that_differ_only_in_case_or_spacing(tmp_path, name, values, subjects):
    loaded = Sdtm(write_sdtm(tmp_path, **{"DM": domain(), name: domain(**values)})).load(name)
    expected = [(f"{name}/spellings-differ", subjects)] if subjects else []
    assert [(warning.id, warning.subjects) for warning in loaded.warnings] == expected
    assert loaded.frame.select(list(values)).to_dict(as_series=False) == values
