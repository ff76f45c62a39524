"""A trial being simulated: its subjects, their visits and the records collected so far.

Records are written with keywords. A lower-case one takes the domain's prefix (`testcd` is LBTESTCD
in LB); an upper-case one is used as it stands (`VISIT`); `supp` holds supplemental qualifiers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random
from typing import Any, NamedTuple

Record = dict[str, Any]


class Visit(NamedTuple):
    number: float
    day: int | None  # the planned study day
    window: int = 0  # how many days it may slip either way


class Point(NamedTuple):
    """A planned time point, `minutes` after the visit's reference time."""

    name: str
    number: float
    minutes: float = 0


class Test(NamedTuple):
    code: str
    name: str
    unit: str | None = None
    decimals: int = 0


Schedule = Iterable[str | tuple[str, Point]]


def numbered(*visits: tuple[str, int, int]) -> dict[str, Visit]:
    """Number (name, planned day, window) from 1."""
    return {name: Visit(number, day, window) for number, (name, day, window) in enumerate(visits, 1)}


def days(*numbers: int) -> list[str]:
    return [f"DAY {number}" for number in numbers]


def iso(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


class Sample(NamedTuple):
    subject: Subject
    visit: str
    when: datetime
    point: Point | None = None


@dataclass
class Subject:
    id: str
    start: datetime  # the planned first dose, whether or not it was given
    sex: str = "M"
    weight: float = 0
    visits: dict[str, datetime] = field(default_factory=dict)  # those attended, with their reference time
    records: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))

    def random(self, *topic: object) -> Random:
        """A stream for each topic, so that a change to one kind of data leaves the others as they were."""
        return Random(repr((self.id, iso(self.start), topic)))

    def moment(self, day: int, minutes: float = 0) -> datetime:
        return self.start + timedelta(days=day - (day > 0), minutes=minutes)

    def date(self, day: int) -> str:
        return iso(self.moment(day))[:10]

    def month(self, day: int) -> str:
        return self.date(day)[:7]

    def year(self, day: int) -> str:
        return self.date(day)[:4]

    def time(self, minutes: float) -> str:
        return iso(self.moment(1, minutes))

    def hours(self, when: datetime) -> float:
        return (when - self.start) / timedelta(hours=1)

    def sample(self, visit: str, point: Point | None = None) -> Sample:
        minutes = (point.minutes if point else 0) + self.random(visit, point).randint(0, 3)
        return Sample(self, visit, self.visits[visit] + timedelta(minutes=minutes), point)

    def samples(self, schedule: Schedule) -> Iterator[Sample]:
        for entry in schedule:
            visit, point = (entry, None) if isinstance(entry, str) else entry
            if visit in self.visits:
                yield self.sample(visit, point)

    def add(self, domain: str, **values: Any) -> Record:
        record = _named(domain, values)
        self.records[domain].append(record)
        return record

    def find(self, domain: str, **where: Any) -> list[Record]:
        """The matching records. None is an error, so that an awkward case cannot quietly go missing."""
        wanted = _named(domain, where).items()
        found = [row for row in self.records[domain] if all(row.get(k) == v for k, v in wanted)]
        if not found:
            raise LookupError(f"Subject {self.id} has no {domain} record with {where}")
        return found

    def results(self, domain: str, visit: str, results: Mapping[str, object], **where: Any) -> None:
        """Replace results, by test code. None makes the test NOT DONE."""
        for code, result in results.items():
            for record in self.find(domain, VISIT=visit, testcd=code, **where):
                record[f"{domain}ORRES"] = None if result is None else str(result)

    def drop(self, domain: str, **where: Any) -> None:
        for record in self.find(domain, **where):
            self.records[domain].remove(record)


@dataclass
class Trial:
    id: str
    title: str
    visits: dict[str, Visit]
    subjects: dict[str, Subject] = field(default_factory=dict)

    def __getitem__(self, subject: str) -> Subject:
        return self.subjects[subject]

    def attend(self, subject: Subject, visits: Iterable[str], until: int | None = None) -> None:
        """Book the visits, leaving out those planned after study day `until`."""
        for name in visits:
            _, day, window = self.visits[name]
            if day is not None and (until is None or day <= until):
                subject.visits[name] = subject.moment(day + subject.random(name).randint(-window, window))

    def unscheduled(self, subject: Subject, day: int, minutes: float = 0) -> Sample:
        """Add a visit, numbered after the last one that the subject attended."""
        when = subject.moment(day, minutes)
        last = max(self.visits[name].number for name, moment in subject.visits.items() if moment <= when)
        number = round(last + 0.1, 1)
        name = f"UNSCHEDULED {number}"
        self.visits[name] = Visit(number, None)
        subject.visits[name] = when
        return subject.sample(name)


def finding(domain: str, sample: Sample, test: Test, result: float | str | None, **values: Any) -> Record:
    """Record a result, a number being rounded as the test is reported."""
    if isinstance(result, int | float):
        result = f"{round(result, test.decimals) + 0:.{test.decimals}f}"  # adding 0 turns -0.0 into 0.0
    timing: Record = {"VISIT": sample.visit, "dtc": iso(sample.when)}
    if sample.point:
        timing |= {"tpt": sample.point.name, "tptnum": sample.point.number}
    return sample.subject.add(
        domain, testcd=test.code, test=test.name, orres=result, orresu=test.unit, **(timing | values)
    )


def quantified(value: float, lloq: float) -> float | str:
    return value if value >= lloq else f"<{lloq:g}"


def _named(domain: str, values: Record) -> Record:
    return {
        key if key == "supp" or key.isupper() else domain + key.upper(): value
        for key, value in values.items()
    }
