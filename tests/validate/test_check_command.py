import json
import re
from pathlib import Path

import openpyxl
import polars as pl
import pytest
from click.testing import CliRunner

from adam.commands.check import command
from adam.errors import AdamError
from adam.validate import check
from adam.validate.rules import RULES
from tests.validate.clean import STUDY, add, edit, label, put, write


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


def test_a_clean_study_passes_and_its_classes_are_stated(tmp_path):
    result = run(write(tmp_path)[0])
    assert result.exit_code == 0
    classes = dict(re.findall(r"^(AD\w+) +(\D+?) +\d", result.output, re.MULTILINE))
    assert classes == {"ADSL": "ADSL", "ADAE": "OCCDS", "ADLB": "BDS", "ADTTE": "time to event"}
    assert "Nothing was checked against SDTM" in result.output


def test_a_warning_alone_exits_with_1(tmp_path):
    result = run(write(tmp_path, label("ADLB", "AVAL", "Result"))[0])
    assert result.exit_code == 1 and "0 errors and 1 warning" in result.output


def test_reports(tmp_path):
    adam, sdtm = write(tmp_path, put("ADTTE", 2, USUBJID="=1+1"), put("ADTTE", 3, USUBJID="{=2}"))
    result = run(adam, "--sdtm", sdtm, "--report", tmp_path / "r.json", "--report", tmp_path / "r.xlsx")
    assert result.exit_code == 1
    assert "error SUBJ03 ADTTE: the subject is not in ADSL (2 records)" in result.output
    report = json.loads((tmp_path / "r.json").read_bytes())
    assert (report["format"], report["format_version"]) == ("adam check", 1)
    [finding] = report["findings"]
    assert (finding["rule"], finding["severity"], finding["count"]) == ("SUBJ03", "error", 2)
    assert finding["records"][0] == {"row": 2, "USUBJID": "=1+1", "PARAMCD": "TTAE"}
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert [cell.value for cell in book["Findings"][2]][1:5] == ["SUBJ03", "error", "ADTTE", "USUBJID"]
    assert [(cell.value, cell.data_type) for cell in book["Records"]["E"][1:]] == [
        ("=1+1", "s"),
        ("{=2}", "s"),
    ]
    assert book["Rules"].max_row == len(RULES) + 1


def test_the_count_is_of_all_records_and_errors_come_first(tmp_path):
    many = edit("ADLB", frame=lambda frame: pl.concat([frame[1]] * 30))
    findings = check(write(tmp_path, many, add("ADLB", ADY=0), label("ADSL", "AGE", "Years"))[0])
    [zero] = [finding for finding in findings if finding.rule == "DATE09"]
    assert (zero.count, zero.records.height) == (30, 20)
    severities = [finding.severity for finding in findings]
    assert severities == sorted(severities) and severities[-1] == "warning"


def test_csv_lacks_only_labels(tmp_path):
    for name in ("ADSL", "ADAE", "ADLB", "ADTTE"):
        STUDY[name].frame.write_csv(tmp_path / f"{name}.csv")
    assert [finding.rule for finding in check(tmp_path)] == ["META04", "META06"] * 4


def test_bad_input(tmp_path):
    with pytest.raises(AdamError, match="no dataset files"):
        check(tmp_path)
    adam, _ = write(tmp_path)
    with pytest.raises(AdamError, match="no dataset files"):
        check(adam, tmp_path)
    with pytest.raises(AdamError, match="not a kind of report"):
        run(adam, "--report", tmp_path / "r.html")
    for name in ("adsl.xpt", "adlb.xpt"):
        (adam / name).write_bytes((adam / name).read_bytes()[:-100])
    with pytest.raises(AdamError, match=r"(?s)adsl\.xpt.*adlb\.xpt"):
        check(adam)


def test_the_docs_list_every_rule_as_it_is():
    page = (Path(__file__).parents[2] / "docs" / "conformance.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| [A-Z]{4}\d\d \| (?:error|warning) \|.*$", page, re.MULTILINE)
    rows = [f"| {rule.id} | {rule.severity} | {rule.text} | {rule.basis or '-'} |" for rule in RULES.values()]
    assert sorted(listed) == rows
