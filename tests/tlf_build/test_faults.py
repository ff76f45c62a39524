"""Builds that go wrong, most of them in real processes."""

import itertools
import multiprocessing

import pytest

from adam.errors import AdamError
from tests.locks import hold_open
from tlf.build import run

pytestmark = pytest.mark.slow

BEFORE_MOVE = """
moves, replace = [], os.replace
def counted(*paths):
    if len(moves) == {number}:
        {action}
    moves.append(paths)
    replace(*paths)
os.replace = counted
"""


def finish(process):
    output = process.communicate("\n", timeout=300)[0]
    return process.returncode, output


def change_both(project):
    project.set_value("adlb", 12)
    project.set_value("advs", 71)


def test_a_build_killed_while_publishing_leaves_whole_files_of_one_build(built):
    old = built.files()
    change_both(built)
    states = []
    for number in itertools.count(0, 5):
        for name, content in old.items():
            (built.out / name).write_bytes(content)
        status, output = finish(built.start(BEFORE_MOVE.format(number=number, action="os._exit(9)")))
        if status == 0:
            break
        assert status == 9, output
        states.append(built.files())
    new = built.files()
    assert states[0] == old
    assert any(state["manifest.json"] != old["manifest.json"] for state in states)
    for state in states:
        assert state.items() <= old.items() or state.items() <= new.items()
        if "index.html" in state:
            assert state in (old, new)


@pytest.mark.parametrize("number", [3, 14])
def test_the_next_build_mends_a_killed_one(built, number):
    change_both(built)
    assert finish(built.start(BEFORE_MOVE.format(number=number, action="os._exit(9)")))[0] == 9
    assert "displays.pdf" not in built.files()
    built.build()
    mended = built.files()
    built.build("--force", "--format", "rtf,pdf,html")
    assert built.files() == mended
    assert not (built.out / ".staging").exists()


def test_a_full_disk_leaves_the_earlier_output(built):
    pytest.importorskip("resource")
    before = built.files()
    change_both(built)
    limit = "from resource import *; setrlimit(RLIMIT_FSIZE, (2000, 2000)); sys.dont_write_bytecode = True"
    status, output = finish(built.start(limit))
    assert (status, "cannot write" in output, "Traceback" in output) == (2, True, False), output
    assert built.files() == before


def test_a_second_build_into_the_folder_is_refused(built):
    change_both(built)
    first = built.start(BEFORE_MOVE.format(number=1, action="print('waiting', flush=True); input()"))
    try:
        assert first.stdout.readline() == "waiting\n"
        status, output = finish(built.start())
    finally:
        assert finish(first)[0] == 0
    assert (status, "another build is writing" in output) == (2, True), output
    assert built.indexed() == ["t-1", "t-2"]


def test_a_file_that_is_open_in_word_leaves_the_earlier_output(built, monkeypatch):
    before = built.files()
    change_both(built)
    hold_open(monkeypatch, built.out / "t-1.rtf")
    assert "t-1.rtf: cannot write: The file is in use" in built.build(status=2)
    assert built.files() == before


def test_datasets_that_change_during_the_build_are_refused(built):
    before = built.files()
    with pytest.raises(AdamError, match="changed during the build"):
        run.build(
            built.spec, built.adam, built.out, force=True, progress=lambda *_: built.set_value("adlb", 12)
        )
    assert built.files() == before


def test_a_worker_that_dies_loses_one_display(project, monkeypatch):
    others, start, killed = set(multiprocessing.active_children()), run.workers._Worker.start, []

    def start_and_kill_the_first(worker):
        start(worker)
        if not killed:
            killed.append(worker.process.kill())

    monkeypatch.setattr(run.workers._Worker, "start", start_and_kill_the_first)
    assert "died\n  If memory ran out, try fewer --jobs.\n  Not made: t-2" in project.build(status=2)
    assert project.indexed() == ["t-1"]
    assert set(multiprocessing.active_children()) == others
