"""A second program for the ADaM of a generated trial, written from the manual and sharing no code with ours.

It follows docs/subjects.md, docs/timing.md and docs/builders.md row by row, and only as far as the
generator's data go. Doses must have whole dates.
"""

import re
from calendar import monthrange
from collections import defaultdict, namedtuple
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import combinations

Span = namedtuple("Span", "first last")
Window = namedtuple("Window", "target low high")
DAY = timedelta(days=1)
WINDOWS = {"Start": Window(1, -9, 1), "Week 1": Window(8, 2, 11), "Week 3": Window(22, 12, 32)}


@dataclass(frozen=True)
class Plan:
    """What an analysis plan would choose."""

    days_after: int | None = None
    """Days on treatment after the last dose. None gives that time no end."""
    impute: str | None = None
    """`plain` imputes starts to the first day and ends to the last. `bounded` moves a start up to TRTSDT."""
    windows: bool = False
    by_period: bool = False
    """A baseline in each period, to which Day -1 belongs."""


def span(text):
    if not text:
        return Span(datetime(1900, 1, 1), datetime(2100, 1, 1))
    first = datetime.fromisoformat(text + "0000-01-01T00:00:00"[len(text) :])
    last = text + "0000-12-31T23:59:59"[len(text) :]
    if len(text) == 7:
        last = f"{text}-{monthrange(first.year, first.month)[1]}T23:59:59"
    return Span(first, datetime.fromisoformat(last))


def whole_day(day):
    return Span(datetime.combine(day, time.min), datetime.combine(day, time(23, 59, 59)))


def before(one, other):
    return one.last < other.first


def date_of(text):
    return span(text).first.date() if len(text or "") >= 10 else None


def datetime_of(text):
    return span(text).first if len(text or "") >= 16 else None


def flag(holds):
    return "Y" if holds else None


def grouped(rows, *names):
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row.get(name) for name in names)].append(row)
    return groups


def is_crossover(domains):
    return any(row["EPOCH"] != "TREATMENT" for row in domains["EX"])


def subjects(domains):
    """ADSL by subject. `starts` has the span of each period's first dose."""
    active = {row["EXTRT"] for row in domains["EX"] if row["EXDOSE"]}
    taken = [
        row
        for row in domains["EX"]
        if row.get("EXOCCUR") != "N" and (row["EXDOSE"] != 0 or row["EXTRT"] not in active)
    ]
    doses = grouped(sorted(taken, key=lambda row: row["EXSTDTC"]), "USUBJID")
    records = grouped(sorted(domains["DS"], key=lambda row: row["DSSTDTC"]), "USUBJID")
    adsl, events = {}, {}
    for dm in domains["DM"]:
        name, own = dm["USUBJID"], doses[dm["USUBJID"],]
        row = adsl[name] = {"SAFFL": "Y" if own else "N", "TRT01A": dm["ACTARM"]} | dosing("TRT", own)
        periods = [own]
        if is_crossover(domains):
            periods = [[dose for dose in own if dose["EPOCH"] == f"TREATMENT {n}"] for n in (1, 2)]
            for n, period in enumerate(periods, 1):
                row |= dosing(f"TR0{n}", period) | {f"TRT0{n}A": period[0]["EXTRT"] if period else None}
                row |= {f"AP0{n}SDT": row[f"TR0{n}SDT"], f"AP0{n}SDTM": row[f"TR0{n}SDTM"]}
        row["starts"] = [span(period[0]["EXSTDTC"]) for period in periods if period]
        events[name] = events_that_count(records[name,], row["TRTSDT"])
    for dm in domains["DM"]:
        adsl[dm["USUBJID"]] |= disposition(dm, events, bool(doses[dm["USUBJID"],]))
    return adsl


def dosing(prefix, doses):
    start, end = (doses[0]["EXSTDTC"], doses[-1]["EXENDTC"]) if doses else (None, None)
    dates = {"SDT": date_of(start), "SDTM": datetime_of(start), "EDT": date_of(end), "EDTM": datetime_of(end)}
    return {prefix + name: value for name, value in dates.items()}


def events_that_count(records, first_dose):
    fresh_start = first_dose or max(date_of(r["DSSTDTC"]) for r in records if "MILESTONE" in r["DSCAT"])
    return [r for r in records if r["DSCAT"] == "DISPOSITION EVENT" and date_of(r["DSSTDTC"]) >= fresh_start]


def mark(event):
    return event.get("DSSCAT") or event.get("EPOCH") or ""


def is_of_study(event):
    return mark(event) == "STUDY PARTICIPATION"


def is_of_treatment(event):
    return "TREATMENT" in mark(event)


def moves(events):
    """Each event of any subject, with each of that subject's later events elsewhere."""
    return [
        pair for own in events.values() for pair in combinations(own, 2) if mark(pair[0]) != mark(pair[1])
    ]


def ends_study(event, dm, events):
    """For an event that is not the study's own."""
    if event["DSDECOD"] == "DEATH":
        return True
    if event.get("DSSCAT"):
        return False
    followed = [earlier for earlier, _ in moves(events)]
    if not mark(event) or dm["RFPENDTC"] or mark(event) not in map(mark, followed):
        return True
    if event["DSDECOD"] == "COMPLETED":
        return False
    final = event["DSDECOD"] in ("LOST TO FOLLOW-UP", "WITHDRAWAL BY SUBJECT")
    went_on = [one for one, other in moves(events) if date_of(one["DSSTDTC"]) < date_of(other["DSSTDTC"])]
    return final or all(other["DSDECOD"] == "COMPLETED" for other in went_on)


def disposition(dm, events, dosed):
    """`events` has every subject's, since they show which epoch is the last."""
    own = events[dm["USUBJID"]]
    study = [event for event in own if is_of_study(event)]
    study = study or [event for event in own if ends_study(event, dm, events)]
    treatment = [event for event in own if is_of_treatment(event)] or study
    in_study = dm["ARMNRS"] != "SCREEN FAILURE"
    values = (*status(study, in_study), *status(treatment, dosed))
    return dict(zip(("EOSSTT", "EOSDT", "DCSREAS", "EOTSTT", "EOTDT", "DCTREAS"), values, strict=True))


def status(events, applies):
    if not applies or not events:
        return "ONGOING" if applies else None, None, None
    reason, day = events[-1]["DSDECOD"], date_of(events[-1]["DSSTDTC"])
    return ("COMPLETED", day, None) if reason == "COMPLETED" else ("DISCONTINUED", day, reason)


def treatment(subject, period, crossover):
    if not crossover:
        return {"TRTA": subject["TRT01A"]}
    return {"APERIOD": period, "TRTA": subject[f"TRT0{period}A"] if period else None}


def periods_started(when, starts):
    return sum(not before(when, start) for start in starts)


def period_of(earliest, latest, starts):
    """The period of a record that is somewhere from one span to another, if they are in the same one."""
    first, last = periods_started(earliest, starts), periods_started(latest, starts)
    return first if first and first == last else None


def occurrences(domains, domain, plan):
    """ADAE or ADCM, by subject and --SEQ."""
    adsl, crossover, result = subjects(domains), is_crossover(domains), {}
    for source in domains[domain]:
        row, subject = {name.removeprefix(domain): v for name, v in source.items()}, adsl[source["USUBJID"]]
        pre = over = follow_up = during = False
        period = None
        if subject["starts"]:
            start, started = edge(row, "ST", subject, plan)
            end, over = edge(row, "EN", subject, plan)
            pre = started or over
            if plan.days_after is not None and subject["TRTEDT"]:
                follow_up = before(whole_day(subject["TRTEDT"] + plan.days_after * DAY), start)
            during = not pre and not follow_up
            if not pre:
                earliest = latest = start
                if start.last - start.first > DAY:
                    earliest = whole_day(max(start.first.date(), subject["TRTSDT"]))
                    latest = whole_day(min(start.last, end.last).date())
                period = period_of(earliest, latest, subject["starts"])
        values = {"PREFL": flag(pre), "ONTRTFL": flag(during)} | treatment(subject, period, crossover)
        if domain == "AE":
            values["TRTEMFL"] = flag(during)
        else:
            values["ONTRTFL"] = flag(subject["starts"] and not over and not follow_up)
        if plan.days_after is not None:
            values["FUPFL"] = flag(follow_up)
        result[row["USUBJID"], row["SEQ"]] = values
    return result


def edge(row, which, subject, plan):
    """The span of a start or an end, and whether it is before the first dose."""
    text, dose = row[f"{which}DTC"], subject["starts"][0]
    when = recorded = span(text)
    if plan.impute and text and len(text) < 10:
        day = recorded.first.date() if which == "ST" else recorded.last.date()
        if which == "ST" and plan.impute == "bounded" and day <= subject["TRTSDT"] <= recorded.last.date():
            day = min(subject["TRTSDT"], span(row["ENDTC"]).last.date())
        when = whole_day(day)
    said = row.get(f"{which}RF") or (row.get(f"{which}TPT") == "FIRST DOSE" and row[f"{which}RTPT"])
    if said and not before(recorded, dose) and not before(dose, recorded):
        return (recorded if before(when, dose) else when), said == "BEFORE"
    return when, before(when, dose)


def findings(domains, domain, plan):
    """ADLB or ADVS, by subject and --SEQ, and the keys of records that tie with an earlier one."""
    adsl, crossover, rows, tied = subjects(domains), is_crossover(domains), [], set()
    for source in domains[domain]:
        row, subject = {name.removeprefix(domain): v for name, v in source.items()}, adsl[source["USUBJID"]]
        row["key"], row["when"] = (row["USUBJID"], row["SEQ"]), span(row["DTC"])
        period = period_of_finding(row, subject["starts"], plan) if crossover else None
        row["values"], row["period"] = treatment(subject, period, crossover), period
        row["base_period"] = period if plan.by_period else 1
        dose = subject["starts"][row["base_period"] - 1] if subject["starts"] and row["base_period"] else None
        row["side"] = dose and side(row, dose)
        row["open"] = (
            dose and date_of(row["DTC"]) and not (before(row["when"], dose) or before(dose, row["when"]))
        )
        row["usable"] = row["STRESN"] is not None or row["STRESC"] == "<5"
        row["visit"], row["distance"] = visit(row, subject["TRTSDT"], plan)
        rows.append(row)

    for same in grouped(rows, "USUBJID", "TESTCD", "period", "visit").values():
        extra = ("UNSCHEDULED", "EARLY", "END OF")
        points = {row.get("TPT") for row in same if row.get("TPT") or not row["VISIT"].startswith(extra)}
        for row in same:
            row["point"] = next(iter(points)) if len(points) == 1 else row.get("TPT")

    def best(candidates, rank):
        top = max(map(rank, candidates), default=None)
        winners = sorted((row for row in candidates if rank(row) == top), key=lambda row: row["SEQ"])
        tied.update(row["key"] for row in winners[1:])
        return winners[0] if winners else None

    for series in grouped(rows, "USUBJID", "TESTCD", "POS", "base_period").values():
        follow_order_of_day(series)
        earlier = [row for row in series if row["usable"] and row["side"] in ("before", "taken as before")]
        latest = [row for row in earlier if not any(before(row["when"], other["when"]) for other in earlier)]
        baseline = best(latest, baseline_rank)
        base = baseline and baseline["STRESN"]
        for row in series:
            by_visit = row["side"] == "undecided" and baseline and row["VISITNUM"] > baseline["VISITNUM"]
            post = row["side"] == "after" or (by_visit and not may_be_early(row))
            change = row["STRESN"] - base if post and None not in (row["STRESN"], base) else None
            row["values"] |= {"ABLFL": flag(row is baseline), "BASE": base, "APOBLFL": flag(post)}
            row["values"] |= {"CHG": change, "AVISIT": row["visit"], "ANL01FL": None}
        analysable = [row for row in series if row["usable"] and row["visit"]]
        for candidates in grouped(analysable, "period", "visit", "point").values():
            best(candidates, analysis_rank)["values"]["ANL01FL"] = "Y"
    return {row["key"]: row["values"] for row in rows}, tied


def period_of_finding(row, starts, plan):
    days = [whole_day(moment.date() + plan.by_period * DAY) for moment in row["when"]]
    if not date_of(row["DTC"]):
        if "SCREENING" in row["VISIT"]:
            return None
        first, last = (periods_started(day, starts) for day in days)
        if (named := re.match(r"PERIOD (\d)", row["VISIT"])) and first <= int(named[1]) <= last:
            return int(named[1])
    return period_of(*days, starts)


def side(row, dose):
    if before(dose, row["when"]):
        return "after"
    if before(row["when"], dose) or "SCREENING" in row["VISIT"]:
        return "before"
    if row["TPT"] not in (None, "PRE-DOSE") or row["VISIT"] == "FOLLOW-UP":
        return "after"
    if not date_of(row["DTC"]):
        return "undecided"
    return "before" if row["TPT"] else "taken as before"


def follow_order_of_day(series):
    """Rule 5, for the records of the day of the dose that their own time does not place."""
    for row in series:
        if not row["open"]:
            continue
        day = [other for other in series if date_of(other["DTC"]) == date_of(row["DTC"])]
        if any(other["side"] == "after" and precedes(other, row) for other in day):
            row["side"] = "after"
        elif row["side"] != "after" and any(o["side"] == "before" and precedes(row, o) for o in day):
            row["side"] = "before"


def precedes(one, other):
    if before(one["when"], other["when"]) or before(other["when"], one["when"]):
        return before(one["when"], other["when"])
    return bool(one["TPTNUM"] and other["TPTNUM"]) and one["TPTNUM"] < other["TPTNUM"]


def may_be_early(row):
    """Whether a higher VISITNUM than the baseline's fails to show that the record is after the dose."""
    return row["TPT"] == "PRE-DOSE" or re.search(r"UNSCHEDULED|DAY 1$", row["VISIT"])


def visit(row, day_one, plan):
    """AVISIT, and the days from its target."""
    if not plan.windows:
        return None if "UNSCHEDULED" in row["VISIT"] else row["VISIT"], 0
    if day_one and date_of(row["DTC"]):
        elapsed = (date_of(row["DTC"]) - day_one).days
        for name, window in WINDOWS.items():
            if window.low <= elapsed + (elapsed >= 0) <= window.high:
                return name, abs(elapsed - (window.target - 1))
    return None, 0


def baseline_rank(row):
    moments = str(date_of(row["DTC"]) or ""), str(datetime_of(row["DTC"]) or "")
    return row["side"] == "before", row["VISITNUM"], row["TPTNUM"] or 0, *moments


def analysis_rank(row):
    return row["values"]["ABLFL"] == "Y", -row["distance"], row["when"].first, row["VISITNUM"]
