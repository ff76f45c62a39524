"""SDTM has records of what did not happen, too."""

from __future__ import annotations

from collections.abc import Iterable

import polars as pl

from adam import sql
from adam.derive.selection import identify
from adam.engine.frame import RuleFrame
from adam.engine.review import Review

_MISSED = {"OCCUR": "^NO?$", "STAT": "NOT DONE", "MOOD": "SCHEDULED"}


def happened(records: RuleFrame, rule: str | None = None) -> pl.Expr:
    """False on a record of what was missed, not asked or only scheduled, unless `rule` judges that itself."""
    return ~_missed(records, _MISSED, [rule])


def _missed(records: RuleFrame, names: Iterable[str], texts: Iterable[str | None]) -> pl.Expr:
    read = [name for text in texts if text for name in sql.columns(text)]
    asked = (name for name in names if not any(name in (one[1:], one[2:]) for one in read))
    said = (records.optional(f"_{name}").str.contains(f"(?i){_MISSED[name]}") for name in asked)
    return pl.any_horizontal(pl.lit(False), *said).fill_null(False)


def warn_of_missed(
    review: Review, what: str, records: RuleFrame, used: pl.Expr, texts: Iterable[str | None]
) -> None:
    """A rule that does not ask whether its records occurred should not be using one that did not."""
    said = [name for name in records.frame.columns if name[2:] in ("OCCUR", "MOOD") and name[0] != "~"]
    if said:
        missed = used & _missed(records, ("OCCUR", "MOOD"), texts)
        review.warn(
            "did-not-occur",
            f"{what} takes records that did not occur, or were only scheduled",
            f"Choose them by {' and '.join(said)} in its `where`.",
            identify(records.frame.filter(missed), said),
        )
