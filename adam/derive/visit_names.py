"""What the name of a visit says about it. Reading it is a guess."""

from __future__ import annotations

import polars as pl


def unscheduled(visit: pl.Expr) -> pl.Expr:
    return visit.str.contains(r"(?i)unsch|unplanned|^uns\b|^(extra|additional|ad.?hoc) visit").fill_null(
        False
    )


def leaving(visit: pl.Expr) -> pl.Expr:
    """The visit at which a subject leaves treatment or the study, whenever that is."""
    said = visit.str.contains(
        r"(?i)termination|withdraw|discontinu|\bexit\b|\b(et|eot|eos)\b|end of (treat|study)"
    )
    # In a trial of randomised withdrawal, the word names the design.
    return said & ~visit.str.contains(r"(?i)randomi|baseline|withdrawal (period|phase|part)")


def day_before(visit: pl.Expr) -> pl.Expr:
    """Such as Day -1 or Period 2 Day -2, but not Day -1 to 3."""
    return visit.str.contains(r"(?i)^\D*(\d\D+)?day *-\d+\D*$")
