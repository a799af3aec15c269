import numpy as np
import pytest

from queuewright.fitting import pictures
from queuewright.fitting.families import family_named
from queuewright.fitting.pictures import Steps

EXPONENTIAL = family_named("exponential")(1.0)


def test_kaplan_meier_matches_a_hand_calculation():
    # At risk: 5 at time 1, 4 at time 2 (with the one censored then), and 2 at time 3.
    steps = Steps.of(np.array([3.0, 1, 2, 2, 4]), np.array([0, 0, 1, 0, 1], dtype=bool))
    assert steps.values.tolist() == [1, 2, 3]
    assert 1 - steps.after == pytest.approx([4 / 5, 4 / 5 * 3 / 4, 4 / 5 * 3 / 4 / 2])
    assert pictures.bin_steps(steps).counts.sum() == pytest.approx(5 * 0.7)


def test_counts_get_a_bar_each_even_where_there_is_no_value():
    bars = pictures.bin_steps(Steps.of(np.array([0.0, 0, 2, 2, 2, 4])), is_discrete=True)
    assert bars.edges.tolist() == [-0.5, 0.5, 1.5, 2.5, 3.5, 4.5]
    assert bars.counts.tolist() == [2, 0, 3, 0, 1]


def test_exact_quantiles_lie_on_both_diagonals():
    steps = Steps.of(-np.log1p(-(np.arange(5000) + 0.5) / 5000))
    for pairs in (pictures.quantile_pairs, pictures.probability_pairs):
        fitted, recorded = pairs(steps, EXPONENTIAL)
        assert fitted == pytest.approx(recorded)


def test_a_million_values_are_thinned_but_keep_their_peak():
    values = np.random.default_rng(1).exponential(size=1_000_000)
    values[123_456] = 99
    course = pictures.course(values)
    assert len(course.values) < 2000
    assert course.places[course.values.argmax()] == 123_457
    recorded = pictures.quantile_pairs(Steps.of(values), EXPONENTIAL)[1]
    assert len(recorded) < 500
    assert recorded[-1] == 99


def test_the_correlogram_of_an_alternating_series():
    assert pictures.correlogram(np.array([1.0, -1] * 4)) == pytest.approx([-7 / 8, 6 / 8])
