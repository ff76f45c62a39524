"""A rule for one variable, and the record of how a variable was derived."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from enum import Enum, auto

import polars as pl

from adam import sql
from adam.engine.inputs import Missing
from adam.errors import AdamError, located

Value = pl.Expr | pl.Series


@dataclass(eq=False)
class Rule:
    compute: Callable[[], Value]
    method: str
    plan: str | None = None
    across: bool = False
    """It reads other records of this dataset."""
    where: str = ""
    """Its place in the study's spec. Without one, a missing input only means that it does not apply."""
    copy_of: str = ""
    """The variable of this dataset, or the DATASET.VARIABLE, that it copies unchanged."""


class State(Enum):
    CURRENT = auto()
    OUTDATED = auto()
    """Something that it read has changed, so it is derived again when it is next needed."""
    FIXED = auto()
    """It is never derived again. Records that are added later keep the value that they come with."""


@dataclass(eq=False)
class Derivation:
    rules: list[Rule] = field(default_factory=list)
    """The layers that gave its values, from the top down."""
    reads: set[str] = field(default_factory=set)
    """The variables that those rules asked for, whether or not they could be had."""
    state: State = State.OUTDATED

    @property
    def across(self) -> bool:
        return any(rule.across for rule in self.rules)


@contextmanager
def placed(where: str, what: str = "") -> Iterator[None]:
    """Errors inside belong to this place in the study's spec, where a missing input is a mistake too."""
    try:
        with located(where) if where else nullcontext():
            try:
                yield
            except pl.exceptions.PolarsError as error:
                raise sql.failure(what or "this", error) from error
    except Missing as error:
        if not where:
            raise
        raise AdamError(error.message, where=error.where, remedy=error.remedy) from None
