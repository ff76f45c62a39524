"""From a display's spec and ADaM to its cohort."""

from __future__ import annotations

from adam.warning import StudyWarning
from tlf.analysis.candidates import candidates
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among
from tlf.analysis.data import AdamData
from tlf.analysis.doubts import check_blanks, check_first_treatment
from tlf.analysis.groups import Grouper
from tlf.analysis.levels import Levels
from tlf.analysis.narrowing import narrow
from tlf.analysis.periods import without_idle_time
from tlf.analysis.syntax import parts
from tlf.analysis.variables import GROUP, Variables
from tlf.keys.display import Display


def select(display: Display, data: AdamData) -> Cohort:
    """All that `display` shows, before it is split into pages."""
    options, groups = display.options, display.groups
    found = candidates(display, data)
    origins, where = found.origins, [*found.pending, *found.where]
    records = found.records.filter(narrow(found.at_risk, found.records, origins, where)[1])
    at_risk = without_idle_time(found.at_risk, records, origins)
    if origins.series and records.height:
        at_risk = at_risk.filter(among(at_risk, records, origins.series))
    # A listing has no percentages, and the N above it is that of the whole group.
    narrowing = found.pending if display.kind == "listing" else where
    at_risk = at_risk.filter(narrow(at_risk, records.clear(), origins, narrowing)[0])

    adsl, dataset = data["ADSL"], data[options.dataset]
    labels = {name: column.label for source in (adsl, dataset) for name, column in source.columns.items()}
    variables = Variables(display.variables, labels | {GROUP: groups.label})
    levels = Levels(variables, origins, found.records, parts([*options.subjects, *options.where]))
    warnings: list[StudyWarning] = []

    def warn(kind: str, message: str, remedy: str) -> None:
        warnings.append(StudyWarning(kind, display.id, message, remedy))

    at_risk, records = Grouper(groups, at_risk, records, levels, warn).assign()
    origins.subject.add(GROUP)
    cohort = Cohort(display, data, levels, at_risk, records, dataset.frame, records, warnings=warnings)
    of_columns = parts(column.records for column in groups.columns.values())
    cohort.check_origins(origins.dividing([*where, *of_columns]))
    cohort.check_origins([groups.records] if groups.records and not groups.by else [])
    if any(map(origins.of_period, where)):
        cohort.check_at_risk(records, at_risk, [])
    of_groups = [column.subjects for column in groups.columns.values()]
    check_blanks(cohort, [display.population, *options.subjects, *where, *of_groups, *of_columns])
    check_first_treatment(cohort)
    return cohort
