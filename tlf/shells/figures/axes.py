"""The limits and ticks of an axis."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from tlf.shells.figures.chart import Axis

MARGIN = 0.04
Limits = tuple[float, float] | None


def label(value: float) -> str:
    text = f"{value + 0.0:.10g}"
    return f"{value:.10f}".rstrip("0") if 1e-7 < abs(value) < 1e-4 else text


def named(names: Sequence[str]) -> Axis:
    """Evenly spaced, at 0, 1, 2 and so on."""
    return Axis(-0.5, len(names) - 0.5, list(enumerate(names)), words=True)


def numeric(
    values: Iterable[float], *, log: bool = False, limits: Limits = None, ticks: Sequence[float] = ()
) -> Axis:
    """An axis that holds `values`, or has these `limits`. Without `ticks`, they are at round numbers."""
    known = [value for value in limits or values if math.isfinite(value) and (value > 0 or not log)]
    low, high = (min(known), max(known)) if known else (1.0, 1.0)
    if log:
        low, high = math.log10(low), math.log10(high)
    if high - low <= 1e-9 * abs(high):
        spread = 0.3 if log else abs(high) / 10 or 1.0
        low, high = low - spread, high + spread
    margin = MARGIN * (high - low)
    low, high = low - margin, high + margin
    if log:
        low, high = 10**low, 10**high
    places = ticks or (_decades(low, high) if log else round_numbers(low, high))
    texts = {at: label(at) for at in places if low <= at <= high}
    if not (log or ticks or any("e" in text for text in texts.values())):
        decimals = max((len(text.partition(".")[2]) for text in texts.values()), default=0)
        texts = {at: f"{at + 0.0:.{decimals}f}" for at in texts}
    return Axis(low, high, list(texts.items()), log)


def round_numbers(low: float, high: float, most: int = 10) -> list[float]:
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(unit * times for times in (1, 2, 5, 10) if (high - low) / (unit * times) <= most * 1.000001)
    return [float(f"{step * n:.12g}") for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _decades(low: float, high: float) -> list[float]:
    span = math.log10(high / low)
    if span < 1:
        return round_numbers(low, high)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [float(f"{times}e{power}") for power in powers for times in ((1, 2, 5) if span < 2.5 else (1,))]
