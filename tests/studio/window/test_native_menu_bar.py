"""The window under macOS's menu bar, played out as Qt's qcocoansmenu.mm describes it."""

import pytest
from PySide6.QtCore import QEvent, QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenuBar, QTableView, QToolButton, QTreeView

from queuewright_studio.workspaces.help.entries import keys_of, menu_commands
from support.studio import click, open_tab, shop

Key, Modifier = Qt.Key, Qt.KeyboardModifier


@pytest.fixture(autouse=True)
def _native(monkeypatch):
    monkeypatch.setattr(QMenuBar, "isNativeMenuBar", lambda _: True)


def press(window, key, modifier=Modifier.NoModifier):
    """A menu item with these keys fires, whatever its context, unless the focus objects."""
    focus, keys = window.focusWidget(), QKeySequence(QKeyCombination(modifier, key))
    for _, _, action in menu_commands(window.menuBar()):
        if action.isEnabled() and action.shortcut() == keys:
            override = QKeyEvent(QEvent.Type.ShortcutOverride, key, modifier)
            override.ignore()
            QApplication.sendEvent(focus, override)
            if not override.isAccepted():
                action.trigger()
                return
    QTest.keyClick(focus, key, modifier)


def test_the_canvas_keys_work_only_on_the_canvas(window):
    window.document.open(shop(), None)
    window.document.select(["Till"])
    model, panel = window.document.model, window.editor.tab_panels["Statistics"]
    open_tab(window, panel)
    table = panel.findChild(QTableView) or panel.findChild(QTreeView)
    for widget in (table, window.editor.blocks, window.speed.slider):
        widget.setFocus()
        assert window.focusWidget() is widget
        for key in (Key.Key_X, Key.Key_D, Key.Key_V):
            press(window, key, Modifier.ControlModifier)
        press(window, Key.Key_Delete)
        assert window.document.model is model

    window.editor.canvas.setFocus()
    press(window, Key.Key_X, Modifier.ControlModifier)
    assert "Till" not in window.document.model.blocks


def test_the_menu_and_the_help_still_have_them_from_anywhere(window):
    window.document.open(shop(), None)
    window.document.select(["Till"])
    window.editor.blocks.setFocus()
    assert keys_of(window.commands.duplicate)[0].endswith("D")
    window.commands.cut.trigger()
    assert "Till" not in window.document.model.blocks


def test_search_is_outside_the_bar_on_every_page(window):
    assert window.menuBar().cornerWidget() is None
    buttons = window.statusBar().findChildren(QToolButton)
    [search] = [one for one in buttons if one.defaultAction() is window.help.search]
    assert search.isVisible()
    window.document.open(shop(), None)
    window.pages.show_experiments()
    assert search.isVisible()
    click(search)
    assert window.help.search_box.isVisible()
    window.help.search_box.close()
