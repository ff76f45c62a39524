"""The subjects and records that a display shows, as a whole or for one value of `page_by`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import polars as pl

from adam.errors import AdamError, nearest
from adam.warning import StudyWarning
from tlf.render.model import Plot, Section, Table, Text
from tlf.shells.data import AdamData
from tlf.shells.groups import Group
from tlf.shells.results import SEPARATOR
from tlf.shells.variables import GROUP, MISSING, Variables, meets, precision, require
from tlf.spec.display import Display

# These are in the unit of AVAL, and so have its precision.
_LIKE_AVAL = ("AVAL", "BASE", "CHG")
_IDENTIFYING = ("PARAMCD", "AVISIT", "ATPT", "ADT", "DTYPE", "ANL01FL")


@dataclass(frozen=True)
class Page:
    display: Display
    data: AdamData
    variables: Variables
    subjects: pl.DataFrame
    """ADSL: a row for each subject and each GROUP that the subject is in."""
    records: pl.DataFrame
    """The chosen records with ADSL's variables: a row for each record and GROUP. `_record` numbers them."""
    source: pl.DataFrame
    """The whole dataset, for what must not depend on the choice of records."""
    subject_level: frozenset[str]
    """The variables that belong to a subject: a page for one of their values has its own N."""
    by: Mapping[str, str] = field(default_factory=dict)
    """The text of each variable that it was split by."""
    lines: tuple[str, ...] = ()
    results: list[pl.DataFrame] = field(default_factory=list)
    warnings: list[StudyWarning] = field(default_factory=list)

    @cached_property
    def groups(self) -> list[Group]:
        """In order, with N. A group that the spec lists is there even with no subjects."""
        counts = dict(self.subjects[GROUP].value_counts().rows())
        listed = self.display.groups.columns
        labels = [self.by[GROUP]] if GROUP in self.by else self.subjects[GROUP].dtype.categories  # type: ignore[attr-defined]
        return [
            Group(label, counts.get(label, 0), listed[label].span if label in listed else "")
            for label in labels
            if label in counts or label in listed
        ]

    def split(self, names: Sequence[str]) -> Iterator[Page]:
        """A page for each combination of `names`, in display order."""
        if not names:
            yield self
            return
        of_subjects = [name for name in names if name in self.subject_level]
        # A part of the population that has no records still gets its page, to say so. One subject is no such
        # part, and has no N.
        single = not {"USUBJID", "SUBJID"}.isdisjoint(names)
        cohorts = len(of_subjects) == len(names) and not single
        levels = self.variables.levels(self.subjects if cohorts else self.records, names)
        texts = pl.DataFrame([self.variables.text(levels, name).fill_null(MISSING) for name in names])
        parts = self.records.partition_by(names, as_dict=True)
        for level, text in zip(levels.rows(named=True), texts.rows(named=True), strict=True):
            subjects = self.subjects.filter(
                True, *(pl.col(name).eq_missing(level[name]) for name in of_subjects)
            )
            lines = [
                f"{self.variables.label(name)}: {text[name]}"
                + (f" (N={subjects.height})" if name == GROUP and not single else "")
                for name in names
            ]
            records = parts.get(tuple(level.values()), self.records.clear())
            yield replace(
                self, subjects=subjects, records=records, by={**self.by, **text}, lines=(*self.lines, *lines)
            )

    def titled(self, label: str, text: str) -> Page:
        """This page with a further line, for one of several sections made from the same records."""
        return replace(self, by={**self.by, f"_{label}": text}, lines=(*self.lines, f"{label}: {text}"))

    def section(self, body: Table | Plot | Text, footnotes: Sequence[str] = ()) -> Section:
        """`body` under this page's lines, with the spec's footnotes that its records call for."""
        notes = []
        for note in self.display.options.footnotes:
            met = meets(self.records, note.when)
            require(self.records, filter(None, [note.naming]))
            if note.naming and met.any():
                levels = self.variables.levels(self.records.filter(met), [note.naming])
                named = self.variables.text(levels, note.naming).drop_nulls()
                notes += [f"{note.text} {', '.join(named)}."] if named.len() else []
            elif note.when and met.any():
                notes.append(note.text)
        return Section(body, self.lines, (*notes, *footnotes))

    def warn(self, kind: str, message: str, remedy: str, subjects: Iterable[str] = ()) -> None:
        place = f" ({'; '.join(self.lines)})" if self.lines else ""
        self.warnings.append(StudyWarning(kind, self.display.id, message + place, remedy, tuple(subjects)))

    def no_data(self) -> Section:
        return self.section(Text(self.display.options.no_data))

    def decimals(self, value: str, records: pl.DataFrame | None = None) -> int:
        """The places of one value of the variable `value`, for the parameters in `records` or the page."""
        options = self.display.options
        self.check_decimals()
        if isinstance(options.decimals, int):
            return options.decimals
        given = options.decimals or {}
        records = self.records if records is None else records
        codes = records["PARAMCD"].unique().to_list() if "PARAMCD" in records.schema else []
        if value in given:
            return given[value]
        if value in _LIKE_AVAL and codes and all(code in given for code in codes):
            return max(given[code] for code in codes)
        places = 1 if value == "PCHG" else precision(self._recorded(value, records, codes))
        return places if options.max_decimals is None else min(places, options.max_decimals)

    def check_decimals(self) -> None:
        given = self.display.options.decimals
        if isinstance(given, dict):
            known = self.records.columns
            if "PARAMCD" in self.source.schema:
                known += self.source["PARAMCD"].drop_nulls().unique().to_list()
            if unknown := [name for name in given if name not in known]:
                message = f"decimals names no variable or PARAMCD: {unknown[0]}"
                raise AdamError(message, remedy=nearest(unknown[0], known))

    def _recorded(self, value: str, records: pl.DataFrame, codes: list[str]) -> pl.Series:
        """Values from the whole dataset, so that every display of a parameter has the same places."""
        name = "AVAL" if value in _LIKE_AVAL and "AVAL" in self.source.schema else value
        if name not in self.source.schema or name in self.display.variables:
            return records[value]
        rows = self.source.select(pl.selectors.by_name(name, "PARAMCD", "DTYPE", require_all=False))
        if codes and "PARAMCD" in rows.schema:
            rows = rows.filter(pl.col("PARAMCD").is_in(codes))
        if "DTYPE" in rows.schema and rows["DTYPE"].has_nulls():
            rows = rows.filter(
                pl.col("DTYPE").is_null()
            )  # a mean of replicates has places that nobody measured
        return rows[name]

    def numeric(self, name: str) -> None:
        require(self.records, [name])
        if not self.records.schema[name].is_numeric():
            raise AdamError(f"{name} is not numeric", remedy="Name a numeric variable.")

    def one_each(self, records: pl.DataFrame, cell: Sequence[str]) -> None:
        """Stop if a subject has two of `records` in one group and `cell`, and so would count twice."""
        keys = list(dict.fromkeys(["USUBJID", GROUP, *cell]))
        require(records, keys)
        if (twice := records.select(keys).is_duplicated()).any():
            telling = [
                name for name in (*_IDENTIFYING, "AVAL") if name in records.schema and name not in keys
            ]
            raise AdamError(
                "a subject has more than one record in a cell" + "".join(f"; {line}" for line in self.lines),
                records=records.filter(twice).sort(keys).select(*keys, *telling),
                remedy="Choose one with where (such as ANL01FL = 'Y'), or show what tells them apart.",
            )

    def keep(self, frame: pl.DataFrame, row: Sequence[str], shown: Mapping[str, pl.Expr]) -> None:
        """Add to the results file. `shown` maps columns of `frame`, each a statistic, to their text.

        The columns `row`, and GROUP if `frame` has it, say what each statistic is of.
        """
        labels = [pl.col(name).cast(pl.String) for name in row if name != GROUP]
        keyed = frame.with_row_index("_kept")
        parts = [
            keyed.select(
                "_kept",
                PAGE=pl.lit(SEPARATOR.join(text for name, text in self.by.items() if name != GROUP)),
                ROW=pl.concat_str(labels, separator=SEPARATOR, ignore_nulls=True) if labels else pl.lit(""),
                GROUP=(pl.col(GROUP) if GROUP in frame.schema else pl.lit(self.by.get(GROUP))).cast(
                    pl.String
                ),
                STAT=pl.lit(statistic),
                VALUE=pl.col(statistic).cast(pl.Float64),
                TEXT=text.cast(pl.String),
            )
            for statistic, text in shown.items()
        ]
        self.results.append(pl.concat(parts).sort("_kept", maintain_order=True).drop("_kept"))
