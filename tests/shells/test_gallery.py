"""Runs the examples of docs/gallery-tables.md on a small synthetic study."""

import random
import re
import textwrap

import polars as pl
import pytest
from click.testing import CliRunner

from tests.conftest import ROOT
from tests.shells.study import write_study
from tlf.cli import main
from tlf.keys.options import Options
from tlf.shells.tables import SHELLS
from tlf.spec import load_displays

GALLERY = (ROOT / "docs" / "gallery-tables.md").read_text(encoding="utf-8")
REFERENCE = (ROOT / "docs" / "displays.md").read_text(encoding="utf-8")
TERMS = [("Nervous system", "Headache"), ("Nervous system", "Dizziness"), ("Gastrointestinal", "Nausea")]


def synthetic_adam():
    draw = random.Random(1)
    data = {
        name: [] for name in ["adsl", "adae", "admh", "adcm", "addv", "adlb", "adeg", "adpc", "adpp", "adtte"]
    }

    def add(name, **values):
        data[name].append({"USUBJID": f"S-{number:02}", **values})

    for number in range(20):
        arm, age = number % 3, draw.randint(20, 80)
        person = {"AGE": age, "AGEGR1": "18-64" if age < 65 else "65-84", "SEX": draw.choice("FM")}
        person |= draw.choice([{"RACE": "White"}, {"RACE": "Asian", "RACEDET": "East Asian"}])
        if number >= 18:
            add("adsl", **person, SAFFL="N", SCRFFL="Y", SCRFREAS="Not eligible")
            continue
        status = (
            {"EOSSTT": "COMPLETED"} if number % 5 else {"EOSSTT": "DISCONTINUED", "DCSREAS": "Moved away"}
        )
        add("adsl", **person, **status, SAFFL="Y", TRT01A=["Placebo", "10 mg", "30 mg"][arm], TRT01AN=arm)
        for organ, term in draw.choices(TERMS, k=draw.randint(0, 3)):
            grading = {
                "ASEV": draw.choice(["MILD", "MODERATE"]),
                "AREL": draw.choice("YN"),
                "AESER": draw.choice("YNN"),
            }
            add(
                "adae",
                AEBODSYS=organ,
                AEDECOD=term,
                TRTEMFL="Y",
                AESTDTC=draw.choice(["2024-03", "2024-03-09"]),
                **grading,
            )
            add("admh", MHENRF=draw.choice(["Past", "Current"]), MHDECOD=term)
            add("adcm", CMDECOD="Paracetamol")
            add("addv", DVCAT="Assessments", DVDECOD="Missed visit")
        for code, limit in [("ALT", 40), ("BILI", 20), ("QTCF", 450)]:
            values = [
                draw.randint(400, 490) if code == "QTCF" else draw.randint(5, 4 * limit) for _ in range(3)
            ]
            ranges = ["HIGH" if value > limit else "LOW" if value < 10 else "NORMAL" for value in values]
            for day, value, found in zip([1, 8, 15], values, ranges, strict=True):
                change = value - values[0] if day > 1 else None
                record = {
                    "PARAMCD": code,
                    "PARAM": code,
                    "AVISIT": f"Day {day}",
                    "ADY": day,
                    "AVAL": value,
                    "CHG": change,
                }
                record |= {"ABLFL": "Y" if day == 1 else None, "PCHG": change and 100 * change / values[0]}
                if code == "QTCF":
                    size = ["<=450", ">450 to 480", ">480"][(value > 450) + (value > 480)]
                    add(
                        "adeg",
                        **record,
                        AVALCAT1=size,
                        CHGCAT1=None if day == 1 else ">30" if change > 30 else "<=30",
                    )
                else:
                    flags = {"ANRIND": found, "A1IND": found, "BNRIND": ranges[0], "B1IND": ranges[0]}
                    add("adlb", **record, **flags, ANRHI=limit, CRIT1FL="Y" if number == 4 else "N")
        for hour in (0, 1, 12):
            value = round(hour and arm * draw.uniform(50, 99) / hour, 1)
            add(
                "adpc",
                PARAM="Drug (ng/mL)",
                ATPT=f"{hour} h",
                AVAL=value,
                AVALC=str(value) if value else "NQ",
            )
        for code, size in [("CMAX", 80 * arm), ("TMAX", 1)]:
            add("adpp", PARAMCD=code, PARAM=code.title(), AVAL=size * draw.uniform(0.5, 2))
        time = min(draw.randint(30, 160), 120)
        add("adtte", PARAM="Time (min)", AVAL=time, CNSR=int(time == 120))
    return {name: pl.DataFrame(records, infer_schema_length=None) for name, records in data.items()}


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gallery")
    reporting, *entries = re.findall(r"```yaml\n(.*?)```", GALLERY, re.DOTALL)
    displays = "displays:\n" + textwrap.indent("".join(entries), "  ")
    write_study(folder, displays, "spec_version: 1\nstudy: SYNTHETIC\n" + reporting, **synthetic_adam())
    return folder


@pytest.mark.slow
def test_every_example_builds_from_adam_with_no_sdtm(spec):
    arguments = [
        "build",
        str(spec),
        "--adam",
        str(spec / "adam"),
        "--out",
        str(spec / "out"),
        "--format",
        "rtf",
    ]
    done = CliRunner().invoke(main, arguments)
    assert done.exit_code == 0, done.output
    displays = load_displays(spec)
    assert {display.options.shell for display in displays} == set(SHELLS)
    for display in displays:
        assert "No data" not in (spec / "out" / f"{display.id}.rtf").read_text(encoding="ascii"), display.id
        if display.id.startswith("t"):
            assert pl.read_csv(spec / "out" / "results" / f"{display.id}.csv", infer_schema=False).height


def test_every_key_is_documented():
    assert [key for key in Options.model_fields if f"`{key}`" not in REFERENCE] == []
    for name, shell in SHELLS.items():
        section = GALLERY.split(f"\n## {name}\n")[1].split("\n## ")[0]
        assert [
            key for key in shell.model_fields if key not in Options.model_fields and f"`{key}`" not in section
        ] == []


def test_the_example_in_the_reference_loads(tmp_path):
    reporting, displays, _ = re.findall(r"```yaml\n(.*?)```", REFERENCE, re.DOTALL)
    write_study(tmp_path, displays, "spec_version: 1\nstudy: X\n" + reporting)
    assert load_displays(tmp_path)[2].title == "Change from Baseline in Chemistry in Healthy Volunteers"
