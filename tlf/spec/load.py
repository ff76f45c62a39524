"""Reads a study's displays."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adam.errors import AdamError, Problems, nearest
from adam.spec.document import Document, Key, Model
from adam.spec.study import read_study
from tlf.spec.display import Display
from tlf.spec.options import GroupSet, Options, Reporting, Variable
from tlf.spec.variants import ADDITIVE, Layer, expand, listed, merge


class _File(Model):
    defaults: dict[str, Any] = {}
    displays: list[Any]


def shells() -> Mapping[str, type[Options]]:
    # Imported late: a shell is a model of its own keys, built on this package.
    from tlf.shells.registry import SHELLS

    return SHELLS


def load_displays(folder: Path) -> list[Display]:
    """The displays of a spec folder: tables, figures, then listings, each in order of number."""
    study, document = read_study(folder)
    reporting = document.validate(Reporting, study.reporting, ["reporting"])
    lists = Layer(dict(reporting.variants), document, ("reporting", "variants"))
    named = {name: lists.children(name) for name in reporting.variants}
    for variant in (variant for variants in named.values() for variant in variants):
        _refuse(variant, "variants", "for_each")
    problems = Problems()
    found: dict[str, Display] = {}
    for path in sorted(path for path in (folder / "displays").glob("*") if path.suffix in (".yaml", ".yml")):
        with problems.catch():
            file = Document.read(path)
            content = file.validate(_File, file.data)
            defaults = [
                Layer(reporting.defaults, document, ("reporting", "defaults")),
                Layer(content.defaults, file, ("defaults",)),
            ]
            for layer in defaults:
                _refuse(layer, "id", "variants")
            for place, keys in enumerate(content.displays):
                with problems.catch():
                    entry = Layer(keys, file, ("displays", place))
                    for layers in expand(entry, defaults, named):
                        _add(found, _display(layers, entry, reporting, study.study))
    problems.raise_any()
    return sorted(found.values(), key=_place)


def _refuse(layer: Layer, *keys: str) -> None:
    for key in keys:
        if key in layer.keys:
            raise AdamError(
                f"{key} cannot be given here", where=layer.where(key), remedy="Put it in an entry."
            )


def _add(found: dict[str, Display], display: Display) -> None:
    # Ids name files, and Windows ignores case.
    first = found.setdefault(display.id.lower(), display)
    if first is not display:
        raise AdamError(
            f"{display.id} is also the id at {first.where}", where=display.where, remedy="Renumber one."
        )


def _place(display: Display) -> tuple[int, list[tuple[int, str]]]:
    parts = re.findall(r"(\d+)|([A-Za-z]+)", display.id[2:])
    return "tfl".index(display.id[0]), [(int(digits or -1), word) for digits, word in parts]


def _display(layers: list[Layer], entry: Layer, reporting: Reporting, protocol: str) -> Display:
    keys = merge(layers)

    def choose(key: str, known: Mapping[str, Any]) -> Any:
        name = keys.get(key)
        if not isinstance(name, str) or name not in known:
            message = f"{key} is required" if name is None else f"unknown {key} {name}"
            raise AdamError(message, where=_where(layers, entry, (key,)), remedy=nearest(str(name), known))
        return known[name]

    shell = choose("shell", shells())
    population = choose("population", reporting.populations)
    if isinstance(keys.get("groups"), str):
        keys["groups"] = choose("groups", reporting.groups)
    try:
        options = shell.model_validate(keys)
    except ValidationError:
        options = _Merged(layers, entry).validate(shell, keys)
    variables = dict(reporting.variables)
    for name, own in options.variables.items():
        shared = variables.get(name, Variable())
        variables[name] = shared.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
    groups = options.groups or GroupSet(total="Total")
    return Display(options, protocol, population, groups, variables, layers[-1].where())


def _where(layers: list[Layer], entry: Layer, keys: tuple[Key, ...]) -> str:
    """The line of the layer that gave the value at `keys`."""
    giving = [layer for layer in layers if keys and keys[0] in layer.keys]
    if giving and keys[0] in ADDITIVE and len(keys) > 1 and isinstance(place := keys[1], int):
        for layer in giving:
            count = len(listed(layer.keys[str(keys[0])]))
            if place < count:
                return layer.where(keys[0], place, *keys[2:])
            place -= count
    return giving[-1].where(*keys) if giving else entry.where()


class _Merged(Document):
    """Layers as one document, so that a fault is reported in the layer that has it."""

    def __init__(self, layers: list[Layer], entry: Layer) -> None:
        super().__init__(entry.document.path, None, {})
        self._layers, self._entry = layers, entry

    def where(self, *keys: Key) -> str:
        return _where(self._layers, self._entry, keys)
