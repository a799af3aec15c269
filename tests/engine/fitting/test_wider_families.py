"""Shifted, discrete and two-part families, censoring, and the guards against spikes."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

from queuewright.distributions.observations import Observations
from queuewright.errors import DataError
from queuewright.fitting.families import FAMILIES
from queuewright.fitting.ranking import rank
from queuewright.tables.sample import Sample

TWINS = {
    "johnson sb": stats.johnsonsb(1, 1.5, 2, 10),
    "johnson su": stats.johnsonsu(-1, 1.5, 20, 3),
    "shifted exponential": stats.expon(5, 2),
    "shifted gamma": stats.gamma(2.5, 5, 2),
    "shifted erlang": stats.gamma(3, 5, 2),
    "shifted weibull": stats.weibull_min(1.7, 5, 2),
    "shifted lognormal": stats.lognorm(0.6, 5, 2),
    "shifted loglogistic": stats.fisk(3, 5, 2),
    "shifted pearson5": stats.invgamma(4, 5, 9),
    "bernoulli": stats.bernoulli(0.3),
    "poisson": stats.poisson(4),
    "geometric": stats.geom(0.3, loc=-1),
    "binomial": stats.binom(10, 0.6),
    "negative_binomial": stats.nbinom(2.5, 0.3),
    "integer": stats.randint(-2, 7),
    "shifted poisson": stats.poisson(1.5, loc=3),
    "shifted geometric": stats.geom(0.4),
    "shifted negative_binomial": stats.nbinom(2.5, 0.3, loc=2),
}


def random():
    return np.random.default_rng(4)


def ranked(values, *families, column="x", **more):
    return rank(Sample("f.csv", column, np.array(values, dtype=float), [], [], **more), families)


@pytest.mark.parametrize("name", TWINS)
def test_a_fit_is_likelier_than_the_truth_and_close_to_it(name):
    twin, family = TWINS[name], FAMILIES[name]
    x = twin.rvs(3000, random_state=random()).astype(float)
    fitted = pickle.loads(pickle.dumps(family.estimate(Observations.of(x))))
    truth = (twin.logpmf if family.is_discrete else twin.logpdf)(x).sum()
    # Twice the gain is chi-square with at most 4 degrees of freedom, whose 99.9% point is 18.5.
    assert -1e-9 <= fitted.log_likelihood(Observations.of(x)) - truth < 9.25
    assert np.log(fitted.density(x)).sum() == pytest.approx(fitted.log_density(x).sum())
    probes = np.append(x[:50], [-40.5, 2.5, 4000.5])
    assert fitted.cdf(probes) == pytest.approx(twin.cdf(probes), abs=0.025)
    assert fitted.expectation() == pytest.approx(twin.mean(), abs=0.08 * twin.std())


@pytest.mark.parametrize(
    ("name", "twin"), [("johnson sb", stats.johnsonsb), ("johnson su", stats.johnsonsu)]
)
def test_johnson_agrees_with_scipy(name, twin):
    ours, theirs = FAMILIES[name](1, 1.5, 2, 10), twin(1, 1.5, 2, 10)
    p = np.array([0.001, 0.3, 0.9])
    assert ours.inverse(p) == pytest.approx(theirs.ppf(p))
    assert ours.density(theirs.ppf(p)) == pytest.approx(theirs.pdf(theirs.ppf(p)))
    assert ours.expectation() == pytest.approx(theirs.mean())


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "name", [name for name in TWINS if not FAMILIES[name].is_discrete and "erlang" not in name]
)
def test_the_likelihood_is_no_worse_than_scipys(name):
    twin = TWINS[name]
    x = twin.rvs(400, random_state=random())
    theirs = twin.dist.logpdf(x, *twin.dist.fit(x)).sum()
    assert ranked(x, name).fits[0].loglik >= theirs - 1e-4


@pytest.mark.parametrize("name", ["shifted gamma", "shifted weibull", "beta"])
def test_an_end_keeps_clear_of_the_data_where_the_likelihood_is_unbounded(name):
    x = np.sort(5 + random().gamma(0.5, 2, 200))
    low, _ = ranked(x, name).fits[0].distribution.support()
    assert x[0] - low == pytest.approx((x[1] - x[0]) / 4, rel=0.02)


def test_censored_exponential_by_hand():
    # 20 hours on test and 3 failures.
    (fit,) = ranked([1, 2, 6, 4, 7], "exponential", censored=np.arange(5) >= 3).fits
    assert fit.distribution.mean == pytest.approx(20 / 3)
    assert fit.loglik == pytest.approx(-3 * math.log(20 / 3) - 3)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "twin", "fixed"),
    [
        ("weibull", stats.weibull_min(1.4, scale=9), {"floc": 0}),
        ("gamma", stats.gamma(2, scale=5), {"floc": 0}),
        ("lognormal", stats.lognorm(0.7, scale=9), {"floc": 0}),
        ("loglogistic", stats.fisk(3, scale=9), {"floc": 0}),
        ("normal", stats.norm(10, 2), {}),
        ("shifted weibull", stats.weibull_min(2, 4, 6), {"loc": 4, "scale": 6}),
    ],
)
def test_censored_fits_agree_with_scipy(name, twin, fixed):
    lives, stops = twin.rvs(300, random_state=random()), np.linspace(1, 18, 300)
    x, censored = np.minimum(lives, stops), lives > stops
    # scipy keeps its shift below even the censored records, though those below it tell nothing.
    kept = x >= (x[~censored].min() if "loc" in fixed else 0)
    data = stats.CensoredData.right_censored(x[kept], censored[kept])
    theirs = twin.dist(*twin.dist.fit(data, *twin.args[: twin.dist.numargs], **fixed))
    loglik = theirs.logpdf(x[~censored]).sum() + theirs.logsf(x[censored]).sum()
    assert ranked(x, name, censored=censored).fits[0].loglik == pytest.approx(loglik, abs=1e-3)


def test_censored_counts_are_known_to_be_larger():
    # Each count is its failures and a success; one censored at 4 is 5 failures. So p = 3 / 11.
    (fit,) = ranked([0, 1, 2, 4], "geometric", censored=np.arange(4) == 3).fits
    assert fit.distribution.p == pytest.approx(3 / 11, rel=1e-3)


def test_every_curve_takes_censored_values():
    lives = 3 + random().gamma(3, 2, 150)
    names = [name for name, family in FAMILIES.items() if not family.is_discrete]
    fits = ranked(np.minimum(lives, 10), *names, censored=lives > 10).fits
    assert {fit.family for fit in fits} == set(names)
    assert fits[0].distribution.cdf(np.array([10.0])) == pytest.approx((lives <= 10).mean(), 0.05)
    with pytest.raises(DataError, match="3 values that are not censored, and there are 0"):
        ranked(lives, censored=lives > 0)


def test_two_humps_get_a_mixture():
    source = random()
    x = np.append(source.normal(20, 2, 600), source.normal(35, 4, 1400)).round(1)
    best = ranked(x).fits[0]
    assert best.family == "normal mixture"
    numbers = list(best.distribution.parameters().values())
    assert numbers == pytest.approx([20, 2, 35, 4, 0.3], rel=0.06)
    skewed = np.append(source.lognormal(0, 0.5, 500), source.lognormal(3, 0.5, 500))
    assert ranked(skewed).fits[0].family == "lognormal mixture"


def test_one_hump_or_a_heap_of_ties_gets_no_mixture():
    x = random().gamma(4, 2, 300)
    for values in (x, np.append(x, [30.0] * 60), np.append(x, [0.0] * 60)):
        assert not [fit for fit in ranked(values).fits if "mixture" in fit.family]
    assert "17% of the values are exactly 0" in ranked(values).warnings[-1]
    assert "doubtful" in ranked(x, "normal mixture").fits[0].cautions[-1]


def kinds(fits):
    return {fit.distribution.is_discrete for fit in fits}


def test_masses_and_densities_are_ranked_apart():
    counts = random().poisson(4, 400)
    ranking = ranked(counts)
    assert ranking.fits[0].family == "poisson"
    assert ranking.fits[0].loglik == pytest.approx(
        stats.poisson.logpmf(counts, counts.mean()).sum()
    )
    assert (kinds(ranking.fits), kinds(ranking.others)) == ({True}, {False})
    assert not ranking.warnings + ranking.fits[0].cautions
    seconds = ranked(random().gamma(4, 15, 400).round())
    assert (kinds(seconds.fits), kinds(seconds.others)) == ({False}, {True})
    both = ranked(counts, "gamma", "poisson")
    assert (len(both.fits), len(both.others)) == (1, 1)


def test_times_and_fractions_are_not_counts():
    counts = random().poisson(4, 100)
    assert kinds(ranked(counts, named_unit="minute").fits) == {False}
    for ranking in (ranked(counts, is_time=True), ranked(counts + 0.5)):
        assert kinds(ranking.fits + ranking.others) == {False}
    assert kinds(ranked(counts, "discrete", is_time=True).fits) == {True}
    with pytest.raises(DataError, match="needs whole numbers"):
        ranked(counts + 0.5, "poisson")


def test_a_badly_missed_mean_is_a_caution():
    # The uniform's mean is midway between 1 and 21, and the data's is 31 / 5.
    (fit,) = ranked([1, 2, 3, 4, 21], "uniform").fits
    assert fit.cautions == ["The uniform fit has mean 11, and the data 6.2."]


def test_a_censored_search_keeps_shapes_within_the_languages_limit():
    x = random().normal(1e6, 1, 60)
    for fit in ranked(x, censored=np.arange(60) % 3 == 0).fits:
        assert all(
            v <= 1e12 for name, v in fit.distribution.parameters().items() if "shape" in name
        )
