"""Published examples of output analysis, from Banks, Carson, Nelson and Nicol unless noted."""

import math

import pytest
from pytest import approx
from scipy import stats

from queuewright.experiments import intervals
from queuewright.experiments.differences import Difference, Mean
from queuewright.experiments.steady_state import (
    Batches,
    choose_batches,
    lag_one,
    moving_average,
    mser,
)


def test_mg1_queue_with_two_batches_deleted():
    means = [3.25, 17.83, 15.43, 7.71, 3.11, 4.91, 9.45, 5.27, 6.24, 11.07]
    # The book's variance of 25.30 comes from squaring the mean after rounding 8.427 to 8.43.
    assert intervals.standard_deviation(means) ** 2 == approx((938.34 - 710.143) / 9, abs=0.001)
    # Likewise its 4.84 to 12.02 is 8.43 ± 2.26 * 1.59; with more digits, 8.427 ± 2.2622 * 1.5923.
    assert intervals.mean_interval(means) == approx((8.427, 4.825, 12.029), abs=0.001)


def test_mg1_queue_batches_average_to_their_replication():
    batches = Batches([2.91, 9.00, 16.15, 24.53, 25.19], [1] * 5)
    assert batches.merged(1).means == approx([15.56], abs=0.005)
    assert batches.interval()[1:] == approx(
        stats.ttest_1samp(batches.means, 0).confidence_interval()
    )


def test_five_runs_of_the_service_station():
    # From the gas station notes. The squared deviations sum to 117.55, and t is 2.776.
    found = intervals.mean_interval([61.654, 76.382, 66.428, 69.013, 66.098])
    assert found.estimate == approx(67.915)
    assert found.half_width == approx(2.776 * math.sqrt(117.6 / 4 / 5), abs=0.005)


def test_replications_for_the_call_centre_and_the_mg1_queue():
    assert intervals.replications_needed(0.072, 0.04) == 15
    # The book has 19, from t rounded to 1.73. With 1.7341, 19 runs need 19.02.
    assert intervals.replications_needed(math.sqrt(25.30), 2, 0.9) == 20


def test_quantiles():
    values = [5.6, 7.1, 8.8, 8.9, 9.5, 9.7, 10.1, 12.2, 12.5, 12.9]
    assert intervals.quantile_interval(values, 0.8).estimate == 12.2
    # The book rounds 0.8 ± 0.0248 to ranks 780 and 820, which cover only 89% of the time.
    assert intervals.quantile_interval(range(1, 1001), 0.8) == (800, 775, 825)
    assert stats.binom.cdf(824, 1000, 0.8) - stats.binom.cdf(774, 1000, 0.8) >= 0.95


@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
def test_a_quantile_has_both_ends_from_the_stated_sample_size(share):
    count = intervals.quantile_sample_size(share)
    assert intervals.quantile_interval(range(count), share).half_width
    assert intervals.quantile_interval(range(count - 1), share).half_width is None


@pytest.mark.parametrize("successes", [0, 1, 13, 20])
def test_proportions_agree_with_scipy(successes):
    expected = stats.binomtest(successes, 20).proportion_ci(0.9, "wilson")
    assert intervals.proportion_interval(successes, 20, 0.9)[1:] == approx(expected)


def test_variance_saved_by_hand():
    assert intervals.variance_saved([(1, 3), (2, 2), (3, 1)]) == 1
    assert intervals.variance_saved([(1, 1), (2, 2), (3, 3)]) == approx(-1)
    assert intervals.variance_saved([(1, 1), (1, 1)]) is None


def test_series_by_hand():
    assert moving_average([1, 2, 6, 3, 8, 1], 2) == approx([1, 3, 4, 4])
    assert mser([0, 2, 5, 6, 5, 6, 5, 6, 5, 6]) == 2
    assert mser([0.1 + 0.2, 0.3, 0.3, 0.3]) == 0
    assert lag_one([1, 2, 3, 4]) == approx(0.25)
    assert Batches([1, 4, 9, 0], [3, 1, 2, 0]).merged(2) == Batches([1.75, 9], [4, 2])


def test_correlated_batches_are_merged_and_a_trend_is_refused():
    in_fours = choose_batches(Batches(([0] * 4 + [1] * 4) * 20, [1] * 160))
    assert [count for count, _ in in_fours.checks] == [40, 20]
    assert not choose_batches(Batches(range(160), [1] * 160)).is_independent


def test_validation_against_an_exact_value_by_hand():
    model = Mean.of([2.79, 1.12, 2.24, 3.45, 3.13, 2.38])
    difference = Difference(model, Mean(4.3, 0, 1, 1))
    assert model.interval(0.95) == approx((2.51, 1.65, 3.37), abs=0.015)
    assert difference.t == approx((2.518 - 4.3) / (0.819 / math.sqrt(6)), abs=0.02)
    assert difference.p < 0.05


def test_welch_agrees_with_scipy():
    first, second = [3.1, 2.2, 4.8, 3.9, 2.7, 3.3], [5.0, 2.9, 7.7, 6.1]
    expected = stats.ttest_ind(first, second, equal_var=False)
    found = Difference(Mean.of(first), Mean.of(second))
    assert (found.t, found.p, found.freedom) == approx((*expected, expected.df))
    assert found.interval(0.9)[1:] == approx(expected.confidence_interval(0.9))


def test_power_of_two_equal_groups():
    """Two groups of 64 find half a standard deviation 80% of the time."""
    group = Mean(0, 1 / 8, 63, 64)
    assert Difference(group, group).power(0.5, 0.95) == approx(0.80, abs=0.005)
    assert Difference(group, group).power(0, 0.95) == approx(0.05)
    runs, days = Difference(group, group).counts_needed(0.25, 0.95)
    assert 1 / runs + 1 / days == approx((0.25 / 2.80) ** 2, rel=0.06)
