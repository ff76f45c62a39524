"""Variables as a display shows them: label, text and order."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import polars as pl

from adam.errors import AdamError
from tlf.analysis.conditions import require
from tlf.analysis.text import as_text
from tlf.keys.options import Variable

GROUP = "GROUP"
MISSING = "Missing"
VISITS = ("AVISIT", "AVISITN", "VISIT", "VISITNUM")
TIMING = (*VISITS, "ATPT", "ATPTN")
INDIVIDUAL = frozenset({"USUBJID", "SUBJID"})
"""One subject is no part of the population, and has no N."""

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
_SEVERITY = (
    "MILD",
    "MODERATE",
    "SEVERE",
    "VERY SEVERE",
    "LIFE THREATENING",
    "LIFE-THREATENING",
    "FATAL",
    "DEATH",
)
_SEVERITY_WORDS = {
    "MILD": r"\b(MILD|MINOR)\b|\bNO[NT]\W?(SEVERE|MAJOR|SERIOUS)",
    "MODERATE": r"\bMODERATE\b",
    "VERY SEVERE": r"\bVERY SEVERE\b",
    "SEVERE": r"\b(SEVERE|MAJOR|SERIOUS)\b",
}
_BENEFIT = "RESPON|IMPROV|RELIE|BENEFIT|BETTER|REDUC|REMISS|CHANGE"
_SCALES = [("LOW", "NORMAL", "HIGH"), ("L", "N", "H"), _SEVERITY]
# Each sponsor words the steps of causality differently. The first pattern that fits holds.
_RELATEDNESS = {
    "NOT RELATED": r"^(NONE|UNRELATED)$|\b(NOT?|NON)\W?(\w+\W)?(RELAT|SUSPECT|REASONABLE)|DEFINITELY NOT",
    "UNLIKELY RELATED": r"^(UNLIKELY|NOT LIKELY|REMOTE|DOUBTFUL|IMPROBABL)",
    "POSSIBLY RELATED": r"^POSSIBL",
    "PROBABLY RELATED": r"^(PROBABL|LIKELY)",
    "RELATED": r"^(\w+\W)?(RELATED|SUSPECTED)|^(DEFINITE|CERTAIN|(VERY|HIGHLY) (LIKELY|PROBABL)|REASONABLE)",
}
_CAUSALITY = tuple(_RELATEDNESS)
_ROMAN = ("I", "II", "III", "IV", "V")
_GRADE = r"\W*(CTCAE )?GRADE\W*\d"
# Text that is in order as it is spelt: flags, and ISO 8601 dates and times.
_SPELT_IN_ORDER = (r"(?i)^(N|Y|NO|YES)$", r"^\d{4}(-[\d-]+)?([T ][\d:.-]+)?$", r"^\d\d(:\d\d){1,2}$")
_NUMBER = r"^([^\d.+-]*?)\s*([<>]?)=?\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(\D*)$"


def against_scale(values: pl.Series, rank: pl.Series) -> Literal["reversed", "other"] | None:
    """Whether `rank` runs a severity or a causality backwards, or otherwise goes against a known scale."""
    if values.dtype != pl.String:
        return None
    ranked = pl.DataFrame({"value": values.str.to_uppercase(), "rank": rank}).drop_nulls().unique()
    order = ranked.sort("rank", "value")["value"].unique(maintain_order=True).to_list()
    steps = [next((step for step, words in _RELATEDNESS.items() if re.search(words, v)), v) for v in order]
    if len(set(steps) & set(_CAUSALITY)) > 1:
        order = list(dict.fromkeys(steps))
    # Severities are pooled or worded in many ways, as in "Mild or moderate" and "Non-severe".
    steps = [next((step for step, words in _SEVERITY_WORDS.items() if re.search(words, v)), v) for v in order]
    # A major response, though, is the best.
    if len(set(steps) & set(_SEVERITY)) > 1 and not re.search(_BENEFIT, " ".join(order)):
        order = list(dict.fromkeys(steps))
    for scale in [*_SCALES, _CAUSALITY]:
        known = [value for value in order if value in scale]
        if known != (usual := sorted(known, key=scale.index)):
            backwards = known == usual[::-1] and order[0] in scale and scale in (_SEVERITY, _CAUSALITY)
            return "reversed" if backwards else "other"
        if known and order[-1] not in scale and re.match("UNK|MISSING|NOT ", order[-1]):
            return "other"
    order = [re.sub(r"\b(IV|V|I{1,3})\b", lambda n: str(_ROMAN.index(n[0]) + 1), value) for value in order]
    numbers = [[int(n) for n in re.findall(r"\d+", value)] for value in order if re.match(_GRADE, value)]
    if numbers != sorted(numbers):
        return (
            "reversed" if numbers == sorted(numbers, reverse=True) and len(numbers) == len(order) else "other"
        )
    return "other" if order in (["Y", "N"], ["YES", "NO"]) else None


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
        # ADaM's number says nothing of a value that the display has put in place of ADaM's.
        own = self.described.get(name)
        replaced = own and own.sql and not own.order and companion not in self.described
        if frame[name].dtype == pl.String and (companion is None or replaced):
            found = frame[name].drop_nulls().unique()
            for scale in _SCALES:
                if found.str.to_uppercase().is_in(scale).all():
                    return frame[name].str.to_uppercase().cast(pl.Enum(scale)).to_physical()
        return None if companion is None else frame[companion]

    def magnitude(self, frame: pl.DataFrame, name: str) -> pl.Series:
        """What makes one value higher than another. Null where nothing says: the alphabet does not."""
        values = frame[name]
        if (rank := self.rank(frame, name)) is not None and not (rank.is_null() & values.is_not_null()).any():
            return rank.set(values.is_null(), None)
        if values.dtype != pl.String:
            return values if rank is None else rank
        # Numbers held as text, such as 95, <5 and Grade 3, if the words around them are all the same.
        before, sign, number, after = values.str.extract_groups(_NUMBER).struct.unnest()
        alike = pl.DataFrame([before, after]).drop_nulls().n_unique() <= 1
        if alike and number.null_count() == values.null_count():
            side = sign.replace_strict({"<": -1, "": 0, ">": 1}, default=None, return_dtype=pl.Int64)
            return number.cast(pl.Float64).rank("dense").cast(pl.Int64) * 3 + side
        if any(values.drop_nulls().str.contains(pattern).all() for pattern in _SPELT_IN_ORDER):
            return values.str.to_uppercase()
        return pl.repeat(None, frame.height, dtype=pl.Float64, eager=True) if rank is None else rank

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
