"""Study 207654: a challenge with LPS or GM-CSF, with biomarkers in blood, urine and skin blisters."""

from __future__ import annotations

from datetime import datetime, timedelta

from data.synthetic import events, people, safety
from data.synthetic.events import adverse
from data.synthetic.study_207654 import cells, design, mediators
from data.synthetic.study_207654.design import PRE_BLISTER, S1D1, S2D1, S2D2, Challenged
from data.synthetic.trial import Point, Subject, Trial, iso

# subject: (cohort, arm, size of the response)
SUBJECTS = {
    "101": (1, "A", 0.45),
    "102": (1, "A", 0.55),
    "103": (1, "G", 1.1),
    "104": (1, "G", 0.95),
    "201": (2, "B", 1.9),
    "202": (2, "B", 1.6),
    "203": (2, "H", 1.2),
    "204": (2, "H", 0.4),
    "205": (2, "B", 0.8),
    "206": (2, "H", 0),
    "301": (3, "C", 1.3),
    "302": (3, "C", 0.85),
    "401": (4, "D", 0.9),
    "402": (4, "D", 0.04),
}
GIVEN_IN_ERROR = {"205": "C"}
WITHDRAWALS = {"206": (-19, "WITHDRAWAL BY SUBJECT"), "302": (2, "WITHDRAWAL BY SUBJECT")}


def simulate() -> Trial:
    trial = Trial("207654", "LPS or GM-CSF challenge in healthy participants", dict(design.VISITS))
    for subject_id, (cohort, arm, strength) in SUBJECTS.items():
        start = datetime(2017, 10, 10, 10) + timedelta(days=35 * (cohort - 1) + int(subject_id[-1]) // 2)
        subject = people.screen(trial, subject_id, start, ages=(19, 44), COHORT=str(cohort))
        trial.attend(
            subject, design.VISITS, WITHDRAWALS[subject_id][0] if subject_id in WITHDRAWALS else None
        )
        people.measure(subject, ("SCREENING", "SESSION 2 DAY -1"))
        people.randomise(subject, -21)
        events.history(subject)
        given = GIVEN_IN_ERROR.get(subject_id, arm)
        people.assign(subject, design.ARMS, arm, given if S2D1 in subject.visits else None)
        case = Challenged(subject, design.LPS_DOSES.get(given), strength)
        _challenge(case)
        _tolerability(case)
        mediators.assess(case)
        cells.assess(case)
    mediators.awkward(trial)
    _awkward(trial)
    for subject in trial.subjects.values():
        people.leave(subject, WITHDRAWALS[subject.id][1] if subject.id in WITHDRAWALS else "COMPLETED")
    for subject_id, cause in (("001", "IN03"), ("002", "EX09")):
        people.fail_screening(people.screen(trial, subject_id, datetime(2017, 10, 10, 10)), cause)
    people.reserve(people.screen(trial, "003", datetime(2017, 11, 14, 10)))
    return trial


def _challenge(case: Challenged) -> None:
    subject = case.subject
    if S2D1 in subject.visits:
        agent, dose, unit = ("LPS", case.lps, "ng/kg") if case.lps else ("GM-CSF", 60, "ug/m2")
        end = subject.moment(1, case.minutes)
        people.expose(
            subject, subject.start, end, trt=agent, dose=dose, dosu=unit, route="INTRAVENOUS", VISIT=S2D1
        )
    for visit, minutes in ((S1D1, 0), (S2D1, case.minutes + 20)):
        for side in ("LEFT", "RIGHT") if visit in subject.visits else ():
            when = iso(subject.visits[visit] + timedelta(minutes=minutes))
            subject.add(
                "AG", trt="CANTHARIDIN", route="TOPICAL", loc="FOREARM", lat=side, VISIT=visit, stdtc=when
            )


def _tolerability(case: Challenged) -> None:
    subject = case.subject
    for sample in subject.samples(["SCREENING", *case.course(340), "FOLLOW-UP 1"]):
        safety.haematology(sample, **cells.differential(case, sample))
        inflamed = (28 if case.lps else 6) * case.response(sample, 26)
        safety.chemistry(sample, None, **({"CRP": 1.5 + inflamed} if inflamed > 0.2 else {}))
        safety.urinalysis(sample)
    minutes = [*range(30, 241, 30), 300, 360, 420, 480]
    watched = [(S2D1, Point(f"{minute / 60:g} HR POST CHALLENGE", minute, minute)) for minute in minutes]
    before = [(S1D1, PRE_BLISTER), (S2D1, PRE_BLISTER)]
    for sample in subject.samples(["SCREENING", *before, *watched, S2D2, design.S2D3, "FOLLOW-UP 1"]):
        fever = case.response(sample, 3.5) * (1 if case.lps else 0.3)
        safety.vitals(sample, TEMP=1.15 * fever, HR=22 * fever, SYSBP=-12 * fever, DIABP=-9 * fever)
    for sample in subject.samples(["SCREENING", (S2D1, PRE_BLISTER), "FOLLOW-UP 1"]):
        safety.ecg(sample)
    if S2D1 in subject.visits:
        events.everyday_events(subject, ["Headache", "Myalgia", "Fatigue", "Nausea"], 2, 1, related=0.9)


def _born(subject: Subject, years_before: int, days_later: int, length: int) -> None:
    birthday = subject.visits["SCREENING"] + timedelta(days=days_later)
    people.demography(subject)["BRTHDTC"] = f"{birthday.year - years_before}{birthday:-%m-%d}"[:length]


def _awkward(trial: Trial) -> None:
    _born(trial["101"], 30, 0, 7)
    _born(trial["102"], 25, 31, 7)
    _born(trial["103"], 28, 0, 10)
    _born(trial["104"], 28, 1, 10)
    people.mixed_race(trial["203"])
    people.enrol_ineligible(trial["102"], "IN02")
    people.deviate(trial["205"], 1, "WRONG STUDY TREATMENT", "Given 0.75 ng/kg of LPS instead of 1.0 ng/kg")
    events.medication_edges(trial["401"])
    for subject_id, term in (
        ("201", "Chills"),
        ("201", "Pyrexia"),
        ("202", "Vomiting"),
        ("202", "Tachycardia"),
    ):
        subject = trial[subject_id]
        adverse(subject, term, subject.time(95), subject.time(260), sev="MODERATE", rel="Y")
    trial["203"].results("LB", S2D2, {"PLAT": 512})
    trial["101"].results("LB", S1D1, {"HGB": 155, "HCT": 0.46, "CREAT": 72})
    trial["101"].results("LB", "FOLLOW-UP 1", {"HGB": 127, "HCT": 0.378, "CREAT": 140})
    trial["104"].results("LB", S2D2, {"K": 5.8, "ALT": 84, "BILI": 31})
    trial["104"].results("LB", design.S2D3, {"K": 2.9})
    safety.redo_ecg(trial["301"].sample("SCREENING"), QTCFAG=395)
    safety.redo_ecg(trial["301"].sample("FOLLOW-UP 1"), "PROLONGED QT", QTCFAG=458)
    safety.chemistry(trial.unscheduled(trial["201"], 6), ["CRP"], CRP=9.4)
    # CRP twice in the window of Day 18: on the day and two days late, or a day either side.
    for subject_id, days in (("102", (0, 2)), ("401", (-1, 1))):
        sample = trial[subject_id].sample("FOLLOW-UP 1")
        sample.subject.drop("LB", VISIT=sample.visit, testcd="CRP")
        for day, value in zip(days, (2.0, 4.0), strict=True):
            safety.chemistry(sample._replace(when=sample.when + timedelta(days=day)), ["CRP"], CRP=value)
