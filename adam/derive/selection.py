"""Choosing records by order. A tie is an error, never a matter of row order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from adam.errors import AdamError

Column = str | pl.Expr

ROW = "~position"


@dataclass(frozen=True, eq=False)
class Sort:
    """One key of an order. As in SAS, missing is the smallest value unless `nulls_last` says otherwise."""

    value: Column
    descending: bool = False
    nulls_last: bool | None = None


Order = Sequence[Column | Sort]


class TieError(AdamError):
    """The order does not settle which record is meant."""


def as_expr(column: Column) -> pl.Expr:
    return pl.col(column) if isinstance(column, str) else column


def evaluate(frame: pl.DataFrame, column: Column) -> pl.Series:
    """A value for each row. Only the columns that it reads are touched, which matters in a wide frame."""
    value = as_expr(column)
    if value.meta.is_column():
        return frame[value.meta.output_name()]
    read = [name for name in dict.fromkeys(value.meta.root_names()) if name in frame.columns]
    # Unlike an eager query, a lazy one works out a repeated part once.
    query = frame[read or frame.columns[:1]].lazy().with_columns(value.alias("~value"))
    return query.collect(engine="in-memory")["~value"]


def identify(records: pl.DataFrame, also: Sequence[str] = ()) -> pl.DataFrame:
    """The variables that let a reader find `records` in their dataset, and `also`."""
    keys = [name for name in records.columns if name in ("USUBJID", "PARAMCD") or name[2:] == "SEQ"]
    keys.sort(key=lambda name: name != "USUBJID")
    return records.select(n for n in dict.fromkeys([*keys, *also]) if n in records.columns and n[0] != "~")


def _explicit(key: Column | Sort) -> Sort:
    key = key if isinstance(key, Sort) else Sort(key)
    return Sort(key.value, key.descending, key.descending if key.nulls_last is None else key.nulls_last)


def _keys(
    frame: pl.DataFrame, by: Sequence[str], order: Order, where: pl.Expr | None
) -> tuple[pl.DataFrame, list[str], list[Sort]]:
    """The chosen rows' positions and keys, the names of the groups' columns, and the order by name."""
    sorts = list(map(_explicit, order))
    groups = {f"by{n}": frame[name] for n, name in enumerate(by)} or {"by": evaluate(frame, pl.lit(0))}
    keys = {f"key{n}": evaluate(frame, key.value) for n, key in enumerate(sorts)}
    rows = pl.DataFrame(groups | keys).with_row_index(ROW)
    named = [Sort(name, key.descending, key.nulls_last) for name, key in zip(keys, sorts, strict=True)]
    return rows if where is None else rows.filter(evaluate(frame, where)), list(groups), named


def ranked(frame: pl.DataFrame, by: Sequence[str], order: Order) -> pl.DataFrame:
    """The rows' positions in sorted order, each with its `group` and its `run` of equal keys."""
    rows, groups, sorts = _keys(frame, by, order, None)
    sorts = [*(Sort(name) for name in groups), *sorts]
    names = [str(key.value) for key in sorts]
    descending, nulls_last = [key.descending for key in sorts], [bool(key.nulls_last) for key in sorts]
    rows = rows.sort(names, descending=descending, nulls_last=nulls_last, maintain_order=True)
    return rows.select(ROW, group=_runs(groups), run=_runs(names))


def sorted_by(frame: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """`frame` in order. It is emptied a few columns at a time, so the two are never both in memory."""
    # Text repeats a lot, and its ranks sort faster than it does.
    ranks = [
        frame[key].cast(pl.Enum(frame[key].unique().drop_nulls().sort())).to_physical()
        if frame.schema[key] == pl.String
        else frame[key]
        for key in dict.fromkeys(keys)
    ]
    positions = pl.DataFrame(ranks).select(pl.arg_sort_by(keys, maintain_order=True)).to_series()
    if positions.is_sorted():
        return frame.rechunk()
    columns: list[pl.Series] = []
    while names := frame.columns[: 2 * pl.thread_pool_size()]:
        columns += pl.DataFrame([frame.drop_in_place(name) for name in names])[positions].get_columns()
    return pl.DataFrame(columns)


def _runs(names: list[str]) -> pl.Expr:
    changed = pl.any_horizontal(pl.col(name).ne_missing(pl.col(name).shift()) for name in names)
    return (changed | (pl.int_range(pl.len()) == 0)).cum_sum()


def leaders(
    frame: pl.DataFrame, by: Sequence[str], order: Order, where: pl.Expr | None, last: bool
) -> pl.DataFrame:
    """The positions of each group's first (or last) records, with `tied` where one `run` has several.

    Each key in turn narrows the records that are still tied, which is quicker than sorting them all.
    """
    rows, groups, _ = _keys(frame, by, (), where)
    rows = rows.select(ROW, run=pl.col(ROW).first().over(groups))
    settled, value = [], pl.col("value")
    for key in map(_explicit, order):
        alone = rows["run"].is_unique()
        settled.append(rows.filter(alone))
        if (rows := rows.filter(~alone)).is_empty():
            break
        best = value.max() if key.descending != last else value.min()
        if key.nulls_last == last:
            best = pl.when(~value.has_nulls()).then(best)
        values = evaluate(frame, key.value).gather(rows[ROW])
        rows = rows.with_columns(value=values).filter(value.eq_missing(best.over("run"))).drop("value")
    return pl.concat([*settled, rows]).with_columns(tied=pl.col("run").is_duplicated()).sort("run", ROW)


def tie_error(frame: pl.DataFrame, tied: pl.DataFrame, by: Sequence[str], order: Order) -> TieError:
    values = [as_expr(key.value if isinstance(key, Sort) else key) for key in order]
    shown = [*by, *(name for value in values for name in value.meta.root_names())]
    count = tied["run"].n_unique()
    return TieError(
        f"records are tied on every ordering key in {count} group{'s' * (count > 1)}",
        records=identify(frame[tied[ROW]], shown),
        remedy="Add a variable to the order that tells them apart.",
    )


def is_first(
    frame: pl.DataFrame, *, by: Sequence[str], order: Order, where: pl.Expr | None = None
) -> pl.Series:
    """True for the first record of each group, among those that meet `where`. For the worst, order by it."""
    return is_extreme(frame, by, order, where, last=False)


def is_last(
    frame: pl.DataFrame, *, by: Sequence[str], order: Order, where: pl.Expr | None = None
) -> pl.Series:
    """True for the last record of each group, among those that meet `where`."""
    return is_extreme(frame, by, order, where, last=True)


def is_extreme(
    frame: pl.DataFrame, by: Sequence[str], order: Order, where: pl.Expr | None, last: bool
) -> pl.Series:
    rows = leaders(frame, by, order, where, last)
    if rows["tied"].any():
        raise tie_error(frame, rows.filter("tied"), by, order)
    return mask(frame.height, rows[ROW])


def mask(length: int, positions: pl.Series) -> pl.Series:
    return pl.repeat(False, length, eager=True).scatter(positions.sort(), True)


def sequence(frame: pl.DataFrame, *, by: Sequence[str], order: Order) -> pl.Series:
    """1, 2, 3, ... within each group."""
    rows = ranked(frame, by, order)
    if rows["run"].n_unique() < rows.height:
        raise tie_error(frame, rows.filter(pl.col("run").is_duplicated()), by, order)
    return rows.with_columns(n=pl.col("run") - pl.col("run").min().over("group") + 1).sort(ROW)["n"]


def flag(condition: pl.Expr) -> pl.Expr:
    """`Y` where the condition holds, and otherwise missing."""
    return pl.when(condition).then(pl.lit("Y"))
