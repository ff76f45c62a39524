"""Non-compartmental analysis of one concentration-time profile."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

_FEWEST_SLOPE_POINTS = 3
_R2_ALLOWANCE = 1e-4


@dataclass(frozen=True)
class Method:
    route: str
    log_down: bool
    intervals: Mapping[str, tuple[float, float]]


def analyse(
    time: np.ndarray, conc: np.ndarray, dose: float, duration: float, method: Method
) -> dict[str, float]:
    """Parameters by test code, as for an intravascular dose. What cannot be computed is absent or NaN.

    Times are sorted and distinct, and a concentration below quantification is 0.
    """
    if not (time > 0).any():
        return {}
    bolus = method.route == "bolus"
    time, conc = _from_dosing(time, conc, bolus)
    found = np.flatnonzero(conc > 0)
    if not len(found):
        covered = [name for name, (_, end) in method.intervals.items() if end <= time[-1]]
        return dict.fromkeys(["CMAX", "AUCLST", "AUMCLST", *covered], 0.0)
    kept = np.concatenate([np.arange(found[0]), found])
    time, conc = time[kept], conc[kept]

    peak, last_time, last = conc.argmax(), time[-1], conc[-1]
    result = {"CMAX": conc[peak], "TMAX": time[peak], "TLST": last_time, "CLST": last}
    terminal = (time >= time[peak]) if bolus else (time > max(time[peak], duration))
    result |= _terminal_slope(time[terminal], conc[terminal])
    slope = result.get("LAMZ", np.nan)

    if time[0] > 0:
        time, conc = np.append(0.0, time), np.append(_back_extrapolated(time, conc) if bolus else 0.0, conc)
    auc, aumc = _areas(time, conc, method.log_down)
    auc_inf = auc + last / slope
    aumc_inf = aumc + last * last_time / slope + last / slope**2
    clearance, residence = dose / auc_inf, aumc_inf / auc_inf - duration / 2
    return result | {
        "C0": conc[0],
        "AUCLST": auc,
        "AUCIFO": auc_inf,
        "AUCPEO": 100 * last / slope / auc_inf,
        "AUMCLST": aumc,
        "AUMCIFO": aumc_inf,
        "CLO": clearance,
        "VZO": clearance / slope,
        "MRT": residence,
        "VSSO": clearance * residence,
        **{
            name: _partial(time, conc, *span, slope, method.log_down)
            for name, span in method.intervals.items()
        },
    }


def _from_dosing(time: np.ndarray, conc: np.ndarray, bolus: bool) -> tuple[np.ndarray, np.ndarray]:
    """The last pre-dose sample stands at time 0, except before a bolus, of whose C0 it says nothing."""
    if bolus:
        after = (time > 0) | ((time == 0) & (conc > 0))
        return time[after], conc[after]
    first = max(int((time <= 0).sum()) - 1, 0)
    return np.maximum(time[first:], 0), conc[first:]


def _back_extrapolated(time: np.ndarray, conc: np.ndarray) -> float:
    if len(conc) < 2 or conc[1] >= conc[0]:
        return conc[0]
    return conc[0] * (conc[0] / conc[1]) ** (time[0] / (time[1] - time[0]))


def _terminal_slope(time: np.ndarray, conc: np.ndarray) -> dict[str, float]:
    fits = []
    for n in range(_FEWEST_SLOPE_POINTS, len(time) + 1):
        if np.ptp(conc[-n:]) == 0:
            continue
        (tt, ty), (_, yy) = np.cov(time[-n:], np.log(conc[-n:]))
        r2 = ty**2 / (tt * yy)
        adjusted = 1 - (1 - r2) * (n - 1) / (n - 2)
        fits.append({"LAMZ": -ty / tt, "LAMZNPT": n, "LAMZLL": time[-n], "R2": r2, "R2ADJ": adjusted})
    best = max((fit["R2ADJ"] for fit in fits), default=0)
    for fit in reversed(fits):
        # A slope that explains nothing is 0 but for rounding, whatever its sign.
        if fit["LAMZ"] > 0 and fit["R2"] > 1e-20 and fit["R2ADJ"] > best - _R2_ALLOWANCE:
            return fit | {"LAMZUL": time[-1], "LAMZHL": np.log(2) / fit["LAMZ"]}
    return {}


def _falling(conc: np.ndarray) -> np.ndarray:
    """Segments that fall by more than rounding error, on which the logarithmic formulas are stable."""
    return conc[1:] < conc[:-1] * (1 - 1e-6)


def _areas(time: np.ndarray, conc: np.ndarray, log_down: bool) -> tuple[float, float]:
    """The areas under the curve and under its first moment."""
    width, moment = np.diff(time), time * conc
    auc, aumc = width * (conc[1:] + conc[:-1]) / 2, width * (moment[1:] + moment[:-1]) / 2
    if log_down:
        at = np.flatnonzero(_falling(conc))
        rate = np.log(conc[at] / conc[at + 1]) / width[at]
        auc[at] = (conc[at] - conc[at + 1]) / rate
        aumc[at] = (moment[at] - moment[at + 1] + auc[at]) / rate
    return auc.sum(), aumc.sum()


def _partial(
    time: np.ndarray, conc: np.ndarray, start: float, end: float, slope: float, log_down: bool
) -> float:
    def up_to(limit: float) -> float:
        if limit > time[-1]:
            return up_to(time[-1]) - conc[-1] * np.expm1(-slope * (limit - time[-1])) / slope
        after = int(np.searchsorted(time, limit))
        if after == 0:
            return 0.0
        low, high = conc[after - 1], conc[after]
        share = (limit - time[after - 1]) / (time[after] - time[after - 1])
        value = low * (high / low) ** share if log_down and high < low else low + share * (high - low)
        return _areas(np.append(time[:after], limit), np.append(conc[:after], value), log_down)[0]

    return up_to(end) - up_to(start)
