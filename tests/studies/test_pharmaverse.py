"""Our ADaM against admiral's, from the same SDTM. docs/reference-studies.md explains each difference."""

from datetime import time

import polars as pl
import pytest

from adam.qc import diff
from data import public

pytestmark = pytest.mark.slow

BY_NUMBER = ["USUBJID", "ASEQ"]
KEYS = {
    "ADSL": ["USUBJID"],
    "ADAE": ["USUBJID", "AESEQ"],
    "ADCM": ["USUBJID", "CMSEQ"],
    "ADMH": ["USUBJID", "MHSEQ"],
    "ADEX": ["USUBJID", "PARAMCD", "EXSEQ"],
    **dict.fromkeys(["ADLB", "ADVS", "ADEG", "ADPK"], BY_NUMBER),
}
EDITED = {"EXADJ", "DOSEO", "AVAL", "AVALC", "AVALCAT1"}
DIFFERENT = {
    "ADEX": {"PARAM", *EDITED},
    "ADVS": {"VISIT", "VISITNUM", "VSDTC"},
    "ADEG": {"VISIT", "VISITNUM", "EGDTC", "ATMF", "AVALCAT1", "AVALCA1N", "CHGCAT1", "CHGCAT1N"},
    "ADPK": {"ATM", "SRCVAR"},
}


def admiral(name):
    return public.read("pharmaverseadam", name.lower().replace("adpk", "adpc")).frame


@pytest.fixture(scope="module")
def compared(study):
    # Sums and powers are taken in another order in R, and a change of almost 0 magnifies that.
    return {
        name: diff(
            admiral(name),
            study("pharmaverse").frame(name),
            keys=keys,
            tolerance=1e-12,
            relative_tolerance=1e-12,
        )
        for name, keys in KEYS.items()
    }


@pytest.mark.parametrize("name", KEYS)
def test_same_records_and_analysis_variables(compared, name):
    found, theirs = compared[name], admiral(name)
    assert found.matched_rows == found.base_rows == found.compare_rows
    assert set(found.values) == DIFFERENT.get(name, set()), found
    # What we do not write is a plain copy of the source or of ADSL, or is empty.
    source = public.read("pharmaversesdtm", {"ADSL": "dm", "ADPK": "pc"}.get(name, name[2:].lower())).frame
    copies = {*source.columns, *(admiral("ADSL").columns if name != "ADSL" else [])}
    assert [v for v in found.variables_only_in_base if v not in copies and theirs[v].count()] == []


def test_adlb_has_the_derived_records_too(compared):
    assert compared["ADLB"].compare_rows == 83_652


def test_exposure_differs_only_where_the_template_edits_its_input(compared):
    recorded = public.read("pharmaversesdtm", "ex").frame.select("USUBJID", "EXSEQ", recorded="EXDOSE")
    edited = (
        admiral("ADEX").join(recorded, on=["USUBJID", "EXSEQ"]).filter(pl.col("EXDOSE") != pl.col("recorded"))
    )
    assert edited.select("USUBJID", "EXSEQ").n_unique() == 3
    for variable in EDITED:
        assert set(compared["ADEX"].values[variable]["USUBJID"]) <= set(edited["USUBJID"])
    labels = compared["ADEX"].values["PARAM"].select("base", "compare").unique().rows()
    mended = [
        base.replace("  ", " ").replace("mg/mg", "mg").replace("W2 (mg)4", "W24 (mg)") for base, _ in labels
    ]
    assert mended == [ours for _, ours in labels]


@pytest.mark.parametrize(
    ("name", "variables"),
    [("ADVS", ["VISIT", "VISITNUM", "VSDTC"]), ("ADEG", ["VISIT", "VISITNUM", "EGDTC", "ATMF"])],
)
def test_derived_records_keep_timing_that_admiral_leaves_blank(compared, name, variables):
    for variable in variables:
        rows = compared[name].values[variable].join(admiral(name), on=BY_NUMBER)
        assert rows["base"].count() == rows[f"{name[2:]}SEQ"].count() == 0


@pytest.mark.parametrize(("category", "value", "limit"), [("AVALCAT1", "AVAL", 480), ("CHGCAT1", "CHG", 60)])
def test_admiral_crosses_a_threshold_by_floating_point_noise(compared, category, value, limit):
    rows = compared["ADEG"].values[category].join(admiral("ADEG"), on=BY_NUMBER)
    assert rows.height == 1
    assert 0 < rows[value][0] - limit < 1e-12


def test_pk_differences(compared):
    assert compared["ADPK"].values["ATM"]["base"].count() == 0
    assert set(admiral("ADPK")["ATM"].drop_nulls()) == {time(0)}
    assert set(compared["ADPK"].values["SRCVAR"]["base"]) == {"SEQ"}
