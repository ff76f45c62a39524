"""The threshold by which a table of events keeps only its common terms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Self

import polars as pl
from pydantic import Field, model_validator

from adam.spec.document import Many, Model
from tlf.analysis.pooling import pooled, seemingly_pooled
from tlf.analysis.variables import GROUP
from tlf.shells.page import Page


class Common(Model):
    """Keeps the innermost terms that reach this in any one group."""

    subjects: int | None = Field(None, ge=1)
    percent: float | None = Field(None, gt=0, le=100)
    groups: Many[str] = []
    """The groups that count. By default, those that do not pool others."""

    @model_validator(mode="after")
    def _one_threshold(self) -> Self:
        if (self.subjects is None) == (self.percent is None):
            raise ValueError("give either subjects or percent")
        return self

    def threshold(self) -> str:
        if self.subjects:
            return f"at least {self.subjects} subject{'s' * (self.subjects > 1)}"
        return f"at least {self.percent:g}% of subjects"


def common_records(
    page: Page,
    common: Common,
    records: pl.DataFrame,
    keys: list[str],
    sized: Callable[[pl.DataFrame], pl.DataFrame],
) -> pl.DataFrame:
    """`sized` gives rows of terms their groups, with the N that each percentage is of."""
    members = page.members(common.groups)
    arms = common.groups
    if GROUP in page.by and len(page.labels) > 1:
        page.warn(
            "where-unclear",
            "each group has a page, so `common` tests it alone, and passes over terms common in another",
            "Set the groups side by side, or accept this if each is to have its own terms.",
            of_page=False,
        )
    if not arms:
        for label in sorted(guessed := seemingly_pooled(page)):
            page.warn(
                "pooling-undeclared",
                f"the column {label} is taken to pool others, only because it has just their subjects",
                "Give it pooled: true, or pooled: false.",
            )
        arms = [label for label in members if label not in pooled(page) | guessed] or list(members)
    grid = sized(records.select(keys).unique()).filter(pl.col(GROUP).is_in(arms))
    least = common.subjects or (common.percent or 0) * pl.col("N") / 100 - 1e-9
    reached = page.count(grid, records, keys).filter(pl.col("count") > 0, pl.col("count") >= least)
    return records.join(reached, on=keys, how="semi", maintain_order="left")
