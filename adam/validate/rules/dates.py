"""Dates, times, their imputation flags, and relative days."""

import polars as pl

from adam import iso8601
from adam.validate.data import ADSL, Data, Hits
from adam.validate.rule import IG, OURS, rule
from adam.validate.rules.flags import outside

_FROM_SDTM = {"ADT": "DTC", "ASTDT": "STDTC", "AENDT": "ENDTC"}
_DAYS = {"ADY": "ADT", "ASTDY": "ASTDT", "AENDY": "AENDT"}


def days_between(start: str, end: str) -> pl.Expr:
    return (pl.col(end) - pl.col(start)).dt.total_days()


@rule("DATE01", "error", IG, "`*DT` is the date of its `*DTM`.")
def date_part(data: Data) -> Hits:
    for name, whole in data.twins(r"(\w*)DT", r"\1DTM"):
        if data.has(name, of="date") and data.has(whole, of="datetime"):
            differs = pl.col(whole).is_not_null() & pl.col(name).ne_missing(pl.col(whole).dt.date())
            yield from data.where(differs, f"{name} is not the date of {whole}", name, whole)


@rule("DATE02", "error", IG, "`*TM` is the time of its `*DTM`.")
def time_part(data: Data) -> Hits:
    for name, whole in data.twins(r"(\w*)TM", r"\1DTM"):
        if data.has(name, of="time") and data.has(whole, of="datetime"):
            differs = pl.col(name) != pl.col(whole).dt.time()
            yield from data.where(differs, f"{name} is not the time of {whole}", name, whole)


@rule("DATE03", "error", IG, "`*DTF` is Y, M, D or missing.")
def date_flags(data: Data) -> Hits:
    return outside(data, r"\w*DTF", ["Y", "M", "D"])


@rule("DATE04", "error", IG, "`*TMF` is H, M, S or missing.")
def time_flags(data: Data) -> Hits:
    return outside(data, r"\w*TMF", ["H", "M", "S"])


@rule("DATE05", "error", IG, "An imputation flag is set only where there is a date or time.")
def flag_without_value(data: Data) -> Hits:
    for flag in data.named(r"\w*(DTF|TMF)"):
        if names := data.present(flag[:-1], f"{flag[:-3]}DTM"):
            lone = pl.col(flag).is_not_null() & pl.all_horizontal(pl.col(names).is_null())
            yield from data.where(lone, f"{flag} is set but {names[0]} is missing", flag, *names)


def _recorded(data: Data) -> list[tuple[str, str, pl.DataFrame]]:
    """Each analysis date, the --DTC of the one domain behind the dataset, and that text's parts."""
    domains = [name[:2] for name in data.named("[A-Z]{2}SEQ")]
    found = []
    for name, ending in _FROM_SDTM.items() if len(domains) == 1 else ():
        if data.has(name, of="date") and data.has(dtc := domains[0] + ending, of="text"):
            values = data.frame.select(pl.col(dtc).unique())
            parts = values.with_columns(parts=iso8601.parts(pl.col(dtc))).unnest("parts")
            if (known := data.lookup(parts, {dtc: dtc}, iso8601.PARTS[:3])) is not None:
                found.append((name, dtc, known))
    return found


@rule("DATE06", "warning", IG, "A date made from a partial `--DTC` is flagged with the largest part imputed.")
def imputation(data: Data) -> Hits:
    for name, dtc, known in _recorded(data):
        year, month, day = (known[part].is_null() for part in iso8601.PARTS[:3])
        level = pl.when(year).then(pl.lit("Y")).when(month).then(pl.lit("M")).when(day).then(pl.lit("D"))
        flag = f"{name}F"
        stated = pl.col(flag) if data.has(flag, of="text") else pl.lit(None, pl.String)
        wrong = pl.col(name).is_not_null() & known["found"] & data.observed & level.ne_missing(stated)
        message = f"{flag} does not say what {dtc} lacks"
        yield from data.where(wrong, message, flag, name, dtc, expected=level)


@rule("DATE07", "warning", OURS, "ADT, ASTDT and AENDT keep the parts that their `--DTC` gives.")
def recorded_parts(data: Data) -> Hits:
    for name, dtc, known in _recorded(data):
        date = pl.col(name).dt
        differs = (
            (date.year() != known["year"]) | (date.month() != known["month"]) | (date.day() != known["day"])
        )
        yield from data.where(differs & data.observed, f"{name} contradicts {dtc}", name, dtc)


@rule("DATE08", "error", OURS, "`*DTC` is a possible date and time in ISO 8601, whole or partial.")
def iso_text(data: Data) -> Hits:
    for name in data.named(r"\w+DTC", "text"):
        invalid = data.frame.select(pl.col(name).unique()).filter(iso8601.invalid(pl.col(name)))[name]
        yield from data.where(pl.col(name).is_in(invalid.implode()), f"{name} is not ISO 8601", name)


@rule("DATE09", "error", IG, "No relative day (`*DY`) is 0.")
def day_zero(data: Data) -> Hits:
    for name in data.named(r"\w*DY", "number"):
        yield from data.where(pl.col(name) == 0, f"{name} is 0, but the day before day 1 is -1", name)


@rule("DATE10", "error", OURS, "A start date, datetime or day is not after its end.")
def order(data: Data) -> Hits:
    pairs = data.twins(r"(\w*)ST(DTM?)|(A)ST(DY)", r"\1\3EN\2\4") + data.twins(r"(\w+)S(DTM?)", r"\1E\2")
    for start, end in pairs:
        if data.types[start] == data.types[end] != "text":
            yield from data.where(pl.col(start) > pl.col(end), f"{start} is after {end}", start, end)


@rule("DATE11", "warning", OURS, "A subject's ADY, ASTDY and AENDY count from one date, within a period.")
def one_anchor(data: Data) -> Hits:
    days = {
        day: date for day, date in _DAYS.items() if data.has(day, of="number") and data.has(date, of="date")
    }
    if not days or not data.has("USUBJID"):
        return
    # Day 0 has a rule of its own.
    anchors = {
        day: pl.when(pl.col(day) != 0).then(pl.col(date).cast(pl.Int32) - pl.col(day) + (pl.col(day) > 0))
        for day, date in days.items()
    }
    group = data.present("USUBJID", "APERIOD")
    votes = pl.concat(data.frame.select(*group, anchor=anchor) for anchor in anchors.values()).drop_nulls(
        "anchor"
    )
    usual = votes.group_by(*group, "anchor").len().sort("len", "anchor").unique(group, keep="last")
    joined = data.frame.select(group).join(
        usual, on=group, how="left", nulls_equal=True, maintain_order="left"
    )
    first = joined["anchor"].cast(pl.Int32, strict=False).cast(pl.Date)
    for day, anchor in anchors.items():
        message = f"{day} counts from another date than the subject's other days"
        yield from data.where(anchor != joined["anchor"], message, day, days[day], usual_day_1=first)


@rule("DATE12", "warning", OURS, "TRTDURD is at most the days from TRTSDT to TRTEDT, and above 0.", ADSL)
def treatment_duration(data: Data) -> Hits:
    if data.has("TRTSDT", "TRTEDT", of="date") and data.has("TRTDURD", of="number"):
        wrong = ~pl.col("TRTDURD").is_between(0, days_between("TRTSDT", "TRTEDT") + 1, closed="right")
        yield from data.where(wrong, "TRTDURD does not fit its dates", "TRTDURD", "TRTSDT", "TRTEDT")


@rule("DATE13", "warning", OURS, "ADURN in days is within a day of AENDT - ASTDT.")
def duration(data: Data) -> Hits:
    if (
        data.has("ASTDT", "AENDT", of="date")
        and data.has("ADURN", of="number")
        and data.has("ADURU", of="text")
    ):
        off = (pl.col("ADURN") - days_between("ASTDT", "AENDT")).abs() > 1
        wrong = off & pl.col("ADURU").str.contains("(?i)^d(ays?)?$")
        yield from data.where(wrong, "ADURN does not fit its dates", "ADURN", "ASTDT", "AENDT")
