"""Study 200630: single ascending doses of an antibody in healthy volunteers and psoriasis patients."""

from __future__ import annotations

from datetime import datetime, timedelta

from data.synthetic import events, people
from data.synthetic.study_200630 import blood, design, skin, tolerability
from data.synthetic.trial import Subject, Trial

# subject: (last study day, reason, reason as reported)
WITHDRAWALS = {
    "309": (-1, "PHYSICIAN DECISION", "NO VENOUS ACCESS ON THE DAY BEFORE DOSING"),
    "304": (23, "WITHDRAWAL BY SUBJECT", "MOVED ABROAD"),
    "403": (46, "ADVERSE EVENT", "ANKLE FRACTURE"),
    "512": (9, "LOST TO FOLLOW-UP", None),
    "705": (46, "ADVERSE EVENT", "WORSENING OF PSORIASIS"),
    "808": (19, "LACK OF EFFICACY", None),
}
GIVEN_IN_ERROR = {"407": "D"}
# Part B's screening starts after 2 June 2016, which is all that tells the two parts' failures apart.
SCREEN_FAILURES = {
    "001": (datetime(2014, 8, 11, 9), "IN02"),
    "002": (datetime(2015, 1, 12, 9), "EX09"),
    "003": (datetime(2015, 9, 14, 9), "WITHDREW CONSENT"),
    "004": (datetime(2016, 6, 20, 9), "IN03"),
    "005": (datetime(2016, 7, 18, 9), "EX04"),
    "006": (datetime(2016, 11, 14, 9), "IN03"),
    "007": (datetime(2017, 4, 10, 9), "INVESTIGATOR DISCRETION"),
}


def simulate() -> Trial:
    trial = Trial("200630", "Single ascending doses of an anti-LAG-3 antibody", dict(design.VISITS))
    dosed = []
    for number, cohort in design.COHORTS.items():
        for index, arm in enumerate(cohort.arms):
            start = cohort.start + timedelta(days=index % 5, minutes=10 * index)
            subject = _enrol(trial, f"{number}{index + 1:02}", start, number)
            given = GIVEN_IN_ERROR.get(subject.id, arm) if "DAY 1" in subject.visits else None
            people.assign(subject, design.ARMS, arm, given)
            if given:
                dosed.append(design.Dosed(subject, number, design.DOSES[given]))
    for case in dosed:
        _infuse(case)
        tolerability.assess(case)
        blood.assess(case)
        skin.assess(case)
    tolerability.awkward(trial)
    blood.awkward(trial)
    skin.awkward(trial)
    _deviations(trial)
    for subject in trial.subjects.values():
        day, reason, term = WITHDRAWALS.get(subject.id, (None, "COMPLETED", None))
        people.leave(subject, reason, term, day)
    for subject_id, (start, cause) in SCREEN_FAILURES.items():
        people.fail_screening(people.screen(trial, subject_id, start), cause)
    _ages(trial)
    return trial


def _enrol(trial: Trial, subject_id: str, start: datetime, number: int) -> Subject:
    cohort, patient = design.COHORTS[number], number >= 7
    subject = people.screen(
        trial,
        subject_id,
        start,
        women=0.35 if patient else 0,
        ages=(22, 63) if patient else (19, 55),
        site="002" if patient else "001",
        COHORT=str(number),
    )
    until = WITHDRAWALS[subject_id][0] if subject_id in WITHDRAWALS else None
    trial.attend(subject, design.visits(number), until)
    if until is None:
        subject.visits["FOLLOW-UP"] = subject.moment(cohort.follow_up_day)
        if cohort.surveillance_day:
            subject.visits["SURVEILLANCE"] = subject.moment(cohort.surveillance_day)
    if subject_id in skin.READ_TWICE:
        trial.attend(subject, ["DAY -24"])
    people.measure(subject, ("SCREENING", "DAY -1"))
    people.randomise(subject, -1)
    events.history(subject)
    if patient:
        events.condition(subject, "Psoriasis", subject.year(-3000), current=True)
    return subject


def _infuse(case: design.Dosed) -> None:
    subject = case.subject
    people.expose(
        subject,
        subject.start,
        subject.moment(1, 120),
        trt="GSK2831781" if case.dose else "PLACEBO",
        dose=round(case.dose * subject.weight, 5),
        dosu="mg",
        dosfrm="SOLUTION",
        dosfrq="ONCE",
        route="INTRAVENOUS",
        VISIT="DAY 1",
    )


def _deviations(trial: Trial) -> None:
    people.enrol_ineligible(trial["303"], "IN02")
    people.enrol_ineligible(trial["804"], "EX04")
    people.deviate(trial["407"], 1, "WRONG STUDY TREATMENT", "Given 0.04 mg/kg instead of placebo")
    for subject in blood.NO_PK:
        people.deviate(
            trial[subject], 1, "ASSESSMENT NOT DONE", "No PK sample could be analysed", excluded="PK"
        )
    people.deviate(trial["602"], 15, "VISIT OUT OF WINDOW", "Samples were taken late", important="N")


def _ages(trial: Trial) -> None:
    """This plan derives no age, so it is collected."""
    people.mixed_race(trial["305"])
    people.mixed_race(trial["802"])
    people.demography(trial["706"])["BRTHDTC"] = "1947"
    for subject in trial.subjects.values():
        row = people.demography(subject)
        row.update(AGE=int(row["RFICDTC"][:4]) - int(row["BRTHDTC"]) - 1, AGEU="YEARS")
