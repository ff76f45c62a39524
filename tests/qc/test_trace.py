import pytest
from click.testing import CliRunner

from adam.cli import main
from adam.errors import AdamError
from adam.qc.trace import trace
from tests.small import write_sdtm, write_spec

VS = """
USUBJID | VSTESTCD | VSSTRESU | VISIT | VISITNUM | VSDTC      | VSSTRESN
A       | SYSBP    | mmHg     | ONE   | 1        | 2014-06-09 | 120
A       | DIABP    | mmHg     | ONE   | 1        | 2014-06-09 | 60
A       | SYSBP    | mmHg     | TWO   | 2        | 2014-06-12 | 130
A       | SYSBP    | mmHg     | TWO   | 2        | 2014-06-12 | 140
A       | DIABP    | mmHg     | TWO   | 2        | 2014-06-12 | 75
B       | SYSBP    | mmHg     | TWO   | 2        | 2014-06-12 | 110
"""
ADVS = """
    builder: advs
    parameters:
      MAP: {label: Mean Pressure, formula: map, inputs: {systolic: SYSBP, diastolic: DIABP}, plan: "7.2"}
    records:
      - {add: average, by: VISITNUM, at_least: 2}
      - {add: parameters, codes: MAP}
    baseline: {plan: "5.2"}
"""
ADTTE = """
    builder: adtte
    parameters:
      T:
        label: Time to a high mean pressure
        start: TRTSDT
        events: {from: ADVS, where: PARAMCD = 'MAP' AND AVAL > 90, date: ADT, description: High}
        censors: {from: ADSL, date: TRTSDT, description: None}
"""


@pytest.fixture
def spec(tmp_path):
    write_sdtm(
        tmp_path / "sdtm", DM="USUBJID|ARM\nA|X\nB|X", EX="USUBJID|EXSTDTC\nA|2014-06-10\nB|2014-06-10", VS=VS
    )
    adsl = (
        "builder: adsl\nvariables:\n  HIGH: {label: Highest, lookup: {from: VS, where: VSTESTCD = "
        "'SYSBP', summary: MAX(VSSTRESN)}}"
    )
    return write_spec(tmp_path / "spec", adsl=adsl, advs=ADVS + "    add: ASEQ", adtte=ADTTE)


def sources(traced):
    return {
        e.role: (e.dataset, e.records[f"{e.dataset}SEQ"].to_list())
        for e in traced.evidence
        if e.dataset != "DM"
    }


def test_a_score_of_an_average_leads_to_all_its_records(spec):
    (traced,) = trace(spec, "advs", "PARAMCD = 'MAP' AND VISITNUM = 2")
    assert traced.record["AVAL"][0] == 95
    assert sources(traced) == {"Source": ("VS", [3, 4, 5]), "Baseline": ("VS", [1, 2])}


def test_through_another_dataset(spec):
    (traced,) = trace(spec, "ADTTE", "CNSR = 0")
    assert sources(traced) == {"Source, through ADVS": ("VS", [3, 4, 5])}


def test_what_a_subjects_variables_were_looked_up_in(spec):
    (traced,) = trace(spec, "ADSL", "USUBJID = 'A'")
    assert sources(traced)["Looked up for HIGH"] == ("VS", [1, 3, 4])


def test_the_command_gives_methods_and_plan_sections(spec):
    result = CliRunner().invoke(
        main, ["trace", str(spec), "ADVS", "--where", "PARAMCD = 'MAP' AND VISITNUM = 2"]
    )
    text = " ".join(result.output.split())
    assert "(systolic + 2 * diastolic) / 3" in text
    assert all(f"Plan section {section}." in text for section in ("7.2", "5.2"))
    assert "Source: 3 records of VS" in text


def test_no_record(spec):
    with pytest.raises(AdamError, match="0 records of ADSL"):
        trace(spec, "ADSL", "USUBJID = 'Z'")
