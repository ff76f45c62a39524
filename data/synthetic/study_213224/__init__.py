"""Study 213224: wheal and flare after intradermal Substance P in healthy participants."""

from __future__ import annotations

from datetime import datetime, timedelta

from data.synthetic import events, people
from data.synthetic.study_213224 import challenges, design, tolerability
from data.synthetic.trial import Subject, Trial

# subject: (last study day, reason, reason as reported)
WITHDRAWALS = {
    "112": (1, "PROTOCOL-SPECIFIED WITHDRAWAL CRITERION MET", "CONTROL RESPONSES NOT ACCEPTABLE"),
    "218": (8, "ADVERSE EVENT", "COVID-19"),
    "219": (3, "ADVERSE EVENT", "HYPERSENSITIVITY"),
    "220": (-1, "WITHDRAWAL BY SUBJECT", "WORK COMMITMENTS"),
}


def simulate() -> Trial:
    trial = Trial("213224", "Intradermal Substance P challenge in healthy participants", dict(design.VISITS))
    for part, size, first in ((1, 12, datetime(2021, 3, 9, 9)), (2, 20, datetime(2021, 5, 10, 9))):
        for index in range(size):
            start = first + timedelta(days=index // 2, minutes=30 * (index % 2))
            subject = _enrol(trial, f"{part}{index + 1:02}", start, part)
            challenges.assess(subject, microdialysis=part == 2)
            tolerability.assess(subject)
    challenges.awkward(trial)
    tolerability.awkward(trial)
    people.mixed_race(trial["104"])
    people.mixed_race(trial["210"])
    people.enrol_ineligible(trial["106"], "IN02")
    people.enrol_ineligible(trial["215"], "EX04")
    people.deviate(trial["107"], 1, "ASSESSMENT NOT DONE", "Three readings in a row were missed")
    people.deviate(trial["216"], 15, "ASSESSMENT OUT OF WINDOW", "ECG was late", important="N")
    for subject in trial.subjects.values():
        day, reason, term = WITHDRAWALS.get(subject.id, (None, "COMPLETED", None))
        if subject.records["EX"]:
            people.end_treatment(subject, reason, term)
        people.leave(subject, reason, term, day)
    for subject_id, like, cause in (
        ("001", "101", "IN02"),
        ("002", "105", "EX09"),
        ("003", "201", "IN03"),
        ("004", "209", "WITHDREW CONSENT"),
    ):
        people.fail_screening(people.screen(trial, subject_id, trial[like].start, PART=like[0]), cause)
    people.reserve(people.screen(trial, "005", trial["219"].start, PART="2"))
    return trial


def _enrol(trial: Trial, subject_id: str, start: datetime, part: int) -> Subject:
    subject = people.screen(trial, subject_id, start, women=0.45, ages=(19, 49), PART=str(part))
    until = WITHDRAWALS[subject_id][0] if subject_id in WITHDRAWALS else None
    trial.attend(subject, design.VISITS if part == 2 else [design.V1], until)
    people.assign(subject, design.ARMS, "SKIN", "SKIN" if design.V1 in subject.visits else None)
    people.measure(subject)
    events.history(subject)
    return subject
