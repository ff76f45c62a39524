"""Specs that the rules answer one way, though a plan would more likely mean another."""

from __future__ import annotations

import re
from collections.abc import Sequence

import polars as pl

from adam import sql
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, meets
from tlf.analysis.narrowing import leaves_open
from tlf.analysis.origins import POPULATION
from tlf.analysis.outcomes import outcomes
from tlf.analysis.variables import GROUP, TIMING

_LAYOUT = re.compile("USUBJID|SUBJID|PAR.*|A?VISIT.*|ATPT.*")
_OF_EVENT = re.compile(
    r"TRTEM.*|A(SEV|REL|ST|EN|OCC|DUR|PHASE|SPER|CAT|CYCLE).*|(SEV|REL|TOX)GR.*|(SMQ|CQ|ATC|DOS|ONSET|AE|CM|MH).*|EPOCH"
)
_OF_RESULT = re.compile(
    r"_.*|GROUP|AVAL.*|P?CHG.*|M?CRIT.*|SHIFT.*|ANRIND|A\dIND|ATOX.*|DTYPE|BASE.*|CNS.*|EVNTDESC|SRC.*|AD[TY].*|ATM"
    r"|(ANL\d\d|ABL|APOBL|ONTRT|LVOT|BLQ|PRE|FUP)FL|\w*RFL|..(TEST(CD)?|S?CAT|SPEC|POS|STAT|STRES.|ORRES|EVAL|TPT)"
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


def check_own_group(cohort: Cohort) -> None:
    """As a row, a page or a value, GROUP is the display's group, whatever ADaM has of that name."""
    stored = GROUP in cohort.source.schema or GROUP in cohort.data["ADSL"].columns
    layout = cohort.display.options.model_dump_json(exclude_unset=True, exclude={"groups"})
    if stored and cohort.display.groups.by != [GROUP] and f'"{GROUP}"' in layout:
        cohort.warn(
            "records-doubtful",
            f"{GROUP} stands for the display's groups here, and not for ADaM's variable of that name",
            f"To show ADaM's, compute it under another name, as in `variables: {{COHORT: {GROUP}}}`.",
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
    terms = set(cohort.display.terms) - {
        *cohort.origins.at_risk(cohort.display.terms),
        *cohort.display.options.page_by,
    }
    for text in where:
        read = set(sql.columns(text))
        if read & terms and read - terms and read - terms <= cohort.origins.subject:
            cohort.warn(
                "denominator-unknown",
                f"{text} keeps some terms to some subjects, but every row has the whole N",
                "Put the term in page_by, or give those subjects a display of their own.",
            )
    if cohort.display.kind == "table":
        _check_ruled_out(cohort, where)
        check_denominator(cohort, [name for name in names if not _OF_RESULT.fullmatch(name)])


def _check_ruled_out(cohort: Cohort, where: Sequence[str]) -> None:
    """`where` may keep a page or a column to some subjects, in words other than its own."""
    origins, display = cohort.origins, cohort.display
    computed = [name for name in display.options.page_by if name in origins.definitions]
    behind = {one for name in computed for one in sql.columns(origins.spelled_out(f'"{name}"'))}
    across = {display.groups.records or ""}
    across |= {name for one in display.groups.columns.values() for name in sql.columns(one.records or "TRUE")}
    across |= set(TIMING) if across & set(TIMING) else set()
    apart = (behind | across) - set(origins.at_risk(behind | across))
    for text in where:
        sides = [set(sql.columns(one)) for one in sql.alternatives(text) if not leaves_open(one, text)]
        if any(names and names <= apart for names in sides) and any(
            names and names <= origins.subject for names in sides
        ):
            cohort.warn(
                "denominator-unknown",
                f"{text} keeps some pages or columns to some subjects, but each has the whole N",
                "Name the page's own variable in it, or give those subjects their own column or display.",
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
