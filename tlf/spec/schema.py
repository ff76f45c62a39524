"""A JSON Schema of a displays file, for editors."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import models_json_schema

from tlf.spec.load import shells


def json_schema() -> dict[str, Any]:
    """No key is required of an entry, since defaults and variants may give it."""
    known = shells()
    _, found = models_json_schema([(shell, "validation") for shell in known.values()])
    definitions = {name: _loosen(definition) for name, definition in found["$defs"].items()}
    entry = {"$ref": "#/$defs/entry"}
    names = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
    own = {"id": names, "for_each": names, "variants": {"type": "array", "items": entry}}
    every: dict[str, Any] = {}
    cases = []
    for name, shell in known.items():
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
        "properties": every | own | {"shell": {"enum": list(known)}},
        "additionalProperties": False,
        "allOf": cases,
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "type": "object",
        "properties": {"defaults": entry, "displays": {"type": "array", "items": entry}},
        "required": ["displays"],
        "additionalProperties": False,
        "$defs": definitions,
    }


def _loosen(node: Any) -> Any:
    """Admit the short forms: a lone item for a list, one value for a mapping, a bare number for text."""
    if isinstance(node, list):
        return [_loosen(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: value if key == "default" else _loosen(value) for key, value in node.items()}
    note = {"description": node["description"]} if isinstance(node.get("description"), str) else {}
    if node.get("type") == "array" and "items" in node:
        return note | {"anyOf": [node, node["items"]]}
    if "$ref" in node:
        return note | {"anyOf": [node, {"type": ["string", "number", "boolean", "array"]}]}
    if node.get("type") == "object" and "properties" not in node:
        return node | {"type": ["object", "array", "string"]}
    if node.get("type") == "string":
        return node | {"type": ["string", "number", "boolean"]}
    return node
