import math

import polars as pl
import pytest

from adam import sql

ROWS = pl.DataFrame({"A": [1.0, 2.0, 3.0]})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 / 3.0", 2 / 3),
        ("POWER(8 * A, 1.0 / 3)", 2),
        ("COUNT(A) / 7.0", 3 / 7),
        ("CASE WHEN A > 0 THEN 1.0 ELSE 2.5 END / 3", 1 / 3),
        ("AVG(CASE WHEN A = 1 THEN 1.0 ELSE 0.0 END)", 1 / 3),
        ("SQRT(2.0) * LN(2.0) * EXP(0.5)", math.sqrt(2) * math.log(2) * math.exp(0.5)),
        ("POWER(1.5, 0.5)", math.sqrt(1.5)),
        ("0.001 * 0.0001", 1e-7),
        ("1.0 / 0", None),
    ],
)
def test_numbers_with_a_decimal_point_have_double_precision(text, expected):
    value = ROWS.select(sql.expression(text, ROWS.schema).cast(pl.Float64))[0, 0]
    assert value == (expected and pytest.approx(expected, rel=1e-15, abs=0))
