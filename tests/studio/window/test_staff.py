"""Servers that wait for staff, are paused or are on a break look so everywhere."""

from itertools import combinations

import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from queuewright.control.state import block_rows, rows_inside
from queuewright.control.trace.lanes import STATES as RECORDED
from queuewright.model.reading import loads
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.items.faces.seats import STATES, paint_seat
from queuewright_studio.panels.tracing.gantt_style import NAMES, paint_bar
from support import frames
from support.studio import finish, open_tab, shop

# At 01:10 Ann is on her break with #1 still in hand, and Bob on his. The saw's own shift is over.
WORKS = """
format = 1
time_unit = "minute"
run = { length = 200 }
timetables.Day.rows = [{ value = 1, breaks = ["01:00-01:30"] }]
[blocks]
Rods = { type = "source", times = [0], to = "Mill" }
Logs = { type = "source", times = [0], to = "Saw" }
Post = { type = "source", times = [0, 0], to = "Desk" }
Mill = { type = "station", service = 100, needs = { Crew = 1 }, to = "Exit" }
Saw = { type = "station", service = 100, schedule = "Day", shift_end = "pause", to = "Exit" }
Desk = { type = "station", servers = inf, service = 100, needs = { Cy = 1 }, to = "Exit" }
Exit = { type = "sink" }
Ann = { type = "resource", schedule = "Day", shift_end = "pause" }
Bob = { type = "resource", schedule = "Day", costs = { present = "60 per hour" } }
Cy = { type = "resource", capacity = inf, costs = { use = 4 } }
Crew = { type = "team", members = ["Ann", "Bob"] }
"""


@pytest.fixture
def works(window, qtbot):
    window.document.open(loads(WORKS), None)
    window.player.seek(70)
    qtbot.waitUntil(lambda: not window.player.task)
    return window


def test_the_canvas_and_its_legend_show_each_state_and_each_entity_once(works):
    canvas = works.editor.canvas
    frame = frames.record(canvas)
    frames.check(frame, canvas)
    seats = {}
    for state, centre in frame.seats:
        seats.setdefault(canvas.diagram.block_at(centre).name, []).append(state)
    assert (seats["Mill"], seats["Saw"]) == (["unstaffed"], ["paused"])
    assert seats["Crew"] == ["paused", "break"] and seats["Desk"] == seats["Cy"] == ["busy"] * 2
    assert len(frame.tokens) == 4
    labels = legend.labels(canvas.animation.looks, canvas.animation.signs)
    assert {"waiting for staff", "paused", "on a break"} <= set(labels)


def test_watch_tells_the_states_and_a_teams_members(works):
    run = works.player.controller.run
    said = {row.name: row.value for row in block_rows(run)}
    assert (said["Mill"], said["Desk"]) == ("0 of 1 busy, 1 waiting for staff", "2 busy")
    assert said["Crew"] == "0 of 2 busy, 1 paused, 1 on a break"
    assert [row.name for row in rows_inside(run, "Crew")] == ["Ann", "Bob"]


def test_the_gantt_legend_gains_the_states_as_they_come(works, qtbot):
    gantt = works.editor.gantt
    assert gantt.legend["paused"][1].isHidden()
    open_tab(works, gantt)
    for state in ("unstaffed", "paused", "break"):
        qtbot.waitUntil(gantt.legend[state][1].isVisible)
    gantt.view.grab()


def test_the_charts_tell_of_stalled_servers_and_of_wages(works, qtbot):
    charts = works.editor.charts
    open_tab(works, charts)
    qtbot.waitUntil(lambda: bool(charts.costs.chart and charts.utilization.chart))
    busy, costs = charts.utilization.chart, charts.costs.chart
    assert "Mill: 1 waiting for staff" in busy.caption and "Desk" not in busy.categories
    assert costs.categories == ["On shift", "Overtime", "At work", "Per use"]
    assert costs.caption == "78 in all"  # Bob's 70 minutes, and two uses of Cy


def shape(paint):
    """Where there is ink, whatever its colour."""
    image = QImage(32, 32, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        paint(painter)
    ground = image.pixel(1, 2)
    return {(x, y) for x in range(32) for y in range(32) if image.pixel(x, y) != ground}


def test_every_state_has_a_shape_and_a_pattern_of_its_own(qapp):
    assert set(RECORDED) == set(NAMES) <= set(STATES)
    rare = [state for state in RECORDED if state not in ("idle", "busy")]
    seats = [shape(lambda p, s=s: paint_seat(p, s, QPointF(16, 16), 12, 0)) for s in rare]
    bars = [shape(lambda p, s=s: paint_bar(p, QRectF(0, 0, 32, 32), s)) for s in rare]
    for shapes in (seats, bars):
        assert all(len(a ^ b) > 40 for a, b in combinations(shapes, 2))


def test_a_model_whose_only_station_has_no_limit_charts_no_utilization(window, qtbot):
    window.document.open(shop(Till__servers=float("inf")), None)
    finish(qtbot, window.player)
    chart = window.editor.charts.utilization
    open_tab(window, window.editor.charts)
    qtbot.waitUntil(lambda: chart.chart is not None)
    assert chart.chart.categories == []
    window.grab()
