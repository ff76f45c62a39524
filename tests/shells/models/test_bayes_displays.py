"""With vague priors the posterior of a difference is the t distribution of the pooled t-test."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

from adam.errors import AdamError
from tests.shells.figures import gallery
from tests.shells.figures.pictures import clashes, drawn, notes, values
from tests.shells.study import make_one
from tlf.render.model import Plot, Text
from tlf.shells import AdamData, make
from tlf.shells.models import SHELLS
from tlf.spec import load_displays

# Baseline is balanced and unrelated to the change, so the difference is -10, with a variance of 24 / 13 / 4.
TRIAL = pl.DataFrame(
    {
        "USUBJID": list(map(str, range(16))),
        "TRT01A": ["Placebo"] * 8 + ["Active"] * 8,
        "BASE": [49, 51] * 8,
        "CHG": [-1, -1, 1, 1] * 2 + [-12, -12, -8, -8, -10, -10, -10, -10],
        "PARAM": "Score",
        "SAFFL": "Y",
    }
)
POSTERIOR = stats.t(13, -10, np.sqrt(24 / 13 / 4))
PRIORS = "priors: {coefficients: {sd: 1e4}, residual: {on: precision, shape: 0.001, rate: 0.001}}"


def made(folder, model, show="summary", trial=TRIAL):
    keys = f"model: {{formula: CHG ~ GROUP + BASE, reference: Placebo, {model}}}"
    return make_one(folder, f"shell: bayes\ndataset: ADSL\nshow: {show}\n{keys}", adsl=trial)


@pytest.mark.slow
def test_differences_probabilities_and_sensitivity(tmp_path):
    output = made(
        tmp_path,
        f"{PRIORS}, sampling: {{burn_in: 500}}, sensitivity: {{Sceptical: {{coefficients: {{sd: 0.1}}}}}}, "
        "probabilities: [{below: -10.5, above: -9}, {percent_of: BASE, below: -20}, "
        "{when: BASE < 0, below: 7}]",
    )

    def value(row, statistic, priors="Primary"):
        (found,) = values(output, PAGE=f"Score | {priors}", GROUP="Active", ROW=row, STAT=statistic)
        return found

    # The tolerances are about four Monte Carlo errors.
    assert value("vs Placebo", "median") == pytest.approx(-10, abs=0.04)
    assert value("vs Placebo", "upper") == pytest.approx(POSTERIOR.ppf(0.975), abs=0.1)
    assert value("vs Placebo", "P(difference < -10.5)") == pytest.approx(POSTERIOR.cdf(-10.5), abs=0.02)
    assert value("vs Placebo", "P(difference > -9)") == pytest.approx(POSTERIOR.sf(-9), abs=0.012)
    assert value("percent vs Placebo", "median") == pytest.approx(-20, abs=0.08)
    assert value("percent vs Placebo", "P(difference < -20%)") == pytest.approx(0.5, abs=0.02)
    assert abs(value("vs Placebo", "median", "Sceptical")) < 0.1
    assert "coefficients Normal(0, SD 0.1)" in notes(output, 1)[1]
    assert "mean baseline Normal(0, SD 10000)" in notes(output, 1)[1]
    assert values(output, STAT="P(difference < 7)") == []
    assert values(output, STAT="converged") == [1, 1]


@pytest.mark.slow
def test_every_page_of_a_fit_that_did_not_converge_says_so(tmp_path):
    sampling = "sampling: {burn_in: 100, draws: 100, max_draws: 100}"
    output = made(tmp_path, f"{PRIORS}, {sampling}", "[summary, output, diagnostics]")
    assert len(output.report.sections) == 7
    assert all("Did not converge" in " ".join(section.page_by) for section in output.report.sections)
    assert values(output, STAT="converged") == [0]
    assert [warning.kind for warning in output.warnings] == ["model-not-fitted"]


def test_too_few_records_give_no_numbers(tmp_path):
    output = made(tmp_path, PRIORS, trial=TRIAL[[0, 1, 8]])
    assert "too few" in output.report.sections[0].body.text
    assert output.results.is_empty()


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("priors: {coefficients: {sd: 1}}", "priors needs residual"),
        ("priors: {coefficients: {sd: 1, precision: 1}}", r"all.yaml:\d+: .*either sd or precision"),
        (f"{PRIORS}, sampling: {{chain: 1}}", "Did you mean chains"),
        (f"{PRIORS}, sensitivity: {{Other: {{covariance: {{df: 3}}}}}}", "no use for the prior covariance"),
    ],
)
def test_mistakes_in_the_spec(tmp_path, model, message):
    with pytest.raises(AdamError, match=message):
        made(tmp_path, model)


@pytest.mark.parametrize("bayesian", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_every_example_of_the_gallery(tmp_path, bayesian):
    gallery.write(tmp_path, gallery.examples("gallery-models.md"))
    displays, data = load_displays(tmp_path), AdamData(tmp_path / "adam", tmp_path / "cache")
    assert {display.options.shell for display in displays} == set(SHELLS)
    for display in [one for one in displays if bool(one.affinity) == bayesian]:
        output = make(display, data)
        for section in output.report.sections:
            assert not isinstance(section.body, Text)
            assert "WARNING" not in " ".join(section.page_by)
            assert not isinstance(section.body, Plot) or clashes(drawn(section.body.draw)) == []
        if display.id == "t-5":
            # Each challenge adds 30 to the last; the standard error is about 3.4.
            steps = output.results.filter(pl.col("ROW").str.starts_with("vs"), STAT="median")["VALUE"]
            assert steps.to_list() == pytest.approx([30] * 4, abs=10)
