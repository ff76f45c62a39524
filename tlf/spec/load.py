"""Reads a study's displays."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adam import sql
from adam.errors import AdamError, nearest
from adam.spec.document import Document, Key
from adam.spec.study import read_study
from adam.spec.variants import ADDITIVE, Layer, listed, merge, visit_displays
from tlf.keys.display import Display
from tlf.keys.options import GroupSet, Reporting, Variable
from tlf.shells.registry import SHELLS


def load_displays(folder: Path) -> list[Display]:
    """The displays of a spec folder: tables, figures, then listings, each in order of number."""
    study, document = read_study(folder)
    reporting = document.validate(Reporting, study.reporting, ["reporting"])
    found: dict[str, Display] = {}

    def visit(layers: list[Layer], entry: Layer) -> None:
        _add(found, _display(layers, entry, reporting, study.study))

    visit_displays(document, reporting.variants, reporting.defaults, visit)
    for name, ids in reporting.deliverables.items():
        for place, id_ in enumerate(ids):
            if id_.lower() not in found:
                where = document.where("reporting", "deliverables", name, place)
                raise AdamError(f"there is no display {id_}", where=where, remedy=nearest(id_, found))
            display = found[id_.lower()]
            names = list(dict.fromkeys([*display.deliverables, name]))
            options = display.options.model_copy(update={"deliverables": names})
            found[id_.lower()] = replace(display, options=options)
    return sorted(found.values(), key=_place)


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

    shell = choose("shell", SHELLS)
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
        if own.sql and not shared.sql and set(sql.columns(own.sql)) & set(options.variables) - {name}:
            variables.pop(name, None)  # A mere label must not have it computed before its inputs.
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
