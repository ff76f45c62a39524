"""Writes index.html: the list of a study's displays, their search and their viewer."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from html import escape
from importlib.resources import files
from string import Template


@dataclass(frozen=True)
class Notice:
    label: str
    """A few words, which mark the display in the list."""
    text: str


@dataclass(frozen=True)
class Entry:
    id: str
    number: str
    title: str
    population: str
    pages: int
    script: str
    """The address of what `html.write` made."""
    downloads: Mapping[str, str]
    """Addresses by label."""
    words: str
    warnings: Sequence[Notice] = ()


def write(title: str, entries: Sequence[Entry], absent: Sequence[str]) -> bytes:
    """`absent` names the displays of the spec that have no current output."""

    def asset(name: str) -> str:
        return files(__package__).joinpath("viewer", name).read_text(encoding="utf-8")

    page = Template(asset("index.html")).substitute(
        title=escape(title),
        absent=escape(f"Not built, failed or out of date: {', '.join(absent)}" if absent else ""),
        style=asset("style.css"),
        script=asset("viewer.js") + asset("drill.js"),
        # No "<" is left that could end the script element.
        displays=json.dumps([asdict(entry) for entry in entries]).replace("<", r"\u003c"),
    )
    return page.encode("utf-8")
