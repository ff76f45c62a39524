import json
import shutil
from datetime import date, datetime

import polars as pl
import pytest
from click.testing import CliRunner
from lxml import html

from adam.commands.diff import command
from adam.errors import AdamError
from adam.io import Column, Dataset, write_xpt
from adam.qc import diff
from tlf.shells import results

FRAME = pl.DataFrame(
    {
        "USUBJID": ["001", "002"],
        "CODE": ["1.0", "2.50"],
        "AVAL": [2 / 3, None],
        "FIRST": [date(2020, 1, 2), None],
        "ADTM": [datetime(2020, 1, 2, 3, 4, 5), None],
        "EMPTY": pl.Series([None, None], dtype=pl.Float64),
    }
)


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


def xpt(path, frame=FRAME, labelled=True):
    path.parent.mkdir(exist_ok=True)
    columns = {name: Column(name.title()) for name in frame.columns} if labelled else {}
    write_xpt(Dataset(path.stem.upper(), frame, "Data", columns), path)
    return path


def test_a_validators_csv_and_parquet_equal_our_xpt(tmp_path):
    ours, theirs = xpt(tmp_path / "adx.xpt"), FRAME.reverse().rename(str.lower).with_columns(empty=None)
    theirs.write_csv(tmp_path / "v.csv")
    theirs.write_parquet(tmp_path / "v.parquet")
    for name in ("v.csv", "v.parquet"):
        for result in (run(ours, tmp_path / name), run(tmp_path / name, ours)):
            assert result.exit_code == 0, result.output
            assert "USUBJID (inferred)" in result.output and "Not compared" in result.output


def test_the_dots_of_a_nonmem_file_are_missing(tmp_path):
    frame = pl.DataFrame({"ID": [1.0, 2.0], "RATE": [None, None], "ARM": ["A", None]}).cast({"RATE": float})
    (tmp_path / "v.csv").write_text("ID,RATE,ARM\n1,.,A\n2,.,.\n")
    assert not diff(frame, tmp_path / "v.csv").values and not diff(tmp_path / "v.csv", frame).values
    (tmp_path / "v.csv").write_text("ID,RATE,ARM\n1,.,\n2,.,.\n")
    assert diff(frame, tmp_path / "v.csv").values["ARM"]["compare"].to_list() == [None, "."]


def test_text_in_a_csv_is_compared_as_written(tmp_path):
    FRAME.with_columns(CODE=pl.Series(["1", "2.50"])).write_csv(tmp_path / "v.csv")
    found = diff(xpt(tmp_path / "adx.xpt"), tmp_path / "v.csv")
    assert found.values["CODE"].select("base", "compare").rows() == [("1.0", "1")]


def test_an_xpt_without_labels_differs(tmp_path):
    found = diff(xpt(tmp_path / "a.xpt"), xpt(tmp_path / "b.xpt", labelled=False))
    assert found.attributes["attribute"].to_list() == ["label"] * FRAME.width


def test_results_of_a_display(tmp_path):
    part = pl.DataFrame(
        {
            "PAGE": "",
            "ROW": "1",
            "GROUP": ["10", "20"],
            "STAT": "mean",
            "VALUE": [5.0, 6.0],
            "TEXT": ["5.0", "6.0"],
        }
    )
    ours = results.gather("t-1", [part])
    ours.write_csv(tmp_path / "t-1.csv")
    ours.drop("VERSION").with_columns(TEXT=pl.Series(["5", "6.0"])).reverse().write_csv(tmp_path / "v.csv")
    found = diff(tmp_path / "t-1.csv", tmp_path / "v.csv")
    assert list(found.keys) == results.KEYS
    assert found.counts == {"variables": 0, "attributes": 0, "rows": 0, "values": 1}
    assert found.values["TEXT"].select("GROUP", "base", "compare").rows() == [("10", "5.0", "5")]


@pytest.mark.parametrize("other", ["adsl.json", "adsl.ndjson"])
def test_cdiscs_dataset_is_equal_in_its_three_formats(reference, other):
    found = diff(reference / "dataset-json" / "adsl.xpt", reference / "dataset-json" / other)
    assert (found.matched_rows, found.counts["variables"], found.counts["rows"], found.values) == (
        254,
        0,
        0,
        {},
    )


def test_keys_come_from_define_xml(reference, tmp_path):
    shutil.copy(reference / "cdisc-pilot" / "define.xml", tmp_path)
    base = shutil.copy(reference / "cdisc-pilot" / "adam" / "adae.xpt", tmp_path)
    found = diff(reference / "cdisc-pilot" / "adam" / "adae.xpt", base)
    assert (found.keys, found.keys_from) == (
        ("USUBJID", "AETERM", "ASTDT", "AESEQ"),
        str(tmp_path / "define.xml"),
    )


def test_a_broken_define_xml_is_an_error_unless_keys_are_given(tmp_path):
    (tmp_path / "define.xml").write_text("<ODM", encoding="utf-8")
    path = xpt(tmp_path / "adx.xpt")
    with pytest.raises(AdamError, match="define.xml: cannot read the keys"):
        run(path, path)
    assert run(path, path, "--keys", "usubjid, code").exit_code == 0


def test_folders_and_reports(tmp_path):
    changed = FRAME.with_columns(CODE=pl.Series(["<script>", "2.50"]), AVAL=pl.Series([1.0, 4.0]))
    for name in ("a/adsl", "a/adx", "a/ady", "b/adsl", "b/adz"):
        xpt(tmp_path / f"{name}.xpt")
    changed.write_parquet(tmp_path / "b" / "ADX.parquet")
    reports = tmp_path / "new" / "r.json", tmp_path / "r.html"
    for _ in range(2):
        result = run(tmp_path / "a", tmp_path / "b", "--report", reports[0], "--report", reports[1])
    assert result.exit_code == 1 and result.output.startswith("1 of 4 datasets equal")
    report = json.loads(reports[0].read_bytes())
    assert (report["format"], report["format_version"], report["equal"]) == ("adam diff", 1, False)
    assert (report["datasets_only_in_base"], report["datasets_only_in_compare"]) == (["ADY"], ["ADZ"])
    aval = report["datasets"][1]["values"]["AVAL"]
    assert (aval["count"], aval["missing_on_one_side"], aval["largest_difference"]) == (2, 1, 1 - 2 / 3)
    assert [(record["base"], record["compare"]) for record in aval["records"]] == [(2 / 3, 1), (None, 4)]
    page = html.parse(reports[1])
    assert not page.xpath("//script") and "<script>" in page.xpath("//td/text()")
    assert run(tmp_path / "a" / "adsl.xpt", tmp_path / "b").exit_code == 0


def test_infinity_in_a_json_report(tmp_path):
    FRAME.with_columns(AVAL=float("inf")).write_parquet(tmp_path / "v.parquet")
    run(xpt(tmp_path / "adx.xpt"), tmp_path / "v.parquet", "--report", tmp_path / "r.json")
    aval = json.loads((tmp_path / "r.json").read_bytes())["datasets"][0]["values"]["AVAL"]
    assert aval["largest_difference"] == aval["records"][0]["compare"] == "inf"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a nowhere", "no such file"),
        ("empty empty", "neither"),
        ("a/adx.xpt empty", "no dataset ADX"),
        ("a a --keys NOPE", "no dataset has the keys"),
        ("a a --report r.pdf", "not a kind of report"),
        ("a a --report data.json", "would be lost"),
    ],
)
def test_bad_usage(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    xpt(tmp_path / "a" / "adx.xpt")
    (tmp_path / "empty").mkdir()
    (tmp_path / "data.json").write_text('{"datasetJSONVersion": "1.1"}', encoding="utf-8")
    with pytest.raises(AdamError, match=message):
        run(*arguments.split())
