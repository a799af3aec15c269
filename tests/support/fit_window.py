"""Working the fit dialog as a user does."""

import PySide6
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from queuewright_studio.fitting.bootstrap import BootstrapRunner

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def skip_p_values(monkeypatch):
    """Keep worker processes out of tests that are about something else."""
    start = BootstrapRunner.start

    def start_and_cancel(self, ranking):
        start(self, ranking)
        self.stop()

    monkeypatch.setattr(BootstrapRunner, "start", start_and_cancel)


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


def shown(view):
    model = view.model()
    return [model.index(row, 0).data() for row in range(model.rowCount())]


def values(dialog):
    return list(map(float, shown(dialog.data.preview.values)))


def choose(qtbot, dialog, field, text):
    box = dialog.data.options.boxes[field]
    assert box.isVisible()
    assert box.findText(text) >= 0
    box.setCurrentText(text)
    settle(qtbot, dialog)


def click_column(qtbot, dialog, column):
    view = dialog.data.preview.cells
    index = view.model().index(0, column)
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
    settle(qtbot, dialog)


def use_family(dialog, family):
    view = dialog.results.candidates
    for row in range(view.model().rowCount()):
        view.setCurrentIndex(view.model().index(row, 0))
        if view.selected().expression.startswith(f"{family}("):
            break
    (dialog.use_button if dialog.fit_button.isHidden() else dialog.fit_button).click()


def drop(widget, data, place=None):
    place, action = QPointF(place or QPoint(50, 50)), Qt.DropAction.CopyAction
    entry = place if PySide6.__version_info__ >= (6, 12) else place.toPoint()
    QApplication.sendEvent(widget, QDragEnterEvent(entry, action, data, LEFT, NO_KEY))
    QApplication.sendEvent(widget, QDropEvent(place, action, data, LEFT, NO_KEY))
