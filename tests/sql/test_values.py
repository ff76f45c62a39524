from datetime import date, datetime

import polars as pl
import pytest

from adam import sql
from adam.errors import AdamError

ROW = pl.DataFrame(
    {
        "AVAL": [0.9],
        "BASE": [9.0],
        "NONE": pl.Series([None], dtype=pl.Float64),
        "TEXT": ["x"],
        "ADT": [date(2020, 3, 1)],
        "TRTSDT": [date(2020, 2, 28)],
        "ADTM": [datetime(2020, 3, 1, 8)],
    }
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("100 * (AVAL - BASE) / BASE <= -90", True),
        ("AVAL / BASE < 0.1", False),
        ("AVAL / 3 BETWEEN 0.1 AND 0.1 + 0.2", True),
        ("AVAL + 0.2 - 1.1 > 0", False),
        ("AVAL > 0.899999999", True),
        ("FLOOR(AVAL / 0.3)", 3),
        ("ROUND(BASE / 3.6)", 3),
        ("ROUND(2.675 * BASE / 9, 2)", 2.68),
        ("1 / 4", 0.25),
        ("0.1 + 0.2 IN (0.3, 1.2)", True),
        ("AVAL * 4 / 3 IN (0.3, 1.2)", True),
        ("AVAL / 9 IS DISTINCT FROM 0.1", False),
        ("BASE" + " - BASE" * 30, -261),
        ("-BASE % 2.5", -1.5),
        ("BASE / 0", None),
        ("ROUND(" * 30 + "AVAL" + ")" * 30, 1),
        ("SUM(NONE)", None),
        ("ADT - TRTSDT + 1", 3),
        ("ADT - 2", date(2020, 2, 28)),
        ("ADTM - CAST(ADT AS TIMESTAMP)", 8 * 3600),
        ("ADT >= DATE '2020-03-01'", True),
        ("'Week ' || BASE", "Week 9"),
        ("CONCAT(TEXT, BASE)", "x9"),
    ],
)
def test_value(text, expected):
    assert ROW.select(sql.expression(text, ROW.schema)).item() == expected


def test_a_comparison_with_missing_is_false():
    assert ROW.select(sql.condition("NONE <> 1", ROW.schema)).item() is False


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AVL > 1", "Did you mean AVAL"),
        ('TEXT = "x"', "single quotes"),
        ("TEXT = ''", "IS .NOT. NULL"),
        ("TEXT = 1", "cannot compare"),
        ("ADT < ADTM", "CAST"),
        ("ADTM - ADT > 0", "CAST"),
        ("ADT > 20000", "DATE '"),
        ("AVAL > 1 BASE", "not valid SQL"),
        ("AVAL", "not a condition"),
        ("(" * 2000 + "AVAL" + ")" * 2000, "is over"),
        ("AVAL" + " + 1" * 1500 + " > 0", "is over"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes(text, message):
    with pytest.raises(AdamError, match=message):
        sql.condition(text, ROW.schema)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SUBSTR(TEXT, 2, 1) <> 'T'", True),
        ("SUBSTR(TEXT, 2) NOT LIKE 'T%' AND SUBSTR(TEXT, 2) IS NULL", True),
        ("LENGTH('pain in ')", 8),
        ("SIGN(AVAL * 0.1 * 3 - 0.27)", 0),
        ("CAST(BASE AS INT) * 10000000000 * 10000000000", 9e20),
        ("TRY_CAST('1.0' AS INT)", 1),
        ("BASE = ANY(ARRAY[8, 9])", True),
    ],
)
def test_idioms(text, expected):
    assert ROW.select(sql.expression(text, ROW.schema)).item() == expected
