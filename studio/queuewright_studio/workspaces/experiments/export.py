"""Asks where to save a report or the results, and writes the file."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from queuewright.errors import QueuewrightError
from queuewright.experiments import reports
from queuewright.experiments.storage import Record
from queuewright.model.model import Model
from queuewright_studio.core.examples import is_example
from queuewright_studio.widgets.file_dialogs import ask_save_path
from queuewright_studio.widgets.message_boxes import show_error

_TITLE = "Save a report"
_KINDS = (
    "Report as a web page (*.html)",
    "Report as PDF (*.pdf)",
    "Results for Excel (*.xlsx)",
    "Results as CSV (*.csv)",
)


def export_dialog(parent: QWidget, model: Model, records: list[Record]) -> Path | None:
    """The file that was written, or None if the user cancelled or was told why it failed."""
    # An example's folder is part of the installation, and no place for a user's files.
    folder = model.path.parent if model.path and not is_example(model.path) else Path()
    start = folder / f"{model.path.stem if model.path else 'report'}.html"
    try:
        if path := ask_save_path(parent, _TITLE, start, _KINDS):
            _write(model, records, path)
            return path
    except QueuewrightError as error:
        show_error(parent, _TITLE, str(error))
    return None


def _write(model: Model, records: list[Record], path: Path) -> None:
    if path.suffix.lower() not in (".htm", ".html", ".pdf", ".xlsx", ".csv"):
        raise QueuewrightError(f"{path.name} must end in .html, .pdf, .xlsx or .csv.")
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        if path.suffix.lower() == ".pdf":
            from queuewright_studio.workspaces.experiments.pdf import write_pdf

            write_pdf(model, records, path)
        else:
            reports.export(model, records, path)
    finally:
        QApplication.restoreOverrideCursor()
