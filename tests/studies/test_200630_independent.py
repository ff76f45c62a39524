"""Study 200630: endpoints programmed again from the plan and the SDTM. Section numbers are the plan's."""

import calendar
from datetime import date
from fractions import Fraction

import pytest

from tests.studies.independent import (
    assert_agree,
    change,
    day,
    grouped,
    keyed,
    mean_of_all,
    mean_of_present,
    percent_change,
    records,
)

pytestmark = pytest.mark.slow

TENTHS = {"HEAD": 1, "UPPER EXTREMITIES": 2, "TRUNK": 3, "LOWER EXTREMITIES": 4}
SITES = {
    ("LEFT", "UPPER"): "INDLU",
    ("LEFT", "LOWER"): "INDLL",
    ("RIGHT", "UPPER"): "INDRU",
    ("RIGHT", "LOWER"): "INDRL",
}
PLACES = {"LAYER 1": "L1", "LAYER 2": "L2", "LAYER 3": "L3", "EPIDERMIS": "EPI", "DERMIS": "DER"}
KEY, VALUES = "subject PARAMCD VISIT", "AVAL ABLFL BASE CHG PCHG"


@pytest.fixture
def built(study):
    return study("200630")


def doses(sdtm):
    return keyed(records(sdtm, "ex"), "subject", "EXSTDTC")


def with_baseline(sdtm, series):
    """5.2. From {(subject, parameter): {visit: (date, value)}} to the VALUES of each visit."""
    dosed, result = doses(sdtm), {}
    for (subject, parameter), visits in series.items():
        dose = day(dosed[subject])
        before = [(on, name) for name, (on, value) in visits.items() if on <= dose and value is not None]
        baseline = max(before)[1] if before else None
        base = visits[baseline][1] if before else None
        for name, (on, value) in visits.items():
            moved = (change(value, base), percent_change(value, base)) if on > dose else (None, None)
            result[subject, parameter, name] = (value, "Y" if name == baseline else None, base, *moved)
    return result


def pasi_score(items):
    """8.3.1, in fractions so that a fall of exactly a half is exactly a half."""
    if len(items) != 16 or any(item.RSSTRESN is None for item in items):
        return None
    tenths = 0
    for region, four in grouped(items, "RSSCAT").items():
        (area,) = (item.RSSTRESN for item in four if "Area" in item.RSTEST)
        signs = sum(item.RSSTRESN for item in four if "Area" not in item.RSTEST)
        tenths += TENTHS[region] * int(signs * area)
    return Fraction(tenths, 10)


def pasi(sdtm):
    series = {}
    items = [row for row in records(sdtm, "rs") if row.RSCAT == "PASI"]
    for (subject, visit), sheet in grouped(items, "subject", "VISIT").items():
        series.setdefault((subject, "PASI"), {})[visit] = day(sheet[0].RSDTC), pasi_score(sheet)
    return with_baseline(sdtm, series)


def lowest_pasi(sdtm):
    """13: the visit, value, baseline and change of the lowest score after the dose, up to Day 85."""
    scores, lowest = pasi(sdtm), {}
    for subject in {key[0] for key in scores}:
        keys = [(subject, "PASI", f"DAY {number}") for number in range(2, 86)]
        scored = [key for key in keys if key in scores and scores[key][0] is not None]
        key = min(scored, key=lambda key: scores[key][0])
        value, _, base, difference, _ = scores[key]
        lowest[subject] = key[2], value, base, difference
    return lowest


def induration_series(sdtm):
    """8.1.1: a site needs both its diameters; the overall value takes the sites that there are."""
    series = {}
    readings = [row for row in records(sdtm, "sr") if row.SRCAT == "INDURATION"]
    for (subject, visit), arms in grouped(readings, "subject", "VISIT").items():
        sites = {
            SITES[site]: mean_of_all([vertical.SRSTRESN, horizontal.SRSTRESN])
            for site, (vertical, horizontal) in grouped(arms, "SRLAT", "SRDIR").items()
        }
        for parameter, value in {**sites, "INDALL": mean_of_present(sites.values())}.items():
            series.setdefault((subject, parameter), {})[visit] = day(arms[0].SRDTC), value
    return series


def durations(sdtm):
    """8.1.1. INDDUR counts from the re-challenge; INDDURB counts events from baseline, as the plan has it."""
    series, dosed, result = induration_series(sdtm), doses(sdtm), {}
    for subject, injections in grouped(records(sdtm, "ag"), "subject").items():
        (again,) = {day(row.AGSTDTC) for row in injections if dosed[subject] < row.AGSTDTC}
        readings = sorted(pair for pair in series[subject, "INDALL"].values() if pair[1] is not None)
        baseline = max(on for on, _ in readings if on <= day(dosed[subject]))
        small = [on for on, value in readings if on > again and value < 6]
        end = small[0] if small else readings[-1][0]
        for parameter, start in ("INDDUR", again), ("INDDURB", baseline if small else again):
            result[subject, parameter] = start, end, (end - start).days + 1, 0 if small else 1
    return result


def biopsy_samples(sdtm):
    fields = [row for row in records(sdtm, "mi") if row.MICAT == "IHC" and row.MITESTCD != "PVI"]
    return grouped(fields, "subject", "VISIT", "MITESTCD", "MISCAT")


def fields_to_sum(sdtm):
    """10.1.1: the fewest fields of any evaluable sample, by marker and by whether it is a volunteer's."""
    fewest = {}
    for (_, _, marker, place), fields in biopsy_samples(sdtm).items():
        if len(fields) >= 3:
            group = marker, place.startswith("LAYER")
            fewest[group] = min(fewest.get(group, 5), len(fields))
    return fewest


def biopsies(sdtm):
    fewest, series = fields_to_sum(sdtm), {}
    for (subject, visit, marker, place), fields in biopsy_samples(sdtm).items():
        volunteer, on, parameter = place.startswith("LAYER"), day(fields[0].MIDTC), marker + PLACES[place]
        count = fewest[marker, volunteer]
        total = sum(row.MISTRESN for row in fields if count >= row.MIREPNUM) if len(fields) >= 3 else None
        series.setdefault((subject, parameter), {})[visit] = on, total
        if not volunteer and marker != "LAG3":
            density = None if total is None else total / count
            series.setdefault((subject, parameter + "D"), {})[visit] = on, density
    for subject, parameter in [key for key in series if key[1].endswith("L1")]:
        marker = parameter.removesuffix("L1")
        series[subject, marker + "AVG"] = {
            visit: (on, mean_of_all([series[subject, f"{marker}L{layer}"][visit][1] for layer in "123"]))
            for visit, (on, _) in series[subject, parameter].items()
        }
    return with_baseline(sdtm, series)


def event_dates(event, dose):
    """14.5.1.1. The one dose is both the first and the last; a date stays in the month that was recorded."""
    start = end = None
    if began := event.AESTDTC:
        in_dose_month = len(began) == 7 and dose and dose.startswith(began)
        start = day(dose) if in_dose_month else day(began + "-01")
    if ended := event.AEENDTC:
        end = day(ended + "-01")
        if len(ended) == 7:
            capped = dose and dose.startswith(ended) and (start is None or start <= day(dose))
            end = (
                day(dose)
                if capped
                else date(end.year, end.month, calendar.monthrange(end.year, end.month)[1])
            )
    return start, end


def adverse_events(sdtm):
    """14.2.2. An event with no start, or on the day of the dose with no time, is taken as emergent."""
    dosed, visits, result = doses(sdtm), grouped(records(sdtm, "sv"), "subject"), {}
    for event in records(sdtm, "ae"):
        dose = dosed.get(event.subject)
        start, end = event_dates(event, dose)
        last_visit = max(
            day(visit.SVSTDTC)
            for visit in visits[event.subject]
            if not visit.VISIT.startswith(("SURVEILLANCE", "UNSCHEDULED"))
        )
        if dose is None or (start and (dose > event.AESTDTC if "T" in event.AESTDTC else start < day(dose))):
            phase = "Prior"
        else:
            phase = "Off treatment" if start and start > last_visit else "Treatment emergent"
        flags = ["D" if dtc and len(dtc) == 7 else None for dtc in (event.AESTDTC, event.AEENDTC)]
        days = (end - start).days + 1 if start and end else None
        emergent = "Y" if phase == "Treatment emergent" else None
        result[event.subject, event.AESEQ] = start, end, *flags, days, phase, emergent
    return result


def observed(built, dataset, parameters):
    return [row for row in records(built.adam, dataset) if row.PARAMCD in parameters and row.DTYPE is None]


def test_pasi_with_baseline_and_change(built):
    expected = pasi(built.sdtm)
    assert_agree(expected, keyed(observed(built, "adeff", {"PASI"}), KEY, VALUES))
    assert expected["702", "PASI", "DAY 29"][0] is None
    assert expected["908", "PASI", "DAY -1"][0] is None
    assert expected["908", "PASI", "SCREENING"][1] == "Y"


def test_pasi_50_and_75(built):
    scores = pasi(built.sdtm)
    expected = {
        key: tuple(None if percent is None else "NY"[percent <= -fall] for fall in (50, 75))
        for key, (*_, percent) in scores.items()
    }
    assert_agree(expected, keyed(observed(built, "adeff", {"PASI"}), KEY, "CRIT1FL CRIT2FL"))
    assert [scores["901", "PASI", visit][-1] for visit in ("DAY 15", "DAY 29")] == [-50, -75]
    assert set(expected.values()) == {(None, None), ("N", "N"), ("Y", "N"), ("Y", "Y")}


def test_lowest_pasi_up_to_day_85(built):
    expected = lowest_pasi(built.sdtm)
    rows = [row for row in records(built.adam, "adeff") if (row.PARAMCD, row.DTYPE) == ("PASI", "MINIMUM")]
    assert_agree(expected, keyed(rows, "subject", "VISIT AVAL BASE CHG"))
    rows = [row for row in records(built.adam, "adkey") if row.PARAMCD == "PASI" and row.ABLFL is None]
    assert_agree({key: value[1:] for key, value in expected.items()}, keyed(rows, "subject", "AVAL BASE CHG"))
    assert {"DAY 15", "DAY 85"} <= {visit for visit, *_ in expected.values()}
    later = {key[0]: value[0] for key, value in pasi(built.sdtm).items() if key[2] == "DAY 121"}
    assert any(value < expected[subject][1] for subject, value in later.items())


def test_induration_by_site_and_overall(built):
    expected = with_baseline(built.sdtm, induration_series(built.sdtm))
    assert_agree(expected, keyed(observed(built, "adeff", {"INDALL", *SITES.values()}), KEY, VALUES))
    assert {(key[0], key[2]) for key, value in expected.items() if value[0] is None} == {
        ("504", "DAY 4"),
        ("508", "DAY 8"),
    }
    assert expected["502", "INDALL", "DAY -24"][1] == expected["501", "INDALL", "DAY -26"][1] == "Y"


def test_duration_of_induration(built):
    expected = durations(built.sdtm)
    assert_agree(expected, keyed(records(built.adam, "adtte"), "subject PARAMCD", "STARTDT ADT AVAL CNSR"))
    assert {key[0] for key, value in expected.items() if value[-1]} == {"506", "507", "510", "512"}
    on, diameter = induration_series(built.sdtm)["509", "INDALL"]["DAY 15"]
    assert diameter == 6
    assert expected["509", "INDDUR"][1] > on


def test_biopsy_totals_layer_averages_and_densities(built):
    expected = biopsies(built.sdtm)
    derived = {row.PARAMCD for row in records(built.adam, "adpd") if row.PARCAT1 == "IHC"}
    derived -= {"LAG3", "CD3", "KI67", "PVI"}
    assert_agree(expected, keyed(observed(built, "adpd", derived), KEY, VALUES))
    assert set(fields_to_sum(built.sdtm).values()) == {3, 4, 5}
    assert expected["511", "LAG3L3", "DAY 4"][0] is expected["511", "LAG3AVG", "DAY 4"][0] is None
    assert expected["704", "KI67EPID", "DAY 29"][0] is None
    value, _, base, *_ = expected["706", "CD3DERD", "DAY 29"]
    assert value is not None
    assert base is None


def test_adverse_event_dates_and_emergence(built):
    expected = adverse_events(built.sdtm)
    values = "ASTDT AENDT ASTDTF AENDTF ADURN APHASE TRTEMFL"
    assert_agree(expected, keyed(records(built.adam, "adae"), "subject AESEQ", values))
    dose = day(doses(built.sdtm)["401"])
    events = [value for key, value in expected.items() if key[0] == "401"]
    assert {(start > dose) - (start < dose) for start, _, flag, *_ in events if flag} == {-1, 0, 1}
    assert {end == dose for _, end, _, flag, *_ in events if flag} == {True, False}
    assert {phase for start, *_, phase, _ in events if start == dose} == {"Prior", "Treatment emergent"}
    assert any(start is None for start, *_ in events)
    assert expected["309", 1][-1] is None
    last_two = sorted((value[0], value[-2]) for key, value in expected.items() if key[0] == "402")[-2:]
    assert [phase for _, phase in last_two] == ["Treatment emergent", "Off treatment"]
    assert (last_two[1][0] - last_two[0][0]).days == 1
