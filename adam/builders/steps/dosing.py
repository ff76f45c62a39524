"""ADSL's dates of dosing, overall and in each period."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, partial
from itertools import permutations

import polars as pl

from adam import sql
from adam.builders.steps.exposure import as_collected, inert, read_doses, scheduled, span, was_held
from adam.derive.dates import add_date
from adam.derive.doses import dose_interval
from adam.derive.merges import merge
from adam.derive.selection import identify
from adam.derive.spans import precedes
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.methods import among
from adam.engine.occurred import happened
from adam.errors import AdamError
from adam.spec.datasets import Adsl

BY = ["USUBJID"]
BEFORE_TREATMENT = "(?i)screen|run.?in|lead.?in"
_SHOWN = ["EXTRT", "EXDOSE", "EXSTDTC", "EXENDTC"]


class Dosing:
    def __init__(self, context: BuildContext[Adsl]) -> None:
        self.context, self.data = context, context.data

    @cached_property
    def _exposure(self) -> RuleFrame:
        return read_doses(self.data.inputs)

    def doses(self, period: int | None = None) -> pl.DataFrame:
        """The doses of ADSL's subjects, as `read_doses` gives them."""
        exposure, chosen = self._exposure, pl.col("dose")
        if period is not None:
            with self.context.at("periods", period):
                chosen &= exposure.condition(self.context.spec.periods[period])
        return exposure.frame.filter(chosen).join(self.data.frame.select(BY), on=BY, how="semi")

    def offer_rules(self) -> None:
        data, spec = self.data, self.context.spec
        doses = f"the doses in EX or EC{among(spec.dosed)}"
        words = f"The earliest start of {doses}; without EX, DM's date."
        data.offer("_FIRSTDTC", words, partial(self._overall, "ST"))
        words = f"The latest end of {doses}, unless dosing is ongoing; without EX, DM's date."
        data.offer("_LASTDTC", words, partial(self._overall, "EN"))
        for name in ("TRT01P", "TRT01A") if spec.periods else ():
            # The standard takes these from the arm, which in a crossover names a whole sequence.
            data.rules[name] = [rule for rule in data.rules[name] if rule.where]
        for index in range(len(spec.periods)):
            self._offer_period(index)

    def _limit(self, side: str, period: int | None = None) -> pl.Series:
        """A partial date counts by the furthest that it could be, so that it is never passed over."""
        doses = self.doses(period)
        if side == "ST":
            text, start = pl.col("first"), span("start")
            doses = doses.sort(
                start.earliest.dt.date(), ~start.within_day, start.earliest, text, nulls_last=True
            )
        else:
            text = pl.col("last")
            doses = doses.filter(~pl.col("open").any().over(BY))
            doses = doses.sort(span("end").latest, text, descending=True, nulls_last=True)
        found = doses.unique(BY, keep="first").select(*BY, text.alias(side))
        return merge(self.data.frame.select(BY), found, by=BY)[side]

    def _overall(self, side: str) -> pl.Series | pl.Expr:
        data = self.data
        try:
            values = self._limit(side)
        except Missing:
            prefix = "RFX" if data.try_derive("RFXSTDTC") and data.frame["RFXSTDTC"].count() else "RF"
            value = data.col(f"{prefix}{side}DTC")
            data.inputs.note(
                f"there are no dates in EX, so the dates of dosing are DM's {prefix}STDTC and {prefix}ENDTC"
            )
            return value
        if self._exposure.name != "EX":
            data.inputs.note(f"there is no EX, so the doses are those taken in {self._exposure.name}")
        self._review(side)
        return values

    def _review(self, side: str) -> None:
        doses, review, start = self.doses(), self.data.review, span("start")
        if side == "EN":
            message = "Dosing has no end, so it is taken as ongoing and there is no last dose"
            review.guess("open-dosing", message, identify(doses.filter("open"), _SHOWN))
            unended = pl.col("last") == pl.col("last").max().over(BY)
            unended &= ~pl.col("open").any().over(BY) & self._exposure.optional("EXENDTC").is_null()
            course = pl.col("course") & ~pl.col("open").any().over(BY)
            review.warn(
                "open-dosing",
                "A course of doses has no end, and is taken to have ended before the next EPOCH",
                "Have EXENDTC entered, or derive _LASTDTC.",
                identify(doses.filter(course), _SHOWN),
            )
            records, begun = self._exposure.frame, span("start").earliest
            opened = begun.filter("open").max().over(*BY, "EXTRT")
            review.warn(
                "open-dosing",
                "A course of doses has no end and is taken as ongoing, though a later record is of no dose",
                "Have EXENDTC entered, or derive _LASTDTC.",
                identify(records.filter(begun > opened, ~pl.col("dose"), ~scheduled(self._exposure)), _SHOWN),
            )
            relative = pl.coalesce(self._exposure.optional(name) for name in ("EXENRTPT", "EXENRF"))
            unended_course = (
                relative.str.contains("(?i)ONGOING") & self._exposure.optional("EXENDTC").is_null()
            )
            review.warn(
                "open-dosing",
                "A course of doses is said to be ongoing, but is taken to have ended, as a later one has",
                "Have EXENDTC entered, or derive _LASTDTC.",
                identify(doses.filter(unended_course, ~pl.col("open").any().over(BY)), _SHOWN),
            )
            frequency, endless = (
                self._exposure.optional("EXDOSFRQ"),
                self._exposure.optional("EXENDTC").is_null(),
            )
            ways = ["EXDOSFRQ", "EXLOC", "EXROUTE", "EXDOSFRM"]
            beside = pl.any_horizontal(
                way != way.sort_by(begun).last().over(*BY, "EXTRT")
                for way in map(self._exposure.optional, ways)
            )
            # Injection sites rotate, so a site counts only where records cover several days.
            beside &= pl.col("of_courses") | (frequency != frequency.sort_by(begun).last().over(*BY, "EXTRT"))
            beside &= endless & dose_interval(frequency).is_not_null()
            review.warn(
                "open-dosing",
                "A course of doses has no end, and is taken to be replaced by one given in another way",
                "If the two run side by side, derive _LASTDTC. If not, have EXENDTC entered.",
                identify(doses.filter(beside, ~pl.col("open").any().over(BY)), [*_SHOWN, *ways]),
            )
            apart = pl.col("of_courses").any() & ~pl.col("of_courses").any().over(BY) & frequency.is_null()
            review.warn(
                "open-dosing",
                "A record with no end or frequency is taken as a single dose, though others have courses",
                "Have EXDOSFRQ or EXENDTC entered, or derive _LASTDTC.",
                identify(doses.filter(unended, apart, endless.all().over("EXTRT")), _SHOWN),
            )
            message = "The last exposure record has no end, and is taken as a single dose"
            review.guess("single-dose", message, identify(doses.filter(unended), _SHOWN))
            return
        zero = self._exposure.optional("EXDOSE", pl.Float64) == 0
        review.guess("zero-dose", "A dose of 0 is taken as placebo", identify(doses.filter(zero), _SHOWN))
        review.warn(
            "zero-dose",
            "A dose of 0 is counted as placebo, though the treatment's name does not say so",
            "Say which records are doses with `dosed` in adsl.yaml.",
            identify(doses.filter("inferred"), _SHOWN),
        )
        day = start.earliest.dt.date()
        first_day = doses.filter(day == day.min().over(BY), start.within_day)
        timed = pl.col("first").str.contains("T")
        review.warn(
            "first-dose-time",
            "A first dose is timed at midnight, which may stand for an unknown time",
            "If it does, have the time removed, since all of that day now counts as after the dose.",
            identify(first_day.filter(pl.col("first").str.contains("T00:00(:00)?$")), _SHOWN),
        )
        review.warn(
            "first-dose-time",
            "Only some of the first day's doses have a time, so the time of the first dose is not known",
            "Have the times entered, or leave the untimed treatment out with `dosed`.",
            identify(first_day.filter(timed.any().over(BY) & ~timed.all().over(BY)), _SHOWN),
        )
        dm = self.data.frame.select(*BY, RFXSTDTC=self.data.values(self.data.optional("RFXSTDTC")))
        untimed = first_day.filter(~timed.any().over(BY)).join(dm, on=BY)
        review.warn(
            "first-dose-time",
            "DM has the time of a first dose that EX has not, so what came first that day is guessed",
            "To use DM's, write `_FIRSTDTC: RFXSTDTC` under variables.",
            identify(untimed.filter(pl.col("RFXSTDTC").str.contains("T")), [*_SHOWN, "RFXSTDTC"]),
        )
        collected = as_collected(self.data.inputs).filter("taken").select(*BY, ECSTDTC="EXSTDTC")
        review.warn(
            "first-dose-time",
            "EC has the time of a first dose that EX has not, so what came first that day is guessed",
            "Have it added to EX, or derive _FIRSTDTC with a `lookup` from EC.",
            identify(
                untimed.join(collected, on=BY).filter(
                    pl.col("ECSTDTC").str.starts_with(pl.col("first") + "T")
                ),
                [*_SHOWN, "ECSTDTC"],
            ),
        )
        self._review_records()

    def _review_records(self) -> None:
        doses, review, exposure, start = self.doses(), self.data.review, self._exposure, span("start")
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
                identify(doses.filter(chosen), [*_SHOWN, "EPOCH"]),
                explained=heeded or self.context.derives("_FIRSTDTC"),
            )
        missed = exposure.frame.filter(~pl.col("dose"), ~scheduled(self._exposure))
        reason, amount = exposure.optional("EXADJ"), exposure.optional("EXDOSE", pl.Float64)
        reasons = missed.select(reason).to_series().drop_nulls().implode()
        review.warn(
            "zero-dose",
            "A record with no amount counts as a dose, though its --ADJ is that of doses that were not given",
            "Say which records are doses with `dosed` in adsl.yaml.",
            identify(doses.filter(amount.fill_null(0) == 0, reason.is_in(reasons)), [*_SHOWN, "EXADJ"]),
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
            identify(missed.filter(unsure, happened(exposure)), [*_SHOWN, "EXADJ"]),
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
            identify(within, _SHOWN),
        )
        if periods := [self.doses(index) for index in range(len(self.context.spec.periods))]:
            self._review_periods(periods)
            placed = pl.concat(period.select("row") for period in periods)["row"]
            review.warn(
                "no-period",
                "A dose is in none of `periods`, or in several",
                "Amend `periods`, or leave it out with `dosed`.",
                identify(
                    doses.filter(~pl.col("row").is_in(placed.filter(placed.is_unique()).implode())), _SHOWN
                ),
            )
        review.warn(
            "end-before-start",
            "An exposure record ends before it starts",
            "Have the dates corrected.",
            identify(doses.filter(precedes(span("end"), start)), _SHOWN),
        )

    def _review_periods(self, periods: list[pl.DataFrame]) -> None:
        exposure, review, zeros, running = self._exposure, self.data.review, [], []
        none = (exposure.optional("EXDOSE", pl.Float64) == 0) & happened(exposure) & ~was_held(exposure)
        for text, doses in zip(self.context.spec.periods, periods, strict=True):
            chosen = exposure.condition(text) & none
            zeros.append(identify(exposure.frame.filter(chosen).join(doses, on=BY, how="anti"), _SHOWN))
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
            running.append(identify(own.filter(into), _SHOWN))
        review.warn(
            "other-treatment",
            "A treatment goes on into another period, whose TRTxxA does not name it",
            "Have the record split, or derive that period's TRTxxA.",
            pl.concat(running or [pl.DataFrame()]),
            explained=self.context.derives(*(f"TRT{n + 1:02}A" for n in range(1, len(periods)))),
        )

    def _offer_period(self, index: int) -> None:
        """A period runs from its first dose until the next period starts."""
        context, data, number = self.context, self.data, f"{index + 1:02}"
        doses = f"EX records{among(context.spec.periods[index])}"

        def date(side: str, suffix: str) -> pl.Series:
            with context.at("periods", index):
                dates = add_date(data.frame.select(*BY, self._limit(side, index)), side, "")
                if (partly := dates.filter(pl.col(side).is_not_null() & pl.col("DT").is_null())).height:
                    remedy = f"Derive TR{number}{side[0]}DT with a `date` rule that imputes."
                    raise AdamError(
                        "a period's dosing date is partial", records=partly.select(*BY, side), remedy=remedy
                    )
                return dates[suffix]

        def treatment() -> pl.Series:
            self._exposure.derive(f"{self._exposure.name}TRT")
            name, amount = pl.col("EXTRT"), self._exposure.optional("EXDOSE", pl.Float64)
            # A placebo beside a drug is only its dummy.
            active = ~inert(name) & amount.ne_missing(0)
            named = self.doses(index).drop_nulls("EXTRT").filter(active | ~active.any().over(BY))
            given = named.group_by(BY).agg(name.unique().sort().str.join(" + "))
            return merge(data.frame.select(BY), given, by=BY)["EXTRT"]

        for suffix in ("DT", "DTM"):
            first, last = f"TR{number}S{suffix}", f"TR{number}E{suffix}"
            data.offer(first, f"The start of the first of the {doses}.", partial(date, "ST", suffix))
            data.offer(last, f"The end of the last of the {doses}.", partial(date, "EN", suffix))
            data.offer(f"AP{number}S{suffix}", f"{first}.", partial(data.col, first))
        data.offer(f"TRT{number}A", f"EXTRT of the {doses}.", treatment)
        context.shown += [f"TRT{number}{end}" for end in ("P?", "PN?", "A", "AN?")]
        context.shown += [
            f"{start}{number}{end}{suffix}"
            for start, end in (("TR", "S"), ("TR", "E"), ("AP", "S"))
            for suffix in ("DT", "DTM")
        ]

    def refuse_undated(self) -> None:
        """Without them a subject would silently have no baseline, or the wrong emergent events."""
        context, data = self.context, self.data
        for name, text, what in (("TRTSDT", "_FIRSTDTC", "first"), ("TRTEDT", "_LASTDTC", "last")):
            rule = context.variable(name).date
            if rule and rule.text == text and data.try_derive(name):
                undated = data.frame.filter(data.col(text).is_not_null() & data.col(name).is_null())
                if undated.height:
                    raise AdamError(
                        f"the {what} dose of {undated.height} subjects has a partial date",
                        records=undated.select(*BY, date=text),
                        remedy=f"Impute it under variables, as in `{name}: {{date: {{impute: day}}}}`.",
                    )
        if not context.variable("TRTSDT").date or context.variable("_FIRSTDTC").kind:
            return
        with suppress(Missing):
            number, amount = self._exposure.col("EXSEQ"), self._exposure.optional("EXDOSE", pl.Float64)
            first_dated = number.filter(pl.col("first").is_not_null()).min().over(BY)
            doses = self.doses()
            if (undated := doses.filter((number < first_dated).fill_null(True), amount.is_not_null())).height:
                raise AdamError(
                    "a subject's first dose in EX has no EXSTDTC",
                    records=identify(undated, ["EXDOSE"]),
                    remedy="Leave these records out with `dosed`, or derive _FIRSTDTC from another date.",
                )
            data.review.warn(
                "undated-dose",
                "An exposure record has no start, so it does not count towards the first dose",
                "Have the date entered, or leave the record out with `dosed`.",
                identify(doses.filter(pl.col("first").is_null()), _SHOWN),
            )
