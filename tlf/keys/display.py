"""One display, with all that the spec says of it."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

from adam.spec.variants import display_number
from tlf.keys.options import GroupSet, Options, Variable


@dataclass(frozen=True)
class Display:
    options: Options
    """Its keys, as an instance of its shell."""
    protocol: str
    population: str
    """The population's condition on ADSL."""
    groups: GroupSet
    variables: dict[str, Variable]
    """The study's, overlaid with its own."""
    where: str
    """`file:line` of its entry."""

    @property
    def id(self) -> str:
        return self.options.id

    @property
    def number(self) -> str:
        return display_number(self.id)

    @property
    def kind(self) -> str:
        return {"t": "table", "f": "figure", "l": "listing"}[self.id[0]]

    @property
    def title(self) -> str:
        return self.options.full_title()

    @property
    def deliverables(self) -> list[str]:
        return self.options.deliverables

    @property
    def affinity(self) -> str | None:
        return self.options.affinity()

    @property
    def rows(self) -> list[str]:
        """The variables that have a row for each value, in the shells that take such."""
        return [name for name in getattr(self.options, "rows", []) if isinstance(name, str)]

    @property
    def terms(self) -> list[str]:
        """The variables of an events table's rows, outermost first."""
        return list(getattr(self.options, "terms", []))

    @property
    def headings(self) -> list[str]:
        """The variables of its pages, rows and outer terms, each of which may have an N of its own."""
        return [*self.options.page_by, *self.rows, *self.terms[:-1]]

    @property
    def written(self) -> str:
        """Its keys and its variables' SQL as one text, in which to look for names."""
        return " ".join([self.options.model_dump_json(), *(v.sql or "" for v in self.variables.values())])

    def fingerprint(self) -> str:
        """Changes whenever the spec changes what this display shows."""
        parts = [
            self.options.model_dump_json(exclude={"deliverables"}),
            sorted(self.options.model_fields_set - {"deliverables"}),
            self.protocol,
            self.population,
            self.groups.model_dump_json(),
            [(name, variable.model_dump_json()) for name, variable in self.variables.items()],
        ]
        return hashlib.sha256(repr(parts).encode()).hexdigest()
