"""Study 207654 as a whole, on its synthetic data."""

import math
import statistics

import polars as pl
import pytest

from adam.io import read_dataset
from adam.validate import check

pytestmark = pytest.mark.slow

PLANNED = {"t-1.1", *(f"t-2.{n}" for n in range(1, 25)), *(f"f-2.{n}" for n in range(1, 48))}
PLANNED |= {f"l-{n}" for n in range(1, 15)}
FURTHER = {"t-3.1", "t-3.2", "l-15"}
# From 10.3.3 and 10.7: the table of values (the next is of changes), the first of four figures, the listing,
# how many biomarkers and treatments they have, and words that name each biomarker's sample.
FAMILIES = [
    (1, 1, 2, 2, 4, "in Plasma"),
    (3, 5, 3, 20, 4, "in Plasma|in Serum"),
    (6, 11, 5, 8, 4, "in Blister Fluid"),
    (8, 15, 6, 2, 3, "in Urine"),
    (10, 19, 7, 1, 1, "Leukocytes"),
    (13, 24, 9, 10, 4, "Blood Monocytes"),
    (15, 28, 10, 10, 4, "Blood Dendritic"),
    (17, 32, 11, 12, 4, "in Blood"),
    (19, 36, 12, 10, 4, "Blister Monocytes"),
    (21, 40, 13, 10, 4, "Blister Dendritic"),
    (23, 44, 14, 24, 4, "in Blister Fluid|per Blister"),
]


@pytest.fixture
def built(study):
    return study("207654")


def text(built, display):
    return (built.tlf / f"{display}.rtf").read_text(encoding="ascii")


def test_the_datasets_conform(built):
    assert check(built.adam, built.sdtm) == []


def test_every_number_has_its_display_and_none_is_empty(built):
    assert len(PLANNED) == 86
    assert {path.stem for path in built.tlf.glob("*.rtf")} == PLANNED | FURTHER
    for display in PLANNED | FURTHER:
        assert "No data to report" not in text(built, display), display


@pytest.mark.parametrize(("table", "figure", "listing", "biomarkers", "treatments", "sample"), FAMILIES)
def test_each_family_shows_all_its_biomarkers(built, table, figure, listing, biomarkers, treatments, sample):
    values, changes = built.results(f"t-2.{table}"), built.results(f"t-2.{table + 1}")
    names = set(values.filter(STAT="mean")["PAGE"])
    assert len(names) == biomarkers
    assert pl.Series(list(names)).str.contains(sample).all()
    assert all(name in text(built, f"l-{listing}") for name in names)
    for results, individual, means in ((values, figure, figure + 2), (changes, figure + 1, figure + 3)):
        tabled = results.filter(STAT="mean").drop_nulls("VALUE")
        assert tabled["PAGE", "GROUP"].n_unique() == biomarkers * treatments
        # The figures plot what the table summarises.
        plotted = built.results(f"f-2.{means}").filter(STAT="mean")["VALUE"].drop_nulls()
        assert sorted(plotted) == pytest.approx(sorted(tabled["VALUE"]))
        points = built.results(f"f-2.{individual}").filter(pl.col("STAT") != "N")["VALUE"]
        assert points.count() == results.filter(STAT="n")["VALUE"].sum()


def test_a_cell_of_the_primary_table_follows_from_sdtm(built):
    lb = read_dataset(built.sdtm / "lb.xpt").frame.filter(LBTESTCD="TNFA", LBSPEC="PLASMA", LBTPT="40 MIN")
    given = [f"207654-{subject}" for subject in (205, 301, 302, 401, 402)]
    values = lb.filter(pl.col("USUBJID").is_in(given))["LBSTRESN"].to_list()
    cell = built.results("t-2.1").filter(
        PAGE="TNF-alpha in Plasma (pg/mL)", GROUP="LPS 0.75 ng/kg", ROW="SESSION 2 DAY 1 | 40 MIN"
    )
    found = dict(cell["STAT", "VALUE"].rows())
    between = 100 * math.sqrt(math.exp(statistics.variance(map(math.log, values))) - 1)
    assert [found["n"], found["mean"], found["sd"], found["cv_between"]] == pytest.approx(
        [5, statistics.mean(values), statistics.stdev(values), between]
    )


def test_the_subjects_who_meet_the_criteria_are_those_that_were_simulated_to(built):
    def met(display, column):
        rows = built.results(display).filter(STAT=column, TEXT="Yes")["ROW"]
        return {row.split(" | ")[-1] for row in rows}

    assert met("t-3.1", "LPS | All Met [1]") == {"201", "202", "301"}
    assert met("t-3.1", "GM-CSF | Met [2]") == {"103", "104", "203"}
    assert met("t-3.1", "GM-CSF | Met [3]") == {"203"}
    assert met("t-3.2", "LPS | All Met [1]") == {"402"}
    assert met("t-3.2", "GM-CSF | Met [2]") == {"204"}
    never = built.frame("ADPD").filter(NDALLFL="Y")["PARAMCD"]
    assert set(never) == {"IL12P70", "BIL12P70", "CCL26", "IL1B"}
    assert "CCL26" in text(built, "l-15")


@pytest.mark.parametrize(
    ("words", "with_note", "without"),
    [
        ("stands in for the average", "t-2.6", "t-2.3"),
        ("failed quality control", "f-2.5", "f-2.1"),
        ("CV over 20%", "t-2.1", "t-2.8"),
        ("counts as LLQ/2", "t-2.3", "t-2.17"),
        ("above the upper limit", "t-2.7", "t-2.1"),
        ("is the baseline for subject 202", "t-2.2", "t-2.4"),
    ],
)
def test_footnotes_appear_only_where_they_apply(built, words, with_note, without):
    assert words in text(built, with_note)
    assert words not in text(built, without)
