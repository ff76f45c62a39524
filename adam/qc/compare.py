"""Compares two datasets: their variables, attributes, records and values."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from adam.errors import AdamError, Problems, nearest
from adam.io import Column
from adam.qc.align import Pair, align, type_name
from adam.qc.keys import define_keys, infer_keys
from adam.qc.pairing import ROWS, pair_rows
from adam.qc.result import Differences
from adam.qc.sides import ATTRIBUTES, Side, Source, is_results, load
from adam.qc.summary import summary


class Diff(Differences):
    """The differences between two datasets. `print` it for the summary.

    Frames hold the key variables, and columns in lower case: `base_row` and `compare_row` (from 1),
    and in `values`, which has a frame for each variable that differs, `base`, `compare` and, for
    numbers, `difference` (compare minus base).
    """

    def __repr__(self) -> str:
        return summary(self)


def diff(
    base: Source,
    compare: Source,
    *,
    keys: Sequence[str] | None = None,
    tolerance: float = 0.0,
    relative_tolerance: float = 0.0,
) -> Diff:
    """Compare two frames, datasets or files.

    Without `keys`, they come from a define.xml beside either file, or are inferred. Two numbers are equal
    if they are within `tolerance`, or within `relative_tolerance` times the larger in size.
    """
    keys = [keys] if isinstance(keys, str) else keys
    return diff_sides(load(base, "base"), load(compare, "compare"), keys, tolerance, relative_tolerance)


def diff_sides(
    base: Side, compare: Side, keys: Sequence[str] | None, tolerance: float, relative_tolerance: float
) -> Diff:
    if not all(0 <= limit < math.inf for limit in (tolerance, relative_tolerance)):
        raise AdamError("a tolerance must be a number that is 0 or more")
    notes = list(dict.fromkeys((*base.dataset.remarks, *compare.dataset.remarks)))
    if is_results(base.frame.columns) and is_results(compare.frame.columns):
        base, compare = _without_lone_version(base, compare), _without_lone_version(compare, base)
    shared = [name for name in base.frame.columns if name in compare.frame.schema]
    if shared != [name for name in compare.frame.columns if name in shared]:
        notes.append("The variables are in a different order, which does not count as a difference.")
    pairs = {name: align(name, base, compare) for name in shared}
    whole = [pair.as_key() for pair in pairs.values()]
    left, right = (pl.DataFrame(dict(zip(shared, (both[i] for both in whole), strict=True))) for i in (0, 1))
    chosen, keys_from = _choose_keys(base, compare, keys, left, right, notes)
    rows, duplicates = pair_rows(left, right, chosen)
    identified = pl.DataFrame([*(left[key].gather(rows[ROWS[0]]) for key in chosen), *(rows + 1)])
    # One pass over both frames finds the few variables that need a closer look.
    paired = zip(left[rows[ROWS[0]]], right[rows[ROWS[1]]], strict=True)
    found = {
        ours.name: _unequal(pairs[ours.name], rows, identified, tolerance, relative_tolerance)
        for ours, theirs in paired
        if not ours.equals(theirs)
    }
    return Diff(
        name=base.dataset.name or compare.dataset.name,
        base=base.origin,
        compare=compare.origin,
        keys=tuple(chosen),
        keys_from=keys_from,
        tolerance=tolerance,
        relative_tolerance=relative_tolerance,
        base_rows=base.frame.height,
        compare_rows=compare.frame.height,
        variables=tuple(shared),
        variables_only_in_base=tuple(name for name in base.frame.columns if name not in pairs),
        variables_only_in_compare=tuple(name for name in compare.frame.columns if name not in pairs),
        attributes=_attributes(base, compare, shared, notes),
        rows_only_in_base=_unpaired(base, left, chosen, rows[ROWS[0]]),
        rows_only_in_compare=_unpaired(compare, right, chosen, rows[ROWS[1]]),
        duplicates=duplicates,
        values={name: frame for name, frame in found.items() if frame is not None},
        notes=tuple(notes),
    )


def _without_lone_version(side: Side, other: Side) -> Side:
    """VERSION is of the results format, and no validator need program it."""
    if "VERSION" in other.frame.columns:
        return side
    return replace(side, dataset=replace(side.dataset, frame=side.frame.drop("VERSION", strict=False)))


def _choose_keys(
    base: Side,
    compare: Side,
    given: Sequence[str] | None,
    left: pl.DataFrame,
    right: pl.DataFrame,
    notes: list[str],
) -> tuple[list[str], str]:
    if given:
        keys, problems = list(dict.fromkeys(key.strip().upper() for key in given)), Problems()
        for side in (base, compare):
            for key in keys:
                if key not in side.frame.columns:
                    remedy = nearest(key, side.frame.columns)
                    problems.add(
                        AdamError(f"there is no key variable {key}", where=side.origin, remedy=remedy)
                    )
        problems.raise_any()
        return keys, "given"
    for side in (base, compare):
        if side.path and (defined := define_keys(side.path.parent, side.dataset.name)):
            path, keys = defined
            if not (absent := [key for key in keys if key not in left.columns]):
                return keys, str(path)
            notes.append(f"The keys in {path} were not used, as one side lacks {', '.join(absent)}.")
    keys = infer_keys(left, right) if left.width else []
    return keys, "inferred" if keys else "position"


def _unequal(
    pair: Pair, rows: pl.DataFrame, identified: pl.DataFrame, tolerance: float, relative_tolerance: float
) -> pl.DataFrame | None:
    """The paired records in which a variable differs, with its two values."""
    base, compare = pair.base.gather(rows[ROWS[0]]), pair.compare.gather(rows[ROWS[1]])
    differs = base.ne_missing(compare)
    is_number = base.dtype == pl.Float64
    if is_number and (tolerance or relative_tolerance) and differs.any():
        gap, size = (compare - base).abs(), pl.max_horizontal(base.abs(), compare.abs())
        # The last term lets 1.1 be within 0.1 of 1, though their doubles are a hair further apart.
        limit = pl.max_horizontal(tolerance, relative_tolerance * size) + sys.float_info.epsilon * size
        differs &= ~pl.select((pl.lit(gap) <= limit) & gap.is_finite()).to_series().fill_null(False)
    unread = [text.gather(at) for text, at in zip(pair.unread, rows, strict=True) if text is not None]
    for text in unread:
        differs |= text.is_not_null()
    if not differs.any():
        return None
    difference = [(compare - base).alias("difference")] if is_number else []
    if unread:
        base, compare = (values.gather(at) for values, at in zip(pair.as_key(), rows, strict=True))
    return identified.hstack([base.alias("base"), compare.alias("compare"), *difference]).filter(differs)


def _unpaired(side: Side, aligned: pl.DataFrame, keys: list[str], paired: pl.Series) -> pl.DataFrame:
    rows = pl.int_range(1, side.frame.height + 1, dtype=pl.UInt32, eager=True).alias(paired.name)
    return pl.DataFrame([*(aligned[key] for key in keys), rows]).filter(~rows.is_in((paired + 1).implode()))


def _attributes(base: Side, compare: Side, shared: list[str], notes: list[str]) -> pl.DataFrame:
    stated = [attribute for attribute in ATTRIBUTES if base.states(attribute) and compare.states(attribute)]
    for side, other in ((base, compare), (compare, base)):
        if skipped := [f"{kind}s" for kind in ATTRIBUTES if other.states(kind) and not side.states(kind)]:
            role = "base" if side is base else "compare"
            notes.append(f"Not compared, as {role} has none: {', '.join(skipped)}.")
    found: list[tuple[str | None, str, object, object]] = []
    if all(side.is_sas or side.dataset.label for side in (base, compare)):
        found.append((None, "dataset label", base.dataset.label, compare.dataset.label))
    for name in shared:
        if base.states_type(name) and compare.states_type(name):
            found.append((name, "type", type_name(base.frame[name]), type_name(compare.frame[name])))
        columns = [side.dataset.columns.get(name, Column()) for side in (base, compare)]
        for attribute in stated:
            left, right = (getattr(column, attribute) for column in columns)
            if left is not None and right is not None:
                found.append((name, attribute, left, right))
    rows = [(name, kind, str(a) or None, str(b) or None) for name, kind, a, b in found if a != b]
    schema = dict.fromkeys(("variable", "attribute", "base", "compare"), pl.String)
    return pl.DataFrame(rows, schema=schema, orient="row")
