"""Small synthetic studies that once gave a wrong value without a word. Each is a folder in faults/."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from adam.build import build
from adam.errors import AdamError
from adam.io import read_dataset
from adam.scaffold.write import from_sdtm
from adam.submit import export

FAULTS = Path(__file__).parent / "faults"


@pytest.fixture
def built(tmp_path):
    def run(name, dataset, spec=None):
        result = build(spec or FAULTS / name / "spec", out=tmp_path / "adam")
        frame = read_dataset(tmp_path / "adam" / f"{dataset}.xpt").frame
        return frame, {warning.kind: warning.subjects for warning in result.warnings}

    return run


@pytest.mark.parametrize(
    ("name", "dataset", "expected", "warned"),
    [
        ("hour-only", "adlb", {"BASE": [4, 4], "CHG": [None, 2]}, {}),
        ("postdose-baseline", "advs", {"BASE": [120] * 6, "CHG": [None, -30] * 3}, {}),
        ("baseline-order", "adlb", {"BASE": [4.1] * 3}, {}),
        ("ended-before-flagged", "adcm", {"ONTRTFL": [None, None, "Y"]}, {}),
        ("awtdiff-day-zero", "adlb", {"AWTDIFF": [1, 8]}, {}),
        ("ongoing-everyone", "adsl", {"TRTEDT": [None, None]}, {}),
        ("ongoing-everyone", "adae", {"TRTEMFL": ["Y"]}, {}),
        ("saline-placebo", "adsl", {"SAFFL": ["Y", "Y"]}, {}),
        (
            "dose-not-taken",
            "adsl",
            {"SAFFL": ["N", "Y"], "TRTSDT": [None, date(2020, 1, 17)]},
            {"safety-differs": ("01",)},
        ),
        ("rescreened-status", "adsl", {"EOSSTT": ["ONGOING"] * 2, "EOSDT": [None, None]}, {}),
        (
            "end-of-treatment-as-end-of-study",
            "adsl",
            {
                "EOSSTT": ["ONGOING", "DISCONTINUED"],
                "EOSDT": [None, date(2024, 6, 2)],
                "EOTSTT": ["DISCONTINUED"] * 2,
                "EOTDT": [date(2024, 2, 2)] * 2,
                "DCTREAS": ["PROGRESSIVE DISEASE", "ADVERSE EVENT"],
            },
            {},
        ),
        ("screenfail-reason", "adsl", {"EOSSTT": ["COMPLETED", None], "DCSREAS": [None, None]}, {}),
        ("crossover-anl01fl", "advs", {"ANL01FL": ["Y"] * 3, "APERIOD": [None, 1, 2]}, {}),
        (
            "hemolyzed-analysed",
            "adlb",
            {"AVAL": [4, None, 5.9, 5.9], "ANL01FL": ["Y", None, "Y", "Y"], "AVISITN": [0, 1, 1, 2]},
            {},
        ),
        ("positions-pooled", "advs", {"VSPOS": ["STANDING", "SUPINE", "SUPINE"], "CHG": [None, None, 0]}, {}),
        ("map-null-otherwise", "adsl", {"RACEGR1": ["White", None, "Non-white"]}, {}),
        ("formula-no-unit", "advs", {"AVALU": ["kg/m2", "cm", "kg"]}, {}),
        ("set-paramcd-error", "adrs", {"AVALC": ["MISSING", "CR", "MISSING"]}, {}),
        ("age-in-months", "adsl", {"AAGE": [70 / 12, 10], "AAGEU": ["YEARS"] * 2}, {}),
        ("bounds-conflict", "adcm", {}, {"crossed-bounds": ("P1",), "end-before-start": ("P1",)}),
        ("period-baseline", "advs", {}, {"no-baseline": ("01",), "period-differs": ("01",)}),
        ("summary-ignores-incomplete", "adtr", {}, {"incomplete-summary": ("S-1",)}),
    ],
)
def test_the_right_value(built, name, dataset, expected, warned):
    frame, warnings = built(name, dataset)
    assert {variable: frame[variable].to_list() for variable in expected} == expected
    assert warnings == warned


def amended(tmp_path, name, dataset, old, new):
    spec = shutil.copytree(FAULTS / name, tmp_path / name) / "spec"
    path = spec / "datasets" / f"{dataset}.yaml"
    path.write_text(path.read_text().replace(old, new))
    return spec


def test_a_period_can_start_before_its_dose(built, tmp_path):
    spec = amended(tmp_path, "period-baseline", "advs", "baseline:", "days_before_period: 1\nbaseline:")
    frame, warnings = built("", "advs", spec)
    assert frame.select("APERIOD", "BASE").rows() == [(1, 120), (1, 120), (2, 130), (2, 130)]
    assert warnings == {}


def test_an_incomplete_summary_can_be_dropped(built, tmp_path):
    spec = amended(tmp_path, "summary-ignores-incomplete", "adtr", "summary:", "incomplete: drop, summary:")
    frame, warnings = built("", "adtr", spec)
    assert (frame.filter(PARAMCD="SDIAM")["AVAL"].to_list(), warnings) == ([50], {})


def test_a_value_does_not_hide_two_units(built):
    with pytest.raises(AdamError, match="GLUC has more than one unit: mg/dL, mmol/L"):
        built("units-with-value", "adlb")


def test_a_first_spec_uses_the_baseline_flag_and_exports(built, tmp_path):
    from_sdtm(tmp_path / "spec", FAULTS / "init-no-baseline-no-export" / "sdtm")
    frame, _ = built("", "adis", tmp_path / "spec")
    assert frame.select("BASE", "CHG").rows() == [(10, None), (10, 70)]
    assert any(
        "adis.xpt" in name
        for name in export(tmp_path / "spec", adam=tmp_path / "adam", out=tmp_path / "x").files
    )


def test_a_first_spec_summarises_age_in_years(tmp_path):
    from_sdtm(tmp_path / "spec", FAULTS / "age-in-months" / "sdtm")
    assert "rows: [AAGE," in (tmp_path / "spec" / "displays" / "safety.yaml").read_text()
