"""Laboratory results: findings, with eGFR, toxicity grades and Hy's law."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam.builders import findings
from adam.builders.draft import Draft
from adam.builders.steps.computed import Formula
from adam.builders.steps.parameters import by_code, require_parameter
from adam.derive import formulas
from adam.derive.liver import hys_law
from adam.derive.ranges import grade, signed_grade
from adam.derive.selection import flag
from adam.errors import AdamError, Problems, nearest
from adam.spec.document import Document
from adam.spec.findings import Adlb, HysLaw, Term, Toxicity
from adam.spec.load import STANDARD

FORMULAS = {"egfr": Formula(formulas.egfr, {"creatinine": ["umol/L"], "age": [], "sex": []}, "CKD-EPI 2021")}


def build(draft: Draft[Adlb]) -> None:
    units = _offer_grades(draft, draft.spec.toxicity) if draft.spec.toxicity else {}
    if rule := draft.spec.hys_law:
        words = (
            f"Y on a record where {rule.transaminase}, and on one within {rule.days} days after it where "
            f"{rule.bilirubin}."
        )
        words += f" Not if on the second's day {rule.unless}." * bool(rule.unless)
        words += f" Direct bilirubin on that day must be at least {rule.direct_share} of it." * bool(
            rule.direct
        )
        draft.work.offer("HYLAWFL", words, partial(_hys_law, draft, rule), plan=rule.plan, across=True)
        draft.shown.append("HYLAWFL")
    findings.build(draft, FORMULAS)
    problems = Problems()
    for (direction, code), allowed in units.items():
        with problems.catch(), draft.at("toxicity", direction, code):
            require_parameter(draft, code, allowed)
    problems.raise_any()


def _hys_law(draft: Draft[Adlb], rule: HysLaw) -> pl.Expr:
    work = draft.work
    with draft.at("hys_law"):
        work.need("ADT")
        observed = work.optional("DTYPE").is_null()
        texts = {key: getattr(rule, key) for key in ("transaminase", "bilirubin", "unless", "direct")}
        conditions = {key: work.condition(text) & observed for key, text in texts.items() if text}
        return flag(pl.lit(hys_law(work.frame, days=rule.days, direct_share=rule.direct_share, **conditions)))


def _criteria(draft: Draft[Adlb], name: str) -> dict[str, Term]:
    standard = {path.stem: path for path in (STANDARD / "criteria").glob("*.yaml")}
    path = standard.get(name, draft.study.folder / name)
    if not path.is_file():
        raise AdamError(
            f"there are no criteria {name}",
            remedy=f"Use {', '.join(sorted(standard))} or a file in the spec folder.",
        )
    if name not in standard:
        draft.work.inputs.files.add(path)
    document = Document.read(path)
    return document.validate(dict[str, Term], document.data)


def _offer_grades(draft: Draft[Adlb], toxicity: Toxicity) -> dict[tuple[str, str], list[str]]:
    """Gives the units that each direction's parameters must be in."""
    work, problems, units = draft.work, Problems(), {}
    with draft.at("toxicity", "criteria"):
        table = _criteria(draft, toxicity.criteria)

    def graded(direction: str) -> pl.Series:
        grades = pl.repeat(None, work.frame.height, dtype=pl.Int8, eager=True)
        codes = work.values(work.col("PARAMCD")).to_frame("code").with_row_index("row")
        for (code,), part in codes.partition_by("code", as_dict=True).items():
            if term := getattr(toxicity, direction).get(code):
                with draft.at("toxicity", direction, code):
                    criteria = {level: work.sql(text) for level, text in table[term].grades.items()}
                    value = pl.when(work.col("AVAL").is_not_null()).then(grade(criteria).cast(pl.Int8))
                    own = work.frame.select(set(value.meta.root_names()))[part["row"]]
                    grades.scatter(part["row"], own.select(value).to_series())
        return grades.cast(pl.String)

    for direction, letter in (("low", "L"), ("high", "H")):
        terms: dict[str, str] = getattr(toxicity, direction)
        known = [name for name, term in table.items() if term.direction == direction]
        for code, term in terms.items():
            with problems.catch(), draft.at("toxicity", direction, code):
                if term not in known:
                    raise AdamError(
                        f"{toxicity.criteria} has no {direction} term {term}", remedy=nearest(term, known)
                    )
                units[direction, code] = table[term].units
        work.offer(
            f"ATOXDSC{letter}",
            f"The term for a {direction} value of the parameter.",
            partial(by_code, work, terms),
        )
        words = f"The grade of ATOXDSC{letter} by the criteria {toxicity.criteria}, from the value alone."
        work.offer(f"ATOXGR{letter}", words, partial(graded, direction), plan=toxicity.plan)
        draft.shown += [f"ATOXDSC{letter}", f"ATOXGR{letter}", f"BTOXGR{letter}?"]
    problems.raise_any()

    def combined() -> pl.Expr:
        terms = (work.col(name).is_not_null() for name in ("ATOXDSCL", "ATOXDSCH"))
        return signed_grade(work.col("ATOXGRL"), work.col("ATOXGRH"), *terms)

    work.offer("ATOXGR", "ATOXGRH, or ATOXGRL with a minus sign.", combined, plan=toxicity.plan)
    draft.shown += ["ATOXGR", "BTOXGR?"]
    return units
