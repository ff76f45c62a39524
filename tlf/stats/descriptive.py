"""Descriptive statistics by group, as PROC MEANS gives them."""

import polars as pl

from tlf.stats.inputs import Names, check_free, check_level, names, numbers, require

_VALUE = "\0value"


def describe(data: pl.DataFrame, value: str, by: Names = None, *, level: float | None = None) -> pl.DataFrame:
    """A row a group, sorted by `by`: n, mean, sd, se, cv (%), min, q1, median, q3, max.

    With a confidence `level`, also the t interval of the mean: lower, upper. What cannot be computed is null.
    """
    x = pl.col(_VALUE).drop_nulls().sort()  # sorted, so that sums do not depend on the order of rows
    sd = _sd(x)
    result = _grouped(
        data,
        value,
        by,
        n=x.len().cast(pl.Int64),
        mean=x.mean(),
        sd=sd,
        se=sd / x.len().sqrt(),
        cv=pl.when(x.mean().abs() > 1e-14 * x.abs().max()).then(100 * sd / x.mean()),
        min=x.min(),
        q1=_percentile(x, 0.25),
        median=_percentile(x, 0.5),
        q3=_percentile(x, 0.75),
        max=x.max(),
    )
    if level is None:
        return result
    half = pl.col("se") * _t_quantile(result["n"], level)
    return result.with_columns(lower=pl.col("mean") - half, upper=pl.col("mean") + half)


def geometric(data: pl.DataFrame, value: str, by: Names = None, *, level: float = 0.95) -> pl.DataFrame:
    """A row a group: n, geomean with its interval (geo_lower, geo_upper), sd_log, cv_between (%).

    A group with a value of zero or less has only its n: leaving such values out would bias the mean.
    """
    x = pl.col(_VALUE).drop_nulls().sort()
    positive = x.min() > 0
    result = _grouped(
        data,
        value,
        by,
        n=x.len().cast(pl.Int64),
        geomean=pl.when(positive).then(x.log().mean().exp()),
        sd_log=pl.when(positive).then(_sd(x.log())),
    )
    sd = pl.col("sd_log")
    factor = (sd / pl.col("n").sqrt() * _t_quantile(result["n"], level)).exp()
    return result.with_columns(
        geo_lower=pl.col("geomean") / factor,
        geo_upper=pl.col("geomean") * factor,
        cv_between=100 * (sd.pow(2).exp() - 1).sqrt(),
    )


def _grouped(data: pl.DataFrame, value: str, by: Names, **statistics: pl.Expr) -> pl.DataFrame:
    groups = names(by)
    require(data, groups)
    check_free(groups, [*statistics, "lower", "upper"])
    frame = pl.DataFrame([*(data[name] for name in groups), numbers(data, value).alias(_VALUE)])
    if not groups:
        return frame.select(**statistics)
    return frame.group_by(groups).agg(**statistics).sort(groups, nulls_last=True)


def _sd(x: pl.Expr) -> pl.Expr:
    return pl.when(x.len() > 1).then(pl.when(x.min() == x.max()).then(0.0).otherwise(x.std()))


def _percentile(x: pl.Expr, share: float) -> pl.Expr:
    """SAS's definition 5: the value at n * share rounded up, or the mean of two where that is whole."""
    place = x.len() * share
    low = x.get((place.ceil() - 1).cast(pl.Int64), null_on_oob=True)
    high = x.get(place.floor().cast(pl.Int64), null_on_oob=True)
    return (low + high) / 2


def _t_quantile(n: pl.Series, level: float) -> pl.Series:
    from scipy.special import stdtrit

    return pl.Series(stdtrit(n.to_numpy() - 1.0, check_level(level))).fill_nan(None)
