"""An input that is edited while `adam build` runs is never taken as built."""

import pytest

from adam.build import build
from adam.build import run as steps
from adam.errors import AdamError
from adam.io import Sdtm, output, read_dataset
from adam.io.reads import Reads
from adam.spec.document import Document
from tests.small import write_spec

SDTM = {
    "dm": "STUDYID,DOMAIN,USUBJID,ARM,ACTARM,AGE\nS,DM,01,A,A,30",
    "ex": "STUDYID,DOMAIN,USUBJID,EXTRT,EXDOSE,EXSTDTC,EXENDTC,EXSEQ\nS,EX,01,D,10,2020-01-10,2020-02-10,1",
    "ae": "STUDYID,DOMAIN,USUBJID,AETERM,AESTDTC,AESEQ\nS,AE,01,x,2020-03-01,1",
}
DERIVE = "import polars as pl\nfrom limits import LIMIT\ndef limit(frame): return pl.lit(LIMIT + 100)\n"
ADAE = """
builder: adae
on_treatment: {until: TRTEDT, days_after: 7}
add: [SHARED]
variables:
  LIMIT: {label: Limit, function: limit}
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "sdtm").mkdir()
    for name, text in SDTM.items():
        (tmp_path / "sdtm" / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    write_spec(tmp_path / "spec", "variables:\n  SHARED: {label: Shared, sql: 1 + 1}", DERIVE, adae=ADAE)
    (tmp_path / "spec" / "limits.py").write_text("LIMIT = 10\n", encoding="utf-8")
    return tmp_path


def edit(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def run(study):
    return build(study / "spec", out=study / "out")


def value(study, variable):
    return read_dataset(study / "out" / "adae.xpt").frame[variable].item()


@pytest.mark.parametrize(
    ("file", "old", "new", "variable", "expected"),
    [
        # The event is 20 days after the last dose.
        ("spec/datasets/adae.yaml", "days_after: 7", "days_after: 30", "TRTEMFL", "Y"),
        ("spec/study.yaml", "1 + 1", "1 + 2", "SHARED", 3),
        ("spec/derive.py", "100", "200", "LIMIT", 210),
        ("spec/limits.py", "10", "20", "LIMIT", 120),
        ("sdtm/ae.csv", "01,x", "01,y", "AETERM", "y"),
    ],
)
def test_an_edit_after_the_reading(study, monkeypatch, file, old, new, variable, expected):
    def assemble(spec, inputs, real=steps.assemble):
        built = real(spec, inputs)
        if spec.name == "ADAE":
            edit(study / file, old, new)
        return built

    with monkeypatch.context() as patch:
        patch.setattr(steps, "assemble", assemble)
        assert any(f"{(study / file).name} changed during the build" in note for note in run(study).notes)
    assert value(study, variable) != expected
    assert "ADAE" in run(study).built
    assert value(study, variable) == expected


def test_a_file_that_is_changed_only_while_it_is_read(study, monkeypatch):
    def load(sdtm, domain, real=Sdtm.load):
        if domain != "AE":
            return real(sdtm, domain)
        edit(study / "sdtm" / "ae.csv", "01,x", "01,yy")
        dataset = real(sdtm, domain)
        edit(study / "sdtm" / "ae.csv", "01,yy", "01,x")
        return dataset

    with monkeypatch.context() as patch:
        patch.setattr(Sdtm, "load", load)
        run(study)
    with pytest.raises(AdamError, match="ADAE is out of date: ae.csv changed while it was in use"):
        output.verify(study / "out")
    assert list(run(study).built) == ["ADAE"]
    assert value(study, "AETERM") == "x"
    assert output.verify(study / "out")


def test_criteria_are_hashed_as_they_were_read(tmp_path):
    path = tmp_path / "criteria.yaml"
    path.write_bytes(b"a: 1")
    expected = output.sha256(path)
    with Reads().recording() as reads:
        Document.read(path)
    path.write_bytes(b"a: 22")
    assert (reads.hash(path), reads.changed()) == (expected, [path])
