"""A first adsl.yaml: arms, periods, dosing dates and disposition as the SDTM has them."""

from __future__ import annotations

import re

import polars as pl

from adam.builders.steps.dosing import BEFORE_TREATMENT
from adam.scaffold.survey import Survey, flow, has, literal, quoted, values

_NO_ARM = "(?i)^(screen(ing)? ?fail(ure|ed)?s?|scrnfail|not (assigned|randomi[sz]ed|treated)|notassgn)$"


def adsl(survey: Survey) -> list[str]:
    dm = survey.subjects()
    lines = [
        "# One record for each subject in DM. The defaults are listed in docs/builders.md.",
        "builder: adsl",
    ]
    periods = _periods(survey)
    variables = _crossover(survey, periods) if periods else _arms(survey, dm)
    if periods:
        survey.periods = len(periods[1])
        lines.append(survey.assume(f"this is a crossover study, with a period for each {periods[0]} in EX."))
        lines += ["periods:", *(f"  - {quoted(f'{periods[0]} = {literal(name)}')}" for name in periods[1])]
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
    arms = _ordered(named.filter(~named.str.contains(_NO_ARM)).to_list())
    lines = [
        survey.assume("the treatment groups are DM's arms, with placebo first. This list orders them.", 2),
        f"  TRT01P: {{codelist: &arms {flow(arms)}}}",
    ]
    if has(dm, "ACTARM"):
        return [*lines, "  TRT01A: {codelist: *arms}"]
    note = survey.assume("DM has no ACTARM, so each subject was treated as planned.", 2)
    return [*lines, note, "  TRT01A: {sql: TRT01P, codelist: *arms}"]


def _periods(survey: Survey) -> tuple[str, list[str]] | None:
    """The variable of EX, and its values in order, by which subjects move from one treatment to another."""
    ex = survey.exposure()
    if ex is None or not has(ex, "EXTRT", "EXSTDTC"):
        return None
    if has(ex, "EPOCH"):
        ex = ex.filter(~pl.col("EPOCH").str.contains(BEFORE_TREATMENT).fill_null(False))
    treatments = pl.col("EXTRT").n_unique()
    for name in ("EPOCH", "VISIT"):
        if not has(ex, name) or ex[name].has_nulls() or not 2 <= ex[name].n_unique() <= 8:
            continue
        one_at_a_time = ex.group_by("USUBJID", name).agg(treatments)["EXTRT"].max() == 1
        # In a crossover some subjects have the treatments in another order. In a run-in, none has.
        starts = ex.sort("EXSTDTC").group_by("USUBJID").agg(first=pl.col("EXTRT").first(), count=treatments)
        if one_at_a_time and starts.filter(pl.col("count") > 1)["first"].n_unique() > 1:
            places = ex.with_columns(place=pl.col("EXSTDTC").rank("dense").over("USUBJID"))
            return name, places.group_by(name).agg(pl.col("place").mean()).sort("place", name)[name].to_list()
    return None


def _crossover(survey: Survey, periods: tuple[str, list[str]]) -> list[str]:
    dm, ex = survey.subjects(), survey.exposure()
    assert ex is not None
    lines = [f"  TRT01A: {{codelist: &arms {flow(_ordered(values(ex, 'EXTRT')))}}}"]
    lines += [f"  TRT{n:02}A: {{codelist: *arms}}" for n in range(2, len(periods[1]) + 1)]
    if not has(dm, "ARM"):
        return [*lines, survey.assume("DM has no ARM, so there is no planned treatment.", 2)]
    lines.append(survey.assume("an arm's planned treatment in a period is the one that most of it had.", 2))
    given = ex.select("USUBJID", "EXTRT", periods[0]).unique().join(dm.select("USUBJID", "ARM"), on="USUBJID")
    for number, name in enumerate(periods[1], 1):
        counts = given.filter(pl.col(periods[0]) == name).group_by("ARM", "EXTRT").len().sort("len", "EXTRT")
        usual = dict(counts.select("ARM", "EXTRT").rows())
        table = ", ".join(
            f"{quoted(arm)}: {quoted(usual[arm]) if arm in usual else 'null'}" for arm in values(dm, "ARM")
        )
        lines.append(f"  TRT{number:02}P: {{map: {{from: ARM, values: {{{table}}}}}, codelist: *arms}}")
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
