"""The period that a record falls in, and the treatment that goes with it."""

from __future__ import annotations

import re
from functools import partial

import polars as pl

from adam.derive.phases import Moment, period
from adam.engine.context import moment, possible_dates
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Missing
from adam.engine.rule import Rule

# A record's variable, and the ADSL variable of each period that it takes.
_BY_PERIOD = {
    "TRTP": "TRT{}P",
    "TRTPN": "TRT{}PN",
    "TRTA": "TRT{}A",
    "TRTAN": "TRT{}AN",
    "APERSDT": "AP{}SDT",
    "APERSDTM": "AP{}SDTM",
    "APEREDT": "AP{}EDT",
}


def offer_treatment(data: RuleFrame, date: str, dtc: str = "_DTC") -> None:
    """APERIOD by `date`, where ADSL has several periods, and TRTP and TRTA."""
    adsl = data.inputs.dataset("ADSL").frame.columns
    numbers = sorted(found[1] for name in adsl if (found := re.fullmatch(r"AP([0-9]{2})SDT", name)))
    several = len(numbers) > 1 or any(name in adsl for name in ("TRT02P", "TRT02A"))
    if not several:
        for name in ("TRTP", "TRTPN", "TRTA", "TRTAN"):
            source = _BY_PERIOD[name].format("01")
            data.define(name, Rule(partial(data.col, source), "", copy_of=source))
        return

    def aperiod() -> pl.Expr:
        if not numbers:
            raise Missing("ADSL has no period dates", remedy="Give ADSL `periods`, or derive APERIOD here.")
        limits: dict[int, tuple[Moment, Moment | None]] = {
            int(n): (moment(data, f"AP{n}SDTM"), moment(data, f"AP{n}EDTM") if f"AP{n}EDT" in adsl else None)
            for n in numbers
        }
        when = moment(data, date)
        first, last = (period(Moment(day), limits) for day in possible_dates(data, dtc))
        if unplaced := data.values(
            when.date.is_null() & (first.ne_missing(last) | data.optional(dtc).is_null())
        ).sum():
            data.inputs.note(
                f"{unplaced} records have no period or treatment, as their dates do not settle it"
            )
        settled = pl.when(when.date.is_null() & (first == last)).then(first)
        return pl.coalesce(period(when, limits), settled).cast(pl.Float64)

    def of_period(pattern: str) -> pl.Expr:
        found = [n for n in range(1, 100) if pattern.format(f"{n:02}") in adsl]
        if not found:
            raise Missing(f"ADSL has no {pattern.format('xx')}")
        return pl.coalesce(
            pl.when(data.col("APERIOD") == n).then(data.col(pattern.format(f"{n:02}"))) for n in found
        )

    data.offer("APERIOD", f"The latest period that has started, and not ended, by {date}.", aperiod)
    for name, pattern in _BY_PERIOD.items():
        data.offer(name, f"ADSL.{pattern.format('xx')} of the record's APERIOD.", partial(of_period, pattern))
