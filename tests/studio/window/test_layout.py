from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtGui import QGuiApplication

from queuewright_studio.widgets import preferences
from queuewright_studio.window.main_window import MainWindow
from support.studio import shop
from support.window_rounds import settle


def looks(window):
    settle()
    editor = window.editor
    palette, form, bottom = editor.panels.values()
    shown = [panel.isVisible() for panel in (palette, form, bottom)]
    return shown, palette.width(), bottom.height(), editor.tabs.currentIndex()


def test_the_layout_is_remembered_and_can_be_reset(qtbot, window):
    window.document.open(shop(), None)
    window.arrangement.reset.trigger()
    usual, size, editor = looks(window), window.size(), window.editor
    window.resize(760, 640)
    settle()
    editor.top.moveSplitter(150, 1)
    editor.moveSplitter(editor.height() - 201, 1)
    editor.tabs.setCurrentWidget(editor.gantt)
    form = editor.panels["form"].width()
    window.arrangement.switches["form"].trigger()
    assert looks(window) == ([True, False, True], 150, 200, 5)
    window.close()

    again = MainWindow()
    qtbot.addWidget(again)
    again.show()
    again.document.open(shop(), None)
    assert looks(again) == ([True, False, True], 150, 200, 5)
    assert again.size().toTuple() == (760, 640)
    assert [one.isChecked() for one in again.arrangement.switches.values()] == [True, False, True]
    again.arrangement.switches["form"].trigger()
    settle()
    assert again.editor.panels["form"].width() == form
    again.arrangement.reset.trigger()
    assert looks(again) == usual and again.size() == size


def test_nonsense_in_the_settings_gives_the_usual_layout(window):
    window.document.open(shop(), None)
    window.arrangement.reset.trigger()
    usual = looks(window)
    settings = QSettings(
        QSettings.defaultFormat(), QSettings.Scope.UserScope, "Queuewright", "Queuewright"
    )
    preferences.set_geometry(QByteArray(b"\x01\xd9\xd0\xcbjunk"))
    for stored in (
        "{",
        "[" * 100_000,
        "[1]",
        ["a", "b"],
        QByteArray(b"\xff"),
        '{"palette": -5, "form": 99999999999999999999, "bottom": NaN, "hidden": 3, "tab": []}',
        '{"palette": true, "bottom": "9", "hidden": [{}, "canvas"], "tab": "Gone"}',
    ):
        settings.setValue("layout", stored)
        window.arrangement.restore()
        assert looks(window) == usual


def test_a_hidden_form_comes_back_when_it_is_asked_for(window):
    window.document.open(shop(Till__service="("), None)
    switches, document = window.arrangement.switches, window.document
    for ask in (window.commands.sections[0].trigger, lambda: document.reveal(document.mistakes[0])):
        switches["form"].trigger()
        assert not window.editor.inspector.isVisible()
        ask()
        assert window.editor.inspector.isVisible() and switches["form"].isChecked()
    switches["bottom"].trigger()
    settle()
    assert window.editor.canvas.height() == window.editor.height()


def test_on_wayland_the_window_leaves_room_for_a_panel(window, monkeypatch):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: "wayland")
    window.arrangement.reset.trigger()
    title_bar, panel = 32, 48
    assert window.height() + title_bar + panel <= window.screen().size().height()
