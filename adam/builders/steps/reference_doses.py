"""Samples against single doses: which dose a sample follows, and how long after."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, partial

import polars as pl

from adam.builders.steps.dose_side import PLANNED
from adam.builders.steps.exposure import inert, missed_within, open_exposure, read_doses
from adam.builders.steps.groups import COPIED
from adam.builders.steps.treatment import has_periods, period_numbers
from adam.derive.dates import add_date, duration
from adam.derive.doses import dose_interval, single_doses
from adam.derive.merges import merge, per_distinct
from adam.derive.selection import identify
from adam.derive.spans import AFTER, BEFORE, INSTANT, Span
from adam.derive.time_points import elapsed_hours, planned_hours, stated_side
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.occurred import happened
from adam.engine.sources import ROW, Origin, open_dataset
from adam.errors import AdamError
from adam.numbers import denoise
from adam.spec.findings import Adpk

DOSE_NUMBER = "DOSENUM"
# No sample is drawn this late, on top of twice its planned time.
_LATE_HOURS = 8
_RESUMED_HOURS = 3.5


class ReferenceDoses:
    def __init__(self, context: BuildContext[Adpk]) -> None:
        self.context, self.data, self.settings = context, context.data, context.spec.doses
        self.by = ["USUBJID", *self.settings.by]
        self.crossover = len(period_numbers(self.data.inputs.dataset("ADSL").frame.columns)) > 1

    @cached_property
    def doses(self) -> pl.DataFrame:
        """A row for each single dose, numbered within `by`."""
        context, settings = self.context, self.settings
        with context.at("doses"):
            inputs, usual = self.data.inputs, settings.dataset.upper() == "EX"
            source = (
                open_exposure(inputs, subjects=True)
                if usual
                else open_dataset(inputs, settings.dataset, subjects=True)
            )
            dataset = inputs.dataset(source.name)
            context.origins.append(Origin.after(context.origins, dataset, whole=self.data.inputs.tracing))
            chosen = context.default(lambda: source.condition(settings.where), "doses", "where")
            amount, ended = source.optional("_DOSE", pl.Float64), source.optional("_ENDTC")
            if usual:
                ended = pl.coalesce(ended, self._ongoing_until(source))
            if usual and not context.says("doses", "where"):
                # A dose whose amount is not in --DOSE was taken all the same.
                exposure = read_doses(inputs)
                stated = (exposure.optional("EXDOSE", pl.Float64) > 0).fill_null(False)
                drugs = exposure.frame["EXTRT"].filter(exposure.values(stated))
                of_drug = pl.col("EXTRT").is_in(drugs.implode()) | drugs.is_empty()
                placed = (
                    pl.col("first").str.contains("T") | (settings.untimed == "midnight") | drugs.is_empty()
                )
                unstated = exposure.values(
                    (pl.col("given") & ~inert(pl.col("EXTRT")) & of_drug & placed).fill_null(False)
                )
                chosen = pl.when(amount.is_null()).then(unstated).otherwise(chosen)
            chosen &= happened(source, settings.where)
            daily = 24 / dose_interval(source.optional("_DOSFRQ")).clip(upper_bound=24)
            columns = {name: source.col(name) for name in self.by} | {
                "amount": pl.coalesce(amount, source.optional("_DOSTOT", pl.Float64) / daily),
                "treatment": source.optional("_TRT"),
                "unit": source.optional("_DOSU"),
                "frequency": source.optional("_DOSFRQ"),
                "nominal": source.sql(settings.nominal).cast(pl.Float64)
                if settings.nominal
                else pl.lit(None, pl.Float64),
                "EXSEQ": source.optional("_SEQ", pl.Float64),
                "VISIT": source.optional("VISIT"),
                "VISITNUM": source.optional("VISITNUM", pl.Float64),
                "started": source.col("_STDTC"),
                "ended": ended,
                "lasted": elapsed_hours(source.optional("_DUR").str.extract("(.*T.*)")),
            }
            starts = {
                int(n): pl.coalesce(source.optional(f"AP{n}SDTM", INSTANT), source.col(f"AP{n}SDT"))
                for n in period_numbers(inputs.dataset("ADSL").frame.columns)
            }
            columns |= {f"start {n}": start for n, start in starts.items()}
            records = (
                source.frame.with_row_index(ROW, context.origins[-1].first)
                .select(ROW, **columns)
                .filter(source.values(chosen))
            )
            records = add_date(
                records, "started", "S", time="first" if settings.untimed == "midnight" else None
            )
            records = add_date(records, "ended", "E")
            if (untimed := records.filter(pl.col("SDTM").is_null())).height:
                raise AdamError(
                    f"{untimed.height} doses have no time, so samples cannot be timed from them",
                    records=identify(untimed, ["started"]),
                    remedy="Leave them out with doses.where, or set doses.untimed to midnight.",
                )
            repeated = dose_interval(pl.col("frequency")).is_not_null()
            if open_ended := records.filter(repeated, pl.col("EDT").is_null()).height:
                self.data.inputs.note(
                    f"{open_ended} records of repeated doses have no end, so only their first dose counts"
                )
            # The end of a record of repeated infusions is that of the last, which started so much earlier.
            each = pl.when(pl.col("lasted") < dose_interval(pl.col("frequency"))).then("lasted")
            last = pl.col("EDTM") - pl.duration(seconds=(3600 * each.fill_null(0)).round())
            records = records.with_columns(
                EDTM=pl.when(duration(pl.col("SDTM"), last, "hours") > dose_interval(pl.col("frequency")) / 2)
                .then(last)
                .otherwise("EDTM"),
                each=each,
            )
            timed = single_doses(
                records.filter(pl.col("EDTM").is_not_null()), start="SDTM", end="EDTM", frequency="frequency"
            )
            dated = single_doses(
                records.filter(pl.col("EDTM").is_null()), start="SDTM", end="EDT", frequency="frequency"
            )
            doses = pl.concat([timed, dated]).sort(*self.by, "SDTM")
            if (twice := doses.select(*self.by, "SDTM").is_duplicated()).any():
                raise AdamError(
                    "a subject has two doses at one time",
                    records=identify(doses.filter(twice), ["started"]),
                    remedy="Choose one drug with doses.where, or tell them apart with doses.by.",
                )
        hours = duration(pl.col("SDTM").min().over(self.by), pl.col("SDTM"), "hours")
        # Without planned times, later records' doses have none: their actual time is not a plan.
        planned = pl.when(pl.col(ROW) == pl.col(ROW).first().over(self.by)).then(hours)
        started = (pl.when(pl.col(f"start {n}") <= pl.col("SDTM")).then(n) for n in starts)
        doses = doses.with_columns(period=pl.max_horizontal(0.0, *started))
        # In whole days, or on a record of repeated doses, --DUR may be the length of the course.
        lasted = pl.when((pl.col("lasted") < dose_interval(pl.col("frequency"))).fill_null(True)).then(
            "lasted"
        )
        length = duration(pl.col("SDTM"), pl.col("EDTM"), "hours")
        return doses.with_columns(
            (pl.int_range(pl.len()).over(self.by) + 1.0).alias(DOSE_NUMBER),
            nominal=pl.col("nominal") + pl.col("ELAPSED") if settings.nominal else planned,
            length=pl.when(pl.len().over(ROW) == 1)
            .then(pl.coalesce(pl.when(length > 0).then(length), lasted, length))
            .otherwise("each"),
            alone=(pl.len().over(*self.by, "period") == 1) & self.crossover,
            first=pl.col("SDTM").min().over(self.by),
        )

    def _ongoing_until(self, source: RuleFrame) -> pl.Series:
        """Dosing that nothing in ADSL has ended runs to the day of the subject's last sample."""
        exposure, day = read_doses(self.data.inputs), self.data.optional("_DTC").str.extract("^([0-9-]{10})")
        last = self.data.frame.select("USUBJID", last=day).group_by("USUBJID").max()
        until = pl.lit(merge(source.frame.select("USUBJID"), last, by=["USUBJID"])["last"])
        regular = dose_interval(exposure.optional("EXDOSFRQ")).is_not_null()
        ends = (source.optional(name).is_null() for name in ("TRTEDT", "EOTDT", "EOSDT", "DTHDT"))
        regular &= source.values(pl.all_horizontal(ends))
        if "RFPENDTC" in (dm := self.data.inputs.dataset("DM").frame).columns:
            regular &= ~pl.col("USUBJID").is_in(dm.drop_nulls("RFPENDTC")["USUBJID"].implode())
        return exposure.values(pl.when(pl.col("open") & regular & (until > pl.col("first"))).then(until))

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
        at_once = (data.col(PLANNED) == AFTER) & (pl.lit(self._planned_hours()) < 1)
        when = data.col("ADTM") + pl.duration(seconds=at_once.fill_null(False).cast(pl.Int64))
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

    def _planned_hours(self) -> pl.Series:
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

    def review(self) -> None:
        """The doses against what the samples say of them."""
        data, context = self.data, self.context
        if not data.try_derive("ARRLT") or context.derives(DOSE_NUMBER, "ARRLT"):
            return
        several = self.doses.filter(pl.col("treatment").n_unique().over(*self.by, "period") > 1)
        undated = has_periods(data.inputs.dataset("ADSL").frame.columns) and not self.crossover
        if not (undated or context.says("doses", "where")):
            data.review.warn(
                "reference-dose",
                "A subject has several treatments, and each sample is timed from the last dose of any",
                "Choose one drug with doses.where, or pair drugs and analytes with doses.by.",
                several.select("USUBJID", EXTRT="treatment").unique(),
            )
        ended = pl.col("SDTM") + pl.duration(seconds=(3600 * pl.col("length").fill_null(0)).round())
        since = duration(ended.shift().over(*self.by, "treatment"), pl.col("SDTM"), "hours")
        data.review.warn(
            "reference-dose",
            "Doses less than an hour apart count as separate doses, so DOSEA holds only the last",
            "If they are parts of one dose, join them in a dataset of doses, and name it in doses.from.",
            identify(self.doses.filter(since < 1), ["started", "amount"]),
        )
        if self.settings.dataset.upper() == "EX":
            day = pl.col("SDTM").dt.date()
            courses = self.doses.group_by("USUBJID", "treatment", ROW).agg(since=day.min(), until=day.max())
            data.review.warn(
                "reference-dose",
                "A dose that was not taken lies inside a record of repeated doses, and is counted among them",
                "Have the record split, or name a dataset of the doses taken in doses.from.",
                missed_within(data.inputs, courses),
            )
        shown = [name for name in data.frame.columns if name[2:] in ("DTC", "TPT", "RFTDTC")]
        stated = Span.of_text(data.frame, data.optional("_RFTDTC"))
        minute = pl.struct("USUBJID", at=stated.earliest.dt.truncate("1m"))
        given = self.doses.select(pl.struct("USUBJID", at=pl.col("SDTM").cast(INSTANT).dt.truncate("1m")))
        unknown = stated.to_the_minute & ~minute.is_in(given.to_series().implode())
        gap = duration(stated.earliest, data.col("PCRFTDTM"), "hours")
        data.review.warn(
            "reference-dose",
            "A sample is timed from a dose that starts shortly after its --RFTDTC, and may resume that one",
            "If they are parts of one dose, join them in a dataset of doses, and name it in doses.from.",
            data.records(
                stated.to_the_minute & ~unknown & gap.is_between(0.1, _RESUMED_HOURS), [*shown, "PCRFTDTM"]
            ),
            explained=context.derives("PCRFTDTM"),
        )
        to_next = duration(data.col("ADTM"), pl.lit(self.of_dose("SDTM", step=1)), "hours")
        same_day = data.col("ADTM").dt.date() == data.col("PCRFTDTM").dt.date()
        trough = (stated_side(data.optional("_TPT")) == BEFORE) & (data.col("ARRLT") > 0)
        # A time point may count from an earlier dose than the last, but never from a later one.
        due = 2 * pl.lit(self._planned_hours()) + pl.lit(self.of_dose("length")).fill_null(0) + _LATE_HOURS
        data.review.warn(
            "reference-dose",
            "A sample is much longer after its dose than its time point says, so a dose may be missing",
            "Have the doses and times checked, or derive PCRFTDTM.",
            data.records(
                (data.col(PLANNED) == AFTER) & (data.col("ARRLT") > due), [*shown, "PCRFTDTM", "ARRLT"]
            ),
            explained=context.derives("PCRFTDTM"),
        )
        if self.doses["ended"].has_nulls():
            due = pl.lit(self.of_dose("frequency")).pipe(dose_interval)
            overdue = pl.lit(self.of_dose("ended")).is_null() & (data.col("ARRLT") > 1.5 * due)
            data.review.warn(
                "reference-dose",
                "A record of repeated doses has no end, so a sample days later is timed from its first dose",
                "Have its end entered, or accept this if each record is one dose.",
                data.records(overdue, [*shown, "PCRFTDTM", "ARRLT"]),
            )
        if self.crossover:
            dosed = self.doses.select(pl.struct("USUBJID", pl.col("period").cast(pl.Float64))).to_series()
            own = pl.struct("USUBJID", period=data.optional("APERIOD", pl.Float64).cast(pl.Float64))
            undosed = own.struct.field("period").is_not_null() & ~own.is_in(dosed.implode())
            data.review.warn(
                "reference-dose",
                "A sample from a period with no dose of the drug is timed from another period's dose",
                "Leave it out with `where`, or take in placebo with doses.where.",
                data.records(undosed & data.col("ARRLT").is_not_null(), [*shown, "PCRFTDTM", "ARRLT"]),
            )
        data.review.warn(
            "reference-dose",
            "A pre-dose sample is timed from the only dose of a period, on an earlier day",
            "Put it in the next period with `days_before_period`, or leave it out with `where`.",
            data.records(trough & pl.lit(self.of_dose("alone")) & ~same_day, [*shown, "PCRFTDTM", "ARRLT"]),
        )
        planned = duration(stated.earliest, data.col("PCRFTDTM"), "hours") >= elapsed_hours(
            data.optional("_ELTM")
        )
        trough |= planned & stated.to_the_minute & (stated.latest < data.col("PCRFTDTM"))
        data.review.warn(
            "reference-dose",
            "A sample's --RFTDTC is the time of no dose, or one planned before a dose follows it",
            "Have the times of the doses entered, or derive PCRFTDTM from --RFTDTC.",
            data.records(
                unknown | (trough & same_day & (data.col("ARRLT") < to_next).fill_null(True)),
                [*shown, "PCRFTDTM", "ARRLT"],
            ),
            explained=context.derives("PCRFTDTM"),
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
