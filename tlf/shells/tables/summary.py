"""Descriptive statistics of a numeric variable, by visit or anything else."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import polars as pl
from pydantic import Field

from adam.errors import AdamError
from adam.spec.document import Many, Model
from adam.sql import Sql
from tlf.analysis.aggregates import judged
from tlf.analysis.conditions import at_baseline, meets, require
from tlf.analysis.rows import Lines, lines
from tlf.analysis.sets import OF, Members, of
from tlf.analysis.units import check_rescaled, check_units
from tlf.analysis.variables import GROUP
from tlf.keys.options import Level
from tlf.render.model import Column, Section, Table
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.tables import layout
from tlf.shells.tables import statistics as st


class Average(Model):
    """A further row that summarises each subject's mean over the last variable of `rows`."""

    label: str = "Average"
    where: Sql | None = None


class Summary(Shell):
    page_by: Many[str] = ["PARAM"]
    value: Many[str] = Field(["AVAL"], min_length=1)
    """Each has its own pages."""
    rows: Many[str] = [GROUP, "AVISIT"]
    """Without GROUP here or in `page_by`, the groups go across and the statistics down."""
    statistics: Many[st.Name] = Field(st.USUAL, min_length=1)
    level: Level = 0.95
    significant: int | None = Field(None, ge=1, le=10)
    """Significant digits, in place of fixed decimal places."""
    counts: dict[str, Sql] = {}
    """Further statistics, after n: the number of records that meet each condition."""
    show_baseline: bool = False
    """In a table of changes, the baseline's row summarises AVAL, and is not left out."""
    zero_rows: bool = True
    """Whether a group, a subgroup or a listed value that has no records gets rows, with n = 0."""
    average: Average | None = None
    censored: Sql | None = None
    """Records whose value is only known to be above the one given."""

    def cell_conditions(self) -> list[str]:
        return list(self.counts.values())

    def sections(self, page: Page) -> Iterable[Section]:
        for value, part in layout.measures(page, self.value):
            page.numeric(value)
            yield self._section(part.measuring(value, layout.unpaged(part, self.rows)), value)

    def _section(self, page: Page, value: str) -> Section:
        rows = layout.unpaged(page, self.rows)
        change = page.is_change(value)
        records, notes = self._records(page, value, change)
        if records.is_empty() or (change and records["_value"].is_null().all()):
            return page.no_data()
        page.one_each(records.filter(pl.col("_value").is_not_null()), rows)
        if change:
            # Visits up to the baseline have no change, and no row.
            changed = pl.col("_value").is_not_null() | pl.col("_later").fill_null(False)
            records = records.filter(changed.any().over(rows or pl.lit(0)))
        check_units(page, records, value, rows)
        table = lines(page, records, rows)
        if not self.zero_rows:
            table = replace(
                table, text=table.text.join(table.records, on="_line", how="semi", maintain_order="left")
            )
        if self.average:
            check_units(page, records, value, rows[:-1])
            table = _with_average(self.average, table, rows)
        shown = st.chosen(self.statistics, self.level)
        counted = {label: st.Statistic(label, (label,)) for label in self.counts}
        found = self._describe(page, table.records, value, st.parts_of(shown), notes)
        items = list(shown.items())
        shown = dict([*items[:1], *counted.items(), *items[1:]])
        down = GROUP in rows or GROUP in page.by
        # N stands beside the group, so it is of the subgroup that the columns before it name.
        outer = rows[: rows.index(GROUP)] if GROUP in rows else []
        found = table.grid(outer).join(found, on=["_line", GROUP], how="left", maintain_order="left")
        found = found.with_columns(pl.col("n").fill_null(0), pl.col("^n_text$").fill_null("0"))
        if subgroups := [name for name in outer if name in table.subgroups]:
            page.keep(found.unique([*subgroups, GROUP], maintain_order=True), subgroups, {"N": pl.col("N")})
        page.keep(found, rows, st.texts(st.parts_of(shown)))
        return page.section((_groups_down if down else _groups_across)(page, found, rows, shown), notes)

    def _records(self, page: Page, value: str, change: bool) -> tuple[pl.DataFrame, list[str]]:
        records = page.records.with_columns(
            *(
                judged(page.records, page.origins, condition).alias(f"_count {label}")
                for label, condition in self.counts.items()
            ),
            _value=pl.col(value).cast(pl.Float64),
            _censored=meets(page.records, self.censored) if self.censored else False,
            _base=False,
            _later=False,
        )
        if self.show_baseline and change:
            require(records, ["ABLFL", "AVAL"])
        if not change or "ABLFL" not in records.schema:
            return records, []
        base = at_baseline(records)
        if "AVISITN" in records.schema:
            records = records.with_columns(_later=pl.col("AVISITN") > pl.col("AVISITN").filter(base).max())
        if not self.show_baseline:
            return records.filter(~base), []
        if not page.peers.filter(at_baseline(page.peers)).height and records["_value"].count():
            message = "show_baseline shows nothing, since no baseline record meets where"
            page.warn("never-met", message, "Let them in, as in ANL01FL = 'Y' OR ABLFL = 'Y'.")
            return records, []
        check_rescaled(page, value)
        cell = [GROUP, *layout.unpaged(page, self.rows)]
        require(records, cell)
        mixed = records.filter(base.any().over(cell) & ~base & pl.col("_value").is_not_null())
        if mixed.height:
            raise AdamError(
                "baseline values and changes fall in the same row",
                records=mixed.select(*dict.fromkeys(["USUBJID", *cell, value])),
                remedy="Give the baseline records a visit of their own.",
            )
        records = records.with_columns(_base=base, _value=pl.when(base).then("AVAL").otherwise("_value"))
        return records, ["The baseline rows summarise values, and the others changes."]

    def _describe(
        self, page: Page, records: pl.DataFrame, value: str, parts: list[str], notes: list[str]
    ) -> pl.DataFrame:
        cell = ["_line", GROUP]
        number, censored = pl.col("_value"), pl.col("_censored") & pl.col("_value").is_not_null()
        code = pl.col("PARAMCD") if "PARAMCD" in records.schema else pl.lit("")
        records = records.with_columns(_code=code.fill_null("") + pl.col("_base").cast(pl.String))
        places = {
            key[0]: page.decimals("AVAL" if part["_base"][0] else value, part)
            for key, part in records.partition_by("_code", as_dict=True).items()
        }
        facts = records.group_by(cell).agg(
            *(pl.col(f"_count {label}").sum().alias(label) for label in self.counts),
            _places=pl.col("_code").replace_strict(places, return_dtype=pl.Int64).max(),
            _limit=number.filter(censored).min(),
        )
        found = st.numbers(records, "_value", cell, parts, self.level).join(
            facts, on=cell, maintain_order="left"
        )
        found = found.join(_sets(page, records, value), on=cell, how="left", maintain_order="left")
        for label, condition in self.counts.items():
            sets = page.sets.gather(records.filter(pl.col(f"_count {label}")), cell, how=condition)
            found = found.join(sets.rename({OF: of(label)}), on=cell, how="left", maintain_order="left")
        if set(parts) & set(st.GEOMETRIC) and (found["min"] <= 0).any():
            notes.append("Geometric statistics are not given where a value is zero or negative.")
        if found["_limit"].is_null().all():
            found = st.with_text(found, parts, pl.col("_places"), self.significant)
        else:
            found = _with_censoring(found, records, parts, self.significant)
            notes.append(
                ">: at least this, as some values are censored. Their mean and spread are not given."
            )
        return found.with_columns(
            pl.col(label).cast(pl.String).alias(f"{label}_text") for label in self.counts
        )


def _with_censoring(
    found: pl.DataFrame, records: pl.DataFrame, parts: list[str], significant: int | None
) -> pl.DataFrame:
    """A percentile is a lower bound if it would move were the censored values above all others."""
    beyond = 1 + 2 * pl.col("_value").abs().max()
    raised = records.with_columns(_value=pl.col("_value") + pl.col("_censored") * beyond)
    moved = st.numbers(raised, "_value", ["_line", GROUP], [], 0.95)
    unknown = [part for part in parts if part not in ("n", *st.ORDERED)]
    found = found.with_columns(pl.when(pl.col("_limit").is_null()).then(part).alias(part) for part in unknown)
    return st.with_text(found, parts, pl.col("_places"), significant).with_columns(
        (
            pl.when(moved[part] > pl.col(part)).then(pl.lit(">")).otherwise(pl.lit(""))
            + pl.col(f"{part}_text")
        ).alias(f"{part}_text")
        for part in parts
        if part in st.ORDERED
    )


def _sets(page: Page, records: pl.DataFrame, value: str) -> pl.DataFrame:
    """The set behind each line and group."""
    averaged = "_averaged" in records.schema
    found = (
        records.filter(pl.col("_value").is_not_nan())
        .group_by("_line", GROUP, maintain_order=True)
        .agg(pl.col("_base").any(), "_record", *[pl.col("_averaged").explode().drop_nulls()] * averaged)
    )

    def members(place: int) -> Members:
        if averaged and (own := found["_averaged"][place]).len():
            return Members(own, variable=value, averaged=True)
        return Members(found["_record"][place], variable="AVAL" if found["_base"][place] else value)

    return found.select("_line", GROUP, page.sets.add(found.height, members))


def _with_average(average: Average, table: Lines, rows: list[str]) -> Lines:
    records, text = table.records, table.text
    if not rows or rows[-1] == GROUP:
        raise AdamError(
            "average has nothing to average over", remedy="End rows with a variable such as AVISIT."
        )
    # Lines take even numbers, and an average the odd one after the last line of its block.
    block = [pl.col(name) for name in rows[:-1]] or [pl.lit(0)]
    text = text.with_columns(_line=pl.col("_line") * 2, _after=pl.col("_line").max().over(block) * 2 + 1)
    records = records.with_columns(_line=pl.col("_line") * 2)
    means = (
        records.filter(meets(records, average.where) & ~records["_base"])
        .join(text.select("_line", "_after"), on="_line", maintain_order="left")
        .group_by("_after", GROUP, "USUBJID", maintain_order=True)
        .agg(
            pl.col("_value").sort().mean(),
            pl.selectors.starts_with("_count ", "_censored", "_base").any(),
            pl.selectors.by_name("PARAMCD", "_record", require_all=False).first(),
            _averaged=pl.col("_record").filter(pl.col("_value").is_not_null()),
        )
        .rename({"_after": "_line"})
    )
    added = text.with_columns(pl.lit(average.label).alias(rows[-1]), _line="_after").unique("_line")
    text = pl.concat([text, added.join(means, on="_line", how="semi")]).sort("_line")
    return replace(table, records=pl.concat([records, means], how="diagonal"), text=text)


def _groups_down(page: Page, found: pl.DataFrame, rows: list[str], shown: dict[str, st.Statistic]) -> Table:
    columns = layout.stubs(page, rows)
    layout.keep_sizes(page)
    found = found.with_columns(statistic.text().alias(f"cell {name}") for name, statistic in shown.items())
    if len(rows) > 1:
        found = found.with_columns(_block=pl.struct(rows[: max(len(rows) - 2, 1)]).rle_id())
    found = found.with_columns(
        pl.col(of(name)).alias(of(f"cell {name}")) for name in shown if of(name) in found.schema
    )
    columns += [Column(f"cell {name}", statistic.heading, "decimal") for name, statistic in shown.items()]
    return layout.table(columns, found)


def _groups_across(page: Page, found: pl.DataFrame, rows: list[str], shown: dict[str, st.Statistic]) -> Table:
    cells = pl.concat(
        found.with_columns(
            pl.col(of(name) if of(name) in found.schema else OF).alias(OF),
            _row=pl.col("_line") * len(shown) + place,
            _block="_line",
            _label=pl.lit(statistic.heading),
            _cell=statistic.text(),
        )
        for place, (name, statistic) in enumerate(shown.items())
    )
    return layout.across(page, cells, [*layout.stubs(page, rows), Column("_label")])
