"""The timeline and the panels of a run, without a mouse and without colour."""

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from queuewright_studio.panels.tracing.gantt_style import NAMES, paint_bar
from queuewright_studio.widgets import style, theme
from support.access import keys, unnamed
from support.studio import open_tab, shop


@pytest.fixture
def editor(window):
    window.document.open(shop(), None)
    return window.editor


def test_keys_move_along_the_timeline_between_marks_and_zoom(window, editor):
    for time in (2.5, 6):
        window.player.breakpoints.add("time", time)
    editor.timeline.setFocus()
    for presses, time in (
        (["PgDown", "Right"], 1.1),
        (["Up"], 2.5),
        (["Up"], 6),
        (["End"], 10),
        (["PgUp", "Left"], 8.9),
        (["Down", "Down"], 2.5),
        (["Home"], 0),
    ):
        keys(*presses)
        assert window.player.controller.now == pytest.approx(time), presses
    keys("+")
    assert editor.timeline.span == pytest.approx((0, 10 / 1.4**2))
    keys("-", "-")
    assert editor.timeline.span == (0, 10)


def test_the_trace_opens_at_the_present_and_keys_go_on_from_there(qtbot, window, editor):
    window.document.open(shop(Door__times=list(range(100)), run__length=100), None)
    window.player.seek(100)
    open_tab(window, editor.trace)
    view, events = editor.trace.view, window.player.controller.events
    last = view.model().index(events - 1, 0)
    qtbot.waitUntil(lambda: view.viewport().rect().contains(view.visualRect(last).center()))
    view.setFocus()
    keys("Up", "Return")
    assert window.player.controller.events == events - 1
    keys("Shift+Return")
    assert editor.follower.entity == editor.trace.table.trace.row(events - 2).entity


def test_enter_on_an_event_follows_its_entity(window, editor):
    window.player.seek(4.5)  # only the end of the second customer's service is due
    open_tab(window, editor.events)
    editor.events.view.setFocus()
    keys("Down", "Return")
    assert editor.follower.entity == 2


def test_keys_pan_and_zoom_the_gantt_chart(window, editor):
    window.player.seek(10)
    open_tab(window, editor.gantt)
    view = editor.gantt.view
    view.setFocus()
    keys("+", "Right")
    assert (view.start, view.end) == pytest.approx((3, 8))


def test_every_control_of_a_run_has_a_name(window, editor):
    window.player.breakpoints.add("block", "Exit")
    window.player.seek(2)
    for name in ("trace", "events", "watch", "gantt", "health", "breakpoints"):
        open_tab(window, getattr(editor, name))
        assert unnamed(getattr(editor, name)) == set()
    editor.follower.follow(2)
    assert unnamed(editor.follower.panel) == set()


def test_the_states_of_a_server_differ_in_pattern(qapp):
    style.apply(qapp, theme.LIGHT)
    patterns = set()
    for state in NAMES:
        image = QImage(16, 16, QImage.Format.Format_RGB32)
        image.fill(theme.LIGHT.surface)
        with QPainter(image) as painter:
            paint_bar(painter, QRectF(image.rect()), state)
        pixels = [image.pixel(x, y) for x in range(16) for y in range(16)]
        patterns.add(tuple(pixel == pixels[0] for pixel in pixels))
    assert len(patterns) == len(NAMES)
