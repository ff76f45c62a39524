"""A cohort as a shell sees it: with its lines and footnotes, and a place for its results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

import polars as pl

from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import meets, require
from tlf.analysis.sets import AMONG, OF, Members, of
from tlf.analysis.subset import with_tally
from tlf.analysis.variables import GROUP
from tlf.render.model import Plot, Section, Table, Text
from tlf.shells import decimals
from tlf.shells.results import SEPARATOR


@dataclass(frozen=True)
class Page(Cohort):
    results: list[pl.DataFrame] = field(default_factory=list)
    basis: int | None = None
    """The set behind any number that names none of its own: the records of the page's model."""

    @classmethod
    def of(cls, cohort: Cohort) -> Page:
        return cls(**{one.name: getattr(cohort, one.name) for one in fields(cohort)})

    def resting_on(self, members: Members) -> Page:
        return replace(self, basis=self.sets.add(1, lambda _: members).item())

    def measuring(self, value: str, by: Sequence[str] = ()) -> Page:
        """With the rows that hold `value`. A count of events is the subject's, with or without records."""
        return replace(self, records=with_tally(self, value, by))

    def titled(self, label: str, text: str) -> Page:
        """This page with a further line, for one of several sections made from the same records."""
        return replace(self, by={**self.by, f"_{label}": text}, lines=(*self.lines, f"{label}: {text}"))

    def section(self, body: Table | Plot | Text, footnotes: Sequence[str] = ()) -> Section:
        """`body` under this page's lines, with the spec's footnotes that its records call for."""
        notes = []
        for note in self.display.options.footnotes:
            if not (note.when or note.naming):
                continue
            met = meets(self.records, note.when)
            require(self.records, filter(None, [note.naming]))
            if note.naming and met.any():
                levels = self.variables.levels(self.records.filter(met), [note.naming])
                named = self.variables.text(levels, note.naming).drop_nulls()
                notes += [f"{note.text} {', '.join(named)}."] if named.len() else []
            elif note.when and met.any():
                notes.append(note.text)
        return Section(body, self.lines, (*notes, *footnotes))

    def no_data(self) -> Section:
        return self.section(Text(self.display.options.no_data))

    def decimals(self, value: str, records: pl.DataFrame | None = None) -> int:
        return decimals.places(self, value, records)

    def keep(self, frame: pl.DataFrame, row: Sequence[str], shown: Mapping[str, pl.Expr]) -> None:
        """Add to the results file. `shown` maps columns of `frame`, each a statistic, to their text.

        The columns `row`, and GROUP if `frame` has it, say what each statistic is of. The columns that
        `tlf.analysis.sets` names say which records are behind it.
        """
        labels = [pl.col(name).cast(pl.String) for name in row if name != GROUP]
        keyed, known = frame.lazy().with_row_index("_kept"), set(frame.columns)

        def first(*names: str, otherwise: int | None = None) -> pl.Expr:
            return next((pl.col(name) for name in names if name in known), pl.lit(otherwise, pl.Int64))

        parts = [
            keyed.select(
                "_kept",
                PAGE=pl.lit(SEPARATOR.join(text for name, text in self.by.items() if name != GROUP)),
                ROW=pl.concat_str(labels, separator=SEPARATOR, ignore_nulls=True) if labels else pl.lit(""),
                GROUP=(pl.col(GROUP) if GROUP in known else pl.lit(self.by.get(GROUP))).cast(pl.String),
                STAT=pl.lit(statistic),
                VALUE=pl.col(statistic).cast(pl.Float64),
                TEXT=text.cast(pl.String),
                _of=first(of(statistic), OF, otherwise=self.basis),
                _among=first(*[AMONG] * (statistic not in ("n", "N", "events"))),
            )
            for statistic, text in shown.items()
        ]
        self.results.append(pl.concat(parts).sort("_kept", maintain_order=True).drop("_kept").collect())
