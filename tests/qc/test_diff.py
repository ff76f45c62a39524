from datetime import date, datetime, time

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.errors import AdamError
from adam.io import Column, Dataset
from adam.qc import diff


def subjects(ids, **columns):
    return pl.DataFrame({"USUBJID": list(ids), **columns})


def test_repeated_keys_are_listed_and_the_rest_is_compared():
    found = diff(subjects("AABC", X=[1, 2, 3, 4]), subjects("AAABC", X=[2, 9, 1, 3, 5]), keys=["USUBJID"])
    assert found.duplicates.rows() == [("A", 2, 3)]
    assert found.values["X"].rows() == [("C", 4, 5, 4, 5, 1)]
    assert found.rows_only_in_compare.rows() == [("A", 2)]
    assert "Repeated   1 key, first A" in str(found)


def test_a_change_under_a_repeated_key_is_a_difference():
    found = diff(subjects("AA", X=[1, 2]), subjects("AA", X=[2, 3]), keys=["USUBJID"])
    assert found.values["X"].select("base", "compare").rows() == [(1, 3)]


@pytest.mark.parametrize(("other", "only"), [("CDE", 3), ("", 0)])
def test_no_key_in_common_or_an_empty_side_gives_counts(other, only):
    base, compare = subjects("AB", X=1), subjects("CDE", X=1).head(len(other))
    found = diff(base, compare)
    assert (found.matched_rows, found.rows_only_in_base.height, found.rows_only_in_compare.height) == (
        0,
        2,
        only,
    )
    assert f"0 paired, 2 only in base, {only} only in compare" in str(found)
    assert diff(compare, base).counts["rows"] == 2 + only


def test_no_variable_in_common():
    found = diff(pl.DataFrame({"A": [1, 2]}), pl.DataFrame({"B": [1]}))
    assert found.counts == {"variables": 2, "attributes": 0, "rows": 3, "values": 0}
    assert "only in base: A; only in compare: B" in str(found)


@pytest.mark.parametrize("value", [0.0, "x", date(2020, 1, 1), datetime(2020, 1, 1), time(0)])
def test_missing_against_a_value_differs_under_any_tolerance(value):
    base, compare = subjects("ABC", X=[value, None, None]), subjects("ABC", X=[None, value, None])
    found = diff(base, compare, tolerance=1e9, relative_tolerance=1e9)
    assert found.values["X"]["USUBJID"].to_list() == ["A", "B"]


def test_blank_and_nan_are_missing_and_only_trailing_blanks_are_ignored():
    base = subjects("ABC", T=["", "a ", " b"], X=[float("nan"), -0.0, 1.0])
    found = diff(base, subjects("ABC", t=[None, "a", "b"], x=[None, 0, 1]))
    assert {name: frame["USUBJID"].to_list() for name, frame in found.values.items()} == {"T": ["C"]}


@pytest.mark.parametrize(
    ("limits", "unequal"),
    [
        ({}, "ABCD"),
        ({"tolerance": 0.1}, "CD"),
        ({"tolerance": 0.09}, "BCD"),
        ({"relative_tolerance": 0.001}, "BD"),
        ({"tolerance": 0.1, "relative_tolerance": 0.001}, "D"),
    ],
)
def test_tolerances(limits, unequal):
    base = subjects("ABCD", X=[0.3, 1.0, 1000.0, 1.0])
    compare = subjects("ABCD", X=[0.1 + 0.2, 1.1, 1000.5, float("inf")])
    assert "".join(diff(base, compare, **limits).values["X"]["USUBJID"]) == unequal


@pytest.mark.parametrize("limit", [-1, float("nan"), float("inf")])
def test_a_tolerance_that_is_no_limit_is_refused(limit):
    with pytest.raises(AdamError, match="tolerance"):
        diff(subjects("A"), subjects("A"), tolerance=limit)


def test_attributes():
    frame = subjects("A", X=[1.0])
    base = Dataset("D", frame, "One", {"USUBJID": Column("Id", "", 8), "X": Column("Ex", "8.1")})
    compare = Dataset("D", frame, "Two", {"USUBJID": Column("Id", "", 9), "X": Column("", "8.2")})
    assert diff(base, compare).attributes.rows() == [
        (None, "dataset label", "One", "Two"),
        ("USUBJID", "length", "8", "9"),
        ("X", "label", "Ex", None),
        ("X", "format", "8.1", "8.2"),
    ]
    assert diff(base, frame).equal
    assert "labels, formats, lengths" in diff(base, frame).notes[0]


def test_values_are_compared_across_types():
    base = subjects("ABC", X=[1, 2, None], D=[date(1960, 1, 2)] * 3)
    found = diff(base, subjects("ABC", X=["1.0", "3", "<5"], D=[1, 1, 2]))
    assert found.attributes.rows() == [("X", "type", "number", "text"), ("D", "type", "date", "number")]
    assert found.values["X"].select("base", "compare").rows() == [("2", "3"), (None, "<5")]
    assert found.values["D"]["USUBJID"].to_list() == ["C"]


def test_keys_of_two_types_still_pair():
    found = diff(pl.DataFrame({"K": [1, 2]}), pl.DataFrame({"K": ["2", "x"]}), keys=["k"])
    assert found.rows_only_in_base.rows() == [("1", 1)]
    assert found.rows_only_in_compare.rows() == [("x", 2)]


def test_an_unknown_key_suggests_the_nearest():
    with pytest.raises(AdamError, match="Did you mean USUBJID"):
        diff(subjects("A"), subjects("A"), keys=["USUBJD"])


@pytest.mark.parametrize(("wrong", "key"), [("AVISITN", "LBSEQ"), ("LBSEQ", "AVISITN")])
def test_inference_avoids_a_key_that_itself_differs(wrong, key):
    base = subjects("AAA", PARAMCD="P", AVISITN=[1, 2, 3], LBSEQ=[1, 2, 3], ASEQ=[1, 2, 3])
    found = diff(base, base.with_columns(pl.col(wrong).replace(3, 4)))
    assert (found.keys, found.keys_from, list(found.values)) == (
        ("USUBJID", "PARAMCD", key),
        "inferred",
        [wrong],
    )


def test_data_without_standard_names():
    base = pl.DataFrame({"ID": [1, 2], "Y": [0.5, 0.7]})
    assert diff(base, base.reverse()).keys == ("ID",)
    found = diff(base.select("Y"), base.select("Y").reverse())
    assert (found.keys_from, found.counts["values"]) == ("position", 2)
    assert "paired by position" in str(found)


RECORDS = st.lists(
    st.tuples(st.sampled_from(["A", "B", None]), st.sampled_from([0.0, 1.5, None])), max_size=6
)


@given(RECORDS, RECORDS, st.randoms(use_true_random=False))
def test_equal_means_the_same_records_in_any_order(left, right, random):
    def frame(rows):
        return pl.DataFrame(rows, schema={"USUBJID": pl.String, "X": pl.Float64}, orient="row")

    shuffled = random.sample(left, len(left))
    assert diff(frame(left), frame(shuffled)).equal
    found = diff(frame(left), frame(right))
    assert found.equal == (sorted(left, key=str) == sorted(right, key=str))
    assert found.counts == diff(frame(shuffled), frame(right)).counts


def test_the_summary_fits_a_screen_and_shows_where_long_text_differs():
    base = subjects("AB", T="x" * 80 + "left", **{f"V{index}": [0.3, 1] for index in range(60)})
    compare = base.with_columns(pl.col(pl.Float64) + 1e-12, T=pl.lit("x" * 80 + "\nright"))
    text = str(diff(base, compare))
    assert len(text.splitlines()) <= 24
    assert 'xleft"' in text and r'x\nright"' in text and "no difference is above 1e-09" in text
