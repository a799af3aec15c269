"""The studio by keyboard alone. Keys go to the window, as real ones do."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from queuewright_studio.core.player import State
from queuewright_studio.widgets.focus_ring import FocusRing
from support.access import keys, name_of, tab_to, type_text
from support.studio import shop


def fill(name, text):
    tab_to(lambda widget: name_of(widget) == name)
    keys("Ctrl+A")
    type_text(text)
    keys("Return")


def choose(key, words):
    keys(key)
    type_text(words)
    keys("Return")


def opened(qtbot, window, **changes):
    window.files.open_copy(shop(**changes))
    qtbot.wait(1)
    assert window.editor.canvas.hasFocus()
    return window.editor.canvas


def has_ring(widget):
    return any(ring.isVisible() for ring in widget.findChildren(FocusRing))


def test_a_queue_is_built_run_and_read(qtbot, window):
    editor, document = window.editor, window.document
    keys("Ctrl+N")
    tab_to(lambda widget: widget is editor.blocks, "Shift+Tab")
    keys("Home", "Return")
    choose("A", "station")
    choose("A", "sink")
    keys("Ctrl+Left", "F2")
    type_text("Till")
    keys("Return", "L", "Return")
    fill("Service time", "3")
    tab_to(lambda widget: widget is editor.canvas, "Shift+Tab")
    keys("Ctrl+Left")
    choose("L", "till")
    fill("Time between arrivals", "2")
    tab_to(lambda widget: widget is editor.canvas, "Shift+Tab")
    keys("Escape")
    fill("Length", "12")
    assert document.mistakes == [] and list(document.model.blocks) == ["Source", "Till", "Sink"]

    keys(*["F8"] * 30, "F5")
    qtbot.waitUntil(lambda: window.player.state is State.FINISHED)
    tab_to(lambda widget: widget is editor.tabs.tabBar())
    keys("Right")
    fill("Filter statistics", "till.wait")
    tab_to(lambda widget: widget is editor.statistics.view)
    keys("Right", "Right", "Right")
    # They come at 2, 4, 6 and 8, and start at 2, 5, 8 and 11: they wait 0, 1, 2 and 3.
    cell = editor.statistics.view.currentIndex()
    assert (cell.data(Qt.ItemDataRole.UserRole), cell.data()) == ("Till.wait.mean", "1.5")


def test_the_selection_moves_and_is_told_to_a_screen_reader(qtbot, window):
    canvas, document = opened(qtbot, window, Store__demand="nothing"), window.document
    assert canvas.accessibleDescription().startswith("Nothing is selected.")
    keys("Ctrl+Right", "Ctrl+Right")
    assert document.selection == ("Till",)
    assert canvas.accessibleDescription().startswith("Till, station")
    assert canvas.accessibleDescription().endswith("From Door. To Store.")
    keys("Ctrl+Up", "Ctrl+Shift+Right")
    assert canvas.accessibleDescription() == "2 selected: Till, Store."
    keys("PgDown", "PgDown")
    assert document.selection == ("Door",)
    keys("PgUp", "PgUp")
    assert "Error: Store" in canvas.accessibleDescription()
    x, y = canvas.diagram.places["Store"]
    keys("Down", "Down", "Left")
    assert canvas.diagram.places["Store"] == (x - 20, y + 40)


def test_links_are_made_from_any_exit_and_deleted(qtbot, window):
    canvas, document = opened(qtbot, window), window.document
    keys("PgDown", "PgDown")
    choose("U", "from door")
    assert "to" not in document.model.blocks["Door"]
    keys("L")
    menu = QApplication.activePopupWidget()
    label = canvas.diagram.blocks["Till"].declaration.by_name["on_balk"].label
    while menu.activeAction().text() != label:
        keys("Down")
    keys("Right")
    while QApplication.activePopupWidget().activeAction().text() != "Exit":
        keys("Down")
    keys("Return")
    assert document.model.blocks["Till"]["on_balk"] == "Exit"
    keys("PgUp", "U")
    assert canvas.notice.text() == "Door has no links."
    keys("PgUp", "L")
    assert canvas.notice.text() == "Exit has no block that it can be linked to."


def test_a_slider_moves_by_its_step_in_the_editor_and_in_a_presentation(qtbot, window):
    slider = {"type": "slider", "parameter": "pace", "low": 1, "high": 3, "step": 0.5}
    changes = {"parameters": {"pace": 1.7}, "board": {"Pace": slider}, "Till__service": "pace"}
    canvas, document = opened(qtbot, window, **changes), window.document
    values = []
    keys("PgUp")
    for key in "+++-":
        type_text(key)
        values.append(document.model.parameters["pace"])
    type_text("++")
    assert values == [2, 2.5, 3, 2.5]
    assert canvas.accessibleDescription().startswith("pace, slider, 3.")
    keys("Ctrl+Z")
    assert document.model.parameters["pace"] == 1.7
    keys("Shift+Right")
    assert document.model.section("board")["Pace"]["size"] == [240, 64]

    keys("Ctrl+Shift+P")
    qtbot.waitUntil(lambda: canvas.is_read_only and canvas.hasFocus())
    keys("Ctrl+Right", "-", "Delete", "A")
    assert document.model.parameters["pace"] == 1.5 and "Pace" in canvas.board.items
    assert QApplication.activePopupWidget() is None
    keys("Escape")


def test_the_ring_follows_the_keyboard_to_the_form_and_back_but_not_the_mouse(qtbot, window):
    canvas, palette = opened(qtbot, window), window.editor.blocks
    assert not has_ring(canvas)
    keys("Shift+Tab")
    assert has_ring(palette)
    keys("Tab")
    assert has_ring(canvas) and not has_ring(palette)
    keys("PgDown", "PgDown", "Return")
    assert QApplication.focusWidget().text() == "Till" and not has_ring(canvas)
    keys("Tab", "Alt+Down")
    assert isinstance(window.document.model.blocks["Till"]["servers"], list)
    keys("Escape")
    assert has_ring(canvas) and window.document.selection == ("Till",)
    place = palette.mapTo(window, palette.rect().center())
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    assert palette.hasFocus() and not has_ring(window)
