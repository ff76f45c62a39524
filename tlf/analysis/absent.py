"""Subjects with no record whom a display may have been meant to count, or not to."""

from __future__ import annotations

import re
from functools import reduce

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, meets
from tlf.analysis.no_record import by_adsl_alone, says_what_happened
from tlf.analysis.origins import OUTCOME, PARAMETER
from tlf.analysis.syntax import aggregate_calls, partitions
from tlf.analysis.variables import INDIVIDUAL

_TALLY = re.compile(r"(?i)\b(COUNT|SUM)\w*\s*\(")


def check_without_records(cohort: Cohort) -> None:
    """A formula may give a subject with no record a value all the same, by the subject's own variables."""
    origins, display, at_risk = cohort.origins, cohort.display, cohort.at_risk
    for name, subjects in origins.unsure.items():
        subjects = sorted(set(subjects) & set(at_risk["USUBJID"]))
        if subjects and re.search(rf"\b{name}\b", display.written):
            cohort.warn(
                "where-unclear",
                f"what {name} is for subjects with no record rests on a guess",
                "Check theirs. To say what it is, test whether the window or its variable IS NULL.",
                subjects,
            )
    # A criterion may count such subjects, and so has a check of its own.
    judged = {name for text in display.options.cell_conditions() for name in sql.columns(text)}
    shown = display.options.model_dump_json(exclude={"variables", "where", "title", "footnotes"})
    for name, text in origins.definitions.items() if display.kind != "listing" else ():
        ends = [one for one in sql.columns(text) if OUTCOME.fullmatch(one)]
        if name not in judged and says_what_happened(ends) and re.search(rf"\b{name}\b", shown):
            rows = at_risk.filter(by_adsl_alone(at_risk, cohort.records, origins, text).is_not_null())
            check_uncounted(cohort, name, _lacking_a_visit(cohort, rows))


def _lacking_a_visit(cohort: Cohort, rows: pl.DataFrame) -> pl.DataFrame:
    """The subjects of `rows` who have no record of some parameter and visit that the display has."""
    if rows.is_empty():
        return rows
    visits = [name for name in ("PARAMCD", "AVISIT") if name in cohort.records.schema]
    due = rows.select("USUBJID").join(cohort.records.select(*visits, _all=True).unique(), how="cross")
    return due.filter(~among(due, cohort.records, ["USUBJID", *visits]))


def check_uncounted(cohort: Cohort, text: str, rows: pl.DataFrame) -> None:
    if rows.height:
        cohort.warn(
            "where-unclear",
            f"ADSL's variables alone settle {text} for subjects with no record, who are left out",
            "To count them, join a condition on the subject with OR, or add their records in ADaM.",
            rows["USUBJID"].unique().sort(),
        )


def check_partial_counts(cohort: Cohort) -> None:
    """A count within a parameter or a page is on its records, so a subject with none has no 0."""
    source, options, origins = cohort.levels.candidates, cohort.display.options, cohort.origins
    keys = options.model_dump_json(exclude={"variables", "where"})
    shown = [name for name in options.variables if re.search(rf"\b{name}\b", keys)]
    judged = {name for text in options.cell_conditions() for name in sql.columns(text)}
    behind = {
        one for name in shown if name not in judged for one in sql.columns(origins.spelled_out(f'"{name}"'))
    }
    for name, own in options.variables.items() if cohort.display.kind != "listing" else ():
        by = partitions(own.sql) if own.sql and _TALLY.search(own.sql) else set()
        if not INDIVIDUAL & by or name in origins.parameter:
            continue
        if any(map(PARAMETER.fullmatch, by)) and "PARAMCD" in source.schema:
            within = ["PARAMCD"] * (name in {*shown, *behind})
        else:
            within = sorted(by & set(options.page_by)) * (name in behind and not origins.at_risk([name]))
        if within:
            due = cohort.at_risk.select("USUBJID").unique().join(cohort.records[within].unique(), how="cross")
            if len(lacking := due.join(source, on=due.columns, how="anti")["USUBJID"].unique().sort()):
                cohort.warn(
                    "where-unclear",
                    f"subjects with no record of some {within[0]} have no {name} there, and not 0",
                    "To count them, name its value inside the aggregate, and partition by USUBJID alone.",
                    lacking,
                )


def check_none_counted(cohort: Cohort, text: str, absent: pl.DataFrame) -> None:
    """A window that is written out in a condition is on the records, so nobody has a count of 0 by it."""
    calls = [
        call for call, _ in aggregate_calls(text) if _TALLY.match(call) and INDIVIDUAL & partitions(call)
    ]
    of_none = reduce(lambda whole, call: whole.replace(call, "0"), calls, text)
    if calls and absent.height and not sql.columns(of_none) and meets(absent, of_none).any():
        cohort.warn(
            "where-unclear",
            f"{text} would be true of subjects with no record, who are left out",
            "To count them, compute the window under variables.",
            absent["USUBJID"].unique().sort(),
        )


def check_blank_criterion(cohort: Cohort, text: str, absent: bool) -> None:
    """`AVAL IS NULL` is true of a record with no result, but a subject who is `absent` has no record."""
    names = [name for name in sql.columns(cohort.origins.spelled_out(text)) if name in cohort.records.schema]
    if absent and names and not cohort.origins.at_risk(names) and not sql.reads_other_records(text):
        blank = cohort.records.clear(1).with_columns(_record=0)
        if meets(blank, cohort.origins.spelled_out(text)).any():
            cohort.warn(
                "where-unclear",
                f"{text} is true of a blank result, but subjects with no record do not meet it",
                "State the opposite criterion, or add the missing records in ADaM.",
            )


def check_absent(cohort: Cohort, text: str, counted: pl.DataFrame) -> None:
    """A criterion of responders, which those `counted` meet with no record."""
    origins, at_risk = cohort.origins, cohort.at_risk
    met = by_adsl_alone(at_risk, cohort.records, origins, text).fill_null(False)
    check_uncounted(cohort, text, _lacking_a_visit(cohort, at_risk.filter(met & ~among(at_risk, counted))))
    tallied = not origins.tallies.isdisjoint(sql.columns(origins.spelled_out(text)))
    if counted.height and tallied and "PARAMCD" in cohort.records.schema:
        cohort.warn(
            "where-unclear",
            f"subjects with no record at a visit meet {text} by their other records, or by having none",
            "If they do not respond, add `AND AVAL IS NOT NULL`, or the same of AVALC.",
            counted["USUBJID"].unique().sort(),
        )
