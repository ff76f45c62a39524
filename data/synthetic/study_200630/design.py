"""The cohorts, arms and visits of study 200630."""

from __future__ import annotations

from datetime import datetime
from typing import NamedTuple

from data.synthetic.trial import Point, Subject, days, numbered

DOSES = {"A": 0.0003, "B": 0.0015, "C": 0.0075, "D": 0.04, "E": 0.15, "F": 0.5, "G": 1.5, "H": 5, "P": 0}
ARMS = {code: f"GSK2831781 {dose:g} mg/kg" if dose else "Placebo" for code, dose in DOSES.items()}
DTH_COHORT = 5


class Cohort(NamedTuple):
    arms: str  # the arm of each subject, in order of subject number
    start: datetime
    last_outpatient_day: int
    follow_up_day: int
    surveillance_day: int | None = 365


COHORTS = {
    1: Cohort("AP", datetime(2014, 8, 11, 9), 25, 29),
    2: Cohort("BP", datetime(2014, 10, 13, 9), 29, 43),
    3: Cohort("CCCCCCPPC", datetime(2015, 1, 12, 9), 57, 85),
    4: Cohort("DDDDDDPP", datetime(2015, 4, 13, 9), 121, 147),
    5: Cohort("EEEEEEPPPPPP", datetime(2015, 9, 14, 9), 121, 191),
    6: Cohort("EEEEEEPP", datetime(2016, 2, 8, 9), 121, 189),
    7: Cohort("FFFFFFPPP", datetime(2016, 7, 11, 9), 121, 231),
    8: Cohort("GGGGGGPPP", datetime(2016, 11, 14, 9), 121, 184, 270),
    9: Cohort("HHHHHHPPP", datetime(2017, 4, 10, 9), 121, 184, None),
}
_WINDOWS = {
    **dict.fromkeys((-28, -26, -24, -1, 1, 2, 3, 4, 8), 0),
    **dict.fromkeys((11, 15, 18, 22, 25, 29), 1),
    **dict.fromkeys((36, 43, 57, 71, 85), 2),
    121: 3,
}
VISITS = numbered(
    ("SCREENING", -35, 3),
    *((f"DAY {day}", day, window) for day, window in _WINDOWS.items()),
    ("FOLLOW-UP", 0, 0),
    ("SURVEILLANCE", 0, 0),
)
# The day of the last two visits depends on the cohort.
VISITS |= {name: VISITS[name]._replace(day=None) for name in ("FOLLOW-UP", "SURVEILLANCE")}
PREDOSE = Point("PREDOSE", 0, -45)


def day_one(*hours: int) -> list[tuple[str, Point]]:
    """Time points of Day 1 by hours from the start of the infusion; 0 is before the dose."""
    return [("DAY 1", Point(f"{hour} H", hour, 60 * hour) if hour else PREDOSE) for hour in hours]


def visits(cohort: int) -> list[str]:
    planned = [-1, 1, 2, 3, 4, 8, 11, 15, 18, 22, 25, 29, 43, 57, 85, 121]
    planned += {DTH_COHORT: [-28, -26], 8: [36], 9: [71]}.get(cohort, [])
    if cohort == 7:
        planned.remove(85)
    return days(*(day for day in sorted(planned) if day <= COHORTS[cohort].last_outpatient_day))


class Dosed(NamedTuple):
    subject: Subject
    cohort: int
    dose: float  # mg/kg, as given

    @property
    def patient(self) -> bool:
        return self.cohort >= 7

    @property
    def ada(self) -> bool:
        """Whether there were antibodies to the drug before it was given."""
        return self.cohort == 6 or self.subject.id in ("702", "708", "803", "805", "904", "909")

    @property
    def effect(self) -> float:
        """The share of the greatest possible effect that the dose has."""
        return self.dose / (self.dose + 0.3)
