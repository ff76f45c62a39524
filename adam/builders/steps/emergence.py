"""Where an event or a medication falls against the time on treatment."""

from __future__ import annotations

import re

import polars as pl

from adam.builders.steps.timing import (
    anchor_span,
    held,
    record_span,
    recorded_text,
    reference_span,
    relative_span,
)
from adam.derive.selection import flag
from adam.derive.spans import AFTER, BEFORE, Span, order, precedes
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.occurred import happened
from adam.spec.datasets import Occurrences

# Each is true or false, and missing for a subject who was not treated. What is undecided is on treatment.
STARTED_BEFORE, ENDED_BEFORE, STARTED_BY_END = "~started before", "~ended before", "~started by end"
_SHOWN = ["ASTDT", "AENDT", "TRTSDT", "TRTSDTM"]


def offer_phases(context: BuildContext[Occurrences]) -> None:
    data = context.data
    data.offer(STARTED_BEFORE, "", lambda: _started_before(context))
    data.offer(ENDED_BEFORE, "", lambda: _ended_before(context))
    data.offer(STARTED_BY_END, "", lambda: _started_by_end(context))
    data.offer("_OCCURRED", "Y unless --OCCUR is N or --STAT is NOT DONE.", lambda: flag(happened(data)))
    words = "The earliest time that the record's start could be."
    data.offer("_WHEN", words, lambda: _own(context, "ST").earliest)


def emergent(data: RuleFrame) -> pl.Expr:
    return flag(~data.col(STARTED_BEFORE) & data.col(STARTED_BY_END))


def onset(context: BuildContext[Occurrences]) -> Span:
    """The start, narrowed by the end. One that counts as on treatment is not before the first dose."""
    data, start = context.data, _own(context, "ST")
    # A time on treatment that starts with the record's own period cannot help to find that period.
    fixed = not _reads_period(context, context.spec.on_treatment.start)
    if fixed and data.try_derive("ASTDTF") and (data.try_derive("_STRF") or data.try_derive("_STRTPT")):
        refuted = order(start, relative_span(data, "ST", _limit(context, "from"))).is_not_null()
        written = _written(context, "ST").only(refuted & data.col("ASTDTF").is_not_null())
        start = held(data, written.otherwise(start))
    vague = Span(start.earliest, pl.min_horizontal(start.latest, _own(context, "EN").latest))
    start = held(data, start.narrowed(vague).only(start.within_day).otherwise(start))
    if data.try_derive("_STRTPT"):
        said = start.narrowed(relative_span(data, "ST", Span.unknown()))
        start = held(data, said.only(start.within_day).otherwise(start))
    if fixed and data.try_derive(STARTED_BEFORE):
        first, early = _limit(context, "from"), data.col(STARTED_BEFORE)
        start = start.only(~(early.eq_missing(False) & order(start, first).eq_missing(BEFORE)))
        vague = (
            first.all_before()
            .narrowed(vague)
            .only(early)
            .otherwise(
                Span(
                    pl.max_horizontal(vague.earliest, first.earliest),
                    pl.when(vague.latest >= first.earliest).then(vague.latest),
                )
            )
        )
        start = start.only(~(early.eq_missing(True) & order(start, first).is_null()))
    return held(data, start.only(start.within_day).otherwise(vague))


def _reads_period(context: BuildContext[Occurrences], name: str, seen: frozenset[str] = frozenset()) -> bool:
    if name.startswith("APER") or name in ("TRTA", "TRTP", "TRTAN", "TRTPN"):
        return not context.derives("APERIOD")
    words = set(re.findall(r"\b[A-Z_][A-Z0-9_]*\b", context.variable(name).model_dump_json()))
    seen |= {name}
    return any(_reads_period(context, word, seen | words) for word in words - seen)


def _own(context: BuildContext[Occurrences], side: str) -> Span:
    return record_span(context.data, f"A{side}", recorded_text(context, f"A{side}DT", f"_{side}DTC"))


def _limit(context: BuildContext[Occurrences], key: str) -> Span:
    window = context.spec.on_treatment
    with context.at("on_treatment"):
        if key == "from":
            first = reference_span(context.data, window.start)
            if window.start.startswith("APERSDT") and context.data.try_derive(
                whole := f"TRT{window.start[4:]}"
            ):
                # What started before every period is set against the first dose.
                dose = reference_span(context.data, whole)
                earlier = precedes(_own(context, "ST"), dose) | precedes(_own(context, "EN"), dose)
                first = first.otherwise(dose.only(earlier))
            return first
        last = reference_span(context.data, window.until) if window.until else Span.unknown()
        return last.days_later(window.days_after)


def _side(context: BuildContext[Occurrences], side: str, limit: Span) -> pl.Series:
    """The order of the start or the end against `limit`. What was recorded outranks what was imputed."""
    data = context.data
    own = _own(context, side)
    by_date = order(own, limit)
    if not any(map(data.try_derive, [f"_{side}RF", f"_{side}RTPT", *["_DUR"] * (side == "EN")])):
        return data.values(by_date)
    relative = relative_span(data, side, _limit(context, "from"))
    imputed = data.optional(f"A{side}DTF").is_not_null()
    refuted = imputed & order(own, relative).is_not_null()
    recorded = pl.when(imputed).then(
        pl.coalesce(order(_written(context, side), limit), order(relative, limit))
    )
    return data.values(pl.coalesce(recorded, pl.when(~refuted).then(by_date), order(relative, limit)))


def _written(context: BuildContext[Occurrences], side: str) -> Span:
    """The date as it was recorded, before any imputation."""
    return Span.of_text(context.data.frame, recorded_text(context, f"A{side}DT", f"_{side}DTC"))


def _timing(data: RuleFrame) -> list[str]:
    suffixes = ("STDTC", "ENDTC", "STRF", "STRTPT", "STTPT", "ENRF", "ENRTPT", "ENTPT", "DUR")
    return [*(domain + suffix for domain in data.domains for suffix in suffixes), *_SHOWN]


def _started_before(context: BuildContext[Occurrences]) -> pl.Expr:
    data, first = context.data, _limit(context, "from")
    if not any(map(data.try_derive, ("ASTDT", "ASTDTM", "_STRF", "_STRTPT"))):
        raise data.absent.get("ASTDT") or Missing("the records have no start")
    start, ended = pl.lit(_side(context, "ST", first)), data.col(ENDED_BEFORE)
    if data.try_derive("_ENRTPT"):
        # What was ongoing at some point had started by then.
        ongoing = anchor_span(data, "EN", first).only(data.col("_ENRTPT").str.to_uppercase() == "ONGOING")
        open_start = start.is_null() | data.optional("ASTDTF").is_not_null() & (
            order(_written(context, "ST"), first).is_null()
        )
        start = pl.lit(
            data.values(pl.when(open_start & precedes(ongoing, first)).then(BEFORE).otherwise(start))
        )
    undecided = first.known & happened(data) & start.is_null() & ~ended
    message = "The dates do not say whether a record started before treatment, so it is taken not to have"
    data.review.guess("undecided-start", message, data.records(undecided, _timing(data)))
    _warn_of_unread(data, "ST", undecided, first)
    _warn_of_prior(context, "ST", undecided, first)
    if context.spec.builder == "adae":
        _warn_of_doubtful(context, start.eq_missing(BEFORE) & ~ended, first)
    return pl.when(first.known & happened(data)).then(start.eq_missing(BEFORE) | ended)


def _ended_before(context: BuildContext[Occurrences]) -> pl.Expr:
    data, first = context.data, _limit(context, "from")
    end = pl.lit(_side(context, "EN", first))
    # A recorded start outranks what is only said of the end.
    refuted = (end == BEFORE) & ~_written(context, "EN").known & precedes(first, _written(context, "ST"))
    if data.values(refuted).any():
        data.review.warn(
            "end-before-start",
            "A record is said to have ended before treatment, but its start is on treatment, and that holds",
            "Have the start or the relative timing corrected.",
            data.records(refuted, _timing(data)),
        )
        end = pl.when(refuted).then(AFTER).otherwise(end)
    if context.spec.on_treatment.overlap:
        undecided = first.known & end.is_null() & (_side(context, "ST", first) != AFTER).fill_null(True)
        message = "The dates do not say whether a record ended before treatment, so it is taken not to have"
        data.review.guess("undecided-end", message, data.records(undecided, _timing(data)))
        _warn_of_unread(data, "EN", undecided, first)
        _warn_of_prior(context, "EN", undecided, first)
    return pl.when(first.known).then(end.eq_missing(BEFORE))


def _started_by_end(context: BuildContext[Occurrences]) -> pl.Expr:
    data, last = context.data, _limit(context, "until")
    start = pl.lit(_side(context, "ST", last))
    if context.spec.on_treatment.until and data.try_derive("_STRTPT"):
        after = data.col("_STRTPT").str.to_uppercase() == "AFTER"
        unread = after & ~anchor_span(data, "ST", _limit(context, "from")).known
        data.review.warn(
            "unread-time-point",
            "A record starts AFTER a point that may be past the time on treatment, and counts as on it",
            "Give _STTPT a rule that yields the point's ISO 8601 date.",
            data.records(start.is_null() & last.known & happened(data) & unread, _timing(data)),
        )
    if context.spec.on_treatment.until and not context.spec.on_treatment.days_after:
        late = data.optional("EPOCH").str.contains("(?i)follow|post.?treat")
        late |= data.optional("_CAT").str.contains("(?i)subsequent|post.?(treat|stud)")
        data.review.warn(
            "emergence-differs",
            "A record whose start is undecided counts as on treatment, but its category or EPOCH is after it",
            "If that holds, derive _STRF as AFTER on such records.",
            data.records(start.is_null() & last.known & happened(data) & late, [*_timing(data), "EPOCH"]),
            explained=context.derives("TRTEMFL", "ONTRTFL"),
        )
    if context.spec.on_treatment.overlap and _reads_period(context, context.spec.on_treatment.start):
        goes_on = ~precedes(_own(context, "EN"), reference_span(data, "TRTEDT"))
        data.review.warn(
            "emergence-differs",
            "A record starts after its period's time on treatment, and may go on into a later period",
            "Each record is judged in one period. To judge it across all, count from TRTSDTM.",
            data.records(
                (start == AFTER) & goes_on & precedes(last, reference_span(data, "TRTEDT")), _timing(data)
            ),
        )
    return pl.when(_limit(context, "from").known & happened(context.data)).then(start.ne_missing(AFTER))


def _warn_of_prior(context: BuildContext[Occurrences], side: str, undecided: pl.Expr, first: Span) -> None:
    """The form that a record was entered on, and when, may tell what its dates do not."""
    data = context.data
    form = pl.concat_str(data.optional("_CAT"), data.optional("_SCAT"), ignore_nulls=True)
    prior = form.str.contains("(?i)prior|previous|histor|pre.?(treat|dos|stud|exist)")
    prior &= ~form.str.contains("(?i)concom|current|ongoing")
    if side == "ST":
        prior |= data.optional("EPOCH").str.contains("(?i)screen|run.?in|pre.?treat")
        if data.values(undecided & data.optional("_DTC").is_not_null()).any():
            prior |= precedes(Span.of_text(data.frame, data.col("_DTC")), first)
    shown = [domain + suffix for domain in data.domains for suffix in ("CAT", "SCAT", "DTC")]
    data.review.warn(
        "emergence-differs",
        "A record whose dates are undecided counts as on treatment, but its category, EPOCH or date of "
        "collection is before treatment",
        f"If that holds, derive _{side}RF as BEFORE on such records.",
        data.records(undecided & prior, [*_timing(data), "EPOCH", *shown]),
        explained=context.derives("TRTEMFL", "ONTRTFL"),
    )


def _warn_of_doubtful(context: BuildContext[Occurrences], before: pl.Expr, first: Span) -> None:
    data = context.data
    midnight = (
        data.optional("_STDTC").str.contains("T00:00(:00)?$")
        & order(_own(context, "ST"), Span.of_day(first.earliest)).is_null()
    )
    data.review.warn(
        "not-emergent",
        "An event on the day of the first dose is timed at midnight, which may stand for an unknown time",
        "If it does, have the time removed, and the event will count as treatment-emergent.",
        data.records(before & midnight, _timing(data)),
    )
    if data.values(imputed := before & data.optional("ASTDTF").is_not_null()).any():
        unsettled = (
            order(_written(context, "ST"), first).is_null()
            & order(relative_span(data, "ST", first), first).is_null()
        )
        data.review.warn(
            "not-emergent",
            "An event may have started on treatment, but its start is imputed to before the first dose",
            "To count it, give ASTDT `not_before: TRTSDT`.",
            data.records(imputed & unsettled, _timing(data)),
            explained=context.derives("TRTEMFL"),
        )


def _warn_of_unread(data: RuleFrame, side: str, undecided: pl.Expr, first: Span) -> None:
    if data.try_derive(f"_{side}RTPT"):
        late = data.optional(f"_{side}TPT").str.contains("(?i)end of|last|final|follow").fill_null(False)
        unread = (data.col(f"_{side}RTPT").str.to_uppercase() == "BEFORE") & ~anchor_span(
            data, side, first
        ).known
        data.review.warn(
            "unread-time-point",
            f"--{side}RTPT is BEFORE a point that cannot be dated, so the record counts as on treatment",
            f"Give _{side}TPT a rule that yields the point's ISO 8601 date.",
            data.records(undecided & unread & ~late, _timing(data)),
        )
