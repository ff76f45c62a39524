"""The values that get a page, a row or a group. None goes missing for lack of records."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import polars as pl

from adam import sql
from tlf.analysis.conditions import among, meets
from tlf.analysis.origins import DESIGN, Origins
from tlf.analysis.text import as_text
from tlf.analysis.variables import GROUP, INDIVIDUAL, TIMING, Variables

_PARAMETER = ("PARAM", "PARAMCD", "PARAMN", "PARCAT1", "PARCAT2")


@dataclass(frozen=True)
class Levels:
    variables: Variables
    origins: Origins
    candidates: pl.DataFrame
    """The population's records, before `where`."""
    conditions: Sequence[str]
    """The parts of `subjects` and `where`."""

    def listed(self, name: str) -> pl.DataFrame:
        """The values that the spec lists, less those that its conditions on this very variable rule out."""
        texts, kind = (
            pl.Series(name, list(self.variables.values(name) or ()), pl.String),
            self.candidates.schema[name],
        )
        if texts.is_empty() or not (kind == pl.String or kind.is_numeric()):
            return self.candidates.select(name).clear()
        values = texts.cast(kind, strict=False)
        values = values.filter(as_text(values) == texts)
        seen = values.is_in(self.candidates[name].unique().implode())
        unseen = values.to_frame().filter(~seen)
        # A display leaves out visits by their day or by a flag, and not only by name.
        left = self._meeting(
            self.candidates, self.candidates.columns if name in TIMING else self._with_order(name)
        )
        kept = pl.concat([left[name].unique(), self._meeting(unseen, [name])[name]])
        return values.filter(values.is_in(kept.implode())).to_frame()

    def offered(self, name: str) -> pl.DataFrame:
        """Rows with each value of a record's variable that the display could have, had there been records."""
        if self.variables.values(name):
            return self.listed(name)
        return self._meeting(self.candidates, [*self._with_order(name), *_PARAMETER])

    def _with_order(self, name: str) -> list[str]:
        return list(dict.fromkeys([name, self.variables.companion(self.candidates, name) or name]))

    def _meeting(self, frame: pl.DataFrame, names: Collection[str]) -> pl.DataFrame:
        own = [text for text in self.conditions if set(sql.columns(text)) <= set(names)]
        return frame.filter(meets(frame, *own))

    def combinations(
        self,
        at_risk: pl.DataFrame,
        records: pl.DataFrame,
        names: Sequence[str],
        unseen: dict[str, pl.DataFrame],
        complete: bool = False,
    ) -> pl.DataFrame:
        """The combinations of `names` in display order.

        A variable of the subject or period takes every value that is at risk. A record's variable takes those
        that the records have, and its `unseen` ones. A subgroup with no records, or any if `complete`, takes
        those of the other subgroups.
        """
        dividing = [] if INDIVIDUAL & set(names) else self.origins.at_risk(names)
        if not unseen and (
            not dividing
            or (dividing == [GROUP] and not complete and _in_every_group(at_risk, records, names))
        ):
            return self.variables.levels(records, names)
        at_risk = at_risk.filter(self.origins.eligible(at_risk, names))
        grid = pl.DataFrame({"_all": [True]})
        for place, name in enumerate(names):
            outer = list(names[:place])
            if name in dividing:
                values = self._under(grid, at_risk, [one for one in outer if one in dividing], name)
                # The time outside all periods has a row only where records fall in it.
                found = [values.drop_nulls(name) if name in self.origins.period else values]
                # Other pages lend their visits, and not their subgroups.
                keys = [one for one in [*outer, name] if one in dividing]
                own = records.filter(among(records, at_risk, keys)) if complete else records
                found.append(self._under(grid, own, outer, name))
            else:
                found = [self._under(grid, records, outer, name)]
                shared = [one for one in outer if not self.origins.personal(one)]
                if complete:
                    alike = [one for one in outer if one in shared or DESIGN.fullmatch(one)]
                    found.append(self._under(grid, records, alike, name))
                bare = grid.join(found[-1], on=outer, how="anti", nulls_equal=True) if outer else grid
                found.append(self._under(bare, records, shared, name))
            if name in unseen:
                found.append(grid.join(unseen[name], how="cross"))
            deeper = pl.concat(found, how="diagonal_relaxed")
            if outer and deeper.height:
                ends = grid.join(deeper, on=outer, how="anti", nulls_equal=True)
                deeper = pl.concat([deeper, ends], how="diagonal_relaxed")
            grid = deeper.unique()
        return self.variables.levels(grid, names)

    def _under(self, grid: pl.DataFrame, frame: pl.DataFrame, outer: list[str], name: str) -> pl.DataFrame:
        """`grid` with each value of `name`, and what orders it, that `frame` has for the same `outer`."""
        order = None if name == GROUP else self.variables.companion(self.candidates, name)
        added = [
            one for one in dict.fromkeys([name, order]) if one in frame.schema and one not in grid.schema
        ]
        values = frame.select(*outer, *added).unique().with_columns(_all=True)
        return grid.join(values, on=["_all", *outer], nulls_equal=True)


def _in_every_group(at_risk: pl.DataFrame, records: pl.DataFrame, names: Sequence[str]) -> bool:
    """The usual case, which needs no more work: no group lacks records under the variables before it."""
    outer = list(names[: names.index(GROUP)])
    seen = records.select(*outer, GROUP).unique()
    return seen.height == (seen.select(outer).n_unique() if outer else 1) * at_risk[GROUP].n_unique()
