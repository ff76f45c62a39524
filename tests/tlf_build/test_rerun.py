import json
import os

import pytest

from tests.tlf_build.project import DISPLAYS
from tlf.build import plan

SECOND = DISPLAYS.splitlines(keepends=True)[-1]


def test_nothing_is_made_or_touched_when_only_dates_and_comments_change(built):
    times = {name: (built.out / name).stat().st_mtime_ns for name in built.files()}
    os.utime(built.adam / "adlb.parquet")
    built.edit("displays:", "# A comment\ndisplays:")
    assert built.build().startswith("0 made, 2 up to date")
    assert {name: (built.out / name).stat().st_mtime_ns for name in built.files()} == times


def test_a_changed_dataset_remakes_its_display_in_all_the_folders_formats(built):
    before = built.files()
    built.set_value("advs", 71)
    assert "made t-2: ADVS changed\n1 made, 1 up to date" in built.build("--format", "rtf")
    changed = {name for name, content in built.files().items() if content != before[name]}
    assert {"t-2.rtf", "results/t-2.csv", "html/t-2.js", "index.html", "displays.pdf"} <= changed
    assert not any("t-1" in name for name in changed)
    assert built.indexed() == ["t-1", "t-2"]


def test_a_changed_entry(built):
    built.edit("Pulse", "Heart Rate")
    assert "made t-2: spec changed\n1 made" in built.build()
    assert built.bookmarks() == ["Table 1 Sodium", "Table 2 Heart Rate"]


def test_changed_software(built, monkeypatch):
    later = plan.software() | {"polars": "99"}
    monkeypatch.setattr(plan, "software", lambda: later)
    monkeypatch.setattr(plan.Display, "fingerprint", lambda _: "as another version gives it")
    assert "made t-1, t-2: software changed" in built.build()


def test_missing_and_altered_output_is_restored(built):
    before = built.files()
    for name in ("results/t-1.csv", "index.html"):
        (built.out / name).unlink()
    for name in ("t-2.rtf", "displays.pdf"):
        (built.out / name).write_bytes(b"altered")
    assert "made t-1: output is missing\nmade t-2: output was altered" in built.build()
    assert built.files() == before


@pytest.mark.slow
def test_force_drops_a_format_and_asking_for_it_again_covers_every_display(built):
    built.build("--force", "--format", "rtf")
    assert not [name for name in built.files() if name.endswith((".pdf", ".html", ".js"))]
    assert "made t-1, t-2: pdf added" in built.build("--only", "t-1", "--format", "pdf")
    assert built.bookmarks() == ["Table 1 Sodium", "Table 2 Pulse"]


def test_only_keeps_the_other_current_displays_in_the_index(built):
    assert "made t-2: --force\n1 made" in built.build("--only", "*-2", "--force")
    assert (built.indexed(), len(built.bookmarks())) == (["t-1", "t-2"], 2)


def test_only_leaves_a_stale_display_out_of_the_index_while_it_is_stale(built):
    original = (built.adam / "advs.parquet").read_bytes()
    built.set_value("advs", 71)
    assert "out of date, so not in the index or the PDF: t-2" in built.build("--only", "t-1")
    assert (built.indexed(), built.bookmarks()) == (["t-1"], ["Table 1 Sodium"])
    (built.adam / "advs.parquet").write_bytes(original)
    assert built.build().startswith("0 made")
    assert (built.indexed(), len(built.bookmarks())) == (["t-1", "t-2"], 2)


def test_a_display_that_left_the_spec_is_removed_but_not_a_users_files(built):
    (built.out / "t-9.rtf").write_bytes(b"mine")
    (built.out / "results" / "t-2.csv").write_bytes(b"my notes")
    built.edit(SECOND, "")
    output = built.build()
    assert "removed t-2: no longer in the spec" in output
    assert "kept because altered: results/t-2.csv" in output
    left = {name: content for name, content in built.files().items() if "t-2" in name or "t-9" in name}
    assert left == {"t-9.rtf": b"mine", "results/t-2.csv": b"my notes"}
    assert (built.indexed(), built.bookmarks()) == (["t-1"], ["Table 1 Sodium"])


def test_a_failing_display_loses_its_output_and_stops_no_other(built):
    (built.adam / "advs.parquet").unlink()
    built.set_value("adlb", 12)
    output = built.build(status=2)
    assert "all.yaml:3: there is no dataset ADVS" in output
    assert "Not made: t-2\n1 made, 0 up to date, 1 failed" in output
    assert not [name for name in built.files() if "t-2" in name]
    assert (built.indexed(), built.bookmarks()) == (["t-1"], ["Table 1 Sodium"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 99}, "format version 99"),
        ({"files": {"../other.txt": "0"}}, "manifest is damaged"),
    ],
)
def test_a_manifest_that_cannot_be_trusted_is_refused(built, change, message):
    path = built.out / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | change), encoding="utf-8")
    assert message in built.build(status=2)
