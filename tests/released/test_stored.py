"""Today's commands take up the folders and reports that the release wrote."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from adam.io import read_dataset
from tests.released.conftest import unpacked
from tests.released.surface import program


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    monkeypatch.chdir(unpacked("stored", tmp_path))


def run(line, status=0):
    name, *arguments = line.split()
    result = CliRunner().invoke(program(name), arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def content(path):
    return json.loads(Path(path).read_bytes())


def holds(new, old):
    """Whether all that `old` says is in `new`, which may say more."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return all(any(holds(item, value) for item in new) for value in old)
    return new == old


def test_build_replaces_its_datasets_and_keeps_their_values():
    before = {path: read_dataset(path).frame for path in Path("adam").glob("*.xpt")}
    assert "2 built" in run("adam build spec --out adam")
    for path, frame in before.items():
        assert read_dataset(path).frame.select(frame.columns).equals(frame)
    assert "2 up to date" in run("adam build spec --out adam")


def test_build_knows_which_files_the_release_wrote():
    Path("spec/datasets/adae.yaml").unlink()
    assert "removed ADAE" in run("adam build spec --out adam")
    assert [path.name for path in Path("adam").glob("*.xpt")] == ["adsl.xpt"]


def test_build_of_one_dataset_keeps_the_others():
    adae = Path("adam/adae.xpt").read_bytes()
    run("adam build spec --out adam --only ADSL")
    assert Path("adam/adae.xpt").read_bytes() == adae
    assert list(content("adam/manifest.json")["datasets"]) == ["ADSL", "ADAE"]


def test_check_passes_its_datasets():
    assert "No findings in 2 datasets" in run("adam check adam --sdtm sdtm")


def test_check_and_diff_replace_their_reports_with_no_less():
    check, diff = content("reports/check.json"), content("reports/diff.json")
    run("adam check other --report reports/check.json --report reports/check.xlsx", 1)
    run("adam diff adam other --report reports/diff.json --report reports/diff.html", 1)
    assert holds(content("reports/check.json"), check)
    # The paths are spelled as the system spells them.
    del diff["datasets"][0]["base"], diff["datasets"][0]["compare"]
    assert holds(content("reports/diff.json"), diff)


def test_export_replaces_its_submission_from_its_datasets():
    assert "export did not write" not in run("adam export spec --adam adam --out submission")
    (adsl,) = Path("submission").rglob("adsl.xpt")
    assert read_dataset(adsl).frame.equals(read_dataset("adam/adsl.xpt").frame)


def test_tlf_remakes_its_displays_from_its_datasets_with_the_same_results():
    shutil.copytree("tlf/results", "earlier")
    output = run("tlf build spec --adam adam --out tlf --jobs 1")
    assert "2 made" in output and "warning" not in output
    run("adam diff earlier/t-1.csv tlf/results/t-1.csv")


def test_tlf_knows_which_files_the_release_wrote():
    displays = Path("spec/displays/tables.yaml")
    displays.write_text(displays.read_text("utf-8").replace("l-1", "l-2"), "utf-8")
    assert "removed l-1" in run("tlf build spec --adam adam --out tlf --jobs 1")
    assert sorted(path.name for path in Path("tlf").glob("*.rtf")) == ["l-2.rtf", "t-1.rtf"]
