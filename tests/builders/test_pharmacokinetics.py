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
