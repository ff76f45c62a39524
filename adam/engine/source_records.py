"""Choosing the source records, and naming those behind a derived record."""

from __future__ import annotations

import polars as pl

from adam import sql
from adam.engine.context import BuildContext
from adam.engine.sources import ROWS
from adam.numbers import number_text
from adam.spec.datasets import DatasetSpec


def choose_records(context: BuildContext[DatasetSpec]) -> None:
    """Keep the records that meet `where`, of subjects who are in ADSL."""
    data = context.data
    if data.name != "ADSL":
        subjects = data.inputs.dataset("ADSL").frame["USUBJID"]
        outside = ~data.frame["USUBJID"].is_in(subjects.implode()).fill_null(False)
        if outside.any():
            count = data.frame["USUBJID"].filter(outside).n_unique()
            data.inputs.note(f"left out {outside.sum()} records of {count} subjects who are not in ADSL")
            data.keep_records(data.frame.filter(~outside), "Left out, as the subject is not in ADSL")
    if context.spec.where:
        with context.at("where"):
            # Records of another ADaM dataset are chosen by its own flags, not by ours of the same names.
            theirs = {} if data.domains or data.name == "ADSL" else data.source_columns()
            stored_as = {
                name: theirs.get(name) or data.derive(name) for name in sql.columns(context.spec.where)
            }
            chosen = sql.condition(context.spec.where, data.frame.schema, stored_as)
            data.keep_records(data.frame.filter(chosen), "Left out by `where`")
    words = "For a record made from several: their dataset and sequence numbers."
    data.offer("SRCRECS", words, lambda: _source_records(context), across=True)


def _source_records(context: BuildContext[DatasetSpec]) -> pl.Series:
    """Such as `VS 4-6, 9`. Runs keep it short enough for XPT."""
    frame = context.data.frame
    text = pl.repeat(None, frame.height, dtype=pl.String, eager=True)
    known = [
        origin.frame.select(
            dataset=pl.lit(origin.dataset.name), number=pl.col(origin.sequence).cast(pl.Float64)
        ).with_row_index(ROWS, origin.first)
        for origin in context.origins
        if origin.sequence
    ]
    if ROWS not in frame.columns or not known:
        return text
    links = (
        frame.select(ROWS).with_row_index("record").drop_nulls().explode(ROWS).join(pl.concat(known), on=ROWS)
    )
    number, keys = pl.col("number"), ["record", "dataset"]
    links = links.drop(ROWS).unique().sort(*keys, "number").with_columns(run=number - pl.int_range(pl.len()))
    runs = links.group_by(*keys, "run", maintain_order=True).agg(low=number.min(), high=number.max())
    low, high = number_text(pl.col("low")), number_text(pl.col("high"))
    runs = runs.with_columns(text=pl.when(low == high).then(low).otherwise(low + "-" + high))
    lists = runs.group_by(keys, maintain_order=True).agg(pl.col("text").str.join(", "))
    lists = lists.group_by("record", maintain_order=True).agg(
        (pl.col("dataset") + " " + pl.col("text")).str.join("; ").alias("text")
    )
    return text.scatter(lists["record"], lists["text"]) if lists.height else text
