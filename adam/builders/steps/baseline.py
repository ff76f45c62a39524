"""The baseline record, and what is measured against it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import polars as pl

from adam import sql
from adam.builders.steps.dose_side import FLAGGED, PLANNED, SCREENING, dose_side, when
from adam.builders.steps.groups import add_summaries, carried, originals, supersede
from adam.builders.steps.series import joined, series_parts, varying_qualifiers
from adam.builders.steps.timing import reference_span
from adam.builders.steps.visits import is_unscheduled
from adam.derive import baseline as derive
from adam.derive.records import average_records
from adam.derive.selection import ROW, flag, identify, leaders, mask, ranked
from adam.derive.spans import AFTER, BEFORE, Span, order, precedes
from adam.engine.context import BuildContext, ParameterInfo
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.kinds import eligible
from adam.engine.methods import among, ordering
from adam.errors import AdamError
from adam.spec.findings import Baseline, Findings
from adam.spec.variables import sort_key

# The position of each record's baseline record.
BASELINE = "~baseline"
# Each record's `side` of `last_before`, and whether that was `guessed`.
SIDE = "~side"
_CANDIDATE = "~candidate"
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
    data.offer(SIDE, "", lambda: _side(context, rule))
    data.offer(_CANDIDATE, "", lambda: _candidates(context, rule), across=True)
    words = "Highest on the candidates for the baseline that no other is known to follow."
    data.offer("_RECENCY", words, lambda: _recency(context, rule), across=True)
    limit = f" on or before {rule.last_before}" if rule.last_before else ""
    words = f"Y on the last record with a usable result{limit}{among(rule.where)}, by {ordering(rule.order)}."
    words += " Tied records are averaged." * (rule.ties == "mean")
    data.offer(
        "ABLFL", words, lambda: flag(pl.lit(_baselines(context, rule)[0])), plan=rule.plan, across=True
    )
    after = f"Y on records after {rule.last_before or 'the baseline record'}."
    data.offer("APOBLFL", after, lambda: flag(_after(context, rule)), plan=rule.plan, across=True)
    data.offer(BASELINE, "", partial(_baseline_position, context, rule), across=True)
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
    if context.settled:
        return
    context.settled = True
    if rule and rule.types:
        with context.at("baseline", "types"):
            types = {name: data.condition(text) for name, text in rule.types.items()}
        typed = derive.with_baseline_types(data.frame, types)
        data.keep_records(typed.drop("BASETYPE"), "Repeated for a further type of baseline")
        words = " ".join(f"'{name}' where {sql.words(text)}." for name, text in rule.types.items())
        data.offer("BASETYPE", words, lambda: pl.lit(None, pl.String))
        data.assign({"BASETYPE": typed["BASETYPE"]})
    _separate_series(context, rule)
    if rule is None:
        return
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


def _separate_series(context: BuildContext[Findings], rule: Baseline | None) -> None:
    """Each series has its own analysed records, and its own baseline unless the spec tells them apart."""
    data = context.data
    if not varying_qualifiers(data):
        return
    results = pl.lit(data.values(eligible(data, None) & originals(data) & data.col("_USABLE").is_not_null()))
    if not (parts := series_parts(data, results, [])):
        return
    words = f"{', '.join(parts)}, for a parameter that is measured in several ways at one visit."
    series = data.values(joined([*parts.values()]))
    data.offer("_SERIES", words, lambda: pl.lit(None, pl.String))
    data.assign({"_SERIES": series})
    if rule and not context.derives("ABLFL"):
        with context.at("baseline", "where"):
            results &= data.condition(rule.where)
        if not (parts := series_parts(data, results, ["BASETYPE?", *rule.by])):
            return
        given = [pl.col("BASETYPE")] if data.try_derive("BASETYPE") else []
        types = data.values(joined([*given, *parts.values()]))
        types = data.values(pl.when(given[0].is_not_null()).then(types)) if given else types
        data.offer("BASETYPE", words, lambda: pl.lit(None, pl.String))
        data.assign({"BASETYPE": types})
        data.inputs.note(f"BASETYPE gives each {' and '.join(parts)} its own baseline")
    context.shown += [name for name in parts if name not in context.spec.variables]


def before_baseline(data: RuleFrame) -> pl.Expr:
    """The records that the baseline has replaced, whatever the numbers of their visits."""
    if not data.try_derive("APOBLFL"):
        return pl.lit(False)
    return data.col(BASELINE).is_not_null() & data.col("ABLFL").is_null() & data.col("APOBLFL").is_null()


def _by(context: BuildContext[Findings], rule: Baseline) -> list[str]:
    with context.at("baseline", "by"):
        return context.data.derive_all(["USUBJID", "PARAMCD", "BASETYPE?", *rule.by])


def _side(context: BuildContext[Findings], rule: Baseline) -> pl.Series:
    if rule.last_before is None:
        raise Missing("the baseline has no date")
    with context.at("baseline", "last_before"):
        return dose_side(context.data, rule.last_before).to_struct()


def _candidates(context: BuildContext[Findings], rule: Baseline) -> pl.Expr:
    data = context.data
    with context.at("baseline", "where"):
        candidate = eligible(data, rule.where) & originals(data) & (data.col("_USABLE") == "Y")
    if rule.types and data.try_derive("BASETYPE"):
        candidate &= pl.col("BASETYPE").is_not_null()
    if rule.last_before:
        candidate &= data.col(SIDE).struct.field("side") == BEFORE
    return candidate.fill_null(False)


def _recency(context: BuildContext[Findings], rule: Baseline) -> pl.Series:
    """0 where another candidate is known to be later. Otherwise 2, or 1 if it only may be before the dose."""
    data, by = context.data, _by(context, rule)
    candidate, taken = data.values(data.col(_CANDIDATE)), when(data)
    guessed = data.col(SIDE).struct.field("guessed") if rule.last_before else pl.lit(False)
    if rule.ties == "mean":
        # SDTM flags just one of the readings that are to be averaged.
        guessed |= data.col(FLAGGED).is_not_null() & ~taken.to_the_minute
    facts = {"earliest": taken.earliest, "latest": taken.latest, "guessed": guessed}
    day = Span.of_day(reference_span(data, rule.last_before).earliest) if rule.last_before else taken
    facts |= {"screening": data.col(PLANNED).eq_missing(SCREENING), "of_dose": order(taken, day).is_null()}
    rows = data.frame.select(*by, **facts).filter(candidate)
    last = Span(pl.col("earliest").max().over(by), pl.col("latest"))
    passed = precedes(Span(pl.col("earliest"), pl.col("latest")), last)
    # A screening with no full date is surely before the dose, but is no rival to a result of that day.
    sure = ~pl.col("guessed") & pl.col("dated")
    rows = rows.with_columns(passed=passed, dated=Span(pl.col("earliest"), pl.col("latest")).within_day)
    rival = (pl.col("dated") & ~pl.col("screening") & ~pl.col("passed") & pl.col("of_dose")).any().over(by)
    rows = rows.with_columns(passed=pl.col("passed") | (pl.col("screening") & ~pl.col("dated") & rival))
    doubtful = pl.col("guessed") & (sure & ~pl.col("passed")).any().over(by)
    ranks = rows.select(pl.when("passed").then(0.0).when(doubtful).then(1.0).otherwise(2.0))
    return pl.repeat(0.0, data.frame.height, eager=True).scatter(candidate.arg_true(), ranks.to_series())


def _baselines(context: BuildContext[Findings], rule: Baseline) -> tuple[pl.Series, pl.Series]:
    """The baseline records, and the candidates that are tied."""
    data, by = context.data, _by(context, rule)
    candidate = data.col(_CANDIDATE)
    with context.at("baseline", "order"):
        keys = data.order(rule.order)
        if rule.ties == "error":
            keys += data.order(["_LOBXFL?", "_BLFL?"])
        rows = leaders(data.frame, by, keys, candidate, last=True)
    tied = mask(data.frame.height, rows.filter("tied")[ROW])
    numeric = rule.ties == "mean" and not data.frame.filter(tied)["AVAL"].has_nulls()
    if tied.any() and not numeric:
        records = data.frame.filter(tied).sort(by)
        count, codes = records["USUBJID"].n_unique(), records["PARAMCD"].unique().sort()
        raise AdamError(
            f"{count} subject{'s have' if count > 1 else ' has'} more than one baseline for "
            f"{', '.join(codes.head(5))}",
            where=context.file.document.where("baseline"),
            records=identify(
                records, [*by, "ADT", *(sort_key(key)[0] for key in rule.order if key != "_RECENCY"), "AVAL"]
            ),
            remedy=f"Add a variable to baseline.order, which is now [{', '.join(map(_quoted, rule.order))}]"
            + ("." if rule.ties == "mean" else ', or set baseline.ties to "mean".'),
        )
    return mask(data.frame.height, rows.filter(~pl.col("tied"))[ROW]), tied


def _quoted(key: str) -> str:
    return f'"{key}"' if "?" in key else key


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
    add_summaries(context, means.with_columns(ABLFL=pl.lit("Y")), "Added as the mean of tied baselines")


def _at_baseline(context: BuildContext[Findings], source: str) -> pl.Series:
    data, rule = context.data, context.spec.baseline
    values = data.values(data.col(source)).gather(data.values(data.col(BASELINE)))
    if (
        source == "AVAL"
        and rule
        and rule.ties == "mean"
        and not (context.settled or context.derives("ABLFL"))
    ):
        # A computed parameter may read CHG before the mean of tied baselines is a record.
        by, tied = _by(context, rule), _baselines(context, rule)[1]
        rows = data.frame.select(*by, value=pl.when(tied).then(data.col("AVAL")))
        values = values.fill_null(rows.select(pl.mean("value").over(by)).to_series())
    return values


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
        later = data.col(SIDE).struct.field("side") == AFTER
    else:
        position, taken = data.values(data.col(BASELINE)), when(data)
        keys = [key for key in rule.order if key != "_RECENCY"]
        places = ranked(data.frame, by, data.order(keys)).sort(ROW)["run"]
        later = pl.when(data.optional("ADT", pl.Date).is_not_null()).then(places > places.gather(position))
        if keys != rule.order:
            at_baseline = Span(
                *(pl.lit(data.values(end).gather(position)) for end in (taken.earliest, taken.latest))
            )
            later = pl.coalesce(order(taken, at_baseline) == AFTER, later)
    if data.try_derive("VISITNUM") and data.values(later).has_nulls():
        # These visits follow the baseline's by their numbers, but need not follow the dose.
        early = data.optional("VISIT").str.contains(r"(?i)\bday *(0?1|0|-[0-9]+)\b|baseline|randomi|screen")
        early = early.fill_null(False) | is_unscheduled(data) | (data.col(PLANNED) < 0).fill_null(False)
        by_visit = data.col("VISITNUM") > pl.lit(_at_baseline(context, "VISITNUM"))
        later = later.fill_null(pl.when(~early | (not rule.last_before)).then(by_visit))
    return later & ~baseline
