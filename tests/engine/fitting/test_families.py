import math

import numpy as np
import pytest
from scipy import stats

from queuewright.distributions.observations import Observations
from queuewright.fitting.families import FAMILIES
from queuewright.fitting.goodness import chi_square_table, goodness

SIGMA = math.sqrt(math.log(1.25))
# Each family's parameters, and the same distribution as scipy writes it.
TWINS = {
    "exponential": ((3.0,), stats.expon(scale=3)),
    "gamma": ((2.5, 3.0), stats.gamma(2.5, scale=3)),
    "erlang": ((3, 6.0), stats.gamma(3, scale=2)),
    "weibull": ((0.8, 5.0), stats.weibull_min(0.8, scale=5)),
    "lognormal": ((4.0, 2.0), stats.lognorm(SIGMA, scale=4 / math.sqrt(1.25))),
    "normal": ((-4.0, 2.0), stats.norm(-4, 2)),
    "uniform": ((2.0, 7.0), stats.uniform(2, 5)),
    "triangular": ((1.0, 2.0, 5.0), stats.triang(0.25, 1, 4)),
    "pert": ((1.0, 2.0, 5.0), stats.beta(2, 4, 1, 4)),
    "beta": ((2.0, 3.5, 10.0, 30.0), stats.beta(2, 3.5, 10, 20)),
    "loglogistic": ((3.0, 5.0), stats.fisk(3, scale=5)),
    "pearson5": ((4.0, 9.0), stats.invgamma(4, scale=9)),
    "pearson6": ((3.0, 5.0, 2.0), stats.betaprime(3, 5, scale=2)),
    "pareto": ((2.5, 3.0), stats.pareto(2.5, scale=3)),
}


def draw(name, n=400):
    return TWINS[name][1].rvs(n, random_state=np.random.default_rng(5))


@pytest.mark.parametrize("name", TWINS)
def test_density_cdf_inverse_and_mean_agree_with_scipy(name):
    parameters, twin = TWINS[name]
    ours = FAMILIES[name](*parameters)
    p = np.array([1e-4, 0.1, 0.5, 0.9, 1 - 1e-4])
    x = np.append(twin.ppf(p), [-50, 500])
    assert ours.inverse(p) == pytest.approx(twin.ppf(p))
    assert ours.cdf(x) == pytest.approx(twin.cdf(x))
    assert ours.density(x) == pytest.approx(twin.pdf(x))
    assert ours.expectation() == pytest.approx(twin.mean())


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", TWINS)
def test_the_likelihood_is_no_worse_than_the_truth_or_scipy(name):
    twin, x = TWINS[name][1], draw(name)
    family = FAMILIES[name]
    ours = family.fit(Observations.of(x)).log_density(x).sum()
    assert ours >= twin.logpdf(x).sum()
    if name not in ("erlang", "pert"):  # scipy cannot hold their shapes to the rule
        theirs = twin.dist.fit(x, **({"floc": 0} if family.is_positive else {}))
        assert ours >= twin.dist.logpdf(x, *theirs).sum() - 1e-4


@pytest.mark.parametrize("name", ["loglogistic", "triangular", "beta", "pearson6"])
def test_searches_on_a_condensed_sample_find_the_truth(name):
    parameters, twin = TWINS[name]
    x = draw(name, 30_000)
    fitted = FAMILIES[name].fit(Observations.of(x))
    assert list(fitted.parameters().values()) == pytest.approx(parameters, rel=0.1)
    assert fitted.log_density(x).sum() >= twin.logpdf(x).sum()


def test_hyperexponential_is_a_mixture_of_two_exponentials():
    truth = FAMILIES["hyperexponential"](1.0, 10.0, 0.7)
    random = np.random.default_rng(2)
    x = random.exponential(np.where(random.random(5000) < 0.7, 1, 10))
    assert truth.density(x) == pytest.approx(0.7 * np.exp(-x) + 0.03 * np.exp(-x / 10))
    assert truth.cdf(x) == pytest.approx(1 - 0.7 * np.exp(-x) - 0.3 * np.exp(-x / 10))
    assert truth.inverse(truth.cdf(x)) == pytest.approx(x)
    assert truth.expression() == "hyperexponential([1, 10], [0.7, 0.3])"
    fitted = truth.fit(Observations.of(x))
    assert list(fitted.parameters().values()) == pytest.approx([1, 10, 0.7], rel=0.1)
    assert fitted.log_density(x).sum() >= truth.log_density(x).sum()


def test_expressions_are_short_but_keep_the_digits_that_matter():
    assert FAMILIES["gamma"](4.00812, 18.3741).expression() == "gamma(4.008, 18.37)"
    assert FAMILIES["beta"](2.0, 3.0, 0.1, 0.4).expression() == "0.1 + 0.3 * beta(2, 3)"
    assert FAMILIES["uniform"](10000.1, 10000.3).expression() == "uniform(10000.1, 10000.3)"


def test_distances_agree_with_scipy_on_tied_values():
    x = draw("gamma").round(1)
    ours = goodness(Observations.of(x), FAMILIES["gamma"](2.5, 3.0))
    assert ours.ks.statistic == pytest.approx(stats.kstest(x, TWINS["gamma"][1].cdf).statistic)
    known = {"a": 2.5, "loc": 0, "scale": 3}
    theirs = stats.goodness_of_fit(stats.gamma, x, known_params=known, n_mc_samples=1)
    assert ours.ad.statistic == pytest.approx(theirs.statistic)


def test_chi_square_by_hand():
    # Ten values make two cells, split at 5: (7 - 5)² / 5 + (3 - 5)² / 5.
    data = Observations.of(np.array([0.5, 1, 2, 2.5, 3, 4, 4.5, 6, 7, 9]))
    assert goodness(data, FAMILIES["uniform"](0, 10)).chi_square.statistic == pytest.approx(1.6)


def test_chi_square_cells_follow_the_rounding():
    data = Observations.of(np.repeat([1.0, 2, 3, 4], 50))
    cells = chi_square_table(data, FAMILIES["uniform"](0.5, 4.5))
    assert [cell.observed for cell in cells] == [50] * 4
    assert [cell.expected for cell in cells] == pytest.approx([50] * 4)
