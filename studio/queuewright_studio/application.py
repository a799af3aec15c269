"""Starts the studio."""

import sys
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from queuewright_studio import icons, style
from queuewright_studio.window import preferences
from queuewright_studio.window.faults import Faults, keep_before_ending
from queuewright_studio.window.main_window import MainWindow
from queuewright_studio.window.recovery import Recovery


def main(path: Path | None) -> int:
    """Show the model at `path`, or else the start page, until the window is closed."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(app, QApplication)
    app.setOrganizationName("Queuewright")
    app.setApplicationName("Queuewright")
    app.setWindowIcon(icons.app_icon())
    style.apply(app, preferences.theme())
    window = MainWindow()
    recovery = _guard(app, window)
    window.show()

    def begin() -> None:
        if not recovery.offer() and path is not None:
            window.files.open(path)

    QTimer.singleShot(0, window, begin)  # within the event loop, so that a fault gets its dialog
    return app.exec()


def _guard(app: QApplication, window: MainWindow) -> Recovery:
    """Keep the window's work from faults, signals and other programs."""
    recovery = Recovery(window)
    faults = Faults(recovery.keep, window)
    faults.met.connect(window.player.pause)
    faults.said.connect(window.narration.setText)
    faults.install()
    keep_before_ending(recovery.keep, window)

    def follow(state: Qt.ApplicationState) -> None:
        if state is Qt.ApplicationState.ApplicationActive and window.isVisible():
            QTimer.singleShot(0, window, window.files.notice_change)

    app.applicationStateChanged.connect(follow)
    return recovery
