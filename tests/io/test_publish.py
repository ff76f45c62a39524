"""The publisher, stopped at each of its moves in each way."""

import errno
import itertools
import json
import os
import shutil

import pytest

from adam.errors import AdamError
from adam.io import output
from adam.io.publish import publish, refuse_unfinished, writing
from adam.qc.folders import diff_paths
from adam.validate import check
from tests.locks import hold_open

OLD = {name: f"old {name}" for name in ("manifest.json", "a", "sub/b", "gone/c", "theirs", "index")}
STAGED = {name: f"new {name}" for name in ("manifest.json", "a", "sub/b", "fresh/d", "index")}
NEW = STAGED | {"aside/theirs": "old theirs"}
both_orders = pytest.mark.parametrize("last", [False, True])


def fill(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def held(folder):
    """The files, less those of the publisher itself."""
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    paths = {name: path for name, path in paths.items() if not name.startswith(".")}
    return {name: path.read_text("utf-8") for name, path in paths.items() if path.is_file()}


def assert_is(folder, files):
    assert held(folder) == files
    assert {path.name for path in folder.iterdir()} - {".lock"} == {name.split("/")[0] for name in files}


def renew(folder, last=False):
    with writing(folder) as staging:
        fill(staging, STAGED)
        files = {name: staging / name for name in STAGED}
        publish(folder, files, ["gone/c"], rename={"theirs": "aside/theirs"}, manifest_last=last)


def recover(folder):
    with writing(folder):
        pass


def before_each_move(patch, action):
    replace, count = os.replace, itertools.count()
    patch.setattr(os, "replace", lambda *paths: (action(next(count)), replace(*paths)))


def as_if_killed(folder, run, monkeypatch):
    """Copies of the folder as it is before each move of `run`."""
    copies = []
    with monkeypatch.context() as patch:
        before_each_move(
            patch, lambda n: copies.append(shutil.copytree(folder, folder.with_name(f"{folder.name}-{n}")))
        )
        run(folder)
    return copies


@both_orders
@pytest.mark.parametrize("earlier", [OLD, {"theirs": "old theirs"}], ids=["again", "first"])
@pytest.mark.parametrize(
    "fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")], ids=["stop", "disk"]
)
def test_a_failure_at_any_move_changes_nothing(tmp_path, monkeypatch, last, earlier, fault):
    folder = fill(tmp_path / "out", earlier)
    for failing in itertools.count():

        def fail(n, failing=failing):
            if n == failing:
                raise fault

        with monkeypatch.context() as patch:
            before_each_move(patch, fail)
            try:
                renew(folder, last)
                break
            except (AdamError, KeyboardInterrupt):
                assert_is(folder, earlier)
    assert failing > len(STAGED)
    assert_is(folder, NEW)


@both_orders
@pytest.mark.parametrize("name", OLD)
def test_an_open_file_is_named(tmp_path, monkeypatch, last, name):
    hold_open(monkeypatch, fill(tmp_path, OLD) / name)
    with pytest.raises(AdamError, match="in use") as refusal:
        renew(tmp_path, last)
    assert refusal.value.where == str(tmp_path / name)
    assert_is(tmp_path, OLD)


@both_orders
def test_a_kill_leaves_no_mix_and_is_undone_even_if_the_undoing_is_killed(tmp_path, monkeypatch, last):
    _, *killed = as_if_killed(fill(tmp_path / "out", OLD), lambda folder: renew(folder, last), monkeypatch)
    assert len(killed) > len(OLD)
    for folder in killed:
        files = held(folder)
        files.pop("aside/theirs", None)
        assert files.items() <= OLD.items() or files.items() <= NEW.items()
        assert ("manifest.json" in files) == (not last or files == OLD)
        for read in (folder, folder / "sub"):
            with pytest.raises(AdamError, match="interrupted"):
                refuse_unfinished(read)
        refuse_unfinished(folder / "unrelated")
        for again in as_if_killed(folder, recover, monkeypatch):
            recover(again)
            assert_is(again, OLD)
        assert_is(folder, OLD)


@pytest.mark.parametrize("read", [output.verify, check, lambda folder: diff_paths(folder, folder, [], 0, 0)])
def test_readers_refuse_a_killed_folder(tmp_path, monkeypatch, read):
    folder = as_if_killed(fill(tmp_path / "out", OLD), renew, monkeypatch)[3]
    with pytest.raises(AdamError, match="interrupted"):
        read(folder)


def test_files_that_cannot_be_put_back_now_are_kept_for_the_next_run(tmp_path, monkeypatch):
    def fail(n):
        if n > 7:
            raise OSError(errno.EIO, "The network went away")

    with monkeypatch.context() as patch, pytest.raises(AdamError, match="could not all be put back"):
        before_each_move(patch, fail)
        renew(fill(tmp_path, OLD))
    recover(tmp_path)
    assert_is(tmp_path, OLD)


def test_a_stored_name_never_leads_out_of_the_folder(tmp_path):
    folder = fill(fill(tmp_path, {"mine": "mine"}) / "out", {})
    with writing(folder):
        publish(folder, {}, ["../mine", str(tmp_path / "mine")])
    journal = {"format_version": 1, "moves": [[".staging/x", "../mine", ""]]}
    fill(folder, {".lock.journal": json.dumps(journal)})
    with pytest.raises(AdamError, match="cannot be read"):
        recover(folder)
    assert held(tmp_path)["mine"] == "mine"
