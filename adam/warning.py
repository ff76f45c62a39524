"""A result that rests on a guess, or contradicts other data: what is printed, and how a spec accepts it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import click

__all__ = ["StudyWarning"]

SHOWN_SUBJECTS = 10
ADAM_BUILD, ADAM_EXPORT, TLF_BUILD = "adam build", "adam export", "tlf build"
# Which command gives a kind decides which one says that its acceptance is no longer needed.
DISPLAY_KINDS = (
    "denominator-unknown",
    "group-spans-periods",
    "model-not-fitted",
    "older-than-spec",
    "order-differs",
    "pooling-undeclared",
    "records-doubtful",
    "visit-unattended",
    "where-unclear",
)
SHARED_KINDS = ("blank-left-out", "mixed-units", "never-met")
CONFORMANCE = "conformance-"

strict_option = click.option(
    "--strict", is_flag=True, help="Exit with status 1 if there is a warning that the spec does not accept."
)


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


def unaccepted(warnings: Iterable[StudyWarning], accepted: Mapping[str, str]) -> list[StudyWarning]:
    return [warning for warning in dict.fromkeys(warnings) if not warning.reason(accepted)]


def accepted_notes(warnings: Collection[StudyWarning], accepted: Mapping[str, str]) -> list[str]:
    """One line for each entry of `accept_warnings` that is in use."""
    covered: dict[str, dict[str, None]] = {}
    for warning in warnings:
        if warning.reason(accepted):
            covered.setdefault(warning.id if warning.id in accepted else warning.kind, {})[warning.id] = None
    return [
        f"accepted [{', '.join(ids) if len(ids) <= 3 else f'{key}, {len(ids)} times'}]: "
        + " ".join(accepted[key].split())
        for key, ids in covered.items()
    ]


def unused_notes(warnings: Collection[StudyWarning], accepted: Iterable[str], command: str) -> list[str]:
    """The entries of `accept_warnings` that are `command`'s, and match none of all its `warnings`."""
    used = {key for warning in warnings for key in (warning.id, warning.kind)}
    return [
        f"accept_warnings in study.yaml has {key}, but there is no such warning"
        for key in accepted
        if key not in used and owner(key) == command
    ]


def owner(key: str) -> str | None:
    """The one command that gives the warnings with this id or kind."""
    about, _, kind = key.rpartition("/")
    if key in SHARED_KINDS:
        return None
    if kind in DISPLAY_KINDS or re.match("[tfl]-", about):
        return TLF_BUILD
    return ADAM_EXPORT if kind.startswith(CONFORMANCE) else ADAM_BUILD


def print_warnings(warnings: Collection[StudyWarning]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)
    if warnings:
        example = f"{{{next(iter(warnings)).id}: <your reason>}}"
        click.echo(f"To accept a warning, add to study.yaml: accept_warnings: {example}", err=True)


def counted(warnings: Collection[StudyWarning]) -> str:
    """What a command's last line says of them."""
    return f", with {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""
