"""Writes CDISC Dataset-JSON 1.1, as one JSON document or as NDJSON."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import polars as pl

from adam.errors import AdamError, Problems, located, nearest
from adam.io.dataset import Column, Dataset
from adam.io.normalise import clean_text, storable, variable_names
from adam.io.sas import DEFAULT_FORMATS, temporal_kind, tidy_format
from adam.io.stamp import creation_time
from adam.io.writing import offending, replacing

_CHUNK_ROWS = 20_000
_ISO = {"date": '"%Y-%m-%d"', "datetime": '"%Y-%m-%dT%H:%M:%S%.f"', "time": '"%H:%M:%S%.f"'}


def write_dataset_json(
    dataset: Dataset,
    path: Path | str,
    *,
    created: datetime | None = None,
    keys: Sequence[str] = (),
    study_oid: str | None = None,
    metadata_version_oid: str | None = None,
    metadata_ref: str | None = None,
) -> None:
    """Write a .json or .ndjson file whose numbers read back bit for bit.

    A variable of an integer type is declared `integer`, and any other number `double`. The OIDs are
    IG.<dataset> and IT.<dataset>.<variable>. `created` works as for `write_xpt`.
    """
    path, name = Path(path), dataset.name.upper()
    with located(path.name):
        if path.suffix.lower() not in (".json", ".ndjson"):
            raise AdamError("a Dataset-JSON file's name ends in .json or .ndjson")
        frame, columns = _checked(dataset, [key.upper() for key in keys])
    optional = {
        "studyOID": study_oid,
        "metaDataVersionOID": metadata_version_oid,
        "metaDataRef": metadata_ref,
    }
    head = {
        "datasetJSONCreationDateTime": creation_time(created).isoformat(timespec="seconds"),
        "datasetJSONVersion": "1.1.0",
        **{key: value for key, value in optional.items() if value},
        "itemGroupOID": f"IG.{name}",
        "records": frame.height,
        "name": name,
        "label": dataset.label,
        "columns": columns,
    }
    opening = json.dumps(head, ensure_ascii=False, separators=(",", ":"))
    if path.suffix.lower() == ".json":
        opening, between, closing = f'{opening[:-1]},"rows":[', ",\n", "]}\n"
    else:
        between, closing = "\n", "\n"
    cells = (_cell(column, values.dtype) for column, values in zip(columns, frame, strict=True))
    row = pl.concat_str(pl.lit("["), pl.concat_str(cells, separator=","), pl.lit("]"))
    with replacing(path) as file:
        file.write(opening.encode())
        for number, chunk in enumerate(frame.iter_slices(_CHUNK_ROWS)):
            file.write((between if number else "\n").encode())
            file.write(chunk.select(row.str.join(between).cast(pl.Binary)).item())
        file.write(closing.encode())


def _checked(dataset: Dataset, keys: Sequence[str]) -> tuple[pl.DataFrame, list[Mapping[str, Any]]]:
    problems, frame = Problems(), dataset.frame
    names = variable_names(frame.columns)
    if not names:
        raise AdamError("there are no variables")
    for key in keys:
        if key not in names:
            problems.add(AdamError(f"the key {key} is not a variable", remedy=nearest(key, names)))
    series, columns = [], []
    for name, given in zip(names, frame, strict=True):
        with problems.catch():
            values, column = storable(given), dataset.columns.get(given.name, Column())
            if values.dtype == pl.Float64 and (bad := values.is_infinite()).any():
                raise AdamError(
                    f"{name} has infinite values, which JSON cannot hold",
                    records=offending(frame, given.name, bad),
                    remedy="Look for a division by zero.",
                )
            described = {
                "itemOID": f"IT.{dataset.name.upper()}.{name}",
                "name": name,
                "label": column.label,
                **_typed(frame, given if given.dtype.is_integer() else values, column),
                "keySequence": keys.index(name) + 1 if name in keys else None,
            }
            columns.append({key: value for key, value in described.items() if value is not None})
            series.append(values.alias(name))
    problems.raise_any()
    return pl.DataFrame(series), list(columns)


def _typed(frame: pl.DataFrame, values: pl.Series, column: Column) -> dict[str, Any]:
    format = tidy_format(column.format) or None
    if kind := temporal_kind(values.dtype):
        return {
            "dataType": kind,
            "targetDataType": "integer",
            "displayFormat": format or DEFAULT_FORMATS[kind],
        }
    if values.dtype != pl.String:
        return {"dataType": "integer" if values.dtype.is_integer() else "double", "displayFormat": format}
    longest = clean_text(values.unique()).str.len_chars().fill_null(0).to_numpy().max(initial=1)
    if column.length is not None and longest > column.length:
        raise AdamError(
            f"{values.name} has values of up to {longest} characters, and its length is {column.length}",
            records=offending(frame, values.name, clean_text(values).str.len_chars() > column.length),
            remedy="Shorten them, or raise the length.",
        )
    return {"dataType": "string", "length": column.length or int(longest), "displayFormat": format}


def _cell(column: Mapping[str, Any], dtype: pl.DataType) -> pl.Expr:
    """A variable's values as JSON text."""
    values, kind = pl.col(column["name"]), column["dataType"]
    if dtype == pl.String:
        # polars encodes only structs: take the value out of {"v":...}.
        encoded = pl.struct(v=values.str.strip_chars_end(" ").fill_null("")).struct.json_encode()
        return encoded.str.strip_prefix('{"v":').str.strip_suffix("}")
    if kind in _ISO:
        return values.dt.to_string(_ISO[kind]).fill_null("null")
    # polars prints the fewest digits that give the same double back.
    return (
        (values.cast(pl.Int64) if kind == "integer" else values.fill_nan(None))
        .cast(pl.String)
        .fill_null("null")
    )
