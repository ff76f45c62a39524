"""Small synthetic studies that once gave wrong tables, from SDTM on. The values are model-labelled."""

import shutil
from functools import cache

import pytest

from adam.build import build
from tests.conftest import ROOT
from tests.shells.study import headings, result, rows
from tlf.shells import AdamData, make
from tlf.spec import load_displays


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    @cache
    def built(name):
        folder = shutil.copytree(ROOT / "tests" / "faults" / name, tmp_path_factory.mktemp("fault") / name)
        build(folder / "spec", out=folder / "adam")
        return {display.id: display for display in load_displays(folder / "spec")}, AdamData(folder / "adam")

    return lambda name, id="t-1": make(built(name)[0][id], built(name)[1])


def value(output, **keys):
    return result(output, **keys)["VALUE"]


def test_men_are_not_women_who_did_not_respond(made):
    output = made("responders-subgroup-denominator")
    assert [value(output, ROW="F | ORR", STAT=name) for name in ("count", "n", "percent")] == [2, 2, 100]


def test_a_death_needs_no_adverse_event(made):
    assert rows(made("overview-adsl-count")) == [["Any TEAE", "1 (50.0%)"], ["Deaths", "2 (100.0%)"]]


@pytest.mark.parametrize("id", ["t-1", "t-2", "t-3", "t-4"])
def test_a_treatment_has_its_own_n_however_it_is_named(made, id):
    output = made("trta-denominator", id)
    assert (headings(output)[1], rows(output)[1]) == ("Total\n(N=2)", ["Syncope", "2 (100.0%)"])


def test_a_period_has_its_own_n(made):
    output = made("period-denominator")
    assert [headings(output, page)[1:] for page in (0, 1)] == [
        ["Drug\n(N=2)", "Placebo\n(N=2)"],
        ["Drug\n(N=2)", "Placebo\n(N=1)"],
    ]
    assert value(output, PAGE="1", ROW="Syncope", GROUP="Drug", STAT="percent") == 100


def test_a_pooled_column_has_only_the_periods_on_its_treatments(made):
    output = made("pooled-crossover")
    assert [
        value(output, ROW=term, GROUP="Any Active", STAT="count") for term in ("Headache", "Syncope")
    ] == [0, 3]


def test_a_median_is_that_of_the_population(made):
    assert headings(made("median-split"))[1:] == ["Older\n(N=2)", "Younger\n(N=2)"]
    assert made("median-split", "t-2").results.filter(STAT="N")["VALUE"].to_list() == [2, 2]


def test_nobody_counts_only_by_failing(made):
    output = made("responder-missing")
    assert [value(output, STAT=name) for name in ("count", "n")] == [1, 1]


def test_a_treatment_with_no_records_has_its_column(made):
    output = made("records-group-vanishes")
    assert headings(output)[1:] == ["Drug\n(N=4)", "Placebo\n(N=3)"]
    assert rows(output)[1] == ["Syncope", "3 (75.0%)", "0"]


def test_an_arm_with_no_records_has_its_row(made):
    assert value(made("empty-arm-summary"), GROUP="B", STAT="n") == 0


def test_a_listed_term_has_its_row(made):
    assert rows(made("listed-term-no-row"))[-1] == ["Hepatitis", "0", "0"]


def test_the_first_row_of_common_events_gives_the_threshold(made):
    output = made("common-any-event")
    assert rows(output)[0] == ["Any event (terms in at least 2 subjects)", "2 (66.7%)"]
    assert "at least 2 subjects" in output.report.sections[0].footnotes[-1]


def test_the_greatest_text_is_not_the_last_in_the_alphabet(made):
    assert [rows(made("listing-max-text", id))[0][1] for id in ("t-1", "t-2")] == ["410", "LIFE THREATENING"]


def test_a_curve_that_ends_at_zero_gives_no_upper_limit(made):
    assert made("km-upper-limit").results.filter(STAT="upper")["TEXT"].to_list() == ["NE"] * 3
