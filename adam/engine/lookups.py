"""A variable whose value comes from other records."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.derive.merges import merge, one_value
from adam.derive.selection import identify
from adam.derive.units import distinct_units, refuse_mixed_units, unit_variable
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.occurred import warn_of_missed
from adam.engine.sources import open_dataset
from adam.errors import AdamError
from adam.spec.variables import Lookup, sort_key

OWN, _ASKER, _VALUE = "OWN_", "~asker", "~found"


def other_side(data: RuleFrame, lookup: Lookup) -> RuleFrame:
    if lookup.dataset is None:
        raise AdamError("a lookup needs `from`", remedy="Name an SDTM domain or an ADaM dataset.")
    if lookup.dataset.upper() == data.name:
        return data
    other = open_dataset(data.inputs, lookup.dataset, subjects=data.name != "ADSL")
    if extend := data.inputs.extend.get(other.name):
        extend(other)
    return other


def matches(data: RuleFrame, other: RuleFrame, lookup: Lookup) -> tuple[RuleFrame, pl.DataFrame, list[str]]:
    """The other dataset's records that may answer, this dataset's keys, and the keys' names."""
    texts = [
        lookup.match,
        lookup.value,
        lookup.summary,
        *(sort_key(k)[0] for k in lookup.first or lookup.last or []),
    ]
    names = dict.fromkeys(name for text in texts if text for name in sql.columns(text))
    by = [name.rstrip("?") for name in lookup.by if not name.endswith("?") or data.try_derive(name[:-1])]
    own = {name: data.col(name.removeprefix(OWN)) for name in names if name.startswith(OWN)}
    keys = {name: data.col(name) for name in by}
    for name in names:
        if name not in own and not other.try_derive(name) and name in data.frame.columns:
            raise Missing(f"{other.name} has no variable {name}", remedy=f"Did you mean {OWN}{name}?")
    theirs = {name: other.col(name) for name in [*by, *names] if name not in own}
    units = filter(None, map(unit_variable, list(theirs) if other is not data else []))
    theirs |= {unit: pl.col(unit) for unit in units if other.try_derive(unit)}
    chosen = other.condition(lookup.where)
    summed = [pl.col(name) for name in sql.measures(lookup.summary or "NULL").summed if name in theirs]
    # A missed dose with no amount adds nothing to a sum.
    adds = (
        pl.any_horizontal(value.cast(pl.Float64, strict=False) != 0 for value in summed) if summed else True
    )
    if other is not data:
        warn_of_missed(data.review, f"A lookup in {other.name}", other, chosen & adds, [lookup.where, *texts])
    shown = [name for name in other.frame.columns if name == "USUBJID" or name[2:] == "SEQ" or name == "ASEQ"]
    found = other.frame.filter(chosen).select(**{name: pl.col(name) for name in shown} | theirs)
    asking = data.frame.select(pl.int_range(pl.len()).alias(_ASKER), **keys, **own)
    if own or lookup.match:
        found = (
            asking.join(found, on=by, nulls_equal=True, maintain_order="left_right")
            if by
            else asking.join(found, how="cross")
        )
        found, by = found.filter(sql.condition(lookup.match, found.schema)), [_ASKER]
    elif not by:
        found, asking, by = (
            found.with_columns(pl.lit(0).alias(_ASKER)),
            asking.with_columns(pl.lit(0).alias(_ASKER)),
            [_ASKER],
        )
    return RuleFrame(other.name, found, data.inputs, lambda *_: None), asking.select(by), by


def look_up(data: RuleFrame, name: str, lookup: Lookup) -> pl.Series:
    if lookup.value and sql.aggregates(lookup.value):
        raise AdamError(
            f"{lookup.value} would be taken over all subjects", remedy="Write `summary` for `value`."
        )
    found, asking, by = matches(data, other_side(data, lookup), lookup)
    if lookup.summary:
        answers = found.frame.group_by(by).agg(found.sql(lookup.summary).alias(_VALUE))
        if answers.schema[_VALUE] == pl.List:
            raise AdamError(
                f"not an aggregate: {lookup.summary}", remedy="Use SUM, MAX, COUNT or the like, or `value`."
            )
    else:
        value = found.sql(lookup.value) if lookup.value else pl.lit("Y")
        order = found.order(lookup.first or lookup.last or [])
        shown = found.frame.with_columns(value.alias("value"))
        answers = one_value(shown, "value", by=by, order=order, last=bool(lookup.last)).rename(
            {"value": _VALUE}
        )
        if (
            order
            and unit_variable(measured := sql.variable(lookup.value or "") or "")
            and not measured.endswith("DOSE")
        ):
            empty = shown.drop_nulls("value").join(
                answers.filter(pl.col(_VALUE).is_null()), on=by, how="semi"
            )
            data.review.warn(
                "empty-record-chosen",
                f"{name} is missing, as the record that it takes has no {measured}, though another has",
                f"Add `{measured} IS NOT NULL` to the lookup's `where`.",
                identify(empty, [measured]),
            )
        found.frame = shown.join(
            answers.rename({_VALUE: "value"}), on=[*by, "value"], how="semi", nulls_equal=True
        )
    if text := lookup.summary or lookup.value:
        asked = found.frame.filter(
            merge(found.frame.select(by), asking.unique().with_columns(asked=True), by=by)["asked"]
        )
        data.units[name] = _checked_units(data, name, text, asked, by)
    return merge(asking, answers, by=by)[_VALUE]


def _checked_units(data: RuleFrame, name: str, text: str, used: pl.DataFrame, by: list[str]) -> list[str]:
    """The units of the result, given the records that it `used`. Nothing is summed across units."""
    measures, read, units = sql.measures(text), sql.columns(text), list[str]()
    for column in read:
        value, unit = pl.col(column), unit_variable(column) or ""
        if column in measures.summed:
            data.review.warn(
                "incomplete-summary",
                f"{name} leaves out records that have no {column}",
                f"Have them completed, or add `{column} IS NOT NULL` to the lookup's `where`.",
                identify(used.filter(value.is_null() & value.is_not_null().any().over(by)), [column]),
            )
        if unit not in used.columns or unit in read:
            continue
        # 0 is 0 in any unit.
        measured = used.filter(value != 0 if used.schema[column].is_numeric() else value.is_not_null())
        if column in measures.pooled:
            remedy = f"Convert them, with CASE {unit} WHEN ..., or choose one with `where`."
            refuse_mixed_units(measured, column, unit, by, remedy)
        if column in measures.kept:
            units += measured[unit].cast(pl.String).unique().to_list()
    return distinct_units(units)
