"""Computed variables that read other records, and within which records they do."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping

import polars as pl

from adam import sql
from tlf.analysis.conditions import compute, meets
from tlf.analysis.origins import BASELINE, PARAMETER, Origins
from tlf.analysis.syntax import aggregate_calls, partitions
from tlf.analysis.variables import GROUP, INDIVIDUAL
from tlf.keys.options import Variable


def _calls(text: str) -> Iterator[tuple[str, str]]:
    """The outermost aggregates, and those inside them that describe a sample and not one subject."""
    for call, bare in aggregate_calls(text):
        yield call, bare
        inside = _calls(bare[bare.index("(") + 1 : -1]) if INDIVIDUAL & partitions(call) else ()
        yield from (inner for inner in inside if re.match("(?i)AVG|MEDIAN|STD|VAR|QUANT|PERCENT", inner[1]))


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
            for call, bare in _calls(text):
                own = [one for one in sql.columns(bare) if not PARAMETER.fullmatch(one)]
                if own and once_each(sql.columns(call)) and not INDIVIDUAL & partitions(call):
                    found[part := f"_PART{len(found)}"] = Variable(sql=call)
                    text = text.replace(call, part)
        found[name] = variable if text == variable.sql else variable.model_copy(update={"sql": text})
    return found


def several_parameters(records: pl.DataFrame) -> bool:
    return "PARAMCD" in records.schema and records["PARAMCD"].n_unique() > 1


def within_parameters(records: pl.DataFrame, origins: Origins, text: str) -> pl.Series:
    """A computed variable. An aggregate of results keeps to one parameter, and takes each baseline once."""
    if "PARAMCD" not in records.schema or not sql.reads_other_records(text) or INDIVIDUAL & partitions(text):
        return compute(records, text)
    read = [name for name in sql.columns(origins.spelled_out(text)) if name not in origins.subject]
    baselines = [name for name in read if BASELINE.fullmatch(name) or name in origins.parameter]
    naming = [name for name in read if PARAMETER.fullmatch(name)]
    # A sample's parameters belong together, as a subject's do.
    samples = [name for name in partitions(text) if name.endswith("ID") and name not in origins.subject]
    if (
        samples
        and records.select("USUBJID", *samples).unique().select(samples).drop_nulls().is_unique().all()
    ):
        return compute(records, text)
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


def worked_out(records: pl.DataFrame, origins: Origins, text: str) -> pl.Series:
    """SQL that is written where it is used. Its aggregates are taken as a variable's are, among `records`."""
    if not sql.reads_other_records(text) or GROUP in sql.columns(text) or "_record" not in records.schema:
        return compute(records, text)
    for name, part in apart({"_WHOLE": Variable(sql=text)}, origins.subject).items():
        own = str(part.sql)
        if origins.of_subject(own) and sql.reads_other_records(own):
            once = records.unique("USUBJID", keep="first", maintain_order=True)
            values = looked_up(
                records, once.select("USUBJID", _value=compute(once, own)), ["USUBJID"], "_value"
            )
        else:
            values = within_parameters(records, origins, own)
        records = records.with_columns(values.alias(name))
    return records["_WHOLE"]


def judged(records: pl.DataFrame, origins: Origins, text: str) -> pl.Series:
    """`worked_out` for a condition."""
    if not sql.reads_other_records(text):
        return meets(records, text)
    sql.condition(text, records.schema)  # says so if it is no condition
    return worked_out(records, origins, text).fill_null(False)


def looked_up(rows: pl.DataFrame, values: pl.DataFrame, keys: list[str], name: str) -> pl.Series:
    once = values.select(*keys, name).unique(keys, keep="first")
    return rows.select(keys).join(once, on=keys, how="left", nulls_equal=True, maintain_order="left")[name]
