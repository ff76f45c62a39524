"""A trace as lines of text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from adam.errors import SHOWN_RECORDS, record_lines, value_text
from adam.qc.trace import Traced

WIDTH = 110


def lines(traces: list[Traced]) -> Iterator[str]:
    for traced in traces:
        row = traced.record.row(0, named=True)
        keys = ", ".join(
            f"{key} {value_text(row[key])}"
            for key in traced.keys
            if key != "STUDYID" and row[key] is not None
        )
        yield f"{traced.dataset}: {keys}"
        yield from _wrapped(
            "  ",
            "  ".join(
                f"{name}={value_text(value)}".replace(" ", "\0")
                for name, value in row.items()
                if value is not None
            ),
        )
        for name, rule in traced.rules.items():
            yield from _wrapped(f"  {name}: ", _with_plan(rule.method, rule.plan), 4)
        for evidence in traced.evidence:
            records = evidence.records
            count = f"{records.height} record{'s' * (records.height > 1)}"
            yield f"  {evidence.role}: {count} of {evidence.dataset}"
            shown = [
                name
                for name in records.columns
                if records[name].count() and name not in ("STUDYID", "DOMAIN")
            ]
            if evidence.role.startswith("Looked up"):
                yield from (f"    {line}" for line in record_lines(records.select(shown), SHOWN_RECORDS))
                continue
            # What all the records share is said once, which keeps the table narrow.
            shared = [name for name in shown if records[name].n_unique() == 1]
            yield from _wrapped(
                "    ",
                "  ".join(f"{name}={value_text(records[name][0])}".replace(" ", "\0") for name in shared),
            )
            if varying := [name for name in shown if name not in shared]:
                yield from (f"    {line}" for line in record_lines(records.select(varying), records.height))
        yield ""
    yield f"Rules of {traces[0].dataset}"
    for variable in traces[0].variables:
        method = variable.method or f"Copied from {variable.source}."
        place = f" ({variable.where})" if variable.where else ""
        yield from _wrapped(f"  {variable.name:<9}", _with_plan(method, variable.plan) + place)


def _with_plan(method: str, plan: str) -> str:
    return f"{method} Plan section {plan}." if plan else method


def _wrapped(head: str, text: str, indent: int | None = None) -> Iterator[str]:
    rest = " " * (len(head) if indent is None else indent)
    for line in textwrap.wrap(
        text,
        WIDTH,
        initial_indent=head,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    ):
        yield line.replace("\0", " ")
