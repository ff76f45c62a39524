import polars as pl
import pytest

from adam import sql

# In floating point these are -0.07500000000000001 and 0.30000000000000004.
FRAME = pl.DataFrame({"FALL": [0.385 - 0.46], "TOTAL": [0.1 + 0.2]})


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("FALL < -0.075", False),
        ("FALL >= -0.075", True),
        ("-0.075 > FALL", False),
        ("TOTAL <= 0.3", True),
        ("TOTAL > 0.3", False),
        ("TOTAL > 0.2999999", True),
        ("TOTAL = 0.3", True),
        ("TOTAL <> 0.3", False),
        ("TOTAL IS DISTINCT FROM 0.3", False),
        ("TOTAL BETWEEN 0.1 AND 0.3", True),
    ],
)
def test_noise_does_not_cross_a_threshold_with_decimals(text, holds):
    assert FRAME.select(sql.condition(text, FRAME.schema)).item() is holds
