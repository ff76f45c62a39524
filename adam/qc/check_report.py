"""The findings of `check` for the terminal, as JSON and as a workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from adam.qc.files import json_bytes, json_records, save
from adam.qc.summary import plural, table
from adam.validate.conformance import Outcome
from adam.validate.rules import RULES

FORMAT_VERSION = 1
SUFFIXES = (".json", ".xlsx")
_FIELDS = ("rule", "severity", "dataset", "variable", "message", "count")


def outcome_text(outcome: Outcome) -> str:
    """The findings, then the totals, which are thus what stays on the screen."""
    counts = Counter((finding.dataset, finding.severity) for finding in outcome.findings)
    rows = [
        [name, kind, f"{size:,}", str(counts[name, "error"]), str(counts[name, "warning"])]
        for name, kind, size in outcome.datasets
    ]
    errors = sum(finding.severity == "error" for finding in outcome.findings)
    totals = f"{plural(errors, 'error')} and {plural(len(outcome.findings) - errors, 'warning')}"
    lines = [
        *map(str, outcome.findings),
        *([""] if outcome.findings else []),
        *table(["Dataset", "Class", "Records", "Errors", "Warnings"], rows),
        *(f"Note: {note}" for note in outcome.notes),
        f"{totals if outcome.findings else 'No findings'} in {plural(len(rows), 'dataset')}.",
    ]
    return "\n".join(lines)


def write_report(outcome: Outcome, path: Path) -> None:
    save(path, _json(outcome) if path.suffix.lower() == ".json" else _workbook(outcome))


def _json(outcome: Outcome) -> bytes:
    content = {
        "adam": outcome.adam,
        "sdtm": outcome.sdtm,
        "notes": outcome.notes,
        "datasets": [dict(zip(("name", "class", "records"), row, strict=True)) for row in outcome.datasets],
        "findings": [
            {field: getattr(finding, field) for field in _FIELDS} | {"records": json_records(finding.records)}
            for finding in outcome.findings
        ],
    }
    return json_bytes("adam check", FORMAT_VERSION, content)


def _workbook(outcome: Outcome) -> bytes:
    from xlsxwriter import Workbook

    content = BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(content, options) as book:
        heading = book.add_format({"bold": True, "bg_color": "#E7E6E6", "bottom": 1})
        cell = book.add_format({"text_wrap": True, "valign": "top"})

        def sheet(name: str, widths: dict[str, int], rows: Iterable[Sequence[Any]]) -> None:
            page = book.add_worksheet(name)
            page.write_row(0, 0, list(widths), heading)
            last = 0
            for last, row in enumerate(rows, 1):
                for column, value in enumerate(row):
                    # `write` would take {=...} for a formula, whatever the options.
                    (page.write_string if isinstance(value, str) else page.write)(last, column, value, cell)
            for column, width in enumerate(widths.values()):
                page.set_column(column, column, width)
            page.freeze_panes(1, 0)
            page.autofilter(0, 0, last, len(widths) - 1)
            page.set_landscape()
            page.fit_to_pages(1, 0)

        numbered = list(enumerate(outcome.findings, 1))
        sheet(
            "Findings",
            {
                "Finding": 10,
                "Rule": 10,
                "Severity": 11,
                "Dataset": 12,
                "Variable": 12,
                "Message": 80,
                "Count": 9,
            },
            ([number, *(getattr(finding, field) for field in _FIELDS)] for number, finding in numbered),
        )
        sheet(
            "Records",
            {"Finding": 10, "Rule": 10, "Dataset": 12, "Row": 9, "USUBJID": 20, "Values": 100},
            (
                [
                    number,
                    finding.rule,
                    finding.dataset,
                    row.pop("row"),
                    row.pop("USUBJID", None),
                    _values(row),
                ]
                for number, finding in numbered
                for row in json_records(finding.records)
            ),
        )
        sheet("Datasets", {"Dataset": 14, "Class": 16, "Records": 12}, outcome.datasets)
        sheet(
            "Rules",
            {"Rule": 10, "Severity": 11, "What must hold": 100, "Basis": 16},
            ([rule.id, rule.severity, rule.text.replace("`", ""), rule.basis] for rule in RULES.values()),
        )
        about = {"Format": "adam check", "Format version": str(FORMAT_VERSION), "ADaM": outcome.adam}
        rows = [*about.items(), ("SDTM", outcome.sdtm), *(("Note", note) for note in outcome.notes)]
        sheet("About", {"Item": 16, "Value": 100}, rows)
    return content.getvalue()


def _values(record: dict[str, Any]) -> str:
    def text(value: object) -> str:
        return "." if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)

    return "; ".join(f"{name} = {text(value)}" for name, value in record.items())
