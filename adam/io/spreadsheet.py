"""Keeps the text of a CSV file from being computed when a spreadsheet opens it."""

from __future__ import annotations

import polars as pl

_GUARD = "'"
_FORMULA = r"^\s*[-+=@]"
# A number, or signs alone, such as the urinalysis result ++.
_HARMLESS = r"^\s*([-+]([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?%?|[-+]+)\s*$"


def guard_formulas(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame to write as CSV: an apostrophe goes before each text that would be taken for a formula."""
    frame = frame.with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String))
    text = pl.col(pl.String)
    if not _has_formula(frame):
        return frame
    # Text that looks guarded already gets one too, so that the two stay apart.
    needs = _is_formula(text.str.strip_chars_start(_GUARD))
    return frame.with_columns(pl.when(needs).then(text.str.replace("^", _GUARD)).otherwise(text))


def unguard_formulas(frame: pl.DataFrame) -> pl.DataFrame:
    """The text of a CSV file as it was before `guard_formulas`. A file with a bare formula had no guards."""
    if _has_formula(frame):
        return frame
    text = pl.col(pl.String)
    guarded = _is_formula(text.str.strip_chars_start(_GUARD))
    return frame.with_columns(pl.when(guarded).then(text.str.slice(1)).otherwise(text))


def _is_formula(text: pl.Expr) -> pl.Expr:
    return text.str.contains(_FORMULA) & ~text.str.contains(_HARMLESS)


def _has_formula(frame: pl.DataFrame) -> bool:
    return any(found.item() for found in frame.select(_is_formula(pl.col(pl.String)).any()))
