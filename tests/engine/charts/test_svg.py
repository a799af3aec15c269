import math
import re

import pytest

from queuewright.charts.description import Chart, HeatMap, Series
from queuewright.charts.svg import SERIES, draw
from support.charts import shapes


def test_bars_are_as_long_as_their_values():
    bars = Series("", [0, 1], [2, 6], "bars")
    short, tall = shapes(draw(Chart("", "", "", [bars], categories=["a", "b"])), "rect")
    assert float(tall.get("height")) == pytest.approx(3 * float(short.get("height")), rel=1e-3)


def test_the_halves_of_a_tornado_share_a_row_unless_one_would_hide_the_other():
    def tops(low, high):
        halves = [Series("", [0], [None], "bars", [a], [b]) for a, b in ((5, 8), (low, high))]
        chart = Chart("", "", "", halves, categories=["a"], is_horizontal=True)
        return {bar.get("y") for bar in shapes(draw(chart), "rect")}

    assert len(tops(3, 5)) == 1
    assert len(tops(5, 7)) == 2


@pytest.mark.parametrize(
    "values", [[], [None], [0, 0], [5e-324], [math.nan, math.inf], [-1e308, 1e308], [1e20]]
)
def test_odd_values_still_draw(values):
    xs = list(range(len(values)))
    series = [Series("s", xs, values, style) for style in ("line", "points", "steps", "bars")]
    for chart in (Chart("t", "x", "y", series), HeatMap("t", "x", "y", "z", xs, [0], [values])):
        assert not re.search(r"\bnan\b|\binf\b", draw(chart).markup)


def test_a_long_line_is_thinned_but_keeps_its_peak():
    values = [9.0 if index == 31_234 else 1.0 for index in range(50_000)]
    line = shapes(draw(Chart("", "", "", [Series("", list(range(50_000)), values)])), "polyline")[
        -1
    ]
    points = [point.split(",") for point in line.get("points").split()]
    assert len(points) <= 2002
    assert len({y for _, y in points}) == 2


@pytest.mark.parametrize("style", ["line", "steps", "points", "bars"])
def test_two_series_differ_in_more_than_colour(style):
    both = [Series("a", [1, 2], [1, 2], style), Series("b", [3, 4], [1, 2], style)]
    svg = draw(Chart("", "", "", both)).markup
    looks = [
        {
            (tag, *re.findall(r'(?:dasharray|fill-opacity)="([^"]*)"', rest))
            for tag, rest in re.findall(r"<(\w+)([^>]*)>", svg)
            if colour in rest
        }
        for colour in SERIES[:2]
    ]
    assert looks[0] and looks[1] and not looks[0] & looks[1]
