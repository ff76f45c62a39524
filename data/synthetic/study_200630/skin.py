"""The tuberculin challenge, the psoriasis scores and the skin biopsies."""

from __future__ import annotations

from bisect import bisect_right
from itertools import product
from math import exp

from data.synthetic.study_200630 import genes
from data.synthetic.study_200630.design import DTH_COHORT, Dosed
from data.synthetic.trial import Sample, Test, Trial, days, finding, iso

READ_TWICE = ("502", "505", "509")
SLOW_TO_FADE = ("506", "507", "510")
SITES = [
    {"lat": side, "dir": end, "loc": "FOREARM"}
    for side, end in product(("LEFT", "RIGHT"), ("UPPER", "LOWER"))
]
# region: its percentage of the body's surface
REGIONS = {"HEAD": 10, "UPPER EXTREMITIES": 20, "TRUNK": 30, "LOWER EXTREMITIES": 40}
SIGNS = {"ERYTHEMA": "Erythema", "INDURAT": "Induration", "SCALING": "Scaling"}
# marker: (name, cells in a field of lesional skin, share lost at the highest dose)
MARKERS = {
    "LAG3": ("LAG-3+ Cells", 14, 0.7),
    "CD3": ("CD3+ Cells", 48, 0.4),
    "KI67": ("Ki67+ Cells", 55, 0.4),
}
# (subject, visit, marker, section): the fields that could be read, where there were fewer than five
FEWER_FIELDS = {
    ("503", "DAY 4", "LAG3", "LAYER 2"): 4,
    ("508", "DAY -26", "CD3", "LAYER 1"): 3,
    ("511", "DAY 4", "LAG3", "LAYER 3"): 2,
    ("703", "DAY 29", "LAG3", "EPIDERMIS"): 3,
    ("804", "DAY -1", "LAG3", "DERMIS"): 3,
    ("906", "DAY 29", "CD3", "EPIDERMIS"): 4,
    ("907", "DAY -1", "CD3", "DERMIS"): 4,
    ("704", "DAY 29", "KI67", "EPIDERMIS"): 2,
    ("706", "DAY -1", "CD3", "DERMIS"): 2,
}


def assess(case: Dosed) -> None:
    if case.cohort == DTH_COHORT:
        _challenge(case)
        for marker, layer in product(("LAG3", "CD3"), (1, 2, 3)):
            _count(case, marker, f"LAYER {layer}", days(-26, 4))
    if case.patient:
        _psoriasis(case)
        for marker, section in [*product(("LAG3", "CD3"), ("EPIDERMIS", "DERMIS")), ("KI67", "EPIDERMIS")]:
            _count(case, marker, section, days(-1, 29))
        _thickness(case)
        genes.expression(case, "SKIN", days(-1, 15, 29) if case.cohort == 7 else days(-1, 29))


def _challenge(case: Dosed) -> None:
    subject, random = case.subject, case.subject.random("challenge")
    for sample, site in product(subject.samples(days(-28, 2)), SITES):
        dose = {"dose": 2, "dosu": "TU", "route": "INTRADERMAL"}
        subject.add("AG", trt="TUBERCULIN PPD", VISIT=sample.visit, stdtc=iso(sample.when), **dose, **site)
        for test, result in (
            (Test("BLEB", "Bleb Formed"), "Y"),
            (Test("ILH", "Immediate Local Hypersensitivity"), "Y" if random.random() < 0.05 else "N"),
        ):
            finding("SR", sample, test, result, obj="TUBERCULIN PPD", cat="INJECTION", **site)
    usual = random.uniform(13, 21)
    fading = 60 if subject.id in SLOW_TO_FADE else random.uniform(5, 13) * (1 - 0.7 * case.effect)
    for sample in subject.samples(days(-26, -24, 4, 8, 15, 22)):
        since = subject.hours(sample.when) / 24 - 3
        size = usual if since < -1 else usual * (1.1 - 0.6 * case.effect) * exp(-since / fading)
        size += random.gauss(0, 1.1)
        for site in SITES:
            here = random.gauss(size, 0.8)
            for code, name in (("INDVERT", "Vertical"), ("INDHORZ", "Horizontal")):
                test, value = Test(code, f"Induration {name} Diameter", "mm"), max(0, random.gauss(here, 0.8))
                finding("SR", sample, test, value, obj="TUBERCULIN PPD", cat="INDURATION", **site)


def _score(value: float, highest: int = 4) -> int:
    return min(highest, max(0, round(value)))


def _psoriasis(case: Dosed) -> None:
    subject, random = case.subject, case.subject.random("psoriasis")
    response = min(0.92, 0.05 + 0.65 * case.effect + random.gauss(0, 0.16))
    if subject.id in ("705", "808"):
        response = -0.3
    severity = random.uniform(2, 3.1)
    involved = {region: random.uniform(5, 32) for region in REGIONS}
    plaques = {name: random.choice(["ARM", "LEG", "TRUNK"]) for name in ("INDEX PLAQUE", "BIOPSY PLAQUE")}
    for sample in subject.samples(["SCREENING", *days(-1, 15, 29, 43, 85, 121), "FOLLOW-UP"]):
        day = max(subject.hours(sample.when) / 24, 0)
        left = (1 - response * (1 - exp(-day / 16)) * exp(-((day / 170) ** 2))) * random.lognormvariate(
            0, 0.07
        )
        level, undated = severity * left, {"dtc": iso(sample.when)[:10]}
        for index, (region, share) in enumerate(REGIONS.items()):
            percent = involved[region] * left**0.7
            items = {name: _score(random.gauss(level, 0.4)) for name in SIGNS.values()}
            items["Area Score"] = bisect_right([1, 10, 30, 50, 70, 90], percent)
            for item, (name, score) in enumerate(items.items(), 4 * index + 1):
                test = Test(f"PASI02{item:02}", f"PASI02-{region.title()}: {name}")
                finding("RS", sample, test, score, cat="PASI", scat=region, **undated)
            area = Test("BSA", "Body Surface Area Affected", "%", 1)
            finding(
                "FA", sample, area, percent * share / 100, obj="PSORIASIS", cat="BSA", loc=region, **undated
            )
        if sample.visit != "FOLLOW-UP":
            overall = _score(random.gauss(level * 1.3, 0.35), 6)
            finding("RS", sample, Test("PGA", "Physician Global Assessment"), overall, cat="PGA", **undated)
        for plaque, location in plaques.items():
            if plaque == "INDEX PLAQUE" or day < 35:
                scores = {Test(*sign): _score(random.gauss(level + 0.2, 0.45)) for sign in SIGNS.items()}
                scores[Test("PLSSTOT", "PLSS Total by Investigator")] = sum(scores.values())
                for test, score in scores.items():
                    finding("FA", sample, test, score, obj=plaque, cat="PLSS", loc=location, **undated)


def _biopsy(
    sample: Sample, test: Test, value: float, section: str, number: int, category: str = "IHC"
) -> None:
    when = iso(sample.when)[:10]
    finding("MI", sample, test, value, cat=category, scat=section, spec="SKIN", repnum=number, dtc=when)


def _count(case: Dosed, marker: str, section: str, visits: list[str]) -> None:
    subject, (name, typical, loss) = case.subject, MARKERS[marker]
    random = subject.random(marker, section)
    for later, sample in enumerate(subject.samples(visits)):
        level = typical * subject.random(marker).lognormvariate(0, 0.3) * (1 - later * loss * case.effect)
        level *= subject.random(marker, sample.visit).lognormvariate(0, 0.12) * (
            1.4 if section == "DERMIS" else 1
        )
        for number in range(1, FEWER_FIELDS.get((subject.id, sample.visit, marker, section), 5) + 1):
            _biopsy(
                sample, Test(marker, name, "cells"), level * random.lognormvariate(0, 0.25), section, number
            )
        if marker == "CD3" and not case.patient:
            _biopsy(
                sample, Test("PVI", "Perivascular Infiltrates", "cells"), random.randint(5, 16), section, 1
            )


def _thickness(case: Dosed) -> None:
    random = case.subject.random("thickness")
    usual, test = random.gauss(270, 40), Test("EPITHICK", "Epidermis Thickness", "um", 1)
    for later, sample in enumerate(case.subject.samples(days(-1, 29))):
        level = usual * (1 - later * 0.3 * case.effect) * random.lognormvariate(0, 0.08)
        for number in range(1, 36):
            _biopsy(sample, test, level * random.lognormvariate(0, 0.2), "EPIDERMIS", number, "MORPHOMETRY")


def awkward(trial: Trial) -> None:
    trial["504"].results("SR", "DAY 4", {"INDVERT": None, "INDHORZ": None}, lat="LEFT", dir="LOWER")
    trial["508"].results("SR", "DAY 8", {"INDHORZ": None}, lat="RIGHT", dir="UPPER")
    trial["509"].results("SR", "DAY 15", {"INDVERT": 6, "INDHORZ": 6})
    trial["702"].results("RS", "DAY 29", {"PASI0207": None})
    trial["803"].results("FA", "DAY 15", {"BSA": None}, loc="TRUNK")
    trial["904"].results("FA", "DAY 43", {"SCALING": None, "PLSSTOT": None}, obj="INDEX PLAQUE")
    miscounted = {"ERYTHEMA": 2, "INDURAT": 2, "SCALING": 1, "PLSSTOT": 6}
    trial["805"].results("FA", "DAY 15", miscounted, obj="INDEX PLAQUE")
    trial["707"].results("RS", "DAY -1", {"PGA": 1})
    trial["908"].results("RS", "DAY -1", {"PASI0201": None})
    # PASI is 7.2, then 3.6 and 1.8: exactly on both responder thresholds.
    for visit, signs, area in (("DAY -1", (2, 2, 2), 2), ("DAY 15", (2, 2, 2), 1), ("DAY 29", (1, 1, 1), 1)):
        items = [*[0] * 4, *signs, area, *[0] * 4, *signs, area]
        trial["901"].results("RS", visit, {f"PASI02{item:02}": score for item, score in enumerate(items, 1)})
