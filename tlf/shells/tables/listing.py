"""Records as they stand, or gathered into a row for each combination of the plain columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import polars as pl
from pydantic import BeforeValidator, Field, WrapValidator, model_validator

from adam import sql
from adam.errors import AdamError
from adam.spec.document import Many, Model
from tlf import stats
from tlf.analysis.conditions import compute, meets, require
from tlf.analysis.data import AdamData
from tlf.analysis.pooling import pooled
from tlf.analysis.sets import OF, of
from tlf.analysis.text import as_text
from tlf.analysis.units import check_units
from tlf.analysis.variables import GROUP
from tlf.keys.display import Display
from tlf.keys.options import GroupSet, Places
from tlf.render.model import Column, Section, Table
from tlf.shells import decimals
from tlf.shells.base import Shell
from tlf.shells.page import Page
from tlf.shells.results import SEPARATOR
from tlf.shells.tables import layout
from tlf.shells.tables.counts import categories

# GROUP is a reserved word in SQL.
Shown = Annotated[sql.Sql, WrapValidator(lambda text, check: text if text == GROUP else check(text))]


class Item(Model):
    show: Many[Shown] = Field(min_length=1)
    """Variables or formulas. Several are stacked."""
    label: str | None = None
    span: str = ""
    decimals: Places | None = None
    width: int | None = Field(None, ge=1)
    where: sql.Sql | None = None
    """Takes its value from the row's record that meets this."""
    across: str | None = None
    """A column for each value of this variable."""
    summary: Literal["any", "count", "list", "min", "max"] | None = None
    """What to make of the row's several records."""

    @model_validator(mode="after")
    def _one_to_summarise(self) -> Self:
        if self.summary and len(self.show) > 1:
            raise ValueError("summary takes one item in show")
        return self

    @property
    def gathers(self) -> bool:
        return bool(self.where or self.across or self.summary)


def _item(value: Any) -> Any:
    return {"show": value} if isinstance(value, str | list) else value


Items = Many[Annotated[Item, BeforeValidator(_item)]]


class Having(Model):
    """Keeps all the records of a subject (or of `by`), or none."""

    any: sql.Sql | None = None
    none: sql.Sql | None = None
    by: Many[str] = Field(["USUBJID"], min_length=1)


def _check_short_groups(page: Page, listed: pl.DataFrame) -> None:
    """A summary under a group that keeps only some of its records would be taken for one of all."""
    sizes = page.records[GROUP].value_counts().join(listed[GROUP].value_counts(), on=GROUP)
    for label in sizes.filter(pl.col("count") > pl.col("count_right"))[GROUP].sort():
        page.warn(
            "records-doubtful",
            f"a record is listed once, so summaries under {label} lack those of overlapping groups",
            "Use a table for overlapping groups.",
        )


class Listing(Shell):
    dataset: str = "ADSL"
    keys: Items = []
    """The first columns: a repeated value is blank, and they recur if the columns need several pages."""
    columns: Items = Field(min_length=1)
    sort: Many[str] = []
    """Variables that order the rows within `keys`, ahead of the columns themselves."""
    distinct: bool = False
    having: Having | None = None
    dates: Literal["iso", "date9"] = "iso"

    @model_validator(mode="after")
    def _plain_keys(self) -> Self:
        if any(item.gathers for item in self.keys):
            raise ValueError("where, across and summary belong in columns, not in keys")
        if not self.keys and all(item.gathers for item in self.columns):
            raise ValueError("give keys, to say what a row is")
        return self

    def choose(self, display: Display, data: AdamData) -> Page:
        items = [*self.keys, *self.columns]
        used = [*self.page_by, *self.sort, *(name for item in items for name in (*item.show, item.across))]
        if GROUP not in used and display.groups.others != "omit":
            display = replace(display, groups=GroupSet(total="Total"))
        page = super().choose(display, data)
        records, pooling = page.records, pooled(page)
        if records["_record"].is_duplicated().any():
            # A record is listed once, under the smallest of its groups that pool no others.
            sizes = page.sizes.select(GROUP, _pools=pl.col(GROUP).is_in(list(pooling)), _size="N")
            records = records.join(sizes, on=GROUP).sort("_record", "_pools", "_size", GROUP)
            # But in a crossover, a subject's one record of ADSL is under each of its treatments.
            several = len(display.groups.by) > 1 and GROUP in self.page_by
            treatment = ~pl.col(GROUP).cast(pl.String).is_in([*display.groups.columns, *pooling]) & several
            records = records.filter(pl.col("_record").is_first_distinct() | treatment)
            if any(item.summary for item in self.columns) and f'"{GROUP}"' in self.model_dump_json():
                _check_short_groups(page, records)
        # A group whose records are all listed under others would wrongly seem to have none.
        pooling = (pooling | set(page.records[GROUP].unique())) - set(records[GROUP].unique())
        if self.having:
            require(records, self.having.by)
            records = records.with_columns(
                _any=meets(records, self.having.any), _none=~meets(records, self.having.none or "FALSE")
            )
            records = records.filter((pl.col("_any").any() & pl.col("_none").all()).over(self.having.by))
        hidden = list(pooling) if GROUP in self.page_by else []
        return replace(page, records=records, at_risk=page.at_risk.filter(~pl.col(GROUP).is_in(hidden)))

    def build(self, whole: Page) -> Iterable[Section]:
        decimals.check(whole)
        # Sorted and formatted once: there may be a page for each subject.
        records = whole.records
        items = [*self.keys, *self.columns]
        for text in dict.fromkeys(text for item in items for text in item.show if text not in records.schema):
            records = records.with_columns(compute(records, text).alias(text))
        order = [text for item in self.keys for text in item.show] + self.sort
        order += [text for item in self.columns if not item.gathers for text in item.show]
        require(records, order)
        records = whole.variables.sort(records.sort("_record"), list(dict.fromkeys(order)))
        records = records.with_columns(
            self._stacked(whole, records, item).alias(f"_item{place}") for place, item in enumerate(items)
        )
        return super().build(replace(whole, records=records))

    def sections(self, page: Page) -> Iterable[Section]:
        items = {f"_item{place}": item for place, item in enumerate([*self.keys, *self.columns])}
        plain = [key for key, item in items.items() if not item.gathers]
        records, columns = page.records, []
        rows = records.select(plain)
        if self.distinct or len(plain) < len(items):
            rows = rows.unique(maintain_order=True)
        traced = page.display.kind != "listing"
        if traced:
            merged = rows.height < records.height
            rows = page.sets.gather(records, plain) if merged else rows.with_columns(page.sets.each(records))
        for place, (key, item) in enumerate(items.items()):
            first = place < len(self.keys)
            numeric = (
                len(item.show) == 1
                and not page.variables.values(item.show[0])
                and records.schema[item.show[0]].is_numeric()
            )
            numeric = item.summary == "count" or (numeric and item.summary not in ("any", "list"))
            label = "/\n".join(map(page.variables.label, item.show)) if item.label is None else item.label
            column = Column(key, label, "decimal" if numeric else "left", item.span, first, first, item.width)
            if not item.gathers:
                columns.append(column)
                continue
            for part, own in _spread(page, item, column):
                if item.summary in ("min", "max"):
                    own = _ranked(page, own, item.show[0], plain)
                gathered = self._gather(page, item, own, plain, key).alias(part.key)
                rows = rows.join(
                    own.group_by(plain).agg(gathered),
                    on=plain,
                    how="left",
                    nulls_equal=True,
                    maintain_order="left",
                )
                rows = rows.with_columns(pl.col(part.key).fill_null("0" if item.summary == "count" else ""))
                if traced:
                    sets = page.sets.gather(own, plain, how=item.where or "").rename({OF: of(part.key)})
                    rows = rows.join(sets, on=plain, how="left", nulls_equal=True, maintain_order="left")
                columns.append(part)
        if self.keys and rows.select(plain[: len(self.keys)]).is_duplicated().any():
            rows = rows.with_columns(_block=pl.struct(plain[: len(self.keys)]).rle_id())
        table = layout.table(columns, rows)
        if traced:
            _keep(
                page,
                table,
                rows,
                [column for column in columns if column.key in plain[: len(self.keys) or None]],
            )
        yield page.section(table)

    def _gather(self, page: Page, item: Item, records: pl.DataFrame, plain: list[str], key: str) -> pl.Expr:
        value, text = pl.col(item.show[0]), pl.col(key)
        if item.summary == "count":
            return value.drop_nulls().n_unique().cast(pl.String)
        if item.summary == "list":
            return text.sort_by(value).drop_nulls().unique(maintain_order=True).str.join(", ")
        if item.summary == "any":
            meets(records.drop(item.show[0]), item.show[0])  # says so if it is not a condition
            return pl.when(value.any()).then(pl.lit("Yes")).when(value.is_not_null().any()).then(pl.lit("No"))
        if item.summary:
            return text.sort_by("_rank", descending=item.summary == "max", nulls_last=True).first()
        known = records.filter(text.is_not_null())
        if (twice := known.select(plain).is_duplicated()).any():
            names = [
                name
                for one in (*self.keys, *self.columns)
                if one is item or not one.gathers
                for name in one.show
            ]
            raise AdamError(
                f"a row has more than one record for the column {', '.join(item.show)}",
                records=known.filter(twice).select(*dict.fromkeys(names)),
                remedy="Add a column that tells them apart, narrow its where, or give it a summary.",
            )
        return text.drop_nulls().first()

    def _stacked(self, page: Page, records: pl.DataFrame, item: Item) -> pl.Series:
        parts = pl.DataFrame(
            [self._text(page, records, item, name).alias(str(place)) for place, name in enumerate(item.show)]
        )
        # A missing part keeps its line, so that each value stays level with its heading.
        joined = pl.concat_str(pl.all().fill_null("-"), separator="/\n")
        return parts.select(pl.when(pl.any_horizontal(pl.all().is_not_null())).then(joined)).to_series()

    def _text(self, page: Page, records: pl.DataFrame, item: Item, name: str) -> pl.Series:
        text, kind = page.variables.text(records, name), records.schema[name]
        if self.dates == "date9" and kind in (pl.Date, pl.Datetime):
            return records[name].dt.to_string("%d%b%Y").str.to_uppercase() + text.str.slice(10)
        if not kind.is_numeric() or page.variables.values(name):
            return text
        places = pl.lit(item.decimals, pl.Int64)
        if isinstance(self.decimals, dict):
            places = places.fill_null(pl.lit(self.decimals.get(name), pl.Int64))
        if name in ("AVAL", "BASE", "CHG") and isinstance(self.decimals, int):
            places = places.fill_null(self.decimals)
        if (
            name in ("AVAL", "BASE", "CHG")
            and isinstance(self.decimals, dict)
            and "PARAMCD" in records.schema
        ):
            places = places.fill_null(
                pl.col("PARAMCD").replace_strict(self.decimals, default=None, return_dtype=pl.Int64)
            )
        if self.max_decimals is not None:
            longer = as_text(records[name]).str.contains(rf"\.\d{{{self.max_decimals + 1}}}")
            places = places.fill_null(pl.when(longer).then(self.max_decimals))
        rounded = pl.when(places.is_not_null()).then(
            stats.format_column(pl.lit(records[name]), places.fill_null(0))
        )
        return records.select(pl.coalesce(rounded, text)).to_series()


def _ranked(page: Page, records: pl.DataFrame, name: str, row: list[str]) -> pl.DataFrame:
    """The records that have a value, with its `_rank`. A row with just one value needs no order."""
    check_units(page, records, name, row)
    records = records.drop_nulls(name)
    several = pl.col(name).n_unique().over(row) > 1
    alone, rivals = records.filter(~several), records.filter(several)
    rivals = rivals.with_columns(_rank=page.variables.magnitude(rivals, name))
    if rivals["_rank"].has_nulls():
        raise AdamError(
            f"the values of {name} have no stated order, so the least and greatest are unknown",
            records=rivals.select(name).unique().sort(name),
            remedy=f"Show a number, or list them from lowest to highest in variables.{name}.values.",
        )
    return pl.concat([rivals, alone], how="diagonal")


def _keep(page: Page, table: Table, sets: pl.DataFrame, keys: list[Column]) -> None:
    """A listing that is numbered as a table has results: each cell, and any number that it shows."""
    rows = table.rows.with_columns(
        _row=pl.concat_str([column.key for column in keys], separator=SEPARATOR).str.replace_all(
            "/\n", SEPARATOR
        )
    )
    place = pl.int_range(1, pl.len() + 1).over("_row")
    rows = rows.with_columns(
        pl.when(pl.len().over("_row") > 1)
        .then(pl.format("{} #{}", "_row", place))
        .otherwise("_row")
        .alias("_row")
    )
    for column in table.columns:
        if column not in keys:
            name = SEPARATOR.join(filter(None, [column.span, column.heading.replace("\n", " ")]))
            numbers = rows.with_columns(pl.col(column.key).cast(pl.Float64, strict=False).alias(name))
            numbers = numbers.with_columns(sets.get_column(of(column.key), default=sets[OF]).alias(OF))
            page.keep(numbers, ["_row"], {name: pl.col(column.key)})


def _spread(page: Page, item: Item, column: Column) -> Iterator[tuple[Column, pl.DataFrame]]:
    """The columns that a gathering item makes, each with its records."""
    records = page.records.filter(meets(page.records, item.where))
    if item.across is None:
        yield column, records
        return
    text, order = categories(page, records, item.across)
    for place, heading in enumerate(order):
        yield (
            replace(column, key=f"{column.key}_{place}", heading=heading, span=item.span or column.heading),
            records.filter(text == heading),
        )
