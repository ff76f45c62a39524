"""What is said of a submission, once, for both Define-XML and the workbook."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Codelist:
    """Values with their meanings, or else an outside dictionary and its version."""

    name: str
    type: str
    terms: tuple[tuple[str, str], ...] = ()
    version: str = ""


@dataclass(frozen=True)
class Item:
    """A variable, or its values for one parameter. `type` is text, integer or float."""

    name: str
    label: str
    type: str
    length: int
    decimals: int | None
    format: str
    required: bool
    empty: bool
    origin: str
    source: str
    method: str
    plan: str
    codelist: Codelist | None = None
    by_parameter: dict[str, Item] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    dataset_class: str
    subclass: str
    structure: str
    keys: list[str]
    records: int
    plan: str
    items: list[Item]
    parts: list[str] = field(default_factory=list)
    """The files that it is split into, if it is too large."""


@dataclass(frozen=True)
class Check:
    """One condition of a where clause. A blank value stands for missing."""

    variable: str
    comparator: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        values = ", ".join(f'"{value}"' for value in self.values)
        return f"{self.variable} {self.comparator} {f'({values})' if 'IN' in self.comparator else values}"


@dataclass(frozen=True)
class Use:
    """What a result takes from one dataset."""

    dataset: str
    checks: list[Check]
    variables: list[str]


@dataclass(frozen=True)
class Result:
    description: str
    purpose: str
    reason: str
    method: str
    plan: str
    uses: list[Use]
    comment: str


@dataclass(frozen=True)
class Display:
    id: str
    name: str
    title: str
    program: str
    """Its spec file's name in programs/."""
    code: str
    results: list[Result]


@dataclass(frozen=True)
class Metadata:
    study: str
    title: str
    tables: list[Table]
    displays: list[Display]
    guide: str | None
    """The file name of the reviewer's guide."""

    def codelists(self) -> dict[Codelist, str]:
        """Each codelist, with a name of its own: two datasets may give one name to different values."""
        names: dict[Codelist, str] = {}
        for table in self.tables:
            for item in table.items:
                if item.codelist and item.codelist not in names:
                    name = item.codelist.name
                    while name in names.values():
                        name += f" ({table.name}.{item.name})"
                    names[item.codelist] = name
        return names
