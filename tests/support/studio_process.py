"""A real studio in a process of its own: `python -m support.studio_process SCENE MODEL`.

The scene does something in the window, and prints a line when the test can go on.
"""

import multiprocessing
import os
import sys
import threading
import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QMessageBox, QProgressDialog, QPushButton, QWidget

from support.processes import interpreter


def studio(scene, path):
    """Yields the process. Its `stdout.read()` ends only when its workers have gone too."""
    options = {"stdin": None, "stderr": None, "start_new_session": True}
    return interpreter("-m", "support.studio_process", scene, path, **options)


def say(*words):
    print(*words, flush=True)


def when(condition, act):
    """Also while a modal dialog is open."""
    QTimer.singleShot(20, lambda: act() if condition() else when(condition, act))


def change(window, *path, to):
    window.document.edit("Edit", window.document.model.with_value(path, to))


def editing(window):
    from queuewright_studio.window.recovery_files import folder

    change(window, "run", "seed", to=77)
    when(lambda: any(folder().glob("*.work")), lambda: say("ready"))


def saving(window):
    def stall(_):
        if any(window.document.path.parent.glob(".*.tmp")):
            say("ready")
            time.sleep(120)

    os.fsync = stall
    change(window, "run", "seed", to=77)
    window.files.save()


def _experiment(window, then):
    window.pages.runner.start("Long")
    when(multiprocessing.active_children, then)


def interrupted(window):
    def edit():
        change(window, "run", "seed", to=77)
        say("ready")

    _experiment(window, lambda: when(lambda: window.pages.runner.session.finished_trials, edit))


def stuck(window):
    change(window, "run", "seed", to=77)
    say("ready")
    time.sleep(120)


def _close(window):
    def discard():
        QApplication.activeModalWidget().button(QMessageBox.StandardButton.Discard).click()

    change(window, "run", "seed", to=77)
    window.files.saving.emit()  # so that there is a recovery file to clear away
    when(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox), discard)
    say("closed" if window.close() else "open", len(multiprocessing.active_children()))


def closed_in_experiment(window):
    _experiment(window, lambda: _close(window))


def closed_in_fit(window):
    from queuewright_studio.fitting.dialog import FitDialog, sample_path

    dialog = FitDialog(window, "minute")
    dialog.load(sample_path())
    when(multiprocessing.active_children, lambda: _close(window))
    dialog.exec()


def closed_in_export(window):
    from queuewright.control.trace.notes import Filter
    from queuewright_studio.panels.tracing import csv_export

    def endless(*_):
        while True:
            yield 0.5

    csv_export.export = endless
    csv_export.ask_save_path = lambda *_: Path("unused.csv")
    when(
        lambda: isinstance(QApplication.activeModalWidget(), QProgressDialog),
        lambda: _close(window),
    )
    csv_export.export_csv(window, None, Filter(), False)


def faulty(window):
    """Faults in a slot, a timer, a painting and a thread, each of which recurs."""
    from queuewright_studio.window.recovery_files import folder

    def fail(where):
        raise LookupError(where)

    class Blot(QWidget):
        def paintEvent(self, _):
            painter = QPainter(self)
            painter.drawLine(0, 0, 9, 9)
            fail("paint")

    button, blot = QPushButton(window, clicked=lambda: fail("slot")), Blot(window)
    causes = [
        button.click,
        lambda: QTimer.singleShot(0, lambda: fail("timer")),
        lambda: (blot.show(), blot.raise_(), blot.update()),
        lambda: threading.Thread(target=fail, args=["thread"]).start(),
    ]
    active = []

    def begin_next():
        if causes:
            active.append(causes.pop(0))
            when(QApplication.activeModalWidget, answer)
        else:
            QTimer.singleShot(
                300, lambda: say("more" if QApplication.activeModalWidget() else "end")
            )

    def answer():
        box = QApplication.activeModalWidget()
        next(one for one in box.buttons() if one.text() == "Copy details").click()
        copied = QApplication.clipboard().text().split()[-1]
        say(copied, box.isVisible(), any(folder().glob("*.work")))
        box.button(QMessageBox.StandardButton.Ok).click()
        QTimer.singleShot(50, begin_next)

    change(window, "run", "seed", to=77)
    QTimer(window, interval=30, timeout=lambda: [cause() for cause in active]).start()
    begin_next()


if __name__ == "__main__":
    from queuewright_studio.application import main
    from queuewright_studio.window.main_window import MainWindow

    app = QApplication([])

    def opened():
        windows = (one for one in app.topLevelWidgets() if isinstance(one, MainWindow))
        return next((one for one in windows if one.document.path), None)

    when(opened, lambda: globals()[sys.argv[1]](opened()))
    sys.exit(main(Path(sys.argv[2])))
