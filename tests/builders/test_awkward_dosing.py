"""Dosing and disposition records that are incomplete, or whose order is not plain.

Expected values are model-labelled, worked from the rules in docs/builders.md.
"""

from datetime import date, datetime

import pytest

from adam.build import build
from adam.errors import AdamError
from tests.small import write_spec


def ex(*rows):
    return "USUBJID|EXTRT|EXDOSE|EXDOSU|EXDOSFRQ|EXSTDTC|EXENDTC\n" + "\n".join(
        f"A|DRUG|10|mg|{r}" for r in rows
    )


def ae(*starts):
    return "USUBJID|AETERM|AEDECOD|AEBODSYS|AESEV|AESTDTC\n" + "\n".join(f"A|x|x|s|MILD|{s}" for s in starts)


def ds(*rows):
    return "USUBJID|DSCAT|DSDECOD|EPOCH|DSSTDTC\n" + "\n".join(f"A|DISPOSITION EVENT|{row}" for row in rows)


def pc(*rows):
    head = "USUBJID|PCTESTCD|PCSTRESU|PCLLOQ|PCSTRESN|VISITNUM|VISIT|PCTPTNUM|PCDTC\n"
    return head + "\n".join(f"A|D|ng/mL|0.1|{row}" for row in rows)


SCREENED = "COMPLETED|SCREENING|2014-06-09"


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"EX": ex("QD||2014-06-19", "QD|2014-06-20|2014-06-29")}, "first dose in EX has no EXSTDTC"),
        ({"EX": ex("QD|2014-06-01|2014-06-10", "QD|2014-06-20|2014-06")}, "last dose of 1 subjects"),
    ],
)
def test_dates_that_settle_nothing_stop_the_build(made, parts, message):
    with pytest.raises(AdamError, match=message):
        made(**parts)


def test_the_spec_can_say_which_events_end_the_study(made):
    amended = "{lookup: {where: EPOCH <> 'SCREENING', last: DSSEQ}}"
    spec = f"builder: adsl\nvariables: {{_EOSDECOD: {amended}, _EOSDTC: {amended}}}"
    assert made(DS=ds(SCREENED), adsl=spec)["ADSL"]["EOSSTT"][0] == "ONGOING"


@pytest.mark.parametrize(
    ("frequency", "last", "emergent"), [("QD", None, "Y"), ("ONCE", date(2014, 6, 20), None)]
)
def test_repeated_dosing_with_no_end_is_ongoing(made, frequency, last, emergent):
    data = made(
        EX=ex("QD|2014-06-10|2014-06-19", f"{frequency}|2014-06-20|"),
        AE=ae("2014-09-01"),
        adae="builder: adae\non_treatment: {until: TRTEDT, days_after: 30}",
    )
    assert (data["ADSL"]["TRTEDT"][0], data["ADAE"]["TRTEMFL"][0]) == (last, emergent)


@pytest.mark.parametrize(
    "starts", [("2014-06-11T20:00", "2014-06-11T09:00"), ("2014-09", "2014-06-11"), ("", "2014-06-11")]
)
def test_the_first_occurrence_is_the_earliest_known(made, starts):
    assert made(AE=ae(*starts), adae="builder: adae")["ADAE"]["AOCCFL"].to_list() == [None, "Y"]


def test_a_partial_date_has_a_period_only_if_it_settles_one(made):
    data = made(
        EX=ex("ONCE|2014-06-10T08:00|", "ONCE|2014-07-10T08:00|"),
        AE=ae("2014-08", "2014-07"),
        adsl="builder: adsl\nperiods: [EXSEQ = 1, EXSEQ = 2]",
        adae="builder: adae",
    )
    assert data["ADAE"]["APERIOD"].to_list() == [2, None]


@pytest.mark.parametrize(
    ("record", "number", "time"),
    [
        ("BID|2014-06-10T20:00|2014-06-12", 5, datetime(2014, 6, 12, 20)),
        ("QD|2014-06-10T08:00|2014-06-12T07:55", 3, datetime(2014, 6, 12, 7, 55)),
    ],
)
def test_the_last_of_repeated_doses(made, record, number, time):
    adpk = made(EX=ex(record), PC=pc("5|2|Day 4|1|2014-06-13T09:00"), adpk="builder: adpk")["ADPK"]
    assert adpk.select("DOSENUM", "PCRFTDTM").rows() == [(number, time)]


def test_a_trough_is_time_zero_of_its_profile(made):
    samples = pc(
        "0|1|Day 1|0|2014-06-10T07:50",
        "10|1|Day 1|1|2014-06-10T09:00",
        "2|2|Day 10|0|2014-06-19T07:50",
        "10|2|Day 10|1|2014-06-19T09:00",
    )
    parts = {"EX": ex("QD|2014-06-10T08:00|2014-06-19T08:00"), "PC": samples, "adpk": "builder: adpk"}
    adpp = "builder: adpp\nparameters: {AUCLST: {}}\nnca: {route: extravascular%s}"
    assert made(**parts, adpp=adpp % ", by: VISIT")["ADPP"]["AVAL"].to_list() == [5, 6]
    with pytest.raises(AdamError, match="follow different doses"):
        made(**parts, adpp=adpp % "")


def test_a_change_to_a_module_of_derive_py_rebuilds(made, tmp_path):
    (tmp_path / "spec" / "rules").mkdir(parents=True)
    parts = {
        "adsl": "builder: adsl\nvariables: {X: {label: x, function: x}}",
        "derive": "import polars as pl\nfrom rules.k import K\ndef x(adsl): return pl.lit(K)",
    }
    for value in (1, 22):
        (tmp_path / "spec" / "rules" / "k.py").write_text(f"K = {value}")
        assert made(**parts)["ADSL"]["X"][0] == value


def test_a_function_cannot_return_values_without_their_records(made, tmp_path):
    made()
    write_spec(
        tmp_path / "spec",
        adsl="builder: adsl\nvariables: {X: {label: x, function: x, inputs: AGE}}",
        derive="def x(adsl): return adsl.sort('AGE', descending=True)['AGE']",
    )
    with pytest.raises(AdamError, match="_ROW"):
        build(tmp_path / "spec", out=tmp_path / "adam")


def test_sdtm_without_labels_gets_the_usual_ones(made, tmp_path):
    made(AE=ae("2014-06-11"), adae="builder: adae")
    assert b"Reported Term for the Adverse Event" in (tmp_path / "adam" / "adae.xpt").read_bytes()
