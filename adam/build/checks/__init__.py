"""Compares a dataset's results with what SDTM says elsewhere, and looks for the implausible."""

from __future__ import annotations

from typing import Any

from adam.build.checks.analysed import check_analysed
from adam.build.checks.events import check_events
from adam.build.checks.findings import check_findings
from adam.build.checks.periods import check_periods
from adam.build.checks.results import check_results
from adam.build.checks.sources import check_sources
from adam.build.checks.subjects import check_subjects
from adam.build.checks.units import check_units
from adam.build.checks.zones import check_zones
from adam.engine.context import BuildContext
from adam.spec.datasets import Adsl, Occurrences
from adam.spec.findings import Findings


def check_dataset(context: BuildContext[Any], written: list[str]) -> None:
    check_units(context)
    if isinstance(context.spec, Adsl):
        check_subjects(context, written)
    elif isinstance(context.spec, Occurrences):
        check_events(context, written)
    elif isinstance(context.spec, Findings):
        check_results(context, written)
        check_analysed(context, written)
        check_findings(context, written)
        check_periods(context)
    if isinstance(context.spec, Occurrences | Findings):
        check_zones(context)
        check_sources(context, written)
