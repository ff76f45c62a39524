"""The descriptive statistics that tables offer, with their headings and text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import polars as pl

from tlf import stats
from tlf.analysis.text import significant_places
from tlf.shells.page import Page

Name = Literal[
    "n", "mean", "sd", "se", "ci", "cv", "median", "q1", "q3", "min", "max",
    "mean_sd", "median_range", "q1_q3", "range", "geomean", "geo_ci", "sd_log", "cv_between",
]  # fmt: skip
USUAL: list[Name] = ["n", "mean", "sd", "median", "min", "max"]
GEOMETRIC = ("geomean", "geo_lower", "geo_upper", "sd_log", "cv_between")
# Those that rest on the order of values alone, and so survive censoring at a limit.
ORDERED = ("min", "q1", "median", "q3", "max")

_FIXED_PLACES = {"n": 0, "cv": 1, "cv_between": 1, "sd_log": 3}
_MORE_PLACES = {"min": 0, "max": 0, "sd": 2, "se": 2}  # than the data; the rest have one more


@dataclass(frozen=True)
class Statistic:
    heading: str
    parts: tuple[str, ...]
    pattern: str = "{}"

    def text(self) -> pl.Expr:
        """From the `<part>_text` columns. Blank where the first part cannot be computed."""
        first, *rest = (pl.col(f"{part}_text") for part in self.parts)
        return pl.format(self.pattern, first, *(part.fill_null("-") for part in rest)).fill_null("")


def chosen(names: Sequence[Name], level: float) -> dict[str, Statistic]:
    interval = f"{100 * level:g}% CI"
    single = {
        "n": "n", "mean": "Mean", "sd": "SD", "se": "SE", "cv": "%CV",
        "min": "Min.", "q1": "Q1", "median": "Median", "q3": "Q3", "max": "Max.",
        "geomean": "Geometric Mean", "sd_log": "SD (logs)", "cv_between": "%CVb",
    }  # fmt: skip
    known = {name: Statistic(heading, (name,)) for name, heading in single.items()} | {
        "ci": Statistic(f"{interval} of Mean", ("lower", "upper"), "({}, {})"),
        "geo_ci": Statistic(f"{interval} of Geometric Mean", ("geo_lower", "geo_upper"), "({}, {})"),
        "mean_sd": Statistic("Mean (SD)", ("mean", "sd"), "{} ({})"),
        "median_range": Statistic("Median (Min., Max.)", ("median", "min", "max"), "{} ({}, {})"),
        "q1_q3": Statistic("Q1, Q3", ("q1", "q3"), "{}, {}"),
        "range": Statistic("Min., Max.", ("min", "max"), "{}, {}"),
    }
    return {name: known[name] for name in names}


def parts_of(statistics: dict[str, Statistic]) -> list[str]:
    return list(dict.fromkeys(part for statistic in statistics.values() for part in statistic.parts))


def describe(
    page: Page,
    records: pl.DataFrame,
    value: str,
    by: Sequence[str],
    parts: list[str],
    level: float,
    name: str | None = None,
    how: str = "",
) -> pl.DataFrame:
    """A row for each combination of `by`, with at least n and `parts`. `value` holds the variable `name`."""
    sets = page.sets.gather(
        records.filter(pl.col(value).cast(pl.Float64).is_not_nan()), by, how=how, variable=name or value
    )
    found = numbers(records, value, by, parts, level)
    return found.join(sets, on=list(by), how="left", nulls_equal=True, maintain_order="left")


def numbers(
    records: pl.DataFrame, value: str, by: Sequence[str], parts: list[str], level: float
) -> pl.DataFrame:
    found = stats.describe(records, value, list(by), level=level if "lower" in parts else None)
    if not set(parts) & set(GEOMETRIC):
        return found
    logged = stats.geometric(records, value, list(by), level=level).drop("n")
    return found.join(logged, on=list(by), nulls_equal=True, maintain_order="left")


def with_text(
    found: pl.DataFrame, parts: list[str], decimals: int | pl.Expr, significant: int | None = None
) -> pl.DataFrame:
    """Add `<part>_text` for each part, for data recorded to `decimals` places."""
    recorded = found.with_columns(_places=decimals)["_places"]

    def text(part: str, value: float | None, places: int | None) -> str | None:
        if value is None:
            return None
        usual = (places or 0) + _MORE_PLACES.get(part, 1)
        # The mean of 0.1, 0.2 and -0.3 has no significant digits.
        noise = abs(value) < 10.0 ** -(12 + (places or 0))
        usual = significant_places(0 if noise else value, significant) if significant else usual
        return stats.format_number(value, _FIXED_PLACES.get(part, usual))

    return found.with_columns(
        pl.Series(
            f"{part}_text",
            [text(part, *pair) for pair in zip(found[part], recorded, strict=True)],
            pl.String,
        )
        for part in parts
    )


def texts(parts: list[str]) -> dict[str, pl.Expr]:
    return {part: pl.col(f"{part}_text") for part in parts}
