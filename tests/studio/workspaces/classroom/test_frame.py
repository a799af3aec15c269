import subprocess
import sys

import pytest
from PySide6.QtCore import Qt

from queuewright.classroom import TOPICS, labs
from queuewright_studio.workspaces.classroom.controls import number_in
from queuewright_studio.workspaces.classroom.frame import LabFrame


@pytest.fixture
def frame(window, qtbot):
    window.commands.labs[0].trigger()
    qtbot.waitUntil(window.commands.lab_window.isActiveWindow)
    return window.commands.lab_window.frame


def test_the_menu_has_the_topics_without_loading_a_lab(window):
    assert [action.text().strip("&…") for action in window.commands.labs] == list(TOPICS)
    code = "import sys, queuewright_studio.window.main_window; print(*sys.modules)"
    assert "classroom" not in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_keys_reveal_the_rows_beside_their_moment(frame, qtbot):
    assert frame.model.title == "Grocery checkout"
    keys = Qt.Key
    for key, rows, time in (
        (keys.Key_Right, 1, 0),
        (keys.Key_PageDown, 2, 8),
        (keys.Key_End, 21, 86),
        (keys.Key_Left, 20, 82),
        (keys.Key_Home, 0, 0),
    ):
        qtbot.keyClick(frame, key)
        assert (len(frame.view.findings[0].rows), frame.scene.controller.now) == (rows, time)
    frame.transport.speed = 200
    qtbot.keyClick(frame, keys.Key_Space)
    qtbot.waitUntil(lambda: not frame.transport.is_playing)
    assert frame.transport.step == 21


def test_a_mistake_shows_on_its_field_until_it_is_mended(frame):
    frame.choose_preset("The book's random digits")
    entry = frame.controls.entries["digits:Till.service"]
    for text, is_wrong in (("84 <b>", True), ("84 10", False)):
        entry.editor.setPlainText(text)
        frame.controls.commit()
        assert ("“<b>”" in entry.message.text()) == is_wrong
        assert frame.worksheet.isEnabled() != is_wrong


@pytest.mark.parametrize("name", labs())
def test_every_lab_draws_its_end(qtbot, name):
    qtbot.addWidget(frame := LabFrame(labs()[name], None))
    frame.transport.go_to(frame.transport.steps)
    assert frame.demonstration and len(frame.view.cards) == len(frame.view.findings) > 0


def test_numbers_are_read_as_teachers_write_them():
    texts = ("2^31 - 1", "1,000", "1e3", "1,5")
    assert [number_in(text, True) for text in texts] == [2147483647, 1000, 1000, "1,5"]


def test_a_long_table_scrolls_to_its_newest_row(frame, qtbot):
    frame.transport.go_to(20)
    grid = frame.view.cards[0].grid
    newest = grid.cells.index(19, 1)
    qtbot.waitUntil(lambda: grid.viewport().rect().contains(grid.visualRect(newest).center()))
    assert grid.height() < frame.view.height()


def test_a_lone_chart_fills_the_height_that_is_left(qtbot):
    frame = LabFrame(labs()["pairs-and-triples"])
    qtbot.addWidget(frame)
    frame.resize(1100, 900)
    frame.show()
    qtbot.waitUntil(lambda: frame.view.cards[-1].height() > 0.7 * frame.view.height())
