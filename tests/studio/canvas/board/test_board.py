import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from queuewright.errors import DataError
from queuewright.model.board import CHARTS
from queuewright.model.reading import load
from queuewright_studio.canvas.board.charts import spans_of_pairs
from queuewright_studio.canvas.board.pictures import read_picture
from queuewright_studio.core.player import State
from support.gestures import click, drag, drag_block, drop
from support.studio import shop

BOARD = {
    "Pace": {"type": "slider", "parameter": "pace", "low": 0, "high": 4, "at": [0, 200]},
    "Wait": {"type": "number", "value": "Till.wait.mean", "at": [300, 200], "size": [140, 80]},
}


@pytest.fixture
def view(window):
    model = shop(Till__service="pace", parameters__pace=2, board=BOARD, run__length=1000)
    window.document.open(model, None)
    return window.editor.canvas


def board(view):
    return view.document.model.section("board")


def slide(view, share):
    track = view.board.items["Pace"].track
    drag(view, track.center().toTuple(), track.pointAt(share).toTuple())


def test_moving_resizing_editing_and_deleting_leave_the_run_alone(window, view):
    window.player.seek(9)
    run, before = window.player.controller, view.document.model
    assert view.board.items["Wait"].reading == "1.5"
    drag(view, (300, 200), (340, 220))
    drag(view, (410, 260), (450, 280))
    assert (board(view)["Wait"]["at"], board(view)["Wait"]["size"]) == ([360, 230], [180, 100])
    field = window.editor.inspector.findChild(QLineEdit, "field:Wait.value")
    field.selectAll()
    QTest.keyClicks(field, "now + 1")
    window.editor.inspector.commit()
    assert view.board.items["Wait"].reading == "10"
    view.copy()
    view.paste()
    assert list(board(view)) == ["Pace", "Wait", "Wait 2"]
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert list(board(view)) == ["Pace", "Wait"]
    view.document.history.setIndex(0)
    assert view.document.model == before and window.player.controller is run


def test_every_new_item_and_kind_of_chart_is_sound_and_draws(window, view):
    window.player.seek(9)
    for type in ("text", "number", "slider", "chart"):
        view.add_item(type)
    for kind in reversed(CHARTS):
        choice = window.editor.inspector.findChild(QWidget, "field:Chart.kind")
        choice.setCurrentIndex(choice.findData(kind))
        view.grab()
        assert board(view)["Chart"]["kind"] == kind and view.document.problems == []


def test_a_slider_edits_the_model_until_there_is_a_run_and_then_does_not_pause_it(window, view):
    slide(view, 0.75)
    assert view.document.model.parameters["pace"] == 3
    window.player.run()
    view.set_read_only(True)
    slide(view, 0.25)
    changes = window.player.controller.timeline.changes
    assert [one.change.describe() for one in changes] == ["Set pace to 1"]
    assert window.player.state is State.RUNNING and view.document.model.parameters["pace"] == 3


def test_a_refused_slider_says_why_and_goes_back(window, view):
    view.document.edit("", view.document.model.with_value(("run", "length"), "100 * pace"))
    window.player.step()
    slide(view, 1)
    assert "it sets the run's length" in view.notice.text()
    assert view.board.items["Pace"].value == 2


def test_a_read_only_canvas_makes_no_edit(view):
    click(view, (300, 200))
    before = view.document.model
    view.set_read_only(True)
    drag(view, (300, 200), (340, 240))
    drag_block(view, "Till", (40, 40))
    click(view, (300, 200), Qt.MouseButton.RightButton)
    QTest.keyClick(view, Qt.Key.Key_Delete)
    view.cut()
    assert view.document.model is before and not view.findChildren(QMenu)


def test_a_dropped_picture_follows_save_as(view, tmp_path):
    image = QImage(200, 100, QImage.Format.Format_RGB32)
    image.fill(0)
    image.save(str(tmp_path / "plan.png"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "plan.png")])
    drop(view, data, QPointF(50, 50))
    (tmp_path / "inner").mkdir()
    for name, file in (("a.qwm", "plan.png"), ("inner/b.qwm", "../plan.png")):
        view.document.save(tmp_path / name)
        assert load(tmp_path / name).section("board")["Picture"]["file"] == file
        assert view.board.items["Picture"].size() == (200, 100)


@pytest.mark.parametrize(
    ("file", "words"),
    [("gone.png", "is missing"), (".", "not an ordinary file"), ("words.png", "cannot be read")],
)
def test_a_bad_picture_gets_a_plain_message(qapp, tmp_path, file, words):
    (tmp_path / "words.png").write_text("no picture")
    with pytest.raises(DataError, match=words):
        read_picture(tmp_path, file)


def test_points_in_the_unit_square_get_equal_axes():
    assert spans_of_pairs(np.array([0.1, 0.6]), np.array([0.4, 0.9])) == ((0, 1), (0, 1))
