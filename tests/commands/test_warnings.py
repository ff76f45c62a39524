"""Warnings of `adam build` and `adam export`: repeated, accepted with a reason, and fatal under --strict."""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from adam.build import assemble, build
from adam.cli import main
from adam.warning import StudyWarning, owner
from tests.small import write_spec
from tests.submit.support import ASCII, Small

GUESS = StudyWarning("guess", "ADLB", "a result rests on a guess", "Look into it.", ("A", "B"))
PRINTED = "warning: [ADLB/guess] a result rests on a guess\n  Subjects: A, B\n  Look into it.\n"


@pytest.fixture
def study(tmp_path, monkeypatch):
    def adlb(context, real=assemble.BUILDERS["adlb"]):
        real(context)
        context.data.inputs.warnings.append(GUESS)

    monkeypatch.setitem(assemble.BUILDERS, "adlb", adlb)
    study = Small(tmp_path)
    study.create()
    return study


def run(study, command, *options):
    folders = ["--out", study.adam] if command == "build" else ["--adam", study.adam, "--out", study.out]
    return CliRunner().invoke(main, list(map(str, [command, study.spec, *folders, *options])))


def accept(study, entries):
    study.edit("study.yaml", "created:", f"accept_warnings: {{{entries}}}\ncreated:")


def test_a_warning_is_repeated_and_fails_only_under_strict(study):
    assert build(study.spec, out=study.adam).warnings == [GUESS]
    for command in ("build", "export"):
        plain, strict = run(study, command), run(study, command, "--strict")
        assert (plain.exit_code, strict.exit_code) == (0, 1)
        assert PRINTED in plain.stderr and PRINTED in strict.stderr
    assert study.manifest()["warnings"][0] == GUESS.stored() | {"reason": ""}
    assert run(study, "build", "--strict", "--only", "ADSL").exit_code == 0


@pytest.mark.parametrize("key", ["ADLB/guess", "guess"])
def test_an_accepted_warning_is_a_note_and_rebuilds_nothing(study, key):
    accept(study, f"{key}: The plan says so., ADSL/guess: Old., t-1/guess: Old., conformance-X: Old.")
    assert PRINTED not in run(study, "export").stderr
    done = run(study, "build", "--strict")
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.splitlines()[-4:] == [
        "note: accepted [ADLB/guess]: The plan says so.",
        "note: accept_warnings in study.yaml has ADSL/guess, but there is no such warning",
        f"The review is {study.adam / 'review.html'}",
        f"0 built, 2 up to date, in {study.adam}",
    ]
    assert "no such warning" not in run(study, "build", "--only", "ADSL").output


@pytest.mark.parametrize("entry", ["guess: ", "guess: ' '"])
def test_a_reason_is_required(study, entry):
    accept(study, entry)
    done = run(study, "build")
    assert done.exit_code == 2
    assert "study.yaml:5: accept_warnings.guess: a reason is required" in done.stderr


def test_a_conformance_warning_of_export(study):
    study.edit("datasets/adlb.yaml", "  THIRDS:", "  AVAL: {label: Result}\n  THIRDS:")
    study.build()
    (found,) = [warning for warning in study.export().warnings if warning != GUESS]
    assert (found.about, owner(found.id), "AVAL" in found.message) == ("ADLB", "adam export", True)
    study.settings(ASCII, f"accept: [{{rule: {found.kind.partition('-')[2]}, dataset: ADLB, reason: Ours.}}]")
    assert study.export().warnings == [GUESS]
    study.settings(ASCII)
    accept(study, f"guess: Meant., {found.id}: House label.")
    assert run(study, "export", "--strict").exit_code == 0
    assert [finding["reason"] for finding in study.manifest()["findings"]] == ["House label."]


def test_notes_on_reading_are_repeated(tmp_path):
    (tmp_path / "sdtm").mkdir()
    (tmp_path / "sdtm" / "dm.csv").write_bytes(b"STUDYID,DOMAIN,USUBJID,ARM,ACTARM\nS,DM,01,\xb5g,\xb5g\n")
    spec = write_spec(tmp_path / "spec")
    first, second = (build(spec, out=tmp_path / "adam") for _ in range(2))
    assert any("dm.csv" in note and "1252" in note for note in first.notes)
    assert (second.built, second.notes) == ({}, first.notes)


def test_a_kind_belongs_to_the_command_under_which_the_manual_lists_it():
    manual = (Path(__file__).parents[2] / "docs" / "warnings.md").read_text()
    commands = {}
    for command, table in re.findall(r"## Warnings of `(.+?)`(.+?)(?=\n## |\Z)", manual, re.S):
        for kind in re.findall(r"^\| `(.+?)`", table, re.M):
            commands[kind] = None if kind in commands else command
    assert {"adam build", "tlf build", "adam export", None} == set(commands.values())
    assert {kind: owner(kind) for kind in commands} == commands
