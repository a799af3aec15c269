"""Starts the studio."""

import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from queuewright_studio import icons, style
from queuewright_studio.window import preferences
from queuewright_studio.window.dialogs import report_fault
from queuewright_studio.window.main_window import MainWindow


def main(path: Path | None) -> int:
    """Show the model at `path`, or else the start page, until the window is closed."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(app, QApplication)
    app.setOrganizationName("Queuewright")
    app.setApplicationName("Queuewright")
    app.setWindowIcon(icons.app_icon())
    sys.excepthook = report_fault
    # Python would hold Ctrl-C back until Qt next calls it, and then raise it in mid-event.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    style.apply(app, preferences.theme())
    window = MainWindow()
    window.show()
    if path is not None:
        window.files.open(path)
    return app.exec()
