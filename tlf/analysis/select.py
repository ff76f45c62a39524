"""From a display's spec and ADaM to its cohort."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.warning import StudyWarning
from tlf.analysis import periods
from tlf.analysis.cohort import Cohort
from tlf.analysis.data import AdamData
from tlf.analysis.groups import Grouper
from tlf.analysis.levels import Levels
from tlf.analysis.narrowing import narrow
from tlf.analysis.origins import Origins, add_twins, of_subjects
from tlf.analysis.population import check_subjects, population, with_variables
from tlf.analysis.syntax import parts
from tlf.analysis.variables import GROUP, Variables
from tlf.spec.display import Display


def select(display: Display, data: AdamData) -> Cohort:
    """All that `display` shows, before it is split into pages."""
    options = display.options
    adsl, dataset = data["ADSL"], data[options.dataset]
    check_subjects(adsl.frame, dataset.frame, dataset.name)
    at_risk, candidates, origins, narrowing = _candidates(display, data)
    where = [*narrowing, *parts(options.where)]
    _, chosen = narrow(at_risk, candidates, origins, where)
    records = candidates.filter(chosen)
    at_risk = periods.without_idle_time(at_risk, records, origins)
    # A listing has no percentages, and the N above it is that of the whole group.
    at_risk = at_risk.filter(
        narrow(at_risk, candidates.clear(), origins, narrowing if display.kind == "listing" else where)[0]
    )

    labels = {name: column.label for source in (adsl, dataset) for name, column in source.columns.items()}
    variables = Variables(display.variables, labels | {GROUP: display.groups.label})
    levels = Levels(variables, origins, candidates, [*parts(options.subjects), *parts(options.where)])
    warnings: list[StudyWarning] = []

    def warn(kind: str, message: str, remedy: str) -> None:
        warnings.append(StudyWarning(kind, display.id, message, remedy))

    at_risk, records = Grouper(display.groups, at_risk, records, levels, warn).assign()
    origins.subject.add(GROUP)
    cohort = Cohort(display, data, levels, at_risk, records, dataset.frame, records, warnings=warnings)
    groups = display.groups
    cohort.check_origins(
        origins.dividing([*where, *parts(column.records for column in groups.columns.values())])
    )
    cohort.check_origins([groups.records] if groups.records and not groups.by else [])
    if any(map(origins.of_period, where)):
        cohort.check_at_risk(records, at_risk, [])
    return cohort


def numbered(data: AdamData, name: str) -> pl.DataFrame:
    """A dataset with `_record`, which numbers ADSL's records and then those of any other."""
    return data[name].frame.with_row_index(
        "_record", 0 if name.upper() == "ADSL" else data["ADSL"].frame.height
    )


def _candidates(display: Display, data: AdamData) -> tuple[pl.DataFrame, pl.DataFrame, Origins, list[str]]:
    """The population's rows at risk, its records, their origins, and the rest of `subjects`."""
    name = display.options.dataset.upper()
    adsl, dataset = numbered(data, "ADSL"), numbered(data, name)
    copies = _copies(data, name)
    adsl = adsl.with_columns(
        pl.col(original).alias(copy) for copy, original in copies.items() if copy != original
    )
    conditions = parts([display.population, *display.options.subjects])
    of_periods = {*periods.standard(adsl.columns, dataset.columns), "APERIOD", "APERIODC"} - set(adsl.columns)
    later = [text for text in conditions if of_periods & set(sql.columns(text))]
    subjects = population(display, adsl, [text for text in conditions if text not in later])
    recorded = adsl.join(subjects, on="USUBJID", how="semi", maintain_order="left")
    borrowed = recorded.select("USUBJID", *(one for one in adsl.columns if one not in dataset.schema))
    records = dataset.join(borrowed, on="USUBJID", maintain_order="left")

    origins = of_subjects(recorded, records, copies)
    origins.one_record = name == "ADSL"
    at_risk = periods.at_risk(recorded, records, display.groups, origins)
    at_risk = add_twins(at_risk, records, origins)
    for one in {"TRTA", "TRTP", "TRTAN", "TRTPN", "APERIOD", "APERIODC"} - origins.subject - origins.period:
        origins.doubts.setdefault(one, f"ADSL has nothing that says who is at risk under each {one}")
    computed = [
        one
        for one, variable in display.variables.items()
        if variable.sql and one in subjects.schema and one not in origins.period
    ]
    at_risk = at_risk.drop(computed, strict=False).join(
        subjects.select("USUBJID", *computed), on="USUBJID", maintain_order="left"
    )
    at_risk, records = with_variables(display, at_risk, records, origins)
    if wrong := [text for text in later if not origins.of_period(text)]:
        population(display, adsl, wrong)  # says which variable ADSL lacks
    return at_risk, records, origins, later


def _copies(data: AdamData, name: str) -> dict[str, str]:
    """The dataset's variables that claim to repeat one of ADSL's: by the manifest, or by their names."""
    adsl, own = data["ADSL"].frame.columns, data[name].frame.columns
    if name == "ADSL":
        return {"USUBJID": "USUBJID"}
    named = periods.standard(adsl, own) if periods.numbers(adsl) == [1] else {}
    copies = {copy: each[1] for copy, each in named.items()} | data.copies(name)
    return {copy: original for copy, original in copies.items() if copy in own and original in adsl} | {
        one: one for one in own if one in adsl
    }
