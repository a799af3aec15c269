import numpy as np
import pytest

from queuewright.charts.bins import bin_cells, bin_tally, tally_chart
from queuewright.control.controller import Controller
from queuewright.model.building import build
from queuewright.model.model import Model
from support.charts import laid_out
from support.studio import shop


def test_bars_have_a_round_width_and_share_a_cell_that_lies_across_an_edge():
    bins = bin_cells(np.array([(0.5, 1.5, 4), (9.2, 9.4, 1)]), starts_at_zero=True)
    assert (bins.edges[0], bins.width) == (0, 1)
    assert list(bins.counts) == pytest.approx([2, 2, *[0] * 7, 1])


@pytest.mark.parametrize(("service", "waits"), [(2, {1: 1, 2: 1, 3: 1}), (1, {})])
def test_those_who_did_not_wait_can_be_left_out(service, waits):
    """Four come a minute apart, so each waits `service` - 1 longer than the one before."""
    controller = Controller(shop(Till__service=service))
    controller.advance()
    bins = bin_tally(controller.run.collectors()["Till.wait"], is_above_zero=True)
    bars = bins.chart("", "", "").series[0]
    assert {x: n for x, n in zip(bars.x, bars.y, strict=True) if n} == waits


def recorded(values, **run):
    """The histogram of a record block that notes these values, one a minute from minute 1."""
    blocks = {
        "Door": {"type": "source", "interarrival": 1, "limit": len(values), "to": "Note"},
        "Note": {"type": "record", "value": "values[entity.id - 1]", "to": "Exit"},
        "Exit": {"type": "sink"},
    }
    data = {"format": 1, "run": run, "parameters": {"values": values}, "blocks": blocks}
    controller = Controller(Model(data))
    controller.advance()
    return controller, tally_chart("", "", controller.run.collectors()["Note.value"])


def labelled_bars(chart):
    plot, bars = laid_out(chart), chart.series[0]
    boxes = plot.bar_boxes(plot.shapes[0], np.arange(len(bars.x)))
    assert (boxes[:, 2] - boxes[:, 0] >= 8).all() and (boxes[1:, 0] >= boxes[:-1, 2]).all()
    heights = dict(zip(bars.x, bars.y, strict=True))
    return {text: heights[at] for at, text in plot.axes.across_ticks}


@pytest.mark.parametrize(
    ("values", "bars"),
    [
        ([1000, 1001, 1001, 1002], {"1,000": 1, "1,001": 2, "1,002": 1}),  # all within 1%
        ([123, 457] * 200, {"123": 200, "457": 200}),
        ([1, 2, 1000, 1000], {"1": 1, "2": 1, "1,000": 2}),
        ([-0.37, 0, 2.5, 2.5], {"-0.37": 1, "0": 1, "2.5": 2}),
        ([0.3, 0.1 + 0.2, 0.7], {"0.3": 2, "0.7": 1}),
        ([1.00001, 1.00002], {"1.00001": 1, "1.00002": 1}),
        ([12345.5, 20000.25], {"12,345.5": 1, "20,000.25": 1}),
        ([1 / 3, 2**0.5], {"0.3333": 1, "1.414": 1}),
        ([7.25] * 3, {"7.25": 3}),
        ([0, 0], {"0": 2}),
        ([1, 2, 3, 4, 5, 6], dict.fromkeys("123456", 1)),
    ],
)
def test_a_few_distinct_values_get_a_bar_each_with_the_value_under_it(values, bars):
    assert labelled_bars(recorded(values)[1]) == bars


@pytest.mark.parametrize(("kinds", "times"), [(12, 1), (300, 3)])
def test_values_that_are_many_or_never_repeat_share_bars(kinds, times):
    chart = recorded([1.5 + n**1.1 for n in range(kinds)] * times)[1]
    assert not chart.x_axis.ticks and not chart.categories
    assert sum(chart.series[0].y) == kinds * times


def test_distinct_values_start_again_after_the_warm_up_and_survive_going_back():
    controller, chart = recorded([n / 7 for n in range(200)] + [201, 202, 202], warmup=200.5)
    assert labelled_bars(chart) == {"201": 1, "202": 2}
    controller.seek(202.5)
    assert controller.run.collectors()["Note.value"].frequencies() == [(201, 1), (202, 1)]


def test_a_run_that_nobody_watches_keeps_no_values():
    run = build(shop())
    run.advance(10, 99)
    assert run.collectors()["Till.wait"].frequencies() is None
    assert bin_tally(run.collectors()["Till.wait"]).counts.sum() == 4
