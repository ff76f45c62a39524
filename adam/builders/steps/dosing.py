"""ADSL's dates of dosing, overall and in each period."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, partial

import polars as pl

from adam.builders.steps.dose_review import BY, SHOWN, DoseReview
from adam.builders.steps.exposure import inert, read_doses, span
from adam.derive.dates import add_date
from adam.derive.merges import merge
from adam.derive.selection import identify
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.methods import among
from adam.errors import AdamError
from adam.spec.datasets import Adsl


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
        review = DoseReview(self.context, self._exposure, self.doses())
        if side == "EN":
            review.ends()
        else:
            review.starts()
            review.records()
            review.periods([self.doses(index) for index in range(len(self.context.spec.periods))])
        return values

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
                identify(doses.filter(pl.col("first").is_null()), SHOWN),
            )
