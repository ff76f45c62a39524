"""Variables as a display shows them: label, text, order and precision."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from adam import sql
from adam.errors import AdamError, nearest
from tlf.spec.options import Variable

GROUP = "GROUP"
MISSING = "Missing"
SIGNIFICANT = 4  # digits shown of a computed value, which has no precision of its own

# ADaM's own labels for these speak to programmers.
_LABELS = {
    "PARAM": "Parameter",
    "AVISIT": "Visit",
    "ATPT": "Time Point",
    "USUBJID": "Subject",
    "AVAL": "Value",
    "BASE": "Baseline",
    "CHG": "Change from Baseline",
    "PCHG": "Percent Change from Baseline",
    "AEBODSYS": "System Organ Class",
    "AEDECOD": "Preferred Term",
    "MHBODSYS": "System Organ Class",
    "MHDECOD": "Preferred Term",
}
_COMPANIONS = [
    (r"(.*)", r"\1N"),
    (r"(.*)", r"\1NUM"),
    (r"PARAMCD", "PARAMN"),
    (r"(.*CA)T(\d)", r"\1\2N"),
]

# Controlled terms whose order is their meaning.
_SCALES = [("LOW", "NORMAL", "HIGH"), ("L", "N", "H"), ("MILD", "MODERATE", "SEVERE")]


def require(frame: pl.DataFrame, names: Iterable[str]) -> None:
    for name in names:
        if name not in frame.columns:
            known = [column for column in frame.columns if not column.startswith("_")]
            raise AdamError(f"there is no variable {name}", remedy=nearest(name, known))


def compute(frame: pl.DataFrame, text: str) -> pl.Series:
    """The SQL expression `text` for each row."""
    return _run(frame, sql.expression(text, frame.schema), text)


def meets(frame: pl.DataFrame, *conditions: str | None) -> pl.Series:
    """Whether each row meets all the SQL conditions."""
    met = pl.repeat(True, frame.height, eager=True)
    for text in conditions:
        if text is not None:
            # Only the variables that it reads, of a hundred. An unknown one needs all, to be named.
            read = sql.columns(text)
            narrow = frame.select(read) if read and set(read) <= set(frame.columns) else frame
            met &= _run(narrow, _condition(text, tuple(narrow.schema.items())), text)
    return met


@lru_cache(maxsize=256)
def _condition(text: str, schema: tuple[tuple[str, pl.DataType], ...]) -> pl.Expr:
    """Each page asks again, and the answer takes longer than the page's own arithmetic."""
    return sql.condition(text, dict(schema))


def _run(frame: pl.DataFrame, expression: pl.Expr, text: str) -> pl.Series:
    try:
        return frame.with_columns(_computed=expression)["_computed"]
    except pl.exceptions.PolarsError as error:
        raise sql.failure(text, error) from error


def as_text(values: pl.Series) -> pl.Series:
    """Values as they were recorded. A number that was computed, and so does not end, is rounded."""
    if values.dtype.is_float():
        distinct = values.drop_nulls().unique()
        texts = pl.Series([_number(value) for value in distinct], dtype=pl.String)
        return values.replace_strict(distinct, texts, default=None, return_dtype=pl.String)
    if values.dtype in (pl.Datetime, pl.Time):
        clock = "%H:%M:%S" if (values.dt.second() != 0).any() else "%H:%M"
        return values.dt.to_string(clock if values.dtype == pl.Time else f"%Y-%m-%d {clock}")
    if values.dtype == pl.Boolean:
        return values.replace_strict({True: "Yes", False: "No"}, default=None, return_dtype=pl.String)
    return values.cast(pl.String)


def _number(value: float) -> str | None:
    from tlf.stats import format_number

    if not math.isfinite(value):
        return None
    places = _recorded_places(value)
    if places is not None:
        return format_number(value, places)
    text = format_number(value, min(significant_places(value), 12))
    return text.rstrip("0").rstrip(".") if "." in text else text


def _recorded_places(value: float) -> int | None:
    """The decimal places of a value, or None if it has too many digits to have been written down."""
    digits, exponent = f"{abs(value):.11e}".split("e")
    count = len(digits.replace(".", "").rstrip("0"))
    return max(count - 1 - int(exponent), 0) if count <= 9 else None


def significant_places(value: float, digits: int = SIGNIFICANT) -> int:
    """The decimal places that give `value` so many significant digits. Whole digits are never dropped."""
    return max(digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2]), 0) if value else 0


def precision(values: pl.Series) -> int:
    """The most decimal places in the data, but no more than give a typical value four significant digits."""
    sizes = values.cast(pl.Float64).abs()
    sizes = sizes.filter(sizes.is_finite() & (sizes > 0)).sort()
    if sizes.is_empty():
        return 0
    # Concentrations span powers of ten, and the small ones must not show as zero.
    typical, small = sizes[sizes.len() // 2], sizes[sizes.len() // 100]
    most = min(max(significant_places(typical), significant_places(small, 2)), 10)
    for places in range(most):
        if ((sizes - sizes.round(places)).abs() <= 1e-10 * sizes).all():
            return places
    return most


def _natural(values: pl.Series) -> pl.Series:
    """A key under which Day 2 comes before Day 10, whatever the case."""
    if values.dtype != pl.String:
        return values
    distinct = values.drop_nulls().unique().to_list()
    distinct.sort(key=lambda text: (re.sub(r"(?<![\d.])\d+", lambda n: n[0].zfill(20), text).upper(), text))
    return values.cast(pl.Enum(distinct)).to_physical()


@dataclass(frozen=True)
class Variables:
    described: Mapping[str, Variable]
    labels: Mapping[str, str]
    """From ADaM."""

    def label(self, name: str) -> str:
        own = self.described[name].label if name in self.described else None
        return own if own is not None else _LABELS.get(name) or self.labels.get(name) or name

    def values(self, name: str) -> dict[str, str] | None:
        """The spec's list of values, each with its text."""
        return self.described[name].values if name in self.described else None

    def text(self, frame: pl.DataFrame, name: str) -> pl.Series:
        """The variable as it is shown; null where it is missing."""
        require(frame, [name])
        text, values = as_text(frame[name]), self.values(name)
        if values is None:
            return text
        if (unlisted := text.is_not_null() & ~text.is_in(list(values))).any():
            raise AdamError(
                f"{name} has values that the spec does not list",
                records=frame.filter(unlisted).select(name).unique().sort(name),
                remedy=f"Add them to variables.{name}.values, or leave their records out with where.",
            )
        return text.replace(values)

    def companion(self, frame: pl.DataFrame, name: str) -> str | None:
        """The variable that orders `name`, such as AVISITN for AVISIT."""
        if name in self.described and (order := self.described[name].order):
            require(frame, [order])
            return order
        for pattern, other in _COMPANIONS:
            match = re.fullmatch(pattern, name)
            if match and (found := match.expand(other)) in frame.columns and frame[found].dtype.is_numeric():
                return found
        return None

    def rank(self, frame: pl.DataFrame, name: str) -> pl.Series | None:
        """Each row's place in the stated order of `name`, if it has one."""
        require(frame, [name])
        if values := self.values(name):
            return self.text(frame, name).cast(pl.Enum(list(values.values()))).to_physical()
        companion = self.companion(frame, name)
        if companion is not None:
            return frame[companion]
        if frame[name].dtype == pl.String:
            found = frame[name].drop_nulls().unique()
            for scale in _SCALES:
                if found.str.to_uppercase().is_in(scale).all():
                    return frame[name].str.to_uppercase().cast(pl.Enum(scale)).to_physical()
        return None

    def sort(self, frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
        """Rows in display order: by listed values, else by companion, else by value. Missing comes last."""
        keys: list[pl.Expr] = []
        for place, name in enumerate(names):
            if (rank := self.rank(frame, name)) is not None:
                # The least rank of a value, so that its rows stay together.
                frame = frame.with_columns(rank.alias(f"_rank{place}"))
                keys.append(pl.col(f"_rank{place}").min().over(names[: place + 1]))
            keys.append(pl.lit(_natural(frame[name])))
        if not keys:
            return frame
        return frame.sort(keys, nulls_last=True, maintain_order=True).drop(
            pl.selectors.matches(r"^_rank\d+$")
        )

    def levels(self, frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
        """The combinations of `names` that occur, in display order."""
        require(frame, names)
        companions = [other for name in names if (other := self.companion(frame, name))]
        distinct = frame.select(*dict.fromkeys([*names, *companions])).unique()
        if distinct.height < 2 and not any(map(self.values, names)):
            return distinct.select(names)
        return self.sort(distinct, names).select(names).unique(maintain_order=True)

    def shown(self, frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
        """`frame` with each of `names` as an Enum of its text in display order, and null where missing."""
        columns = []
        for name in names:
            order = list((self.values(name) or {}).values())
            order = order or self.text(self.levels(frame, [name]), name).drop_nulls().to_list()
            columns.append(self.text(frame, name).cast(pl.Enum(list(dict.fromkeys(order)))))
        return frame.with_columns(columns)
