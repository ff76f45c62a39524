"""A result that rests on a guess, or contradicts other data: what is printed, and how a spec accepts it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

SHOWN_SUBJECTS = 10


@dataclass(frozen=True)
class StudyWarning:
    kind: str
    """Such as `no-baseline`. Each is explained in docs/warnings.md."""
    about: str
    """The dataset, domain or display."""
    message: str
    remedy: str
    subjects: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.about}/{self.kind}"

    def reason(self, accepted: Mapping[str, str]) -> str | None:
        """Why the spec accepts it, by its id or by its kind alone."""
        return accepted.get(self.id) or accepted.get(self.kind)

    def stored(self) -> dict[str, Any]:
        return asdict(self) | {"subjects": list(self.subjects)}

    @classmethod
    def restored(cls, stored: Iterable[Mapping[str, Any]]) -> list[StudyWarning]:
        return [cls(**{**entry, "subjects": tuple(entry["subjects"])}) for entry in stored]

    def __str__(self) -> str:
        lines = [f"[{self.id}] {self.message}"]
        if self.subjects:
            more = len(self.subjects) - SHOWN_SUBJECTS
            lines.append(
                f"Subjects: {', '.join(self.subjects[:SHOWN_SUBJECTS])}{f' and {more} more' * (more > 0)}"
            )
        return "\n  ".join([*lines, self.remedy])
