"""`adam init` on SDTM that it has not seen: what it writes builds, conforms and can be reported, unedited."""

import polars as pl
import pytest
from click.testing import CliRunner

import tlf.cli
from adam.cli import main
from adam.io import read_dataset
from adam.validate import check
from tests.small import table, write_sdtm


def run(*arguments, command=main):
    result = CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def started(folder, sdtm):
    """What init said, the datasets, and the displays' results."""
    said = run("init", folder / "spec", "--sdtm", sdtm)
    run("build", folder / "spec", "--out", folder / "adam")
    run(
        "build",
        folder / "spec",
        "--adam",
        folder / "adam",
        "--out",
        folder / "tlf",
        "--jobs",
        1,
        command=tlf.cli.main,
    )
    frames = {path.stem.upper(): read_dataset(path).frame for path in (folder / "adam").glob("*.xpt")}
    return (
        said,
        frames,
        {path.stem: pl.read_csv(path, infer_schema=False) for path in (folder / "tlf" / "results").iterdir()},
    )


def errors(folder, sdtm):
    return [finding for finding in check(folder / "adam", sdtm) if finding.severity == "error"]


def test_the_pilots_files_as_sas_wrote_them(tmp_path, reference):
    sdtm = reference / "cdisc-pilot" / "sdtm"
    said, frames, results = started(tmp_path, sdtm)
    assert set(frames) == {"ADSL", "ADAE", "ADEX"}
    assert "SC has no dataset" in said
    assert results["t-2.2"].filter(STAT="N").select("GROUP", "TEXT").row(0) == ("Placebo", "86")
    assert errors(tmp_path, sdtm) == []


VITALS = """
USUBJID | VSTESTCD | VSTEST | VSSTRESN | VSSTRESU  | VISIT | VISITNUM | VSDTC      | VSBLFL
A       | PULSE    | Pulse  | 60       | beats/min | ONE   | 1        | 2020-01-01 | Y
A       | PULSE    | Pulse  | 66       | beats/min | TWO   | 2        | 2020-01-09 |
A       | TEMP     | Temp   | 37       | C         | ONE   | 1        | 2020-01-01 | Y
B       | TEMP     | Temp   | 99       | F         | ONE   | 1        | 2020-01-01 | Y
"""


@pytest.mark.parametrize(
    ("dm", "assumed"),
    [
        (
            "USUBJID|ARM|RFSTDTC\nA|Drug: 5 mg, daily|2020-01-02\nB|Placebo|2020-01-02",
            "starts at DM's RFSTDTC",
        ),
        ("USUBJID\nA\nB", "VSBLFL marks its baseline"),
    ],
)
def test_dm_and_vs_alone(tmp_path, dm, assumed):
    said, frames, results = started(tmp_path, write_sdtm(tmp_path / "sdtm", DM=dm, VS=VITALS))
    assert assumed in said
    assert frames["ADVS"].select("PARAM", "CHG").rows() == [
        ("Pulse (beats/min)", None),
        ("Pulse (beats/min)", 6),
        ("Temp (C)", None),
        ("Temp (F)", None),
    ]
    assert results["t-4.2"].filter(STAT="mean", GROUP="Total")["TEXT"].to_list() == ["6.0"]


def test_a_crossover_study(tmp_path):
    """Synthetic: two sequences, with a dose at 08:00 on 10 and 20 January."""
    order = {"1": "AB", "2": "AB", "3": "BA", "4": "BA"}
    dm = pl.DataFrame({"USUBJID": list(order), "ARM": list(order.values()), "ACTARM": list(order.values())})
    ex, vs = [], []
    for subject, drugs in order.items():
        for period, (drug, day) in enumerate(zip(drugs, ("2020-01-10", "2020-01-20"), strict=True), 1):
            ex.append((subject, f"Drug {drug}", 5.0, f"TREATMENT {period}", f"{day}T08:00"))
            for number, (point, clock) in enumerate((("PRE-DOSE", "07:30"), ("2H", "10:00"))):
                pulse = 50.0 + 10 * period + number * {"A": 4, "B": -3}[drug]
                vs.append(
                    (
                        subject,
                        "PULSE",
                        pulse,
                        f"PERIOD {period}",
                        float(period),
                        point,
                        float(number),
                        f"{day}T{clock}",
                    )
                )
    sdtm = write_sdtm(
        tmp_path / "sdtm",
        DM=dm,
        EX=pl.DataFrame(ex, ["USUBJID", "EXTRT", "EXDOSE", "EPOCH", "EXSTDTC"], orient="row"),
        VS=pl.DataFrame(
            vs,
            ["USUBJID", "VSTESTCD", "VSSTRESN", "VISIT", "VISITNUM", "VSTPT", "VSTPTNUM", "VSDTC"],
            orient="row",
        ),
        AE=table(
            "USUBJID|AEDECOD|AESTDTC\n1|Rash|2020-01-20T06:00\n1|Itch|2020-01-20T09:00\n3|Rash|2020-01-12\n4|Rash|2020-01-02"
        ),
    )
    said, frames, results = started(tmp_path, sdtm)
    assert "crossover" in said
    assert frames["ADSL"].select("TRT01P", "TRT02P", "TRT01A", "TRT02A").row(2) == ("Drug B", "Drug A") * 2
    assert frames["ADAE"].select("APERIOD", "TRTA").rows() == [
        (1, "Drug A"),
        (2, "Drug B"),
        (1, "Drug B"),
        (None, None),
    ]
    changes = (
        frames["ADVS"]
        .drop_nulls("CHG")
        .select("APERIOD", "TRTA", "BASE", "CHG")
        .unique()
        .sort("APERIOD", "TRTA")
    )
    assert changes.rows() == [
        (1, "Drug A", 60, 4),
        (1, "Drug B", 60, -3),
        (2, "Drug A", 70, 4),
        (2, "Drug B", 70, -3),
    ]
    any_event = results["t-2.2"].filter(ROW="Any event", STAT="percent")
    assert dict(any_event.select("GROUP", "TEXT").rows()) == {"Drug A": "25.0", "Drug B": "50.0"}


@pytest.mark.parametrize(
    ("doses", "expected"),
    [
        ("1 X 5 Y,2 X 5 N;1 X 5 N,2 X 5 Y", ("X FASTED", "X FED")),
        ("1 X 5 Y,2 X 5 N;1 X 5 Y,2 X 5 N", ("X FASTED", "X FED")),
        ("1 X 5 Y,2 X 9 Y;1 X 9 Y,2 X 5 Y", ("X 5", "X 9")),
        ("1 X 5 Y,2 X 5 Y,2 I 9 Y;1 X 5 Y", ("X", "I + X")),
        ("1 X 5 Y,1 PBO 0 Y,2 Z 9 Y,2 PBO 0 Y;1 Z 9 Y,1 PBO 0 Y,2 PBO 0 Y", ("X", "Z")),
        ("1 X 5 Y,2 X 5 Y;1 X 5 Y,2 X 5 Y", ("Tablet", "Capsule")),
        ("1 X 9 Y,2 X 5 Y;1 X 9 Y,2 X 9 Y", None),
    ],
)
def test_periods_that_the_drug_alone_does_not_show(tmp_path, doses, expected):
    """Synthetic: the period, drug, amount and EXFAST of two subjects' doses."""
    rows = [
        f"{subject}|TREATMENT {n}|2020-0{n}-10|{'|'.join(rest)}"
        for subject, own in zip("AB", doses.split(";"), strict=True)
        for n, *rest in map(str.split, own.split(","))
    ]
    ex = "\n".join(["USUBJID|EPOCH|EXSTDTC|EXTRT|EXDOSE|EXFAST", *rows])
    sdtm = write_sdtm(tmp_path / "sdtm", DM="USUBJID|ARM|ACTARM\nA|P|P\nB|Q|Q", EX=ex)
    if expected and "Tablet" in expected:
        elements = zip("PPQQ", "1212", [*expected, *expected[::-1]], strict=True)
        lines = [f"S,TA,{arm},TREATMENT {n},{element}" for arm, n, element in elements]
        (sdtm / "ta.csv").write_text("\n".join(["STUDYID,DOMAIN,ARM,EPOCH,ELEMENT", *lines]))
    run("init", tmp_path / "spec", "--sdtm", sdtm)
    run("build", tmp_path / "spec", "--out", tmp_path / "adam", "--only", "ADSL")
    adsl = read_dataset(tmp_path / "adam" / "adsl.xpt").frame
    assert adsl.select("^TRT0.A$").row(0) == adsl.select("^TRT0.P$").row(0) == (expected or ("P",))


def test_a_check_in_is_the_baseline_of_the_period_that_follows(tmp_path):
    ex = "USUBJID|EXTRT|EPOCH|EXSTDTC\nA|X|PERIOD 1|2020-01-20\nA|Y|PERIOD 2|2020-01-27"
    vs = "USUBJID|VSTESTCD|VSSTRESN|VISIT|VSDTC\nA|P|20|DAY -2|2020-01-18\nA|P|40|DAY 6|2020-01-25"
    sdtm = write_sdtm(tmp_path / "sdtm", DM="USUBJID|ARM|ACTARM\nA|XY|XY", EX=ex, VS=vs)
    run("init", tmp_path / "spec", "--sdtm", sdtm)
    run("build", tmp_path / "spec", "--out", tmp_path / "adam")
    advs = read_dataset(tmp_path / "adam" / "advs.xpt").frame
    assert advs.select("APERIOD", "BASE").rows() == [(1, 20), (2, 40)]


def test_a_faulty_domain_is_reported_and_the_rest_builds(tmp_path):
    sdtm = write_sdtm(
        tmp_path / "sdtm", DM="USUBJID|ARM\nA|X", AE="USUBJID|AETERM|AESTDTC\nA|Rash|03/04/2014"
    )
    said, frames, _ = started(tmp_path, sdtm)
    assert set(frames) == {"ADSL"}
    assert "ADAE does not build" in said
    assert "03/04/2014" in said


def test_nothing_is_overwritten_or_left_behind(tmp_path):
    sdtm = write_sdtm(tmp_path / "sdtm", DM="USUBJID|ARM\nA|X")
    run("init", tmp_path / "spec", "--sdtm", sdtm)
    again = CliRunner().invoke(main, ["init", str(tmp_path / "spec"), "--sdtm", str(sdtm)])
    assert (again.exit_code, "a spec here already" in again.stderr) == (2, True)
    unknown = CliRunner().invoke(main, ["init", str(tmp_path / "other"), "--example", "pharmavers"])
    assert (unknown.exit_code, "Did you mean pharmaverse?" in unknown.stderr) == (2, True)
    assert not (tmp_path / "other").exists()


def test_a_screening_epoch_and_an_undated_dose(tmp_path):
    sdtm = write_sdtm(
        tmp_path / "sdtm",
        DM="USUBJID|ARM|ACTARM\nA|Drug|Drug\nB|Drug|Drug",
        EX="USUBJID|EXTRT|EXDOSE|EXSTDTC\nA|DRUG|1|\nA|DRUG|1|2020-01-09\nB|DRUG|1|2020-01-02",
        DS="""USUBJID|DSCAT|DSDECOD|EPOCH|DSSTDTC
            A|DISPOSITION EVENT|COMPLETED|SCREENING|2020-01-01
            B|DISPOSITION EVENT|COMPLETED|SCREENING|2020-01-01
            B|DISPOSITION EVENT|ADVERSE EVENT|TREATMENT|2020-01""",
    )
    said, frames, _ = started(tmp_path, sdtm)
    assert "the first dose is the first dated one" in said
    assert frames["ADSL"]["EOSSTT"].to_list() == ["ONGOING", "DISCONTINUED"]
