"""JSON Schemas of the spec's files, for editors."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import models_json_schema

from adam.spec.load import AMENDED, MODELS
from adam.spec.study import Study

DIALECT = "https://json-schema.org/draft/2020-12/schema"
_SCALAR = ["string", "number", "boolean"]


def loosen(node: Any) -> Any:
    """Admit the short forms: a lone item for a list, one value for a mapping, a bare number for text."""
    if isinstance(node, list):
        return [loosen(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: value if key == "default" else loosen(value) for key, value in node.items()}
    note = {"description": node["description"]} if isinstance(node.get("description"), str) else {}
    if node.get("type") == "array" and "items" in node:
        return note | {"anyOf": [node, node["items"]]}
    if "$ref" in node:
        return note | {"anyOf": [node, {"type": [*_SCALAR, "array", "null"]}]}
    if node.get("type") == "object" and "properties" not in node:
        return node | {"type": ["object", "array", "string"]}
    if node.get("type") == "string":
        return node | {"type": _SCALAR}
    return node


def study_schema() -> dict[str, Any]:
    schema: dict[str, Any] = loosen(Study.model_json_schema())
    return {"$schema": DIALECT} | schema


def dataset_schema() -> dict[str, Any]:
    """The keys depend on the builder. None is required that the standard may give."""
    _, found = models_json_schema([(model, "validation") for model in dict.fromkeys(MODELS.values())])
    definitions = loosen(found["$defs"])
    for model in MODELS.values():
        definitions[model.__name__].pop("required", None)
        for key in set(AMENDED) & set(model.model_fields):
            definitions.get(getattr(model.model_fields[key].annotation, "__name__", ""), {}).pop(
                "required", None
            )
    return {
        "$schema": DIALECT,
        "type": "object",
        "properties": {"builder": {"enum": list(MODELS)}},
        "required": ["builder"],
        "allOf": [
            {
                "if": {"properties": {"builder": {"const": name}}, "required": ["builder"]},
                "then": {"$ref": f"#/$defs/{model.__name__}"},
            }
            for name, model in MODELS.items()
        ],
        "$defs": definitions,
    }
