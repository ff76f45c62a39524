"""Specs that the rules answer one way, though a plan would more likely mean another."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import meets
from tlf.analysis.subset import Subset
from tlf.analysis.syntax import partitions
from tlf.analysis.variables import GROUP, INDIVIDUAL

_VISITS: Sequence[str] = ("AVISIT", "AVISITN", "VISIT", "VISITNUM")
_PARAMETER = {"PARAMCD", "PARAM", "PARAMN"}
_RESULTS = {"AVAL", "BASE", "CHG", "PCHG"}
_AT_BASELINE = re.compile(r"BASE(C|CAT[0-9]+|CA[0-9]+N)?|B(NR|[0-9])IND|BTOXGR[LHN]?")
_LAYOUT = re.compile("USUBJID|SUBJID|PAR.*|A?VISIT.*|ATPT.*")
_POPULATION = re.compile("(ITT|SAF|FAS|PPROT|COMPL)[PR]FL")
_OUTCOME = re.compile("DTH|EO[ST]|DC[ST]")


def _warn(cohort: Cohort, kind: str, message: str, remedy: str) -> None:
    """Once for the display, and not for each page."""
    replace(cohort, lines=()).warn(kind, message, remedy)


def check_blanks(cohort: Cohort, conditions: Iterable[str | None]) -> None:
    for text in conditions:
        for frame in (cohort.data["ADSL"].frame, cohort.source):
            for message in sql.never_met(text, frame):
                _warn(cohort, "never-met", message, sql.NEVER_MET_REMEDY)


def check_aggregates(cohort: Cohort, conditions: Sequence[str]) -> None:
    """An aggregate spans the whole dataset, and BASE is on each of a subject's records."""
    records, options = cohort.levels.candidates, cohort.display.options
    own = [variable.sql for name, variable in cohort.display.variables.items() if name in options.variables]
    series = [name for name in ("USUBJID", "PARAMCD") if name in records.schema]
    for text in filter(None, [*conditions, *own]):
        if not sql.reads_other_records(text) or cohort.origins.of_subject(text):
            continue
        if INDIVIDUAL & partitions(text) or not set(sql.columns(text)) <= set(records.columns):
            continue
        pooled = _PARAMETER.isdisjoint(sql.columns(text)) and not _RESULTS.isdisjoint(sql.columns(text))
        if pooled and "PARAMCD" in series and records["PARAMCD"].n_unique() > 1:
            remedy = "Write OVER (PARTITION BY PARAMCD) after the aggregate."
            cohort.warn("aggregate-weighted", f"{text} takes all parameters together", remedy)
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


def check_row(above: Subset, own: Subset, count: str) -> None:
    """A row of an overview that counts those of `above` who meet `count`, giving `own`."""
    cohort, names = above.cohort, sql.columns(above.cohort.origins.spelled_out(count))
    chosen = [
        text for text in cohort.origins.parts([count]) if _PARAMETER.issuperset(sql.columns(text) or [""])
    ]
    nested = chosen and above.records.height and any("PARAM" in text for text in above.how)
    if nested and not meets(above.records, *chosen).any() and meets(cohort.records, *chosen).any():
        _warn(
            cohort,
            "never-met",
            f"no record can meet both {count} and the row above it",
            "To join two parameters, compute a flag under variables with OVER (PARTITION BY USUBJID).",
        )
    groups = cohort.display.groups
    if groups.records and groups.by and any(_OUTCOME.match(name) for name in names):
        treatments = ~pl.col(GROUP).cast(pl.String).is_in([*groups.columns, groups.total or ""])
        counted = cohort.at_risk.filter(own.inside, treatments)
        twice = counted.filter(pl.col(GROUP).n_unique().over("USUBJID") > 1)["USUBJID"].unique().sort()
        if len(twice):
            cohort.warn(
                "group-spans-periods",
                f"{count} counts a subject under every treatment that the subject had",
                "Count the records that have the outcome, or group by sequence.",
                twice,
            )


def check_denominator(cohort: Cohort, rows: Sequence[str]) -> None:
    """Where all of N is the denominator of a visit, it must hold only those who could have had it."""
    shown = [f'"{name}"' for name in [*rows, *cohort.by]]
    read = [
        cohort.origins.spelled_out(text)
        for text in cohort.origins.parts([*cohort.display.options.where, *shown])
    ]
    for name in dict.fromkeys(name for text in read for name in sql.columns(text)):
        if _AT_BASELINE.fullmatch(name) and name not in cohort.origins.subject:
            _warn(
                cohort,
                "denominator-unknown",
                f"{name} chooses records, but N keeps the subjects whose {name} rules them out",
                "Derive the baseline or its category in ADSL, and use it from there.",
            )
    for name in [*rows, *cohort.by]:
        known = name in cohort.origins.doubts or cohort.origins.at_risk([name])
        if not (known or _LAYOUT.fullmatch(name) or _AT_BASELINE.fullmatch(name)):
            _warn_of_subgroup(cohort, name)
    for name in {name for text in read for name in sql.columns(text)} - cohort.origins.subject:
        if _POPULATION.fullmatch(name):
            _warn_of_subgroup(cohort, name)
    _check_visits(cohort, rows)


def _warn_of_subgroup(cohort: Cohort, name: str) -> None:
    """It is one only if no subject has two values for a parameter, and subjects differ."""
    records = cohort.levels.candidates
    series = [one for one in ("USUBJID", "PARAMCD") if one in records.schema]
    values = records.select(list(dict.fromkeys([*series, name]))).unique()
    parameters = values.select(series[1:] or [pl.lit(0)]).n_unique()
    if not values.select(series).is_duplicated().any() and values.drop("USUBJID").n_unique() > parameters:
        _warn(
            cohort,
            "denominator-unknown",
            f"{name} divides the subjects, but belongs to the record, so N is not divided",
            "Derive it in ADSL, and use it from there.",
        )


def check_blank_flag(cohort: Cohort, name: str) -> None:
    """Where a parameter's flag is Y or blank, all who have a value are flagged."""
    records, source = cohort.records, cohort.source
    if not (name.endswith("FL") and {name, "AVAL", "PARAMCD"} <= set(source.columns)):
        return
    own = source.filter(pl.col("PARAMCD").is_in(records["PARAMCD"].unique().implode()))[name]
    blank = records.filter(pl.col(name).is_null(), pl.col("AVAL").is_not_null())
    if own.drop_nulls().unique().to_list() == ["Y"] and blank.height:
        cohort.warn(
            "denominator-unknown",
            f"{name} is never N for this parameter, so n leaves out those with a result and no flag",
            f"Compute COALESCE({name}, 'N') under variables, and use that.",
        )


def check_attended(cohort: Cohort, rows: Sequence[str]) -> None:
    """A page takes the visits of the others, though its part of the study may not have had them."""
    visits = [name for name in _VISITS if name in rows]
    if visits and cohort.peers.join(cohort.records, on=visits, how="anti", nulls_equal=True).height:
        cohort.warn(
            "denominator-unknown",
            "nobody on a page has a visit that other pages have, so all count as not responding there",
            "If the visit was not planned for them, make a display of each, with subjects.",
        )


def _check_visits(cohort: Cohort, rows: Sequence[str]) -> None:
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
