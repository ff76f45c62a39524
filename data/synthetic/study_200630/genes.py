"""Gene expression by quantitative PCR, with the quantities that the vendor works out."""

from __future__ import annotations

from statistics import fmean

from data.synthetic.study_200630.design import Dosed
from data.synthetic.trial import Schedule, Test, finding

# gene: log2 of the fold change at the highest dose
_LAG3 = {"LAG-3 long": -1.4, "LAG-3 short": -1.1}
_INFLAMMATION = ("IL-17A", "IL-17F", "IL-22", "IL-23", "IFNg", "IL-12A", "S100A12", "Ki67", "K16", "CD3g")
GENES = {
    "BLOOD": _LAG3,
    "SKIN": _LAG3
    | dict.fromkeys(_INFLAMMATION, -0.9)
    | dict.fromkeys(("IL-10", "FOXP3"), 0.0)
    | dict.fromkeys(("TSPAN8", "CLDN8", "CCL27", "CDHR1"), 0.8),
}
HOUSEKEEPING = ("POL2RG", "POL2RJ")


def expression(case: Dosed, specimen: str, schedule: Schedule) -> None:
    """The first sample of the schedule is the vendor's baseline."""
    random = case.subject.random("genes", specimen)
    usual = {gene: random.gauss(24, 0.4) for gene in HOUSEKEEPING}
    usual |= {gene: random.gauss(30, 1.2) for gene in GENES[specimen]}
    baseline: dict[str, float] = {}
    for later, sample in enumerate(case.subject.samples(schedule)):
        means = {}
        for gene, level in usual.items():
            target = gene not in HOUSEKEEPING
            common = {"sym": gene, "cat": "TARGET" if target else "HOUSEKEEPING", "spec": specimen}
            shift = GENES[specimen][gene] * case.effect if target and later else 0
            centre = random.gauss(level - shift, 0.35 if target else 0.1)
            cycles = [round(random.gauss(centre, 0.12), 2) for _ in range(3)]
            for number, cycle in enumerate(cycles, 1):
                finding("GF", sample, Test("CT", "Cycle Threshold", None, 2), cycle, repnum=number, **common)
            means[gene] = round(fmean(cycles), 3)
            results = [("MEANCT", "Mean Cycle Threshold", means[gene])]
            if target:
                delta = round(means[gene] - fmean(means[name] for name in HOUSEKEEPING), 3)
                change = baseline.setdefault(gene, delta) - delta
                results.append(("DCT", "Delta Ct", delta))
                if later:
                    results += [("DDCT", "Delta Delta Ct", change), ("FOLDCHG", "Fold Change", 2**change)]
            for code, name, value in results:
                finding("GF", sample, Test(code, name, None, 3), value, **common)
