"""Laboratory results: findings, with eGFR, toxicity grades and Hy's law."""

from __future__ import annotations

from functools import partial

import polars as pl

from adam import sql
from adam.builders import findings
from adam.builders.steps.computed import Formula
from adam.builders.steps.parameters import by_code, require_parameter
from adam.builders.steps.ranges import off_the_bound
from adam.derive import formulas
from adam.derive.liver import hys_law
from adam.derive.ranges import grade, signed_grade
from adam.derive.selection import evaluate, flag
from adam.derive.units import refuse_mixed_units
from adam.engine.context import BuildContext
from adam.errors import AdamError, Problems, nearest
from adam.spec.document import Document
from adam.spec.findings import Adlb, HysLaw, Term, Toxicity
from adam.spec.load import STANDARD

FORMULAS = {
    "egfr": Formula(
        formulas.egfr,
        {"creatinine": ["umol/L"], "age": ["years"], "sex": []},
        "CKD-EPI 2021",
        "mL/min/1.73m2",
    )
}


def build(context: BuildContext[Adlb]) -> None:
    units = _offer_grades(context, context.spec.toxicity) if context.spec.toxicity else {}
    if rule := context.spec.hys_law:
        first, second = sql.words(rule.transaminase), sql.words(rule.bilirubin)
        words = f"Y on a record where {first}, and on one within {rule.days} days after it where {second}."
        words += f" Not if on the second's day {sql.words(rule.unless)}." if rule.unless else ""
        words += f" Direct bilirubin on that day must be at least {rule.direct_share} of it." * bool(
            rule.direct
        )
        context.data.offer("HYLAWFL", words, partial(_hys_law, context, rule), plan=rule.plan, across=True)
        context.shown.append("HYLAWFL")
    findings.build(context, FORMULAS)
    problems = Problems()
    for (direction, code), allowed in units.items():
        with problems.catch(), context.at("toxicity", direction, code):
            require_parameter(context, code, allowed)
    problems.raise_any()


def _hys_law(context: BuildContext[Adlb], rule: HysLaw) -> pl.Expr:
    data = context.data
    with context.at("hys_law"):
        data.derive("ADT")
        observed = data.optional("DTYPE").is_null()
        texts = {key: getattr(rule, key) for key in ("transaminase", "bilirubin", "unless", "direct")}
        conditions = {key: data.condition(text) & observed for key, text in texts.items() if text}
        if rule.direct and data.try_derive("AVALU"):
            both = data.frame.filter(conditions["bilirubin"] | conditions["direct"])
            both = both.filter(conditions["bilirubin"].any().over("USUBJID", "ADT"))
            remedy = "Convert one with the parameter's `value`, since `direct_share` compares them."
            refuse_mixed_units(both, "AVAL", "AVALU", ["USUBJID", "ADT"], remedy)
        return flag(pl.lit(hys_law(data.frame, days=rule.days, direct_share=rule.direct_share, **conditions)))


def _criteria(context: BuildContext[Adlb], name: str) -> dict[str, Term]:
    standard = {path.stem: path for path in (STANDARD / "criteria").glob("*.yaml")}
    path = standard.get(name, context.study.folder / name)
    if not path.is_file():
        raise AdamError(
            f"there are no criteria {name}",
            remedy=f"Use {', '.join(sorted(standard))} or a file in the spec folder.",
        )
    if name not in standard:
        context.data.inputs.files.add(path)
    document = Document.read(path)
    return document.validate(dict[str, Term], document.data)


def _offer_grades(context: BuildContext[Adlb], toxicity: Toxicity) -> dict[tuple[str, str], list[str]]:
    """Gives the units that each direction's parameters must be in."""
    data, problems, units = context.data, Problems(), {}
    with context.at("toxicity", "criteria"):
        table = _criteria(context, toxicity.criteria)
    data.offer("_FASTING", "--FAST, where the source has it.", lambda: data.optional("_FAST"))

    def graded(direction: str) -> pl.Series:
        grades = pl.repeat(None, data.frame.height, dtype=pl.Int8, eager=True)
        codes = data.values(data.col("PARAMCD")).to_frame("code").with_row_index("row")
        values, some = off_the_bound(context), grades.is_not_null()
        for (code,), part in codes.partition_by("code", as_dict=True).items():
            if term := getattr(toxicity, direction).get(code):
                with context.at("toxicity", direction, code):
                    criteria = {level: data.sql(text) for level, text in table[term].grades.items()}
                    read = {data.derive("AVAL")}.union(
                        *(test.meta.root_names() for test in criteria.values())
                    )
                    own = data.frame[sorted(read)].with_columns(AVAL=values)[part["row"]]
                    met = {level: pl.lit(evaluate(own, test)) for level, test in criteria.items()}
                    value = pl.when(pl.col("AVAL").is_not_null()).then(grade(met).cast(pl.Int8))
                    grades.scatter(part["row"], evaluate(own, value))
                    some.scatter(part["row"], evaluate(own, pl.any_horizontal(met.values())))
        data.review.warn(
            "left-out",
            f"A {direction} result meets a grade but gets none, as a higher one needs a range or a baseline",
            "Have the range entered, or give one under normal_ranges.",
            data.records(some & grades.is_null(), ["AVAL"]),
        )
        return grades.cast(pl.String)

    for direction, letter in (("low", "L"), ("high", "H")):
        terms: dict[str, str] = getattr(toxicity, direction)
        known = [name for name, term in table.items() if term.direction == direction]
        for code, term in terms.items():
            with problems.catch(), context.at("toxicity", direction, code):
                if term not in known:
                    raise AdamError(
                        f"{toxicity.criteria} has no {direction} term {term}", remedy=nearest(term, known)
                    )
                units[direction, code] = table[term].units
        data.offer(
            f"ATOXDSC{letter}",
            f"The term for a {direction} value of the parameter.",
            partial(by_code, data, terms),
        )
        words = f"The grade of ATOXDSC{letter} by the criteria {toxicity.criteria}, from the value alone."
        data.offer(f"ATOXGR{letter}", words, partial(graded, direction), plan=toxicity.plan)
        context.shown += [f"ATOXDSC{letter}", f"ATOXGR{letter}", f"BTOXGR{letter}?"]
    problems.raise_any()

    def combined() -> pl.Expr:
        terms = (data.col(name).is_not_null() for name in ("ATOXDSCL", "ATOXDSCH"))
        return signed_grade(data.col("ATOXGRL"), data.col("ATOXGRH"), *terms)

    data.offer("ATOXGR", "ATOXGRH, or ATOXGRL with a minus sign.", combined, plan=toxicity.plan)
    context.shown += ["ATOXGR", "BTOXGR?"]
    return units
