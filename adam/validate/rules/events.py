"""Occurrences, and times to an event."""

import polars as pl

from adam.validate.data import OCCDS, TTE, Data, Hit, Hits
from adam.validate.rule import EVENT_TIME, OCCURRENCE, OURS, rule
from adam.validate.rules.dates import days_between
from adam.validate.rules.pairs import determined

_SYSTEM, _TERM = r"[A-Z]{2}(BODSYS|SOC|CLAS)", r"[A-Z]{2}(BODSYS|SOC|CLAS|DECOD)"
_FIRSTS = {r"AOCCI?FL": "", r"AOCCSI?FL": _SYSTEM, r"AOCCPI?FL": _TERM}
_UNITS_IN_DAYS = (1, 7, 30.4375, 365.25)


@rule(
    "OCCR01",
    "warning",
    OCCURRENCE,
    "A first-occurrence flag marks one record of a subject, class or term in a period.",
    OCCDS,
)
def first_occurrence(data: Data) -> Hits:
    for pattern, level in _FIRSTS.items():
        for flag in data.named(pattern, "text") if data.has("USUBJID") else []:
            group = data.present("USUBJID", "APERIOD", "TRTA", *data.named(level))
            several = data.yes(flag) & (data.yes(flag).sum().over(group) > 1)
            yield from data.where(several, f"{flag} marks more than one record", flag, *group)


@rule("OCCR02", "warning", OURS, "A treatment-emergent record does not start before TRTSDT.", OCCDS)
def emergent(data: Data) -> Hits:
    subjects = data.frame if data.has("TRTSDT") else data.from_adsl("TRTSDT")
    if subjects is not None and subjects["TRTSDT"].dtype == pl.Date and data.has("ASTDT", of="date"):
        # A plan may count an event whose start is partly unknown, whatever date it imputes.
        known = pl.col("ASTDTF").is_null() if data.has("ASTDTF") else pl.lit(True)
        early = data.yes("TRTEMFL") & known & (pl.col("ASTDT") < subjects["TRTSDT"])
        message = "TRTEMFL is Y but ASTDT is before TRTSDT"
        yield from data.where(early, message, "TRTEMFL", "ASTDT", first_dose=subjects["TRTSDT"])


@rule("OCCR03", "error", OCCURRENCE, "The reported term (`--TERM`, `--TRT`) is never missing.", OCCDS)
def terms(data: Data) -> Hits:
    # A second such variable was merged in from another domain, and may well be missing.
    if names := data.named("[A-Z]{2}(TERM|TRT)"):
        yield from data.where(pl.all_horizontal(pl.col(names).is_null()), f"{names[0]} is missing", names[0])


@rule("OCCR04", "warning", OURS, "An adverse event is coded to a preferred term and a body system.", OCCDS)
def coded(data: Data) -> Hits:
    for name in data.present("AEDECOD", "AEBODSYS") if data.has("AETERM") else []:
        uncoded = pl.col(name).is_null() & pl.col("AETERM").is_not_null()
        yield from data.where(uncoded, f"{name} is missing", name, "AETERM")


@rule("OCCR05", "warning", OURS, "A preferred term is under one body system.", OCCDS)
def one_system(data: Data) -> Hits:
    for system, term in data.twins("([A-Z]{2})BODSYS", r"\1DECOD"):
        yield from determined(data, system, term)


def _timed(data: Data) -> pl.Expr:
    """Records of the parameters that are times to an event, as a dataset may hold others too."""
    if not data.has("CNSR", "PARAMCD"):
        return pl.lit(False)
    return pl.col("CNSR").is_not_null().any().over("PARAMCD")


@rule("TTEV01", "error", EVENT_TIME, "CNSR is there, and is 0 for an event or a positive whole number.", TTE)
def censoring(data: Data) -> Hits:
    if not data.has("CNSR"):
        yield Hit("CNSR", "there is no CNSR")
    elif data.has("CNSR", of="number"):
        code = pl.col("CNSR")
        timed = pl.col("AVAL").is_not_null() if data.has("AVAL") else pl.lit(True)
        wrong = (code < 0) | (code != code.floor()) | (code.is_null() & timed & _timed(data))
        yield from data.where(wrong, "CNSR is not 0 or a positive whole number", "CNSR", "AVAL")


@rule("TTEV02", "error", OURS, "A record with a CNSR has a time, AVAL, that is not negative.", TTE)
def times(data: Data) -> Hits:
    if data.has("AVAL", "CNSR", of="number"):
        wrong = pl.col("CNSR").is_not_null() & (pl.col("AVAL") < 0).fill_null(True)
        yield from data.where(wrong, "AVAL is missing or negative", "AVAL", "CNSR")


@rule("TTEV03", "error", OURS, "The event or censoring is not before STARTDT or STARTDTM.", TTE)
def origin(data: Data) -> Hits:
    for start, end, kind in (("STARTDT", "ADT", "date"), ("STARTDTM", "ADTM", "datetime")):
        if data.has(start, end, of=kind):
            early = (pl.col(end) < pl.col(start)) & _timed(data)
            yield from data.where(early, f"{end} is before {start}", end, start)


@rule(
    "TTEV04",
    "warning",
    OURS,
    "Where most of a parameter's AVAL follow from STARTDT and ADT in one way, all do.",
    TTE,
)
def elapsed(data: Data) -> Hits:
    if data.has("STARTDT", "ADT", of="date") and data.has("AVAL", of="number") and data.has("PARAMCD"):
        ways = [
            (days_between("STARTDT", "ADT") + first) / unit for unit in _UNITS_IN_DAYS for first in (1, 0)
        ]
        fits = [(pl.col("AVAL") - way).abs() < 1e-6 for way in ways]
        usual = pl.coalesce(
            pl.when(fit.mean().over("PARAMCD") > 0.5).then(way) for fit, way in zip(fits, ways, strict=True)
        )
        wrong = ((pl.col("AVAL") - usual).abs() >= 1e-6) & _timed(data)
        message = "AVAL does not follow from its dates as on other records"
        yield from data.where(wrong, message, "AVAL", "STARTDT", "ADT", expected=usual)


@rule(
    "TTEV05",
    "warning",
    OURS,
    "A subject has one time for a parameter, period and visit, unless ANLzzFL chooses.",
    TTE,
)
def one_time(data: Data) -> Hits:
    if data.has("USUBJID", "PARAMCD") and not data.named(r"ANL\d\dFL"):
        group = data.present("USUBJID", "PARAMCD", "APERIOD", "AVISIT", "DTYPE")
        several = pl.struct(group).is_duplicated() & _timed(data)
        yield from data.where(several, "a subject has more than one time", "PARAMCD", "AVAL", "CNSR")


@rule("TTEV06", "warning", OURS, "An EVNTDESC describes either events or censorings within a parameter.", TTE)
def descriptions(data: Data) -> Hits:
    if data.has("EVNTDESC", "PARAMCD") and data.has("CNSR", of="number"):
        both = ((pl.col("CNSR") == 0).any() & (pl.col("CNSR") > 0).any()).over("PARAMCD", "EVNTDESC")
        shown = ["PARAMCD", "EVNTDESC", "CNSR"]
        message = "one EVNTDESC is on both events and censorings"
        yield from data.where(both & pl.col("EVNTDESC").is_not_null(), message, *shown[1:], distinct=shown)
