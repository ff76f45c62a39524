"""Expected values are model-labelled, from each formula's definition."""

from datetime import date, datetime

import polars as pl
import pytest

from adam import derive
from adam.derive import Moment

lit = pl.lit


def value(expression):
    return pl.select(expression).item()


@pytest.mark.parametrize(("base", "aval", "limit"), [(9, 0.9, -90), (7.2, 1.8, -75), (0.3, 0.15, -50)])
def test_no_threshold_is_lost_to_noise(base, aval, limit):
    change = derive.percent_change(lit(aval), lit(float(base)))
    assert value(derive.criterion_flag(derive.denoise(change) <= limit)) == "Y"
    assert value(derive.criterion_flag(derive.denoise(change) < limit)) == "N"


def test_change_and_ratio():
    assert value(derive.percent_change(lit(5.0), lit(0.0))) is None
    assert value(derive.ratio(lit(0.0), lit(0.0))) is None
    assert value(derive.percent_change(lit(-5.0), lit(-10.0))) == 50
    assert value(derive.change(lit(0.1) + lit(0.2), lit(0.3))) == 0
    assert value(derive.shift(lit("LOW"), lit("HIGH"))) == "LOW to HIGH"
    assert value(derive.shift(lit(None, pl.String), lit("HIGH"))) is None


@pytest.mark.parametrize(
    ("text", "rule", "expected"),
    [
        ("<0.05", "last_decimal", 0.04),
        (">5.0", "last_decimal", 5.1),
        ("<3", "last_decimal", 2),
        ("< 0.10", "last_decimal", 0.09),
        ("<0.8", "half_limit", 0.4),
        (">90", "limit", 90),
        ("BLQ", "half_limit", 5),
        ("BLQ", "zero", 0),
        ("<3", "missing", None),
    ],
)
def test_limit_value(text, rule, expected):
    assert value(derive.limit_value(lit(text), rule, lit(10.0))) == expected


@pytest.mark.parametrize(
    ("aval", "low", "high", "expected"),
    [
        (1, 1, 2, "NORMAL"),
        (0.9, 1, 2, "LOW"),
        (0.1 + 0.2, 0, 0.3, "NORMAL"),
        (3, None, 2, "HIGH"),
        (1, None, 2, "NORMAL"),
        (1, None, None, None),
        (None, 1, 2, None),
    ],
)
def test_range_indicator(aval, low, high, expected):
    assert value(derive.range_indicator(*(lit(x, pl.Float64) for x in (aval, low, high)))) == expected


def test_a_grade_is_missing_if_it_cannot_be_ruled_out():
    frame = pl.DataFrame({"AVAL": [5.0, 5.0, 12.0, 1.0], "ULN": [4.0, None, None, 4.0]})
    criteria = {1: pl.col("AVAL") > pl.col("ULN"), 2: pl.col("AVAL") > 10}
    assert frame.select(derive.grade(criteria)).to_series().to_list() == ["1", None, "2", "0"]


@pytest.mark.parametrize(
    ("formula", "arguments", "expected"),
    [
        (derive.bmi, (81, 180), 25),
        (derive.bsa_mosteller, (80, 180), 2),
        (derive.bsa_dubois, (70, 170), 1.81),
        (derive.mean_arterial_pressure, (120, 60), 80),
        (derive.rr_interval, (75,), 800),
        (derive.qtcf, (400, 512), 500),
        (derive.qtcb, (400, 640), 500),
        # Creatinine of 1.0 and 0.6 mg/dL.
        (derive.egfr, (88.42, 50, "M"), 142 * (1 / 0.9) ** -1.2 * 0.9938**50),
        (derive.egfr, (53.052, 30, "F"), 142 * (0.6 / 0.7) ** -0.241 * 0.9938**30 * 1.012),
    ],
)
def test_formulas(formula, arguments, expected):
    digits = 2 if formula is derive.bsa_dubois else 9
    assert round(
        value(formula(*(lit(x if isinstance(x, str) else float(x)) for x in arguments))), digits
    ) == round(expected, digits)


@pytest.mark.parametrize(
    ("number", "places", "expected"),
    [(12.5, 0, 13), (-2.5, 0, -3), (2.675, 2, 2.68), (1.005, 2, 1.01), (0.0449, 2, 0.04)],
)
def test_round_half_away(number, places, expected):
    assert value(derive.round_half_away(lit(number), places)) == expected


def at(day, hour=None):
    if day is None:
        return Moment(lit(None, pl.Date))
    return Moment(lit(date(2020, 1, day)), None if hour is None else lit(datetime(2020, 1, day, hour)))


@pytest.mark.parametrize(
    ("start", "end", "emergent", "on_treatment"),
    [
        (at(9), at(9), None, None),
        (at(9), at(None), None, "Y"),
        (at(10, 7), at(12), None, "Y"),
        (at(10, 8), at(12), "Y", "Y"),
        (at(10), at(12), "Y", "Y"),
        (at(None), at(None), "Y", "Y"),
        (at(None), at(9), None, None),
        (at(22), at(None), "Y", "Y"),
        (at(23), at(None), None, None),
    ],
)
def test_treatment_flags(start, end, emergent, on_treatment):
    window = at(10, 8), at(20), 2
    assert value(derive.emergent_flag(start, end, *window)) == emergent
    assert value(derive.on_treatment_flag(start, end, *window)) == on_treatment


@pytest.mark.parametrize(
    ("moment", "expected"), [(at(1), None), (at(5), 1), (at(15, 7), 1), (at(15), 2), (at(21), None)]
)
def test_period(moment, expected):
    assert value(derive.period(moment, {1: (at(5, 8), None), 2: (at(15, 8), at(20))})) == expected


def test_query_name():
    terms = pl.DataFrame({"PT": ["Rash", "NAUSEA", None]})
    assert terms.select(derive.query_name(pl.col("PT"), "Skin", ["RASH"])).to_series().to_list() == [
        "Skin",
        None,
        None,
    ]
