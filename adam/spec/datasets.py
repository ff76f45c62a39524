"""`datasets/*.yaml`: the keys that every builder takes, and those of ADSL, occurrences and time to event."""

from __future__ import annotations

from typing import Any, Self

from pydantic import Field, model_validator

from adam.spec.document import Many, Model
from adam.spec.variables import Call, Variables, at_most_one
from adam.sql import Sql


class Source(Call):
    """Records to start from: an SDTM domain, an ADaM dataset, or what a function returns."""

    dataset: str | None = Field(default=None, alias="from")
    where: Sql | None = None
    set: dict[str, Sql] = {}

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"from": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if at_most_one(self, "dataset", "function") is None:
            raise ValueError("give `from` or `function`")
        return self


class Finish(Call):
    function: str
    inputs: Many[str] = []
    """Variables that the function needs beyond those written."""


class DatasetSpec(Model):
    builder: str
    label: str
    structure: str = ""
    plan: str | None = None
    source: Many[Source] = Field(min_length=1)
    where: Sql | None = None
    """Chooses the source records."""
    variables: Variables = {}
    """The study's own variables. All are written, except those whose names start with an underscore."""
    keep: Many[str] = []
    """The variables to write, in order, in place of the builder's standard list."""
    add: Many[str] = []
    drop: Many[str] = []
    keys: Many[str] = Field(min_length=1)
    final_where: Sql | None = None
    """Chooses the records to write, after everything is derived."""
    finish: Finish | None = None
    """A function that takes the finished records and returns those to write."""
    csv: bool = False
    """Also write csv/<name>.csv, with a dot for missing, as NONMEM reads it."""


class Adsl(DatasetSpec):
    dosed: Sql | None = None
    """The EX records that count as a dose."""
    periods: list[Sql] = Field(default=[], max_length=99)
    """For each period in turn, the EX records that belong to it."""


class OnTreatment(Model):
    start: str = Field(alias="from")
    until: str | None = None
    days_after: int = Field(default=0, ge=0)

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.days_after and self.until is None:
            raise ValueError("days_after needs the date that it counts from, as in until: TRTEDT")
        return self


class OccurrenceWindow(OnTreatment):
    overlap: bool = False
    """ONTRTFL also takes in what started earlier and had not ended."""


class Query(Model):
    name: str
    where: Sql | None = None
    terms: list[str] | None = None
    """Values of --DECOD, in any case."""
    code: int | None = None
    scope: str | None = Field(default=None, pattern="^(BROAD|NARROW)$")

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if at_most_one(self, "where", "terms") is None:
            raise ValueError("give `where` or `terms`")
        return self


class Occurrences(DatasetSpec):
    on_treatment: OccurrenceWindow
    queries: dict[str, Query] = {}
    """By prefix, such as CQ01 or SMQ02."""


class Outcome(Model):
    dataset: str = Field(alias="from")
    where: Sql | None = None
    date: str
    description: str


class TimeToEvent(Model):
    label: str
    plan: str | None = None
    where: Sql | None = None
    """The subjects at risk."""
    start: Sql
    events: Many[Outcome] = Field(min_length=1)
    """The earliest counts. On one day, the first listed."""
    censors: Many[Outcome] = []
    """Without an event, the latest counts."""


class Adtte(DatasetSpec):
    parameters: dict[str, TimeToEvent] = Field(min_length=1)
