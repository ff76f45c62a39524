"""Whether subjects move from one treatment to another by design, and what tells those treatments apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import polars as pl

from adam import sql
from adam.builders.steps.dose_review import BEFORE_TREATMENT
from adam.builders.steps.exposure import inert
from adam.scaffold.survey import Survey, has, literal, values

_MOST = 8
_BY = ["USUBJID", "period"]
# What may tell the treatments of one drug apart, as SQL. `--` is EX or EC.
_WAYS = {
    "FAST": "CASE --FAST WHEN 'Y' THEN ' FASTED' WHEN 'N' THEN ' FED' END",
    "DOSFRM": "' ' || --DOSFRM",
    "ROUTE": "' ' || --ROUTE",
    "DOSE": "' ' || --DOSE",
}


@dataclass
class Periods:
    variable: str
    names: list[str]
    given: pl.DataFrame
    """USUBJID, `period` and `treatment`."""
    source: str
    """The domain that names the treatments. Empty where EXTRT is enough."""
    summary: str
    """SQL for a treatment from a period's doses. Empty where TA names it."""


def find_periods(survey: Survey) -> Periods | None:
    ex = survey.exposure()
    if ex is None or not has(ex, "EXTRT", "EXSTDTC"):
        return None
    if has(ex, "EPOCH"):
        ex = ex.filter(~pl.col("EPOCH").str.contains(BEFORE_TREATMENT).fill_null(False))
    for variable in ("EPOCH", "VISIT"):
        if not has(ex, variable) or ex[variable].has_nulls() or not 2 <= ex[variable].n_unique() <= _MOST:
            continue
        doses = ex.with_columns(period=variable, place=pl.col("EXSTDTC").rank("dense").over("USUBJID"))
        names = doses.group_by("period").agg(pl.col("place").mean()).sort("place", "period")["period"]
        plain = doses.group_by(_BY).agg(pl.col("EXTRT").n_unique())["EXTRT"].max() == 1
        for index, (source, summary, given) in enumerate(_namings(survey, doses)):
            given = given.drop_nulls().sort(pl.col("period").cast(pl.Enum(names)))
            if _by_design(given, by_drug=index == 0):
                return Periods(variable, names.to_list(), given, source * (index > 0 or not plain), summary)
    return None


def _namings(survey: Survey, doses: pl.DataFrame) -> Iterator[tuple[str, str, pl.DataFrame]]:
    """Each way to name the treatments, the drugs alone first. A placebo beside a drug is only its dummy."""
    domain = "EX" if survey.domain("EX") is not None else "EC"
    placebos = values(doses.filter(inert(pl.col("EXTRT"))), "EXTRT")
    active = [f"{domain}TRT NOT IN ({', '.join(map(literal, placebos))})"] * bool(placebos)
    active += [f"{domain}DOSE IS DISTINCT FROM 0"] * (has(doses, "EXDOSE") and 0.0 in doses["EXDOSE"])
    own = doses.rename(lambda name: domain + name[2:] if name.startswith("EX") else name)
    for way in [
        "--TRT",
        *(f"CONCAT(--TRT, {way})" for name, way in _WAYS.items() if has(doses, f"EX{name}")),
    ]:
        name = way.replace("--", domain)
        summary = f"STRING_AGG(DISTINCT {name}, ' + ' ORDER BY {name})"
        if active:
            placebo = literal(placebos[0] if len(placebos) == 1 else "PLACEBO")
            summary = f"COALESCE({summary} FILTER (WHERE {' AND '.join(active)}), {placebo})"
        yield domain, summary, own.group_by(_BY).agg(treatment=sql.expression(summary, own.schema))
    ta, dm = survey.domain("TA"), survey.subjects()
    if ta is not None and has(ta, "ARM", "EPOCH", "ELEMENT") and has(dm, "ACTARM"):
        first = ta.unique(["ARM", "EPOCH"], keep="first")
        elements = first.select(ACTARM="ARM", period="EPOCH", treatment="ELEMENT")
        dosed = doses.select(_BY).unique().join(dm.select("USUBJID", "ACTARM"), on="USUBJID")
        yield "TA", "", dosed.join(elements, on=["ACTARM", "period"]).drop("ACTARM")


def _by_design(given: pl.DataFrame, *, by_drug: bool) -> bool:
    """A run-in, a titration or a reduced dose changes treatment too, but makes no period."""
    treatment = pl.col("treatment")
    orders = given.group_by("USUBJID").agg(treatment.unique(maintain_order=True), periods=pl.len())
    changed = orders.filter(treatment.list.len() > 1)
    single = not given["treatment"].str.contains(" + ", literal=True).any()
    if by_drug and single and changed["treatment"].list.first().n_unique() > 1:
        return True
    if changed.is_empty() or changed.height < orders.filter(pl.col("periods") > 1).height:
        return False
    pairs = {(a, b) for order in changed["treatment"].unique().to_list() for a, b in combinations(order, 2)}
    numbered = given["period"].str.contains(r"(?i)(period|treatment) *([0-9]|[ab]\b)").all()
    # In a fixed sequence all start alike, though some stop part of the way through a later period.
    fixed = numbered and orders["treatment"].list.first().n_unique() == 1
    return given["treatment"].n_unique() <= _MOST and (fixed or any((b, a) in pairs for a, b in pairs))
