"""From the start page, by mouse: find the planted mistake by going backwards, and mend it."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from queuewright.theory.health import Grade
from queuewright_studio.core.player import State
from support import gestures
from support.studio import click, open_tab, table_cells
from support.teaching import open_example


def go_to_the_end(qtbot, window):
    timeline = window.editor.timeline
    QTest.mouseClick(timeline, gestures.LEFT, pos=QPoint(timeline.width() - 2, 20))
    qtbot.waitUntil(lambda: window.player.state is State.FINISHED, timeout=30_000)


def type_into(line, text):
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def test_health_names_a_job_whose_journey_leads_back_to_the_mistake(qtbot, window):
    editor, player = window.editor, window.player
    open_example(qtbot, window, "Find the mistake")
    go_to_the_end(qtbot, window)
    health = editor.health
    open_tab(window, health)
    assert health.findings[0].grade is Grade.WARNING
    assert health.findings[0].text.startswith("Repair is falling behind")

    (row,) = (row for row, finding in enumerate(health.findings) if finding.entity)
    place = health.view.visualItemRect(health.view.item(row, 2)).center()
    QTest.mouseClick(health.view.viewport(), gestures.LEFT, pos=place)
    job, journey = editor.follower.entity, editor.follower.panel.journey
    qtbot.waitUntil(journey.earlier.isVisible)
    click(journey.earlier)
    assert journey.rows[0].text.text() == "Enters at Arrivals"
    assert player.controller.entity(job).attributes == {"faulty": 0}

    # One test in ten should fail, so ten failures in a row are no accident.
    tests = [row for row in journey.rows if "Test" in row.text.text()]
    assert len(tests) >= 10
    assert {row.text.text() for row in tests} == {"Goes through Test, which sets faulty to 1"}
    click(tests[0])
    assert player.controller.entity(job).attributes == {"faulty": 1}

    gestures.click_block(editor.canvas, "Test")
    lines = editor.inspector.findChildren(QLineEdit)
    (line,) = (one for one in lines if one.isVisible() and "max(entity.faulty" in one.text())
    type_into(line, "entity.faulty = bernoulli(0.1)")
    assert player.state is State.READY
    go_to_the_end(qtbot, window)
    assert player.controller.entity(job) is None and window.document.problems == []
    assert not any(one.grade is Grade.WARNING or one.entity for one in health.findings)

    # Each job needs 7 / 0.9 minutes, give or take 2.8: 2.5% for the mean of 200, and 3 of those.
    open_tab(window, editor.statistics)
    cells = table_cells(editor.statistics)
    work = float(cells["Repair.utilization"]) * 2400 / float(cells["Done.count"])
    assert work == pytest.approx(7 / 0.9, rel=0.075)
