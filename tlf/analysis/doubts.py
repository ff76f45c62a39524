"""Specs that the rules answer one way, though a plan would more likely mean another."""

from __future__ import annotations

import re
from collections.abc import Sequence

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, compute, meets
from tlf.analysis.origins import PARAMETER, POPULATION
from tlf.analysis.outcomes import outcomes
from tlf.analysis.periods import declared, standard
from tlf.analysis.pitfalls import check_lost_blanks, check_unanswered
from tlf.analysis.subset import Subset
from tlf.analysis.syntax import adds_conditions
from tlf.analysis.variables import GROUP

_LAYOUT = re.compile("USUBJID|SUBJID|PAR.*|A?VISIT.*|ATPT.*")
_LATER_START = re.compile(r"((TR|AP)0[2-9]|PH[2-9]|P\d\dS[2-9])SDTM?")
_STAGE = re.compile(r"EPOCH|APHASEN?|ASPERC?")
_OF_EVENT = re.compile(
    r"TRTEM.*|A(SEV|REL|ST|EN|OCC|DUR|PHASE|SPER|CAT|CYCLE).*|(SEV|REL|TOX)GR.*|(SMQ|CQ|ATC|DOS|ONSET|AE|CM|MH).*|EPOCH"
)
_OF_RESULT = re.compile(
    r"_.*|GROUP|AVAL.*|P?CHG.*|M?CRIT.*|SHIFT.*|ANRIND|A\dIND|ATOX.*|DTYPE|BASE.*|CNS.*|EVNTDESC|SRC.*|AD[TY].*|ATM"
    r"|(ANL\d\d|ABL|APOBL|ONTRT|LVOT|BLQ|PRE|FUP)FL|\w*RFL|..(TEST(CD)?|S?CAT|SPEC|POS|STAT|STRES.|ORRES|EVAL|TPT)"
)


def check_first_treatment(cohort: Cohort) -> None:
    """Grouped by TRT01A, an event of the second period stands under the treatment of the first."""
    groups, options, records = cohort.display.groups, cohort.display.options, cohort.records
    if groups.records or len(groups.by) != 1 or not re.fullmatch("TRT[0-9]{2}A", groups.by[0]):
        return
    rows = [name for name in getattr(options, "rows", []) if isinstance(name, str)]
    chosen = [name for text in options.where for name in sql.columns(text) if name == "APERIOD"]
    shown = not cohort.origins.period.isdisjoint([*options.page_by, *rows])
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


def check_outcome(cohort: Cohort, where: Sequence[str]) -> None:
    """`where` narrows N. A table of the events of those who died seldom means its N to be the dead."""
    if cohort.display.kind == "table" and not cohort.origins.one_record:
        for text in where:
            if not all(map(POPULATION.fullmatch, outcomes(cohort, text))):
                cohort.warn(
                    "denominator-unknown",
                    f"N is only those who meet {text}, which is an outcome",
                    "If that is meant, move it to `subjects`. If not, make it a count in an overview.",
                )


def check_shared_flag(cohort: Cohort, where: Sequence[str]) -> None:
    """ADSL may flag "has such an event" under the name of the events' flag, which then looks like a copy."""
    source, origins = cohort.source.schema, cohort.origins
    if (
        cohort.display.kind != "table"
        or origins.one_record
        or "PARAMCD" in source
        or cohort.at_risk.is_empty()
    ):
        return
    for name in {name for text in filter(origins.of_subject, where) for name in sql.columns(text)}:
        flag = (
            name.endswith("FL")
            and name in source
            and not (POPULATION.fullmatch(name) or outcomes(cohort, name))
        )
        if flag and among(cohort.at_risk, cohort.records).all():
            cohort.warn(
                "denominator-unknown",
                f"{name} is in ADSL too, so N is only those whom it flags, who all have a record",
                "If that is meant, move it to `subjects`. If not, rename it in ADSL or in the dataset.",
            )


def check_baseline_names(cohort: Cohort) -> None:
    """ACCEPTBL ends as DIABBL does, and only a label tells that one of them is no baseline."""
    for name in sorted(cohort.origins.parameter & set(cohort.source.columns)):
        values = cohort.levels.candidates[name].drop_nulls().unique()
        if (
            name.endswith("BL")
            and set(values) <= {"Y", "N"}
            and "baseline" not in cohort.variables.label(name).lower()
        ):
            cohort.warn(
                "denominator-unknown",
                f"{name} is taken for a baseline by its name alone, so it narrows N",
                "If it is one, say Baseline in its label. If not, rename it in the dataset.",
            )


def check_occurred(cohort: Cohort) -> None:
    """A form that asks about each term has a record for "no" as well."""
    options, records = cohort.display.options, cohort.records
    for name in records.select(pl.col("^[A-Z]{2}OCCUR$")).columns:
        denied = records.filter(pl.col(name).cast(pl.String) == "N")
        if denied.height and cohort.display.kind == "table" and name not in options.model_dump_json():
            cohort.warn(
                "records-doubtful",
                f"records with {name} = N are counted, though they did not occur",
                f"Add {name} IS DISTINCT FROM 'N' to where.",
                denied["USUBJID"].unique().sort(),
            )


def check_subject_numbers(cohort: Cohort) -> None:
    """SUBJID may repeat between studies or sites, and then does not tell subjects apart."""
    text = cohort.display.written
    names = [name for name in ("SUBJID", "SITEID", "STUDYID") if re.search(rf"\b{name}\b", text)]
    if "SUBJID" in names and "USUBJID" not in text and set(names) <= set(cohort.records.columns):
        subjects = cohort.records.select("USUBJID", *names).unique()
        if (alike := subjects.filter(subjects.select(names).is_duplicated())).height:
            cohort.warn(
                "records-doubtful",
                "different subjects have one SUBJID, and are taken together where it stands for the subject",
                "Use USUBJID in its place.",
                alike["USUBJID"].sort(),
            )


def check_first_occurrence(cohort: Cohort, terms: Sequence[str]) -> None:
    """A first occurrence is a short way to count subjects only if each has one in each row and group."""
    where, levels = cohort.origins.parts(cohort.display.options.where), cohort.levels
    flags = [text for text in where if any(name.startswith("AOCC") for name in sql.columns(text))]
    if not flags or "TRTEMFL" not in levels.candidates.schema:
        return
    others = [text for text in where if text not in flags]
    every = levels.candidates.filter(meets(levels.candidates, *others), TRTEMFL="Y")
    apart = [name for name in [cohort.display.groups.records, *cohort.display.options.page_by] if name]
    keys = [name for name in dict.fromkeys(["USUBJID", *apart, *terms]) if name in every.schema]
    if (lost := every.filter(among(every, cohort.at_risk), ~among(every, cohort.records, keys))).height:
        cohort.warn(
            "records-doubtful",
            f"{' AND '.join(flags)} leaves subjects out of rows or groups in which they have an event",
            "Drop it, since a subject counts once in a row anyway.",
            lost["USUBJID"].unique().sort(),
        )


def check_row(above: Subset, own: Subset, count: str) -> None:
    """A row of an overview that counts `own`: those of `above` who meet `count`."""
    cohort = above.cohort
    check_lost_blanks(cohort, [count], above.records)
    if adds_conditions(cohort.origins.spelled_out(count)):
        judged = above.records.with_columns(_met=compute(above.records, count))
        check_unanswered(cohort, count, judged.filter(pl.col("_met").is_null()), False)
    if not (above.free or above.stands_alone(count)):
        others = cohort.at_risk.filter(own.inside & ~among(cohort.at_risk, own.records))
        if others.height and cohort.origins.of_subject(count):
            cohort.warn(
                "where-unclear",
                f"{count} is true of subjects with no record that meets where, and they are "
                + ("counted" if own.free else "not counted"),
                'For only those with a record, put the row under one with count: "TRUE". '
                "For all, move the where into the other rows.",
                others["USUBJID"].unique().sort(),
            )
    read = set(sql.columns(cohort.origins.spelled_out(count)))
    if (
        cohort.origins.of_period(count)
        and read & cohort.origins.subject
        and not read & cohort.origins.tallies
    ):
        others = cohort.at_risk.filter(above.inside & meets(cohort.at_risk, count))
        if (others := others.filter(~among(others, own.records, ["USUBJID", GROUP]))).height:
            cohort.warn(
                "where-unclear",
                f"{count} is true of subjects with no record in that period, and they are not counted",
                "To count them, use a dataset with a record for each subject and period.",
                others["USUBJID"].unique().sort(),
            )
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


def check_denominator(cohort: Cohort, names: Sequence[str]) -> None:
    """Where N is the denominator: a variable of the record that no subject has two values of is suspect."""
    records, origins = cohort.levels.candidates, cohort.origins
    series = [one for one in ("USUBJID", "PARAMCD") if one in records.schema]
    for name in [name for name in names if name in records.schema]:
        if name in origins.doubts or origins.at_risk([name]) or _LAYOUT.fullmatch(name):
            continue
        values = records.select(*series, name).unique()
        parameters = values.select(series[1:] or [pl.lit(0)]).n_unique()
        if not values.select(series).is_duplicated().any() and values.drop("USUBJID").n_unique() > parameters:
            cohort.warn(
                "denominator-unknown",
                f"{name} divides the subjects, but belongs to the record, so N is not divided",
                f"Compute MAX({name}) OVER (PARTITION BY {', '.join(series)}) under variables, and use that.",
            )


def check_subgroups(cohort: Cohort, where: Sequence[str]) -> None:
    """Pages and conditions that look like subgroups, though they leave N whole."""
    source = cohort.source.schema
    chosen = [names[0] for names in map(sql.columns, where) if len(names) == 1]
    names = [*cohort.display.options.page_by, *(name for name in chosen if source.get(name) == pl.String)]
    if "PARAMCD" not in source:
        # Most subjects have few events, so by chance any variable may have one value for each.
        domain = cohort.display.options.dataset[2:4].upper()
        own = (name for name in names if name in source and not name.startswith(domain))
        names = [name for name in own if not _OF_EVENT.fullmatch(name)]
    if cohort.display.kind == "table":
        check_denominator(cohort, [name for name in names if not _OF_RESULT.fullmatch(name)])


def check_later_stages(cohort: Cohort, where: Sequence[str]) -> None:
    """A period that is chosen by its dates or its epoch leaves in N those who never entered it."""
    origins, options, at_risk = cohort.origins, cohort.display.options, cohort.at_risk
    if cohort.display.kind != "table":
        return
    layout = [*options.page_by, *getattr(options, "rows", []), *getattr(options, "terms", [])[:-1]]
    names = [name for name in [*layout, cohort.display.groups.records] if isinstance(name, str)]
    columns = origins.parts(column.records for column in cohort.display.groups.columns.values())
    for text in [*where, *columns, *(f'"{name}"' for name in names)]:
        read = [] if origins.divides(text) else sql.columns(origins.spelled_out(text))
        for name in filter(_LATER_START.fullmatch, origins.subject.intersection(read)):
            never = at_risk.filter(pl.col(name).is_null())
            if never.height and not (text in where and among(never, cohort.records).any()):
                cohort.warn(
                    "denominator-unknown",
                    f"N includes subjects with no {name}, though the display goes by it",
                    f"Choose the period with APERIOD, or add {name} IS NOT NULL to `subjects`.",
                    never["USUBJID"].unique().sort(),
                )
        for name in [name for name in read if _STAGE.fullmatch(name) and name in cohort.records.schema]:
            if name not in origins.doubts and (never := _not_in_stage(cohort, name, text in where)).height:
                cohort.warn(
                    "denominator-unknown",
                    f"N includes subjects who never entered the period that {name} seems to choose",
                    "Choose the period with APERIOD, or narrow `subjects` to those who entered it.",
                    never["USUBJID"].unique().sort(),
                )


def _not_in_stage(cohort: Cohort, name: str, whole: bool) -> pl.DataFrame:
    """Those who missed the later period that all the records are of, or all those with a value of `name`."""
    at_risk, records = cohort.at_risk, cohort.records
    parts = [records] if whole else records.partition_by(name)
    for period in at_risk["_period"].drop_nulls().unique().sort()[1:]:
        entered = at_risk.filter(pl.col("_period") == period, ~pl.col("_planned"))
        for part in filter(len, parts):
            inside = (
                part["APERIOD"].eq_missing(period)
                if "APERIOD" in cohort.origins.period
                else among(part, entered)
            )
            if inside.all() and (never := at_risk.filter(~among(at_risk, entered))).height:
                return never
    return at_risk.clear()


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


def check_visits(page: Cohort, lent: pl.DataFrame, visits: list[str]) -> None:
    """Other pages have `lent` their visits. One that nobody here had may not have been planned for them."""
    if visits and page.records.height and (others := lent.filter(~among(lent, page.records, visits))).height:
        page.warn(
            "visit-unattended",
            f"nobody here has {', '.join(map(str, others[visits[0]].unique(maintain_order=True)))}, "
            "so all count as not responding",
            "If it was not planned for these subjects, give them a display of their own, with `subjects`.",
        )
