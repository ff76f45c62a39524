"""`tlf trace`."""

import shlex

import polars as pl
import pytest
from click.testing import CliRunner

from adam.cli import main as adam
from tests.shells.study import write_study
from tests.small import build_small
from tlf.cli import main

DISPLAYS = """\
displays:
  - {id: t-1, shell: events, terms: AEDECOD, where: AESER = 'N'}
  - {id: t-2, shell: events, terms: AEDECOD, page_by: SEX}
  - {id: t-3, shell: ancova, dataset: ADLB, page_by: [],
     model: {formula: CHG ~ GROUP + BASE, reference: Placebo}}
  - id: t-4
    shell: overview
    dataset: ADAE
    rows: {label: Stopped, count: EOSSTT = 'DISCONTINUED'}
  - {id: l-1, shell: listing, columns: USUBJID}
"""
ADAE = """
USUBJID, AESEQ, AEDECOD, AESER
P1, 1, Rash, N
P1, 2, Rash, N
P2, 1, Rash, Y
P2, 2, =1+1, N
"""
ADLB = """
USUBJID, ABLFL, CHG, BASE
P1, Y, 0, 5
P1,  , 1, 5
P2,  , 2, 6
P3,  , 3,
L1,  , 4, 8
L2,  , 7, 4
"""


@pytest.fixture
def trace(tmp_path):
    write_study(tmp_path, DISPLAYS, adae=ADAE, adlb=ADLB)

    def run(arguments, status=0):
        given = ["trace", str(tmp_path), *shlex.split(arguments), "--adam", str(tmp_path / "adam")]
        result = CliRunner().invoke(main, given, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run


def test_a_count_has_its_selection_numerator_denominator_and_records(trace, tmp_path):
    text = trace(f"t-1 --row Rash --group Placebo --report {tmp_path / 'cell.csv'}")
    assert "Safety: SAFFL = 'Y' Records ADAE where AESER = 'N' Group TRT01A is Placebo" in text
    assert "count = 1, percent = 33.3 Numerator 1 subject P1 Denominator 3 subjects P1, P2, P3" in text
    assert "adam trace" not in text  # This ADaM is someone else's.
    assert pl.read_csv(tmp_path / "cell.csv").select("USUBJID", "AESEQ").rows() == [("P1", 1), ("P1", 2)]


def test_a_count_of_nobody_has_a_report_with_no_records(trace, tmp_path):
    assert "count = 0, percent = 0 Numerator 0 subjects Denominator 2 subjects L1, L2" in trace(
        f"t-1 --row Rash --group Low --report {tmp_path / 'c.csv'}"
    )
    assert pl.read_csv(tmp_path / "c.csv")["USUBJID"].is_empty()


def test_n_and_subjects_with_no_records_come_from_adsl(trace):
    assert "N = 2 Subjects 2 subjects L1, L2 2 records of ADSL" in trace("t-1 --group Low")
    assert "2 records of ADSL" in trace("t-4 --row Stopped --group Low")


def test_a_model_says_what_it_left_out_and_why(trace):
    text = trace("t-3 --row 'vs Placebo' --group Low")
    assert "4 subjects (CHG ~ GROUP + BASE) L1, L2, P1, P2" in text
    assert "1 record of ADLB left out because it is the baseline" in text
    assert "1 record of ADLB left out because BASE is missing" in text


@pytest.mark.parametrize("row", ["=1+1", "'=1+1"])
def test_a_label_may_have_the_apostrophe_of_the_results_file(trace, tmp_path, row):
    assert "1 subject P2" in trace(f't-1 --row "{row}" --group Placebo --report {tmp_path / "c.csv"}')
    assert pl.read_csv(tmp_path / "c.csv")["AEDECOD"].to_list() == ["'=1+1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("t-9 --row Rash --group Low", "there is no display t-9"),
        ("l-1", "is a listing"),
        ("t-1 --row Rush --group Low", "Did you mean Rash"),
        ("t-1 --row Rash", "no GROUP is ''"),
        ("t-2 --row Rash --group Placebo", "Choose one with --page"),
        ("t-1 --group Low --report cell.xlsx", "must end in .csv"),
        ("t-1 --group Low --report no/such/cell.csv", "cannot write the file"),
    ],
)
def test_bad_input(trace, arguments, message):
    assert message in trace(arguments, status=2)


def test_the_last_line_leads_on_to_sdtm(tmp_path):
    dm = "USUBJID | ARM | ACTARM | RFXSTDTC\nO'NE | A | A | 2020-01-01"
    ae = "USUBJID | AETERM | AEDECOD | AESTDTC\nO'NE | ITCHY | Itch |\nO'NE | RED SKIN | Rash |"
    build_small(tmp_path, DM=dm, AE=ae, adae="builder: adae", study='reporting: {populations: {All: "TRUE"}}')
    (tmp_path / "spec" / "displays").mkdir()
    display = "displays: [{id: t-1, shell: events, title: T, population: All, terms: AEDECOD}]"
    (tmp_path / "spec" / "displays" / "all.yaml").write_text(display)
    cell = ["t-1", "--row", "Rash", "--group", "Total", "--adam", str(tmp_path / "adam")]
    last = CliRunner().invoke(main, ["trace", str(tmp_path / "spec"), *cell]).output.splitlines()[-1]
    onward = CliRunner().invoke(adam, shlex.split(last)[1:]).output
    assert "RED SKIN" in onward and "ITCHY" not in onward
