"""What a folder of SDTM holds, and the assumptions that a first spec makes about it."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field

import polars as pl

from adam.errors import AdamError
from adam.io import Sdtm


def quoted(text: str) -> str:
    """Text as a YAML scalar that is safe inside brackets."""
    plain = (
        re.fullmatch(r"[A-Za-z][\w ./()'=<>+-]*", text) and text.lower() != "null" and text == text.strip()
    )
    return text if plain else json.dumps(text, ensure_ascii=False)


def literal(text: str) -> str:
    """Text as an SQL constant."""
    return "'" + text.replace("'", "''") + "'"


def flow(items: list[str]) -> str:
    return f"[{', '.join(map(quoted, items))}]"


def has(frame: pl.DataFrame | None, *names: str) -> bool:
    """Whether each of these variables is there, with at least one value."""
    return frame is not None and all(name in frame.columns and frame[name].count() > 0 for name in names)


def values(frame: pl.DataFrame | None, name: str) -> list[str]:
    return (
        frame[name].drop_nulls().unique().sort().to_list() if frame is not None and has(frame, name) else []
    )


@dataclass
class Survey:
    sdtm: Sdtm
    assumptions: list[str] = field(default_factory=list)
    periods: int = 1
    first_dose: pl.DataFrame | None = None
    """USUBJID and FIRST, as ISO 8601 text. None where nothing dates the treatment."""
    _frames: dict[str, pl.DataFrame | None] = field(default_factory=dict)

    def domain(self, name: str) -> pl.DataFrame | None:
        """A domain's records, or None if it is absent or empty. Faults in it are errors."""
        if name not in self._frames:
            self._frames[name] = None
            if name in self.sdtm.domains:
                frame = self.sdtm.load(name).frame
                self._frames[name] = frame if frame.height else None
        return self._frames[name]

    def exposure(self) -> pl.DataFrame | None:
        """EX, or else EC under EX's names."""
        ex = self.domain("EX")
        ec = self.domain("EC") if ex is None else None
        return ex if ec is None else ec.rename(lambda name: re.sub("^EC", "EX", name))

    def subjects(self) -> pl.DataFrame:
        dm = self.domain("DM")
        if dm is None:
            remedy = self.sdtm.unread("DM") or "Every study needs one."
            raise AdamError("there is no DM with records", where=self.sdtm.folder, remedy=remedy)
        return dm

    def assume(self, text: str, indent: int = 0) -> str:
        """Record an assumption, and give it as a comment for the spec."""
        text = " ".join(text.split())
        if text not in self.assumptions:
            self.assumptions.append(text)
        return f"{' ' * indent}# Assumed: {text}"
