"""The steps under `records`: averages, copies, extremes and LOCF."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

import polars as pl

from adam.builders.steps.baseline import before_baseline, settle_baseline
from adam.builders.steps.computed import Formula, add_parameters
from adam.builders.steps.dose_side import dose_side
from adam.builders.steps.groups import (
    COPIED,
    add_summaries,
    carried,
    originals,
    set_aside,
    set_values,
    supersede,
    unscheduled_day,
    within_period,
)
from adam.builders.steps.series import varying_qualifiers
from adam.builders.steps.timing import reference_span
from adam.builders.steps.visits import window_table
from adam.derive.records import average_records, extreme_records, locf_records
from adam.derive.selection import Order, identify, is_extreme
from adam.engine.context import BuildContext, ParameterInfo
from adam.engine.inputs import Missing
from adam.engine.kinds import eligible
from adam.engine.methods import among, listed
from adam.errors import AdamError, nearest
from adam.spec.findings import Findings, Records

_AFTER_BASELINE = ("first", "last", "locf")


def add_records(context: BuildContext[Findings], formulas: Mapping[str, Formula]) -> None:
    """Computed parameters, and then each step in turn."""
    spec = context.spec
    computed = [code for code, parameter in spec.parameters.items() if parameter.kind]
    waiting = [code for step in spec.records for code in step.codes]
    add_parameters(context, [code for code in computed if code not in waiting], formulas)
    for index, step in enumerate(spec.records):
        with context.at("records", index):
            if step.add in _AFTER_BASELINE:
                settle_baseline(context)
            elif step.add != "copy" and context.settled:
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
                add_parameters(context, step.codes, formulas)
            else:
                (_average if step.add == "average" else _copy)(context, step)


def _group(context: BuildContext[Findings], step: Records) -> list[str]:
    typed = ["BASETYPE?", "_SERIES?"] if context.settled else []
    return within_period(context.data, ["USUBJID", "PARAMCD", *typed, *step.by])


def _labelled(
    context: BuildContext[Findings], step: Records, new: pl.DataFrame, words: str
) -> tuple[pl.DataFrame, list[str]]:
    dtype = step.dtype or {"average": "AVERAGE", "locf": "LOCF"}.get(step.add)
    labels = {"DTYPE": dtype, "AVISIT": step.visit, "AVISITN": step.visit_number}
    labels = {name: value for name, value in labels.items() if value is not None}
    if key := dtype or step.visit:
        earlier = f"{context.steps[key].method} Or: " if key in context.steps else ""
        context.steps[key] = ParameterInfo(earlier + words, step.plan or "")
    context.shown.append("DTYPE")
    return new.with_columns(pl.lit(value).alias(name) for name, value in labels.items()), list(labels)


def _average(context: BuildContext[Findings], step: Records) -> None:
    data = context.data
    by = _group(context, step)
    by += unscheduled_day(context, by)
    also = carried(data, by, step.carry, same_test=True)
    also = [value for value in also if value.meta.output_name() not in step.summaries]
    also += [data.sql(text).alias(name) for name, text in step.summaries.items()]
    chosen = data.values(eligible(data, step.where) & originals(data) & ~set_aside(data))
    new = average_records(data.frame.filter(chosen), by=by, at_least=step.at_least, also=also)
    for name, text in step.summaries.items():
        if new.schema[name] == pl.List:
            raise AdamError(f"not an aggregate: {text}", remedy="Use COUNT, MAX or the like.")
        if new.is_empty() and not data.try_derive(name):
            data.assign({name: pl.lit(None, new.schema[name])})
    _review_average(context, by, chosen)
    if step.supersede:
        averaged = data.frame.select(by).join(
            new.select(*by, found=True), on=by, how="left", nulls_equal=True, maintain_order="left"
        )
        supersede(data, chosen & averaged["found"].fill_null(False))
        of_visit = step.at_least > 2 and not step.visit and not {"AVISIT", "AVISITN"}.isdisjoint(by)
        if of_visit and not context.derives("ANL01FL") and data.try_derive("ADT"):
            # One of a pair can stand in for its mean, but one day of a diary cannot for its week.
            valued = pl.lit(chosen) & pl.col("AVAL").is_not_null()
            days = data.frame.filter(valued).select((pl.col("ADT").n_unique().over(by) > 1).any()).item()
            data.review.warn(
                "incomplete-summary",
                "Too few days have a result for an average, so one day's result is analysed in its place",
                "To analyse the averages alone, write `ANL01FL: {only: DTYPE = 'AVERAGE'}` under variables.",
                data.records(valued & days & pl.lit(averaged["found"].is_null()), ["AVISIT", "ADT", "AVAL"]),
            )
    words = f"The mean of AVAL for each {listed(by)}{among(step.where)}."
    words += "".join(f" {name} is {text}." for name, text in step.summaries.items())
    new, _ = _labelled(context, step, new, words)
    add_summaries(context, new, "Added as averages", step.set)


def _review_average(context: BuildContext[Findings], by: list[str], chosen: pl.Series) -> None:
    data, valued = context.data, pl.col("AVAL").is_not_null()
    # Averaging left and right is usual. Averaging supine and standing is not.
    unlike = [name for name in varying_qualifiers(data) if name[2:] in ("POS", "METHOD") and name not in by]
    records = data.frame.select(*dict.fromkeys([*by, *unlike, "AVAL"])).filter(chosen)
    for name in unlike:
        data.review.warn(
            "unlike-results",
            f"An average pools results with different {name}",
            f"Add {name} to the step's `by`, or narrow it with `where`.",
            records.filter(valued, pl.col(name).filter(valued).drop_nulls().n_unique().over(by) > 1),
        )
    for name in [name for name in varying_qualifiers(data, ["LAT"]) if name[2:] == "LAT" and name not in by]:
        sides = pl.col(name).filter(valued).drop_nulls().n_unique()
        each = data.frame.filter(chosen).group_by(by).agg(sides=sides).filter(pl.col("sides") > 0)
        data.review.warn(
            "unlike-results",
            "An average is of both sides at some visits, and of one at others",
            f"Add {name} to the step's `by`, or set `at_least`.",
            each.filter(pl.col("sides") < pl.max("sides").over("USUBJID", "PARAMCD")).drop("sides"),
        )
    if (visit := [name for name in by if name in ("AVISIT", "AVISITN")]) and data.try_derive("ADT"):
        unplaced = records.with_columns(data.frame["ADT"].filter(chosen)).filter(
            valued, pl.col(visit[0]).is_null()
        )
        data.review.warn(
            "unlike-results",
            "An average by analysis visit pools results of different days that have none",
            "Give them a window, or leave them out with `where: AVISITN IS NOT NULL`.",
            unplaced.filter(pl.col("ADT").n_unique().over(by) > 1),
        )
    if {"VISIT", "VISITNUM"} & set(by) and data.try_derive("ADT"):
        dated = records.with_columns(data.frame["ADT"].filter(chosen)).filter(valued)
        spans = dated.group_by(by).agg(days=(pl.max("ADT") - pl.min("ADT")).dt.total_days(), size=pl.len())
        usual = pl.col("days").filter(pl.col("size") > 1).quantile(0.5, "lower").over("PARAMCD")
        data.review.warn(
            "unlike-results",
            "An average pools a visit that was repeated days later, though most are of one day",
            "Add ADT to the step's `by`.",
            spans.filter(pl.col("days") > 1, usual == 0).drop("size"),
        )
    with suppress(Missing):
        side = dose_side(data, "TRTSDTM").select(pl.when(~pl.col("guessed")).then("side")).to_series()
        sided = records.with_columns(side=side.filter(chosen)).filter(valued).drop_nulls("side")
        data.review.warn(
            "unlike-results",
            "An average pools results from before and after the first dose",
            "Add the time point or the date to the step's `by`, or narrow it with `where`.",
            sided.filter(pl.col("side").n_unique().over(by) > 1).drop("side"),
        )
    message = "A record with no value is left out of its group's average"
    data.review.guess("incomplete-average", message, records.filter(~valued, valued.any().over(by)))


def _carried_forward(
    context: BuildContext[Findings], seen: pl.DataFrame, visits: pl.DataFrame, by: list[str]
) -> pl.DataFrame:
    """Where periods share their visits, a value is carried only within its period."""
    data = context.data
    if not data.try_derive("APERIOD") or "APERIOD" in by:
        return locf_records(seen, visits, by=by)
    held = data.frame.select("APERIOD", "AVISITN").drop_nulls().unique()
    recurs = seen.select(pl.col("APERIOD").drop_nulls().n_unique().over(*by, "AVISITN").max()).item() or 0
    # One window that straddles the start of an extension does not make the visits start again.
    spans = (
        seen.group_by(*by, "APERIOD").agg(low=pl.min("AVISITN"), high=pl.max("AVISITN")).drop_nulls("APERIOD")
    )
    again = spans.sort("APERIOD").select((pl.col("low") < pl.col("high").shift().over(by)).any()).item()
    each_shared = held.join(visits, on="AVISITN", how="semi")["AVISITN"].is_duplicated().all()
    if recurs > 1 and (again or each_shared):
        # A baseline from before any period is the first's.
        period = pl.col("APERIOD").fill_null(held["APERIOD"].min())
        seen = seen.filter(pl.col("APERIOD").is_not_null() | data.optional("ABLFL").is_not_null())
        new = locf_records(seen.with_columns(period), visits, by=[*by, "APERIOD"])
        return new.join(held, on=held.columns, how="semi", maintain_order="left")
    latest = (pl.col("APERIOD") == pl.max("APERIOD").over(*by, "AVISITN")).fill_null(True)
    new = locf_records(seen.filter(latest), visits, by=by)
    strayed = new.join(held, on="AVISITN", how="semi").join(held, on=held.columns, how="anti")
    data.review.warn(
        "carried-across-periods",
        "LOCF carries a value to a visit of another period",
        "Give each period a `locf` step of its own, with `where` and its visits.",
        identify(strayed.drop_nulls("APERIOD"), ["APERIOD", "AVISIT"]),
    )
    return new


def _copy(context: BuildContext[Findings], step: Records) -> None:
    data = context.data
    by = _group(context, step)
    # Derived before the records are copied, so that the copies have something to replace.
    data.derive_all([*step.inherit, *(f"{name}?" for name in ("AVISIT", "AVISITN", "DTYPE", *step.set))])
    chosen = eligible(data, step.where) & originals(data)
    changed: list[str] = []
    if step.add == "copy":
        new, words = data.frame.filter(chosen), f"A copy of each record{among(step.where)}."
    elif step.add == "locf":
        visits = _visits(context, step.visits)
        data.derive_all([*visits.columns, "APOBLFL?", "APERIOD?", "ABLFL?"])
        if context.spec.baseline:
            visits = visits.with_columns(APOBLFL=pl.lit("Y"))
            chosen &= ~before_baseline(data)
            if reference := context.spec.baseline.last_before:
                chosen &= reference_span(data, reference).known
        chosen &= data.col("_USABLE") == "Y"
        # Where a visit has several time points, each is carried to the visits that have it.
        points = data.derive_all(["_POINT?"]) if "ATPT" not in by else []
        seen = data.frame.filter(chosen)
        at_visit = [*by, "AVISITN", *data.derive_all(["APERIOD?"])]
        if not (
            points
            and seen.drop_nulls("AVISITN").select((pl.col(points).n_unique().over(at_visit) > 1).any()).item()
        ):
            points = []
        new, changed = _carried_forward(context, seen, visits, [*by, *points]), visits.columns
        if points:
            held = data.frame.select("AVISITN", *points).unique()
            new = new.join(held, on=held.columns, how="semi", nulls_equal=True, maintain_order="left")
        _warn_of_visit_order(context, step, new, visits)
        passed = seen.filter(pl.col("AVISITN") > visits["AVISITN"].max()).join(new, on=by, how="semi")
        if passed.height:
            names = listed(passed["AVISIT"].drop_nulls().unique().sort().to_list())
            data.inputs.note(f"LOCF goes by AVISITN, so {passed.height} results at {names} are not carried")
        if (unnumbered := seen.filter(pl.col("AVISITN").is_null(), data.optional("APOBLFL") == "Y")).height:
            data.inputs.note(
                f"LOCF goes by AVISITN, so {unnumbered.height} results with none are not carried"
            )
        words = (
            f"The last earlier value{among(step.where)}, carried to each of {listed(step.visits)} that "
            "has none."
        )
    else:
        order = data.order(step.order)
        new = extreme_records(data.frame, by=by, order=order, last=step.add == "last", where=chosen)
        _warn_of_empty_copies(context, step, chosen, by, order)
        words = (
            f"A copy of the {step.add} record by {listed(step.order)} for each "
            f"{listed(by)}{among(step.where)}."
        )
    new, labels = _labelled(context, step, new.with_columns(pl.lit(True).alias(COPIED)), words)
    if context.settled and context.spec.baseline:
        new = new.with_columns(ABLFL=pl.lit(None, pl.String))
    before = data.frame.height
    data.add_records(new, f"Added by `add: {step.add}`", changed=[*changed, *labels], kept=step.inherit)
    set_values(context, pl.int_range(pl.len()) >= before, step.set)


def _warn_of_visit_order(
    context: BuildContext[Findings], step: Records, new: pl.DataFrame, visits: pl.DataFrame
) -> None:
    """A visit that an amendment adds may take the next free number, though it comes before others."""
    numbers = dict(visits.select("AVISIT", "AVISITN").rows())
    listed_numbers = pl.Series([numbers[name] for name in step.visits], dtype=pl.Float64)
    if not listed_numbers.is_sorted():
        context.data.review.warn(
            "visit-order",
            "LOCF goes by AVISITN, which has another order than the step's `visits`",
            "Derive AVISITN in the order of time, and list the visits in that order.",
            identify(new, ["AVISIT", "AVISITN"]),
        )


def _warn_of_empty_copies(
    context: BuildContext[Findings], step: Records, chosen: pl.Expr, by: list[str], order: Order
) -> None:
    data = context.data
    unusable = data.values(chosen & data.col("_USABLE").is_null())
    if unusable.any():
        concerned = pl.col("USUBJID").is_in(data.frame["USUBJID"].filter(unusable).unique().implode())
        concerned &= pl.col("PARAMCD").is_in(data.frame["PARAMCD"].filter(unusable).unique().implode())
        copied = is_extreme(data.frame, by, order, chosen & concerned, step.add == "last")
        had_one = (
            (chosen & pl.col("_USABLE").is_not_null()).any().over(by) if (copied & unusable).any() else False
        )
        data.review.warn(
            "empty-record-chosen",
            f"`add: {step.add}` copies a record with no usable result, though its group has one",
            "Add `_USABLE = 'Y'` to the step's `where`.",
            data.records(pl.lit(copied & unusable) & had_one, ["AVISIT", "ADT", "AVALC"]),
        )


def _visits(context: BuildContext[Findings], names: list[str]) -> pl.DataFrame:
    data = context.data
    known = (
        window_table(context.spec)
        if context.spec.windows
        else data.frame.select(data.derive_all(["AVISIT", "AVISITN"]))
    )
    known = known.drop_nulls("AVISIT").unique(maintain_order=True)
    for name in names:
        count = known.filter(pl.col("AVISIT") == name).height
        if count != 1:
            fault = f"{name} has several values of AVISITN" if count else f"no record has the visit {name}"
            raise AdamError(fault, remedy=nearest(name, known["AVISIT"]))
    return known.filter(pl.col("AVISIT").is_in(names))
