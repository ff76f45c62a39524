import math
import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats as scipy_stats

from adam.errors import AdamError
from tlf import stats


def test_quartiles_follow_sas_definition_5():
    data = pl.DataFrame({"X": [10, 20, 30, 40, 150, 160, 170, 180, 190, 200]})
    assert stats.describe(data, "X").select("q1", "median", "q3").row(0) == (30, 155, 180)


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=30))
def test_agrees_with_numpy_in_any_order(values):
    data = pl.DataFrame({"G": "a", "X": values})
    result = stats.describe(data, "X", "G")
    quartiles = np.quantile(values, [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
    expected = [np.mean(values), np.std(values, ddof=1), *quartiles]
    assert result.select("mean", "sd", "q1", "median", "q3").row(0) == pytest.approx(expected, abs=1e-8)
    assert result.equals(stats.describe(data.reverse(), "X", "G"))


def test_small_groups_keep_what_can_be_computed():
    groups = pl.Series("G", ["one", "none", "two", "two"], pl.Enum(["two", "one", "none"]))
    result = stats.describe(
        pl.DataFrame([groups, pl.Series("X", [4, math.nan, 1, 3.0], pl.Float64)]), "X", "G", level=0.95
    )
    assert result.select("G", "n", "mean", "median").rows() == [
        ("two", 2, 2, 2),
        ("one", 1, 4, 4),
        ("none", 0, None, None),
    ]
    assert result["cv"].to_list() == [pytest.approx(100 * math.sqrt(2) / 2), None, None]
    assert result["upper"].to_list() == [pytest.approx(2 + 12.7062047), None, None]


def test_no_rows():
    data = pl.DataFrame(schema={"G": pl.String, "X": pl.Float64})
    assert stats.describe(data, "X", "G", level=0.9).is_empty()
    assert stats.describe(data, "X").select("n", "median").row(0) == (0, None)
    assert stats.geometric(data, "X").select("n", "geomean").row(0) == (0, None)


def test_geometric_statistics():
    data = pl.DataFrame({"G": list("aaabb"), "X": [1, 10, 100, 0, 5]})
    positive, with_zero = stats.geometric(data, "X", "G").rows(named=True)
    limits = np.exp(scipy_stats.ttest_1samp(np.log([1, 10, 100]), 0).confidence_interval())
    assert [positive["geomean"], positive["geo_lower"], positive["geo_upper"]] == pytest.approx([10, *limits])
    assert positive["cv_between"] == pytest.approx(100 * math.sqrt(math.exp(math.log(10) ** 2) - 1))
    assert (with_zero["n"], with_zero["geomean"], with_zero["cv_between"]) == (2, None, None)


@pytest.mark.parametrize(
    ("value", "message"), [("AVALC", "not numeric"), ("AVL", "Did you mean AVAL"), ("AVAL", "infinite")]
)
def test_bad_input(value, message):
    with pytest.raises(AdamError, match=message):
        stats.describe(pl.DataFrame({"AVALC": ["1"], "AVAL": [math.inf]}), value)


def test_describing_loads_no_heavy_library():
    code = (
        "import sys, polars, tlf.stats as s; s.describe(polars.DataFrame({'X': [1, 2]}), 'X', level=0.95);"
        "print([m for m in ('scipy.stats', 'statsmodels', 'pymc') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"


def test_every_public_name_loads():
    assert [getattr(stats, name).__name__ for name in stats.__all__] == stats.__all__
