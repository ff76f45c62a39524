"""Exact intervals and tests for counts of subjects."""

import numpy as np
import polars as pl
from scipy.special import betaincinv, gammaln

from adam.errors import AdamError
from tlf.stats.inputs import check_level, numbers


def clopper_pearson(data: pl.DataFrame, count: str, total: str, *, level: float = 0.95) -> pl.DataFrame:
    """`data` with the proportion `count / total` and its exact interval: proportion, lower, upper.

    All three are fractions, and null where the total is 0.
    """
    upper = check_level(level)
    x, n = _counts(data, count, total)
    results = {
        "proportion": x / np.maximum(n, 1),
        "lower": np.where(x == 0, 0.0, betaincinv(x, n - x + 1, 1 - upper)),
        "upper": np.where(x == n, 1.0, betaincinv(x + 1, n - x, upper)),
    }
    return data.with_columns(
        pl.Series(name, np.where(n > 0, values, np.nan), nan_to_null=True) for name, values in results.items()
    )


def fisher_exact(
    data: pl.DataFrame, count: str, total: str, other_count: str, other_total: str
) -> pl.DataFrame:
    """`data` with `p`, the two-sided exact test of `count / total` against `other_count / other_total`.

    It is null where a row or a column of the 2 x 2 table is empty, for which SAS gives no test.
    """
    tables = np.column_stack([*_counts(data, count, total), *_counts(data, other_count, other_total)])
    distinct, place = np.unique(tables, axis=0, return_inverse=True)
    p = np.array([_fisher(*table) for table in distinct], dtype=float)
    return data.with_columns(pl.Series("p", p[place], nan_to_null=True))


def _fisher(x: int, n: int, y: int, m: int) -> float:
    events = x + y
    if 0 in (n, m, events, n + m - events):
        return np.nan
    k = np.arange(max(0, events - m), min(n, events) + 1)
    log = -(gammaln(k + 1) + gammaln(n - k + 1) + gammaln(events - k + 1) + gammaln(m - events + k + 1))
    chance = np.exp(log - log.max())
    # The margin keeps tables that are exactly as likely as the one seen.
    return float(chance[chance <= chance[x - k[0]] * (1 + 1e-7)].sum() / chance.sum())


def _counts(data: pl.DataFrame, count: str, total: str) -> tuple[np.ndarray, np.ndarray]:
    x, n = numbers(data, count).to_numpy(), numbers(data, total).to_numpy()
    valid = (x >= 0) & (x <= n) & (x % 1 == 0) & (n % 1 == 0)
    if not valid.all():
        raise AdamError(
            f"{count} must be a whole number from 0 to {total}",
            records=data.filter(pl.Series(~valid)),
            remedy="Count each subject once, and give 0 where there are none.",
        )
    return x.astype(np.int64), n.astype(np.int64)
