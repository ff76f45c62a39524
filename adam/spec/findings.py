"""The keys of the builders that make a record for each parameter and time: ADaM's basic data structure."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from adam.derive.ranges import LimitRule
from adam.spec.datasets import DatasetSpec, OnTreatment
from adam.spec.document import Many, Model
from adam.spec.variables import Call, Order, at_most_one
from adam.sql import Sql


def _only(model: Model, allowed: set[str], what: str) -> None:
    if extra := sorted(model.model_fields_set - allowed):
        raise ValueError(f"{', '.join(extra)} cannot be used with {what}")


_DESCRIPTION = {"label", "number", "category", "unit", "plan", "method", "where"}
_COMPUTED = _DESCRIPTION | {"test", "by", "carry", "set", "dtype", "fill"}
_PARAMETER_KEYS = {
    None: _DESCRIPTION | {"test", "value", "text"},
    "sql": _COMPUTED | {"sql", "incomplete"},
    "formula": _COMPUTED | {"formula", "inputs", "incomplete"},
    "summary": _COMPUTED | {"summary", "of", "incomplete"},
    "function": _COMPUTED | {"function", "of", "uses", "datasets"},
}


class Parameter(Call):
    """A parameter: measured, or computed by one of `sql`, `formula`, `summary` and `function`."""

    label: str | None = None
    number: int | None = None
    category: str | None = None
    unit: str | None = None
    """AVALU. Results in another unit are an error, unless `value` converts them."""
    plan: str | None = None
    method: str | None = None
    where: Sql | None = None

    test: Many[str] | None = None
    """The --TESTCD, where it is not the parameter's code."""
    value: Sql | None = None
    text: Sql | None = None

    sql: Sql | None = None
    """A formula in which a parameter's code stands for its value."""
    formula: str | None = None
    inputs: dict[str, str] = {}
    """The parameter or variable for each argument of `formula`."""
    summary: Sql | None = None
    """An aggregate over the records of the parameters in `of`."""
    of: Many[str] = []
    uses: Many[str] = []
    """Variables that `function` is given, beside `by`, PARAMCD and AVAL."""
    by: Many[str] | None = None
    carry: Many[str] = []
    set: dict[str, Sql] = {}
    dtype: str | None = None
    incomplete: Literal["drop", "keep"] = "drop"
    """With `keep`, there is a record even where an input is missing. A summary that says neither warns."""
    fill: bool = False
    """Compute it only where it was not measured."""

    @property
    def kind(self) -> str | None:
        return at_most_one(self, "sql", "formula", "summary", "function")

    @model_validator(mode="after")
    def _keys_fit(self) -> Self:
        _only(self, _PARAMETER_KEYS[self.kind], self.kind or "a measured parameter")
        if self.kind and self.test and not self.fill:
            raise ValueError("a computed parameter takes `test` only with fill: true")
        if self.kind and not self.label:
            raise ValueError("a computed parameter needs a label")
        if self.kind in ("summary", "function") and not self.of:
            raise ValueError(f"{self.kind} needs `of`, the parameters that it reads")
        if self.kind in ("summary", "function") and self.by is None:
            raise ValueError(
                f"{self.kind} needs `by`: [] for a record a subject, or [AVISITN] for one a visit"
            )
        return self


_NEW = {"add", "where", "set", "dtype", "plan", "visit", "visit_number"}
_STEP_KEYS = {
    "average": _NEW | {"by", "carry", "at_least", "supersede", "summaries"},
    "parameters": {"add", "codes"},
    "copy": _NEW | {"inherit"},
    "first": _NEW | {"by", "order", "inherit"},
    "last": _NEW | {"by", "order", "inherit"},
    "locf": _NEW - {"visit", "visit_number"} | {"by", "visits", "inherit"},
}
_WHOLE = ": [AVISITN] for a mean at each visit, or [PARAMCD] for one a subject"
_NEEDED = {"average": "by", "parameters": "codes", "first": "order", "last": "order", "locf": "visits"}


class Records(Model):
    """One step that adds records."""

    add: Literal["average", "parameters", "copy", "first", "last", "locf"]
    plan: str | None = None
    where: Sql | None = None
    by: Many[str] = []
    """The groups, within USUBJID and PARAMCD."""
    order: Order = []
    visits: Many[str] = []
    """For `locf`: the values of AVISIT to fill."""
    codes: Many[str] = []
    """For `parameters`: computed parameters that wait for the steps before this one."""
    at_least: int = Field(default=1, ge=1)
    supersede: bool = True
    """Averaged records are no longer chosen as baseline, flagged or copied."""
    summaries: dict[str, Sql] = {}
    """For `average`: further variables, each an aggregate over the averaged records."""
    dtype: str | None = None
    visit: str | None = None
    visit_number: float | None = None
    set: dict[str, Sql] = {}
    carry: Many[str] = []
    inherit: Many[str] = []
    """Variables that are derived first, so that a copy keeps the value of its original."""

    @model_validator(mode="after")
    def _keys_fit(self) -> Self:
        _only(self, _STEP_KEYS[self.add], f"add: {self.add}")
        if self.add in _NEEDED and not getattr(self, _NEEDED[self.add]):
            raise ValueError(
                f"add: {self.add} needs `{_NEEDED[self.add]}`" + _WHOLE * (self.add == "average")
            )
        return self


class Window(Model):
    number: float
    target: float
    low: float | None = None
    high: float | None = None


class Baseline(Model):
    last_before: str | None = None
    """A date or datetime variable. With none, `where` alone chooses the candidates."""
    same_day: Sql | None = None
    """Whether a record on that day counts as before, when a time is missing."""
    where: Sql | None = None
    by: Many[str] = []
    order: Order = []
    ties: Literal["error", "mean"] = "error"
    types: dict[str, Sql] = {}
    """BASETYPE, and the records that take part in each."""
    visit: str | None = None
    """AVISIT of the baseline record."""
    visit_number: float = 0
    plan: str | None = None


class FindingsWindow(OnTreatment):
    first_day: bool = False
    """Count a record with no time on the first day as on treatment."""


class Limits(Model):
    """What stands for a result outside the limits of quantification."""

    where: Sql | None = None
    below: LimitRule | None = None
    above: LimitRule | None = None
    replace_reported: bool = False
    """Apply the rule even where the laboratory reported a number."""
    plan: str | None = None


class Range(Model):
    unit: str | None = None
    below: Sql | None = None
    above: Sql | None = None
    at_most: Sql | None = None
    at_least: Sql | None = None
    low_if: Sql | None = None
    high_if: Sql | None = None
    plan: str | None = None

    @model_validator(mode="after")
    def _one_limit_a_side(self) -> Self:
        at_most_one(self, "below", "at_most")
        at_most_one(self, "above", "at_least")
        return self


class Criterion(Model):
    label: str
    when: Sql
    parameter: Many[str] = []
    where: Sql | None = None
    unit: str | None = None
    plan: str | None = None


class Findings(DatasetSpec):
    parameters: dict[str, Parameter] = {}
    other_tests: Literal["keep", "drop", "error"] = "keep"
    windows: dict[str, Window] = {}
    """By AVISIT, in study days."""
    limits: Many[Limits] = []
    records: Many[Records] = []
    baseline: Baseline | None = None
    on_treatment: FindingsWindow
    days_before_period: int = Field(default=0, ge=0)
    """A result up to this many days before a period's start belongs to that period."""
    normal_ranges: dict[str, Range] = {}
    concern_ranges: dict[str, Range] = {}
    criteria: dict[str, Many[Criterion]] = {}


class Term(Model):
    """A row of a table of toxicity criteria."""

    direction: Literal["low", "high"]
    units: Many[str] = []
    """With none, the criteria hold in any unit."""
    grades: dict[int, Sql]


class Toxicity(Model):
    criteria: str
    """`ctcae4`, `ctcae5`, or a YAML file in the spec folder."""
    low: dict[str, str] = {}
    high: dict[str, str] = {}
    plan: str | None = None


class HysLaw(Model):
    transaminase: Sql
    bilirubin: Sql
    days: int = Field(default=0, ge=0)
    unless: Sql | None = None
    direct: Sql | None = None
    direct_share: float = Field(default=0.35, ge=0, le=1)
    plan: str | None = None


class Adlb(Findings):
    toxicity: Toxicity | None = None
    hys_law: HysLaw | None = None


class Doses(Model):
    dataset: str = Field(alias="from")
    where: Sql | None = None
    nominal: Sql | None = None
    """Planned hours from the first dose to the record's first dose."""
    by: Many[str] = []
    """Variables that samples and their doses share, beside USUBJID."""
    untimed: Literal["error", "midnight"] = "error"
    """What to do with a dose that has a date but no time."""
    parameter: str | None = None
    """Add a record of this parameter for each dose up to the last sample."""
    predose_copies: bool = False
    """A sample planned for the time of the next dose is copied as that dose's pre-dose sample."""


class Blq(Model):
    """What stands for a concentration below quantification, by its place in the profile."""

    before_first: LimitRule = "zero"
    between: LimitRule = "missing"
    after_last: LimitRule = "missing"
    plan: str | None = None


class Adpk(Findings):
    doses: Doses
    blq: Blq | None = None


class Nca(Model):
    route: Literal["extravascular", "bolus", "infusion"]
    by: Many[str] = []
    """A profile, within USUBJID and the concentration's PARAMCD."""
    time: Sql
    dose: Sql
    dose_unit: Sql
    method: Literal["linear-up/log-down", "linear"] = "linear-up/log-down"
    intervals: dict[str, tuple[float, float]] = {}
    """Partial areas: a parameter code, and its start and end in hours."""
    plan: str | None = None


class Adpp(Findings):
    nca: Nca
