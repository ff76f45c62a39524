"""All that a linear model's fit has to say, as SAS prints it for a statistician."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from tlf import stats
from tlf.analysis.sets import OF, of
from tlf.analysis.text import as_text
from tlf.analysis.variables import GROUP
from tlf.render.model import Column, Section
from tlf.shells.models.linear import Analysis, LinearShell
from tlf.shells.models.model import GroupModel, ne_note, percent, shown, shown_p
from tlf.shells.page import Page
from tlf.shells.tables import layout
from tlf.stats.formula import parse

PLACES = 4
_PLACES = {"df": 1, "den_df": 1, "num_df": 0, "n": 0, "t": 2, "f": 2, "criterion": 8, "ess": 0}
_PLACES |= dict.fromkeys(["at_risk", "events", "censored", "reference_n", "reference_events"], 0)
_HEADINGS = {
    "n": "n", "se": "SE", "df": "DF", "num_df": "Num. DF", "den_df": "Den. DF", "t": "t", "f": "F",
    "p": "p-value", "neg2_log_likelihood": "-2 Residual Log-likelihood", "reference": "Compared With",
    "sd": "SD", "mcse_sd": "MCSE/SD", "ess": "Effective Size", "rhat": "R-hat",
}  # fmt: skip
_ESTIMATES = ["estimate", "se", "df", "lower", "upper", "t", "p"]


class ModelOutput(LinearShell):
    def show(self, analysis: Analysis) -> Iterable[Section]:
        page, fit, model = analysis.page, analysis.fit, self.model
        keys, limits = (
            [*model.by, GROUP],
            [f"Limits are those of a {percent(model.level)} confidence interval."],
        )
        yield _overview(analysis)
        if fit.iterations.height:
            yield numbers(page, "Iteration History", fit.iterations, ["iteration"])
        yield numbers(page, "Covariance Parameters", fit.covariance_parameters, ["parameter"])
        notes = [
            *limits,
            "A level with an estimate of 0 and no SE is a reference, or is aliased with others.",
        ]
        yield numbers(
            page, "Fixed Effects", fit.coefficients(level=model.level), ["effect", "level"], notes, ne=False
        )
        yield numbers(page, "Type III Tests", fit.tests(), ["effect"])
        yield numbers(page, "LS Means", analysis.means.select(*keys, "n", of("n"), *_ESTIMATES), keys, limits)
        if analysis.differences.height:
            keys = [*keys, "reference"]
            yield numbers(
                page, "Differences of LS Means", analysis.differences.select(*keys, *_ESTIMATES), keys, limits
            )
        yield data_used(page, model, fit.residuals(), "Predicted values are from the fixed effects.")


def _overview(analysis: Analysis) -> Section:
    fit, page = analysis.fit, analysis.page.titled("Output", "Model")
    value = stats.format_column("value", PLACES)
    page.keep(fit.fit_statistics, ["statistic"], {"value": value})
    parts = {
        "Model Information": fit.information.rows(),
        "Class Levels": [(f"{name} ({count})", values) for name, count, values in fit.class_levels().rows()],
        "Fit Statistics": fit.fit_statistics.with_columns(value=value).rows(),
    }
    return facts(page, parts, analysis.notes())


def facts(page: Page, parts: Mapping[str, Sequence[tuple[str, ...]]], notes: Sequence[str]) -> Section:
    """Items and their text, under headings."""
    rows = [
        (item, text, not place, min(place, 1), heading)
        for heading, items in parts.items()
        for place, (item, text) in enumerate([(heading, ""), *items])
    ]
    frame = pl.DataFrame(rows, ["item", "value", "_heading", "_indent", "_block"], orient="row")
    return page.section(layout.table([Column("item", "Item"), Column("value", "Value")], frame), notes)


def numbers(
    page: Page,
    title: str,
    frame: pl.DataFrame,
    keys: Sequence[str],
    notes: Sequence[str] = (),
    *,
    ne: bool = True,
) -> Section:
    """A table in which every column but `keys` is a number."""
    page = page.titled("Output", title)
    texts = {
        name: shown_p(frame[name], PLACES) if name == "p" else shown(name, _PLACES.get(name, PLACES))
        for name in frame.columns
        if name not in keys and not name.startswith(OF)
    }
    if not ne:
        texts = {name: pl.when(pl.col(name).is_not_null()).then(text) for name, text in texts.items()}
    page.keep(frame, keys, texts)

    def heading(name: str) -> str:
        return _HEADINGS.get(name) or (
            name.replace("_", " ").title() if name.islower() else page.variables.label(name)
        )

    columns = [Column(name, heading(name), stub=True, suppress_repeats=True) for name in keys]
    columns += [Column(name, heading(name), "decimal") for name in texts]
    rows = frame.with_columns(**texts)
    if OF not in rows.schema:
        rows = rows.with_columns(pl.lit(page.basis, pl.Int64).alias(OF))
    return page.section(layout.table(columns, rows), [*notes, *ne_note(rows, list(texts))])


def data_used(page: Page, model: GroupModel, residuals: pl.DataFrame, note: str) -> Section:
    page = page.titled("Output", "Data Used")
    keys = [GROUP, "USUBJID", *model.by]
    others = [name for name in [*parse(model.formula).predictors, model.response] if name not in keys]
    records = residuals.sort(keys)
    columns = [column for column in layout.stubs(page, keys) if column.key != "N"] + [
        Column(name, page.variables.label(name), "decimal" if records.schema[name].is_numeric() else "left")
        for name in others
    ]
    columns += [Column(name, name.title(), "decimal") for name in ("predicted", "residual")]
    rows = records.with_columns(
        *(as_text(records[name]) for name in others),
        shown("predicted", PLACES).alias("predicted"),
        residual=shown("residual", PLACES),
    )
    return page.section(layout.table(columns, rows), [note])
