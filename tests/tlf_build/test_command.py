import json
import subprocess
import sys
from types import SimpleNamespace

import polars as pl
import pytest
from click.testing import CliRunner

from tlf.build.workers import batches
from tlf.cli import main


def test_a_build_needs_only_the_spec_and_adam(built):
    assert [name for name in sorted(built.files()) if not name.startswith(".")] == [
        *("displays.pdf", "html/t-1.js", "html/t-2.js", "index.html", "manifest.json"),
        *("results/t-1.csv", "results/t-2.csv", "t-1.rtf", "t-2.rtf"),
    ]
    assert built.indexed() == ["t-1", "t-2"]
    assert built.bookmarks() == ["Table 1 Sodium", "Table 2 Pulse"]
    mean = pl.read_csv(built.out / "results" / "t-1.csv").filter(STAT="mean", GROUP="Placebo")
    assert mean["VALUE"].item() == pytest.approx(31 / 3, rel=1e-15)
    assert b"10.3\\cell" in built.files()["t-1.rtf"]


def test_a_display_with_no_data_is_noted(project):
    project.edit("title: Pulse", "title: Pulse, where: AVAL > 1000")
    assert 'note: "No data to report" is printed in t-2\n' in project.build()


def test_default_folders_and_formats_and_a_deliverable(project, tmp_path, monkeypatch):
    home = tmp_path / "out" / project.spec.name
    home.mkdir(parents=True)
    project.adam.rename(home / "adam")
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["build", project.spec.name, "--deliverable", "interim"])
    assert result.exit_code == 0, result.output
    assert sorted(path.name for path in (home / "tlf").glob("[!.]*.*")) == [
        "index.html",
        "manifest.json",
        "t-1.rtf",
    ]


@pytest.mark.slow
def test_the_bytes_do_not_depend_on_the_number_of_processes(built):
    before = built.files()
    assert "made t-1, t-2: --force" in built.build("--force", "--jobs", "2", "--format", "html,pdf,rtf")
    assert built.files() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--only", "t-1,t-3"], "error: --only: no display matches t-3"),
        (["--only", ","], "it is empty"),
        (["--deliverable", "interm"], "Did you mean interim?"),
        (["--deliverable", "interim", "--only", "t-2"], "none of t-2 is in the deliverable interim"),
        (["--format", "rtf,htm"], "Did you mean html?"),
        (["--adam", "no-such-folder"], "Run adam build first"),
    ],
)
def test_bad_usage_changes_nothing(built, options, message):
    before = built.files()
    assert message in built.build(*options, status=2)
    assert built.files() == before


def test_each_fault_of_the_spec_is_reported(built):
    before = built.files()
    built.edit("shell: summary", "shell: sumary")
    output = built.build(status=2)
    assert output.count("error: ") == 2
    assert "all.yaml:3: " in output
    assert built.files() == before


def test_the_adam_folder_is_not_written_to(project):
    assert "cannot share" in project.build("--out", str(project.adam), status=2)


def test_half_published_adam_is_refused(project):
    datasets = {"ADLB": {"files": {"adlb.parquet": "0" * 64}}}
    manifest = {"format": "adam build", "format_version": 1, "datasets": datasets}
    (project.adam / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
    assert "adlb.parquet: this is not the file of the last build" in project.build(status=2)


def test_schema():
    assert "displays" in json.loads(CliRunner().invoke(main, ["schema"]).output)["properties"]


def test_help_imports_no_heavy_library():
    code = (
        "import sys, tlf.cli; tlf.cli.main(['build', '--help'], standalone_mode=False); print(*sys.modules)"
    )
    words = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "--only" in words
    assert not {"polars", "numpy", "matplotlib", "pydantic", "reportlab", "rich"} & set(words)


def test_displays_with_an_affinity_start_first_and_share_a_worker():
    displays = [SimpleNamespace(id=id, affinity=key) for id, key in enumerate([None, "a", "b", None, "b"])]
    assert [[display.id for display in batch] for batch in batches(displays)] == [[2, 4], [1], [3], [0]]
