"""Each model against an answer reached another way. Sampling first compiles a model, so it is slow."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy import stats

from adam.errors import AdamError
from tlf.stats import (
    FitError,
    GammaPrior,
    NormalPrior,
    Priors,
    Sampling,
    WishartPrior,
    ancova,
    bayes_ancova,
    bayes_repeated,
)
from tlf.stats.bayes import cache
from tlf.stats.bayes.sampler import Chains
from tlf.stats.bayes.targets import Regression, Repeated, Vectors

RANDOM = np.random.default_rng(7)
BASE = RANDOM.normal(15, 4, 21)
ACTIVE = np.arange(21) >= 9
TRIAL = pl.DataFrame(
    {
        "TRT": pl.Series(np.where(ACTIVE, "Active", "Placebo"), dtype=pl.Enum(["Placebo", "Active"])),
        "BASE": BASE,
        "CHG": -0.3 * BASE - 3 * ACTIVE + RANDOM.normal(0, 3, 21),
    }
)
X = np.column_stack([np.ones(21), BASE, ACTIVE])
MODEL = "CHG ~ BASE + TRT"
VAGUE = Priors(NormalPrior(sd=1e6), GammaPrior("precision", 1e-3, 1e-3), subject=GammaPrior("sd", 2, 0.1))
QUICK = Sampling(burn_in=1000, draws=1000, mcse=0.05)

SUBJECT, DOSE, VISIT = np.indices((10, 3, 2)).reshape(3, -1)
NOISE = RANDOM.multivariate_normal([0, 0], [[9, 5], [5, 16]], 30).ravel() + RANDOM.normal(0, 4, 10)[SUBJECT]
CHALLENGE = pl.DataFrame({"ID": SUBJECT, "DOSE": DOSE, "VISIT": VISIT, "AUC": 20 + 4 * DOSE + VISIT + NOISE})
SERIES = {"subject": "ID", "visit": "VISIT", "within": "DOSE", "classes": "DOSE"}


def by_quadrature(x, y, sd, log_prior):
    """Independent posterior draws of the coefficients and sigma, from the density of sigma on a grid."""
    grid = np.geomspace(0.5, 100, 1500)
    marginal = [
        stats.multivariate_normal.logpdf(y, cov=sd**2 * x @ x.T + s**2 * np.eye(len(y))) for s in grid
    ]
    weights = np.exp(marginal + log_prior(grid)) * grid
    sigma = (random := np.random.default_rng(len(x.T))).choice(grid, 100_000, p=weights / weights.sum())
    covariance = np.linalg.inv(x.T @ x / sigma[:, None, None] ** 2 + np.eye(len(x.T)) / sd**2)
    noise = np.linalg.cholesky(covariance) @ random.normal(size=(len(sigma), len(x.T), 1))
    return np.column_stack([covariance @ (x.T @ y) / sigma[:, None] ** 2 + noise[:, :, 0], sigma])


def assert_agrees(summary, draws, error):
    """`error` is the Monte Carlo error of a mean, in SDs. That of a quantile is a multiple of it."""
    sd = draws.std(axis=0)
    for name, share, times in (("median", 0.5, 1.25), ("lower", 0.025, 3), ("upper", 0.975, 5)):
        gap = (summary[name].to_numpy() - np.quantile(draws, share, axis=0)) / sd
        np.testing.assert_array_less(np.abs(gap), 4 * times * error, err_msg=name)


@pytest.mark.slow
def test_vague_priors_give_the_t_interval():
    fit = bayes_ancova(TRIAL, MODEL, priors=VAGUE)
    classical = ancova(TRIAL, MODEL).differences("TRT").row(0, named=True)
    ours = fit.differences("TRT").select("median", "lower", "upper").row(0)
    assert ours == pytest.approx(
        [classical[k] for k in ("estimate", "lower", "upper")], abs=0.1 * classical["se"]
    )
    chances = fit.probabilities("TRT", below=[-2], above=[-4])["probability"].to_list()
    posterior = stats.t(18, classical["estimate"], classical["se"])
    assert chances == pytest.approx([posterior.cdf(-2), posterior.sf(-4)], abs=0.015)


@pytest.mark.slow
@pytest.mark.parametrize("precision", [1e-3, 0.1])
def test_percent_of_the_mean_baseline(precision):
    priors = replace(VAGUE, coefficients=NormalPrior(precision=precision))
    fit = bayes_ancova(TRIAL, MODEL, priors=priors, baseline="BASE", sampling=Sampling(chains=1))

    def log_prior(sigma):
        return stats.gamma.logpdf(sigma**-2, 1e-3, scale=1e3) - 3 * np.log(sigma)

    change = by_quadrature(X, TRIAL["CHG"].to_numpy(), precision**-0.5, log_prior)
    baseline = by_quadrature(X[:, :1], BASE, precision**-0.5, log_prior)
    parameters = fit.parameters()
    assert fit.converged and parameters["mcse_sd"].max() <= 0.01
    assert parameters["parameter"].to_list()[2:5] == ["TRT Active", "Residual SD", "Mean of BASE"]
    assert_agrees(parameters, np.hstack([change, baseline]), 0.0105)
    percent = 100 * change[:, 2] / baseline[:, 0]
    assert_agrees(fit.differences("TRT", "Placebo", percent=True), percent[:, None], 0.0105)
    chances = fit.probabilities("TRT", "Placebo", percent=True, below=[0, -10, -30])["probability"]
    assert chances.to_list() == pytest.approx([(percent < limit).mean() for limit in (0, -10, -30)], abs=0.02)


@pytest.mark.slow
def test_a_gamma_prior_on_the_sd():
    priors = Priors(NormalPrior(sd=100), GammaPrior("sd", 2, 4))
    fit = bayes_ancova(TRIAL, MODEL, priors=priors, sampling=Sampling(summarise="first"))
    draws = by_quadrature(X, TRIAL["CHG"].to_numpy(), 100, stats.gamma(2, scale=1 / 4).logpdf)
    assert_agrees(fit.parameters(), draws, 0.0105)
    assert_agrees(fit.lsmeans("TRT"), draws[:, :3] @ [[1, 1], [BASE.mean()] * 2, [0, 1]], 0.0105)


def gibbs(x, y, subject, count):
    """The repeated model as it is written, with nothing integrated out."""
    random, grid = np.random.default_rng(5), np.linspace(0.01, 30, 1500)
    rank, subjects = x.shape[1], subject.max() + 1
    design = np.hstack([x, np.eye(subjects)[subject]]).reshape(-1, 2, rank + subjects)
    y = y.reshape(-1, 2)
    scale, sigma, s, draws = np.cov(y.T), np.eye(2), 1.0, []
    for _ in range(count + 200):
        weighted = (np.linalg.inv(sigma) @ design).reshape(-1, rank + subjects).T
        prior = np.diag([1e-12] * rank + [s**-2] * subjects)
        covariance = np.linalg.inv(weighted @ design.reshape(y.size, -1) + prior)
        effects = random.multivariate_normal(covariance @ weighted @ y.ravel(), covariance, method="cholesky")
        residuals = y - design @ effects
        sigma = stats.invwishart.rvs(2 + len(y), scale + residuals.T @ residuals, random_state=random)
        log = (1 - subjects) * np.log(grid) - 0.1 * grid - (effects[rank:] ** 2).sum() / (2 * grid**2)
        s = grid[np.argmax(log + random.gumbel(size=len(grid)))]
        draws.append([*effects[:rank], s, *sigma[np.tril_indices(2)], *effects[rank:]])
    return np.array(draws[200:])


@pytest.mark.slow
def test_the_repeated_model_agrees_with_a_gibbs_sampler():
    data = CHALLENGE.with_columns(pl.when(pl.int_range(60) != 5).then("AUC"))  # one series is incomplete
    fit = bayes_repeated(
        data, "AUC ~ DOSE + VISIT", **SERIES, priors=VAGUE, sampling=Sampling(summarise="first")
    )
    complete = ~np.isin(np.arange(60), [4, 5])
    x = np.column_stack([np.ones(60), DOSE == 1, DOSE == 2, VISIT])[complete]
    draws = gibbs(x, CHALLENGE["AUC"].to_numpy()[complete], SUBJECT[complete], 20_000)
    assert fit.converged and ("Records in incomplete series", "1") in fit.information.rows()
    assert_agrees(fit.parameters(), draws[:, :8], 0.02)
    steps = fit.differences("DOSE", consecutive=True)
    assert_agrees(steps, np.column_stack([draws[:, 1], draws[:, 2] - draws[:, 1]]), 0.02)
    predicted = np.median(draws[:, :4] @ x.T + draws[:, 8 + SUBJECT[complete]], axis=0)
    np.testing.assert_allclose(fit.residuals()["predicted"], predicted, atol=0.12)


@pytest.mark.slow
def test_the_seed_alone_decides_the_draws():
    first, shuffled, reseeded = (
        bayes_ancova(data, MODEL, priors=VAGUE, sampling=replace(QUICK, seed=seed)).draws()
        for data, seed in ((TRIAL, 1), (TRIAL.reverse(), 1), (TRIAL, 2))
    )
    assert first.equals(shuffled) and not first.equals(reseeded)


@pytest.mark.slow
def test_the_cap_ends_in_a_fit_that_says_so():
    fit = bayes_ancova(TRIAL, MODEL, priors=VAGUE, sampling=Sampling(burn_in=500, draws=500, max_draws=1000))
    assert not fit.converged and fit.status.startswith("Did not converge: MCSE/SD reached")
    assert fit.draws()["draw"].max() == 1000


def test_draws_from_a_minor_mode_are_not_taken_for_the_posterior():
    # Values near 1000 under a prior of SD 30: the posterior puts sigma near 1000, not near the sample's 1.
    target = Regression(X[:, :1], 1000 + BASE / 4, NormalPrior(sd=30), VAGUE.residual)
    assert not target.is_covered(np.log([1.0]), 0.5)
    assert target.is_covered(np.log([1000.0]), 0.5)

    vectors = Vectors(np.ones((30, 2, 1)), NOISE.reshape(30, 2), SUBJECT[::2])
    target = Repeated(vectors, VAGUE.coefficients, VAGUE.subject, 2, np.eye(2))
    assert not target.is_covered(np.array([[0, np.log(0.01)], [0, np.log(0.5)]]), 0.1)
    assert target.is_covered(np.array([[0, np.log(0.1)], [0, np.log(30)]]), 0.1)


@pytest.fixture
def sampled(monkeypatch):
    """Replaces the sampler with autoregressive noise, and lists the calls."""
    calls = []

    def sample(targets, sampling):
        calls.append(sampling)
        size = targets[0].inputs[0].shape[1] + 1
        noise = np.random.default_rng(len(calls)).normal(size=(2, 20_001, size))
        draws = noise[:, 1:] + noise[:, :-1]  # its autocorrelation is 0.5 at lag 1, then 0
        return Chains(draws, np.full(size, 2e4), np.ones(size), np.array(0.0), np.array(True))

    monkeypatch.setattr(cache, "sample", sample)
    return calls


def test_a_fit_is_cached_by_data_priors_and_seed(sampled, tmp_path):
    def fit(data=TRIAL, priors=VAGUE, seed=1):
        return bayes_ancova(data, MODEL, priors=priors, sampling=Sampling(seed=seed), cache=tmp_path / "new")

    with ThreadPoolExecutor(4) as pool:
        fits = list(pool.map(fit, [TRIAL, TRIAL.reverse()] * 2))
    assert len(sampled) == 1 and all(each.parameters().equals(fits[0].parameters()) for each in fits)
    (stored,) = tmp_path.glob("new/bayes-v1-*.npz")
    stored.write_bytes(stored.read_bytes()[:1000])
    fit()
    fit(TRIAL.with_columns(pl.col("CHG") + 1))
    fit(priors=replace(VAGUE, residual=GammaPrior("sd", 1e-3, 1e-3)))
    fit(priors=replace(VAGUE, coefficients=NormalPrior(sd=1)))
    fit(seed=2)
    assert len(sampled) == 6


def test_a_cache_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(AdamError, match="cannot keep a Bayesian fit"):
        bayes_ancova(TRIAL, MODEL, priors=VAGUE, cache=tmp_path / "file")


def test_frames_for_diagnostic_plots(sampled):
    fit = bayes_ancova(TRIAL, MODEL, priors=VAGUE)
    correlations = fit.autocorrelation(2).filter(parameter="BASE", chain=2)
    assert correlations["autocorrelation"].to_list() == pytest.approx([1, 0.5, 0], abs=0.03)
    thinned = fit.draws(most=1000)
    assert thinned.height == 4 * 2 * 1000
    assert thinned.equals(fit.draws().filter(pl.col("draw") % 20 == 1))


def test_an_empty_cell_is_not_estimable(sampled):
    data = CHALLENGE.filter((pl.col("DOSE") != 2) | (pl.col("VISIT") != 1))
    fit = bayes_ancova(data, "AUC ~ DOSE * VISIT", classes=["DOSE", "VISIT"], priors=VAGUE)
    assert fit.lsmeans("DOSE", "VISIT").row(-1) == (2, 1, 0, *[None] * 5, False)
    chances = fit.probabilities("DOSE", by="VISIT", consecutive=True, above=[0, 1])
    assert chances["probability"].is_null().to_list() == [False] * 6 + [True] * 2
    with pytest.raises(AdamError, match="needs the mean baseline"):
        fit.differences("DOSE", percent=True)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"rhat": np.array([1.0, 1.2])}, "R-hat reached 1.200"),
        ({"ess": np.array([np.nan])}, "MCSE/SD"),
        ({"divergent": np.array(0.02)}, "2.0% of the draws diverged"),
        ({"covered": np.array(False)}, "missed part of the posterior"),
    ],
)
def test_each_rule_of_convergence(change, fault):
    good = Chains(np.zeros((1, 1, 1)), np.array([1e4]), np.ones(1), np.array(0.0), np.array(True))
    assert good.faults(Sampling()) == []
    (found,) = good._replace(**change).faults(Sampling())
    assert fault in found


def repeated(data=CHALLENGE, **priors):
    return bayes_repeated(data, "AUC ~ DOSE", **SERIES, priors=replace(VAGUE, **priors))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: NormalPrior(sd=1, precision=1), AdamError, "either sd or precision"),
        (lambda: GammaPrior("sd", 2, 0), AdamError, "rate is 0"),
        (lambda: Sampling(max_draws=10), AdamError, "max_draws no less"),
        (lambda: bayes_ancova(TRIAL, MODEL, priors=VAGUE, baseline="TRT"), AdamError, "not a continuous"),
        (lambda: bayes_ancova(TRIAL.head(2), MODEL, priors=VAGUE), FitError, "too few"),
        (lambda: repeated(subject=None), AdamError, "no `subject`"),
        (lambda: repeated(covariance=WishartPrior(df=1)), AdamError, "has df 1"),
        (lambda: repeated(covariance=WishartPrior(scale=((1, 2), (2, 1)))), AdamError, "not a covariance"),
        (lambda: repeated(CHALLENGE.with_columns(DOSE=1)), AdamError, "same ID and DOSE and VISIT"),
        (lambda: repeated(CHALLENGE.filter(VISIT=0)), FitError, "two or more visits"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
