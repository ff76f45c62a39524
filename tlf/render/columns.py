"""How wide each column is, and which columns share a page."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import polars as pl

from tlf.render.model import Column
from tlf.render.pages import Align, Slot, Span
from tlf.render.text import width, widths, wrap

GAP = 2
INDENT = 2
LONGEST_WORD = 24
"""A longer word may be broken."""
LONGEST_NUMBER = 32
"""A longer cell is prose, even if it starts with a digit."""
NARROWEST_TEXT, NARROWEST_LABEL = 12, 26
MOST_PADDING = 14
LONG_TEXT, NUMBER_PADDING = 44, 4
"""A column grows past `LONG_TEXT` only while each column of numbers keeps this much extra space."""


@dataclass(frozen=True)
class Measure:
    """What a column needs, in characters."""

    column: Column
    least: int
    content: int
    """Enough that no cell wraps."""
    heading: int
    """Enough that the heading does not wrap either."""
    whole: int
    fraction: int
    """The most that its numbers take before the decimal point (`whole`), and from it on."""
    stub: bool


def whole_digits(line: pl.Expr) -> pl.Expr:
    """The characters before the decimal point of the number that starts a line; null if none does."""
    start = line.str.extract(r"^([^\pL\d.]*(?:\d{1,3}(?:,\d{3})+\b|\d+))")
    return pl.when(widths(line) <= LONGEST_NUMBER).then(widths(start))


def measure(columns: Sequence[Column], rows: pl.DataFrame, page: int) -> list[Measure]:
    line, indent = pl.col("line"), pl.col("indent")
    whole = whole_digits(line)
    queries = [
        rows.lazy()
        .select(line=column.key, indent=pl.col("_indent") * (INDENT if place == 0 else 0))
        .unique()
        .with_columns(line.str.split("\n"))
        .explode("line")
        .select(
            content=(widths(line) + indent).max(),
            word=(line.str.split(" ").list.eval(widths(pl.element())).list.max() + indent).max(),
            whole=whole.max() if column.align == "decimal" else 0,
            fraction=(widths(line) - whole).max() if column.align == "decimal" else 0,
        )
        .fill_null(0)
        for place, column in enumerate(columns)
    ]
    # Without row labels a further page of columns could not be read, so the first column stands in.
    labelled = any(column.stub for column in columns)
    measures = []
    for place, (column, found) in enumerate(zip(columns, pl.collect_all(queries), strict=True)):
        content, word, before, after = found.row(0)
        content = max(content, before + after, 1)
        narrowest = NARROWEST_LABEL if place == 0 and column.stub else NARROWEST_TEXT
        word = max(word, *map(width, column.heading.replace("\n", " ").split(" ")))
        least = max(min(content, narrowest), min(word, LONGEST_WORD), before + after)
        if place == 0 and rows["_indent"].max():
            least = max(least, NARROWEST_LABEL)  # so that "(continued)" fits
        heading = max(map(width, column.heading.split("\n")))
        if column.width is not None:
            least = content = heading = max(min(column.width, page - GAP), before + after, 2)
        stub = column.stub or (place == 0 and not labelled)
        measures.append(Measure(column, least, content, heading, before, after, stub))
    return [replace(item, least=min(item.least, page - GAP)) for item in _widen_for_spans(measures)]


def _widen_for_spans(measures: list[Measure]) -> list[Measure]:
    widened = []
    for span, run in groupby(measures, lambda item: item.column.span):
        group = list(run)
        room = _size(group) - GAP
        word = min(max(map(width, span.replace("\n", " ").split(" "))), LONGEST_WORD)
        line = max(map(width, span.split("\n")))
        needed, wished = (max(0, -((room - size) // len(group))) for size in (word, line))
        widened += [
            replace(item, least=item.least + needed, heading=max(item.heading, item.least + wished))
            for item in group
        ]
    return widened


def _size(measures: Sequence[Measure]) -> int:
    return sum(item.least + GAP for item in measures)


def split(measures: list[Measure], page: int) -> list[list[Measure]]:
    """The columns of each page across: as few pages as will do, evenly filled, each with the stub."""
    if _size(measures) <= page:
        return [measures]
    stubs = [item for item in measures if item.stub]
    while stubs and any(_size([*stubs, item] if item not in stubs else stubs) > page for item in measures):
        stubs.pop()
    room = page - _size(stubs)
    units: list[list[Measure]] = []
    for span, run in groupby((item for item in measures if item not in stubs), lambda item: item.column.span):
        group = list(run)
        units += [group] if span and _size(group) <= room else [[item] for item in group]
    fewest = len(_pack(units, room))
    packings = (_pack(units, limit) for limit in range(max(map(_size, units)), room + 1))
    even = next(packing for packing in packings if len(packing) == fewest)
    return [[item for item in measures if item in stubs or item in part] for part in even]


def _pack(units: list[list[Measure]], room: int) -> list[list[Measure]]:
    parts: list[list[Measure]] = []
    for unit in units:
        if not parts or _size(parts[-1] + unit) > room:
            parts.append([])
        parts[-1] += unit
    return parts


def fit(parts: list[list[Measure]], page: int) -> dict[str, int]:
    """Each column's width. Room to spare goes first to cells and then to headings, the narrowest first."""
    sizes = {item.column.key: item.least for part in parts for item in part}
    rounds: list[tuple[Callable[[Measure], int], int]] = [
        (lambda item: min(item.content, LONG_TEXT), 0),
        (lambda item: item.heading, 0),
        (lambda item: item.content, NUMBER_PADDING),
    ]
    keys = [[item.column.key for item in part] for part in parts]
    numbers = [sum(item.column.align == "decimal" for item in part) for part in parts]
    for wish, padding in rounds:
        wishes = {item.column.key: wish(item) for part in parts for item in part}
        while wanting := [key for key in wishes if sizes[key] < wishes[key]]:
            key = min(wanting, key=sizes.__getitem__)
            if all(
                sum(sizes[other] + GAP for other in part) + padding * count < page
                for part, count in zip(keys, numbers, strict=True)
                if key in part
            ):
                sizes[key] += 1
            else:
                del wishes[key]
    return sizes


def place(part: list[Measure], sizes: dict[str, int], page: int) -> tuple[int, list[Slot], list[Span]]:
    """A page's columns spread over its width; a narrow table is centred instead. First comes the indent."""
    cells = [sizes[item.column.key] + GAP for item in part]
    total = sum(cells) + MOST_PADDING * len(part)
    total = page if total > 0.75 * page else total
    # Columns of numbers look best equally wide.
    numbers = [index for index, item in enumerate(part) if item.column.align == "decimal"]
    level = max((cells[index] for index in numbers), default=0)
    if sum(cells) + sum(level - cells[index] for index in numbers) <= total:
        cells = [level if index in numbers else cell for index, cell in enumerate(cells)]
    each, odd = divmod(total - sum(cells), len(part))
    cells = [cell + each + (odd if index == 0 else 0) for index, cell in enumerate(cells)]

    slots = []
    for index, (item, cell) in enumerate(zip(part, cells, strict=True)):
        column, size = item.column, sizes[item.column.key]
        before = min(index, 1) if column.align == "left" else (cell - size) // 2
        heading_room = before + size - 1 if column.align == "right" else cell - GAP
        align: Align = "left" if column.align == "decimal" else column.align
        heading_align: Align = "center" if column.align == "decimal" else column.align
        heading = wrap(column.heading, heading_room) if column.heading else []
        slots.append(Slot(column.key, align, before, size, cell - size - before, heading, heading_align))
    spans = []
    for span, run in groupby(zip(part, cells, strict=True), lambda pair: pair[0].column.span):
        group = [cell for _, cell in run]
        spans.append(Span(wrap(span, sum(group) - GAP) if span else [], len(group), sum(group)))
    return (page - total) // 2, slots, spans
