from datetime import date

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
        ("FALL BETWEEN -0.05 AND -0.075", True),
    ],
)
def test_noise_does_not_cross_a_threshold_with_decimals(text, holds):
    assert FRAME.select(sql.condition(text, FRAME.schema)).item() is holds


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("ADT >= TRTSDT + 3 * 30.4375", False),
        ("ADT < (TRTSDT + 3 * 30.4375)", True),
        ("ADT BETWEEN 90.5 + TRTSDT AND TRTSDT + 91.5 - 0.5", True),
        ("ADT - 91.3 < TRTSDT", True),
        ("ADT = TRTSDT + 91", True),
        ("ADT = TRTSDT + INTERVAL '91 days'", True),
    ],
)
def test_a_comparison_keeps_the_fraction_of_a_day(text, holds):
    days = pl.DataFrame({"TRTSDT": [date(2020, 1, 1)], "ADT": [date(2020, 4, 1)]})  # 91 days apart
    assert days.select(sql.condition(text, days.schema)).item() is holds


def test_a_serial_number_is_compared_to_its_last_digit():
    pumps = pl.DataFrame({"SN": [202403150011.0, 202403150012.0]})
    for text in ("SN = 202403150012", "SN IN (1, 202403150012)", "SN > 202403150011"):
        assert pumps.select(sql.condition(text, pumps.schema)).to_series().to_list() == [False, True]
