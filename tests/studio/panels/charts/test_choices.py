"""Which blocks the charts show, and in which colours."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from queuewright.model.model import Model
from queuewright_studio.panels.charts.shortlist import Shortlist
from queuewright_studio.workspaces.stage.paired_runs import PairedRuns, Side
from queuewright_studio.workspaces.stage.side_by_side import SideBySide
from support.charts import legend_of
from support.studio import click, finish


def desks(numbers=range(1, 10)):
    """n + 1 come to desk n at once, and the first stays for good, so its queue is n."""
    blocks = {"Exit": {"type": "sink"}}
    for n in numbers:
        blocks[f"In {n}"] = {"type": "source", "times": [0], "batch": n + 1, "to": f"Desk {n}"}
        blocks[f"Desk {n}"] = {"type": "station", "service": 99, "to": "Exit"}
    board = {
        "Lines": {"type": "chart", "y": ["Desk_7.queue", "Desk_6.queue", "Desk_7.busy"]},
        "Waits": {"type": "chart", "kind": "histogram", "y": "Desk_7.wait"},
        "Mean": {"type": "chart", "kind": "estimate", "y": "Desk_7.wait"},
    }
    return Model({"format": 1, "run": {"length": 10}, "blocks": blocks, "board": board})


@pytest.fixture
def charts(window, qtbot):
    window.document.open(desks(), None)
    window.pages.setCurrentWidget(window.editor)
    finish(qtbot, window.player)
    return window.editor.charts


def shown(chart):
    return [int(series.label.split()[1]) for series in chart.chart.series]


def tick(choice, words):
    click(choice)
    menu = choice.options
    (action,) = [one for one in menu.actions() if one.text().partition("\t")[0] == words]
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())


def test_the_queues_chart_starts_with_the_worst(charts):
    assert shown(charts.queues) == [5, 6, 7, 8, 9]
    assert "+4 more" in legend_of(charts.queues)


def test_queues_are_chosen_by_mouse(charts):
    queues = charts.queues
    tick(queues.choice, "Desk 2")
    assert (shown(queues), queues.choice.currentText()) == ([2, 5, 6, 7, 8, 9], "Chosen")
    tick(queues.choice, "Desk 9")
    assert shown(queues) == [2, 5, 6, 7, 8]
    tick(queues.choice, "Desk 1")
    tick(queues.choice, "Desk 3")  # there is room for six
    assert shown(queues) == [2, 3, 5, 6, 7, 8]
    tick(queues.choice, "Worst")
    assert (shown(queues), queues.choice.currentText()) == ([5, 6, 7, 8, 9], "Worst")


def test_close_rivals_do_not_take_turns_and_changes_are_seconds_apart():
    shortlist, now = Shortlist(1.2), 0
    shortlist.clock = lambda: now

    def pick(a, b, c, is_playing=True):
        return "".join(shortlist.pick({"a": a, "b": b, "c": c}, 2, (), is_playing))

    assert pick(0, 0, 0) == "ab"
    assert pick(0, 5, 9) == "bc"  # those that were shown for want of any queue go at once
    now = 10
    assert [pick(5.5, 5, 9), pick(5, 5.5, 9), pick(5.9, 5, 9)] == ["bc"] * 3
    assert pick(7, 5, 9) == "ac"
    now = 11
    assert pick(7, 50, 9) == "ac"
    assert pick(7, 50, 9, is_playing=False) == "bc"


def test_the_utilization_chart_has_the_busiest(window, qtbot):
    model = desks()
    for n in (1, 4):
        model = model.with_value(("blocks", f"Desk {n}", "service"), 0.1)
    window.document.open(model, None)
    window.pages.setCurrentWidget(window.editor)
    finish(qtbot, window.player)
    names = window.editor.charts.utilization.chart.categories
    assert names == [f"Desk {n}" for n in (2, 3, 5, 6, 7, 8, 9)]


def board_colours(canvas):
    return [[one.colour for one in item.describe().series] for item in canvas.board.items.values()]


def test_a_block_has_one_colour_in_every_chart(window, charts):
    lines = {series.label: series.colour for series in charts.queues.chart.series}
    assert len(set(lines.values())) == len(lines)
    six, seven = lines["Desk 6"], lines["Desk 7"]
    window.document.select(["Desk 7", "Desk 1"])
    assert {one.label: one.colour for one in charts.queues.chart.series}["Desk 7"] == seven
    window.document.select(["Desk 7"])
    bars = charts.utilization.chart
    assert bars.series[bars.categories.index("Desk 7")].colour == seven
    assert charts.waits.chart.series[0].colour == seven
    assert board_colours(window.editor.canvas) == [[seven, six, "muted"], [seven], [seven]]


def test_side_by_side_a_block_has_one_colour_though_the_models_differ(qtbot):
    stage = SideBySide(PairedRuns(Side("All", desks()), Side("Few", desks([7, 6]))))
    qtbot.addWidget(stage)
    first, second = map(board_colours, stage.canvases)
    assert first == second and first[0][0] != first[0][1]
