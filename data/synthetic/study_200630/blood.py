"""Drug concentrations, and the antibodies, cytokines and cells that are measured in blood."""

from __future__ import annotations

from collections.abc import Callable
from math import exp

import numpy as np

from data.synthetic.study_200630 import genes
from data.synthetic.study_200630.design import PREDOSE, VISITS, Dosed, day_one
from data.synthetic.trial import Point, Sample, Schedule, Test, Trial, days, finding, iso, quantified

Curve = Callable[[Sample], float]
PK_LLOQ = 10
NO_PK = ("308", "709")
SEROCONVERT = ("302", "404", "503", "701", "806")
# test: (usual level, lower limit of quantification, rise after the highest dose)
CYTOKINES = {
    Test("IL6", "Interleukin 6", "pg/mL", 2): (1.1, 0.8, 4),
    Test("TNFA", "Tumor Necrosis Factor Alpha", "pg/mL", 2): (2.5, 0.7, 1),
    Test("IL8", "Interleukin 8", "pg/mL", 2): (8, 1.2, 0.6),
    Test("IFNG", "Interferon Gamma", "pg/mL", 2): (3, 2.6, 2),
    Test("GCSF", "Granulocyte Colony Stimulating Factor", "pg/mL", 1): (24, 10, 0.8),
}
# code: (name, cells/uL, passing fall after the highest dose)
CELLS = {
    "CDX219": ("CD45+ CD3+", 1400, 0.15),
    "CDX220": ("CD45+ CD3+ CD8+", 480, 0.15),
    "CDX221": ("CD45+ CD3+ CD8-", 900, 0.15),
    "CDX225": ("CD45+ CD3- CD16+ CD56+", 240, 0.5),
    "CDX226": ("CD45+ CD3- CD19+", 210, 0),
    "CDX258": ("CD45+ CD3+ CD69+", 45, 0.2),
}
# code: (name, events above the control, share lost at full occupancy). J11L1 competes with the drug.
LAG3_CELLS = {
    "CDX444": ("CD4+CD45RA+1B4+", 60, 0.4),
    "CDX445": ("CD4+CD45RA+J11L1+", 50, 0.9),
    "CDX446": ("CD4+CD45RA-1B4+", 260, 0.65),
    "CDX447": ("CD4+CD45RA-J11L1+", 220, 0.95),
}
_PD: Schedule = [*day_one(0, 6), *days(2, 4, 8, 15, 29, 43, 85), "FOLLOW-UP"]


def assess(case: Dosed) -> None:
    concentration = _curve(case)
    _pharmacokinetics(case, concentration)
    _cytokines(case)
    _cells(case, concentration)
    _antibodies(case)
    random = case.subject.random("slag3")
    usual = random.lognormvariate(1.8, 0.3)
    for sample in case.subject.samples(_PD):
        # Soluble LAG-3 that is bound to the drug is cleared slowly, and builds up.
        hours, level = max(case.subject.hours(sample.when), 0), concentration(sample)
        rise = 12 * level / (level + 2000) * (1 - exp(-hours / 100))
        value = usual * (1 + rise) * random.lognormvariate(0, 0.1)
        finding(
            "LB",
            sample,
            Test("SLAG3", "Total Soluble LAG-3", "ng/mL", 2),
            value,
            cat="BIOMARKER",
            spec="SERUM",
        )
    genes.expression(case, "BLOOD", [("DAY 1", PREDOSE), "DAY 2"])


def _curve(case: Dosed) -> Curve:
    """Two compartments with linear and saturable elimination, by Euler steps. Per kg, in ng, mL and h."""
    random = case.subject.random("pk")
    volume, clearance, vmax = (typical * random.lognormvariate(0, 0.18) for typical in (43, 0.16, 130))
    clearance *= 1.7 if case.ada else 1
    times = [*(step / 4 for step in range(96)), *range(24, 6000, 4)]
    central, peripheral, levels = 0.0, 0.0, [0.0]
    for now, then in zip(times, times[1:], strict=False):
        level = central / volume
        exchange = 0.5 * (level - peripheral / 35)
        infused = case.dose * 1e6 / 2 if now < 2 else 0
        central += (then - now) * (infused - exchange - clearance * level - vmax * level / (level + 150))
        peripheral += (then - now) * exchange
        levels.append(central / volume)
    grid, values = np.array(times), np.array(levels)
    return lambda sample: float(np.interp(case.subject.hours(sample.when), grid, values))


def _pharmacokinetics(case: Dosed, concentration: Curve) -> None:
    subject, schedule = case.subject, day_one(0, 1, 2, 4, 6, 12)
    for visit in days(2, 3, 4, 8, 11, 15, 22, 29, 43, 57, 85, 121):
        hours = 24 * ((VISITS[visit].day or 1) - 1)
        schedule.append((visit, Point(f"{hours} H", hours)))
    for sample in subject.samples(schedule):
        value = concentration(sample) * subject.random("assay", sample.when).lognormvariate(0, 0.07)
        finding(
            "PC",
            sample,
            Test("GSK781", "GSK2831781", "ng/mL", 1),
            None if subject.id in NO_PK else value if value >= PK_LLOQ else "NQ",
            reasnd="SAMPLE THAWED IN TRANSIT" if subject.id in NO_PK else None,
            cat="ANALYTE",
            spec="PLASMA",
            lloq=PK_LLOQ,
            eltm=f"PT{sample.point.number if sample.point else 0}H",
            tptref="START OF INFUSION",
            rftdtc=iso(subject.start),
        )


def _pulse(sample: Sample) -> float:
    """A reaction to the infusion that peaks, at 1, after 6 hours."""
    time = max(sample.subject.hours(sample.when), 0) / 6
    return time * exp(1 - time)


def _cytokines(case: Dosed) -> None:
    for test, (typical, lloq, rise) in CYTOKINES.items():
        random = case.subject.random(test.code)
        usual = typical * random.lognormvariate(0, 0.35)
        later = days(2, 3, 4, 8, 15, 29) if test.code == "GCSF" else days(2, 3)
        for sample in case.subject.samples([*day_one(0, 6, 12), *later]):
            value = usual * (1 + rise * case.effect * _pulse(sample)) * random.lognormvariate(0, 0.2)
            finding("LB", sample, test, quantified(value, lloq), cat="CYTOKINE", spec="SERUM", lloq=lloq)


def _cells(case: Dosed, concentration: Curve) -> None:
    random = case.subject.random("cells")
    own = {code: random.lognormvariate(0, 0.25) for code in CELLS | LAG3_CELLS}
    own["CDX220"] = own["CDX221"] = own["CDX219"]
    common = {"spec": "BLOOD", "method": "FLOW CYTOMETRY"}
    for sample in case.subject.samples(_PD):
        level, today = concentration(sample), random.lognormvariate(0, 0.1)
        for code, (name, typical, fall) in CELLS.items():
            value = typical * own[code] * today * (1 - fall * case.effect * _pulse(sample))
            test = Test(code, name, "cells/uL")
            finding("CP", sample, test, value * random.lognormvariate(0, 0.03), cat="PHENOTYPING", **common)
        for code, (name, typical, loss) in LAG3_CELLS.items():
            net = typical * own[code] * (1 - loss * level / (level + 120)) * random.lognormvariate(0, 0.15)
            control, test = random.randint(4, 18), Test(code, name, "EVENTS")
            finding("CP", sample, test, net + control, cat="LAG-3", scat="STAINED", **common)
            finding("CP", sample, test, control, cat="LAG-3", scat="FMO CONTROL", **common)
        occupancy = max(0, 90 * level / (level + 15000) + random.gauss(0, 1.5))
        test = Test("CD16RO", "NK Cell CD16 Receptor Occupancy", "%", 1)
        finding("CP", sample, test, occupancy, cat="RECEPTOR OCCUPANCY", **common)


def _antibodies(case: Dosed) -> None:
    subject, random = case.subject, case.subject.random("antibodies")
    binding, neutralising = (
        Test("ADA_BAB", "Binding Antidrug Antibody"),
        Test("ADA_NAB", "Neutralizing Antidrug Antibody"),
    )
    common = {"cat": "IMMUNOGENICITY", "bdagnt": "GSK2831781", "spec": "SERUM"}
    for sample in subject.samples(["SCREENING", *day_one(0), *days(15, 29, 85), "FOLLOW-UP"]):
        late = subject.hours(sample.when) > 600
        confirmed = case.ada or (late and subject.id in SEROCONVERT)
        screened = confirmed or (subject.id in ("305", "707") and sample.visit == "SCREENING")
        finding("IS", sample, binding, "POSITIVE" if screened else "NEGATIVE", tstopo="SCREEN", **common)
        if screened:
            finding(
                "IS", sample, binding, "POSITIVE" if confirmed else "NEGATIVE", tstopo="CONFIRM", **common
            )
        if confirmed:
            boosted = late and case.dose > 0
            titre = 20 * 2 ** (random.randint(0, 2) + 2 * boosted)
            finding("IS", sample, binding._replace(unit="titer"), titre, tstopo="QUANTIFY", **common)
            finding(
                "IS",
                sample,
                neutralising,
                "POSITIVE" if titre > 160 else "NEGATIVE",
                tstopo="SCREEN",
                **common,
            )
    for virus, name in (("CMV", "Cytomegalovirus"), ("EBV", "Epstein-Barr Virus")):
        for kind, share in (("IgG", 0.65), ("IgM", 0.02)):
            test = Test(f"{virus}{kind.upper()}AB", f"{name} {kind} Antibody")
            result = "POSITIVE" if random.random() < share else "NEGATIVE"
            finding("IS", subject.sample("DAY -1"), test, result, cat="SEROLOGY", spec="SERUM")


def awkward(trial: Trial) -> None:
    trial["501"].results("PC", "DAY 4", {"GSK781": "NQ"})
    trial["802"].results("PC", "DAY 3", {"GSK781": None})
    trial["802"].find("PC", VISIT="DAY 3")[0]["PCREASND"] = "SAMPLE HAEMOLYSED"
    trial["402"].results("CP", "DAY 8", {"CDX446": None}, scat="FMO CONTROL")
    trial["901"].results("CP", "DAY 2", {"CDX445": 6}, scat="STAINED")
    trial["901"].results("CP", "DAY 2", {"CDX445": 9}, scat="FMO CONTROL")
    trial["303"].results("CP", "DAY 1", {"CDX444": 11}, tpt="PREDOSE")
    trial["606"].results("LB", "DAY 1", {"SLAG3": None}, tpt="PREDOSE")
