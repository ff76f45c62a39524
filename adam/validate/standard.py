"""The types and labels that the ADaM standard gives its variables."""

from __future__ import annotations

import re

from adam.io.standard import sdtm_type

_TYPES = {
    "datetime": r"\w*DTM",
    "date": r"\w*DT",
    # ARELTM is a number in any unit, and SDTM's --ELTM is text.
    "time": r"(?!\w*ELTM$)\w*TM",
    "number": (
        r"AVAL|BASE|P?B?CHG|R2(BASE|A(NR|\d+)(LO|HI))|A(NR|\d+)(LO|HI)|A?AGE|ASEQ|SRCSEQ|CNSR|ADURN|ARELTM"
        r"|APERIOD|AW(TARGET|TDIFF|LO|HI)|TRTDUR[DMY]|\w*(?<!STU)(?<!BO)DY|\w+FN|\w+GR\d+N|(AVISIT|ATPT|PARAM|RACE|APHASE)N"
        r"|(TRT(\d\d)?[PA]|PARCAT\d+|SHIFT\d+|AVALCA\d+|BASECA\d+|CHGCAT\d+|ASEV|AREL)N"
    ),
    "text": (
        r"AVALC|BASEC|PARAM(CD)?|AVISIT|ATPT|APHASE|APERIODC|DTYPE|BASETYPE|[AB]NRIND|[AB]TOXGR[LH]?"
        r"|TRT(\d\d)?[PA]|\w+FL|\w*(DTF|TMF)|(AGE|RACE|SITE)GR\d+|(PAR|AVAL|BASE|P?CHG)CAT\d+|M?CRIT\d+"
        r"|SHIFT\d+|SRCDOM|SRCVAR|EVNTDESC|CNSDTDSC|ADURU|AWU|EO[ST]STT"
    ),
}

# Only labels that are the same in every class of dataset, and in versions 1.1 to 1.3 of the guide.
_LABELS = {
    "STUDYID": "Study Identifier",
    "USUBJID": "Unique Subject Identifier",
    "SUBJID": "Subject Identifier for the Study",
    "SITEID": "Study Site Identifier",
    "AGE": "Age",
    "AGEU": "Age Units",
    "SEX": "Sex",
    "RACE": "Race",
    "ARM": "Description of Planned Arm",
    "ACTARM": "Description of Actual Arm",
    "SAFFL": "Safety Population Flag",
    "ITTFL": "Intent-To-Treat Population Flag",
    "FASFL": "Full Analysis Set Population Flag",
    "PPROTFL": "Per-Protocol Population Flag",
    "RANDFL": "Randomized Population Flag",
    "ENRLFL": "Enrolled Population Flag",
    r"TRT(\d\d)P": r"Planned Treatment for Period \1",
    r"TRT(\d\d)A": r"Actual Treatment for Period \1",
    "TRTP": "Planned Treatment",
    "TRTA": "Actual Treatment",
    "TRTPN": "Planned Treatment (N)",
    "TRTAN": "Actual Treatment (N)",
    "TRTSDT": "Date of First Exposure to Treatment",
    "TRTEDT": "Date of Last Exposure to Treatment",
    "TRTSDTM": "Datetime of First Exposure to Treatment",
    "TRTEDTM": "Datetime of Last Exposure to Treatment",
    "PARAM": "Parameter",
    "PARAMCD": "Parameter Code",
    "PARAMN": "Parameter (N)",
    "AVAL": "Analysis Value",
    "AVALC": "Analysis Value (C)",
    "BASE": "Baseline Value",
    "BASETYPE": "Baseline Type",
    "CHG": "Change from Baseline",
    "PCHG": "Percent Change from Baseline",
    "R2BASE": "Ratio to Baseline",
    "ABLFL": "Baseline Record Flag",
    "DTYPE": "Derivation Type",
    "AVISIT": "Analysis Visit",
    "AVISITN": "Analysis Visit (N)",
    "ATPT": "Analysis Timepoint",
    "ATPTN": "Analysis Timepoint (N)",
    "ADT": "Analysis Date",
    "ADY": "Analysis Relative Day",
    "ASTDT": "Analysis Start Date",
    "AENDT": "Analysis End Date",
    "ASTDY": "Analysis Start Relative Day",
    "AENDY": "Analysis End Relative Day",
    "ASEQ": "Analysis Sequence Number",
    "CNSR": "Censor",
}

# Text variables and the numeric codes that go with them, by topic.
CODED = {
    "parameter": {"PARAM": "PARAMN"},
    "visit": {"AVISIT": "AVISITN"},
    "timepoint": {"ATPT": "ATPTN"},
    "treatment": {r"(TRT(?:\d\d|SEQ)?[PA]|(?:TRT|TR\d\d|TSEQ)[PA]G\d+)": r"\1N"},
    "group": {
        r"(\w+GR\d+|RACE|SEX|ETHNIC|REGION\d+|PARCAT\d+|APHASE|ASEV|AREL)": r"\1N",
        "APERIODC": "APERIOD",
    },
    "category": {
        r"(AVAL|BASE|PCHG)CAT(\d+)": r"\1CA\2N",
        r"(CHGCAT\d+|SHIFT\d+)": r"\1N",
        r"(MCRIT\d+M)L": r"\1N",
    },
}


def expected_type(name: str) -> str | None:
    """`text`, `number`, `date`, `datetime` or `time`, where the name settles it."""
    found = next((kind for kind, pattern in _TYPES.items() if re.fullmatch(pattern, name)), None)
    # Any two letters could be a domain, so only names that no sponsor's variable would have are trusted.
    is_sdtm = re.fullmatch(r"STUDYID|U?SUBJID|SITEID|AGEU|SEX|RACE|(ACT)?ARM|VISIT(NUM)?|\w+DTC|..SEQ", name)
    return found or (sdtm_type(name) if is_sdtm else None)


def expected_label(name: str) -> str | None:
    matches = ((re.fullmatch(pattern, name), label) for pattern, label in _LABELS.items())
    return next((match.expand(label) for match, label in matches if match), None)
