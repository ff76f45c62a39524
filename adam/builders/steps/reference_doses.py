"""Samples against single doses: which dose a sample follows, and how long after."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, partial

import polars as pl

from adam.builders.steps.dose_list import DOSE_NUMBER, dose_list
from adam.builders.steps.dose_side import PLANNED
from adam.builders.steps.groups import COPIED
from adam.builders.steps.treatment import period_numbers
from adam.derive.dates import duration
from adam.derive.merges import merge, per_distinct
from adam.derive.selection import identify
from adam.derive.spans import AFTER, BEFORE, Span
from adam.derive.time_points import elapsed_hours, planned_hours
from adam.engine.context import BuildContext
from adam.engine.inputs import Missing
from adam.engine.sources import ROW
from adam.errors import AdamError
from adam.numbers import denoise
from adam.spec.findings import Adpk

_VOID_SECONDS = 1800


class ReferenceDoses:
    def __init__(self, context: BuildContext[Adpk]) -> None:
        self.context, self.data, self.settings = context, context.data, context.spec.doses
        self.by = ["USUBJID", *self.settings.by]
        self.crossover = len(period_numbers(self.data.inputs.dataset("ADSL").frame.columns)) > 1

    @cached_property
    def doses(self) -> pl.DataFrame:
        return dose_list(self.context, self.by, crossover=self.crossover)

    def of_dose(self, column: str, step: int = 0) -> pl.Series:
        """A fact of each sample's dose, or of the dose `step` after it."""
        number = (self.data.col(DOSE_NUMBER) + step).alias(DOSE_NUMBER)
        keys = self.data.frame.select(*self.data.derive_all(self.by), number)
        return merge(keys, self.doses.select(*self.by, DOSE_NUMBER, column), by=keys.columns)[column]

    def offer_rules(self) -> None:
        data = self.data
        data.offer(
            DOSE_NUMBER,
            "The last dose before the sample, or the first dose for a sample before it."
            + " A period's pre-dose sample takes that period's first dose." * self.crossover,
            self._number,
        )
        for name, column, words in (
            ("FANLDTM", "first", "The start of the first dose."),
            ("PCRFTDTM", "SDTM", "The start of the reference dose."),
            ("DOSEA", "amount", "The amount of the reference dose."),
            ("DOSEU", "unit", "The unit of the reference dose."),
            ("DOSEDUR", "length", "Hours from the start to the end of the reference dose."),
        ):
            data.offer(name, words, partial(self.of_dose, column))
        for name, start in (("AFRLT", "FANLDTM"), ("ARRLT", "PCRFTDTM")):
            data.offer(name, f"Hours from {start} to ADTM.", partial(self._hours_from, start))
        data.offer("NFRLT", "The planned elapsed time, in hours, and 0 before the dose.", self._planned)
        words = " Without NFRLT, --ELTM where a period has one dose, and 0 before it." * self.crossover
        data.offer("NRRLT", f"NFRLT less that of the reference dose.{words}", self._planned_from_dose)

    def _planned_from_dose(self) -> pl.Expr:
        data = self.data
        if not self.crossover or data.try_derive("NFRLT"):
            return data.col("NFRLT") - pl.lit(self.of_dose("nominal"))
        stated = Span.of_text(data.frame, data.optional("_RFTDTC")).earliest.dt.date()
        own = pl.lit(self.of_dose("alone")) & (pl.lit(self.of_dose("period")) == data.col("APERIOD"))
        own &= (stated == data.col("PCRFTDTM").dt.date()).fill_null(True)
        return pl.when(own).then(self._elapsed("NRRLT", "ARRLT"))

    def _hours_from(self, start: str) -> pl.Expr:
        return duration(self.data.col(start), self.data.col("ADTM"), "hours")

    def _planned(self) -> pl.Expr:
        """--ELTM counts from its own dose, so it is the time from the first only where there is just one."""
        self.data.derive("_ELTM")
        if (self.doses[DOSE_NUMBER] > 1).any():
            raise Missing("subjects have several doses", remedy="Derive NFRLT under `variables`.")
        return self._elapsed("NFRLT", "AFRLT")

    def _elapsed(self, name: str, actual: str) -> pl.Expr:
        hours = elapsed_hours(self.data.col("_ELTM"))
        self.data.review.warn(
            "reference-dose",
            f"{name} is --ELTM, which counts from the end of the dose, while {actual} counts from its start",
            f"Derive {name} under `variables`, adding the planned length of the dose.",
            self.data.records(
                self.data.optional("_TPTREF").str.contains(r"(?i)\bend\b|\beoi\b|stop|complet"),
                ["PCTPT", "PCTPTREF"],
            ),
            explained=self.context.derives(name),
        )
        return hours.clip(lower_bound=0.0)

    def _number(self) -> pl.Series:
        data = self.data
        # In the minute of a dose, a sample is its trough, unless it was planned for just after it.
        at_once = (data.col(PLANNED) == AFTER) & (pl.lit(self.planned_hours) < 1)
        # A collection starts with the void just before its dose.
        hours = duration(
            data.col("ADTM"), Span.of_text(data.frame, data.optional("_ENDTC")).earliest, "hours"
        )
        collected = (hours >= 1) & (data.col(PLANNED) > BEFORE).fill_null(True)
        later = pl.when(collected).then(_VOID_SECONDS).when(at_once).then(1).otherwise(0)
        when = data.col("ADTM") + pl.duration(seconds=later)
        samples = data.frame.select(*data.derive_all(self.by), when=when).with_row_index("sample")
        doses = self.doses.select(*self.by, DOSE_NUMBER, when="SDTM").sort("when")
        found = (
            samples.drop_nulls("when")
            .sort("when")
            .join_asof(doses, on="when", by=self.by, allow_exact_matches=False, check_sortedness=False)
        )
        found = merge(samples, found.select("sample", DOSE_NUMBER), by=["sample"])
        found = merge(found, self.doses.group_by(self.by).agg(count=pl.len()), by=self.by)
        settled = (pl.col("when").is_not_null() & (pl.col("count") > 0)) | (pl.col("count") == 1)
        number = found.select(pl.col(DOSE_NUMBER).fill_null(pl.when(settled).then(1.0))).to_series()
        if self.crossover:
            # The clock alone decides where the study derives APERIOD from the dose.
            with suppress(AdamError):
                return self._opening_dose().fill_null(number)
        return number

    @property
    def planned_hours(self) -> pl.Series:
        """Of the present records, to which copies may have been added."""
        data = self.data
        texts = pl.DataFrame(
            {name: data.values(data.optional(name).cast(pl.String)) for name in ("_TPT", "_ELTM")}
        )
        return per_distinct(texts, planned_hours(pl.col("_TPT"), pl.col("_ELTM")))

    def _opening_dose(self) -> pl.Series:
        """The first dose of a sample's period, for the samples that lead up to it."""
        data, by = self.data, [*self.by, "period"]
        facts = {"period": data.col("APERIOD").cast(pl.Float64), "side": data.col(PLANNED)}
        facts |= {"when": data.col("ADTM"), "day": data.col("ADT")}
        opening = self.doses.unique(by, keep="first").select(*by, DOSE_NUMBER, "SDTM")
        samples = merge(data.frame.select(*self.by, **facts), opening, by=by)
        planned, day, dose = pl.col("side") <= BEFORE, pl.col("day"), pl.col("SDTM")
        leads = (pl.col("when") <= dose).fill_null(planned & (day <= dose.dt.date()))
        leads &= planned.fill_null(day == dose.dt.date())
        return samples.select(pl.when(leads).then(DOSE_NUMBER)).to_series()

    def refuse_misplaced(self) -> None:
        """A sample's dose follows from the clock, so the plan must not put it before that dose."""
        data = self.data
        if data.try_derive("NRRLT"):
            follows = (data.optional("ARRLT", pl.Float64) > 0).fill_null(not self.crossover)
            early = data.frame.filter(denoise(data.col("NRRLT")) < 0, pl.col(DOSE_NUMBER) > 1, follows)
            if early.height:
                raise AdamError(
                    f"{early.height} samples were planned before the dose that they follow by the clock",
                    records=identify(early, ["ADTM", "NFRLT", DOSE_NUMBER]),
                    remedy=f"Correct NFRLT or doses.nominal, or derive {DOSE_NUMBER} for them.",
                )

    def add_dose_records(self, code: str) -> None:
        data = self.data
        with self.context.at("doses", "parameter"):
            if code not in self.context.spec.parameters:
                raise AdamError(
                    f"{code} is not under `parameters`", remedy="List it there, with its label and unit."
                )
            data.derive_all(["ADT", "ADTM", "NFRLT?", DOSE_NUMBER])
            sampled = data.frame.group_by(self.by).agg(
                pl.col("ADT").max().alias("until"), pl.col("STUDYID").first()
            )
            doses = merge(self.doses, sampled, by=self.by).filter(pl.col("SDTM").dt.date() <= pl.col("until"))
            new = doses.select(
                "STUDYID", *self.by, ROW, DOSE_NUMBER, "EXSEQ", "VISIT", "VISITNUM",
                PARAMCD=pl.lit(code), AVAL="amount", NFRLT="nominal",
                ADTM="SDTM", ADT=pl.col("SDTM").dt.date(),
            )  # fmt: skip
            new = new.with_columns(pl.lit(True).alias(COPIED))
            data.add_records(
                new, "Added for the doses", changed=[name for name in new.columns if name in data.rules]
            )
        self.context.parameters[
            code
        ].method = "The amount of each single dose, up to the day of the last sample."
        self.context.shown.append("EXSEQ")
        data.inputs.notes[:] = [note for note in data.inputs.notes if not note.endswith(f"parameter {code}")]
