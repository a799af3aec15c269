"""The Trace and Gantt tabs and the entity panel, worked by mouse."""

import pytest
from PySide6.QtCore import QPoint, Qt

from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player
from queuewright_studio.panels.entity.follower import EntityFollower
from queuewright_studio.panels.tracing.gantt_panel import GanttPanel
from queuewright_studio.panels.tracing.trace_panel import TracePanel
from support.studio import answering, click, shop

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def player(qtbot):
    document = Document()
    document.open(shop(), None)
    player = Player(document)
    player.seek(10)
    return player


def shown(qtbot, panel):
    qtbot.addWidget(panel)
    panel.resize(1200, 400)
    panel.show()
    return panel


def test_a_row_goes_to_its_moment_and_the_visits_are_exported(qtbot, player, tmp_path):
    panel = TracePanel(player)
    assert panel.table.trace is None
    shown(qtbot, panel).block.setCurrentText("Exit")
    qtbot.waitUntil(lambda: panel.table.rowCount() == 4)
    second = panel.view.visualRect(panel.table.index(1, 2)).center()
    qtbot.mouseClick(panel.view.viewport(), LEFT, pos=second)
    assert (player.controller.now, panel.table.present, panel.table.rowCount()) == (5, 1, 4)
    panel.block.setCurrentText("Till")
    with answering(tmp_path / "visits.csv"):
        click(panel.export_visits)
    lines = (tmp_path / "visits.csv").read_text("utf-8-sig").splitlines()
    assert [float(line.split(",")[7]) for line in lines[1:]] == [0, 1, 2, 3]


def test_a_click_on_the_chart_goes_to_that_time(qtbot, player):
    panel = shown(qtbot, GanttPanel(player))
    click(panel.whole)
    point = QPoint(round(panel.view.x_of(4)), 30)
    qtbot.waitUntil(lambda: panel.view.gantt.reached == 10)
    assert panel.view.bar_at(point)[1] == (3, 5, "busy", 2)
    qtbot.mouseClick(panel.view.viewport(), LEFT, pos=point)
    assert player.controller.now == pytest.approx(4, abs=0.02)
    click(panel.zoom_in)
    assert panel.view.end - panel.view.start == pytest.approx(5)


def test_a_step_of_a_journey_goes_back_and_says_why_it_waits(qtbot, player):
    follower = EntityFollower(player)
    panel = shown(qtbot, follower.panel)
    follower.follow(4)
    qtbot.waitUntil(lambda: len(panel.journey.rows) > 1)
    click(panel.journey.rows[1])
    assert player.controller.now == 4
    assert panel.why.text() == "Why: No server is free. Till has 1 busy (with #2)."
