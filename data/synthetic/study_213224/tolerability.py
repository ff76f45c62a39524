"""Adverse events, medications, safety laboratory tests, vital signs and ECGs."""

from __future__ import annotations

from data.synthetic import events, safety
from data.synthetic.events import adverse, medicate
from data.synthetic.study_213224.design import POST, PRE, V1, V2
from data.synthetic.trial import Record, Subject, Trial

# subject: liver tests by study day, day 1 being the sample after the challenges.
# The upper limits of normal are ALT 40, BILI 20 and ALP 130.
LIVER: dict[str, dict[int, dict[str, float | None]]] = {
    "103": {1: {"ALT": 168, "AST": 140, "BILI": 46, "BILDIR": 23, "ALP": 150}},
    "202": {1: {"ALT": 135}, 29: {"ALT": 70, "BILI": 40, "BILDIR": None, "ALP": None}},
    "203": {1: {"ALT": 135}, 30: {"ALT": 66, "BILI": 44, "BILDIR": 22}},
    "204": {1: {"ALT": 150, "BILI": 50, "BILDIR": 15}},
    "205": {1: {"ALT": 150, "BILI": 50, "BILDIR": 25, "ALP": 390}},
    "207": {1: {"ALT": 120, "BILI": 50, "BILDIR": 25}},
    "208": {1: {"BILI": 48, "BILDIR": 24}, 5: {"ALT": 160}},
    "209": {1: {"ALT": 121, "ALP": 400}, 8: {"ALT": 90, "BILI": 60, "BILDIR": 21, "ALP": 200}},
}


def assess(subject: Subject) -> None:
    samples = list(subject.samples(["SCREENING", (V1, PRE), (V1, POST), (V2, PRE), (V2, POST)]))
    safety.laboratory(samples)
    for sample in samples:
        safety.vitals(sample, triplicate=True)
        safety.ecg(sample, triplicate=True)
    if V1 in subject.visits:
        terms = ["Injection site pruritus", "Headache", "Injection site pain", "Flushing"]
        events.everyday_events(subject, terms, 2, 15 if V2 in subject.visits else 1, related=0.7)
        for event in subject.records["AE"]:
            _blame(event, *subject.random("cause", event["AESTDTC"]).choice(["YN", "YN", "NY", "YY"]))


def _blame(event: Record, substance_p: str = "Y", histamine: str = "N") -> None:
    causes = {"Y": (substance_p, histamine), "N": ("N", "N"), None: (None, None)}[event["AEREL"]]
    event["supp"] |= dict(zip(("AERELSP", "AERELHIS"), causes, strict=True))
    event["supp"]["AECOVID"] = "Y" if event["AEDECOD"] == "COVID-19" else "N"


def awkward(trial: Trial) -> None:
    _events(trial)
    for subject_id, tests in LIVER.items():
        subject = trial[subject_id]
        for day, results in tests.items():
            if day == 1:
                subject.results("LB", V1, results, tpt=POST.name)
            else:
                safety.chemistry(trial.unscheduled(subject, day), safety.LIVER, **results)
    for subject in (trial["105"], trial["211"]):
        safety.redo_haematology(subject.sample(V1, PRE), HGB=150, HCT=0.45, LYM=0.7)
        safety.redo_haematology(subject.sample(V1, POST), HGB=123, HCT=0.37, LYM=0.75, NEUT=1.4, MONO=0.4)
        subject.results("LB", V1, {"CREAT": 66}, tpt=PRE.name)
        subject.results("LB", V1, {"CREAT": 112, "K": 5.7}, tpt=POST.name)
        subject.results("LB", V1, {"PROT": "2+"}, tpt=POST.name, cat="URINALYSIS")
        safety.chemistry(trial.unscheduled(subject, 1, 420), ["K"], K=5.9)
    trial["211"].results("LB", V2, {"K": 2.8}, tpt=POST.name)
    trial["212"].results("LB", V2, {"GLUC": None}, tpt=PRE.name, cat="CHEMISTRY")
    safety.chemistry(trial.unscheduled(trial["212"], 12), ["GLUC"], GLUC=5.2)
    trial["213"].results("LB", V2, {"CA": None}, tpt=PRE.name)
    for subject_id, before, after in (
        ("108", (120, 76, 70), (83, 44, 112)),
        ("214", (125, 80, 62), (164, 102, 39)),
        ("215", (120, 70, 60), (140, 80, 75)),
    ):
        for point, values in ((PRE, before), (POST, after)):
            for number, step in enumerate((-1, 0, 1), 1):
                results = {
                    code: value + step for code, value in zip(("SYSBP", "DIABP", "HR"), values, strict=True)
                }
                trial[subject_id].results("VS", V1, results, tpt=point.name, repnum=number)
    trial["109"].results("VS", V1, {"SYSBP": None, "DIABP": None}, tpt=PRE.name, repnum=2)
    for subject_id, after in (
        ("101", (450, 450, 451)),
        ("102", (450, 451, 451)),
        ("216", (480, 480, 481)),
        ("217", (480, 481, 481)),
        ("210", (502, 505, 508)),
    ):
        safety.redo_ecg(trial[subject_id].sample(V1, PRE), QTCFAG=420)
        safety.redo_ecg(trial[subject_id].sample(V1, POST), "PROLONGED QT", QTCFAG=after)
    safety.redo_ecg(trial["110"].sample(V1, POST), "FIRST DEGREE AV BLOCK", PRAG=226, QRSAG=113)
    trial["201"].results("EG", V2, {"QTCFAG": None}, tpt=PRE.name)


def _events(trial: Trial) -> None:
    added = []
    for subject in (trial["104"], trial["206"]):
        added += [
            adverse(subject, "Toothache", subject.month(1), -3),
            adverse(subject, "Myalgia", subject.month(1), 2),
            adverse(subject, "Cough", subject.month(-25), subject.month(-25)),
            adverse(subject, "Back pain", subject.year(1), -2),
            adverse(subject, "Arthralgia", subject.year(1), subject.year(1)),
            adverse(subject, "Migraine", subject.year(-365), None),
            adverse(subject, "Rash", 1, subject.month(1), rel="Y"),
            adverse(subject, "Contusion", None, None),
            adverse(subject, "Dizziness", subject.time(-60), subject.time(-30)),
        ]
        events.medication_edges(subject)
        medicate(subject, "PARACETAMOL", subject.month(1), -3)
        medicate(subject, "PARACETAMOL", subject.year(1), -2)
        medicate(subject, "NUROFEN", subject.year(1), None, ongoing=True)
    for subject in (trial["107"], trial["217"]):
        added += [
            adverse(subject, "Nausea", subject.time(50), subject.time(110), rel=None),
            adverse(subject, "Fatigue", subject.time(200), 2, sev=None),
            adverse(subject, "Syncope", subject.time(5), subject.time(7), ser=None),
        ]
    reaction = trial["219"].time(36)
    added += [
        adverse(trial["110"], "Cellulitis", -8, -4, serious=["shosp"]),
        adverse(trial["218"], "COVID-19", 6, 19, withdrew=True, acn="DRUG WITHDRAWN"),
        adverse(
            trial["219"],
            "Hypersensitivity",
            reaction,
            2,
            serious=["smie"],
            withdrew=True,
            rel="Y",
            acn="DRUG WITHDRAWN",
        ),
        adverse(trial["220"], "Nasopharyngitis", trial["220"].month(-1), None),
    ]
    medicate(trial["219"], "CETIRIZINE", 1, 3)
    for event in added:
        _blame(event)
