"""A synthetic dose-escalation study, on which the examples of the galleries are made."""

import re
import textwrap
from pathlib import Path

import numpy as np
import polars as pl

from tests.shells.study import write_study

DOCS = Path(__file__).parents[3] / "docs"
STUDY = """\
spec_version: 1
study: SYNTHETIC
reporting:
  populations: {Safety: "TRUE"}
  variables: {AFRLT: {label: Time from Dose (h)}}
  defaults: {population: Safety, groups: {by: TRT01A}}
"""
DOSES = [0, 0.01, 0.03, 0.15, 0.5, 1.5, 5, 10]
VISITS = {
    "Baseline": -1,
    "Day 1, 6 Hours after Infusion": 1,
    "Day 8": 8,
    "Day 15": 15,
    "Day 29": 29,
    "Day 85": 85,
}
MARKERS = {"CRP": "C-reactive Protein (mg/L)", "IL6": "Interleukin 6 (ng/L)", "TNF": "TNF-α (ng/L)"}


def examples(page):
    return "".join(re.findall(r"```yaml\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL))


def write(folder, entries):
    write_study(folder, "displays:\n" + textwrap.indent(entries, "  "), STUDY, **datasets())


def datasets():
    random = np.random.default_rng(1)
    made = {name: [] for name in ("adsl", "adpd", "adpk", "adpp", "adtte", "adeff")}

    def add(name, **values):
        made[name].append({"USUBJID": f"S-{101 + number}", **values})

    for number in range(6 * len(DOSES)):
        dose = float(DOSES[number // 6])
        arm = f"{dose:g} mg/kg" if dose else "Placebo"
        add("adsl", SUBJID=str(101 + number), TRT01A=arm, TRT01AN=dose, DOSE=dose, ADAFL="NNNNY"[number % 5])
        for size, (code, name) in enumerate(MARKERS.items(), 1):
            base = round(random.normal(20, 3) * size**2, 1)
            # One arm has no last visit.
            for visit, day in list(VISITS.items())[: 5 if dose == 1.5 else 6]:
                effect = 0.6 * dose / (dose + 1) * day / (day + 6)
                value = round(base * random.normal(1 - effect, 0.1), 1) if day > 0 else base
                change = {"CHG": value - base, "PCHG": 100 * (value / base - 1)} if day > 0 else {}
                add(
                    "adpd",
                    PARAMCD=code,
                    PARAM=name,
                    AVISIT=visit,
                    AVISITN=day,
                    ADY=day,
                    AVAL=value,
                    BASE=base,
                    **change,
                )
        peak = 22 * dose * random.lognormal(0, 0.2)
        for hour in (0, 1, 2, 6, 24, 72, 168, 336, 672) if dose else ():
            value = round(peak * min(hour / 2, 1) * np.exp(-hour / (25 + 60 * dose**0.5)), 3)
            actual = hour * random.normal(1, 0.02)
            add(
                "adpk",
                PARAM="Concentration (µg/mL)",
                NFRLT=hour,
                AFRLT=actual,
                AVAL=value * (value >= 0.02),
                ALLOQ=0.02,
            )
        add("adpp", PARAM="Cmax (µg/mL)", AVAL=round(peak, 3))
        time, end = 1 + int(random.exponential(25 if dose else 70)), int(random.uniform(50, 85))
        add("adtte", PARAM="Time to Response (days)", AVAL=min(time, end), CNSR=int(time > end))
        saline, own = random.normal(50, 10, 2), random.normal(0, 12)
        for visit, level in np.ndindex(2, 3):
            value = round(100 + 30 * level + own + random.normal(0, 10))
            baselines = {"BASEAVG": saline.mean(), "BASEDEV": saline[visit] - saline.mean()}
            add(
                "adeff",
                PARAM="Wheal AUC",
                AVISIT=f"Visit {visit + 1}",
                CHALL=f"{5 * 10**level} µM",
                AVAL=value,
                **baselines,
            )
    return {name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in made.items()}
