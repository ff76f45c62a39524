"""The population's rows at risk and its records, before `where` and the groups."""

from __future__ import annotations

from dataclasses import dataclass, replace

import polars as pl

from adam import sql
from tlf.analysis import periods
from tlf.analysis.data import AdamData
from tlf.analysis.origins import Origins, add_twins, of_subjects
from tlf.analysis.parameters import by_parameter
from tlf.analysis.population import UNNAMED, check_subjects, population, with_variables
from tlf.analysis.syntax import partitions, parts
from tlf.analysis.variables import INDIVIDUAL
from tlf.keys.display import Display
from tlf.keys.options import Variable

_MEANT_TO_DIVIDE = {"TRTA", "TRTP", "TRTAN", "TRTPN", "APERIOD", "APERIODC"}


@dataclass(frozen=True)
class Candidates:
    at_risk: pl.DataFrame
    records: pl.DataFrame
    origins: Origins
    pending: list[str]
    """The parts of `subjects` that are about a period, and so have yet to be applied."""
    where: list[str]
    """The parts of `where`, with a variable in place of each that holds an aggregate of records."""


def candidates(display: Display, data: AdamData) -> Candidates:
    name = display.options.dataset.upper()
    adsl, dataset = data.numbered("ADSL"), data.numbered(name)
    check_subjects(adsl, dataset, name)
    copies = _copies(data, name)
    adsl = adsl.with_columns(pl.col(own).alias(copy) for copy, own in copies.items() if copy != own)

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
    if wrong := [text for text in pending if not origins.of_period(text)]:
        population(display, adsl, wrong)  # says which variable ADSL lacks
    return Candidates(at_risk, records, origins, pending, origins.parts(where))


def _copies(data: AdamData, name: str) -> dict[str, str]:
    """The dataset's variables that claim to repeat one of ADSL's: by the manifest, or by their names."""
    if name == "ADSL":
        return {"USUBJID": "USUBJID"}
    adsl, own = data["ADSL"].frame.columns, data[name].frame.columns
    standard = periods.standard(adsl, own) if periods.numbers(adsl) == [1] else {}
    claimed = {copy: each[1] for copy, each in standard.items()} | data.copies(name)
    claimed |= {one: one for one in own if one in adsl}
    return {copy: original for copy, original in claimed.items() if copy in own and original in adsl}
