"""Reads CDISC Dataset-JSON 1.1, as one JSON document or as NDJSON."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import polars as pl

from adam.errors import AdamError, Problems
from adam.io.dataset import Column, Dataset
from adam.io.normalise import assemble, clean_text, storable, variable_names
from adam.io.sas import DEFAULT_FORMATS
from adam.io.spellings import parse_temporal
from adam.io.text import decode

_BATCH = 20_000
_NUMBERS = {"integer", "float", "double", "decimal", "boolean"}
_TEXTS = {"string", "URI", "date", "datetime", "time"}
_AGAIN = "Export or copy the file again."


def read(path: Path, encoding: str | None, limit: int | None) -> Dataset:
    text, notes = decode(path.read_bytes(), where=path.name, encoding=encoding)
    head: Any
    rows: Iterator[Any]
    if path.suffix.lower() == ".ndjson":
        lines = enumerate(text.split("\n"), 1)
        rows = (_parse(line, path, number) for number, line in lines if line.strip())
        head = next(rows, None)
    else:
        head = _parse(text, path, 1)
        body = head.get("rows", []) if isinstance(head, dict) else []
        if not isinstance(body, list):
            raise AdamError('"rows" is not a list', remedy=_AGAIN)
        rows = iter(body)
    del text
    described = _described(head)
    names = variable_names(column["name"] for column in described)

    frames: list[pl.DataFrame] = []
    count, rows = 0, islice(rows, limit)
    while (batch := list(islice(rows, _BATCH))) or not frames:
        frames.append(_frame(batch, names, described, count))
        count += len(batch)
    if not limit and head.get("records", count) not in (count, str(count)):
        raise AdamError(
            f"the file is truncated or was edited: it states {head['records']!r} records and holds {count}",
            remedy=_AGAIN,
        )
    variables = list(zip(pl.concat(frames), map(_column, described), strict=True))
    return assemble(_text(head, "name") or path.stem, _text(head, "label"), variables, notes)


def _parse(text: str, path: Path, line: int) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise AdamError(
            f"this is not valid JSON, or is truncated: {error.msg} (column {error.colno})",
            where=f"{path}:{line + error.lineno - 1}",
            remedy=f"{_AGAIN} Name it .ndjson if, and only if, it has a record on each line.",
        ) from None
    except (RecursionError, ValueError):
        raise AdamError("the JSON is nested too deeply, or has a number that is too long") from None


def _described(head: Any) -> list[dict[str, Any]]:
    """The description of each variable, checked."""
    if not isinstance(head, dict) or "datasetJSONVersion" not in head:
        raise AdamError("this is not Dataset-JSON: it has no datasetJSONVersion")
    version = str(head["datasetJSONVersion"])
    if version.split(".")[:2] != ["1", "1"]:
        raise AdamError(f"this is Dataset-JSON {version}", remedy="Convert it to version 1.1, or to XPT.")
    columns = head.get("columns")
    if not isinstance(columns, list) or not columns:
        raise AdamError('"columns" describes no variables', remedy=_AGAIN)
    for number, column in enumerate(columns, 1):
        if not isinstance(column, dict) or not _text(column, "name"):
            raise AdamError(f"column {number} has no name", remedy=_AGAIN)
        if _text(column, "dataType") not in _NUMBERS | _TEXTS:
            raise AdamError(
                f"{column['name']} has dataType {column.get('dataType')!r}",
                remedy=f"Use one of {', '.join(sorted(_NUMBERS | _TEXTS))}.",
            )
    return columns


def _text(item: dict[str, Any], key: str) -> str:
    value = "" if item.get(key) is None else item[key]
    # JSON can spell half of a surrogate pair, which is no character.
    if not isinstance(value, str) or value != value.encode(errors="replace").decode():
        raise AdamError(f'"{key}" is {value!a}, which is not text', remedy=_AGAIN)
    return value


def _is_temporal(column: dict[str, Any]) -> bool:
    """Without a target type, a date is text, as SDTM's partial dates must be."""
    return column["dataType"] in DEFAULT_FORMATS and column.get("targetDataType") in ("integer", "decimal")


def _column(column: dict[str, Any]) -> Column:
    length = column.get("length")
    return Column(
        _text(column, "label"),
        _text(column, "displayFormat"),
        length if type(length) is int and length > 0 else None,
    )


def _frame(rows: list[Any], names: list[str], described: list[dict[str, Any]], before: int) -> pl.DataFrame:
    for number, row in enumerate(rows, before + 1):
        if not isinstance(row, list) or len(row) != len(names):
            raise AdamError(f"record {number} is not a list of {len(names)} values", remedy=_AGAIN)
    problems, series = Problems(), []
    cells = zip(*rows, strict=True) if rows else [()] * len(names)
    for name, column, values in zip(names, described, cells, strict=True):
        with problems.catch():
            series.append(_series(name, column, values, before))
    problems.raise_any()
    return pl.DataFrame(series)


def _series(name: str, column: dict[str, Any], values: tuple[Any, ...], before: int) -> pl.Series:
    kind = column["dataType"]

    def refusal(index: int) -> AdamError:
        return AdamError(
            f"{name} is of type {kind}, but record {before + index + 1} holds {values[index]!a:.60}",
            remedy="Correct the value or the dataType.",
        )

    found = set(map(type, values)) - {type(None)}
    allowed: set[type] = {str} if kind in _TEXTS else {bool, str} if kind == "boolean" else {int, float, str}
    if found - allowed:
        raise refusal(next(index for index, value in enumerate(values) if type(value) in found - allowed))
    try:
        if kind in _TEXTS:
            given = clean_text(pl.Series(name, values, pl.String))
            series = parse_temporal(given, kind) if _is_temporal(column) else given
        elif str in found:  # Decimals travel as text, and some writers put "" for a missing number.
            spelled = [None if v is None else str(int(v) if type(v) is bool else v) for v in values]
            given = clean_text(pl.Series(name, spelled, pl.String))
            series = given.cast(pl.Float64, strict=False)
        elif found == {int} and kind == "integer":
            given = series = storable(pl.Series(name, values, pl.Int64))
        else:
            given = series = pl.Series(name, values, pl.Float64)
    except (UnicodeError, OverflowError, TypeError):
        raise AdamError(f"{name} holds broken text or a number that is too large", remedy=_AGAIN) from None
    lost = series.is_null() & given.is_not_null()
    if series.dtype == pl.Float64:
        lost, series = lost | series.is_infinite(), series.fill_nan(None)
    if lost.any():
        raise refusal(lost.arg_true()[0])
    return series
