"""Changes and ratios, computed again from their operands."""

from typing import NamedTuple

import polars as pl

from adam.validate.data import Data, Hit, Hits
from adam.validate.rule import IG, OURS, PARAMETERS, rule

_VALUE = pl.col("AVAL")
# Of the operands' size: wider than the digits that a text file loses, far below any measurement's last digit.
_NOISE = 1e-9
_MOST_DECIMALS = 8


class Formula(NamedTuple):
    name: str
    operand: str
    text: str
    expected: pl.Expr
    size: pl.Expr


def _formulas(data: Data) -> list[Formula]:
    base = pl.col("BASE")
    size = _VALUE.abs() + base.abs()
    known = [
        Formula("CHG", "BASE", "AVAL - BASE", _VALUE - base, size),
        Formula("BCHG", "BASE", "BASE - AVAL", base - _VALUE, size),
        Formula("PCHG", "BASE", "100 (AVAL - BASE) / BASE", 100 * (_VALUE - base) / base, 100 * size / base),
        Formula(
            "PBCHG", "BASE", "100 (BASE - AVAL) / AVAL", 100 * (base - _VALUE) / _VALUE, 100 * size / _VALUE
        ),
    ]
    for name in data.named(r"R2(BASE|A(NR|\d+)(LO|HI))"):
        ratio = _VALUE / pl.col(name[2:])
        known.append(Formula(name, name[2:], f"AVAL / {name[2:]}", ratio, ratio))
    return [formula for formula in known if data.has(formula.name, of="number")]


def _computable(data: Data) -> list[Formula]:
    return [formula for formula in _formulas(data) if data.has("AVAL", formula.operand, of="number")]


def _near(formula: Formula, slack: pl.Expr | float = 0.0, sign: int = 1) -> pl.Expr:
    gap = (sign * pl.col(formula.name) - formula.expected).abs()
    return (formula.expected.is_finite() & (gap <= _NOISE * formula.size.abs() + slack)).fill_null(False)


def _half_unit(data: Data, name: str) -> pl.Expr:
    """Half of the last decimal that a parameter's values use, by which rounding may have moved them."""
    value, group = pl.col(name), pl.col("PARAMCD") if data.has("PARAMCD") else pl.lit(0)
    steps = (
        pl.when(((value - value.round(decimals)).abs() < 1e-12).all().over(group)).then(0.5 * 10.0**-decimals)
        for decimals in range(_MOST_DECIMALS + 1)
    )
    return pl.coalesce(*steps, 0.0)


def _sign_dropped(formula: Formula, slack: pl.Expr | float) -> pl.Expr:
    return (pl.col("BASE") < 0) & _near(formula, slack, -1) if formula.name == "PCHG" else pl.lit(False)


def _report(data: Data, pattern: str, cause: str) -> Hits:
    """Records that miss their formula, by `cause`: rounding, the sign of BASE, or any other."""
    for formula in _computable(data):
        off = pl.col(formula.name).is_not_null() & ~_near(formula)
        if formula.name not in data.named(pattern) or not data.frame.select(off.any()).item():
            continue
        slack = _half_unit(data, formula.name)
        rounded, unsigned = _near(formula, slack), _sign_dropped(formula, slack).fill_null(False)
        bad, message = {
            "rounding": (rounded, f"is {formula.text} only after rounding"),
            "sign": (unsigned & ~rounded, "divides by the size of a negative BASE, so its sign is reversed"),
            "other": (~rounded & ~unsigned, f"is not {formula.text}"),
        }[cause]
        expected = pl.when(formula.expected.is_finite()).then(formula.expected)
        shown = (formula.name, "AVAL", formula.operand)
        yield from data.where(off & bad, f"{formula.name} {message}", *shown, expected=expected)


@rule("CALC01", "error", IG, "CHG is AVAL - BASE, and BCHG is BASE - AVAL.", *PARAMETERS)
def change(data: Data) -> Hits:
    return _report(data, "B?CHG", "other")


@rule(
    "CALC02",
    "error",
    IG,
    "PCHG and PBCHG are those changes in percent, and missing on a divisor of 0.",
    *PARAMETERS,
)
def percent_change(data: Data) -> Hits:
    return _report(data, "PB?CHG", "other")


@rule("CALC03", "error", IG, "R2BASE is AVAL / BASE.", *PARAMETERS)
def ratio_to_base(data: Data) -> Hits:
    return _report(data, "R2BASE", "other")


@rule("CALC04", "error", IG, "R2AyLO, R2AyHI, R2ANRLO and R2ANRHI are AVAL over that limit.", *PARAMETERS)
def ratio_to_limit(data: Data) -> Hits:
    return _report(data, "R2A.*", "other")


@rule("CALC05", "warning", OURS, "A change or ratio is not rounded.", *PARAMETERS)
def rounding(data: Data) -> Hits:
    return _report(data, ".*", "rounding")


@rule("CALC06", "warning", IG, "PCHG divides by BASE, not by its absolute value.", *PARAMETERS)
def negative_base(data: Data) -> Hits:
    return _report(data, "PCHG", "sign")


@rule("CALC07", "error", OURS, "A change or ratio has its operands in the dataset.", *PARAMETERS)
def operands(data: Data) -> Hits:
    for formula in _formulas(data):
        if not data.has(formula.operand):
            yield Hit(formula.name, f"there is {formula.name} but no {formula.operand}")
