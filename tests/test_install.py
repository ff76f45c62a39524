"""Installation outside the checkout, with only the declared dependencies, in an awkward path."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parent.parent


def run(*command, cwd=None):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder / "dist", ROOT)
    return next((folder / "dist").glob("*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_example_builds_from_an_installed_package(tmp_path, source):
    home = tmp_path / "étude clinique"
    home.mkdir()
    run(sys.executable, "-m", "venv", home / "env")
    programs = home / "env" / ("Scripts" if os.name == "nt" else "bin")
    pins = ["--constraint", ROOT / "requirements.txt"]
    run(programs / "python", "-m", "pip", "install", "--quiet", "--no-compile", *pins, source(tmp_path))
    run(programs / "adam", "init", "study", "--example", "206243", cwd=home)
    run(programs / "adam", "build", "study", cwd=home)
    run(programs / "tlf", "build", "study", "--format", "rtf,pdf,html", cwd=home)
    run(programs / "adam", "export", "study", cwd=home)
    assert len(list((home / "out" / "study" / "tlf").glob("*.rtf"))) == 63
    shutil.rmtree(home / "env")
