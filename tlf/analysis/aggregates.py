"""Computed variables that read other records: within which records, and what a subject with none gets."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import partial

import polars as pl

from adam import sql
from tlf.analysis.conditions import among, compute
from tlf.analysis.origins import BASELINE, PARAMETER, Origins
from tlf.analysis.syntax import aggregate_calls, partitions, windows, with_arguments
from tlf.analysis.variables import INDIVIDUAL
from tlf.keys.options import Variable

_NOTHING = re.compile(r"(?i)(0(\.0)?|-[0-9.]+|false|n|none)$|no[nt]?\b")
_NO_EVENT = re.compile(rf"{_NOTHING.pattern}|(1(\.0)?|true|y|yes|[0-9]{{2}}.*)$")


def apart(variables: Mapping[str, Variable], adsl: Collection[str]) -> dict[str, Variable]:
    """`variables`, with each aggregate of subjects or baselines that a formula on records holds as its own.

    So the SD in `CHG / STDDEV(BASE)` takes each subject once, as it does alone.
    """

    def once_each(names: list[str]) -> bool:
        return bool(names) and all(
            name in adsl or BASELINE.fullmatch(name) or PARAMETER.fullmatch(name) for name in names
        )

    found: dict[str, Variable] = {}
    for name, variable in variables.items():
        text = variable.sql
        if text and sql.reads_other_records(text) and not once_each(sql.columns(text)):
            for call, bare in aggregate_calls(text):
                own = [one for one in sql.columns(bare) if not PARAMETER.fullmatch(one)]
                if own and once_each(sql.columns(call)) and not INDIVIDUAL & partitions(call):
                    found[part := f"_PART{len(found)}"] = Variable(sql=call)
                    text = text.replace(call, part)
        found[name] = variable if text == variable.sql else variable.model_copy(update={"sql": text})
    return found


def within_parameters(records: pl.DataFrame, origins: Origins, text: str) -> pl.Series:
    """A computed variable. An aggregate of results keeps to one parameter, and takes each baseline once."""
    if "PARAMCD" not in records.schema or not sql.reads_other_records(text) or INDIVIDUAL & partitions(text):
        return compute(records, text)
    read = [name for name in sql.columns(origins.spelled_out(text)) if name not in origins.subject]
    baselines = [name for name in read if BASELINE.fullmatch(name) or name in origins.parameter]
    naming = [name for name in read if PARAMETER.fullmatch(name)]
    if records.is_empty() or not (baselines or {"AVAL", "CHG", "PCHG", "R2BASE"} & set(read)):
        return compute(records, text)
    series, keys = ["PARAMCD"], ["_record"]
    if len(baselines) + len(naming) == len(read):
        series += [name for name in ["BASETYPE"] if name in records.schema]
        keys = list(dict.fromkeys(["USUBJID", *series, *read]))
    once = records.unique(keys, keep="first", maintain_order=True)
    pieces = [once] if naming else once.partition_by(series)
    values = pl.concat(one.select(*keys, _value=compute(one, text)) for one in pieces)
    return looked_up(records, values, keys, "_value")


def from_records(
    at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins, name: str, text: str
) -> pl.Series:
    """An aggregate that `records` have, for each row at risk. With no record, it is that of none."""
    periods = sorted(windows(text) & origins.period)
    keys = ["USUBJID", *(origins.keys if name in origins.parameter else periods)]
    blank = pl.concat(
        [records.clear(), at_risk.filter(~among(at_risk, records, keys)).unique(keys, keep="first")],
        how="diagonal_relaxed",
    )
    text = with_arguments(origins.spelled_out(text), partial(_of_no_record, records))
    blank = blank.drop("_record").with_columns(_NONE=pl.lit(None, pl.Int64))
    values = [records.select(*keys, name), blank.select(*keys, compute(blank, text).alias(name))]
    found = pl.concat(values, how="vertical_relaxed")
    return looked_up(at_risk, found.drop_nulls(periods) if name in origins.period else found, keys, name)


def _of_no_record(records: pl.DataFrame, aggregate: str, argument: str) -> str:
    """A blank record stands for none where it gives "no", but not where a blank is imputed as the worst."""
    if aggregate == "COUNT" and argument.upper() in ("*", "1", "USUBJID"):
        return "_NONE"
    blank = compute(records.clear(1).drop("_record"), argument)
    if blank[0] is None:
        return argument
    if aggregate == "MIN":
        # The highest of a flag or a placeholder means "none", but that of a scale is a grade like any other.
        harmless = bool(_NO_EVENT.match(str(blank[0]))) and not (compute(records, argument) > blank).any()
    else:
        harmless = aggregate not in ("COUNT", "AVG", "MEDIAN") and bool(_NOTHING.match(str(blank[0])))
    if harmless:
        return argument
    nothing = {"SUM": "0", "BOOL_OR": "FALSE"}
    return nothing.get(aggregate, f"CASE WHEN _NONE = 1 THEN {argument} END")


def looked_up(rows: pl.DataFrame, values: pl.DataFrame, keys: list[str], name: str) -> pl.Series:
    once = values.select(*keys, name).unique(keys, keep="first")
    return rows.select(keys).join(once, on=keys, how="left", nulls_equal=True, maintain_order="left")[name]
