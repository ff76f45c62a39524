"""Cell counts and activation markers, by flow cytometry of blood and blister fluid."""

from __future__ import annotations

from itertools import product
from typing import Any

from data.synthetic.study_207654.design import BLISTERS, Challenged
from data.synthetic.study_207654.mediators import blister_change, blister_volume
from data.synthetic.trial import Sample, Test, finding

# code: (name, the white cell that it is a kind of, its share of those)
COUNTS = {
    "NEUT": ("Neutrophils", "NEUT", 1),
    "LYMPH": ("Lymphocytes", "LYM", 1),
    "MONO": ("Monocytes", "MONO", 1),
    "BCELL": ("B Cells", "LYM", 0.11),
    "CDX223": ("CD45+ CD3- CD56+ (NK Cells)", "LYM", 0.12),
    "CDX224": ("CD45+ CD3+ CD56+ (NKT Cells)", "LYM", 0.03),
    "TTCELL": ("Total T Cells", "LYM", 0.72),
    "CD4": ("CD4+", "LYM", 0.44),
    "CD8": ("CD8+", "LYM", 0.24),
    "CDX469": ("CD14+CD16+ Monocytes", "MONO", 0.06),
    "CDX471": ("CD14+CD16- Monocytes", "MONO", 0.84),
    "CDX611": ("CD14-CD16+ Monocytes", "MONO", 0.08),
}
# code: (usual fluorescence, ratio to that at the height of the response to LPS, and to GM-CSF)
MARKERS = {
    "CD16": (900, 0.6, 1.2),
    "CD86": (3200, 0.7, 1.5),
    "CD80": (180, 1.4, 1.3),
    "CD163": (2600, 0.5, 0.8),
    "CD206": (240, 1, 1.9),
    "CD83": (150, 1.5, 1.4),
    "CD40": (700, 1.4, 1.7),
    "CD209": (210, 1, 1.3),
    "HLADR": (9000, 0.55, 1.6),
    "CDX690": (4, 1.7, 1.8),
}
_NAMES = {"HLADR": "HLA-DR", "CDX690": "CD40+/CD80+"}
_IN_BLISTER = {"NEUT": 1.4e6, "LYM": 0.2e6, "MONO": 0.7e6}


def differential(case: Challenged, sample: Sample) -> dict[str, float]:
    """White cells in 10^9/L. Both challenges mobilise neutrophils; LPS also depletes the others."""
    own, today = case.subject.random("white cells"), case.subject.random("white cells", sample.when)
    response = case.response(sample, 6, 2)
    values = {
        "NEUT": own.uniform(2.8, 4.2) + (4.5 if case.lps else 7) * response,
        "LYM": own.uniform(1.5, 2.3) * (0.4 if case.lps else 0.85) ** response,
        "MONO": own.uniform(0.35, 0.6) * (0.6 if case.lps else 1.5) ** response,
    }
    return {code: value * today.lognormvariate(0, 0.05) for code, value in values.items()}


def _flow(sample: Sample, test: Test, value: float, category: str, **values: Any) -> None:
    finding("CP", sample, test, value, cat=category, method="FLOW CYTOMETRY", **values)


def _markers(case: Challenged, sample: Sample, response: float, **values: Any) -> None:
    random = case.subject.random("markers", sample.when, values)
    for gate, (code, (usual, lps, gmcsf)) in product(("MONOCYTES", "DENDRITIC CELLS"), MARKERS.items()):
        own = case.subject.random(code, gate, values["spec"]).lognormvariate(0, 0.25)
        value = usual * own * (lps if case.lps else gmcsf) ** response * random.lognormvariate(0, 0.1)
        unit, decimals = ("%", 2) if code == "CDX690" else ("MNFI", 0)
        test = Test(code, _NAMES.get(code, code), unit, decimals)
        _flow(sample, test, value, "ACTIVATION MARKER", scat=gate, **values)


def assess(case: Challenged) -> None:
    subject, random = case.subject, case.subject.random("flow")
    for sample in subject.samples(case.course(40, 160, 340, *([] if case.lps else [580]))):
        white = differential(case, sample)
        total = (sum(white.values()) + 0.2) * 1e6
        _flow(sample, Test("WBC", "White Blood Cells", "cells/mL"), total, "CELL NUMBER", spec="BLOOD")
        for code, (name, kind, share) in COUNTS.items():
            count = white[kind] * 1e6 * share * random.lognormvariate(0, 0.03)
            _flow(sample, Test(code, name, "cells/mL"), count, "CELL COUNT", spec="BLOOD")
        _markers(case, sample, case.response(sample, 6, 1), spec="BLOOD")
    for sample, side in product(subject.samples(BLISTERS), ("LEFT", "RIGHT")):
        where = {"spec": "BLISTER FLUID", "lat": side}
        density = blister_change(case, sample) * random.lognormvariate(0, 0.3)
        for code, (name, kind, share) in COUNTS.items():
            count = _IN_BLISTER[kind] * share * density * random.lognormvariate(0, 0.05)
            _flow(sample, Test(code, name, "cells/mL"), count, "CELL COUNT", **where)
            thousands = count * blister_volume(sample, side) / 1e6
            _flow(sample, Test(code, name, "10^3 cells/blister", 2), thousands, "CELL COUNT", **where)
        _markers(case, sample, case.response(sample, 24, 1) / 2, **where)
