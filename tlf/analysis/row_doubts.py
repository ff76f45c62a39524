"""Rows of an overview whose `count` could be read in another way."""

from __future__ import annotations

import re

import polars as pl

from adam import sql
from tlf.analysis.absent import check_none_counted, check_uncounted
from tlf.analysis.conditions import among, compute, meets
from tlf.analysis.no_record import by_adsl_alone
from tlf.analysis.origins import PARAMETER
from tlf.analysis.outcomes import of_several_periods, outcomes
from tlf.analysis.pitfalls import check_lost_blanks, check_unanswered
from tlf.analysis.subset import Subset
from tlf.analysis.syntax import adds_conditions
from tlf.analysis.variables import GROUP

_STAGE = re.compile("EPOCH|APHASE|ASPER|ATPTREF|ACYCLE|A?VISIT")
_ONLY_WITH_A_RECORD = 'For only those with a record, put the row under one with count: "TRUE".'


def check_row(above: Subset, own: Subset, count: str) -> None:
    """A row that counts `own`: those of `above` who meet `count`."""
    cohort = above.cohort
    check_lost_blanks(cohort, [count], above.records)
    if adds_conditions(cohort.origins.spelled_out(count)):
        judged = above.records.with_columns(_met=compute(above.records, count))
        check_unanswered(cohort, count, judged.filter(pl.col("_met").is_null()), False)
    _without_records(above, own, count)
    _outcomes(above, own, count)
    _two_parameters(above, count)


def _without_records(above: Subset, own: Subset, count: str) -> None:
    cohort, origins = above.cohort, above.cohort.origins

    def warn(rows: pl.Series, keys: list[str], which: str, counted: bool, remedy: str) -> None:
        if (others := cohort.at_risk.filter(rows & ~among(cohort.at_risk, own.records, keys))).height:
            message = f"{count} is true of subjects with no record{which}, and they are"
            message += " counted" if counted else " not counted"
            cohort.warn("where-unclear", message, remedy, others["USUBJID"].unique().sort())

    if not (above.free or above.stands_alone(count)) and origins.of_subject(count):
        remedy = f"{_ONLY_WITH_A_RECORD} For all, move the where into the other rows."
        warn(own.inside, ["USUBJID"], " that meets where", own.free, remedy)
    plain = origins.subject.intersection(sql.columns(count))
    mixed = above.free and not origins.divides(count) and not outcomes(cohort, count)
    if mixed and not origins.tallies.issuperset(plain):
        warn(own.inside, ["USUBJID"], "", True, _ONLY_WITH_A_RECORD)
    if not origins.divides(count):
        absent = cohort.at_risk.filter(above.inside & ~own.inside & ~among(cohort.at_risk, above.records))
        met = by_adsl_alone(absent, above.records, origins, count).fill_null(False)
        check_uncounted(cohort, count, absent.filter(met))
        check_none_counted(cohort, count, absent)
    read = set(sql.columns(origins.spelled_out(count)))
    if origins.of_period(count) and read & origins.subject and not read & origins.tallies:
        remedy = "To count them, use a dataset with a record for each subject and period."
        warn(
            above.inside & meets(cohort.at_risk, count), ["USUBJID", GROUP], " in that period", False, remedy
        )


def _outcomes(above: Subset, own: Subset, count: str) -> None:
    cohort = above.cohort
    groups = cohort.display.groups
    columns = (name for one in groups.columns.values() for name in sql.columns(one.records or "TRUE"))
    stages = [name for name in [*cohort.by, *columns, groups.records or ""] if _STAGE.match(name)]
    stages = [name for name in stages if name in cohort.source.schema]
    stages = [name for name in stages if not cohort.origins.at_risk([name])]
    if stages and outcomes(cohort, count) and own.free and own.inside.any():
        cohort.warn(
            "where-unclear",
            f"{count} is an outcome of the subject, and is counted under every {stages[0]}",
            "To count it once, give it a display of its own, or give ADSL the periods.",
            of_page=False,
        )
    # Who died later was alive in this period, but who left later has not completed.
    leaving = [name for name in outcomes(cohort, count) if "DTH" not in name]
    if cohort.origins.of_subject(count) and leaving and not sql.reads_other_records(count):
        others = cohort.at_risk.filter(own.inside & ~meets(cohort.at_risk, count))
        if others.height:
            cohort.warn(
                "group-spans-periods",
                f"{count} counts subjects in one period, as they did not fail it until another",
                "To count them under none, name the outcome that is meant, as in EOSSTT = 'COMPLETED'.",
                others["USUBJID"].unique().sort(),
                of_page=False,
            )
    apart = len(cohort.display.groups.by) > 1 and not of_several_periods(cohort, [count])
    if apart and of_several_periods(cohort, [*above.conditions, count]):
        cohort.warn(
            "group-spans-periods",
            f"{count} and the row above it are outcomes of different periods, so no treatment has both",
            "Join them with AND in one row, or group by sequence.",
            of_page=False,
        )


def _two_parameters(above: Subset, count: str) -> None:
    cohort = above.cohort
    each = cohort.origins.parts([count])
    chosen = [text for text in each if all(map(PARAMETER.fullmatch, sql.columns(text) or [""]))]
    nested = chosen and above.records.height and any("PARAM" in text for text in above.how)
    if nested and not meets(above.records, *chosen).any() and meets(cohort.records, *chosen).any():
        cohort.warn(
            "never-met",
            f"no record can meet both {count} and the row above it",
            "To join two parameters, compute a flag under variables with OVER (PARTITION BY USUBJID).",
            of_page=False,
        )
