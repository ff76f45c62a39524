"""Which files of a folder are read, and what is said of the rest."""

import json
import zipfile

import pytest
from click.testing import CliRunner

from adam.build import build
from adam.cli import main
from adam.io import Sdtm, find_datasets, read_dataset
from tests.io.support import refusal, workbook
from tests.released.conftest import unpacked
from tests.small import write_sdtm, write_spec

DM = "USUBJID | SUBJID | SITEID | AGE | AGEU | SEX | RACE | ARM | ACTARM\nP1|1|01|31|YEARS|M|WHITE|Drug|Drug"
EX = "USUBJID | EXTRT | EXDOSE | EXSTDTC | EXENDTC\nP1 | X | 10 | 2021-03-10 | 2021-04-10"
LB = "USUBJID | LBTESTCD | LBTEST | LBSTRESN | VISIT | VISITNUM | LBDTC\nP1|ALT|ALT|20|BASE|1|2021-03-09"
NAMES = [
    "STUDYID",
    "DOMAIN",
    "USUBJID",
    "LBSEQ",
    "LBTESTCD",
    "LBTEST",
    "LBSTRESN",
    "VISIT",
    "VISITNUM",
    "LBDTC",
]
HGB = [NAMES, ["S", "LB", "P1", 2, "HGB", "Hemoglobin", 130, "BASE", 1, "2021-03-09"]]


@pytest.fixture
def sdtm(tmp_path):
    return write_sdtm(tmp_path / "sdtm", DM=DM, EX=EX, LB=LB)


def copy(path, suffix):
    frame = read_dataset(path).frame
    if suffix == ".xlsx":
        workbook(path.with_suffix(suffix), S=[frame.columns, *frame.rows()])
    else:
        frame.write_csv(path.with_suffix(suffix))


def run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    return result.exit_code, result.output


@pytest.mark.parametrize(("other", "part"), [("lbch", "lbhe"), ("lb", "LBHE"), ("lb_chem", "lb_hem")])
def test_a_workbook_is_part_of_its_domain(sdtm, tmp_path, other, part):
    (sdtm / "lb.xpt").rename(sdtm / f"{other}.xpt")
    workbook(sdtm / f"{part}.xlsx", Sheet=HGB)
    result = build(write_spec(tmp_path / "spec", adlb="builder: adlb"), out=tmp_path / "adam")
    adlb = read_dataset(result.folder / "adlb.xpt").frame
    assert (adlb.select("PARAMCD", "AVAL").rows(), result.warnings) == ([("ALT", 20), ("HGB", 130)], [])


def test_qualifiers_in_a_workbook(sdtm):
    names = ["STUDYID", "RDOMAIN", "USUBJID", "IDVAR", "IDVARVAL", "QNAM", "QVAL"]
    workbook(sdtm / "supplb.xlsx", S=[names, ["S", "LB", "P1", "LBSEQ", 1, "LBCODE", 7]])
    assert Sdtm(sdtm).load("LB").frame["LBCODE"].to_list() == ["7"]


def test_workbooks_and_documents_that_are_no_datasets(sdtm, tmp_path):
    stored = unpacked("stored", tmp_path / "stored")
    for name in ("submission/spec.xlsx", "reports/check.xlsx"):
        (stored / name).rename(sdtm / name.partition("/")[2])
    workbook(sdtm / "transfers.xlsx", Log=[["STUDYID", "DOMAIN", "Received"], ["S", "LB", "Monday"]])
    workbook(sdtm / "lbspec.xlsx", LB=[["Variable", "From"], ["STUDYID", "DOMAIN"], ["USUBJID", "LBSEQ"]])
    workbook(sdtm / "adhoc.xlsx", S=[["USUBJID", "AGE", "Comment"], ["P1", 31, "#N/A"]])
    for name in ("locked.xlsx", "~$lb.xlsx", "readme.txt", "define.xml", "ae.sas", "ae.log", "acrf.pdf"):
        (sdtm / name).write_text("text")
    with zipfile.ZipFile(sdtm / "sdtm.zip", "w") as archive:
        archive.write(sdtm / "dm.xpt", "sdtm/dm.xpt")
    found = Sdtm(sdtm)
    assert (found.domains, found.warnings, found.load("LB").frame.height) == (["DM", "EX", "LB"], [], 1)


def test_a_workbook_gives_way_to_its_namesake(sdtm):
    (sdtm / "dm.xlsx").write_text("never opened")
    found = Sdtm(sdtm)
    assert (found.load("DM").notes, found.warnings) == (("dm.xpt was read, and not dm.xlsx.",), [])


def test_a_workbook_that_repeats_the_whole_domain_is_left_out(sdtm):
    workbook(sdtm / "lbreview.xlsx", S=[NAMES, [*HGB[1][:3], 1, *HGB[1][4:-1], "see query"]])
    lb = Sdtm(sdtm).load("LB")
    assert (lb.frame["LBTESTCD"].to_list(), [w.id for w in lb.warnings]) == (
        ["ALT"],
        ["LBREVIEW/file-not-read"],
    )


@pytest.mark.parametrize(
    "name",
    "lb.xls lbhe.xlsm ae.txt AE.sas7bdat.gz suppdm.tsv vs.xml qsadas.ods cm_2021.rds ae.dsjc ae.json ae "  # noqa: SIM905
    "lbhe.xlsx ae.zip transfer.7z labs.sav".split(),
)
def test_a_file_that_looks_like_a_domain_is_a_warning(sdtm, name):
    (sdtm / name).write_text("{}")
    (warning,) = Sdtm(sdtm).warnings
    assert warning.kind == "file-not-read" and warning.message.startswith(f"{name} is not read")


def test_records_in_archives_and_in_workbooks_of_other_names(sdtm):
    with zipfile.ZipFile(sdtm / "transfer.zip", "w") as archive:
        archive.write(sdtm / "dm.xpt", "new/ae.xpt")
    workbook(sdtm / "study.xlsx", LB=HGB, VS=HGB)
    workbook(sdtm / "LB March.xlsx", Sheet1=HGB)
    workbook(sdtm / "lb_new.xlsx", Sheet1=HGB)
    workbook(sdtm / "eg.xlsx", Sheet1=[["Subject", "QT"], ["P1", 400]])
    found = Sdtm(sdtm)
    assert [warning.about for warning in found.warnings] == ["LB", "EG", "LB", "STUDY", "TRANSFER"]
    assert "eg.xlsx is not read" in refusal(found.load, "EG")


def test_a_workbook_with_a_sheet_for_each_domain(tmp_path):
    sdtm, out = write_sdtm(tmp_path / "sdtm", EX=EX), tmp_path / "adam"
    dm = [["STUDYID", "DOMAIN", "USUBJID", "ARM"], ["S", "DM", "P1", "Drug"]]
    part = [NAMES, ["S", "LB", "P1", 3, "ALT", "ALT", 20, "BASE", 1, "2021-03-09"]]
    spec = write_spec(tmp_path / "spec", adlb="builder: adlb")
    workbook(sdtm / "Study 1.xlsx", Cover=[["Transfer 1"]], dm=dm, LB=HGB, EX=HGB)
    assert build(spec, out=out).warnings == []
    assert "ex.xpt was read, and not the sheet EX of Study 1.xlsx." in Sdtm(sdtm).load("EX").notes
    workbook(sdtm / "Study 1.xlsx", dm=dm, LB=HGB, LBCH=part, **{"LB (2)": part})
    (warning,) = build(spec, out=out).warnings
    assert "not all read" in warning.message and "LB (2)" in warning.message
    assert read_dataset(out / "adlb.xpt").frame["AVAL"].to_list() == [20, 130]
    workbook(sdtm / "Study 2.xlsx", DM=dm)
    assert Sdtm(sdtm).domains == ["EX"]


def test_a_part_in_the_split_folder_is_a_warning_without_its_whole(sdtm):
    (sdtm / "split").mkdir()
    for name in ("lbch.xpt", "qsad.xpt"):
        (sdtm / "split" / name).touch()
    assert [warning.id for warning in Sdtm(sdtm).warnings] == ["QSAD/file-not-read"]


def test_the_build_warns_on_every_run_until_the_file_is_gone(sdtm, tmp_path):
    spec, out = write_spec(tmp_path / "spec"), tmp_path / "adam"
    write_sdtm(sdtm, DM=DM.replace("Drug|Drug", "Drug|DRUG"))
    assert [warning.id for warning in build(spec, out=out).warnings] == ["DM/spellings-differ"]
    (sdtm / "ae.txt").touch()
    result = build(spec, out=out)
    assert (result.built, {w.id for w in result.warnings}) == (
        {},
        {"AE/file-not-read", "DM/spellings-differ"},
    )
    assert "ae.txt is not read" in json.dumps(json.loads((out / "manifest.json").read_bytes()))
    assert "[AE/file-not-read]" in run("export", spec, "--adam", out, "--out", tmp_path / "submission")[1]
    assert "ae.txt is not read" in run("check", out, "--sdtm", sdtm)[1]
    (sdtm / "ae.txt").unlink()
    assert [warning.id for warning in build(spec, out=out).warnings] == ["DM/spellings-differ"]


@pytest.fixture
def formats(sdtm):
    for path in list(sdtm.iterdir()):
        copy(path, ".csv")
        copy(path, ".xlsx")
    return sdtm


def test_a_format_chooses_and_loses_nothing(formats):
    assert "`sdtm: {format: xpt}`" in refusal(Sdtm, formats)
    assert "Did you mean xpt?" in refusal(Sdtm, formats, format="xtp")
    for format in ("xpt", "csv", "xlsx"):
        assert {path.suffix for path in find_datasets(formats, format=format).values()} == {f".{format}"}
    (formats / "lb.xpt").unlink()
    (formats / "dm.xls").touch()
    found = Sdtm(formats, format="xpt")
    assert (found.load("LB").notes, found.warnings) == (
        ("lb.csv was read, as there is no LB in the format xpt.",),
        [],
    )


def test_init_sets_the_format(formats, tmp_path):
    (formats / "lb.xpt").unlink()
    assert run("init", tmp_path / "spec", "--sdtm", formats)[0] == 0
    assert "format: csv}" in (tmp_path / "spec" / "study.yaml").read_text("utf-8")
    assert "ADLB" in build(tmp_path / "spec", out=tmp_path / "adam").built


def test_check_and_diff_take_a_format(formats, tmp_path):
    spec = write_spec(tmp_path / "spec")
    adam = build(spec, sdtm=write_sdtm(tmp_path / "plain", DM=DM, EX=EX), out=tmp_path / "adam").folder
    for command in (["check", adam, "--sdtm", formats], ["diff", formats, formats]):
        status, said = run(*command)
        assert status == 2 and "--format xpt" in said
        assert run(*command, "--format", "xpt")[0] == 0
    assert run("diff", formats, formats / "dm.csv")[0] == 0
