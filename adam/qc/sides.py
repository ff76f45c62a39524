"""One side of a comparison: its records, and which metadata its format is able to state."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from adam.errors import located
from adam.io import Dataset, read_dataset
from adam.io.csv_table import read_table
from adam.io.normalise import clean_text, storable, variable_names
from adam.io.spreadsheet import unguard_formulas
from adam.io.text import decode

Source = Dataset | pl.DataFrame | Path | str

ATTRIBUTES = ("label", "format", "length")
# The results file of a display, as `tlf build` writes it.
RESULT_KEYS = ("DISPLAY", "PAGE", "ROW", "GROUP", "STAT")


@dataclass(frozen=True)
class Side:
    """`spelled` is a CSV's text as written: its types were only guessed, so the other side's prevail."""

    dataset: Dataset
    origin: str
    path: Path | None = None
    spelled: pl.DataFrame | None = None

    @property
    def frame(self) -> pl.DataFrame:
        return self.dataset.frame

    @property
    def is_sas(self) -> bool:
        return self.path is not None and self.path.suffix.lower() in (".xpt", ".sas7bdat")

    def states(self, attribute: str) -> bool:
        """A SAS file with no labels has left them out; any other may have had no place for them."""
        return self.is_sas or any(getattr(column, attribute) for column in self.dataset.columns.values())

    def states_type(self, name: str) -> bool:
        return self.spelled is None and (self.is_sas or self.frame[name].count() > 0)


def is_results(names: list[str]) -> bool:
    return {"ROW", "GROUP", "STAT"} <= set(names) and not {"VALUE", "TEXT"}.isdisjoint(names)


def load(source: Source, role: str) -> Side:
    if isinstance(source, pl.DataFrame):
        source = Dataset("", source)
    if isinstance(source, Dataset):
        with located(role):
            frame = _normalised(source.frame)
        columns = {name.upper(): column for name, column in source.columns.items()}
        return Side(replace(source, frame=frame, columns=columns), source.name or role)
    path = Path(source)
    dataset = read_dataset(path)
    if path.suffix.lower() != ".csv":
        return Side(dataset, str(path), path)
    spelled = unguard_formulas(read_table(decode(path.read_bytes(), where=path.name)[0], path, None).frame)
    dataset = replace(dataset, frame=unguard_formulas(dataset.frame))
    if is_results(spelled.columns):
        # Printed 5.0 is not printed 5, even in a display where every cell looks like a number.
        text = [name for name in (*RESULT_KEYS, "TEXT") if name in spelled.columns]
        dataset = replace(dataset, frame=dataset.frame.with_columns(spelled.select(text)))
    return Side(dataset, str(path), path, spelled)


def _normalised(frame: pl.DataFrame) -> pl.DataFrame:
    """A frame as reading it from a file would give it."""
    frame = pl.DataFrame([storable(values) for values in frame.cast({pl.Boolean: pl.Float64})])
    frame.columns = variable_names(frame.columns)
    # Looking for blanks is far quicker than stripping them, and most columns have none.
    text = pl.col(pl.String)
    blanks = frame.select((text.str.ends_with(" ") | (text.str.len_bytes() == 0)).any())
    cleaned = (clean_text(frame[found.name]) for found in blanks if found.item())
    return frame.with_columns(*cleaned, pl.col(pl.Float64).fill_nan(None))
