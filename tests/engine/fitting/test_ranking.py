import ast
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from queuewright.errors import DataError
from queuewright.fitting.api import to_json
from queuewright.fitting.empirical import empirical_expression
from queuewright.fitting.pictures import Steps, bin_steps
from queuewright.fitting.ranking import rank
from queuewright.fitting.verdict import examine
from queuewright.tables.sample import Sample


def ranked(values, *families):
    return rank(Sample("f.csv", "wait", np.array(values, dtype=float), [], []), families)


def random():
    return np.random.default_rng(3)


def test_exponential_by_hand():
    ranking = ranked([1, 2, 6], "Exponential")
    (fit,) = ranking.fits
    assert (ranking.mean, ranking.sd) == pytest.approx((3, math.sqrt(7)))
    assert fit.expression == "exponential(3)"
    assert fit.loglik == pytest.approx(-3 * math.log(3) - 3)
    assert fit.aic == pytest.approx(2 + 6 * math.log(3) + 6)


def test_the_true_family_comes_first():
    fits = ranked(random().lognormal(1, 0.9, 3000)).fits
    assert fits[0].family == "lognormal"
    assert [fit.aic for fit in fits] == pytest.approx(sorted(fit.aic for fit in fits))


def test_zeros_from_rounding_leave_the_true_family_near_the_top():
    values = random().exponential(8, 1000).round()
    ranking = ranked(values)
    fits = {fit.family: fit for fit in ranking.fits}
    assert fits["exponential"].distribution.mean == pytest.approx(values.mean())
    assert fits["exponential"].aic - ranking.fits[0].aic < 4
    assert fits["gamma"].distribution.shape == pytest.approx(1, abs=0.1)
    assert f"Zeros ({(values == 0).sum()} of 1000)" in ranking.warnings[0]


def test_ties_on_the_smallest_value_do_not_hand_the_win_to_a_spike():
    assert ranked([1] * 60 + [2] * 30 + [3] * 10).fits[0].family != "pareto"
    # Values rounded to whole numbers cannot have a likelihood above 1.
    for values in ([5] * 99 + [6], [1, 2] * 50, [0] * 90 + list(range(1, 11))):
        assert ranked(values).fits[0].loglik < 0


def test_negative_values_rule_out_families_and_say_so():
    values = random().normal(0, 1, 50)
    assert [fit.family for fit in ranked(values, "gamma", "normal").fits] == ["normal"]
    assert "gamma family was not fitted" in ranked(values, "gamma", "normal").warnings[-1]
    with pytest.raises(DataError, match="f.csv, wait: .*no negative values"):
        ranked(values, "gamma")


def test_fits_that_would_mislead_a_queue_carry_a_caution():
    # Mean 1 and sd 1: the normal is below zero with probability 0.1587.
    assert "negative value 15.9%" in ranked([0, 2] * 20, "normal").fits[0].cautions[0]
    assert "no finite mean" in ranked([1, 10, 100, 1000], "pareto").fits[0].cautions[0]


@pytest.mark.parametrize(
    ("values", "families", "message"),
    [
        ([0.1] * 30, (), "every value is 0.1"),
        ([1, 2], (), "at least 3 values"),
        ([1, 2, 4], ("gama",), "Did you mean gamma?"),
    ],
)
def test_refusals(values, families, message):
    with pytest.raises(DataError, match=message):
        ranked(values, *families)


@pytest.mark.filterwarnings("error")
@settings(max_examples=30)
@given(st.lists(st.floats(-1e100, 1e100) | st.sampled_from([0.0, 1.0]), min_size=3, max_size=14))
def test_any_values_give_finite_numbers_or_a_refusal(values):
    for sample in (values, np.abs(values)):
        try:
            ranking = ranked(sample)
        except DataError:
            continue
        assert json.dumps(to_json(ranking, examine(ranking.sample), str), allow_nan=False)
        assert histogram(ranking.sample.values).counts.sum() > 0


def arguments(expression):
    call = ast.parse(expression, mode="eval").body
    return call.func.id, *(np.array(ast.literal_eval(argument)) for argument in call.args)


def test_a_small_sample_is_listed_whole():
    assert empirical_expression(np.array([3, 1 / 3, 3])) == "empirical([0.333333, 3, 3])"


def test_a_large_sample_is_summarised_and_keeps_its_mean():
    tied = np.repeat([1.0, 4.0], [750, 250])
    assert empirical_expression(tied) == "discrete([1, 4], [0.75, 0.25])"
    values = random().lognormal(0, 1.2, 20_000)
    name, points, cumulative = arguments(empirical_expression(values))
    assert (name, cumulative[0], cumulative[-1]) == ("piecewise", 0, 1)
    assert np.trapezoid(points, cumulative) == pytest.approx(values.mean(), rel=0.005)


def histogram(values):
    return bin_steps(Steps.of(values))


def test_histogram_bins_hold_whole_rounding_steps():
    bars = histogram(np.repeat(np.arange(1.0, 49), 10))
    assert set(bars.counts) == {20}
    assert (bars.area, bars.outside) == (960, 0)
    assert histogram(np.append(np.arange(100.0), 1e6)).outside == 1
