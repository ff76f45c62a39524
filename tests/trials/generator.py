"""Seeded synthetic trials, as awkward as real ones.

    domains = trial(7)                                    # {"DM": [row, ...], "EX": ..., DS, AE, CM, LB, VS}
    domains = trial(7, design="crossover", awkward=["repeats"])
    write(domains, folder)                                # as XPT

A row is a dict, with None for a missing value, and a domain's rows all have the same keys. What happens
to a subject is drawn first, to the minute. The rows then record it with more or less loss, so they may
leave an order undecided but never contradict each other.

- The parallel design doses daily for four weeks. The crossover has two periods of two weeks, named by
  EPOCH on EX, with a washout between them.
- RFSTDTC and RFXSTDTC are the start of the first dose taken, and RFXENDTC is the end of the last, missing
  if that is open. RFENDTC and RFPENDTC are the end of the study. --STRF and --ENRF refer to RFSTDTC
  and RFENDTC.
- ACTARM is the treatment first taken, or in a crossover the sequence. A subject who was never dosed has
  none, and ARMNRS says why.
"""

import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import polars as pl

from tests.small import write_sdtm

DOMAINS = ("DM", "EX", "DS", "AE", "CM", "LB", "VS")
DESIGNS = ("parallel", "crossover")
AWKWARD = (
    "screen_failures",
    "rescreening",
    "never_dosed",
    "switches",  # In the parallel design only.
    "end_of_treatment",
    "deaths",
    "open_dosing",
    "interruptions",
    "doses_not_taken",
    "placebo_names",
    "partial_dates",
    "partial_dose_dates",
    "missing_dates",
    "missing_times",
    "hour_only",
    "relative_timing",
    "repeats",
    "unscheduled",
    "text_results",
    "positions",
    "empty_subgroups",
)
# REGION is not an SDTM variable: a spec derives it from COUNTRY.
REGIONS = {"USA": "North America", "CAN": "North America", "DEU": "Europe", "JPN": "Asia"}

DAY, HOUR, MINUTE = timedelta(days=1), timedelta(hours=1), timedelta(minutes=1)
_NUMBERS = ("SEQ", "AGE", "DOSE", "NUM", "STRESN", "STNRLO", "STNRHI")
_DOSES = {"Placebo": 0.0, "Drug A": 10.0, "Drug B": 50.0}
_EVENTS = {
    "Headache": "Nervous system disorders",
    "Dizziness": "Nervous system disorders",
    "Nausea": "Gastrointestinal disorders",
    "Rash": "Skin and subcutaneous tissue disorders",
}
# The name, unit and normal range of each test.
_TESTS = {
    "LB": {"ALT": ("Alanine Aminotransferase", "U/L", 7, 40), "K": ("Potassium", "mmol/L", 3.5, 5.1)},
    "VS": {
        "SYSBP": ("Systolic Blood Pressure", "mmHg", 100, 140),
        "PULSE": ("Pulse Rate", "beats/min", 55, 90),
    },
}
_POSTDOSE_NAMES = ("2 HOURS POST-DOSE", "2H POST", "2 HOURS AFTER DOSE", "2 HOURS")


def trial(seed, *, design=None, subjects=None, awkward=AWKWARD):
    """Rows by domain. The seed chooses the design and the size (6 to 20) unless they are given.

    `awkward` lists what may occur. With none, the data are complete and every dose and sample is timed.
    """
    if unknown := (set(awkward) - set(AWKWARD)) | ({design} - {None, *DESIGNS}):
        raise ValueError(f"unknown: {sorted(unknown)}")
    rng = random.Random(seed)
    drawn_design, drawn_size = rng.choice(DESIGNS), rng.randint(6, 20)
    plan = _Plan(rng, design or drawn_design, frozenset(awkward))
    domains = {name: [] for name in DOMAINS}
    for number in range(1, (subjects or drawn_size) + 1):
        # A generator for each subject, so that a larger trial starts with the subjects of a smaller one.
        subject = _Subject(plan, number, random.Random(f"{seed}/{number}"))
        for name, rows in subject.rows.items():
            for sequence, row in enumerate(rows, 1):
                keys = {"STUDYID": "S", "DOMAIN": name, "USUBJID": f"S-{number:02}"}
                domains[name].append(keys | ({} if name == "DM" else {f"{name}SEQ": sequence}) | row)
    return {name: _rectangular(rows) for name, rows in domains.items()}


def frames(domains):
    """The domains that have rows, as polars frames."""
    return {
        name: pl.DataFrame(
            rows, {key: pl.Float64 if key.endswith(_NUMBERS) else pl.String for key in rows[0]}
        )
        for name, rows in domains.items()
        if rows
    }


def write(domains, folder):
    """Write the domains that have rows as XPT files, and give the folder."""
    return write_sdtm(folder, **frames(domains))


def _rectangular(rows):
    keys = dict.fromkeys(key for row in rows for key in row)
    return [keys | {key: float(v) if isinstance(v, int) else v for key, v in row.items()} for row in rows]


def _date(moment):
    return moment and f"{moment:%Y-%m-%d}"


class _Plan:
    """What holds for the whole trial: its design, and its habits of recording."""

    def __init__(self, rng, design, awkward):
        self.awkward, self.crossover = awkward, design == "crossover"
        # Some trials run over the turn of the year, or a leap day.
        self.opens = datetime(2019, 11, 1) + rng.randrange(150) * DAY
        self.arms = list(_DOSES)[: rng.choice([2, 3])]
        if self.crossover:
            self.arms = ["Drug A-Placebo", "Placebo-Drug A"]
        self.days = 14 if self.crossover else 28
        placebo = rng.choice(["PLACEBO", "SALINE", "VEHICLE", "SHAM", "MATCHING TABLET", "PBO"])
        self.placebo = placebo if "placebo_names" in awkward else "PLACEBO"
        self.ends_treatment = rng.random() < 0.8 and "end_of_treatment" in awkward
        self.ds_marks = rng.choice([("DSSCAT", "EPOCH"), ("DSSCAT",), ("EPOCH",), ()])
        self.untimed_doses = rng.random() < 0.25 and "missing_times" in awkward
        self.untimed_samples = rng.random() < 0.25 and "missing_times" in awkward
        self.by_time_point = rng.random() < 0.5
        self.positions = (
            ["SUPINE", "STANDING"] if rng.random() < 0.6 and "positions" in awkward else ["SUPINE"]
        )
        self.postdose = rng.choice(_POSTDOSE_NAMES)
        self.elapsed_times = rng.random() < 0.5
        self.narrow_arm = (
            rng.choice(self.arms) if rng.random() < 0.6 and "empty_subgroups" in awkward else None
        )


@dataclass
class _Period:
    number: int
    treatment: str
    start: datetime
    """The time of the planned first dose."""
    doses: list = field(default_factory=list)
    """The times of the first and last dose of each record of doses taken."""


class _Subject:
    def __init__(self, plan, number, rng):
        self.plan, self.rng, self.rows = plan, rng, {name: [] for name in DOMAINS}
        self.arm = plan.arms[number % len(plan.arms)]
        self.day_one = plan.opens + rng.randrange(60) * DAY + 8 * HOUR + rng.randrange(0, 180, 5) * MINUTE
        self.screened = self.consented = self.day_one - rng.randint(7, 14) * DAY
        self.periods, self.taken, self.death = [], [], None
        # The first subject of each arm is dosed, so that no arm is empty.
        self.fate = "treated"
        if number > len(plan.arms) and self.happens("screen_failures", 0.15):
            self.fate = "screen failure"
        elif number > len(plan.arms) and self.happens("never_dosed", 0.12):
            self.fate = "never dosed"
        self.screen()
        if self.fate == "treated":
            self.treat()
        self.events()
        self.medications()
        self.visits()
        self.demographics(number)

    def happens(self, kind, chance):
        return self.rng.random() < chance and kind in self.plan.awkward

    def timed(self, moment, untimed=False):
        """A time as it was written down."""
        if untimed or self.happens("missing_times", 0.15):
            return _date(moment)
        return f"{moment:%Y-%m-%dT%H}" if self.happens("hour_only", 0.12) else f"{moment:%Y-%m-%dT%H:%M}"

    def recalled(self, moment):
        """The start or end of an event or a medication, as it was remembered."""
        if moment is None or self.happens("missing_dates", 0.12):
            return None
        if self.happens("partial_dates", 0.25):
            return moment.strftime(self.rng.choice(["%Y-%m", "%Y-%m", "%Y"]))
        return self.timed(moment)

    def disposition(self, decode, moment, epoch, part=None, category="DISPOSITION EVENT"):
        row = {"DSTERM": decode, "DSDECOD": decode, "DSCAT": category}
        marks = {"DSSCAT": part, "EPOCH": epoch}
        self.rows["DS"].append(
            row | {key: marks[key] for key in self.plan.ds_marks} | {"DSSTDTC": _date(moment)}
        )

    def milestone(self, decode, moment):
        self.disposition(decode, moment, "SCREENING", category="PROTOCOL MILESTONE")

    def screen(self):
        if self.happens("rescreening", 0.15):
            self.consented -= self.rng.randint(20, 40) * DAY
            self.milestone("INFORMED CONSENT OBTAINED", self.consented)
            self.disposition("SCREEN FAILURE", self.consented + 3 * DAY, "SCREENING", "STUDY PARTICIPATION")
        self.milestone("INFORMED CONSENT OBTAINED", self.screened)
        if self.fate == "screen failure":
            self.left = self.last_seen = self.screened + 3 * DAY
            reason = self.rng.choice(["SCREEN FAILURE", "SCREEN FAILURE", "WITHDRAWAL BY SUBJECT"])
            self.disposition(reason, self.left, "SCREENING", "STUDY PARTICIPATION")
            return
        self.milestone("RANDOMIZED", self.day_one)
        if self.fate == "never dosed":
            self.left = self.last_seen = self.day_one + DAY
            if self.happens("doses_not_taken", 0.5):
                self.not_taken(_Period(1, self.arm.split("-")[0], self.day_one), 0, 0)
            reason = self.rng.choice(["WITHDRAWAL BY SUBJECT", "PHYSICIAN DECISION"])
            self.disposition(reason, self.left, "TREATMENT", "STUDY PARTICIPATION")

    def treat(self):
        plan, rng = self.plan, self.rng
        periods = [
            _Period(index + 1, treatment, self.day_one + index * (plan.days + 7) * DAY)
            for index, treatment in enumerate(self.arm.split("-"))
        ]
        outcome = "COMPLETED"
        if self.happens("deaths", 0.1):
            outcome = "DEATH"
        elif self.happens("open_dosing", 0.18):
            outcome = "ONGOING"
        elif rng.random() < 0.25:
            outcome = rng.choice(["ADVERSE EVENT", "WITHDRAWAL BY SUBJECT", "LACK OF EFFICACY"])
        self.periods = periods if outcome == "COMPLETED" else periods[: rng.randint(1, len(periods))]
        for period in self.periods:
            cut_short = outcome != "COMPLETED" and period is self.periods[-1]
            days = rng.randint(1, plan.days - 1) if cut_short else plan.days
            self.dose(period, days, ends=outcome != "ONGOING")
        stopped = self.periods[-1].doses[-1][1]
        if outcome == "ONGOING":
            self.taken[-1]["EXENDTC"] = None
            self.left, self.last_seen = None, stopped + 6 * HOUR
            return
        if outcome == "ADVERSE EVENT":
            self.event(stopped + HOUR, stopped + 4 * HOUR, AEACN="DRUG WITHDRAWN")
        ending = outcome
        self.last_seen = stopped + (rng.randint(1, 3) if outcome == "DEATH" else 14) * DAY + 6 * HOUR
        if plan.ends_treatment:
            epoch = self.epoch(self.periods[-1])
            self.disposition(
                outcome, self.last_seen if outcome == "DEATH" else stopped, epoch, "STUDY TREATMENT"
            )
            if outcome != "DEATH":
                ending = rng.choice([outcome, "COMPLETED", "LOST TO FOLLOW-UP", "ONGOING"])
        if (
            outcome != "DEATH"
            and (plan.ends_treatment or outcome == "COMPLETED")
            and self.happens("deaths", 0.06)
        ):
            ending = "DEATH"
        self.left = None if ending == "ONGOING" else self.last_seen
        if ending == "DEATH":
            self.death = self.left
            fatal = {"AESEV": "SEVERE", "AESER": "Y", "AEOUT": "FATAL", "AESDTH": "Y"}
            self.event(self.death - 5 * HOUR, self.death, "Cardiac arrest", "Cardiac disorders", **fatal)
        if self.left:
            self.disposition(ending, self.left, "FOLLOW-UP", "STUDY PARTICIPATION")

    def epoch(self, period):
        return f"TREATMENT {period.number}" if self.plan.crossover else "TREATMENT"

    def dose(self, period, days, ends):
        """A period's doses, on days 0 to `days` - 1, in a record for each stretch."""
        rng, first, last = self.rng, 0, days - 1
        if days > 6 and self.happens("doses_not_taken", 0.12):
            first = rng.randint(1, 2)
            self.not_taken(period, 0, first - 1)
        if last - first > 7 and self.happens("interruptions", 0.3):
            pause = rng.randint(first + 1, last - 5)
            self.stretch(period, first, pause - 1)
            first = pause + rng.randint(1, 3)
            if self.happens("doses_not_taken", 0.5):
                self.not_taken(period, pause, first - 1)
        if last - first > 3 and not self.plan.crossover and self.happens("switches", 0.2):
            switch = rng.randint(first + 1, last - 1)
            self.stretch(period, first, switch - 1)
            first, period.treatment = switch, rng.choice([arm for arm in self.plan.arms if arm != self.arm])
        self.stretch(period, first, last)
        if ends and days < self.plan.days and self.happens("doses_not_taken", 0.25):
            self.not_taken(period, days, days)

    def exposure(self, period, start, end, **changes):
        name = self.plan.placebo if period.treatment == "Placebo" else period.treatment.upper()
        row = {"EXTRT": name, "EXDOSE": _DOSES[period.treatment], "EXDOSU": "mg", "EXDOSFRQ": "QD"}
        row |= {"EXOCCUR": "Y"} if "doses_not_taken" in self.plan.awkward else {}
        self.rows["EX"].append(
            row | {"EPOCH": self.epoch(period), "EXSTDTC": start, "EXENDTC": end} | changes
        )
        return self.rows["EX"][-1]

    def stretch(self, period, first, last):
        moments = period.start + first * DAY, period.start + last * DAY
        start, end = (
            f"{moment:%Y-%m}"
            if self.happens("partial_dose_dates", 0.03)
            else self.timed(moment, self.plan.untimed_doses)
            for moment in moments
        )
        period.doses.append(moments)
        self.taken.append(self.exposure(period, start, start if first == last else end))

    def not_taken(self, period, first, last):
        # A dose of 0 could not tell a placebo that was taken from one that was not.
        ways = [{"EXOCCUR": "N"}, {"EXOCCUR": "N", "EXDOSE": None}]
        ways += [{"EXOCCUR": None, "EXDOSE": 0.0}] * 2 * (period.treatment != "Placebo")
        start, end = (_date(period.start + day * DAY) for day in (first, last))
        self.exposure(period, start, end, **self.rng.choice(ways))

    @property
    def first_dose(self):
        return self.periods[0].doses[0][0] if self.periods else None

    def some_time(self, earliest):
        """A time at which the subject was known, and often one near the start or end of dosing."""
        edges = [moment for period in self.periods for stretch in period.doses for moment in stretch]
        moment = earliest + self.rng.randrange((self.last_seen - earliest) // MINUTE) * MINUTE
        if edges and self.rng.random() < 0.4:
            moment = self.rng.choice(edges) + self.rng.choice([-1440, -120, -10, 10, 180, 1440]) * MINUTE
        return min(moment, self.last_seen)

    def some_end(self, start):
        """None if it was still going on when the subject was last seen."""
        end = start + self.rng.choice([HOUR, 2 * DAY, 10 * DAY, 40 * DAY, 400 * DAY])
        return end if end <= self.last_seen else None

    def timing(self, prefix, start, end):
        """--STDTC and --ENDTC, and relative timing for either that lacks a whole date."""
        row = {"STDTC": self.recalled(start), "ENDTC": self.recalled(end)}
        for edge, moment in (("ST", start), ("EN", end)):
            if (
                self.first_dose
                and len(row[f"{edge}DTC"] or "") < 10
                and self.happens("relative_timing", 0.75)
            ):
                before = moment is not None and moment < self.first_dose
                if not self.plan.by_time_point:
                    row[f"{edge}RF"] = "BEFORE" if before else "DURING" if moment else "DURING/AFTER"
                elif moment:
                    row |= {f"{edge}RTPT": "BEFORE" if before else "AFTER", f"{edge}TPT": "FIRST DOSE"}
                else:
                    row |= {"ENRTPT": "ONGOING", "ENTPT": "LAST CONTACT"}
        return {f"{prefix}{key}": value for key, value in row.items()}

    def event(self, start, end, term=None, system=None, **changes):
        rng = self.rng
        term = term or rng.choice(list(_EVENTS))
        row = {
            "AETERM": term.upper(),
            "AEDECOD": term,
            "AEBODSYS": system or _EVENTS[term],
            "AESEV": rng.choice(["MILD", "MILD", "MODERATE", "SEVERE"]),
            "AESER": "Y" if rng.random() < 0.1 else "N",
            "AEREL": rng.choice(["RELATED", "NOT RELATED"]) if self.first_dose else "NOT RELATED",
            "AEACN": "DOSE NOT CHANGED",
            "AEOUT": "RECOVERED/RESOLVED" if end else "NOT RECOVERED/NOT RESOLVED",
            "AESDTH": "N",
        }
        if not self.first_dose or start < self.first_dose:
            row |= {"AEREL": "NOT RELATED", "AEACN": "NOT APPLICABLE"}
        timing = self.timing("AE", start, end)
        if changes:  # An event that ends treatment or life is well dated.
            timing = {"AESTDTC": self.timed(start), "AEENDTC": self.timed(end)}
        self.rows["AE"].append(row | timing | changes)

    def events(self):
        for _ in range(self.rng.choice([0, 1, 2, 4])):
            start = self.some_time(self.screened)
            self.event(start, self.some_end(start))

    def medications(self):
        for _ in range(self.rng.choice([0, 1, 2, 3])):
            name = self.rng.choice(["PARACETAMOL", "IBUPROFEN", "METFORMIN"])
            start = self.some_time(self.screened - self.rng.choice([0, 30, 400]) * DAY)
            self.rows["CM"].append(
                {"CMTRT": name, "CMDECOD": name} | self.timing("CM", start, self.some_end(start))
            )

    def visits(self):
        rng, plan = self.rng, self.plan
        visits = [("SCREENING", 1, self.screened, None)]
        if self.consented < self.screened:
            visits = [("SCREENING", 1, self.consented, None), ("RESCREENING", 2, self.screened, None)]
        for period in self.periods:
            title, base = f"PERIOD {period.number} " * plan.crossover, 10 * period.number
            dosed, stopped = period.doses[0][0], period.doses[-1][1]
            visits.append((f"{title}DAY 1", base, dosed - 30 * MINUTE, "PRE-DOSE"))
            visits.append((f"{title}DAY 1", base, dosed + 2 * HOUR, plan.postdose))
            for week in range(1, plan.days // 7 + 1):
                moment = period.start + (7 * week + rng.randint(-2, 2)) * DAY + 3 * HOUR
                if moment <= min(stopped + 4 * DAY, self.last_seen) and rng.random() < 0.9:
                    visits.append((f"{title}WEEK {week}", base + week, moment, None))
        if (
            self.periods
            and self.left
            and not self.death
            and self.rows["DS"][-1]["DSDECOD"] != "LOST TO FOLLOW-UP"
        ):
            visits.append(("FOLLOW-UP", 99, self.left - HOUR, None))
        if self.happens("unscheduled", 0.4):
            # An odd minute is that of no dose and no planned sample.
            moment = self.some_time(self.screened + DAY) - 7 * MINUTE
            number = max(number for _, number, start, _ in visits if start <= moment)
            visits.append((f"UNSCHEDULED {number}.1", number + 0.1, moment, None))
        for visit in sorted(visits, key=lambda visit: visit[2]):
            for domain, tests in _TESTS.items():
                self.measure(domain, tests, *visit)

    def measure(self, domain, tests, visit, number, moment, point):
        plan = self.plan
        for repeat in range(1 + self.happens("repeats", 0.12)):
            recorded = self.timed(moment + 11 * repeat * MINUTE, plan.untimed_samples)
            if self.happens("missing_dates", 0.02):
                recorded = None
            elif self.happens("partial_dates", 0.02):
                recorded = recorded[:7]
            timing = {"DTC": recorded, "TPT": point, "TPTNUM": point and (1 if point == "PRE-DOSE" else 2)}
            if plan.elapsed_times and point:
                timing |= {"ELTM": "-PT30M" if point == "PRE-DOSE" else "PT2H", "TPTREF": f"{visit} DOSE"}
            for code, (name, *scale) in tests.items():
                for position in plan.positions if domain == "VS" else [None]:
                    row = {"TESTCD": code, "TEST": name} | ({"POS": position} if position else {})
                    row |= self.result(domain, code, *scale) | timing
                    named = {f"{domain}{key}": value for key, value in row.items()}
                    self.rows[domain].append(named | {"VISITNUM": number, "VISIT": visit})

    def result(self, domain, code, unit, low, high):
        value = round(self.rng.uniform(low * 0.9, high * 1.15), 1 if code == "K" else None)
        text, status = f"{value:g}", None
        if self.happens("text_results", 0.08):
            value, text = None, self.rng.choice([None, {"ALT": "<5", "K": "HEMOLYZED"}.get(code)])
            status = None if text else "NOT DONE"
        unit = unit if value or text == "<5" else None
        row = {"ORRES": text, "ORRESU": unit, "STRESC": text, "STRESN": value, "STRESU": unit, "STAT": status}
        return row | ({"STNRLO": low, "STNRHI": high} if domain == "LB" else {})

    def demographics(self, number):
        rng, narrow = self.rng, self.arm == self.plan.narrow_arm
        arm = None if self.fate == "screen failure" else self.arm
        actual = arm if self.taken else None
        country = "USA" if narrow else rng.choice(list(REGIONS))
        first, last = (self.taken[0]["EXSTDTC"], self.taken[-1]["EXENDTC"]) if self.taken else (None, None)
        codes = {name: name and name.upper().replace(" ", "") for name in (arm, actual)}
        row = {
            "SUBJID": f"{number:02}",
            "RFSTDTC": first,
            "RFENDTC": _date(self.left) if self.taken else None,
            "RFXSTDTC": first,
            "RFXENDTC": last,
            "RFICDTC": _date(self.consented),
            "RFPENDTC": _date(self.left),
            "DTHDTC": _date(self.death),
            "DTHFL": self.death and "Y",
            "SITEID": f"{list(REGIONS).index(country) + 1:03}",
            "AGE": rng.randint(18, 64 if narrow else 85),
            "AGEU": "YEARS",
            "SEX": "M" if narrow else rng.choice("FM"),
            "RACE": rng.choice(["WHITE", "ASIAN", "BLACK OR AFRICAN AMERICAN"]),
            "ARMCD": codes[arm],
            "ARM": arm,
            "ACTARMCD": codes[actual],
            "ACTARM": actual,
            "ARMNRS": None if actual else "ASSIGNED, NOT TREATED" if arm else "SCREEN FAILURE",
            "COUNTRY": country,
        }
        self.rows["DM"].append(row)
