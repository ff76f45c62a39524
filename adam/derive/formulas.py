"""Clinical formulas. The units are part of the arguments' names."""

from __future__ import annotations

import polars as pl

from adam.numbers import finite


def bmi(weight_kg: pl.Expr, height_cm: pl.Expr) -> pl.Expr:
    return finite(weight_kg / (height_cm / 100) ** 2)


def bsa_mosteller(weight_kg: pl.Expr, height_cm: pl.Expr) -> pl.Expr:
    return finite((weight_kg * height_cm / 3600).sqrt())


def bsa_dubois(weight_kg: pl.Expr, height_cm: pl.Expr) -> pl.Expr:
    return finite(0.007184 * weight_kg**0.425 * height_cm**0.725)


def mean_arterial_pressure(systolic_mmhg: pl.Expr, diastolic_mmhg: pl.Expr) -> pl.Expr:
    return (systolic_mmhg + 2 * diastolic_mmhg) / 3


def rr_interval(rate_bpm: pl.Expr) -> pl.Expr:
    """In milliseconds."""
    return finite(60000 / rate_bpm)


def qtcf(qt_ms: pl.Expr, rr_ms: pl.Expr) -> pl.Expr:
    """Fridericia's correction."""
    return finite(qt_ms / (rr_ms / 1000).cbrt())


def qtcb(qt_ms: pl.Expr, rr_ms: pl.Expr) -> pl.Expr:
    """Bazett's correction."""
    return finite(qt_ms / (rr_ms / 1000).sqrt())


def egfr(creatinine_umol_l: pl.Expr, age_years: pl.Expr, sex: pl.Expr) -> pl.Expr:
    """CKD-EPI 2021, in mL/min/1.73 m2. Missing unless `sex` is F or M."""

    def by_sex(female: float, male: float) -> pl.Expr:
        return pl.when(sex == "F").then(female).when(sex == "M").then(male)

    relative = creatinine_umol_l / 88.42 / by_sex(0.7, 0.9)
    power = pl.when(relative < 1).then(by_sex(-0.241, -0.302)).otherwise(-1.2)
    return finite(142 * relative**power * pl.lit(0.9938) ** age_years * by_sex(1.012, 1.0))
