"""Presenting, and two runs side by side."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import queuewright as qw
from queuewright.errors import QueuewrightError
from queuewright.model.model import Model
from queuewright_studio.core import examples, speeds
from queuewright_studio.core.player import State
from queuewright_studio.workspaces.stage.paired_runs import PairedRuns, Side
from queuewright_studio.workspaces.stage.pairing_dialog import PairingDialog
from queuewright_studio.workspaces.stage.presentation import Presentation
from queuewright_studio.workspaces.stage.side_by_side import SideBySide

Key = Qt.Key


def coffee():
    return qw.load(examples.folder() / "coffee-shop.qwm")


def desk(service, **top):
    blocks = {
        "Door": {"type": "source", "times": [1, 2], "to": "Desk"},
        "Desk": {"type": "station", "service": service, "to": "Exit"},
        "Exit": {"type": "sink"},
    }
    return Side(f"Service {service}", Model({"format": 1, "blocks": blocks, **top}))


def active(qtbot, window, kind):
    screen = window.findChild(kind)
    screen.activateWindow()
    qtbot.waitUntil(screen.isActiveWindow)
    return screen


@pytest.fixture
def show(qtbot, window):
    window.document.open(coffee(), None)
    window.commands.present.trigger()
    return active(qtbot, window, Presentation)


def test_a_clicker_steps_runs_and_leaves(window, show):
    player, canvas = window.player, window.editor.canvas
    assert show.isFullScreen() and show.title.text() == "Coffee shop"
    QTest.keyClick(canvas, Key.Key_H)
    assert show.hint.isVisible() and "Space" in show.hint.text()
    for key in (Key.Key_PageDown, Key.Key_Right, Key.Key_PageDown, Key.Key_PageUp):
        QTest.keyClick(canvas, key)
    assert player.controller.events == 2
    assert show.clock.text() == f"{player.controller.now:.2f} of 480 minutes"
    speed = player.speed_setting.speed.seconds
    for key in (Key.Key_Up, Key.Key_C, Key.Key_Space):
        QTest.keyClick(canvas, key)
    assert (
        player.speed_setting.speed.seconds > speed and show.charts.isVisible() and show.is_running
    )
    QTest.keyClick(canvas, Key.Key_Escape)
    assert canvas.window() is window and canvas.isVisible()
    assert window.commands.delete in canvas.actions()


@pytest.mark.parametrize("key", [Key.Key_B, Key.Key_Period])
def test_a_blank_screen_holds_the_run_until_the_next_key(window, show, key):
    window.player.run()
    QTest.keyClick(show, key)
    assert show.blank.isVisible() and window.player.state is State.PAUSED
    QTest.keyClick(show, Key.Key_PageDown)
    assert show.blank.isHidden() and window.player.state is State.RUNNING


def test_nothing_can_be_edited_while_presenting(window, show):
    window.document.select(["Till"])
    for key in (Key.Key_Delete, Key.Key_Backspace, Key.Key_Left):
        QTest.keyClick(window.editor.canvas, key)
    assert window.document.model == coffee()


def test_steps_visit_the_events_of_both_sides_forwards_and_back(qapp):
    pair, times = PairedRuns(desk(2), desk(0.5)), []
    while not pair.is_over:
        pair.step()
        times.append(pair.now)
    assert times == [1, 1.5, 2, 2.5, 3, 5]
    for time, served in ((3, [1, 2]), (2.5, [0, 2]), (2, [0, 1]), (1.5, [0, 1]), (1, [0, 0])):
        pair.step_back()
        assert (pair.now, [run.read("Exit.count") for run in pair.runs]) == (time, served)
    for _ in range(2):
        pair.step_back()
        assert pair.now == 0


def test_a_side_that_fails_or_cannot_be_paired_is_named(qapp):
    with pytest.raises(QueuewrightError, match="need the same time unit"):
        PairedRuns(desk(1), desk(2, time_unit="hour"))
    with pytest.raises(QueuewrightError, match="Service oops cannot run"):
        PairedRuns(desk(1), desk("oops"))
    pair = PairedRuns(desk(1), desk("1 / (now - 1)"))
    pair.step()
    assert pair.is_over and pair.fault.startswith("Service 1 / (now - 1) has stopped. Desk")


def test_the_second_side_takes_the_seed_of_the_first(qapp):
    other = coffee().with_value(("run", "seed"), 99)
    pair = PairedRuns(Side("A", coffee()), Side("B", other))
    pair.step()
    first = pair.now
    assert [run.read("Door.count") for run in pair.runs] == [1, 1]
    pair.draw_again()
    pair.step()
    assert pair.now != first and [run.read("Door.count") for run in pair.runs] == [1, 1]


def test_the_pair_of_lines_ends_with_the_numbers_of_separate_runs(qtbot, window):
    window.commands.compare_lines.trigger()
    pair = active(qtbot, window, SideBySide)
    assert pair.is_running
    pair.speed.slider.setValue(pair.speed.slider.maximum())
    assert pair.pair.speed_setting.speed is speeds.FLAT_OUT
    qtbot.waitUntil(lambda: pair.pair.is_over, timeout=30_000)
    assert pair.clock.text() == "480.00 of 480 minutes"
    pair.scores.choose(0, "Exit.time.mean")
    one, other = (
        qw.run(side.model, replications=1)["Exit.time.mean"].estimate for side in pair.pair.sides
    )
    shown = [float(cell.text()) for cell in pair.scores.cells[0]]
    assert shown == pytest.approx([one, other, other - one], rel=1e-4)


def test_the_other_side_is_other_values_a_scenario_or_an_example(qtbot):
    dialog = PairingDialog(coffee(), "Coffee shop")
    qtbot.addWidget(dialog)
    for text, fault in (("2", "Change at least one"), ("", "needs a value"), ("-1", "cannot run")):
        dialog.fields["baristas"].setText(text)
        dialog.accept()
        assert dialog.pair is None and fault in dialog.fault.text()
    dialog.fields["baristas"].setText("3")
    dialog.accept()
    assert [side.name for side in dialog.pair.sides] == ["baristas = 2", "baristas = 3"]
    dialog.choice.setCurrentText("Scenario: 4 baristas (Another barista?)")
    dialog.accept()
    assert dialog.pair.runs[1].model.parameters == {"baristas": 4}
    dialog.choice.setCurrentText("Example: One shared line")
    dialog.accept()
    assert "Tills" in dialog.pair.runs[1].model.blocks


def test_the_clock_stays_on_the_toolbar_of_a_narrow_screen(qtbot, window):
    window.document.open(coffee(), None)
    window.resize(1272, 680)
    qtbot.wait(20)
    assert window.width() == 1272 and window.clock.isVisible()
