from decimal import ROUND_HALF_UP, Decimal

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tlf.stats import format_column, format_number, format_p, round_half_away


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (12.5, 0, "13"),
        (-2.5, 0, "-3"),
        (2.675, 2, "2.68"),
        (1.005, 2, "1.01"),
        (-0.04, 1, "0.0"),
        (100.05 - 100, 1, "0.1"),
        (0.4999999, 0, "0"),
        (0.00123, 4, "0.0012"),
        (1234567890123.45, 1, "1234567890123.5"),
        (2.0**52 + 1, 0, "4503599627370497"),
    ],
)
def test_halves_go_away_from_zero(value, decimals, text):
    assert format_number(value, decimals) == text
    assert repr(round_half_away(value, decimals)) == repr(float(text))
    assert pl.DataFrame({"X": [value]}).select(format_column("X", decimals))["X"].item() == text


@given(st.lists(st.tuples(st.decimals(-(10**6), 10**6, places=4), st.integers(0, 4)), min_size=1))
def test_both_forms_agree_with_decimal_arithmetic(cases):
    expected = [f"{x.quantize(Decimal(10) ** -places, ROUND_HALF_UP) + 0:f}" for x, places in cases]
    data = pl.DataFrame([(float(x), places) for x, places in cases], schema=["X", "D"], orient="row")
    assert [format_number(*row) for row in data.rows()] == expected
    assert data.select(format_column("X", pl.col("D")))["X"].to_list() == expected


def test_missing_values():
    values = [None, float("nan"), float("inf")]
    assert [format_number(value, 1, missing="NE") for value in values] == ["NE"] * 3
    assert pl.DataFrame({"X": values}).select(format_column("X", 1))["X"].to_list() == [None] * 3


def test_probabilities_never_round_to_certainty():
    shown = [format_p(p) for p in (0.0009, 0.001, 0.2445, 0.9996, None)]
    assert shown == ["<0.001", "0.001", "0.245", ">0.999", ""]
