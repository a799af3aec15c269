"""Starts the studio."""

import sys
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from queuewright_studio.widgets import icons, preferences, style
from queuewright_studio.window.crash_handler import CrashHandler, save_on_signal
from queuewright_studio.window.main_window import MainWindow
from queuewright_studio.window.recovery import Recovery

_RETRY_MS = 200


class Application(QApplication):
    asked_to_open = Signal(str)  # macOS sends a double-clicked file as an event, not an argument

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.asked_to_open.emit(event.file())
            return True
        return super().event(event)


def main(path: Path | None) -> int:
    """Show the model at `path`, or else the start page, until the window is closed."""
    app = QApplication.instance() or Application(sys.argv[:1])
    assert isinstance(app, QApplication)
    app.setOrganizationName("Queuewright")
    app.setApplicationName("Queuewright")
    app.setDesktopFileName("queuewright")  # as `queuewright desktop` names the menu entry
    app.setWindowIcon(icons.app_icon())
    preferences.choose_store()
    style.apply(app, preferences.theme())
    window = MainWindow()
    recovery = _guard(app, window)
    window.show()

    def begin() -> None:
        if not recovery.offer() and path is not None:
            window.files.open(path)

    def open_when_free(name: str) -> None:
        if app.activeModalWidget():
            QTimer.singleShot(_RETRY_MS, window, lambda: open_when_free(name))
        elif Path(name) != window.document.path:
            window.files.open(Path(name))

    if isinstance(app, Application):
        app.asked_to_open.connect(open_when_free, Qt.ConnectionType.QueuedConnection)
    QTimer.singleShot(0, window, begin)  # within the event loop, so that a fault gets its dialog
    return app.exec()


def _guard(app: QApplication, window: MainWindow) -> Recovery:
    """Keep the window's work from faults, signals and other programs."""
    recovery = Recovery(window)
    faults = CrashHandler(recovery.keep, window)
    faults.crashed.connect(window.player.pause)
    faults.said.connect(window.narration.setText)
    faults.install()
    save_on_signal(recovery.keep_all, window)

    def follow(state: Qt.ApplicationState) -> None:
        if state is Qt.ApplicationState.ApplicationActive and window.isVisible():
            QTimer.singleShot(0, window, window.files.notice_change)

    app.applicationStateChanged.connect(follow)
    return recovery
