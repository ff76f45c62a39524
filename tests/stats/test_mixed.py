from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from adam.errors import AdamError
from tlf.stats import FitError, mmrm

DATA = Path(__file__).parent.parent / "data"
KEYS = {"subject": "USUBJID", "visit": "AVISIT"}
MODEL = "CHG ~ TRT * AVISIT + BASE"
SETS = {
    "simA": (MODEL, "TRT", "Placebo"),
    "simB": (MODEL, "TRT", "Placebo"),
    "fev": ("FEV1 ~ FEV1_BL + RACE + SEX + ARMCD * AVISIT", "ARMCD", "PBO"),
    "bcva": ("BCVA_CHG ~ BCVA_BL + RACE + ARMCD * AVISIT", "ARMCD", "CTL"),
}
SIM = pl.read_csv(DATA / "simA_data.csv")


def long(values, **subject_variables):
    """Records from a matrix with a row a subject and a column a visit."""
    subject, visit = np.indices(values.shape).reshape(2, -1)
    others = {name: np.asarray(column)[subject] for name, column in subject_variables.items()}
    return pl.DataFrame({"USUBJID": subject, "AVISIT": visit, "Y": values.ravel(), **others})


def correlated(subjects, visits):
    random = np.random.default_rng(1)
    return random.normal(size=(subjects, visits)) + random.normal(size=(subjects, 1)) + np.arange(visits) / 3


@pytest.mark.parametrize("name", SETS)
def test_matches_r(name, request):
    folder = DATA if name.startswith("sim") else request.getfixturevalue("reference") / "mmrm"
    formula, arm, control = SETS[name]
    fit = mmrm(pl.read_csv(folder / f"{name}_data.csv"), formula, **KEYS)

    summary = pl.read_csv(folder / f"{name}_fit.csv").row(0, named=True)
    assert fit.fit_statistics["value"][0] == pytest.approx(summary["neg2_reml_loglik"], rel=1e-10)
    assert fit.data.height == summary["n_records"]
    matrix = pl.read_csv(folder / f"{name}_cov.csv").drop("visit").to_numpy()
    np.testing.assert_allclose(fit.covariance_matrix.drop("AVISIT").to_numpy(), matrix, rtol=1e-5)

    for table in ("lsmeans", "diffs"):
        for (weights,), expected in pl.read_csv(folder / f"{name}_{table}.csv").group_by("weights"):
            options = {"by": "AVISIT", "weights": "equal" if weights == "equal" else "observed"}
            ours = (
                fit.lsmeans(arm, **options)
                if table == "lsmeans"
                else fit.differences(arm, control, **options)
            )
            ours, expected = ours.sort("AVISIT", arm), expected.sort("visit", "arm")
            assert ours.select("AVISIT", arm).rows() == expected.select("visit", "arm").rows()
            assert ours["estimable"].to_list() == (expected["estimable"] == "Y").to_list()
            columns = ["estimate", "se", "df", "lower", "upper", "t", "n" if table == "lsmeans" else "p"]
            np.testing.assert_allclose(
                ours[columns].to_numpy(), expected[columns].to_numpy(), rtol=1e-5, atol=1e-12
            )


@pytest.mark.parametrize(("prefix", "df"), [("kr", "kenward-roger"), ("kr1", "kenward-roger-linear")])
@pytest.mark.parametrize("covariance", ["UN", "CS", "CSH", "AR(1)", "ARH(1)", "TOEP", "TOEPH"])
def test_matches_sas(reference, covariance, prefix, df):
    name = {"UN": "us"}.get(covariance, covariance.lower().replace("(1)", "1"))
    sas = pl.read_csv(reference / "sas-mixed" / f"{prefix}_{name}.csv")
    data = pl.read_csv(reference / "mmrm" / "fev_data.csv")
    fit = mmrm(data, "FEV1 ~ ARMCD", subject="USUBJID", visit="VISITN", covariance=covariance, df=df)
    ours = fit.differences("ARMCD", "PBO").select("estimate", "se", "df", "lower", "upper").row(0)
    assert ours == pytest.approx(sas.select("Estimate", "StdErr", "DF", "Lower", "Upper").row(0), rel=1e-3)


@pytest.mark.parametrize("covariance", ["CSH", "AR(1)", "ARH(1)", "TOEPH"])
def test_second_derivative_term_matches_sas(reference, covariance):
    """The term moves the standard error by less than the tolerance above, so its own size is compared."""
    name = covariance.lower().replace("(1)", "1")
    sas = [pl.read_csv(reference / "sas-mixed" / f"{kind}_{name}.csv")["StdErr"][0] for kind in ("kr", "kr1")]
    data = pl.read_csv(reference / "mmrm" / "fev_data.csv")
    ours = [
        mmrm(
            data, "FEV1 ~ ARMCD", subject="USUBJID", visit="VISITN", covariance=covariance, df=df
        ).differences("ARMCD")["se"][0]
        for df in ("kenward-roger", "kenward-roger-linear")
    ]
    assert ours[0] - ours[1] == pytest.approx(sas[0] - sas[1], rel=0.01)


@pytest.mark.parametrize("df", ["kenward-roger", "satterthwaite"])
def test_two_complete_visits_give_the_paired_t_test(df):
    values = correlated(9, 2)
    paired = stats.ttest_rel(values[:, 1], values[:, 0])
    ours = mmrm(long(values), "Y ~ AVISIT", **KEYS, df=df).differences("AVISIT")
    expected = (paired.statistic, 8, paired.pvalue, *paired.confidence_interval())
    assert ours.select("t", "df", "p", "lower", "upper").row(0) == pytest.approx(expected)


def test_kenward_roger_f_is_hotellings_exact_test():
    values = correlated(10, 4)
    changes = np.diff(values)
    t2 = 10 * changes.mean(0) @ np.linalg.solve(np.cov(changes.T), changes.mean(0))
    f = t2 * (10 - 3) / (3 * 9)
    ours = mmrm(long(values), "Y ~ AVISIT", **KEYS).tests().row(0)
    assert ours[1:] == pytest.approx((3, 7, f, stats.f.sf(f, 3, 7)))


@pytest.mark.parametrize("df", ["kenward-roger", "satterthwaite"])
def test_compound_symmetry_gives_the_split_plot_tests(df):
    values, arms = correlated(12, 3), list("aaaaabbbbccc")
    data = long(values, TRT=arms)
    tests = mmrm(data, "Y ~ TRT * AVISIT", **KEYS, covariance="CS", df=df).tests()
    between = stats.f_oneway(*np.split(values.mean(1), [5, 9]))
    assert tests.row(0)[1:] == pytest.approx((2, 9, between.statistic, between.pvalue))
    assert tests.row(2)[1:] == pytest.approx((4, 18, *_interaction_f(values, [5, 9])))


def _interaction_f(values, splits):
    centred = values - values.mean(1, keepdims=True)
    error = sum(((arm - arm.mean(0)) ** 2).sum() for arm in np.split(centred, splits))
    f = (((centred - centred.mean(0)) ** 2).sum() - error) / 4 / (error / 18)
    return f, stats.f.sf(f, 4, 18)


def test_complete_data_give_the_sample_covariance_and_its_criteria():
    values = correlated(15, 2)
    fit = mmrm(long(values), "Y ~ AVISIT", **KEYS)
    s = np.cov(values.T)
    objective = 14 * (np.log(np.linalg.det(s)) + 2 + 2 * np.log(2 * np.pi)) + 2 * np.log(15)
    assert fit.covariance_parameters.row(1) == pytest.approx(
        ("UN(2,1)", s[0, 1], np.sqrt((s[0, 0] * s[1, 1] + s[0, 1] ** 2) / 14))
    )
    penalties = [0, 6, 6 * 28 / 24, 3 * np.log(15)]
    assert fit.fit_statistics["value"].to_list() == pytest.approx(objective + np.array(penalties))


def test_falls_back_in_order_and_says_so():
    data = long(correlated(4, 6))  # too few subjects for 21 covariance parameters
    with pytest.raises(FitError, match="did not converge: with UN"):
        mmrm(data, "Y ~ AVISIT", **KEYS)
    fit = mmrm(data, "Y ~ AVISIT", **KEYS, fallback=["AR(1)", "CS"])
    assert (fit.covariance, list(fit.failures)) == ("AR(1)", ["UN"])
    assert ("Covariance structure", "AR(1)") in fit.information.rows()


def test_visits_that_no_subject_shares_leave_a_covariance_undetermined():
    data = long(correlated(20, 3)).filter(pl.col("AVISIT") != 2 * (pl.col("USUBJID") % 2))
    with pytest.raises(FitError, match="do not determine"):
        mmrm(data, "Y ~ AVISIT", **KEYS)


def test_a_visit_without_variation_gives_no_result():
    values = correlated(12, 3) * [0, 1, 1]  # as when the baseline's own change is left in
    with pytest.raises(FitError, match="did not converge"):
        mmrm(long(values), "Y ~ AVISIT", **KEYS, fallback="CSH")


@settings(max_examples=5)
@given(st.integers(0, 2**32))
def test_the_order_of_rows_changes_nothing(seed):
    fits = [mmrm(data, MODEL, **KEYS) for data in (SIM, SIM.sample(fraction=1, shuffle=True, seed=seed))]
    assert fits[0].lsmeans("TRT", "AVISIT").equals(fits[1].lsmeans("TRT", "AVISIT"))


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize("covariance", ["UN", "ARH(1)"])
def test_units_change_no_test(covariance, factor):
    data = SIM.with_columns(AVISIT="AVISITN")
    rescaled = data.with_columns(pl.col("CHG") * factor, pl.col("BASE") / factor)
    tests = [
        mmrm(each, MODEL, **KEYS, covariance=covariance).tests().drop("effect") for each in (data, rescaled)
    ]
    np.testing.assert_allclose(*tests, rtol=1e-6)


def test_an_enum_orders_the_visits():
    weeks = ["Week 2", "Week 4", "Week 8", "Week 12", "Week 16"]
    text = SIM.with_columns(pl.col("AVISIT").str.replace(" 0", " "))
    with pytest.raises(AdamError, match="order of AVISIT, which is text"):
        mmrm(text, MODEL, **KEYS, fallback="AR(1)")
    ordered = mmrm(text.cast({"AVISIT": pl.Enum(weeks)}), MODEL, **KEYS, covariance="AR(1)")
    numbered = mmrm(SIM.with_columns(AVISIT="AVISITN"), MODEL, **KEYS, covariance="AR(1)")
    assert ordered.covariance_parameters.equals(numbered.covariance_parameters)
    assert ordered.lsmeans("AVISIT")["AVISIT"].to_list() == weeks


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pl.concat([SIM, SIM.head(1)]), {}, "same USUBJID and AVISIT(.|\n)*S001"),
        (SIM, {"covariance": "AR1"}, r"Did you mean AR\(1\)"),
        (SIM, {"df": "kenwardroger"}, "Did you mean kenward-roger"),
        (SIM.clear(), {}, "no record has a value"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(AdamError, match=message):
        mmrm(data, MODEL, **KEYS, **options)
