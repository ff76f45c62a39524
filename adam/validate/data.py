"""A dataset as the rules see it, and the study around it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import polars as pl

from adam.errors import AdamError
from adam.io import Column, Sdtm, read_dataset
from adam.io.sas import DEFAULT_FORMATS, from_numbers, temporal_kind
from adam.io.sdtm_text import bare
from adam.validate.finding import SAMPLE_SIZE
from adam.validate.standard import expected_type

ADSL, BDS, TTE, OCCDS, OTHER = "ADSL", "BDS", "time to event", "OCCDS", "other"


class Hit(NamedTuple):
    """A finding before it is given its rule and dataset."""

    variable: str
    message: str
    size: int = 1
    records: pl.DataFrame = pl.DataFrame()


Hits = Iterator[Hit]


def type_of(values: pl.Series) -> str:
    return temporal_kind(values.dtype) or ("text" if values.dtype == pl.String else "number")


class Study:
    """The other datasets that a rule may consult."""

    def __init__(self, paths: Mapping[str, Path], sdtm: Sdtm | None) -> None:
        self.paths, self.sdtm = paths, sdtm
        self.unloadable: dict[str, AdamError] = {}
        self._last: tuple[str, pl.DataFrame] | None = None

    @cached_property
    def adsl(self) -> Data | None:
        return Data("ADSL", self) if "ADSL" in self.paths else None

    def data(self, name: str) -> Data:
        return self.adsl if name == "ADSL" and self.adsl else Data(name, self)

    def source(self, name: str) -> pl.DataFrame | None:
        """An ADaM dataset or SDTM domain, if it is there and loads. Only the last one is kept in memory."""
        if self._last is None or self._last[0] != name:
            if name in self.paths:
                self._last = name, self.data(name).frame
            elif self.sdtm and name in self.sdtm.domains and name not in self.unloadable:
                try:
                    self._last = name, self.sdtm.load(name).frame
                except AdamError as error:
                    self.unloadable[name] = error
                    return None
            else:
                return None
        return self._last[1]


class Data:
    """One ADaM dataset. A rule asks for variables of the type it needs, and so passes over the mistyped.

    In `frame`, dates and times that lack only their format have been made dates and times.
    """

    def __init__(self, name: str, study: Study) -> None:
        self.name, self.study, self.path = name, study, study.paths[name]
        self.dataset = read_dataset(self.path)
        self.frame = pl.DataFrame([_as_meant(values) for values in self.dataset.frame]).rechunk()
        self.types = {values.name: type_of(values) for values in self.frame}

    @cached_property
    def kind(self) -> str:
        if self.name == "ADSL":
            return ADSL
        if self.present("PARAMCD", "PARAM", "AVAL"):
            return TTE if self.has("CNSR") or self.name.startswith("ADTTE") else BDS
        return OCCDS if self.named(r"[A-Z]{2}(TERM|TRT)|(?!DC)[A-Z]{2}DECOD") else OTHER

    def column(self, name: str) -> Column:
        return self.dataset.columns.get(name, Column())

    def has(self, *names: str, of: str | None = None) -> bool:
        return all(name in self.types and of in (None, self.types[name]) for name in names)

    def present(self, *names: str) -> list[str]:
        return [name for name in dict.fromkeys(names) if name in self.types]

    def named(self, pattern: str, of: str | None = None) -> list[str]:
        return [name for name in self.types if re.fullmatch(pattern, name) and self.has(name, of=of)]

    def twins(self, pattern: str, twin: str) -> list[tuple[str, str]]:
        """Each variable that matches, with the name that `twin` makes of it, if that is here too."""
        pairs = ((name, re.sub(f"^(?:{pattern})$", twin, name)) for name in self.named(pattern))
        return [(name, other) for name, other in pairs if self.has(other)]

    def yes(self, flag: str) -> pl.Expr:
        return (pl.col(flag) == "Y").fill_null(False) if self.has(flag, of="text") else pl.lit(False)

    @property
    def observed(self) -> pl.Expr:
        """Records that were not imputed or otherwise derived from others."""
        return pl.col("DTYPE").is_null() if self.has("DTYPE") else pl.lit(True)

    def lookup(
        self, other: pl.DataFrame, on: Mapping[str, str], names: Sequence[str], *, trim: bool = False
    ) -> pl.DataFrame | None:
        """`other`'s variables and `found` for each record, or None if `on` (ours: theirs) cannot pair.

        With `trim`, blanks at the ends of the keys do not count, as they do not in SDTM.
        """
        if any(ours not in self.types or theirs not in other.schema for ours, theirs in on.items()):
            return None
        if any(self.frame[ours].dtype != other[theirs].dtype for ours, theirs in on.items()):
            return None
        keys = {f"key {ours}": theirs for ours, theirs in on.items()}
        right = other.select(*names, **keys).with_columns(found=True)
        left = self.frame.select(**{f"key {ours}": ours for ours in on})
        if trim:
            left, right = (side.with_columns(bare(side[key]) for key in keys) for side in (left, right))
        right = right.unique(list(keys), keep="first")
        joined = left.join(right, on=list(keys), how="left", maintain_order="left")
        return joined.select(*names, pl.col("found").fill_null(False))

    def from_adsl(self, *names: str) -> pl.DataFrame | None:
        adsl = self.study.adsl
        if adsl is None or not adsl.has(*names):
            return None
        return self.lookup(adsl.frame, {"USUBJID": "USUBJID"}, names)

    def where(
        self,
        bad: pl.Expr | pl.Series,
        message: str,
        *shown: str,
        distinct: Sequence[str] = (),
        **extra: pl.Expr | pl.Series,
    ) -> Hits:
        """A hit on the variable `shown[0]` if any record is bad. The sample has a record per `distinct`."""
        mask = bad if isinstance(bad, pl.Series) else self.frame.select(bad).to_series()
        if not self.frame.height or not mask.any():
            return
        names = self.present("USUBJID", "PARAMCD", *shown)
        records = self.frame.select(pl.int_range(1, pl.len() + 1).alias("row"), *names, **extra).filter(mask)
        sample = records.unique(distinct, keep="first").sort(*distinct) if distinct else records
        yield Hit(shown[0] if shown else "", message, records.height, sample.head(SAMPLE_SIZE))


def _as_meant(values: pl.Series) -> pl.Series:
    kind = expected_type(values.name)
    if kind in DEFAULT_FORMATS and values.dtype == pl.Float64:
        with suppress(AdamError):
            return from_numbers(values, DEFAULT_FORMATS[kind])
    return values


def unequal(left: pl.Series, right: pl.Series) -> pl.Series:
    """Where two columns differ beyond the digits that a text file keeps. Text may stand for a number."""
    if not left.count() or not right.count():
        return left.is_null() != right.is_null()
    lone = left.is_null() != right.is_null()
    if {left.dtype, right.dtype} == {pl.String, pl.Float64}:
        left, right = (values.cast(pl.Float64, strict=False) for values in (left, right))
    if left.dtype == right.dtype == pl.Float64:
        return lone | (
            left.ne_missing(right) & ~((left - right).abs() <= 1e-12 * left.abs()).fill_null(False)
        )
    if left.dtype != right.dtype:
        left, right = left.cast(pl.String), right.cast(pl.String)
    return left.ne_missing(right)
