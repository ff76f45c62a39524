"""Results against normal ranges, ranges of clinical concern, and criteria."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import partial

import polars as pl

from adam import sql
from adam.builders.steps.groups import BEYOND
from adam.builders.steps.parameters import require_parameter
from adam.derive.baseline import ratio
from adam.derive.merges import per_distinct
from adam.derive.ranges import criterion_flag, limit_value, range_indicator, text_indicator
from adam.derive.records import categorize
from adam.derive.selection import evaluate, identify
from adam.engine.codelists import terms
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.methods import among
from adam.errors import AdamError, Problems
from adam.numbers import denoise
from adam.spec.findings import Criterion, Findings, Range

_SIDES = {"LO": ("below", "at_most"), "HI": ("above", "at_least")}


def offer_ranges(context: BuildContext[Findings]) -> None:
    data, spec = context.data, context.spec
    if spec.limits:
        data.offer(BEYOND, "", partial(_beyond, data))
    for key, prefix in (("normal_ranges", "ANR"), ("concern_ranges", "A1")):
        ranges: dict[str, Range] = getattr(spec, key)
        plan = ", ".join(dict.fromkeys(r.plan for r in ranges.values() if r.plan)) or None
        for side, keys in _SIDES.items():
            own = "; ".join(
                f"{code} {sql.words(text)}"
                for code, r in ranges.items()
                for k in keys
                if (text := getattr(r, k))
            )
            source = f"{'Otherwise the' if own else 'The'} source record's limit in standard units."
            words = " ".join(filter(None, [own and f"By PARAMCD: {own}.", source * (prefix == "ANR")]))
            if ranges or prefix == "ANR":
                data.offer(
                    prefix + side,
                    words.removeprefix("Otherwise ").capitalize() if not own else words,
                    partial(_limit, context, key, prefix, side),
                    plan=plan,
                )
            data.offer(
                f"R2{prefix}{side}", f"AVAL / {prefix}{side}.", partial(_ratio, context, prefix + side)
            )
        extra = "".join(
            f" {code}: {word} {sql.words(text)}."
            for code, r in ranges.items()
            for word, text in (
                ("LOW at", r.at_most),
                ("HIGH at", r.at_least),
                ("LOW if", r.low_if),
                ("HIGH if", r.high_if),
            )
            if text
        )
        words = f"LOW below {prefix}LO, HIGH above {prefix}HI, otherwise NORMAL.{extra}"
        if prefix == "ANR" and any(name[2:] == "STNRC" for name in data.frame.columns):
            words += " Text is NORMAL or ABNORMAL by --STNRC, or else takes --NRIND."
        data.offer(f"{prefix}IND", words, partial(_indicator, context, key, prefix), plan=plan)
    if spec.concern_ranges:
        context.shown += ["A1LO", "A1HI", "A1IND", "B1IND?"]
    for name, criteria in spec.criteria.items():
        if not re.fullmatch(r"CRIT[0-9]{1,2}", name):
            raise AdamError(
                f"{name} cannot name a criterion",
                where=context.file.document.where("criteria", name),
                remedy="Use CRIT1, CRIT2, ...",
            )
        plan = ", ".join(dict.fromkeys(c.plan for c in criteria if c.plan)) or None
        words = " ".join(
            f"{c.label}{' for ' * bool(c.parameter)}{', '.join(c.parameter)}{among(c.where)}: "
            f"Y if {sql.words(c.when)}, N if not."
            for c in criteria
        )
        data.offer(
            name, f"The criterion that {name}FL judges.", partial(_criterion, context, name, False), plan=plan
        )
        data.offer(f"{name}FL", words, partial(_criterion, context, name, True), plan=plan)
        context.shown += [name, f"{name}FL"]


def check_thresholds(context: BuildContext[Findings]) -> None:
    """Every parameter that a threshold names exists, in the threshold's unit."""
    spec, problems = context.spec, Problems()
    for key in ("normal_ranges", "concern_ranges"):
        for code, entry in getattr(spec, key).items():
            with problems.catch(), context.at(key, code):
                require_parameter(context, code, [entry.unit] if entry.unit else [])
    for name, criteria in spec.criteria.items():
        for criterion in criteria:
            for code in criterion.parameter or (context.parameters if criterion.unit else []):
                with problems.catch(), context.at("criteria", name):
                    require_parameter(context, code, [criterion.unit] if criterion.unit else [])
    problems.raise_any()


def _ratio(context: BuildContext[Findings], limit: str) -> pl.Expr:
    return ratio(context.data.col("AVAL"), context.data.col(limit))


def converted(context: BuildContext[Findings]) -> pl.Expr:
    """The results that a parameter's `value` has changed, while the source's limits stay on their scale."""
    data, codes = context.data, [code for code, entry in context.spec.parameters.items() if entry.value]
    if not (codes and data.try_derive("_STRESN")):
        return pl.repeat(False, pl.len())
    return data.col("PARAMCD").is_in(codes) & (denoise(data.col("AVAL")) != denoise(data.col("_STRESN")))


def _refuse_unconverted(context: BuildContext[Findings], limit: str) -> None:
    data, spec = context.data, context.spec
    if any(entry.value for entry in spec.parameters.values()) and data.try_derive(limit):
        rescaled = converted(context) & ~data.col("PARAMCD").is_in(list(spec.normal_ranges))
        if (records := data.frame.filter(rescaled & data.col(limit).is_not_null())).height:
            raise AdamError(
                f"`value` changes the results of {records['PARAMCD'][0]}, but not the source's normal range",
                where=context.file.document.where("parameters", records["PARAMCD"][0]),
                records=identify(records),
                remedy="Convert the range under normal_ranges, as in {below: _STNRLO / 10}, "
                "or give {} for none.",
            )


def _limit(context: BuildContext[Findings], key: str, prefix: str, side: str) -> pl.Expr:
    data = context.data
    ranges: Mapping[str, Range] = getattr(context.spec, key)
    source = f"_STNR{side}"
    if prefix == "ANR":
        _refuse_unconverted(context, source)
    if not ranges:
        return data.col(source)
    limit = (
        pl.coalesce(data.optional(source, pl.Float64), data.optional(prefix + side, pl.Float64))
        if prefix == "ANR"
        else pl.lit(None, pl.Float64)
    )
    for code, entry in ranges.items():
        with context.at(key, code):
            text = getattr(entry, _SIDES[side][0]) or getattr(entry, _SIDES[side][1])
            limit = (
                pl.when(data.col("PARAMCD") == code)
                .then(data.sql(text or "NULL").cast(pl.Float64))
                .otherwise(limit)
            )
    return limit


def off_the_bound(context: BuildContext[Findings]) -> pl.Series:
    """AVAL, moved just past its limit where it stands for <0.5 or >7, which a threshold there must see."""
    data = context.data
    value = data.col("AVAL")
    beyond = data.optional(BEYOND, pl.Float64).sign()
    return data.values(value + (1e-9 * value.abs() * beyond).fill_null(0))


def _beyond(data: RuleFrame) -> pl.Expr:
    text = data.optional("_STRESC")
    side = pl.when(text.str.contains("^<[^=]")).then(-1.0).when(text.str.contains("^>[^=]")).then(1.0)
    bounds = per_distinct(data.frame, pl.struct(side=side, limit=limit_value(text, "limit"))).struct.unnest()
    on = denoise(data.col("AVAL")) == denoise(pl.lit(bounds["limit"]))
    return (on * pl.lit(bounds["side"])).fill_null(0)


def _indicator(context: BuildContext[Findings], key: str, prefix: str) -> pl.Expr:
    data = context.data
    ranges: Mapping[str, Range] = getattr(context.spec, key)
    worded = prefix == "ANR" and data.try_derive("_STNRC") and data.frame["_STNRC"].count() > 0
    if not (data.try_derive(f"{prefix}HI") or worded):
        data.derive(f"{prefix}LO")
    value, low, high = (
        data.col("AVAL"),
        data.optional(f"{prefix}LO", pl.Float64),
        data.optional(f"{prefix}HI", pl.Float64),
    )
    also: dict[str, list[pl.Expr]] = {"LOW": [], "HIGH": [], "NORMAL": []}
    for code, entry in ranges.items():
        ours = data.col("PARAMCD") == code
        with context.at(key, code):
            for name, on_limit, limit, condition in (
                ("LOW", entry.at_most, low, entry.low_if),
                ("HIGH", entry.at_least, high, entry.high_if),
            ):
                if on_limit:
                    also[name].append(ours & (denoise(value) == denoise(limit)))
                if condition:
                    also[name].append(ours & data.condition(condition))
                    also["NORMAL"].append(ours & value.is_not_null())
    plain = range_indicator(pl.lit(off_the_bound(context)), low, high)
    if worded:
        plain = pl.coalesce(plain, pl.when(~data.col("PARAMCD").is_in(list(ranges))).then(_of_text(context)))
    if not any(also.values()):
        return plain
    # A value that is itself out of range keeps that side, whatever a rule on its change says.
    rest = categorize(
        {name: pl.any_horizontal(pl.lit(False), *conditions) for name, conditions in also.items()}
    )
    return pl.when(plain != "NORMAL").then(plain).otherwise(pl.coalesce(rest, plain))


def _of_text(context: BuildContext[Findings]) -> pl.Expr:
    """A text result against --STNRC. SDTM's own indicator serves where the words do not settle it."""
    data = context.data
    result, normal, stated = data.col("AVALC"), data.col("_STNRC"), data.optional("_NRIND").str.to_uppercase()
    stated = pl.when(stated.is_in(["LOW", "NORMAL", "HIGH", "ABNORMAL"])).then(stated)
    judged = result.is_not_null() & normal.is_not_null() & (data.col("_USABLE") == "Y")
    found = data.values(pl.when(judged).then(pl.coalesce(text_indicator(result, normal), stated)))
    if "ABNORMAL" in found and (listed := terms(context, "ANRIND")) and "ABNORMAL" not in listed:
        extended = {"codelist": listed | {"ABNORMAL": ""}}
        context.variables["ANRIND"] = context.variable("ANRIND").model_copy(update=extended)
    return pl.lit(found)


def _criterion(context: BuildContext[Findings], name: str, judge: bool) -> pl.Expr:
    data = context.data
    criteria: Sequence[Criterion] = context.spec.criteria[name]
    with context.at("criteria", name):
        scopes = [
            data.condition(c.where)
            & (data.col("PARAMCD").is_in(c.parameter) if c.parameter else pl.lit(True))
            for c in criteria
        ]
        if (twice := data.frame.filter(data.values(pl.sum_horizontal(scopes) > 1))).height:
            raise AdamError(
                f"several entries of {name} apply to one record",
                records=identify(twice),
                remedy="Give one of them another CRIT number.",
            )
        for criterion in criteria:
            data.condition(criterion.when)
        values = [
            criterion_flag(data.sql(sql.as_criterion(c.when))) if judge else pl.lit(c.label) for c in criteria
        ]
    found = pl.coalesce(pl.when(scope).then(value) for scope, value in zip(scopes, values, strict=True))
    if judge and context.spec.limits:
        moved = off_the_bound(context)
        data.review.warn(
            "on-the-limit",
            f"A result such as <50 has its limit as AVAL, which decides {name}FL the other way",
            "Allow for LOQIND in the criterion, or choose another rule under `limits`.",
            data.records(
                data.values(found) != evaluate(data.frame.with_columns(AVAL=moved), found), ["AVAL"]
            ),
        )
    return found
