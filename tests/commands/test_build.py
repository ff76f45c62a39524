"""`adam build`: what is rebuilt, what is left whole, and what is refused."""

import json
import os
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from adam.build import build, freshness
from adam.cli import main
from adam.errors import AdamError
from adam.io import output, read_dataset
from tests.locks import hold_open
from tests.small import table, write_sdtm, write_spec

DM = table("USUBJID|ARM|ACTARM|AGE|RFXSTDTC\nA|P|P|50|2014-06-10\nB|D|D|70|2014-06-10")
AE = table("USUBJID|AESEQ|AETERM|AESTDTC\nA|1|Rash|2014-06-11\nA|2|Itch|2014-06-11\nB|1|Rash|2014-06")
VS = table("""
    USUBJID | VSSEQ | VSTESTCD | VISIT | VISITNUM | VSDTC      | VSSTRESN
    A       | 1     | TEMP     | ONE   | 1        | 2014-06-09 | 36.1
    A       | 2     | TEMP     | ONE   | 1        | 2014-06-09 | 36.7
    A       | 3     | TEMP     | ONE   | 1        | 2014-06-09 | 37.3
    A       | 4     | TEMP     | TWO   | 2        | 2014-06-12 | 38.2
    B       | 1     | TEMP     | TWO   | 2        | 2014-06-12 | 36.9
""")
FILES = {
    "adae": "builder: adae\nvariables:\n  X: {label: X, function: one}",
    "advs": "builder: advs\nrecords: {add: average, by: VISITNUM, at_least: 2}",
    "adtte": """
        builder: adtte
        parameters:
          T:
            label: T
            start: TRTSDT
            events: {from: ADAE, where: ASTDT IS NOT NULL, date: ASTDT, description: Event}
            censors: {from: ADSL, date: TRTSDT, description: None yet}
    """,
    "derive": "import polars as pl\ndef one(adae): return pl.lit(1)\n",
}
ALL = {"ADSL", "ADAE", "ADVS", "ADTTE"}


class Study:
    def __init__(self, folder):
        self.sdtm = write_sdtm(folder / "sdtm", DM=DM, AE=AE, VS=VS)
        self.spec, self.out = write_spec(folder / "spec", **FILES), folder / "out dir é"

    def build(self, **options):
        return build(self.spec, out=self.out, **options)

    def append(self, name, text):
        with (self.spec / name).open("a", encoding="utf-8") as file:
            file.write(text)

    def contents(self):
        return {path.name: path.read_bytes() for path in self.out.iterdir() if not path.name.startswith(".")}

    def process(self, prelude=""):
        code = f"{prelude}\nfrom adam.cli import main\nmain()"
        command = [sys.executable, "-c", code, "build", self.spec, "--out", self.out]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.fixture
def study(tmp_path):
    made = Study(tmp_path)
    assert made.build().built == dict.fromkeys(ALL, "new")
    return made


def older(study):
    write_sdtm(
        study.sdtm, DM=DM.with_columns(AGE=DM["AGE"] + 1, RFXSTDTC=DM["RFXSTDTC"].str.replace("10", "09"))
    )


CHANGES = {
    "nothing": (lambda s: None, {}),
    "displays": (lambda s: s.append("study.yaml", "reporting: {}\n"), {}),
    "a domain": (lambda s: write_sdtm(s.sdtm, VS=VS.head(4)), {"ADVS": "VS changed"}),
    "a new qualifier": (
        lambda s: write_sdtm(
            s.sdtm, SUPPAE="USUBJID|RDOMAIN|IDVAR|IDVARVAL|QNAM|QLABEL|QVAL\nA|AE|AESEQ|1|AEX|X|Y"
        ),
        {"ADAE": "AE changed", "ADTTE": "ADAE changed"},
    ),
    "a domain that was absent": (
        lambda s: write_sdtm(
            s.sdtm, DS="USUBJID|DSCAT|DSDECOD|DSSTDTC\nA|DISPOSITION EVENT|COMPLETED|2014-07-01"
        ),
        {"ADSL": "DS changed"} | dict.fromkeys(ALL - {"ADSL"}, "ADSL changed"),
    ),
    "a comment": (
        lambda s: s.append("datasets/adae.yaml", "# why\n"),
        {"ADAE": "datasets/adae.yaml changed"},
    ),
    "study.yaml": (lambda s: s.append("study.yaml", "core: AGE\n"), dict.fromkeys(ALL, "study.yaml changed")),
    "derive.py": (
        lambda s: s.append("derive.py", "def one(adae): return pl.lit(2)\n"),
        {"ADAE": "derive.py changed", "ADTTE": "ADAE changed"},
    ),
    "an output": (
        lambda s: (s.out / "advs.xpt").write_bytes(b"x"),
        {"ADVS": "its file was missing or altered"},
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_rerun_builds_what_a_change_affects_and_no_more(study, change):
    edit, expected = CHANGES[change]
    edit(study)
    assert study.build().built == expected
    kept = study.contents()
    assert study.build(force=True).built == dict.fromkeys(ALL, "forced")
    assert study.contents() == kept


def test_new_software_or_header_time_rebuilds_all(study, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert study.build().built == dict.fromkeys(ALL, "SOURCE_DATE_EPOCH changed")
    monkeypatch.setattr(freshness.output, "software", lambda *_: {"polars": "0"})
    assert study.build().built == dict.fromkeys(ALL, "the software changed")


def test_a_dataset_that_left_the_spec_is_removed_and_a_strangers_file_is_not(study):
    (study.spec / "datasets" / "advs.yaml").unlink()
    (study.out / "notes.txt").write_text("mine", encoding="utf-8")
    assert study.build().removed == ["ADVS"]
    assert set(study.contents()) == {
        "adsl.xpt",
        "adae.xpt",
        "adtte.xpt",
        "manifest.json",
        "notes.txt",
        "review.html",
    }


def test_only_leaves_no_mix_that_would_be_accepted(study):
    older(study)
    assert set(study.build(only=["adae"]).built) == {"ADSL", "ADAE"}
    with pytest.raises(AdamError, match="is out of date: AD"):
        output.verify(study.out)
    assert set(study.build().built) == {"ADVS", "ADTTE"}
    assert set(output.verify(study.out)["datasets"]) == ALL


def test_a_failed_build_leaves_the_earlier_output_whole(study):
    before = study.contents()
    older(study)
    study.append("datasets/advs.yaml", "where: NOTHING = 1\n")
    result = CliRunner().invoke(main, ["build", str(study.spec), "--out", str(study.out)])
    assert result.exit_code == 2
    assert f"error: {study.spec / 'datasets' / 'advs.yaml'}:3: ADVS has no variable NOTHING" in result.stderr
    assert study.contents() == before


def test_a_manifest_of_a_later_version_is_left_alone(study):
    manifest = json.loads((study.out / "manifest.json").read_bytes())
    assert manifest["format_version"] == 1
    (study.out / "manifest.json").write_text(json.dumps(manifest | {"format_version": 2}), encoding="utf-8")
    with pytest.raises(AdamError, match="format version 2"):
        study.build()


@settings(max_examples=5, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.permutations(range(2)), st.permutations(range(3)), st.permutations(range(5)))
def test_any_row_order_gives_the_same_bytes(study, dm, ae, vs):
    before = study.contents()
    write_sdtm(study.sdtm, DM=DM[list(dm)], AE=AE[list(ae)], VS=VS[list(vs)])
    study.build(force=True)
    assert {**study.contents(), "manifest.json": b""} == {**before, "manifest.json": b""}


@pytest.mark.slow
@pytest.mark.parametrize("moves", range(5))
def test_a_killed_build_is_never_accepted_as_a_mix(study, moves):
    before = study.contents()
    older(study)
    dying = f"""
import os
replace, left = os.replace, [{moves}]
def dying(source, target):
    if "out dir" in str(target) and ".staging" not in str(target):
        left[0] -= 1
        if left[0] < 0:
            os._exit(9)
    replace(source, target)
os.replace = dying
"""
    assert study.process(dying).wait() == 9
    for path in study.out.glob("*.xpt"):
        assert read_dataset(path).frame.height
    if moves:
        with pytest.raises(AdamError, match="interrupted"):
            output.verify(study.out)
    else:
        assert study.contents() == before
    study.build()
    assert output.verify(study.out)
    assert read_dataset(study.out / "adae.xpt").frame["ASTDY"][0] == 3


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
def test_a_full_disk(study):
    before = study.contents()
    older(study)
    process = study.process("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))")
    _, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors, "cannot" in errors) == (2, False, True)
    assert study.contents() == before


@pytest.mark.slow
def test_a_second_build_into_the_same_folder_is_refused(study, tmp_path):
    started, release = tmp_path / "started", tmp_path / "release"
    study.append(
        "derive.py",
        f"import pathlib, time\npathlib.Path({str(started)!r}).touch()\n"
        f"for _ in range(1200):\n    pathlib.Path({str(release)!r}).exists() or time.sleep(0.1)\n",
    )
    first = study.process()
    while not started.exists() and first.poll() is None:
        time.sleep(0.05)
    second = study.process()
    _, errors = second.communicate()
    release.touch()
    assert (second.returncode, "another build" in errors) == (2, True)
    assert first.wait() == 0
    assert output.verify(study.out)


@pytest.mark.parametrize("package", ["adam", "tlf"])
def test_help_imports_no_heavy_library(package):
    code = (
        f"import sys\nfrom {package}.cli import main\nmain(['--help'], "
        "standalone_mode=False)\nprint(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "click" in loaded
    assert not {"polars", "numpy", "pydantic", "pandera", "scipy", "matplotlib", "lxml"} & set(loaded)


@pytest.mark.parametrize("name", ["adsl.xpt", "adae.xpt", "advs.xpt", "manifest.json"])
def test_an_open_file_that_is_to_be_replaced_or_removed_leaves_all_as_it_was(study, monkeypatch, name):
    before = study.contents()
    older(study)
    (study.spec / "datasets" / "advs.yaml").unlink()
    hold_open(monkeypatch, study.out / name)
    with pytest.raises(AdamError, match="The file is in use") as refusal:
        study.build()
    assert refusal.value.where == str(study.out / name)
    assert study.contents() == before


def test_variables_that_only_move_in_study_yaml_rebuild_nothing(study):
    study.append("study.yaml", "variables:\n  ONE: {label: One, sql: '1'}\n")
    study.append("datasets/advs.yaml", "add: [ONE]\n")
    study.build()
    path = study.spec / "study.yaml"
    path.write_text("accept_warnings:\n  ADVS/any: Meant.\n" + path.read_text("utf-8"), "utf-8")
    assert study.build().built == {}
    kept = study.contents()
    assert b'"study.yaml:7"' in kept["manifest.json"]
    study.build(force=True)
    assert study.contents() == kept
