import pytest

from adam import sql


def test_parts_keep_the_authors_spelling():
    text = "a!='x  y' and (/* why */ SUM(B) OVER (ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)>1) AND\n C::int=1"
    parts = ["a!='x  y'", "SUM(B) OVER (ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)>1", "C::int=1"]
    assert sql.conjuncts(text) == parts


@pytest.mark.parametrize(
    ("text", "across", "aggregates"),
    [
        ("TERM = 'MAX (left) OVER (right)'", False, False),
        ("MAX + 1 -- see SUM(X) above", False, False),
        ("BOOL_OR(X > 1)", True, True),
        ("X - MEDIAN(X) OVER (PARTITION BY G)", True, False),
        ("MAX(X) - MIN(X) OVER ()", True, True),
        ("COUNT(*) FILTER (WHERE X > 1) OVER ()", True, False),
        ("ROW_NUMBER()", True, False),
    ],
)
def test_aggregates_and_windows(text, across, aggregates):
    assert (sql.reads_other_records(text), sql.aggregates(text)) == (across, aggregates)


def test_variables_and_constants():
    texts = ["AGE", "NULL", "TRUE", "'it''s'", "-1.5", "AGE + 1"]
    assert [sql.variable(text) for text in texts] == ["AGE", None, None, None, None, None]
    assert [sql.is_constant(text) for text in texts] == [False, False, False, True, True, False]
    assert sql.columns("GLOB / ALB + EXTRACT(YEAR FROM DATE) + GLOB + TEMP") == [
        "GLOB",
        "ALB",
        "DATE",
        "TEMP",
    ]


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("A~'x'", "A matches the regular expression 'x'"),
        ("A !~* 'x' OR B", "A does not match the regular expression 'x' (in any case) OR B"),
        ("ADT <=\n  OWN_ADT -- the same day too\n AND B", "ADT <= this record's ADT AND B"),
        ("A = 'OWN_X  ~ ''y'''", "A = 'OWN_X  ~ ''y'''"),
    ],
)
def test_words(text, spoken):
    assert sql.words(text) == spoken
