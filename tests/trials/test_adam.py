"""ADaM of generated trials agrees with a second program, and does not depend on what should not matter."""

import json
import random
from datetime import date, timedelta

import pytest

from adam.build import build
from adam.errors import AdamError
from adam.io import read_dataset
from tests.small import write_spec
from tests.trials import plain_adam
from tests.trials.generator import AWKWARD, DESIGNS, trial, write
from tests.trials.plain_adam import WINDOWS, Plan

# A partial first or last dose stops the build.
BUILDABLE = tuple(kind for kind in AWKWARD if kind != "partial_dose_dates")
DATASETS = ("ADSL", "ADAE", "ADCM", "ADLB", "ADVS")
SEEDS = list(range(28))


def drawn(seed, *, awkward=BUILDABLE, **options):
    """A trial without the repeats that would tie, and a plan for it."""
    domains, rng = trial(seed, awkward=awkward, **options), random.Random(f"plan {seed}")
    plan = Plan(
        days_after=rng.choice([None, 0, 3]),
        impute=rng.choice([None, "plain", "bounded"]),
        windows=rng.random() < 0.5,
        by_period=rng.random() < 0.5 and plain_adam.is_crossover(domains),
    )
    for name in ("LB", "VS"):
        while tied := plain_adam.findings(domains, name, plan)[1]:
            domains[name] = [row for row in domains[name] if (row["USUBJID"], row[f"{name}SEQ"]) not in tied]
    return domains, plan


def spec(domains, plan):
    adsl = {"builder": "adsl", "add": ["EOTSTT", "EOTDT", "DCTREAS"]}
    if plain_adam.is_crossover(domains):
        adsl["periods"] = ["EPOCH = 'TREATMENT 1'", "EPOCH = 'TREATMENT 2'"]
    events, findings = {"add": ["PREFL", "ONTRTFL"]}, {"add": ["APOBLFL"]}
    if plan.days_after is not None:
        events["on_treatment"] = {"until": "TRTEDT", "days_after": plan.days_after}
        events["add"].append("FUPFL")
    if plan.impute:
        start = {"impute": "month"} | ({"not_before": "TRTSDT"} if plan.impute == "bounded" else {})
        events["variables"] = {"ASTDT": {"date": start}, "AENDT": {"date": {"impute": "month"}}}
    if plan.windows:
        findings["windows"] = {
            name: {"number": number} | window._asdict()
            for number, (name, window) in enumerate(WINDOWS.items())
        }
    if plan.by_period:
        findings |= {"days_before_period": 1, "baseline": {"last_before": "APERSDTM"}}
        findings["variables"] = {"BASETYPE": "'Period ' || APERIOD"}
    settings = {"adsl": adsl, "adae": events, "adcm": events, "adlb": findings, "advs": findings}
    return {name: json.dumps({"builder": name} | given) for name, given in settings.items()}


def built(folder, domains, plan):
    """Each dataset's records by subject and --SEQ, and the warnings."""
    write(domains, folder / "sdtm")
    result = build(write_spec(folder / "spec", **spec(domains, plan)), out=folder / "adam")
    datasets = {}
    for name in DATASETS:
        rows = read_dataset(folder / "adam" / f"{name.lower()}.xpt").frame.to_dicts()
        datasets[name] = {(row["USUBJID"], row.get(f"{name[2:]}SEQ")): row for row in rows}
        assert len(datasets[name]) == len(rows)
    return datasets, result.warnings


def expected(domains, plan):
    adsl = {
        (name, None): {variable: value for variable, value in row.items() if variable != "starts"}
        for name, row in plain_adam.subjects(domains).items()
    }
    events = {f"AD{name}": plain_adam.occurrences(domains, name, plan) for name in ("AE", "CM")}
    findings = {f"AD{name}": plain_adam.findings(domains, name, plan)[0] for name in ("LB", "VS")}
    return {"ADSL": adsl} | events | findings


def differences(actual, wanted):
    assert {name: set(rows) for name, rows in actual.items()} == {
        name: set(rows) for name, rows in wanted.items()
    }
    return [
        (name, key, variable, actual[name][key].get(variable), value)
        for name, rows in wanted.items()
        for key, row in rows.items()
        for variable, value in row.items()
        if rounded(actual[name][key].get(variable)) != rounded(value)
    ]


def rounded(value):
    return round(value, 9) if isinstance(value, float) else value


def steps(folder, name):
    manifest = json.loads((folder / "adam" / "manifest.json").read_text(encoding="utf-8"))
    return [count for _, count in manifest["datasets"][name]["review"]["steps"]]


def check(folder, domains, plan):
    datasets, warnings = built(folder, domains, plan)
    assert differences(datasets, expected(domains, plan)) == []
    for name, rows in datasets.items():
        assert sum(steps(folder, name)) == len(rows)
    return datasets, warnings


def changed(domains, change):
    return {name: [new for row in rows for new in change(name, row)] for name, rows in domains.items()}


def moved(value):
    """Four years later, which keeps leap days and the meaning of a partial date."""
    if isinstance(value, date):
        return value.replace(year=value.year + 4)
    return f"{int(value[:4]) + 4}{value[4:]}"


def later(name, row):
    return [row | {key: moved(v) for key, v in row.items() if isinstance(v, date) or v and key[-3:] == "DTC"}]


def split_dose(name, row):
    """A record of three days or more, as one for the first two days and one for the rest."""
    start, end = (plain_adam.date_of(row.get(key)) for key in ("EXSTDTC", "EXENDTC"))
    if not (start and end and (end - start).days >= 2):
        return [row]
    second, third = (str(start + timedelta(days)) for days in (1, 2))
    rest = {"EXSEQ": row["EXSEQ"] + 100, "EXSTDTC": row["EXENDTC"] if third == str(end) else third}
    return [row | {"EXENDTC": second}, row | rest]


def disguised(seed, domains):
    """The same trial four years later, with its doses split and its rows shuffled."""
    rng = random.Random(seed)
    other = changed(changed(domains, split_dose), later)
    assert len(other["EX"]) > len(domains["EX"])
    return {name: rng.sample(rows, len(rows)) for name, rows in other.items()}


def check_disguise(folder, seed, domains, plan, datasets, warnings):
    other, other_warnings = built(folder, disguised(seed, domains), plan)
    wanted = {
        name: {key: later(name, row)[0] for key, row in rows.items()} for name, rows in datasets.items()
    }
    assert differences(other, wanted) == []
    assert [list(rows) for rows in other.values()] == [list(rows) for rows in datasets.values()]
    assert {w.id: set(w.subjects) for w in other_warnings} == {w.id: set(w.subjects) for w in warnings}


def check_fewer_subjects(folder, domains, plan, datasets):
    kept = {row["USUBJID"] for row in domains["DM"][: len(domains["DM"]) // 2]}
    half = changed(domains, lambda name, row: [row] * (row["USUBJID"] in kept))
    fewer, _ = built(folder, half, plan)
    wanted = {
        name: {key: row for key, row in rows.items() if key[0] in kept} for name, rows in datasets.items()
    }
    # Whether an epoch ends the study is read from the other subjects, so it is worked out again.
    for name, row in plain_adam.subjects(half).items():
        wanted["ADSL"][name, None] = wanted["ADSL"][name, None] | {
            variable: row[variable] for variable in ("EOSSTT", "EOSDT", "DCSREAS")
        }
    assert differences(fewer, wanted) == []


@pytest.fixture(scope="module")
def crossover(tmp_path_factory):
    domains, plan = drawn(9, subjects=40)
    assert plan.by_period
    return domains, plan, *check(tmp_path_factory.mktemp("crossover"), domains, plan)


def test_dates_dose_records_and_row_order_change_nothing(tmp_path, crossover):
    check_disguise(tmp_path, 9, *crossover)


def test_other_subjects_change_nothing(tmp_path, crossover):
    check_fewer_subjects(tmp_path, *crossover[:3])


def test_a_parallel_trial_with_windows(tmp_path):
    domains, plan = drawn(14, subjects=40)
    assert plan.windows
    check(tmp_path, domains, plan)


def test_a_clean_trial_gives_no_warning(tmp_path):
    assert check(tmp_path, *drawn(0, awkward=()))[1] == []


def test_the_review_accounts_for_records_left_out_and_added(tmp_path):
    domains, _ = drawn(1)
    write({name: domains[name] for name in ("DM", "EX", "DS", "VS")}, tmp_path / "sdtm")
    advs = """
        builder: advs
        where: VISIT <> 'WEEK 1'
        parameters: {SYSBP: {}}
        other_tests: drop
        records: [{add: copy, where: VISIT = 'WEEK 2', dtype: COPY, visit: Again, visit_number: 98}]
        final_where: VISIT <> 'WEEK 3'
        """
    build(write_spec(tmp_path / "spec", advs=advs), out=tmp_path / "adam")
    visits = [row["VISIT"] for row in domains["VS"] if row["VSTESTCD"] == "SYSBP"]
    written = len(visits) - visits.count("WEEK 1") + visits.count("WEEK 2") - visits.count("WEEK 3")
    counts = steps(tmp_path, "ADVS")
    assert counts[0] == len(domains["VS"])
    assert sum(counts) == written == read_dataset(tmp_path / "adam" / "advs.xpt").frame.height


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_many_trials(tmp_path, seed):
    check(tmp_path, *drawn(seed, subjects=60 if seed % 2 else None))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3, 7, 11])
def test_imputed_dates_decide_without_relative_timing(tmp_path, seed):
    domains, plan = drawn(seed, awkward=set(BUILDABLE) - {"relative_timing"}, subjects=60)
    assert plan.impute == "plain"
    check(tmp_path, domains, plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 2])
def test_many_trials_in_other_forms(tmp_path, seed):
    domains, plan = drawn(seed, subjects=30)
    datasets, warnings = check(tmp_path / "given", domains, plan)
    check_disguise(tmp_path / "disguised", seed, domains, plan, datasets, warnings)
    check_fewer_subjects(tmp_path / "fewer", domains, plan, datasets)


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("seed", [3, 7, 12])
def test_many_clean_trials(tmp_path, seed, design):
    domains, plan = drawn(seed, awkward=(), design=design)
    # The windows count from the first period, so the second period's baseline is analysed at Week 3.
    wanted = ["ADLB/window-side", "ADVS/window-side"] if plan.windows and plan.by_period else []
    # The spec asks for EOTDT, which a DS with no end of treatment can only give as the end of follow-up.
    ends = [row for row in domains["DS"] if row["DSCAT"] == "DISPOSITION EVENT"]
    wanted += ["ADSL/unclear-disposition"] * all(row.get("EPOCH") == "FOLLOW-UP" for row in ends)
    assert sorted(warning.id for warning in check(tmp_path, domains, plan)[1]) == sorted(wanted)


@pytest.mark.slow
def test_results_that_tie_stop_the_build(tmp_path):
    domains = trial(1, awkward=["repeats", "missing_times"], subjects=20)
    assert plain_adam.findings(domains, "LB", Plan())[1]
    with pytest.raises(AdamError, match="ANL01FL|ABLFL"):
        built(tmp_path, domains, Plan())
