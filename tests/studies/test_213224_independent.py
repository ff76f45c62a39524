"""Study 213224: endpoints programmed again from the plan and the SDTM. Section numbers are the plan's."""

import math
from itertools import pairwise

import pytest

from tests.studies.independent import assert_agree, change, day, grouped, keyed, records

pytestmark = pytest.mark.slow

MINUTES = (0, 5, 10, 15, 20, 30, 40, 60, 90, 120)
V1, V2 = "Challenge Visit 1", "Challenge Visit 2"
SP1, SP2, SP3, SP4 = (f"SP {strength} umol/L" for strength in ("0.1", "0.3", "1", "3"))
CHALLENGES = {"SAL": "Saline", "HIS": "Histamine", "SP1": SP1, "SP2": SP2, "SP3": SP3, "SP4": SP4}
KEY = "subject AVISIT CHALL PARAMCD"


@pytest.fixture
def built(study):
    return study("213224")


def profiles(sdtm):
    """4.2.1. The ten readings of each area (A), longest (L) and orthogonal (O) diameter of a challenge."""
    result = {}
    analysed = [row for row in records(sdtm, "sr") if row.SRCAT == "WHEAL AND FLARE"]
    for (subject, visit, link), rows in grouped(analysed, "subject", "VISIT", "SRLNKID").items():
        readings = keyed(rows, "SRTESTCD SRTPTNUM", "SRSTRESN")
        for response in "WHL", "FLR":
            long, across = ([readings.get((f"{response}{way}DIAM", at)) for at in MINUTES] for way in "LO")
            area = [
                None if None in (a, b) else math.pi * (a / 2) * (b / 2)
                for a, b in zip(long, across, strict=True)
            ]
            for measure, values in ("A", area), ("L", long), ("O", across):
                result[subject, visit.title(), CHALLENGES[link[3:]], response + measure] = values
    return result


def points(values):
    return [(at, value) for at, value in zip(MINUTES, values, strict=True) if value is not None]


def gaps(values):
    return "".join("x" if value is None else "." for value in values)


def auc(values):
    """6.2.7. Trapezoids between the readings that there are, so a missed end shortens the curve."""
    if "xxx" in gaps(values) or 2 * values.count(None) >= len(values):
        return None
    return sum((t2 - t1) * (y1 + y2) / 2 for (t1, y1), (t2, y2) in pairwise(points(values)))


def aucs(sdtm):
    """Each AUC, with that of the same visit's saline as its baseline (4.1.2)."""
    areas = {
        (*key[:3], key[3] + "UC"): auc(values) for key, values in profiles(sdtm).items() if key[3][3] == "A"
    }
    result = {}
    for (subject, visit, challenge, parameter), value in areas.items():
        base = areas[subject, visit, "Saline", parameter]
        moved = None if challenge == "Saline" else change(value, base)
        result[subject, visit, challenge, parameter] = value, base, moved
    return result


def disappearance(values):
    """4.3.1. The first zero after the peak; unknown if nothing arose, or if the readings stopped early."""
    read = points(values)
    peak_at, peak = max(read, key=lambda point: point[1])
    if peak == 0:
        return None, None
    gone = [at for at, value in read if at > peak_at and value == 0]
    if gone:
        return gone[0], None
    # The plan gives only the text; beside it the dataset holds the bound, by which the tables rank it.
    return (None, None) if values[-1] is None else (120, ">120")


def hys_law(sdtm):
    """4.5.3.1: the subjects with a possible case, and those with both rises whatever else holds."""
    first = {
        subject: min(row.EXSTDTC for row in rows)
        for subject, rows in grouped(records(sdtm, "ex"), "subject").items()
    }
    cases, both_rose = set(), set()
    results = [row for row in records(sdtm, "lb") if row.LBCAT == "CHEMISTRY" and row.LBSTRESN is not None]
    for subject, rows in grouped(results, "subject").items():
        tests = grouped([row for row in rows if subject in first and first[subject] < row.LBDTC], "LBTESTCD")
        alt_days = [day(row.LBDTC) for row in tests.get("ALT", []) if row.LBSTRESN > 3 * row.LBSTNRHI]
        for bili in tests.get("BILI", []):
            if not alt_days or bili.LBSTRESN < 2 * bili.LBSTNRHI:
                continue
            both_rose.add(subject)
            on = day(bili.LBDTC)
            direct = [row.LBSTRESN for row in tests.get("BILDIR", []) if day(row.LBDTC) == on]
            alp = [row for row in tests.get("ALP", []) if row.LBDTC == bili.LBDTC]
            if (
                any(0 <= (on - alt_day).days <= 28 for alt_day in alt_days)
                and (not direct or 100 * max(direct) >= 35 * bili.LBSTRESN)
                and all(row.LBSTRESN < 3 * row.LBSTNRHI for row in alp)
            ):
                cases.add(subject)
    return cases, both_rose


def endpoints(built, kind):
    return [row for row in records(built.adam, "adeff") if kind == row.PARCAT2]


def test_areas(built):
    expected = {
        (*key[:3], key[3] + "REA", at): value
        for key, values in profiles(built.sdtm).items()
        if key[3].endswith("A")
        for at, value in zip(MINUTES, values, strict=True)
    }
    rows = [row for row in records(built.adam, "adsr") if row.PARAMCD.endswith("AREA")]
    assert_agree(expected, keyed(rows, KEY + " ATPTN", "AVAL"))
    assert expected["111", V1, SP1, "WHLAREA", 15] is None
    assert {"MICRODIALYSIS", "CONTROL BEFORE REPEAT"} < {row.SRCAT for row in records(built.sdtm, "sr")}


def test_wheal_and_flare_auc(built):
    expected = aucs(built.sdtm)
    assert_agree(expected, keyed(endpoints(built, "AUC"), KEY, "AVAL BASE CHG"))
    calculated = {
        gaps(values): expected[*key[:3], "WHLAUC"][0] is not None
        for key, values in profiles(built.sdtm).items()
        if key[3] == "WHLA"
    }
    for pattern in "..x...x...", ".........x", "...xx.....", "........xx", "..x.....xx":
        assert calculated[pattern]
    for pattern in "....xxx...", ".......xxx", ".xx.xx.x..", ".x.x.x..xx":
        assert not calculated[pattern]


def test_time_to_disappearance(built):
    curves = profiles(built.sdtm)
    expected = {(*key[:3], key[3] + "TDIS"): disappearance(values) for key, values in curves.items()}
    assert_agree(expected, keyed(endpoints(built, "Time to disappearance"), KEY, "AVAL AVALC"))
    assert {(120, None), (120, ">120")} <= set(expected.values())
    assert curves["101", V1, "Histamine", "WHLA"][0] == 0
    assert expected["101", V1, "Histamine", "WHLATDIS"][0] != 0
    assert set(curves["102", V1, "Saline", "FLRA"]) == {0}
    assert curves["109", V1, SP4, "WHLA"][-3] > 0
    assert expected["109", V1, SP4, "WHLATDIS"] == (None, None)


def test_hys_law(built):
    cases, both_rose = hys_law(built.sdtm)
    assert {row.subject for row in records(built.adam, "adlb") if row.HYLAWFL == "Y"} == cases
    assert cases == {"103", "202", "209"}
    assert both_rose - cases == {"203", "204", "205", "208"}
    alt = [row for row in records(built.sdtm, "lb") if (row.subject, row.LBTESTCD) == ("207", "ALT")]
    assert max(row.LBSTRESN / row.LBSTNRHI for row in alt) == 3
