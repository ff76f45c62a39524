"""Text outside printable ASCII: replaced where the spec maps it, and reported where it does not."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

import polars as pl

from adam.errors import AdamError, Problems
from adam.io.writing import offending

_OUTSIDE = "[^ -~]"


class Ascii:
    def __init__(self, mapping: Mapping[str, str]) -> None:
        self.mapping = mapping
        # Longest first, so that a unit can be mapped apart from its letters.
        self._pattern = re.compile("|".join(map(re.escape, sorted(mapping, key=len, reverse=True))) or "(?!)")

    def text(self, text: str) -> str:
        return self._pattern.sub(lambda found: self.mapping[found[0]], text)

    def value(self, text: str) -> str:
        """A data value as it is submitted. XPT keeps no trailing blanks."""
        return self.text(text).rstrip(" ")

    def strict(self, text: str, what: str) -> str:
        mapped = self.value(text)
        if re.search(_OUTSIDE, mapped):
            raise _refusal(f"{what}, {text!r}, is not ASCII", mapped, None)
        return mapped

    def frame(self, name: str, frame: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, int]]:
        """The records as they are submitted, and how many values of each variable were changed."""
        problems, changed = Problems(), {}
        for values in frame.select(pl.col(pl.String)):
            distinct = values.unique()
            new = {old: self.value(old) for old in distinct.filter(distinct.str.contains(_OUTSIDE))}
            if left := [old for old, text in new.items() if re.search(_OUTSIDE, text)]:
                records = offending(frame, values.name, values.is_in(left))
                count = f"{records.height:,} record{'s' * (records.height > 1)}"
                message = f"{name}.{values.name} is not ASCII on {count}"
                problems.add(_refusal(message, "".join(new.values()), records))
            elif new:
                changed[values.name] = int(values.is_in(list(new)).sum())
                frame = frame.with_columns(values.replace({old: text or None for old, text in new.items()}))
        problems.raise_any()
        return frame, changed


def _refusal(message: str, text: str, records: pl.DataFrame | None) -> AdamError:
    found = sorted(set(re.findall(_OUTSIDE, text)))
    named = ", ".join(
        f"U+{ord(c):04X} {unicodedata.name(c, 'a control character').lower()}" for c in found[:10]
    )
    example = f"\\u{ord(found[0]):04x}" if ord(found[0]) <= 0xFFFF else f"\\U{ord(found[0]):08x}"
    return AdamError(
        f"{message}: {named}{', ...' * (len(found) > 10)}",
        records=records,
        remedy=f'Say what to write in its place in study.yaml: submission: {{ascii: {{"{example}": ...}}}}',
    )
