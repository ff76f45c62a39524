"""The `submission` section of study.yaml."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, StringConstraints, field_validator

from adam.spec.document import Many, Model
from adam.spec.load import StudySpec
from adam.sql import Sql

Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Accepted(Model):
    """A finding of `adam check` that is submitted as it is."""

    rule: str
    dataset: str
    variable: str | None = None
    """Without it, the rule's findings on any variable of the dataset."""
    reason: Words


class Dictionary(Model):
    version: Words
    variables: Many[str] = Field(min_length=1)
    """The variables that it codes, in any dataset."""


class Mark(Model):
    """A display that gets analysis results metadata."""

    display: Many[str] = Field(min_length=1)
    purpose: Literal["primary", "secondary", "exploratory"]
    variables: Many[str] = Field(min_length=1)
    """The variables that are analysed."""
    method: Words
    plan: str = ""
    reason: Literal["plan", "protocol", "data", "agency"] = "plan"
    parameters: Many[str] = []
    """PARAMCD values, each of which becomes one result."""
    where: Many[Sql] = []
    """Narrows the display's records to those of this result."""
    description: Words | None = None
    selection: Words | None = None
    """In words, the conditions that a where clause cannot hold."""


class Submission(Model):
    ascii: dict[str, str] = {}
    """Text outside printable ASCII, and what to write in its place."""
    accept: list[Accepted] = []
    dictionaries: dict[Words, Dictionary] = {}
    guide: str | None = None
    """The reviewer's guide: a PDF file, relative to the spec folder."""
    results: list[Mark] = []

    @field_validator("ascii")
    @classmethod
    def _only_makes_ascii(cls, mapping: dict[str, str]) -> dict[str, str]:
        for old, new in mapping.items():
            if old.isascii() and old.isprintable():
                raise ValueError(f"{old!r} is ASCII already; change such text in the dataset's spec")
            if not (new.isascii() and new.isprintable()):
                raise ValueError(f"{new!r} is not printable ASCII")
        return mapping


def read_settings(spec: StudySpec) -> Submission:
    return spec.document.validate(Submission, spec.study.submission, ["submission"])
