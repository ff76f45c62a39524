"""Study 200630 as a whole, on its synthetic data. Expected counts follow from docs/synthetic-data.md."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

from tlf.spec.load import load_displays

SPEC = Path(__file__).parents[2] / "specs" / "200630"
LAST = {"t-1.": 14, "t-2.": 13, "t-3.": 39, "t-4.": 6, "t-6.": 14}
LAST |= {"f-2.": 10, "f-3.": 8, "f-4.": 6, "f-6.": 22, "l-": 81}
IDS = [f"{section}{number}" for section, last in LAST.items() for number in range(1, last + 1)]


@pytest.fixture(scope="module")
def displays():
    return {display.id: display for display in load_displays(SPEC)}


@pytest.fixture
def flagship(study):
    return study("200630")


def cells(results, **chosen):
    return results.filter(**chosen)["VALUE"].to_list()


def test_every_number_of_the_plan_has_its_display(displays):
    assert len(IDS) == 213
    assert list(displays) == IDS
    assert all(display.deliverables for display in displays.values())
    assert (
        len({(id_[0], each.options.title, *each.options.title_suffix) for id_, each in displays.items()})
        == 213
    )


def test_populations_are_the_plans(displays):
    screened = ["t-1.3", "t-1.4", "t-1.7", "t-1.8", "l-68", "l-69", "l-76", "l-77"]
    pk = [id_ for id_ in IDS if id_[1:4] == "-4."] + ["l-32", "l-33", "l-34", "l-35"]
    expected = dict.fromkeys(IDS, "Safety") | dict.fromkeys(screened, "Screened") | dict.fromkeys(pk, "PK")
    assert {id_: display.options.population for id_, display in displays.items()} == expected


@pytest.mark.slow
def test_no_display_is_empty(flagship):
    """The simulator has a case for every display, in each part."""
    texts = {path.stem: path.read_text(encoding="ascii") for path in flagship.tlf.glob("*.rtf")}
    assert sorted(texts) == sorted(IDS)
    assert [id_ for id_, text in texts.items() if "No data to report" in text] == []


@pytest.mark.slow
def test_group_sizes_follow_the_treatment_received(flagship):
    # One of the 14 volunteers randomised to placebo was given 0.04 mg/kg, and one on 0.0075 mg/kg nothing.
    volunteers = cells(flagship.results("t-1.7"), ROW="Safety", STAT="count")
    assert volunteers == [13, 1, 1, 6, 7, 6, 6, 12, 40]
    patients = cells(flagship.results("t-1.8"), ROW="Pharmacokinetic", STAT="count")
    assert patients == [8, 6, 6, 6, 26]


@pytest.mark.slow
def test_day_85_is_not_estimable_in_the_cohort_that_skipped_it(flagship):
    for display in ("t-2.7", "t-2.9"):
        missing = flagship.results(display).filter(pl.col("VALUE").is_null(), STAT="lsmean")
        assert set(missing["GROUP"]) == {"0.5mg/kg"}
        assert missing["ROW"].str.contains("Day 85").all()


@pytest.mark.slow
def test_the_bayesian_table_agrees_with_least_squares_where_its_priors_are_vague(flagship):
    results = flagship.results("t-2.13")
    assert cells(results, STAT="converged") == [1] * 12

    lowest = flagship.frame("ADEFF").filter(pl.col("ATRTCD") != 10, PARAMCD="PLSSI", DTYPE="MINIMUM")
    design = np.column_stack([np.ones(21), lowest["ATRTCD"] > 10, lowest["BASE"]])
    beta, (squares,), *_ = np.linalg.lstsq(design, lowest["CHG"].to_numpy())
    se = np.sqrt(squares / 18 * np.linalg.inv(design.T @ design)[1, 1])
    difference = results.filter(
        PAGE="PLSS of the Index Plaque | Primary", ROW="vs Placebo", GROUP="1.5 and 5mg/kg"
    )
    # The posterior is then t with 18 df. The plan keeps the Monte Carlo error of the mean to 0.01 SD.
    assert cells(difference, STAT="median") == [pytest.approx(beta[1], abs=0.05 * se)]
    assert cells(difference, STAT="sd") == [pytest.approx(se * stats.t.std(18), rel=0.05)]


@pytest.mark.slow
def test_the_nonmem_file_has_the_pk_population_in_order_of_time(flagship):
    data = pl.read_csv(flagship.adam / "csv" / "adpkpd.csv", null_values=".", infer_schema_length=None)
    assert data.height == flagship.frame("ADPKPD").height
    assert all(dtype.is_numeric() for dtype in data.drop("STUDYID", "USUBJID").dtypes)
    assert data["ID"].n_unique() == data["ID"].rle().len() == 65
    assert data.select(pl.col("TIME").diff().over("ID").min()).item() == 0
    doses = data.filter(EVID=1)
    assert doses["ID"].n_unique() == doses.height == 27 + 18
    assert doses["AMT"].to_list() == pytest.approx((doses["DOSE"] * doses["WEIGHTBL"]).to_list())
