"""The groups and visits of study 206243."""

from data.synthetic.trial import Subject, numbered

ARMS = {"HEALTHY": "Healthy Participants", "TI": "Thermal Injury Participants"}
VISITS = numbered(("SCREENING", -10, 3), *((f"DAY {day}", day, 0) for day in range(1, 16)))
# subject: percentage of the body's surface that was burnt
BURNS = {"201": 22.5, "202": 34.0, "203": 58.0}


def sugar_visits(subject: Subject) -> list[str]:
    """The visits at which the sugars were given."""
    return list(dict.fromkeys(row["VISIT"] for row in subject.records["EX"]))
