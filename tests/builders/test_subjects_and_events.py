"""ADSL, occurrences and time to event, on a few records. Expected values are model-labelled."""

from datetime import date

import pytest

from adam.errors import AdamError

AE = """
USUBJID | AEDECOD | AEBODSYS | AESEV  | AESTDTC          | AEENDTC
A       | Rash    | Skin     | MILD   | 2014             | 2014-04
A       | Rash    | Skin     | MILD   | 2014-06          | 2014-06
A       | Nausea  | Gut      | SEVERE | 2014-06-10T07:00 |
B       | Itch    | Skin     | MILD   |                  |
B       | Rash    | Skin     | SEVERE | 2014-07-20       |
"""
IMPUTING = """
builder: adae
on_treatment: {until: TRTEDT, days_after: 30}
queries: {CQ01: {name: Skin, terms: [RASH, itch]}}
variables:
  ASTDT: {date: {impute: month, not_before: TRTSDT}}
  AENDT: {date: {impute: month, not_after: TRTEDT}}
"""


def test_standard_adsl(made):
    ds = "USUBJID|DSCAT|DSDECOD|DSSTDTC\nA|DISPOSITION EVENT|ADVERSE EVENT|2014-06-20"
    adsl = made(DS=ds)["ADSL"]
    assert adsl.select("TRT01A", "SAFFL", "TRTSDT", "TRTDURD", "EOSSTT", "DCSREAS").rows() == [
        ("Placebo", "Y", date(2014, 6, 10), 10, "DISCONTINUED", "ADVERSE EVENT"),
        ("Drug", "Y", date(2014, 6, 10), 10, "ONGOING", None),
    ]


def test_a_dose_of_zero_is_no_dose_unless_it_is_placebo(made):
    ex = "USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|PLACEBO|0|2014-06-10\nB|DRUG|0|2014-06-10"
    assert made(EX=ex)["ADSL"]["SAFFL"].to_list() == ["Y", "N"]


def test_a_partial_first_dose_stops_the_build(made):
    with pytest.raises(AdamError, match="partial date"):
        made(EX="USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|DRUG|1|2014-06")


def test_imputed_dates_and_emergence(made):
    adae = made(AE=AE, adae=IMPUTING)["ADAE"]
    assert adae.select("ASTDT", "ASTDTF", "AENDT", "TRTEMFL", "CQ01NAM").rows() == [
        (date(2014, 1, 1), "M", date(2014, 4, 30), None, "Skin"),
        (date(2014, 6, 10), "D", date(2014, 6, 19), "Y", "Skin"),
        (date(2014, 6, 10), None, None, None, None),
        (None, None, None, "Y", "Skin"),
        (date(2014, 7, 20), None, None, None, "Skin"),
    ]
    assert adae["AOCCFL"].to_list() == [None, "Y", None, "Y", None]


def test_a_partial_date_that_is_not_imputed_still_places_the_event(made):
    ae = "USUBJID|AETERM|AESTDTC\nA|a|2013\nA|b|2014-05\nA|c|2014\nA|d|2014-07"
    adae = made(AE=ae, adae="builder: adae")["ADAE"]
    assert adae["TRTEMFL"].to_list() == [None, None, "Y", "Y"]
    assert adae["ASTDT"].count() == 0


def test_a_subject_who_is_not_in_dm_is_an_error(made):
    with pytest.raises(AdamError, match="Z"):
        made(AE="USUBJID|AETERM|AESTDTC\nZ|a|2014", adae="builder: adae")


def test_medications_that_overlap_treatment(made):
    cm = "USUBJID|CMTRT|CMSTDTC|CMENDTC\nA|a|2010|2014-05\nA|b|2010|\nA|c|2014-06-20|"
    adcm = made(CM=cm, adcm="builder: adcm\non_treatment: {until: TRTEDT}")["ADCM"]
    assert adcm.select("PREFL", "ONTRTFL", "FUPFL").rows() == [
        ("Y", None, None),
        ("Y", "Y", None),
        (None, None, "Y"),
    ]


def test_any_other_domain_from_a_spec_alone(made):
    dv = "USUBJID|DVTERM|DVSTDTC\nB|Late visit|2014-06-12"
    addv = made(DV=dv, addv="builder: occurrences\nlabel: Deviations\nsource: DV")["ADDV"]
    assert addv.select("DVTERM", "ASTDY", "TRTA").rows() == [("Late visit", 3, "Drug")]


TTE = """
builder: adtte
parameters:
  TTAE:
    label: Time to a severe event
    start: TRTSDT
    events: {from: ADAE, where: "%s", date: ASTDT, description: Event}
    censors:
      - {from: ADSL, date: TRTSDT, description: First dose}
      - {from: ADSL, date: TRTEDT, description: Last dose}
"""


def test_time_to_event(made):
    adtte = made(AE=AE, adae=IMPUTING, adtte=TTE % "AEDECOD = 'Rash' AND ASTDY > 1")["ADTTE"]
    assert adtte.select("AVAL", "CNSR", "EVNTDESC", "SRCDOM", "SRCVAR", "SRCSEQ").rows() == [
        (10, 1, "Last dose", "ADSL", "TRTEDT", None),
        (41, 0, "Event", "ADAE", "ASTDT", 2),
    ]


@pytest.mark.parametrize(
    ("where", "message"), [("AEDECOD = 'Rash'", "before the start"), ("AEDECOD = 'Itch'", "no date")]
)
def test_an_event_that_cannot_be_timed_stops_the_build(made, where, message):
    with pytest.raises(AdamError, match=message):
        made(AE=AE, adae=IMPUTING, adtte=TTE % where)


def test_the_most_severe_event_needs_a_severity(made):
    events = "USUBJID|AETERM|AESTDTC|AETOXGR\nA|X|2014-06-12|1\nA|Y|2014-06-13|3"
    spec = "builder: adae\nadd: [AOCCIFL]"
    with pytest.raises(AdamError, match=r"(?s)no AESEV.*AETOXGR"):
        made(AE=events, adae=spec)
    found = made(AE=events, adae=spec + "\nvariables: {ASEVN: CAST(AETOXGR AS INTEGER)}")
    assert found["ADAE"]["AOCCIFL"].to_list() == [None, "Y"]


def test_a_periods_treatment_is_its_drugs_without_their_dummies(made):
    doses = """USUBJID|EXTRT|EXDOSE|EPOCH|EXSTDTC
        A|PLACEBO|0|ONE|2014-06-10
        A|Y|5|TWO|2014-06-20
        A|X|5|TWO|2014-06-20
        B|X|5|ONE|2014-06-10
        B|PLACEBO|0|ONE|2014-06-10"""
    found = made(EX=doses, adsl="builder: adsl\nperiods: [EPOCH = 'ONE', EPOCH = 'TWO']")["ADSL"]
    assert found.select("TRT01A", "TRT02A").rows() == [("PLACEBO", "X + Y"), ("X", None)]
