import re
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QMenu

from support.studio import shop

Key, Modifier = Qt.Key, Qt.KeyboardModifier
# macOS or Windows takes these first. Qt's Ctrl is the Mac's Command, and its Meta is Control.
RESERVED = {"Ctrl+H", "Ctrl+M", "Ctrl+Space", "Ctrl+Tab", "Ctrl+`", "Ctrl+?", "Ctrl+Shift+Q"}
RESERVED |= {"Ctrl+Shift+3", "Ctrl+Shift+4", "Ctrl+Shift+5", "Ctrl+Esc", "Ctrl+Shift+Esc"}


def repeated(items):
    return [item for item, count in Counter(items).items() if count > 1]


def test_no_two_commands_share_a_shortcut_or_a_mnemonic(window):
    def clashes():
        for menu in (window.menuBar(), *window.menuBar().findChildren(QMenu)):
            texts = " ".join(action.text().replace("&&", "") for action in menu.actions())
            yield from ((texts, one) for one in repeated(re.findall("&(.)", texts.lower())))

    assert not list(clashes())
    window.document.open(shop(), None)
    window.document.select(["Till"])
    window.player.run()  # which rewords some
    assert not list(clashes())

    actions = window.actions() + window.editor.canvas.actions()
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) > 50 and not repeated(keys) and not RESERVED & set(keys)
    # Alt opens the menus, and with Ctrl it is the AltGr that types letters on Windows.
    assert not [key for key in keys if "Alt" in key or "Meta" in key]


def test_f6_goes_round_the_panels_that_are_shown(window):
    window.document.open(shop(), None)
    editor = window.editor
    places = {"canvas": editor.canvas, **editor.panels}

    def press(modifier=Modifier.NoModifier, key=Key.Key_F6):
        QTest.keyClick(window.focusWidget(), key, modifier)
        return next(name for name, one in places.items() if one.isAncestorOf(window.focusWidget()))

    assert [press() for _ in range(4)] == ["form", "bottom", "palette", "canvas"]
    assert [press(Modifier.ShiftModifier) for _ in range(3)] == ["palette", "bottom", "form"]
    editor.blocks.setFocus()
    assert [press(key=Key.Key_Tab) for _ in range(2)] == ["canvas", "form"]
    assert next(at for _ in range(99) if (at := press(key=Key.Key_Tab)) != "form") == "bottom"
    editor.inspector.take_focus()
    window.arrangement.switches["form"].trigger()
    assert editor.canvas.hasFocus() and press() == "bottom"


def test_the_start_page_works_by_keyboard(window):
    start = window.pages.start
    gallery = start.gallery
    buttons = [one for one in start.findChildren(QAbstractButton) if one.isVisible()]
    assert all(one.accessibleName() or one.text() for one in buttons)

    def press(*keys):
        for key in keys:
            QTest.keyClick(window.focusWidget(), key)
        return window.focusWidget()

    assert press() is start.new_button
    assert press(Key.Key_Tab, Key.Key_Tab, Key.Key_Tab) is gallery.search
    assert press(Key.Key_Tab, Key.Key_Right) is gallery.topics["First steps"]
    shown = [card for card in gallery.cards if card.isVisible()]
    assert {card.model.data["topic"] for card in shown} == {"First steps"}
    assert press(Key.Key_Tab) is shown[0]
    assert press(Key.Key_Up) is gallery.search
    assert press(Key.Key_Down, Key.Key_Right) is shown[1]
    press(Key.Key_Return)
    assert window.editor.isVisible() and window.document.model.title == shown[1].model.title
