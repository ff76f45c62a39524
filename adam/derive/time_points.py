"""What the name of a planned time point says about its side of the dose. Reading it is a guess."""

from __future__ import annotations

import re
from collections.abc import Iterable

import polars as pl

from adam.derive.spans import AFTER, BEFORE
from adam.iso8601 import duration_parts

_DOSE = (
    r"(dos|infus|inject|drug|admin|treat|medicat|vacc|inhal|applic|bolus|insert|implant|instil|ingest|nebuli"
    r"|im?p\b)"
)
_NEARBY = r"[^\w|]+(\w+[^\w|]+){0,3}?"
_AFTER_DOSE = rf"(?i)\b(post|after|following|during|mid|since|into|from){_NEARBY}{_DOSE}|\b(post|mid){_DOSE}"
_BEFORE_DOSE = rf"(?i)\bpre[\W_]*{_DOSE}|\b(before|prior to){_NEARBY}{_DOSE}"
_SAYS_AFTER = r"(?i)\bpost(\b|\d|_)|baseline\s*\+"
_SAYS_BEFORE = r"(?i)\bpre[\W_]*$|\bpre\W+(first|1st|study|am|morning)|\b(before|prior)\W*$|baseline|screen"
_LATER_DOSE = r"(?i)\b(second|2nd|third|3rd|evening|pm)\W+dose|\bend\W+(of|inf)|\beoi\b"
_POSTURE = r"(?i)supine|lying|recumbent|sitting|seated|standing|upright|\brest"
_USUAL = (
    rf"(?i)(pre)?{_DOSE}\w*|{_POSTURE[4:]}|\b(pre|before|prior|to|the|of|at|in|for|after|within|first|1st|study|am|morning"
    r"|day|baseline|screening|trough|fast(ing|ed)|(tri|re|du)plicate|reading|ecg|sample|measurement|time|point|t)\b"
    r"|hours?|hrs?|h\b|min(ute)?s?|[^\w+]|[0-9_]"
)
_USUAL_AFTER = (
    r"(?i)\b(post|mid)|\b(following|during|since|into|from|end|eoi|start|stop|completion|and|or|second|2nd|third"
    r"|3rd|evening|pm|last|previous|recent|most|iv|sc|oral|investigational|product|analysis|period|cycle|days)\b|\+"
)
# A posture is held for some minutes. A longer time beside one counts from the dose.
_LONGEST_POSTURE = 15
_UNIT = r"(?<unit>hours?|hrs?|h|minutes?|mins?|m)"
_NUMBER_FIRST = rf"(?i)(?<sign>(?:^|[\s(T])[-−])?(?<number>[0-9]*\.?[0-9]+)\s*{_UNIT}(?:\b|[0-9])"
_UNIT_FIRST = rf"(?i)\b{_UNIT}\s*(?<sign>[-−])?\+?(?<number>[0-9]*\.?[0-9]+)"
_HOURS = {"W": 168, "D": 24, "H": 1, "M": 1 / 60, "S": 1 / 3600}


def elapsed_hours(eltm: pl.Expr) -> pl.Expr:
    """An ISO 8601 duration such as -PT15M, in hours."""
    counts = duration_parts(eltm)
    hours = [counts[unit] * size for unit, size in _HOURS.items()]
    fixed = (
        pl.any_horizontal(part.is_not_null() for part in hours)
        & counts["Y"].is_null()
        & counts["MO"].is_null()
    )
    total = pl.when(fixed).then(pl.sum_horizontal(hours))
    return pl.when(eltm.str.starts_with("-")).then(-total).otherwise(total)


def stated_side(text: pl.Expr) -> pl.Expr:
    """BEFORE or AFTER where the text says so in words."""
    # In AFTER BREAKFAST, BEFORE DOSING, the clause that names the dose decides.
    clauses = text.str.replace_all(r"(?i)\b(before|prior|pre|after|post)(\b|dos)", "|$0")
    readings = {
        _AFTER_DOSE: AFTER,
        _LATER_DOSE: AFTER,
        _BEFORE_DOSE: BEFORE,
        _SAYS_AFTER: AFTER,
        _SAYS_BEFORE: BEFORE,
    }
    return pl.coalesce(pl.when(clauses.str.contains(words)).then(side) for words, side in readings.items())


def dose_of_day(time_point: pl.Expr, reference: pl.Expr) -> pl.Expr:
    """The 2 of PRE-DOSE 2, which may as well number a replicate. The evening's dose is the second."""
    number = time_point.str.extract(r"(?i)\b(?:pre|before|prior to)\W*dose\W*([0-9])\W*$").cast(pl.Int8)
    later = time_point.str.contains(r"(?i)\bpre\W*dose\W+(pm|evening)\b")
    later |= reference.str.contains(
        r"(?i)\b(pm|evening|afternoon|night|second|2nd|third|3rd)\b|dose\W*[2-4]\b"
    )
    return pl.when(later).then(2).otherwise(number)


def planned_hours(time_point: pl.Expr, elapsed: pl.Expr) -> pl.Expr:
    """How long after its dose it was planned. The end of an injection or an infusion is 0."""
    at_end = pl.when(time_point.str.contains(r"(?i)\bend\W+(of\W+)?(in[fj]|bolus)|\beoi\b")).then(0.0)
    return pl.coalesce(elapsed_hours(elapsed), _minutes(time_point) / 60, at_end)


def is_overnight(time_point: pl.Expr, elapsed: pl.Expr) -> pl.Expr:
    """Whether it is so late in a profile that it falls on the next day."""
    return planned_hours(time_point, elapsed) > 12


def is_plain(time_point: pl.Expr) -> pl.Expr:
    """Whether all of its words are usual before a dose, so that none could mean something we overlook."""
    return time_point.str.replace_all(_USUAL, "") == ""


def unread_after(text: pl.Expr, treatments: Iterable[str]) -> pl.Expr:
    """Whether it has a word that is neither usual after a dose, nor of the study's treatments."""
    words = sorted({word for name in treatments for word in re.findall(r"\w+", name)}, key=len, reverse=True)
    known = text.str.replace_all(rf"(?i)\b({'|'.join([*words, 'placebo'])})\b", "")
    return ~is_plain(known.str.replace_all(_USUAL_AFTER, " "))


def names_another_event(time_point: pl.Expr) -> pl.Expr:
    """Such as PRE-BRONCHODILATOR or POST-MEAL."""
    return time_point.str.contains(r"(?i)\b(pre|post|before|after)\W+[a-z]") & ~time_point.str.contains(
        f"(?i){_DOSE}"
    )


def posture(time_point: pl.Expr) -> pl.Expr:
    return time_point.str.extract(_POSTURE, 0).str.to_uppercase()


def is_posture(time_point: pl.Expr) -> pl.Expr:
    """Such as AFTER STANDING FOR 3 MINUTES, which says nothing of the dose."""
    return time_point.str.contains(_POSTURE) & _minutes(time_point).fill_null(1).is_between(
        1, _LONGEST_POSTURE
    )


def planned_side(time_point: pl.Expr, elapsed: pl.Expr, reference: pl.Expr) -> pl.Expr:
    """BEFORE or AFTER the dose by --TPT, or by --ELTM and --TPTREF. A time of 0 is before its start."""
    from_dose = reference.str.contains(f"(?i){_DOSE}")
    posture = is_posture(time_point).fill_null(False)
    hours = pl.when(from_dose.fill_null(~posture)).then(elapsed_hours(elapsed))
    # In 30 MIN BEFORE BREAKFAST, the number counts from something else.
    elsewhere = time_point.str.contains(r"(?i)\b(pre|before|prior)\b") | ~from_dose.fill_null(True)
    planned = pl.coalesce(hours, pl.when(~posture & ~elsewhere).then(_minutes(time_point)))
    from_end = reference.str.contains(r"(?i)\b(end|eoi|stop|completion)\b")
    by_number = (
        pl.when((planned > 0) | ((planned == 0) & from_end)).then(AFTER).when(planned <= 0).then(BEFORE)
    )
    other = reference.str.contains(
        r"(?i)\b(prior|previous|background|usual|rescue)\W+(\w+\W+)?(therap|treat|medic|drug)"
    )
    said = pl.coalesce(stated_side(time_point), by_number)
    return pl.when(~other.fill_null(False)).then(said).cast(pl.Int8)


def _minutes(text: pl.Expr) -> pl.Expr:
    """The first time in the text. In 0 H 30 MIN, that is the minutes, and in 0 H - 6 H, the end."""
    text = text.str.replace_all(r"([0-9]),([0-9]{1,2})\b", "$1.$2")
    text = text.str.replace(r"(?i)\b0[:h]([0-5][0-9])\b( ?(h|hrs?|hours?|min)\b)?", "$1 min")
    text = text.str.replace_all("[‐‑–—]", "-").str.replace(
        r"(?i)(^|[\s(])[-−]?[0-9.]+\s*(?:hours?|hrs?|h|minutes?|mins?|m)\s*(?:[-–]|to)\s*([-−+]?[0-9])",
        "$1$2",
    )
    text = text.str.replace(r"(?i)\b0+\s*(?:hours?|hrs?|h)\s*([0-9])", "$1")
    readings = []
    for pattern in (_NUMBER_FIRST, _UNIT_FIRST):
        sign, number, unit = map(text.str.extract_groups(pattern).struct.field, ("sign", "number", "unit"))
        size = pl.when(unit.str.contains("(?i)^h")).then(60).otherwise(1)
        readings.append(number.cast(pl.Float64) * size * pl.when(sign.is_null()).then(1).otherwise(-1))
    return pl.coalesce(readings)
