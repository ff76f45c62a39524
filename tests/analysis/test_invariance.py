"""On generated trials: what must not change a safety table, and that subgroups add up to their whole."""

import polars as pl
import pytest

from tests.small import build_small
from tests.trials.generator import AWKWARD, frames, trial
from tlf.shells import AdamData, make
from tlf.spec import load_displays

STUDY = """
reporting:
  populations: {Safety: "SAFFL = 'Y'"}
  variables:
    HALF: CASE WHEN AGE <= MEDIAN(AGE) THEN 'Younger' ELSE 'Older' END
  defaults: {population: Safety, title: T, groups: %s}
"""
GROUPS = {"parallel": "{by: TRT01A, total: Total}", "crossover": "{by: [TRT01A, TRT02A], records: TRTA}"}
ADSL = {
    "parallel": "builder: adsl",
    "crossover": "builder: adsl\nperiods: [EPOCH = 'TREATMENT 1', EPOCH = 'TREATMENT 2']",
}
EMERGENT = "dataset: ADAE, where: TRTEMFL = 'Y' AND TRTA IS NOT NULL"
AFTER = "dataset: ADLB, where: ADY > 1 AND TRTA IS NOT NULL"
ROWS = "[{label: Any, count: 'TRUE'}, {label: Died, count: DTHFL = 'Y'}, {label: All, count: SAFFL = 'Y'}]"
# The builders stop on these unless the spec settles them.
UNSETTLED = {"repeats", "partial_dose_dates"}
TABLES = {
    "events": f"shell: events, {EMERGENT}, occurrences: true",
    "overview": f"shell: overview, {EMERGENT}, rows: {ROWS}",
    "worst": f"shell: categories, {AFTER}, value: ANRIND, worst: highest, percent_of: N",
}
SUBGROUPS = ["SEX", "COUNTRY", "HALF"]
DISPLAYS = {
    **{name: f"{keys}, page_by: []" + ", rows: PARAM" * (name == "worst") for name, keys in TABLES.items()},
    **{
        f"{name}.{by}": f"{keys}, page_by: {by}" + ", rows: PARAM" * (name == "worst")
        for name, keys in TABLES.items()
        for by in SUBGROUPS
    },
}


def numbers(folder, design, domains):
    """Every count of every table, by display, page, row, group and statistic."""
    parts = {name: frame for name, frame in frames(domains).items() if name in ("DM", "EX", "DS", "AE", "LB")}
    build_small(
        folder,
        **parts,
        study=STUDY % GROUPS[design],
        adsl=ADSL[design] + "\nadd: [COUNTRY, DTHFL]",
        adae="builder: adae",
        adlb="builder: adlb\nbaseline: null",
    )
    (folder / "spec" / "displays").mkdir()
    entries = "".join(f"  - {{id: t-{id}, {keys}}}\n" for id, keys in DISPLAYS.items())
    (folder / "spec" / "displays" / "all.yaml").write_text("displays:\n" + entries)
    data = AdamData(folder / "adam")
    return pl.concat(make(display, data).results for display in load_displays(folder / "spec"))


def disguised(domains):
    """The trial with an aged screen failure who has an event, and with Drug A renamed to sort last."""
    renamed = {
        name: [
            {
                key: value.replace("Drug A", "Zeta").replace("DRUG A", "Zeta")
                if isinstance(value, str)
                else value
                for key, value in row.items()
            }
            for row in rows
        ]
        for name, rows in domains.items()
    }
    for name, own in {
        "DM": {"AGE": 99.0, "SEX": "U", "ARMNRS": "SCREEN FAILURE"},
        "AE": {"AESEQ": 1, "AETERM": "Coma", "AEDECOD": "Coma"},
    }.items():
        blank = dict.fromkeys(renamed[name][0])
        renamed[name].append(blank | {"STUDYID": "S", "DOMAIN": name, "USUBJID": "S-00"} | own)
    return renamed


@pytest.mark.slow
@pytest.mark.parametrize("design", GROUPS)
@pytest.mark.parametrize("seed", range(6))
def test_safety_tables(tmp_path, seed, design):
    domains = trial(seed, design=design, subjects=14, awkward=set(AWKWARD) - UNSETTLED)
    found, keys = numbers(tmp_path / "a", design, domains), ["DISPLAY", "PAGE", "ROW", "GROUP", "STAT"]
    again = numbers(tmp_path / "b", design, disguised(domains))
    assert "Zeta" in again["GROUP"]
    first, second = (one.with_columns(pl.col("GROUP").str.to_uppercase()) for one in (found, again))
    assert second.with_columns(pl.col("GROUP").replace("ZETA", "DRUG A")).sort(keys).equals(first.sort(keys))

    counts = found.filter(pl.col("STAT") != "percent", pl.col("VALUE") > 0)
    for name in TABLES:
        whole = counts.filter(DISPLAY=f"t-{name}").select(*keys[2:], "VALUE")
        assert whole.filter(STAT="count").height
        for by in SUBGROUPS:
            added = counts.filter(DISPLAY=f"t-{name}.{by}").group_by(keys[2:]).agg(pl.col("VALUE").sum())
            # A page with no records says so, and has no N in the results.
            own = pl.col("STAT") != ("" if name == "overview" else "N")
            assert added.filter(own).sort(keys[2:]).equals(whole.filter(own).sort(keys[2:])), (name, by)
