"""What all models share: their comparisons, and the records that they are given."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Literal, Self

import polars as pl
from pydantic import model_validator

from adam.errors import AdamError, nearest
from adam.io.csv_read import MISSING_NUMBER
from adam.spec.document import Many, Model
from tlf import stats
from tlf.analysis.conditions import at_baseline, require
from tlf.analysis.origins import DEMOGRAPHY
from tlf.analysis.sets import OF, Members, of
from tlf.analysis.units import check_units
from tlf.analysis.variables import GROUP
from tlf.keys.options import Level
from tlf.render.model import Section, Text
from tlf.shells.page import Page
from tlf.stats.formula import parse

NOT_ESTIMABLE = "NE"
NE_NOTE = "NE: not estimable."


class GroupModel(Model):
    """A model that compares the display's groups."""

    formula: str
    """Such as `CHG ~ GROUP * AVISIT + BASE`."""
    repeated: str | None = None
    """The visit, where a subject has several."""
    classes: Many[str] = []
    """Numeric variables that are categories."""
    weights: Literal["equal", "observed"] = "equal"
    """How the means average over other categories. `observed` is SAS's OM."""
    reference: str | None = None
    """The group with which each other is compared."""
    compare: Literal["all", "consecutive"] | None = None
    """In place of `reference`: each group with all before it, or with the one before it."""
    level: Level = 0.95

    @model_validator(mode="after")
    def _sound(self) -> Self:
        try:
            predictors = parse(self.formula).predictors
        except AdamError as error:
            raise ValueError(f"{error.message}. {error.remedy}") from error
        for name in filter(None, [GROUP, self.repeated]):
            if name not in predictors:
                raise ValueError(f"the formula needs {name}, as in CHG ~ GROUP * AVISIT + BASE")
        if self.reference and self.compare:
            raise ValueError("give reference or compare, not both")
        return self

    @property
    def response(self) -> str:
        return parse(self.formula).response

    @property
    def by(self) -> list[str]:
        return [self.repeated] if self.repeated else []

    def measured(self, page: Page) -> Page:
        return page.measuring(self.response, parse(self.formula).predictors)

    def records(self, page: Page) -> pl.DataFrame:
        """The page's records, with each category as an Enum of its text."""
        predictors = parse(self.formula).predictors
        require(page.records, [*predictors, *self.classes])
        page.numeric(self.response)
        records = separate_groups(page)
        if page.is_change(self.response):
            # Some datasets give the baseline a change of zero, which is no observation.
            records = records.filter(~at_baseline(records))
        observed = records.filter(pl.col(self.response).is_not_null())
        one_parameter(observed)
        page.one_each(observed, self.by)
        for name in (self.response, *predictors):
            if records.schema[name].is_numeric():
                check_units(page, observed, name)
                if name not in (self.response, *self.classes, *self.by) and _is_code(observed[name]):
                    page.warn(
                        "records-doubtful",
                        f"{name} looks like the code of a category, and is fitted as a number",
                        "List it under `classes`, or accept this if a trend is meant.",
                        of_page=False,
                    )
            elif name not in (GROUP, *self.classes) and _numbers_with_gaps(observed[name]):
                page.warn(
                    "records-doubtful",
                    f"{name} holds numbers and NA, so it is text and is fitted as a category",
                    "Write the dataset with blanks for missing values, or list it under `classes`.",
                    of_page=False,
                )
        named = [*self.classes, *self.by]
        categories = [name for name in predictors if name in named or not records.schema[name].is_numeric()]
        return page.variables.shown(records, [name for name in categories if name != GROUP])

    def fitted(self, page: Page, used: pl.DataFrame) -> Page:
        """The page, with the records that a fit `used` as what its numbers rest on."""
        formula = parse(self.formula)
        reasons = {}
        if page.is_change(self.response):
            reasons["it is the baseline"] = at_baseline(page.records)
        for name in (formula.response, *formula.predictors):
            reasons[f"{name} is missing"] = pl.col(name).is_null()
        if self.repeated:
            reasons["the subject lacks a value at another visit"] = pl.lit(True)
        return page.resting_on(analysed(page, used, self.formula, reasons))

    def pairs(self, page: Page) -> pl.DataFrame:
        """GROUP and its `reference`, for each comparison."""
        labels = [group.label for group in page.groups]
        if self.reference:
            check_reference(page, self.reference)
            pairs = [(self.reference, label) for label in labels if label != self.reference]
        elif self.compare:
            pairs = list(pairwise(labels) if self.compare == "consecutive" else combinations(labels, 2))
        else:
            pairs = []
        schema = dict.fromkeys(["reference", GROUP], page.at_risk.schema[GROUP])
        return pl.DataFrame(pairs, schema, orient="row")

    def terms(self, page: Page) -> str:
        """The model in words."""
        words = [" by ".join(map(page.variables.label, term)) for term in parse(self.formula).terms[1:]]
        return f"{page.variables.label(self.response)} on {', '.join(words)}"


def _is_code(values: pl.Series) -> bool:
    """With two values, a number and a category give one fit."""
    named = re.fullmatch(r"\w+(GR\d+N?|CAT?\d+N?)|APERIOD|TRTSEQ[AP]N|COHORTN?", values.name)
    named = named or DEMOGRAPHY.fullmatch(values.name)
    return bool(named) and values.name != "AGE" and values.drop_nulls().n_unique() > 2


def _numbers_with_gaps(values: pl.Series) -> bool:
    text = values.cast(pl.String).drop_nulls().unique()
    gaps = text.str.contains(MISSING_NUMBER)
    return gaps.any() and not text.filter(~gaps).cast(pl.Float64, strict=False).has_nulls()


def analysed(page: Page, used: pl.DataFrame, how: str, reasons: dict[str, pl.Expr]) -> Members:
    """The records `used`, and the page's others under the first of `reasons` that holds."""
    rest, left_out = page.records.join(used, on="_record", how="anti"), {}
    for reason, holds in (reasons | {"a value of the model is not usable": pl.lit(True)}).items():
        if (own := rest.filter(holds)).height:
            left_out[reason], rest = own["_record"], rest.filter(~holds)
    return Members(used["_record"], how, left_out=left_out)


def with_n(page: Page, grid: pl.DataFrame, used: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    """`grid` with n, the subjects analysed in each group. Its other numbers rest on the whole model."""
    return page.count(grid, used, by, "n").with_columns(pl.lit(page.basis, pl.Int64).alias(OF))


def separate_groups(page: Page) -> pl.DataFrame:
    """The page's records, provided that none would be analysed twice."""
    if (twice := page.records["_record"].is_duplicated()).any():
        raise AdamError(
            "the groups overlap, so the model would count records twice",
            records=page.records.filter(twice).sort("_record").select("USUBJID", GROUP),
            remedy="Give this display groups with no pooled or total column.",
        )
    return page.records


def one_parameter(records: pl.DataFrame) -> None:
    if "PARAMCD" in records.schema and records["PARAMCD"].n_unique() > 1:
        raise AdamError(
            "different parameters would be analysed together",
            records=records.select("PARAMCD").unique().sort("PARAMCD"),
            remedy="Add PARAM to page_by, or choose one with where.",
        )


def check_reference(page: Page, reference: str) -> None:
    known = page.labels
    if reference not in known:
        raise AdamError(f"no group is called {reference}", remedy=nearest(reference, known))


def on_grid(found: pl.DataFrame, rows: pl.DataFrame, visits: pl.DataFrame | None) -> pl.DataFrame:
    """`found` with each of `rows` at each of `visits`, so that a group with no records has its row."""
    grid = rows if visits is None else visits.join(rows, how="cross", maintain_order="left_right")
    keys = [name for name in grid.columns if name not in ("N", of("N"))]
    return grid.join(found, on=keys, how="left", maintain_order="left")


def not_fitted(page: Page, message: str) -> None:
    remedy = "Simplify the model or narrow the display, or accept this in study.yaml with the reason."
    page.warn("model-not-fitted", message, remedy)


def failed(page: Page, error: AdamError) -> Section:
    not_fitted(page, f"the model gave no results: {error.message}")
    return page.section(Text(f"No results: {error.message}."))


def shown(name: str, places: int) -> pl.Expr:
    return stats.format_column(name, places).fill_null(NOT_ESTIMABLE)


def shown_p(values: pl.Series, places: int = 3) -> pl.Expr:
    return pl.lit(
        pl.Series([stats.format_p(p, places, missing=NOT_ESTIMABLE) for p in values], dtype=pl.String)
    )


def interval(places: int) -> pl.Expr:
    both = pl.format("({}, {})", shown("lower", places), shown("upper", places))
    return pl.when(pl.coalesce("lower", "upper").is_null()).then(pl.lit(NOT_ESTIMABLE)).otherwise(both)


def ne_note(texts: pl.DataFrame, names: Sequence[str]) -> list[str]:
    """The footnote on NE, if any of the columns `names` shows it."""
    return [NE_NOTE] if any(texts[name].str.contains(NOT_ESTIMABLE).any() for name in names) else []


def percent(level: float) -> str:
    return f"{100 * level:g}%"
