from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from queuewright_studio.core.player import State
from queuewright_studio.workspaces.help import synonyms
from queuewright_studio.workspaces.help.entries import menu_commands
from support.studio import shop

BEST = {
    "queue": "Add Station",
    "server": "Add Station",
    "process": "Add Station",
    "create": "Add Source",
    "dispose": "Add Sink",
    "decide": "Add Branch",
    "timeout": "Add Delay",
    "add a staton": "Add Station",
    "TILL": "Go to Till",
    "as save": "Save as…",
    "replications": "Run settings",
    "input analyser": "Fit from data…",
    "cofee": "Coffee shop",
    "gantt": "Show Gantt",
    "run": "Run",
}


def search(window, typed):
    window.help.search.trigger()
    box = window.help.search_box
    QTest.keyClicks(box.field, typed)
    return box


def test_the_search_forgives_slips_and_knows_other_tools_words(window):
    window.document.open(shop(), None)
    box, found = search(window, ""), {}
    titles = {title for _, title, _ in menu_commands(window.menuBar())}
    assert titles - {entry.title for entry in box.shown} == {"Search…"}
    assert synonyms.COMMANDS.keys() - {title.removesuffix("…") for title in titles} == {"Pause"}
    for typed in BEST:
        box.field.setText(typed)
        found[typed] = box.shown[0].title
    assert found == BEST
    for typed in ("zzzz", "(*["):
        box.field.setText(typed)
        QTest.keyClick(box.field, Qt.Key.Key_Return)
        assert box.isVisible() and "Nothing matches" in box.remark.text()
    QTest.keyClick(box.field, Qt.Key.Key_Escape)
    assert not box.isVisible()


def test_the_search_does_what_is_chosen_unless_it_is_not_possible(window):
    window.document.open(shop(), None)
    window.document.select(["Till"])
    field = window.editor.inspector.findChild(QLineEdit, "field:service")
    field.setFocus()
    QTest.keyClick(field, Qt.Key.Key_K, Qt.KeyboardModifier.ControlModifier)
    box = window.help.search_box
    assert box.isVisible()
    QTest.keyClicks(box.field, "step back")
    row = box.list.currentItem()
    assert [row.text(column) for column in range(3)] == ["Step back", "F4", "Run, not now"]
    QTest.keyClick(box.field, Qt.Key.Key_Return)
    assert box.isVisible() and window.player.state is State.READY

    QTest.keyClick(search(window, "go to store").field, Qt.Key.Key_Return)
    assert window.document.selection == ("Store",) and not box.isVisible()
    QTest.keyClick(search(window, "separate").field, Qt.Key.Key_Down)
    QTest.keyClick(box.field, Qt.Key.Key_Return)
    assert window.document.model.blocks["Fork"]["type"] == "fork"
    place = search(window, "undo").list.visualItemRect(box.list.currentItem()).center()
    QTest.mouseClick(box.list.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert "Fork" not in window.document.model.blocks


def test_the_box_is_shown_before_its_entries_are_gathered(window):
    """Gathering outlasts a tap of the keys, after which Weston refuses the popup."""
    box, was_shown = window.help.search_box, []
    box.open(lambda: was_shown.append(box.isVisible()) or [])
    box.close()
    assert was_shown == [True]
