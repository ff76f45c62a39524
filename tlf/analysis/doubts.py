"""Specs that the rules answer one way, though a plan would more likely mean another."""

from __future__ import annotations

import re
from collections.abc import Sequence

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.syntax import partitions
from tlf.analysis.variables import GROUP, INDIVIDUAL

_VISITS: Sequence[str] = ("AVISIT", "AVISITN", "VISIT", "VISITNUM")


def check_aggregates(cohort: Cohort, conditions: Sequence[str]) -> None:
    """BASE is on each of a subject's records, so its median leans to those who have most."""
    records, options = cohort.levels.candidates, cohort.display.options
    own = [variable.sql for name, variable in cohort.display.variables.items() if name in options.variables]
    series = [name for name in ("USUBJID", "PARAMCD") if name in records.schema]
    for text in filter(None, [*conditions, *own]):
        if not sql.reads_other_records(text) or cohort.origins.of_subject(text):
            continue
        if INDIVIDUAL & partitions(text) or not set(sql.columns(text)) <= set(records.columns):
            continue
        sizes = records.group_by(list(dict.fromkeys([*series, *sql.columns(text)]))).len()
        if not sizes.select(series).is_duplicated().any() and sizes["len"].n_unique() > 1:
            cohort.warn(
                "aggregate-weighted",
                f"{text} takes each subject as often as the subject has records",
                "To take each subject once, derive the value in ADSL and use it from there.",
            )


def check_first_treatment(cohort: Cohort) -> None:
    """Grouped by TRT01A, an event of the second period stands under the treatment of the first."""
    groups, options, records = cohort.display.groups, cohort.display.options, cohort.records
    if groups.records or len(groups.by) != 1 or not re.fullmatch("TRT[0-9]{2}A", groups.by[0]):
        return
    rows = [name for name in getattr(options, "rows", []) if isinstance(name, str)]
    shown = not cohort.origins.period.isdisjoint([*getattr(options, "page_by", []), *rows])
    if "TRTA" not in cohort.origins.period or shown or cohort.display.kind == "listing":
        return
    others = records.filter(pl.col("TRTA").cast(pl.String) != pl.col(groups.by[0]).cast(pl.String))
    if others.height:
        cohort.warn(
            "group-spans-periods",
            f"the groups are by {groups.by[0]}, but hold records on other treatments too",
            "Group with by: [TRT01A, TRT02A] and records: TRTA, or choose one period with where.",
            others["USUBJID"].unique().sort(),
        )


def check_visits(cohort: Cohort, rows: Sequence[str]) -> None:
    """Where N is the denominator at a visit of one period, it must not hold the other periods' subjects."""
    visits = [name for name in _VISITS if name in [*rows, *cohort.by]]
    if "APERIOD" not in cohort.origins.period or cohort.origins.period.intersection(rows) - {"TRTA", "TRTP"}:
        return
    at_risk = cohort.at_risk.drop_nulls("APERIOD")
    # It makes no difference where every period has all of each group.
    each = at_risk.group_by(GROUP, "USUBJID").agg(pl.col("APERIOD").n_unique())["APERIOD"]
    if (each == at_risk["APERIOD"].n_unique()).all():
        return
    visits = visits or [name for name in ["AVISIT"] if name in cohort.source.schema]
    periods = cohort.source.select(*visits, "APERIOD").unique().drop_nulls()
    single = periods.filter(~periods.select(visits).is_duplicated()) if visits else periods.clear()
    if visits and cohort.records.join(single, on=visits, how="semi").height:
        cohort.warn(
            "denominator-unknown",
            "a visit is in one period, but its N holds the subjects of every period",
            "Put APERIOD in rows, page_by or where.",
        )
