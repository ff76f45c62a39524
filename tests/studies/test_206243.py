"""Study 206243 as a whole. Expected counts follow from the cases in docs/synthetic-data.md."""

import re
import subprocess

import polars as pl
import pytest

from tests.studies.conftest import program

pytestmark = pytest.mark.slow

COUNTS = {"t-1.": 8, "t-2.": 6, "t-3.": 4, "t-4.": 6, "f-2.": 8, "f-4.": 4, "l-": 27}
PLANNED = [f"{prefix}{number}" for prefix, count in COUNTS.items() for number in range(1, count + 1)]


@pytest.fixture
def hestia(study):
    return study("206243")


def text(hestia, display):
    return (hestia.tlf / f"{display}.rtf").read_text(encoding="ascii")


def test_the_displays_are_those_of_the_plan(hestia):
    assert len(PLANNED) == 63
    assert {path.stem for path in hestia.tlf.glob("[tfl]-*.rtf")} == set(PLANNED)


def test_each_display_has_the_plans_population(hestia):
    for display in PLANNED:
        screened = display.startswith("l-") or display in ("t-1.2", "t-1.3", "t-1.4")
        population = "Screened" if screened else "Safety" if display.startswith("t-3") else "Evaluable"
        assert f"Population: {population}" in text(hestia, display), display


def test_a_page_is_empty_only_for_a_group_with_nothing_to_list(hestia):
    empty = [display for display in PLANNED if "No data to report" in text(hestia, display)]
    assert empty == ["l-12", "l-16", "l-22", "l-27"]
    assert all(re.search(r"\b[12]\d\d\b.*\\cell", text(hestia, display)) for display in empty)


def test_the_datasets_conform(hestia):
    run = subprocess.run(
        [program("adam"), "check", hestia.adam, "--sdtm", hestia.sdtm], capture_output=True, text=True
    )
    assert "No findings" in run.stdout, run.stdout + run.stderr


def test_population_sizes(hestia):
    counts = hestia.results("t-1.4").filter(STAT="count", GROUP="Total")
    # Three failed screening; 117 took no dose and 116 had no assessment; 114 and 115 had a stray sugar.
    assert dict(counts.select("ROW", "VALUE").rows()) == {"Screened": 23, "Safety": 18, "Evaluable": 16}


def test_missing_samples_lower_n(hestia):
    sizes = hestia.results("t-2.1").filter(STAT="n", GROUP="Healthy Subjects")
    # Of 13, 113 left after Day 8; 105, 103 and 104 lack a volume; and 106 lacks mannitol at 0-5 hours.
    assert {(page, row): n for page, row, n in sizes.select("PAGE", "ROW", "VALUE").rows()} == {
        ("0-5 hours", "Day 1"): 12,
        ("0-5 hours", "Day 8"): 11,
        ("0-5 hours", "Day 15"): 12,
        ("0-5 hours", "Average"): 13,
        ("0-24 hours", "Day 1"): 12,
        ("0-24 hours", "Day 8"): 12,
        ("0-24 hours", "Day 15"): 11,
        ("0-24 hours", "Average"): 13,
    }


@pytest.mark.parametrize(
    ("figure", "table"), [("2.1", "2.1"), ("2.2", "2.1"), ("2.3", "2.3"), ("2.5", "2.4"), ("2.6", "2.6")]
)
def test_the_reference_line_is_the_tables_average(hestia, figure, table):
    """The line is computed from the visits, and the row from ADEFF's average records."""
    lines = hestia.results(f"f-{figure}").filter(STAT="line")
    means = hestia.results(f"t-{table}").filter(pl.col("ROW").str.starts_with("Average"), STAT="mean")
    assert lines.height == 2
    assert dict(lines.select("PAGE", "VALUE").rows()) == pytest.approx(
        dict(means.select("PAGE", "VALUE").rows())
    )


@pytest.mark.parametrize(("figure", "table", "markers"), [("4.1", "4.1", 4), ("4.3", "4.4", 7)])
def test_a_biomarkers_line_is_the_healthy_mean(hestia, figure, table, markers):
    lines = hestia.results(f"f-{figure}").filter(STAT="line")
    means = hestia.results(f"t-{table}").filter(STAT="mean", GROUP="Healthy Subjects")
    assert lines.height == markers
    assert lines["VALUE"].to_list() == pytest.approx(means["VALUE"].to_list())
