"""Study 206243: gut permeability programmed again from the plan and the SDTM."""

import pytest

from tests.studies.independent import (
    assert_agree,
    change,
    grouped,
    keyed,
    mean_of_present,
    percent_change,
    records,
)

pytestmark = pytest.mark.slow

# Plan section 10.5.2: the parameter, and the micrograms taken.
SUGARS = {"LACTULOS": ("FELACT", 5e6), "MANNITOL": ("FEMANN", 2e6), "SUCRALOS": ("FESUCR", 2e6)}
PARAMETERS = {"FELACT", "FEMANN", "FESUCR", "LMRATIO"}
COLLECTIONS = {"0-5 H": ["0-5 H"], "0-24 H": ["0-5 H", "5-24 H"]}
SHORT, LONG = "0-5 hours", "0-24 hours"
KEY = "subject PARAMCD ATPT AVISIT"


@pytest.fixture
def built(study):
    return study("206243")


def number(row):
    """10.5.3, the plan's only rule for a result such as `<1000`: one step of its last digit beyond."""
    text = row.LBSTRESC
    if text is None or text[0] not in "<>":
        return row.LBSTRESN
    step = 10 ** -len(text.partition(".")[2])
    return float(text[1:]) + (step if text[0] == ">" else -step)


def excretions(sdtm):
    urine = [row for row in records(sdtm, "lb") if row.LBCAT == "PERMEABILITY"]
    assert {row.LBSTRESU for row in urine if row.LBSTRESC} == {"ug/L", "mL"}
    result = {}
    for (subject, visit), rows in grouped(urine, "subject", "VISIT").items():
        found = {key: number(row) for key, (row,) in grouped(rows, "LBTESTCD", "LBTPT").items()}
        for period, parts in COLLECTIONS.items():
            millilitres = [found["VOLUME", part] for part in parts]
            values = {}
            for sugar, (parameter, taken) in SUGARS.items():
                known = None not in (found[sugar, period], *millilitres)
                values[parameter] = found[sugar, period] * sum(millilitres) / 1000 / taken if known else None
            known = values["FELACT"] is not None and values["FEMANN"]
            values["LMRATIO"] = values["FELACT"] / values["FEMANN"] if known else None
            for parameter, value in values.items():
                result[subject, parameter, period.replace("H", "hours"), visit.title()] = value
    return result


def with_baseline(values):
    """4.2: the baseline is Day 1 and nothing else."""
    result = {}
    for key, value in values.items():
        base = values.get((*key[:3], "Day 1"))
        moved = (None, None) if key[3] == "Day 1" else (change(value, base), percent_change(value, base))
        result[key] = value, base, *moved
    return result


def derived(built, dtype):
    return [row for row in records(built.adam, "adeff") if row.PARAMCD in PARAMETERS and dtype == row.DTYPE]


def test_fractional_excretions_and_ratio(built):
    expected = with_baseline(excretions(built.sdtm))
    # What cannot be calculated has no record.
    calculated = {key: values for key, values in expected.items() if values[0] is not None}
    assert_agree(calculated, keyed(derived(built, None), KEY, "AVAL BASE CHG PCHG"))

    def known(subject, parameter, visit):
        return [expected[subject, parameter, period, visit][0] is not None for period in (SHORT, LONG)]

    assert known("103", "LMRATIO", "Day 8") == [False, False]
    assert known("104", "LMRATIO", "Day 15") == [True, False]
    assert known("106", "LMRATIO", "Day 8") == [False, True]
    assert known("106", "FELACT", "Day 8") == [True, True]
    assert expected["105", "LMRATIO", SHORT, "Day 8"][1] is None
    assert expected["203", "LMRATIO", SHORT, "Day 2"][1] is None
    assert ("107", "SUCRALOS", "<1000") in {
        (row.subject, row.LBTESTCD, row.LBSTRESC) for row in records(built.sdtm, "lb")
    }


def test_average_of_each_healthy_subject(built):
    """10.5.2: the mean over visits, for each collection period and each of the two endpoints (6.1, 6.2)."""
    healthy = {row.subject for row in records(built.sdtm, "dm") if row.ARMCD == "HEALTHY"}
    visits = {}
    for key, value in excretions(built.sdtm).items():
        if key[0] in healthy and key[1] in {"LMRATIO", "FESUCR"}:
            visits.setdefault(key[:3], {})[key[3]] = value
    expected = {}
    for key, values in visits.items():
        expected[*key, "Average"] = mean_of_present(values.values())
        later = [value for visit, value in values.items() if visit != "Day 1"]
        expected[*key, "Average after Day 1"] = mean_of_present(later)
    assert_agree(expected, keyed(derived(built, "AVERAGE"), KEY, "AVAL"))
    assert visits["103", "LMRATIO", SHORT]["Day 8"] is None
    assert "Day 15" not in visits["113", "LMRATIO", SHORT]
