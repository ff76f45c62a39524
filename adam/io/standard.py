"""Which variables the CDISC standards make numeric, and which text."""

from __future__ import annotations

import re

SDTM_DOMAINS = """
    AE AG BE BS CE CM CO CP CV DA DD DI DM DS DV EC EG EX FA FT GF HO IE IS LB MB MH MI MK ML MO MS NV OE OI
    PC PE PP PR QS RE RP RS SC SE SM SR SS SU SV TA TD TE TI TM TR TS TU TV UR VS
    """.split()  # noqa: SIM905

# `--` stands for the domain's two letters.
_SDTM_NUMBERS = frozenset(
    """
    AGE VISITNUM VISITDY TAETORD RPPLDY RPPLSTDY RPPLENDY LEVEL
    --SEQ --DY --STDY --ENDY --STRESN --STNRLO --STNRHI --STREFN --TPTNUM --LLOQ --ULOQ --REPNUM
    --DOSE --DOSTOT --PSTRG --VAMT --LLTCD --PTCD --HLTCD --HLGTCD --BDSYCD --SOCCD
    --NOMDY --XDY --XSTDY --XENDY --CHDY --CHSTDY --CHENDY --RPDY --RPSTDY --RPENDY --DETECT
    TDORDER TDNUMRPT
    """.split()  # noqa: SIM905
)
_SDTM_TEXT = frozenset(
    """
    STUDYID DOMAIN RDOMAIN USUBJID SUBJID SITEID INVID INVNAM APID POOLID RSUBJID AGEU SEX RACE ETHNIC
    ARMCD ARM ACTARMCD ACTARM ARMNRS ACTARMUD COUNTRY DTHFL VISIT EPOCH ETCD ELEMENT
    IDVAR IDVARVAL QNAM QLABEL QVAL QORIG QEVAL RELTYPE RELID TSPARMCD TSPARM TSVAL TSVALCD
    --GRPID --REFID --SPID --LNKID --LNKGRP --TRT --TERM --MODIFY --DECOD --CAT --SCAT --PRESP --OCCUR
    --STAT --REASND --INDC --CLAS --CLASCD --DOSTXT --DOSU --DOSFRM --DOSFRQ --ROUTE --LOT --LOC --LAT
    --LLT --HLT --HLGT --BODSYS --SOC --SEV --SER --ACN --REL --OUT --TOX --TOXGR
    --TESTCD --TEST --POS --ORRES --ORRESU --ORNRLO --ORNRHI --STRESC --STRESU --STNRC --NRIND --NAM
    --LOINC --SPEC --METHOD --BLFL --LOBXFL --FAST --DRVFL --EVAL --OBJ
    --DUR --TPT --ELTM --TPTREF --STRF --ENRF --EVLINT --STRTPT --STTPT --ENRTPT --ENTPT
    """.split()  # noqa: SIM905
)
_ADAM_NUMBERS = re.compile(
    r"AVAL|BASE|P?B?CHG|R2(BASE|A\w*(LO|HI))|A(NR|\d)(LO|HI)|AAGE|ASEQ|SRCSEQ|CNSR|A(ST|EN)?DY"
    r"|(AVISIT|ATPT|PARAM|TRT[PA]|TRT\d\d[PA])N|APERIOD|AW(TARGET|TDIFF|LO|HI)|[AN][FRP]RLT|TRTDUR[DMY]"
)
_ADAM_TEXT = re.compile(
    r"AVALC|BASEC|PARAM(CD)?|AVISIT|ATPT|[AB]TOXGR[LH]?|TRT(\d\d)?[PA]|\w+FL|\w+GR\d+|\w+CAT?\d+|RANDNO"
)


def sdtm_type(name: str, prefix: str | None = None) -> str | None:
    """`number` or `text` for a standard variable of the domain with this prefix (or of any), else None."""
    forms = {name, f"--{name[2:]}"} if prefix is None or name[:2] == prefix else {name}
    if forms & _SDTM_NUMBERS:
        return "number"
    return "text" if forms & _SDTM_TEXT or name.endswith("DTC") else None


def adam_type(name: str) -> str | None:
    """`number` or `text` for the standard ADaM variables whose values alone could mislead, else None."""
    if _ADAM_NUMBERS.fullmatch(name):
        return "number"
    return "text" if _ADAM_TEXT.fullmatch(name) else sdtm_type(name)
