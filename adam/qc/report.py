"""The full report of a comparison, as JSON or as one HTML page."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import polars as pl

from adam.qc.files import json_bytes, json_records, save
from adam.qc.result import Comparison, Differences
from adam.qc.summary import facts, overview, plural, statistics, value_text, verdict

FORMAT_VERSION = 1
SUFFIXES = (".json", ".html")
# Beyond this a browser slows down and nobody reads on. JSON has every row.
HTML_ROWS = 2000

_STYLE = """
body{font:14px/1.45 system-ui,sans-serif;margin:2em auto;max-width:80em;padding:0 1em;color:#1c1c1c}
h1{font-size:1.5em}h2{font-size:1.2em;margin-top:2em;border-top:2px solid #444;padding-top:.6em}
h3{font-size:1em;margin-bottom:0}table{border-collapse:collapse;margin:.5em 0}
th,td{text-align:left;vertical-align:top;padding:.2em .8em;border-bottom:1px solid #ddd}
td{white-space:pre-wrap;font-variant-numeric:tabular-nums}thead th{background:#eee;position:sticky;top:0}
summary{cursor:pointer;font-weight:600;margin-top:.6em}.equal{color:#17692f}.differs{color:#a31515}
"""


def write_report(comparison: Comparison, path: Path) -> None:
    save(path, _json(comparison) if path.suffix.lower() == ".json" else _html(comparison).encode())


def _json(comparison: Comparison) -> bytes:
    content = {
        "base": comparison.base,
        "compare": comparison.compare,
        "equal": comparison.equal,
        "datasets_only_in_base": comparison.only_in_base,
        "datasets_only_in_compare": comparison.only_in_compare,
        "datasets": [_dataset_json(diff) for diff in comparison.datasets],
    }
    return json_bytes("adam diff", FORMAT_VERSION, content)


def _dataset_json(diff: Differences) -> dict[str, Any]:
    content = {
        "name": diff.name,
        "equal": diff.equal,
        "counts": diff.counts,
        "matched_rows": diff.matched_rows,
    }
    for name, value in vars(diff).items():
        content[name] = json_records(value) if isinstance(value, pl.DataFrame) else value
    values = {}
    for name, frame in diff.values.items():
        values[name] = statistics(frame) | {"records": json_records(frame)}
        if values[name]["largest_difference"] == math.inf:
            values[name]["largest_difference"] = "inf"
    return content | {"values": values}


def _html(comparison: Comparison) -> str:
    outcome = "equal" if comparison.equal else "differs"
    title = escape(f"{comparison.base} against {comparison.compare}")
    anchors = {diff.name: f"d{index}" for index, diff in enumerate(comparison.datasets)}
    rows = [
        [_link(name, anchors[name]) if name in anchors else escape(name), *map(escape, rest)]
        for name, *rest in overview(comparison)
    ]
    parts = [
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta name="format" content="adam diff"><meta name="format_version" content="{FORMAT_VERSION}">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body>",
        f'<h1 class="{outcome}">{"No differences" if comparison.equal else "Differences found"}</h1>',
        f"<p>{title}</p>",
        _table(["Dataset", "Result", "Keys"], rows) if len(rows) > 1 or not anchors else "",
        *(part for diff in comparison.datasets for part in _dataset_html(diff, anchors[diff.name])),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _dataset_html(diff: Differences, anchor: str) -> Iterable[str]:
    outcome = "equal" if diff.equal else "differs"
    yield f'<h2 id="{anchor}">{escape(diff.name)}: <span class="{outcome}">{verdict(diff)}</span></h2>'
    shown = [*facts(diff).items(), *(("Note", note) for note in diff.notes)]
    lines = (f"<tr><th>{heading}</th><td>{escape(text)}</td></tr>" for heading, text in shown)
    yield f"<table>{''.join(lines)}</table>"
    if diff.values:
        rows = []
        for index, (name, frame) in enumerate(diff.values.items()):
            count, lone, largest = statistics(frame).values()
            size = "" if largest is None else f"{largest:.6g}"
            rows.append([_link(name, f"{anchor}v{index}"), f"{count:,}", f"{lone:,}", size])
        yield _table(["Variable", "Values that differ", "Missing on one side", "Largest difference"], rows)
    sections = {
        "Attributes": diff.attributes,
        "Repeated keys": diff.duplicates,
        "Only in base": diff.rows_only_in_base,
        "Only in compare": diff.rows_only_in_compare,
    }
    for index, (heading, frame) in enumerate(sections.items()):
        if frame.height:
            yield _details(heading, frame, f"{anchor}s{index}")
    for index, (name, frame) in enumerate(diff.values.items()):
        yield _details(f"Values of {name}", frame, f"{anchor}v{index}")


def _details(heading: str, frame: pl.DataFrame, anchor: str) -> str:
    if "difference" in frame.columns:
        frame = frame.with_columns(pl.col("difference").round_sig_figs(6))
    rows = [[escape(value_text(value)) for value in row] for row in frame.head(HTML_ROWS).rows()]
    header = [name.replace("_", " ").capitalize() if name.islower() else name for name in frame.columns]
    more = f"<p>The first {HTML_ROWS:,} are shown. The JSON report has all.</p>" * (frame.height > HTML_ROWS)
    return (
        f"<details{' open' * (frame.height <= 20)}><summary>{escape(heading)}: {plural(frame.height, 'row')}"
        f'</summary><div id="{anchor}">{more}{_table(header, rows)}</div></details>'
    )


def _link(text: str, anchor: str) -> str:
    return f'<a href="#{anchor}">{escape(text)}</a>'


def _table(header: Sequence[str], cells: Iterable[Sequence[str]]) -> str:
    """`cells` are already HTML."""
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "\n".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in cells)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"
