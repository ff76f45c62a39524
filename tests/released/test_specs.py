"""The six example specs, as they were released, still load and run."""

import subprocess

import pytest

from adam.spec.load import load_spec
from tests.released.conftest import unpacked
from tests.studies.conftest import program
from tlf.spec import load_displays

# The datasets and displays that the release found in each.
SIZES = {
    "200630": (17, 213),
    "206243": (17, 63),
    "207654": (7, 89),
    "213224": (12, 96),
    "cdiscpilot01": (5, 20),
    "pharmaverse": (9, 34),
}


@pytest.fixture(scope="module")
def specs(tmp_path_factory):
    return unpacked("specs", tmp_path_factory.mktemp("specs"))


@pytest.mark.parametrize("name", SIZES)
def test_a_released_spec_loads(specs, name):
    assert (len(load_spec(specs / name).datasets), len(load_displays(specs / name))) == SIZES[name]


@pytest.mark.slow
@pytest.mark.parametrize("name", SIZES)
def test_a_released_spec_builds_and_exports(specs, study, name, tmp_path):
    def run(tool, command, *arguments):
        line = [program(tool), command, specs / name, *arguments]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    # Figures and Bayesian fits take most of a study's time, and the variants of an entry much of the rest.
    tables = {
        display.where: display.id
        for display in load_displays(specs / name)
        if not display.id.startswith("f") and display.options.shell != "bayes"
    }
    run("adam", "build", "--sdtm", study(name).sdtm)
    run("tlf", "build", "--only", ",".join(tables.values()), "--format", "rtf")
    run("adam", "export")
    out = tmp_path / "out" / name
    assert {path.stem for path in (out / "tlf").glob("*.rtf")} == set(tables.values())
    assert len(list((out / "submission").rglob("*.xpt"))) == SIZES[name][0]
