"""Under generated settings, the tables of generated trials have the numbers that a second program gives."""

import csv
import json
import random

import pytest
from click.testing import CliRunner

import tlf.cli
from adam.build import build
from adam.io import read_dataset
from tests.small import write_spec
from tests.trials import plain_counts
from tests.trials.generator import AWKWARD, DESIGNS, trial, write
from tests.trials.settings import POPULATIONS, Draw, as_written

SHELLS = ("events", "overview", "categories", "responders", "shift", "summary", "events", "overview")
# A partial first dose stops the build, and so do repeats that tie.
BUILDABLE = set(AWKWARD) - {"partial_dose_dates", "repeats"}


def built(folder, seed, design):
    """The ADaM of a trial in which some events are not graded or not coded."""
    domains, rng = (
        trial(seed, design=design, subjects=10 + seed % 4 * 6, awkward=BUILDABLE),
        random.Random(seed),
    )
    for row in domains["AE"]:
        row |= rng.choice([{}] * 10 + [{"AESEV": None}, {"AEBODSYS": None, "AEDECOD": None}])
    write({name: domains[name] for name in ("DM", "EX", "DS", "AE", "LB")}, folder / "sdtm")
    adsl = {"builder": "adsl"}
    if design == "crossover":
        adsl["periods"] = ["EPOCH = 'TREATMENT 1'", "EPOCH = 'TREATMENT 2'"]
    study = f"reporting: {json.dumps({'populations': {k: rule.text for k, rule in POPULATIONS.items()}})}"
    write_spec(folder / "spec", study, adsl=json.dumps(adsl), adae="builder: adae", adlb="builder: adlb")
    build(folder / "spec", out=folder / "adam")


def read(folder):
    return {path.stem.upper(): read_dataset(path).frame.to_dicts() for path in folder.glob("adam/*.xpt")}


def drawn(datasets, seed, design, count):
    arms = sorted({row["TRT01A"] for row in datasets["ADSL"]} - {None})
    return {
        f"t-{number + 1}": Draw(
            random.Random(f"{seed} {design} {number}"),
            SHELLS[number % len(SHELLS)],
            arms,
            design == "crossover",
        ).keys
        for number in range(count)
    }


def make(folder, displays):
    entries = [{"id": name, "title": "Drawn"} | as_written(display) for name, display in displays.items()]
    (folder / "spec" / "displays").mkdir(exist_ok=True)
    (folder / "spec" / "displays" / "drawn.yaml").write_text(
        json.dumps({"displays": entries}), encoding="utf-8"
    )
    arguments = ["build", folder / "spec", "--adam", folder / "adam", "--out", folder / "tlf"]
    return CliRunner().invoke(tlf.cli.main, [*map(str, arguments), "--format", "html", "--jobs", "1"])


def results(folder, name):
    with (folder / "tlf" / "results" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["STAT"] not in ("lower", "upper")]
    numbers = {
        (row["PAGE"], row["ROW"], row["GROUP"], row["STAT"]): float(row["VALUE"]) if row["VALUE"] else None
        for row in rows
    }
    assert len(numbers) == len(rows)
    return numbers


def rounded(value):
    return round(value, 9) if isinstance(value, float) else value


def differences(actual, wanted):
    """The product's number and the second program's, wherever they differ or only one has the cell."""
    pairs = {key: (actual.get(key, "absent"), wanted.get(key, "absent")) for key in sorted(actual | wanted)}
    return {key: (a, b) for key, (a, b) in pairs.items() if rounded(a) != rounded(b)}


def check(folder, seed, design, count):
    built(folder, seed, design)
    datasets = read(folder)
    displays = drawn(datasets, seed, design, count)
    made = make(folder, displays)
    assert made.exit_code == 0, made.output
    wanted = {name: plain_counts.table(datasets, display) for name, display in displays.items()}
    assert sum(any(numbers.values()) for numbers in wanted.values()) > count / 2
    for name, display in displays.items():
        assert differences(results(folder, name), wanted[name]) == {}, (name, as_written(display))


def test_a_wrong_a_missing_and_an_extra_number_are_all_differences():
    found = differences({"same": None, "wrong": 1.0, "extra": None}, {"same": None, "wrong": 2, "lost": 0})
    assert found == {"wrong": (1.0, 2), "extra": (None, "absent"), "lost": ("absent", 0)}


@pytest.mark.parametrize("design", DESIGNS)
def test_a_few_tables(tmp_path, design):
    check(tmp_path, 4, design, 16 if design == "crossover" else 8)


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("seed", range(1, 4))
def test_many_tables(tmp_path, seed, design):
    check(tmp_path, seed, design, 48)
