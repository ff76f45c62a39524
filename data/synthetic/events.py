"""Adverse events, medications and medical history. A date is a study day or ISO 8601 text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from data.synthetic.people import demography
from data.synthetic.trial import Record, Subject

_BY_CLASS = {
    "Cardiac disorders": ["Tachycardia"],
    "Gastrointestinal disorders": ["Nausea", "Diarrhoea", "Vomiting", "Toothache", "Abdominal distension"],
    "General disorders and administration site conditions": [
        *("Fatigue", "Pyrexia", "Chills", "Injection site pruritus", "Injection site pain"),
        "Multiple organ dysfunction syndrome",
    ],
    "Immune system disorders": ["Seasonal allergy", "Hypersensitivity"],
    "Infections and infestations": [
        *("Nasopharyngitis", "Oral herpes", "Appendicitis", "Pneumonia", "Cellulitis", "COVID-19"),
        "Gastroenteritis",
    ],
    "Injury, poisoning and procedural complications": ["Contusion", "Ankle fracture"],
    "Investigations": ["Alanine aminotransferase increased"],
    "Musculoskeletal and connective tissue disorders": ["Back pain", "Myalgia", "Arthralgia"],
    "Nervous system disorders": ["Headache", "Dizziness", "Syncope", "Migraine"],
    "Respiratory, thoracic and mediastinal disorders": ["Cough", "Asthma"],
    "Skin and subcutaneous tissue disorders": ["Rash", "Pruritus", "Psoriasis"],
    "Vascular disorders": ["Hypertension", "Flushing"],
}
CLASSES = {term: name for name, terms in _BY_CLASS.items() for term in terms}
VERBATIM = {
    "Headache": ["HEADACHE", "FRONTAL HEADACHE", "INTERMITTENT HEADACHE"],
    "Nasopharyngitis": ["COMMON COLD", "HEAD COLD"],
    "Fatigue": ["TIREDNESS", "FATIGUE"],
    "Chills": ["RIGORS"],
    "Psoriasis": ["WORSENING OF PSORIASIS"],
    "Abdominal distension": ["BLOATING"],
    "Diarrhoea": ["LOOSE STOOLS", "DIARRHOEA"],
}
MEDICINES = {
    "PARACETAMOL": ("PARACETAMOL", 1000, "mg", "PRN", "PAIN"),
    "NUROFEN": ("IBUPROFEN", 400, "mg", "PRN", "PAIN"),
    "CETIRIZINE": ("CETIRIZINE HYDROCHLORIDE", 10, "mg", "QD", "HAY FEVER"),
    "AMOXICILLIN": ("AMOXICILLIN", 500, "mg", "TID", "INFECTION"),
    "OMEPRAZOLE": ("OMEPRAZOLE", 20, "mg", "QD", "DYSPEPSIA"),
    "VITAMIN D": ("COLECALCIFEROL", 10, "ug", "QD", "SUPPLEMENT"),
    "CO-CODAMOL": ("CODEINE PHOSPHATE + PARACETAMOL", 2, "TABLET", "PRN", "PAIN"),
    "LACTULOSE": ("LACTULOSE", 15, "mL", "BID", "CONSTIPATION"),
    "MORPHINE": ("MORPHINE SULFATE", 10, "mg", "PRN", "PAIN"),
}
_SERIOUS = ("scong", "sdisab", "sdth", "shosp", "slife", "smie")
When = int | str | None


def _dates(subject: Subject, start: When, end: When) -> Record:
    return {
        key: subject.date(when) if isinstance(when, int) else when
        for key, when in (("stdtc", start), ("endtc", end))
    }


def adverse(
    subject: Subject,
    term: str,
    start: When,
    end: When,
    *,
    serious: Sequence[str] = (),
    withdrew: bool = False,
    **values: Any,
) -> Record:
    """`serious` names the criteria that were met, such as "shosp"."""
    usual = {
        "term": subject.random(term, start).choice(VERBATIM.get(term, [term.upper()])),
        "sev": "SEVERE" if serious else "MODERATE" if withdrew else "MILD",
        "ser": "Y" if serious else "N",
        "acn": "NOT APPLICABLE",
        "rel": "N",
        "out": "RECOVERED/RESOLVED" if end else "NOT RECOVERED/NOT RESOLVED",
        "supp": {"AEWD": "Y" if withdrew else "N"},
    }
    criteria = {name: "Y" if name in serious else "N" for name in _SERIOUS}
    coding = {"decod": term, "bodsys": CLASSES[term], "soc": CLASSES[term]}
    return subject.add("AE", **(usual | criteria | coding | _dates(subject, start, end) | values))


def everyday_events(subject: Subject, terms: Sequence[str], most: int, last_day: int, related: float) -> None:
    """Up to `most` minor events that start after the first dose and by `last_day`."""
    random = subject.random("events")
    for day in sorted(random.sample(range(1, last_day + 1), random.randint(0, min(most, last_day)))):
        term = random.choices(terms, range(len(terms), 0, -1))[0]
        onset = (day - 1) * 1440 + random.randint(30, 400)
        adverse(
            subject,
            term,
            subject.time(onset),
            subject.time(onset + random.randint(60, 2800)),
            sev="MODERATE" if random.random() < 0.2 else "MILD",
            rel="Y" if random.random() < related else "N",
        )
        if term == "Headache":
            medicate(subject, "PARACETAMOL", day, day)


def medicate(subject: Subject, name: str, start: When, end: When, *, ongoing: bool = False) -> None:
    generic, dose, unit, frequency, indication = MEDICINES[name]
    subject.add(
        "CM",
        trt=name,
        decod=generic,
        indc=indication,
        dose=dose,
        dosu=unit,
        dosfrq=frequency,
        route="ORAL",
        enrtpt="ONGOING" if ongoing else None,
        entpt="END OF STUDY" if ongoing else None,
        **_dates(subject, start, end),
    )


def medication_edges(subject: Subject) -> None:
    """Medications either side of the line that is 28 days before screening, and with partial dates."""
    screening = (subject.visits["SCREENING"] - subject.start).days
    medicate(subject, "AMOXICILLIN", screening - 35, screening - 29)
    medicate(subject, "NUROFEN", screening - 30, screening - 28)
    medicate(subject, "OMEPRAZOLE", subject.year(-1100), subject.year(-730))
    medicate(subject, "CETIRIZINE", subject.month(-200), subject.month(screening - 28))
    medicate(subject, "VITAMIN D", None, None, ongoing=True)
    medicate(subject, "CO-CODAMOL", subject.month(1), subject.year(1))


def condition(subject: Subject, term: str, start: When, *, current: bool) -> None:
    subject.add(
        "MH",
        term=term.upper(),
        decod=term,
        bodsys=CLASSES[term],
        dtc=demography(subject)["RFICDTC"],
        stdtc=start,
        enrtpt="ONGOING" if current else "BEFORE",
        entpt="SCREENING",
    )


def history(subject: Subject) -> None:
    random = subject.random("history")
    terms = ["Seasonal allergy", "Asthma", "Migraine", "Back pain", "Appendicitis", "Ankle fracture"]
    for term in random.sample(terms, random.choice([0, 1, 1, 2])):
        start = random.choice([subject.year, subject.month])(-random.randint(400, 4000))
        condition(subject, term, start, current=term in terms[:4] and random.random() < 0.6)
