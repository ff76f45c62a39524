"""The submitted dataset files: ASCII, with the study's widths, and split where they are too large."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np
import polars as pl

from adam.errors import AdamError, Problems, located
from adam.io import Dataset, write_dataset_json, write_xpt
from adam.io.xpt_layout import CARD, read_header
from adam.submit.ascii import Ascii
from adam.submit.describe import size
from adam.submit.model import Table
from adam.submit.source import Source

MAX_BYTES = 5_000_000_000


@dataclass
class Datasets:
    """Reads each dataset again when it is needed, so that only one is in memory."""

    source: Source
    ascii: Ascii
    created: datetime
    widths: dict[str, int] = field(default_factory=dict)
    mapped: dict[str, int] = field(default_factory=dict)
    """How many values the ASCII mapping changed, by DATASET.VARIABLE."""
    _parts: set[str] = field(default_factory=set)

    def measure(self) -> None:
        """Find each text variable's longest value in any dataset, and all that is not ASCII."""
        problems = Problems()
        for name in self.source.entries:
            with problems.catch():
                for values in self._in_ascii(name).frame.select(pl.col(pl.String)):
                    self.widths[values.name] = max(self.widths.get(values.name, 1), size(values)[1])
        problems.raise_any()

    def submitted(self, name: str) -> Dataset:
        dataset = self._in_ascii(name)
        columns = {
            variable: replace(column, length=self.widths[variable])
            if dataset.frame.schema[variable] == pl.String
            else column
            for variable, column in dataset.columns.items()
        }
        return replace(dataset, columns=columns)

    def _in_ascii(self, name: str) -> Dataset:
        dataset, problems, columns = self.source.read(name), Problems(), {}
        with problems.catch():
            label = self.ascii.strict(dataset.label, f"the label of {name}")
        for variable, column in dataset.columns.items():
            with problems.catch():
                text = self.ascii.strict(column.label, f"the label of {name}.{variable}")
                columns[variable] = replace(column, label=text)
        with problems.catch():
            frame, changed = self.ascii.frame(name, dataset.frame)
        problems.raise_any()
        self.mapped |= {f"{name}.{variable}": number for variable, number in changed.items()}
        keys = self.source.entries[name]["keys"]
        if changed.keys() & keys and (twice := frame.select(keys).is_duplicated()).any():
            raise AdamError(
                f"submission.ascii gives records of {name} the same keys",
                records=dataset.frame.filter(twice).select(keys),
                remedy="Map these values to different text.",
            )
        return Dataset(name, frame, label, columns)

    def write(self, dataset: Dataset, folder: Path) -> list[str]:
        """Write a dataset whole and, if it is too large, also in parts, whose paths are given."""
        path = folder / f"{dataset.name.lower()}.xpt"
        write_xpt(dataset, path, created=self.created)
        if path.stat().st_size <= MAX_BYTES:
            return []
        with path.open("rb") as file:
            width = read_header(file, bytes.decode).row_width
            most = (MAX_BYTES // CARD * CARD - file.tell()) // width
        (folder / "split").mkdir(exist_ok=True)
        parts = []
        for frame, name in zip(_slices(dataset.frame, most), self._part_names(dataset.name), strict=False):
            parts.append(f"split/{name.lower()}.xpt")
            write_xpt(replace(dataset, name=name, frame=frame), folder / parts[-1], created=self.created)
        return parts

    def _part_names(self, name: str) -> Iterator[str]:
        for number in map(str, count(1)):
            part = name[: 8 - len(number)] + number
            if part not in self._parts and part not in self.source.entries:
                self._parts.add(part)
                yield part

    def write_json(self, table: Table, folder: Path, study_oid: str, version_oid: str) -> None:
        dataset = self.submitted(table.name)
        numbers = dataset.frame.select(pl.col(pl.Float64)).columns
        whole = [item.name for item in table.items if item.type == "integer" and item.name in numbers]
        with located(table.name):
            write_dataset_json(
                replace(dataset, frame=dataset.frame.with_columns(pl.col(whole).cast(pl.Int64))),
                folder / f"{table.name.lower()}.json",
                created=self.created,
                keys=table.keys,
                study_oid=study_oid,
                metadata_version_oid=version_oid,
                metadata_ref="define.xml",
            )


def _slices(frame: pl.DataFrame, most: int) -> Iterator[pl.DataFrame]:
    """The records in order, `most` at a time or fewer, cut between subjects wherever one fits."""
    subject = frame["USUBJID"] if "USUBJID" in frame.columns else frame.to_series()
    firsts = subject.ne_missing(subject.shift()).arg_true().to_numpy()
    start = 0
    while frame.height - start > most:
        between = int(firsts[np.searchsorted(firsts, start + most, side="right") - 1])
        end = between if between > start else start + most
        yield frame[start:end]
        start = end
    yield frame[start:]
