import pytest

from adam.errors import AdamError
from tests.shells.study import frame, headings, make_one, result, rows

EVENTS = "shell: events\n"
ADAE = """
USUBJID, AEBODSYS, AEDECOD,  ASEV,     AESER, AREL
P1,      Nervous,  Headache, MILD,     N,     Y
P1,      Nervous,  Headache, SEVERE,   N,     N
P1,      Nervous,  Tremor,   MILD,     N,     N
P2,      Nervous,  Tremor,   MODERATE, N,     N
L1,      Nervous,  Tremor,   ,         N,     Y
L1,      Cardiac,  Angina,   MILD,     N,     N
H1,      Cardiac,  Angina,   MILD,     N,     N
L2,      ,         ,         MILD,     N,     N
S1,      Cardiac,  Angina,   MILD,     Y,     N
"""


def test_a_subject_counts_once_a_row_out_of_the_population(tmp_path):
    output = make_one(tmp_path, EVENTS + "occurrences: true", adae=ADAE)
    # P3 has no event and is in N; S1 has one and is not in the population.
    assert headings(output)[1:] == ["Placebo\n(N=3)", "Low\n(N=2)", "High\n(N=1)"]
    assert rows(output) == [
        ["Any event", "2 (66.7%) [4]", "2 (100.0%) [3]", "1 (100.0%) [1]"],
        ["Nervous", "2 (66.7%) [4]", "1 (50.0%) [1]", "0"],
        ["Tremor", "2 (66.7%) [2]", "1 (50.0%) [1]", "0"],
        ["Headache", "1 (33.3%) [2]", "0", "0"],
        ["Cardiac", "0", "1 (50.0%) [1]", "1 (100.0%) [1]"],
        ["Angina", "0", "1 (50.0%) [1]", "1 (100.0%) [1]"],
        ["Uncoded", "0", "1 (50.0%) [1]", "0"],
        ["Uncoded", "0", "1 (50.0%) [1]", "0"],
    ]
    assert result(output, ROW="Nervous | Headache", GROUP="Placebo", STAT="events")["VALUE"] == 2
    backwards = make_one(tmp_path, EVENTS + "occurrences: true", adae=frame(ADAE).reverse())
    assert backwards.results.equals(output.results)


def test_classes_in_alphabetical_order_and_terms_by_frequency(tmp_path):
    output = make_one(tmp_path, EVENTS + "sort: [order, frequency]\nany_label: ''", adae=ADAE)
    assert [row[0] for row in rows(output)][:5] == ["Cardiac", "Angina", "Nervous", "Tremor", "Headache"]


def test_maximum_intensity(tmp_path):
    output = make_one(tmp_path, EVENTS + "worst: ASEV\nterms: AEDECOD\nzero_rows: false", adae=ADAE)
    assert [row[:4] for row in rows(output)][:8] == [
        ["Any event", "Any", "2 (66.7%)", "2 (100.0%)"],
        ["", "MILD", "0", "2 (100.0%)"],
        ["", "MODERATE", "1 (33.3%)", "0"],
        ["", "SEVERE", "1 (33.3%)", "0"],
        ["Tremor", "Any", "2 (66.7%)", "1 (50.0%)"],
        ["", "MILD", "1 (33.3%)", "0"],
        ["", "MODERATE", "1 (33.3%)", "0"],
        ["", "Missing", "0", "1 (50.0%)"],
    ]


def test_the_worst_is_never_taken_from_the_alphabet(tmp_path):
    with pytest.raises(AdamError, match="no stated order"):
        make_one(tmp_path, EVENTS + "worst: ASEV", adae=ADAE.replace("SEVERE", "GRAVE"))


@pytest.mark.parametrize(
    ("common", "terms"),
    [
        # Angina has two subjects only where arms are pooled.
        ("{subjects: 2}", ["Tremor"]),
        ("{subjects: 2, groups: Active}", ["Angina"]),
        ("{percent: 50}", ["Tremor", "Angina", "Uncoded"]),
    ],
)
def test_common_events(tmp_path, common, terms):
    output = make_one(tmp_path, EVENTS + f"groups: pooled\nterms: AEDECOD\ncommon: {common}", adae=ADAE)
    assert [row[0] for row in rows(output)][1:] == terms


def test_numbers_of_events_of_each_kind(tmp_path):
    output = make_one(tmp_path, EVENTS + "counts: {Events: 'TRUE', Related: AREL = 'Y'}", adae=ADAE)
    assert [row[1:3] for row in rows(output)[:3]] == [
        ["Subjects", "2 (66.7%)"],
        ["Events", "4"],
        ["Related", "1"],
    ]


def test_fishers_test_skips_a_group_that_holds_the_reference(tmp_path):
    output = make_one(tmp_path, EVENTS + "groups: pooled\ncompare: Placebo", adae=ADAE)
    assert headings(output)[6:] == ["Low", "High", "Active"]
    # 2 of 3 against 0 of 3: the two extreme tables each have probability 3 / 15.
    assert result(output, ROW="Cardiac", GROUP="Active", STAT="p")["VALUE"] == pytest.approx(0.4)
    assert rows(output)[4][-1] == "0.400"


def test_no_serious_events_gives_a_page_that_says_so(tmp_path):
    output = make_one(tmp_path, EVENTS + "where: AESER = 'Y'", adae=ADAE)
    assert [section.body.text for section in output.report.sections] == ["No data to report"]
    assert output.results.columns == ["DISPLAY", "PAGE", "ROW", "GROUP", "STAT", "VALUE", "TEXT", "VERSION"]
