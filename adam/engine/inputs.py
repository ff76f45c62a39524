"""What one dataset's builder may read: SDTM, other ADaM datasets and derive.py. It records what was read."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

from adam.engine.review import Review
from adam.engine.schema import VariableInfo
from adam.errors import AdamError, nearest
from adam.io import Dataset
from adam.spec.load import StudySpec, code_files
from adam.warning import StudyWarning


class Missing(AdamError):
    """A dataset or variable is absent. A standard rule then does not apply; a study's own rule fails."""


class UnknownName(Missing):
    """Most are caught, so the nearest of the known names is looked for only if the remedy is read."""

    def __init__(self, message: str, name: str = "", known: Collection[str] = ()) -> None:
        super().__init__(message)
        self._choice = name, known
        del self.remedy

    @cached_property
    def remedy(self) -> str:  # type: ignore[override]
        return nearest(*self._choice)


class Store(Protocol):
    spec: StudySpec

    def dataset(self, name: str) -> Dataset: ...
    def release(self, name: str) -> None: ...
    def variables(self, name: str) -> dict[str, VariableInfo]: ...
    def code(self) -> ModuleType: ...


@dataclass
class Inputs:
    store: Store
    tracing: bool = False
    datasets: set[str] = field(default_factory=set)
    """Absent ones too, since their arrival changes the result."""
    files: set[Path] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    warnings: list[StudyWarning] = field(default_factory=list)
    review: Review = field(default_factory=Review)
    extend: dict[str, Callable[[Any], None]] = field(default_factory=dict)
    """By dataset: offers a builder's rules on the records that a lookup reads."""
    shared: dict[str, Any] = field(default_factory=dict)
    """What several of a builder's steps work out from the inputs alone, so that it is done once."""

    def dataset(self, name: str) -> Dataset:
        self.datasets.add(name.upper())
        return self.store.dataset(name.upper())

    def is_adam(self, name: str) -> bool:
        return name.upper() in self.store.spec.datasets

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def function(self, name: str) -> Callable[..., Any]:
        # It may import the modules beside it.
        self.files.update(code_files(self.store.spec.folder))
        module = self.store.code()
        function: Callable[..., Any] | None = getattr(module, name, None)
        if not callable(function):
            own = [
                key
                for key, value in vars(module).items()
                if getattr(value, "__module__", "") == module.__name__
            ]
            raise AdamError(f"derive.py has no function {name}", remedy=nearest(name, own))
        return function

    def call(self, name: str, datasets: list[str], *arguments: object) -> Any:
        """Run a function of derive.py. Its failure is the study's, so it gets a place, not a traceback."""
        function = self.function(name)
        frames = {dataset.lower(): self.dataset(dataset).frame.clone() for dataset in datasets}
        try:
            with importable(self.store.spec.folder):
                return function(*arguments, **frames)
        except AdamError:
            raise
        except Exception as error:
            raise code_error(error, self.store.spec.folder / "derive.py", f"{name} failed") from error


@contextmanager
def importable(folder: Path) -> Iterator[None]:
    """A study's modules can be imported inside. They leave no bytecode, which could go stale."""
    sys.path.insert(0, str(folder.resolve()))
    writing, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.path.remove(str(folder.resolve()))
        sys.dont_write_bytecode = writing


def code_error(error: BaseException, path: Path, what: str) -> AdamError:
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
    detail = str(error).split("\n\n")[0]
    return AdamError(f"{what}: {type(error).__name__}: {detail}", where=f"{path}:{line}" if line else None)
