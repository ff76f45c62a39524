"""The commonest slip from SAS: there, `DTHFL <> 'Y'` is true of a blank, and here it is not."""

from __future__ import annotations

import polars as pl

from adam.sql.reading import comparison, conjuncts

NEVER_MET_REMEDY = "To take in the blanks, as SAS does, write IS DISTINCT FROM in place of <>, or IS NULL."


def never_met(text: str | None, frame: pl.DataFrame) -> list[str]:
    """Says which parts of a condition exclude every value that their variable has, but for its blanks."""
    found = []
    for part in conjuncts(text) if text else []:
        test = comparison(part)
        if test and test.comparator in ("NE", "NOTIN") and test.values:
            values = frame.get_column(test.variable, default=pl.Series([]))
            if values.has_nulls() and set(values.unique().drop_nulls()) <= set(test.values):
                found.append(f"{part} is never true, as {test.variable} is otherwise blank")
    return found
