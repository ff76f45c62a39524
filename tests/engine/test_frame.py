"""Layers, and what is derived again, on a frame with no spec behind it."""

import polars as pl
import pytest

from adam.engine.frame import RuleFrame
from adam.engine.inputs import Inputs
from adam.errors import AdamError


@pytest.fixture
def data():
    return RuleFrame("ADXX", pl.DataFrame({"X": [1.0, 2.0]}), Inputs(None), lambda *_: None)


def values(data, name):
    return data.values(data.col(name)).to_list()


def test_a_rule_that_reads_its_own_name_gets_the_layer_below(data):
    data.offer("X", "top", lambda: data.col("X") * 10)
    data.offer("X", "middle", lambda: data.col("X") + 1)
    assert values(data, "X") == [20, 30]
    assert [rule.method for rule in data.rules_used("X")] == ["top", "middle"]
    assert data.frame[data.source_columns()["X"]].to_list() == [1, 2]


def test_a_rule_whose_input_is_absent_gives_way_to_the_next(data):
    data.offer("X", "", lambda: data.col("NONE"))
    data.offer("Y", "", lambda: data.col("NONE"))
    assert values(data, "X") == [1, 2]
    assert not data.try_derive("Y")
    assert "has no variable NONE" in data.absent["Y"].message


def test_other_faults_are_not_taken_for_absence(data):
    data.offer("A", "", lambda: data.col("B"))
    data.offer("B", "", lambda: data.col("A"))
    with pytest.raises(AdamError, match="A -> B -> A"):
        data.try_derive("A")


def test_new_records_renew_what_reads_across_them_but_not_what_is_fixed_or_assigned(data):
    for name in ("TOTAL", "FIXED"):
        data.offer(name, "", lambda: data.col("X").sum(), across=True)
    data.offer("SHARE", "", lambda: data.col("X") / data.col("TOTAL"))
    data.fix(["FIXED"])
    data.assign({"SHARE": pl.lit(9.0)}, pl.col("X") == 1)
    data.add_records(pl.DataFrame({"X": [5.0]}), "Added", changed=["X"])
    assert [values(data, name) for name in ("TOTAL", "FIXED", "SHARE")] == [
        [8, 8, 8],
        [3, 3, None],
        [9, 0.25, 0.625],
    ]


def test_a_rule_that_found_a_variable_absent_sees_it_once_it_is_defined(data):
    data.offer("Y", "", lambda: data.optional("LATE", pl.Float64))
    assert values(data, "Y") == [None, None]
    data.offer("LATE", "", lambda: pl.lit(4.0))
    assert values(data, "Y") == [4, 4]
