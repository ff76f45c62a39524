"""The baseline record, and what is measured against it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import polars as pl

from adam import sql
from adam.builders.steps.groups import PREDOSE, add_summaries, carried, originals, supersede
from adam.derive import baseline as derive
from adam.derive.phases import is_before
from adam.derive.records import average_records
from adam.derive.selection import ROW, flag, identify, leaders, mask, ranked
from adam.engine.context import BuildContext, ParameterInfo, moment, possible_dates
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.kinds import eligible
from adam.engine.methods import among, listed
from adam.errors import AdamError
from adam.spec.findings import Baseline, Findings
from adam.spec.variables import sort_key

# The position of each record's baseline record.
_BASELINE = "~baseline"
# A variable, and the one that holds its value at baseline.
_AT_BASELINE = {
    "AVAL": "BASE",
    "AVALC": "BASEC",
    "ANRIND": "BNRIND",
    "A1IND": "B1IND",
    "AVALCAT1": "BASECAT1",
    "AVALCA1N": "BASECA1N",
    "ATOXGR": "BTOXGR",
    "ATOXGRL": "BTOXGRL",
    "ATOXGRH": "BTOXGRH",
}


def offer_baseline(context: BuildContext[Findings]) -> None:
    data, rule = context.data, context.spec.baseline
    if rule is None:
        return
    if rule.last_before and rule.same_day:
        data.offer(
            PREDOSE,
            "",
            lambda: context.default(lambda: data.condition(rule.same_day), "baseline", "same_day"),
        )
    when = f" on or before {rule.last_before}" if rule.last_before else ""
    words = f"Y on the last record with a result{when}{among(rule.where)}, by {listed(rule.order)}."
    words += " Tied records are averaged." * (rule.ties == "mean")
    data.offer(
        "ABLFL", words, lambda: flag(pl.lit(_baselines(context, rule)[0])), plan=rule.plan, across=True
    )
    after = f"Y on records after {rule.last_before or 'the baseline record'}."
    data.offer("APOBLFL", after, lambda: flag(_after(context, rule)), plan=rule.plan, across=True)
    data.offer(_BASELINE, "", partial(_baseline_position, context, rule), across=True)
    for source, name in _AT_BASELINE.items():
        words = f"{source} of the baseline record."
        data.offer(name, words, partial(_at_baseline, context, source), plan=rule.plan, across=True)

    def against_base(function: Callable[[pl.Expr, pl.Expr], pl.Expr]) -> pl.Expr:
        return function(data.col("AVAL"), data.col("BASE"))

    data.offer("CHG", "AVAL - BASE.", partial(against_base, derive.change))
    data.offer("PCHG", "100 * (AVAL - BASE) / ABS(BASE).", partial(against_base, derive.percent_change))
    data.offer("R2BASE", "AVAL / BASE.", partial(against_base, derive.ratio))
    data.offer("SHIFT1", "BNRIND to ANRIND.", lambda: derive.shift(data.col("BNRIND"), data.col("ANRIND")))


def settle_baseline(context: BuildContext[Findings]) -> None:
    """Fix the baseline for good, so that copies of records do not compete for it."""
    data, rule = context.data, context.spec.baseline
    if context.settled or rule is None:
        context.settled = True
        return
    context.settled = True
    if rule.types:
        with context.at("baseline", "types"):
            types = {name: data.condition(text) for name, text in rule.types.items()}
        typed = derive.with_baseline_types(data.frame, types)
        data.keep_records(typed.drop("BASETYPE"))
        data.offer(
            "BASETYPE",
            " ".join(f"'{name}' where {sql.words(text)}." for name, text in rule.types.items()),
            lambda: pl.lit(None, pl.String),
        )
        data.assign({"BASETYPE": typed["BASETYPE"]})
    if rule.ties == "mean":
        _average_ties(context, rule)
    if not data.try_derive("ABLFL"):
        return
    data.fix(["ABLFL"])
    if rule.visit:
        named = {"AVISIT": pl.lit(rule.visit), "AVISITN": pl.lit(rule.visit_number)}
        taken = data.optional("AVISIT") == rule.visit
        baseline = pl.col("ABLFL") == "Y"
        data.assign({name: pl.when(baseline).then(value) for name, value in named.items()}, baseline | taken)


def before_baseline(data: RuleFrame) -> pl.Expr:
    """The records that the baseline has replaced, whatever the numbers of their visits."""
    if not data.try_derive("APOBLFL"):
        return pl.lit(False)
    return data.col(_BASELINE).is_not_null() & data.col("ABLFL").is_null() & data.col("APOBLFL").is_null()


def _by(context: BuildContext[Findings], rule: Baseline) -> list[str]:
    with context.at("baseline", "by"):
        return context.data.derive_all(["USUBJID", "PARAMCD", "BASETYPE?", *rule.by])


def before_reference(context: BuildContext[Findings], name: str) -> pl.Expr:
    """Whether a record was taken at or before the moment `name`."""
    data = context.data
    when, reference = moment(data, "ADTM"), moment(data, name)
    same_day = data.col(PREDOSE) if data.try_derive(PREDOSE) else True
    before = is_before(when, reference, same_day=same_day, same_time=True)
    if data.try_derive("_DTC") and data.values(when.date).has_nulls():
        # A partial date settles it if the whole period is on one side.
        earliest, latest = possible_dates(data, "_DTC")
        before = before.fill_null(
            pl.when(latest < reference.date).then(True).when(earliest > reference.date).then(False)
        )
    return before


def _baselines(context: BuildContext[Findings], rule: Baseline) -> tuple[pl.Series, pl.Series]:
    """The baseline records, and the candidates that are tied."""
    data, by = context.data, _by(context, rule)
    with context.at("baseline", "where"):
        candidate = eligible(data, rule.where) & originals(data)
    candidate &= data.col("AVAL").is_not_null() | data.col("AVALC").is_not_null()
    if rule.types and "BASETYPE" in by:
        candidate &= pl.col("BASETYPE").is_not_null()
    if rule.last_before:
        with context.at("baseline", "last_before"):
            candidate &= before_reference(context, rule.last_before)
    # Text such as HEMOLYZED yields to an earlier number, as it is no measurement. <5 is one.
    candidate, number = pl.lit(data.values(candidate.fill_null(False))), pl.col("AVAL").is_not_null()
    if data.values(candidate & ~number).any():
        number |= data.optional("LOQIND").is_not_null()
        marked = data.frame.select(*by, (candidate & number).alias("~number"))
        candidate &= number | pl.lit(marked.select(~pl.col("~number").any().over(by)).to_series())
    with context.at("baseline", "order"):
        rows = leaders(data.frame, by, data.order(rule.order), candidate, last=True)
    tied = mask(data.frame.height, rows.filter("tied")[ROW])
    numeric = rule.ties == "mean" and not data.frame.filter(tied)["AVAL"].has_nulls()
    if tied.any() and not numeric:
        records = data.frame.filter(tied).sort(by)
        count, codes = records["USUBJID"].n_unique(), records["PARAMCD"].unique().sort()
        raise AdamError(
            f"{count} subject{'s have' if count > 1 else ' has'} more than one baseline for "
            f"{', '.join(codes.head(5))}",
            where=context.file.document.where("baseline"),
            records=identify(records, [*by, *(sort_key(key)[0] for key in rule.order), "AVAL"]),
            remedy="Add a variable to baseline.order"
            + ("." if rule.ties == "mean" else ', or set baseline.ties to "mean".'),
        )
    return mask(data.frame.height, rows.filter(~pl.col("tied"))[ROW]), tied


def _average_ties(context: BuildContext[Findings], rule: Baseline) -> None:
    data = context.data
    try:
        _, tied = _baselines(context, rule)
    except Missing:
        return
    by = _by(context, rule)
    also = carried(data, by, [], same_test=True, same_time=True)
    means = average_records(data.frame.filter(tied), by=by, also=also)
    data.fix(["ABLFL"])
    supersede(data, tied)
    context.steps.setdefault(
        "AVERAGE", ParameterInfo("The mean of records that are tied for baseline.", rule.plan or "")
    )
    add_summaries(context, means.with_columns(ABLFL=pl.lit("Y")))


def _at_baseline(context: BuildContext[Findings], source: str) -> pl.Series:
    data = context.data
    return data.values(data.col(source)).gather(data.values(data.col(_BASELINE)))


def _baseline_position(context: BuildContext[Findings], rule: Baseline) -> pl.Series:
    data = context.data
    by, flagged = _by(context, rule), data.derive("ABLFL")
    shown = [name for name in data.frame.columns if name in (*by, flagged) or name[2:] == "SEQ"]
    return derive.baseline_value(data.frame.select(shown).with_row_index(ROW), ROW, by=by, flag=flagged)


def _after(context: BuildContext[Findings], rule: Baseline) -> pl.Expr:
    """By date where there is one, and otherwise by the visit's number."""
    data, by = context.data, _by(context, rule)
    baseline = data.col("ABLFL").is_not_null()
    if rule.last_before:
        with context.at("baseline", "last_before"):
            later = ~before_reference(context, rule.last_before)
    else:
        places = ranked(data.frame, by, data.order(rule.order)).sort(ROW)["run"]
        later = pl.lit(places > places.gather(data.values(data.col(_BASELINE))))
        later = pl.when(data.optional("ADT", pl.Date).is_not_null()).then(later)
    if data.try_derive("VISITNUM") and data.values(later).has_nulls():
        later = later.fill_null(data.col("VISITNUM") > pl.lit(_at_baseline(context, "VISITNUM")))
    return later & ~baseline
