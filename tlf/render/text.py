"""Measuring and wrapping text that is set in a fixed-width font."""

from __future__ import annotations

import re

import polars as pl

# East Asian scripts and emoji take two character cells.
WIDE = "[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\U0001f300-\U0003fffd]"
_CONTROL = "[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]"
_RETURN = "\r\n?"
_wide = re.compile(WIDE)


def clean(text: str) -> str:
    """Text with one kind of line break, and a space for each character that cannot be printed."""
    return re.sub(_CONTROL, " ", re.sub(_RETURN, "\n", text)).rstrip(" \n")


def cleaned(text: pl.Expr) -> pl.Expr:
    """`clean` for a column, in which null is blank."""
    text = text.cast(pl.String).fill_null("").str.replace_all(_RETURN, "\n")
    return text.str.replace_all(_CONTROL, " ").str.strip_chars_end(" \n")


def width(line: str) -> int:
    return len(line) if line.isascii() else len(line) + len(_wide.findall(line))


def widths(line: pl.Expr) -> pl.Expr:
    return (line.str.len_chars() + line.str.count_matches(WIDE)).cast(pl.Int64)


def wrap(text: str, room: int, hang: int = 0) -> list[str]:
    """Lines no wider than `room`; those that continue a line are indented by `hang`."""
    lines = []
    hang = hang if room > 4 * hang else 0
    for rest in text.split("\n"):
        while width(rest) > room and len(rest.strip(" ")) > 1:
            cut = _cut(rest, room)
            lines.append(rest[:cut].rstrip(" "))
            rest = rest[cut:].lstrip(" ")
            if rest and width(rest.partition(" ")[0]) + hang <= room:
                rest = " " * hang + rest
        lines.append(rest if width(rest) <= room else rest.strip(" "))
    return lines


def _cut(line: str, room: int) -> int:
    """Where to end a line: at a space if there is one, else after punctuation, else at the edge."""
    fits = room
    while fits > 1 and width(line[:fits]) > room:
        fits -= 1
    start = len(line) - len(line.lstrip(" "))
    if (space := line.rfind(" ", start, fits + 1)) > 0:
        return space
    mark = max(line.rfind(sign, start + 1, fits) for sign in "/-,;_")
    return mark + 1 if mark > 0 else fits
