"""Breakpoints and watches are saved and recovered with the model, and are outside its history."""

from PySide6.QtWidgets import QMessageBox

from queuewright.model import debugging
from queuewright.model.edits import remove_blocks
from queuewright.model.reading import load
from queuewright.model.renaming import rename
from queuewright_studio.core.player import State
from queuewright_studio.window.recovery import Recovery
from queuewright_studio.window.recovery_files import RecoveryFile
from support.studio import SHOP, answering, click, finish, open_tab, shop
from support.workspace import fill


def listed(window):
    return [(one.describe(), one.is_enabled, one.from_hit) for one in window.player.breakpoints]


def watch(window, text):
    window.player.step()
    open_tab(window, window.editor.watch)
    fill(window.editor.watch.line, text)


def test_they_come_back_with_the_file_and_stop_the_run(qtbot, window, path):
    breakpoints = window.player.breakpoints
    late, second = breakpoints.add("time", "2.5"), breakpoints.add("change", "Store.on_hand")
    open_tab(window, window.editor.breakpoints)
    window.editor.breakpoints.rows[late].enabled.click()
    window.editor.breakpoints.rows[second].from_hit.setValue(2)
    watch(window, "Till.queue * 10")
    assert window.isWindowModified() and window.files.save() and not window.isWindowModified()
    assert window.files.new() and listed(window) == [] and window.editor.watch.watched == []
    assert window.files.open(path) and not window.isWindowModified()
    assert listed(window) == [("At time 2.5", False, 1), ("When Store.on_hand changes", True, 2)]
    assert "Till.queue * 10" in window.editor.watch.hint.text()
    finish(qtbot, window.player)
    assert (window.player.state, window.player.controller.now) == (State.PAUSED, 5)


def test_setting_one_keeps_the_run_and_what_can_be_redone(window, path):
    document, player = window.document, window.player
    document.edit("Edit", shop(Till__service=3))
    document.history.undo()
    player.step()
    run, added = player.controller, player.breakpoints.add("block", "Till")
    watch(window, "now")
    assert player.controller is run and not document.history.canUndo()
    document.history.redo()
    document.history.undo()
    assert list(player.breakpoints) == [added] and window.editor.watch.watched == ["now"]
    player.breakpoints.remove(added)
    assert window.isWindowModified()
    document.set_debug(debugging.with_watches(document.model, []))
    assert not window.isWindowModified()


def test_one_that_is_set_after_a_rename_follows_its_undoing(window, path):
    document = window.document
    document.edit("Rename", rename(document.model, "blocks", "Till", "Front desk"))
    added = window.player.breakpoints.add("block", "Front desk")
    watch(window, "Front_desk.queue")
    document.history.undo()
    assert (added.subject, window.editor.watch.watched) == ("Till", ["Till.queue"])
    document.history.redo()
    assert window.files.save()
    assert load(path).section("debug") == {
        "breakpoints": [{"block": "Front desk"}],
        "watches": ["Front_desk.queue"],
    }


def test_one_at_a_deleted_block_is_not_saved_but_returns_with_an_undo(window, path):
    document, breakpoints = window.document, window.player.breakpoints
    both = [breakpoints.add("block", "Store"), breakpoints.add("change", "Store.on_hand")]
    document.edit("Delete", remove_blocks(document.model, ["Store"]))
    assert window.files.save() and not window.isWindowModified()
    assert load(path).section("debug") == {"breakpoints": [{"change": "Store.on_hand"}]}
    document.history.undo()
    assert breakpoints.armed() == both and window.files.save()
    assert len(debugging.breakpoints(load(path))) == 2


def test_wrong_ones_in_a_file_lie_dormant_and_stay(qtbot, window, path):
    wrong = '{ block = "Til" }, { condition = "1 +" }, { change = "uniform(0, 1)" }, { entity = 0 }'
    text = f'{SHOP}[debug]\nbreakpoints = [{wrong}, 7]\nwatches = ["Til.queue"]\n'
    path.write_text(text)
    assert window.files.open(path) and len(window.player.breakpoints.faults) == 4
    finish(qtbot, window.player)
    assert window.player.state is State.FINISHED
    assert window.files.save() and path.read_text() == text
    open_tab(window, window.editor.breakpoints)
    first = next(iter(window.editor.breakpoints.rows.values()))
    assert "Did you mean Till?" in first.note.text()
    click(first.remove)
    assert ["number 4 is ignored" in one.message for one in window.document.problems] == [True]


def test_they_are_autosaved_and_recovered(qtbot, window, path):
    recovery = Recovery(window)
    window.player.breakpoints.add("entity", "#3")
    watch(window, "now")
    qtbot.waitUntil(recovery.file.path.exists)
    recovery.keep()
    recovery.file.release()
    recovery.file = RecoveryFile()
    window.document.open(shop(), None)
    with answering(QMessageBox.StandardButton.Open):
        assert recovery.offer()
    assert listed(window) == [("Any event of #3", True, 1)]
    assert window.editor.watch.watched == ["now"] and window.isWindowModified()
