"""Subgroups that only the records can give: those of a baseline, a parameter's flag or a window."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import polars as pl

from adam import sql
from tlf.analysis.aggregates import looked_up
from tlf.analysis.origins import BASELINE, DEMOGRAPHY, PARAMETER, POPULATION, Origins, has_baseline
from tlf.analysis.syntax import partitions, parts, windows
from tlf.analysis.variables import INDIVIDUAL
from tlf.keys.display import Display

_WINDOW = "_window"
_OF_ONE_RECORD = re.compile(
    r"A?VISIT.*|AVAL.*|P?CHG.*|AD[TY].*|M?CRIT.*|ANRIND|DTYPE|(ANL\d\d|ABL|APOBL|ONTRT)FL"
)
_LIMIT = re.compile(r"(ANR|A\d|..STNR)(LO|HI)|\w*([LU]LOQ|LOD|LLN|ULN|LIMIT|CUTOFF)")


def by_parameter(
    display: Display, where: Sequence[str], at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each row at risk once for each parameter, if the display divides its subjects within parameters."""
    if "PARAMCD" not in records.schema or origins.at_risk(["PARAMCD"]) or display.kind == "listing":
        return at_risk, records
    own = {
        name
        for kind in (BASELINE, POPULATION, DEMOGRAPHY)
        for name in filter(kind.fullmatch, records.columns)
    }
    own -= {*origins.subject, *origins.doubts}
    inputs = list(_inputs(display, where))
    read = set().union(*inputs)
    own -= {name for name in own & read if _flags_records(records, name)}
    known = {*own, *origins.subject, *origins.period, *filter(PARAMETER.fullmatch, records.columns), "ATPT"}
    # A range or a limit is the subject's too, where the baseline is set against it.
    limits = set(filter(_LIMIT.fullmatch, read)) - known
    compared = (names & limits for names in inputs if "BASE" in names and names - limits <= known)
    own = own.union(*compared) & set(records.columns)
    dividing = [names for names in inputs if names - {_WINDOW} <= known | own]
    named = set().union(*dividing)
    stored = sorted(own & {*named, *(re.sub(r"CAT(\d+)$", r"CA\1", name) + "N" for name in named)})
    windowed = set().union(*(names for names in dividing if _WINDOW in names))
    # As in PARAMCD <> 'HCG' OR SEX = 'F', a parameter may be for some subjects alone.
    mixed = any(
        names & (origins.subject | origins.period) - INDIVIDUAL and any(map(PARAMETER.fullmatch, names))
        for names in dividing
    )
    if not (stored or windowed or mixed):
        return at_risk, records

    of_type, of_subjects_type = _describing_baselines(records, read - (known - {"ATPT"}))
    stored += [name for name in of_subjects_type if name not in stored]

    def varying() -> list[str]:
        # A baseline may be blank on some records, but a blank flag says no.
        each = (pl.col(one) if POPULATION.fullmatch(one) else pl.col(one).drop_nulls() for one in stored)
        most = records.group_by("USUBJID", *keys).agg(values.n_unique() for values in each).max()
        return [name for name in stored if (most[name][0] or 0) > 1]

    keys = [name for name in ("PARAMCD", "BASETYPE") if name in records.schema]
    # Some datasets have a baseline for each period or time point, and no BASETYPE to say so.
    for name in [name for name in ("APERIOD", "ATPT") if name in records.schema]:
        if name in windowed or (name == "APERIOD" and "BASETYPE" in keys) or varying():
            keys.append(name)
    keys += sorted(windowed & origins.period & {"TRTA", "TRTP"})
    for name in varying():
        origins.doubts[name] = f"a subject has more than one {name} for a parameter"
        stored.remove(name)
    records = records.with_columns(pl.col(stored).drop_nulls().first().over("USUBJID", *keys))

    shared = origins.at_risk(keys)
    describing = {*keys, *of_type, *_describing_parameters(records, display, known | own)}
    series = [name for name in records.columns if name in describing or PARAMETER.fullmatch(name)]
    series = [name for name in series if not origins.at_risk([name])]
    each = records.select(*shared, *series).unique(maintain_order=True).with_columns(_all=True)
    at_risk = at_risk.with_columns(_all=True).join(
        each, on=["_all", *shared], how="left", nulls_equal=True, maintain_order="left_right"
    )
    origins.parameter, origins.series, origins.keys = set(stored), set(series), keys
    values = (looked_up(at_risk, records, ["USUBJID", *keys], name) for name in stored)
    return at_risk.drop("_all").with_columns(values), records


def _describing_parameters(records: pl.DataFrame, display: Display, known: set[str]) -> list[str]:
    """Pages, rows and terms that only name the parameter in other words, as a toxicity's term does."""
    shown = [*display.headings, *display.terms[-1:]]
    names = [one for one in shown if one in records.schema and one not in known]
    count = records["PARAMCD"].n_unique()
    return [
        name
        for name in names
        if not _OF_ONE_RECORD.fullmatch(name)
        and records.select("PARAMCD", name).n_unique() == count
        and records[name].n_unique() > 1
    ]


def _flags_records(records: pl.DataFrame, name: str) -> bool:
    """A name such as ACCEPTBL only happens to end in BL, if it is Y on some of a subject's records."""
    if not name.endswith("BL") or not set(records[name].drop_nulls().unique()) <= {"Y", "N"}:
        return False
    keys = [key for key in ("USUBJID", "PARAMCD", "BASETYPE") if key in records.schema]
    return records.select(*keys, name).unique().select(keys).is_duplicated().any()


def _describing_baselines(records: pl.DataFrame, names: set[str]) -> tuple[list[str], list[str]]:
    """Those that say which BASETYPE is meant: alike for all, as a side does, or for each, as Study Eye."""
    common: list[str] = []
    own: list[str] = []
    for name in sorted(names & set(records.columns)) if "BASETYPE" in records.schema else ():
        for found, keys in ((common, ["PARAMCD"]), (own, ["USUBJID", "PARAMCD"])):
            values = records.select(*keys, "BASETYPE", name).drop_nulls("BASETYPE").unique()
            one_each = values.select(*keys, "BASETYPE").is_unique().all()
            if one_each and values.select(*keys, name).unique().select(keys).is_duplicated().any():
                found.extend([name] * (not _OF_ONE_RECORD.fullmatch(name)))
                break
    return common, own


def _inputs(display: Display, where: Sequence[str]) -> Iterator[set[str]]:
    """The stored variables that decide each condition, page, row and group. _WINDOW marks a window."""
    groups = display.groups
    columns = parts(text for one in groups.columns.values() for text in (one.subjects, one.records))
    found = [{name} for name in [*display.headings, *groups.by, groups.records] if name]
    for names in found + [set(sql.columns(text)) for text in [*where, *columns] if not has_baseline(text)]:
        for name, variable in reversed(display.variables.items()):
            if variable.sql and name in names:
                by = partitions(variable.sql)
                read = (
                    (windows(variable.sql) or {"_record"}) if INDIVIDUAL & by else sql.columns(variable.sql)
                )
                names = names - {name} | set(read)
                names.update([_WINDOW] * bool(INDIVIDUAL & by and any(map(PARAMETER.fullmatch, by))))
        yield names
