"""The baseline record, and what is measured against it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import polars as pl

from adam.builders.draft import Draft, ParameterInfo, moment, possible_dates
from adam.builders.inputs import Missing
from adam.builders.steps.groups import PREDOSE, add_summaries, carried, originals, supersede
from adam.builders.steps.variables import eligible
from adam.builders.steps.wording import among, listed
from adam.builders.work import Work
from adam.derive import baseline as derive
from adam.derive.phases import is_before
from adam.derive.records import average_records
from adam.derive.selection import ROW, flag, identify, leaders, mask, ranked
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


def offer_baseline(draft: Draft[Findings]) -> None:
    work, rule = draft.work, draft.spec.baseline
    if rule is None:
        return
    if rule.last_before and rule.same_day:
        work.offer(
            PREDOSE, "", lambda: draft.default(lambda: work.condition(rule.same_day), "baseline", "same_day")
        )
    when = f" on or before {rule.last_before}" if rule.last_before else ""
    words = f"Y on the last record with a result{when}{among(rule.where)}, by {listed(rule.order)}."
    words += " Tied records are averaged." * (rule.ties == "mean")
    work.offer("ABLFL", words, lambda: flag(pl.lit(_baselines(draft, rule)[0])), plan=rule.plan, across=True)
    after = f"Y on records after {rule.last_before or 'the baseline record'}."
    work.offer("APOBLFL", after, lambda: flag(_after(draft, rule)), plan=rule.plan, across=True)
    work.offer(_BASELINE, "", partial(_baseline_position, draft, rule), across=True)
    for source, name in _AT_BASELINE.items():
        words = f"{source} of the baseline record."
        work.offer(name, words, partial(_at_baseline, draft, source), plan=rule.plan, across=True)

    def against_base(function: Callable[[pl.Expr, pl.Expr], pl.Expr]) -> pl.Expr:
        return function(work.col("AVAL"), work.col("BASE"))

    work.offer("CHG", "AVAL - BASE.", partial(against_base, derive.change))
    work.offer("PCHG", "100 * (AVAL - BASE) / ABS(BASE).", partial(against_base, derive.percent_change))
    work.offer("R2BASE", "AVAL / BASE.", partial(against_base, derive.ratio))
    work.offer("SHIFT1", "BNRIND to ANRIND.", lambda: derive.shift(work.col("BNRIND"), work.col("ANRIND")))


def settle_baseline(draft: Draft[Findings]) -> None:
    """Fix the baseline for good, so that copies of records do not compete for it."""
    work, rule = draft.work, draft.spec.baseline
    if draft.settled or rule is None:
        draft.settled = True
        return
    draft.settled = True
    if rule.types:
        with draft.at("baseline", "types"):
            types = {name: work.condition(text) for name, text in rule.types.items()}
        typed = derive.with_baseline_types(work.frame, types)
        work.replace(typed.drop("BASETYPE"))
        work.offer(
            "BASETYPE",
            " ".join(f"'{name}' where {text}." for name, text in rule.types.items()),
            lambda: pl.lit(None, pl.String),
        )
        work.give({"BASETYPE": typed["BASETYPE"]})
    if rule.ties == "mean":
        _average_ties(draft, rule)
    if not work.has("ABLFL"):
        return
    work.freeze(["ABLFL"])
    if rule.visit:
        named = {"AVISIT": pl.lit(rule.visit), "AVISITN": pl.lit(rule.visit_number)}
        taken = work.optional("AVISIT") == rule.visit
        baseline = pl.col("ABLFL") == "Y"
        work.give({name: pl.when(baseline).then(value) for name, value in named.items()}, baseline | taken)


def before_baseline(work: Work) -> pl.Expr:
    """The records that the baseline has replaced, whatever the numbers of their visits."""
    if not work.has("APOBLFL"):
        return pl.lit(False)
    return work.col(_BASELINE).is_not_null() & work.col("ABLFL").is_null() & work.col("APOBLFL").is_null()


def _by(draft: Draft[Findings], rule: Baseline) -> list[str]:
    with draft.at("baseline", "by"):
        return draft.work.names(["USUBJID", "PARAMCD", "BASETYPE?", *rule.by])


def before_reference(draft: Draft[Findings], name: str) -> pl.Expr:
    """Whether a record was taken at or before the moment `name`."""
    work = draft.work
    when, reference = moment(work, "ADTM"), moment(work, name)
    same_day = work.col(PREDOSE) if work.has(PREDOSE) else True
    before = is_before(when, reference, same_day=same_day, same_time=True)
    if work.has("_DTC") and work.values(when.date).has_nulls():
        # A partial date settles it if the whole period is on one side.
        earliest, latest = possible_dates(work, "_DTC")
        before = before.fill_null(
            pl.when(latest < reference.date).then(True).when(earliest > reference.date).then(False)
        )
    return before


def _baselines(draft: Draft[Findings], rule: Baseline) -> tuple[pl.Series, pl.Series]:
    """The baseline records, and the candidates that are tied."""
    work, by = draft.work, _by(draft, rule)
    with draft.at("baseline", "where"):
        candidate = eligible(work, rule.where) & originals(work)
    candidate &= work.col("AVAL").is_not_null() | work.col("AVALC").is_not_null()
    if rule.types and "BASETYPE" in by:
        candidate &= pl.col("BASETYPE").is_not_null()
    if rule.last_before:
        with draft.at("baseline", "last_before"):
            candidate &= before_reference(draft, rule.last_before)
    # Text such as HEMOLYZED yields to an earlier number, as it is no measurement. <5 is one.
    candidate, number = pl.lit(work.values(candidate.fill_null(False))), pl.col("AVAL").is_not_null()
    if work.values(candidate & ~number).any():
        number |= work.optional("LOQIND").is_not_null()
        marked = work.frame.select(*by, (candidate & number).alias("~number"))
        candidate &= number | pl.lit(marked.select(~pl.col("~number").any().over(by)).to_series())
    with draft.at("baseline", "order"):
        rows = leaders(work.frame, by, work.order(rule.order), candidate, last=True)
    tied = mask(work.frame.height, rows.filter("tied")[ROW])
    numeric = rule.ties == "mean" and not work.frame.filter(tied)["AVAL"].has_nulls()
    if tied.any() and not numeric:
        records = work.frame.filter(tied).sort(by)
        count, codes = records["USUBJID"].n_unique(), records["PARAMCD"].unique().sort()
        raise AdamError(
            f"{count} subject{'s have' if count > 1 else ' has'} more than one baseline for "
            f"{', '.join(codes.head(5))}",
            where=draft.file.document.where("baseline"),
            records=identify(records, [*by, *(sort_key(key)[0] for key in rule.order), "AVAL"]),
            remedy="Add a variable to baseline.order"
            + ("." if rule.ties == "mean" else ', or set baseline.ties to "mean".'),
        )
    return mask(work.frame.height, rows.filter(~pl.col("tied"))[ROW]), tied


def _average_ties(draft: Draft[Findings], rule: Baseline) -> None:
    work = draft.work
    try:
        _, tied = _baselines(draft, rule)
    except Missing:
        return
    by = _by(draft, rule)
    also = carried(work, by, [], same_test=True, same_time=True)
    means = average_records(work.frame.filter(tied), by=by, also=also)
    work.freeze(["ABLFL"])
    supersede(work, tied)
    draft.steps.setdefault(
        "AVERAGE", ParameterInfo("The mean of records that are tied for baseline.", rule.plan or "")
    )
    add_summaries(draft, means.with_columns(ABLFL=pl.lit("Y")))


def _at_baseline(draft: Draft[Findings], source: str) -> pl.Series:
    work = draft.work
    return work.values(work.col(source)).gather(work.values(work.col(_BASELINE)))


def _baseline_position(draft: Draft[Findings], rule: Baseline) -> pl.Series:
    work = draft.work
    by, flagged = _by(draft, rule), work.need("ABLFL")
    shown = [name for name in work.frame.columns if name in (*by, flagged) or name[2:] == "SEQ"]
    return derive.baseline_value(work.frame.select(shown).with_row_index(ROW), ROW, by=by, flag=flagged)


def _after(draft: Draft[Findings], rule: Baseline) -> pl.Expr:
    """By date where there is one, and otherwise by the visit's number."""
    work, by = draft.work, _by(draft, rule)
    baseline = work.col("ABLFL").is_not_null()
    if rule.last_before:
        with draft.at("baseline", "last_before"):
            later = ~before_reference(draft, rule.last_before)
    else:
        places = ranked(work.frame, by, work.order(rule.order)).sort(ROW)["run"]
        later = pl.lit(places > places.gather(work.values(work.col(_BASELINE))))
        later = pl.when(work.optional("ADT", pl.Date).is_not_null()).then(later)
    if work.has("VISITNUM") and work.values(later).has_nulls():
        later = later.fill_null(work.col("VISITNUM") > pl.lit(_at_baseline(draft, "VISITNUM")))
    return later & ~baseline
