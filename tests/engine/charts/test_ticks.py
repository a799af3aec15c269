import math
from dataclasses import replace
from itertools import pairwise

import pytest

from queuewright.charts.axes import Scale
from queuewright.charts.description import Axis
from queuewright.charts.svg import PRINTED, text_width
from queuewright.charts.ticks import number_ticks, round_span, round_up, span_of

LARGE = replace(PRINTED, size=20, measure=lambda text: text_width(text, 20))


def texts(*arguments):
    return [text for _, text in number_ticks(*arguments)]


@pytest.mark.parametrize(
    ("size", "rounded"), [(1, 1), (1.01, 2), (0.1 + 0.1, 0.2), (2.1, 5), (51, 100), (3e-7, 5e-7)]
)
def test_sizes_round_up_to_one_two_or_five(size, rounded):
    assert round_up(size) == rounded


def test_ticks_are_round_and_whole_for_counts():
    assert texts(-0.01, 0.61, 4) == ["0.0", "0.2", "0.4", "0.6"]
    assert texts(0.9, 3.1, 14, True) == ["1", "2", "3"]


def test_very_large_and_very_small_numbers_are_short_and_distinct():
    assert texts(0, 1.6e6, 4) == ["0", "0.5M", "1M", "1.5M"]
    assert texts(1e6, 1e6 + 2, 2) == ["1,000,000", "1,000,001", "1,000,002"]
    assert texts(0, 2e-9, 2) == ["0", "1e-09", "2e-09"]
    assert texts(0, 2e20, 2) == ["0", "1e+20", "2e+20"]


def test_a_span_is_never_empty():
    assert span_of([]) == span_of([0, math.nan, math.inf]) == (0, 1)
    assert span_of([50, 50]) == (45, 55)
    assert round_span([0.3, 37]) == (0, 40)


@pytest.mark.parametrize(
    ("low", "high", "kept"),
    [(-5, 40, [0, 10, 20, 30, 40]), (0.5, 0.72, [0.5, 0.55, 0.6, 0.65, 0.7]), (1, 9, [2, 4, 6, 8])],
)
def test_an_axis_in_large_type_keeps_the_round_numbers(low, high, kept):
    scale = Scale("", low, high, Axis())
    assert [value for value, _ in scale.ticks_up(260, 100, LARGE)] == pytest.approx(kept)


@pytest.mark.parametrize("style", [PRINTED, LARGE])
@pytest.mark.parametrize("length", [150, 400, 1200])
@pytest.mark.parametrize(
    "scale",
    [
        Scale("", 0, 1, Axis()),
        Scale("", -987_654, 123_456, Axis()),
        Scale("", 1e9, 1e9 + 7, Axis()),
        Scale.named("", Axis(), [f"A long name, number {n}" for n in range(30)]),
    ],
)
def test_labels_side_by_side_never_touch(scale, length, style):
    ticks = scale.ticks_across(length, style)
    assert ticks
    for (a, left), (b, right) in pairwise(ticks):
        apart = length * (b - a) / (scale.high - scale.low)
        assert apart > (style.measure(left) + style.measure(right)) / 2
