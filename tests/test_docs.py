"""The docs' examples run, their links lead somewhere, and they list the public names."""

import importlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), flags=re.S)


def test_the_python_example_runs():
    ((_, code),) = blocks("derive.md")
    scope = {}
    exec(code, scope)
    assert scope["advs"]["ABLFL"].to_list() == [None, "Y", None]


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    for language, text in blocks("tutorial.md"):
        if language == "yaml":
            (tmp_path / text.splitlines()[0].removeprefix("# ")).write_text(text, encoding="utf-8")
        for program, *arguments in map(shlex.split, text.splitlines() if language == "sh" else []):
            command = [Path(sys.executable).with_name(program), *arguments]
            run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
            assert run.returncode == 0, run.stdout + run.stderr
    out = tmp_path / "out" / "mystudy"
    assert "To High" in (out / "tlf" / "t-9.1.rtf").read_text(encoding="ascii")
    assert list((out / "submission").rglob("define.xml"))


@pytest.mark.parametrize(
    "package", ["adam", "adam.derive", "adam.io", "adam.qc", "adam.validate", "tlf.stats"]
)
def test_every_public_name_is_in_the_docs(package):
    text = " ".join(page.read_text(encoding="utf-8") for page in PAGES)
    code = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, flags=re.S))))
    assert set(importlib.import_module(package).__all__) - code == set()


def test_links():
    broken = []
    for page in PAGES:
        prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_no_study_is_named_in_the_packages():
    studies = [path.parent.name for path in (ROOT / "specs").glob("*/study.yaml")]
    sources = [path for package in ("adam", "tlf") for path in (ROOT / package).rglob("*.py")]
    named = [
        (path.name, study)
        for path in sources
        for study in studies
        if study in path.read_text("utf-8").lower()
    ]
    assert (len(studies), named) == (6, [])
