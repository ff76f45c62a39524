"""Safety laboratory tests, vital signs and ECGs of people who are well."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta

from data.synthetic.trial import Sample, Test, finding, quantified

# test: (lower limit of normal, upper limit of normal)
HAEMATOLOGY = {
    Test("HGB", "Hemoglobin", "g/L"): (130, 170),
    Test("HCT", "Hematocrit", "RATIO", 3): (0.39, 0.51),
    Test("RBC", "Erythrocytes", "10^12/L", 2): (4.4, 5.8),
    Test("PLAT", "Platelets", "10^9/L"): (150, 400),
    Test("NEUT", "Neutrophils", "10^9/L", 2): (2, 7),
    Test("LYM", "Lymphocytes", "10^9/L", 2): (1.1, 3.3),
    Test("MONO", "Monocytes", "10^9/L", 2): (0.2, 0.9),
    Test("EOS", "Eosinophils", "10^9/L", 2): (0, 0.4),
    Test("BASO", "Basophils", "10^9/L", 2): (0, 0.1),
    Test("WBC", "Leukocytes", "10^9/L", 1): (4, 11),
}
CHEMISTRY = {
    Test("ALT", "Alanine Aminotransferase", "U/L"): (7, 40),
    Test("AST", "Aspartate Aminotransferase", "U/L"): (10, 40),
    Test("ALP", "Alkaline Phosphatase", "U/L"): (40, 130),
    Test("BILI", "Bilirubin", "umol/L"): (3, 20),
    Test("BILDIR", "Direct Bilirubin", "umol/L"): (0, 5),
    Test("GGT", "Gamma Glutamyl Transferase", "U/L"): (10, 60),
    Test("CRP", "C Reactive Protein", "mg/L", 1): (0, 5),
    Test("ALB", "Albumin", "g/L"): (35, 50),
    Test("PROT", "Protein", "g/L"): (62, 82),
    Test("CA", "Calcium", "mmol/L", 2): (2.15, 2.55),
    Test("CREAT", "Creatinine", "umol/L"): (60, 110),
    Test("UREA", "Urea", "mmol/L", 1): (2.5, 7.8),
    Test("GLUC", "Glucose", "mmol/L", 1): (3.9, 6),
    Test("MG", "Magnesium", "mmol/L", 2): (0.7, 1),
    Test("PHOS", "Phosphate", "mmol/L", 2): (0.85, 1.45),
    Test("K", "Potassium", "mmol/L", 1): (3.5, 5.1),
    Test("SODIUM", "Sodium", "mmol/L"): (135, 145),
    Test("CO2", "Carbon Dioxide", "mmol/L"): (22, 29),
}
LIVER = ("ALT", "AST", "ALP", "BILI", "BILDIR", "GGT", "CRP")
_WOMEN = {"HGB": (115, 155), "HCT": (0.35, 0.46), "RBC": (3.9, 5.2), "CREAT": (45, 90)}
_FOLLOWS = {"HCT": "HGB", "RBC": "HGB", "BILDIR": "BILI"}
_WHITE_CELLS = ("NEUT", "LYM", "MONO", "EOS", "BASO")
_DIPSTICK = {"GLUC": "Glucose", "PROT": "Protein", "OCCBLD": "Occult Blood", "KETONES": "Ketones"}


def _level(sample: Sample, code: str, low: float, high: float) -> float:
    """The subject's own level within the range, and the day's departure from it."""
    code = _FOLLOWS.get(code, code)
    own = sample.subject.random(code).uniform(0.15, 0.75)
    today = sample.subject.random(code, sample.when).gauss(0, 0.08)
    return max(low + (high - low) * (own + today), high / 20)


def haematology(sample: Sample, **fixed: float) -> None:
    """`fixed` sets results by test code. Leukocytes stay the sum of the differential count."""
    values: dict[str, float] = {}
    for test, limits in HAEMATOLOGY.items():
        low, high = _WOMEN.get(test.code, limits) if sample.subject.sex == "F" else limits
        value = sum(map(values.__getitem__, _WHITE_CELLS)) if test.code == "WBC" else None
        values[test.code] = fixed.get(test.code, value or _level(sample, test.code, low, high))
        finding(
            "LB", sample, test, values[test.code], cat="HEMATOLOGY", spec="BLOOD", stnrlo=low, stnrhi=high
        )


def chemistry(sample: Sample, only: Collection[str] | None = None, **fixed: float | str | None) -> None:
    for test, limits in CHEMISTRY.items():
        if only is None or test.code in only:
            low, high = _WOMEN.get(test.code, limits) if sample.subject.sex == "F" else limits
            level = _level(sample, test.code, low, high)
            lloq = 1 if test.code == "CRP" else None
            value = fixed.get(test.code, quantified(level, lloq) if lloq else level)
            finding(
                "LB", sample, test, value, cat="CHEMISTRY", spec="SERUM", stnrlo=low, stnrhi=high, lloq=lloq
            )


def urinalysis(sample: Sample, **fixed: str) -> None:
    """Dipstick tests, with microscopy when there is more than a trace of blood or protein."""
    random = sample.subject.random("urine", sample.when)
    common = {"cat": "URINALYSIS", "spec": "URINE", "method": "DIPSTICK"}
    results = {}
    for code, name in _DIPSTICK.items():
        usual = random.choices(["NEGATIVE", "TRACE", "1+"], [95, 4, 1])[0]
        results[code] = fixed.get(code, usual)
        finding("LB", sample, Test(code, name), results[code], **common)
    ph = random.choice([5, 5.5, 6, 6.5, 7])
    finding("LB", sample, Test("PH", "pH", None, 1), ph, stnrlo=5, stnrhi=8, **common)
    gravity = Test("SPGRAV", "Specific Gravity", None, 3)
    finding("LB", sample, gravity, random.uniform(1.008, 1.028), stnrlo=1.005, stnrhi=1.03, **common)
    if "+" in results["PROT"] + results["OCCBLD"]:
        for test in (Test("RBC", "Erythrocytes", "/HPF"), Test("WBC", "Leukocytes", "/HPF")):
            finding("LB", sample, test, random.choice(["0-2", "3-5"]), **common | {"method": "MICROSCOPY"})


def laboratory(samples: Iterable[Sample]) -> None:
    for sample in samples:
        haematology(sample)
        chemistry(sample)
        urinalysis(sample)


def redo_haematology(sample: Sample, **fixed: float) -> None:
    sample.subject.drop("LB", cat="HEMATOLOGY", VISIT=sample.visit, tpt=sample.point and sample.point.name)
    haematology(sample, **fixed)


# test: (lowest usual level, highest usual level, variation from one reading to the next)
VITALS = {
    Test("SYSBP", "Systolic Blood Pressure", "mmHg"): (108, 132, 5),
    Test("DIABP", "Diastolic Blood Pressure", "mmHg"): (62, 82, 3.5),
    Test("HR", "Heart Rate", "beats/min"): (54, 76, 4),
    Test("RESP", "Respiratory Rate", "breaths/min"): (13, 17, 1),
    Test("TEMP", "Temperature", "C", 1): (36.3, 36.8, 0.15),
}


def vitals(
    sample: Sample, *, triplicate: bool = False, without: Collection[str] = (), **shift: float
) -> None:
    """`shift` moves a measurement from the subject's usual level. Triplicates are of pressure and rate."""
    for test, (low, high, noise) in VITALS.items():
        if test.code in without:
            continue
        usual = sample.subject.random(test.code).uniform(low, high) + shift.get(test.code, 0)
        random = sample.subject.random(test.code, sample.when)
        for reading, number in _readings(sample, triplicate and test.code not in ("RESP", "TEMP")):
            finding("VS", reading, test, random.gauss(usual, noise), pos="SUPINE", repnum=number)


def ecg(
    sample: Sample, *, triplicate: bool = False, abnormal: str | None = None, **fixed: float | Sequence[float]
) -> None:
    """`fixed` sets PRAG, QRSAG or QTCFAG, for all readings or for each. QT and QTcB follow from QTcF."""
    own, random = sample.subject.random("ecg"), sample.subject.random("ecg", sample.when)
    usual = {"HR": own.uniform(53, 72), "PRAG": own.uniform(135, 190), "QRSAG": own.uniform(84, 101)}
    usual["QTCFAG"] = own.uniform(385, 418)
    for index, (reading, number) in enumerate(_readings(sample, triplicate)):
        now = {
            code: round(random.gauss(level, 6 if code == "QTCFAG" else 2.5)) for code, level in usual.items()
        }
        values = now | {k: v[index] if isinstance(v, Sequence) else v for k, v in fixed.items()}
        rr = 60 / values["HR"]
        qt = values["QTCFAG"] * rr ** (1 / 3)
        for test, value in (
            (Test("EGHRMN", "ECG Mean Heart Rate", "beats/min"), values["HR"]),
            (Test("PRAG", "PR Interval, Aggregate", "ms"), values["PRAG"]),
            (Test("QRSAG", "QRS Duration, Aggregate", "ms"), values["QRSAG"]),
            (Test("QTAG", "QT Interval, Aggregate", "ms"), qt),
            (Test("QTCBAG", "QTcB Interval, Aggregate", "ms"), qt / rr**0.5),
            (Test("QTCFAG", "QTcF Interval, Aggregate", "ms"), values["QTCFAG"]),
        ):
            finding("EG", reading, test, value, cat="MEASUREMENT", repnum=number)
        seen = abnormal or ("SINUS BRADYCARDIA" if values["HR"] < 53 else None)
        finding(
            "EG",
            reading,
            Test("INTP", "Interpretation"),
            "ABNORMAL" if seen else "NORMAL",
            cat="FINDING",
            clsig=seen and ("Y" if values["QTCFAG"] > 500 else "N"),
            repnum=number,
            supp={"EGFIND": seen},
        )


def redo_ecg(sample: Sample, abnormal: str | None = None, **fixed: float | Sequence[float]) -> None:
    where = {"VISIT": sample.visit, "tpt": sample.point and sample.point.name}
    triplicate = len(sample.subject.find("EG", testcd="INTP", **where)) == 3
    sample.subject.drop("EG", **where)
    ecg(sample, triplicate=triplicate, abnormal=abnormal, **fixed)


def _readings(sample: Sample, triplicate: bool) -> list[tuple[Sample, int | None]]:
    if not triplicate:
        return [(sample, None)]
    return [(sample._replace(when=sample.when + timedelta(minutes=2 * n)), n + 1) for n in range(3)]
