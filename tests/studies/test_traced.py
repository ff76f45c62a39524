"""Every count and descriptive statistic of the six studies, worked out again from its traced records."""

import math
from collections import Counter, defaultdict
from functools import cache

import numpy as np
import polars as pl
import pytest
from scipy.stats import t as student

from tlf.shells import AdamData, make
from tlf.spec import load_displays
from tlf.trace.records import Records

STUDIES = ["200630", "206243", "207654", "213224", "cdiscpilot01", "pharmaverse"]
SUBJECTS = ("N", "n", "count", "at_risk", "censored", "reference_n")
RECORDS = ("events", "reference_events")


@cache
def t_quantile(level, n):
    return student.ppf((1 + level) / 2, n - 1)


def described(x, level):
    """By numpy, in which SAS's percentile definition 5 is the averaged inverted CDF."""
    q1, median, q3 = np.percentile(x, [25, 50, 75], method="averaged_inverted_cdf")
    found = {
        "mean": x.mean(),
        "min": x.min(),
        "max": x.max(),
        "q1": q1,
        "median": median,
        "q3": q3,
        "value": x[0],
    }
    inside = x[abs(x - (q1 + q3) / 2) <= 2 * (q3 - q1) * (1 + 1e-12)]
    found |= {"lower_whisker": inside.min(), "upper_whisker": inside.max()}
    logs = np.log(x) if x.min() > 0 else None
    if logs is not None:
        found["geomean"] = math.exp(logs.mean())
    if len(x) > 1:
        sd, reach = x.std(ddof=1), t_quantile(level, len(x)) / math.sqrt(len(x))
        found |= {
            "sd": sd,
            "se": sd / math.sqrt(len(x)),
            "lower": x.mean() - reach * sd,
            "upper": x.mean() + reach * sd,
        }
        found["cv"] = 100 * sd / x.mean() if x.mean() else None
        if logs is not None:
            sd = logs.std(ddof=1)
            found |= {"sd_log": sd, "cv_between": 100 * math.sqrt(math.expm1(sd**2))}
            found |= {
                "geo_lower": math.exp(logs.mean() - reach * sd),
                "geo_upper": math.exp(logs.mean() + reach * sd),
            }
    return found


def recomputed(made):
    """Each result that is a count or a descriptive statistic, and what its traced records give."""
    sets, frames = made.cohort.sets, list(Records(made.cohort).seen.values())
    options = made.cohort.display.options

    @cache
    def column(name):
        parts = [
            frame[name] if name in frame.schema else pl.repeat(None, frame.height, eager=True)
            for frame in frames
        ]
        return pl.concat(
            part.cast(pl.String if name == "USUBJID" else pl.Float64) for part in parts
        ).to_numpy()

    @cache
    def traced(number):
        members = sets[number]
        rows = np.array(list(dict.fromkeys(members.records)), dtype=int)
        subjects, statistics = column("USUBJID")[rows], {}
        if members.variable and len(rows):
            x = column(members.variable)[rows]
            if members.averaged:
                each = defaultdict(list)
                for subject, value in zip(subjects, x, strict=True):
                    each[subject].append(value)
                x = np.array([np.mean(values) for values in each.values()])
            statistics = described(
                x[:1] if options.shell == "scatter" and np.isnan(x).any() else x,
                getattr(options, "level", 0.95),
            )
            statistics["line"] = statistics["mean"]
        return len(set(subjects)), len(rows), statistics

    for row in made.cells.drop_nulls("VALUE").iter_rows(named=True):
        name, (subjects, records, statistics) = row["STAT"], traced(row["_of"])
        if name in SUBJECTS:
            yield row, subjects
        elif name in RECORDS or (options.shell == "summary" and name in options.counts):
            yield row, records
        elif name == "percent":
            yield row, 100 * subjects / traced(row["_among"])[0]
        elif name in statistics:
            yield row, statistics[name]
        else:
            # Anything else is an estimate or a test, or the text of a listing.
            estimate = options.shell not in ("overview", "summary", "means", "bar", "box", "profiles")
            assert estimate or name in ("x", "line"), row


def check(spec, adam, fits):
    data, checked = AdamData(adam, fits), Counter()
    for display in load_displays(spec):
        if display.kind != "listing":
            for row, expected in recomputed(make(display, data)):
                assert math.isclose(row["VALUE"], expected, rel_tol=1e-9, abs_tol=1e-9), (row, expected)
                checked[row["STAT"]] += 1
    return checked


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_every_number_follows_from_its_traced_records(study, name):
    built = study(name)
    checked = check(built.spec, built.adam, built.tlf / ".cache" / "fits")
    assert all(
        checked[statistic] for statistic in ("N", "n", "count", "percent", "mean", "sd", "median", "max")
    )
