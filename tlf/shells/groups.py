"""Puts subjects and their records in the groups of a display."""

from __future__ import annotations

from dataclasses import dataclass

import polars as pl

from adam.errors import AdamError
from tlf.shells.variables import GROUP, Variables, meets, require
from tlf.spec.options import GroupSet


@dataclass(frozen=True)
class Group:
    label: str
    n: int
    """Its subjects in ADSL."""
    span: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label}\n(N={self.n})"


@dataclass(frozen=True)
class _Rule:
    label: str
    subjects: pl.Series
    records: pl.Series | None


def assign(
    groups: GroupSet, subjects: pl.DataFrame, records: pl.DataFrame, variables: Variables
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Subjects and records, each once for every group that it is in, with the Enum GROUP."""
    rules = _rules(groups, subjects, records, variables)
    labels = [rule.label for rule in rules] + ([groups.total] if groups.total else [])
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise AdamError(f"two groups are called {twice[0]}", remedy="Give each its own heading.")
    ids = subjects["USUBJID"]
    masks = []
    for rule in rules:
        of_members = records["USUBJID"].is_in(ids.filter(rule.subjects).implode())
        masks.append((rule.subjects, of_members if rule.records is None else of_members & rule.records))
    placed, held = ~meets(subjects), ~meets(records)
    for who, which in masks:
        placed, held = placed | who, held | which
    if groups.others == "total" or not (groups.by or groups.records or groups.columns):
        placed, held = meets(subjects), meets(records)
    if groups.others == "error":
        _refuse_strays(subjects.filter(~placed), "subjects of the population", groups.by)
        _refuse_strays(records.filter(~held), "records", [*groups.by, *filter(None, [groups.records])])
    if groups.total:
        masks.append((placed, held))

    def stack(frame: pl.DataFrame, side: int) -> pl.DataFrame:
        kind = pl.Enum(labels)
        parts = [
            frame.filter(mask[side]).with_columns(pl.lit(label, kind).alias(GROUP))
            for label, mask in zip(labels, masks, strict=True)
        ]
        return pl.concat(parts or [frame.clear().with_columns(pl.lit(None, kind).alias(GROUP))])

    return stack(subjects, 0), stack(records, 1)


def _rules(
    groups: GroupSet, subjects: pl.DataFrame, records: pl.DataFrame, variables: Variables
) -> list[_Rule]:
    require(subjects, groups.by)
    own = variables.text(records, groups.records) if groups.records else None
    sources = [(subjects, name) for name in groups.by] or [
        (records, name) for name in [groups.records] if name
    ]
    ordered = [variables.shown(frame, [name])[name] for frame, name in sources]
    rules = []
    for label in dict.fromkeys(label for values in ordered for label in values.drop_nulls().unique().sort()):
        who = meets(subjects)
        if groups.by:
            who = pl.select(
                pl.any_horizontal(values.cast(pl.String).eq_missing(label) for values in ordered)
            )[:, 0]
        rules.append(_Rule(label, who, None if own is None else own.eq_missing(label)))
    for label, group in groups.columns.items():
        which = meets(records, group.records) if group.records else None
        rules.append(_Rule(label, meets(subjects, group.subjects), which))
    return rules


def _refuse_strays(strays: pl.DataFrame, what: str, names: list[str]) -> None:
    if strays.height:
        raise AdamError(
            f"{what} are in no group ({strays.height})",
            records=strays.select(*dict.fromkeys(["USUBJID", *names])),
            remedy="Add a group, narrow the display with subjects or where, or give its groups others: omit.",
        )
