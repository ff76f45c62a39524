"""The text of a table's cells: wrapped to their columns, indented and aligned."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from tlf.render.columns import INDENT, Measure, whole_digits
from tlf.render.model import Column, Table
from tlf.render.pages import LINK
from tlf.render.text import cleaned, widths, wrap


def gather(tables: Sequence[Table], linked: bool = False) -> pl.DataFrame:
    """The rows of tables that have the same columns, with the text under keys that are their positions.

    `_block` becomes true on the first row of each block.
    """
    frames = []
    for number, table in enumerate(tables):
        have, links = (
            table.rows.columns,
            table.links.collect().to_dict() if linked and table.links is not None else {},
        )
        frames.append(
            table.rows.lazy().select(
                *(pl.col(column.key).cast(pl.String).alias(str(i)) for i, column in enumerate(table.columns)),
                _indent=(pl.col("_indent") if "_indent" in have else pl.lit(0)).cast(pl.Int64).fill_null(0),
                _heading=pl.col("_heading").fill_null(False) if "_heading" in have else False,
                _block=pl.col("_block").rle_id().diff().fill_null(1) != 0 if "_block" in have else False,
                _table=pl.lit(number, pl.Int64),
                **{
                    f"{LINK}{i}": links[column.key]
                    for i, column in enumerate(table.columns)
                    if column.key in links
                },
            )
        )
    return pl.concat(frames, how="diagonal").with_columns(cleaned(pl.col(r"^\d+$"))).collect()


def repeats(columns: Sequence[Column]) -> dict[str, pl.Expr]:
    """For each column that suppresses them, whether a row repeats the one above."""
    same = pl.lit(True)
    found = {}
    for column in columns:
        if column.suppress_repeats:
            same = found[column.key] = same & pl.col(column.key).eq_missing(pl.col(column.key).shift())
    return found


def typeset(text: pl.Series, indents: pl.Series | None, item: Measure, size: int) -> pl.Series:
    """A column's cells as they are printed. Lines of a cell are joined by newlines."""
    if indents is not None and indents.max():
        parts = pl.DataFrame({"text": text, "level": indents}).with_row_index().partition_by("level")
        done = [part.with_columns(text=indented(part["text"], part["level"][0], size)) for part in parts]
        return pl.concat(done).sort("index")["text"].alias(text.name)
    text = _wrapped(text, size, 0)
    if item.column.align != "decimal":
        return text
    lines = text.str.split("\n").list.eval(_on_the_point(pl.element(), item, size))
    return lines.list.join("\n")


def indented(text: pl.Series, level: int, size: int) -> pl.Series:
    """Row labels at one level. Their further lines hang, so as not to be taken for labels themselves."""
    margin = " " * min(level * INDENT, size // 2)
    return margin + _wrapped(text, size - len(margin), 1).str.replace_all("\n", "\n" + margin, literal=True)


def _wrapped(text: pl.Series, size: int, hang: int) -> pl.Series:
    # Only distinct cells that may be too long are wrapped one at a time.
    long = text.filter(text.str.len_bytes() > size).unique()
    if long.is_empty():
        return text
    return text.replace(long, pl.Series(["\n".join(wrap(cell, size, hang)) for cell in long]))


def _on_the_point(line: pl.Expr, item: Measure, size: int) -> pl.Expr:
    point = (size - item.whole - item.fraction) // 2 + item.whole
    length = widths(line)
    # A short mark such as NE stands where the whole number would; longer text is centred.
    other = pl.when(length <= max(item.whole, 2)).then(point - length).otherwise((size - length) // 2)
    margin = pl.min_horizontal((point - whole_digits(line)).fill_null(other), size - length).clip(0)
    return line.str.pad_start(line.str.len_chars() + pl.when(length > 0).then(margin).otherwise(0))
