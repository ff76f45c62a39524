"""Each case breaks the clean study in one way, and names every finding that must follow."""

from datetime import date, datetime, time

import polars as pl
import pytest

from adam.validate import check
from adam.validate.rules import RULES
from tests.validate.clean import STUDY, add, day, drop, edit, label, put, renamed, repeat, without, write

# A finding is "rule dataset variable rows", with - for no variable. The first is the rule under test.
CASES = [
    ("BASE01 ADLB ABLFL 1,2", put("ADLB", 2, ABLFL="Y")),
    ("BASE02 ADLB BASE 1", put("ADLB", 1, BASE=31, R2BASE=None)),
    ("BASE03 ADLB BNRIND 2", put("ADLB", 2, BNRIND="LOW")),
    ("BASE04 ADLB BASE 4", put("ADLB", 4, ABLFL=None)),
    ("BASE04 ADLB BASE", drop("ADLB", "ABLFL")),
    (
        "BASE05 ADLB ABLFL 5; BASE02 ADLB BASE 4",
        add(
            "ADLB",
            ABLFL=["Y", None, None, None, "Y"],
            **{
                name: pl.when(pl.col("ASEQ") < 5).then(name)
                for name in ("AVAL", "BASE", "CHG", "PCHG", "R2BASE", "R2ANRHI")
            },
        ),
    ),
    ("BASE06 ADLB BASETYPE 2; BASE04 ADLB BASE 2", put("ADLB", 2, BASETYPE=None)),
    ("CALC01 ADLB CHG 2", put("ADLB", 2, CHG=10.00001)),
    ("CALC01 ADLB BCHG 5", add("ADLB", BCHG=[0, -10, -10, 0, 1])),
    ("CALC02 ADLB PCHG 2", put("ADLB", 2, PCHG=25)),
    ("CALC02 ADLB PBCHG 5", add("ADLB", PBCHG=[0, -25, -25, 0, 50])),
    ("CALC03 ADLB R2BASE 3", put("ADLB", 3, R2BASE=0.75)),
    ("CALC04 ADLB R2ANRHI 2", put("ADLB", 2, R2ANRHI=1.5)),
    ("CALC04 ADLB R2ANRHI 5", put("ADLB", 5, ANRHI=0)),
    ("CALC05 ADLB PCHG 2,3", add("ADLB", PCHG=pl.col("PCHG").round(1))),
    ("CALC06 ADLB PCHG 5", put("ADLB", 5, PCHG=50)),
    ("CALC07 ADLB R2ANRHI", drop("ADLB", "ANRHI")),
    ("DATE01 ADLB ADT 2", put("ADLB", 2, ADTM=datetime(2020, 3, 12, 8))),
    ("DATE02 ADLB ATM 2", put("ADLB", 2, ATM=time(9))),
    ("DATE03 ADAE AENDTF 1", put("ADAE", 1, AENDTF="H")),
    ("DATE04 ADLB ATMF 1", put("ADLB", 1, ATMF="D")),
    ("DATE05 ADAE AENDTF 2", put("ADAE", 2, AENDTF="D")),
    ("DATE06 ADAE ASTDTF 2", put("ADAE", 2, ASTDTF=None)),
    ("DATE06 ADAE ASTDTF 2", put("ADAE", 2, ASTDTF="M")),
    ("DATE07 ADAE ASTDT 2", put("ADAE", 2, ASTDT=date(2020, 5, 1))),
    ("DATE08 ADAE AEENDTC 3", add("ADAE", AEENDTC=["2020-03-14", "2020---15", "2020-02-30"])),
    ("DATE09 ADLB ADY 1", put("ADLB", 1, ADY=0)),
    ("DATE10 ADAE ASTDT 3", put("ADAE", 3, AENDT=day(4))),
    ("DATE10 ADSL TRTSDT 2", put("ADSL", 2, TRTEDT=day(9), TRTDURD=None)),
    ("DATE10 ADAE ASTDY 2", add("ADAE", ASTDY=[3, 23, -5], AENDY=[5, 22, None])),
    ("DATE11 ADLB ADY 3", put("ADLB", 3, ADY=7)),
    ("DATE12 ADSL TRTDURD 1", put("ADSL", 1, TRTDURD=11)),
    ("DATE13 ADAE ADURN 1", put("ADAE", 1, ADURN=4)),
    ("FLAG01 ADLB CRIT1FL 2", put("ADLB", 2, CRIT1FL="y")),
    ("FLAG02 ADSL SAFFN 1; FLAG03 ADSL SAFFN 1", put("ADSL", 1, SAFFN=2)),
    ("FLAG03 ADSL SAFFN 1", put("ADSL", 1, SAFFN=0)),
    ("FLAG03 ADSL ITTFN", add("ADSL", ITTFN=1)),
    ("FLAG04 ADSL SAFFL 2", put("ADSL", 2, SAFFL=None, SAFFN=None)),
    ("FLAG05 ADLB ABLFL 2", put("ADLB", 2, ABLFL="N")),
    ("FLAG06 ADAE TRTEMFL 3", put("ADAE", 3, TRTEMFL="N")),
    ("META01 ADLB_LONG -", renamed("ADLB", "ADLB_LONG")),
    ("META02 LABS -", renamed("ADLB", "LABS")),
    ("META03 ADLB -", edit("ADLB", name="ADVS")),
    ("META04 ADLB -", edit("ADLB", label="")),
    ("META04 ADLB -", edit("ADLB", label="x" * 41)),
    ("META05 ADLB NINECHARS", add("ADLB", NINECHARS=1)),
    ("META06 ADLB ATMF", label("ADLB", "ATMF", "")),
    ("META06 ADLB ATMF", label("ADLB", "ATMF", "x" * 41)),
    ("META07 ADLB AVAL", label("ADLB", "AVAL", "Result")),
    ("META08 ADLB AVAL", add("ADLB", AVAL=pl.col("AVAL").cast(pl.String))),
    ("META09 ADLB ADT", add("ADLB", ADT=pl.col("ADT").cast(pl.Int32) + 3653)),
    ("META10 ADSL RACE 2", add("ADSL", RACE=["x" * 200, "x" * 201, "x"])),
    ("META11 ADSL RACE 2", put("ADSL", 2, RACE="MĀORI")),
    ("META11 ADLB ATMF", label("ADLB", "ATMF", "µ")),
    ("META12 ADSL RACE", drop("ADSL", "RACE")),
    ("META12 ADLB PARAM", drop("ADLB", "PARAM")),
    ("META12 ADAE AEBODSYS", drop("ADAE", "AEBODSYS")),
    ("META13 ADTTE PARAM 2", put("ADTTE", 2, PARAM=None)),
    ("META14 ADLB ANL2FL", add("ADLB", ANL2FL=pl.lit("Y"))),
    ("META14 ADLB SHIFT01", add("ADLB", SHIFT01=pl.lit("Up"))),
    ("META15 ADLB ASEQ 1,2", put("ADLB", 2, ASEQ=1)),
    ("META16 ADAE - 3,4", repeat("ADAE", 3)),
    ("META17 ADLB -", edit("ADLB", frame=pl.DataFrame.clear)),
    ("OCCR01 ADAE AOCCFL 1,2", put("ADAE", 2, AOCCFL="Y")),
    ("OCCR01 ADAE AOCCPFL 1,2", put("ADAE", 2, AOCCPFL="Y")),
    ("OCCR02 ADAE TRTEMFL 3", put("ADAE", 3, TRTEMFL="Y")),
    ("OCCR03 ADAE AETERM 3", put("ADAE", 3, AETERM=None)),
    ("OCCR04 ADAE AEDECOD 3", put("ADAE", 3, AEDECOD=None)),
    ("OCCR05 ADAE AEBODSYS 1,2", put("ADAE", 2, AEBODSYS="Nerves")),
    ("PAIR01 ADLB PARAMCD 1,4; PAIR02 ADLB PARAMN 1,4", add("ADLB", PARAM=pl.lit("One"))),
    ("PAIR01 ADTTE PARAM 1,3", put("ADTTE", 3, PARAM="Other")),
    ("PAIR02 ADLB PARAMN 4,5", put("ADLB", 5, PARAMN=3)),
    ("PAIR03 ADLB AVISIT 2,3", put("ADLB", 3, AVISITN=2)),
    ("PAIR04 ADLB ATPTN 4,5", put("ADLB", 5, ATPTN=2)),
    ("PAIR05 ADSL TRT01PN 1,3", put("ADSL", 3, TRT01PN=2)),
    ("PAIR06 ADSL AGEGR1N 2,3", put("ADSL", 3, AGEGR1N=3)),
    ("PAIR07 ADLB AVALCA1N 2,3", put("ADLB", 3, AVALCA1N=3)),
    ("PAIR08 ADLB AVALC 2,3", add("ADLB", AVALC=["30", "40", "41", "-2", "-1"])),
    ("PAIR09 ADLB PARCAT1 4,5", put("ADLB", 5, PARCAT1="Gases")),
    ("PAIR10 ADLB AVISITN 3", put("ADLB", 3, AVISITN=None)),
    ("PAIR11 ADLB ATPTN", drop("ADLB", "ATPT")),
    ("PAIR12 ADLB AVALCAT1 2,3", put("ADLB", 3, AVALCAT1="Usual", AVALCA1N=1)),
    ("PARM01 ADTTE PARAMCD 1", add("ADTTE", PARAMCD=pl.lit("1ST AE"))),
    ("PARM02 ADLB CRIT1FL", drop("ADLB", "CRIT1")),
    ("PARM02 ADLB CRIT1", drop("ADLB", "CRIT1FL")),
    ("PARM03 ADLB CRIT1 2", put("ADLB", 2, CRIT1=None)),
    ("PARM04 ADLB CRIT1 1,2", put("ADLB", 2, CRIT1="Over 36")),
    ("PARM05 ADLB ANRLO 2", put("ADLB", 2, ANRLO=33)),
    ("PARM06 ADLB ANRIND 2", put("ADLB", 2, ANRIND="NORMAL")),
    ("PARM07 ADLB ADY 3", put("ADLB", 3, AWHI=8)),
    ("PARM08 ADLB AWTDIFF 3", put("ADLB", 3, AWTDIFF=0)),
    ("SUBJ01 ADSL -; TRAC05 ADTTE SRCDOM 2", without("ADSL")),
    ("SUBJ02 ADSL USUBJID 2,4; META16 ADSL - 2,4", repeat("ADSL", 2)),
    ("SUBJ03 ADTTE USUBJID 3", put("ADTTE", 3, USUBJID="D")),
    ("SUBJ04 ADLB SEX 2", put("ADLB", 2, SEX="M")),
    ("SUBJ04 ADLB SEX 2", put("ADLB", 2, SEX=None)),
    ("SUBJ05 ADLB SEX", label("ADLB", "SEX", "SEX")),
    ("SUBJ05 ADLB SUBJID; META08 ADLB SUBJID", add("ADLB", SUBJID=1)),
    ("SUBJ06 ADSL -", drop("ADSL", "SAFFL", "SAFFN")),
    ("SUBJ07 ADSL TRT03P", add("ADSL", TRT03P=pl.lit("Drug"))),
    ("SUBJ07 ADSL TRT02A", add("ADSL", TRT02A=pl.lit("Drug"))),
    ("SUBJ08 ADLB APERIOD 3", put("ADLB", 3, APERIOD=2)),
    ("SUBJ09 ADTTE TRTP 2", put("ADTTE", 2, TRTP="Drug")),
    ("SUBJ10 ADLB -", drop("ADLB", "TRTP")),
    ("SUBJ11 ADSL TRTSDT 3", put("ADSL", 3, TRTSDT=None)),
    ("SUBJ12 ADSL DTHFL 3", put("ADSL", 3, DTHFL=None)),
    ("TRAC01 ADSL USUBJID 3", edit("DM", frame=lambda frame: frame.head(2))),
    ("TRAC02 ADSL AGE 2", put("ADSL", 2, AGE=51)),
    ("TRAC03 ADAE AESEQ 3", put("ADAE", 3, AESEQ=2)),
    ("TRAC04 ADAE AETERM 3", put("ADAE", 3, AETERM="Coughing")),
    ("TRAC05 ADTTE SRCDOM 1", put("ADTTE", 1, SRCDOM="CE")),
    ("TRAC06 ADTTE SRCVAR 1", put("ADTTE", 1, SRCVAR="ADT")),
    ("TRAC07 ADTTE SRCSEQ 1", put("ADTTE", 1, SRCSEQ=3)),
    ("TRAC07 ADTTE SRCSEQ 2", put("ADTTE", 2, SRCDOM="AE", SRCVAR="AESTDTC", SRCSEQ=2)),
    ("TRAC08 ADTTE SRCDOM 1", put("ADTTE", 1, SRCDOM=None)),
    ("TRAC09 ADAE -", without("AE")),
    ("TRAC09 ADAE -", put("AE", 1, AESTDTC="12/03/2020")),
    ("TTEV01 ADTTE CNSR 2", put("ADTTE", 2, CNSR=None)),
    ("TTEV01 ADTTE CNSR 2", put("ADTTE", 2, CNSR=0.5)),
    ("TTEV01 ADTTE CNSR", drop("ADTTE", "CNSR")),
    ("TTEV02 ADTTE AVAL 2", put("ADTTE", 2, AVAL=None)),
    ("TTEV03 ADTTE ADT 1", put("ADTTE", 1, ADT=day(9), AVAL=0)),
    ("TTEV04 ADTTE AVAL 1", put("ADTTE", 1, AVAL=2)),
    ("TTEV05 ADTTE PARAMCD 1,3", put("ADTTE", 3, USUBJID="A")),
    ("TTEV06 ADTTE EVNTDESC 1,2", put("ADTTE", 1, EVNTDESC="Last dose")),
]


def described(finding):
    rows = sorted(finding.records["row"]) if finding.records.height else []
    return f"{finding.rule} {finding.dataset} {finding.variable or '-'} {','.join(map(str, rows))}".strip()


def test_the_clean_study_has_no_findings(tmp_path):
    assert check(*write(tmp_path)) == []


def test_every_rule_has_a_case():
    assert {expected.split()[0] for expected, _ in CASES} == set(RULES)
    assert len(RULES) >= 60


@pytest.mark.parametrize(("expected", "change"), CASES, ids=[expected.split()[0] for expected, _ in CASES])
def test_one_fault_gives_its_finding(tmp_path, expected, change):
    rule, dataset = expected.split()[:2]
    # Datasets that play no part are left out, for speed.
    spare = {"ADSL": "ADAE ADLB ADTTE", "ADLB": "ADAE ADTTE", "ADAE": "ADLB ADTTE"}.get(dataset, "ADLB")
    spare = [] if rule in ("SUBJ01", "META01", "META02") else spare.split()
    adam, sdtm = write(tmp_path, change, *map(without, spare))
    findings = check(adam, sdtm if rule.startswith("TRAC") else None)
    assert sorted(map(described, findings)) == sorted(expected.split("; "))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in STUDY if name.startswith("AD")])
def test_no_rule_stumbles_on_a_variable_that_is_absent_empty_or_mistyped(tmp_path, name):
    others = [without(other) for other in ("ADLB", "ADTTE") if other != name]
    for variable, dtype in STUDY[name].frame.schema.items():
        other = pl.lit(1.5) if dtype == pl.String else pl.lit("x")
        changes = [drop(name, variable), *(add(name, **{variable: value}) for value in (None, other, day(1)))]
        for index, change in enumerate(changes):
            (root := tmp_path / f"{variable}{index}").mkdir()
            findings = check(*write(root, change, *others))
            assert all(finding.count >= max(1, finding.records.height) for finding in findings)
