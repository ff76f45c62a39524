"""The table of a time to an event: Kaplan-Meier estimates and Pike hazard ratios."""

from __future__ import annotations

from collections.abc import Iterable

import polars as pl
from pydantic import NonNegativeFloat

from adam.spec.document import Many
from tlf import stats
from tlf.render.model import Section
from tlf.shells.base import Shell
from tlf.shells.models.blocks import Blocks
from tlf.shells.models.model import check_reference, interval, ne_note, one_parameter, percent, shown, shown_p
from tlf.shells.page import Page
from tlf.shells.tables import counts, layout
from tlf.shells.variables import GROUP
from tlf.spec.options import Level

_QUARTILES = {25: "First Quartile", 50: "Median", 75: "Third Quartile"}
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

    def sections(self, page: Page) -> Iterable[Section]:
        records = event_times(page, self.value, self.censor)
        if records.is_empty():
            return [page.no_data()]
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
        return [page.section(blocks.table(), notes + ne_note(blocks.cells, ["_cell"]))]

    def _counts(self, page: Page, records: pl.DataFrame, blocks: Blocks) -> None:
        sizes = counts.count(layout.sizes(page), records, [], "n")
        page.keep(sizes, [], {"n": pl.col("n")})
        event = pl.col(self.censor) == 0
        rows = {"n": pl.col("n")}
        for label, which in {"Event": event, "Censored": ~event}.items():
            found = counts.with_percent(counts.count(sizes, records.filter(which), []), "n")
            counts.keep(page, found.with_columns(_row=pl.lit(label)), ["_row"])
            rows[label] = pl.lit(found["_cell"])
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
        found = layout.sizes(page).join(found, on=GROUP, how="left", maintain_order="left")
        blocks.add(
            label,
            found,
            {"Estimate": shown("estimate", places), f"{percent(self.level)} CI": interval(places)},
        )
        texts = {name: shown(name, places) for name in ("estimate", "lower", "upper")}
        page.keep(found.with_columns(_row=pl.lit(label)), ["_row"], texts)

    def _ratios(self, page: Page, records: pl.DataFrame, reference: str, blocks: Blocks) -> None:
        check_reference(page, reference)
        control = records.filter(pl.col(GROUP) == reference)
        # A total that holds the reference group is no comparator for it.
        overlapping = records.join(control, on="_record", how="semi")[GROUP].implode()
        found = layout.sizes(page).filter(pl.col(GROUP) != reference, ~pl.col(GROUP).is_in(overlapping))
        numbers = ["hazard_ratio", "lower", "upper"]
        if control.height:
            ratios = stats.pike(
                records, self.value, self.censor, GROUP, reference=reference, level=self.level
            )
            found = found.join(ratios, on=GROUP, how="left", maintain_order="left")
        else:
            found = found.with_columns(pl.lit(None, pl.Float64).alias(name) for name in [*numbers, "p"])
        rows = {
            "Hazard Ratio": shown("hazard_ratio", RATIO_PLACES),
            f"{percent(self.level)} CI": interval(RATIO_PLACES),
        }
        texts = {name: shown(name, RATIO_PLACES) for name in numbers}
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
    return records
