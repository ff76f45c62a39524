"""Sugars recovered in urine, and markers of gut damage and bacterial translocation in plasma."""

from __future__ import annotations

from math import exp

from data.synthetic.study_206243.design import BURNS, sugar_visits
from data.synthetic.trial import Point, Subject, Test, Trial, finding, quantified

# code: (name, grams given, share excreted by 5 h and by 24 h in health, ratio to that after a severe burn)
SUGARS = {
    "LACTULOS": ("Lactulose", 5, 0.0025, 0.006, 6),
    "MANNITOL": ("Mannitol", 2, 0.13, 0.27, 0.7),
    "SUCRALOS": ("Sucralose", 2, 0.007, 0.02, 3),
}
DAMAGE, TRANSLOCATION = "MUCOSAL DAMAGE", "BACTERIAL TRANSLOCATION"
# test: (category, level in health, ratio to that after a severe burn, lower limit of quantification)
MARKERS = {
    Test("IFABP", "Intestinal Fatty Acid Binding Protein", "pg/mL"): (DAMAGE, 700, 3.5, 50),
    Test("CITRULL", "Citrulline", "umol/L", 1): (DAMAGE, 34, 0.45, 2),
    Test("ZONULIN", "Zonulin-1", "ng/mL", 1): (DAMAGE, 30, 1.9, 3),
    Test("OCCLUDIN", "Occludin", "ng/mL", 2): (DAMAGE, 0.9, 2.2, 0.15),
    Test("SCD14", "Soluble CD14", "ng/mL"): (TRANSLOCATION, 1400, 2, 250),
    Test("GDCA", "Glycodeoxycholic Acid", "nmol/L", 1): (TRANSLOCATION, 260, 0.4, 5),
    Test("TDCA", "Taurodeoxycholic Acid", "nmol/L", 1): (TRANSLOCATION, 45, 0.6, 5),
    Test("TCA", "Taurocholic Acid", "nmol/L", 1): (TRANSLOCATION, 35, 3, 5),
    Test("TLCA", "Taurolithocholic Acid", "nmol/L", 1): (TRANSLOCATION, 4, 0.7, 2.5),
    Test("OXOCA", "Oxocholic Acid", "nmol/L", 1): (TRANSLOCATION, 14, 1.6, 2.5),
    Test("UDCA", "Ursodeoxycholic Acid", "nmol/L", 1): (TRANSLOCATION, 80, 0.5, 5),
}
EARLY, LATE, WHOLE = Point("0-5 H", 1, 300), Point("5-24 H", 2, 1440), Point("0-24 H", 3, 1440)


def _injury(subject: Subject, visit: str) -> float:
    """About 1 at the worst of a severe burn, and 0 in health."""
    day = subject.hours(subject.visits[visit]) / 24
    return (BURNS.get(subject.id, 0) / 45) ** 0.5 * (1 - 0.3 * exp(-day)) * exp(-((day / 10) ** 2))


def assess(subject: Subject, blood_visits: list[str]) -> None:
    random = subject.random("gut")
    urine = {"cat": "PERMEABILITY", "spec": "URINE"}
    for visit in sugar_visits(subject):
        early, late = random.randint(280, 650), random.randint(900, 1900)
        for point, volume in ((EARLY, early), (LATE, late)):
            finding("LB", subject.sample(visit, point), Test("VOLUME", "Volume", "mL"), volume, **urine)
        for code, (name, grams, by_five, by_day, ratio) in SUGARS.items():
            micrograms = grams * 1e6 * ratio ** _injury(subject, visit) * random.lognormvariate(0, 0.15)
            micrograms *= subject.random(code).lognormvariate(0, 0.2)
            for point, share, volume in ((EARLY, by_five, early), (WHOLE, by_day, early + late)):
                value = micrograms * share * random.lognormvariate(0, 0.08) / (volume / 1000)
                finding(
                    "LB", subject.sample(visit, point), Test(code, name, "ug/L"), value, lloq=1000, **urine
                )
    for test, (category, usual, ratio, lloq) in MARKERS.items():
        own = usual * random.lognormvariate(0, 0.3)
        for sample in subject.samples(blood_visits):
            value = own * ratio ** _injury(subject, sample.visit) * random.lognormvariate(0, 0.15)
            finding("LB", sample, test, quantified(value, lloq), cat=category, spec="PLASMA", lloq=lloq)


def awkward(trial: Trial) -> None:
    for subject_id, visit, point in (
        ("103", "DAY 8", EARLY),
        ("104", "DAY 15", LATE),
        ("105", "DAY 1", EARLY),
        ("202", "DAY 5", EARLY),
    ):
        trial[subject_id].results("LB", visit, {"VOLUME": None}, tpt=point.name)
    trial["106"].results("LB", "DAY 8", {"MANNITOL": None}, tpt=EARLY.name)
    trial["107"].results("LB", "DAY 15", {"SUCRALOS": "<1000"}, tpt=EARLY.name)
    trial["201"].results("LB", "DAY 7", {"OCCLUDIN": "<0.15", "IFABP": None})
    trial["202"].results("LB", "DAY 3", {"SCD14": ">8000"})
    trial["202"].find("LB", VISIT="DAY 3", testcd="SCD14")[0]["LBULOQ"] = 8000
    (first,) = trial["201"].find("LB", VISIT="DAY 3", testcd="CITRULL")
    first |= {"LBORRES": "20.0", "LBREPNUM": 1}
    trial["201"].add("LB", **first | {"LBORRES": "23.0", "LBREPNUM": 2})
    # These two took one of the test sugars from another source.
    trial["114"].results("LB", "DAY 8", {"LACTULOS": 240000}, tpt=EARLY.name)
    trial["115"].results("LB", "DAY 1", {"SUCRALOS": 190000}, tpt=WHOLE.name)
