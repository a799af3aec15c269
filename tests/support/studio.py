"""Ways to work the studio's window as a user would, and a model to try in it."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QListView, QMessageBox

from queuewright.model.reading import loads
from queuewright_studio.core import speeds
from queuewright_studio.core.player import State

# Customers come at 1, 2, 3 and 4, and start service at 1, 3, 5 and 7: they wait 0, 1, 2 and 3.
# The till is busy from 1 to 9. Each takes 2 of the 10 units in the store, at 3, 5, 7 and 9.
SHOP = """
format = 1
time_unit = "minute"
run = { length = 10 }
[blocks]
Door = { type = "source", times = [1, 2, 3, 4], to = "Till" }
Till = { type = "station", service = 2, to = "Store" }
Store = { type = "inventory", initial = 10, demand = 2, to = "Exit" }
Exit = { type = "sink" }
"""


def shop(**changes):
    """SHOP with changes such as `Till__service=3` or `run__length=5`."""
    model = loads(SHOP)
    for name, value in changes.items():
        path = tuple(name.split("__"))
        model = model.with_value(("blocks", *path) if path[0] in model.blocks else path, value)
    return model


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def press(window, action):
    """Click an action's button on the toolbar."""
    click(window.toolbar.widgetForAction(action))


def open_tab(window, panel):
    bar = window.editor.tabs.tabBar()
    place = bar.tabRect(window.editor.tabs.indexOf(panel)).center()
    QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=place)


def finish(qtbot, player):
    """Run flat out until the run ends or fails."""
    player.speed_setting.choose(speeds.FLAT_OUT)
    player.run()
    qtbot.waitUntil(lambda: player.state is not State.RUNNING, timeout=30_000)


def table_cells(panel):
    """The text of each statistic in the table, by its full name."""
    table = panel.view.model()
    cells = (
        table.index(row, column)
        for row in range(table.rowCount())
        for column in range(table.columnCount())
    )
    return {name: cell.data() for cell in cells if (name := cell.data(Qt.ItemDataRole.UserRole))}


@contextmanager
def answering(*answers):
    """Answer the modal dialogs that come up, in order, and yield a list of what they said.

    An answer is a standard button of a message box, a path for a file dialog, or None to cancel.
    """
    left, said, unexpected = list(answers), [], []

    def answer():
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QMessageBox | QFileDialog):
            return
        said.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
        if not left:
            unexpected.append(said[-1])
        reply = left.pop(0) if left else None
        if reply is None:
            dialog.reject()
        elif isinstance(dialog, QMessageBox):
            click(dialog.button(reply))
        else:
            dialog.findChild(QListView, "listView").clearSelection()  # as typing a name does
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
            dialog.accept()

    timer = QTimer(interval=5, timeout=answer)
    timer.start()
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    try:
        yield said
    finally:
        timer.stop()
    assert not left and not unexpected


@contextmanager
def within_dialog(qtbot, kind, act):
    """Call `act` with the modal dialog of this kind, once it comes up."""
    seen = []

    def look():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, kind):
            timer.stop()
            try:
                act(dialog)
            finally:
                seen.append(dialog)
                if dialog.isVisible():
                    dialog.reject()

    timer = QTimer(interval=5, timeout=look)
    timer.start()
    yield
    qtbot.waitUntil(lambda: bool(seen), timeout=40_000)
