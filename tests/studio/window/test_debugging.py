import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from queuewright.control.timeline import Change
from queuewright.model.checks import check
from queuewright.model.edits import move
from queuewright.model.reading import load
from queuewright_studio.canvas.input.menus import open_at
from queuewright_studio.core import examples
from queuewright_studio.core.player import State
from support.manual import text_of
from support.studio import click, finish, open_tab, press, shop

LEFT = Qt.MouseButton.LeftButton


class Nothing(Change):
    def describe(self):
        return "<b>Nothing</b>"

    def apply(self, run):
        pass


def settle(qtbot, window):
    qtbot.waitUntil(lambda: window.player.state is not State.RUNNING, timeout=30_000)
    return round(window.player.controller.now, 2)


def answer(action, text):
    action.trigger()
    dialog = QApplication.activeModalWidget()
    dialog.subject.setText(text)
    QTest.keyClick(dialog.subject, Qt.Key.Key_Return)
    return dialog


def at(window, time, y=18):
    return QPoint(round(window.editor.timeline.x_of(time)), y)


def choose(menu, start):
    next(action for action in menu.actions() if action.text().startswith(start)).trigger()
    menu.close()


def test_the_story_in_the_manual(qtbot, window):
    model = load(examples.folder() / "find-the-mistake.qwm")
    assert check(model) == []
    window.document.open(model, None)
    player, do, editor = window.player, window.commands, window.editor
    story = " ".join(text_of("docs/guides/tasks.md").split())

    QTest.mouseClick(editor.timeline, LEFT, pos=at(window, 2400) + QPoint(5, 0))
    assert settle(qtbot, window) == 2400
    busy, waiting = map(player.controller.watch, ("Repair.utilization", "Repair.queue"))
    assert f"{busy:.0%} busy, and {waiting:.0f} jobs are waiting" in story
    open_tab(window, editor.health)
    (circling,) = (finding for finding in editor.health.findings if finding.entity)
    assert f"job {circling.text.partition(', and')[0]}." in story

    do.to_start.trigger()
    answer(do.add_breakpoint, "Repair.queue > 10")
    finish(qtbot, player)
    assert f"at minute {settle(qtbot, window)}." in story
    assert "Repair.queue > 10" in editor.banner.label.text()

    answer(do.search_back, "Repair.contents == 0")
    assert f"event at minute {settle(qtbot, window)}." in story

    press(window, do.step)
    editor.canvas.entity_clicked.emit(5)
    failures = []
    for _ in range(7):  # four ends of service, and the three starts between them
        do.next_of_target.trigger()
        time = settle(qtbot, window)
        if "#5 moves: Repair → Test → Verdict → Repair" in window.narration.text():
            failures.append(time)
            assert player.controller.entity(5).attributes == {"faulty": 1}
    assert "At {} it fails".format(*failures) in story
    assert "again at {1}, at {2} and at {3}.".format(*failures) in story

    mended = model.with_value(("blocks", "Test", "set"), ["entity.faulty = bernoulli(0.1)"])
    window.document.edit("Mend", mended)
    click(editor.banner.offer_button)
    assert (settle(qtbot, window), player.controller.entity(5)) == (failures[-1], None)
    finish(qtbot, player)
    assert player.state is State.FINISHED
    # 240 jobs give the utilization a standard error of about 0.05.
    assert player.controller.read("Repair.utilization") == pytest.approx(7 / 9, abs=0.15)
    busy, came = map(player.controller.read, ("Repair.utilization", "Arrivals.count"))
    assert f"{busy:.0%} busy, because {came:.0f} jobs came" in story


def test_dragging_the_timeline_moves_the_run_before_the_button_is_let_go(qtbot, window):
    window.document.open(shop(), None)
    timeline = window.editor.timeline
    QTest.mousePress(timeline, LEFT, pos=at(window, 8))
    for time, stock in ((8, 4), (4, 8)):
        QTest.mouseMove(timeline, at(window, time))
        qtbot.waitUntil(lambda time=time: window.clock.time.text().startswith(f"{time}.00"))
        assert window.player.controller.watch("Store.on_hand") == stock
    QTest.mouseRelease(timeline, LEFT, pos=at(window, 4))
    window.commands.to_furthest.trigger()
    assert settle(qtbot, window) == pytest.approx(8, abs=0.01)


def test_a_change_is_marked_visited_kept_by_a_rerun_and_taken_back(qtbot, window):
    window.document.open(shop(), None)
    player, timeline = window.player, window.editor.timeline
    answer(window.commands.run_to_time, "2.5")
    settle(qtbot, window)
    player.apply(Nothing())
    finish(qtbot, player)
    window.document.edit("Edit", shop(Till__to="Nowhere"))
    click(window.editor.banner.offer_button)
    window.document.edit("Edit", shop(Till__service=1))
    click(window.editor.banner.offer_button)
    assert settle(qtbot, window) == 10
    mark = at(window, 2.5, 6) + QPoint(3, 0)
    assert "&lt;b&gt;Nothing" in timeline.tip_at(QPointF(mark))
    QTest.mouseClick(timeline, LEFT, pos=mark)
    assert settle(qtbot, window) == 2.5
    choose(timeline.menu_at(QPointF(mark)), "Take back")
    assert timeline.marks() == []


def test_a_blocks_menu_sets_a_breakpoint_that_the_list_manages(qtbot, window):
    window.document.open(shop(), None)
    canvas, panel = window.editor.canvas, window.editor.breakpoints
    open_at(canvas, QPointF(canvas.mapFromScene(*canvas.diagram.item_for("Exit").centre)))
    choose(QApplication.activePopupWidget(), "Set breakpoint here")
    assert [name for name, _ in canvas.breakpoint_marks.on_blocks] == ["Exit"]
    open_tab(window, panel)
    (row,) = panel.rows.values()
    row.from_hit.setValue(3)
    finish(qtbot, window.player)
    assert (settle(qtbot, window), row.hits.text()) == (7, "3")
    click(row.back)
    assert (settle(qtbot, window), row.hits.text()) == (5, "2")
    row.enabled.click()
    finish(qtbot, window.player)
    assert window.player.state is State.FINISHED
    click(row.remove)
    assert (panel.rows, canvas.breakpoint_marks.on_blocks) == ({}, [])


def test_a_tokens_menu_is_about_its_entity_alone(qtbot, window):
    window.document.open(shop(), None)
    canvas = window.editor.canvas
    window.player.go_to_event(1)
    (spot,) = canvas.animation.standing(canvas.diagram.item_for("Till").box)
    open_at(canvas, QPointF(canvas.mapFromScene(spot.x, spot.y)))
    menu = QApplication.activePopupWidget()
    assert "Delete" not in [action.text() for action in menu.actions()]
    choose(menu, "Next event of #1")
    assert settle(qtbot, window) == 3


def test_a_mistyped_condition_keeps_the_dialog_open(window):
    window.document.open(shop(), None)
    dialog = answer(window.commands.run_until, "Till.queu > 1")
    assert dialog.isVisible() and "Till.queue?" in dialog.error.text()
    dialog.reject()


def test_the_view_follows_an_entity(qtbot, window):
    window.document.open(move(shop(), {"Door": (0, 0), "Till": (9000, 0)}), None)
    canvas = window.editor.canvas
    qtbot.wait(1)
    canvas.anchor((0, 0), QPointF(100, 100), 1)
    window.player.step()
    window.editor.follower.panel.keep_in_view.setChecked(False)
    canvas.entity_clicked.emit(1)
    assert not canvas.visible_box().meets(canvas.diagram.item_for("Till").box)
    window.editor.follower.panel.keep_in_view.click()
    assert canvas.visible_box().meets(canvas.diagram.item_for("Till").box)
    canvas.anchor((0, 0), QPointF(100, 100), 1)
    window.player.go_to_event(0)
    canvas.entity_clicked.emit(1)
    window.player.step()
    qtbot.waitUntil(lambda: canvas.visible_box().meets(canvas.diagram.item_for("Till").box))


def test_no_two_commands_share_a_shortcut(window):
    keys = [key.toString() for action in window.actions() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_running_to_the_end_stops_at_breakpoints_and_leaves_the_speed(qtbot, window):
    window.document.open(shop(), None)
    player, command = window.player, window.commands.run_to_end
    speed = player.speed_setting.speed
    player.breakpoints.toggle("time", "2.5")
    command.trigger()
    assert settle(qtbot, window) == 2.5
    command.trigger()
    assert settle(qtbot, window) == shop().section("run")["length"]
    assert player.controller.finished and not command.isEnabled()
    assert player.speed_setting.speed == speed
