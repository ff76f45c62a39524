"""Expected values are model-labelled: worked out from the rule, or from Python's own calendar."""

import calendar
from datetime import date, datetime, timedelta

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import derive, iso8601
from adam.errors import AdamError

days = st.dates(date(1900, 1, 1), date(2100, 12, 31))


def imputed(text, bounds=None, **rule):
    frame = pl.DataFrame({"DTC": [text]}, schema={"DTC": pl.String}).with_columns(
        pl.lit(value).alias(name) for name, value in (bounds or {}).items()
    )
    return derive.add_date(frame, "DTC", "A", **rule).select("ADT", "ADTF", "ADTM", "ATMF").row(0)


@pytest.mark.parametrize(
    ("text", "rule", "expected"),
    [
        ("2016-02", {"impute": "day", "to": "last"}, (date(2016, 2, 29), "D")),
        ("2015-02", {"impute": "day", "to": "last"}, (date(2015, 2, 28), "D")),
        ("2014", {"impute": "month"}, (date(2014, 1, 1), "M")),
        ("2014", {"impute": "month", "to": "middle"}, (date(2014, 6, 30), "M")),
        ("2014-03", {"impute": "month", "to": "middle"}, (date(2014, 3, 15), "D")),
        ("2014---15", {"impute": "month", "to": "last"}, (date(2014, 12, 31), "M")),
        ("2014", {"impute": "day"}, (None, None)),
        ("2014-03", {}, (None, None)),
        (None, {"impute": "month"}, (None, None)),
        ("2014-03-15T10", {}, (date(2014, 3, 15), None)),
    ],
)
def test_imputed_date_and_flag(text, rule, expected):
    assert imputed(text, **rule)[:2] == expected


@pytest.mark.parametrize(
    ("text", "time", "expected"),
    [
        ("2014-03-15", None, (None, None)),
        ("2014-03-15T10", None, (None, None)),
        ("2014-03-15T10:30", None, (datetime(2014, 3, 15, 10, 30), None)),
        ("2014-03-15", "last", (datetime(2014, 3, 15, 23, 59, 59), "H")),
        ("2014-03-15T10", "last", (datetime(2014, 3, 15, 10, 59, 59), "M")),
        ("2014-03-15T10:30", "first", (datetime(2014, 3, 15, 10, 30), "S")),
        ("2014-03-15T-:30", "first", (datetime(2014, 3, 15), "H")),
        ("2014-03-15T10:30:12.5", "last", (datetime(2014, 3, 15, 10, 30, 12, 500000), None)),
    ],
)
def test_imputed_time_and_flag(text, time, expected):
    assert imputed(text, time=time)[2:] == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2014-06", date(2014, 6, 10)), ("2014-05", date(2014, 5, 1)), ("2014-06-02", date(2014, 6, 2))],
)
def test_a_bound_counts_only_inside_the_recorded_period(text, expected):
    assert imputed(text, {"DOSE": date(2014, 6, 10)}, impute="month", not_before=["DOSE"])[0] == expected


def test_start_is_not_moved_past_its_end():
    bounds = {"DOSE": date(2014, 6, 10), "END": date(2014, 4, 30)}
    assert imputed("2014", bounds, impute="month", not_before=["DOSE"], end="END")[0] == date(2014, 1, 1)


def test_end_is_not_capped_before_its_start():
    rule = {"impute": "day", "to": "last", "not_after": ["DOSE"], "start": "START"}
    assert imputed("2014-06", {"DOSE": date(2014, 6, 10), "START": date(2014, 6, 20)}, **rule)[0].day == 30
    assert imputed("2014-06", {"DOSE": date(2014, 6, 10), "START": date(2014, 6, 5)}, **rule)[0].day == 10


def test_a_missing_year_comes_from_the_bound():
    assert imputed(None, {"DOSE": date(2014, 6, 10)}, impute="year", not_before=["DOSE"])[:2] == (
        date(2014, 6, 10),
        "Y",
    )


@pytest.mark.parametrize("text", ["2014-02-30", "03/04/2014", "2014-01-01/2014-02-01"])
def test_what_is_no_single_date_is_refused(text):
    with pytest.raises(AdamError, match=text):
        imputed(text)


@given(
    days,
    st.sampled_from([4, 7, 10]),
    st.integers(-400, 400),
    st.integers(-400, 400),
    st.sampled_from(["first", "middle", "last"]),
)
def test_an_imputed_date_never_leaves_the_recorded_period(day, length, low, high, to):
    text = day.isoformat()[:length]
    bounds = {"LOW": day + timedelta(low), "HIGH": day + timedelta(high)}
    found = imputed(text, bounds, impute="month", to=to, not_before=["LOW"], not_after=["HIGH"])[0]
    assert found.isoformat().startswith(text)


@given(
    days,
    st.integers(0, 500),
    st.sampled_from([4, 7, 10]),
    st.sampled_from([4, 7, 10]),
    st.integers(-400, 400),
)
def test_an_imputed_start_is_never_after_its_imputed_end(start, length, start_known, end_known, dose):
    frame = pl.DataFrame(
        {
            "ST": [start.isoformat()[:start_known]],
            "EN": [(start + timedelta(length)).isoformat()[:end_known]],
            "DOSE": [start + timedelta(dose)],
        }
    )
    frame = derive.add_date(frame, "EN", "LATEST", impute="month", to="last")
    frame = derive.add_date(frame, "ST", "AST", impute="month", not_before=["DOSE"], end="LATESTDT")
    frame = derive.add_date(frame, "EN", "AEN", impute="month", to="last", not_after=["DOSE"], start="ASTDT")
    assert frame["ASTDT"][0] <= frame["AENDT"][0]


@given(days)
def test_the_end_of_a_month_is_the_calendars(day):
    assert (
        imputed(f"{day:%Y-%m}", impute="day", to="last")[0].day == calendar.monthrange(day.year, day.month)[1]
    )


@given(
    st.lists(
        st.text("0123456789-T:./PZ+ ٣", max_size=24)
        | st.from_regex(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}", fullmatch=True),
        min_size=1,
        max_size=40,
    )
)
def test_any_text_is_parsed_or_refused(texts):
    frame = pl.DataFrame({"DTC": texts})
    usable = frame.filter(~iso8601.invalid(pl.col("DTC")), ~pl.col("DTC").str.contains("/"))
    found = derive.add_date(usable, "DTC", "A", impute="month", time="last").drop_nulls("ADT")
    assert all(f"{day.year:04}" == text[:4] for text, day in found.select("DTC", "ADT").rows())
    if usable.height < frame.height:
        with pytest.raises(AdamError):
            derive.add_date(frame, "DTC", "A")


@given(st.integers(0, 9999), st.integers(0, 14), st.integers(0, 33))
def test_a_whole_date_is_valid_if_python_takes_it(year, month, day):
    try:
        valid = bool(date(year, month, day))
    except ValueError:
        valid = False
    assert pl.select(iso8601.invalid(pl.lit(f"{year:04}-{month:02}-{day:02}"))).item() is not valid


@given(days, st.integers(-1000, 1000))
def test_there_is_no_day_zero(dose, offset):
    found = pl.select(derive.study_day(pl.lit(dose + timedelta(offset)), pl.lit(dose))).item()
    assert found == (offset + 1 if offset >= 0 else offset)


def test_the_day_before_the_first_dose_is_day_minus_one():
    assert pl.select(derive.study_day(pl.lit(date(2014, 6, 9)), pl.lit(date(2014, 6, 10)))).item() == -1


@pytest.mark.parametrize(
    ("birth", "on", "years"),
    [
        ((1980, 6, 30), (2020, 6, 29), 39),
        ((1980, 6, 30), (2020, 6, 30), 40),
        ((2000, 2, 29), (2021, 2, 28), 20),
        ((2000, 2, 29), (2021, 3, 1), 21),
    ],
)
def test_age(birth, on, years):
    assert pl.select(derive.age(pl.lit(date(*birth)), pl.lit(date(*on)))).item() == years


def test_duration():
    start, end = pl.lit(datetime(2020, 1, 1, 22)), pl.lit(datetime(2020, 1, 14, 1, 30))
    found = pl.select(**{unit: derive.duration(start, end, unit) for unit in ("hours", "days", "weeks")})
    assert found.row(0) == (12 * 24 + 3.5, 14, 2)
