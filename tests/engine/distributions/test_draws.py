"""A draw is the quantile at its stream's uniform, so each is compared with scipy one by one."""

import re
from math import exp, log, sqrt

import numpy as np
import pytest
from scipy import stats

from queuewright.distributions.distribution import distribution_of
from queuewright.distributions.registry import find_family
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.kernel.uniforms import SMALLEST
from support.formulas import PLACE, draws, new_scope

LOGNORMAL = stats.lognorm(sqrt(log(1.25)), scale=exp(log(4) - log(1.25) / 2))
TABLE = stats.rv_discrete(values=([1, 4, 9], [0.2, 0.5, 0.3]))
PIECES = stats.rv_histogram(([0.6, 0.4], [1, 2, 5]), density=False)
REFERENCES = {
    "uniform(2, 5)": stats.uniform(2, 3),
    "exponential(3)": stats.expon(scale=3),
    "exponential(rate=4)": stats.expon(scale=0.25),
    "normal(5, 2)": stats.norm(5, 2),
    "lognormal(4, 2)": LOGNORMAL,
    "triangular(1, 2, 5)": stats.triang(0.25, 1, 4),
    "triangular(1, 1, 5)": stats.triang(0, 1, 4),
    "triangular(1, 5, 5)": stats.triang(1, 1, 4),
    "erlang(3, 6)": stats.erlang(3, scale=2),
    "gamma(0.4, 3)": stats.gamma(0.4, scale=3),
    "gamma(2.5, rate=4)": stats.gamma(2.5, scale=0.25),
    "weibull(1.5, 3)": stats.weibull_min(1.5, scale=3),
    "beta(2, 5)": stats.beta(2, 5),
    "pert(1, 2, 5)": stats.beta(2, 4, 1, 4),
    "loglogistic(3, 2)": stats.fisk(3, scale=2),
    "pearson5(3, 2)": stats.invgamma(3, scale=2),
    "pearson6(3, 5, 2)": stats.betaprime(3, 5, scale=2),
    "pareto(3, 2)": stats.pareto(3, scale=2),
    "johnson(1, 2, 3, 4)": stats.johnsonsb(1, 2, 3, 4),
    "johnson(1, 2, 3, 4, kind='SU')": stats.johnsonsu(1, 2, 3, 4),
    "integer(-2, 6)": stats.randint(-2, 7),
    "bernoulli(0.3)": stats.bernoulli(0.3),
    "binomial(10, 0.3)": stats.binom(10, 0.3),
    "binomial(3, 0.9)": stats.binom(3, 0.9),
    "binomial(100000, 0.4)": stats.binom(100000, 0.4),
    "poisson(0.2)": stats.poisson(0.2),
    "poisson(900)": stats.poisson(900),
    "geometric(0.2)": stats.geom(0.2, loc=-1),
    "negative_binomial(2.5, 0.3)": stats.nbinom(2.5, 0.3),
    "negative_binomial(2, 0.0001)": stats.nbinom(2, 0.0001),
    "discrete([1, 4, 9], [0.2, 0.5, 0.3])": TABLE,
    "mixture([1, 4, 9], [2, 5, 3])": TABLE,
    "empirical([1, 1, 4, 4, 4, 4, 4, 9, 9, 9])": TABLE,
    "piecewise([1, 2, 5], [0, 0.6, 1])": PIECES,
    "EXPO(3)": stats.expon(scale=3),
    "EXPO(3, 7)": stats.expon(scale=3),
    "NORM(5, 2)": stats.norm(5, 2),
    "TRIA(1, 2, 5)": stats.triang(0.25, 1, 4),
    "UNIF(2, 5)": stats.uniform(2, 3),
    "ERLA(2, 3)": stats.erlang(3, scale=2),
    "GAMM(3, 2)": stats.gamma(2, scale=3),
    "WEIB(3, 2)": stats.weibull_min(2, scale=3),
    "LOGN(4, 2)": LOGNORMAL,
    "BETA(2, 5)": stats.beta(2, 5),
    "POIS(4)": stats.poisson(4),
    "DISC(0.2, 1, 0.7, 4, 1, 9)": TABLE,
    "CONT(0, 1, 0.6, 2, 1, 5)": PIECES,
}


def uniforms(count):
    return new_scope().stream(PLACE, 1).uniforms.block(0, count)


def test_every_distribution_has_a_reference():
    named = {source.partition("(")[0] for source in REFERENCES}
    tested_apart = {"hyperexponential", "trace", "truncated", "total"}
    assert named | tested_apart | {"autoregressive", "correlated", "column"} == {
        f.name for f in FUNCTIONS.values() if f.kind != "math"
    }


def test_the_lognormal_reference_has_the_mean_and_sd_asked_for():
    assert (LOGNORMAL.mean(), LOGNORMAL.std()) == pytest.approx((4, 2))


@pytest.mark.parametrize("source", REFERENCES)
def test_draws_are_scipys_quantiles(source):
    expected = REFERENCES[source].ppf(uniforms(400))
    np.testing.assert_allclose(draws(source, 400), expected, rtol=1e-9)


@pytest.mark.parametrize("source", REFERENCES)
def test_changing_arguments_stay_on_the_same_random_numbers(source):
    changing = re.sub(r"(?<!\w)(\d[\d.]*)", r"\1 + now", source)
    np.testing.assert_allclose(draws(changing, 100), draws(source, 100), rtol=1e-13)


@pytest.mark.parametrize("source", REFERENCES)
def test_a_draw_does_not_depend_on_its_block_and_the_tails_are_finite(source):
    distribution = new_scope().formula(source, PLACE).root.distribution
    given = np.append(uniforms(37), [SMALLEST, 1 - SMALLEST])
    whole = distribution.quantiles(given)
    parts = [distribution.quantiles(part) for part in np.split(given, [1, 4, 21, 37])]
    assert np.concatenate(parts).tolist() == whole.tolist()
    assert np.isfinite(whole).all()


@pytest.mark.parametrize(
    ("source", "reference"),
    [
        ("truncated(normal(2, 1), 0, 3)", stats.truncnorm(-2, 1, 2, 1)),
        ("truncated(normal(0, 1), 4, 5)", stats.truncnorm(4, 5)),
        ("truncated(exponential(2), 3)", stats.expon(3, 2)),
        ("truncated(exponential(2), high=3)", stats.truncexpon(1.5, scale=2)),
        ("truncated(integer(1, 9), 3, 5)", stats.randint(3, 6)),
    ],
)
def test_a_truncated_distribution_is_inverted_too(source, reference):
    np.testing.assert_allclose(draws(source, 400), reference.ppf(uniforms(400)), rtol=1e-8)


@pytest.mark.parametrize(
    ("source", "cdf"),
    [
        (
            "hyperexponential([1, 9, 5], [0.8, 0, 0.2])",
            lambda x: 0.8 * stats.expon.cdf(x) + 0.2 * stats.expon.cdf(x, scale=5),
        ),
        (
            "mixture([normal(3, 1), uniform(5, 9)], [1, 3])",
            lambda x: 0.25 * stats.norm.cdf(x, 3) + 0.75 * stats.uniform.cdf(x, 5, 4),
        ),
        ("truncated(2 + normal(0, 1), 0, 3)", stats.truncnorm(-2, 1, 2, 1).cdf),
        ("total(3, exponential(2))", stats.erlang(3, scale=2).cdf),
        ("total(1 + geometric(0.25), exponential(2))", stats.expon(scale=8).cdf),
        ("normal(0, 3) - normal(0, 4)", stats.norm(0, 5).cdf),
    ],
)
def test_combined_draws_follow_theory(source, cdf):
    assert stats.kstest(draws(source, 10_000), cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("source", "only"),
    [
        ("uniform(2, 2)", 2),
        ("normal(2, 0)", 2),
        ("lognormal(2, 0)", 2),
        ("triangular(2, 2, 2)", 2),
        ("pert(2, 2, 2)", 2),
        ("integer(2, 2)", 2),
        ("bernoulli(0)", 0),
        ("bernoulli(1)", 1),
        ("binomial(2, 1)", 2),
        ("binomial(0, 0.5)", 0),
        ("poisson(0)", 0),
        ("geometric(1)", 0),
        ("negative_binomial(2, 1)", 0),
        ("discrete([1, 2, 3], [0, 1, 0])", 2),
        ("total(0, uniform(1, 2))", 0),
    ],
)
def test_a_distribution_with_no_spread_gives_its_one_value(source, only):
    assert set(draws(source, 100)) == {only}


@pytest.mark.parametrize(
    ("name", "arguments", "twin"),
    [
        ("gamma", (0.02, 1.0), stats.gamma(0.02)),
        ("gamma", (4.0, 0.65), stats.gamma(4, scale=0.65)),
        ("beta", (0.3, 0.2), stats.beta(0.3, 0.2)),
        ("pert", (-1.0, 0.0, 1.0), stats.beta(3, 3, loc=-1, scale=2)),
    ],
)
def test_tabulated_inverses_keep_eleven_digits(name, arguments, twin):
    shares = np.concatenate([np.linspace(1e-5, 1 - 1e-5, 20_001), [1e-12, 1 - 1e-12]])
    found = distribution_of(find_family(name), arguments).quantiles(shares)
    assert found == pytest.approx(twin.ppf(shares), rel=1e-11, abs=1e-14)
