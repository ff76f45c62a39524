"""The spans of a dataset's dates: its records' own, and those of the doses that they are set against."""

from __future__ import annotations

import re
from contextlib import suppress

import polars as pl

from adam.builders.steps.enrolment import RANDOMISED
from adam.builders.steps.exposure import read_doses, span
from adam.derive.doses import dose_interval
from adam.derive.merges import merge, per_distinct
from adam.derive.spans import DAY, HOUR, INSTANT, MINUTE, SECOND, Span, precedes
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.sources import open_dataset
from adam.errors import AdamError
from adam.spec.datasets import DatasetSpec

# The ISO 8601 text behind a finding's date. A record that is made from several keeps the latest.
RECORDED = "~recorded"
_FIRST_DOSE = re.compile(r"TRTS|TR[0-9]{2}S|AP[0-9]{2}S|APERS")
_ENDS_TREATMENT = r"(?i)(last|final) (study )?(dos|admin|treat|inj|inf)|^eo[ts]$|discontinuation"
_ENDS_TREATMENT += r"|end of (the )?(study|trial|treat|dos)|(study|treatment) (completion|end|exit)"
# With any other word, a point may be a second randomisation, or the first dose of another drug.
_OF_THE_START = (
    r"(?i)\b(first|1st|initial|0?1|day|visit|period|part|cycle|date|time|the|of|at|study|trial|start|entry"
    r"|(dos|administ|treat|inject|infus|vaccin|screen|enrol|randomi|sign)\w*|drugs?|medication|product|im?p"
    r"|investigational|intervention|informed|consent|form|baseline|double|blind(ed)?)\b|\W"
)
_LAST_DOSE = re.compile(r"TRTE|TR[0-9]{2}E")


def recorded_text(context: BuildContext[DatasetSpec], date: str, usual: str) -> pl.Expr:
    rule = context.variable(date).date
    with suppress(Missing):
        return context.data.sql(rule.text if rule and rule.text else usual).cast(pl.String)
    return pl.lit(None, pl.String)


def record_span(data: RuleFrame, prefix: str, text: pl.Expr) -> Span:
    """A record's XDT and XDTM. Its text adds what they cannot hold: an hour alone, or a partial date."""
    if not data.try_derive(f"{prefix}DT") and not data.try_derive(f"{prefix}DTM"):
        return held(data, Span.of_text(data.frame, text))
    found = _dated(data, f"{prefix}DTM")
    if data.values(
        text.is_not_null() & (~found.known | (text.str.len_bytes() > 10) & ~found.to_the_minute)
    ).any():
        written = Span.of_text(data.frame, text)
        narrows = (written.earliest >= found.earliest) & (written.latest <= found.latest)
        found = held(data, written.only(narrows.fill_null(True)).otherwise(found))
    return found


def reference_span(data: RuleFrame, name: str) -> Span:
    """A date or datetime variable. Where that of a dose has no time, EX may still narrow its day."""
    found, prefix = _dated(data, name), name.removesuffix("M").removesuffix("DT")
    first = _FIRST_DOSE.fullmatch(prefix)
    if not name.endswith("DTM") or not (first or _LAST_DOSE.fullmatch(prefix)):
        return found
    untimed = found.known & ~found.to_the_minute
    if not data.values(untimed).any():
        return found
    try:
        doses = read_doses(data.inputs).frame.filter("dose")
    except Missing:
        return found
    each, extreme = (span("start"), pl.Expr.min) if first else (span("end"), pl.Expr.max)
    days = doses.filter(each.within_day).group_by("USUBJID", day=each.earliest.dt.date())
    days_doses = days.agg(earliest=extreme(each.earliest), latest=extreme(each.latest))
    narrower = days_doses.filter((pl.col("latest") - pl.col("earliest")).dt.total_seconds() < 86399)
    if narrower.is_empty():
        return found
    keys = data.frame.select("USUBJID", day=found.earliest.dt.date())
    joined = merge(keys, narrower, by=keys.columns)
    return held(
        data, Span(pl.lit(joined["earliest"]), pl.lit(joined["latest"])).only(untimed).otherwise(found)
    )


def relative_span(data: RuleFrame, side: str, first_dose: Span) -> Span:
    """What --STRF and --STRTPT (`side` ST), or --ENRF, --ENRTPT and --DUR (EN), say of a record."""
    found = Span.unknown()
    if data.try_derive(f"_{side}RF"):
        start, end = (_from_dm(data, name) for name in ("RFSTDTC", "RFENDTC"))
        start, said = start.otherwise(first_dose), data.col(f"_{side}RF").str.to_uppercase()
        past_end = Span(end.latest + pl.duration(seconds=1), pl.lit(None, INSTANT)).otherwise(start.onwards())
        found = (
            start.all_before().only(said == "BEFORE")
            .otherwise(past_end.only(said == "AFTER"))
            .otherwise(start.onwards().only(said.is_in(["DURING", "DURING/AFTER", "ONGOING"])))
        )  # fmt: skip
    if data.try_derive(f"_{side}RTPT"):
        said, anchor = data.col(f"_{side}RTPT").str.to_uppercase(), anchor_span(data, side, first_dose)
        # What precedes a point precedes its last instant, and often its first.
        earlier = anchor.all_before().otherwise(Span(pl.lit(None, INSTANT), anchor.latest))
        last = pl.lit(
            data.values(data.optional(f"_{side}TPT").str.contains(_ENDS_TREATMENT) & (said == "AFTER"))
        )
        last_day = Span.of_day(data.optional("TRTEDT", pl.Date))
        found = (
            last_day.days_later(1)
            .onwards()
            .only(last)
            .otherwise(earlier.only(said == "BEFORE"))
            .otherwise(anchor.only(said == "COINCIDENT"))
            .otherwise(anchor.onwards().only(said.is_in(["AFTER", "ONGOING"])))
            .otherwise(held(data, found))
        )
    if side == "EN" and data.try_derive("_DUR") and data.try_derive("_STDTC"):
        start = Span.of_text(data.frame, data.col("_STDTC"))
        lasted = start.after(data.col("_DUR").cast(pl.String))
        # Of what goes on past it, a duration is that so far, or that of each session.
        going_on = pl.any_horizontal(
            data.optional(name).str.contains("(?i)ongoing") for name in ("_ENRTPT", "_ENRF")
        )
        session = data.col("_DUR").cast(pl.String).str.starts_with("PT")
        session &= dose_interval(data.optional("_DOSFRQ")).is_not_null()
        past_it = precedes(lasted, found) | data.optional("_ENTPT").str.contains(_ENDS_TREATMENT)
        found = lasted.only(~(going_on & (session | past_it)).fill_null(False)).otherwise(found)
    return held(data, found)


def anchor_span(data: RuleFrame, side: str, first_dose: Span) -> Span:
    """--STTPT or --ENTPT, where it is a date or names a point up to the first dose."""
    text = data.optional(f"_{side}TPT")
    is_date = text.str.contains(
        r"^[0-9]{4}(-(0[1-9]|1[0-2])(-[0-3][0-9](T[0-2][0-9](:[0-5][0-9]){0,2})?)?)?$"
    )
    is_date &= (text.str.len_bytes() < 10) | text.str.head(10).str.to_date("%F", strict=False).is_not_null()
    dose = r"(?i)(first|1st|initial) (\w+ ){0,2}(dos|admin|treat|inj|inf)|start of (study )?(treat|dos|drug)"
    dose += r"|treatment start|^(day|dose|vaccination|injection|infusion) 1$"
    text = pl.when(is_date | (text.str.replace_all(_OF_THE_START, "") == "")).then(text)
    early = r"(?i)screen|consent|enrol|randomi|baseline|study (start|entry)|start of (the )?study|^visit 1$"
    dated, dosed, before = (
        pl.lit(per_distinct(data.frame, reading))
        for reading in (pl.when(is_date).then(text), text.str.contains(dose), text.str.contains(early))
    )
    found = Span.of_text(data.frame, dated).otherwise(first_dose.only(dosed))
    if data.values(random := text.str.contains("(?i)randomi").fill_null(False)).any():
        # After an open-label stage, randomisation follows the first dose.
        recorded = Span.of_text(data.frame, pl.lit(randomisation(data)))
        found = found.otherwise(recorded.only(random & precedes(first_dose, recorded)))
    return held(data, found.otherwise(first_dose.all_before().only(before)))


def randomisation(data: RuleFrame) -> pl.Series:
    """The first date on which DS has each record's subject randomised, as text."""
    try:
        ds = open_dataset(data.inputs, "DS", subjects=False)
        chosen, date = ds.col("DSDECOD").str.contains(RANDOMISED), ds.col("DSSTDTC").cast(pl.String)
    except Missing:
        return data.values(pl.lit(None, pl.String))
    dates = ds.frame.filter(chosen).group_by("USUBJID").agg(date.min())
    return merge(data.frame.select("USUBJID"), dates, by=["USUBJID"])["DSSTDTC"]


def held(data: RuleFrame, found: Span) -> Span:
    """A span worked out once, so that what is built on it stays small. It holds for the present records."""
    return Span(pl.lit(data.values(found.earliest)), pl.lit(data.values(found.latest)))


def _from_dm(data: RuleFrame, name: str) -> Span:
    dm = data.inputs.dataset("DM").frame
    if name not in dm.columns:
        return Span.unknown()
    text = merge(data.frame.select("USUBJID"), dm.select("USUBJID", name), by=["USUBJID"])
    return Span.of_text(text, pl.col(name))


def _dated(data: RuleFrame, name: str) -> Span:
    """XDT alone is a day. XDTM falls back on XDT, and an imputed part of its time counts as unknown."""
    prefix = name.removesuffix("M").removesuffix("DT")
    has_day = name.endswith("DTM") and data.try_derive(f"{prefix}DT")
    if has_day and not (data.try_derive(name) and data.frame[name].count()):
        return Span.of_day(pl.lit(data.frame[f"{prefix}DT"]))
    value = data.col(name)
    if (dtype := data.frame.schema[name]) not in (pl.Date, pl.Datetime):
        raise AdamError(f"{name} is not a date or datetime", remedy="Name one, such as TRTSDTM.")
    if dtype == pl.Date:
        return Span.of_day(pl.lit(data.frame[name]))
    imputed, value = data.optional(f"{prefix}TMF"), value.cast(INSTANT)
    # In COALESCE(TRTSDTM, RANDDT), the date becomes midnight, but still stands for its whole day.
    read = data.derivations[name].reads if any(rule.where for rule in data.rules_used(name)) else set()
    read = read if any(data.frame.schema.get(one) == pl.Datetime for one in read - {name}) else set()
    days = (
        pl.col(one).cast(INSTANT) == value for one in sorted(read) if data.frame.schema.get(one) == pl.Date
    )
    imputed = (
        pl.when(pl.any_horizontal(False, *days) & imputed.is_null()).then(pl.lit("H")).otherwise(imputed)
    )
    # Seconds of 0 were most likely not recorded, so such a time stands for its whole minute.
    length = (
        pl.when(value.is_null() | (imputed == "H"))
        .then(DAY)
        .when(imputed == "M")
        .then(HOUR)
        .when((imputed == "S") | (value.cast(pl.Int64) % MINUTE == 0))
        .then(MINUTE)
        .otherwise(SECOND)
    )
    instant = value.fill_null(pl.col(f"{prefix}DT").cast(INSTANT)) if has_day else value
    return held(data, Span.around(pl.lit(data.values(instant)), pl.lit(data.values(length.cast(pl.Int64)))))
