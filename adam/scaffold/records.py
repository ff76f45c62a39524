"""A first spec for each domain of events, interventions or findings."""

from __future__ import annotations

import re

import polars as pl

from adam.scaffold.survey import Survey, flow, has, literal, quoted, values

# By domain: the dataset, its builder, and the label where the builder has none.
OCCURRENCES = {
    "AE": ("ADAE", "adae", ""),
    "CM": ("ADCM", "adcm", ""),
    "MH": ("ADMH", "admh", ""),
    "EX": ("ADEX", "occurrences", "Exposure Analysis Dataset"),
    "DV": ("ADDV", "occurrences", "Protocol Deviations Analysis Dataset"),
    "SU": ("ADSU", "occurrences", "Substance Use Analysis Dataset"),
}
FINDINGS = {
    "LB": ("ADLB", "adlb", ""),
    "VS": ("ADVS", "advs", ""),
    "EG": ("ADEG", "adeg", ""),
    "PC": ("ADPK", "adpk", ""),
    "QS": ("ADQS", "adeff", "Questionnaires Analysis Dataset"),
    "IS": ("ADIS", "findings", "Immunogenicity Analysis Dataset"),
}


def _head(domain: str, builder: str, label: str) -> list[str]:
    return [f"builder: {builder}", *([f"label: {label}", f"source: {domain}"] if label else [])]


def occurrences(survey: Survey, domain: str, frame: pl.DataFrame) -> list[str]:
    lines, variables, conditions = _head(domain, *OCCURRENCES[domain][1:]), [], []
    dated = survey.first_dose is not None
    for name, value in ((f"{domain}OCCUR", "N"), (f"{domain}STAT", "NOT DONE")):
        if value in values(frame, name):
            conditions.append(f"{name} IS DISTINCT FROM '{value}'")
    if conditions:
        lines += [
            survey.assume("records of what did not occur are left out."),
            f"where: {' AND '.join(conditions)}",
        ]
    if domain in ("AE", "CM") and has(frame, f"{domain}STDTC"):
        moved = ", or the first dose if that falls in the period" * dated
        variables += [
            survey.assume(f"a partial start of an AE or medication is its earliest day{moved}.", 2),
            f"  ASTDT: {{date: {{impute: month{', not_before: TRTSDT' * dated}}}}}",
        ]
        if has(frame, f"{domain}ENDTC"):
            variables.append(survey.assume("a partial end of an AE or medication is its latest day.", 2))
            variables.append("  AENDT: {date: {impute: month}}")
    if domain == "AE":
        if dated and has(frame, "AESTDTC"):
            lines.append(survey.assume("every AE from the first dose on is treatment-emergent."))
            lines.append("# on_treatment: {until: TRTEDT, days_after: 30}")
        else:
            variables.append(
                survey.assume("AEs cannot be dated against a dose, so all count as emergent.", 2)
            )
            variables.append("  TRTEMFL: \"'Y'\"")
        usual = ["MILD", "MODERATE", "SEVERE"]
        if other := sorted({value.upper() for value in values(frame, "AESEV")} - set(usual)):
            variables.append(survey.assume(f"severity rises in the order {', '.join(usual + other)}.", 2))
            variables.append(f"  ASEV: {{codelist: {flow(usual + other)}}}")
    return [*lines, *(["variables:", *variables] if variables else [])]


def findings(survey: Survey, domain: str, frame: pl.DataFrame) -> list[str]:
    lines, variables = _head(domain, *FINDINGS[domain][1:]), []
    lines += ["parameters:", *_parameters(survey, domain, frame)]
    if visits := _visits(frame):
        lines.append(
            f"# Analysis visits are the recorded ones: {', '.join(visits)}. For windows, see `windows`."
        )
    if domain == "PC":
        return [*lines, *_doses(survey)]
    if has(frame, f"{domain}STRESC") and frame[f"{domain}STRESC"].str.contains("^[<>]").any():
        lines.append(survey.assume("a result such as <0.05 has no numeric value."))
        lines.append("# limits: {below: half_limit, above: limit}")
    if has(frame, f"{domain}REPNUM", "VISITNUM"):
        lines.append(survey.assume("replicates at one time point are averaged."))
        lines.append('records: [{add: average, by: [VISITNUM, "ATPT?"], at_least: 2}]')
    lines.append(survey.assume("of several results at one visit and time point, the last is analysed."))
    order = '"VISITNUM?", "ATPTN?", "ADT?", "ADTM?", _SEQ'
    baseline, types = _baseline(survey, domain, frame)
    days = [
        int(day)
        for name in values(frame, "VISIT")
        for day in re.findall(r"(?i)(?:day|(?<![a-z])d) *-([1-3])\b", name)
    ]
    if survey.periods > 1 and days:
        lines.append(survey.assume(f"from Day -{max(days)} on, a result belongs to the period that follows."))
        lines.append(f"days_before_period: {max(days)}")
    if baseline is None:
        lines.append("baseline: null")
    else:
        lines += ["baseline:", *baseline, f"  order: [_RECENCY, {order}]"]
        if visits:
            first = min(0.0, frame.select(pl.col("VISITNUM").min() - 1).item())
            named = frame.filter(pl.col("VISIT").str.to_uppercase() == "BASELINE").drop_nulls("VISITNUM")
            name, number = named.select("VISIT", "VISITNUM").row(0) if named.height else ("Baseline", first)
            lines += [f"  visit: {name}", f"  visit_number: {number:g}"]
    if types:
        variables.append(f"  BASETYPE: {quoted(types)}")
    if visits:
        variables.append(f'  ANL01FL: {{flag: {{last: ["ABLFL?", "AWTDIFF? DESC", _WHEN, {order}]}}}}')
    return [*lines, *(["variables:", *variables] if variables else [])]


def _visits(frame: pl.DataFrame) -> list[str]:
    if not has(frame, "VISIT", "VISITNUM"):
        return []
    names = (
        frame.drop_nulls("VISIT").group_by("VISIT").agg(pl.col("VISITNUM").min()).sort("VISITNUM", "VISIT")
    )
    return [" ".join(name.split()) for name in names["VISIT"] if "UNSCHED" not in name.upper()]


def _baseline(survey: Survey, domain: str, frame: pl.DataFrame) -> tuple[list[str] | None, str]:
    """The baseline's settings, and the SQL for BASETYPE if there are several baselines."""
    if survey.first_dose is None or not has(frame, f"{domain}DTC"):
        if flag := next((domain + name for name in ("LOBXFL", "BLFL") if has(frame, domain + name)), None):
            note = survey.assume(f"{domain} cannot be dated against a dose, so {flag} marks its baseline.", 2)
            return [note, "  last_before: null", f"  where: {flag} = 'Y'"], ""
        survey.assume(
            f"{domain} cannot be dated against a dose and has no baseline flag, so it has no baseline."
        )
        return None, ""
    if survey.periods > 1:
        note = survey.assume("each period's baseline is its last result before that period's dose.", 2)
        return [note, "  last_before: APERSDTM"], "'PERIOD ' || APERIOD"
    lines = [
        survey.assume("the baseline is the last result up to the first dose.", 2),
        "  last_before: TRTSDTM",
    ]
    if has(frame, f"{domain}TPT"):
        # Time points that recur on days before the dose are postures or the like, not times after it.
        day = pl.col(f"{domain}DTC").str.head(10)
        early = frame.join(survey.first_dose, on="USUBJID").filter(day < pl.col("FIRST").str.head(10))
        points = early.group_by("USUBJID", f"{domain}TESTCD", day).agg(n=pl.col(f"{domain}TPT").n_unique())
        if points.height and points.select((pl.col("n") > 1).mean()).item() > 0.25:
            lines.append(survey.assume(f"each time point of {domain} has a baseline of its own.", 2))
            return lines, "COALESCE(ATPT, 'LAST')"
    return lines, ""


def _parameters(survey: Survey, domain: str, frame: pl.DataFrame) -> list[str]:
    """A line for each test, or several where one test code covers things that must not be pooled."""
    code, name, unit = f"{domain}TESTCD", f"{domain}TEST", f"{domain}STRESU"
    qualifiers = [domain + suffix for suffix in ("SPEC", "CAT", "STRESU") if has(frame, domain + suffix)]
    if has(frame, f"{domain}POS") and not has(frame, f"{domain}TPT"):
        qualifiers.append(f"{domain}POS")
    kinds = frame.select(code, *[name] * has(frame, name), *qualifiers).unique()
    kinds = kinds.sort(kinds.columns, nulls_last=True)
    taken, labels, lines = set(values(frame, code)), set(), []
    for (test,), rows in kinds.drop_nulls(code).group_by(code, maintain_order=True):
        parts = _split(rows, qualifiers)
        if len(parts) > 1:
            lines.append(survey.assume(f"{domain} test {test} is {len(parts)} parameters.", 2))
        for index, (part, conditions) in enumerate(parts):
            own = str(test)
            while index and own in taken:
                index += 1
                own = f"{str(test)[: 8 - len(str(index))]}{index}"
            taken.add(own)
            units = values(part, unit)[:1]
            words = [*(values(part, name)[:1] or [test])]
            words += [value for column, (value, _) in conditions.items() if column != unit]
            label = ", ".join(words) + "".join(f" ({text})" for text in units)
            label += f" [{own}]" * (label in labels)
            labels.add(label)
            keys = [f"label: {quoted(label)}", *[f"test: {quoted(str(test))}"] * (own != test)]
            if conditions:
                keys.append(f"where: {quoted(' AND '.join(text for _, text in conditions.values()))}")
            lines.append(f"  {quoted(own)}: {{{', '.join(keys)}}}")
    return lines


def _split(
    rows: pl.DataFrame, qualifiers: list[str]
) -> list[tuple[pl.DataFrame, dict[str, tuple[str, str]]]]:
    """Divide a test by each qualifier that varies. Records that lack it go with its first value."""
    for position, name in enumerate(qualifiers):
        if len(found := values(rows, name)) > 1:
            parts = []
            for value in found:
                with_blank = value == found[0] and rows[name].has_nulls()
                text = f"{name} = {literal(value)}"
                text = f"({text} OR {name} IS NULL)" if with_blank else text
                chosen = rows.filter((pl.col(name) == value).fill_null(with_blank))
                parts += [
                    (part, {name: (value, text)} | rest)
                    for part, rest in _split(chosen, qualifiers[position + 1 :])
                ]
            return parts
    return [(rows, {})]


def _doses(survey: Survey) -> list[str]:
    ex = survey.exposure()
    lines = [
        survey.assume(
            "a concentration below quantification is 0 before the first measurable one, then missing."
        ),
        "blq: {before_first: zero, between: missing, after_last: missing}",
    ]
    if ex is not None and has(ex, "EXSTDTC") and (ex["EXSTDTC"].str.len_chars() < 16).any():
        lines.append(
            survey.assume("a dose with no time was at midnight. Times after it may be hours too long.")
        )
        lines.append("doses: {untimed: midnight}")
    return [*lines, "variables:", '  ANL01FL: {flag: {last: ["AVAL IS NOT NULL", _WHEN, ADTM, _SEQ]}}']
