"""From chosen ADaM records back to their SDTM records and rules.

The dataset is derived again in memory with its links kept, so nothing extra is stored in ADaM.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from adam import sql
from adam.build.assemble import Built
from adam.build.store import InMemoryBuild, open_sdtm
from adam.engine.context import ParameterInfo
from adam.engine.lookups import matches, other_side
from adam.engine.schema import VariableInfo
from adam.engine.sources import ROW, lineage
from adam.errors import AdamError, located, nearest
from adam.spec.datasets import Adsl
from adam.spec.findings import Adpk
from adam.spec.load import load_spec
from adam.spec.variables import Lookup

MOST_RECORDS = 50


@dataclass(frozen=True)
class Evidence:
    """Records of one dataset, and what they were used for."""

    role: str
    dataset: str
    records: pl.DataFrame


@dataclass(frozen=True)
class Traced:
    dataset: str
    record: pl.DataFrame
    keys: list[str]
    variables: list[VariableInfo]
    rules: dict[str, ParameterInfo]
    """Those of its parameter and of its kind of derived record."""
    evidence: list[Evidence]


def trace(spec: Path, dataset: str, where: str, sdtm: Path | None = None) -> list[Traced]:
    study, name = load_spec(spec), dataset.upper()
    if name not in study.datasets:
        raise AdamError(f"the spec has no dataset {name}", where=spec, remedy=nearest(name, study.datasets))
    memory = InMemoryBuild(study, open_sdtm(study, sdtm), tracing=True)
    built = memory.built(name)
    with located("--where"):
        chosen = built.frame.with_columns(sql.condition(where, built.frame.schema).alias(ROW))[ROW].arg_true()
        if not 0 < len(chosen) <= MOST_RECORDS:
            remedy = f"Choose 1 to {MOST_RECORDS}, by {', '.join(built.keys[1:4])} for example."
            raise AdamError(f"{len(chosen)} records of {name} meet {where}", remedy=remedy)
    consulted = list(_consulted(built))
    return [_traced(memory, built, position, consulted) for position in chosen]


def _traced(
    memory: InMemoryBuild,
    built: Built,
    position: int,
    consulted: list[tuple[str, str, pl.DataFrame, pl.DataFrame]],
) -> Traced:
    context, record = built.context, built.frame[position]
    row = record.row(0, named=True)
    rules = {
        f"PARAMCD {code}": info for code, info in context.parameters.items() if code == row.get("PARAMCD")
    }
    kinds = [*(row.get("DTYPE") or "").split("/"), row.get("AVISIT")]
    rules |= {f"Derived record {key}": info for key, info in context.steps.items() if key in kinds}
    evidence = list(_sources(memory, built, [position], "Source"))
    if row.get("BASE") is not None and row.get("ABLFL") is None and "ABLFL" in context.data.frame.columns:
        by = context.data.derive_all(
            ["USUBJID", "PARAMCD", "BASETYPE?", *getattr(getattr(context.spec, "baseline", None), "by", [])]
        )
        frame = context.data.frame.select(*by, "ABLFL").with_row_index("position")
        baseline = frame.filter(pl.col("ABLFL") == "Y").join(
            frame[position].select(by), on=by, how="semi", nulls_equal=True
        )
        evidence += _sources(memory, built, baseline["position"].to_list(), "Baseline")
    for role, dataset, found, asking in consulted:
        records = found.join(asking[position], on=asking.columns, how="semi", nulls_equal=True)
        shown = [name for name in records.columns if not name.startswith(("~", "OWN_"))]
        if records.height:
            evidence.append(Evidence(role, dataset, records.select(shown)))
    return Traced(context.file.name, record, built.keys, built.variables, rules, evidence)


def _sources(memory: InMemoryBuild, built: Built, positions: list[int], role: str) -> Iterator[Evidence]:
    """The SDTM records behind these records, through any ADaM datasets in between."""
    context, frame = built.context, built.context.data.frame[positions]
    links: list[int] = (
        frame.select(lineage(frame).explode().drop_nulls().unique()).to_series().to_list()
        if ROW in frame.columns
        else []
    )
    for origin in context.origins:
        name = origin.dataset.name
        own = sorted(link - origin.first for link in links if 0 <= link - origin.first < origin.frame.height)
        if own and name in memory.spec.datasets:
            yield from _sources(memory, memory.built(name), own, f"{role}, through {name}")
        elif own and not name.endswith("()"):
            yield Evidence(role, name, origin.frame[own])
    # An event, or a record that a function made, names its source itself.
    if {"SRCDOM", "SRCSEQ"} <= set(built.frame.columns) and (
        context.spec.builder == "adtte" or any(s.function for s in context.spec.source)
    ):
        named = built.frame[positions].drop_nulls(["SRCDOM", "SRCSEQ"])
        for (name,), part in named.group_by("SRCDOM", maintain_order=True):
            source = memory.store.dataset(str(name)).frame.with_row_index(ROW)
            number = "ASEQ" if "ASEQ" in source.columns else next(c for c in source.columns if c[2:] == "SEQ")
            found = source.join(part, left_on=["USUBJID", number], right_on=["USUBJID", "SRCSEQ"], how="semi")
            if name in memory.spec.datasets:
                yield from _sources(
                    memory, memory.built(str(name)), found[ROW].to_list(), f"{role}, through {name}"
                )
            else:
                yield Evidence(role, str(name), found.drop(ROW))


def _consulted(built: Built) -> Iterator[tuple[str, str, pl.DataFrame, pl.DataFrame]]:
    """For each lookup: its role, its dataset, the records that may answer, and each of our records' keys."""
    context, data = built.context, built.context.data
    lookups = {
        name: v.lookup for name, v in context.variables.items() if v.lookup and name in data.derivations
    }
    spec = context.spec
    if isinstance(spec, Adsl) and "_FIRSTDTC" in data.derivations:
        lookups["the dates of dosing"] = Lookup.model_validate({"from": "EX", "value": "EXSTDTC || EXENDTC"})
    if isinstance(spec, Adpk):
        doses = {"from": spec.doses.dataset, "where": spec.doses.where, "value": "_STDTC || _DOSE"}
        lookups["the doses"] = Lookup.model_validate(doses)
    for name, lookup in lookups.items():
        try:
            found, asking, _ = matches(data, other_side(data, lookup), lookup)
        except AdamError:
            # The standard's lookup did not apply, or `finish` has dropped the variables that it matches on.
            continue
        yield f"Looked up for {name}", found.name, found.frame, asking
