"""What holds for every simulated study."""

import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from adam.errors import AdamError
from adam.io import Sdtm, read_dataset
from data.synthetic import STUDIES, write


@pytest.mark.parametrize(
    "study",
    [study if study == "206243" else pytest.param(study, marks=pytest.mark.slow) for study in STUDIES],
)
def test_another_process_writes_the_same_bytes(study, written, tmp_path):
    code = "import sys, pathlib, data.synthetic as s; s.write(sys.argv[1], pathlib.Path(sys.argv[2]))"
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", code, study, tmp_path], check=True, cwd=root, env=environment)
    first, second = (
        {path.name: path.read_bytes() for path in folder.iterdir()} for folder in (written(study), tmp_path)
    )
    assert "dm.xpt" in first
    assert first == second


def test_an_unknown_study_is_refused(tmp_path):
    with pytest.raises(AdamError, match="200630"):
        write("1", tmp_path)


@pytest.mark.parametrize("study", STUDIES)
def test_every_domain_loads_and_keeps_the_conventions(study, written, load):
    domains = Sdtm(written(study)).domains
    assert {"DM", "DS", "EX", "SV", "TS", "AE", "LB", "VS"} <= set(domains)
    visits = load(study, "SV")
    assert visits.n_unique(["VISIT", "VISITNUM"]) == visits.n_unique("VISIT") == visits.n_unique("VISITNUM")
    for domain in domains:
        frame = load(study, domain)
        assert not frame.select(pl.any_horizontal(pl.col(pl.String).str.contains("[^ -~]")).any()).item()
        if "VISIT" in frame.columns:
            assert frame.join(visits, on=["USUBJID", "VISIT", "VISITNUM"], how="anti").is_empty()
        if f"{domain}TPT" in frame.columns:
            point, number = f"{domain}TPT", f"{domain}TPTNUM"
            assert frame.n_unique([point, number]) == frame.n_unique(point) == frame.n_unique(number)
        if f"{domain}TESTCD" in frame.columns and domain != "IE":
            code, name = f"{domain}TESTCD", f"{domain}TEST"
            assert frame[code].str.contains("^[A-Z][A-Z0-9_]{0,7}$").all()
            assert frame[name].str.len_chars().max() <= 40
            assert frame.n_unique([code, name]) == frame.n_unique(code)
        if {f"{domain}STDTC", f"{domain}ENDTC"} <= set(frame.columns):
            start, end = pl.col(f"{domain}STDTC"), pl.col(f"{domain}ENDTC")
            assert frame.filter(end < start.str.head(end.str.len_chars())).is_empty()


@pytest.mark.parametrize("study", STUDIES)
def test_each_subject_leaves_once(study, load):
    left = load(study, "DS").filter(DSSCAT="STUDY PARTICIPATION")
    assert left["USUBJID"].sort().equals(load(study, "DM")["USUBJID"].sort())


@pytest.mark.parametrize("study", STUDIES)
def test_variables_are_labelled(study, written):
    dataset = read_dataset(written(study) / "ae.xpt")
    assert dataset.label == "Adverse Events"
    assert all(dataset.columns[name].label for name in dataset.frame.columns)
