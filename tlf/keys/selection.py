"""What a display selects. `tlf build` adds the keys of its look to these; `adam export` reads these alone."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

from adam.spec.document import Many
from adam.sql import Sql


def shorthand(key: str) -> BeforeValidator:
    """Lets plain text stand for a mapping that has only `key`."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value)


class _Part(BaseModel):
    """Passes over the keys that it does not know."""

    model_config = ConfigDict(frozen=True, defer_build=True, use_attribute_docstrings=True)


class Members(_Part):
    subjects: Sql | None = None
    """Who is in it, by ADSL. This gives N."""
    records: Sql | None = None
    """Which of their records are in it, where that is not all."""


class Grouping(_Part):
    by: Many[str] = []
    """An ADSL variable with a group for each value. With `records`, one variable for each period."""
    records: str | None = None
    """A variable of the records that says which group each is in."""
    columns: Mapping[str, Annotated[Members, shorthand("subjects")]] = {}
    others: str = "error"


class Computed(_Part):
    sql: Sql | None = None
    """Computes it for display from other variables."""


class Selection(_Part):
    id: str
    title: str
    title_suffix: Many[str] = []
    """Words added to the title."""
    population: str
    """One of `reporting.populations`."""
    subjects: Many[Sql] = []
    """Narrows the population, and so N, by ADSL."""
    groups: Grouping | None = None
    dataset: str
    where: Many[Sql] = []
    """Chooses records. A part of it that is about the subject or the period narrows N too."""
    variables: Mapping[str, Annotated[Computed, shorthand("sql")]] = {}

    def full_title(self) -> str:
        return " ".join([self.title, *self.title_suffix])


class Shared(_Part):
    """What the displays of a study draw on."""

    populations: dict[str, Sql] = {}
    """Conditions on ADSL, by the name that pages show."""
    groups: Mapping[str, Grouping] = {}
    variables: Mapping[str, Annotated[Computed, shorthand("sql")]] = {}
    variants: dict[str, list[dict[str, Any]]] = {}
    """Lists of variants that entries name in `for_each`."""
    defaults: dict[str, Any] = {}
    """Keys for every display."""
