"""The keys that every display has, and the `reporting:` section of study.yaml."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from adam.spec.document import Many, Model
from adam.sql import Sql
from tlf.keys.selection import Computed, Grouping, Members, Selection, Shared, shorthand

Places = Annotated[int, Field(ge=0, le=10)]
Level = Annotated[float, Field(gt=0.5, lt=1)]


class Group(Model, Members):
    span: str = ""
    """A heading shared with the neighbours that have the same one."""
    pooled: bool | None = None
    """Whether it pools other groups. By default it does if its condition takes in two of theirs."""


class GroupSet(Model, Grouping):
    """The columns of a table, or the lines of a figure."""

    label: str = "Treatment"
    columns: dict[str, Annotated[Group, shorthand("subjects")]] = {}
    """Groups by heading, after those of `by`. They may overlap."""
    total: str | None = None
    """The heading of a last group that holds all the others."""
    others: Literal["error", "omit", "total"] = "error"
    """What becomes of a subject or a record that is in no group."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.by or self.records or self.columns or self.total):
            raise ValueError("give at least one of by, records, columns and total")
        if len(self.by) > 1 and not self.records:
            raise ValueError("several variables in by need records, to say which period a record is in")
        if self.others == "total" and not self.total:
            raise ValueError("others: total needs a heading in total")
        return self


class Variable(Model, Computed):
    """How a variable is shown."""

    label: str | None = None
    values: dict[str, str] | None = None
    """All its values in order, as a list or with the text to show for each. Any other is an error."""
    order: str | None = None
    """The variable that orders its values, where that is not the usual numeric companion."""

    @field_validator("values", mode="before")
    @classmethod
    def _list_shows_itself(cls, values: Any) -> Any:
        plain = isinstance(values, list) and all(isinstance(value, str) for value in values)
        return {value: value for value in values} if plain else values

    @field_validator("values")
    @classmethod
    def _distinct(cls, values: dict[str, str] | None) -> dict[str, str] | None:
        if values and len(set(values.values())) < len(values):
            raise ValueError("two values have the same text; pool them with sql")
        return values


Variables = dict[str, Annotated[Variable, shorthand("sql")]]


class Footnote(Model):
    text: str
    when: Sql | None = None
    """Printed only on pages with a record that meets this."""
    naming: str | None = None
    """A variable whose values in those records follow the text."""


class Options(Model, Selection):
    """What every shell takes."""

    id: str = Field(pattern=r"^[tfl]-[0-9A-Za-z]+([._-][0-9A-Za-z]+)*$", max_length=60)
    """`t-`, `f-` or `l-`, then the number."""
    shell: str
    groups: GroupSet | None = None
    """One of `reporting.groups`, or a set of its own."""
    page_by: Many[str] = []
    variables: Variables = {}
    decimals: Places | dict[str, Places] | None = None
    """The places of a recorded value, for all or by PARAMCD or variable. By default, those of the data."""
    max_decimals: Places | None = None
    """A cap on the places taken from the data."""
    footnotes: Many[Annotated[Footnote, shorthand("text")]] = []
    deliverables: Many[str] = []
    paper: Literal["letter", "a4"] = "letter"
    no_data: str = "No data to report"

    def cell_conditions(self) -> list[str]:
        """The conditions by which it counts within a page."""
        return []

    def affinity(self) -> str | None:
        """Displays with the same affinity are made by one worker, which can then reuse a compiled model."""
        return None


class Reporting(Model, Shared):
    groups: dict[str, GroupSet] = {}
    variables: Variables = {}
    deliverables: dict[str, Many[str]] = {}
    """The ids in each deliverable, beside the displays that name it themselves."""
