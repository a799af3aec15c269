import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from queuewright.charts.description import Axis, Chart, HeatMap, Mark, Series
from queuewright.charts.shapes import clipped, shapes_of, thin_line, thin_points
from queuewright.charts.spots import spot_at
from queuewright.charts.svg import INK, SERIES
from queuewright.geometry import Box
from support.charts import Recorder, laid_out

STYLES = ["line", "path", "steps", "curve", "faint", "points", "bars", "track"]


def test_thinning_keeps_peaks_gaps_and_outliers():
    y = np.random.default_rng(1).random(100_001)
    y[[123, 50_000, 77_777]] = 9, np.nan, -9
    x = np.linspace(0, 600, len(y))
    assert {0, 123, 50_000, 77_777, 100_000} <= set(thin_line(x, y))
    assert len(thin_line(x, y)) < 1300
    kept = thin_points(np.column_stack((x, 120 + 13 * y)), Box(0, 0, 600, 240))
    assert {x[123], x[77_777]} <= set(kept[:, 0])
    assert len(kept) < 4000


def test_thinning_leaves_a_quiet_stretch_level():
    x = np.r_[np.linspace(0, 10, 1000), np.linspace(500, 510, 1000)]
    y = np.random.default_rng(1).random(2000)
    y[[999, 1000]] = 0.5
    kept = thin_line(x, y)
    assert len(kept) < 50 and np.interp(250, x[kept], y[kept]) == 0.5


def test_a_line_is_cut_where_it_leaves_the_area_and_keeps_its_slope():
    line = np.array([(0, 0), (2, 20), (4, 0), (6, 0), (16, 5)], dtype=float)
    first, second = clipped(line, Box(0, -1, 10, 10))
    assert first == pytest.approx(np.array([(0, 0), (1, 10)]))
    assert second == pytest.approx(np.array([(3, 10), (4, 0), (6, 0), (10, 2)]))


def test_a_band_has_a_gap_where_values_are_missing():
    series = Series("", [0, 1, 2, 3, 4], [1] * 5, "line", [0, 0, None, 0, 0], [2, 2, None, 2, 2])
    plot = laid_out(Chart("", "", "", [series]))
    bands = [Box.around(call[0]) for call in Recorder(plot).calls["polygon"]]
    places = [Box(*plot.point(x, 1) * 2) for x in (0.5, 2, 3.5)]
    assert [any(band.meets(place) for band in bands) for place in places] == [True, False, True]


def test_a_tornado_runs_down_the_side_with_opposite_bars_in_one_row():
    low = Series("Low", [0, 1], [8, 9], "bars", [8, 9], [10, 10])
    high = Series("High", [0, 1], [14, 11], "bars", [10, 10], [14, 11])
    chart = Chart("", "Input", "Cost", [low, high], [], ["rate", "size"], True)
    plot = laid_out(chart)
    assert plot.point(0, 10)[1] < plot.point(1, 10)[1]
    assert spot_at(plot, plot.point(0, 13)).text == "High\nInput: rate\nCost: 10 to 14"
    assert [shape.shift for shape in shapes_of(chart)] == [0, 0]
    first, second = shapes_of(Chart("", "", "", [high, high], [], ["rate", "size"]))
    assert second.shift - first.shift == pytest.approx(first.width)


def test_an_axis_keeps_the_ends_that_it_is_given_and_takes_in_marks_otherwise():
    chart = Chart("", "", "", [Series("", [0, 10], [1, 2])], [Mark("y", 9)], x_axis=Axis(2, 4))
    plot = laid_out(chart)
    assert (plot.axes.across.low, plot.axes.across.high) == (2, 4)
    assert plot.axes.up.low < 1 and plot.axes.up.high > 9
    ((line, *_),) = Recorder(plot).of("line", SERIES[0])
    assert [plot.axes.values_at(end)[0] for end in line] == pytest.approx([2, 4], abs=0.01)


@pytest.mark.parametrize(
    ("axis", "value", "heading"), [("y", 99, (0, -1)), ("y", -99, (0, 1)), ("x", 99, (1, 0))]
)
def test_theory_far_from_the_data_leaves_the_range_alone_and_is_told_at_the_edge(
    axis, value, heading
):
    data = Chart("", "", "", [Series("", [0, 10], [0, 4])])
    alone = laid_out(data)
    plot = laid_out(replace(data, marks=[Mark(axis, value, "exact mean", "exact")]))
    assert (plot.axes.across, plot.axes.up) == (alone.axes.across, alone.axes.up)
    assert [note.heading for note in plot.edge_notes()] == [heading]
    assert f"exact mean {value}" in Recorder(plot).words


def test_theory_close_to_the_data_is_drawn():
    chart = Chart("", "", "", [Series("", [0, 10], [0, 4])], [Mark("y", 4.8, "mean", "exact")])
    plot = laid_out(chart)
    assert 4.8 < plot.axes.up.high < 5.1 and not plot.edge_notes()


def test_notes_at_the_edge_name_their_series_and_hide_neither_the_data_nor_each_other():
    series = [Series(name, [0, 10], [0, 4]) for name in ("Saws", "Lathes")]
    marks = [Mark("y", 17 * n, "mean", "approximate", n - 1) for n in (1, 2)]
    plot = laid_out(Chart("", "", "", series, marks))
    places = {text: at for at, text, *_ in Recorder(plot).calls["text"]}
    first, second = places["Saws 17"], places["Lathes 34"]
    assert first[0] + plot.style.measure("Saws 17") < second[0]
    assert plot.legend.height < first[1] == second[1] < plot.axes.area.top


def test_points_from_theory_do_not_flatten_a_sweep():
    loads = [0.5, 0.9, 0.999]
    exact = Series("Exact", loads, [1, 9, 999], "points", is_theory=True)
    plot = laid_out(Chart("", "", "", [Series("Simulated", loads, [1, 8, 30]), exact]))
    assert plot.axes.up.high < 32
    assert [note.text for note in plot.edge_notes()] == ["999"]


def test_colours_beyond_the_theme_are_shades_of_it():
    series = [Series(str(n), [0, 1], [0, 1], colour=n) for n in range(3 * len(SERIES))]
    assert len({look.colour for look in laid_out(Chart("", "", "", series)).looks}) == len(series)


def test_a_series_keeps_the_colour_that_it_is_given():
    series = [Series("a", [0, 1], [0, 1], "path", colour=4), Series("b", [0], [0], colour="text")]
    assert [look.colour for look in laid_out(Chart("", "", "", series)).looks] == [SERIES[4], INK]


def test_a_crowded_legend_says_how_many_it_leaves_out_and_stays_in_its_box():
    series = [Series(f"Scenario number {n}", [0, 1], [n, n]) for n in range(40)]
    plot = laid_out(Chart("", "", "", series), 400)
    assert [entry.text for entry in plot.legend.entries[-2:]] == ["Scenario number 15", "+24 more"]
    assert len(plot.legend.rows) == 4
    for (x, _), text, _, anchor, *more in Recorder(plot).calls["text"]:
        assert anchor != "start" or x + plot.style.measure(text) * more[0] <= 401


NUMBERS = st.one_of(st.none(), st.floats(), st.integers(-3, 3))


@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.tuples(st.floats(), NUMBERS, NUMBERS, NUMBERS), max_size=5),
    st.sampled_from(STYLES),
    st.floats(),
    st.booleans(),
    st.tuples(st.integers(0, 500), st.integers(0, 300)),
)
def test_any_numbers_in_any_box_are_drawn_at_finite_places(rows, style, mark, is_horizontal, size):
    x, y, low, high = ([row[column] for row in rows] for column in range(4))
    series = Series("a", x, y, style, low, high, texts=["text"] * len(x))
    marks = [Mark("x", mark, "here"), Mark("y", mark, "up to", "limit")]
    marks += [Mark("x", mark, "mean", "exact"), Mark("y", mark, "mean", "approximate")]
    chart = Chart("", "x", "y", [series, replace(series, label="b", low=[], high=[])], marks)
    for one in replace(chart, is_horizontal=is_horizontal), HeatMap("", "", "", "", x, [1], [y]):
        plot = laid_out(one, *size)
        for calls in Recorder(plot).calls.values():
            assert all(map(math.isfinite, (n for call in calls for n in np.ravel(call[0]))))
        spot_at(plot, plot.axes.area.centre)
