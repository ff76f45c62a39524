"""What the reading of EX had to guess, and where its records contradict each other."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import permutations

import polars as pl

from adam import sql
from adam.builders.steps.exposure import as_collected, inert, scheduled, span, was_held
from adam.derive.doses import dose_interval
from adam.derive.selection import identify
from adam.derive.spans import precedes
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.occurred import happened
from adam.spec.datasets import Adsl

BY = ["USUBJID"]
BEFORE_TREATMENT = "(?i)screen|run.?in|lead.?in"
_LONGEST_DOSE = 7  # days
SHOWN = ["EXTRT", "EXDOSE", "EXSTDTC", "EXENDTC"]


@dataclass(frozen=True)
class DoseReview:
    context: BuildContext[Adsl]
    exposure: RuleFrame
    doses: pl.DataFrame
    """Those of `exposure` that are doses of ADSL's subjects."""

    def ends(self) -> None:
        doses, review = self.doses, self.context.data.review
        message = "Dosing has no end, so it is taken as ongoing and there is no last dose"
        review.guess("open-dosing", message, identify(doses.filter("open"), SHOWN))
        unended = pl.col("last") == pl.col("last").max().over(BY)
        unended &= ~pl.col("open").any().over(BY) & self.exposure.optional("EXENDTC").is_null()
        course = pl.col("course") & ~pl.col("open").any().over(BY)
        review.warn(
            "open-dosing",
            "A course of doses has no end, and is taken to have ended before the next EPOCH",
            "Have EXENDTC entered, or derive _LASTDTC.",
            identify(doses.filter(course), SHOWN),
        )
        records, begun = self.exposure.frame, span("start").earliest
        opened = begun.filter("open").max().over(*BY, "EXTRT")
        review.warn(
            "open-dosing",
            "A course of doses has no end and is taken as ongoing, though a later record is of no dose",
            "Have EXENDTC entered, or derive _LASTDTC.",
            identify(records.filter(begun > opened, ~pl.col("dose"), ~scheduled(self.exposure)), SHOWN),
        )
        relative = pl.coalesce(self.exposure.optional(name) for name in ("EXENRTPT", "EXENRF"))
        unended_course = relative.str.contains("(?i)ONGOING") & self.exposure.optional("EXENDTC").is_null()
        review.warn(
            "open-dosing",
            "A course of doses is said to be ongoing, but is taken to have ended, as a later one has",
            "Have EXENDTC entered, or derive _LASTDTC.",
            identify(doses.filter(unended_course, ~pl.col("open").any().over(BY)), SHOWN),
        )
        frequency, endless = (
            self.exposure.optional("EXDOSFRQ"),
            self.exposure.optional("EXENDTC").is_null(),
        )
        ways = ["EXDOSFRQ", "EXLOC", "EXROUTE", "EXDOSFRM"]
        beside = pl.any_horizontal(
            way != way.sort_by(begun).last().over(*BY, "EXTRT") for way in map(self.exposure.optional, ways)
        )
        # Injection sites rotate, so a site counts only where records cover several days.
        beside &= pl.col("of_courses") | (frequency != frequency.sort_by(begun).last().over(*BY, "EXTRT"))
        beside &= endless & dose_interval(frequency).is_not_null()
        review.warn(
            "open-dosing",
            "A course of doses has no end, and is taken to be replaced by one given in another way",
            "If the two run side by side, derive _LASTDTC. If not, have EXENDTC entered.",
            identify(doses.filter(beside, ~pl.col("open").any().over(BY)), [*SHOWN, *ways]),
        )
        apart = pl.col("of_courses").any() & ~pl.col("of_courses").any().over(BY) & frequency.is_null()
        review.warn(
            "open-dosing",
            "A record with no end or frequency is taken as a single dose, though others have courses",
            "Have EXDOSFRQ or EXENDTC entered, or derive _LASTDTC.",
            identify(doses.filter(unended, apart, endless.all().over("EXTRT")), SHOWN),
        )
        once = frequency.str.to_uppercase() == "ONCE"
        lasting = once & ((span("end").earliest - begun).dt.total_days() > _LONGEST_DOSE)
        review.warn(
            "open-dosing",
            "A dose given once has no end and is taken as over, though others last for weeks, as implants do",
            "Have EXENDTC or EXENRTPT entered, or derive _LASTDTC.",
            identify(doses.filter(unended, once, lasting.any().over("EXTRT")), SHOWN),
        )
        message = "The last exposure record has no end, and is taken as a single dose"
        review.guess("single-dose", message, identify(doses.filter(unended), SHOWN))

    def starts(self) -> None:
        doses, review, start = self.doses, self.context.data.review, span("start")
        zero = self.exposure.optional("EXDOSE", pl.Float64) == 0
        review.guess("zero-dose", "A dose of 0 is taken as placebo", identify(doses.filter(zero), SHOWN))
        review.warn(
            "zero-dose",
            "A dose of 0 is counted as placebo, though the treatment's name does not say so",
            "Say which records are doses with `dosed` in adsl.yaml.",
            identify(doses.filter("inferred"), SHOWN),
        )
        day = start.earliest.dt.date()
        first_day = doses.filter(day == day.min().over(BY), start.within_day)
        timed = pl.col("first").str.contains("T")
        review.warn(
            "first-dose-time",
            "A first dose is timed at midnight, which may stand for an unknown time",
            "If it does, have the time removed, since all of that day now counts as after the dose.",
            identify(first_day.filter(pl.col("first").str.contains("T00:00(:00)?$")), SHOWN),
        )
        review.warn(
            "first-dose-time",
            "Only some of the first day's doses have a time, so the time of the first dose is not known",
            "Have the times entered, or leave the untimed treatment out with `dosed`.",
            identify(first_day.filter(timed.any().over(BY) & ~timed.all().over(BY)), SHOWN),
        )
        dm = self.context.data.frame.select(
            *BY, RFXSTDTC=self.context.data.values(self.context.data.optional("RFXSTDTC"))
        )
        untimed = first_day.filter(~timed.any().over(BY)).join(dm, on=BY)
        review.warn(
            "first-dose-time",
            "DM has the time of a first dose that EX has not, so what came first that day is guessed",
            "To use DM's, write `_FIRSTDTC: RFXSTDTC` under variables.",
            identify(untimed.filter(pl.col("RFXSTDTC").str.contains("T")), [*SHOWN, "RFXSTDTC"]),
        )
        collected = as_collected(self.context.data.inputs).filter("taken").select(*BY, ECSTDTC="EXSTDTC")
        review.warn(
            "first-dose-time",
            "EC has the time of a first dose that EX has not, so what came first that day is guessed",
            "Have it added to EX, or derive _FIRSTDTC with a `lookup` from EC.",
            identify(
                untimed.join(collected, on=BY).filter(
                    pl.col("ECSTDTC").str.starts_with(pl.col("first") + "T")
                ),
                [*SHOWN, "ECSTDTC"],
            ),
        )

    def records(self) -> None:
        doses, review, exposure, start = self.doses, self.context.data.review, self.exposure, span("start")
        early = exposure.optional("EPOCH").str.contains(BEFORE_TREATMENT)
        early = early.fill_null(exposure.optional("VISIT").str.contains(BEFORE_TREATMENT))
        other = exposure.optional("EXCAT").str.contains(
            "(?i)background|rescue|non.?invest|nimp|auxil|pre.?med"
        )
        rule = set(sql.columns(self.context.spec.dosed or "TRUE")) - {"_DOSED"}
        for chosen, what, heeded in (
            (early, "in screening or a run-in", self.context.says("dosed")),
            (other, "of another product than the study's", bool(rule - {"EPOCH", "VISIT"})),
        ):
            review.warn(
                "run-in",
                f"A dose {what} counts as treatment",
                "Leave it out, as in `dosed: _DOSED = 'Y' AND EPOCH IS DISTINCT FROM 'RUN-IN'`.",
                identify(doses.filter(chosen), [*SHOWN, "EPOCH"]),
                explained=heeded or self.context.derives("_FIRSTDTC"),
            )
        missed = exposure.frame.filter(~pl.col("dose"), ~scheduled(self.exposure))
        reason, amount = exposure.optional("EXADJ"), exposure.optional("EXDOSE", pl.Float64)
        reasons = missed.select(reason).to_series().drop_nulls().implode()
        review.warn(
            "zero-dose",
            "A record with no amount counts as a dose, though its --ADJ is that of doses that were not given",
            "Say which records are doses with `dosed` in adsl.yaml.",
            identify(doses.filter(amount.fill_null(0) == 0, reason.is_in(reasons)), [*SHOWN, "EXADJ"]),
            explained=self.context.says("dosed"),
        )
        # Placebo has no amount to tell by, and a reason that real doses have may not mean it was withheld.
        of_doses = doses.filter(amount > 0).select(reason).to_series().drop_nulls().implode()
        of_none = missed.filter(~inert(pl.col("EXTRT"))).select(reason).to_series().implode()
        unsure = inert(pl.col("EXTRT")) & reason.is_in(of_doses) & ~reason.is_in(of_none)
        review.warn(
            "zero-dose",
            "Placebo is taken as not given because of its --ADJ, though doses that were given have the same",
            "Say which records are doses with `dosed` in adsl.yaml.",
            identify(missed.filter(unsure, happened(exposure)), [*SHOWN, "EXADJ"]),
            explained=self.context.says("dosed"),
        )
        days = doses.select(*BY, "EXTRT", since=start.earliest.dt.date(), until=span("end").latest.dt.date())
        day = start.earliest.dt.date()
        within = missed.join(days, on=[*BY, "EXTRT"]).filter(
            day > pl.col("since"), span("end").latest.dt.date() <= pl.col("until"), day < pl.col("until")
        )
        review.warn(
            "overlapping-exposure",
            "Days with no dose lie inside a record of dosing, which still counts whole",
            "Have the dosing record split, or allow for them in totals and in `_LASTDTC`.",
            identify(within, SHOWN),
        )
        review.warn(
            "end-before-start",
            "An exposure record ends before it starts",
            "Have the dates corrected.",
            identify(doses.filter(precedes(span("end"), start)), SHOWN),
        )

    def periods(self, periods: list[pl.DataFrame]) -> None:
        if not periods:
            return
        exposure, review, zeros, running = self.exposure, self.context.data.review, [], []
        placed = pl.concat(period.select("row") for period in periods)["row"]
        review.warn(
            "no-period",
            "A dose is in none of `periods`, or in several",
            "Amend `periods`, or leave it out with `dosed`.",
            identify(
                self.doses.filter(~pl.col("row").is_in(placed.filter(placed.is_unique()).implode())), SHOWN
            ),
        )
        none = (exposure.optional("EXDOSE", pl.Float64) == 0) & happened(exposure) & ~was_held(exposure)
        for text, doses in zip(self.context.spec.periods, periods, strict=True):
            chosen = exposure.condition(text) & none
            zeros.append(identify(exposure.frame.filter(chosen).join(doses, on=BY, how="anti"), SHOWN))
        review.warn(
            "zero-dose",
            "A period has only doses of 0, which count as none, so the period before it goes on",
            "If they are placebo, say so with `dosed` in adsl.yaml, as in EXDOSE >= 0.",
            pl.concat(zeros),
            explained=self.context.says("dosed"),
        )
        for earlier, later in permutations(periods, 2):
            starts = later.group_by(BY).agg(next=span("start").earliest.min(), named="EXTRT")
            own = earlier.join(starts, on=BY).filter(
                ~pl.col("EXTRT").is_in(pl.col("named")), ~inert(pl.col("EXTRT"))
            )
            day = pl.col("next").dt.date()
            into = (span("start").earliest.dt.date() < day) & (span("end").earliest.dt.date() > day)
            running.append(identify(own.filter(into), SHOWN))
        review.warn(
            "other-treatment",
            "A treatment goes on into another period, whose TRTxxA does not name it",
            "Have the record split, or derive that period's TRTxxA.",
            pl.concat(running or [pl.DataFrame()]),
            explained=self.context.derives(*(f"TRT{n + 1:02}A" for n in range(1, len(periods)))),
        )
