"""`tlf build` on what `adam build` made: a spec that has moved on, a model that fails, and text in CSV."""

import csv
import json
import re
import shutil

import pytest
from click.testing import CliRunner

from adam.build import build
from tests.small import write_sdtm, write_spec
from tlf.build import run
from tlf.cli import main

STUDY = """
reporting:
  populations: {Safety: "SAFFL = 'Y'"}
  groups: {arms: {by: TRT01A}}
  defaults: {population: Safety, groups: arms, title: T}
variables:
  SHARED: {label: Shared, sql: '1'}
"""
ADSL = """
builder: adsl
variables:
  OLDFL: {label: Old, when: AGE >= 65, otherwise: N}
  ONE: {label: One, function: one}
"""
DISPLAYS = """
displays:
- {id: t-1, shell: events, terms: AEDECOD}
- {id: t-2, shell: ancova, dataset: ADSL, page_by: [], model: {formula: AGE ~ GROUP + ONE, reference: A}}
"""


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    root = tmp_path_factory.mktemp("warnings")
    write_sdtm(
        root / "sdtm",
        DM="USUBJID|ARM|ACTARM|AGE|RFXSTDTC\n01|A|A|30|2020-01-10\n02|B|B|70|2020-01-10",
        AE="USUBJID|AETERM|AEDECOD|AESTDTC\n01|=1+1|=1+1|2020-01-11\n02|+2 oedema|+2 oedema|2020-01-09",
    )
    derive = "import polars as pl\ndef one(frame): return pl.lit(1.0)\n"
    spec = write_spec(root / "spec", STUDY, derive, adsl=ADSL, adae="builder: adae\ncsv: true")
    (spec / "displays").mkdir()
    (spec / "displays" / "all.yaml").write_text(DISPLAYS, encoding="utf-8")
    build(spec, out=root / "adam")
    shutil.rmtree(root / "sdtm")
    assert run.build(spec, root / "adam", root / "tlf", jobs=1).failed == {}
    return root


@pytest.fixture
def root(first, tmp_path):
    return shutil.copytree(first, tmp_path / "copy")


def tlf(root, *options):
    arguments = ["build", root / "spec", "--adam", root / "adam", "--out", root / "tlf", *options]
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def edit(root, file, old, new):
    path = root / "spec" / file
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_a_model_that_does_not_fit_is_a_warning_on_every_run_and_is_marked(root):
    plain, strict = tlf(root), tlf(root, "--strict")
    assert (plain.exit_code, strict.exit_code, "0 made" in plain.stdout) == (0, 1, True)
    assert "warning: [t-2/model-not-fitted] " in plain.stderr
    stored = json.loads((root / "tlf" / "manifest.json").read_bytes())["displays"]
    assert [[w["kind"] for w in made["warnings"]] for made in stored.values()] == [[], ["model-not-fitted"]]
    page = (root / "tlf" / "index.html").read_text("utf-8")
    listed = json.loads(re.search('application/json">(.*?)</script>', page)[1])
    assert [[w["label"] for w in entry["warnings"]] for entry in listed] == [[], ["model not fitted"]]
    assert tlf(root, "--strict", "--only", "t-1").exit_code == 0


def test_accepting_it_makes_nothing_again(root):
    entries = "{t-2/model-not-fitted: Too few., t-1/model-not-fitted: Old., ADSL/other: Old.}"
    edit(root, "study.yaml", "reporting:", f"accept_warnings: {entries}\nreporting:")
    done = tlf(root, "--strict")
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.splitlines()[-3:] == [
        "note: accepted [t-2/model-not-fitted]: Too few.",
        "note: accept_warnings in study.yaml has t-1/model-not-fitted, but there is no such warning",
        f"0 made, 2 up to date in {root / 'tlf'}",
    ]


def forget_lines(root):
    path = root / "adam" / "manifest.json"
    manifest = json.loads(path.read_bytes())
    for entry in manifest["datasets"].values():
        del entry["basis"]["lines"]
    path.write_text(json.dumps(manifest), encoding="utf-8")


def add_dataset(root):
    (root / "spec" / "datasets" / "adcm.yaml").write_text("builder: adcm", encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: edit(r, "datasets/adsl.yaml", "65", "75"), "adsl.yaml changed since the build of ADSL"),
        (lambda r: edit(r, "study.yaml", "'1'", "'2'"), "study.yaml changed since the build of ADSL, ADAE"),
        (lambda r: edit(r, "derive.py", "1.0", "2.0"), "derive.py changed since the build of ADSL"),
        (add_dataset, "ADCM is in the spec, but not built"),
        (lambda r: (r / "spec/datasets/adae.yaml").unlink(), "ADAE is built, but no longer in the spec"),
    ],
)
def test_adam_that_is_older_than_its_spec(root, change, message):
    change(root)
    done = tlf(root, "--only", "t-1", "--strict")
    assert done.exit_code == 1
    assert "warning: [ADaM/older-than-spec] " in done.stderr and f"{message}\n" in done.stderr


@pytest.mark.parametrize(
    "change",
    [
        lambda r: edit(r, "study.yaml", "  defaults:", "  deliverables: {interim: [t-1]}\n  defaults:"),
        lambda r: (forget_lines(r), edit(r, "study.yaml", "reporting:", "reporting:\n  # A comment")),
        lambda r: ((r / "adam" / "manifest.json").unlink(), add_dataset(r)),
        lambda r: shutil.rmtree(r / "spec" / "datasets"),
    ],
    ids=[
        "reporting",
        "reporting, since release 0.1.0 built it",
        "someone else's ADaM",
        "a spec of displays alone",
    ],
)
def test_adam_that_is_not(root, change):
    change(root)
    done = tlf(root, "--only", "t-1", "--strict")
    assert (done.exit_code, done.stderr) == (0, "")


def test_text_stays_text_in_csv_files(first):
    def rows(path):
        return list(csv.DictReader((first / path).read_text("utf-8").splitlines()))

    assert {"'=1+1", "'+2 oedema"} <= {row["ROW"] for row in rows("tlf/results/t-1.csv")}
    assert [(row["AETERM"], row["ASTDY"], row["TRTEMFL"]) for row in rows("adam/csv/adae.csv")] == [
        ("'=1+1", "2", "Y"),
        ("'+2 oedema", "-1", "."),
    ]
