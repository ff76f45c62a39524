"""The error that a user's mistake raises: where it is, what is wrong, which records, what to do."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import polars as pl

__all__ = ["AdamError"]

SHOWN_RECORDS = 10


class AdamError(Exception):
    """Bad input or usage. The commands print it without a traceback and exit with status 2."""

    def __init__(
        self,
        message: str,
        *,
        where: object = None,
        records: pl.DataFrame | None = None,
        remedy: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.where = None if where is None else str(where)
        self.records = records
        self.remedy = remedy

    @property
    def problems(self) -> Sequence[AdamError]:
        """The separate problems that this error stands for."""
        return [self]

    def __str__(self) -> str:
        lines = [f"{self.where}: {self.message}" if self.where else self.message]
        if self.records is not None:
            lines += [f"  {line}" for line in record_lines(self.records)]
        if self.remedy:
            lines.append(f"  {self.remedy}")
        return "\n".join(lines)


class ManyErrors(AdamError):
    """All the problems that one run found."""

    def __init__(self, errors: Sequence[AdamError]) -> None:
        super().__init__(f"{len(errors)} problems")
        self.errors = errors

    @property
    def problems(self) -> Sequence[AdamError]:
        return self.errors

    def __reduce__(self) -> tuple[Any, ...]:
        return ManyErrors, (self.errors,)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class Problems:
    """Gathers errors so that one run reports them all."""

    def __init__(self) -> None:
        self.found: list[AdamError] = []

    def add(self, error: AdamError) -> None:
        seen = set(map(str, self.found))
        self.found += [problem for problem in error.problems if str(problem) not in seen]

    @contextmanager
    def catch(self) -> Iterator[None]:
        try:
            yield
        except AdamError as error:
            self.add(error)

    def raise_any(self) -> None:
        if self.found:
            raise self.found[0] if len(self.found) == 1 else ManyErrors(self.found)


@contextmanager
def located(where: object) -> Iterator[None]:
    """Give a place (a file, or `file:line`) to errors raised inside that have none yet."""
    try:
        yield
    except AdamError as error:
        for problem in error.problems:
            problem.where = problem.where or str(where)
        raise


def nearest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the closest known one, or else the choices."""
    names = {name.lower(): name for name in known}
    if close := difflib.get_close_matches(word.lower(), names, n=1):
        return f"Did you mean {names[close[0]]}?"
    choices = sorted(names.values())
    if not choices:
        return "There are none to choose from."
    return f"Choose from: {', '.join(choices[:40])}{', ...' if len(choices) > 40 else '.'}"


def record_lines(records: pl.DataFrame, most: int = SHOWN_RECORDS) -> list[str]:
    """The first records as aligned lines of text under their variable names."""
    rows = [records.columns, *([value_text(value) for value in row] for row in records.head(most).rows())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if records.height > most:
        lines.append(f"... and {records.height - most} more")
    return lines


def value_text(value: object) -> str:
    if value is None:
        return "."
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
