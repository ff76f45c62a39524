"""What a record that is made from a group of records takes over from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from adam.builders.conform import conform
from adam.builders.draft import Draft
from adam.builders.sources import ROW, ROWS, lineage
from adam.builders.steps.variables import SUPERSEDED
from adam.builders.work import Work
from adam.derive.records import constant
from adam.spec.findings import Findings

# True on a copy of another record, which is no candidate for a baseline or a further copy.
COPIED = "~copied"
# True where a record on the day of the dose counts as before it, should a time be missing.
PREDOSE = "~predose"

_VISIT = ["VISIT", "VISITNUM", "VISITDY", "EPOCH", "AVISIT", "AVISITN", "APERIOD", "--DTC", "--DY"]
_TIMEPOINT = ["ATPT", "ATPTN", "--TPT", "--TPTNUM", "--ELTM", "--TPTREF", "NFRLT", "NRRLT"]
_DATES = ["ADT", "ADTM"]
_RESULTS = ["--SEQ", "--ORRES", "--STRESC", "--STRESN", "--NRIND", "--BLFL", "--LOBXFL", "--STAT", "--REASND"]
_RESULTS += ["--REPNUM", "ASEQ", "AVAL", "AVALC", "DTYPE", "LOQIND", "LOQIMPFL"]


def _expand(work: Work, names: Sequence[str]) -> list[str]:
    return [
        name.replace("--", domain) for name in names for domain in (work.domains if "--" in name else [""])
    ]


def originals(work: Work) -> pl.Expr:
    return ~pl.col(COPIED).fill_null(False) if COPIED in work.frame.columns else pl.lit(True)


def carried(
    work: Work, by: Sequence[str], extra: Sequence[str], *, same_test: bool, same_time: bool = False
) -> list[pl.Expr]:
    """Aggregations for the variables that the new record keeps.

    Its visit and time point are kept if `by` fixes them. An average, or a record of one visit, is dated by
    its latest record.
    """
    visit, timepoint = _expand(work, _VISIT), _expand(work, _TIMEPOINT)
    at_timepoint = same_time or bool({*timepoint, "ADTM", "_TPT", "_TPTNUM", "_DTC"} & set(by))
    at_visit = same_time or bool({*visit, *_DATES, "ADY", "_DTC"} & set(by))
    timing = [*(visit if at_visit else []), *(timepoint if at_timepoint else []), "BASETYPE"]
    names = ["STUDYID", *work.names([*extra, *(f"{name}?" for name in timing)])]
    # An ADaM source brings its own copies of ADSL's variables, which no rule would fill in again.
    of_subject = {*work.inputs.dataset("ADSL").frame.columns, "TRTP", "TRTPN", "TRTA", "TRTAN"}
    names += [name for name in work.source_columns() if name.rstrip("~") in of_subject - {"USUBJID"}]
    if same_test:
        skipped = {*visit, *timepoint, *_DATES, *_expand(work, _RESULTS)}
        names += [name for name in work.source_columns() if name.rstrip("~") not in skipped]
    dates = [
        name
        for name in work.names(f"{name}?" for name in _DATES)
        if (at_visit or same_test) and name not in by
    ]
    kept = [name for name in dict.fromkeys(names) if name in work.frame.columns and name not in [*by, *dates]]
    # Records that cover an interval give one that covers them all.
    starts, ends = (
        work.names([f"{side}DT?", f"{side}DTM?"]) if f"{side}DT" in work.rules else []
        for side in ("AST", "AEN")
    )
    span = [
        *(pl.col(name).min() for name in starts if name not in by),
        *(
            pl.coalesce(pl.col(end).max(), pl.col(start).max())
            for start, end in zip(starts, ends, strict=False)
            if end not in by
        ),
    ]
    span += [pl.col(PREDOSE).all()] if work.has(PREDOSE) else []
    sources = lineage(work.frame).explode().drop_nulls().unique().sort().alias(ROWS)
    return [*map(constant, kept), *(pl.col(name).max() for name in dates), *span, sources]


def add_summaries(draft: Draft[Findings], new: pl.DataFrame, settings: Mapping[str, str] = {}) -> None:
    """Append records that were made from groups. `settings` holds SQL for further variables."""
    work, before = draft.work, draft.work.frame.height
    new = new.with_columns(
        pl.lit(None, pl.String).alias(name) for name in ("AVALC", "DTYPE") if name not in new.columns
    )
    given = [name for name in new.columns if name not in (ROW, ROWS)]
    # The rest of what they keep is as on their sources, so what was derived from it stands.
    changed = [name for name in given if name in ("PARAMCD", "AVAL", "AVALC", "DTYPE", *_DATES)]
    work.append(new, changed=changed, kept=given)
    draft.shown += ["DTYPE", "SRCRECS"]
    set_values(draft, pl.int_range(pl.len()) >= before, settings)


def set_values(draft: Draft[Findings], records: pl.Expr, settings: Mapping[str, str]) -> None:
    work = draft.work
    values = {
        name: conform(work, name, pl.when(records).then(work.sql(text)), draft.variable(name).type)
        for name, text in settings.items()
    }
    if values:
        work.give(values, records)


def supersede(work: Work, records: pl.Series) -> None:
    earlier = pl.col(SUPERSEDED).fill_null(False) if SUPERSEDED in work.frame.columns else pl.lit(False)
    work.give({SUPERSEDED: earlier | pl.lit(records)})
