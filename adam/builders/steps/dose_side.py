"""Whether a finding was taken before or after a dose.

The recorded times decide where they can. Then come the planned time point, SDTM's baseline flags, and the
order of the day's time points. The setting `baseline.same_day` has the last word.
"""

from __future__ import annotations

from contextlib import suppress

import polars as pl

from adam.builders.steps.exposure import read_doses, span, treatment_names
from adam.builders.steps.series import varying_qualifiers
from adam.builders.steps.timing import RECORDED, record_span, recorded_text, reference_span
from adam.derive.doses import dose_interval
from adam.derive.merges import merge, per_distinct
from adam.derive.spans import AFTER, BEFORE, Span, order, precedes
from adam.derive.time_points import (
    dose_of_day,
    is_overnight,
    planned_side,
    posture,
    stated_side,
    unread_after,
)
from adam.derive.visit_names import day_before, leaving
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.spec.findings import Findings

# The side of the dose that the plan puts a record on, and the side that the study's `same_day` does.
PLANNED, SAME_DAY = "~planned side", "~same-day side"
# SDTM's word that a record is before the first dose: 2 for --LOBXFL, and 1 for --BLFL.
FLAGGED = "~flagged in SDTM"
# The planned side of a screening visit, which is before the dose even where its date is not known.
SCREENING = 2 * BEFORE
_SERIES = ["USUBJID", "PARAMCD"]


def offer_timing(context: BuildContext[Findings]) -> None:
    data, rule = context.data, context.spec.baseline
    data.offer(RECORDED, "", lambda: recorded_text(context, "ADT", "_DTC"))
    data.offer("~span", "", lambda: pl.struct(**vars(record_span(data, "A", data.col(RECORDED)))))
    data.offer(
        "_WHEN", "The earliest time that the record could have been taken.", lambda: when(data).earliest
    )
    data.offer(PLANNED, "", lambda: _planned(data))
    data.offer(FLAGGED, "", lambda: _flagged(data))
    if rule and context.says("baseline", "same_day"):

        def own() -> pl.Expr:
            with context.at("baseline", "same_day"):
                return pl.when(data.condition(rule.same_day)).then(BEFORE).otherwise(AFTER)

        data.offer(SAME_DAY, "", own)


def _flagged(data: RuleFrame) -> pl.Expr:
    last, baseline = (data.optional(name) == "Y" for name in ("_LOBXFL", "_BLFL"))
    return pl.when(last).then(2).when(baseline).then(1).cast(pl.Int8)


def when(data: RuleFrame) -> Span:
    return Span(*map(data.col("~span").struct.field, ("earliest", "latest")))


def dose_side(data: RuleFrame, reference: str) -> pl.DataFrame:
    """`side` of each record, missing where it stays open, and `guessed` where only the default settled it."""
    own, dose = when(data), reference_span(data, reference)
    if not any(map(data.try_derive, ("ADT", "ADTM", "_LOBXFL", "_BLFL"))):
        raise data.absent.get("ADT") or Missing("the records have no date")
    sides = data.values(order(own, dose))
    if data.try_derive("_ENDTC") or data.try_derive("_DUR"):
        # A collection that runs past the dose is not before it.
        hours = data.optional("_DUR").cast(pl.String).str.extract("^(PT.*)")
        ended = Span.of_text(data.frame, data.optional("_ENDTC")).otherwise(own.after(hours))
        sides = data.values(pl.when(precedes(dose, ended)).then(AFTER).otherwise(sides).cast(pl.Int8))
    undecided = data.values(pl.lit(sides).is_null() & dose.known)
    guessed = pl.repeat(False, len(sides), eager=True)
    if not undecided.any():
        return pl.DataFrame({"side": sides, "guessed": guessed})
    # SDTM's flags speak of the first dose alone.
    last, flagged = ((data.col(FLAGGED) == level) & reference.startswith("TRTSDT") for level in (2, 1))
    flagged |= last
    if data.values(last).any():
        # --LOBXFL is the last result before any exposure, which may be a run-in that is no treatment.
        last &= ~precedes(_first_exposure(data), Span.of_day(dose.earliest))
    planned, earlier = data.col(PLANNED), pl.lit(False)
    if reference.startswith("TRTSDT") and data.try_derive("_RFTDTC"):
        # What is after a dose of the run-in need not be after the first dose.
        earlier = precedes(Span.of_text(data.frame, pl.col("_RFTDTC")), Span.of_day(dose.earliest))
        planned = pl.when(~(earlier & (planned == AFTER)).fill_null(False)).then(planned)
    columns = {
        **vars(own),
        "dose_earliest": dose.earliest,
        "dose_latest": dose.latest,
        "planned": planned,
        "own": data.optional(SAME_DAY, pl.Int8),
        "point": data.optional("_TPTNUM", pl.Float64),
        "way": pl.struct(earlier.alias("of an earlier dose"), *varying_qualifiers(data).values()),
        "name": data.optional("_TPT"),
        "of_dose": data.optional("_TPTREF"),
        "last": last,
        "flagged": flagged,
    }
    # Only these records can be in doubt, or bear on those that are.
    near = data.values(order(own, Span.of_day(dose.earliest)).is_null() & dose.known | last)
    series = data.derive_all(_SERIES)
    rows = data.frame.select(
        *series, **columns, index=pl.int_range(pl.len()), side=sides, undecided=undecided
    )
    rows = _with_later_doses(data, rows.filter(near))
    settled = _settle(rows).filter("undecided")
    return pl.DataFrame(
        {
            "side": sides.scatter(settled["index"], settled["side"]),
            "guessed": guessed.scatter(settled["index"], settled["guessed"]),
        }
    )


def _first_exposure(data: RuleFrame) -> Span:
    """The subject's first record of a dose, whatever `dosed` says."""
    try:
        given = read_doses(data.inputs).frame.filter("given")
    except Missing:
        return Span.unknown()
    first = given.group_by("USUBJID").agg(span("start").latest.min().alias("first"))
    return _at(pl.lit(merge(data.frame.select("USUBJID"), first, by=["USUBJID"])["first"]))


def _with_later_doses(data: RuleFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """PRE-DOSE 2 follows the first dose if the day has as many doses as such time points."""
    number, by = dose_of_day(pl.col("name"), pl.col("of_dose")), ["USUBJID", "day"]
    rows = rows.with_columns(one_dose=False)
    if rows.filter("undecided", pl.col("name").is_not_null() | (number > 1)).is_empty():
        return rows
    with suppress(Missing):
        exposure = read_doses(data.inputs)
        daily = 24 / dose_interval(exposure.optional("EXDOSFRQ"))
        doses = exposure.frame.filter("dose").with_columns(day=span("start").earliest.dt.date())
        doses = doses.group_by(*by, "EXTRT").agg(
            count=pl.max_horizontal(daily.max(), pl.col("first").n_unique())
        )
        rows = merge(
            rows.with_columns(day=pl.col("earliest").dt.date()),
            doses.group_by(by).agg(pl.max("count"), total=pl.sum("count")),
            by=by,
        ).with_columns(one_dose=pl.col("total").eq_missing(1))
        later = pl.col("undecided") & (number > 1) & (number.max().over(*_SERIES, "day") <= pl.col("count"))
        data.review.warn(
            "baseline-guessed",
            "A time point like PRE-DOSE 2 is taken to precede a later dose, though it may be a replicate",
            "Have the times entered, or set `baseline.same_day`.",
            rows.filter(later, pl.col("own").is_null(), pl.col("name").str.contains("[0-9]")).select(
                *_SERIES, ATPT="name"
            ),
        )
        rows = rows.with_columns(planned=pl.when(later).then(AFTER).otherwise("planned"))
    return rows


def _settle(rows: pl.DataFrame) -> pl.DataFrame:
    side, point, day = pl.col("side"), pl.col("point"), [*_SERIES, "day"]
    # Each position, side, method or earlier dose may have its own run of time point numbers.
    run = [*day, "way", posture(pl.col("name"))]
    own, dose = (Span(pl.col(f"{of}earliest"), pl.col(f"{of}latest")) for of in ("", "dose_"))
    on_the_day, tied = own.within_day, own.to_the_minute & dose.to_the_minute
    rows = rows.with_columns(day=pl.when(on_the_day).then(own.earliest.dt.date()))
    stated = pl.when(on_the_day & ~tied).then("own")
    planned = pl.when(on_the_day | (pl.col("planned") == AFTER)).then("planned")
    screening = pl.when(pl.col("planned") == SCREENING).then(BEFORE)
    rows = rows.with_columns(side=pl.coalesce(side, stated), read=side.is_null() & stated.is_null())
    rows = rows.with_columns(side=pl.coalesce(side, screening, planned))
    last = Span(*(pl.col(end).filter("last").max().over(_SERIES) for end in ("earliest", "latest")))
    past_the_last = precedes(last, own)
    by_flag = pl.when("flagged").then(BEFORE).when(past_the_last).then(AFTER)
    rows = rows.with_columns(side=pl.coalesce(side, by_flag))
    # What follows a record that is after the dose is after it too, even if it is before a later dose.
    first_after = _at(own.latest.filter(side == AFTER).min().over(day))
    numbered = (point > point.filter(side == AFTER).min().over(run)) & ~precedes(own, first_after)
    # With no later dose, a repeat that is numbered last is before the dose if it says so.
    numbered &= ~(pl.col("one_dose") & stated_side(pl.col("name")).eq_missing(BEFORE))
    follows = precedes(first_after, own) | numbered
    rows = rows.with_columns(side=pl.when(on_the_day & pl.col("read") & follows).then(AFTER).otherwise(side))
    leads = point < point.filter(side == BEFORE).max().over(run)
    leads |= precedes(own, _at(own.earliest.filter(side == BEFORE).max().over(day)))
    rows = rows.with_columns(side=pl.coalesce(side, pl.when(on_the_day & leads).then(BEFORE)))
    default = pl.when(tied & (own.earliest > dose.earliest)).then(AFTER).when(on_the_day).then(BEFORE)
    return rows.with_columns(
        side=pl.coalesce(side, default).cast(pl.Int8), guessed=side.is_null() & on_the_day
    )


def _at(instant: pl.Expr) -> Span:
    return Span(instant, instant)


def _planned(data: RuleFrame) -> pl.Series:
    names = {"point": "_TPT", "elapsed": "_ELTM", "reference": "_TPTREF", "visit": "VISIT", "epoch": "EPOCH"}
    texts = pl.DataFrame(
        {key: data.values(data.optional(name).cast(pl.String)) for key, name in names.items()}
    )
    if data.try_derive("_STRTPT") and data.try_derive("_STTPT"):
        relative = data.values(pl.concat_str("_STRTPT", "_STTPT", separator=" "))
        texts = texts.with_columns(pl.col("point").fill_null(relative))
    point, elapsed, reference, visit, epoch = map(pl.col, names)
    screening = visit.str.contains("(?i)screen") | (epoch.str.contains("(?i)screen") & visit.is_null())
    # A time that is planned at screening too, such as 30 MIN SUPINE, does not count from the dose.
    undosed = point.is_not_null() & reference.is_null() & screening.any().over("point")
    planned = pl.when(undosed).then(stated_side(point)).otherwise(planned_side(point, elapsed, reference))
    # Nor does one that screening counts from a challenge, such as an injection of something else.
    if texts["reference"].count():
        challenge = unread_after(reference, treatment_names(data.inputs)) & screening.any().over(
            point, reference
        )
        planned = pl.when(~challenge.fill_null(False)).then(planned)
    # A baseline visit usually includes the dose.
    of_visit = stated_side(visit.str.replace("(?i)baseline", ""))
    of_visit = pl.when(leaving(visit) | visit.str.contains("(?i)follow.?up")).then(AFTER).otherwise(of_visit)
    # The 24 H sample of a profile on Day -1 is drawn on Day 1, and counts from no real dose.
    planned = pl.when(day_before(visit) & is_overnight(point, elapsed)).then(BEFORE).otherwise(planned)
    side = pl.coalesce(pl.when(screening & planned.ne_missing(AFTER)).then(SCREENING), planned, of_visit)
    return per_distinct(texts, side.cast(pl.Int8))
