"""What the fitter writes means the same distribution to a model that runs it."""

import numpy as np
import pytest

import queuewright as qw
from queuewright.distributions.observations import Observations
from queuewright.fitting.empirical import empirical_expression
from queuewright.fitting.families import FAMILIES
from queuewright.fitting.ranking import fit_family

VALUES = np.random.default_rng(8).weibull(0.9, 2000) * 5
MODEL = """
format = 1
[blocks.In]
type = "source"
interarrival = 1
limit = 4000
to = "Draw"
[blocks.Draw]
type = "record"
value = "{}"
to = "Out"
[blocks.Out]
type = "sink"
"""


def drawn_quantiles(expression, tmp_path):
    path = tmp_path / "draw.qwm"
    path.write_text(MODEL.format(expression))
    results = qw.run(qw.load(path))
    return np.array([results[f"Draw.value.{name}"].estimate for name in ("p50", "p90")])


@pytest.mark.parametrize("name", [name for name in FAMILIES if not FAMILIES[name].is_discrete])
def test_a_fit_draws_its_own_quantiles(name, tmp_path):
    fit = fit_family(FAMILIES[name], Observations.of(VALUES + 2 * name.startswith("shifted")))
    drawn = drawn_quantiles(fit.expression, tmp_path)
    # Four standard errors of a median's rank in 4,000 draws.
    assert fit.distribution.cdf(drawn) == pytest.approx([0.5, 0.9], abs=0.032)


@pytest.mark.parametrize("name", [name for name in FAMILIES if FAMILIES[name].is_discrete])
def test_a_fit_to_counts_draws_its_own_mean_and_spread(name, tmp_path):
    random = np.random.default_rng(8)
    counts = 2 + random.negative_binomial(2, 0.4, 500)
    if name in ("bernoulli", "binomial"):
        counts = random.binomial(1 if name == "bernoulli" else 8, 0.7, 500)
    fit = fit_family(FAMILIES[name], Observations.of(counts.astype(float)))
    whole = np.arange(200.0)
    masses = fit.distribution.density(whole)
    assert masses.sum() == pytest.approx(1)
    for power in (1, 2):
        path = tmp_path / "draw.qwm"
        path.write_text(MODEL.format(f"({fit.expression}) ** {power}"))
        mean = masses @ whole**power
        error = np.sqrt(masses @ (whole**power - mean) ** 2 / 4000)
        drawn = qw.run(qw.load(path))["Draw.value.mean"].estimate
        assert drawn == pytest.approx(mean, abs=4 * error)


@pytest.mark.parametrize(
    "values",
    [VALUES[:400], VALUES.round(1), np.maximum(VALUES, 0.5)],
    ids=["empirical", "discrete", "piecewise with ties"],
)
def test_an_empirical_distribution_draws_the_samples_quantiles(values, tmp_path):
    drawn = drawn_quantiles(empirical_expression(values), tmp_path)
    assert [(values <= x).mean() for x in drawn] == pytest.approx([0.5, 0.9], abs=0.032)
