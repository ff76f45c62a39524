"""The skin challenges, their wheals and flares, and histamine in the microdialysate."""

from __future__ import annotations

from datetime import timedelta
from math import exp
from typing import NamedTuple

from data.synthetic import people
from data.synthetic.study_213224.design import V1, V2
from data.synthetic.trial import Point, Sample, Subject, Test, Trial, finding, quantified


class Challenge(NamedTuple):
    agent: str
    concentration: float | None  # umol/L
    offset: int  # minutes after the visit's first challenge
    side: str
    direction: str
    wheal: float  # the typical greatest diameter, mm
    flare: float

    @property
    def name(self) -> str:
        return f"{self.agent} {self.concentration:g} umol/L" if self.concentration else self.agent


CHALLENGES = {
    "SAL": Challenge("SALINE", None, 0, "LEFT", "UPPER", 5, 6),
    "HIS": Challenge("HISTAMINE", None, 2, "RIGHT", "UPPER", 6.5, 26),
    "SP1": Challenge("SUBSTANCE P", 0.1, 30, "LEFT", "MIDDLE", 8, 20),
    "SP2": Challenge("SUBSTANCE P", 0.3, 34, "RIGHT", "MIDDLE", 9.5, 28),
    "SP3": Challenge("SUBSTANCE P", 1, 38, "LEFT", "LOWER", 11.5, 37),
    "SP4": Challenge("SUBSTANCE P", 3, 42, "RIGHT", "LOWER", 12.5, 42),
}
MINUTES = (0, 5, 10, 15, 20, 30, 40, 60, 90, 120)
MAIN, IDM = "WHEAL AND FLARE", "MICRODIALYSIS"
MEASURED_AT_PROBE = ("201", "202", "203", "204")
# subject: how many challenges were given, where the first visit was cut short
STOPPED = {"112": 2, "219": 4}
# (subject, visit, challenge): the minutes at which nothing was measured
GAPS = {
    ("105", V1, "SP1"): (10, 40),
    ("106", V1, "SP2"): (15, 20),
    ("107", V1, "SP3"): (20, 30, 40),
    ("108", V1, "SP2"): (5, 10, 20, 30, 60),
    ("109", V1, "SP4"): (90, 120),
    ("110", V1, "SP4"): (120,),
    ("112", V1, "SAL"): MINUTES[5:],
    ("112", V1, "HIS"): MINUTES[5:],
    ("209", V2, "SP1"): (15,),
    ("210", V1, "SP2"): (30, 40),
    ("211", V2, "SP3"): (60, 90, 120),
    ("212", V1, "SP4"): (5, 15, 30, 90, 120),
    ("213", V2, "SP4"): (10, 90, 120),
}


def assess(subject: Subject, *, microdialysis: bool) -> None:
    for visit in (name for name in (V1, V2) if name in subject.visits):
        delay = 0
        if (subject.id, visit) == ("206", V2):
            delay = 25
            for key in ("SAL", "HIS"):
                _challenge(subject, visit, key, "CONTROL BEFORE REPEAT", 0)
        keys = list(CHALLENGES)[: STOPPED.get(subject.id)]
        for key in keys:
            _challenge(subject, visit, key, MAIN, delay)
        if microdialysis and subject.id not in STOPPED:
            for key in keys[2:]:
                _challenge(subject, visit, key, IDM, delay + 150)


def _challenge(subject: Subject, visit: str, key: str, category: str, delay: int) -> None:
    challenge = CHALLENGES[key]
    given = subject.visits[visit] + timedelta(minutes=challenge.offset + delay)
    link = f"V{visit[-1]}-{key}" + {MAIN: "", IDM: "-IDM"}.get(category, "-FIRST")
    site = {"loc": "ARM" if category == IDM else "FOREARM", "lat": challenge.side, "dir": challenge.direction}
    common = {"cat": category, "lnkid": link, **site}
    pricked = key == "HIS"
    people.expose(
        subject,
        given,
        given,
        trt=challenge.agent,
        dose=None if pricked else 40 if (subject.id, key) == ("111", "SP3") else 50,
        dosu=None if pricked else "uL",
        route="PERCUTANEOUS" if pricked else "INTRADERMAL",
        pstrg=challenge.concentration,
        pstrgu="umol/L" if challenge.concentration else None,
        VISIT=visit,
        **common,
    )

    def at(minute: int) -> Sample:
        return Sample(subject, visit, given + timedelta(minutes=minute), Point(f"{minute} MIN", minute))

    if category == IDM:
        _histamine([at(minute) for minute in (-10, 10, 20, 30, 40, 60, 90, 120)], challenge, link)
    if category != IDM or subject.id in MEASURED_AT_PROBE:
        failed = category not in (MAIN, IDM)
        weak = pricked and (failed or subject.id == "112")
        gaps = GAPS.get((subject.id, visit, key), ()) if category == MAIN else ()
        for kind in ("Wheal", "Flare"):
            sizes = _sizes(subject, link, kind, challenge, 0.3 if weak else 1.2 if category == IDM else 1)
            for minute in MINUTES[: 5 if failed else None]:
                for code, name, size in zip("LO", ("Longest", "Orthogonal"), sizes[minute], strict=True):
                    test = Test(
                        f"{'WHL' if kind == 'Wheal' else 'FLR'}{code}DIAM", f"{kind} {name} Diameter", "mm"
                    )
                    finding(
                        "SR", at(minute), test, None if minute in gaps else size, obj=challenge.name, **common
                    )


def _sizes(
    subject: Subject, link: str, kind: str, challenge: Challenge, scale: float
) -> dict[int, tuple[int, int]]:
    """The longest and orthogonal diameters by minute. Once it has faded, a response does not return."""
    random, wheal = subject.random(link, kind), kind == "Wheal"
    greatest = (challenge.wheal if wheal else challenge.flare) * scale * random.lognormvariate(0, 0.09)
    greatest *= subject.random(kind).lognormvariate(0, 0.12) * subject.random(kind, link[:2]).lognormvariate(
        0, 0.05
    )
    peak = random.uniform(12, 22) if wheal else random.uniform(4, 10)
    gone = (10.5 * greatest if wheal else 20 + 2 * greatest) * random.lognormvariate(0, 0.15)
    # An injection raises a bleb at once; a prick does not, and a flare takes time.
    at_once = 0.6 if wheal and challenge.agent != "HISTAMINE" else 0
    sizes = {}
    for minute in MINUTES:
        rise = 1 - (1 - at_once) * exp(-3 * minute / peak)
        size = greatest * rise * max(0, 1 - (minute / gone) ** 2) ** 0.7 * random.lognormvariate(0, 0.05)
        longest = max(1, round(size)) if size else 0
        sizes[minute] = (longest, round(longest * random.uniform(0.72, 0.98)))
    return sizes


def _histamine(samples: list[Sample], challenge: Challenge, link: str) -> None:
    random, test = samples[0].subject.random(link), Test("HISTAMIN", "Histamine", "ng/mL", 2)
    resting = random.lognormvariate(0.3, 0.4)
    released = 22 * (challenge.concentration or 0) ** 0.55 * random.lognormvariate(0, 0.3)
    for sample in samples:
        minute = sample.point.number if sample.point else 0
        value = (resting + (released * exp((10 - minute) / 14) if minute > 0 else 0)) * random.lognormvariate(
            0, 0.12
        )
        common = {"cat": IDM, "scat": challenge.name, "spec": "DIALYSATE", "lnkid": link, "lloq": 0.6}
        finding("LB", sample, test, quantified(value, 0.6), **common)


def awkward(trial: Trial) -> None:
    trial["111"].results("SR", V1, {"WHLODIAM": None}, lnkid="V1-SP1", tptnum=15)
    for subject_id in ("102", "214"):
        trial[subject_id].results("SR", V1, {"FLRLDIAM": 0, "FLRODIAM": 0}, lnkid="V1-SAL")
    for minute in (15, 20):
        trial["101"].results("SR", V1, {"WHLLDIAM": 10, "WHLODIAM": 9}, lnkid="V1-SP3", tptnum=minute)
    trial["205"].results("LB", V1, {"HISTAMIN": None}, lnkid="V1-SP2-IDM", tptnum=20)
    trial["207"].results("LB", V2, {"HISTAMIN": None}, lnkid="V2-SP1-IDM", tptnum=-10)
