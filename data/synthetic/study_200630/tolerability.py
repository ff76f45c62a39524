"""Adverse events, medications, safety laboratory tests, vital signs and ECGs."""

from __future__ import annotations

from data.synthetic import events, safety
from data.synthetic.events import adverse, medicate
from data.synthetic.study_200630.design import PREDOSE, Dosed, day_one
from data.synthetic.trial import Trial, days

_OUTPATIENT = [*days(8, 15, 22, 29, 36, 43, 57, 71, 85, 121), "FOLLOW-UP"]
_COMMON = ["Headache", "Nasopharyngitis", "Fatigue", "Back pain", "Nausea", "Oral herpes", "Cough"]


def assess(case: Dosed) -> None:
    subject = case.subject
    before = ["SCREENING", *days(-28, -1)]
    safety.laboratory(subject.samples([*before, *days(2, 4), *_OUTPATIENT]))
    for sample in subject.samples(day_one(12)):
        safety.haematology(sample)
        safety.chemistry(sample, safety.LIVER)
    for sample in subject.samples([*before, *day_one(0, 2, 4, 6, 12), *days(2, 3, 4), *_OUTPATIENT]):
        safety.vitals(sample, without=["RESP"])
    for sample in subject.samples([*before, *day_one(0, 2, 6), *days(2, 4), "FOLLOW-UP"]):
        safety.ecg(sample, triplicate=sample.visit == "SCREENING")
    attended = (max(subject.visits.values()) - subject.start).days
    events.everyday_events(subject, _COMMON, 3, min(attended - 2, 25), related=0.15 + 0.4 * case.effect)


def awkward(trial: Trial) -> None:
    _events(trial)
    _laboratory(trial)
    for volunteer_or_patient in ("302", "703"):
        subject = trial[volunteer_or_patient]
        subject.results("VS", "DAY 1", {"SYSBP": 82, "DIABP": 43, "HR": 38}, tpt="4 H")
        subject.results("VS", "DAY 8", {"SYSBP": 166, "DIABP": 104, "HR": 114})
        subject.results("VS", "DAY 15", {"SYSBP": 160, "DIABP": 100, "HR": 110})
    trial["404"].results("VS", "DAY 1", {"SYSBP": None, "DIABP": None}, tpt="PREDOSE")
    _ecgs(trial)


def _events(trial: Trial) -> None:
    for volunteer_or_patient in ("401", "801"):
        subject = trial[volunteer_or_patient]
        adverse(subject, "Toothache", subject.month(-30), -3)
        adverse(subject, "Myalgia", subject.month(1), 20)
        adverse(subject, "Arthralgia", subject.month(45), subject.month(75))
        adverse(subject, "Rash", -6, subject.month(1))
        adverse(subject, "Pruritus", 5, subject.month(1), rel="Y")
        adverse(subject, "Contusion", None, None)
        adverse(subject, "Dizziness", subject.time(-70), subject.time(-20))
        adverse(subject, "Flushing", 1, 1, rel="Y")
        adverse(subject, "Gastroenteritis", 240, 244)
        medicate(subject, "PARACETAMOL", 240, 243)
        events.medication_edges(subject)
    adverse(trial["402"], "Diarrhoea", 147, 149)
    adverse(trial["402"], "Vomiting", 148, 149)
    adverse(trial["403"], "Ankle fracture", 44, None, serious=["shosp"], withdrew=True)
    adverse(trial["603"], "Appendicitis", 60, 66, serious=["shosp"])
    adverse(trial["705"], "Psoriasis", 40, None, withdrew=True)
    adverse(trial["902"], "Pneumonia", 33, 47, serious=["shosp", "smie"], rel="Y")
    medicate(trial["902"], "AMOXICILLIN", 33, 42)
    adverse(trial["309"], "Syncope", -1, -1)


def _laboratory(trial: Trial) -> None:
    for volunteer_or_patient in ("405", "806"):
        subject = trial[volunteer_or_patient]
        subject.results("LB", "DAY 15", {"ALT": 80, "AST": 95, "BILI": 30, "BILDIR": 9})
        adverse(subject, "Alanine aminotransferase increased", 15, 22, rel="Y")
        safety.chemistry(trial.unscheduled(subject, 17), safety.LIVER, ALT=131, AST=88, ALP=265, BILI=24)
    for volunteer_or_patient in ("604", "903"):
        subject = trial[volunteer_or_patient]
        safety.redo_haematology(subject.sample("DAY -1"), HGB=152, HCT=0.455)
        safety.redo_haematology(subject.sample("DAY 2"), LYM=0.62, NEUT=1.31, MONO=0.4, PLAT=92)
        safety.redo_haematology(subject.sample("DAY 29"), HGB=124, HCT=0.372)
        subject.results("LB", "DAY -1", {"CREAT": 70})
        subject.results("LB", "DAY 8", {"CREAT": 118, "K": 5.8, "GLUC": 9.6, "PHOS": 0.71}, cat="CHEMISTRY")
    safety.redo_haematology(trial["306"].sample("DAY 4"), HGB=183, HCT=0.552, NEUT=18.2, PLAT=570)
    trial["306"].results("LB", "DAY 22", {"ALB": 29, "CA": 1.96, "MG": 0.47, "SODIUM": 129, "CO2": 17})
    trial["301"].results("LB", "DAY 8", {"BILI": "<3", "BILDIR": "<2", "CRP": ">90.0"})
    trial["301"].results("LB", "DAY 15", {"BASO": "<0.05"})
    trial["406"].results("LB", "DAY -1", {"K": None, "ALT": None})
    # A repeat before the dose is later than Day -1, and so is the baseline.
    trial["601"].results("LB", "DAY -1", {"K": 5.7})
    safety.chemistry(trial.unscheduled(trial["601"], 1, -100), ["K"], K=4.4)


def _ecgs(trial: Trial) -> None:
    for volunteer_or_patient in ("605", "905"):
        subject = trial[volunteer_or_patient]
        safety.redo_ecg(subject.sample("DAY 1", PREDOSE), QTCFAG=420)
        safety.redo_ecg(subject.sample("DAY 2"), "PROLONGED QT", QTCFAG=484)
        safety.ecg(trial.unscheduled(subject, 2, 180), abnormal="PROLONGED QT", QTCFAG=503)
    for subject_id, qtcf in (("502", 450), ("704", 480)):
        safety.redo_ecg(trial[subject_id].sample("DAY 1", PREDOSE), QTCFAG=420)
        safety.redo_ecg(trial[subject_id].sample("DAY 4"), QTCFAG=qtcf)
    safety.redo_ecg(trial["307"].sample("DAY 2"), "FIRST DEGREE AV BLOCK", PRAG=228, QRSAG=114)
    safety.redo_ecg(trial["807"].sample("DAY 2"), "SHORT PR INTERVAL", PRAG=106, QRSAG=73)
    for volunteer_or_patient in ("201", "701"):
        safety.redo_ecg(trial[volunteer_or_patient].sample("SCREENING"), HR=(56, 49, 55))
