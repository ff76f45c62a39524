"""A variable in a spec: its metadata, and at most one way to derive it."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from adam.spec.document import Many, Model
from adam.sql import Sql, valid_sql

Type = Literal["text", "integer", "float", "date", "datetime", "time"]
Origin = Literal["Predecessor", "Derived", "Assigned"]
M = TypeVar("M", bound=Model)

_SORT_KEY = re.compile(r"(?is)(.+?)(\?)?(?:\s+(ASC|DESC))?(?:\s+NULLS\s+(FIRST|LAST))?\s*")


def sort_key(text: str) -> tuple[str, bool, bool, bool | None]:
    """An item of an order: its SQL, whether it is optional, whether it descends, and where missing goes."""
    match = _SORT_KEY.fullmatch(text)
    if match is None:
        raise ValueError("an ordering key is empty")
    sql, optional, direction, nulls = match.groups()
    return (
        sql,
        bool(optional),
        (direction or "").upper() == "DESC",
        nulls.upper() == "LAST" if nulls else None,
    )


def _valid_key(text: str) -> str:
    valid_sql(sort_key(text)[0])
    return text


Order = Many[Annotated[str, AfterValidator(_valid_key)]]
Terms = list[str] | dict[str, str]


def at_most_one(model: Model, *keys: str) -> str | None:
    """The one of `keys` that is set."""
    given = [key for key in keys if getattr(model, key) is not None]
    if len(given) > 1:
        raise ValueError(f"give only one of {' and '.join(given)}")
    return given[0] if given else None


class Extreme(Model):
    where: Sql | None = None
    first: Order | None = None
    """Take the record that comes first in this order."""
    last: Order | None = None

    @model_validator(mode="after")
    def _one_end(self) -> Self:
        at_most_one(self, "first", "last")
        return self


class Flag(Extreme):
    """Y on the first or last record of each group."""

    by: Many[str] | None = None
    """The groups, within USUBJID."""


class Lookup(Extreme):
    """A value from other records. With neither `value` nor `summary`, Y if there is such a record."""

    dataset: str | None = Field(default=None, alias="from")
    by: Many[str] = ["USUBJID"]
    match: Sql | None = None
    """A condition on both records, in which OWN_X is this record's X."""
    value: Sql | None = None
    summary: Sql | None = None
    """An aggregate, such as SUM(EXDOSE)."""

    @model_validator(mode="after")
    def _one_result(self) -> Self:
        at_most_one(self, "value", "summary")
        at_most_one(self, "summary", "first", "last")
        return self


class DateRule(Model):
    """A date from ISO 8601 text. On XDT it also gives XDTM, XTM, XDTF and XTMF."""

    text: Sql | None = Field(default=None, alias="from")
    impute: Literal["day", "month", "year"] | None = None
    """The largest part that may be imputed."""
    to: Literal["first", "middle", "last"] = "first"
    time: Literal["first", "last"] | None = None
    not_before: Many[Sql] = []
    not_after: Many[Sql] = []
    start: str | None = None
    """For an end date: the start date, which an imputed end never precedes."""
    end: Sql | None = None
    """For a start date: the end as ISO 8601 text, which an imputed start never passes."""


class Map(Model):
    """A table of values. One that it does not list is an error, unless the variable has `otherwise`."""

    key: Sql = Field(alias="from")
    values: dict[str, str | None]


class Age(Model):
    birth: Sql
    on: Sql


class Call(Model):
    function: str | None = None
    """A function in derive.py."""
    datasets: Many[str] = []
    """Other datasets that the function takes, as keyword arguments in lower case."""


KINDS = (
    "sql",
    "when",
    "map",
    "categories",
    "order_of",
    "lookup",
    "flag",
    "sequence",
    "date",
    "study_day",
    "age",
    "function",
)
# A derivation that leaves out this key amends the inherited one.
_ANCHORS = {"lookup": "dataset", "date": "text", "flag": "by"}


class Variable(Call):
    label: str | None = None
    type: Type | None = None
    format: str | None = None
    length: int | None = Field(default=None, ge=1, le=200)
    codelist: str | Terms | None = None
    """A codelist's name, or the values themselves."""
    required: bool = False
    origin: Origin | None = None
    method: str | None = None
    plan: str | None = None

    sql: Sql | None = None
    when: Sql | None = None
    """Y where this holds."""
    map: Map | None = None
    categories: dict[str, Sql] | None = None
    """The first category whose condition holds."""
    order_of: str | None = None
    """The position of another variable's value in its codelist or categories."""
    lookup: Lookup | None = None
    flag: Flag | None = None
    sequence: Order | None = None
    """1, 2, 3, ... within the subject, in this order."""
    date: DateRule | None = None
    study_day: Sql | None = None
    age: Age | None = None
    inputs: Many[str] = []
    """The variables that `function` is given."""
    otherwise: str | None = None
    """The value in place of missing."""
    only: Sql | None = None
    """Missing on records where this does not hold."""

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, data: Any) -> Any:
        return {"sql": data} if isinstance(data, str) else data or {}

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if at_most_one(self, *KINDS) != "function" and (self.inputs or self.datasets):
            raise ValueError("inputs and datasets go with function")
        return self

    @property
    def kind(self) -> str | None:
        return at_most_one(self, *KINDS)

    @property
    def derives(self) -> bool:
        return bool(self.kind or self.only or self.otherwise)

    def replaces(self, base: Variable) -> bool:
        """Whether this derivation stands in place of that of `base`, rather than amending it."""
        if self.kind is None:
            return False
        amends = self.kind == base.kind and self.kind in _ANCHORS
        return not amends or getattr(getattr(self, self.kind), _ANCHORS[self.kind]) is not None

    def over(self, base: Variable) -> Variable:
        """This variable, with what it does not say taken from `base`."""
        if self.replaces(base):
            derivation = {*KINDS, "inputs", "datasets", "otherwise", "only", "method", "origin"}
            return _overlay(self, base, without=derivation)
        merged = _overlay(self, base, without={"method"} if self.derives else set())
        if self.kind is None:
            return merged
        own = getattr(self, self.kind)
        rivals = [pair for pair in ({"first", "last"}, {"value", "summary"}) if pair & own.model_fields_set]
        amended = _overlay(own, getattr(base, self.kind), without=set().union(*rivals))
        return merged.model_copy(update={self.kind: amended})


def _upper_case(name: str) -> str:
    if name != name.upper():
        raise ValueError(f"a variable's name is upper case, so write {name.upper()}")
    return name


Variables = dict[Annotated[str, AfterValidator(_upper_case)], Variable]


def _overlay(own: M, base: M, without: set[str]) -> M:
    inherited = base.model_fields_set - own.model_fields_set - without
    return own.model_copy(update={key: getattr(base, key) for key in inherited})
