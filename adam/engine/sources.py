"""Opening a dataset's source records, and the variables that any record can reach without a rule."""

from __future__ import annotations

from dataclasses import dataclass, replace

import polars as pl

from adam.derive.dates import add_date
from adam.derive.merges import merge
from adam.engine.frame import RuleFrame
from adam.engine.inputs import Inputs
from adam.engine.rule import Rule, placed
from adam.errors import AdamError
from adam.io import Dataset
from adam.spec.datasets import Source

# The position of the source record that a record stands for; a record made from several lists them in ROWS.
ROW, ROWS = "~row", "~rows"
# The subject's position in ADSL.
_SUBJECT = "~subject"


@dataclass(frozen=True)
class Origin:
    """A source dataset, and the number of its first record among all the sources'."""

    dataset: Dataset
    """Without its records."""
    frame: pl.DataFrame
    """Only the variables that identify a record, unless it is to be traced."""
    first: int

    @classmethod
    def after(cls, earlier: list[Origin], dataset: Dataset, *, whole: bool) -> Origin:
        kept = [
            n for n in dataset.frame.columns if whole or n in ("USUBJID", "ASEQ", f"{dataset.name[:2]}SEQ")
        ]
        first = sum(origin.frame.height for origin in earlier)
        return cls(replace(dataset, frame=dataset.frame.clear()), dataset.frame.select(kept), first)

    @property
    def sequence(self) -> str | None:
        return next(
            (name for name in ("ASEQ", f"{self.dataset.name[:2]}SEQ") if name in self.frame.columns), None
        )


def open_dataset(inputs: Inputs, name: str, *, subjects: bool) -> RuleFrame:
    """Another dataset, to look things up in. With `subjects`, it can reach ADSL's variables."""
    dataset = inputs.dataset(name)
    domains = [] if inputs.is_adam(name) else [dataset.name[:2]]
    return RuleFrame(
        dataset.name, dataset.frame.clone(), inputs, implied_rule if subjects else _local_rule, domains
    )


def open_sources(
    inputs: Inputs, name: str, sources: list[Source], places: list[str]
) -> tuple[RuleFrame, list[Origin]]:
    parts, origins, domains = [], list[Origin](), list[str]()
    fallback = _local_rule if name == "ADSL" else implied_rule
    for source, place in zip(sources, places, strict=True):
        with placed(place):
            if source.dataset:
                dataset = inputs.dataset(source.dataset)
                part = open_dataset(inputs, source.dataset, subjects=name != "ADSL")
                inputs.store.release(dataset.name)
            else:
                dataset = _returned(inputs, source)
                part = RuleFrame(dataset.name, dataset.frame.clone(), inputs, fallback)
            if "USUBJID" not in part.frame.columns:
                raise AdamError(
                    f"{dataset.name} has no USUBJID", remedy="A source needs one on every record."
                )
            origin = Origin.after(origins, dataset, whole=inputs.tracing)
            columns = [name for name in part.frame.columns if name not in source.set]
            values = {key: part.sql(text) for key, text in source.set.items()}
            chosen = pl.lit(part.values(part.condition(source.where)))
            records = part.frame.with_row_index(ROW, origin.first).filter(chosen)
            inputs.review.count(f"Read from {dataset.name}", part.frame.height)
            inputs.review.count(
                f"Left out of {dataset.name} by its `where`", records.height - part.frame.height
            )
            parts.append(records.with_columns(**values).select(*columns, ROW, *values))
            origins.append(origin)
            domains += [domain for domain in part.domains if domain not in domains]
    if name != "ADSL" and len(parts) > 1:
        # A variable of ADSL that only some sources hold would be missing on the others' records.
        adsl = inputs.dataset("ADSL").frame
        held = {column for part in parts for column in part.columns}
        lacking = [[c for c in adsl.columns if c in held and c not in part.columns] for part in parts]
        parts = [
            merge(part, adsl.select("USUBJID", *absent), by=["USUBJID"]) if absent else part
            for part, absent in zip(parts, lacking, strict=True)
        ]
    return RuleFrame(name, _stack(parts, places[0]), inputs, fallback, domains), origins


def _returned(inputs: Inputs, source: Source) -> Dataset:
    name = source.function or ""
    frame = inputs.call(name, source.datasets)
    if not isinstance(frame, pl.DataFrame):
        raise AdamError(f"{name} returned {type(frame).__name__}", remedy="Return a polars DataFrame.")
    # Sorted, as a join or a grouping in the function may return its rows in any order.
    return Dataset(f"{name}()", frame.sort(frame.columns))


def _stack(parts: list[pl.DataFrame], place: str) -> pl.DataFrame:
    kinds: dict[str, pl.DataType] = {}
    for part in parts:
        for name, dtype in part.schema.items():
            kind = pl.Float64() if dtype.is_numeric() and name != ROW else dtype
            if len(parts) > 1 and part[name].count() and kinds.setdefault(name, kind) != kind:
                raise AdamError(
                    f"{name} has different types in the sources", where=place, remedy="Convert it with `set`."
                )
    return pl.concat(
        [part.cast({k: v for k, v in kinds.items() if k in part.columns}) for part in parts],
        how="diagonal_relaxed",
    )


def implied_rule(data: RuleFrame, name: str) -> Rule | None:
    """A variable of ADSL, or one that the record's own variables imply."""
    if name[0] not in "_~" and data.name != "ADSL":
        adsl = data.inputs.dataset("ADSL").frame
        if name in adsl.columns:
            return Rule(
                lambda: adsl[name].gather(data.values(data.col(_SUBJECT))), "", copy_of=f"ADSL.{name}"
            )
    if name == _SUBJECT:
        positions = data.inputs.dataset("ADSL").frame.select("USUBJID").with_row_index(name)
        return Rule(lambda: merge(data.frame.select("USUBJID"), positions, by=["USUBJID"])[name], "")
    return _local_rule(data, name)


def _local_rule(data: RuleFrame, name: str) -> Rule | None:
    if name.startswith("_"):
        # `_DTC` is whichever of LBDTC, VSDTC, ... the record has.
        held = {*data.frame.columns, *data.source_columns()}
        found = [domain + name[1:] for domain in data.domains if domain + name[1:] in held]
        if found:
            return Rule(
                lambda: pl.coalesce(map(data.col, found)) if found[1:] else data.col(found[0]),
                "",
                copy_of=", ".join(f"{n[:2]}.{n}" for n in found),
            )
    prefix, suffix = name.removesuffix("M").removesuffix("DT"), "DTM" if name.endswith("DTM") else "DT"
    if name.endswith(("DT", "DTM")) and name[0] != "~" and data.try_derive(f"{prefix}DTC"):
        return Rule(
            lambda: add_date(data.frame, data.col(f"{prefix}DTC"), "~")[f"~{suffix}"],
            f"{prefix}DTC, where it is complete.",
        )
    return None


def lineage(frame: pl.DataFrame) -> pl.Expr:
    """The positions of all the source records behind each record."""
    own = pl.concat_list(ROW).list.drop_nulls()
    return pl.coalesce(ROWS, own) if ROWS in frame.columns else own
