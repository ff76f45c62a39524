"""`tlf build --drill-down`, and the reader in Chromium."""

import pytest
from click.testing import CliRunner

from tests.render.programs import browser
from tests.shells.study import write_study
from tlf.cli import main

DISPLAYS = """\
displays:
  - {id: t-1, shell: events, terms: AEDECOD}
  - {id: t-2, shell: ancova, dataset: ADLB, page_by: [], model: {formula: AVAL ~ GROUP}}
"""
ADAE = "USUBJID, AESEQ, AEDECOD\nP1, 1, Rash\nP1, 2, Rash\nP2, 1, <img src=x onerror=alert(1)>\nL1, 1, Rash"
ADLB = "USUBJID, AVAL\nP1, 1\nP2, 2\nP3,\nL1, 4\nL2, 6"
FOCUS = "document.activeElement.textContent.trim()"
OPEN = "document.getElementById('cell').open"
HEADINGS = "[...document.querySelectorAll('#cell h2, #cell h3')].map((one) => one.textContent)"


def build(folder, *options):
    write_study(folder, DISPLAYS, adae=ADAE, adlb=ADLB)
    arguments = [
        "build",
        str(folder),
        "--adam",
        str(folder / "adam"),
        "--out",
        str(folder / "out"),
        "--jobs",
        "1",
    ]
    result = CliRunner().invoke(main, [*arguments, *options], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def naming_a_subject(folder):
    files = [path for path in (folder / "out").rglob("*") if path.is_file()]
    return sorted(path.name for path in files if b'"P1"' in path.read_bytes())


@pytest.mark.slow
def test_subjects_are_in_the_folder_only_while_the_flag_is_given(tmp_path):
    build(tmp_path)
    plain = {name: (tmp_path / "out" / name).read_bytes() for name in ("t-1.rtf", "html/t-1.js")}
    assert naming_a_subject(tmp_path) == []
    assert "drill-down added" in build(tmp_path, "--drill-down")
    assert naming_a_subject(tmp_path) == ["t-1.js", "t-2.js"]
    assert (tmp_path / "out" / "t-1.rtf").read_bytes() == plain["t-1.rtf"]
    assert "0 made" in build(tmp_path, "--drill-down")
    assert "made t-1, t-2: drill-down removed" in build(tmp_path, "--only", "t-2")
    assert naming_a_subject(tmp_path) == []
    assert (tmp_path / "out" / "html/t-1.js").read_bytes() == plain["html/t-1.js"]


@pytest.mark.slow
def test_a_cell_opens_by_keyboard_and_by_mouse(tmp_path):
    build(tmp_path, "--drill-down")
    with browser((tmp_path / "out" / "index.html").as_uri(), tmp_path / "profile") as page:
        page.wait_for("!!document.querySelector('td button')")
        for _ in range(10):
            if not page.value("document.activeElement.matches('td button')"):
                page.press("Tab")
        assert page.value(FOCUS) == "2 (66.7%)"
        page.press("ArrowDown")
        page.press("Enter")
        assert page.value(HEADINGS) == [
            "Rash · Placebo (N=3): 1 (33.3%)",
            "Numerator: 1 subject",
            "2 records of ADAE",
            "Denominator: 3 subjects",
        ]
        assert "P1, P2, P3" in page.value("document.getElementById('cell').textContent")
        page.press("Escape")
        assert (page.value(OPEN), page.value(FOCUS)) == (False, "1 (33.3%)")
        for key in ("ArrowRight", "ArrowRight", "Enter"):
            page.press(key)
        assert page.value(HEADINGS)[1:] == ["Numerator: 0 subjects", "Denominator: 1 subject"]
        page.press("Escape")

        page.click("document.querySelectorAll('#pages tbody tr')[2].querySelector('button')")
        assert "<img src=x" in page.value("document.querySelector('#cell tbody').textContent")
        assert page.value("document.images.length") == 0

        page.value("location.hash = '#t-2'")
        page.wait_for("document.getElementById('pages').textContent.includes('LS Mean')")
        page.click("document.querySelectorAll('#pages tbody tr')[2].querySelector('button')")
        assert page.value(HEADINGS)[1:] == [
            "Subjects: 4 subjects",
            "4 records of ADLB",
            "1 record of ADLB left out because AVAL is missing",
        ]
