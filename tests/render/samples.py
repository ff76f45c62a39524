"""Synthetic reports that look like real ones, for the tests and the benchmark."""

import random

import polars as pl

from tlf.render.model import Column, Plot, Report, Section, Table

AS_TYPED = ["CRP_PLC", "10^9/L", r"a{b}\par c", "µg", "≥3 α", "<script>alert(1)</script>", "$5 & $6"]
TERMS = ["Headache", "Application site pruritus", "Electrocardiogram ST segment depression", "Nausea", "Rash"]


def report(*sections, **settings):
    sections = [item if isinstance(item, Section) else Section(item) for item in sections]
    defaults = {
        "id": "t-1",
        "number": "Table 1",
        "title": "Summary of Synthetic Data",
        "protocol": "ACME-1",
        "population": "Safety",
        "footnotes": ["Note: A subject is counted once in each row."],
        "source": "Source: ADSL, ADAE",
    }
    return Report(sections=sections, **{**defaults, **settings})


def listing(count):
    chance = random.Random(1)
    subjects = [row // 23 for row in range(count)]
    rows = {
        "subject": [f"701/\n01-701-{1000 + subject}" for subject in subjects],
        "who": [f"{50 + subject % 30}/F/\nBlack or African American" for subject in subjects],
        "test": [f"Alanine Aminotransferase {row % 23 // 6} (U/L)" for row in range(count)],
        "visit": [f"Week {row % 6 * 2}" for row in range(count)],
        "date": [f"2014-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}" for _ in range(count)],
        "value": [f"{chance.lognormvariate(3, 2):.{row % 3}f}" for row in range(count)],
        "record": [f"R{row:06}" for row in range(count)],
        "comment": [" ".join(chance.sample(TERMS, 3)) if row % 9 == 0 else None for row in range(count)],
        "_block": subjects,
    }
    columns = [
        Column("subject", "Site/\nSubject", stub=True, suppress_repeats=True),
        Column("who", "Age/Sex/\nRace", suppress_repeats=True),
        Column("test", "Test (Unit)", suppress_repeats=True),
        Column("visit", "Visit"),
        Column("date", "Date", "center"),
        Column("value", "Result", "decimal"),
        Column("record", "Record", "right"),
        Column("comment", "Comment"),
    ]
    return Table(columns, pl.DataFrame(rows))


def events(groups, arms, spans=False):
    chance = random.Random(2)
    rows = []
    for group in range(groups):
        labels = [f"{TERMS[term % 5]} {group}.{term}" for term in range(60 if group == 2 else 2 + group % 9)]
        for place, label in enumerate(
            [f"General disorders and administration site conditions {group}", *labels]
        ):
            counts = {f"arm{arm}": chance.choice([0, 1, 7, 12, 84]) for arm in range(arms)}
            cells = {key: f"{count} ({count / 0.84:.1f}%)" if count else "0" for key, count in counts.items()}
            rows.append(
                {"term": label, **cells, "_indent": min(place, 1), "_heading": not place, "_block": group}
            )
    columns = [Column("term", "System Organ Class\n  Preferred Term", stub=True)]
    for arm in range(arms):
        span = f"Cohort {arm // 3 + 1}" if spans else ""
        columns.append(Column(f"arm{arm}", f"Drug {arm}.5 mg/kg\n(N=84)", "decimal", span))
    return Table(columns, pl.DataFrame(rows))


def profile(seed):
    def draw(figure):
        chance = random.Random(seed)
        axes = figure.subplots()
        days = [1, 2, 4, 8, 15, 22, 29, 43]
        for arm, marker in enumerate("osD^"):
            means = [10 * arm + chance.gauss(50 + seed, 4) for _ in days]
            axes.errorbar(days, means, 3, marker=marker, capsize=2, label=f"Drug {arm}.5 mg/kg")
        axes.set(xlabel="Study day", ylabel=f"Marker {seed} (µg/L)")
        figure.legend(loc="outside lower center", ncols=4)

    return Plot(draw, "Mean by day for each arm")
