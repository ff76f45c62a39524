"""ADSL, and each dataset's agreement with it."""

import polars as pl

from adam.validate.data import ADSL, BDS, OCCDS, OTHER, TTE, Data, Hit, Hits, unequal
from adam.validate.rule import IG, OURS, PARAMETERS, rule

_OTHERS = (BDS, TTE, OCCDS, OTHER)


def _shared(data: Data) -> list[str]:
    """DOMAIN, where ADSL keeps it from DM, says where a record came from and nothing of the subject."""
    adsl = data.study.adsl
    return [name for name in adsl.types if data.has(name) and name != "DOMAIN"] if adsl else []


@rule("SUBJ01", "error", IG, "There is an ADSL.")
def adsl_exists(data: Data) -> Hits:
    if data.study.adsl is None and data.name == min(data.study.paths):
        yield Hit("", "the folder has no ADSL, so no dataset was checked against it")


@rule("SUBJ02", "error", IG, "ADSL has one record for each subject.", ADSL)
def one_record(data: Data) -> Hits:
    if data.has("USUBJID"):
        repeated = pl.col("USUBJID").is_duplicated() & pl.col("USUBJID").is_not_null()
        yield from data.where(repeated, "a subject has more than one record", "USUBJID")


@rule("SUBJ03", "error", IG, "Every subject is in ADSL.", *_OTHERS)
def known_subjects(data: Data) -> Hits:
    if (adsl := data.from_adsl()) is not None:
        unknown = ~adsl["found"] & data.frame["USUBJID"].is_not_null()
        yield from data.where(unknown, "the subject is not in ADSL", "USUBJID", distinct=["USUBJID"])


@rule("SUBJ04", "error", IG, "A variable that is also in ADSL has the subject's value there.", *_OTHERS)
def same_values(data: Data) -> Hits:
    names = _shared(data)
    if (adsl := data.from_adsl(*names)) is not None:
        for name in names:
            differs = adsl["found"] & unequal(data.frame[name], adsl[name])
            message = f"{name} is not as in ADSL"
            yield from data.where(differs, message, name, distinct=["USUBJID"], adsl=adsl[name])


@rule("SUBJ05", "warning", IG, "A variable that is also in ADSL has the same type and label.", *_OTHERS)
def same_attributes(data: Data) -> Hits:
    if adsl := data.study.adsl:
        for name in _shared(data):
            ours, theirs = data.column(name).label, adsl.column(name).label
            if data.types[name] != adsl.types[name] and data.frame[name].count() and adsl.frame[name].count():
                yield Hit(name, f"{name} is of type {data.types[name]}, but {adsl.types[name]} in ADSL")
            elif ours and theirs and ours != theirs:
                yield Hit(name, f'{name} is labelled "{ours}", but "{theirs}" in ADSL')


@rule("SUBJ06", "error", IG, "ADSL has a population flag.", ADSL)
def population(data: Data) -> Hits:
    # A sponsor may name its own populations, so any flag but those of death will do.
    if not data.named(r"(?!DTH)\w+FL"):
        yield Hit("", "there is no population flag, such as SAFFL")


@rule("SUBJ07", "error", IG, "TRTxxA has its TRTxxP, and periods are numbered without gaps.", ADSL)
def periods(data: Data) -> Hits:
    for name in data.named(r"TRT\d\d[PA]"):
        needed = int(name[3:5]) - name.endswith("P")
        if needed > 1 and not data.has(planned := f"TRT{needed:02}P"):
            yield Hit(name, f"there is {name} but no {planned}")


@rule("SUBJ08", "error", IG, "APERIOD is a period for which ADSL has a TRTxxP.", *_OTHERS)
def known_periods(data: Data) -> Hits:
    if data.study.adsl and data.has("APERIOD", of="number"):
        known = [1.0, *(float(name[3:5]) for name in data.study.adsl.named(r"TRT\d\dP"))]
        unknown = ~pl.col("APERIOD").is_in(known)
        yield from data.where(unknown, "ADSL has no TRTxxP for this APERIOD", "APERIOD", distinct=["APERIOD"])


@rule("SUBJ09", "warning", IG, "TRTP and TRTA are among the subject's treatments in ADSL.", *_OTHERS)
def known_treatments(data: Data) -> Hits:
    if data.study.adsl is None:
        return
    for name in data.named("TRT[PA]", "text"):
        choices = data.study.adsl.named(rf"TRT(\d\d|SEQ){name[-1]}|(TR\d\d|TSEQ){name[-1]}G\d+", "text")
        if choices and (adsl := data.from_adsl(*choices)) is not None:
            known = pl.any_horizontal(adsl[choice].eq_missing(data.frame[name]) for choice in choices)
            unknown = ~known & pl.col(name).is_not_null() & adsl["found"]
            message = f"{name} is none of the subject's {', '.join(choices)}"
            yield from data.where(unknown, message, name, distinct=["USUBJID"], adsl=adsl[choices[0]])


@rule("SUBJ10", "warning", IG, "A dataset of parameters has a treatment variable.", *PARAMETERS)
def treatment(data: Data) -> Hits:
    if not data.named(r"TRT(\d\d|SEQ)?[PA]|(TRT|TR\d\d|TSEQ)[PA]G\d+"):
        yield Hit("", "there is no treatment variable, such as TRTP or TRT01P")


@rule("SUBJ11", "warning", OURS, "A subject in the safety population has a TRTSDT.", ADSL)
def dosed(data: Data) -> Hits:
    if data.has("TRTSDT"):
        undosed = data.yes("SAFFL") & pl.col("TRTSDT").is_null()
        yield from data.where(undosed, "SAFFL is Y but TRTSDT is missing", "TRTSDT", "SAFFL")


@rule("SUBJ12", "warning", OURS, "A subject with a date of death has DTHFL Y.", ADSL)
def death(data: Data) -> Hits:
    if data.has("DTHDT", "DTHFL"):
        unflagged = pl.col("DTHDT").is_not_null() & ~data.yes("DTHFL")
        yield from data.where(unflagged, "there is a DTHDT but DTHFL is not Y", "DTHFL", "DTHDT")
