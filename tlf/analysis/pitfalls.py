"""Where SQL treats blanks, text or windows otherwise than a SAS programmer would expect."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import reduce

import polars as pl

from adam import sql
from tlf.analysis.aggregates import several_parameters
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, meets
from tlf.analysis.no_record import by_adsl_alone, says_what_happened
from tlf.analysis.origins import BASELINE, OUTCOME, PARAMETER
from tlf.analysis.syntax import adds_conditions, aggregate_calls, partitions, windows
from tlf.analysis.variables import INDIVIDUAL

_TALLY = re.compile(r"(?i)\b(COUNT|SUM)\w*\s*\(")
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
            check_uncounted(cohort, name, lacking_a_visit(cohort, rows))


def lacking_a_visit(cohort: Cohort, rows: pl.DataFrame) -> pl.DataFrame:
    """The subjects of `rows` who have no record of some parameter and visit that the display has."""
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


def check_text_dates(cohort: Cohort) -> None:
    """A date such as 25-FEB-2024 stays text, which compares by the alphabet."""
    text, source = cohort.display.written, cohort.levels.candidates
    for name in sorted({"".join(pair) for pair in _ORDERED_DATE.findall(text)}):
        if source.schema.get(name) == pl.String and not source[name].str.contains(r"^\d{4}").all():
            message = f"{name} is text that is not ISO 8601, and is compared by the alphabet"
            cohort.warn("order-differs", message, "Convert it under variables, with DATE and a format.")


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
    check_uncounted(cohort, text, lacking_a_visit(cohort, at_risk.filter(met & ~among(at_risk, counted))))
    tallied = not origins.tallies.isdisjoint(sql.columns(origins.spelled_out(text)))
    if counted.height and tallied and "PARAMCD" in cohort.records.schema:
        cohort.warn(
            "where-unclear",
            f"subjects with no record at a visit meet {text} by their other records, or by having none",
            "If they do not respond, add `AND AVAL IS NOT NULL`, or the same of AVALC.",
            counted["USUBJID"].unique().sort(),
        )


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
