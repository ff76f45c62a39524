"""What a marked display selects, read from the spec's YAML. Checking its other keys is for `tlf build`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from adam.errors import AdamError, nearest
from adam.spec.load import StudySpec
from adam.spec.variants import Layer, display_number, merge, visit_displays
from tlf.keys.selection import Grouping, Selection, Shared


class Keys(Selection):
    id: str = Field(pattern=r"^[tfl]-.")
    model: Any = None


@dataclass(frozen=True)
class Shown:
    keys: Keys
    file: Path
    subjects: list[str]
    """The population's conditions on ADSL."""
    computed: dict[str, str]
    """The SQL of the variables that only the display has."""
    groups: str
    """In words, the groups, where they leave some subjects or records out."""

    @property
    def name(self) -> str:
        return display_number(self.keys.id)

    @property
    def title(self) -> str:
        return self.keys.full_title()


class Displays:
    def __init__(self, spec: StudySpec) -> None:
        self._reporting = spec.document.validate(Shared, spec.study.reporting, ["reporting"])
        self._layers: dict[str, tuple[list[Layer], Layer]] = {}
        visit_displays(spec.document, self._reporting.variants, self._reporting.defaults, self._add)

    def _add(self, layers: list[Layer], entry: Layer) -> None:
        id_ = str(layers[-1].keys["id"])
        if id_ in self._layers:
            raise AdamError(f"two displays have the id {id_}", where=entry.where(), remedy="Renumber one.")
        self._layers[id_] = layers, entry

    def __getitem__(self, id_: str) -> Shown:
        if id_ not in self._layers:
            raise AdamError(f"there is no display {id_}", remedy=nearest(id_, self._layers))
        (layers, entry), reporting = self._layers[id_], self._reporting
        merged = merge(layers)
        if "dataset" not in merged:
            raise AdamError(
                f"{id_} is marked in submission.results, but does not name its dataset",
                where=entry.where(),
                remedy="Give it the key dataset.",
            )

        def named(kind: str, name: str, known: Mapping[str, Any]) -> Any:
            if name not in known:
                raise AdamError(f"unknown {kind} {name}", where=entry.where(), remedy=nearest(name, known))
            return known[name]

        if isinstance(merged.get("groups"), str):
            merged["groups"] = named("groups", merged["groups"], reporting.groups)
        keys = entry.document.validate(Keys, merged, entry.at)
        population = named("population", keys.population, reporting.populations)
        computed = {
            name: variable.sql
            for name, variable in [*reporting.variables.items(), *keys.variables.items()]
            if variable.sql
        }
        return Shown(
            keys, entry.document.path, [population, *keys.subjects], computed, _omitting(keys.groups)
        )


def _omitting(groups: Grouping | None) -> str:
    if groups is None or groups.others != "omit":
        return ""
    parts = [f"each value of {name}" for name in [*groups.by, *filter(None, [groups.records])]]
    for heading, group in groups.columns.items():
        conditions = [group.subjects, group.records]
        parts.append(f"{heading} ({', with '.join(filter(None, conditions)) or 'all'})")
    return f"Subjects and records in none of these groups are left out: {'; '.join(parts)}."
