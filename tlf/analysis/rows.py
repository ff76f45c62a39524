"""The rows of a table. One for a subgroup or a period has its own subjects at risk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from adam import sql
from adam.errors import AdamError
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, require
from tlf.analysis.narrowing import knowing, of_schedule, possible, regardless
from tlf.analysis.origins import DESIGN, Origins
from tlf.analysis.outcomes import of_several_periods, outcomes, so_far
from tlf.analysis.period_doubts import check_periods_in_n
from tlf.analysis.sets import OF
from tlf.analysis.variables import GROUP, INDIVIDUAL, MISSING, TIMING, VISITS

_OF_VISIT = {*TIMING, "AWTARGET", "AWLO", "AWHI", "VISITDY", "NFRLT", "NRRLT"}


@dataclass(frozen=True)
class Lines:
    cohort: Cohort
    records: pl.DataFrame
    """With `_line`, which numbers the lines in order."""
    text: pl.DataFrame
    """Each `_line`, and the text of its variables."""
    subgroups: list[str]
    """Those of the variables that divide the subjects at risk."""

    def grid(self, by: Sequence[str] | None = None) -> pl.DataFrame:
        """Each line for each group, with N: those at risk in its subgroup, or in that of `by` alone."""
        cohort = self.cohort
        if GROUP in self.text.schema:
            grid = self.text.cast({GROUP: cohort.sizes.schema[GROUP]}).join(
                cohort.sizes, on=GROUP, maintain_order="left"
            )
        else:
            grid = cohort.every_group(self.text)
        by = [name for name in self.subgroups if by is None or name in by]
        return cohort.count(grid, at_risk_by(cohort, by), by, "N").drop(OF) if by else grid

    def without_records(self, condition: str) -> pl.DataFrame:
        """The rows at risk on each line that have no record there, and meet a condition all the same."""
        cohort = self.cohort
        ended = [] if of_several_periods(cohort, [condition]) else outcomes(cohort, condition)
        risk = so_far(cohort, cohort.at_risk, ended, None, self.subgroups)
        each = (f"({cohort.origins.spelled_out(part)}\n)" for part in cohort.origins.parts([condition]))
        text = condition if risk is cohort.at_risk else " AND ".join(each)
        risk, origins = self._at_each_visit(risk, [text])
        rows = regardless(risk, origins, text, periods=False)
        if rows is None:
            return self.records.clear()
        own = self._in_their_subgroups(risk.filter(rows))
        return own.filter(~among(own, self.records, ["USUBJID", GROUP, "_line"])).select(
            "USUBJID", GROUP, "_line", "_record"
        )

    def _at_each_visit(self, rows: pl.DataFrame, texts: Sequence[str]) -> tuple[pl.DataFrame, Origins]:
        """`rows` for each line, knowing its visit."""
        origins, slots = self.cohort.origins, self.text.select("_line")
        read = {name for text in texts for name in sql.columns(origins.spelled_out(text))}
        for name in sorted(read.intersection(_OF_VISIT, self.records.columns) - set(rows.columns)):
            values = self.records.select("_line", name).unique()
            if values["_line"].is_unique().all():
                slots = slots.join(values, on="_line", how="left", maintain_order="left")
        return knowing(rows, origins, slots)

    def _in_their_subgroups(self, rows: pl.DataFrame) -> pl.DataFrame:
        own = at_risk_by(replace(self.cohort, at_risk=rows), self.subgroups)
        return own.filter(among(own, self.text, ["_line", *self.subgroups]))

    def denominators(self) -> pl.DataFrame:
        """`grid`, where N is the denominator: of those whom `where` and their periods allow that visit."""
        cohort, grid, origins = self.cohort, self.grid(), self.cohort.origins
        read = {text: set(sql.columns(text)) for text in origins.parts(cohort.levels.conditions)}
        mixed = [text for text, names in read.items() if names & _OF_VISIT and names & origins.subject]
        named = set().union(*map(sql.columns, cohort.levels.conditions))
        visits = [name for name in VISITS if name in {*self.text.columns, *cohort.by, *named}]
        by_treatment = {"APERIOD", cohort.display.groups.records} <= origins.period
        of_periods = bool(visits and by_treatment) and "APERIOD" not in self.subgroups
        if not visits:
            check_periods_in_n(cohort)
        if not (mixed or of_periods):
            return grid
        rows, known = self._at_each_visit(cohort.at_risk, mixed)
        # A line with no records does not say which visit it is.
        unknown = ~among(rows, self.records, ["_line"])
        for text in mixed:
            allowed = possible(rows, known, text) | unknown
            if of_schedule(origins, text):
                rows, unknown = rows.filter(allowed), unknown.filter(allowed)
            elif not allowed.all():
                cohort.warn(
                    "denominator-unknown",
                    f"{text} sets aside some subjects' visits, and they stay in N there",
                    "If they are not due at that visit, give it a display of its own, with `subjects`.",
                    rows["USUBJID"].filter(~allowed).unique().sort(),
                    of_page=False,
                )
        if of_periods:
            rows = self._in_periods_of_visits(rows, visits)
        return cohort.count(grid, self._in_their_subgroups(rows), ["_line"], "N").drop(OF)

    def _in_periods_of_visits(self, rows: pl.DataFrame, visits: list[str]) -> pl.DataFrame:
        """`rows` whose period has their line's visit."""
        cohort, own = self.cohort, [name for name in visits if name in self.text.schema]
        held = _schedule(cohort, visits).select("USUBJID", "APERIOD", *visits).drop_nulls("APERIOD").unique()
        held = held.join(cohort.peers, on=visits, how="semi")
        held = held.with_columns(_once=pl.struct("USUBJID", *visits).is_unique().all().over(visits))
        held = held.with_columns(cohort.variables.text(held, name) for name in own)
        held = self.text.select("_line", *own).join(held, on=own or None, how="inner" if own else "cross")
        rows = rows.filter(among(rows, held, ["_line", "APERIOD"]) | ~among(rows, held, ["_line"]))
        keys = ["_line", "USUBJID"]
        twice = rows.filter(among(rows, held.filter("_once"), keys), pl.col(GROUP).n_unique().over(keys) > 1)
        twice = twice.filter(~among(twice, held.join(rows, on=[*keys, "APERIOD"]), [*keys, GROUP]))
        if twice.height:
            cohort.warn(
                "denominator-unknown",
                "a visit that nobody has twice falls in several periods, so N has subjects for each of them",
                "If it is due only once, keep it to one period with where, or group by sequence.",
                twice["USUBJID"].unique().sort(),
                of_page=False,
            )
        return rows


def _schedule(cohort: Cohort, visits: list[str]) -> pl.DataFrame:
    """The records that show when visits occur. A subgroup shares the study's, but a part has its own."""
    chosen = [name for text in cohort.display.options.subjects for name in sql.columns(text)]
    stored = not any(
        cohort.display.variables[name].sql for name in {*visits, "APERIOD"} & cohort.display.variables.keys()
    )
    return (
        cohort.source
        if chosen and stored and not any(map(DESIGN.fullmatch, chosen))
        else cohort.levels.candidates
    )


def subgroups(cohort: Cohort, names: Sequence[str]) -> list[str]:
    cohort.check_origins(names)
    return [name for name in cohort.origins.at_risk(names) if name != GROUP and name not in INDIVIDUAL]


def at_risk_by(cohort: Cohort, names: Sequence[str], blank: str = MISSING) -> pl.DataFrame:
    """The rows at risk, with `names` as their text."""
    rows = cohort.at_risk.filter(cohort.origins.eligible(cohort.at_risk, names))
    return rows.with_columns(cohort.variables.text(rows, name).fill_null(blank) for name in names)


def lines(
    cohort: Cohort, records: pl.DataFrame, names: Sequence[str], like: pl.DataFrame | None = None
) -> Lines:
    """A line for each combination of `names`. With `like`, each subgroup has all those records' lines."""
    require(records, names)
    dividing = subgroups(cohort, names)
    # An inner variable may be blank, as a time point is at a visit that has only one.
    for name in [name for name in names if name != GROUP][:1] + [name for name in names if name == "AVISIT"]:
        if records[name].has_nulls() and not (name in dividing and cohort.origins.personal(name)):
            raise AdamError(
                f"records have no {name}, and so no row",
                records=records.filter(pl.col(name).is_null()).select(*dict.fromkeys(["USUBJID", *names])),
                remedy=f"Leave them out with where: {name} IS NOT NULL.",
            )
    one_parameter_a_row(records, names)
    if not names:
        only = pl.DataFrame({"_line": [0]}, {"_line": pl.UInt32})
        return Lines(cohort, records.join(only, how="cross", maintain_order="left"), only, [])
    pool = records if like is None else pl.concat([records, like], how="diagonal_relaxed")
    listed = cohort.unseen(names)
    for place, name in enumerate(names):
        # Under each group, a listed value has its row though only other groups have it.
        outer = [one for one in names[:place] if one != GROUP]
        whole = not outer or (name in dividing and set(outer).isdisjoint(dividing))
        if GROUP in names[:place] and whole and cohort.variables.values(name):
            listed[name] = cohort.levels.listed(name)
    levels = cohort.levels.combinations(cohort.at_risk, pool, names, listed, like is not None)
    levels = levels.cast({name: records.schema[name] for name in names}).with_row_index("_line")
    text = levels.with_columns(cohort.variables.text(levels, name) for name in names)
    text = text.with_columns(pl.col(dividing).fill_null(MISSING))
    records = records.join(levels, on=list(names), nulls_equal=True, maintain_order="left")
    return Lines(cohort, records, text, dividing)


def one_parameter_a_row(records: pl.DataFrame, names: Sequence[str]) -> None:
    if "PARAMCD" in records.schema:
        mixed = records.filter(pl.col("PARAMCD").n_unique().over(*dict.fromkeys([GROUP, *names])) > 1)
        if mixed.height:
            raise AdamError(
                "different parameters fall in the same row",
                records=mixed.select("PARAMCD").unique().sort("PARAMCD"),
                remedy="Add PARAM to page_by or rows, or choose one with where.",
            )
