"""Baselines against SDTM's own flags, and against sense."""

from __future__ import annotations

import polars as pl

from adam.build.checks.subjects import recorded
from adam.builders.steps.baseline import BASELINE, SIDE
from adam.builders.steps.dose_side import FLAGGED, PLANNED, SCREENING, when
from adam.builders.steps.exposure import treatment_names
from adam.builders.steps.groups import originals
from adam.builders.steps.series import QUALIFIERS, other_qualifiers, varying_qualifiers
from adam.builders.steps.timing import reference_span
from adam.derive.spans import AFTER, BEFORE, Span, order
from adam.derive.time_points import (
    is_plain,
    is_posture,
    names_another_event,
    planned_hours,
    posture,
    stated_side,
    unread_after,
)
from adam.engine.context import BuildContext
from adam.engine.kinds import eligible
from adam.engine.sources import ROW
from adam.spec.findings import Baseline, Findings

_FLAGGED = pl.col("ABLFL").eq_missing("Y")
_SHOWN = ["BASETYPE", "VISIT", "ATPT", "ADT", "ADTM", "AVAL", "ABLFL"]
# A result this close before a period's dose was probably meant as its baseline.
_NEAR_DAYS = 7
# ADSL's measurements are often rounded to this.
_TENTH = 0.1


def check_findings(context: BuildContext[Findings], written: list[str]) -> None:
    data, rule = context.data, context.spec.baseline
    if rule is None or "ABLFL" not in data.frame.columns or not {"ABLFL", "BASE"} & set(written):
        return
    own = context.derives("ABLFL") or any(context.says("baseline", key) for key in ("where", "types", "by"))
    _against_sdtm(
        context, own or context.derives("BASETYPE") or not (rule.last_before or "").startswith("TRTSDT")
    )
    if not context.derives("ABLFL"):
        _absent(context, rule, own)
        _unlike(context, rule, own)
        _unlike_time_points(context, rule, own)
        _windows(context, rule, written)
        if rule.last_before:
            _guessed(context, rule)
            _by_visit(context, rule.last_before)
            _by_unread_point(context, rule.last_before)
            _by_number_or_hours(context, rule.last_before)
            _against_adsl(context)


def _groups(context: BuildContext[Findings], rule: Baseline) -> list[str]:
    return context.data.derive_all(["USUBJID", "PARAMCD", "BASETYPE?", *rule.by])


def _against_sdtm(context: BuildContext[Findings], explained: bool) -> None:
    data = context.data
    for domain in data.domains:
        if name := next((n for n in (f"{domain}LOBXFL", f"{domain}BLFL") if recorded(data, n)), None):
            theirs, series = pl.col(name).eq_missing("Y"), ["USUBJID", "PARAMCD"]
            either = originals(data) & (theirs | _FLAGGED)
            records = data.records(either, [*_SHOWN, name])
            averaged = data.frame[ROW].is_null().filter(data.values(either))
            # An average stands for the records behind it.
            comparable = theirs.any().over(series) & ~(_FLAGGED & pl.col("~average")).any().over(series)
            data.review.warn(
                "baseline-differs",
                f"ABLFL differs from SDTM's {name}",
                "Compare the plan's definition with `baseline`, and state it there.",
                records.with_columns(averaged.alias("~average")).filter(comparable, theirs != _FLAGGED),
                explained=explained,
            )


def _against_adsl(context: BuildContext[Findings]) -> None:
    """A lookup by date alone, as for WEIGHTBL, can take a result from later on the day of the dose."""
    data, adsl = context.data, context.data.inputs.dataset("ADSL").frame.schema
    for code in context.parameters:
        if adsl.get(name := f"{code}BL") == pl.Float64 and all(map(data.try_derive, ("BASE", "APOBLFL"))):
            gap, at_baseline = ((data.col(name) - data.col(own)).abs() for own in ("AVAL", "BASE"))
            late = (data.col("APOBLFL") == "Y") & (data.optional("ADT") == data.optional("TRTSDT"))
            data.review.warn(
                "baseline-differs",
                f"ADSL's {name} is a result from after the dose, and not BASE",
                "Narrow its lookup by the time or the time point.",
                data.records(
                    (pl.col("PARAMCD") == code) & late & (gap < _TENTH) & (at_baseline > _TENTH),
                    [*_SHOWN, "BASE", name],
                ),
            )


def _absent(context: BuildContext[Findings], rule: Baseline, own: bool) -> None:
    data = context.data
    if not data.try_derive(BASELINE):
        return
    result = data.col("_USABLE").eq_missing("Y") & eligible(data, None) & pl.col(ROW).is_not_null()
    treated = data.optional("TRTSDT", pl.Date).is_not_null() | (not rule.last_before)
    if context.spec.builder == "adeff" and "TRT01P" in data.inputs.dataset("ADSL").columns:
        data.review.warn(
            "no-baseline",
            "A subject with a planned treatment was never dosed, and so has no baseline",
            "For intention to treat, give `baseline.last_before` and `day_one` a date that all have.",
            data.records(
                result & ~treated & pl.col(BASELINE).is_null() & data.col("TRT01P").is_not_null(), _SHOWN
            ),
            explained=context.says("baseline", "last_before"),
        )
    lacking = data.values(result & treated & pl.col(BASELINE).is_null())
    if not lacking.any():
        return
    groups = _groups(context, rule)
    first = data.frame.select(groups).filter(lacking).unique()
    data.review.guess("no-baseline", "A subject has results of a parameter, but no baseline", first)
    with_one = data.frame["PARAMCD"].filter(data.values(_FLAGGED)).unique()
    nobody = pl.lit(lacking) & data.col("AVAL").is_not_null() & ~pl.col("PARAMCD").is_in(with_one.implode())
    codes = data.frame["PARAMCD"].filter(data.values(nobody)).unique().sort()
    data.review.warn(
        "no-baseline",
        f"Nobody has a baseline of {', '.join(codes.head(8))}{' and others' * (len(codes) > 8)}",
        "Check the dates and `baseline`. If the dataset needs none, write `baseline: null`.",
        data.frame.select(groups).filter(data.values(nobody)).unique(),
        explained=own and len(with_one) > 0,
    )
    if rule.types and data.try_derive("APOBLFL") and not data.frame.drop_nulls("BASETYPE")["APOBLFL"].count():
        data.review.warn(
            "no-baseline",
            "No result after baseline is of any of `baseline.types`, so none has BASE",
            "A type's condition chooses all the records that take part in it, and not only its baseline.",
            data.records(pl.col("APOBLFL") == "Y", _SHOWN),
        )
    choosing = [step.where or "" for step in context.spec.records]
    choosing += [parameter.where or "" for parameter in context.spec.parameters.values()]
    if not rule.last_before and not context.derives("APOBLFL") and "APOBLFL" in " ".join(choosing):
        data.review.warn(
            "no-baseline",
            "A subject has no baseline and so no APOBLFL, by which the spec chooses records",
            "Give the baseline a `last_before`, or derive APOBLFL from the day or the visit.",
            first,
        )
    if len(groups) > 2 and data.try_derive("APOBLFL"):
        kinds = data.frame.select(*groups, "ABLFL", late=lacking & data.values(pl.col("APOBLFL") == "Y"))
        kinds = kinds.filter("late", _FLAGGED.any().over("PARAMCD"), ~_FLAGGED.any().over(groups[1:]))
        data.review.warn(
            "no-baseline",
            f"Nobody has a baseline for some {' and '.join(groups[2:])}, though the parameter has others",
            "Check the dates, the time points and `baseline`.",
            kinds.select(groups).drop_nulls().unique(),
            explained=context.says("baseline", "where") or context.says("baseline", "types"),
        )
    if (rule.last_before or "").startswith("APERSDT"):
        _before_period(context, lacking)


def _before_period(context: BuildContext[Findings], lacking: pl.Series) -> None:
    data = context.data
    starts = data.frame.select("USUBJID", "PARAMCD", start=data.col("APERSDT")).filter(lacking).unique()
    results = data.records(data.col("_USABLE") == "Y", [data.derive("ADT"), "VISIT", "AVAL"])
    days = (pl.col("start") - pl.col("ADT")).dt.total_days()
    data.review.warn(
        "no-baseline",
        "A period has no baseline, though there is a result in the days before its start",
        "If the period takes in those days, say so, as in `days_before_period: 1`.",
        results.join(starts, on=["USUBJID", "PARAMCD"]).filter(days.is_between(1, _NEAR_DAYS)).drop("start"),
        explained=context.says("days_before_period"),
    )


def _unlike(context: BuildContext[Findings], rule: Baseline, own: bool) -> None:
    data = context.data
    if not data.try_derive(BASELINE):
        return
    if data.try_derive("_SERIES"):
        lacking = (
            pl.col(BASELINE).is_null()
            & _FLAGGED.any().over("USUBJID", "PARAMCD")
            & pl.col("_SERIES").is_not_null().any().over("PARAMCD")
        )
        data.review.warn(
            "no-baseline",
            "A result has no baseline in its own position, location or method, though its parameter has one",
            "To compare it with that one, choose the baseline with `baseline.where`.",
            data.records(lacking & (data.col("APOBLFL") == "Y") & data.col("AVAL").is_not_null(), _SHOWN),
            explained=own,
        )
    qualifiers = other_qualifiers(data) | varying_qualifiers(data, (*QUALIFIERS, "SPEC", "SCAT"))
    for name, value in qualifiers.items():
        at_baseline = data.values(value).gather(data.values(data.col(BASELINE)))
        data.review.warn(
            "unlike-results",
            f"A result has another {name} than its baseline",
            f"Make a parameter of each {name}, with `test` and `where`, or derive BASETYPE from it.",
            data.records((value != pl.lit(at_baseline)) & (data.col("APOBLFL") == "Y"), [*_SHOWN, name]),
            explained=own and (name[2:] not in ("POS", "METHOD") or name[2:] in (rule.where or "")),
        )


def _unlike_time_points(context: BuildContext[Findings], rule: Baseline, own: bool) -> None:
    """Time points that recur before the dose, or count from something else, are kinds of measurement."""
    data = context.data
    if not (data.try_derive("_TPT") and rule.last_before) or data.frame["_TPT"].drop_nulls().n_unique() < 2:
        return
    position, point = data.values(data.col(BASELINE)), pl.col("_TPT")
    facts = {
        "first": data.frame["_TPT"].gather(position),
        "before": data.values(data.col(SIDE).struct.field("side") == BEFORE),
    }
    records = (
        data.records(pl.lit(True), [*_SHOWN, "_TPT"]).with_columns(**facts).filter(point != pl.col("first"))
    )
    points = records.select(point.unique())
    other = points.filter(is_posture(point) | names_another_event(point))["_TPT"]
    undosed = points.filter(stated_side(point).is_null())["_TPT"]
    recurs = pl.col("before").any().over("USUBJID", "PARAMCD", "_TPT") & point.is_in(undosed.implode())
    paired = point.is_in(other.implode()) & (
        is_posture(pl.col("first")) | names_another_event(pl.col("first"))
    )
    data.review.warn(
        "unlike-results",
        "A result is compared with the baseline of another time point",
        "For a baseline of each time point, write `BASETYPE: ATPT` under variables.",
        records.filter(~pl.col("before") & (recurs | paired)).drop(*facts, "_TPT"),
        explained=own or context.derives("BASETYPE"),
    )


def _windows(context: BuildContext[Findings], rule: Baseline, written: list[str]) -> None:
    """Windows go by the day, so the day of the dose may hold results from both sides of it."""
    data = context.data
    if not (context.spec.windows and rule.last_before and "ANL01FL" in written):
        return
    result = data.col("_USABLE").eq_missing("Y") & originals(data) & pl.col(ROW).is_not_null()
    data.review.warn(
        "undated-result",
        "A result after the dose has no study day, and so is in no window",
        "Have the date completed, or impute it, as in `ADT: {date: {impute: day}}`.",
        data.records(
            result
            & data.col("ADY").is_null()
            & data.col("AVISIT").is_null()
            & (data.optional("APOBLFL") == "Y"),
            [*_SHOWN, *(f"{domain}DTC" for domain in data.domains)],
        ),
    )
    side, target = data.col(SIDE).struct.field("side"), data.col("AWTARGET")
    baseline_visit = data.col("AVISIT").str.contains("(?i)^baseline$")
    astray = ((side == BEFORE) & (target > 1)) | ((side == AFTER) & baseline_visit)
    data.review.warn(
        "window-side",
        "A result from before the dose is analysed at a later visit, or one from after it at the baseline",
        "Name the baseline's visit with `baseline.visit`, or amend the windows or ANL01FL.",
        data.records(
            astray & (pl.col("ANL01FL") == "Y") & data.optional("DTYPE").is_null(), [*_SHOWN, "AVISIT"]
        ),
        explained=context.derives("AVISIT"),
    )


def _guessed(context: BuildContext[Findings], rule: Baseline) -> None:
    data = context.data
    side, guessed = map(data.col(SIDE).struct.field, ("side", "guessed"))
    result = data.col("_USABLE").eq_missing("Y") & originals(data) & eligible(data, None)
    shown = [*_SHOWN, *(f"{domain}DTC" for domain in data.domains)]
    message = "A result on the day of the dose is taken as before it, as nothing recorded says otherwise"
    data.review.guess("same-day", message, data.records(result & guessed & (side == BEFORE), shown))
    dose_day = order(when(data), Span.of_day(reference_span(data, rule.last_before or "").earliest)).is_null()
    planned = data.optional("_TPT").is_not_null() & when(data).within_day & dose_day & result
    if data.values(planned).any():
        said = data.records(planned, [*shown, "_TPT"]).with_columns(
            side=data.values(side).filter(data.values(planned))
        )
        late = (pl.col("side") == AFTER) & ~(pl.col("side") == BEFORE).any().over("USUBJID", "PARAMCD")
        early = (pl.col("side") == BEFORE) & ~names_another_event(pl.col("_TPT"))
        stated = stated_side(pl.col("_TPT"))
        untimed = order(when(data), reference_span(data, rule.last_before or "")).is_null()
        read = data.records(
            planned & untimed & _FLAGGED & ~guessed & data.col(FLAGGED).is_null(), [*shown, "_TPT"]
        )
        data.review.warn(
            "baseline-guessed",
            "An untimed result is the baseline by a time point that we can read only in part",
            "Say which untimed results are before the dose with `baseline.same_day`.",
            read.filter(~is_plain(pl.col("_TPT"))).drop("_TPT"),
            explained=context.says("baseline", "same_day") or context.says("baseline", "where"),
        )
        data.review.warn(
            "time-point-differs",
            "A result's time puts it on the other side of the dose than its time point does",
            "Have the times checked. The recorded time is what counts.",
            said.filter((early & (stated == AFTER)) | (late & (stated == BEFORE))).drop("side", "_TPT"),
        )
    if data.values(result & guessed).any():
        point, visit, groups = data.optional("_TPT"), data.optional("VISIT"), _groups(context, rule)
        facts = {"flagged": _FLAGGED, "point": point, "visit": visit, "day": when(data).earliest}
        rows = (
            data.records(pl.lit(True), [*groups, *shown])
            .with_columns(**{name: data.values(value) for name, value in facts.items()})
            .filter(data.values(result & guessed))
        )
        point, visit = pl.col("point"), pl.col("visit")
        # Beside PRE-DOSE SUPINE, the 5 of 5 MIN SUPINE may count from the dose.
        points = data.frame.select(data.optional("_TPT").alias("point")).unique()
        of_dose = points.filter(~is_posture(point) | stated_side(point).is_not_null())
        postures = of_dose.select(posture(point)).to_series().implode()
        unread = point.is_not_null() & (~is_posture(point) | posture(point).is_in(postures))
        usual = visit.str.contains(r"(?i)\bd(ay)? ?0?[01]\b|c1d1|week 0|baseline|randomi") | (
            visit == visit.mode().sort().first()
        )
        unusual = visit.str.contains("(?i)unsch|unplanned|repeat|retest") | ~usual
        several = pl.struct(visit, "day").n_unique().over(groups) > 1
        data.review.warn(
            "baseline-guessed",
            "A result from the day of the dose counts as before it, and may have been taken after it",
            "Say which untimed results are before the dose with `baseline.same_day`.",
            rows.filter(unread | (pl.col("flagged") & (several | unusual))).drop(*facts),
        )
    if data.try_derive("_RFTDTC") and rule.last_before:
        dose, counted_from = (
            reference_span(data, rule.last_before),
            Span.of_text(data.frame, pl.col("_RFTDTC")),
        )
        data.review.warn(
            "baseline-guessed",
            "An untimed baseline from the day of the dose has a later dose as its --RFTDTC",
            "Say which untimed results are before the first dose with `baseline.same_day`.",
            data.records(
                _FLAGGED & order(when(data), dose).is_null() & (order(counted_from, dose) == AFTER), shown
            ),
            explained=context.says("baseline", "same_day"),
        )
    if context.derives("ADT") and data.try_derive("_DTC") and rule.last_before:
        written = Span.of_text(data.frame, pl.col("_DTC"))
        data.review.warn(
            "baseline-guessed",
            "The spec's own ADT puts a baseline on the day of the dose, though its --DTC is after the dose",
            "Say which results of that day are before the dose with `baseline.same_day`.",
            data.records(
                _FLAGGED & guessed & (order(written, reference_span(data, rule.last_before)) == AFTER), shown
            ),
        )
    if context.derives("ADT") and data.try_derive("ADTF") and data.try_derive("_DTC") and rule.last_before:
        unsure = order(
            Span.of_text(data.frame, pl.col("_DTC")), reference_span(data, rule.last_before)
        ).is_null()
        unsure &= pl.col("ADTF").is_not_null() & data.col(PLANNED).ne_missing(SCREENING)
        data.review.warn(
            "baseline-guessed",
            "Imputing its date alone makes a result the baseline",
            "Have the date completed, or narrow `baseline.where`.",
            data.records(_FLAGGED & unsure, shown),
        )
    reference = data.optional(rule.last_before.removesuffix("M") if rule.last_before else "", pl.Date)
    data.review.warn(
        "undated-result",
        "A result's date does not place it before or after the dose, so it is not analysed as either",
        "Have the date completed, or impute it, as in `ADT: {date: {impute: day}}`.",
        data.records(
            result
            & pl.col(ROW).is_not_null()
            & side.is_null()
            & reference.is_not_null()
            & data.col("APOBLFL").is_null(),
            shown,
        ),
    )


def _by_visit(context: BuildContext[Findings], reference: str) -> None:
    """WITHDRAWAL or FOLLOW-UP may be in the name of the visit at which treatment starts."""
    data = context.data
    unsure = ~data.optional("VISIT").str.contains("(?i)early|terminat|post|after")
    by_visit = data.optional("_TPT").is_null() & (data.col(PLANNED) == AFTER) & originals(data)
    by_visit &= order(when(data), reference_span(data, reference)).is_null() & when(data).within_day
    if (chosen := data.values(by_visit & unsure).fill_null(False)).any():
        side, day = data.col(SIDE).struct.field("side"), when(data).earliest.dt.date()
        days = data.frame.select("USUBJID", day=day, side=side, chosen=chosen)
        alone = pl.col("chosen") & pl.col("side").eq_missing(AFTER).all().over("USUBJID", "day")
        data.review.warn(
            "baseline-guessed",
            "A subject's results on the day of the dose count as after it, by the name of their visit",
            "Say which untimed results are before the dose with `baseline.same_day`.",
            data.records(pl.lit(days.select(alone).to_series()), _SHOWN),
            explained=context.says("baseline", "same_day"),
        )


def _by_number_or_hours(context: BuildContext[Findings], reference: str) -> None:
    """Results that count as after the dose by the number of their visit, or by hours that cannot be its."""
    data, side = context.data, context.data.col(SIDE).struct.field("side")
    if not data.try_derive("APOBLFL"):
        return
    after = (pl.col("APOBLFL") == "Y") & originals(data)
    if data.values(after & side.is_null()).any() and data.try_derive("VISITNUM"):
        early = ((side == BEFORE).mean().over("VISITNUM") > 0.5) | (data.optional("VISITDY", pl.Float64) <= 1)
        data.review.warn(
            "undated-result",
            "A result with no full date counts as after the dose, though its visit is usually before it",
            "Have the date completed, or impute it, as in `ADT: {date: {impute: day}}`.",
            data.records(after & side.is_null() & early, _SHOWN),
        )
    untimed = when(data).within_day & order(when(data), reference_span(data, reference)).is_null()
    if (chosen := data.values(after & untimed & data.optional("_TPT").is_not_null()).fill_null(False)).any():
        point = pl.lit(data.frame["_TPT"].filter(chosen))
        data.review.warn(
            "baseline-guessed",
            "An untimed result on the day of the dose counts as after it, by a time point a day later",
            "Have the date corrected, or say which results are before the dose with `baseline.same_day`.",
            data.records(chosen, _SHOWN).filter(
                planned_hours(point, pl.lit(None, pl.String)) >= 22,
                ~point.str.contains(r"(?i)[0-9h] ?(-|to) ?[0-9]"),
            ),
            explained=context.says("baseline", "same_day"),
        )


def _by_unread_point(context: BuildContext[Findings], reference: str) -> None:
    """POST-MEAL, or 30 MIN after an injection of something else, may be before the dose."""
    data = context.data
    after = data.optional("_TPT").is_not_null() & (data.col(PLANNED) == AFTER) & originals(data)
    after &= order(when(data), reference_span(data, reference)).is_null() & when(data).within_day
    after &= (data.col(SIDE).struct.field("side") == AFTER) & data.optional("TRTSDT", pl.Date).is_not_null()
    if (chosen := data.values(after).fill_null(False)).any():
        names = treatment_names(data.inputs)
        point, of_dose = (
            pl.lit(data.values(data.optional(name)).filter(chosen)) for name in ("_TPT", "_TPTREF")
        )
        unread = unread_after(point, names) & ~point.str.contains(r"(?i)(post|after)\W*(\w+ )?dos")
        # AFTER 30 MINUTES SUPINE may be a rest before the sample.
        unread |= (
            posture(point).is_not_null() & point.str.contains("(?i)after|rest") & stated_side(point).is_null()
        )
        data.review.warn(
            "baseline-guessed",
            "An untimed result counts as after the dose by a time point that we can read only in part",
            "Say which untimed results are before the dose with `baseline.same_day`.",
            data.records(chosen, _SHOWN).filter(unread | unread_after(of_dose, names)),
            explained=context.says("baseline", "same_day") or context.says("baseline", "where"),
        )
