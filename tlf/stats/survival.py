"""Time to an event. `censor` is as ADaM's CNSR: 0 (or false) for an event, above 0 for a censored time."""

import numpy as np
import polars as pl
from scipy.special import chdtrc, ndtri

from adam.errors import AdamError, nearest
from tlf.stats.inputs import Names, check_free, check_level, names, numbers, require

_ALL = "\0all"
_CURVE = ["time", "at_risk", "events", "censored", "survival", "se", "lower", "upper"]


def kaplan_meier(
    data: pl.DataFrame, time: str, censor: str, by: Names = None, *, level: float = 0.95
) -> pl.DataFrame:
    """A row a group and time, from time 0: time, at_risk, events, censored, survival, se, lower, upper.

    The standard error is Greenwood's and the limits are log-log; they are null once survival is 0.
    """
    groups = names(by)
    keys = [_ALL, *groups]
    z = float(ndtri(check_level(level)))
    times = _times(data, time, censor, groups).with_columns(pl.lit(0).alias(_ALL))
    origins = times.unique(keys).with_columns(time=0.0, events=0, censored=0)
    at_risk, events, survival = pl.col("at_risk"), pl.col("events"), pl.col("survival")
    log_se = (events / at_risk / (at_risk - events)).cum_sum().over(keys).sqrt()
    power = pl.when(survival < 1).then((z * log_se / survival.log()).exp()).otherwise(1.0)
    return (
        pl.concat([times, origins], how="vertical_relaxed")
        .group_by(*keys, "time")
        .agg(pl.col("events", "censored").sum())
        .sort(*keys, "time", nulls_last=True)
        .with_columns(at_risk=(events + pl.col("censored")).cum_sum(reverse=True).over(keys))
        .with_columns(survival=((at_risk - events) / at_risk).cum_prod().over(keys))
        .with_columns(
            se=pl.when(survival > 0).then(survival * log_se),
            lower=pl.when(survival > 0).then(survival.pow(1 / power)),
            upper=pl.when(survival > 0).then(survival.pow(power)),
        )
        .select(*groups, *_CURVE)
    )


def survival_quartiles(
    data: pl.DataFrame, time: str, censor: str, by: Names = None, *, level: float = 0.95
) -> pl.DataFrame:
    """Three rows a group: percent (25, 50, 75), estimate, lower, upper. Null where not reached.

    The interval is Brookmeyer and Crowley's, on the log-log scale.
    """
    keys = [_ALL, *names(by)]
    curve = kaplan_meier(data, time, censor, by, level=level).with_columns(pl.lit(0).alias(_ALL))
    when, survival, event = pl.col("time"), pl.col("survival"), pl.col("events") > 0

    def quartile(percent: int) -> pl.DataFrame:
        left = 1 - percent / 100
        reached = when.filter(survival <= left + 1e-12).min()
        passed = when.filter(survival < left - 1e-12).min()
        inside = event & (pl.col("lower") <= left) & (pl.col("upper") >= left)
        return curve.group_by(keys).agg(
            percent=pl.lit(percent),
            estimate=(reached + passed) / 2,
            lower=when.filter(inside).min(),
            # A curve at 0 has no limits, so it cannot rule a time out.
            upper=when.filter(event & (survival > 0) & (when > when.filter(inside).max())).min(),
        )

    return pl.concat(map(quartile, (25, 50, 75))).sort(*keys, "percent", nulls_last=True).drop(_ALL)


def pike(
    data: pl.DataFrame, time: str, censor: str, group: str, *, reference: object, level: float = 0.95
) -> pl.DataFrame:
    """The Pike hazard ratio of each group against `reference`, each from those two groups alone.

    Columns: the group, n, events, expected, the same three with `reference_` before them, hazard_ratio,
    lower, upper, and the log-rank p. The ratio is null unless both groups have an event.
    """
    z = ndtri(check_level(level))
    times = _times(data, time, censor, [group]).drop_nulls(group)
    levels = times[group].unique().sort()
    if reference not in levels.to_list():
        raise AdamError(
            f"no record has {group} = {reference!r}", remedy=nearest(str(reference), map(str, levels))
        )
    control = times.filter(pl.col(group) == reference)
    others = levels.filter(levels != reference)
    rows = [_log_rank(times.filter(pl.col(group) == other), control) for other in others]
    counts = {"n": pl.Int64, "events": pl.Int64, "expected": pl.Float64}
    schema = {**counts, **{f"reference_{name}": kind for name, kind in counts.items()}, "p": pl.Float64}
    events, expected = pl.col("events"), pl.col("expected")
    events0, expected0 = pl.col("reference_events"), pl.col("reference_expected")
    ratio = pl.when(events * events0 > 0).then((events / expected) / (events0 / expected0))
    factor = (float(z) * (1 / expected + 1 / expected0).sqrt()).exp()
    return pl.DataFrame(rows, schema=schema, orient="row").select(
        others,
        pl.exclude("p"),
        hazard_ratio=ratio,
        lower=ratio / factor,
        upper=ratio * factor,
        p="p",
    )


def _log_rank(one: pl.DataFrame, other: pl.DataFrame) -> tuple[float | None, ...]:
    when, events = np.unique(pl.concat([one, other]).filter(events=1)["time"].to_numpy(), return_counts=True)
    n1, n0 = (part.height - np.searchsorted(part["time"].sort().to_numpy(), when) for part in (one, other))
    n = n1 + n0
    expected = float((events * n1 / n).sum())
    variance = (events * (n1 / n) * (n0 / n) * (n - events) / np.maximum(n - 1, 1)).sum()
    seen, total = int(one["events"].sum()), int(events.sum())
    p = float(chdtrc(1, (seen - expected) ** 2 / variance)) if variance > 0 else None
    return one.height, seen, expected, other.height, total - seen, total - expected, p


def _times(data: pl.DataFrame, time: str, censor: str, groups: list[str]) -> pl.DataFrame:
    require(data, [censor, *groups])
    check_free(groups, [*_CURVE, "n", "expected", "percent", "estimate", "p"])
    when = numbers(data, time)
    flag = data[censor].cast(pl.Float64) if data[censor].dtype == pl.Boolean else numbers(data, censor)
    bad = when.is_not_null() & ((when < 0) | (flag < 0) | flag.is_null())
    if bad.any():
        telling = [name for name in ("USUBJID", "PARAMCD") if name in data.schema] or data.columns[:2]
        raise AdamError(
            f"{time} must not be negative, and {censor} must be 0 for an event or above 0 if censored",
            records=data.filter(bad).select(names([*telling, time, censor])),
            remedy="Correct these records, or leave them out.",
        )
    outcome = {"time": when, "events": (flag == 0).cast(pl.Int64), "censored": (flag > 0).cast(pl.Int64)}
    return pl.DataFrame({name: data[name] for name in groups} | outcome).drop_nulls("time")
