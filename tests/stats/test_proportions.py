import itertools

import polars as pl
import pytest
from scipy import stats

from adam.errors import AdamError
from tlf.stats import clopper_pearson, fisher_exact


def test_clopper_pearson_agrees_with_scipy():
    result = clopper_pearson(pl.DataFrame({"X": [0, 3, 12, 0], "N": [12, 12, 12, 0]}), "X", "N", level=0.9)
    for x, n, *values in result.head(3).rows():
        assert values == pytest.approx([x / n, *stats.binomtest(x, n).proportion_ci(0.9)])
    assert result.row(3) == (0, 0, None, None, None)


def test_fisher_agrees_with_scipy():
    tables = list(itertools.product([1, 4, 9], [10, 84], [0, 6, 9], [10, 86]))
    result = fisher_exact(pl.DataFrame(tables, schema=list("XNYM"), orient="row"), *"XNYM")
    expected = [stats.fisher_exact([[x, n - x], [y, m - y]]).pvalue for x, n, y, m in tables]
    assert result["p"].to_list() == pytest.approx(expected, rel=1e-10)


def test_no_test_without_events_or_rows():
    data = pl.DataFrame({"X": [0], "N": [5]})
    assert fisher_exact(data, *"XNXN")["p"].to_list() == [None]
    assert fisher_exact(data.clear(), *"XNXN").is_empty()


@pytest.mark.parametrize("count", [6, -1, 0.5, None])
def test_impossible_counts(count):
    with pytest.raises(AdamError, match="whole number from 0 to N"):
        clopper_pearson(pl.DataFrame({"X": [count], "N": [5]}), "X", "N")
