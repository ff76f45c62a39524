"""Groups of coded terms: customised and standardised MedDRA queries."""

from __future__ import annotations

from collections.abc import Iterable

import polars as pl


def query_name(term: pl.Expr, name: str, terms: Iterable[str]) -> pl.Expr:
    """`name` where `term` is one of `terms`, in any case, and otherwise missing."""
    return pl.when(term.str.to_uppercase().is_in([entry.upper() for entry in terms])).then(pl.lit(name))
