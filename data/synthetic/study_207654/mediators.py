"""Soluble mediators in plasma, stimulated blood, blister fluid and urine."""

from __future__ import annotations

from datetime import datetime, timedelta
from itertools import product
from typing import Any, NamedTuple

from data.synthetic.study_207654.design import (
    BLISTERS,
    PRE_BLISTER,
    PRE_FLUID,
    S1D2,
    S1D3,
    S2D1,
    S2D2,
    S2D3,
    Challenged,
)
from data.synthetic.trial import Point, Record, Sample, Subject, Test, Trial, finding, iso


class Analyte(NamedTuple):
    name: str
    lloq: float
    uloq: float
    usual: float = 0  # in plasma, pg/mL
    lps: float = 0  # the typical rise after LPS
    gmcsf: float = 0  # and after GM-CSF
    peak: float = 3  # hours
    method: str = "MSD"


ANALYTES = {
    "TNFA": Analyte("Tumor Necrosis Factor Alpha", 0.7, 1000, 2.4, 105, 3, 1.5),
    "IL6": Analyte("Interleukin 6", 0.6, 1500, 0.9, 210, 4, 2.2),
    "MCP1": Analyte("Monocyte Chemotactic Protein 1", 4, 6000, 110, 2400, 250),
    "MCP4": Analyte("Monocyte Chemotactic Protein 4", 20, 2000, 70, 90, 30),
    "EOTAXIN": Analyte("Eotaxin", 40, 4500, 160, 70, 20),
    "IP10": Analyte("Inducible Protein 10", 6, 20000, 280, 6500, 200, 5),
    "MDC": Analyte("Macrophage-Derived Chemokine", 300, 30000, 850, 150, 350, 20),
    "CCL26": Analyte("Chemokine (C-C Motif) Ligand 26", 40, 15000, 5),
    "TARC": Analyte("Thymus/Activation-Regulated Chemokine", 13, 4500, 75, 60, 220, 20),
    "MIP1A": Analyte("Macrophage Inflammatory Protein 1 Alpha", 14, 3000, 16, 260, 25, 1.8),
    "MIP1B": Analyte("Macrophage Inflammatory Protein 1 Beta", 9, 3000, 60, 2100, 300, 2.2),
    "IFNG": Analyte("Interferon Gamma", 2, 2000, 4.5, 14, 2, 4),
    "IL10": Analyte("Interleukin 10", 0.3, 700, 0.4, 22, 0.5),
    "IL12P70": Analyte("Interleukin 12 p70", 1.2, 700, 0.1),
    "IL1B": Analyte("Interleukin 1 Beta", 1, 800, 0.03),
    "IL8": Analyte("Interleukin 8", 0.6, 900, 4, 150, 9, 2.4),
    "ACTIVA": Analyte("Activin A", 60, 4000, 260, 240, 40, 4, "ELISA"),
    "MMP1": Analyte("Matrix Metalloproteinase 1", 100, 100000, 2600, 1100, 300, 6),
    "MMP3": Analyte("Matrix Metalloproteinase 3", 100, 100000, 14000, 2500, 800, 6),
    "MMP9": Analyte("Matrix Metalloproteinase 9", 500, 500000, 32000, 160000, 110000),
    "GMCSF": Analyte("Granulocyte Macrophage Colony Stm Factor", 8, 5000, 1, 0, 1600, 2, "ELISA"),
    "CXCL1": Analyte("Chemokine (C-X-C Motif) Ligand 1", 30, 8000, method="ELISA"),
    "TETPGDM": Analyte("Tetranor-Prostaglandin D Metabolite", 200, 100000, 2100, 5200, method="LCMS"),
    "TETPGEM": Analyte("Tetranor-Prostaglandin E Metabolite", 200, 200000, 9000, 13000, method="LCMS"),
}
URINE = ("TETPGDM", "TETPGEM")
PLASMA = [code for code in ANALYTES if code not in (*URINE, "CXCL1")]
BLISTER = {
    **{"MCP1": 1500, "IP10": 2400, "TARC": 130, "IL12P70": 0.2},
    **{"ACTIVA": 900, "MMP1": 21000, "MMP3": 17000, "MMP9": 120000},
}
# code: (in the null tube, in the LPS tube, the ratio to that once the challenge has induced tolerance)
CULTURE = {
    "IL10": (0.5, 45, 1.8),
    "IL6": (2, 9000, 0.3),
    "IL8": (60, 5000, 1.6),
    "TNFA": (4, 2800, 0.2),
    "CXCL1": (70, 1500, 1),
}


def _assay(sample: Sample, code: str, value: float, *, dilution: int = 1, **values: Any) -> Record:
    """Outside the quantifiable range, the laboratory gives a number only when it is near the limit."""
    analyte = ANALYTES[code]
    lloq, uloq, value = analyte.lloq, analyte.uloq * dilution, round(value, 2)
    result: float | str = value
    comment = "<LLQ" if value < lloq else ">ULQ" if value > uloq else None
    if comment and not 0.7 * lloq <= value <= 1.2 * uloq:
        result = comment
    test = Test(code, analyte.name, "pg/mL", 2)
    values = {"cat": "SOLUBLE MEDIATOR", "supp": {"TESTCOM": comment}} | values
    return finding("LB", sample, test, result, method=analyte.method, lloq=lloq, uloq=uloq, **values)


def assess(case: Challenged) -> None:
    subject = case.subject
    for code in PLASMA:
        analyte, random = ANALYTES[code], subject.random(code)
        usual = analyte.usual * random.lognormvariate(0, 0.25)
        rise = analyte.lps if case.lps else analyte.gmcsf
        if code == "IL1B" and case.lps == 1:
            rise = 1.5
        for sample in subject.samples(case.course(-5, 10, 25, 40, 70, 100, 160, 340)):
            value = usual + rise * case.response(sample, analyte.peak)
            _assay(sample, code, value * random.lognormvariate(0, 0.08), spec="PLASMA")
    for code, typical in BLISTER.items():
        random = subject.random(code, "blister")
        usual = typical * random.lognormvariate(0, 0.2)
        for sample, side in product(subject.samples(BLISTERS), ("LEFT", "RIGHT")):
            value = usual * blister_change(case, sample) * random.lognormvariate(0, 0.15)
            _assay(sample, code, value, spec="BLISTER FLUID", lat=side)
    for sample, side in product(subject.samples(BLISTERS), ("LEFT", "RIGHT")):
        test, volume = Test("BLISTFL", "Blister Fluid Volume", "uL"), blister_volume(sample, side)
        finding(
            "LB", sample, test, volume, cat="BLISTER VOLUME", spec="BLISTER FLUID", lat=side, method="WTDENC"
        )
    if case.lps:
        _culture(case)
        _urine(case)


def blister_change(case: Challenged, sample: Sample) -> float:
    """LPS damps the inflammation in a blister, and GM-CSF adds to it. Older blisters hold more."""
    challenged = (0.7 if case.lps else 1.3) ** case.strength if sample.visit in (S2D2, S2D3) else 1
    return challenged * (1.2 if sample.visit in (S1D3, S2D3) else 1)


def blister_volume(sample: Sample, side: str) -> int:
    usual = sample.subject.random("volume").uniform(150, 380) * (1.4 if sample.visit in (S1D3, S2D3) else 1)
    return round(usual * sample.subject.random("volume", sample.visit, side).lognormvariate(0, 0.25))


def _culture(case: Challenged) -> None:
    random = case.subject.random("culture")
    for later, sample in enumerate(case.subject.samples([(S2D1, PRE_BLISTER), *case.after_induction(340)])):
        for code, (null, stimulated, tolerance) in CULTURE.items():
            for tube, value in (("NULL", null), ("LPS", stimulated * tolerance ** (later * case.strength))):
                value *= random.lognormvariate(0, 0.25)
                _assay(
                    sample, code, value, dilution=20, cat="TRUCULTURE", spec="BLOOD", tstcnd=f"{tube} TUBE"
                )


def _urine(case: Challenged) -> None:
    voids = [(S2D1, Point(f"{end - 2}-{end} HR", 60 * end, 60 * end - 40)) for end in range(2, 13, 2)]
    for code in URINE:
        analyte, random = ANALYTES[code], case.subject.random(code)
        own = random.lognormvariate(0, 0.25)
        for sample in case.subject.samples(
            [(S1D2, PRE_FLUID), (S2D1, Point("PRE CHALLENGE", -10, -10)), *voids]
        ):
            value = own * (analyte.usual + analyte.lps * case.response(sample, 3.3))
            _assay(sample, code, value * random.lognormvariate(0, 0.05), spec="URINE")


def _comment(subject: Subject, comment: str, **where: Any) -> None:
    for record in subject.find("LB", **where):
        record["supp"] = {"TESTCOM": comment}


def _again(subject: Subject, value: float, later: timedelta, **where: Any) -> tuple[Record, Record]:
    """A second result for the same planned time point."""
    (first,) = subject.find("LB", **where)
    when = iso(datetime.fromisoformat(first["LBDTC"]) + later)
    return first, subject.add("LB", **first | {"LBORRES": f"{value:.2f}", "LBDTC": when, "supp": {}})


def awkward(trial: Trial) -> None:
    _comment(trial["101"], "Plate failed QC", testcd="MMP3", spec="PLASMA")
    _comment(trial["103"], "Plate failed QC", testcd="TARC", spec="BLISTER FLUID")
    _comment(trial["301"], "CV>20%", testcd="TNFA", tpt="40 MIN")
    _comment(trial["401"], "CV>20%", testcd="MMP1", VISIT=S2D2, lat="LEFT")
    _comment(trial["401"], "CV>20%", testcd="IL8", tpt=PRE_BLISTER.name, tstcnd="LPS TUBE")
    for subject_id, visit, code, result, comment, sides in (
        ("102", S2D2, "MCP1", "6420.00", ">ULQ", ["RIGHT"]),
        ("104", S2D3, "MMP9", ">ULQ", ">ULQ", ["LEFT", "RIGHT"]),
        ("301", S2D2, "TARC", "<LLQ", "<LLQ", ["LEFT"]),
        ("402", S2D2, "TARC", "11.20", "<LLQ", ["RIGHT"]),
    ):
        for side in sides:
            trial[subject_id].results("LB", visit, {code: result}, lat=side)
            _comment(trial[subject_id], comment, VISIT=visit, testcd=code, lat=side)
    for domain in ("LB", "CP"):
        trial["101"].drop(domain, VISIT=S2D3, lat="LEFT")
        for record in trial["203"].find(domain, VISIT=S1D2, lat="RIGHT"):
            record |= {f"{domain}ORRES": None, f"{domain}REASND": "BLISTER BURST", "supp": {}}
    trial["204"].results("LB", S1D2, {"ACTIVA": None}, spec="BLISTER FLUID")
    trial["202"].results("LB", S2D1, {"IL6": None}, tpt=PRE_BLISTER.name, spec="PLASMA")
    trial["202"].find("LB", VISIT=S2D1, testcd="IL6", tpt=PRE_BLISTER.name, spec="PLASMA")[0]["supp"] = {}
    _, rerun = _again(trial["201"], 4150, timedelta(), testcd="MIP1B", tpt="1 HR 40 MIN")
    rerun.update(LBULOQ=30000, supp={"RERUN": "Y"})
    first, second = _again(trial["301"], 128, timedelta(), testcd="TNFA", tpt="1 HR 10 MIN")
    first["LBREPNUM"], second["LBREPNUM"] = 1, 2
    _again(trial["401"], 5200, timedelta(minutes=30), testcd="TETPGDM", tpt="4-6 HR")
    _again(trial["103"], 6.5, timedelta(days=1), testcd="TNFA", VISIT=S2D3)
    _assay(trial.unscheduled(trial["201"], 1, 600), "IL6", 14.2, spec="PLASMA")
