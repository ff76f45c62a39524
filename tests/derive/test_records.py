"""Functions that choose, merge or add records. Expected values are model-labelled."""

from datetime import date, datetime

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import derive
from adam.derive import Sort
from adam.errors import AdamError

RESULTS = pl.DataFrame(
    {
        "USUBJID": list("AAABB"),
        "LBSEQ": [1, 2, 3, 1, 2],
        "AVISITN": [0, 2, 4, 0, 4],
        "AVAL": [5.0, 7.0, None, 3.0, 4.0],
    }
)


def test_first_last_and_worst():
    assert derive.is_first(RESULTS, by=["USUBJID"], order=["AVISITN"]).to_list() == [1, 0, 0, 1, 0]
    assert derive.is_last(RESULTS, by=["USUBJID"], order=["AVAL"]).to_list() == [0, 1, 0, 0, 1]
    assert derive.is_first(RESULTS, by=["USUBJID"], order=["AVAL"]).to_list() == [0, 0, 1, 1, 0]
    assert derive.is_first(RESULTS, by=[], order=[Sort("AVAL", nulls_last=True)]).to_list() == [0, 0, 0, 1, 0]
    late = pl.col("AVISITN") > 0
    assert derive.is_first(RESULTS, by=["USUBJID"], order=["AVISITN"], where=late).to_list() == [
        0,
        1,
        0,
        0,
        1,
    ]


def test_a_tie_is_an_error_that_shows_the_records():
    with pytest.raises(AdamError, match="tied") as caught:
        derive.is_last(RESULTS, by=[], order=["AVISITN"])
    assert caught.value.records.select("USUBJID", "LBSEQ").rows() == [("A", 3), ("B", 2)]


@given(st.permutations(range(5)))
def test_row_order_does_not_decide(order):
    shuffled = RESULTS[list(order)]
    numbers = derive.sequence(shuffled, by=["USUBJID"], order=[Sort("AVISITN", descending=True)])
    assert numbers.to_list() == [[3, 2, 1, 2, 1][row] for row in order]
    assert derive.extreme_records(shuffled, by=["USUBJID"], order=["AVAL"], last=True)[
        "AVAL"
    ].sort().to_list() == [4, 7]


def test_a_merge_that_would_multiply_rows_shows_the_keys():
    subjects = pl.DataFrame({"USUBJID": ["B", "C"], "AGE": [40, 50]})
    assert derive.merge(RESULTS, subjects, by=["USUBJID"])["AGE"].to_list() == [None, None, None, 40, 40]
    with pytest.raises(AdamError, match="multiply") as caught:
        derive.merge(subjects, RESULTS.tail(3), by=["USUBJID"])
    assert caught.value.records["USUBJID"].to_list() == ["B", "B"]


def test_baseline_value():
    flagged = RESULTS.with_columns(ABLFL=derive.flag(pl.col("AVISITN") == 0))
    assert derive.baseline_value(flagged, by=["USUBJID"]).to_list() == [5, 5, 5, 3, 3]
    with pytest.raises(AdamError, match="more than one baseline"):
        derive.baseline_value(RESULTS.with_columns(ABLFL=pl.lit("Y")), by=["USUBJID"])


def test_baseline_types_repeat_a_record_that_serves_two():
    typed = derive.with_baseline_types(
        RESULTS.head(3), {"A": pl.col("LBSEQ") <= 2, "B": pl.col("LBSEQ") == 2}
    )
    assert typed.select("LBSEQ", "BASETYPE").rows() == [(1, "A"), (2, "A"), (2, "B"), (3, None)]


def test_averages_leave_out_missing_values():
    assert derive.average_records(RESULTS, by=["USUBJID"]).rows() == [
        ("A", 6, "AVERAGE"),
        ("B", 3.5, "AVERAGE"),
    ]
    assert derive.average_records(RESULTS, by=["USUBJID"], at_least=3).is_empty()


def test_locf_keeps_its_source():
    found = derive.locf_records(RESULTS, pl.DataFrame({"AVISITN": [2, 4]}), by=["USUBJID"])
    assert found.select("USUBJID", "AVISITN", "AVAL", "LBSEQ").rows() == [("A", 4, 7, 2), ("B", 2, 3, 1)]


def test_computed_records_need_every_input():
    vitals = pl.DataFrame({"USUBJID": list("AAB"), "PARAMCD": ["W", "H", "W"], "AVAL": [81.0, 180.0, 70.0]})
    found = derive.computed_records(vitals, "BMI", derive.bmi(pl.col("W"), pl.col("H")), by=["USUBJID"])
    assert found.rows() == [("A", "BMI", pytest.approx(25))]


def test_windows():
    windows = pl.DataFrame(
        {"AVISIT": ["Base", "Week 1"], "AWLO": [None, 4], "AWHI": [1, 10], "AWTARGET": [1, 8]}
    )
    found = derive.add_windows(pl.DataFrame({"ADY": [-5, 2, 4, 10, 11, None]}), windows)
    assert found["AVISIT"].to_list() == ["Base", None, "Week 1", "Week 1", None, None]
    assert found["AWTDIFF"].to_list() == [5, None, 4, 2, None, None]
    with pytest.raises(AdamError, match="overlap"):
        derive.add_windows(found.select("ADY"), windows.with_columns(AWHI=pl.Series([4, 10])))


@pytest.mark.parametrize(
    ("day", "other", "expected"),
    [
        (29, [], True),
        (30, [], False),
        (0, [], False),
        (5, [("ALP", 3.0)], False),
        (5, [("DIR", 0.7)], True),
        (5, [("DIR", 0.69)], False),
    ],
)
def test_hys_law(day, other, expected):
    rows = [("ALT", 4.0, 1), ("BILI", 2.0, day), *((code, ratio, day) for code, ratio in other)]
    frame = pl.DataFrame(rows, schema=["PARAMCD", "AVAL", "ADT"], orient="row")
    frame = frame.with_columns(pl.col("ADT").cast(pl.Date), USUBJID=pl.lit("A"))
    conditions = {
        key: pl.col("PARAMCD") == code
        for key, code in {
            "transaminase": "ALT",
            "bilirubin": "BILI",
            "unless": "ALP",
            "direct": "DIR",
        }.items()
    }
    assert derive.hys_law(frame, days=28, direct_share=0.35, **conditions).head(2).to_list() == [expected] * 2


@pytest.mark.parametrize(
    ("frequency", "last_day", "hours"),
    [
        ("QD", 3, [0, 24, 48]),
        ("BID", 2, [0, 12, 24, 36]),
        ("EVERY WEEK", 14, [0, 168]),
        ("ONCE", 2, [0]),
        (None, 1, [0]),
    ],
)
def test_single_doses(frequency, last_day, hours):
    record = pl.DataFrame(
        {
            "START": [datetime(2020, 1, 1, 8)],
            "END": [date(2020, 1, last_day)],
            "FRQ": pl.Series([frequency], dtype=pl.String),
        }
    )
    doses = derive.single_doses(record, start="START", end="END", frequency="FRQ")
    assert [(start - datetime(2020, 1, 1, 8)).total_seconds() / 3600 for start in doses["START"]] == hours


def test_doses_as_needed_cannot_be_counted():
    record = pl.DataFrame({"START": [datetime(2020, 1, 1, 8)], "END": [date(2020, 1, 5)], "FRQ": ["PRN"]})
    with pytest.raises(AdamError, match="PRN"):
        derive.single_doses(record, start="START", end="END", frequency="FRQ")


@given(
    st.lists(
        st.tuples(st.sampled_from("AB"), st.sampled_from([None, 1, 2]), st.sampled_from([None, "x", "y"])),
        min_size=1,
        unique=True,
    ),
    st.booleans(),
    st.sampled_from([None, False, True]),
)
def test_first_and_last_are_the_ends_of_the_sequence(rows, descending, nulls_last):
    frame = pl.DataFrame(rows, schema={"G": pl.String, "N": pl.Int64, "T": pl.String}, orient="row")
    order = [Sort("N", descending, nulls_last), "T"]
    frame = frame.with_columns(SEQ=derive.sequence(frame, by=["G"], order=order))
    assert derive.is_first(frame, by=["G"], order=order).to_list() == (frame["SEQ"] == 1).to_list()
    lasts = frame.select(pl.col("SEQ") == pl.len().over("G")).to_series()
    assert derive.is_last(frame, by=["G"], order=order).to_list() == lasts.to_list()
