"""A YAML file that remembers its line numbers, so that every error can say `file:line`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, TypeAdapter, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from adam.errors import AdamError, Problems, nearest
from adam.io.reads import read_bytes
from adam.io.text import decode

MAX_BYTES = 1_000_000
MAX_DEPTH = 30
MAX_NODES = 200_000  # counted with aliases expanded

Key = str | int
T = TypeVar("T")

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


# A list, for which the spec may give a lone item.
Many = Annotated[list[T], BeforeValidator(_as_list)]


class Model(BaseModel):
    """The base of every part of a spec. An unknown key is an error that suggests the nearest."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, use_attribute_docstrings=True, allow_inf_nan=False
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            # In {label: Weight, kg} the comma makes kg a key with no value.
            unknown = {
                key: nearest(str(key), known) + " Quote text that holds a comma." * (value is None)
                for key, value in data.items()
                if key not in known
            }
            if unknown:
                raise PydanticCustomError("unknown_keys", "unknown keys", {"remedies": unknown})
        return data


@dataclass(frozen=True)
class Document:
    """The content of a YAML file. Scalars stay text until a model gives them a type.

    So `plan: 5.10`, a site `001` and a flag `NO` arrive as typed, not as 5.1, 1 and false.
    """

    path: Path
    data: Any
    lines: dict[tuple[Key, ...], int]

    @classmethod
    def read(cls, path: Path) -> Document:
        try:
            if path.stat().st_size > MAX_BYTES:
                raise AdamError(f"the file is over {MAX_BYTES:,} bytes", where=path, remedy="Split it.")
            text, _ = decode(read_bytes(path), where=path)
        except OSError as error:
            raise AdamError(f"cannot be read: {error.strerror}", where=path) from error
        try:
            _check_size(text, path)
            lines: dict[tuple[Key, ...], int] = {(): 1}
            root = yaml.compose(text, _Loader)
            return cls(path, {} if root is None else _plain(root, (), lines, path), lines)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            raise AdamError(
                f"not valid YAML: {getattr(error, 'problem', None) or error}",
                where=f"{path}:{mark.line + 1}" if mark else path,
                remedy="Indent with spaces, and put quotes round text that holds any of : # , { } [ ]",
            ) from error

    def where(self, *keys: Key) -> str:
        """`file:line` of the entry at `keys`, or of the nearest enclosing one."""
        found: tuple[Key, ...] = ()
        for key in keys:
            # pydantic's locations also name union members, which are not in the file.
            if (*found, key) in self.lines:
                found = (*found, key)
        return f"{self.path}:{self.lines[found]}"

    def validate(self, model: type[T], data: Any, at: Sequence[Key] = ()) -> T:
        """Check `data`, which came from this file at `at`, and report all its faults."""
        try:
            return TypeAdapter(model).validate_python(data)
        except ValidationError as failure:
            problems = Problems()
            for error in failure.errors():
                keys = (*at, *error["loc"])
                for problem in self._explain(keys, dict(error)):
                    problems.add(problem)
            problems.raise_any()
            raise

    def _explain(self, keys: tuple[Key, ...], error: dict[str, Any]) -> list[AdamError]:
        if error["type"] == "unknown_keys":
            return [
                AdamError(f"unknown key {key}", where=self.where(*keys, key), remedy=remedy)
                for key, remedy in error["ctx"]["remedies"].items()
            ]
        name = ".".join(key for key in keys if isinstance(key, str) and "[" not in key)
        if error["type"] == "missing":
            return [AdamError(f"{name} is required", where=self.where(*keys), remedy="Add it.")]
        message = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if error["type"] in ("model_type", "dict_type"):
            message = "it should be a mapping of keys to values"
        if isinstance(error["input"], str) and error["type"] != "value_error":
            message += f", not {error['input']!r}"
        return [AdamError(f"{name}: {message}" if name else message, where=self.where(*keys))]


def _check_size(text: str, path: Path) -> None:
    """Refuse deep nesting and alias bombs from the parser's events, before anything is built."""
    anchors: dict[str, tuple[int, int]] = {}  # nodes and depth
    open_nodes: list[list[Any]] = []  # anchor, nodes before it, deepest level inside it
    nodes = 0
    for event in yaml.parse(text, _Loader):
        depth = len(open_nodes)
        if isinstance(event, yaml.AliasEvent):
            if any(entry[0] == event.anchor for entry in open_nodes):
                nodes += MAX_NODES  # an alias inside its own anchor has no end
            size, below = anchors.get(event.anchor or "", (1, 0))
            nodes, depth = nodes + size, depth + below
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append([event.anchor, nodes, depth + 1])
            nodes, depth = nodes + 1, depth + 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, depth = open_nodes.pop()
            anchors[anchor or ""] = (nodes - before, depth - len(open_nodes))
        elif isinstance(event, yaml.ScalarEvent):
            nodes += 1
        if open_nodes:
            open_nodes[-1][2] = max(open_nodes[-1][2], depth)
        if nodes > MAX_NODES or depth > MAX_DEPTH:
            raise AdamError(
                f"the file expands to over {MAX_NODES:,} entries or {MAX_DEPTH} levels",
                where=f"{path}:{event.start_mark.line + 1}" if event.start_mark else path,
                remedy="Use fewer nested aliases, or split the file.",
            )


def _plain(node: yaml.Node, keys: tuple[Key, ...], lines: dict[tuple[Key, ...], int], path: Path) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    if isinstance(node, yaml.SequenceNode):
        lines.update({(*keys, index): item.start_mark.line + 1 for index, item in enumerate(node.value)})
        return [_plain(item, (*keys, index), lines, path) for index, item in enumerate(node.value)]
    merged: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, value in node.value:
        where = f"{path}:{key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise AdamError("a key must be plain text", where=where, remedy="Put quotes round {...} text.")
        if key.tag.endswith(":merge"):
            for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(source, yaml.MappingNode):
                    raise AdamError("only a mapping can be merged with <<", where=where)
                known = dict(lines)
                merged = _plain(source, keys, lines, path) | merged
                lines.update(known)
            continue
        if key.value in own:
            raise AdamError(f"{key.value} is given twice", where=where, remedy="Keep one of them.")
        lines[*keys, key.value] = key.start_mark.line + 1
        own[key.value] = _plain(value, (*keys, key.value), lines, path)
    return merged | own
