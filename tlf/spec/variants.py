"""An entry and its variants, as the layers of keys that make each display."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from adam.errors import AdamError, nearest
from adam.spec.document import Document, Key

# A later layer adds to these, and replaces any other key.
ADDITIVE = ("title_suffix", "subjects", "where", "footnotes")
MAX_DISPLAYS = 1000  # from one entry


@dataclass(frozen=True)
class Layer:
    """Some keys of a display, and the place in the spec where they are written."""

    keys: dict[str, Any]
    document: Document
    at: tuple[Key, ...]

    def __post_init__(self) -> None:
        if not isinstance(self.keys, dict):
            raise AdamError("this should be a mapping of keys to values", where=self.where())

    def where(self, *keys: Key) -> str:
        return self.document.where(*self.at, *keys)

    def children(self, key: str) -> list[Layer]:
        items = self.keys[key]
        if not isinstance(items, list) or not items:
            raise AdamError(f"{key} should be a list with at least one item", where=self.where(key))
        return [Layer(item, self.document, (*self.at, key, place)) for place, item in enumerate(items)]


def listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def merge(layers: Sequence[Layer]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.keys.items():
            if key in ADDITIVE:
                merged[key] = merged.get(key, []) + listed(value)
            elif key == "variables" and isinstance(value, dict) and isinstance(merged.get(key), dict):
                merged[key] = merged[key] | value
            elif key not in ("variants", "for_each"):
                merged[key] = value
    return merged


def expand(entry: Layer, defaults: Sequence[Layer], named: dict[str, list[Layer]]) -> list[list[Layer]]:
    """The layers of each display of `entry`. The last layer holds its one id."""
    made: list[list[Layer]] = []
    # Each id list is dealt out, in order, to the displays that have no nearer one.
    sharing: dict[int, tuple[Layer, list[list[Layer]]]] = {}
    for path in _paths(entry):
        own = [*defaults, *path]
        crossed = next((layer for layer in reversed(own) if "for_each" in layer.keys), None)
        for extra in product(*(_lists(crossed, named) if crossed else [])):
            if len(made) == MAX_DISPLAYS:
                raise AdamError(f"this entry makes over {MAX_DISPLAYS} displays", where=entry.where())
            made.append([*own, *extra])
            owner = next((layer for layer in reversed([*path, *extra]) if "id" in layer.keys), None)
            if owner is None:
                raise AdamError("id is required", where=path[-1].where(), remedy="Add one, such as t-2.1.")
            sharing.setdefault(id(owner), (owner, []))[1].append(made[-1])
    for owner, displays in sharing.values():
        ids = listed(owner.keys["id"])
        if len(ids) != len(displays):
            raise AdamError(
                f"the variants make {len(displays)} displays, and id names {len(ids)}",
                where=owner.where("id"),
                remedy="Give one id for each, in order: for_each varies fastest.",
            )
        for layers, one in zip(displays, ids, strict=True):
            layers.append(Layer({"id": one}, owner.document, owner.at))
    return made


def _paths(layer: Layer) -> Iterator[list[Layer]]:
    if "variants" not in layer.keys:
        yield [layer]
        return
    for child in layer.children("variants"):
        for path in _paths(child):
            yield [layer, *path]


def _lists(layer: Layer, named: dict[str, list[Layer]]) -> list[list[Layer]]:
    names = listed(layer.keys["for_each"])
    for name in names:
        if not isinstance(name, str) or name not in named:
            raise AdamError(
                f"reporting.variants has no list {name}",
                where=layer.where("for_each"),
                remedy=nearest(str(name), named),
            )
    return [named[name] for name in names]
