"""Subjects: DM, with dosing overall and in each period, and disposition."""

from __future__ import annotations

import polars as pl

from adam.builders.steps.disposition import Disposition
from adam.builders.steps.dosing import Dosing
from adam.derive.units import age_in_years
from adam.engine.context import BuildContext
from adam.engine.source_records import choose_records
from adam.spec.datasets import Adsl


def build(context: BuildContext[Adsl]) -> None:
    data, dosing = context.data, Dosing(context)
    disposition = Disposition(context, dosing)
    dosing.offer_rules()
    disposition.offer_rules()
    data.offer("AAGE", "AGE in years.", lambda: age_in_years(data.col("AGE"), data.col("AGEU")))
    choose_records(context)
    dosing.refuse_undated()
    called_for = ["EOTSTT?", "EOTDT?", "DCTREAS?"] * disposition.records_end_of_treatment()
    if data.try_derive("AGEU") and data.values(age_in_years(pl.lit(1), pl.col("AGEU")) != 1).any():
        called_for += ["AAGE?", "AAGEU?"]
    context.shown += [name for name in called_for if name[:-1] not in context.spec.variables]
