"""Demography, eligibility, protocol deviations and disposition."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime

from data.synthetic.trial import Record, Subject, Test, Trial, finding, iso

RACES = {
    "White - White/Caucasian/European Heritage": ("WHITE", 14),
    "White - Arabic/North African Heritage": ("WHITE", 1),
    "Asian - Central/South Asian Heritage": ("ASIAN", 2),
    "Asian - East Asian Heritage": ("ASIAN", 1),
    "African American/African Heritage": ("BLACK OR AFRICAN AMERICAN", 2),
}
CRITERIA = {
    "IN02": "Body weight and body mass index are within the protocol's range",
    "IN03": "No clinically significant finding in the screening assessments",
    "EX04": "Use of a prohibited medication within its washout period",
    "EX09": "Positive test for drugs or alcohol",
}


def screen(
    trial: Trial,
    subject_id: str,
    start: datetime,
    *,
    women: float = 0,
    ages: tuple[int, int] = (19, 55),
    site: str = "001",
    **qualifiers: str | None,
) -> Subject:
    """A subject who has consented and been screened. Only the year of birth is collected."""
    subject = trial.subjects[subject_id] = Subject(subject_id, start)
    random = subject.random("demography")
    trial.attend(subject, ["SCREENING"])
    consent = iso(subject.visits["SCREENING"])[:10]
    subject.sex = "F" if random.random() < women else "M"
    detail = random.choices(list(RACES), [weight for _, weight in RACES.values()])[0]
    subject.add(
        "DM",
        **dict.fromkeys(("RFSTDTC", "RFENDTC", "RFXSTDTC", "RFXENDTC", "DTHDTC", "DTHFL")),
        **dict.fromkeys(("AGE", "AGEU", "ARMCD", "ARM", "ACTARMCD", "ACTARM", "ARMNRS")),
        SUBJID=subject_id,
        RFICDTC=consent,
        SITEID=site,
        BRTHDTC=str(int(consent[:4]) - random.randint(*ages) - 1),
        SEX=subject.sex,
        RACE=RACES[detail][0],
        ETHNIC="HISPANIC OR LATINO" if random.random() < 0.08 else "NOT HISPANIC OR LATINO",
        COUNTRY="GBR",
        dtc=consent,
        supp={"RACEDET": detail, **qualifiers},
    )
    disposition(subject, "PROTOCOL MILESTONE", "INFORMED CONSENT OBTAINED", consent)
    return subject


def demography(subject: Subject) -> Record:
    return subject.records["DM"][0]


def mixed_race(subject: Subject) -> None:
    demography(subject)["RACE"] = "MULTIPLE"
    demography(subject)["supp"] |= {"RACEDET": "Mixed Race", "RACE1": "ASIAN", "RACE2": "WHITE"}


def measure(subject: Subject, visits: tuple[str, ...] = ("SCREENING",), *, bmi: bool = True) -> None:
    """Height at screening, and weight and body mass index at each of the visits."""
    random = subject.random("size")
    height = round(random.gauss(178 if subject.sex == "M" else 165, 6))
    usual = random.uniform(20.5, 29.5) * (height / 100) ** 2
    finding("VS", subject.sample("SCREENING"), Test("HEIGHT", "Height", "cm"), height)
    for sample in subject.samples(visits):
        subject.weight = round(usual + random.gauss(0, 0.5), 1)
        finding("VS", sample, Test("WEIGHT", "Weight", "kg", 1), subject.weight)
        if bmi:
            finding(
                "VS", sample, Test("BMI", "Body Mass Index", "kg/m2", 1), subject.weight / height**2 * 1e4
            )


def assign(subject: Subject, arms: Mapping[str, str], planned: str, actual: str | None) -> None:
    demography(subject).update(ARMCD=planned, ARM=arms[planned], ARMNRS="ASSIGNED, NOT TREATED")
    if actual:
        demography(subject).update(ACTARMCD=actual, ACTARM=arms[actual], ARMNRS=None)


def randomise(subject: Subject, day: int) -> None:
    disposition(subject, "PROTOCOL MILESTONE", "RANDOMIZED", subject.date(day))["DSREFID"] = f"5{subject.id}"


def expose(subject: Subject, start: datetime, end: datetime, **values: object) -> None:
    subject.add("EX", **values, stdtc=iso(start), endtc=iso(end))
    first = min(row["EXSTDTC"] for row in subject.records["EX"])
    last = max(row["EXENDTC"] for row in subject.records["EX"])
    demography(subject).update(RFSTDTC=first, RFXSTDTC=first, RFXENDTC=last)


def disposition(
    subject: Subject, category: str, reason: str, when: str, term: str | None = None, scope: str | None = None
) -> Record:
    return subject.add("DS", term=term or reason, decod=reason, cat=category, scat=scope, stdtc=when)


def leave(
    subject: Subject, reason: str = "COMPLETED", term: str | None = None, day: int | None = None
) -> None:
    """End the subject's participation, by default at the last visit attended."""
    when = subject.date(day) if day else iso(max(subject.visits.values()))[:10]
    disposition(subject, "DISPOSITION EVENT", reason, when, term, "STUDY PARTICIPATION")
    row = demography(subject)
    row.update(RFPENDTC=when, RFENDTC=when if row["RFSTDTC"] else None)
    if reason == "DEATH":
        row.update(DTHFL="Y", DTHDTC=when)


def end_treatment(subject: Subject, reason: str = "COMPLETED", term: str | None = None) -> None:
    when = demography(subject)["RFXENDTC"][:10]
    disposition(subject, "DISPOSITION EVENT", reason, when, term, "STUDY TREATMENT")


def fail_screening(subject: Subject, cause: str) -> None:
    """`cause` is the code of the criterion that was failed, or else the reason itself."""
    if cause in CRITERIA:
        unmet(subject, cause)
        cause = "DID NOT MEET INCLUSION/EXCLUSION CRITERIA"
    demography(subject)["ARMNRS"] = "SCREEN FAILURE"
    leave(subject, "SCREEN FAILURE", cause)


def reserve(subject: Subject) -> None:
    demography(subject)["ARMNRS"] = "NOT ASSIGNED"
    leave(subject, "OTHER", "MET ELIGIBILITY CRITERIA BUT NOT NEEDED")


def unmet(subject: Subject, code: str) -> None:
    category, answer = ("INCLUSION", "N") if code.startswith("IN") else ("EXCLUSION", "Y")
    when = demography(subject)["RFICDTC"]
    subject.add(
        "IE", testcd=code, test=CRITERIA[code], cat=category, orres=answer, VISIT="SCREENING", dtc=when
    )


def deviate(
    subject: Subject, day: int, category: str, term: str, *, important: str = "Y", excluded: str | None = None
) -> None:
    supp = {"DVIMP": important, "DVEXCL": excluded}
    subject.add("DV", term=term, decod=category, stdtc=subject.date(day), supp=supp)


def enrol_ineligible(subject: Subject, code: str) -> None:
    unmet(subject, code)
    deviate(subject, 1, "ELIGIBILITY CRITERIA NOT MET", f"Entered the study despite criterion {code}")
