"""A JSON Schema of a displays file, for editors."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import models_json_schema

from adam.spec.json_schema import DIALECT, loosen
from tlf.shells.registry import SHELLS


def json_schema() -> dict[str, Any]:
    """No key is required of an entry, since defaults and variants may give it."""
    _, found = models_json_schema([(shell, "validation") for shell in SHELLS.values()])
    definitions = {name: loosen(definition) for name, definition in found["$defs"].items()}
    entry = {"$ref": "#/$defs/entry"}
    names = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
    own = {"id": names, "for_each": names, "variants": {"type": "array", "items": entry}}
    every: dict[str, Any] = {}
    cases = []
    for name, shell in SHELLS.items():
        properties = definitions.pop(shell.__name__)["properties"] | own
        every |= {key: {"description": value.get("description", "")} for key, value in properties.items()}
        cases.append(
            {
                "if": {"properties": {"shell": {"const": name}}, "required": ["shell"]},
                "then": {"properties": properties, "additionalProperties": False},
            }
        )
    definitions["entry"] = {
        "type": "object",
        "properties": every | own | {"shell": {"enum": list(SHELLS)}},
        "additionalProperties": False,
        "allOf": cases,
    }
    return {
        "$schema": DIALECT,
        "type": "object",
        "properties": {"defaults": entry, "displays": {"type": "array", "items": entry}},
        "required": ["displays"],
        "additionalProperties": False,
        "$defs": definitions,
    }
