"""Study 207654: the blister endpoints programmed again from the plan and the SDTM."""

from types import SimpleNamespace

import pytest

from tests.studies.independent import assert_agree, change, grouped, keyed, mean_of_present, records

pytestmark = pytest.mark.slow

BASELINE = "SESSION 1 DAY 2"
DAY_2, DAY_3 = "SESSION 2 DAY 2", "SESSION 2 DAY 3"
KEY = "subject PARAMCD VISIT"
# How the analysis dataset names a blister parameter: this prefix, then the test code.
PREFIXES = {
    "SOLUBLE MEDIATOR": "B",
    "BLISTER VOLUME": "",
    "MONOCYTES": "BM",
    "DENDRITIC CELLS": "BD",
    "cells/mL": "BC",
    "10^3 cells/blister": "BT",
}


@pytest.fixture
def built(study):
    return study("207654")


def blisters(sdtm):
    """Each result of one arm, with the value that plan section 10.4.2 lets into a summary."""
    qualifiers = [row for row in records(sdtm, "supplb") if row.QNAM == "TESTCOM"]
    comments = keyed(qualifiers, "subject IDVARVAL", "QVAL")
    for row in records(sdtm, "lb"):
        if row.LBSPEC == "BLISTER FLUID":
            comment, value = comments.get((row.subject, f"{row.LBSEQ:.0f}")), row.LBSTRESN
            halved = comment == "<LLQ" and value is None
            yield SimpleNamespace(
                key=(row.subject, PREFIXES[row.LBCAT] + row.LBTESTCD, row.VISIT),
                side=row.LBLAT,
                reported=value,
                comment=comment,
                halved=halved,
                value=None if comment == ">ULQ" else row.LBLLOQ / 2 if halved else value,
            )
    for row in records(sdtm, "cp"):
        if row.CPSPEC == "BLISTER FLUID":
            yield SimpleNamespace(
                key=(row.subject, PREFIXES[row.CPSCAT or row.CPSTRESU] + row.CPTESTCD, row.VISIT),
                side=row.CPLAT,
                reported=row.CPSTRESN,
                comment=None,
                halved=False,
                value=row.CPSTRESN,
            )


def pairs(sdtm):
    both = grouped(blisters(sdtm), "key")
    assert all(len({arm.side for arm in arms}) == len(arms) for arms in both.values())
    return both


def averages(sdtm):
    """10.3.1 and 5.2: the mean of the usable arms, and its change from the 24-hour blister of session 1."""
    means = {key: mean_of_present(arm.value for arm in arms) for key, arms in pairs(sdtm).items()}
    result = {}
    for (subject, parameter, visit), value in means.items():
        base = means.get((subject, parameter, BASELINE))
        if value is not None:
            moved = ("Y", base, None) if visit == BASELINE else (None, base, change(value, base))
            result[subject, parameter, visit] = value, *moved
    return result


def summarised(built):
    rows = records(built.adam, "adpd")
    return [row for row in rows if row.PARCAT2 == "BLISTER FLUID" and row.ANL01FL == "Y"]


def test_averages_of_left_and_right_with_baseline(built):
    expected = averages(built.sdtm)
    assert_agree(expected, keyed(summarised(built), KEY, "AVAL ABLFL BASE CHG"))
    assert expected["204", "BACTIVA", DAY_2][2:] == (None, None)
    assert ("104", "BMMP9", DAY_3) not in expected


def test_the_awkward_samples_are_among_those_averaged(built):
    both, expected = pairs(built.sdtm), averages(built.sdtm)

    def arms(*key):
        assert key in expected
        return {(arm.comment, arm.reported is not None) for arm in both[key]}

    assert [arm.side for arm in both["101", "BLISTFL", DAY_3]] == ["RIGHT"]
    assert arms("203", "BMCP1", BASELINE) == {(None, True), (None, False)}
    assert arms("102", "BMCP1", DAY_2) == {(None, True), (">ULQ", True)}
    assert arms("301", "BTARC", DAY_2) == {(None, True), ("<LLQ", False)}
    assert arms("402", "BTARC", DAY_2) == {(None, True), ("<LLQ", True)}
    assert [arm.comment for arm in both["104", "BMMP9", DAY_3]] == [">ULQ", ">ULQ"]
    used = {(arm.key[:2], arm.comment) for arm in blisters(built.sdtm) if arm.value is not None}
    assert {(("103", "BTARC"), "Plate failed QC"), (("401", "BMMP1"), "CV>20%")} <= used


def test_what_the_footnotes_say_of_each_average(built):
    expected = {}
    for key, arms in pairs(built.sdtm).items():
        if used := [arm for arm in arms if arm.value is not None]:
            comments = {arm.comment for arm in used}
            facts = [comment in comments for comment in ("<LLQ", "CV>20%", "Plate failed QC")]
            facts.append(any(arm.halved for arm in used))
            expected[key] = len(used), *("Y" if fact else None for fact in facts)
    assert_agree(expected, keyed(summarised(built), KEY, "NSIDES LLQFL CVFL PLATEFL HALFFL"))
    assert all(len(set(column)) == 2 for column in zip(*expected.values(), strict=True))


def test_every_arm_is_kept_for_the_listings(built):
    expected = {(*arm.key, arm.side): (arm.comment, arm.value) for arm in blisters(built.sdtm)}
    rows = [row for row in records(built.adam, "adpd") if row.ASIDE in {"LEFT", "RIGHT"}]
    assert_agree(expected, keyed(rows, KEY + " ASIDE", "TESTCOM AVAL"))
