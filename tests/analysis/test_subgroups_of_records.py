"""N for a baseline, a parameter's flag and a window. The values are model-labelled."""

import pytest

from tests.analysis.test_who_counts import ADAE, CROSSOVER, EVENTS, PERIODS, kinds, sizes
from tests.shells.study import make_one, rows

# H1 has no record, L2 has no baseline of A, and P2's baseline record has no BASE. L1 misses W2.
ADEF = """
USUBJID, PARAMCD, PARAM, AVISIT, AVISITN, AVAL, BASE, BASECAT1, BASECA1N, PPROTPFL
P1,      A,       A,     W1,     1,       1,    8,    Severe,   2,        Y
P1,      A,       A,     W2,     2,       1,    8,    Severe,   2,        Y
P2,      A,       A,     W0,     0,       2,    ,     ,         ,         Y
P2,      A,       A,     W2,     2,       9,    2,    Slight,   1,        Y
P3,      A,       A,     W2,     2,       1,    3,    Slight,   1,        N
L1,      A,       A,     W1,     1,       1,    6,    Severe,   2,        Y
L2,      A,       A,     W2,     2,       1,    ,     ,         ,         N
P1,      B,       B,     W2,     2,       1,    1,    Low,      1,        N
P2,      B,       B,     W2,     2,       1,    50,   High,     2,        Y
"""
RESPONSE = "shell: responders\ndataset: ADEF\ncriteria: {R: AVAL < 5}\nmissing: nonresponder\n"
AT_W2 = RESPONSE + "groups: null\nsubjects: SAFFL = 'Y'\nwhere:\n- AVISITN = 2\n"
BY_CATEGORY = {"A Slight": "1/2", "A Severe": "1/2", "A Missing": "1/2"}
BY_CATEGORY |= {"B Low": "1/1", "B High": "1/1", "B Missing": "0/4"}


def fractions(output, *keys):
    found = output.results.pivot("STAT", index=["PAGE", "ROW", "GROUP"], values="TEXT").drop_nulls("n")
    names = (" | ".join(filter(None, row)).split(" | ") for row in found.select("PAGE", "ROW", *keys).rows())
    labels = (" ".join(name for name in own if name not in ("W2", "R")) for own in names)
    return {label: f"{count}/{n}" for label, count, n in zip(labels, found["count"], found["n"], strict=True)}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("rows: [BASECAT1, AVISIT]", BY_CATEGORY),
        ("page_by: [PARAM, BASECAT1]", BY_CATEGORY),
        ("page_by: []\nrows: [PARAM, BASECAT1]", BY_CATEGORY),
        ("- BASE >= 4", {"A": "1/2", "B": "1/1"}),
        ("- BASE >= 4\npage_by: []\nrows: PARAM", {"A": "1/2", "B": "1/1"}),
        ("- BASE >= 3 OR SEX = 'M'", {"A": "3/5", "B": "1/3"}),
        ("- BASE IS NOT NULL", {"A": "2/6", "B": "2/6"}),
        ("- AVAL < BASE", {"A": "2/6", "B": "1/6"}),
        ("- PPROTPFL = 'Y'", {"A": "1/3", "B": "1/1"}),
        ("- BASE > MEDIAN(BASE)", {"A": "1/2", "B": "1/1"}),
        ("- MAX(AVAL) OVER (PARTITION BY USUBJID, PARAMCD) < 5", {"A": "3/4", "B": "2/2"}),
        ("- PARAMCD = 'A'\n- MAX(AVISITN) OVER (PARTITION BY USUBJID) = 2", {"A": "3/4"}),
        (
            "- PARAMCD = 'A'\nrows: HALF\nvariables: {HALF: \"IF(BASE > MEDIAN(BASE), 'Upper', 'Rest')\"}",
            {"A Rest": "2/4", "A Upper": "1/2"},
        ),
    ],
)
def test_a_subgroup_within_a_parameter_has_its_own_n(tmp_path, keys, expected):
    output = make_one(tmp_path, AT_W2 + keys, adef=ADEF)
    assert (list(fractions(output).items()), kinds(output)) == (list(expected.items()), [])


@pytest.mark.parametrize(
    "groups",
    [
        "{by: BASECAT1, others: omit}",
        "{records: BASECAT1, others: omit}",
        "{columns: {Slight: BASE < 4, Severe: BASE >= 4}, others: omit}",
    ],
)
def test_groups_by_a_baseline(tmp_path, groups):
    output = make_one(
        tmp_path, f"{RESPONSE}groups: {groups}\nwhere: AVISITN = 2 AND PARAMCD = 'A'", adef=ADEF
    )
    assert fractions(output, "GROUP") == {"A Slight": "1/2", "A Severe": "1/2"}


@pytest.mark.parametrize("basetype", ["BASETYPE", "OTHER"])
def test_each_period_has_its_own_baseline(tmp_path, basetype):
    adef = f"""
    USUBJID, PARAMCD, PARAM, APERIOD, {basetype}, TRTA, AVISIT, AVAL, BASE
    1,       A,       A,     1,       One,        D,    W2,     1,    8
    1,       A,       A,     2,       Two,        P,    W2,     1,    2
    2,       A,       A,     1,       One,        P,    W2,     9,    8
    2,       A,       A,     2,       Two,        D,    W2,     9,    8
    """
    output = make_one(tmp_path, f"{RESPONSE}{PERIODS}}}\nwhere: BASE > 4", adsl=CROSSOVER, adef=adef)
    assert fractions(output, "GROUP") == {"A P": "0/1", "A D": "1/2"}


def test_a_parameter_as_a_term_has_its_own_n(tmp_path):
    output = make_one(
        tmp_path, "shell: events\ndataset: ADEF\ngroups: null\nterms: PARAM\nwhere: BASE > 2", adef=ADEF
    )
    assert rows(output)[1:] == [["A", "3/3 (100.0%)"], ["B", "1/1 (100.0%)"]]


def test_a_category_with_no_record_at_a_visit_keeps_its_place(tmp_path):
    keys = "shell: summary\ndataset: ADEF\nstatistics: n\nrows: [AVISIT, BASECAT1]"
    assert [row[1] for row in rows(make_one(tmp_path, keys, adef=ADEF))] == [
        "Slight",
        "Severe",
        "Missing",
    ] * 3


def test_two_baselines_that_nothing_tells_apart_are_warned_of(tmp_path):
    adef = ADEF.replace("W1,     1,       1,    8", "W1, 1, 1, 7")
    assert kinds(make_one(tmp_path, AT_W2 + "- BASE >= 4", adef=adef)) == ["denominator-unknown"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("MAX(IF(AESER = 'Y', 1, 0)) OVER (PARTITION BY USUBJID)", [5, 1]),
        ("MAX(AESER) OVER (PARTITION BY USUBJID)", [2, 1, 3]),
        ("COUNT(*) OVER (PARTITION BY USUBJID)", [3, 2, 1]),
        ("EVENTS > MEDIAN(EVENTS)", [3, 3]),
        ("ROW_NUMBER() OVER (PARTITION BY USUBJID ORDER BY AESER)", [6, 6]),
    ],
)
def test_a_window_over_a_subjects_records_belongs_to_the_subject(tmp_path, formula, expected):
    keys = f"""groups: null
page_by: X
variables:
  EVENTS: COUNT(*) OVER (PARTITION BY USUBJID)
  X: {formula}
  AEDECOD: {{values: [Rash, Itch]}}"""
    assert sizes(make_one(tmp_path, EVENTS + keys, adae=ADAE)) == expected
