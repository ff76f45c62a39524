"""A first adsl.yaml: arms, periods, dosing dates and disposition as the SDTM has them."""

from __future__ import annotations

import re

import polars as pl

from adam.builders.steps.dose_review import BEFORE_TREATMENT
from adam.builders.steps.enrolment import UNTREATED
from adam.scaffold.periods import Periods, find_periods
from adam.scaffold.survey import Survey, flow, has, literal, quoted, values


def adsl(survey: Survey) -> list[str]:
    dm = survey.subjects()
    lines = [
        "# One record for each subject in DM. The defaults are listed in docs/builders.md.",
        "builder: adsl",
    ]
    periods = find_periods(survey)
    variables = _crossover(survey, periods) if periods else _arms(survey, dm)
    if periods:
        survey.periods, by = len(periods.names), periods.variable
        lines.append(survey.assume(f"this is a crossover study, with a period for each {by} in EX."))
        lines += ["periods:", *(f"  - {quoted(f'{by} = {literal(name)}')}" for name in periods.names)]
    if early := [name for name in values(survey.exposure(), "EPOCH") if re.search(BEFORE_TREATMENT, name)]:
        epochs = ", ".join(map(literal, early))
        lines.append(survey.assume(f"treatment starts after {epochs}, whose doses do not count."))
        lines.append("dosed: " + quoted(f"_DOSED = 'Y' AND (EPOCH IS NULL OR EPOCH NOT IN ({epochs}))"))
    variables += [*_dosing(survey, dm), *_disposition(survey)]
    if has(dm, "AGE"):
        age = "AGE" if values(dm, "AGEU") in ([], ["YEARS"]) else "AAGE"
        lines.append("add: [AGEGR1N]")
        variables.append(f'  AGEGR1: {{categories: {{"<65": {age} < 65, ">=65": {age} >= 65}}}}')
    return [*lines, "variables:", *variables]


def _ordered(names: list[str]) -> list[str]:
    return sorted(set(names), key=lambda name: ("placebo" not in name.lower(), name))


def _arms(survey: Survey, dm: pl.DataFrame) -> list[str]:
    if not has(dm, "ARM"):
        return [
            survey.assume("DM has no ARM, so all subjects form one group.", 2),
            "  TRT01P: {sql: \"'All subjects'\", codelist: &arms [All subjects]}",
            "  TRT01A: {sql: TRT01P, codelist: *arms}",
        ]
    named = pl.Series([*values(dm, "ARM"), *values(dm, "ACTARM")], dtype=pl.String)
    arms = _ordered(named.filter(named.str.replace(UNTREATED, "") != "").to_list())
    lines = [
        survey.assume("the treatment groups are DM's arms, with placebo first. This list orders them.", 2),
        f"  TRT01P: {{codelist: &arms {flow(arms)}}}",
    ]
    if has(dm, "ACTARM"):
        return [*lines, "  TRT01A: {codelist: *arms}"]
    note = survey.assume("DM has no ACTARM, so each subject was treated as planned.", 2)
    return [*lines, note, "  TRT01A: {sql: TRT01P, codelist: *arms}"]


def _crossover(survey: Survey, periods: Periods) -> list[str]:
    dm, lines = survey.subjects(), []
    arms = f"&arms {flow(_ordered(values(periods.given, 'treatment')))}"

    def by_arm(arm: str, period: str) -> str:
        given = periods.given.filter(period=period).join(dm, on="USUBJID")
        counts = given.group_by(arm, "treatment").len().sort("len", "treatment")
        usual = {name: quoted(treatment) for name, treatment, _ in counts.rows()}
        table = ", ".join(f"{quoted(name)}: {usual.get(name, 'null')}" for name in values(dm, arm))
        return f"map: {{from: {arm}, values: {{{table}}}}}"

    if periods.source:
        lines.append(survey.assume(f"a period's treatment is named from {periods.source}.", 2))
    for n, name in enumerate(periods.names, 1):
        rule = ""
        if periods.source:
            where = quoted(f"{periods.variable} = {literal(name)}")
            rule = f"lookup: {{from: {periods.source}, where: {where}, summary: {quoted(periods.summary)}}}"
            rule = f"{rule if periods.summary else by_arm('ACTARM', name)}, only: TR{n:02}SDT IS NOT NULL, "
        lines.append(f"  TRT{n:02}A: {{{rule}codelist: {arms if n == 1 else '*arms'}}}")
    if not has(dm, "ARM"):
        return [*lines, survey.assume("DM has no ARM, so there is no planned treatment.", 2)]
    lines.append(survey.assume("an arm's planned treatment in a period is the one that most of it had.", 2))
    lines += [
        f"  TRT{n:02}P: {{{by_arm('ARM', name)}, codelist: *arms}}" for n, name in enumerate(periods.names, 1)
    ]
    return [*lines, "  TRTSEQP: ARM"]


def _dosing(survey: Survey, dm: pl.DataFrame) -> list[str]:
    ex = survey.exposure()
    if ex is not None and has(ex, "EXSTDTC"):
        survey.first_dose = ex.group_by("USUBJID").agg(FIRST=pl.col("EXSTDTC").min())
        lines = [survey.assume("the safety population is everyone with a dose in EX; placebo counts.", 2)]
        if ex["EXSTDTC"].has_nulls():
            known = "COALESCE(RFXSTDTC, _FIRSTDTC)" if has(dm, "RFXSTDTC") else "_FIRSTDTC"
            lines.append(
                survey.assume("some EX records have no start, so the first dose is the first dated one.", 2)
            )
            lines.append(f"  _FIRSTDTC: {known}")
    elif name := next((name for name in ("RFXSTDTC", "RFSTDTC") if has(dm, name)), None):
        survey.first_dose = dm.select("USUBJID", FIRST=name)
        lines = [survey.assume(f"there are no dates in EX, so treatment starts at DM's {name}.", 2)]
    else:
        note = survey.assume(
            "nothing dates the treatment, so everyone with an arm is in the safety population.", 2
        )
        return [note, "  SAFFL: {when: TRT01A IS NOT NULL, otherwise: N}"]
    if (survey.first_dose["FIRST"].str.len_chars() < 10).any():
        lines.append(survey.assume("a partial date of first dose is the first day that it could be.", 2))
        lines.append("  TRTSDT: {date: {impute: month}}")
    texts = [*values(ex, "EXSTDTC"), *values(ex, "EXENDTC")] or [
        *values(dm, "RFXENDTC"),
        *values(dm, "RFENDTC"),
    ]
    if any(len(text) < 10 for text in texts):
        lines.append(survey.assume("a partial date of last dose is the last day that it could be.", 2))
        lines.append("  TRTEDT: {date: {impute: month}}")
    return lines


def _disposition(survey: Survey) -> list[str]:
    ds = survey.domain("DS")
    if ds is None or not has(ds, "DSCAT", "DSDECOD"):
        return []
    return [survey.assume("DSCAT, DSSCAT, EPOCH and the dates say which event ends the study.", 2)]
