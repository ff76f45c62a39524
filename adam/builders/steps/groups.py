"""What a record that is made from a group of records takes over from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from adam import sql
from adam.builders.steps.dose_side import FLAGGED, PLANNED, SAME_DAY
from adam.builders.steps.timing import RECORDED
from adam.builders.steps.visits import UNSCHEDULED_DAY
from adam.derive.records import constant
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.kinds import SUPERSEDED
from adam.engine.sources import ROW, ROWS, lineage
from adam.spec.findings import Findings

# True on a copy of another record, which is no candidate for a baseline or a further copy.
COPIED = "~copied"
# -1 or 1 where AVAL is the limit of a result such as <5 or >7, and otherwise 0. An average has their mean.
BEYOND = "~beyond the limit"

_VISIT = ["VISIT", "VISITNUM", "VISITDY", "EPOCH", "AVISIT", "AVISITN", "APERIOD", "--DTC", "--DY"]
_TIMEPOINT = ["ATPT", "ATPTN", "--TPT", "--TPTNUM", "--ELTM", "--TPTREF", "NFRLT", "NRRLT"]
_DATES = ["ADT", "ADTM"]
_RESULTS = ["--SEQ", "--ORRES", "--STRESC", "--STRESN", "--NRIND", "--BLFL", "--LOBXFL", "--STAT", "--REASND"]
_RESULTS += ["--REPNUM", "ASEQ", "AVAL", "AVALC", "DTYPE", "LOQIND", "LOQIMPFL"]


def _expand(data: RuleFrame, names: Sequence[str]) -> list[str]:
    return [
        name.replace("--", domain) for name in names for domain in (data.domains if "--" in name else [""])
    ]


def originals(data: RuleFrame) -> pl.Expr:
    return ~pl.col(COPIED).fill_null(False) if COPIED in data.frame.columns else pl.lit(True)


def set_aside(data: RuleFrame) -> pl.Expr:
    """Numbers that the spec's own _USABLE rules out, and which so go into no other record."""
    return data.col("AVAL").is_not_null() & data.col("_USABLE").ne_missing("Y")


def unscheduled_day(context: BuildContext[Findings], by: Sequence[str]) -> list[str]:
    """The column of the day, if `by` names a visit that several unscheduled days may share."""
    own = context.spec.windows or context.derives("AVISIT", "AVISITN")
    visits = {"VISIT", "VISITNUM"} if own else {"VISIT", "VISITNUM", "AVISIT", "AVISITN"}
    shared = visits & set(by) and not {"ADT", "ADY", "ADTM"} & set(by)
    return context.data.derive_all([f"{UNSCHEDULED_DAY}?"] if shared else [])


def asked_by_baseline(context: BuildContext[Findings]) -> list[str]:
    """The source's qualifiers by which the baseline is chosen. A computed record needs them as well."""
    data, rule = context.data, context.spec.baseline
    texts = [rule.where, *rule.types.values(), *rule.by] if rule else []
    read = {name for text in filter(None, texts) for name in sql.columns(text.rstrip("?"))}
    own = _expand(data, [*_RESULTS, "--TESTCD", "--TEST"])
    return (
        sorted(read & data.source_columns().keys() - {*own, "PARAMCD", "PARAM", "USUBJID"})
        if data.domains
        else []
    )


def within_period(data: RuleFrame, by: Sequence[str]) -> list[str]:
    """`by`, and APERIOD too if it names a visit, as a crossover may use one name in each period."""
    keys = data.derive_all(by)
    of_visit = {"AVISIT", "AVISITN", "VISIT", "VISITNUM"} & set(keys)
    return data.derive_all([*keys, "APERIOD?"]) if of_visit and not {*_DATES, "ADY"} & set(keys) else keys


def carried(
    data: RuleFrame, by: Sequence[str], extra: Sequence[str], *, same_test: bool, same_time: bool = False
) -> list[pl.Expr]:
    """Aggregations for the variables that the new record keeps.

    Its visit and time point are kept if `by` fixes them. An average, or a record of one visit, is dated by
    its latest record.
    """
    visit, timepoint = _expand(data, _VISIT), _expand(data, _TIMEPOINT)
    at_timepoint = same_time or bool({*timepoint, "ADTM", "_TPT", "_TPTNUM", "_DTC"} & set(by))
    at_visit = same_time or bool({*visit, *_DATES, "ADY", "_DTC"} & set(by))
    timing = [*(visit if at_visit else []), *(timepoint if at_timepoint else []), "BASETYPE"]
    names = ["STUDYID", *data.derive_all([*extra, *(f"{name}?" for name in timing)])]
    # An ADaM source brings its own copies of ADSL's variables, which no rule would fill in again.
    of_subject = {*data.inputs.dataset("ADSL").frame.columns, "TRTP", "TRTPN", "TRTA", "TRTAN"}
    names += [column for name, column in data.source_columns().items() if name in of_subject - {"USUBJID"}]
    if same_test:
        skipped = {*visit, *timepoint, *_DATES, *_expand(data, _RESULTS)}
        names += [column for name, column in data.source_columns().items() if name not in skipped]
    dates = [
        name
        for name in data.derive_all(f"{name}?" for name in _DATES)
        if (at_visit or same_test) and name not in by
    ]
    kept = [name for name in dict.fromkeys(names) if name in data.frame.columns and name not in [*by, *dates]]
    # Records that cover an interval give one that covers them all.
    starts, ends = (
        data.derive_all([f"{side}DT?", f"{side}DTM?"]) if f"{side}DT" in data.rules else []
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
    # It is as late as the latest of them.
    latest = [f"{PLANNED}?", f"{SAME_DAY}?", *[f"{RECORDED}?"] * (at_visit or same_test)]
    latest += [f"{FLAGGED}?"] * at_visit
    ended = data.derive_all(f"{name}?" for name in _expand(data, ["--ENDTC"]) if at_visit or same_test)
    ended = [name for name in ended if name not in by and not starts]
    kept = [name for name in kept if name not in ended]
    span += [pl.col(name).max() for name in [*data.derive_all(latest), *ended]]
    span += [pl.col(name).mean() for name in data.derive_all([f"{BEYOND}?"] * same_test)]
    sources = lineage(data.frame).explode().drop_nulls().unique().sort().alias(ROWS)
    # With one of its two limits lost, an average would be judged by the other alone.
    limits = [name for name in kept if name[2:] in ("STNRLO", "STNRHI") and data.frame[name].dtype.is_float()]
    span += [pl.coalesce(constant(name), pl.col(name).mean()).alias(name) for name in limits]
    kept = [name for name in kept if name not in limits]
    return [*map(constant, kept), *(pl.col(name).max() for name in dates), *span, sources]


def add_summaries(
    context: BuildContext[Findings], new: pl.DataFrame, step: str, settings: Mapping[str, str] = {}
) -> None:
    """Append records that were made from groups. `settings` holds SQL for further variables."""
    data, before = context.data, context.data.frame.height
    new = new.with_columns(
        pl.lit(None, pl.String).alias(name) for name in ("AVALC", "DTYPE") if name not in new.columns
    )
    given = [name for name in new.columns if name not in (ROW, ROWS)]
    # The rest of what they keep is as on their sources, so what was derived from it stands.
    changed = [name for name in given if name in ("PARAMCD", "AVAL", "AVALC", "DTYPE", *_DATES)]
    data.add_records(new, step, changed=changed, kept=given)
    context.shown += ["DTYPE", "SRCRECS"]
    set_values(context, pl.int_range(pl.len()) >= before, settings)


def set_values(context: BuildContext[Findings], records: pl.Expr, settings: Mapping[str, str]) -> None:
    data = context.data
    values = {
        name: conform(data, name, pl.when(records).then(data.sql(text)), context.variable(name).type)
        for name, text in settings.items()
    }
    if values:
        data.assign(values, records)


def supersede(data: RuleFrame, records: pl.Series) -> None:
    earlier = pl.col(SUPERSEDED).fill_null(False) if SUPERSEDED in data.frame.columns else pl.lit(False)
    data.assign({SUPERSEDED: earlier | pl.lit(records)})
