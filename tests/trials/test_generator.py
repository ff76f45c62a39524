"""The generator repeats itself, gives each kind of awkwardness, and never contradicts itself."""

from functools import cache

import pytest

from adam.io import Sdtm
from tests.trials.generator import AWKWARD, DOMAINS, REGIONS, frames, trial, write

SEEDS = range(12)


@cache
def trials(awkward=AWKWARD):
    return [trial(seed, awkward=awkward) for seed in SEEDS]


def subjects(domains):
    for dm in domains["DM"]:
        yield {name: [row for row in domains[name] if row["USUBJID"] == dm["USUBJID"]] for name in DOMAINS}


def taken(rows):
    return [
        row
        for row in rows["EX"]
        if row.get("EXOCCUR") != "N" and (row["EXDOSE"] or not row["EXTRT"].startswith("DRUG"))
    ]


def endings(rows):
    return [row for row in rows["DS"] if row["DSCAT"] == "DISPOSITION EVENT"]


def values(rows, name):
    return {row.get(name) for domain in rows.values() for row in domain} - {None}


def lengths(rows, name):
    return {len(value) for value in values(rows, name)}


def ends_twice(rows, *marks):
    last = [row for row in endings(rows) if row["DSDECOD"] != "SCREEN FAILURE"]
    return len(last) == 2 and tuple(mark for mark in ("DSSCAT", "EPOCH") if mark in last[0]) == marks


def repeated(rows):
    samples = [(row["LBTESTCD"], row["VISITNUM"], row["LBTPT"]) for row in rows["LB"]]
    return len(set(samples)) < len(samples)


# How each kind shows in one subject's rows, in each of its forms.
SIGNS = {
    "screen_failures": [
        lambda s, reason=reason: not s["DM"][0]["ARM"] and s["DS"][-1]["DSDECOD"] == reason
        for reason in ("SCREEN FAILURE", "WITHDRAWAL BY SUBJECT")
    ],
    "rescreening": [lambda s: taken(s) and "SCREEN FAILURE" in values(s, "DSDECOD")],
    "never_dosed": [lambda s: "RANDOMIZED" in values(s, "DSDECOD") and not taken(s)],
    "switches": [lambda s: len({row["EXTRT"] for row in s["EX"] if row["EPOCH"] == "TREATMENT"}) > 1],
    "end_of_treatment": [
        lambda s, marks=marks: ends_twice(s, *marks)
        for marks in [(), ("DSSCAT",), ("EPOCH",), ("DSSCAT", "EPOCH")]
    ],
    "deaths": [lambda s: values(s, "DTHFL")],
    "open_dosing": [lambda s: any(row["EXENDTC"] is None for row in s["EX"])],
    "interruptions": [lambda s: len({(row["EXTRT"], row["EPOCH"]) for row in taken(s)}) < len(taken(s))],
    "doses_not_taken": [
        lambda s: "N" in values(s, "EXOCCUR"),
        lambda s: any(row["EXDOSE"] == 0 and row["EXTRT"].startswith("DRUG") for row in s["EX"]),
    ],
    "placebo_names": [lambda s: values(s, "EXTRT") - {"PLACEBO", "DRUG A", "DRUG B"}],
    "partial_dates": [lambda s: 7 in lengths(s, "AESTDTC"), lambda s: 4 in lengths(s, "CMENDTC")],
    "partial_dose_dates": [lambda s: 7 in lengths(s, "EXSTDTC") | lengths(s, "EXENDTC")],
    "missing_dates": [lambda s: any(row["AESTDTC"] is None for row in s["AE"])],
    "missing_times": [
        lambda s: any(len(row["EXSTDTC"]) == 10 for row in taken(s)),
        lambda s: any(row["VSTPT"] and len(row["VSDTC"] or "") == 10 for row in s["VS"]),
    ],
    "hour_only": [lambda s: 13 in lengths(s, "LBDTC"), lambda s: 13 in lengths(s, "EXSTDTC")],
    "relative_timing": [
        lambda s, name=name: "BEFORE" in values(s, name)
        for name in ("CMSTRF", "CMENRF", "CMSTRTPT", "CMENRTPT")
    ],
    "repeats": [repeated],
    "unscheduled": [lambda s: any(name.startswith("UNSCHEDULED") for name in values(s, "VISIT"))],
    "text_results": [
        lambda s: "HEMOLYZED" in values(s, "LBSTRESC"),
        lambda s: "<5" in values(s, "LBSTRESC"),
        lambda s: "NOT DONE" in values(s, "VSSTAT"),
    ],
    "positions": [lambda s: len(values(s, "VSPOS")) > 1],
}


def test_a_seed_gives_one_trial():
    assert trial(3) == trials()[3] != trials()[4]
    assert trial(3, subjects=20)["DM"][:6] == trial(3, subjects=6)["DM"]


def test_sizes_and_designs():
    assert all(6 <= len(domains["DM"]) <= 20 for domains in trials())
    epochs = {tuple(sorted({row["EPOCH"] for row in domains["EX"]})) for domains in trials()}
    assert epochs == {("TREATMENT",), ("TREATMENT 1", "TREATMENT 2")}


@pytest.mark.parametrize("kind", SIGNS)
def test_each_kind_occurs_unless_it_is_left_out(kind):
    awkward, clean = ([s for domains in made for s in subjects(domains)] for made in (trials(), trials(())))
    assert [any(map(sign, awkward)) for sign in SIGNS[kind]] == [True] * len(SIGNS[kind])
    assert not any(sign(rows) for sign in SIGNS[kind] for rows in clean)


def test_a_subgroup_may_be_empty_in_an_arm():
    assert set(AWKWARD) - set(SIGNS) == {"empty_subgroups"}
    for subgroup in (lambda dm: dm["SEX"], lambda dm: dm["AGE"] >= 65, lambda dm: REGIONS[dm["COUNTRY"]]):
        sizes = {
            len({subgroup(dm) for dm in domains["DM"] if dm["ARM"] == arm})
            for domains in trials()
            for arm in values(domains, "ARM")
            if sum(dm["ARM"] == arm for dm in domains["DM"]) > 4
        }
        assert {1, 2} <= sizes


def in_order(first, second):
    """Whether two recorded times can be in this order, at the precision that they share."""
    shared = min(len(first or ""), len(second or ""))
    return not shared or first[:shared] <= second[:shared]


def test_the_domains_agree():
    for rows in (rows for domains in trials() for rows in subjects(domains)):
        (dm,), doses = rows["DM"], taken(rows)
        ends = (doses[0]["EXSTDTC"], doses[-1]["EXENDTC"]) if doses else (None, None)
        assert (dm["RFXSTDTC"], dm["RFXENDTC"]) == ends
        assert bool(dm["ACTARM"]) == bool(doses) != bool(dm["ARMNRS"])
        assert not doses or dm["ACTARM"].startswith("Placebo") == (doses[0]["EXDOSE"] == 0)
        assert all(in_order(a["EXENDTC"], b["EXSTDTC"]) for a, b in zip(doses, doses[1:], strict=False))
        deaths = {row["DSSTDTC"] for row in rows["DS"] if row["DSDECOD"] == "DEATH"}
        assert deaths == {row["AEENDTC"][:10] for row in rows["AE"] if row["AEOUT"] == "FATAL"}
        assert deaths == ({dm["DTHDTC"]} if dm["DTHFL"] else set())
        for name in ("EX", "AE", "CM"):
            assert all(in_order(row[f"{name}STDTC"], row[f"{name}ENDTC"]) for row in rows[name])
        for name in ("EXENDTC", "DSSTDTC", "AESTDTC", "AEENDTC", "LBDTC", "VSDTC"):
            assert all(in_order(dm["RFICDTC"], x) and in_order(x, dm["RFPENDTC"]) for x in values(rows, name))


def test_what_is_written_loads_as_sdtm(tmp_path):
    sdtm = Sdtm(write(trials()[0], tmp_path))
    for name, frame in frames(trials()[0]).items():
        assert sdtm.load(name).frame.equals(frame)
    assert sdtm.domains == sorted(DOMAINS)
