"""The table of who is at risk: a row for each subject and period, by ADaM's standard names."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

import polars as pl

from tlf.analysis.conditions import among
from tlf.analysis.origins import Origins, true_copy
from tlf.keys.options import GroupSet

# A record's variable, and ADSL's for period xx.
_STANDARD = [
    (r"TRT([PA]N?)", r"TRTxx\1"),
    (r"TRT([PA]G\dN?)", r"TRxx\1"),
    (r"APER([SE]DTM?)", r"APxx\1"),
]
_ENTERED = ("TRT{:02}A", "AP{:02}SDT", "AP{:02}SDTM", "TR{:02}SDT", "TR{:02}SDTM")
_DOSE_DATE = r"^(VAX|VACC?|DOSE?|INJ|INFUS?)\d+S?DTM?$"
_UNTREATED = r"(?i)^(not (treated|dosed|assigned|entered|applicable)|screen(ing)? ?fail)"
_PLANNED = "TRT{:02}P"
_PLACING = ("APERIOD", "TRTA", "TRTP")


def number(name: str, known: Collection[int] = range(100)) -> int | None:
    """The period that an ADSL variable such as TRT02A is of. The 30 of DTH30FL is none of those `known`."""
    found = re.fullmatch(r"[A-Z_]+(0[1-9]|[1-9][0-9])[A-Z_]\w*", name)
    return int(found[1]) if found and int(found[1]) in known else None


def numbers(adsl: Sequence[str]) -> list[int]:
    names = set(adsl)
    return [n for n in range(1, 100) if any(one.format(n) in names for one in (*_ENTERED, _PLANNED))] or [1]


def standard(adsl: Sequence[str], names: Iterable[str]) -> dict[str, dict[int, str]]:
    """Those of `names` that repeat a variable of the record's period, and that variable in each period."""
    found, periods = {}, numbers(adsl)
    for name in names:
        for pattern, original in _STANDARD:
            if match := re.fullmatch(pattern, name):
                each = {n: match.expand(original).replace("xx", f"{n:02}") for n in periods}
                found[name] = {n: one for n, one in each.items() if one in adsl}
    return {name: each for name, each in found.items() if each}


def declared(groups: GroupSet, adsl: Sequence[str]) -> dict[int, str]:
    """The variable of `by` for each period, where it has one for each: by its number, or else in turn."""
    if len(groups.by) < 2 or not set(groups.by) <= set(adsl):
        return {}
    each = {n: name for name in groups.by if (n := number(name))}
    if len(each) == len(groups.by):
        return each
    return dict(zip(numbers(adsl), groups.by, strict=True)) if len(numbers(adsl)) == len(groups.by) else {}


def at_risk(
    subjects: pl.DataFrame, records: pl.DataFrame, groups: GroupSet, origins: Origins
) -> pl.DataFrame:
    """Each subject once for each period, and once for the time outside them. Adds the periods' `origins`.

    `_period` is null outside the periods, `_planned` marks one that the subject never entered, and `_last`
    the one in which the subject's part in the study ended.
    """
    adsl = subjects.columns
    by = declared(groups, adsl)
    periods = sorted({*numbers(adsl), *by})
    known = standard(adsl, [name for name in records.columns if name not in origins.subject])
    if (
        by
        and groups.records in records.schema
        and groups.records not in [*known, *subjects.columns, "APERIOD"]
    ):
        known[str(groups.records)] = by
    numbered = "APERIOD" in records.schema and "APERIOD" not in adsl and records["APERIOD"].dtype.is_numeric()
    if numbered and not set(records["APERIOD"].drop_nulls().unique()) <= set(periods):
        numbered = False
        for name in ("APERIOD", "APERIODC"):
            origins.doubts[name] = "APERIOD has periods for which ADSL has no TRTxxA, TRTxxP or APxxSDT"
    rows = []
    for n in periods:
        entered = _has_any(
            subjects,
            [one.format(n) for one in _ENTERED if one.format(n) in adsl] or [_PLANNED.format(n), by.get(n)],
        )
        entered |= len(periods) == 1
        if n == 1 and groups.by == ["TRT01P"]:
            # As randomised, the first period is everyone's, dosed or not.
            entered |= _has_any(subjects, groups.by)
        if numbered:
            entered |= among(subjects, records.select("USUBJID", "APERIOD").filter(APERIOD=n))
        own = subjects.with_columns(_period=pl.lit(n, pl.Int64), _planned=~entered)
        rows.append(own.filter(entered | _has_any(subjects, [_PLANNED.format(n), by.get(n)])))
    table = pl.concat([*rows, subjects.with_columns(_period=pl.lit(None, pl.Int64), _planned=False)])
    table = table.sort("_record", maintain_order=True)
    if numbered:
        table = table.with_columns(APERIOD=pl.col("_period").cast(records.schema["APERIOD"]))
        origins.period.add("APERIOD")
    for name, each in known.items():
        value = pl.coalesce(pl.when(pl.col("_period") == n).then(one) for n, one in each.items())
        filled = table.with_columns(value.alias(name))
        given = records.select("USUBJID", name, *["APERIOD"] * numbered).drop_nulls(name)
        if true_copy(given, filled, name, ["USUBJID"]) and (
            not numbered or true_copy(given.drop_nulls(), filled, name, ["USUBJID", "APERIOD"])
        ):
            table = filled.cast({name: records.schema[name]}, strict=False)
            origins.period.add(name)
            origins.planned.update([name] * (name.startswith("TRTP") or each is by))
            origins.doubts.pop(name, None)
        elif each is not by:
            origins.doubts[name] = f"{name} is not always the same as ADSL's {' or '.join(each.values())}"
    later = all(re.fullmatch(r"TRT\d\dP", name) for name in groups.by) and any(
        number(name) != 1 for name in groups.by
    )
    if numbered and (groups.records in origins.planned or (later and not groups.records)):
        origins.planned.add("APERIOD")
    # Where the groups are treatments, a follow-up on none leaves the outcome with the last of them.
    treated = pl.any_horizontal(not by, *((pl.col("_period") == n) & pl.col(by[n]).is_not_null() for n in by))
    treated = pl.col(str(groups.records)).is_not_null() if groups.records in origins.period else treated
    last = pl.col("_period").filter(~pl.col("_planned") & treated).max().over("USUBJID")
    return table.with_columns(_last=pl.col("_period").eq_missing(last))


def by_stage(at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins) -> pl.DataFrame:
    """Each row once for each phase, subperiod or numbered dose that its subject reached."""
    for name, marks in [("APHASE", _phases), ("ASPERC", _subperiods), ("ATPTREF", _doses)]:
        if records.schema.get(name) != pl.String or name in at_risk.schema:
            continue
        values = records[name].unique(maintain_order=True).to_list()
        reached = marks(at_risk, records)
        starts = at_risk.select(pl.col(r"^PH\dSDTM?$"))
        if not reached and name == "APHASE" and any(start.has_nulls() for start in starts):
            origins.doubts[name] = "some subjects missed a phase, and ADSL has no APHASEw to name it"
        missed = any(date.has_nulls() for date in at_risk.select(pl.col(_DOSE_DATE)))
        if name == "ATPTREF" and missed and set(values) - {*reached, None}:
            origins.doubts[name] = "some subjects missed a dose, and a value has no number to say which it is"
        if all(rows.all() for rows in reached.values()):
            continue
        keys = ["USUBJID", *origins.period & {"APERIOD"}]
        stages = [
            at_risk.filter(
                among(at_risk, records.filter(pl.col(name).eq_missing(value)), keys)
                | reached.get(value, True)
            ).with_columns(pl.lit(value, pl.String).alias(name))
            for value in dict.fromkeys([*reached, *values])
        ]
        rest = at_risk.filter(~among(at_risk, pl.concat(stages)))
        at_risk = pl.concat([*stages, rest], how="diagonal").sort("_record", maintain_order=True)
        place = pl.col(name).replace_strict({one: n for n, one in enumerate(reached)}, default=None)
        last = place.filter("_last").max().over("USUBJID")
        at_risk = at_risk.with_columns(_last=pl.col("_last") & (place == last).fill_null(last.is_null()))
        origins.period.add(name)
    return at_risk


def _phases(subjects: pl.DataFrame, _: pl.DataFrame) -> dict[str, pl.Series]:
    names = subjects.select(pl.col(r"^APHASE\d$")).columns
    return _reached(subjects, {name: f"PH{name[-1]}" for name in names})


def _subperiods(subjects: pl.DataFrame, _: pl.DataFrame) -> dict[str, pl.Series]:
    return _reached(subjects, {name: name for name in subjects.select(pl.col(r"^P\d\dS\d$")).columns})


def _reached(subjects: pl.DataFrame, prefixes: dict[str, str]) -> dict[str, pl.Series]:
    """The rows in each stage, given ADSL's variables that name stages and the prefixes of their dates."""
    reached: dict[str, pl.Series] = {}
    for name, prefix in prefixes.items():
        starts = [one for one in (f"{prefix}SDT", f"{prefix}SDTM") if one in subjects.schema]
        entered = _has_any(subjects, starts or [name])
        if period := number(name):
            entered &= subjects["_period"].fill_null(period) == period
        for value in subjects[name].drop_nulls().unique(maintain_order=True):
            reached[value] = (subjects[name].eq_missing(value) & entered) | reached.get(value, False)
    return reached


def _doses(subjects: pl.DataFrame, records: pl.DataFrame) -> dict[str, pl.Series]:
    reached = {}
    for value in sorted(records["ATPTREF"].drop_nulls().unique(), key=lambda text: (len(text), text)):
        if found := re.fullmatch(r"(?i)(?:VACCINATION|DOSE|INJECTION|INFUSION) *(\d+)", value):
            # A period stands for a dose only where ADSL does not date the doses themselves.
            dated = subjects.select(pl.col(_DOSE_DATE)).width
            prefix = "(VAX|VACC?|DOSE?|INJ|INFUS?)(10)?" if dated else "TR"
            date = re.compile(rf"{prefix}0?{int(found[1])}S?DTM?")
            dates = list(filter(date.fullmatch, subjects.columns))
            if dates and (dated or _in_period(records.filter(ATPTREF=value), int(found[1]), dates[0])):
                reached[value] = _has_any(subjects, dates)
    return reached


def _in_period(records: pl.DataFrame, period: int, start: str) -> bool:
    """Whether the records of a dose could be those of the period with its number, and not of an earlier."""
    if "APERIOD" in records.schema and records["APERIOD"].dtype.is_numeric():
        return not (records["APERIOD"] < period).any()
    days = [name for name in ("ASTDT", "ADT") if records.schema.get(name) == records.schema[start]]
    early = pl.any_horizontal(pl.col(start).is_null(), *(pl.col(name) < pl.col(start) for name in days))
    return period == 1 or 2 * records.filter(early).height <= records.height


def without_idle_time(
    at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins, conditions: Iterable[str]
) -> pl.DataFrame:
    """The time outside the periods counts if it is asked for or has records, or a subject has no other."""
    placing = [name for name in _PLACING if name in origins.period]
    asked = {f"{name} IS NULL" for name in placing} & {" ".join(text.upper().split()) for text in conditions}
    if asked or any(records[name].has_nulls() for name in placing):
        return at_risk
    inside = pl.col("_period").is_not_null()
    return at_risk.filter(inside | ~(inside & ~pl.col("_planned")).any().over("USUBJID"))


def _has_any(subjects: pl.DataFrame, names: Iterable[str | None]) -> pl.Series:
    found = pl.repeat(False, subjects.height, eager=True)
    for name in names:
        if name and name in subjects.schema:
            found |= ~subjects[name].cast(pl.String).str.contains(_UNTREATED).fill_null(True)
    return found
