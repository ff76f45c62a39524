"""The steps under `records`: averages, copies, extremes and LOCF."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from adam.builders.draft import Draft, ParameterInfo, moment
from adam.builders.steps.baseline import before_baseline, settle_baseline
from adam.builders.steps.computed import Formula, add_parameters
from adam.builders.steps.groups import COPIED, add_summaries, carried, originals, set_values, supersede
from adam.builders.steps.variables import eligible
from adam.builders.steps.visits import window_table
from adam.builders.steps.wording import among, listed
from adam.derive.records import average_records, extreme_records, locf_records
from adam.errors import AdamError, nearest
from adam.spec.findings import Findings, Records

_AFTER_BASELINE = ("first", "last", "locf")


def add_records(draft: Draft[Findings], formulas: Mapping[str, Formula]) -> None:
    """Computed parameters, and then each step in turn."""
    spec = draft.spec
    computed = [code for code, parameter in spec.parameters.items() if parameter.kind]
    waiting = [code for step in spec.records for code in step.codes]
    add_parameters(draft, [code for code in computed if code not in waiting], formulas)
    for index, step in enumerate(spec.records):
        with draft.at("records", index):
            if step.add in _AFTER_BASELINE:
                settle_baseline(draft)
            elif step.add != "copy" and draft.settled:
                raise AdamError(
                    f"add: {step.add} comes too late", remedy="Put it before first, last and locf."
                )
            if step.add == "parameters":
                if unknown := [
                    code for code in step.codes if code not in computed or waiting.count(code) > 1
                ]:
                    raise AdamError(
                        f"{unknown[0]} is no computed parameter, or is listed twice",
                        remedy=nearest(unknown[0], computed),
                    )
                add_parameters(draft, step.codes, formulas)
            else:
                (_average if step.add == "average" else _copy)(draft, step)


def _group(draft: Draft[Findings], step: Records) -> list[str]:
    typed = ["BASETYPE?"] if draft.settled else []
    return draft.work.names(["USUBJID", "PARAMCD", *typed, *step.by])


def _labelled(
    draft: Draft[Findings], step: Records, new: pl.DataFrame, words: str
) -> tuple[pl.DataFrame, list[str]]:
    dtype = step.dtype or {"average": "AVERAGE", "locf": "LOCF"}.get(step.add)
    labels = {"DTYPE": dtype, "AVISIT": step.visit, "AVISITN": step.visit_number}
    labels = {name: value for name, value in labels.items() if value is not None}
    if key := dtype or step.visit:
        earlier = f"{draft.steps[key].method} Or: " if key in draft.steps else ""
        draft.steps[key] = ParameterInfo(earlier + words, step.plan or "")
    draft.shown.append("DTYPE")
    return new.with_columns(pl.lit(value).alias(name) for name, value in labels.items()), list(labels)


def _average(draft: Draft[Findings], step: Records) -> None:
    work = draft.work
    by = _group(draft, step)
    also = carried(work, by, step.carry, same_test=True)
    also = [value for value in also if value.meta.output_name() not in step.summaries]
    also += [work.sql(text).alias(name) for name, text in step.summaries.items()]
    chosen = work.values(eligible(work, step.where) & originals(work))
    new = average_records(work.frame.filter(chosen), by=by, at_least=step.at_least, also=also)
    for name, text in step.summaries.items():
        if new.schema[name] == pl.List:
            raise AdamError(f"not an aggregate: {text}", remedy="Use COUNT, MAX or the like.")
        if new.is_empty() and not work.has(name):
            work.give({name: pl.lit(None, new.schema[name])})
    if step.supersede:
        averaged = work.frame.select(by).join(
            new.select(*by, found=True), on=by, how="left", nulls_equal=True, maintain_order="left"
        )
        supersede(work, chosen & averaged["found"].fill_null(False))
    words = f"The mean of AVAL for each {listed(by)}{among(step.where)}."
    words += "".join(f" {name} is {text}." for name, text in step.summaries.items())
    new, _ = _labelled(draft, step, new, words)
    add_summaries(draft, new, step.set)


def _copy(draft: Draft[Findings], step: Records) -> None:
    work = draft.work
    by = _group(draft, step)
    # Derived before the records are copied, so that the copies have something to replace.
    work.names([*step.inherit, *(f"{name}?" for name in ("AVISIT", "AVISITN", "DTYPE", *step.set))])
    chosen = eligible(work, step.where) & originals(work)
    changed: list[str] = []
    if step.add == "copy":
        new, words = work.frame.filter(chosen), f"A copy of each record{among(step.where)}."
    elif step.add == "locf":
        visits = _visits(draft, step.visits)
        work.names([*visits.columns, "APOBLFL?"])
        if draft.spec.baseline:
            visits = visits.with_columns(APOBLFL=pl.lit("Y"))
            chosen &= ~before_baseline(work)
            if reference := draft.spec.baseline.last_before:
                chosen &= moment(work, reference).date.is_not_null()
        seen = work.frame.filter(chosen)
        new, changed = locf_records(seen, visits, by=by), visits.columns
        passed = seen.filter(pl.col("AVISITN") > visits["AVISITN"].max()).join(new, on=by, how="semi")
        if passed.height:
            names = listed(passed["AVISIT"].drop_nulls().unique().sort().to_list())
            work.inputs.note(f"LOCF goes by AVISITN, so {passed.height} results at {names} are not carried")
        words = (
            f"The last earlier value{among(step.where)}, carried to each of {listed(step.visits)} that "
            "has none."
        )
    else:
        order = work.order(step.order)
        new = extreme_records(work.frame, by=by, order=order, last=step.add == "last", where=chosen)
        words = (
            f"A copy of the {step.add} record by {listed(step.order)} for each "
            f"{listed(by)}{among(step.where)}."
        )
    new, labels = _labelled(draft, step, new.with_columns(pl.lit(True).alias(COPIED)), words)
    if draft.settled and draft.spec.baseline:
        new = new.with_columns(ABLFL=pl.lit(None, pl.String))
    before = work.frame.height
    work.append(new, changed=[*changed, *labels], kept=step.inherit)
    set_values(draft, pl.int_range(pl.len()) >= before, step.set)


def _visits(draft: Draft[Findings], names: list[str]) -> pl.DataFrame:
    work = draft.work
    known = (
        window_table(draft.spec)
        if draft.spec.windows
        else work.frame.select(work.names(["AVISIT", "AVISITN"]))
    )
    known = known.drop_nulls("AVISIT").unique(maintain_order=True)
    for name in names:
        count = known.filter(pl.col("AVISIT") == name).height
        if count != 1:
            fault = f"{name} has several values of AVISITN" if count else f"no record has the visit {name}"
            raise AdamError(fault, remedy=nearest(name, known["AVISIT"]))
    return known.filter(pl.col("AVISIT").is_in(names))
