"""Study 206243: gut permeability after thermal injury, ended early with three injured participants."""

from __future__ import annotations

from datetime import datetime, timedelta

from data.synthetic import people
from data.synthetic.study_206243 import clinic, design, gut
from data.synthetic.trial import Subject, Trial, days

# subject: (last study day, reason, reason as reported)
WITHDRAWALS = {
    "113": (10, "ADVERSE EVENT", "GASTROENTERITIS"),
    "116": (1, "LOST TO FOLLOW-UP", None),
    "117": (-1, "WITHDRAWAL BY SUBJECT", "UNWILLING TO COLLECT URINE"),
    "201": (26, "STUDY TERMINATED BY SPONSOR", None),
    "202": (24, "STUDY TERMINATED BY SPONSOR", None),
    "203": (11, "DEATH", "MULTIPLE ORGAN FAILURE"),
}
INJURED = {
    "201": datetime(2018, 3, 9, 14),
    "202": datetime(2018, 3, 11, 11),
    "203": datetime(2018, 2, 12, 10),
}


def simulate() -> Trial:
    trial = Trial("206243", "Intestinal permeability after thermal injury", dict(design.VISITS))
    for index in range(17):
        _healthy(trial, str(101 + index), datetime(2018, 1 + index % 2, 10 + index // 2, 8))
    for subject_id, start in INJURED.items():
        _injured(trial, subject_id, start)
    gut.awkward(trial)
    clinic.awkward(trial)
    for subject in trial.subjects.values():
        day, reason, term = WITHDRAWALS.get(subject.id, (None, "COMPLETED", None))
        if subject.records["EX"]:
            people.end_treatment(subject, reason, term)
        people.leave(subject, reason, term, day or 16)
    for subject_id, group, cause in (
        ("001", "HEALTHY", "IN03"),
        ("002", "HEALTHY", "WITHDREW CONSENT"),
        ("003", "TI", "EX04"),
    ):
        people.fail_screening(
            people.screen(trial, subject_id, datetime(2018, 2, 20, 8), STUDYGRP=group), cause
        )
    return trial


def _healthy(trial: Trial, subject_id: str, start: datetime) -> None:
    subject = people.screen(trial, subject_id, start, women=0.45, ages=(20, 62), STUDYGRP="HEALTHY")
    trial.attend(subject, days(1, 8, 15), WITHDRAWALS[subject_id][0] if subject_id in WITHDRAWALS else None)
    _give_sugars(subject, "HEALTHY", days(1, 8, 15), "ORAL")
    clinic.screening(subject)
    # The sugars are taken at home, a day before the clinic visit. 116 never came back.
    if subject_id != "116":
        clinic.healthy(subject)
        gut.assess(subject, design.sugar_visits(subject)[:1])


def _injured(trial: Trial, subject_id: str, start: datetime) -> None:
    subject = people.screen(trial, subject_id, start, women=0.3, ages=(30, 60), site="002", STUDYGRP="TI")
    # They are screened on admission, on Day 1.
    subject.visits["SCREENING"] = start - timedelta(hours=4)
    people.demography(subject).update(RFICDTC=subject.date(1), DMDTC=subject.date(1))
    subject.records["DS"][0]["DSSTDTC"] = subject.date(1)
    trial.attend(subject, days(*range(1, 15)), WITHDRAWALS[subject_id][0])
    _give_sugars(subject, "TI", days(*range(2 if subject_id == "203" else 1, 15, 2)), "NASOGASTRIC")
    clinic.screening(subject)
    clinic.injured(trial, subject)
    gut.assess(subject, design.sugar_visits(subject))


def _give_sugars(subject: Subject, group: str, visits: list[str], route: str) -> None:
    for visit in (name for name in visits if name in subject.visits):
        when = subject.visits[visit]
        for name, grams, *_ in gut.SUGARS.values():
            people.expose(
                subject,
                when,
                when,
                trt=name.upper(),
                cat="STM",
                dose=grams,
                dosu="g",
                route=route,
                VISIT=visit,
            )
    people.assign(subject, design.ARMS, group, group if subject.records["EX"] else None)
