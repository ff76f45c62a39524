"""What a shell is, and how a display is made from one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import polars as pl

from adam.errors import located
from adam.warning import StudyWarning
from tlf.analysis.cohort import Cohort
from tlf.analysis.data import AdamData
from tlf.analysis.select import select
from tlf.analysis.sets import AMONG, OF
from tlf.keys.display import Display
from tlf.keys.options import Options
from tlf.render.model import Report, Section
from tlf.shells import results
from tlf.shells.page import Page

MOST_PLACES = 3


class Shell(Options):
    """A kind of display. Its fields are its keys in the spec."""

    def choose(self, display: Display, data: AdamData) -> Page:
        """The subjects and records of the whole display."""
        return Page.of(select(display, data))

    def sections(self, page: Page) -> Iterable[Section]:
        """The content for one value of `page_by`, which has records. Its numbers go to `page.keep`."""
        raise NotImplementedError

    def build(self, whole: Page) -> Iterable[Section]:
        """All the content. A shell overrides this for work that spans pages."""
        for page in whole.split(self.page_by):
            shown = page.records.height or (page.groups and self.shows_without_records(page))
            yield from self.sections(page) if shown else [page.no_data()]

    def shows_without_records(self, page: Page) -> bool:
        """Whether the subjects at risk give it numbers even so."""
        return False


@dataclass(frozen=True)
class Output:
    report: Report
    results: pl.DataFrame | None
    """One row a statistic. None for a listing."""
    datasets: tuple[str, ...]
    warnings: tuple[StudyWarning, ...] = ()
    cohort: Cohort | None = None
    cells: pl.DataFrame | None = None
    """The results, with the numbers of their sets in `cohort.sets`."""


def make(display: Display, data: AdamData) -> Output:
    """Make one display from ADaM."""
    shell = display.options
    assert isinstance(shell, Shell)
    with located(display.where):
        whole = shell.choose(display, data)
        sections = list(shell.build(whole)) or [whole.no_data()]
        cells = None if display.kind == "listing" else results.gather(display.id, whole.results)
    datasets = tuple(dict.fromkeys(["ADSL", shell.dataset.upper()]))
    report = Report(
        id=display.id,
        number=display.number,
        title=display.title,
        protocol=display.protocol,
        population=shell.population,
        sections=sections,
        footnotes=[note.text for note in shell.footnotes if not (note.when or note.naming)],
        source=f"Source: {', '.join(datasets)}",
        paper=shell.paper,
    )
    numbers = None if cells is None else cells.drop(OF, AMONG)
    return Output(report, numbers, datasets, _one_of_each_kind(whole.warnings), whole, cells)


def _one_of_each_kind(warnings: list[StudyWarning]) -> tuple[StudyWarning, ...]:
    """A spec accepts a warning by its display and kind, so the pages share one."""
    merged = []
    for kind in dict.fromkeys(warning.kind for warning in warnings):
        own = [warning for warning in warnings if warning.kind == kind]
        messages = list(dict.fromkeys(warning.message for warning in own))
        more = len(messages) - MOST_PLACES
        message = "; ".join(messages[:MOST_PLACES]) + f"; and {more} more" * (more > 0)
        subjects = sorted({subject for warning in own for subject in warning.subjects})
        merged.append(replace(own[0], message=message, subjects=tuple(subjects)))
    return tuple(merged)
