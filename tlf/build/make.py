"""One display, from its datasets to the bytes of its files."""

from __future__ import annotations

import traceback
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module

from adam.errors import AdamError, located
from adam.io.spreadsheet import guard_formulas
from adam.warning import StudyWarning
from tlf import shells
from tlf.render.model import Text
from tlf.spec import Display
from tlf.trace.drill import details

DRILL_DOWN = "drill-down"
"""Among the formats, it asks for the records behind each cell in the HTML."""


@dataclass(frozen=True)
class Product:
    number: str
    title: str
    protocol: str
    population: str
    pages: int
    datasets: tuple[str, ...]
    parts: dict[str, bytes]
    """By the keys of `manifest.file_names`."""
    messages: tuple[str, ...]
    """What it prints in place of content, such as that a model gave no results."""
    warnings: tuple[StudyWarning, ...]
    drill_down: bool


def attempt(display: Display, data: shells.AdamData, formats: Collection[str]) -> Product | AdamError:
    try:
        with located(display.where):
            return _make(display, data, formats)
    except AdamError as error:
        return error
    except BaseException:  # A panic in polars is not an Exception.
        message = (
            f"a fault in tlf itself; please report it with these lines:\n{traceback.format_exc().rstrip()}"
        )
        return AdamError(message, where=display.where)


def _make(display: Display, data: shells.AdamData, formats: Collection[str]) -> Product:
    from tlf.render import html, layout

    made = shells.make(display, data)
    report = made.report
    drilled = DRILL_DOWN in formats and display.kind == "table"
    document = layout.paginate(report, linked=drilled)
    parts = {
        name: import_module(f"tlf.render.{name}").write(document)
        for name in formats
        if name not in ("html", DRILL_DOWN)
    }
    if "html" in formats:
        parts["html"] = html.write(document, details(made) if drilled else None)
        parts["words"] = html.words(document).encode("utf-8")
    if made.results is not None:
        parts["results"] = guard_formulas(made.results).write_csv().encode("utf-8")
    pages = len(document.pages)
    texts = [section.body.text for section in report.sections if isinstance(section.body, Text)]
    # A page with no data is usual. A whole display with none may be a slip in its conditions.
    whole = len(texts) == len(report.sections)
    messages = tuple(dict.fromkeys(text for text in texts if whole or text != display.options.no_data))
    return Product(
        report.number,
        report.title,
        report.protocol,
        report.population,
        pages,
        made.datasets,
        parts,
        messages,
        tuple(dict.fromkeys(made.warnings)),
        drilled,
    )
