"""The table of a time to an event: Kaplan-Meier estimates and Pike hazard ratios."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import polars as pl
from pydantic import Field, NonNegativeFloat

from adam.numbers import denoise
from adam.spec.document import Many
from tlf import stats
from tlf.analysis.sets import OF, Members, curve_sets, of
from tlf.analysis.text import as_text
from tlf.analysis.units import check_units
from tlf.analysis.variables import GROUP
from tlf.keys.options import Level
from tlf.render.model import Column, Section
from tlf.shells.base import Shell
from tlf.shells.models.blocks import Blocks
from tlf.shells.models.model import (
    analysed,
    check_reference,
    interval,
    ne_note,
    one_parameter,
    percent,
    shown,
    shown_p,
)
from tlf.shells.models.output import numbers
from tlf.shells.page import Page
from tlf.shells.tables import counts, layout
from tlf.shells.tables import statistics as st

_QUARTILES = {25: "First Quartile", 50: "Median", 75: "Third Quartile"}
_RATIO = ["hazard_ratio", "lower", "upper"]
RATIO_PLACES = 2
SURVIVAL_PLACES = 3


class TimeToEvent(Shell):
    page_by: Many[str] = ["PARAM"]
    value: str = "AVAL"
    censor: str = "CNSR"
    """0 for an event, above 0 for a censored time."""
    reference: str | None = None
    """The group against which hazard ratios are given."""
    times: Many[NonNegativeFloat] = []
    """At which to give the probability of being free of the event."""
    level: Level = 0.95
    p_values: bool = True
    show: Many[Literal["summary", "observed", "output"]] = Field(["summary"], min_length=1)

    def sections(self, page: Page) -> Iterable[Section]:
        page = page.measuring(self.value)
        records = event_times(page, self.value, self.censor)
        if records.is_empty():
            yield page.no_data()
            return
        if "summary" in self.show:
            yield self._summary(page, records)
        if "observed" in self.show:
            yield self._observed(page.titled("Output", "Observed Times"), records)
        if "output" in self.show:
            yield from self._output(page, records)

    def _summary(self, page: Page, records: pl.DataFrame) -> Section:
        blocks = Blocks(page)
        self._counts(page, records, blocks)
        self._quartiles(page, records, blocks)
        if self.times:
            self._survival(page, records, blocks)
        notes = ["Percentages are of n. Kaplan-Meier estimates have log-log intervals."]
        if self.reference:
            self._ratios(page, records, self.reference, blocks)
            notes.append(
                f"Hazard ratios are Pike's, from each group and {self.reference} alone. "
                f"Above 1, the event comes sooner than with {self.reference}."
            )
        return page.section(blocks.table(), notes + ne_note(blocks.cells, ["_cell"]))

    def _observed(self, page: Page, records: pl.DataFrame) -> Section:
        blocks, parts = Blocks(page), {"n": "n", "mean": "Mean", "sd": "SD", "median": "Median"}
        parts |= {"min": "Min.", "max": "Max."}
        for label, which in {
            "All Subjects": pl.lit(True),
            "Subjects with the Event": pl.col(self.censor) == 0,
        }.items():
            found = st.describe(page, records.filter(which), self.value, [GROUP], [], self.level)
            found = page.sizes.join(found, on=GROUP, how="left", maintain_order="left")
            found = found.with_columns(pl.col("n").fill_null(0), _row=pl.lit(label))
            places = page.decimals(self.value)
            extra = {"n": -places, "mean": 1, "sd": 2, "median": 1}
            texts = {name: stats.format_column(name, places + extra.get(name, 0)) for name in parts}
            blocks.add(label, found, {parts[name]: text for name, text in texts.items()})
            page.keep(found, ["_row"], texts)
        return page.section(blocks.table(), ["A censored time is taken as observed, which understates it."])

    def _output(self, page: Page, records: pl.DataFrame) -> Iterable[Section]:
        curve = stats.kaplan_meier(records, self.value, self.censor, GROUP, level=self.level)
        note = f"SE is Greenwood's. Limits are those of a {percent(self.level)} log-log interval."
        yield numbers(
            page,
            "Kaplan-Meier Estimates",
            curve_sets(page.sets, curve, records, self.value, self.censor, [GROUP]).with_columns(
                as_text(curve["time"])
            ),
            [GROUP, "time"],
            [note],
        )
        if self.reference:
            note = (
                f"The reference is {self.reference}. The hazard ratio is the group's observed events over "
                "its expected, divided by the same for the reference. The p-value is the log-rank test's."
            )
            yield numbers(
                page,
                "Pike Hazard Ratios",
                self._pike(page, records, self.reference).drop("N"),
                [GROUP],
                [note],
            )
        page, keys = page.titled("Output", "Data Used"), [GROUP, "USUBJID"]
        columns = [column for column in layout.stubs(page, keys) if column.key != "N"]
        columns += [Column(name, page.variables.label(name), "decimal") for name in (self.value, self.censor)]
        used = records.sort(keys)
        yield page.section(
            layout.table(
                columns, used.with_columns(as_text(used[name]) for name in (self.value, self.censor))
            )
        )

    def _counts(self, page: Page, records: pl.DataFrame, blocks: Blocks) -> None:
        sizes = page.count(page.sizes, records, [], "n")
        page.keep(sizes, [], {"n": pl.col("n")})
        event = pl.col(self.censor) == 0
        rows = {"n": pl.col("n")}
        for label, which in {"Event": event, "Censored": ~event}.items():
            found = counts.with_percent(page.count(sizes, records.filter(which), []), "n")
            counts.keep(page, found.with_columns(_row=pl.lit(label)), ["_row"])
            rows[label] = pl.lit(found["_cell"])
            sizes = sizes.with_columns(found[OF].alias(of(label)))
        blocks.add("Subjects", sizes, rows)

    def _quartiles(self, page: Page, records: pl.DataFrame, blocks: Blocks) -> None:
        found = stats.survival_quartiles(records, self.value, self.censor, GROUP, level=self.level)
        places = page.decimals(self.value) + 1
        for share, label in _QUARTILES.items():
            self._estimate(page, blocks, f"Time to Event: {label}", found.filter(percent=share), places)

    def _survival(self, page: Page, records: pl.DataFrame, blocks: Blocks) -> None:
        curve = stats.kaplan_meier(records, self.value, self.censor, GROUP, level=self.level)
        for time in sorted(set(self.times)):
            # Past the last time observed nothing is known, unless nobody is left.
            known = (pl.col("time").max().over(GROUP) >= time) | (pl.col("survival") == 0)
            found = curve.filter(known, pl.col("time") <= time).unique(GROUP, keep="last")
            label = f"Probability of No Event by Time {time:g}"
            self._estimate(page, blocks, label, found.rename({"survival": "estimate"}), SURVIVAL_PLACES)

    def _estimate(self, page: Page, blocks: Blocks, label: str, found: pl.DataFrame, places: int) -> None:
        found = self._of_groups(page).join(found, on=GROUP, how="left", maintain_order="left")
        blocks.add(
            label,
            found,
            {"Estimate": shown("estimate", places), f"{percent(self.level)} CI": interval(places)},
        )
        texts = {name: shown(name, places) for name in ("estimate", "lower", "upper")}
        page.keep(found.with_columns(_row=pl.lit(label)), ["_row"], texts)

    def _of_groups(self, page: Page, *others: str) -> pl.DataFrame:
        """Each group, with the set of its records and those of `others`, from which its estimates come."""
        missing, groups = pl.col(self.value).is_null(), page.sizes[GROUP]

        def members(place: int) -> Members:
            own = replace(page, records=page.records.filter(pl.col(GROUP).is_in([groups[place], *others])))
            return analysed(
                own,
                own.records.filter(~missing),
                f"{self.value} with {self.censor}",
                {f"{self.value} is missing": missing},
            )

        return page.sizes.with_columns(page.sets.add(groups.len(), members))

    def _pike(self, page: Page, records: pl.DataFrame, reference: str) -> pl.DataFrame:
        check_reference(page, reference)
        control = records.filter(pl.col(GROUP) == reference)
        # A total that holds the reference group is no comparator for it.
        overlapping = records.join(control, on="_record", how="semi")[GROUP].implode()
        found = self._of_groups(page, reference).filter(
            pl.col(GROUP) != reference, ~pl.col(GROUP).is_in(overlapping)
        )
        if control.height:
            ratios = stats.pike(
                records, self.value, self.censor, GROUP, reference=reference, level=self.level
            )
            found = found.join(ratios, on=GROUP, how="left", maintain_order="left")
            for name, own in {"n": records, "events": records.filter(pl.col(self.censor) == 0)}.items():
                theirs = page.count(page.sizes.filter(pl.col(GROUP) == reference), own, [])[OF].item()
                found = found.with_columns(
                    page.count(found, own, [])[OF].alias(of(name)),
                    pl.lit(theirs, pl.Int64).alias(of(f"reference_{name}")),
                )
            return found
        return found.with_columns(pl.lit(None, pl.Float64).alias(name) for name in [*_RATIO, "p"])

    def _ratios(self, page: Page, records: pl.DataFrame, reference: str, blocks: Blocks) -> None:
        found = self._pike(page, records, reference)
        rows = {
            "Hazard Ratio": shown("hazard_ratio", RATIO_PLACES),
            f"{percent(self.level)} CI": interval(RATIO_PLACES),
        }
        texts = {name: shown(name, RATIO_PLACES) for name in _RATIO}
        if self.p_values:
            rows["Log-rank p-value"] = texts["p"] = shown_p(found["p"])
        blocks.add(f"Compared with {reference}", found, rows)
        page.keep(found.with_columns(_row=pl.lit(f"vs {reference}")), ["_row"], texts)


def event_times(page: Page, value: str, censor: str) -> pl.DataFrame:
    """The records that have a time: one a subject."""
    page.numeric(value)
    page.numeric(censor)
    records = page.records.filter(pl.col(value).is_not_null())
    one_parameter(records)
    page.one_each(records, [])
    check_units(page, records, value)
    # Times that differ only by the noise of a subtraction are tied.
    return records.with_columns(denoise(pl.col(value))) if records[value].dtype.is_float() else records
