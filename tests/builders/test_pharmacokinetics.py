"""ADPK and ADPP. Expected values are model-labelled, from the trapezoidal rules."""

import math

import polars as pl
import pytest

from adam.errors import AdamError
from tests.small import table

SINGLE = "USUBJID|EXTRT|EXDOSE|EXDOSU|EXSTDTC|EXENDTC\nB|DRUG|100|mg|2014-06-10T08:00|2014-06-10T10:00"


def pc(text):
    return table(text).with_columns(
        USUBJID=pl.lit("B"), PCTESTCD=pl.lit("DRUG"), PCSTRESU=pl.lit("mg/L"), PCLLOQ=1.0
    )


PROFILE = pc("""
    PCDTC            | PCELTM | PCSTRESC | PCSTRESN
    2014-06-10T07:45 | -PT15M | BLQ      |
    2014-06-10T10:00 | PT2H   | 16       | 16
    2014-06-10T11:06 | PT3H   | BLQ      |
    2014-06-10T12:00 | PT4H   | 8        | 8
    2014-06-10T14:00 | PT6H   | 4        | 4
    2014-06-10T16:00 | PT8H   | 2        | 2
    2014-06-11T08:00 | P1D    | <1       |
""")


def test_times_and_results_below_quantification(made):
    found = made(EX=SINGLE, PC=PROFILE, adpk="builder: adpk\nblq: {after_last: half_limit}")["ADPK"]
    assert found["AFRLT"].to_list() == [-0.25, 2, 3.1, 4, 6, 8, 24]
    assert found["NFRLT"].to_list() == [0, 2, 3, 4, 6, 8, 24]
    assert found["AVAL"].to_list() == [0, 16, None, 8, 4, 2, 0.5]
    assert found.select("DOSEA", "DOSEDUR").unique().rows() == [(100, 2)]


def test_parameters(made):
    adpp = (
        "builder: adpp\nnca: {route: infusion}\nparameters: {CMAX: {}, LAMZHL: {}, AUCIFO: {}, CLO: "
        "{value: AVAL * 1000, unit: mL/h}}"
    )
    found = made(EX=SINGLE, PC=PROFILE, adpk="builder: adpk\nblq: {}", adpp=adpp)["ADPP"]
    area = 16 + 16 / (math.log(2) / 2)
    assert dict(found.select("PARAMCD", "AVAL").rows()) == pytest.approx(
        {"CMAX": 16, "LAMZHL": 2, "AUCIFO": area, "CLO": 100_000 / area}
    )
    assert dict(found.select("PARAMCD", "AVALU").rows()) == {
        "CMAX": "mg/L",
        "LAMZHL": "h",
        "AUCIFO": "h*mg/L",
        "CLO": "mL/h",
    }
    assert found["SRCRECS"].unique().to_list() == ["ADPK 1-7"]


def test_a_trough_belongs_to_the_dose_before_and_is_copied_for_the_next(made):
    samples = pc("PCDTC|PCTPTNUM|PCSTRESN\n2014-06-11T08:00|24|3\n2014-06-11T10:30|26|9")
    spec = "builder: adpk\ndoses: {predose_copies: true}\nvariables: {NFRLT: PCTPTNUM}"
    found = made(PC=samples, adpk=spec)["ADPK"]
    assert found.select("DOSENUM", "AFRLT", "ARRLT", "NRRLT", "DTYPE").rows() == [
        (1, 24, 24, 24, None),
        (2, 24, 0, 0, "COPY"),
        (2, 26.5, 2.5, 2, None),
    ]


def test_a_dose_with_no_time_is_an_error(made):
    with pytest.raises(AdamError, match="doses have no time"):
        made(EX="USUBJID|EXTRT|EXDOSE|EXSTDTC\nB|DRUG|100|2014-06-10", PC=PROFILE, adpk="builder: adpk")


CROSSOVER = {
    "adsl": "builder: adsl\nperiods: [EPOCH = 'TREATMENT 1', EPOCH = 'TREATMENT 2']",
    "EX": """USUBJID|EXTRT|EXDOSE|EXDOSU|EPOCH|EXSTDTC
        B|X|10|mg|TREATMENT 1|2014-06-10T08:00
        B|Y|20|mg|TREATMENT 2|2014-06-17T08:00""",
}
TWO_PROFILES = """
    PCDTC            | PCTPT    | PCELTM | PCSTRESN
    2014-06-10T07:45 | PRE-DOSE | -PT15M | 0
    2014-06-10T09:00 | 1 H      | PT1H   | 10
    2014-06-10T12:00 | 4 H      | PT4H   | 4
    2014-06-17T07:45 | PRE-DOSE | -PT15M | 2
    2014-06-17T09:00 | 1 H      | PT1H   | 20
    2014-06-17T12:00 | 4 H      | PT4H   | 8
"""


@pytest.mark.parametrize(
    ("predose", "hours", "setting"),
    [("17T07:45", -0.25, ""), ("17", None, ""), ("16T20:00", -12, "days_before_period: 1")],
)
def test_a_periods_predose_sample_belongs_to_the_dose_that_it_precedes(made, warned, predose, hours, setting):
    adpp = "builder: adpp\nnca: {route: extravascular, by: [APERIOD], method: linear}\n"
    adpp += "parameters: {AUCLST: {}, TLST: {}}\nwhere: ADTM IS NOT NULL"
    samples = pc(TWO_PROFILES.replace("17T07:45", predose))
    found = made(**CROSSOVER, PC=samples, adpk=f"builder: adpk\n{setting}", adpp=adpp)
    assert found["ADPK"].sort("PCSEQ").select("APERIOD", "TRTA", "DOSEA", "ARRLT", "NRRLT").rows()[2:5] == [
        (1, "X", 10, 4, 4),
        (2, "Y", 20, hours, 0),
        (2, "Y", 20, 1, 1),
    ]
    second = (22 if hours else 20) / 2 + 3 * 28 / 2
    assert found["ADPP"].sort("APERIOD", "PARAMCD")["AVAL"].to_list() == [5 + 3 * 14 / 2, 4, second, 4]
    assert "reference-dose" not in warned()


def test_a_predose_sample_that_is_left_in_the_period_before_is_a_warning(made, warned):
    made(**CROSSOVER, PC=pc(TWO_PROFILES.replace("17T07:45", "16T20:00")), adpk="builder: adpk")
    assert "reference-dose" in warned()


def test_a_last_sample_on_the_next_periods_first_day_keeps_its_dose(made):
    samples = pc("PCDTC|PCTPT|PCSTRESN\n2014-06-17T07:45|168 H POST-DOSE|2")
    found = made(**CROSSOVER, PC=samples, adpk="builder: adpk")["ADPK"]
    assert found.select("APERIOD", "DOSEA", "ARRLT").rows() == [(1, 10, 167.75)]


def test_a_period_may_be_derived_from_the_dose(made):
    found = made(**CROSSOVER, PC=pc(TWO_PROFILES), adpk="builder: adpk\nvariables: {APERIOD: DOSENUM}")
    assert found["ADPK"]["APERIOD"].to_list() == [1, 1, 1, 1, 2, 2]


@pytest.mark.parametrize(
    ("frequency", "length", "hours"), [("ONCE", "PT1H30M", 1.5), ("QD", "PT48H", None), ("ONCE", "P1D", None)]
)
def test_the_length_of_a_dose_with_no_end(made, frequency, length, hours):
    ex = f"USUBJID|EXTRT|EXDOSE|EXSTDTC|EXDOSFRQ|EXDUR\nB|DRUG|100|2014-06-10T08:00|{frequency}|{length}"
    assert made(EX=ex, PC=PROFILE, adpk="builder: adpk")["ADPK"]["DOSEDUR"][0] == hours


def test_a_profile_of_urine_is_a_warning(made, warned):
    urine = PROFILE.with_columns(PCTEST=pl.lit("Drug in Urine"))
    made(EX=SINGLE, PC=urine, adpk="builder: adpk\nblq: {}", adpp="builder: adpp\nnca: {route: bolus}")
    assert "unlike-results" in warned()
