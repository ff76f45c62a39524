"""A comparison in a screenful of text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import polars as pl

from adam.qc.result import Comparison, Differences

_VARIABLES, _ATTRIBUTES, _WIDTH = 8, 4, 30
_NOISE = 1e-9


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def value_text(value: object) -> str:
    """A value in full: numbers keep every digit, or two that differ could look alike."""
    if value is None:
        return "."
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def verdict(diff: Differences) -> str:
    if diff.equal:
        return "equal"
    return "differs in " + ", ".join(plural(count, kind[:-1]) for kind, count in diff.counts.items() if count)


def keys_text(diff: Differences) -> str:
    if not diff.keys:
        return "none found, so rows are paired by position"
    source = diff.keys_from if diff.keys_from in ("given", "inferred") else f"from {diff.keys_from}"
    return f"{', '.join(diff.keys)} ({source})"


def facts(diff: Differences) -> dict[str, str]:
    """What was compared and how, under the headings of the summary."""
    limits = {"absolute": diff.tolerance, "relative": diff.relative_tolerance}
    only = {"base": diff.variables_only_in_base, "compare": diff.variables_only_in_compare}
    return {
        "Base": f"{diff.base} ({plural(diff.base_rows, 'row')})",
        "Compare": f"{diff.compare} ({plural(diff.compare_rows, 'row')})",
        "Keys": keys_text(diff),
        "Tolerance": " or ".join(f"{limit:g} {kind}" for kind, limit in limits.items() if limit) or "none",
        "Variables": f"{len(diff.variables)} shared"
        + "".join(f"; only in {side}: {', '.join(names)}" for side, names in only.items() if names),
        "Rows": f"{diff.matched_rows:,} paired, {diff.rows_only_in_base.height:,} only in base, "
        f"{diff.rows_only_in_compare.height:,} only in compare",
    }


def statistics(frame: pl.DataFrame) -> dict[str, Any]:
    """Of one variable's differences: how many, how many have a missing side, and the largest."""
    lone = frame["base"].is_null() | frame["compare"].is_null()
    largest = frame["difference"].abs().max() if "difference" in frame.columns else None
    return {"count": frame.height, "missing_on_one_side": lone.sum(), "largest_difference": largest}


def summary(diff: Differences) -> str:
    lines = [f"{heading:<10} {text}" for heading, text in facts(diff).items()]
    for side, frame in (("base", diff.rows_only_in_base), ("compare", diff.rows_only_in_compare)):
        if frame.height:
            lines.append(f"{'':<10} first only in {side}: {_identity(diff, frame)}")
    if diff.duplicates.height:
        first = _identity(diff, diff.duplicates)
        lines.append(f"{'Repeated':<10} {plural(diff.duplicates.height, 'key')}, first {first}")
    if diff.attributes.height:
        shown = diff.attributes.head(_ATTRIBUTES).rows()
        rows = [[name or "", kind, *_contrasted(left, right, 42)] for name, kind, left, right in shown]
        lines += ["", *table(["Variable", "Attribute", "Base", "Compare"], rows)]
        if (more := diff.attributes.height - _ATTRIBUTES) > 0:
            lines.append(f"... and {more} more")
    if diff.values:
        lines += ["", *_values(diff)]
    lines += [f"Note: {note}" for note in diff.notes]
    body = (f"  {line}".rstrip() for line in lines)
    return "\n".join([f"{diff.name or 'Dataset'}: {verdict(diff)}", *body])


def overview(comparison: Comparison) -> list[list[str]]:
    """A dataset a row: its name, result and keys."""
    rows = [[diff.name, verdict(diff), keys_text(diff)] for diff in comparison.datasets]
    rows += [[name, "only in base", ""] for name in comparison.only_in_base]
    rows += [[name, "only in compare", ""] for name in comparison.only_in_compare]
    return sorted(rows)


def comparison_text(comparison: Comparison) -> str:
    rows = overview(comparison)
    if len(rows) == len(comparison.datasets) == 1:
        return summary(comparison.datasets[0])
    equal = [diff for diff in comparison.datasets if diff.equal]
    lines = [f"{len(equal)} of {plural(len(rows), 'dataset')} equal"]
    lines += [f"  {line}" for line in table(["Dataset", "Result", "Keys"], rows)]
    notes: dict[str, list[str]] = {}
    for diff in equal:
        for note in (*diff.notes, *(["Some keys are repeated."] if diff.duplicates.height else [])):
            notes.setdefault(note, []).append(diff.name)
    lines += [f"  Note on {_some(names)}: {note}" for note, names in notes.items()]
    return "\n\n".join(["\n".join(lines), *(summary(diff) for diff in comparison.datasets if not diff.equal)])


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (header, *rows)]


def _values(diff: Differences) -> list[str]:
    names = sorted(diff.values, key=lambda name: -diff.values[name].height)
    rows = []
    for name in names[:_VARIABLES]:
        frame = diff.values[name]
        largest = statistics(frame)["largest_difference"]
        example = _contrasted(frame["base"][0], frame["compare"][0], _WIDTH)
        size = "" if largest is None else f"{largest:.3g}"
        rows.append([name, f"{frame.height:,}", size, *example, _identity(diff, frame)])
    lines = table(["Variable", "Differ", "Largest", "Base", "Compare", "First at"], rows)
    if names[_VARIABLES:]:
        lines.append(f"... and {_some(names[_VARIABLES:])}")
    if noisy := [name for name, frame in diff.values.items() if _is_noise(frame)]:
        lines.append(f"Note: {_some(noisy)}: no difference is above {_NOISE:g}. See --tolerance.")
    return lines


def _is_noise(frame: pl.DataFrame) -> bool:
    return "difference" in frame.columns and (frame["difference"].abs() <= _NOISE).fill_null(False).all()


def _some(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _identity(diff: Differences, frame: pl.DataFrame) -> str:
    if not diff.keys:
        return f"row {frame[0, 0]}"
    return " / ".join(_printable(value_text(frame[key][0])) for key in diff.keys)


def _contrasted(left: object, right: object, width: int) -> list[str]:
    """Two values, with long text cut to the part where they begin to differ, and quoted to show blanks."""
    start = 0
    if isinstance(left, str) and isinstance(right, str):
        shorter = min(len(left), len(right))
        first = next((at for at in range(shorter) if left[at] != right[at]), shorter)
        start = first - 10 if first > width - 5 else 0

    def shown(value: object) -> str:
        if not isinstance(value, str):
            return value_text(value)
        part = _printable(value[start : start + width])
        return f'"{"..." if start else ""}{part}{"..." if len(value) > start + width else ""}"'

    return [shown(left), shown(right)]


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
