"""Functions of many records: aggregates, and what OVER makes of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import polars as pl

from adam.sql.values import (
    Function,
    Misuse,
    Value,
    alike,
    as_text,
    constant,
    fixed_text,
    fixed_whole,
    known,
    number,
    real,
    truth,
)

ROW = pl.int_range(pl.len(), dtype=pl.Int64)
_SIZE = pl.len().cast(pl.Int64)
MAX_FRAME = 400


def _measure(value: Value) -> pl.Expr:
    return value.expr if value.dtype.is_temporal() else number(value)


def _fraction(value: Value) -> float:
    if value.kind != "a number" or value.constant is None or not 0 <= value.constant <= 1:
        raise Misuse("a quantile is a constant from 0 to 1", remedy="Write it as QUANTILE_CONT(X, 0.25).")
    return float(value.constant)


def _if_any(values: pl.Expr, result: pl.Expr) -> pl.Expr:
    return pl.when(values.count() > 0).then(result)


def _pieces(value: Value) -> pl.Expr:
    return as_text(value if value.blank_compares else Value(known(value), value.dtype))


AGGREGATES = {
    **dict.fromkeys(["STDDEV", "STDEV", "STDDEV_SAMP", "STDEV_SAMP"], Function(lambda x: x.std(), real)),
    **dict.fromkeys(["VAR", "VARIANCE", "VAR_SAMP"], Function(lambda x: x.var(), real)),
    **dict.fromkeys(["COVAR", "COVAR_SAMP"], Function(lambda x, y: pl.cov(x, y), real, real)),
    **dict.fromkeys(["FIRST", "FIRST_VALUE"], Function(lambda x: x.first(), known)),
    **dict.fromkeys(["LAST", "LAST_VALUE"], Function(lambda x: x.last(), known)),
    **dict.fromkeys(
        ["STRING_AGG", "LISTAGG", "GROUP_CONCAT"],
        Function(lambda x, separator=",": x.str.join(separator), _pieces, fixed_text),
    ),
    **dict.fromkeys(
        ["QUANTILE_CONT", "PERCENTILE_CONT"], Function(lambda x, q: x.quantile(q, "linear"), real, _fraction)
    ),
    **dict.fromkeys(
        ["QUANTILE_DISC", "PERCENTILE_DISC"],
        Function(lambda x, q: x.quantile(q, "equiprobable"), real, _fraction),
    ),
    **dict.fromkeys(["MAX_BY", "ARG_MAX"], Function(lambda x, by: x.max_by(by), known, known)),
    **dict.fromkeys(["MIN_BY", "ARG_MIN"], Function(lambda x, by: x.min_by(by), known, known)),
    **dict.fromkeys(["BOOL_AND", "EVERY"], Function(lambda x: _if_any(x, x.all()), truth)),
    **dict.fromkeys(["COUNT_IF", "COUNTIF"], Function(lambda x: x.sum(), truth)),
    "APPROX_COUNT_DISTINCT": Function(lambda x: x.drop_nulls().n_unique(), known),
    "APPROX_QUANTILE": Function(lambda x, q, error=0: x.quantile(q, "nearest"), real, _fraction, _fraction),
    "ANY_VALUE": Function(lambda x: x.drop_nulls().first(), known),
    "ARRAY_AGG": Function(lambda x: x.implode(), known),
    "AVG": Function(lambda x: x.mean(), _measure),
    "BOOL_OR": Function(lambda x: _if_any(x, x.any()), truth),
    "CORR": Function(lambda x, y: pl.corr(x, y), real, real),
    "COUNT": Function(lambda x: x.count(), known),
    "COVAR_POP": Function(lambda x, y: pl.cov(x, y, ddof=0), real, real),
    "MAX": Function(lambda x: x.max(), known),
    "MEDIAN": Function(lambda x: x.median(), _measure),
    "MIN": Function(lambda x: x.min(), known),
    "SUM": Function(lambda x: _if_any(x, x.sum()), number),
    "TOTAL": Function(lambda x: x.sum(), real),
}


def _together(parts: Sequence[pl.Expr]) -> pl.Expr:
    return pl.struct(part.alias(str(n)) for n, part in enumerate(parts))


@dataclass(frozen=True)
class Key:
    """An item of ORDER BY."""

    value: pl.Expr
    is_text: bool
    descending: bool
    # None where NULLS FIRST or LAST is not written: missing then goes last, and has no rank.
    missing_first: bool | None

    def places(self, descending: bool = False) -> list[pl.Expr]:
        """What to sort by in the given direction, since polars gives all of a window's keys the same one."""
        missing = self.value.is_null() if bool(self.missing_first) == descending else self.value.is_not_null()
        if self.descending == descending:
            return [missing, self.value]
        return [missing, -(self.value.rank("dense") if self.is_text else self.value).cast(pl.Float64)]


@dataclass(frozen=True)
class Window:
    """OVER (...). Its expressions are for one partition, in order."""

    partition: Sequence[pl.Expr]
    order: Sequence[Key]
    # The frame's ends, in records from this one. None is the partition's end.
    start: int | None
    end: int | None
    # Whether "this record" takes in those that tie with it, as it does unless ROWS is written.
    ties: bool
    # Inside an aggregate, polars cannot add the records' own order to the keys.
    in_aggregate: bool = False

    def over(self, value: pl.Expr) -> pl.Expr:
        if not self.order:
            return value.over(self.partition) if self.partition else value
        descending = all(key.descending for key in self.order)
        order = [place for key in self.order for place in key.places(descending)]
        # Records that tie keep their order, which polars' sort does not promise.
        order += [] if self.in_aggregate else [-ROW if descending else ROW]
        return value.over(self.partition or None, order_by=_together(order), descending=descending)

    def without_missing(self, rank: pl.Expr) -> tuple[Window, pl.Expr]:
        """As in PROC RANK, a missing value has no rank and is not counted."""
        key = self.order[0]
        if key.missing_first is not None:
            return self, rank
        present = key.value.is_not_null()
        return replace(self, partition=[*self.partition, present]), pl.when(present).then(rank)

    @property
    def is_whole(self) -> bool:
        return (self.start is None and self.end is None) or (self.ties and not self.order)

    def run(self) -> pl.Expr:
        """Which run of tied records each is in, from 0."""
        return _together([key.value for key in self.order]).rle_id()

    def rank(self, method: str = "min") -> pl.Expr:
        if not self.order:
            return ROW * 0 + (_SIZE if method == "max" else 1)
        return self.run().rank(method).cast(pl.Int64)  # type: ignore[arg-type]

    def first(self) -> pl.Expr:
        if self.start is None:
            return ROW * 0
        return self.rank() - 1 if self.ties else (ROW + self.start).clip(lower_bound=0)

    def last(self) -> pl.Expr:
        if self.end is None:
            return ROW * 0 + _SIZE - 1
        return self.rank("max") - 1 if self.ties else pl.min_horizontal(ROW + self.end, _SIZE - 1)

    def at(self, values: pl.Expr, place: pl.Expr) -> pl.Expr:
        """The value at a place, or missing if that is outside the frame."""
        return values.gather(pl.when(place.is_between(self.first(), self.last())).then(place))


def _running_sum(values: pl.Expr) -> pl.Expr:
    return values.cum_sum().forward_fill()


def _running_extreme(descending: bool, values: pl.Expr) -> pl.Expr:
    # By rank, so that it serves text and dates too.
    best = values.rank("min", descending=descending).cum_min().forward_fill()
    return values.sort(descending=descending, nulls_last=True).gather(best - 1)


_RUNNING: dict[str, Callable[[pl.Expr], pl.Expr]] = {
    **dict.fromkeys(["SUM", "TOTAL", "COUNT_IF", "COUNTIF"], _running_sum),
    "COUNT": pl.Expr.cum_count,
    "AVG": lambda values: _running_sum(values) / values.cum_count(),
    **dict.fromkeys(["MIN", "BOOL_AND", "EVERY"], partial(_running_extreme, False)),
    **dict.fromkeys(["MAX", "BOOL_OR"], partial(_running_extreme, True)),
}


def framed(name: str, window: Window, value: Value) -> pl.Expr:
    """An aggregate over each record's own frame."""
    function = AGGREGATES[name]
    values = function.readers[0](value)
    if name in ("FIRST", "FIRST_VALUE", "LAST", "LAST_VALUE"):
        return window.at(values, window.first() if name.startswith("FIRST") else window.last())
    if name not in _RUNNING:
        raise Misuse(f"{name} cannot run along an order", remedy="Leave ORDER BY and ROWS out of its OVER.")
    if window.start is None:
        result = window.at(_RUNNING[name](values), window.last())
    elif window.end is None:
        result = window.at(_RUNNING[name](values.reverse()).reverse(), window.first())
    elif window.ties or not 0 <= window.end - window.start < MAX_FRAME:
        raise Misuse(f"a frame holds 1 to {MAX_FRAME} ROWS", remedy="Use UNBOUNDED, or derive.py.")
    else:
        near = pl.concat_list(values.shift(-step) for step in range(window.start, window.end + 1))
        result = near.list.eval(function.rule(pl.element())).list.first()
    return result.fill_null(0) if name.startswith(("COUNT", "TOTAL")) else result


def _shifted(
    sign: int, window: Window, value: Value, steps: Value | None = None, beyond: Value | None = None
) -> pl.Expr:
    if not window.order:
        raise Misuse("LAG and LEAD need an order", remedy="Write OVER (PARTITION BY ... ORDER BY ...).")
    by = sign * (fixed_whole(steps) if steps else 1)
    value, beyond = alike([value, beyond or constant(None)])
    return pl.when((ROW - by).is_between(0, _SIZE - 1)).then(value.expr.shift(by)).otherwise(beyond.expr)


def _tile(window: Window, tiles: Value) -> pl.Expr:
    """The first tiles take one more record each, where the records do not divide evenly."""
    count = fixed_whole(tiles)
    if count < 1:
        raise Misuse("NTILE needs at least one tile", remedy="Write NTILE(4) for quarters.")
    small, spare = _SIZE // count, _SIZE % count
    return pl.when(spare * (small + 1) > ROW).then(ROW // (small + 1)).otherwise((ROW - spare) // small) + 1


RANKS = ("RANK", "DENSE_RANK", "PERCENT_RANK", "CUME_DIST", "NTILE")
# Each takes the window, and then its arguments.
RANKINGS = {
    "CUME_DIST": Function(lambda window: window.rank("max") / _SIZE),
    "DENSE_RANK": Function(lambda window: window.rank("dense")),
    "LAG": Function(partial(_shifted, 1)),
    "LEAD": Function(partial(_shifted, -1)),
    "NTH_VALUE": Function(lambda window, x, n: window.at(x.expr, window.first() + fixed_whole(n) - 1)),
    "NTILE": Function(_tile),
    "PERCENT_RANK": Function(lambda window: (window.rank() - 1) / (_SIZE - 1).clip(lower_bound=1)),
    "RANK": Function(lambda window: window.rank()),
    "ROW_NUMBER": Function(lambda window: ROW + 1),
}
