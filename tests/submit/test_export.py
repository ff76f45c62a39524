import json
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from adam.cli import main
from adam.errors import AdamError
from adam.submit import run
from tests.locks import hold_open
from tests.submit.support import ASCII, assert_agrees, hashes

KILLED = """
import os, sys
from adam.submit import export

replace, left = os.replace, int(sys.argv[4])

def dying(source, target):
    global left
    if not str(source).endswith(".part"):
        if not left:
            os._exit(9)
        left -= 1
    replace(source, target)

os.replace = dying
export(sys.argv[1], adam=sys.argv[2], out=sys.argv[3])
"""


def test_the_command(small):
    arguments = ["export", str(small.spec), "--adam", str(small.adam), "--out", str(small.out)]
    done = CliRunner().invoke(main, arguments)
    assert done.exit_code == 0 and f"{len(hashes(small.out))} files in" in done.output
    small.settings()
    refused = CliRunner().invoke(main, arguments)
    assert refused.exit_code == 2 and "error: ADLB.AVALU is not ASCII" in refused.output


def test_programs_are_the_spec_in_ascii_under_ectd_names(exported):
    names = {entry["file"]: entry["program"] for entry in exported.manifest()["spec"]}
    assert names == {
        "study.yaml": "study-yaml.txt",
        "datasets/adsl.yaml": "datasets-adsl-yaml.txt",
        "datasets/adlb.yaml": "datasets-adlb-yaml.txt",
        "displays/Lab Tables_1.yaml": "displays-lab-tables-1-yaml.txt",
        "derive.py": "derive-py.txt",
    }
    for file, name in names.items():
        copy = (exported.root / "programs" / name).read_bytes().decode("unicode_escape")
        assert copy == (exported.spec / file).read_text(encoding="utf-8")


def test_programs_whose_names_would_be_equal_are_all_kept(small):
    for name in ("a_b.py", "a-b.py"):
        (small.spec / name).write_text(f"# {name}", encoding="utf-8")
    small.export()
    assert sorted(p.read_bytes() for p in (small.root / "programs").glob("a-b-*")) == [
        b"# a-b.py",
        b"# a_b.py",
    ]


def test_the_manifest_has_the_hashes_of_all_that_went_in(exported):
    manifest = exported.manifest()
    assert (manifest["format"], manifest["format_version"]) == ("adam export", 1)
    assert {entry["file"]: entry["sha256"] for entry in manifest["spec"]} == hashes(exported.spec)
    assert manifest["inputs"]["ADLB"]["sha256"] == hashes(exported.adam)["adlb.xpt"]
    assert manifest["inputs"]["ADLB"]["sdtm"] == {"lb.xpt": hashes(exported.sdtm)["lb.xpt"]}
    assert {"adam-tlf", "python", "polars", "lxml"} <= manifest["software"].keys()


def test_equal_inputs_give_equal_bytes_anywhere(small, exported, monkeypatch):
    shutil.rmtree(small.sdtm)
    shutil.rmtree(small.out)
    small.export(dataset_json=True)
    assert hashes(small.out) == hashes(exported.out)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    small.export(dataset_json=True)
    assert small.find("/*/@CreationDateTime") == ["2023-11-14T22:13:20"]
    assert b"14NOV23:22:13:20" in (small.data / "adsl.xpt").read_bytes()
    first = hashes(small.out)
    arguments = ["export", small.spec, "--adam", small.adam, "--out", small.out, "--dataset-json"]
    subprocess.run([sys.executable, "-c", "from adam.cli import main; main()", *arguments], check=True)
    assert hashes(small.out) == first


def test_errors_stop_the_export_unless_accepted_with_a_reason(small):
    small.edit("datasets/adlb.yaml", "  THIRDS:", "  CHG: AVAL + BASE\n  THIRDS:")
    small.build()
    with pytest.raises(AdamError, match="ADLB: CHG") as refusal:
        small.export()
    rule = refusal.value.message.split()[0]
    for wrong, message in [
        (f"rule: {rule}, dataset: ADLB", "reason is required"),
        (f"rule: {rule}, dataset: ADLB, reason: ' '", "reason"),
        (f"rule: {rule}, dataset: ADSL, reason: Meant.", "ADLB: CHG"),
        (f"rule: {rule}, dataset: ADLB, variable: BASE, reason: Meant.", "ADLB: CHG"),
        ("rule: NONE01, dataset: ADLB, reason: Meant.", "there is no rule NONE01"),
    ]:
        small.settings(ASCII, f"accept: [{{{wrong}}}]")
        with pytest.raises(AdamError, match=message):
            small.export()
    entries = (f"  - {{rule: {rule}, dataset: {name}, reason: Meant.}}" for name in ("ADLB", "ADSL"))
    small.settings(ASCII, "accept:", *entries)
    assert any("accepted in ADSL, but is not found" in note for note in small.export().notes)
    assert [(f["variable"], f["reason"]) for f in small.manifest()["findings"] if f["rule"] == rule] == [
        ("CHG", "Meant.")
    ]


def add_dataset(study):
    (study.spec / "datasets" / "adlb2.yaml").write_text("builder: adlb\n", encoding="utf-8")


def build_only_adsl(study):
    study.edit("datasets/adsl.yaml", "label: Note", "label: Remark")
    study.build(only=["ADSL"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: (s.adam / "manifest.json").unlink(), "there is no build"),
        (lambda s: shutil.copy(s.adam / "adsl.xpt", s.adam / "adlb.xpt"), "not the file of the last build"),
        (
            lambda s: s.edit("datasets/adlb.yaml", "Thirds", "3rds"),
            "adlb.yaml changed since the build of ADLB",
        ),
        (lambda s: s.edit("study.yaml", "2024-05-06", "2024-05-07"), "study.yaml changed"),
        (lambda s: (s.spec / "datasets" / "adlb.yaml").unlink(), "ADLB is built, but not in the spec"),
        (add_dataset, "ADLB2 is in the spec, but not built"),
        (build_only_adsl, "ADLB is out of date"),
    ],
)
def test_only_a_whole_current_build_is_exported(small, change, message):
    before = hashes(small.out)
    change(small)
    with pytest.raises(AdamError, match=message):
        small.export()
    assert hashes(small.out) == before


@pytest.mark.parametrize(
    "file", ["datasets/adlb.yaml", "derive.py", "displays/Lab Tables_1.yaml", "../adam/adlb.xpt"]
)
def test_an_input_that_changes_meanwhile_is_refused(small, monkeypatch, file):
    path, before = small.spec / file, hashes(small.out)
    monkeypatch.setattr(run, "write_define", lambda *_: path.write_bytes(path.read_bytes() + b"\n"))
    with pytest.raises(AdamError, match=f"{path.name} changed during the export"):
        small.export()
    assert hashes(small.out) == before


def test_no_stale_file_survives_and_no_other_work_is_lost(small):
    (small.data / "notes.txt").write_bytes(b"mine")
    (small.spec / "datasets" / "adlb.yaml").unlink()
    small.edit("study.yaml", "study: S", "study: New_Name/2")
    small.build()
    result = small.export()
    assert [path.name for path in (small.out / "m5" / "datasets").iterdir()] == ["new-name-2"]
    assert [path.read_bytes() for path in (small.out / "set-aside-1").rglob("*.*")] == [b"mine"]
    assert any("notes.txt" in note for note in result.notes)
    shutil.rmtree(small.out / "set-aside-1")
    assert_agrees(small.out)
    assert not list(small.out.rglob("*adlb*")) + list(small.out.rglob("adsl.json"))


def test_a_folder_of_other_work_is_refused(small):
    (small.out / "manifest.json").unlink()
    before = hashes(small.out)
    with pytest.raises(AdamError, match="adam export did not write this"):
        small.export()
    assert hashes(small.out) == before
    small.out = small.adam
    with pytest.raises(AdamError, match="not a manifest of adam export"):
        small.export()


@pytest.mark.parametrize("name", ["manifest.json", "adlb.xpt", "adsl.json", "notes.txt"])
def test_an_open_file_leaves_the_earlier_submission(small, monkeypatch, name):
    (small.data / "notes.txt").write_bytes(b"mine")
    before = hashes(small.out)
    hold_open(monkeypatch, next(small.out.rglob(name)))
    with pytest.raises(AdamError, match=f"{name}: cannot write: The file is in use"):
        small.export()
    assert hashes(small.out) == before


@pytest.mark.slow
@pytest.mark.parametrize("moves", [0, 2, 9, 17, 24])
def test_a_killed_export_is_undone(small, moves):
    before = hashes(small.out)
    killed = subprocess.run([sys.executable, "-c", KILLED, small.spec, small.adam, small.out, str(moves)])
    assert killed.returncode == 9
    assert (small.out / "manifest.json").exists() == (moves == 0)
    small.settings()
    with pytest.raises(AdamError, match="not ASCII"):
        small.export()
    assert hashes(small.out) == before


@pytest.mark.parametrize("moved", [1, 3, 4])
def test_an_export_that_was_killed_in_the_first_release_is_undone(small, moved):
    before, previous = hashes(small.out), small.out / ".previous"
    root = json.loads((small.out / "manifest.json").read_bytes())["root"]
    for name in ["manifest.json", "spec.xlsx", root][:moved]:
        (previous / name).parent.mkdir(parents=True, exist_ok=True)
        (small.out / name).replace(previous / name)
    if moved == 4:
        (small.out / root).mkdir()
        (small.out / root / "new.xpt").touch()
    small.settings()
    with pytest.raises(AdamError, match="not ASCII"):
        small.export()
    assert hashes(small.out) == before and not previous.exists()
