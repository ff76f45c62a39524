import math
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam.derive.nca import PARAMETERS, nca
from adam.errors import AdamError

DATA = Path(__file__).parent.parent / "data"
NAMES = {"by": ["subject"], "time": "time", "conc": "conc", "dose": "dose"}
INFUSION = {"route": "infusion", "duration": "duration", "blq": "blq"}
ANTIBODY = pl.read_csv(DATA / "mab_infusion_data.csv").with_columns(pl.col("blq") == "Y")
CODES = {
    "cmax": "CMAX",
    "tmax": "TMAX",
    "tlast": "TLST",
    "clast": "CLST",
    "c0": "C0",
    "auclast": "AUCLST",
    "lambda_z": "LAMZ",
    "lambda_z_n": "LAMZNPT",
    "lambda_z_first": "LAMZLL",
    "lambda_z_last": "LAMZUL",
    "r2": "R2",
    "adj_r2": "R2ADJ",
    "half_life": "LAMZHL",
    "aucinf_obs": "AUCIFO",
    "auc_pct_extrap_obs": "AUCPEO",
    "cl_obs": "CLO",
    "vz_obs": "VZO",
    "aumclast": "AUMCLST",
    "aumcinf_obs": "AUMCIFO",
    "vss_obs": "VSSO",
}


def profile(times, values, **options):
    data = pl.DataFrame(
        {"subject": 1, "time": times, "conc": values, "dose": 100, "duration": 1}, strict=False
    )
    return nca(data, **NAMES | options).row(0, named=True)


@pytest.mark.parametrize(("method", "name"), [("linear", "linear"), ("linear-up/log-down", "linup_logdown")])
@pytest.mark.parametrize(
    ("study", "options", "codes"),
    [
        ("theoph", {}, {"cl_obs": "CLFO", "vz_obs": "VZFO"}),
        ("indometh", {"route": "bolus"}, {"mrt_obs": "MRTIBIFO"}),
        ("mab_infusion", INFUSION, {"mrt_obs": "MRTICIFO"}),
    ],
)
def test_matches_pknca(study, options, codes, method, name, request):
    folder = DATA if options is INFUSION else request.getfixturevalue("reference") / "nca"
    data = ANTIBODY if options is INFUSION else pl.read_csv(folder / f"{study}_data.csv")
    expected = pl.read_csv(folder / f"{study}_expected.csv").filter(auc_method=name).drop("auc_method")
    expected = expected.rename(CODES | codes, strict=False).sort("subject")
    ours = nca(data, **NAMES, **options, method=method)
    np.testing.assert_allclose(ours[expected.columns].to_numpy(), expected.to_numpy(), rtol=1e-8)
    assert set(ours.columns[1:]) <= set(PARAMETERS)


def test_a_tie_is_linear_and_the_first_peak_counts():
    result = profile([0, 2, 4, 6, 12], [50, 100, 100, 48, 65])
    assert (result["AUCLST"], result["TMAX"]) == (pytest.approx(830.70, abs=0.005), 2)


def test_an_exponential_decline_gives_its_closed_forms():
    times = np.array([-0.5, 1, 2, 4, 8])
    spans = {"INSIDE": (0.5, 3), "ACROSS": (4, 24), "BEYOND": (12, 24), "ALL": (0, 8)}
    result = profile(times, 10 * np.exp(-0.2 * times) * (times > 0), route="bolus", intervals=spans)
    expected = {"C0": 10, "AUCIFO": 50, "CLO": 2, "VZO": 10, "VSSO": 10, "MRTIBIFO": 5, "LAMZNPT": 4}
    expected |= {name: 50 * (math.exp(-0.2 * a) - math.exp(-0.2 * b)) for name, (a, b) in spans.items()}
    assert {name: result[name] for name in expected} == pytest.approx(expected)


def test_partial_areas_interpolate_and_need_a_slope_to_extrapolate():
    spans = {"RISE": (0, 1), "FALL": (2, 3), "LATE": (0, 5)}
    result = profile([0, 2, 4], [0, 8, 2], intervals=spans)
    assert [result[name] for name in spans] == [2, pytest.approx(4 / math.log(2)), None]
    assert profile([0, 2, 4], [0, 8, 2], intervals=spans, method="linear")["FALL"] == 6.5


@pytest.mark.parametrize(
    ("times", "values", "area"), [([2], [4], 4), ([-1, 2], [0, 4], 4), ([-24, -1, 2], [3, 1, 4], 5)]
)
def test_the_area_starts_at_the_dose(times, values, area):
    assert profile(times, values)["AUCLST"] == area


def test_a_bolus_that_rises_at_first_starts_from_its_first_sample():
    assert profile([1, 2, 3], [4, 5, 3], route="bolus")["C0"] == 4


@pytest.mark.parametrize("tail", [[4, 2], [2, 3, 4], [3, 3, 3], [3, 4, 3]])
def test_no_slope_without_three_falling_points(tail):
    result = profile(range(len(tail) + 2), [0, 9, *tail])
    assert [result[code] for code in ("LAMZ", "AUCIFO", "CLFO", "CMAX")] == [None, None, None, 9]


def test_the_slope_starts_after_the_infusion():
    result = profile(
        [0.25, 0.5, 1, 2, 3, 4], [32, 22.6, 16, 8, 4, 2.0], route="infusion", duration="duration"
    )
    assert result["LAMZLL"] == 2


def test_profiles_with_nothing_to_measure_keep_their_row():
    unquantified = profile([0, 1, 2], [0, 0, 0])
    assert [unquantified[code] for code in ("CMAX", "AUCLST", "TMAX")] == [0, 0, None]
    assert set(profile([0, 1], [None, None]).values()) == {1, None}
    assert nca(ANTIBODY.clear(), **NAMES, **INFUSION).is_empty()


def test_the_flag_overrides_an_imputed_value():
    imputed = ANTIBODY.with_columns(conc=pl.when("blq").then(0.25).otherwise("conc"))
    assert nca(imputed, **NAMES, **INFUSION).equals(nca(ANTIBODY, **NAMES, **INFUSION))


@settings(max_examples=5)
@given(st.integers(0, 2**32))
def test_the_order_of_rows_changes_nothing(seed):
    shuffled = ANTIBODY.sample(fraction=1, shuffle=True, seed=seed)
    assert nca(shuffled, **NAMES, **INFUSION).equals(nca(ANTIBODY, **NAMES, **INFUSION))


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"time": pl.col("time").round()}, {}, "more than one sample at the same time"),
        ({"time": None}, {}, "a concentration but no time"),
        ({"conc": -pl.col("conc")}, {}, "conc is negative"),
        ({"conc": pl.col("conc").cast(pl.String)}, {}, "not numeric"),
        ({"dose": "time"}, {}, "dose varies within a profile"),
        ({"duration": None}, {}, "has no duration"),
        ({"blq": pl.lit("Y")}, {}, "true or false"),
        ({}, {"duration": None}, "needs a duration"),
        ({}, {"route": "infuson"}, "Did you mean infusion"),
        ({}, {"time": "tim"}, "Did you mean time"),
        ({}, {"intervals": {"AUCINT": (24, 0)}}, "runs from 24 to 0"),
        ({}, {"intervals": {"AUCLST": (0, 24)}}, "a parameter's name"),
    ],
)
def test_bad_input(changes, options, message):
    with pytest.raises(AdamError, match=message):
        nca(ANTIBODY.with_columns(**changes), **NAMES | INFUSION | options)
