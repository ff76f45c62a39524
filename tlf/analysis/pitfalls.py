"""Where SQL treats blanks, text or windows otherwise than a SAS programmer would expect."""

from __future__ import annotations

import re
from collections.abc import Iterable

import polars as pl

from adam import sql
from tlf.analysis.aggregates import several_parameters
from tlf.analysis.cohort import Cohort
from tlf.analysis.origins import BASELINE, PARAMETER
from tlf.analysis.syntax import adds_conditions, aggregate_calls, partitions, windows
from tlf.analysis.variables import INDIVIDUAL

_LIMIT = re.compile(r"A(NR|\d)(LO|HI)")
_MEASURED = re.compile(r"AVALC?|P?CHG|R2.*|A(NR|\d)(LO|HI|IND)|M?CRIT.*|ATOXGR.*")
_BARE_COUNT = re.compile(r"(?i)\bCOUNT\s*\(\s*[*1]\s*\)")
_ORDERED_DATE = re.compile(r"\b(\w+DTM?)\s*(?:<(?!>)|>|BETWEEN)|(?<!<)[<>]=?\s*(\w+DTM?)\b")


def check_blanks(cohort: Cohort, conditions: Iterable[str | None]) -> None:
    for text in conditions:
        for frame in (cohort.data["ADSL"].frame, cohort.source):
            for message in sql.never_met(text, frame):
                cohort.warn("never-met", message, sql.NEVER_MET_REMEDY)


def check_lost_blanks(cohort: Cohort, conditions: Iterable[str], records: pl.DataFrame) -> None:
    text = " AND ".join(f"({one}\n)" for one in conditions)
    if text and set(sql.columns(text)) <= set(records.columns):
        for message, lost in sql.lost_blanks(text, records):
            subjects = records["USUBJID"].filter(lost).unique().sort()
            cohort.warn("blank-left-out", message, sql.LOST_BLANKS_REMEDY, subjects, of_page=False)


def check_computed(cohort: Cohort) -> None:
    """SQL does not know the order of a scale, nor that a group's median is meant of one parameter."""
    source, variables = cohort.levels.candidates, cohort.variables
    for text in filter(None, (one.sql for one in cohort.display.variables.values())):
        for name in sql.measures(text).ranked:
            if source.schema.get(name) == pl.String and (variables.values(name) or "SEV" in name):
                values = source.drop_nulls(name).unique(name).sort(name)
                known = set(values[name]) <= set(variables.values(name) or values[name])
                if known and (rank := variables.rank(values, name)) is not None and not rank.is_sorted():
                    message = f"{text} orders {name} by the alphabet, which is not the order of its values"
                    cohort.warn("order-differs", message, "Use its number, or the shell's `worst`.")
    for name, own in cohort.display.options.variables.items():
        for call, bare in aggregate_calls(own.sql or "NULL"):
            counted = set(sql.columns(bare)) & cohort.origins.tallies & cohort.origins.period
            if counted and not INDIVIDUAL & partitions(call):
                message = (
                    f"{call} takes each period once for each of its records, and none that has no record"
                )
                cohort.warn(
                    "where-unclear", message, "Use a dataset with a record for each subject and period."
                )
        of_events = "PARAMCD" not in source.schema and not cohort.origins.one_record
        if (
            of_events
            and _BARE_COUNT.search(own.sql or "")
            and name in cohort.origins.subject - cohort.origins.tallies
        ):
            cohort.warn(
                "where-unclear",
                f"{name} counts subjects and not records, as it reads only the subject's variables",
                "Write COUNT(DISTINCT USUBJID) for subjects, or count a variable of the record.",
            )
    if several_parameters(cohort.records):
        for text in filter(None, (column.subjects for column in cohort.display.groups.columns.values())):
            if sql.reads_other_records(text) and not cohort.origins.of_subject(text):
                message = f"the group {text} takes its aggregate across parameters"
                cohort.warn("denominator-unknown", message, "Compute it under variables, and use that.")


def check_text_dates(cohort: Cohort) -> None:
    """A date such as 25-FEB-2024 stays text, which compares by the alphabet."""
    text, source = cohort.display.written, cohort.levels.candidates
    for name in sorted({"".join(pair) for pair in _ORDERED_DATE.findall(text)}):
        if source.schema.get(name) == pl.String and not source[name].str.contains(r"^\d{4}").all():
            message = f"{name} is text that is not ISO 8601, and is compared by the alphabet"
            cohort.warn("order-differs", message, "Convert it under variables, with DATE and a format.")


def check_window(cohort: Cohort, text: str) -> None:
    """A window in a criterion is computed after `where`, which may have left it nothing to look at."""
    if INDIVIDUAL & partitions(text) and cohort.records.height:
        alone = cohort.records.unique("_record")["USUBJID"].is_unique().all()
        if alone and not cohort.levels.candidates["USUBJID"].is_unique().all():
            cohort.warn(
                "where-unclear",
                f"the window of {text} sees only the one record of each subject that where leaves",
                "Compute it under variables, where it sees all the records.",
            )


def check_paged_windows(cohort: Cohort) -> None:
    """A rank or a running total that is written out in a count starts again on each page."""
    options = cohort.display.options
    cutting = [
        name for name in options.page_by if not (PARAMETER.fullmatch(name) or name in cohort.origins.subject)
    ]
    for text in options.cell_conditions() if cutting else ():
        by = partitions(text)
        if INDIVIDUAL & by and not windows(text) and not by.issuperset(cutting):
            cohort.warn(
                "where-unclear",
                f"the window of {text} starts again for each {' and '.join(cutting)}",
                "To run across the pages, compute it under variables. If not, add these to its PARTITION BY.",
            )


def check_unanswered(cohort: Cohort, text: str, records: pl.DataFrame, excluded: bool) -> None:
    """`records` lack something that a criterion needs. That is no surprise if it is the result."""
    read = sql.columns(text)
    own = [name for name in read if name in cohort.origins.subject and not BASELINE.fullmatch(name)]
    results = [pl.col(name).is_not_null() for name in read if name not in own]
    doubtful = pl.all_horizontal(*results, pl.col("_met").is_null()) if own and results else pl.lit(False)
    if results and adds_conditions(cohort.origins.spelled_out(text)):
        doubtful |= pl.any_horizontal(results) & pl.col("_met").is_null()
    # DISCHFL = 'Y' AND DISCHDY <= 14 is false of those who stayed, though they have no day.
    measured = [
        pl.col(name).is_not_null() for name in read if _MEASURED.fullmatch(name) or BASELINE.fullmatch(name)
    ]
    doubtful |= pl.all_horizontal(pl.col("_met").is_not_null(), *measured) & excluded
    if "AVAL" in read and (limits := [name for name in read if _LIMIT.fullmatch(name)]):
        rest = (pl.col(name).is_not_null() for name in read if name not in limits)
        doubtful |= pl.all_horizontal(*rest, pl.col("_met").is_null())
    if (records := records.filter(doubtful | (pl.col("_met") & excluded))).height:
        cohort.warn(
            "where-unclear",
            f"a variable of {text} is blank for subjects with a result, so they "
            + ("are left out" if excluded else "do not respond"),
            "Say what a blank means, with COALESCE or IS DISTINCT FROM.",
            records["USUBJID"].unique().sort(),
        )
