"""From a display's spec and ADaM to its cohort."""

from __future__ import annotations

import re
from dataclasses import replace

import polars as pl

from adam import sql
from adam.warning import StudyWarning
from tlf.analysis import periods
from tlf.analysis.absent import check_partial_counts, check_without_records
from tlf.analysis.aggregates import apart
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among
from tlf.analysis.data import AdamData
from tlf.analysis.doubts import (
    check_baseline_names,
    check_occurred,
    check_outcome,
    check_own_group,
    check_shared_flag,
    check_subgroups,
    check_subject_numbers,
)
from tlf.analysis.groups import Grouper
from tlf.analysis.levels import Levels
from tlf.analysis.narrowing import narrow
from tlf.analysis.origins import PARAMETER, Origins, add_twins, of_subjects, true_copy
from tlf.analysis.outcomes import with_outcome
from tlf.analysis.parameters import by_parameter
from tlf.analysis.period_doubts import (
    check_chosen_periods,
    check_first_treatment,
    check_later_stages,
    check_periods,
    check_unrecorded_periods,
)
from tlf.analysis.pitfalls import (
    check_blanks,
    check_computed,
    check_lost_blanks,
    check_paged_windows,
    check_text_dates,
)
from tlf.analysis.population import UNNAMED, check_subjects, population, with_variables
from tlf.analysis.syntax import partitions, parts
from tlf.analysis.text import as_text
from tlf.analysis.variables import GROUP, INDIVIDUAL, Variables
from tlf.keys.display import Display
from tlf.keys.options import Variable

_RESULT = re.compile(r"AVAL.*|P?CHG.*|A(NR|\d)IND|ATOXGR.*|M?CRIT\d+(FL|FN|ML)|SHIFT.*")
_MEANT_TO_DIVIDE = {"TRTA", "TRTP", "TRTAN", "TRTPN", "APERIOD", "APERIODC"}


def select(display: Display, data: AdamData) -> Cohort:
    """All that `display` shows, before it is split into pages."""
    options, groups = display.options, display.groups
    at_risk, candidates, origins, where = _candidates(display, data)
    records = candidates.filter(narrow(at_risk, candidates, origins, where)[1])
    of_columns = parts(column.records for column in groups.columns.values())
    at_risk = periods.without_idle_time(at_risk, records, origins, [*where, *of_columns])
    if origins.series and records.height:
        # A parameter is at risk though no result of it meets `where`.
        slots = [text for text in where if not _of_result(origins, text)]
        offered = candidates.filter(narrow(at_risk, candidates, origins, slots)[1])
        at_risk = at_risk.filter(among(at_risk, offered, origins.series))
    # A listing has no percentages, and the N above it is that of the whole group.
    choosing = parts([display.population, *options.subjects])
    narrowing = [text for text in where if display.kind != "listing" or text in choosing]
    ruling_out = [
        text
        for text in origins.parts(options.where)
        if text in where
        and (origins.of_subject(text) or not narrow(at_risk, records.clear(), origins, [text])[0].all())
    ]
    at_risk = at_risk.filter(narrow(at_risk, records.clear(), origins, narrowing)[0])

    adsl, dataset = data["ADSL"], data[options.dataset]
    labels = {name: column.label for source in (adsl, dataset) for name, column in source.columns.items()}
    # The groups of a crossover are named alike, whether the spec names TRTA's values or each period's.
    named = display.variables.get(groups.records or "")
    alike = {name: Variable(values=named.values) for name in groups.by} if named and named.values else {}
    variables = Variables(alike | display.variables, labels | {GROUP: groups.label})
    levels = Levels(variables, origins, candidates, parts([*options.subjects, *options.where]))
    warnings: list[StudyWarning] = []

    def warn(kind: str, message: str, remedy: str) -> None:
        warnings.append(StudyWarning(kind, display.id, message, remedy))

    at_risk, records = Grouper(groups, at_risk, records, levels, warn).assign()
    origins.subject.add(GROUP)
    cohort = Cohort(display, data, levels, at_risk, records, dataset.frame, records, warnings=warnings)
    cohort.check_origins(origins.dividing([*where, *of_columns]))
    cohort.check_origins([groups.records] if groups.records and not groups.by else [])
    if any(map(origins.of_period, where)):
        cohort.check_at_risk(records, at_risk, [])
    of_groups = [column.subjects for column in groups.columns.values()]
    check_blanks(cohort, [display.population, *options.subjects, *where, *of_groups, *of_columns])
    check_lost_blanks(cohort, where, candidates)
    check_computed(cohort)
    check_partial_counts(cohort)
    check_text_dates(cohort)
    check_without_records(cohort)
    check_first_treatment(cohort)
    check_periods(cohort)
    check_unrecorded_periods(cohort)
    check_outcome(cohort, ruling_out)
    check_shared_flag(cohort, origins.parts(options.where))
    check_baseline_names(cohort)
    check_paged_windows(cohort)
    check_own_group(cohort)
    check_occurred(cohort)
    check_subject_numbers(cohort)
    check_subgroups(cohort, where)
    check_later_stages(cohort, where)
    check_chosen_periods(cohort, where)
    return with_outcome(cohort, origins.parts(options.where))


def _of_result(origins: Origins, text: str) -> bool:
    names = sql.columns(origins.spelled_out(text))
    return any(map(_RESULT.fullmatch, names)) and not any(map(PARAMETER.fullmatch, names))


def _candidates(display: Display, data: AdamData) -> tuple[pl.DataFrame, pl.DataFrame, Origins, list[str]]:
    """The population's rows at risk and its records, and the conditions that have yet to narrow them."""
    name = display.options.dataset.upper()
    adsl, dataset = data.numbered("ADSL"), data.numbered(name)
    check_subjects(adsl, dataset, name)
    copies = _copies(data, name)
    # In CSV, a code is read as a number where no record happens to have the 2A that ADSL has.
    coded = [one for one in copies if adsl.schema.get(one) == pl.String and dataset.schema[one].is_numeric()]
    coded = [one for one in coded if adsl[one].str.contains("[A-Za-z]").any()]
    as_number = r"\b{}\s*([=<>!+*/-]+|(NOT )?IN \(|BETWEEN)\s*[0-9]"
    coded = [one for one in coded if not re.search(as_number.format(one), display.written)]
    retyped = dataset.with_columns(as_text(dataset[one]) for one in coded)
    dataset = dataset.with_columns(
        retyped[one] for one in coded if true_copy(retyped, adsl, one, ["USUBJID"])
    )
    adsl = adsl.with_columns(pl.col(own).alias(copy) for copy, own in copies.items() if copy != own)

    display = replace(display, variables=apart(display.variables, adsl.columns))
    conditions = parts([display.population, *display.options.subjects])
    of_periods = {*periods.standard(adsl.columns, dataset.columns), "APERIOD", "APERIODC"} - set(adsl.columns)
    pending = [text for text in conditions if of_periods & set(sql.columns(text))]
    subjects = population(display, adsl, [text for text in conditions if text not in pending])

    # Copies are checked against ADSL as it is stored, whatever the display computes in its place.
    stored = adsl.join(subjects, on="USUBJID", how="semi", maintain_order="left")
    borrowed = stored.drop(set(dataset.columns) - {"USUBJID"}, strict=False)
    records = dataset.join(borrowed, on="USUBJID", maintain_order="left")
    origins = of_subjects(stored, records, copies)
    origins.one_record = name == "ADSL"
    at_risk = periods.at_risk(stored, records, display.groups, origins)
    at_risk = add_twins(periods.by_stage(at_risk, records, origins), records, origins)
    for one in _MEANT_TO_DIVIDE - origins.subject - origins.period:
        origins.doubts.setdefault(one, f"ADSL has nothing that says who is at risk under each {one}")

    where = parts(display.options.where)
    for place, text in enumerate(where):
        of_records = INDIVIDUAL & partitions(text) or not set(sql.columns(text)) <= set(subjects.columns)
        if of_records and sql.reads_other_records(text) and not origins.one_record:
            where[place] = f"{UNNAMED}{place}"
            display = replace(display, variables={**display.variables, where[place]: Variable(sql=text)})
    at_risk, records = by_parameter(display, where, at_risk, records, origins)
    at_risk, records = with_variables(display, subjects, at_risk, records, origins)
    for one in {"TRTA", "TRTP"} & display.variables.keys() - origins.subject - origins.period:
        origins.doubts.setdefault(one, f"{one} is computed from the record, so ADSL cannot say who had each")
    if wrong := [text for text in pending if not origins.of_period(text)]:
        population(display, adsl, wrong)  # says which variable ADSL lacks
    return at_risk, records, origins, [*pending, *origins.parts(where)]


def _copies(data: AdamData, name: str) -> dict[str, str]:
    """The dataset's variables that claim to repeat one of ADSL's: by the manifest, or by their names."""
    if name == "ADSL":
        return {"USUBJID": "USUBJID"}
    adsl, own = data["ADSL"].frame.columns, data[name].frame.columns
    standard = periods.standard(adsl, own) if periods.numbers(adsl) == [1] else {}
    claimed = {copy: each[1] for copy, each in standard.items()} | data.copies(name)
    claimed |= {one: one for one in own if one in adsl}
    return {copy: original for copy, original in claimed.items() if copy in own and original in adsl}
