"""What a builder works on: the records, the dataset's spec, and where each setting came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import polars as pl

from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.rule import placed
from adam.engine.sources import Origin
from adam.errors import AdamError, located
from adam.spec.datasets import DatasetSpec
from adam.spec.document import Key
from adam.spec.load import DatasetFile, StudySpec, standard_variable
from adam.spec.variables import Variable

S = TypeVar("S", bound=DatasetSpec, covariant=True)


@dataclass
class ParameterInfo:
    """How a parameter's values come about, for Define-XML and tracing."""

    method: str
    plan: str = ""
    unit: str | None = None
    category: str | None = None
    label: str | None = None
    computed: bool = False


@dataclass
class BuildContext(Generic[S]):
    data: RuleFrame
    spec: S
    file: DatasetFile
    study: StudySpec
    origins: list[Origin]
    variables: dict[str, Variable] = field(default_factory=dict)
    """The spec's descriptions, the study's laid over the standard's."""
    parameters: dict[str, ParameterInfo] = field(default_factory=dict)
    steps: dict[str, ParameterInfo] = field(default_factory=dict)
    """By DTYPE."""
    parameter_units: dict[str, str] = field(default_factory=dict)
    """For a parameter whose records are in several units, the variable that names them."""
    settled: bool = False
    """The baseline is fixed."""
    shown: list[str] = field(default_factory=list)
    """Variables that the builder's settings call for, beyond the standard list."""

    def variable(self, name: str) -> Variable:
        return self.variables.get(name) or standard_variable(name)

    def says(self, *keys: Key) -> bool:
        """Whether the study's own file has this key."""
        return keys in self.file.document.lines

    def derives(self, *names: str) -> bool:
        """Whether the study has a rule of its own, or an amendment, for any of these variables."""
        return any(rule.where for name in names for rule in self.data.rules.get(name, []))

    def at(self, *keys: Key) -> AbstractContextManager[None]:
        """Errors inside belong to this setting. If it is the standard's, a missing input stays excusable."""
        return (
            placed(self.file.document.where(*keys), ".".join(map(str, keys)))
            if self.says(*keys)
            else self._standard(*keys)
        )

    @contextmanager
    def _standard(self, *keys: Key) -> Iterator[None]:
        try:
            yield
        except Missing:
            raise
        except AdamError:
            with located(self.file.document.where(*keys)):
                raise

    def default(self, compute: Callable[[], pl.Expr], *keys: Key) -> pl.Expr:
        """A setting's condition, or true if it is the standard's and the data lack its variables."""
        try:
            with self.at(*keys):
                return compute()
        except Missing:
            return pl.lit(True)
