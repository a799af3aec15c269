from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from queuewright_studio.core.player import State
from queuewright_studio.widgets import preferences, theme
from support.studio import click, finish, press, shop

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def service_field(window):
    window.document.select(["Till"])
    field = window.editor.inspector.findChild(QLineEdit, "field:service")
    field.setFocus()
    return field


def test_the_keyboard_runs_pauses_steps_and_resets(window):
    window.document.open(shop(), None)
    for key, modifier, state in [
        (Key.Key_F5, Modifier.NoModifier, State.RUNNING),
        (Key.Key_F5, Modifier.NoModifier, State.PAUSED),
        (Key.Key_F5, Modifier.ShiftModifier, State.READY),
        (Key.Key_F10, Modifier.NoModifier, State.PAUSED),
    ]:
        QTest.keyClick(window.editor.canvas, key, modifier)
        assert window.player.state is state
    assert window.clock.time.text() == "1.000 of 10 minutes" and window.clock.progress.share == 0.1
    assert window.narration.text().startswith("At 1 minute · Door: ")


def test_editing_keys_belong_to_whichever_has_the_focus(window):
    window.document.open(shop(), None)
    field = service_field(window)
    QTest.keyClick(field, Key.Key_A, Modifier.ControlModifier)
    QTest.keyClick(field, Key.Key_Delete)
    assert field.text() == "" and window.document.selection == ("Till",)
    window.editor.canvas.setFocus()
    QTest.keyClick(window.editor.canvas, Key.Key_Delete)
    assert "Till" not in window.document.model.blocks
    press(window, window.commands.undo)
    assert "Till" in window.document.model.blocks


def test_run_takes_in_a_half_typed_field(window):
    window.document.open(shop(), None)
    field = service_field(window)
    field.selectAll()
    QTest.keyClicks(field, "7")
    press(window, window.commands.run)
    assert window.player.controller.model.blocks["Till"]["service"] == 7


def test_run_shows_mistakes_until_they_are_mended(window):
    window.document.open(shop(Till__service="exponentail(2)"), None)
    editor = window.editor
    press(window, window.commands.run)
    assert editor.problems.isVisible() and "Till, service" in editor.banner.label.text()
    click(editor.banner.show_button)
    assert window.document.selection == ("Till",)
    window.document.edit("Mend", shop())
    assert not editor.banner.isVisible()
    press(window, window.commands.run)
    assert editor.charts.isVisible()


def test_a_failed_run_has_a_banner_that_names_the_block(qtbot, window):
    window.document.open(shop(Till__service="4 / (3 - entity.id)"), None)
    finish(qtbot, window.player)
    assert window.editor.banner.isVisible()
    assert "Till, service" in window.editor.banner.label.text()


def test_an_edit_says_that_it_reset_the_run(window):
    window.document.open(shop(), None)
    press(window, window.commands.step)
    window.editor.canvas.entity_clicked.emit(1)
    window.document.edit("Edit", shop(Till__servers=2))
    assert window.editor.banner.isVisible() and "reset" in window.editor.banner.label.text()
    assert not window.editor.follower.panel.isVisible()


def test_an_entity_and_a_block_take_turns_in_the_side_panel(window):
    window.document.open(shop(), None)
    editor = window.editor
    press(window, window.commands.step)
    window.document.select(["Till"])
    editor.canvas.entity_clicked.emit(1)
    assert editor.follower.panel.isVisible() and not editor.inspector.isVisible()
    window.document.select(["Till"])
    assert editor.inspector.isVisible() and editor.follower.entity is None


def test_the_theme_is_remembered(window):
    window.commands.dark.trigger()
    assert theme.current() is preferences.theme() is theme.DARK
    assert window.palette().window().color().name() == theme.DARK.window


def test_the_window_fits_a_small_screen(qtbot, window):
    window.document.open(shop(), None)
    finish(qtbot, window.player)
    least = window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 680 and window.clock.isVisible()
