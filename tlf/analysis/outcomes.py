"""A death or a withdrawal is in ADSL, but in a study with several periods it belongs to just one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from adam import sql
from tlf.analysis.aggregates import worked_out
from tlf.analysis.cohort import Cohort
from tlf.analysis.conditions import among, compute
from tlf.analysis.narrowing import regardless
from tlf.analysis.origins import END_DATE, OUTCOME
from tlf.analysis.periods import number, numbers
from tlf.analysis.variables import GROUP

_OUTCOME_LABEL = re.compile(
    r"(?i)(?!.*\b(prior|previous|histor|family|baseline|screen|run.?in|pre\b)).*"
    r"\b(death|died|discontinu|withdr[ae]w|complet(ed|er))"
)


def outcomes(cohort: Cohort, text: str) -> list[str]:
    """Those of its variables that say how a subject's part ended: by ADaM's name, or by the label."""
    adsl = cohort.data["ADSL"].columns
    return [
        name
        for name in sql.columns(cohort.origins.spelled_out(text))
        if name in cohort.origins.subject
        and (OUTCOME.fullmatch(name) or (name in adsl and _OUTCOME_LABEL.match(adsl[name].label)))
    ]


def of_several_periods(cohort: Cohort, texts: Sequence[str | None]) -> bool:
    """Whether conditions ask for the outcomes of two periods at once, and so are of the subject's course."""
    known = numbers(cohort.data["ADSL"].frame.columns)
    each = [{number(name, known) for name in outcomes(cohort, part)} for part in cohort.origins.parts(texts)]
    return len(set().union(*(own for own in each if len(own) == 1)) - {None}) > 1


def by_label(names: Sequence[str]) -> list[str]:
    """The outcomes that only a label shows to be such, which is a guess."""
    return [name for name in names if not OUTCOME.fullmatch(name)]


def so_far(
    cohort: Cohort, frame: pl.DataFrame, names: list[str], periods: pl.Series | None, by: Sequence[str] = ()
) -> pl.DataFrame:
    """`frame` without the outcomes of other periods: the one in the name, or else the subject's last.

    To have completed the study is an outcome of all. `by` has the variables of a table's rows.
    """
    rows = cohort.at_risk if periods is None else cohort.at_risk.filter(periods)
    keys = ["USUBJID", GROUP, *(name for name in by if name in cohort.origins.period)]
    known, kept = numbers(cohort.data["ADSL"].frame.columns), []
    # Those who complete have an end date too, so a time on study is of all periods.
    for name in [name for name in names if not END_DATE.fullmatch(name)]:
        period = number(name, known) if len(known) > 1 else None
        ended = among(
            frame, rows.filter(pl.col("_period") == period if period else _last(cohort, name)), keys
        )
        if ended.all():
            continue
        completing = name.startswith("COMP") or "omplet" in cohort.variables.label(name)
        well = [] if period else ["COMPLETED", "Y" if completing else "N"]
        kept.append(pl.when(ended | pl.col(name).cast(pl.String).is_in(well)).then(name))
        if by_label([name]):
            cohort.warn(
                "group-spans-periods",
                f"{name} is taken for an outcome by its label, so it counts only in the last period",
                "If it is one, accept this. If not, give it a label that does not suggest it.",
                of_page=False,
            )
    return frame.with_columns(kept) if kept else frame


def _last(cohort: Cohort, name: str) -> pl.Expr:
    """The rows of a subject's last period. Treatment, though, ends in the period of the last dose."""
    adsl = cohort.data["ADSL"].frame.schema
    if not name.startswith(("EOT", "DCT")) or "TRTEDT" not in adsl:
        return pl.col("_last")
    stages = {"_period": {f"AP{n:02}SDT": pl.lit(n) for n in numbers(list(adsl))}}
    if "APHASE" in cohort.origins.period:
        stages["APHASE"] = {f"PH{w}SDT": pl.col(f"APHASE{w}") for w in range(10) if f"APHASE{w}" in adsl}
    found = []
    for stage, starts in stages.items():
        if starts and all(adsl.get(start) == adsl["TRTEDT"] for start in starts):
            dosed = pl.coalesce(
                # Follow-up may start on the day of the last dose.
                pl.when(
                    pl.col(start) <= pl.col("TRTEDT"), ~own.cast(pl.String).str.contains("(?i)follow")
                ).then(own)
                for start, own in reversed(starts.items())
            )
            found.append(pl.when(dosed.is_not_null()).then(pl.col(stage).eq_missing(dosed)))
    return pl.all_horizontal(found).fill_null(pl.col("_last")) if found else pl.col("_last")


def in_period(cohort: Cohort, frame: pl.DataFrame, text: str, by: Sequence[str]) -> pl.Series:
    """A criterion or a variable, with each outcome in its own period, unless it also takes a record."""
    names = outcomes(cohort, text)
    if (
        not names
        or of_several_periods(cohort, [text])
        or not (
            cohort.origins.of_subject(text)
            or regardless(cohort.at_risk, cohort.origins, text, periods=False) is not None
        )
    ):
        return worked_out(frame, cohort.origins, text)
    own = so_far(cohort, frame, names, None, by)
    return compute(own, text if own is frame else cohort.origins.spelled_out(text))


def of_their_periods(cohort: Cohort, frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """ADSL's rows, less those in which one of `names` is an outcome of another period."""
    for name in names if cohort.origins.one_record else ():
        frame = frame.filter(in_period(cohort, frame, f'"{name}"', []).eq_missing(frame[name]))
    return frame


def with_outcome(cohort: Cohort, where: Sequence[str]) -> Cohort:
    """In a table of ADSL, a `where` on an outcome keeps a subject under the period of that outcome alone."""
    if not cohort.origins.one_record or cohort.display.kind == "listing":
        return cohort
    at_risk, records = cohort.at_risk, cohort.records
    for text in where:
        if outcomes(cohort, text) and not sql.reads_other_records(text):
            at_risk, records = (
                one.filter(in_period(cohort, one, text, []).cast(pl.Boolean)) for one in (at_risk, records)
            )
    return replace(cohort, at_risk=at_risk, records=records, peers=records)
