"""Displays of a study with several periods whose N and records may not be of the same ones."""

from __future__ import annotations

import re
from collections.abc import Sequence

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, meets
from tlf.analysis.origins import SLOT
from tlf.analysis.periods import declared, standard
from tlf.analysis.population import UNNAMED
from tlf.analysis.syntax import needed
from tlf.analysis.variables import GROUP

_LATER_START = re.compile(r"((TR|AP)0[2-9]|PH[2-9]|P\d\dS[2-9])SDTM?")
_STAGE = re.compile(r"EPOCH|APHASEN?|ASPERC?|(TREM|ONTR)\d\dFL")


def check_first_treatment(cohort: Cohort) -> None:
    """Grouped by TRT01A, an event of the second period stands under the treatment of the first."""
    groups, options, records = cohort.display.groups, cohort.display.options, cohort.records
    if groups.records or len(groups.by) != 1 or not re.fullmatch("TRT[0-9]{2}A", groups.by[0]):
        return
    chosen = [name for text in options.where for name in sql.columns(text) if name == "APERIOD"]
    shown = not cohort.origins.period.isdisjoint([*options.page_by, *cohort.display.rows])
    shown |= bool(chosen) and records["APERIOD"].n_unique() == 1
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


def check_periods(cohort: Cohort) -> None:
    """Groups with a variable for each period: their N and their records must be of the same periods."""
    groups, records, at_risk = cohort.display.groups, cohort.records, cohort.at_risk
    named = declared(groups, at_risk.columns)
    if not (named and groups.records in cohort.origins.period) or cohort.display.kind == "listing":
        return
    if "APERIOD" in cohort.origins.period:
        strays = records.filter(~pl.col("APERIOD").cast(pl.Int64).is_in(list(named)))
        strays = strays.filter(pl.col(GROUP).cast(pl.String) == cohort.variables.text(strays, groups.records))
        if strays.height:
            cohort.warn(
                "group-spans-periods",
                f"the groups are by {' and '.join(groups.by)}, but hold some records of another period",
                "Choose the periods with where, as in APERIOD > 1, or name every period's variable in by.",
                strays["USUBJID"].unique().sort(),
            )
    for period, name in named.items():
        theirs = standard(at_risk.columns, [groups.records]).get(groups.records, {}).get(period, name)
        if {name[-1], theirs[-1]} == {"A", "P"}:
            differing = at_risk.filter(pl.col(name).cast(pl.String) != pl.col(theirs).cast(pl.String))
            if differing.height:
                cohort.warn(
                    "denominator-unknown",
                    f"N goes by {name} and the records by {groups.records}, which differ",
                    "Use the actual treatment for both, or the planned one for both.",
                    differing["USUBJID"].unique().sort(),
                )


def check_unrecorded_periods(cohort: Cohort) -> None:
    """An efficacy dataset may keep the first treatment throughout, though ADSL has a switch."""
    groups, source, at_risk = cohort.display.groups, cohort.levels.candidates, cohort.at_risk
    for name in {"TRTP", "TRTA"} & {*groups.by, groups.records} & cohort.origins.period:
        first = pl.col(f"TRT01{name[-1]}")
        if (
            "PARAMCD" in source.schema
            and f"TRT01{name[-1]}" in source.schema
            and cohort.display.kind != "listing"
        ):
            later = at_risk.filter(pl.col(name) != first)
            if later.height and source.filter(pl.col(name) != first).is_empty():
                cohort.warn(
                    "denominator-unknown",
                    f"N counts subjects under their later treatments, but no record's {name} is a later one",
                    f"If the dataset keeps the first treatment throughout, group by TRT01{name[-1]}.",
                    later["USUBJID"].unique().sort(),
                )
    if cohort.display.kind != "listing" and _results_by_period(cohort):
        held = source.join(cohort.records, on="PARAMCD", how="semi")
        _check_periods_of(cohort, held, earlier=True)


def check_periods_in_n(cohort: Cohort) -> None:
    """Where N is a denominator: a time point that `where` chooses may lie in just one of N's periods."""
    source, origins = cohort.levels.candidates, cohort.origins
    if _results_by_period(cohort):
        read = {
            text: sql.columns(origins.spelled_out(text))
            for text in origins.parts(cohort.display.options.where)
        }
        slots = [text for text, names in read.items() if names and all(map(SLOT.fullmatch, names))]
        _check_periods_of(cohort, source.filter(meets(source, *slots)), earlier=False)


def _results_by_period(cohort: Cohort) -> bool:
    by_period = {"APERIOD", cohort.display.groups.records} <= cohort.origins.period
    return by_period and "PARAMCD" in cohort.levels.candidates.schema


def _check_periods_of(cohort: Cohort, records: pl.DataFrame, *, earlier: bool) -> None:
    """N's periods that are `earlier` than all of `records`, or else later."""
    if records["APERIOD"].count():
        at_risk, own, held = cohort.at_risk, pl.col("APERIOD"), records["APERIOD"]
        outside = (own < held.min() if earlier else own > held.max()).fill_null(False)
        others = at_risk.filter(outside, ~among(at_risk, at_risk.filter(~outside), ["USUBJID", GROUP]))
        if others.height:
            cohort.warn(
                "denominator-unknown",
                "N counts subjects under the treatment of a period that none of the records is from",
                "Choose the period with where, as in APERIOD = 2.",
                others["USUBJID"].unique().sort(),
                of_page=False,
            )


def check_chosen_periods(cohort: Cohort, where: Sequence[str]) -> None:
    """`APERIOD = MIN(APERIOD) OVER (...)` is more likely meant to choose records than to narrow N."""
    for text in filter(cohort.origins.of_period, where if cohort.display.kind != "listing" else ()):
        read = set(sql.columns(text))
        if read & cohort.origins.tallies and ("APERIOD" in read or text.startswith(UNNAMED)):
            cohort.warn(
                "denominator-unknown",
                "a window in where chooses periods by their records, and narrows N to those periods",
                "To keep N, make it a count in an overview, or a flag in ADaM.",
            )


def check_later_stages(cohort: Cohort, where: Sequence[str]) -> None:
    """A period that is chosen by its dates or its epoch leaves in N those who never entered it."""
    origins, at_risk = cohort.origins, cohort.at_risk
    if cohort.display.kind != "table":
        return
    names = [name for name in [*cohort.display.headings, cohort.display.groups.records] if name]
    columns = origins.parts(column.records for column in cohort.display.groups.columns.values())
    for text in [*where, *columns, *(f'"{name}"' for name in names)]:
        read = [] if origins.divides(text) else sql.columns(origins.spelled_out(text))
        # Without the date, as of a surgery, no record can meet a plain comparison with it.
        plain = text in where and len(sql.alternatives(text)) == 1
        dates = {name for name in needed(text) if plain and re.search("(DTM?|DY)$", name)}
        for name in sorted(origins.subject & set(read) & {*filter(_LATER_START.fullmatch, read), *dates}):
            never = at_risk.filter(pl.col(name).is_null())
            if never.height and not (text in where and among(never, cohort.records).any()):
                cohort.warn(
                    "denominator-unknown",
                    f"N includes subjects with no {name}, though the display goes by it",
                    f"Add {name} IS NOT NULL to `subjects`, use APERIOD, or allow for a blank.",
                    never["USUBJID"].unique().sort(),
                )
        for name in [name for name in read if _STAGE.fullmatch(name) and name in cohort.records.schema]:
            if name not in origins.doubts and (never := _not_in_stage(cohort, name, text in where)).height:
                cohort.warn(
                    "denominator-unknown",
                    f"N includes subjects who are not at risk in the period that {name} seems to choose",
                    "Choose the period with APERIOD, or narrow `subjects` to those who entered it.",
                    never["USUBJID"].unique().sort(),
                )


def _not_in_stage(cohort: Cohort, name: str, whole: bool) -> pl.DataFrame:
    """Those in N who are not there for the one period that the chosen values of `name`, or one, are of."""
    at_risk, period_level = cohort.at_risk, cohort.origins.period
    records = cohort.levels.candidates.join(cohort.records.select(name).unique(), on=name, how="semi")
    keys = ["USUBJID", *(one for one in ("APERIOD", cohort.display.groups.records) if one in period_level)]
    keys = list(dict.fromkeys(map(str, keys)))
    periods = at_risk["_period"].drop_nulls().unique().sort()
    for period in periods if len(periods) > 1 else ():
        entered = at_risk.filter(pl.col("_period") == period, ~pl.col("_planned"))
        never = at_risk.filter(~among(at_risk, entered, ["USUBJID", GROUP]))
        for part in [records] if whole else records.partition_by(name):
            own = part.filter(among(part, at_risk))
            if never.height and own.height and among(own, entered, keys).all():
                return never
    return at_risk.clear()
