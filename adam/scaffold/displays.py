"""A first set of safety displays, for the variables that the first datasets turn out to have."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from adam.scaffold.survey import flow, has

_FINDINGS = {"ADLB": "Laboratory Results", "ADVS": "Vital Signs", "ADEG": "ECG"}


def reporting(adsl: pl.DataFrame, periods: int) -> list[str]:
    by = flow([f"TRT{n:02}A" for n in range(1, periods + 1)])
    arms = (
        f"{{by: {by}, records: TRTA, others: omit}}"
        if periods > 1
        else "{by: TRT01A, others: total, total: Total}"
    )
    first = "TRTSEQP" if has(adsl, "TRTSEQP") else "TRT01A"
    return [
        "reporting:",
        "  populations: {All Subjects: \"TRUE\", Safety: SAFFL = 'Y'}",
        "  groups:",
        f"    treatments: {arms}",
        f"    subjects: {{by: {first}, others: total, total: Total}}",
        "  defaults: {population: Safety, groups: treatments, paper: letter}",
    ]


def displays(frames: Mapping[str, pl.DataFrame]) -> list[str]:
    lines = [
        "# The shells and their keys are in docs/gallery-tables.md and docs/gallery-figures.md.",
        "displays:",
    ]
    for entry in (*_subjects(frames), *_events(frames.get("ADAE")), *_findings(frames)):
        lines += [f"  {'  ' if index else '- '}{line}" for index, line in enumerate(entry)] + [""]
    return lines[:-1]


def _entry(id_: str, shell: str, title: str, *keys: str) -> list[str]:
    return [f"id: {id_}", f"shell: {shell}", f"title: {title}", *keys]


def _present(frame: pl.DataFrame, *names: str) -> list[str]:
    return [name for name in names if has(frame, name)]


def _subjects(frames: Mapping[str, pl.DataFrame]) -> list[list[str]]:
    adsl, by_subject = frames["ADSL"], "groups: subjects"
    rows = ["rows:", '  - {label: All subjects, count: "TRUE"}', "  - {label: Safety, count: SAFFL = 'Y'}"]
    entries = [
        _entry("t-1.1", "overview", "Analysis Populations", "population: All Subjects", by_subject, *rows)
    ]
    if has(adsl, "EOSSTT"):
        rows = [
            "rows:",
            "  - {label: Completed, count: EOSSTT = 'COMPLETED'}",
            "  - {label: Ongoing, count: EOSSTT = 'ONGOING'}",
            "  - {label: Discontinued, count: EOSSTT = 'DISCONTINUED', variable: DCSREAS}",
        ]
        entries.append(_entry("t-1.2", "overview", "Subject Disposition", by_subject, *rows))
    if traits := _present(
        adsl, "AAGE" if "AAGE" in adsl.columns else "AGE", "AGEGR1", "SEX", "RACE", "ETHNIC"
    ):
        labels = "variables: {AGEGR1: {label: Age Group}}" if "AGEGR1" in traits else "variables: {}"
        entries.append(
            _entry(
                "t-1.3",
                "overview",
                "Demographic Characteristics",
                by_subject,
                labels,
                f"rows: {flow(traits)}",
            )
        )
    if has(adsl, "TRTDURD"):
        entries.append(_entry("t-1.4", "overview", "Extent of Exposure", by_subject, "rows: TRTDURD"))
    for id_, name, title, terms in (
        ("t-1.5", "ADMH", "Medical History", ("MHBODSYS", "MHDECOD", "MHTERM")),
        ("t-1.6", "ADCM", "Medications", ("CMCLAS", "CMDECOD", "CMTRT")),
    ):
        if name in frames and (found := _terms(frames[name], *terms)):
            keys = [f"dataset: {name}", by_subject, f"terms: {flow(found)}", "any_label: Any"]
            conditions = [f"{name[2:]}OCCUR IS DISTINCT FROM 'N'"] * has(frames[name], f"{name[2:]}OCCUR")
            if name == "ADCM" and "ONTRTFL" in frames[name].columns:
                title, conditions = "Concomitant Medications", [*conditions, "ONTRTFL = 'Y'"]
            entries.append(
                _entry(
                    id_, "events", title, *keys, *[f"where: {' AND '.join(conditions)}"] * bool(conditions)
                )
            )
    shown = [
        "USUBJID",
        *_present(
            adsl, "AAGE" if "AAGE" in adsl.columns else "AGE", "SEX", "RACE", "TRTSDT", "TRTEDT", "EOSSTT"
        ),
    ]
    entries.append(
        _entry("l-1", "listing", "Subjects", by_subject, "page_by: GROUP", f"columns: {flow(shown)}")
    )
    return entries


def _terms(frame: pl.DataFrame, group: str, coded: str, reported: str) -> list[str]:
    term = _present(frame, coded, reported)[:1]
    return [*_present(frame, group), *term] if term else []


def _events(adae: pl.DataFrame | None) -> list[list[str]]:
    if adae is None or not (terms := _terms(adae, "AEBODSYS", "AEDECOD", "AETERM")):
        return []
    emergent = ["dataset: ADAE", "where: TRTEMFL = 'Y'"]
    kinds = {"Severe": ("ASEV", "SEVERE"), "Serious": ("AESER", "Y"), "Fatal": ("AEOUT", "FATAL")}
    rows = ["rows:", '  - {label: Any event, count: "TRUE"}']
    rows += [
        f"  - {{label: {label}, count: {name} = '{value}'}}"
        for label, (name, value) in kinds.items()
        if has(adae, name)
    ]
    title, listed = "Treatment-Emergent Adverse Events", f"terms: {flow(terms)}"
    entries = [
        _entry("t-2.1", "overview", f"Overview of {title}", *emergent, *rows),
        _entry("t-2.2", "events", title, *emergent, listed),
    ]
    if has(adae, "ASEV"):
        entries.append(
            _entry(
                "t-2.3",
                "events",
                f"{title} by Maximum Severity",
                *emergent,
                listed,
                "worst: ASEV",
                "zero_rows: false",
            )
        )
    if has(adae, "AESER"):
        entries.append(
            _entry(
                "t-2.4", "events", f"Serious {title}", emergent[0], f"{emergent[1]} AND AESER = 'Y'", listed
            )
        )
    stacks = [
        ("AEDECOD", "AETERM"),
        ("AESTDTC", "AEENDTC"),
        ("ASTDY",),
        ("AESEV", "AESER"),
        ("AEREL", "AEOUT"),
    ]
    columns = ", ".join(flow(found) for stack in stacks if (found := _present(adae, *stack)))
    keys = [
        "dataset: ADAE",
        "groups: subjects",
        "page_by: GROUP",
        "keys: USUBJID",
        "sort: AESEQ",
        f"columns: [{columns}]",
    ]
    return [*entries, _entry("l-2", "listing", "Adverse Events", *keys)]


def _findings(frames: Mapping[str, pl.DataFrame]) -> list[list[str]]:
    entries = []
    for section, (name, title) in enumerate(_FINDINGS.items(), 3):
        frame = frames.get(name)
        if frame is None or not has(frame, "AVAL", "AVISIT", "ANL01FL"):
            continue
        typed, based = _present(frame, "BASETYPE"), has(frame, "CHG")
        where = "ANL01FL = 'Y' AND AVAL IS NOT NULL" + " AND (ABLFL = 'Y' OR APOBLFL = 'Y')" * based
        common = [f"dataset: {name}", f"page_by: {flow(['PARAM', *typed])}", f"where: {where}"]
        by_point = has(frame, "ATPT") and not (typed and (frame["BASETYPE"] == frame["ATPT"]).any())
        time = "AVISIT"
        if by_point:
            point = "CASE WHEN ABLFL IS NULL THEN ATPT END" if based else "ATPT"
            number = "COALESCE(ATPTN, 0)" if has(frame, "ATPTN") else "0"
            number = f"CASE WHEN ABLFL IS NULL THEN {number} ELSE 0 END" if based else number
            common += [
                "variables:",
                f"  TIME: {{label: Visit, sql: \"CONCAT_WS(', ', AVISIT, {point})\"}}",
                f"  TIMEN: AVISITN * 1000000 + {number}",
            ]
            time = "TIME"
        entries.append(
            _entry(f"t-{section}.1", "summary", f"{title} by Visit", *common, f"rows: [GROUP, {time}]")
        )
        if based:
            change = f"Change from Baseline in {title}"
            entries.append(
                _entry(f"t-{section}.2", "summary", change, *common, f"rows: [GROUP, {time}]", "value: CHG")
            )
        if based and has(frame, "ANRIND", "BNRIND"):
            keys = [f"dataset: {name}", "where: ANRIND IS NOT NULL", f"rows: {flow(['PARAM', *typed])}"]
            keys += ["post_baseline: APOBLFL = 'Y'", "value: ANRIND", "baseline: BNRIND"]
            entries.append(
                _entry(f"t-{section}.3", "worst_case", f"Worst {title} against the Normal Range", *keys)
            )
        if based and name == "ADVS":
            entries.append(
                _entry(f"f-{section}.1", "means", f"Mean {title} by Visit", *common, f"x: {time}", "bars: se")
            )
    return entries
