"""Non-compartmental analysis of single doses, under CDISC's PP test codes."""

from collections.abc import Mapping, Sequence
from math import inf, nan

import polars as pl

from adam.derive.nca_profile import Method, analyse
from adam.errors import AdamError, nearest

# Test code: its name, and its unit in terms of those of time, concentration and dose.
PARAMETERS = {
    "CMAX": ("Max Conc", "{conc}"),
    "TMAX": ("Time of CMAX", "{time}"),
    "CLST": ("Last Nonzero Conc", "{conc}"),
    "TLST": ("Time of Last Nonzero Conc", "{time}"),
    "C0": ("Initial Conc", "{conc}"),
    "AUCLST": ("AUC to Last Nonzero Conc", "{time}*{conc}"),
    "AUCIFO": ("AUC Infinity Obs", "{time}*{conc}"),
    "AUCPEO": ("AUC %Extrapolation Obs", "%"),
    "AUMCLST": ("AUMC to Last Nonzero Conc", "{time}2*{conc}"),
    "AUMCIFO": ("AUMC Infinity Obs", "{time}2*{conc}"),
    "LAMZ": ("Lambda z", "/{time}"),
    "LAMZHL": ("Half-Life Lambda z", "{time}"),
    "LAMZNPT": ("Number of Points for Lambda z", ""),
    "LAMZLL": ("Lambda z Lower Limit", "{time}"),
    "LAMZUL": ("Lambda z Upper Limit", "{time}"),
    "R2": ("R Squared", ""),
    "R2ADJ": ("R Squared Adjusted", ""),
    "CLO": ("Total CL Obs", "{dose}/({time}*{conc})"),
    "CLFO": ("Total CL Obs by F", "{dose}/({time}*{conc})"),
    "VZO": ("Vz Obs", "{dose}/({conc})"),
    "VZFO": ("Vz Obs by F", "{dose}/({conc})"),
    "VSSO": ("Vol Dist Steady State Obs", "{dose}/({conc})"),
    "MRTEVIFO": ("MRT Extravasc Infinity Obs", "{time}"),
    "MRTIBIFO": ("MRT IV Bolus Infinity Obs", "{time}"),
    "MRTICIFO": ("MRT IV Cont Inf Infinity Obs", "{time}"),
}

# The codes that only some routes have, each with the result of `analyse` that it takes.
_ROUTES = {
    "extravascular": {"CLFO": "CLO", "VZFO": "VZO", "MRTEVIFO": "MRT"},
    "bolus": {"C0": "C0", "CLO": "CLO", "VZO": "VZO", "VSSO": "VSSO", "MRTIBIFO": "MRT"},
    "infusion": {"CLO": "CLO", "VZO": "VZO", "VSSO": "VSSO", "MRTICIFO": "MRT"},
}
_COMMON = [code for code in PARAMETERS if not any(code in codes for codes in _ROUTES.values())]
_METHODS = ("linear-up/log-down", "linear")


def nca(
    data: pl.DataFrame,
    *,
    by: str | Sequence[str],
    time: str,
    conc: str,
    blq: str | None = None,
    dose: str | None = None,
    route: str = "extravascular",
    duration: str | None = None,
    method: str = "linear-up/log-down",
    intervals: Mapping[str, tuple[float, float]] | None = None,
) -> pl.DataFrame:
    """A row a profile, sorted by `by`, and a column a parameter; null where one cannot be computed.

    `time` counts from the start of the dose, and an infusion's `duration` is in the same unit. `blq` names
    a boolean column. `intervals` adds partial areas: `{"AUC0_24": (0, 24)}`. No unit is converted.
    """
    keys, intervals = [by] if isinstance(by, str) else list(by), intervals or {}
    _check_options(route, duration, method, intervals)
    columns = {code: code for code in _COMMON} | _ROUTES[route] | {name: name for name in intervals}
    if not keys or set(keys) & set(columns):
        raise AdamError("`by` must name the variables of a profile", remedy="Give USUBJID, for example.")
    samples = _samples(data, keys, time, conc, blq, dose, duration)
    _check_samples(samples, keys, time, conc, dose, duration)

    taken = pl.col(conc).is_not_null()
    profiles = (
        samples.sort(time)
        .group_by(keys)
        .agg(
            _time=pl.col(time).filter(taken),
            _conc=pl.col(conc).filter(taken),
            _dose=pl.col(dose).max().fill_null(nan) if dose else pl.lit(nan),
            _duration=pl.col(duration).max().fill_null(0.0) if duration else pl.lit(0.0),
        )
        .sort(keys, nulls_last=True)
    )
    chosen = Method(route, method != "linear", intervals)
    results = [
        analyse(times.to_numpy(), values.to_numpy(), amount, length, chosen)
        for times, values, amount, length in zip(*profiles.drop(keys), strict=True)
    ]
    return profiles[keys].with_columns(
        pl.Series(code, [float(result.get(source, nan)) for result in results], pl.Float64).fill_nan(None)
        for code, source in columns.items()
    )


def _check_options(
    route: str, duration: str | None, method: str, intervals: Mapping[str, tuple[float, float]]
) -> None:
    if route not in _ROUTES:
        raise AdamError(f"unknown route {route!r}", remedy=nearest(route, _ROUTES))
    if method not in _METHODS:
        raise AdamError(f"unknown AUC method {method!r}", remedy=nearest(method, _METHODS))
    if (route == "infusion") != (duration is not None):
        raise AdamError(
            "an infusion needs a duration, and no other route takes one",
            remedy='Give route "infusion" and `duration` together, or neither.',
        )
    for name, (start, end) in intervals.items():
        if name in PARAMETERS or name == "MRT":
            raise AdamError(f"the partial area {name} has a parameter's name", remedy="Rename it.")
        if not 0 <= start < end < inf:
            raise AdamError(
                f"the partial area {name} runs from {start} to {end}",
                remedy="Give a start of 0 or more and a later, finite end.",
            )


def _samples(
    data: pl.DataFrame, keys: list[str], time: str, conc: str, blq: str | None, *dosing: str | None
) -> pl.DataFrame:
    """The variables used, as floats, with 0 for a concentration below quantification."""
    numeric = [time, conc, *filter(None, dosing)]
    for name in filter(None, [*keys, *numeric, blq]):
        if name not in data.columns:
            raise AdamError(f"the data has no variable {name}", remedy=nearest(name, data.columns))
    for name in numeric:
        if not data[name].dtype.is_numeric() and data[name].null_count() < data.height:
            raise AdamError(f"{name} is {data[name].dtype}, not numeric", remedy="Convert it to a number.")
    if blq and data[blq].dtype != pl.Boolean:
        raise AdamError(f"{blq} must be true or false", remedy=f"Derive it first, as in {blq} = 'Y'.")
    samples = data.with_columns(pl.col(name).cast(pl.Float64).fill_nan(None) for name in set(numeric))
    if blq:
        samples = samples.with_columns(pl.when(blq).then(0.0).otherwise(conc).alias(conc))
    return samples[list(dict.fromkeys([*keys, *numeric]))]


def _check_samples(
    samples: pl.DataFrame, keys: list[str], time: str, conc: str, dose: str | None, duration: str | None
) -> None:
    def refuse(bad: pl.Expr, message: str, remedy: str) -> None:
        records = samples.filter(bad)
        if records.height:
            raise AdamError(message, records=records.sort(*keys, time, conc), remedy=remedy)

    taken = pl.col(conc).is_not_null()
    refuse(
        taken & ~pl.col(time).is_finite().fill_null(False),
        f"samples have a concentration but no {time}",
        "Use the planned time where the actual time is missing, or leave them out.",
    )
    refuse(
        taken & (taken.sum().over(*keys, time) > 1),
        f"a profile has more than one sample at the same {time}",
        "Add the variable that tells them apart (analyte, period) to `by`, or keep one of each.",
    )
    for name in filter(None, [conc, dose, duration]):
        value = pl.col(name)
        refuse((value < 0) | value.is_infinite(), f"{name} is negative or infinite", "Correct these records.")
    for name in filter(None, [dose, duration]):
        refuse(
            pl.col(name).drop_nulls().n_unique().over(keys) > 1,
            f"{name} varies within a profile",
            "A profile follows one dose: add the period or the dose number to `by`.",
        )
    if duration:
        refuse(
            (pl.col(conc) > 0) & (pl.col(duration).count().over(keys) == 0),
            f"an infusion has no {duration}",
            "Use the planned duration where the actual one is missing.",
        )
