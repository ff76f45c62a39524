"""AVAL from the source's result, with the rules for results outside the limits of quantification."""

from __future__ import annotations

from collections.abc import Callable

import polars as pl

from adam import sql
from adam.derive.merges import per_distinct
from adam.derive.ranges import LimitRule, limit_indicator, limit_value
from adam.derive.selection import flag, identify
from adam.derive.units import unit_variable
from adam.engine.conform import conform
from adam.engine.context import BuildContext
from adam.engine.frame import RuleFrame
from adam.engine.methods import among
from adam.errors import AdamError
from adam.spec.findings import Findings

RULE_WORDS = {
    "last_decimal": "the limit, moved outward by one in its last decimal place",
    "half_limit": "half the limit",
    "limit": "the limit",
    "zero": "0",
    "missing": "missing",
}


def substitute(data: RuleFrame, where: pl.Expr, rule: LimitRule, limit: str) -> pl.Expr:
    """The value that `rule` gives. A limit that it needs must be known wherever it applies."""
    value = limit_value(
        data.optional("_STRESC"), rule, data.optional(limit, pl.Float64), above=limit == "AULOQ"
    )
    if not (applies := data.values(where)).any():
        return pl.lit(None, pl.Float64)
    values = per_distinct(data.frame, value)
    if rule != "missing" and (lacking := applies & values.is_null()).any():
        unknown = data.frame.filter(lacking)
        raise AdamError(
            f"{unknown.height} results are outside a limit of quantification that is not known",
            records=identify(unknown, [name for name in unknown.columns if name[2:] == "STRESC"]),
            remedy=f"Derive {limit}, or narrow the rule with `where`.",
        )
    return pl.lit(values)


def _reported(context: BuildContext[Findings], name: str, key: str, default: pl.Expr) -> pl.Expr:
    """`default`, except for the parameters that have their own `value` or `text`."""
    data = context.data
    for code, parameter in context.spec.parameters.items():
        if text := getattr(parameter, key):
            with context.at("parameters", code, key):
                ours = data.col("PARAMCD") == code
                values = conform(data, name, pl.when(ours).then(data.sql(text)), context.variable(name).type)
            default = pl.when(ours).then(values).otherwise(default)
    return default


def _warn_of_lost_numbers(context: BuildContext[Findings], value: pl.Expr, ruled: pl.Expr) -> None:
    data, text = context.data, context.data.optional("_STRESC")
    if not (empty := data.values(value).is_null()).any():
        return
    own = [code for code, parameter in context.spec.parameters.items() if parameter.value or parameter.text]
    lost = pl.lit(empty) & ~pl.col("PARAMCD").is_in(own)
    shown = [name for name in data.frame.columns if name[2:] in ("ORRES", "STRESC")]
    bounded = limit_indicator(text, *[pl.lit(None, pl.Float64)] * 3).is_not_null() & ~ruled
    # A `value` that reads the text has had its say on it.
    heeded = [
        code
        for code, p in context.spec.parameters.items()
        if (p.text and not p.value)
        or any(n.endswith(("STRESC", "ORRES")) for n in sql.columns(p.value or "0"))
    ]
    data.review.warn(
        "no-number",
        "A result such as <5 has no AVAL, so summaries leave it out",
        "Say what stands for it under `limits`, as in `limits: {below: half_limit}` or `{below: missing}`.",
        data.records(pl.lit(empty) & bounded & ~pl.col("PARAMCD").is_in(heeded), shown),
        explained=context.derives("AVAL") or any("AVAL" in step.set for step in context.spec.records),
    )
    converted = [
        code
        for code, p in context.spec.parameters.items()
        if p.value and any(unit_variable(n) in sql.columns(p.value) for n in sql.columns(p.value))
    ]
    data.review.warn(
        "no-number",
        "A parameter's `value` gives nothing for a result's unit",
        "Add the unit to `value`.",
        data.records(
            pl.lit(empty) & pl.col("PARAMCD").is_in(converted) & data.optional("_STRESN").is_not_null(),
            [*shown, "_STRESU"],
        ),
    )
    number = pl.coalesce(text, data.optional("_ORRES")).str.contains(r"^-?[0-9]*[.,]?[0-9]+$")
    data.review.warn(
        "no-number",
        "A result is a number, but --STRESN is missing, so it has no AVAL",
        "Have it standardised, or give the parameter a `value`.",
        data.records(lost & number & data.optional("_STRESN").is_null(), shown),
        explained=context.derives("AVAL"),
    )
    odd = data.values(lost & text.is_not_null())
    if (
        odd.any()
        and (odd := data.values(pl.lit(odd) & text.str.contains("[0-9]") & ~number & ~bounded & ~ruled)).any()
    ):
        # Whatever it means, it is rare among numbers, where a count such as 0-2 or a grade would not be.
        kinds = data.frame.select("PARAMCD", numbers=~empty, odd=odd)
        rare = kinds.select((pl.sum("numbers") > pl.sum("odd")).over("PARAMCD")).to_series()
        data.review.warn(
            "no-number",
            "Text with a number in it has no AVAL, though most of its parameter's results are numbers",
            "Give the parameter a `value` that reads --STRESC, or have the result corrected.",
            data.records(odd & rare, shown),
            explained=context.derives("AVAL"),
        )


def offer_result(
    context: BuildContext[Findings], adjust: Callable[[pl.Expr], pl.Expr] | None = None, note: str = ""
) -> None:
    """AVAL. `adjust` is a builder's own rule for what is below the limit, and `note` describes that."""
    data, limits = context.data, context.spec.limits
    sides = {"below": "ALLOQ", "above": "AULOQ"}

    def indicator() -> pl.Expr:
        numbers = (data.optional(name, pl.Float64) for name in ("_STRESN", "ALLOQ", "AULOQ"))
        return limit_indicator(data.col("_STRESC"), *numbers)

    def rules() -> list[tuple[pl.Expr, pl.Expr]]:
        """The records that each rule takes, the first rule having first pick, and their values."""
        found, free = [], pl.lit(True)
        for index, entry in enumerate(limits):
            with context.at("limits", index), context.at("limits"):
                for side, limit in sides.items():
                    if rule := getattr(entry, side):
                        outside = (
                            free
                            & (data.col("LOQIND") == side.upper()).fill_null(False)
                            & data.condition(entry.where)
                        )
                        taken = (
                            outside
                            if entry.replace_reported
                            else outside & data.optional("_STRESN").is_null()
                        )
                        found.append((taken, substitute(data, taken, rule, limit)))
                        free = free & ~outside
        return found

    def aval() -> pl.Expr:
        number = pl.coalesce(data.optional("_STRESN", pl.Float64), data.optional("AVAL", pl.Float64))
        value = _reported(context, "AVAL", "value", number)
        ruled = []
        for taken, replacement in rules():
            ruled.append(taken)
            converted = [code for code, parameter in context.spec.parameters.items() if parameter.value]
            if (clash := data.frame.filter(taken & pl.col("PARAMCD").is_in(converted))).height:
                raise AdamError(
                    "a rule in `limits` would give a value in the source's unit to a parameter with "
                    "its own `value`",
                    records=identify(clash),
                    remedy="Leave that parameter out of the rule, and handle its limits in `value`.",
                )
            value = pl.when(taken).then(replacement).otherwise(value)
        if adjust:
            value, ruled = adjust(value), [*ruled, data.col("LOQIND").eq_missing("BELOW")]
        _warn_of_lost_numbers(context, value, pl.any_horizontal(False, *ruled))
        return value

    def avalc() -> pl.Expr:
        text = pl.when(data.optional("_STRESN").is_null()).then(data.optional("_STRESC"))
        return _reported(context, "AVALC", "text", pl.coalesce(text, data.optional("AVALC")))

    def imputed() -> pl.Expr:
        return flag(
            pl.any_horizontal(pl.lit(False), *(taken & value.is_not_null() for taken, value in rules()))
        )

    words = [
        f" A result {side} the limit of quantification{among(entry.where)} is {RULE_WORDS[rule]}"
        + ("." if entry.replace_reported else ", if no number was reported.")
        for entry in limits
        for side in sides
        if (rule := getattr(entry, side))
    ]
    plan = ", ".join(dict.fromkeys(entry.plan for entry in limits if entry.plan)) or None
    data.offer(
        "LOQIND",
        "BELOW or ABOVE where the result's text or number is outside the limits of quantification.",
        indicator,
    )
    data.offer("LOQIMPFL", "Y where a rule for the limits of quantification gave AVAL.", imputed, plan=plan)
    data.offer(
        "AVAL",
        "The numeric result in standard units, unless the parameter's own method differs."
        + "".join(words)
        + note,
        aval,
        plan=plan,
    )
    data.offer("AVALC", "The result as text, where it is no number.", avalc)
    if limits:
        context.shown += ["ALLOQ?", "AULOQ?", "LOQIND", "LOQIMPFL"]
