import numpy as np
import pytest
from scipy import stats

from queuewright.charts.svg import draw
from queuewright.fitting import charts
from queuewright.fitting.pictures import Steps, bin_steps
from queuewright.fitting.ranking import rank
from queuewright.tables.sample import Sample


def histogram(values, family):
    (fit,) = rank(Sample("file", "x", values, [], []), families=[family]).fits
    steps, curves = Steps.of(values), [charts.Curve(family, fit.distribution)]
    return charts.histogram(steps, bin_steps(steps, 0, charts.are_counts(curves)), curves, "")


def test_a_density_is_drawn_on_the_scale_of_the_counts():
    values = stats.norm.ppf((np.arange(1000) + 0.5) / 1000, 10)
    bars, curve = histogram(values, "normal").series
    assert sum(bars.y) == 1000
    assert max(curve.y) == pytest.approx(1000 * bars.width / np.sqrt(2 * np.pi), rel=0.01)


def test_counts_are_set_against_the_expected_count_of_each_value():
    bars, _, dots = histogram(np.repeat([0.0, 1, 2, 3], [10, 10, 10, 10]), "poisson").series
    assert bars.x == dots.x == [0, 1, 2, 3]
    assert dots.y == pytest.approx(40 * stats.poisson.pmf([0, 1, 2, 3], 1.5))


def test_a_correlation_is_labelled_as_it_is():
    markup = draw(charts.correlogram(np.array([0.15, -0.1]), 400)).markup
    assert ">0.20<" in markup and ">-0.20<" in markup
