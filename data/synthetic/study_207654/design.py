"""The arms, visits and time points of study 207654."""

from __future__ import annotations

from math import exp
from typing import NamedTuple

from data.synthetic.trial import Point, Sample, Subject, numbered

LPS_DOSES = {"A": 0.5, "B": 1.0, "C": 0.75, "D": 0.75}
ARMS = {code: f"LPS Dose {number}" for number, code in enumerate(LPS_DOSES, 1)}
ARMS |= {"G": "GM-CSF Dose 1", "H": "GM-CSF Dose 2"}
S1D1, S1D2, S1D3, S2D1, S2D2, S2D3 = (
    f"SESSION {session} DAY {day}" for session in (1, 2) for day in (1, 2, 3)
)
VISITS = numbered(
    ("SCREENING", -38, 5),
    (S1D1, -21, 0),
    (S1D2, -20, 0),
    (S1D3, -19, 0),
    ("INTERIM INSPECTION", -7, 1),
    ("SESSION 2 DAY -1", -1, 0),
    (S2D1, 1, 0),
    (S2D2, 2, 0),
    (S2D3, 3, 0),
    ("FOLLOW-UP 1", 18, 0),
    ("FOLLOW-UP 2", 38, 2),
)
PRE_BLISTER = Point("PRE BLISTER INDUCTION", -30, -30)
PRE_FLUID = Point("PRE FLUID SAMPLING", 0, 10)
BLISTERS = [
    (visit, Point(f"{hours} HR", 60 * hours, 30))
    for visit, hours in ((S1D2, 24), (S1D3, 48), (S2D2, 24), (S2D3, 48))
]


class Challenged(NamedTuple):
    subject: Subject
    lps: float | None  # ng/kg; None for GM-CSF
    strength: float  # the size of the response, 1 being typical

    @property
    def minutes(self) -> int:
        """How long the challenge takes to give."""
        return 2 if self.lps else 120

    def after_induction(self, *minutes: int) -> list[tuple[str, Point]]:
        """Time points from the blister induction, which is 20 minutes after the challenge ends."""
        points = []
        for minute in minutes:
            name = f"{minute} MIN" if minute < 60 else f"{minute // 60} HR {minute % 60} MIN"
            points.append((S2D1, Point(name, minute, self.minutes + 20 + minute)))
        return points

    def course(self, *minutes: int) -> list[tuple[str, Point]]:
        """Blood samples of both sessions, with these time points after the challenge."""
        first = [(S1D1, PRE_BLISTER), (S1D2, PRE_FLUID), (S1D3, PRE_FLUID), (S2D1, PRE_BLISTER)]
        return [*first, *self.after_induction(*minutes), (S2D2, PRE_FLUID), (S2D3, PRE_FLUID)]

    def response(self, sample: Sample, peak: float, sharpness: float = 3) -> float:
        """Nothing before the challenge, then a rise to `strength` after `peak` hours, and a fall."""
        time = max(self.subject.hours(sample.when), 0) / peak
        return self.strength * (time * exp(1 - time)) ** sharpness
