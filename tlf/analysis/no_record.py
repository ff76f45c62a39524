"""What an aggregate or a formula on records is for a subject who has none."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

import polars as pl
from sqlglot import exp

from adam import sql
from adam.sql.calls import Call, call_of
from adam.sql.parsing import parse
from tlf.analysis.aggregates import looked_up
from tlf.analysis.conditions import among, compute
from tlf.analysis.narrowing import leaves_open
from tlf.analysis.origins import END_DATE, OUTCOME, Origins
from tlf.analysis.syntax import aggregate_calls, partitions, windows
from tlf.analysis.variables import INDIVIDUAL

_NOTHING = re.compile(r"(?i)(0(\.0)?|-[0-9.]+|false|n|none)$|no[nt]?\b")
_NO_EVENT = re.compile(rf"{_NOTHING.pattern}|(1(\.0)?|true|y|yes|[0-9]{{2}}.*)$")
# Only an event can be not serious. Whether a subject with no record is "not" anything else is a guess.
_OF_AN_EVENT = re.compile(r"(?i)no[nt]\W?(serious|relat|sever|fatal|major|drug|treat)")
_NO_RESULT = (
    r"(?i)^(0(\.0)?|-[0-9.]+|99+(\.0)?|n)$|\b(no[nt]?|none|never|neither|missing|unknown|free|without)\b"
)
_PICKING = re.compile("(MAX|MIN|BOOL_|FIRST|LAST|ANY_|ARG_).*")


def from_records(
    at_risk: pl.DataFrame, records: pl.DataFrame, origins: Origins, name: str, text: str
) -> pl.Series:
    """An aggregate that `records` have, for each row at risk. With no record, it is that of none."""
    periods = sorted(windows(text) & origins.period)
    keys = ["USUBJID", *(origins.keys if name in origins.parameter else periods)]
    known = {*keys, *origins.subject, *(origins.period if origins.period & set(keys) else ())}
    known |= origins.parameter | origins.series if name in origins.parameter else set()
    known &= set(at_risk.columns)
    absent = at_risk.filter(~among(at_risk, records, keys)).unique(keys, keep="first")
    blank, text = _blank(absent, records, known), origins.spelled_out(text)
    for place, (call, bare) in enumerate(sorted(aggregate_calls(text), key=lambda one: -len(one[0]))):
        value, unsure = _of_no_record(blank, records, known, call, bare)
        blank, text = blank.with_columns(value.alias(f"_NONE{place}")), text.replace(call, f"_NONE{place}")
        origins.unsure.setdefault(name, []).extend(blank.filter(unsure)["USUBJID"])
    origins.unsure.setdefault(name, []).extend(filled_in(blank, origins, name, text))
    values = [records.select(*keys, name), blank.select(*keys, compute(blank, text).alias(name))]
    found = pl.concat(values, how="vertical_relaxed")
    return looked_up(at_risk, found.drop_nulls(periods) if name in origins.period else found, keys, name)


def filled_in(absent: pl.DataFrame, origins: Origins, name: str, text: str) -> list[str]:
    """Those with no record whose missing aggregate an ELSE, a cap or an imputation turns into a result."""
    read = sql.columns(text)
    if (
        name == "CNSR"
        or not read
        or not all(one in origins.tallies or one.startswith("_NONE") for one in read)
    ):
        return []
    values = compute(absent, text)
    imputed = re.fullmatch(r"(?is)(COALESCE|IFNULL)\s*\([^()]*\)", text.strip())
    if values.dtype == pl.Boolean or (re.search(r"(?i)\bNULL\b|COALESCE|IFNULL", text) and not imputed):
        return []
    result = ~pl.lit(values).cast(pl.String).str.contains(_NO_RESULT)
    return absent.filter(result, pl.any_horizontal(pl.col(read).is_null()))["USUBJID"].to_list()


def by_adsl_alone(rows: pl.DataFrame, records: pl.DataFrame, origins: Origins, text: str) -> pl.Series:
    """For rows at risk, the value that the subject's variables give a formula on records, if they give one.

    So the dead have 6 for `CASE WHEN DTHFL = 'Y' THEN 6 ELSE AVAL END`.
    """
    text = origins.spelled_out(text)
    read = set(sql.columns(text))
    known = read & origins.subject & set(rows.columns)
    # A site or a sex only chooses among the records, as in NOT (SITEID = '12' AND DVCAT = 'WINDOW').
    telling = says_what_happened(known) or any(re.search("(DTM?|DY)$", name) for name in known)
    if not telling or read == known or sql.reads_other_records(text) or leaves_open(text, text):
        return pl.repeat(None, rows.height, dtype=pl.Boolean, eager=True)
    own = compute(_blank(rows, records, known), text)
    return pl.select(pl.when(own.ne_missing(_on_nothing(records, text))).then(own)).to_series()


def _blank(rows: pl.DataFrame, records: pl.DataFrame, known: Collection[str]) -> pl.DataFrame:
    """A record for each of `rows`, which has only what is `known` without one."""
    both = [records.clear(), rows.select(sorted(known))]
    return pl.concat(both, how="diagonal_relaxed").drop("_record")


def _on_nothing(records: pl.DataFrame, text: str) -> pl.Series:
    return compute(records.clear(1).drop("_record"), text)


def _of_no_record(
    blank: pl.DataFrame, records: pl.DataFrame, known: set[str], text: str, bare: str
) -> tuple[pl.Expr, pl.Expr]:
    """One aggregate on the `blank` records, and where that value is a guess."""
    call, own, sure = call_of(parse(text)), compute(blank, text), pl.lit(False)
    read, empty = set(sql.columns(bare)), _on_nothing(records, text)
    if "COUNT" in call.name or (call.name in ("SUM", "TOTAL") and empty[0] is not None):
        return pl.lit(0, own.dtype), sure
    if not INDIVIDUAL & partitions(text) or (read and read <= known):
        return pl.lit(own), sure
    if not _PICKING.fullmatch(call.name):
        return pl.lit(None, own.dtype), sure
    nothing = _nothing(records, call, bare, empty)
    nothing = None if _OF_AN_EVENT.match(str(nothing)) else nothing
    none, negated = pl.lit(nothing, own.dtype), bool(re.match(r"(?i)no[nt]\b", str(nothing)))
    # "All events are mild" may or may not be meant of those with none.
    negated |= call.name == "BOOL_AND" and "PARAMCD" not in records.schema
    # As after a merge with ADSL, a death may be the event that the aggregate looks for.
    decided = pl.lit(own.ne_missing(empty) & (not leaves_open(bare, bare)))
    if says_what_happened(read & known):
        return pl.when(decided).then(own).otherwise(none), ~decided & negated
    measured = isinstance(call.arguments[0].unnest(), exp.Add | exp.Sub | exp.Mul | exp.Div)
    unsure = pl.when(decided).then(none.ne_missing(own)).otherwise(negated)
    return pl.when(decided & (not measured)).then(own).otherwise(none), unsure


def says_what_happened(names: Iterable[str]) -> bool:
    """Whether one is a flag or an outcome. Everyone's treatment and study end at some date."""
    events = (name for name in names if not END_DATE.fullmatch(name))
    return any(name.endswith("FL") or OUTCOME.fullmatch(name) for name in events)


def _nothing(records: pl.DataFrame, call: Call, bare: str, empty: pl.Series) -> object:
    """What a blank record or a CASE gives, where that says "none". A blank may be imputed as the worst."""
    value, argument = empty[0], call.arguments[0].unnest()
    of_events = "PARAMCD" not in records.schema
    if call.name in ("MIN", "BOOL_AND"):
        # The highest of a flag or a placeholder means "none", but that of a scale is a grade like any other.
        higher = value is None or (compute(records, "MAX" + bare[bare.index("(") :]) > empty).any()
        return value if _NO_EVENT.match(str(value)) and not higher else None
    # No event meets a condition. With no result, it is not known whether one would have.
    if value is None and not (of_events and call.name in ("MAX", "BOOL_OR")):
        return None
    stated: list[object] = [False] if empty.dtype == pl.Boolean else []
    if isinstance(argument, exp.Case) and (rest := argument.args.get("default")):
        branches = [rest, *(one.args["true"] for one in argument.args["ifs"] if of_events)]
        stated += [one.to_py() for one in branches if isinstance(one, exp.Literal)]
    return next((one for one in (value, *stated) if one is not None and _NOTHING.match(str(one))), None)
