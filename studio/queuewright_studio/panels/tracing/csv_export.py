"""Saving the trace or the visits, with progress and a way to cancel."""

from pathlib import Path
from time import perf_counter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from queuewright.control.timeline import Timeline
from queuewright.control.trace.export import export
from queuewright.control.trace.notes import Filter
from queuewright.errors import QueuewrightError
from queuewright_studio.widgets.file_dialogs import ask_save_path
from queuewright_studio.widgets.message_boxes import show_error

_STEPS = 1000
_SLICE = 0.05  # seconds


def export_csv(parent: QWidget, timeline: Timeline, filter: Filter, of_visits: bool) -> None:
    name = "visits" if of_visits else "trace"
    title = f"Export the {name}"
    path = ask_save_path(parent, title, Path(f"{name}.csv"), ["CSV files (*.csv)"])
    if path is None:
        return
    progress = QProgressDialog(f"Writing the {name}…", "Cancel", 0, _STEPS, parent)
    progress.setWindowTitle(title)
    progress.setWindowModality(Qt.WindowModality.ApplicationModal)
    writing = export(path, timeline, filter, of_visits)
    deadline = perf_counter() + 4 * _SLICE
    try:
        for share in writing:
            if perf_counter() > deadline:
                progress.show()  # first, so that nothing else can be clicked meanwhile
                progress.setValue(min(_STEPS - 1, int(share * _STEPS)))
                QApplication.processEvents()
                if progress.wasCanceled():
                    break
                deadline = perf_counter() + _SLICE
    except QueuewrightError as error:
        progress.reset()
        show_error(parent, title, str(error))
    finally:
        writing.close()
        progress.reset()
        progress.deleteLater()
