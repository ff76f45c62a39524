"""Safety assessments, substance use, and the course of the burns."""

from __future__ import annotations

from datetime import timedelta

from data.synthetic import events, people, safety
from data.synthetic.events import adverse, medicate
from data.synthetic.study_206243.design import BURNS, sugar_visits
from data.synthetic.trial import Subject, Test, Trial, days, finding, iso

CHEMISTRY = ("UREA", "CREAT", "GLUC", "K", "SODIUM", "CA", "BILI", "ALT", "ALP", "PROT")
# subject: (hours from the injury to enrolment, day of wound recovery, day of the last wound assessment)
COURSE = {"201": (9, 21, 26), "202": (27, 24, 24), "203": (14, None, 10)}
DISEASE_EVENTS: dict[str, list[tuple[str, int, int | None]]] = {
    "201": [("WOUND INFECTION", 5, 12), ("ANAEMIA", 3, None)],
    "202": [("WOUND INFECTION", 4, 10), ("HYPOTENSION", 1, 2), ("WOUND INFECTION", 15, 20)],
    "203": [("HYPOTENSION", 1, 4), ("ACUTE KIDNEY INJURY", 3, None), ("SEPSIS", 7, None)],
}


def screening(subject: Subject) -> None:
    sample, random = subject.sample("SCREENING"), subject.random("screening")
    people.measure(subject, bmi=False)
    events.history(subject)
    safety.vitals(sample, without=("RESP", "TEMP"), HR=38 * (subject.id in BURNS))
    for code, name, specimen in (
        ("HBSAG", "Hepatitis B Surface Antigen", "SERUM"),
        ("HCAB", "Hepatitis C Antibody", "SERUM"),
        ("HIV12AB", "HIV-1/2 Antibody", "SERUM"),
        ("DRUGSCR", "Drug Screen", "URINE"),
        *([("HCG", "Choriogonadotropin Beta", "URINE")] if subject.sex == "F" else []),
    ):
        finding("LB", sample, Test(code, name), "NEGATIVE", cat="SCREENING", spec=specimen)
    if subject.id not in BURNS:
        safety.haematology(sample)
        safety.chemistry(sample, CHEMISTRY)
        safety.urinalysis(sample, **({"OCCBLD": "2+"} if subject.id == "108" else {}))
    asked = {"presp": "Y", "VISIT": "SCREENING", "dtc": iso(sample.when)[:10]}
    for product, weights in (("SMOKED TOBACCO", (5, 3, 2)), ("SMOKELESS TOBACCO", (8, 1, 1))):
        use = random.choices(["NEVER", "FORMER", "CURRENT"], weights)[0]
        last = subject.date(-random.randint(200, 3000)) if use == "FORMER" else None
        occurred = "N" if use == "NEVER" else "Y"
        subject.add(
            "SU", trt=product, cat="TOBACCO", occur=occurred, endtc=last, supp={"SUHIST": use}, **asked
        )
    if subject.id == "202" or random.random() < 0.75:
        amount = {"dose": random.randint(2, 20), "dosu": "UNIT", "dosfrq": "EVERY WEEK"}
        last = subject.time(-33 * 60) if subject.id == "202" else None
        subject.add("SU", trt="ALCOHOL", cat="ALCOHOL", occur="Y", endtc=last, **amount, **asked)
    else:
        subject.add("SU", trt="ALCOHOL", cat="ALCOHOL", occur="N", **asked)


def healthy(subject: Subject) -> None:
    for sample in subject.samples(sugar_visits(subject)):
        safety.vitals(sample._replace(when=sample.when + timedelta(hours=25)), without=("RESP", "TEMP"))
    if sugar_visits(subject):
        events.everyday_events(subject, ["Abdominal distension", "Headache", "Diarrhoea"], 2, 8, related=0.5)


def injured(trial: Trial, subject: Subject) -> None:
    delay, recovered, assessed = COURSE[subject.id]
    admission = subject.sample("SCREENING")
    for code, name, result in (
        ("OTHSUBID", "Subject ID in the Companion Study", f"A-0{subject.id[1:]}"),
        ("RECR24H", "Recruited Within 24 Hours of Injury", "Y" if delay <= 24 else "N"),
        ("ENRLDTC", "Date and Time of Enrolment", subject.time(-240)),
        ("INJDTC", "Date and Time of Injury", subject.time(-240 - 60 * delay)),
    ):
        finding("SC", admission, Test(code, name), result)
    burn = {"obj": "THERMAL INJURY"}
    finding(
        "FA", admission, Test("TBSA", "Total Body Surface Area Burned", "%", 1), BURNS[subject.id], **burn
    )
    # Nobody reached Day 28, so the wound is assessed at a visit of its own.
    last = trial.unscheduled(subject, assessed, 60)
    finding("FA", last, Test("HEALED", "Wound 95% Healed"), "Y" if recovered else "N", **burn)
    if recovered:
        finding("FA", last, Test("HEALDTC", "Date of Wound Recovery"), subject.date(recovered), **burn)
    for sample in subject.samples(days(3, 7, 14)):
        safety.vitals(sample, without=("RESP", "TEMP"), HR=32, SYSBP=-8)
    for term, start, end in DISEASE_EVENTS[subject.id]:
        subject.add(
            "CE",
            term=term,
            cat="DISEASE RELATED EVENT",
            sev="MODERATE" if end else "SEVERE",
            stdtc=subject.date(start),
            endtc=subject.date(end) if end else None,
        )
    for procedure, day in (("BURN WOUND EXCISION", 2), ("SPLIT-THICKNESS SKIN GRAFT", 6)):
        subject.add(
            "PR", trt=procedure, indc="THERMAL INJURY", stdtc=subject.date(day), endtc=subject.date(day)
        )
    medicate(subject, "MORPHINE", 1, None, ongoing=True)


def awkward(trial: Trial) -> None:
    people.mixed_race(trial["109"])
    people.demography(trial["203"])["BRTHDTC"] = "1946"
    events.condition(trial["203"], "Hypertension", "2005", current=True)
    people.enrol_ineligible(trial["110"], "IN02")
    medicate(trial["114"], "LACTULOSE", 6, 8)
    people.deviate(trial["114"], 6, "EXCLUDED MEDICATION", "Took lactulose", excluded="EVALUABLE")
    people.deviate(
        trial["115"], 1, "EXCLUDED FOOD OR DRINK", "Had a drink with sucralose", excluded="EVALUABLE"
    )
    medicate(trial["202"], "LACTULOSE", 8, 10)
    people.deviate(trial["202"], 8, "EXCLUDED MEDICATION", "Was given lactulose")
    people.deviate(trial["103"], 8, "ASSESSMENT NOT DONE", "Urine volume was not recorded", important="N")
    subject = trial["101"]
    events.medication_edges(subject)
    adverse(subject, "Myalgia", subject.month(1), 5)
    adverse(subject, "Cough", subject.month(-15), -2)
    adverse(subject, "Nausea", 8, subject.month(8), rel="Y")
    adverse(subject, "Back pain", 16, subject.month(16))
    adverse(subject, "Rash", 14, subject.month(30))
    adverse(subject, "Contusion", None, None)
    adverse(trial["113"], "Gastroenteritis", 9, 14, serious=["shosp"], withdrew=True, acn="DRUG WITHDRAWN")
    adverse(trial["201"], "Diarrhoea", 3, 4, rel="Y")
    failure = "Multiple organ dysfunction syndrome"
    adverse(
        trial["203"],
        failure,
        9,
        11,
        serious=["sdth", "slife"],
        withdrew=True,
        out="FATAL",
        acn="DRUG WITHDRAWN",
    )
    trial["111"].results("LB", "SCREENING", {"BILI": "<3", "BASO": "<0.01", "K": 5.6})
    safety.chemistry(trial.unscheduled(trial["111"], -2), ["K"], K=4.6)
    safety.vitals(trial.unscheduled(trial["113"], 10), without=("RESP", "TEMP"), HR=25)
    safety.chemistry(trial.unscheduled(trial["203"], 4, 120), CHEMISTRY, CREAT=212, UREA=17.4, PROT=44)
