import numpy as np
import pytest
from scipy import stats

from queuewright.distributions.observations import Observations
from queuewright.fitting.bootstrap import Bootstrap
from queuewright.fitting.families import FAMILIES
from queuewright.fitting.goodness import chi_square_table, goodness, recorded_cdf
from queuewright.fitting.ranking import rank
from queuewright.fitting.resampling import Resampler
from queuewright.tables.sample import Sample


def ranked(values, *families, **more):
    return rank(Sample("test", "x", np.asarray(values, float), [], [], **more), families)


def censored(random):
    lives, watches = random.exponential(5, 40), random.uniform(1, 15, 40)
    return ranked(np.minimum(lives, watches), "exponential", censored=lives > watches)


def gaps(random):
    stamps = np.floor(np.cumsum(random.exponential(4, 61)))
    return ranked(np.diff(stamps), "exponential", step=1.0, stamps=[stamps])


CASES = {
    "exact": lambda random: ranked(random.normal(10, 2, 40), "normal"),
    "rounded": lambda random: ranked(random.normal(10, 2, 60).round(), "normal"),
    "gaps of rounded stamps": gaps,
    "counts": lambda random: ranked(random.poisson(6, 50), "poisson"),
    "censored": censored,
}


@pytest.mark.parametrize("case", CASES)
def test_p_values_are_uniform_under_the_true_family(case):
    random, trials = np.random.default_rng(4), 200
    rankings = [Bootstrap(CASES[case](random), 19, workers=0, seed=i) for i in range(trials)]
    p = np.array([[test.p for test in b.finish().fits[0].goodness.tests()] for b in rankings])
    # With 19 resamples these are all values that p can take, so P(p <= level) is the level.
    for level in (0.05, 0.1, 0.25, 0.5, 10 / 13):
        low, high = stats.binom.interval(0.999, trials, level)
        assert all(low <= count <= high for count in (p <= level).sum(axis=0)), level


def test_p_agrees_with_the_table_for_a_normal_with_both_parameters_estimated():
    x = np.random.default_rng(11).gamma(12, 1, 80)
    ad = Bootstrap(ranked(x, "normal"), 1999, workers=0).finish().fits[0].goodness.ad
    # D'Agostino and Stephens's formulas.
    a = ad.statistic * (1 + 0.75 / 80 + 2.25 / 80**2)
    assert a > 0.34
    terms = (0.0186, -5.709, 1.2937) if a > 0.6 else (-1.38, -4.279, 0.9177)
    assert ad.p == pytest.approx(np.exp(np.polyval(terms, a)), rel=0.2, abs=0.01)


def test_any_count_of_workers_gives_the_same_numbers():
    ranking = ranked(np.random.default_rng(1).gamma(3, 1, 200), "gamma", "exponential")
    here, there = (Bootstrap(ranking, 99, workers=count).finish() for count in (0, 2))
    assert here.fits == there.fits
    assert here.fits[1].goodness.ad.p == 1 / 100


def test_cancel_keeps_the_finished_p_values():
    ranking = ranked(np.random.default_rng(1).gamma(3, 1, 200), "gamma", "exponential")
    bootstrap = Bootstrap(ranking, workers=0)
    while not bootstrap.poll():
        pass
    bootstrap.cancel()
    assert bootstrap.done
    assert [fit.goodness.ks.p is None for fit in bootstrap.ranking.fits] == [False, True]


def test_kaplan_meier_by_hand():
    data = Observations.of(np.array([1.0, 2, 3, 4]), np.array([False, True, False, True]))
    assert recorded_cdf(data) == pytest.approx([1 / 4, 1 - 3 / 4 * 1 / 2])
    distances = goodness(data, FAMILIES["uniform"](0, 10))
    assert distances.ks.statistic == pytest.approx(0.625 - 0.3)
    assert (distances.ad, distances.chi_square) == (None, None)


def test_discrete_distances_by_hand():
    data = Observations.of(np.array([1.0] * 6 + [2] * 2 + [3] * 4 + [4] * 8))
    die = FAMILIES["integer"](1, 4)
    distances = goodness(data, die)
    # The recorded function is 0.3, 0.4, 0.6, 1.
    assert distances.ks.statistic == pytest.approx(0.15)
    assert distances.ad.statistic == pytest.approx(5 * (0.025 / 0.1875 + 0.01 / 0.25))
    assert distances.chi_square.statistic == pytest.approx((1 + 9 + 1 + 9) / 5)
    assert [cell.observed for cell in chi_square_table(data, die)] == [6, 2, 4, 8]


def test_resamples_stop_at_the_same_time_limit():
    lives = np.random.default_rng(2).exponential(5, 2000)
    data = Observations.of(np.minimum(lives, 5), lives > 5)
    again = Resampler(data).sample(FAMILIES["exponential"](5), np.random.default_rng(3))
    assert again.values.max() <= 5
    assert list(again.censored.values) == [5]
    assert again.censored.n / 2000 == pytest.approx(np.exp(-1), abs=0.035)
