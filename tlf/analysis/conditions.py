"""The spec's SQL, worked out on a frame."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import and_

import polars as pl

from adam import sql
from adam.errors import AdamError, nearest


def require(frame: pl.DataFrame, names: Iterable[str]) -> None:
    columns = frame.columns
    for name in names:
        if name not in columns:
            known = [column for column in columns if not column.startswith("_")]
            raise AdamError(f"there is no variable {name}", remedy=nearest(name, known))


def compute(frame: pl.DataFrame, text: str) -> pl.Series:
    """The SQL expression `text` for each row."""
    return _run(frame, sql.expression(text, frame.schema), text)


def meets(frame: pl.DataFrame, *conditions: str | None) -> pl.Series:
    """Whether each row meets all the SQL conditions."""
    met = [_meets(frame, text) for text in conditions if text is not None]
    return reduce(and_, met) if met else pl.Series([True]).new_from_index(0, frame.height)


def at_baseline(records: pl.DataFrame) -> pl.Expr:
    return pl.col("ABLFL").cast(pl.String).eq_missing("Y") if "ABLFL" in records.schema else pl.lit(False)


def _meets(frame: pl.DataFrame, text: str) -> pl.Series:
    # Only the variables that it reads, of a hundred. An unknown one needs all, to be named.
    read, known = sql.columns(text), frame.columns
    read += ["_record"] if "_record" in known and "_record" not in read else []
    narrow = pl.DataFrame([frame[name] for name in read]) if read and set(read) <= set(known) else frame
    return _run(narrow, _condition(text, tuple(narrow.schema.items())), text)


@lru_cache(maxsize=256)
def _condition(text: str, schema: tuple[tuple[str, pl.DataType], ...]) -> pl.Expr:
    """Each page asks again, and the answer takes longer than the page's own arithmetic."""
    return sql.condition(text, dict(schema))


def _run(frame: pl.DataFrame, expression: pl.Expr, text: str) -> pl.Series:
    try:
        if sql.reads_other_records(text) and "_record" in frame.columns and "GROUP" not in sql.columns(text):
            # A record in several groups, or a subject in several periods, counts once in a median.
            once = frame.unique("_record", maintain_order=True).select("_record", _computed=expression)
            return frame.select("_record").join(once, on="_record", maintain_order="left")["_computed"]
        return frame.with_columns(_computed=expression)["_computed"]
    except pl.exceptions.PolarsError as error:
        raise sql.failure(text, error) from error


def among(frame: pl.DataFrame, other: pl.DataFrame, keys: Iterable[str] = ("USUBJID",)) -> pl.Series:
    """Whether each row has its `keys` in `other`."""
    names = list(keys)
    if names == ["USUBJID"]:
        return frame["USUBJID"].is_in(other["USUBJID"].implode())
    found = other.select(names).unique().with_columns(_found=True)
    joined = frame.select(names).join(found, on=names, how="left", nulls_equal=True, maintain_order="left")
    return joined["_found"].is_not_null()
