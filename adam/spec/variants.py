"""An entry and its variants, as the layers of keys that make each display.

`tlf build` makes the displays, and `adam export` describes the marked ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from adam.errors import AdamError, Problems, nearest
from adam.spec.document import Document, Key, Model

# A later layer adds to these, and replaces any other key.
ADDITIVE = ("title_suffix", "subjects", "where", "footnotes")
MAX_DISPLAYS = 1000  # from one entry
_KINDS = {"t": "Table", "f": "Figure", "l": "Listing"}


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


class _File(Model):
    defaults: dict[str, Any] = {}
    displays: list[Any]


def visit_displays(
    study: Document,
    variants: Mapping[str, Any],
    defaults: dict[str, Any],
    visit: Callable[[list[Layer], Layer], None],
) -> None:
    """Call `visit` with the layers and the entry of each display, and report all faults together.

    `study` is study.yaml, and `variants` and `defaults` are from its `reporting` section.
    """
    lists = Layer(dict(variants), study, ("reporting", "variants"))
    named = {name: lists.children(name) for name in variants}
    for variant in (variant for items in named.values() for variant in items):
        _refuse(variant, "variants", "for_each")
    problems = Problems()
    for path in display_files(study.path.parent):
        with problems.catch():
            file = Document.read(path)
            content = file.validate(_File, file.data)
            shared = [
                Layer(defaults, study, ("reporting", "defaults")),
                Layer(content.defaults, file, ("defaults",)),
            ]
            for layer in shared:
                _refuse(layer, "id", "variants")
            for place, keys in enumerate(content.displays):
                with problems.catch():
                    entry = Layer(keys, file, ("displays", place))
                    for layers in expand(entry, shared, named):
                        visit(layers, entry)
    problems.raise_any()


def display_files(folder: Path) -> list[Path]:
    return sorted(path for path in (folder / "displays").glob("*") if path.suffix in (".yaml", ".yml"))


def _refuse(layer: Layer, *keys: str) -> None:
    for key in keys:
        if key in layer.keys:
            raise AdamError(
                f"{key} cannot be given here", where=layer.where(key), remedy="Put it in an entry."
            )


def display_number(id: str) -> str:
    """As pages and Define-XML print it: t-2.1 is Table 2.1."""
    return f"{_KINDS[id[0]]} {id[2:]}"


def listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def merge(layers: Sequence[Layer]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.keys.items():
            if key in ADDITIVE:
                merged[key] = merged.get(key, []) + listed(value)
            elif key == "variables" and isinstance(value, dict) and isinstance(merged.get(key), dict):
                # One that was only labelled so far is computed where this layer has it.
                moved = [name for name, own in value.items() if _sql(own) and not _sql(merged[key].get(name))]
                merged[key] = {name: own for name, own in merged[key].items() if name not in moved} | {
                    name: _still_computed(merged[key].get(name), own) for name, own in value.items()
                }
            elif key not in ("variants", "for_each"):
                merged[key] = value
    return merged


def _still_computed(earlier: Any, later: Any) -> Any:
    """A later layer that only labels or orders a computed variable must not bring back ADaM's."""
    return {"sql": _sql(earlier)} | later if _sql(earlier) and isinstance(later, dict) else later


def _sql(variable: Any) -> Any:
    return variable.get("sql") if isinstance(variable, dict) else variable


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
